//! A session reduced to the spike counts that a signature needs.
//!
//! Each condition's trials are cut into four quarters in time order, and dealt in turn into four folds. The spikes in
//! these sixteen cells fix a straight line over the session in each fold, so no single trial is needed.

use std::ops::Range;

use crate::recording::template::Template;

pub(crate) const QUARTERS: usize = 4;
pub(crate) const FOLDS: usize = 4;
/// A line in each fold takes two trials.
pub(crate) const FEWEST_TRIALS: usize = 2 * FOLDS;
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
    /// For each trial of the session, unless its condition has too few.
    places: Vec<Option<Place>>,
}

#[derive(Debug, Clone, Copy)]
struct Place {
    condition: usize,
    quarter: usize,
    fold: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Condition {
    /// 0 for an onset, 1 for an offset.
    pub(crate) edge: usize,
    pub(crate) n_trials: Cells,
    /// The middle of each quarter, as a share of the whole session. It differs between conditions that come in blocks.
    pub(crate) session_times: [f32; QUARTERS],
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
        let mut trials_of = vec![Vec::new(); 2 * template.stimuli.len()];
        for (trial, condition) in template.conditions().enumerate() {
            trials_of[condition].push(trial);
        }
        let n_trials = template.conditions().count();
        let mut schedule = Self {
            conditions: Vec::new(),
            edges: Vec::new(),
            places: vec![None; n_trials],
        };
        for edge in 0..2 {
            let first = schedule.conditions.len();
            for trials in trials_of.iter().skip(edge).step_by(2) {
                if trials.len() >= FEWEST_TRIALS {
                    schedule.add_condition(edge, trials);
                }
            }
            if schedule.conditions.len() > first {
                schedule.edges.push(first..schedule.conditions.len());
            }
        }
        schedule
    }

    fn add_condition(&mut self, edge: usize, trials: &[usize]) {
        let mut n_trials = Cells::default();
        let mut time_sums = Cells::default();
        let mut session_times = [0.0; QUARTERS];
        for (rank, &trial) in trials.iter().enumerate() {
            let quarter = quarter_of(rank, trials.len());
            let fold = rank % FOLDS;
            n_trials[quarter][fold] += 1.0;
            time_sums[quarter][fold] += (rank as f32 + 0.5) / trials.len() as f32 - 0.5;
            session_times[quarter] += (trial as f32 + 0.5) / self.places.len() as f32;
            self.places[trial] = Some(Place {
                condition: self.conditions.len(),
                quarter,
                fold,
            });
        }
        for (time, folds) in session_times.iter_mut().zip(&n_trials) {
            *time /= folds.iter().sum::<f32>();
        }
        let [level_weights, slope_weights] = line_weights(&n_trials, &time_sums);
        self.conditions.push(Condition {
            edge,
            n_trials,
            session_times,
            level_weights,
            slope_weights,
        });
    }

    /// Whether there are conditions enough to measure tuning.
    pub(crate) fn shows_tuning(&self) -> bool {
        self.conditions.len() >= FEWEST_CONDITIONS
    }

    /// Counts spikes, given as the trial of each.
    pub(crate) fn count(&self, trials_of_spikes: impl Iterator<Item = usize>) -> Vec<Cells> {
        let mut counts = vec![Cells::default(); self.conditions.len()];
        for place in trials_of_spikes.filter_map(|trial| self.places[trial]) {
            counts[place.condition][place.quarter][place.fold] += 1.0;
        }
        counts
    }
}

/// The halves are those of the plasticity tests, and each is halved again.
fn quarter_of(rank: usize, n_trials: usize) -> usize {
    let half = n_trials / 2;
    let starts = [half / 2, half, half + (n_trials - half) / 2];
    starts.partition_point(|&start| start <= rank)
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

pub(crate) fn total(cells: &Cells) -> f32 {
    cells.as_flattened().iter().sum()
}
