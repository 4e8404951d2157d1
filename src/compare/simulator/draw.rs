//! The random draws of a virtual recording.

use rand::Rng;
use rand_distr::StandardNormal;

use crate::analysis::signature::counts::{Cells, FOLDS, QUARTERS};
use crate::stats::random::Generator;

const N_CELLS: usize = QUARTERS * FOLDS;
/// Above this mean, a count comes from the normal distribution with a correction for skew.
const LARGE_MEAN: f32 = 10.0;
/// A Poisson count with a mean of [`LARGE_MEAN`] exceeds this once in 10 million times.
const LARGEST_COUNT: usize = 30;

/// An unknown in words, and the ends of its range.
pub(crate) struct Range {
    pub(crate) meaning: &'static str,
    pub(crate) low: f32,
    pub(crate) high: f32,
}

impl Range {
    pub(super) const fn new(meaning: &'static str, low: f32, high: f32) -> Self {
        Self { meaning, low, high }
    }
}

pub(super) struct Dice(pub(super) Generator);

impl Dice {
    pub(super) fn normal(&mut self) -> f32 {
        self.0.sample::<f64, _>(StandardNormal) as f32
    }

    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.r#gen::<f32>()
    }

    pub(super) fn within(&mut self, range: &Range) -> f32 {
        self.between(range.low, range.high)
    }

    pub(super) fn chance(&mut self, probability: f32) -> bool {
        self.0.r#gen::<f32>() < probability
    }

    /// A value of the range with that probability, and otherwise zero.
    pub(super) fn sometimes(&mut self, probability: f32, range: &Range) -> f32 {
        if self.chance(probability) {
            self.within(range)
        } else {
            0.0
        }
    }

    pub(super) fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.gen_range(0..options.len())]
    }

    /// A Poisson count for each mean.
    ///
    /// Most of a comparison's time is spent here. All cells climb their distribution functions in step, which needs no
    /// branch for each, and lets the compiler use vectors.
    pub(super) fn poisson(&mut self, means: &Cells) -> Cells {
        let means = means.as_flattened();
        let small: [f32; N_CELLS] = std::array::from_fn(|cell| means[cell].min(LARGE_MEAN));
        let mut counts = [0.0; N_CELLS];
        if small.iter().any(|&mean| mean < LARGE_MEAN) {
            let mut left: [f32; N_CELLS] = std::array::from_fn(|_| self.0.r#gen());
            let mut probability = small.map(|mean| (-mean).exp());
            for count in 1..=LARGEST_COUNT {
                let mut climbed = 0;
                let share = 1.0 / count as f32;
                for cell in 0..N_CELLS {
                    left[cell] -= probability[cell];
                    let climbs = i32::from(left[cell] > 0.0);
                    counts[cell] += climbs as f32;
                    climbed |= climbs;
                    probability[cell] *= small[cell] * share;
                }
                if climbed == 0 {
                    break;
                }
            }
        }
        let mut cells = Cells::default();
        for (cell, count) in cells.as_flattened_mut().iter_mut().enumerate() {
            *count = if means[cell] < LARGE_MEAN {
                counts[cell]
            } else {
                self.large_poisson(means[cell])
            };
        }
        cells
    }

    /// The Cornish-Fisher expansion, which has the mean, the variance and the skew of the Poisson distribution.
    fn large_poisson(&mut self, mean: f32) -> f32 {
        let z = self.normal();
        (mean + mean.sqrt() * z + (z * z - 1.0) / 6.0).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::stream;
    use crate::stats::{mean, sample_sd};

    #[test]
    fn counts_have_the_mean_and_the_variance_of_poisson_ones() {
        const DRAWS: usize = 4000;
        let means = [
            [0.0, 0.05, 0.3, 1.0],
            [2.0, 4.0, 7.0, 9.9],
            [10.0, 12.0, 30.0, 100.0],
            [500.0, 0.7, 15.0, 3.0],
        ];
        let mut dice = Dice(stream(0, "test", 0));
        let draws: Vec<Cells> = (0..DRAWS).map(|_| dice.poisson(&means)).collect();
        for (cell, &expected) in means.as_flattened().iter().enumerate() {
            let counts: Vec<f64> = draws
                .iter()
                .map(|d| d.as_flattened()[cell].into())
                .collect();
            let expected = f64::from(expected);
            let mean_error = (expected / DRAWS as f64).sqrt();
            let variance_error = ((expected + 2.0 * expected.powi(2)) / DRAWS as f64).sqrt();
            assert!((mean(&counts).unwrap() - expected).abs() <= 4.0 * mean_error);
            let variance = sample_sd(&counts).unwrap().powi(2);
            assert!((variance - expected).abs() <= 4.0 * variance_error);
        }
    }
}
