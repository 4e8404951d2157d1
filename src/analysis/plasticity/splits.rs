//! The ways to split trials, so that surprise and change come from different ones.
//!
//! A set takes two of every four successive trials of a condition. To count spikes only once for all sets, trials are
//! sorted into strata by condition, half of the session, and place among four successive ones. Each half of a set is
//! then two strata of each condition. The virtual recordings of `compare` are drawn as sums over the same strata.

use ndarray::Array2;

use crate::analysis::epochs::{Cells, Raster};
use crate::analysis::responses::Responses;
use crate::{Signal, Window};

/// Two sets by two halves, with two trials in each to measure their noise.
pub(super) const FEWEST_TRIALS: usize = 8;

pub(super) const PLACES: usize = 4;
/// Every way to take two of the four places, in complementary pairs. The first pair is sets A and B.
///
/// Surprise from one set goes with change from its complement. Averaging over all six uses more pairs of trials than
/// A and B alone, which matters when responses hold few spikes.
pub(super) const SETS: [[usize; 2]; 6] = [[0, 2], [1, 3], [0, 1], [2, 3], [0, 3], [1, 2]];
pub(crate) const N_SETS: usize = SETS.len();

pub(super) const FIRST_HALF: usize = 0;
pub(super) const SECOND_HALF: usize = 1;
pub(crate) const HALVES: [usize; 2] = [FIRST_HALF, SECOND_HALF];
const PER_CONDITION: usize = HALVES.len() * PLACES;

/// A value for each condition, in the first half of the session and in the second.
pub(super) type ByHalf = [Vec<f64>; 2];

pub(super) fn complement(set: usize) -> usize {
    set ^ 1
}

#[inline]
pub(super) fn stratum(condition: usize, half: usize, place: usize) -> usize {
    (condition * HALVES.len() + half) * PLACES + place
}

/// A sum over the trials of each stratum.
#[derive(Debug, Clone)]
pub(crate) struct StratumSums(pub(crate) Vec<f64>);

impl StratumSums {
    /// The sum over one half of one set of one condition.
    #[inline]
    pub(crate) fn over(&self, set: usize, half: usize, condition: usize) -> f64 {
        let [first, second] = SETS[set].map(|place| self.0[stratum(condition, half, place)]);
        first + second
    }

    /// The same for each condition.
    #[inline]
    fn each(&self, set: usize, half: usize) -> impl Iterator<Item = f64> {
        let [first, second] = SETS[set].map(|place| stratum(0, half, place) % PER_CONDITION);
        let conditions = self.conditions().iter();
        conditions.map(move |strata| strata[first] + strata[second])
    }

    #[inline]
    fn conditions(&self) -> &[[f64; PER_CONDITION]] {
        self.0.as_chunks().0
    }
}

/// The sum over one half of each set, from the `strata` of one condition.
#[inline(always)]
fn in_sets(strata: &[f64; PER_CONDITION], half: usize) -> [f64; N_SETS] {
    let mut sums = [0.0; N_SETS];
    for (sum, [first, second]) in sums.iter_mut().zip(SETS) {
        *sum = strata[stratum(0, half, first)] + strata[stratum(0, half, second)];
    }
    sums
}

/// How the trials lie in the strata.
#[derive(Debug, Clone)]
pub(crate) struct Splits {
    pub(crate) sizes: StratumSums,
    /// For each set and half, the trials of each condition.
    in_halves: [ByHalf; N_SETS],
    /// For each set and condition.
    starts: [Vec<Start>; N_SETS],
    /// For each condition.
    averaging: Vec<Averaging>,
    /// The conditions that are onsets, and those that are offsets, as far as there are any.
    pub(super) by_edge: Vec<Vec<usize>>,
    pub(super) signal: Signal,
}

/// The weights on a half's summed counts, and on those weighted by rank, that give the count at its start.
#[derive(Debug, Clone, Copy)]
struct Start {
    of_sum: f64,
    of_ranked: f64,
    divisor: f64,
}

/// One condition's weights, set by set, in a mean over all conditions.
#[derive(Debug, Clone)]
struct Averaging {
    of_half: [[f64; N_SETS]; 2],
    /// As in [`Start`].
    of_sum: [f64; N_SETS],
    of_ranked: [f64; N_SETS],
}

/// One unit's spikes in one window.
pub(crate) struct SplitCounts {
    pub(crate) sums: StratumSums,
    /// Each spike weighted by the rank of its trial.
    pub(crate) ranked: StratumSums,
    pub(crate) seconds: f64,
}

/// One unit, real or virtual.
pub(crate) struct SplitUnit {
    /// In each bin of the early window.
    pub(crate) early: Vec<SplitCounts>,
    pub(crate) late: SplitCounts,
    /// Of its rate before each stimulus.
    pub(crate) resting: StratumSums,
}

/// The strata of a recording's trials.
pub(crate) struct Strata {
    pub(crate) cells: Cells,
    ranks: Vec<f64>,
    pub(crate) splits: Splits,
}

impl Strata {
    pub(super) fn new(responses: &Responses) -> Self {
        let trials = &responses.trials;
        let cells = trials.deal_by_half(PLACES, FEWEST_TRIALS / 2);
        let ranks = cells.ranks();
        let moment =
            |power: i32| StratumSums(cells.sums(ranks.iter().map(|rank| rank.powi(power))));
        Self {
            splits: Splits::new(
                [0, 1, 2].map(moment),
                trials.by_edge(&cells),
                responses.signal,
            ),
            cells,
            ranks,
        }
    }

    pub(crate) fn count(&self, raster: &Raster, window: Window) -> SplitCounts {
        let slots = self.cells.slots();
        let mut sums = vec![0.0; self.cells.len() + 1];
        let mut ranked = sums.clone();
        raster.each(window, |trial, count| {
            sums[slots[trial] as usize] += count;
            ranked[slots[trial] as usize] += count * self.ranks[trial];
        });
        SplitCounts {
            sums: StratumSums(sums),
            ranked: StratumSums(ranked),
            seconds: window.duration().seconds(),
        }
    }

    pub(super) fn count_each(
        &self,
        raster: &Raster,
        bins: impl Iterator<Item = Window>,
    ) -> Vec<SplitCounts> {
        bins.map(|bin| self.count(raster, bin)).collect()
    }
}

impl Splits {
    /// From the sums of 1, of the trials' ranks, and of their squares.
    pub(crate) fn new(
        [sizes, ranks, squared_ranks]: [StratumSums; 3],
        by_edge: Vec<Vec<usize>>,
        signal: Signal,
    ) -> Self {
        let starts = |set: usize| {
            let start = |(n, (x, xx)): (f64, (f64, f64))| Start {
                of_sum: xx,
                of_ranked: x,
                divisor: n * xx - x * x,
            };
            let [n, x, xx] =
                [&sizes, &ranks, &squared_ranks].map(|sums| sums.each(set, FIRST_HALF));
            n.zip(x.zip(xx)).map(start).collect()
        };
        let starts: [Vec<Start>; N_SETS] = std::array::from_fn(starts);
        let in_halves: [ByHalf; N_SETS] =
            std::array::from_fn(|set| HALVES.map(|half| sizes.each(set, half).collect()));
        let n_conditions = sizes.conditions().len();
        let averaging = |condition: usize| {
            let share = 1.0 / n_conditions as f64;
            let starts = starts.each_ref().map(|starts| starts[condition]);
            Averaging {
                of_half: HALVES.map(|half| {
                    in_halves
                        .each_ref()
                        .map(|sizes| share / sizes[half][condition])
                }),
                of_sum: starts.map(|start| share * start.of_sum / start.divisor),
                of_ranked: starts.map(|start| share * start.of_ranked / start.divisor),
            }
        };
        Self {
            averaging: (0..n_conditions).map(averaging).collect(),
            starts,
            in_halves,
            sizes,
            by_edge,
            signal,
        }
    }

    #[inline]
    pub(crate) fn n_conditions(&self) -> usize {
        self.sizes.0.len() / stratum(1, 0, 0)
    }

    /// The mean over trials of what `sums` has summed, in each condition.
    #[inline]
    pub(crate) fn means<'a>(
        &'a self,
        sums: &'a StratumSums,
        set: usize,
        half: usize,
    ) -> impl Iterator<Item = f64> {
        (sums.each(set, half).zip(&self.in_halves[set][half])).map(|(sum, size)| sum / size)
    }

    #[inline]
    pub(crate) fn rates<'a>(
        &'a self,
        counts: &'a SplitCounts,
        set: usize,
        half: usize,
    ) -> impl Iterator<Item = f64> {
        self.means(&counts.sums, set, half)
            .map(|count| count / counts.seconds)
    }

    /// The mean over conditions of a value for each.
    #[inline]
    pub(crate) fn average(&self, values: impl Iterator<Item = f64>) -> f64 {
        values.sum::<f64>() / self.n_conditions() as f64
    }

    /// For each set and half, the mean over conditions of [`Self::means`].
    pub(super) fn average_means(&self, sums: &StratumSums) -> [[f64; 2]; N_SETS] {
        let mut averages = [[0.0; 2]; N_SETS];
        for (strata, weights) in sums.conditions().iter().zip(&self.averaging) {
            for half in HALVES {
                let in_sets = in_sets(strata, half);
                for set in 0..N_SETS {
                    averages[set][half] += in_sets[set] * weights.of_half[half][set];
                }
            }
        }
        averages
    }

    /// For each set, the mean over conditions of [`Self::starting_rates`].
    pub(super) fn average_starting_rates(&self, counts: &SplitCounts) -> [f64; N_SETS] {
        let mut averages = [0.0; N_SETS];
        let conditions = counts
            .sums
            .conditions()
            .iter()
            .zip(counts.ranked.conditions());
        for ((sums, ranked), weights) in conditions.zip(&self.averaging) {
            let (sums, ranked) = (in_sets(sums, FIRST_HALF), in_sets(ranked, FIRST_HALF));
            for set in 0..N_SETS {
                averages[set] +=
                    sums[set] * weights.of_sum[set] - ranked[set] * weights.of_ranked[set];
            }
        }
        averages.map(|count| count / counts.seconds)
    }

    /// The rates in these halves of a set: condition × bin.
    pub(crate) fn binned_rates(
        &self,
        bins: &[SplitCounts],
        set: usize,
        halves: &[usize],
    ) -> Array2<f64> {
        Array2::from_shape_fn((self.n_conditions(), bins.len()), |(condition, bin)| {
            let sum = |sums: &StratumSums| -> f64 {
                halves
                    .iter()
                    .map(|&half| sums.over(set, half, condition))
                    .sum()
            };
            sum(&bins[bin].sums) / (sum(&self.sizes) * bins[bin].seconds)
        })
    }

    /// The spikes of each set, in all conditions and both halves.
    pub(super) fn n_spikes(&self, counts: &SplitCounts) -> [f64; N_SETS] {
        let mut total = [0.0; PER_CONDITION];
        for strata in counts.sums.conditions() {
            for stratum in 0..PER_CONDITION {
                total[stratum] += strata[stratum];
            }
        }
        let [first, second] = HALVES.map(|half| in_sets(&total, half));
        std::array::from_fn(|set| first[set] + second[set])
    }

    /// The rate in each condition as the session began: the intercept of the least-squares line through the first half,
    /// with x a trial's rank and y its count.
    ///
    /// ```text
    /// (Σy Σx² - Σx Σxy) / (n Σx² - (Σx)²)
    /// ```
    ///
    /// The first half's mean already holds part of any gradual change, so a unit that drifts upward for reasons of its
    /// own would look surprised first and strengthened after.
    #[inline]
    pub(super) fn starting_rates<'a>(
        &'a self,
        counts: &'a SplitCounts,
        set: usize,
    ) -> impl Iterator<Item = f64> {
        let [sums, ranked] = [&counts.sums, &counts.ranked].map(|sums| sums.each(set, FIRST_HALF));
        (sums.zip(ranked).zip(&self.starts[set])).map(|((y, xy), start)| {
            (y * start.of_sum - start.of_ranked * xy) / start.divisor / counts.seconds
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use crate::analysis::responses;
    use crate::stats::{LinearModel, mean};
    use crate::synth::{Design, synthesize};

    #[test]
    fn strata_give_the_rates_and_the_trend_of_single_trials() {
        let design = Design {
            n_units: 3,
            n_stimuli: 2,
            n_trials: 23,
            ..Design::default()
        };
        let recording = synthesize(&design, 0).unwrap().recording;
        let responses = responses::measure(&recording, &Default::default(), &Silent).unwrap();
        let late = responses.windows().late;
        let strata = Strata::new(&responses);
        let splits = &strata.splits;
        for (unit, response) in recording.units().iter().zip(&responses.units) {
            let counts = strata.count(&response.raster, late);
            for (set, places) in SETS.iter().enumerate() {
                for condition in 0..4 {
                    let mut trials = responses.trials.list.clone();
                    trials.retain(|t| {
                        t.condition == condition
                            && t.half == Some(0)
                            && places.contains(&(t.rank % 4))
                    });
                    let ranks = Array2::from_shape_fn((trials.len(), 1), |(row, _)| {
                        trials[row].rank as f64
                    });
                    let spikes = trials
                        .iter()
                        .map(|trial| late.shifted(trial.time).slice(unit.spikes()).len());
                    let rates: Vec<f64> = spikes.map(|count| 100.0 * count as f64).collect();
                    let at_start = LinearModel::fit(ranks.view(), &rates)
                        .predict(Array2::zeros((1, 1)).view())[0];
                    assert!(
                        (splits.starting_rates(&counts, set).nth(condition).unwrap() - at_start)
                            .abs()
                            < 1e-9
                    );
                    assert!(
                        (splits.rates(&counts, set, 0).nth(condition).unwrap()
                            - mean(&rates).unwrap())
                        .abs()
                            < 1e-9
                    );
                }
            }
        }
    }
}
