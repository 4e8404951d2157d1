//! Shuffle tests of the mean correlation between many targets and their held-out predictions.
//!
//! Every series gets the same shuffle, so whatever the series share stays in the null. A shuffle costs
//! `rows × features` for each series.

use rayon::prelude::*;

use super::inference::{is_lower, p_of_rank, shuffle_p};
use super::permutations::{Orders, Shuffles};
use super::random::Generator;
use super::shuffle_kernel::{LANES, Lanes, Packed, add_correlations};
use super::{Predictor, mean, pearson};
use crate::{Progress, Result};

/// Whether a pairing's target is moved by each shuffle, or by its inverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    Forwards,
    Inverse,
}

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

/// Shuffles the target of each series' `k`th pairing in `ways[k]`, and refits. All predictors must have one shape.
///
/// A series whose correlation is undefined in a shuffle is left out of that shuffle's mean. Progress advances by
/// `shuffles.len()` in all.
pub(crate) fn shuffle_test<const N: usize>(
    series: &[Series<N>],
    shuffles: &Shuffles,
    ways: [Way; N],
    generator: &mut Generator,
    progress: &dyn Progress,
) -> Result<ShuffleTest> {
    let mut blocks: Vec<Block<N>> = series.par_chunks(LANES).map(Block::new).collect();
    let mut null = Vec::with_capacity(shuffles.len() + 1);
    for batch in shuffles.batches(generator) {
        let inverse = ways.contains(&Way::Inverse).then(|| batch.inverted());
        let orders = ways.map(|way| {
            inverse
                .as_ref()
                .filter(|_| way == Way::Inverse)
                .unwrap_or(&batch)
        });
        let by_block: Vec<Vec<Total>> = blocks
            .par_iter_mut()
            .map(|block| progress.check().map(|()| block.shuffle(orders)))
            .collect::<Result<_>>()?;
        let mean_in = |shuffle: usize| {
            let totals = || by_block.iter().map(|block| block[shuffle]);
            let sum = totals().fold(0.0, |sum, total| sum + total.sum);
            sum / totals().map(|total| total.n_defined).sum::<usize>() as f64
        };
        null.extend((0..batch.iter().len()).map(mean_in));
        progress.advance(batch.iter().len() as u64);
    }
    let observed =
        mean(&series.iter().map(|series| series.r).collect::<Vec<_>>()).unwrap_or(f64::NAN);
    let p = shuffle_p(observed, null.iter().copied());
    if shuffles.is_complete {
        null.push(observed);
    }
    null.retain(|value| !value.is_nan());
    let n_lower = blocks
        .iter()
        .flat_map(|block| &block.n_lower[..block.series.len()]);
    Ok(ShuffleTest {
        null,
        p,
        series_p: n_lower
            .map(|&n_lower| p_of_rank(n_lower, shuffles.len()))
            .collect(),
    })
}

/// Up to `LANES` series, which are shuffled side by side.
struct Block<'a, const N: usize> {
    series: &'a [Series<N>],
    pairings: [Packed<'a>; N],
    /// For each series, the shuffles so far with a lower correlation than its own.
    n_lower: [usize; LANES],
}

/// The correlations of a block that are defined in one shuffle.
#[derive(Clone, Copy, Default)]
struct Total {
    sum: f64,
    n_defined: usize,
}

impl<'a, const N: usize> Block<'a, N> {
    fn new(series: &'a [Series<N>]) -> Self {
        let pack = |pairing: usize| {
            let pairings = series.iter().map(|series| &series.pairings[pairing]);
            Packed::new(pairings.map(|own| (&own.predictor, &own.target[..])))
        };
        Self {
            series,
            pairings: std::array::from_fn(pack),
            n_lower: [0; LANES],
        }
    }

    fn shuffle(&mut self, orders: [&Orders; N]) -> Vec<Total> {
        let mut sums: Vec<Lanes> = vec![[0.0; LANES]; orders[0].iter().len()];
        for (packed, orders) in self.pairings.iter().zip(orders) {
            add_correlations(packed, &orders.sources, &mut sums);
        }
        let mut totals = vec![Total::default(); sums.len()];
        for (total, sums) in totals.iter_mut().zip(sums) {
            for ((series, n_lower), sum) in self.series.iter().zip(&mut self.n_lower).zip(sums) {
                let r = sum / N as f64;
                *n_lower += usize::from(is_lower(r, series.r));
                if !r.is_nan() {
                    total.sum += r;
                    total.n_defined += 1;
                }
            }
        }
        totals
    }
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
            let shuffles = Shuffles::within(&[(0..8).collect()], 8, 20);
            let orders = shuffles.batches(&mut stream(0, "test", 0)).next().unwrap();
            let slow: Vec<Vec<Option<f64>>> = orders.iter().map(|order| series.iter().map(|Series { pairings: [own], .. }| {
                let target = order.iter().map(|&row| own.target[row as usize]).collect();
                Pairing { predictor: own.predictor.clone(), target }.correlation()
            }).collect()).collect();
            let fast = shuffle_test(&series, &shuffles, [Way::Forwards], &mut stream(0, "test", 0), &Silent).unwrap();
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
