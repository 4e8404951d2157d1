//! The products of the instruments with change and with its rival causes, summed by unit, by condition and by trial.
//!
//! Every sum is linear in the instruments, so they can be combined afterwards, and no unit has to be kept.

use std::array::from_fn;
use std::f64::consts::SQRT_2;
use std::ops::Range;

use multiversion::multiversion;

use super::instruments::{Four, SURPRISE, Shrinkage};
use super::tuning::{Covariance, Tuning};

/// An input cannot be negative, so its mean is seldom below this share of its standard deviation over conditions.
const LEAST_MEAN_PER_SD: f64 = 0.9;
/// The input that only the late response has is taken to be at least this share of it.
const LEAST_PRIVATE: f64 = 0.1;
/// Keeps the logarithm of a silent response finite.
const LOG_OFFSET: f64 = 0.1;

/// Each instrument times each of these, free of shared noise, over some cells.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    /// d
    pub(super) change: Four,
    /// x
    pub(super) late: Four,
    /// `link e`
    pub(super) prediction: Four,
    /// How x would change if it were raised to a power.
    pub(super) curve: Four,
    /// The change that the growth of the late window on the early one accounts for.
    pub(super) imbalance: Four,
    /// What a random walk adds to `change`.
    pub(super) walk: Four,
    /// `z² / w`, the variance of `change` that the weights expect.
    pub(super) information: Four,
    /// The same between each instrument and its control.
    pub(super) shared_information: Four,
}

/// What one trial's residuals, in all units together, add to the sums, before the trial's weight a or b.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TrialSums {
    /// The instruments times the late residuals.
    pub(super) late: Four,
    /// The same for the correction for a random walk.
    pub(super) walk: Four,
    /// The instrument of surprise times the link, times the early residuals.
    pub(super) early: f64,
}

/// The sums of a recording. Onsets come before offsets among the conditions and the trials.
#[derive(Debug, Clone)]
pub(super) struct Totals {
    pub(super) units: Vec<Sums>,
    pub(super) conditions: Vec<Sums>,
    pub(super) trials: Vec<TrialSums>,
}

/// How a random walk is allowed for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Walk {
    /// θ
    pub(super) share: f64,
    /// τ
    pub(super) early_trust: f64,
}

/// One unit's residuals in one late window, trial by trial.
pub(super) struct Residuals<'a> {
    pub(super) conditions: &'a [Range<usize>],
    pub(super) early: &'a [f64],
    pub(super) late: &'a [f64],
    /// Around the lines of the steady course.
    pub(super) steady: &'a [f64],
}

/// One unit's sums. It also adds each cell's to `conditions`, and leaves in `gradients` how they move with each cell.
///
/// `steady` is the same tuning on the steady course, where a random walk is measured.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn add_cells(
    tuning: &Tuning,
    steady: &Tuning,
    pooled: Covariance,
    walk: Walk,
    conditions: &mut [Sums],
    gradients: &mut Vec<TrialSums>,
) -> Sums {
    let shrinkage = Shrinkage::new(tuning, pooled);
    let shrunk = shrinkage.shrunk(Covariance::default());
    let link = shrunk.shared / shrunk.early;
    // If an input that only the late response has grows, the unit's mean grows by that input's share s of it. The smaller
    // s is, the more change a given growth explains, so the smallest likely s stands. It is not 1 - link, which would
    // count the spikes of the resting rate.
    let surprise_sd = (shrunk.late - link * shrunk.shared).sqrt();
    let private = (LEAST_MEAN_PER_SD * surprise_sd).clamp(LEAST_PRIVATE, 1.0);
    let imbalance = tuning.imbalance * (1.0 - private) / private;

    let height = |late: f64| (1.0 + late).max(0.0);
    let log = |late: f64| ((height(late) + LOG_OFFSET) / (1.0 + LOG_OFFSET)).ln();
    let logs: Vec<f64> = tuning.cells.iter().map(|cell| log(cell.late)).collect();
    let weighted = tuning
        .cells
        .iter()
        .zip(&logs)
        .map(|(cell, log)| height(cell.late) * log);
    let mean_log = weighted.sum::<f64>() / logs.len() as f64;

    let mut unit = Sums::default();
    gradients.clear();
    for (at, (cell, steady)) in tuning.cells.iter().zip(&steady.cells).enumerate() {
        let tools = shrinkage.instruments(cell);
        let late = tools.times(cell.late, cell.n_xx, cell.n_xe);
        let prediction = tools.times(cell.early, cell.n_xe, cell.n_ee) * link;
        let (height, log) = (height(cell.late), logs[at] - mean_log);
        let curve_slope = log + height / (height + LOG_OFFSET);
        let by_change = tools.by_late * walk.share;
        let by_early_change = tools.by_early * (walk.share * walk.early_trust);
        let z = tools.z.0;
        let sums = Sums {
            change: tools.times(cell.change, cell.n_xd, cell.n_ed),
            late,
            prediction,
            curve: tools.times(
                height * log,
                curve_slope * cell.n_xx,
                curve_slope * cell.n_xe,
            ),
            imbalance: (late - prediction) * imbalance,
            walk: by_change * (steady.change * steady.change - steady.n_dd)
                + by_early_change * (steady.early_change * steady.change - steady.n_fd),
            information: Four(from_fn(|at| z[at] * z[at])) * tools.change_variance,
            shared_information: Four(from_fn(|at| z[at] * z[3 - at])) * tools.change_variance,
        };
        unit.add(&sums);
        conditions[at].add(&sums);
        gradients.push(TrialSums {
            late: tools.z,
            walk: by_change * (SQRT_2 * steady.change) + by_early_change * steady.early_change,
            early: z[SURPRISE] * link,
        });
    }
    unit
}

/// Adds one unit's residuals, times the `gradients` of its cells, to the `trials` of their edge.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn add_trials(
    tuning: &Tuning,
    gradients: &[TrialSums],
    residuals: &Residuals,
    trials: &mut [TrialSums],
) {
    // A trial also moves the unit's mean and gain, and through them every cell.
    let mut common = TrialSums::default();
    let per_condition = 1.0 / gradients.len() as f64;
    for (cell, gradient) in tuning.cells.iter().zip(gradients) {
        common.late += gradient.late * ((1.0 + cell.late) * per_condition);
        common.walk += gradient.walk * ((1.0 + cell.late) * per_condition);
        common.early += gradient.early * (1.0 + cell.early) * per_condition;
    }
    for (gradient, condition) in gradients.iter().zip(residuals.conditions) {
        let late = gradient.late - common.late;
        let walk = gradient.walk - common.walk;
        let early = gradient.early - common.early;
        for trial in condition.clone() {
            let sums = &mut trials[trial];
            sums.late += late * residuals.late[trial];
            sums.walk += walk * residuals.steady[trial];
            sums.early += early * residuals.early[trial];
        }
    }
}

impl Sums {
    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        self.change += other.change;
        self.late += other.late;
        self.prediction += other.prediction;
        self.curve += other.curve;
        self.imbalance += other.imbalance;
        self.walk += other.walk;
        self.information += other.information;
        self.shared_information += other.shared_information;
    }

    /// Each instrument times the surprise r.
    pub(super) fn surprise(&self) -> Four {
        self.late - self.prediction
    }
}

impl Totals {
    pub(super) fn zero(n_units: usize, n_conditions: usize, n_trials: usize) -> Self {
        Self {
            units: vec![Sums::default(); n_units],
            conditions: vec![Sums::default(); n_conditions],
            trials: vec![TrialSums::default(); n_trials],
        }
    }

    /// Adds the sums of other units, which are listed after these.
    pub(super) fn add_units(&mut self, other: &Self) {
        self.units.extend(&other.units);
        self.add_conditions_and_trials(other);
    }

    /// Adds the sums of the same units in other windows.
    pub(super) fn add_windows(&mut self, other: &Self) {
        for (unit, other) in self.units.iter_mut().zip(&other.units) {
            unit.add(other);
        }
        self.add_conditions_and_trials(other);
    }

    fn add_conditions_and_trials(&mut self, other: &Self) {
        for (condition, other) in self.conditions.iter_mut().zip(&other.conditions) {
            condition.add(other);
        }
        for (trial, other) in self.trials.iter_mut().zip(&other.trials) {
            trial.late += other.late;
            trial.walk += other.walk;
            trial.early += other.early;
        }
    }

    pub(super) fn whole(&self) -> Sums {
        let mut whole = Sums::default();
        self.conditions
            .iter()
            .for_each(|condition| whole.add(condition));
        whole
    }
}
