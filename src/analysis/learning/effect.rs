//! The size of the effect: k, the share of a response's starting surprise that became change.

use serde::{Deserialize, Serialize};

use super::evidence::Evidence;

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

/// The time course that learning is taken to have. A k holds only for its own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Course {
    /// At one pace through each condition's trials.
    #[default]
    Steady,
    /// Nearly over after a sixth of the trials.
    Fast,
    /// In equal steps from each phase to the next.
    Named,
}

/// The part of the response in which change is measured.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reach {
    /// The late window.
    #[default]
    Late,
    /// All that follows the early window, up to four times the late window's length after its end. Its k is an average
    /// over that time.
    Whole,
}

/// How much of the surprise became change in the late window. A positive k alone is no evidence of surprise: sharpening
/// gives one too.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effect {
    /// What was set against what.
    pub basis: Basis,
    /// The steady course, or that of the phases.
    #[serde(default)]
    pub course: Course,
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

/// k in one window, on one course.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limit {
    /// Where change was measured.
    pub window: Reach,
    /// The course that it was taken to have.
    pub course: Course,
    /// `None` if no k would give so large a change, or no surprise was seen.
    pub k: Option<f64>,
    /// Its 95% interval; `None` if unbounded.
    pub ci_k: Option<[f64; 2]>,
    /// Its one-sided 95% upper limit; `None` if unbounded.
    pub upper_k: Option<f64>,
}

/// The sums behind one limit, which a study adds up.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sums {
    pub(crate) window: Reach,
    pub(crate) course: Course,
    #[serde(flatten)]
    pub(crate) evidence: Evidence,
}

impl Sums {
    pub(crate) fn limit(&self) -> Limit {
        Limit {
            window: self.window,
            course: self.course,
            k: self.evidence.k(),
            ci_k: self.evidence.ci_k(),
            upper_k: self.evidence.upper_k(),
        }
    }
}

impl Effect {
    pub(crate) fn limit(&self) -> Limit {
        Limit {
            window: Reach::Late,
            course: self.course,
            k: self.k,
            ci_k: self.ci_k,
            // Across units, a limit without an error is a share of a surprise that is barely told from noise.
            upper_k: self
                .upper_k
                .filter(|_| self.basis == Basis::WithinUnits || self.sem_k.is_some()),
        }
    }
}

/// k from κ, the slope of change on the surprise halfway through the change: κ = k / (1 + k/2). No k gives a κ of 2 or more.
pub(crate) fn k_from_kappa(kappa: f64) -> Option<f64> {
    (kappa < 2.0).then(|| kappa / (1.0 - kappa / 2.0))
}
