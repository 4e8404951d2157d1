//! The spike counts of single trials, from which everything about learning is computed.

use ndarray::Array2;

/// Four folds, with two trials in each to draw a line through.
pub(crate) const FEWEST_TRIALS: usize = 8;

/// Early and late spike counts of the responsive units.
#[derive(Debug, Clone, Default)]
pub(crate) struct TrialCounts {
    /// The conditions of the onsets, then those of the offsets if there are any. All hold the same units.
    pub(crate) edges: Vec<Vec<ConditionCounts>>,
}

/// One condition's counts: a row for each unit, and a column for each trial in time order.
#[derive(Debug, Clone)]
pub(crate) struct ConditionCounts {
    pub(crate) early: Array2<f32>,
    pub(crate) late: Array2<f32>,
}

impl ConditionCounts {
    pub(crate) fn n_trials(&self) -> usize {
        self.late.ncols()
    }
}

impl TrialCounts {
    pub(crate) fn n_units(&self) -> usize {
        let first = self.edges.iter().flatten().next();
        first.map_or(0, |condition| condition.late.nrows())
    }

    /// The trials that a condition needs in order to count.
    ///
    /// Conditions weigh alike, so one with a fraction of the others' trials would add far more noise than signal.
    pub(super) fn fewest_trials(&self) -> usize {
        let all = self.edges.iter().flatten().map(ConditionCounts::n_trials);
        let mut sizes: Vec<usize> = all.filter(|&n| n >= FEWEST_TRIALS).collect();
        sizes.sort_unstable();
        let median = sizes.get(sizes.len() / 2).copied().unwrap_or(0);
        FEWEST_TRIALS.max(median / 4)
    }
}
