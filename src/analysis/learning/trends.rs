//! A straight line over the session, through each unit's counts in each condition and fold of trials.

use ndarray::{Array2, ArrayView1};
use rand::seq::SliceRandom;

use super::counts::{ConditionCounts, FEWEST_TRIALS, TrialCounts};
use super::folded::{Folded, MOST_FOLDS, folds_for};
use crate::stats::random::Generator;
use crate::{Error, Result};

/// Spikes per trial as `level + slope * t`, where t runs from -1/2 to 1/2 over the condition's trials.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub(crate) level: Folded,
    pub(crate) slope: Folded,
}

/// One unit's lines in one condition.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trend {
    pub(crate) early: Line,
    pub(crate) late: Line,
}

/// The trends of the onsets, or of the offsets.
#[derive(Debug, Clone)]
pub(crate) struct EdgeTrends {
    /// A row for each unit, and a column for each condition.
    pub(crate) trends: Array2<Trend>,
    /// The mean number of trials of these conditions.
    pub(crate) n_trials: f64,
}

/// The trends of a whole recording. There is at least one edge, and each has at least one condition.
#[derive(Debug, Clone)]
pub(crate) struct Trends {
    pub(crate) edges: Vec<EdgeTrends>,
}

impl Trends {
    pub(crate) fn fit(counts: &TrialCounts) -> Result<Self> {
        Self::fit_in_order(counts, |n_trials| (0..n_trials).collect())
    }

    /// As if each condition's trials had come in a random order, the same for all units.
    ///
    /// That removes every change over the session, and keeps the tuning and the noise that units share.
    pub(super) fn fit_shuffled(counts: &TrialCounts, generator: &mut Generator) -> Result<Self> {
        Self::fit_in_order(counts, |n_trials| {
            let mut order: Vec<usize> = (0..n_trials).collect();
            order.shuffle(generator);
            order
        })
    }

    fn fit_in_order(
        counts: &TrialCounts,
        mut order: impl FnMut(usize) -> Vec<usize>,
    ) -> Result<Self> {
        let fewest = counts.fewest_trials();
        let sizes = counts.edges.iter().flatten().map(ConditionCounts::n_trials);
        let Some(smallest) = sizes.filter(|&n| n >= fewest).min() else {
            let reason = format!("no condition has {FEWEST_TRIALS} trials");
            return Err(Error::not_applicable(
                reason,
                "pool similar stimuli into one",
            ));
        };
        let n_folds = folds_for(smallest);
        let mut edges = Vec::new();
        for edge in &counts.edges {
            let conditions: Vec<_> = edge.iter().filter(|c| c.n_trials() >= fewest).collect();
            if conditions.is_empty() {
                continue;
            }
            let orders: Vec<_> = conditions.iter().map(|c| order(c.n_trials())).collect();
            let shape = (counts.n_units(), conditions.len());
            let trends = Array2::from_shape_fn(shape, |(unit, at)| Trend {
                early: Line::fit(conditions[at].early.row(unit), &orders[at], n_folds),
                late: Line::fit(conditions[at].late.row(unit), &orders[at], n_folds),
            });
            let all_trials: usize = orders.iter().map(Vec::len).sum();
            let n_trials = all_trials as f64 / conditions.len() as f64;
            edges.push(EdgeTrends { trends, n_trials });
        }
        Ok(Self { edges })
    }

    /// Each trend replaced by what `change` makes of its edge, its place among units and conditions, and itself.
    pub(super) fn map(&self, change: impl Fn(usize, (usize, usize), &Trend) -> Trend) -> Self {
        let of_edge = |(index, edge): (usize, &EdgeTrends)| EdgeTrends {
            trends: Array2::from_shape_fn(edge.trends.dim(), |place| {
                change(index, place, &edge.trends[place])
            }),
            n_trials: edge.n_trials,
        };
        Self {
            edges: self.edges.iter().enumerate().map(of_edge).collect(),
        }
    }

    /// One unit's trends in the conditions of all edges.
    pub(super) fn of_unit(&self, unit: usize) -> Vec<Trend> {
        self.edges
            .iter()
            .flat_map(|edge| edge.trends.row(unit))
            .copied()
            .collect()
    }

    /// The trials of all conditions together.
    pub(super) fn n_trials(&self) -> f64 {
        self.edges
            .iter()
            .map(|edge| edge.n_trials * edge.trends.ncols() as f64)
            .sum()
    }

    pub(super) fn n_units(&self) -> usize {
        self.edges[0].trends.nrows()
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.edges.iter().map(|edge| edge.trends.ncols()).sum()
    }
}

impl Line {
    /// Least squares in each fold. Fold f holds the trials at places f, f + `n_folds`, ... of `order`.
    fn fit(counts: ArrayView1<f32>, order: &[usize], n_folds: usize) -> Self {
        // For each fold, the sum of its counts, and of each count times its round.
        let mut sums = [[0.0f64; 2]; MOST_FOLDS];
        for (round, trials) in order.chunks(n_folds).enumerate() {
            for ([sum, moment], &trial) in sums.iter_mut().zip(trials) {
                let count = f64::from(counts[trial]);
                *sum += count;
                *moment += count * round as f64;
            }
        }
        let n_trials = order.len() as f64;
        let rounds = |fold: usize| (order.len() - fold).div_ceil(n_folds) as f64;
        let slope_of = |fold: usize| {
            let ([sum, moment], n) = (sums[fold], rounds(fold));
            let per_round = (moment - sum * (n - 1.0) / 2.0) * 12.0 / (n * (n * n - 1.0));
            per_round * n_trials / n_folds as f64
        };
        let slope = Folded::from_fn(n_folds, slope_of);
        let level = Folded::from_fn(n_folds, |fold| {
            let middle_place = fold as f64 + n_folds as f64 * (rounds(fold) - 1.0) / 2.0;
            let middle_time = (middle_place + 0.5) / n_trials - 0.5;
            sums[fold][0] / rounds(fold) - slope.get(fold) * middle_time
        });
        Self { level, slope }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array1;

    use super::*;

    #[test]
    fn every_fold_recovers_an_exact_line() {
        for (n_trials, n_folds) in [(8, 4), (23, 4), (45, 8), (101, 12)] {
            let time = |trial: usize| (trial as f32 + 0.5) / n_trials as f32 - 0.5;
            let counts = Array1::from_shape_fn(n_trials, |trial| 3.0 - 2.0 * time(trial));
            let order: Vec<usize> = (0..n_trials).collect();
            let line = Line::fit(counts.view(), &order, n_folds);
            for fold in 0..n_folds {
                assert!((line.level.get(fold) - 3.0).abs() < 1e-5);
                assert!((line.slope.get(fold) + 2.0).abs() < 1e-5);
            }
        }
    }
}
