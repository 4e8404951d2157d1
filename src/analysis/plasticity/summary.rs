//! What the plasticity tests report.

use serde::{Deserialize, Serialize};

use crate::analysis::learning::Learning;
use crate::analysis::{Correlation, Outcome, Verdict};

/// Surprise in the first half of the session against the change by the second.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plasticity {
    /// What the controlled tests show together.
    #[serde(flatten)]
    pub overall: Outcome<PlasticityVerdict>,
    /// The published statistic, which noise and a common gain both move.
    pub published: Outcome<Correlation>,
    /// Controlled, over units.
    pub across_units: Outcome<Controlled>,
    /// Controlled, over each unit's conditions.
    pub within_units: Outcome<Controlled>,
    /// The size, specificity and sensitivity, which [`analyze`](crate::analysis::analyze) adds to the tests above.
    #[serde(flatten)]
    pub learning: Learning,
}

/// The controlled plasticity tests taken together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlasticityVerdict {
    /// How many of them count. The one across units does not if packets are no more frequent than chance.
    pub n_tests: usize,
    /// The smallest of their p, times their number.
    pub p: f64,
    /// What that shows.
    pub verdict: Verdict,
}

impl PlasticityVerdict {
    /// Either controlled test may carry the verdict, so its p is multiplied by the number of tests (Bonferroni).
    ///
    /// Stimuli in blocks can fool the test within units, but not the one across them.
    pub(super) fn of(
        across: Option<&Controlled>,
        within: &Outcome<Controlled>,
        blocked: bool,
        alpha: f64,
    ) -> Outcome<Self> {
        if let (None, Outcome::Skipped(skip)) = (across, within) {
            return Outcome::Skipped(skip.clone());
        }
        let n_tests = across.iter().count() + within.ok().iter().count();
        let corrected =
            |test: Option<&Controlled>| test.map_or(1.0, |test| (test.p * n_tests as f64).min(1.0));
        let across_p = corrected(across);
        let p = across_p.min(corrected(within.ok()));
        let is_confounded = blocked && across_p > alpha;
        Outcome::Ok(Self {
            n_tests,
            p,
            verdict: Verdict::of(p, alpha, is_confounded),
        })
    }
}

/// Surprise against change from different trials, with common gain taken out. Its chance level is zero.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Controlled {
    /// Units with late spikes in both sets of trials.
    pub n_units: usize,
    /// Conditions with at least eight trials.
    pub n_conditions: usize,
    /// The correlation.
    pub r: f64,
    /// Its standard error, from the scatter of units and the noise that they share.
    pub sem_r: f64,
    /// Its 95% interval.
    pub ci_r: Option<[f64; 2]>,
    /// One-sided, for a positive correlation.
    pub p: f64,
}

impl Plasticity {
    /// The p of the link between surprise and change. One part of the test of specificity stands in where the plasticity
    /// test could not run, or where stimuli in blocks confound it.
    pub(crate) fn link_p(&self) -> Option<f64> {
        let specific = self.learning.specific.ok();
        let stand_in = specific.map(|test| test.corrected(test.p_rises));
        match self.overall.ok() {
            Some(link) if !specific.is_some_and(|test| test.blocked) => Some(link.p),
            _ => stand_in,
        }
    }
}
