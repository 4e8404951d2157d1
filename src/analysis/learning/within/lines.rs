//! A straight line through a unit's values in each condition, and the noise that its residuals show.
//!
//! ```text
//! level = Σ a y,  a = 1/n        slope = Σ b y,  b = (φ - φ̄) / Σ(φ - φ̄)²
//! ε = (y - level - slope (φ - φ̄)) / √(1 - a - b (φ - φ̄))
//! ```
//!
//! Noise is taken trial by trial from the residuals ε, so it need not be Poisson, nor stay the same through the session.

use std::ops::Range;

use super::schedule::{Ramp, Schedule};
use crate::stats::{dot, sum};

/// One unit's response to one condition in one window, over the unit's mean in that window.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub(crate) level: f64,
    /// The change from the start of the course to its end.
    pub(crate) slope: f64,
    pub(crate) noise: Noise,
    /// The variance of the slope of a line along this course, for trials of unit variance.
    pub(crate) slope_cost: f64,
    /// The variance of one trial.
    pub(crate) variance: f64,
}

/// The covariances that trial noise gives to two lines through the same trials, or to one line with itself.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Noise {
    /// `Σ a² ε ε'`
    pub(crate) levels: f64,
    /// `Σ a b ε ε'`
    pub(crate) level_slope: f64,
    /// `Σ b² ε ε'`
    pub(crate) slopes: f64,
}

/// One unit's lines in one window, for all conditions of a schedule.
pub(super) struct Lines {
    pub(super) lines: Vec<Line>,
    /// One for each of the schedule's trials.
    pub(super) residuals: Vec<f64>,
    /// What the values were divided by.
    pub(super) mean: f64,
}

impl Lines {
    /// `values` has one entry for each of the schedule's trials. `None` unless their mean over conditions is positive.
    pub(super) fn fit(values: &[f64], schedule: &Schedule, ramp: &Ramp) -> Option<Self> {
        let level_of = |trials: &Range<usize>| sum(&values[trials.clone()]) / trials.len() as f64;
        let levels: Vec<f64> = schedule.conditions.iter().map(level_of).collect();
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        if mean <= 0.0 {
            return None;
        }
        let scale = 1.0 / mean;
        let mut residuals = vec![0.0; values.len()];
        let mut lines = Vec::with_capacity(levels.len());
        for (trials, level) in schedule.conditions.iter().zip(levels) {
            let values = &values[trials.clone()];
            let weights = &ramp.slope_weights[trials.clone()];
            let slope = dot(weights, values);
            let centred = &ramp.centred[trials.clone()];
            let inflation = &ramp.inflation[trials.clone()];
            let own = &mut residuals[trials.clone()];
            for trial in 0..own.len() {
                own[trial] =
                    (values[trial] - level - slope * centred[trial]) * inflation[trial] * scale;
            }
            let noise = Noise::between(own, own, weights);
            lines.push(Line {
                level: level * scale,
                slope: slope * scale,
                noise,
                slope_cost: dot(weights, weights),
                variance: noise.levels * trials.len() as f64,
            });
        }
        Some(Self {
            lines,
            residuals,
            mean,
        })
    }

    /// The noise that these lines share with those of another window.
    pub(super) fn shared_with(&self, other: &Self, schedule: &Schedule, ramp: &Ramp) -> Vec<Noise> {
        let in_condition = |trials: &Range<usize>| {
            let [own, others, weights] = [&self.residuals, &other.residuals, &ramp.slope_weights]
                .map(|list| &list[trials.clone()]);
            Noise::between(own, others, weights)
        };
        schedule.conditions.iter().map(in_condition).collect()
    }

    /// The standard error of the mean, as a share of it.
    pub(super) fn error_of_mean(&self) -> f64 {
        let variance: f64 = self.lines.iter().map(|line| line.noise.levels).sum();
        variance.sqrt() / self.lines.len() as f64
    }
}

impl Line {
    /// The line through values that are `factor` times as large.
    #[inline]
    pub(crate) fn times(self, factor: f64) -> Self {
        let square = factor * factor;
        Self {
            level: self.level * factor,
            slope: self.slope * factor,
            noise: Noise {
                levels: self.noise.levels * square,
                level_slope: self.noise.level_slope * square,
                slopes: self.noise.slopes * square,
            },
            slope_cost: self.slope_cost,
            variance: self.variance * square,
        }
    }
}

impl Noise {
    fn between(first: &[f64], second: &[f64], slope_weights: &[f64]) -> Self {
        let n = first.len();
        let [
            (first, first_rest),
            (second, second_rest),
            (weights, weights_rest),
        ] = [first, second, slope_weights].map(|values| values[..n].as_chunks::<4>());
        // Four trials go side by side.
        let mut parts = [[0.0; 4]; 3];
        for ((first, second), weights) in first.iter().zip(second).zip(weights) {
            for at in 0..4 {
                let product = first[at] * second[at];
                parts[0][at] += product;
                parts[1][at] += product * weights[at];
                parts[2][at] += product * weights[at] * weights[at];
            }
        }
        let mut sums = parts.map(|[a, b, c, d]| (a + c) + (b + d));
        for ((first, second), weight) in first_rest.iter().zip(second_rest).zip(weights_rest) {
            let product = first * second;
            sums[0] += product;
            sums[1] += product * weight;
            sums[2] += product * weight * weight;
        }
        let level_weight = 1.0 / n as f64;
        Self {
            levels: sums[0] * level_weight * level_weight,
            level_slope: sums[1] * level_weight,
            slopes: sums[2],
        }
    }
}
