//! What all units together say of one unit's tuning, and whether their early tuning changes.

use super::instruments::DRIFT_SD;
use super::tuning::{Covariance, Tuning};
use crate::stats::{mean, standard_error};

/// The variance of a typical tuning. It only weighs units against each other.
const TYPICAL_DEPTH: f64 = 0.2;
/// The pooled tuning is at least this share of the pooled noise.
const LEAST_DEPTH: f64 = 0.05;
const STRONGEST_LINK: f64 = 0.95;

/// One unit's part in a prior.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spread {
    own: Covariance,
    noise: Covariance,
    pub(super) weight: f64,
}

impl Tuning {
    pub(super) fn spread(&self) -> Spread {
        Spread {
            own: self.own,
            noise: self.noise,
            weight: 1.0 / ((TYPICAL_DEPTH + self.noise.early) * (TYPICAL_DEPTH + self.noise.late)),
        }
    }

    /// The squared change of the early tuning, less its noise, and weighted by its precision.
    pub(super) fn squared_early_change(&self) -> f64 {
        let noise: f64 = self.cells.iter().map(|cell| cell.n_ff).sum();
        let squares: f64 = self
            .cells
            .iter()
            .map(|cell| cell.early_change.powi(2))
            .sum();
        (squares - noise) / (noise / self.cells.len() as f64 + DRIFT_SD * DRIFT_SD).powi(2)
    }
}

/// The tuning of the typical unit, as a valid covariance.
pub(super) fn pooled(units: impl Iterator<Item = Spread> + Clone) -> Covariance {
    let total: f64 = units.clone().map(|unit| unit.weight).sum();
    let mean = |value: fn(&Spread) -> f64| {
        let sum: f64 = units.clone().map(|unit| unit.weight * value(&unit)).sum();
        sum / total.max(1e-12)
    };
    let early = mean(|unit| unit.own.early).max(LEAST_DEPTH * mean(|unit| unit.noise.early) + 1e-9);
    let late = mean(|unit| unit.own.late).max(LEAST_DEPTH * mean(|unit| unit.noise.late) + 1e-9);
    let most = STRONGEST_LINK * (early * late).sqrt();
    Covariance {
        early,
        late,
        shared: mean(|unit| unit.own.shared).min(most).max(-most),
    }
}

/// τ, from each unit's squared early change: how far the early tuning is followed back to the start of the session.
///
/// The start of a line is noisier than its middle, which costs power. So the middle stands for the start until the
/// early tuning is seen to change: τ goes from 0 to 1 as that change grows from 1 to 3 standard errors.
pub(super) fn trust_in_early_change(squares: &[f64]) -> f64 {
    match (mean(squares), standard_error(squares)) {
        (Some(mean), Some(error)) if error > 0.0 => ((mean / error - 1.0) / 2.0).clamp(0.0, 1.0),
        _ => 0.0,
    }
}
