//! The spike counts of single trials, from which everything about learning is computed.
//!
//! Most are zero, so they are never laid out. A unit adds its spikes straight to the sums that a fit needs.

/// Four folds, with two trials in each to draw a line through.
pub(crate) const FEWEST_TRIALS: usize = 8;

/// Adds all early and late counts of the unit with this index.
type AddUnit<'a> = dyn Fn(usize, &mut Tallies) + Sync + 'a;

/// Early and late spike counts of the responsive units.
pub(super) struct TrialCounts<'a> {
    /// The conditions of the onsets, then those of the offsets. Each lists its trials in time order.
    pub(super) edges: Vec<Vec<Vec<usize>>>,
    pub(super) n_units: usize,
    pub(super) add_unit: Box<AddUnit<'a>>,
}

impl TrialCounts<'_> {
    /// The number of trials of each condition.
    pub(super) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.edges.iter().flatten().map(Vec::len)
    }

    /// The trials that a condition needs in order to count.
    ///
    /// Conditions weigh alike, so one with a fraction of the others' trials would add far more noise than signal.
    pub(super) fn fewest_trials(&self) -> usize {
        let mut sizes: Vec<usize> = self.sizes().filter(|&n| n >= FEWEST_TRIALS).collect();
        sizes.sort_unstable();
        let median = sizes.get(sizes.len() / 2).copied().unwrap_or(0);
        FEWEST_TRIALS.max(median / 4)
    }
}

/// Where a trial was dealt: to which fold of which condition, and in which round.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub(super) cell: u32,
    pub(super) round: f32,
}

/// Over the trials of one cell.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) counts: f64,
    /// Of each count times its round.
    pub(super) moments: f64,
}

/// One unit's sums in one window.
#[derive(Clone)]
pub(super) struct Tally<'a> {
    /// One for each trial.
    pub(super) places: &'a [Place],
    pub(super) cells: Vec<Sums>,
}

pub(super) struct Tallies<'a> {
    pub(super) early: Tally<'a>,
    pub(super) late: Tally<'a>,
}

impl Tally<'_> {
    /// Adds a count for every trial, in their order.
    pub(super) fn add_counts(&mut self, counts: impl Iterator<Item = f64>) {
        counts
            .enumerate()
            .for_each(|(trial, count)| self.add(trial, count));
    }

    #[inline]
    pub(super) fn add(&mut self, trial: usize, count: f64) {
        let place = self.places[trial];
        let sums = &mut self.cells[place.cell as usize];
        sums.counts += count;
        sums.moments += count * f64::from(place.round);
    }
}
