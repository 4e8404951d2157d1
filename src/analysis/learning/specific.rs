//! Does change follow surprise, and not just the late response?
//!
//! Under the predictive rule, change rises with the late response and, with that held fixed, falls with the early one.
//! Under sharpening, BCM or Hebbian growth it follows the late response alone, or rises with the early one.

use serde::{Deserialize, Serialize};

use super::effect::Reach;
use super::evidence::{Parts, Score};
use crate::analysis::Verdict;

/// The test that tells surprise from its rivals. All p are one-sided.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Specificity {
    /// The largest of `p_rises`, `p_falls`, `p_falls_curved` and `p_balance`, times `n_windows`.
    pub p: f64,
    /// What it shows.
    pub verdict: Verdict,
    /// Whether stimuli came in blocks. Change is then that over a block.
    pub blocked: bool,
    /// The window with the smaller p. The parts below are its own.
    #[serde(default)]
    pub window: Reach,
    /// 2 if the whole response was tested beside the late window, and otherwise 1.
    #[serde(default = "one")]
    pub n_windows: usize,
    /// That the early tuning predicts that in the late window, without which surprise is just the late response.
    pub p_linked: f64,
    /// That change rises with surprise, both the session's mean one and that at its start.
    pub p_rises: f64,
    /// That change falls with the early response, when the late one is held fixed.
    pub p_falls: f64,
    /// That it still does when change may depend on the late response along a curve.
    pub p_falls_curved: f64,
    /// That change rises with surprise by more than the growth of the late window on the early one accounts for. `None` in
    /// a result of version 0.2.0.
    #[serde(default)]
    pub p_balance: Option<f64>,
}

fn one() -> usize {
    1
}

/// The window whose parts have the smaller p, and that p corrected for the choice.
pub(crate) fn better_window(late: &Parts, whole: Option<&Parts>) -> (Reach, f64) {
    match whole.map(Parts::p) {
        None => (Reach::Late, late.p()),
        Some(p) if p < late.p() => (Reach::Whole, (2.0 * p).min(1.0)),
        Some(_) => (Reach::Late, (2.0 * late.p()).min(1.0)),
    }
}

impl Specificity {
    pub(super) fn new(
        late: &Parts,
        whole: Option<&Parts>,
        linked: Score,
        alpha: f64,
        blocked: bool,
    ) -> Self {
        let (window, p) = better_window(late, whole);
        let parts = whole.filter(|_| window == Reach::Whole).unwrap_or(late);
        Self {
            p,
            verdict: Verdict::of(p, alpha, false),
            blocked,
            window,
            n_windows: 1 + usize::from(whole.is_some()),
            p_linked: linked.p(),
            p_rises: parts.rises.p().max(parts.rises_from_start.p()),
            p_falls: parts.falls.p().max(parts.falls_from_start.p()),
            p_falls_curved: parts
                .falls_curved
                .p()
                .max(parts.falls_curved_from_start.p()),
            p_balance: Some(parts.balance.p()),
        }
    }

    /// A part's p, corrected for the windows that were tested.
    pub(crate) fn corrected(&self, p: f64) -> f64 {
        (p * self.n_windows as f64).min(1.0)
    }

    /// Whether all but the balance of the two windows holds.
    pub(crate) fn fails_by_balance_alone(&self, alpha: f64) -> bool {
        let others = self.p_rises.max(self.p_falls).max(self.p_falls_curved);
        self.p > alpha && self.corrected(others) <= alpha
    }
}
