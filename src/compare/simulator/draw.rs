//! The random draws of a virtual recording.

use pulp::{Arch, Simd, WithSimd};
use rand::{Rng, RngCore};
use rand_distr::StandardNormal;

use crate::analysis::signature::counts::{Cells, FOLDS, QUARTERS};
use crate::stats::random::Generator;

const N_CELLS: usize = QUARTERS * FOLDS;
/// The cells whose counts are drawn together.
const AT_ONCE: usize = 4 * N_CELLS;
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
    #[inline]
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

    /// Replaces each mean with a Poisson count.
    ///
    /// Much of a comparison's time is spent here, so it works on many cells at once.
    pub(super) fn poisson(&mut self, means: &mut [Cells]) {
        for means in means
            .as_flattened_mut()
            .as_flattened_mut()
            .chunks_mut(AT_ONCE)
        {
            let mut climb = Climb {
                values: [0.0; AT_ONCE],
                shares: [0.0; AT_ONCE],
            };
            climb.values[..means.len()].copy_from_slice(means);
            for pair in climb.shares[..means.len()].as_chunks_mut().0 {
                let bits = self.0.next_u64();
                *pair = [bits >> 41, bits >> 9]
                    .map(|own| f32::from_bits(own as u32 & 0x7f_ffff | 1f32.to_bits()) - 1.0);
            }
            let any_is_large = Arch::new().dispatch(&mut climb);
            if any_is_large {
                for (count, &mean) in climb.values.iter_mut().zip(&*means) {
                    if mean >= LARGE_MEAN {
                        *count = self.large_poisson(mean);
                    }
                }
            }
            means.copy_from_slice(&climb.values[..means.len()]);
        }
    }

    /// The Cornish-Fisher expansion, which has the mean, the variance and the skew of the Poisson distribution.
    fn large_poisson(&mut self, mean: f32) -> f32 {
        let z = self.normal();
        (mean + mean.sqrt() * z + (z * z - 1.0) / 6.0).max(0.0)
    }
}

/// All cells climb their distribution functions in step, until each passes its random share. That needs no branch for each.
struct Climb {
    /// The means, and afterwards the counts. Those of large means are 0.
    values: [f32; AT_ONCE],
    shares: [f32; AT_ONCE],
}

impl WithSimd for &mut Climb {
    /// Whether a mean is large.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        const TOGETHER: usize = 4;
        let [zero, one] = [simd.splat_f32s(0.0), simd.splat_f32s(1.0)];
        let values = S::as_mut_simd_f32s(&mut self.values)
            .0
            .as_chunks_mut::<TOGETHER>()
            .0;
        let shares = S::as_simd_f32s(&self.shares).0.as_chunks::<TOGETHER>().0;
        let mut largest = zero;
        for (counts, &(mut left)) in values.iter_mut().zip(shares) {
            let mut means = std::mem::replace(counts, [zero; TOGETHER]);
            let mut probabilities = [zero; TOGETHER];
            for at in 0..TOGETHER {
                largest = simd.max_f32s(largest, means[at]);
                let is_small = simd.less_than_f32s(means[at], simd.splat_f32s(LARGE_MEAN));
                means[at] = simd.select_f32s(is_small, means[at], zero);
                probabilities[at] = chance_of_none(simd, means[at]);
            }
            for count in 1..=LARGEST_COUNT {
                let mut most_left = zero;
                for at in 0..TOGETHER {
                    left[at] = simd.sub_f32s(left[at], probabilities[at]);
                    most_left = simd.max_f32s(most_left, left[at]);
                    let climbs = simd.select_f32s(simd.less_than_f32s(zero, left[at]), one, zero);
                    counts[at] = simd.add_f32s(counts[at], climbs);
                    // A cell that has stopped must not sink into subnormal numbers, which are slow.
                    let ratio = simd.mul_f32s(means[at], simd.splat_f32s(1.0 / count as f32));
                    probabilities[at] =
                        simd.mul_f32s(probabilities[at], simd.mul_f32s(ratio, climbs));
                }
                if count % 2 == 0 && simd.reduce_max_f32s(most_left) <= 0.0 {
                    break;
                }
            }
        }
        simd.reduce_max_f32s(largest) >= LARGE_MEAN
    }
}

/// `exp(-mean)` up to [`LARGE_MEAN`], as the 16th power of a series. It errs high by a few millionths, since a distribution
/// that fell short of 1 would now and then give the largest count.
#[inline(always)]
fn chance_of_none<S: Simd>(simd: S, means: S::f32s) -> S::f32s {
    let one = simd.splat_f32s(1.0);
    let mut series = one;
    for term in [9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0] {
        let ratio = simd.mul_f32s(means, simd.splat_f32s(-1.0 / (16.0 * term)));
        series = simd.add_f32s(one, simd.mul_f32s(series, ratio));
    }
    for _ in 0..4 {
        series = simd.mul_f32s(series, series);
    }
    simd.mul_f32s(series, simd.splat_f32s(1.000_004))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::stream;
    use crate::stats::{mean, sample_sd};

    #[test]
    fn the_series_is_the_exponential() {
        for mean in (0..=1000).map(|step| LARGE_MEAN * step as f32 / 1000.0) {
            let excess = chance_of_none(pulp::Scalar::new(), mean) / (-mean).exp() - 1.0;
            assert!((5e-7..1e-5).contains(&excess), "{mean}: {excess}");
        }
    }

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
        let mut draws = vec![means; DRAWS];
        dice.poisson(&mut draws);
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
