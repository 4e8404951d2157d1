//! The size of the effect across units, for recordings with too few stimuli to set against each other.
//!
//! Each unit has one late response x, one expectation p from its packet model, and one change d over the session, all
//! averaged over its conditions and divided by (x + p) / 2. Then d = g x + κ (x - p), where g is a gain that all units
//! share. κ comes from that regression, with products between different folds, and k = κ / (1 - κ/2).

mod folded;
mod jackknife;
mod lines;
mod planting;
#[cfg(test)]
mod tests;

pub(super) use lines::unit_changes;
pub(super) use planting::Plantable;

use super::effect::{Basis, Course, Effect, k_from_kappa};
use folded::Folded;
use jackknife::{Jackknife, Quotient};

/// A unit with this many late spikes has half weight: its change is then known to about a third of its response.
const HALF_WEIGHT_SPIKES: f64 = 100.0;
/// So has one whose expectation is known to about a third.
const HALF_WEIGHT_MODEL_NOISE: f64 = 0.1;

/// One unit's response, its surprise at mid-session and its change, relative to the mean of response and expectation.
#[derive(Debug, Clone, Copy)]
pub(super) struct UnitChange {
    late: Folded,
    surprise: Folded,
    change: Folded,
    /// The variance of the packet model's error. All folds share that error, so it would pass for surprise.
    model_noise: f64,
    weight: f64,
}

impl UnitChange {
    /// The first three are in spikes per trial, and `model_noise` is the variance of `expected`. `None` for a unit with
    /// neither a response nor an expectation.
    fn new(
        late: Folded,
        change: Folded,
        expected: Folded,
        n_trials: f64,
        model_noise: f64,
    ) -> Option<Self> {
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

pub(super) fn effect(units: &[UnitChange], n_conditions: usize, course: Course) -> Effect {
    let quotient = quotient(units);
    let k = quotient.kappa().and_then(k_from_kappa);
    let interval = quotient.fieller(0.975);
    // The delta method: dk/dκ = (1 + k/2)².
    let error = |k: f64| quotient.standard_error() * (1.0 + k / 2.0).powi(2);
    Effect {
        basis: Basis::AcrossUnits,
        course,
        n_units: units.len(),
        n_conditions,
        k,
        sem_k: interval.and(k).map(error),
        ci_k: interval.and_then(|[low, high]| Some([k_from_kappa(low)?, k_from_kappa(high)?])),
        upper_k: quotient
            .fieller(0.95)
            .and_then(|[_, high]| k_from_kappa(high)),
    }
}

/// κ, with the common gain regressed out of both surprise and change.
fn quotient(units: &[UnitChange]) -> Jackknife<Quotient> {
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
