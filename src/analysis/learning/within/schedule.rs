//! The trials that k is measured on, and how much of the change has happened by each.

use std::ops::Range;

use crate::stats::dot;

/// A line through fewer trials leaves too few residuals to measure its noise by.
pub(crate) const FEWEST_TRIALS: usize = 8;
/// A unit's mean uses up one condition, and its tuning is what is left.
pub(crate) const FEWEST_STIMULI: usize = 2;
/// With fewer, the whole of a fast change falls on a condition's first trial.
pub(crate) const FEWEST_FAST_TRIALS: usize = 20;
/// The time constant of the fast course, as a share of the trials.
const FAST_TAU: f64 = 0.05;
/// A trial that is alone in its phase has a leverage of 1 and no residual. Each of two has 1/2.
const MOST_LEVERAGE: f64 = 0.6;

/// The share φ of the change that has happened by each trial.
#[derive(Debug, Clone, Copy)]
pub(in crate::analysis::learning) enum Pace<'a> {
    /// φ = t, the share of its condition's trials that came before.
    Steady,
    /// φ = 1 - exp(-t / 0.05).
    Fast,
    /// φ for every trial. Those without one are left out.
    Named(&'a [Option<f64>]),
}

/// The trials of the onsets, or of the offsets, condition by condition and in time order.
#[derive(Debug, Clone)]
pub(in crate::analysis::learning) struct Schedule {
    pub(in crate::analysis::learning) trials: Vec<usize>,
    /// Where each condition lies among `trials`.
    pub(in crate::analysis::learning) conditions: Vec<Range<usize>>,
    /// t for each of `trials`.
    pub(in crate::analysis::learning) times: Vec<f64>,
    pub(super) course: Ramp,
    /// The steady course, if `course` is a named one. A random walk is measured on it.
    pub(super) steady: Option<Ramp>,
}

/// What least squares needs to know of a course. Each list but the last has an entry for each trial.
#[derive(Debug, Clone, Default)]
pub(super) struct Ramp {
    /// φ less its mean in the condition.
    pub(super) centred: Vec<f64>,
    /// b, with which a slope is `Σ b y`.
    pub(super) slope_weights: Vec<f64>,
    /// `1 / √(1 - leverage)`, which gives a residual the variance of its trial's noise.
    pub(super) inflation: Vec<f64>,
    /// The mean of φ in each condition.
    pub(super) means: Vec<f64>,
}

/// One condition's trials, with t and φ for each.
struct Series {
    trials: Vec<usize>,
    times: Vec<f64>,
    shares: Vec<f64>,
}

impl Schedule {
    /// One for each edge that has two conditions with enough trials. `edges` lists each condition's trials in time order.
    pub(in crate::analysis::learning) fn all(edges: &[Vec<Vec<usize>>], pace: Pace) -> Vec<Self> {
        let of_edge = |conditions: &Vec<Vec<usize>>| -> Vec<Series> {
            let series = conditions.iter().map(|trials| Series::new(trials, pace));
            series.filter(|series| series.suits(pace)).collect()
        };
        let mut edges: Vec<Vec<Series>> = edges.iter().map(of_edge).collect();
        for conditions in &mut edges {
            let mut sizes: Vec<usize> = conditions
                .iter()
                .map(|series| series.trials.len())
                .collect();
            sizes.sort_unstable();
            // A rare stimulus stays if there is no other to set against the common one.
            let second_largest = sizes.iter().copied().nth_back(1).unwrap_or(0);
            let fewest = fewest_trials(sizes.into_iter())
                .min(second_largest)
                .max(FEWEST_TRIALS);
            conditions.retain(|series| series.trials.len() >= fewest);
        }
        edges.retain(|conditions| conditions.len() >= FEWEST_STIMULI);
        edges.iter().map(|edge| Self::new(edge, pace)).collect()
    }

    fn new(conditions: &[Series], pace: Pace) -> Self {
        let mut schedule = Self {
            trials: Vec::new(),
            conditions: Vec::new(),
            times: Vec::new(),
            course: Ramp::default(),
            steady: matches!(pace, Pace::Named(_)).then(Ramp::default),
        };
        for series in conditions {
            let start = schedule.trials.len();
            schedule.trials.extend(&series.trials);
            schedule.conditions.push(start..schedule.trials.len());
            schedule.times.extend(&series.times);
            schedule.course.add_condition(&series.shares);
            if let Some(steady) = &mut schedule.steady {
                steady.add_condition(&series.times);
            }
        }
        schedule
    }

    /// θ = `Σ b t / 2`: what a random walk adds to the product of tuning with change, for each unit of squared change
    /// on the steady course. It is 1/2 on that course.
    pub(super) fn walk_share(&self) -> f64 {
        let sum = dot(&self.course.slope_weights, &self.times);
        // Phases that are named against the order of time must not gain from a walk.
        (sum / self.conditions.len() as f64 / 2.0).max(0.0)
    }
}

/// The trials that a condition needs in order to count, among conditions of these `sizes`.
///
/// A unit's mean is that of its conditions, so one with a fraction of the others' trials would add noise to them all.
pub(in crate::analysis::learning) fn fewest_trials(sizes: impl Iterator<Item = usize>) -> usize {
    let mut sizes: Vec<usize> = sizes.filter(|&size| size >= FEWEST_TRIALS).collect();
    sizes.sort_unstable();
    let median = sizes.get(sizes.len() / 2).copied().unwrap_or(0);
    FEWEST_TRIALS.max(median / 4)
}

impl Series {
    fn new(trials: &[usize], pace: Pace) -> Self {
        let mut trials = trials.to_vec();
        if let Pace::Named(shares) = pace {
            trials.retain(|&trial| shares[trial].is_some());
        }
        let time = |rank: usize| (rank as f64 + 0.5) / trials.len() as f64;
        let times: Vec<f64> = (0..trials.len()).map(time).collect();
        let shares = match pace {
            Pace::Steady => times.clone(),
            Pace::Fast => times.iter().map(|t| 1.0 - (-t / FAST_TAU).exp()).collect(),
            Pace::Named(shares) => trials.iter().filter_map(|&trial| shares[trial]).collect(),
        };
        Self {
            trials,
            times,
            shares,
        }
    }

    fn suits(&self, pace: Pace) -> bool {
        match pace {
            Pace::Steady => true,
            Pace::Fast => self.trials.len() >= FEWEST_FAST_TRIALS,
            Pace::Named(_) => {
                let mut ramp = Ramp::default();
                ramp.add_condition(&self.shares);
                let varies = self.shares.iter().any(|&share| share != self.shares[0]);
                let most_inflation = (1.0 - MOST_LEVERAGE).powf(-0.5);
                varies
                    && ramp
                        .inflation
                        .iter()
                        .all(|&factor| factor <= most_inflation)
            }
        }
    }
}

impl Ramp {
    fn add_condition(&mut self, shares: &[f64]) {
        let n = shares.len() as f64;
        let mean = shares.iter().sum::<f64>() / n;
        let squares: f64 = shares.iter().map(|share| (share - mean).powi(2)).sum();
        for share in shares {
            let centred = share - mean;
            let leverage = 1.0 / n + centred * centred / squares;
            self.centred.push(centred);
            self.slope_weights.push(centred / squares);
            self.inflation.push(1.0 / (1.0 - leverage).max(0.05).sqrt());
        }
        self.means.push(mean);
    }
}
