//! The order of the stimuli, and how far the world's change has come at each of them.

use rand::seq::SliceRandom;

use super::Design;
use crate::stats::random::Generator;
use crate::{Columns, Result};

/// Each trial's stimulus. In every round each has one turn, which is a trial or a block of them.
pub(super) fn order(design: &Design, generator: &mut Generator) -> Vec<usize> {
    let n_rounds = design.days * design.n_trials / design.block;
    let mut turns: Vec<usize> = (0..n_rounds).flat_map(|_| 0..design.n_stimuli).collect();
    for round in turns.chunks_mut(design.n_stimuli.max(1)) {
        round.shuffle(generator);
    }
    let trials = turns
        .into_iter()
        .map(|stimulus| std::iter::repeat_n(stimulus, design.block));
    trials.flatten().collect()
}

/// The share of the world's change that has happened by this trial. `None` if it comes steadily with time.
pub(super) fn stage(design: &Design, trial: usize) -> Option<f64> {
    if let Some(half_repeats) = design.half_repeats {
        let repeats = match design.block {
            1 => trial / design.n_stimuli,
            block => trial % block,
        };
        return Some(1.0 - 0.5f64.powf(repeats as f64 / half_repeats));
    }
    let last = n_steps(design) - 1;
    (last > 0).then(|| step(design, trial) as f64 / last as f64)
}

/// The phases or the days.
fn n_steps(design: &Design) -> usize {
    if design.phases { 2 } else { design.days }
}

fn step(design: &Design, trial: usize) -> usize {
    trial * n_steps(design) / design.periods()
}

/// What the trials' table says of the design.
pub(super) fn columns(design: &Design) -> Result<Columns> {
    let trials = || 0..design.days * design.n_stimuli * design.n_trials;
    let mut columns = Columns::new(trials().len());
    if design.phases {
        let phases = trials().map(|trial| ["before", "after"][step(design, trial)]);
        columns = columns.with("phase", phases)?;
    }
    if design.block > 1 {
        let blocks = trials().map(|trial| (trial / design.block + 1).to_string());
        columns = columns.with("block", blocks)?;
    }
    Ok(columns)
}
