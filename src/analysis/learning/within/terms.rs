//! From the sums to the size and the seven parts of the test, each with its variance.
//!
//! A sum has three variances, and the largest stands. That over trials keeps the noise that units share. Those over
//! units and over conditions see drift.

use std::array::from_fn;

use super::instruments::{EARLY, Four, LATE, SPECIFIC, SURPRISE};
use super::schedule::Schedule;
use super::sums::{Sums, Totals};
use crate::analysis::learning::evidence::{Evidence, N_PARTS, Parts, Score, scatter};

/// `z - γ z_control`, where γ leaves it blind to one rival.
#[derive(Debug, Clone, Copy)]
struct Contrast {
    main: usize,
    control: usize,
    gamma: f64,
}

impl Contrast {
    fn new(main: usize, control: usize, Four(rival): Four) -> Self {
        let gamma = if rival[control] > 0.0 {
            rival[main] / rival[control]
        } else {
            0.0
        };
        Self {
            main,
            control,
            gamma,
        }
    }

    fn of(self, Four(products): Four) -> f64 {
        products[self.main] - self.gamma * products[self.control]
    }

    fn information(self, sums: &Sums) -> f64 {
        let own = sums.information.0;
        let shared = sums.shared_information.0[self.main];
        own[self.main] - 2.0 * self.gamma * shared + self.gamma * self.gamma * own[self.control]
    }
}

/// The contrasts that exclude adaptation, sharpening along a line, and sharpening by a power.
struct Contrasts([Contrast; 3]);

impl Contrasts {
    fn new(whole: &Sums) -> Self {
        Self([
            Contrast::new(SURPRISE, EARLY, whole.prediction),
            Contrast::new(SPECIFIC, LATE, whole.late),
            Contrast::new(SPECIFIC, LATE, whole.curve),
        ])
    }

    /// In the order of [`Parts`], with `walk` taken from the last three and `imbalance` from the fourth.
    fn parts(&self, change: Four, walk: Four, imbalance: Four) -> [f64; N_PARTS] {
        let [rises, falls, curved] = self.0;
        let from_start = change - walk;
        [
            rises.of(change),
            falls.of(change),
            curved.of(change),
            rises.of(change - imbalance),
            rises.of(from_start),
            falls.of(from_start),
            curved.of(from_start),
        ]
    }

    fn group(&self, sums: &Sums) -> Group {
        let [rises, falls, curved] = self.0.map(|contrast| contrast.information(sums));
        Group {
            values: self.parts(sums.change, sums.walk, sums.imbalance),
            per_kappa: self.parts(sums.surprise(), Four::default(), Four::default()),
            information: [rises, falls, curved, rises, rises, falls, curved],
        }
    }
}

/// One unit's or one condition's share of each part.
#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub(super) values: [f64; N_PARTS],
    /// What they would gain if all of the surprise became change.
    pub(super) per_kappa: [f64; N_PARTS],
    pub(super) information: [f64; N_PARTS],
}

/// The parts of the test, taken apart in each of the three ways.
#[derive(Debug, Clone)]
pub(super) struct Terms {
    pub(super) units: Vec<Group>,
    pub(super) conditions: Vec<Group>,
    /// What each trial's noise adds.
    pub(super) trials: Vec<[f64; N_PARTS]>,
}

impl Terms {
    pub(super) fn new(totals: &Totals, schedules: &[Schedule]) -> Self {
        let contrasts = Contrasts::new(&totals.whole());
        let groups = |list: &[Sums]| list.iter().map(|sums| contrasts.group(sums)).collect();
        let trials = totals
            .trials
            .iter()
            .zip(trial_weights(schedules))
            .map(|(trial, weights)| {
                contrasts.parts(
                    trial.late * weights.slope,
                    trial.walk * weights.steady_slope,
                    Four::default(),
                )
            });
        Self {
            units: groups(&totals.units),
            conditions: groups(&totals.conditions),
            trials: trials.collect(),
        }
    }

    pub(super) fn variances_over_trials(&self) -> [f64; N_PARTS] {
        from_fn(|part| self.trials.iter().map(|trial| trial[part].powi(2)).sum())
    }

    pub(super) fn parts(&self) -> Parts {
        let over_trials = self.variances_over_trials();
        Parts::from(from_fn(|part| {
            let [units, conditions] = [&self.units, &self.conditions].map(|groups| {
                groups
                    .iter()
                    .map(move |group| (group.values[part], group.information[part]))
            });
            score(units, conditions, over_trials[part])
        }))
    }
}

/// The sum of the `conditions`, with the largest of its three variances. Each group comes with its information.
pub(super) fn score(
    units: impl Iterator<Item = (f64, f64)> + Clone,
    conditions: impl Iterator<Item = (f64, f64)> + Clone,
    over_trials: f64,
) -> Score {
    let value = conditions.clone().map(|(value, _)| value).sum();
    Score::new(
        value,
        over_trials.max(scatter(units)).max(scatter(conditions)),
    )
}

/// A trial's weights in its condition's line.
struct TrialWeights {
    level: f64,
    slope: f64,
    steady_slope: f64,
}

fn trial_weights(schedules: &[Schedule]) -> impl Iterator<Item = TrialWeights> {
    schedules.iter().flat_map(|schedule| {
        let steady = schedule.steady.as_ref().unwrap_or(&schedule.course);
        schedule.conditions.iter().flat_map(move |trials| {
            trials.clone().map(move |trial| TrialWeights {
                level: 1.0 / trials.len() as f64,
                slope: schedule.course.slope_weights[trial],
                steady_slope: steady.slope_weights[trial],
            })
        })
    })
}

/// κ is `top / bottom`: the instrument of surprise times change, over the same times surprise.
pub(super) fn evidence(totals: &Totals, parts: Parts, schedules: &[Schedule]) -> Evidence {
    let (mut top_noise, mut bottom_noise) = (0.0, 0.0);
    for (trial, weights) in totals.trials.iter().zip(trial_weights(schedules)) {
        let late = trial.late.0[SURPRISE];
        top_noise += (weights.slope * late).powi(2);
        bottom_noise += (2.0 * weights.level * (late - trial.early)).powi(2);
    }
    let whole = totals.whole();
    let top = whole.change.0[SURPRISE];
    let bottom = whole.surprise().0[SURPRISE];
    // Groups differ in their surprise, so what counts as their noise is how they miss the common κ.
    let kappa = if bottom > 2.0 * f64::sqrt(bottom_noise) {
        top / bottom
    } else {
        0.0
    };
    let misfit = |sums: &Sums| {
        let misfit = sums.change - sums.surprise() * kappa;
        (misfit.0[SURPRISE], sums.information.0[SURPRISE])
    };
    let over_groups =
        scatter(totals.units.iter().map(misfit)).max(scatter(totals.conditions.iter().map(misfit)));
    let means: Vec<f64> = schedules
        .iter()
        .flat_map(|schedule| schedule.course.means.clone())
        .collect();
    Evidence {
        top: Score::new(
            top,
            f64::max(top_noise, over_groups - kappa * kappa * bottom_noise),
        ),
        bottom: Score::new(bottom, bottom_noise),
        information: whole.information.0[SURPRISE],
        mean_course: means.iter().sum::<f64>() / means.len() as f64,
        parts,
    }
}
