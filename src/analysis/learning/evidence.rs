//! All that a recording says of learning within units, in a form that can be added over recordings.

use std::array::from_fn;

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

pub(super) const N_PARTS: usize = 7;
/// k reads up to a fifth low where responses meet zero, so a positive upper end is raised by this factor.
const LIMIT_MARGIN: f64 = 1.2;

/// A sum, and the variance of its error.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Score {
    pub(crate) value: f64,
    pub(crate) variance: f64,
    /// For a sum over animals, what their scatter says.
    #[serde(skip)]
    between: Option<Between>,
}

/// A variance that is known from few animals, so that it needs Student's distribution.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Between {
    variance: f64,
    student: StudentsT,
}

impl Score {
    pub(crate) fn new(value: f64, variance: f64) -> Self {
        Self {
            value,
            variance,
            between: None,
        }
    }

    /// The value over its standard error; 0 if it has none.
    pub(crate) fn z(self) -> f64 {
        if self.variance > 0.0 {
            self.value / self.variance.sqrt()
        } else {
            0.0
        }
    }

    /// One-sided, that it is above zero; 1 if it has no error.
    pub(crate) fn p(self) -> f64 {
        if self.variance <= 0.0 || self.z().is_nan() {
            return 1.0;
        }
        let between = self.between.filter(|between| between.variance > 0.0);
        let between =
            between.map(|between| between.student.sf(self.value / between.variance.sqrt()));
        Normal::standard().sf(self.z()).max(between.unwrap_or(0.0))
    }

    /// The squared distance from the value to this quantile of its error.
    fn squared_margin(self, quantile: f64) -> f64 {
        let own = Normal::standard().inverse_cdf(quantile).powi(2) * self.variance;
        let between = self
            .between
            .map(|between| between.student.inverse_cdf(quantile).powi(2) * between.variance);
        own.max(between.unwrap_or(0.0))
    }
}

/// The variance of a sum T, from how its terms scatter around their shares s of it: `Σ (T_i - s_i T)² / (1 - s_i)`.
///
/// Each term comes with the information that gives its share. Unlike a jackknife, this does not count an uneven signal
/// as noise.
pub(super) fn scatter(terms: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let (total, information) = terms
        .clone()
        .fold((0.0, 0.0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
    let per_information = 1.0 / information.max(1e-300);
    let squared_misfit = |(term, information): (f64, f64)| {
        let share = information * per_information;
        (term - share * total).powi(2) / (1.0 - share.min(0.9))
    };
    terms.map(squared_misfit).sum()
}

/// The parts of the test of specificity. Each is above zero under learning from surprise.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Parts {
    /// Change rises with surprise, whatever it owes to the early response. This excludes adaptation.
    pub(crate) rises: Score,
    /// It falls with the early response, when the late one is held fixed. This excludes sharpening.
    pub(crate) falls: Score,
    /// It still does if sharpening is by a power.
    pub(crate) falls_curved: Score,
    /// It still rises, without what the growth of the late window on the early one accounts for.
    pub(crate) balance: Score,
    /// The first three with the tuning as the session began, which excludes a random walk.
    pub(crate) rises_from_start: Score,
    pub(crate) falls_from_start: Score,
    pub(crate) falls_curved_from_start: Score,
}

impl From<[Score; N_PARTS]> for Parts {
    fn from(scores: [Score; N_PARTS]) -> Self {
        let [
            rises,
            falls,
            falls_curved,
            balance,
            rises_from_start,
            falls_from_start,
            falls_curved_from_start,
        ] = scores;
        Self {
            rises,
            falls,
            falls_curved,
            balance,
            rises_from_start,
            falls_from_start,
            falls_curved_from_start,
        }
    }
}

impl Parts {
    pub(crate) fn list(&self) -> [Score; N_PARTS] {
        self.scores().map(|score| *score)
    }

    #[inline]
    fn scores(&self) -> [&Score; N_PARTS] {
        [
            &self.rises,
            &self.falls,
            &self.falls_curved,
            &self.balance,
            &self.rises_from_start,
            &self.falls_from_start,
            &self.falls_curved_from_start,
        ]
    }

    /// All must hold, so the largest p stands and needs no correction.
    pub(crate) fn p(&self) -> f64 {
        self.list().into_iter().map(Score::p).fold(0.0, f64::max)
    }

    /// The sum over recordings, each with its weight and its information.
    pub(crate) fn pooled(recordings: &[Weighted<Self>], over: Over) -> Self {
        Self::from(from_fn(|part| Self::pooled_part(recordings, part, over)))
    }

    /// Whether the p of [`Self::pooled`] is at most `alpha`. It stops at the first part that fails.
    pub(crate) fn pooled_pass(recordings: &[Weighted<Self>], over: Over, alpha: f64) -> bool {
        (0..N_PARTS).all(|part| Self::pooled_part(recordings, part, over).p() <= alpha)
    }

    fn pooled_part(recordings: &[Weighted<Self>], part: usize, over: Over) -> Score {
        let scores = recordings
            .iter()
            .map(|one| one.map(|parts| *parts.scores()[part]));
        let scores = Vec::from_iter(scores);
        total(
            scores.iter().copied(),
            scores.iter().map(|one| one.item.value),
            over,
        )
    }
}

/// One window and one course of a recording, or of several.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evidence {
    /// Surprise times change. Over `bottom` it is κ, the slope of change on the session's mean surprise.
    pub(crate) top: Score,
    /// Surprise times itself.
    pub(crate) bottom: Score,
    /// The variance of `top` that the weights expect.
    pub(crate) information: f64,
    /// φ̄, the share of the change that the session's mean response holds.
    pub(crate) mean_course: f64,
    pub(crate) parts: Parts,
}

/// What a sum is taken over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Over {
    /// The recordings of one animal.
    Recordings,
    /// Animals, about which a claim is then made.
    Animals,
}

/// One recording's part in a sum.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Weighted<T> {
    pub(crate) item: T,
    pub(crate) weight: f64,
    pub(crate) information: f64,
}

impl<T> Weighted<T> {
    fn map<U>(&self, part: impl FnOnce(&T) -> U) -> Weighted<U> {
        Weighted {
            item: part(&self.item),
            weight: self.weight,
            information: self.information,
        }
    }
}

/// The weighted sum. Its variance is that of its terms, or the scatter of their `misfits` if that is larger.
fn total(
    scores: impl Iterator<Item = Weighted<Score>> + Clone,
    misfits: impl Iterator<Item = f64> + Clone,
    over: Over,
) -> Score {
    let value = scores.clone().map(|one| one.weight * one.item.value).sum();
    let within: f64 = scores
        .clone()
        .map(|one| one.weight.powi(2) * one.item.variance)
        .sum();
    let terms = scores.clone().zip(misfits);
    let variance =
        scatter(terms.map(|(one, misfit)| (one.weight * misfit, one.weight * one.information)));
    match (over, StudentsT::new(0.0, 1.0, scores.count() as f64 - 1.0)) {
        (Over::Animals, Ok(student)) => Score {
            value,
            variance: within,
            between: Some(Between { variance, student }),
        },
        _ => Score::new(value, within.max(variance)),
    }
}

impl Evidence {
    /// Adds up `recordings`, of which there must be one. One that is noisier than its weights expected counts less.
    ///
    /// Their k are never averaged, so a recording whose own k is unbounded still counts.
    pub(crate) fn pooled(recordings: &[Self], over: Over) -> Self {
        let weighted = |&item: &Self| Weighted {
            item,
            weight: (item.information / item.top.variance).min(1.0),
            information: item.information,
        };
        let all: Vec<Weighted<Self>> = recordings.iter().map(weighted).collect();
        let sum = |value: fn(&Self) -> f64| {
            all.iter()
                .map(|one| one.weight * value(&one.item))
                .sum::<f64>()
        };
        let bottom = sum(|one| one.bottom.value);
        let kappa = if bottom > 0.0 {
            sum(|one| one.top.value) / bottom
        } else {
            0.0
        };
        let misfits = recordings
            .iter()
            .map(|one| one.top.value - kappa * one.bottom.value);
        let bottom_variance = all
            .iter()
            .map(|one| one.weight.powi(2) * one.item.bottom.variance)
            .sum();
        let parts: Vec<Weighted<Parts>> =
            all.iter().map(|one| one.map(|item| item.parts)).collect();
        Self {
            top: total(
                all.iter().map(|one| one.map(|item| item.top)),
                misfits,
                over,
            ),
            bottom: Score::new(bottom, bottom_variance),
            information: sum(|one| one.information),
            mean_course: recordings.iter().map(|one| one.mean_course).sum::<f64>()
                / recordings.len() as f64,
            parts: Parts::pooled(&parts, over),
        }
    }

    pub(crate) fn kappa(&self) -> Option<f64> {
        (self.bottom.value > 0.0).then(|| self.top.value / self.bottom.value)
    }

    /// `k = κ / (1 - φ̄ κ)`, since the mean surprise is `1 + φ̄ k` times that at the start. No k gives a larger κ than 1/φ̄.
    fn k_from(&self, kappa: f64) -> Option<f64> {
        let start = 1.0 - self.mean_course * kappa;
        (start > 0.0).then(|| kappa / start)
    }

    pub(crate) fn k(&self) -> Option<f64> {
        self.k_from(self.kappa()?)
    }

    /// By the delta method; `None` if the surprise cannot be told from noise.
    pub(crate) fn sem_k(&self) -> Option<f64> {
        self.fieller(0.975)?;
        let variance = self.top.variance + self.kappa()?.powi(2) * self.bottom.variance;
        Some(variance.sqrt() / self.bottom.value * (1.0 + self.mean_course * self.k()?).powi(2))
    }

    pub(crate) fn ci_k(&self) -> Option<[f64; 2]> {
        let [low, high] = self.fieller(0.975)?;
        Some([self.k_from(low)?, self.upper_end(high)?])
    }

    pub(crate) fn upper_k(&self) -> Option<f64> {
        self.upper_end(self.fieller(0.95)?[1])
    }

    fn upper_end(&self, kappa: f64) -> Option<f64> {
        self.k_from(kappa).map(|k| k.max(LIMIT_MARGIN * k))
    }

    /// Fieller's interval: every κ at which `top - κ bottom` is within the `quantile` of its error of zero. It is
    /// unbounded unless the bottom is itself that far above zero.
    fn fieller(&self, quantile: f64) -> Option<[f64; 2]> {
        let (top, bottom) = (self.top.value, self.bottom.value);
        // The ends are the roots of a κ² - 2 b κ + c.
        let a = bottom * bottom - self.bottom.squared_margin(quantile);
        let b = top * bottom;
        let c = top * top - self.top.squared_margin(quantile);
        let root = (b * b - a * c).max(0.0).sqrt();
        (bottom > 0.0 && a > 0.0).then(|| [(b - root) / a, (b + root) / a])
    }
}
