//! Does change follow surprise, and not just the late response?
//!
//! Under the predictive rule, change rises with the late response and, with that held fixed, falls with the early one.
//! Under sharpening, BCM or Hebbian growth it follows the late response alone, or rises with the early one. Four things
//! must all hold, so the largest of their p stands and needs no correction.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::jackknife::Score;
use super::moments::{Moments, Products};
use crate::analysis::Verdict;
use crate::stats::{mean, standard_error};

/// The test that tells surprise from sharpening, BCM and Hebbian growth. All p are one-sided.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Specificity {
    /// The largest of the four below.
    pub p: f64,
    /// What it shows.
    pub verdict: Verdict,
    /// Whether stimuli came in blocks. Change is then measured within each block, and slow drift can pass for it.
    pub blocked: bool,
    /// That the early tuning predicts the late one, without which surprise is just the late response.
    pub p_linked: f64,
    /// That change rises with the starting surprise.
    pub p_rises: f64,
    /// That change falls with the early response, when the late one is held fixed.
    pub p_falls: f64,
    /// That it still does when both may depend on the late response along a curve.
    pub p_falls_curved: f64,
}

/// The four parts of the test.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scores {
    pub(crate) linked: Score,
    pub(crate) rises: Score,
    pub(crate) falls: Score,
    pub(crate) falls_curved: Score,
}

impl Specificity {
    /// The four parts as z-scores, for [`p_over_animals`].
    pub(crate) fn z_scores(&self) -> [f64; 4] {
        [
            self.p_linked,
            self.p_rises,
            self.p_falls,
            self.p_falls_curved,
        ]
        .map(z_score)
    }
}

/// The value of the standard normal that has this one-sided p. It is held within ±5, so that no animal decides alone.
fn z_score(p: f64) -> f64 {
    (-Normal::standard().inverse_cdf(p.clamp(1e-12, 1.0 - 1e-12))).clamp(-5.0, 5.0)
}

/// The test over animals: a one-sided t-test on each part's z-scores, of which the largest p stands.
pub(crate) fn p_over_animals(animals: &[[f64; 4]]) -> Option<f64> {
    let student = StudentsT::new(0.0, 1.0, animals.len() as f64 - 1.0).ok()?;
    let mut largest = 0.0f64;
    for part in 0..4 {
        let scores: Vec<f64> = animals.iter().map(|animal| animal[part]).collect();
        // The animals may all have reached the limit of a z-score.
        let error = standard_error(&scores)?.max(1e-6);
        largest = largest.max(student.sf(mean(&scores)? / error));
    }
    Some(largest)
}

impl Scores {
    pub(crate) const UNDEFINED: Self = Self {
        linked: Score::UNDEFINED,
        rises: Score::UNDEFINED,
        falls: Score::UNDEFINED,
        falls_curved: Score::UNDEFINED,
    };

    /// As [`Specificity::z_scores`].
    pub(crate) fn z_scores(&self) -> [f64; 4] {
        [self.linked, self.rises, self.falls, self.falls_curved].map(|part| z_score(part.p))
    }

    pub(crate) fn p(&self) -> f64 {
        let parts = [self.linked, self.rises, self.falls, self.falls_curved];
        parts.iter().map(|part| part.p).fold(0.0, f64::max)
    }
}

impl Moments {
    pub(crate) fn scores(&self) -> Scores {
        let score = |statistic: fn(&Products) -> f64| self.products.map(statistic).score();
        Scores {
            linked: score(|sums| sums.late_early),
            rises: score(rises),
            falls: score(falls),
            falls_curved: score(falls_curved),
        }
    }

    /// `blocked` says that stimuli came in blocks, so that slow drift can pass for tuning and for its change.
    pub(super) fn specificity(&self, alpha: f64, blocked: bool) -> Specificity {
        let scores = self.scores();
        Specificity {
            p: scores.p(),
            verdict: Verdict::of(scores.p(), alpha, blocked),
            blocked,
            p_linked: scores.linked.p,
            p_rises: scores.rises.p,
            p_falls: scores.falls.p,
            p_falls_curved: scores.falls_curved.p,
        }
    }
}

/// `(starting late - b early) · change`, where b is the slope of late on early tuning in all units together.
///
/// Each unit's own slope would use up one of its few conditions, and with it a share of the signal.
fn rises(sums: &Products) -> f64 {
    let slope = sums.late_early / sums.early_early;
    sums.starting_late_change() - slope * sums.early_change
}

/// `β (starting late · change) - early · change`, where β is the slope of early on late tuning.
///
/// The first term is what `early · change` would be if change followed the late response alone. Both regressors are
/// taken as the session began, because at mid-session they hold half of the change, and any drift would follow them.
/// β takes the late tuning at mid-session all the same. Sharpening has deepened it by then, which lowers β, so the
/// stronger the sharpening the more it counts against the finding. That margin covers what the curve below misses.
fn falls(sums: &Products) -> f64 {
    let beta = sums.late_early / sums.late_late;
    beta * sums.starting_late_change() - sums.early_change
}

/// [`falls`], with the curve held fixed as well as the late tuning: a partial covariance.
///
/// Where tuning is narrower late than early, the early response bends down as the late one rises, while sharpening
/// bends change up. Against a straight line, change would then seem to fall with the early response.
fn falls_curved(sums: &Products) -> f64 {
    let slope = sums.curve_late / sums.late_late;
    let curve_curve = sums.curve_curve - slope * sums.curve_late;
    let curve_early = sums.curve_early - slope * sums.late_early;
    let curve_change = sums.curve_change - slope * sums.late_change;
    if curve_curve > 0.0 {
        falls(sums) + curve_early * curve_change / curve_curve
    } else {
        falls(sums)
    }
}
