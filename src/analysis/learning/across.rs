//! The size of the effect across units, for recordings with too few stimuli to set against each other.
//!
//! Each unit has one late response x, one expectation p from its packet model, and one change d over the session, all
//! averaged over its conditions and divided by (x + p) / 2. Then d = g x + κ (x - p), where g is a gain that all units
//! share. κ comes from that regression, with products between different folds, and gives k as it does within units.

use super::effect::{Basis, Effect, Quotient};
use super::folded::Folded;
use super::jackknife::Jackknife;
use super::moments::require_units;
use super::trends::{Trend, Trends};
use crate::Result;

/// A unit with this many late spikes has half weight: its change is then known to about a third of its response.
const HALF_WEIGHT_SPIKES: f64 = 100.0;
/// So has one whose expectation is known to about a third.
const HALF_WEIGHT_MODEL_NOISE: f64 = 0.1;

/// One unit's response, its surprise at mid-session and its change, relative to the mean of response and expectation.
#[derive(Debug, Clone, Copy)]
pub(super) struct UnitChange {
    pub(super) late: Folded,
    pub(super) surprise: Folded,
    pub(super) change: Folded,
    /// The variance of the packet model's error. All folds share that error, so it would pass for surprise.
    pub(super) model_noise: f64,
    pub(super) weight: f64,
}

impl UnitChange {
    /// The units that have a response or an expectation.
    ///
    /// The early lines of `trends` hold the expected late counts, and `model_noise` has the variance of each unit's.
    pub(super) fn of_all(trends: &Trends, model_noise: &[f64]) -> Result<Vec<Self>> {
        let of_unit = |(unit, &noise): (usize, &f64)| {
            Self::new(&trends.of_unit(unit), trends.n_trials(), noise)
        };
        let units: Vec<Self> = model_noise.iter().enumerate().filter_map(of_unit).collect();
        require_units(units.len())?;
        Ok(units)
    }

    fn new(conditions: &[Trend], n_trials: f64, model_noise: f64) -> Option<Self> {
        let late = Folded::average(conditions.iter().map(|trend| trend.late.level));
        let change = Folded::average(conditions.iter().map(|trend| trend.late.slope));
        let expected = Folded::average(conditions.iter().map(|trend| trend.early.level));
        // A linear model can expect less than nothing.
        let expected = if expected.mean() < 0.0 {
            expected * 0.0
        } else {
            expected
        };
        let scale = f64::midpoint(late.mean(), expected.mean());
        let spikes = scale * n_trials;
        let model_noise = model_noise / (scale * scale);
        (scale > 0.0).then(|| Self {
            late: late * (1.0 / scale),
            surprise: (late - expected) * (1.0 / scale),
            change: change * (1.0 / scale),
            model_noise,
            weight: spikes
                / (spikes + HALF_WEIGHT_SPIKES)
                / (1.0 + model_noise / HALF_WEIGHT_MODEL_NOISE),
        })
    }

    /// Weighted products: late with late, surprise and change, then surprise with surprise and change.
    fn products(&self) -> [f64; 5] {
        let Self {
            late,
            surprise,
            change,
            ..
        } = self;
        let products = [
            late.cross(late),
            late.cross(surprise),
            late.cross(change),
            surprise.cross(surprise) - self.model_noise,
            surprise.cross(change),
        ];
        products.map(|product| self.weight * product)
    }
}

pub(super) fn effect(units: &[UnitChange], n_conditions: usize) -> Effect {
    Effect::new(
        &quotient(units),
        Basis::AcrossUnits,
        units.len(),
        n_conditions,
    )
}

/// κ, with the common gain regressed out of both surprise and change.
pub(super) fn quotient(units: &[UnitChange]) -> Jackknife<Quotient> {
    let products: Vec<[f64; 5]> = units.iter().map(UnitChange::products).collect();
    Jackknife::of_sums(&products).map(|sums| {
        let [
            late_late,
            late_surprise,
            late_change,
            surprise_surprise,
            surprise_change,
        ] = *sums;
        let shared = late_surprise / late_late;
        Quotient {
            top: surprise_change - shared * late_change,
            bottom: surprise_surprise - shared * late_surprise,
        }
    })
}
