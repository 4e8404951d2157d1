//! The ways to split trials, so that surprise and change come from different ones.
//!
//! A set takes two of every four successive trials of a condition. To count spikes only once for all sets, trials are
//! sorted into strata by condition, half of the session, and place among four successive ones. Each half of a set is
//! then two strata of each condition.

use ndarray::Array2;

use crate::Window;
use crate::analysis::Windows;
use crate::analysis::raster::{Grouping, Raster};
use crate::analysis::responses::Trials;

/// Two sets by two halves, with two trials in each to measure their noise.
pub(super) const FEWEST_TRIALS: usize = 8;

pub(super) const PLACES: usize = 4;
/// Every way to take two of the four places, in complementary pairs. The first pair is sets A and B.
///
/// Surprise from one set goes with change from its complement. Averaging over all six uses more pairs of trials than
/// A and B alone, which matters when responses hold few spikes.
pub(super) const SETS: [[usize; 2]; 6] = [[0, 2], [1, 3], [0, 1], [2, 3], [0, 3], [1, 2]];
pub(super) const N_SETS: usize = SETS.len();

pub(super) const FIRST_HALF: usize = 0;
pub(super) const SECOND_HALF: usize = 1;
pub(super) const HALVES: [usize; 2] = [FIRST_HALF, SECOND_HALF];

/// A value for each condition, in the first half of the session and in the second.
pub(super) type ByHalf = [Vec<f64>; 2];

pub(super) fn complement(set: usize) -> usize {
    set ^ 1
}

pub(super) fn stratum(condition: usize, half: usize, place: usize) -> usize {
    (condition * HALVES.len() + half) * PLACES + place
}

/// A sum over the trials of each stratum.
#[derive(Default)]
pub(super) struct StratumSums(pub(super) Vec<f64>);

impl StratumSums {
    /// The sum over one half of one set of one condition.
    pub(super) fn over(&self, set: usize, half: usize, condition: usize) -> f64 {
        SETS[set]
            .iter()
            .map(|&place| self.0[stratum(condition, half, place)])
            .sum()
    }
}

#[derive(Clone, Copy)]
struct SortedTrial {
    /// Conditions with too few trials share spare strata past the last.
    stratum: u32,
    /// Its place among its condition's trials.
    rank: u32,
}

pub(super) struct Splits {
    /// The conditions with enough trials.
    pub(super) conditions: Grouping,
    trials: Vec<SortedTrial>,
    pub(super) sizes: StratumSums,
    ranks: StratumSums,
    squared_ranks: StratumSums,
}

/// One unit's spikes in one window.
pub(super) struct SpikeCounts {
    spikes: StratumSums,
    /// Each spike weighted by the rank of its trial.
    ranked_spikes: StratumSums,
    seconds: f64,
}

impl Splits {
    pub(super) fn new(trials: &Trials) -> Self {
        let conditions = trials.by_condition(FEWEST_TRIALS, |_| true);
        let sorted = trials
            .list
            .iter()
            .enumerate()
            .map(|(index, trial)| SortedTrial {
                stratum: stratum(conditions.slot(index), trial.half, trial.rank % PLACES) as u32,
                rank: trial.rank as u32,
            });
        let mut splits = Self {
            trials: sorted.collect(),
            conditions,
            sizes: StratumSums::default(),
            ranks: StratumSums::default(),
            squared_ranks: StratumSums::default(),
        };
        let ranks = trials.list.iter().map(|trial| trial.rank as f64);
        splits.sizes = splits.sums(ranks.clone().map(|_| 1.0));
        splits.ranks = splits.sums(ranks.clone());
        splits.squared_ranks = splits.sums(ranks.map(|rank| rank * rank));
        splits
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.conditions.len()
    }

    pub(super) fn n_strata(&self) -> usize {
        stratum(self.n_conditions() + 1, 0, 0)
    }

    /// Each trial's stratum.
    pub(super) fn strata(&self) -> impl Iterator<Item = usize> {
        self.trials.iter().map(|trial| trial.stratum as usize)
    }

    /// Sums a value for each trial.
    pub(super) fn sums(&self, values: impl Iterator<Item = f64>) -> StratumSums {
        let mut sums = vec![0.0; self.n_strata()];
        for (stratum, value) in self.strata().zip(values) {
            sums[stratum] += value;
        }
        StratumSums(sums)
    }

    /// The mean in each condition of what `sums` has summed.
    pub(super) fn means(&self, sums: &StratumSums, set: usize, half: usize) -> Vec<f64> {
        self.for_conditions(|condition| {
            sums.over(set, half, condition) / self.sizes.over(set, half, condition)
        })
    }

    pub(super) fn count(&self, raster: &Raster, window: Window) -> SpikeCounts {
        let mut spikes = vec![0u64; self.n_strata()];
        let mut ranked_spikes = vec![0u64; self.n_strata()];
        raster.anchors_within(window).for_each(|trial| {
            let trial = self.trials[trial];
            spikes[trial.stratum as usize] += 1;
            ranked_spikes[trial.stratum as usize] += u64::from(trial.rank);
        });
        let as_sums =
            |counts: Vec<u64>| StratumSums(counts.into_iter().map(|count| count as f64).collect());
        SpikeCounts {
            spikes: as_sums(spikes),
            ranked_spikes: as_sums(ranked_spikes),
            seconds: window.duration().seconds(),
        }
    }

    /// The unit's early rates in the first half of each set: a row for each condition, and a column for each bin.
    pub(super) fn early_rates(&self, raster: &Raster, windows: Windows) -> [Array2<f64>; N_SETS] {
        let bins: Vec<SpikeCounts> = windows
            .early_bins()
            .map(|bin| self.count(raster, bin))
            .collect();
        std::array::from_fn(|set| {
            let rate = |(condition, bin): (usize, usize)| {
                self.rate(&bins[bin], set, FIRST_HALF, condition)
            };
            Array2::from_shape_fn((self.n_conditions(), bins.len()), rate)
        })
    }

    fn rate(&self, counts: &SpikeCounts, set: usize, half: usize, condition: usize) -> f64 {
        let exposure = self.sizes.over(set, half, condition) * counts.seconds;
        counts.spikes.over(set, half, condition) / exposure
    }

    pub(super) fn rates(&self, counts: &SpikeCounts, set: usize, half: usize) -> Vec<f64> {
        self.for_conditions(|condition| self.rate(counts, set, half, condition))
    }

    /// The spikes of a set, in all conditions and both halves.
    pub(super) fn n_spikes(&self, counts: &SpikeCounts, set: usize) -> f64 {
        let in_condition = |condition| HALVES.map(|half| counts.spikes.over(set, half, condition));
        (0..self.n_conditions()).flat_map(in_condition).sum()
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
    pub(super) fn starting_rates(&self, counts: &SpikeCounts, set: usize) -> Vec<f64> {
        self.for_conditions(|condition| {
            let sum = |sums: &StratumSums| sums.over(set, FIRST_HALF, condition);
            let n = sum(&self.sizes);
            let x = sum(&self.ranks);
            let xx = sum(&self.squared_ranks);
            let y = sum(&counts.spikes);
            let xy = sum(&counts.ranked_spikes);
            (y * xx - x * xy) / (n * xx - x * x) / counts.seconds
        })
    }

    fn for_conditions(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        (0..self.n_conditions()).map(value).collect()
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
        let splits = Splits::new(&responses.trials);
        for (unit, response) in recording.units().iter().zip(&responses.units) {
            let counts = splits.count(&response.raster, late);
            for (set, places) in SETS.iter().enumerate() {
                for condition in 0..4 {
                    let mut trials = responses.trials.list.clone();
                    trials.retain(|t| {
                        t.condition == condition && t.half == 0 && places.contains(&(t.rank % 4))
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
                        (splits.starting_rates(&counts, set)[condition] - at_start).abs() < 1e-9
                    );
                    assert!(
                        (splits.rates(&counts, set, 0)[condition] - mean(&rates).unwrap()).abs()
                            < 1e-9
                    );
                }
            }
        }
    }
}
