//! How large an experiment it takes to tell two rules apart. Larger ones are simulated, not extrapolated.

use super::reference::{Sample, signatures};
use super::{Reference, Separation, Settings, Size};
use crate::Progress;
use crate::analysis::portrait::Portrait;
use crate::synth::Rule;

/// The accuracy at which two rules count as separated.
const ENOUGH: f64 = 0.9;
/// Copies of the units and repeats of the session, in the order in which they are tried.
const STEPS: [(usize, usize); 4] = [(2, 1), (2, 2), (4, 2), (4, 4)];
/// Beyond the first step, no experiment has more units times trials than this: about five times the paper's.
const LARGEST: usize = 350_000;

pub(super) fn measure(
    portrait: &Portrait,
    reference: &Reference,
    rules: [Rule; 2],
    (settings, seed): (&Settings, u64),
    progress: &dyn Progress,
) -> Separation {
    let (n_units, n_trials) = (
        portrait.template.units.len(),
        portrait.template.conditions().count(),
    );
    let mut sizes = vec![size(
        rules.map(|rule| reference.sample(rule)),
        n_units,
        n_trials,
    )];
    let n = (settings.simulations * 2 / 5).max(20);
    for (step, (units, sessions)) in STEPS.into_iter().enumerate().filter(|_| settings.larger) {
        let (n_units, n_trials) = (units * n_units, sessions * n_trials);
        if sizes[step].accuracy >= ENOUGH || (step > 0 && n_units * n_trials > LARGEST) {
            break;
        }
        progress.stage(
            &format!("Trying {n_units} units and {n_trials} trials"),
            2 * n as u64,
        );
        let template = portrait.template.enlarged(units, sessions);
        let all = signatures(
            (portrait, &template),
            &rules,
            n,
            (&format!("size {step}"), seed),
            progress,
        );
        let mut samples = rules
            .iter()
            .zip(all)
            .map(|(&rule, own)| Sample::new(rule, own, &reference.parts));
        let (Some(Some(first)), Some(Some(second))) = (samples.next(), samples.next()) else {
            break;
        };
        sizes.push(size([&first, &second], n_units, n_trials));
    }
    Separation { rules, sizes }
}

fn size([first, second]: [&Sample; 2], n_units: usize, n_trials: usize) -> Size {
    let right = |own: &Sample, other: &Sample| {
        own.points
            .iter()
            .zip(&own.held_out)
            .filter(|(point, held_out)| held_out.1 > other.cloud.log_density(point))
            .count()
    };
    let n_simulations = first.points.len() + second.points.len();
    Size {
        n_units,
        n_trials,
        n_simulations,
        accuracy: (right(first, second) + right(second, first)) as f64 / n_simulations as f64,
    }
}

impl Size {
    pub(crate) fn separates(&self) -> bool {
        self.accuracy >= ENOUGH
    }
}
