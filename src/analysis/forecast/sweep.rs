//! The model at every scale that the recording allows, and the test of them all.

use rayon::prelude::*;

use super::chance::{self, Blocks, Chance, Conditions};
use super::results::{ScaleResult, Target};
use super::samples::{Design, FEWEST_TRIALS, Tuning, Tunings};
use super::scales::{Counts, Scale, lasting, map_counts};
use super::scores::Scores;
use super::settings::Settings;
use crate::analysis::epochs::Epochs;
use crate::analysis::outcome::ForUnit;
use crate::analysis::responses::Trials;
use crate::{Error, Progress, Recording, Result, Time, Window};

/// Leaving one out of fewer conditions leaves nothing to fit, and they have too few relabellings to test.
const FEWEST_CONDITIONS: usize = 4;
/// These make ten blocks, which have enough sign flips to test.
const FEWEST_SINGLE_TRIALS: usize = 40;
const FEWEST_UNITS: usize = 3;

pub(super) struct Sweep {
    pub(super) target: Target,
    /// At least one.
    pub(super) scales: Vec<Fitted>,
    pub(super) chance: Chance,
}

/// The model at one scale.
pub(super) struct Fitted {
    pub(super) scale: Scale,
    pub(super) design: Design,
    /// For each unit of the recording, its row in the scores.
    pub(super) rows: Vec<ForUnit<usize>>,
    pub(super) scores: Scores,
}

/// A scale with enough trials.
struct Candidate {
    scale: Scale,
    design: Design,
}

/// A scale with enough units too, and what is kept of each of those.
struct Measured<T> {
    candidate: Candidate,
    rows: Vec<ForUnit<usize>>,
    units: Vec<T>,
}

pub(super) fn run(
    recording: &Recording,
    trials: &Trials,
    scales: &[Scale],
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sweep> {
    let mut candidates = Vec::new();
    for &scale in scales {
        let lasts = lasting(recording, trials, scale);
        if 2 * lasts.iter().filter(|&&lasts| lasts).count() >= lasts.len() {
            candidates.push(Candidate {
                scale,
                design: Design::new(trials, &lasts),
            });
        }
    }
    let has_conditions =
        |candidate: &Candidate| candidate.design.sets.n_conditions() >= FEWEST_CONDITIONS;
    if candidates.iter().any(has_conditions) {
        candidates.retain(has_conditions);
        let measured = measure(
            recording,
            trials,
            candidates,
            settings,
            progress,
            Design::tuning,
        )?;
        return of_conditions(measured, trials.conditions.len(), settings, seed, progress);
    }

    candidates.retain(|candidate| candidate.design.n_single_trials() >= FEWEST_SINGLE_TRIALS);
    if candidates.is_empty() {
        return Err(Error::not_applicable(
            format!(
                "it needs {FEWEST_CONDITIONS} stimuli with {FEWEST_TRIALS} trials each, or {FEWEST_SINGLE_TRIALS} \
                 trials of repeated stimuli"
            ),
            "check --stimulus-column, or pool similar stimuli into one",
        ));
    }
    let measured = measure(
        recording,
        trials,
        candidates,
        settings,
        progress,
        Design::blocks,
    )?;
    let folds: Vec<_> = measured
        .iter()
        .map(|scale| scale.candidate.design.folds_of_blocks(&scale.units))
        .collect();
    let blocks: Vec<Blocks> = folds.iter().map(Blocks::new).collect();
    let chance = chance::test_blocks(&blocks, settings.shuffles, seed, progress)?;
    let scales = measured
        .into_iter()
        .zip(&folds)
        .map(|(scale, folds)| scale.fitted(Scores::of_blocks(folds)));
    Ok(Sweep {
        target: Target::SingleTrials,
        scales: scales.collect(),
        chance,
    })
}

fn of_conditions(
    mut measured: Vec<Measured<[Tuning; 2]>>,
    n_conditions: usize,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sweep> {
    let tunings: Vec<Tunings> = measured
        .iter_mut()
        .map(|scale| Tunings(std::mem::take(&mut scale.units)))
        .collect();
    let conditions = tunings.par_iter().zip(&measured);
    let conditions =
        conditions.map(|(tunings, scale)| Conditions::new(tunings, &scale.candidate.design));
    let chance = chance::test_conditions(
        &conditions.collect::<Vec<_>>(),
        n_conditions,
        settings.shuffles,
        seed,
        progress,
    )?;
    let scales = measured
        .into_par_iter()
        .zip(&tunings)
        .map(|(scale, tunings)| scale.fitted(Scores::of_conditions(tunings)));
    Ok(Sweep {
        target: Target::Conditions,
        scales: scales.collect(),
        chance,
    })
}

/// Reduces each unit's counts at each scale, and keeps the scales at which enough units fire.
fn measure<T: Send>(
    recording: &Recording,
    trials: &Trials,
    candidates: Vec<Candidate>,
    settings: &Settings,
    progress: &dyn Progress,
    reduce: fn(&Design, &[Counts], usize) -> ForUnit<T>,
) -> Result<Vec<Measured<T>>> {
    let epochs = Epochs::new(
        recording,
        trials.list.iter().map(|trial| trial.time).collect(),
    );
    let scales: Vec<Scale> = candidates.iter().map(|candidate| candidate.scale).collect();
    let reduce = |scale: usize, counts: &[Counts]| {
        reduce(&candidates[scale].design, counts, settings.min_spikes)
    };
    let by_unit = map_counts(&epochs, &scales, progress, reduce)?;

    let measured = candidates.into_iter().map(|candidate| Measured {
        candidate,
        rows: Vec::new(),
        units: Vec::new(),
    });
    let mut measured: Vec<Measured<T>> = measured.collect();
    for unit in by_unit {
        for (scale, value) in measured.iter_mut().zip(unit) {
            scale.rows.push(
                value
                    .as_ref()
                    .map(|_| scale.units.len())
                    .map_err(|reason| *reason),
            );
            scale.units.extend(value.ok());
        }
    }
    measured.retain(|scale| scale.units.len() >= FEWEST_UNITS);
    if measured.is_empty() {
        return Err(Error::not_applicable(
            format!(
                "it needs {FEWEST_UNITS} units with {} spikes in each window",
                settings.min_spikes
            ),
            "include more units or more trials",
        ));
    }
    Ok(measured)
}

impl<T> Measured<T> {
    fn fitted(self, scores: Scores) -> Fitted {
        Fitted {
            scale: self.candidate.scale,
            design: self.candidate.design,
            rows: self.rows,
            scores,
        }
    }
}

impl Fitted {
    pub(super) fn result(&self, target: Target, stimulus_duration: Option<Time>) -> ScaleResult {
        let millis = |window: Window| [window.start.millis(), window.end.millis()];
        let ceiling = self.scores.ceiling.as_ref();
        ScaleResult {
            width_ms: self.scale.width.millis(),
            early_ms: millis(self.scale.early()),
            late_ms: millis(self.scale.late()),
            r2: self.scores.r2.value(),
            ci_r2: self.scores.r2.interval(),
            ceiling: ceiling.map(|ceiling| ceiling.value()),
            ci_ceiling: ceiling.and_then(|ceiling| ceiling.interval()),
            persistence_r2: self.scores.persistence.value(),
            population_r2: self.scores.population_r2,
            n_units: self.rows.iter().flatten().count(),
            n_conditions: self.design.sets.n_conditions(),
            n_trials: match target {
                Target::Conditions => self.design.n_trials(),
                Target::SingleTrials => self.design.n_single_trials(),
            },
            spans_offset: stimulus_duration
                .is_some_and(|duration| self.scale.spans_offset(duration)),
        }
    }
}
