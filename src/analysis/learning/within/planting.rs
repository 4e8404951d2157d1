//! Effects planted in the terms of the test.
//!
//! The instruments are blind to the order of the trials, so they stay as they are. Giving each trial's residuals a random
//! sign, the same in all units, removes any real change and keeps the real noise. A planted k then adds k times the
//! recording's own surprise to each part. No trial is counted again, so a planting costs next to nothing.

use std::array::from_fn;

use rand::Rng;

use super::terms::{Group, score};
use super::{Measured, Reading};
use crate::analysis::learning::evidence::N_PARTS;
use crate::analysis::learning::search::threshold;
use crate::stats::random::Generator;

/// The sizes that are tried. Responses stop at zero, so a larger one could not happen.
const SIZES: [f64; 2] = [0.02, 2.5];

/// The smallest k at which one planting passes the test at `alpha`, in the late window or in the whole response.
pub(in crate::analysis::learning) fn smallest_shown(
    measured: &Measured,
    alpha: f64,
    generator: &mut Generator,
) -> f64 {
    let mut sign = |_| if generator.r#gen() { 1.0 } else { -1.0 };
    let signs: Vec<f64> = (0..measured.late.terms.trials.len())
        .map(&mut sign)
        .collect();
    let sizes = measured
        .schedules
        .iter()
        .flat_map(|schedule| &schedule.conditions);
    let sizes: Vec<usize> = sizes.map(|trials| trials.len()).collect();
    let level = alpha / measured.readings().count() as f64;
    let smallest = |reading: &Reading| {
        let planting = Planting::new(reading, &signs, &sizes);
        threshold(SIZES, |k| planting.passes(k, level))
    };
    measured
        .readings()
        .map(smallest)
        .fold(f64::INFINITY, f64::min)
}

/// A recording's terms without its own learning.
struct Planting {
    units: Vec<Group>,
    conditions: Vec<Group>,
    over_trials: [f64; N_PARTS],
}

impl Planting {
    /// `sizes` are the trials of each condition.
    fn new(reading: &Reading, signs: &[f64], sizes: &[usize]) -> Self {
        let terms = &reading.terms;
        let mut trials = terms.trials.iter().zip(signs);
        let flipped = |(condition, &size): (&Group, &usize)| {
            let mut values = [0.0; N_PARTS];
            for (trial, sign) in trials.by_ref().take(size) {
                values = from_fn(|part| values[part] + sign * trial[part]);
            }
            Group {
                values,
                ..*condition
            }
        };
        // Of the units only the scatter counts, and they keep theirs, drift included.
        let kappa = reading.evidence.kappa().unwrap_or(0.0);
        let unlearnt = |unit: &Group| Group {
            values: from_fn(|part| unit.values[part] - kappa * unit.per_kappa[part]),
            ..*unit
        };
        Self {
            conditions: terms.conditions.iter().zip(sizes).map(flipped).collect(),
            units: terms.units.iter().map(unlearnt).collect(),
            over_trials: terms.variances_over_trials(),
        }
    }

    fn passes(&self, k: f64, level: f64) -> bool {
        // The last parts are the ones that usually fail.
        (0..N_PARTS).rev().all(|part| {
            let planted = |group: &Group| {
                (
                    group.values[part] + k * group.per_kappa[part],
                    group.information[part],
                )
            };
            let (units, conditions) = (
                self.units.iter().map(planted),
                self.conditions.iter().map(planted),
            );
            score(units, conditions, self.over_trials[part]).p() <= level
        })
    }
}
