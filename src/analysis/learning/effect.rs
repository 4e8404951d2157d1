//! The size of the effect: k, the share of a response's starting surprise that became change over the session.
//!
//! What is measured is κ, the slope of change on the surprise at mid-session. Half of the change has happened by then,
//! so κ = k / (1 + k/2), and k = κ / (1 - κ/2).

use serde::{Deserialize, Serialize};
use statrs::distribution::ContinuousCDF;

use super::jackknife::{Jackknife, cautious_student, covariance};
use super::moments::Moments;

/// What is set against what, to measure learning.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Basis {
    /// Each unit's conditions. Surprise is its late tuning less the prediction from its early tuning.
    WithinUnits,
    /// The units. Surprise is a unit's late response less what its packet model expects.
    AcrossUnits,
}

/// How much of the surprise became change. A positive k alone is no evidence of surprise: sharpening gives one too.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effect {
    /// What was set against what.
    pub basis: Basis,
    /// The units that it rests on.
    pub n_units: usize,
    /// The conditions that it rests on.
    pub n_conditions: usize,
    /// The share of the starting surprise that became change over the session: 0 is none, and 1 is all of it.
    pub k: Option<f64>,
    /// Its standard error; `None` if the surprise cannot be told from noise.
    pub sem_k: Option<f64>,
    /// Its 95% interval. `None` if that is unbounded, as when the surprise itself cannot be told from noise.
    pub ci_k: Option<[f64; 2]>,
    /// Its one-sided 95% upper limit; `None` if unbounded.
    pub upper_k: Option<f64>,
}

/// κ as a quotient: the product of surprise with change, over that of surprise with itself.
#[derive(Debug, Clone, Copy)]
pub(super) struct Quotient {
    pub(super) top: f64,
    pub(super) bottom: f64,
}

/// k from κ. No k gives a κ of 2 or more.
pub(crate) fn k_from_kappa(kappa: f64) -> Option<f64> {
    (kappa < 2.0).then(|| kappa / (1.0 - kappa / 2.0))
}

impl Moments {
    /// The size within units.
    pub(crate) fn effect(&self) -> Effect {
        Effect::new(
            &self.quotient(),
            Basis::WithinUnits,
            self.n_units,
            self.n_conditions,
        )
    }

    pub(super) fn quotient(&self) -> Jackknife<Quotient> {
        self.products.map(|sums| Quotient {
            top: sums.surprise_change,
            bottom: sums.surprise_surprise,
        })
    }
}

impl Effect {
    pub(super) fn new(
        quotient: &Jackknife<Quotient>,
        basis: Basis,
        n_units: usize,
        n_conditions: usize,
    ) -> Self {
        let k = quotient.kappa().and_then(k_from_kappa);
        let interval = quotient.fieller(0.975);
        let ci_k = interval.and_then(|[low, high]| Some([k_from_kappa(low)?, k_from_kappa(high)?]));
        // The delta method: dk/dκ = (1 + k/2)².
        let sem_k = k
            .filter(|_| interval.is_some())
            .map(|k| quotient.standard_error() * (1.0 + k / 2.0).powi(2));
        let upper_k = quotient
            .fieller(0.95)
            .and_then(|[_, high]| k_from_kappa(high));
        Self {
            basis,
            n_units,
            n_conditions,
            k,
            sem_k,
            ci_k,
            upper_k,
        }
    }
}

/// The variances and the covariance of a quotient's two parts.
struct Spread {
    top: f64,
    bottom: f64,
    shared: f64,
}

impl Spread {
    fn of(cut: &[Quotient]) -> Self {
        let tops: Vec<f64> = cut.iter().map(|quotient| quotient.top).collect();
        let bottoms: Vec<f64> = cut.iter().map(|quotient| quotient.bottom).collect();
        Self {
            top: covariance(&tops, &tops),
            bottom: covariance(&bottoms, &bottoms),
            shared: covariance(&tops, &bottoms),
        }
    }
}

impl Jackknife<Quotient> {
    pub(super) fn kappa(&self) -> Option<f64> {
        (self.whole.bottom > 0.0).then(|| self.whole.top / self.whole.bottom)
    }

    pub(super) fn standard_error(&self) -> f64 {
        let kappa = self.whole.top / self.whole.bottom;
        let variances = self.cuts.iter().map(|cut| {
            let spread = Spread::of(cut);
            spread.top - 2.0 * kappa * spread.shared + kappa * kappa * spread.bottom
        });
        variances.fold(0.0, f64::max).sqrt() / self.whole.bottom
    }

    /// Fieller's interval: every κ at which `top - κ bottom` is within t standard errors of zero, where t is Student's
    /// `quantile`. It is unbounded unless the bottom is itself more than t standard errors above zero.
    pub(super) fn fieller(&self, quantile: f64) -> Option<[f64; 2]> {
        let Quotient { top, bottom } = self.whole;
        let mut ends = [f64::INFINITY, f64::NEG_INFINITY];
        for cut in &self.cuts {
            let spread = Spread::of(cut);
            let misfits: Vec<f64> = cut
                .iter()
                .map(|part| part.top - part.bottom * top / bottom)
                .collect();
            let t_squared = cautious_student(&misfits).inverse_cdf(quantile).powi(2);
            // The ends are the roots of a κ² - 2 b κ + c.
            let a = bottom * bottom - t_squared * spread.bottom;
            let b = top * bottom - t_squared * spread.shared;
            let c = top * top - t_squared * spread.top;
            if !(bottom > 0.0 && a > 0.0) {
                return None;
            }
            let root = (b * b - a * c).max(0.0).sqrt();
            ends = [ends[0].min((b - root) / a), ends[1].max((b + root) / a)];
        }
        Some(ends)
    }
}
