//! Shuffle tests of the mean correlation between many targets and their held-out predictions.
//!
//! Every series gets the same shuffle, so whatever the series share stays in the null. A shuffle costs
//! `rows × features` for each series.

use rayon::prelude::*;

use super::inference::shuffle_p;
use super::permutations::Shuffles;
use super::shuffle_kernel::{LANES, Lanes, Packed, add_correlations};
use super::{Predictor, mean, pearson};
use crate::{Progress, Result};

/// Cancellation is checked after this many shuffles.
const SHUFFLES_PER_CHECK: usize = 512;

/// A target and the way it is predicted.
#[derive(Debug, Clone)]
pub(crate) struct Pairing {
    pub(crate) predictor: Predictor,
    pub(crate) target: Vec<f64>,
}

impl Pairing {
    pub(crate) fn predictions(&self) -> Vec<f64> {
        self.predictor.predict(&self.target)
    }

    pub(crate) fn correlation(&self) -> Option<f64> {
        pearson(&self.predictions(), &self.target)
    }
}

/// One or more pairings whose correlations are all defined, and the mean of those.
#[derive(Debug, Clone)]
pub(crate) struct Series<const N: usize> {
    pub(crate) pairings: [Pairing; N],
    pub(crate) r: f64,
}

impl<const N: usize> Series<N> {
    pub(crate) fn new(pairings: [Pairing; N]) -> Option<Self> {
        let r = pairings
            .iter()
            .map(Pairing::correlation)
            .sum::<Option<f64>>()?
            / N as f64;
        Some(Self { pairings, r })
    }
}

/// How a mean correlation, and each of its parts, stands against chance. All p are one-sided.
#[derive(Debug, Clone)]
pub(crate) struct ShuffleTest {
    /// The mean over series in each shuffle in which it is defined.
    pub(crate) null: Vec<f64>,
    pub(crate) p: f64,
    pub(crate) series_p: Vec<f64>,
}

impl ShuffleTest {
    /// The larger p of two tests of the same series, which is valid if either null holds.
    pub(crate) fn or_weaker(self, other: Self) -> Self {
        let series_p = self
            .series_p
            .iter()
            .zip(&other.series_p)
            .map(|(a, b)| a.max(*b))
            .collect();
        Self {
            series_p,
            ..if other.p > self.p { other } else { self }
        }
    }
}

/// Shuffles the target of each series' `k`th pairing by `shuffles[k]`, and refits. All predictors must have one shape.
///
/// A series whose correlation is undefined in a shuffle is left out of that shuffle's mean. Progress advances by one
/// for each series.
pub(crate) fn shuffle_test<const N: usize>(
    series: &[Series<N>],
    shuffles: [&Shuffles; N],
    progress: &dyn Progress,
) -> Result<ShuffleTest> {
    let blocks = series
        .par_chunks(LANES)
        .map(|block| shuffle_block(block, shuffles, progress));
    let blocks: Vec<ShuffledBlock> = blocks.collect::<Result<_>>()?;
    let mean_in = |shuffle: usize| {
        let sum = blocks
            .iter()
            .fold(0.0, |sum, block| sum + block.sums[shuffle]);
        let n_defined: usize = blocks
            .iter()
            .map(|block| usize::from(block.n_defined[shuffle]))
            .sum();
        sum / n_defined as f64
    };
    let mut null: Vec<f64> = (0..shuffles[0].iter().len()).map(mean_in).collect();
    let observed =
        mean(&series.iter().map(|series| series.r).collect::<Vec<_>>()).unwrap_or(f64::NAN);
    let p = shuffle_p(observed, null.iter().copied());
    if shuffles[0].is_complete {
        null.push(observed);
    }
    null.retain(|value| !value.is_nan());
    Ok(ShuffleTest {
        null,
        p,
        series_p: blocks
            .into_iter()
            .flat_map(|block| block.series_p)
            .collect(),
    })
}

/// The shuffles of up to `LANES` series.
struct ShuffledBlock {
    /// For each shuffle, the sum of the correlations that are defined, and their number.
    sums: Vec<f64>,
    n_defined: Vec<u8>,
    series_p: Vec<f64>,
}

fn shuffle_block<const N: usize>(
    block: &[Series<N>],
    shuffles: [&Shuffles; N],
    progress: &dyn Progress,
) -> Result<ShuffledBlock> {
    let mut correlations = vec![[0.0; LANES]; shuffles[0].iter().len()];
    for (pairing, shuffles) in shuffles.iter().enumerate() {
        let pairings = block.iter().map(|series| &series.pairings[pairing]);
        let packed = Packed::new(pairings.map(|own| (&own.predictor, &own.target[..])));
        let orders = shuffles.orders.chunks(SHUFFLES_PER_CHECK * shuffles.rows);
        for (orders, sums) in orders.zip(correlations.chunks_mut(SHUFFLES_PER_CHECK)) {
            progress.check()?;
            add_correlations(&packed, orders, sums);
        }
    }
    for r in correlations.as_flattened_mut() {
        *r /= N as f64;
    }
    progress.advance(block.len() as u64);

    let defined = |lanes: &Lanes| {
        (*lanes)
            .into_iter()
            .take(block.len())
            .filter(|r| !r.is_nan())
    };
    let p_of = |(lane, series): (usize, &Series<N>)| {
        shuffle_p(series.r, correlations.iter().map(|lanes| lanes[lane]))
    };
    Ok(ShuffledBlock {
        sums: correlations
            .iter()
            .map(|lanes| defined(lanes).fold(0.0, |sum, r| sum + r))
            .collect(),
        n_defined: correlations
            .iter()
            .map(|lanes| defined(lanes).count() as u8)
            .collect(),
        series_p: block.iter().enumerate().map(p_of).collect(),
    })
}

#[cfg(test)]
mod tests {
    use ndarray::s;
    use proptest::prelude::*;

    use super::*;
    use crate::Silent;
    use crate::stats::inference::TIE;
    use crate::stats::least_squares::tests::sparse_rates;
    use crate::stats::random::stream;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(40))]

        #[test]
        fn the_kernel_agrees_with_shuffling_and_correlating_one_series_at_a_time(
            units in prop::collection::vec(sparse_rates(8, 3), 4..40),
            n_folds in 1..12usize,
        ) {
            let series: Vec<Series<1>> = units.iter().filter_map(|data| {
                let predictor = match n_folds {
                    1 => Predictor::fixed(data.column(1).to_vec()),
                    _ => Predictor::blocked(data.slice(s![.., 1..]), n_folds),
                };
                Series::new([Pairing { predictor, target: data.column(0).to_vec() }])
            }).collect();
            let shuffles = Shuffles::within(&[(0..8).collect()], 8, 20, &mut stream(0, "test", 0));
            let slow: Vec<Vec<Option<f64>>> = shuffles.iter().map(|order| series.iter().map(|Series { pairings: [own], .. }| {
                let target = order.iter().map(|&row| own.target[row as usize]).collect();
                Pairing { predictor: own.predictor.clone(), target }.correlation()
            }).collect()).collect();
            let fast = shuffle_test(&series, [&shuffles], &Silent).unwrap();
            let means: Vec<f64> = slow.iter().filter_map(|r| mean(&r.iter().flatten().copied().collect::<Vec<_>>())).collect();
            prop_assert_eq!(fast.null.len(), means.len());
            prop_assert!(fast.null.iter().zip(&means).all(|(fast, slow)| (fast - slow).abs() < 1e-9));
            for (index, own) in series.iter().enumerate() {
                let beaten = slow.iter().filter(|r| r[index].is_some_and(|r| r < own.r - TIE)).count();
                prop_assert_eq!(fast.series_p[index], (21 - beaten) as f64 / 21.0);
            }
        }
    }
}
