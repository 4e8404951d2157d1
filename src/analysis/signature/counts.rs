//! A session reduced to the spike counts that a signature needs.
//!
//! Each condition's trials are cut into four quarters in time order, and dealt in turn into four folds. The spikes in
//! these sixteen cells fix a straight line over the session in each fold, so no single trial is needed.

use std::ops::Range;

use crate::Signal;
use crate::analysis::epochs::{self, Deal};
use crate::analysis::plasticity::{SplitCounts, Splits, StratumSums};
use crate::recording::template::Template;

pub(crate) const QUARTERS: usize = 4;
pub(crate) const FOLDS: usize = 4;
/// A line in each fold takes two trials, so a condition needs eight.
pub(crate) const DEAL: Deal = Deal::new(QUARTERS, FOLDS, 2);
/// With fewer conditions, tuning has too few degrees of freedom to tell surprise from the response itself.
const FEWEST_CONDITIONS: usize = 5;

/// A value for each quarter and fold of one condition's trials.
pub(crate) type Cells = [[f32; FOLDS]; QUARTERS];

/// One unit's spikes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct UnitCounts {
    /// For each condition of the [`Schedule`].
    pub(crate) early: Vec<Cells>,
    pub(crate) late: Vec<Cells>,
    /// Its rate before the stimuli, in each half of the session. Zero if that time was not observed.
    pub(crate) resting_hz: [f32; 2],
}

/// Which trials fall in which cell.
#[derive(Debug, Clone)]
pub(crate) struct Schedule {
    /// Those with enough trials: onsets first, then offsets.
    pub(crate) conditions: Vec<Condition>,
    /// The conditions that are onsets, and those that are offsets, if there are any of each.
    pub(crate) edges: Vec<Range<usize>>,
    /// What the halves of the session are measured with. A trial stands at the middle of its cell.
    pub(crate) splits: Splits,
}

#[derive(Debug, Clone)]
pub(crate) struct Condition {
    /// 0 for an onset, 1 for an offset.
    pub(crate) edge: usize,
    pub(crate) n_trials: Cells,
    /// The middle of each quarter, as a share of the whole session. It differs between conditions that come in blocks.
    pub(crate) session_times: [f32; QUARTERS],
    /// The mean rank of the trials in each cell.
    ranks: Cells,
    /// The least-squares line of a fold is a weighted sum of its cells' counts.
    level_weights: Cells,
    slope_weights: Cells,
}

/// In each fold, the spikes per trial at mid-session and their change from the first trial to the last.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lines {
    pub(crate) level: [f32; FOLDS],
    pub(crate) slope: [f32; FOLDS],
}

impl Schedule {
    pub(crate) fn new(template: &Template) -> Self {
        let n_stimuli = template.stimuli.len();
        let onsets_first = |condition: usize| Some(condition % 2 * n_stimuli + condition / 2);
        let labels: Vec<_> = template.conditions().map(onsets_first).collect();
        let cells = epochs::Cells::deal(labels.iter().copied(), DEAL);
        let n_trials = by_condition(cells.sizes());
        let ranks = by_condition(&cells.sums(cells.ranks()));
        let places = by_condition(&cells.sums((0..labels.len()).map(|trial| trial as f64 + 0.5)));
        let condition = |index: usize| {
            let middle = |quarter: usize| {
                let sum = |cells: &Cells| cells[quarter].iter().sum::<f32>();
                sum(&places[index]) / sum(&n_trials[index]) / labels.len() as f32
            };
            let edge = cells.labels()[index] / n_stimuli;
            Condition::new(
                edge,
                n_trials[index],
                &ranks[index],
                std::array::from_fn(middle),
            )
        };
        let conditions: Vec<Condition> = (0..cells.n_conditions()).map(condition).collect();

        let n_onsets = conditions.partition_point(|condition| condition.edge == 0);
        let mut edges = vec![0..n_onsets, n_onsets..conditions.len()];
        edges.retain(|conditions| !conditions.is_empty());
        let moment = |power: i32| {
            strata(
                conditions
                    .iter()
                    .map(|own| own.weighted(&own.n_trials, power)),
            )
        };
        let by_edge = edges.iter().cloned().map(Vec::from_iter).collect();
        Self {
            splits: Splits::new([0, 1, 2].map(moment), by_edge, Signal::Counts),
            conditions,
            edges,
        }
    }

    /// A unit's counts in a window of this many seconds, as the plasticity tests take them.
    pub(crate) fn split(&self, counts: &[Cells], seconds: f32) -> SplitCounts {
        let conditions = || self.conditions.iter().zip(counts);
        SplitCounts {
            sums: strata(counts.iter().copied()),
            ranked: strata(conditions().map(|(condition, counts)| condition.weighted(counts, 1))),
            seconds: seconds.into(),
        }
    }

    /// Whether there are conditions enough to measure tuning.
    pub(crate) fn shows_tuning(&self) -> bool {
        self.conditions.len() >= FEWEST_CONDITIONS
    }
}

/// A value for each cell of [`DEAL`], condition by condition.
pub(crate) fn by_condition(values: &[f64]) -> Vec<Cells> {
    let cells = |values: &[f64]| {
        std::array::from_fn(|quarter| {
            std::array::from_fn(|fold| values[quarter * FOLDS + fold] as f32)
        })
    };
    values.chunks(QUARTERS * FOLDS).map(cells).collect()
}

/// Two quarters make a half, and the folds are the places of the plasticity tests.
fn strata(conditions: impl Iterator<Item = Cells>) -> StratumSums {
    let by_half = |cells: Cells| {
        let mut sums = [0.0; 2 * FOLDS];
        for (place, sum) in sums.iter_mut().enumerate() {
            let (half, fold) = (place / FOLDS, place % FOLDS);
            *sum = f64::from(cells[2 * half][fold] + cells[2 * half + 1][fold]);
        }
        sums
    };
    StratumSums(Vec::from_iter(conditions.map(by_half)).into_flattened())
}

/// The weights on a fold's counts that give its level and its slope.
///
/// With n the trials of a cell, t their mean time and T the fold's mean time:
///
/// ```text
/// slope = sum(count (t - T)) / sum(n (t - T)^2)        level = sum(count) / sum(n) - slope T
/// ```
fn line_weights(n_trials: &Cells, time_sums: &Cells) -> [Cells; 2] {
    let mut level_weights = Cells::default();
    let mut slope_weights = Cells::default();
    for fold in 0..FOLDS {
        let sizes = n_trials.map(|folds| folds[fold]);
        let total: f32 = sizes.iter().sum();
        let centre = time_sums.iter().map(|folds| folds[fold]).sum::<f32>() / total;
        let offsets: [f32; QUARTERS] =
            std::array::from_fn(|at| time_sums[at][fold] / sizes[at].max(1.0) - centre);
        let squares: f32 = sizes.iter().zip(offsets).map(|(n, t)| n * t * t).sum();
        for quarter in 0..QUARTERS {
            let weight = offsets[quarter] / squares;
            slope_weights[quarter][fold] = weight;
            level_weights[quarter][fold] = 1.0 / total - weight * centre;
        }
    }
    [level_weights, slope_weights]
}

impl Condition {
    fn new(
        edge: usize,
        n_trials: Cells,
        rank_sums: &Cells,
        session_times: [f32; QUARTERS],
    ) -> Self {
        let ranks = zip_cells(rank_sums, &n_trials, |sum, n| sum / n.max(1.0));
        let time = |rank: f32| (rank + 0.5) / total(&n_trials) - 0.5;
        let time_sums = zip_cells(&ranks, &n_trials, |rank, n| n * time(rank));
        let [level_weights, slope_weights] = line_weights(&n_trials, &time_sums);
        Self {
            edge,
            n_trials,
            session_times,
            ranks,
            level_weights,
            slope_weights,
        }
    }

    /// Each cell's value times this power of its mean rank.
    #[inline]
    fn weighted(&self, values: &Cells, power: i32) -> Cells {
        zip_cells(values, &self.ranks, |value, rank| value * rank.powi(power))
    }

    #[inline]
    pub(crate) fn lines(&self, counts: &Cells) -> Lines {
        let mut lines = Lines::default();
        for (quarter, folds) in counts.iter().enumerate() {
            for (fold, count) in folds.iter().enumerate() {
                lines.level[fold] += count * self.level_weights[quarter][fold];
                lines.slope[fold] += count * self.slope_weights[quarter][fold];
            }
        }
        lines
    }

    /// The spikes per trial.
    pub(crate) fn mean(&self, counts: &Cells) -> f32 {
        total(counts) / total(&self.n_trials)
    }
}

#[inline]
pub(crate) fn total(cells: &Cells) -> f32 {
    let by_fold: [f32; FOLDS] =
        std::array::from_fn(|fold| cells.iter().map(|folds| folds[fold]).sum());
    by_fold.iter().sum()
}

#[inline]
pub(crate) fn zip_cells(a: &Cells, b: &Cells, combine: impl Fn(f32, f32) -> f32) -> Cells {
    std::array::from_fn(|quarter| {
        std::array::from_fn(|fold| combine(a[quarter][fold], b[quarter][fold]))
    })
}
