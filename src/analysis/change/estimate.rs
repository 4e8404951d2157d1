//! How large and how fast a change was, with intervals that allow for not knowing its course.
//!
//! They are profile-likelihood intervals: a value is inside if some course, held to that value, fits the trials
//! nearly as well as the best course does.

use serde::{Deserialize, Serialize};
use statrs::distribution::ContinuousCDF;

use super::course::{Course, CourseKind};
use super::design::Span;
use super::fit::{Ends, Fit, Regressor, TINY};

/// What a number in the shape of a course has to gain in deviance, as in Akaike's criterion.
const COST_OF_A_PARAMETER: f64 = 2.0;
/// Where no change was shown, the interval leaves out courses that are half over within this share of the repeats.
/// They rest on a handful of trials, which can hide a change of any size.
const FASTEST_UNSHOWN: f64 = 0.02;

/// The change of a response from its start to its end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trend {
    /// The change as a share of the start: -0.5 is a fall by half. `None` where the start cannot be told from zero,
    /// and for a continuous signal without a baseline.
    pub size: Option<f64>,
    /// The 95% interval of `size`.
    pub ci: Option<[f64; 2]>,
    /// Two-sided, against trials shuffled within stimuli. Slow drift is change too.
    pub p: f64,
    /// The repeats after the first trial by which half of it had happened. `None` with phases, or if no change was shown.
    pub half_repeats: Option<f64>,
    /// The 95% interval of `half_repeats`.
    pub half_repeats_ci: Option<[f64; 2]>,
    /// The response at the start, in spikes per second or in the signal's own units.
    pub start: f64,
    /// The response at the end.
    pub end: f64,
    /// `end` less `start`.
    pub difference: f64,
    /// The 95% interval of `difference`.
    pub difference_ci: [f64; 2],
    /// From where to where it is measured.
    pub span: Span,
    /// The repeats of a typical stimulus in that span.
    pub n_repeats: usize,
    /// The course that fitted best. It is a ramp where no change was shown.
    pub course: CourseKind,
}

/// A [`Trend`], and the fit behind it.
#[derive(Debug, Clone)]
pub(super) struct Estimate {
    pub(super) trend: Trend,
    pub(super) course: Course,
    pub(super) fit: Fit,
    /// By how much `course` rises from the start to the end.
    pub(super) rise: f64,
}

#[derive(Clone, Copy)]
struct Candidate {
    course: Course,
    fit: Fit,
    rise: f64,
    risen: f64,
}

impl Estimate {
    /// `values` has one for each trial of the design, and `p` is its test. `None` if the trials are too few.
    pub(super) fn new(ends: &Ends, values: &[f64], p: f64, alpha: f64) -> Option<Self> {
        let is_shown = p <= alpha;
        let n_repeats = ends.clock.n_repeats;
        let candidates = candidates(ends, values, is_shown);
        let closest = candidates
            .iter()
            .min_by(|a, b| a.fit.noise.total_cmp(&b.fit.noise))?;
        let scale = (closest.fit.noise * closest.fit.inflation).max(TINY) / ends.degrees() as f64;
        let deviance = |candidate: &Candidate| (candidate.fit.noise - closest.fit.noise) / scale;
        let cost = |candidate: &Candidate| {
            deviance(candidate) + COST_OF_A_PARAMETER * candidate.course.n_parameters() as f64
        };
        let best = if is_shown {
            candidates
                .iter()
                .min_by(|a, b| cost(a).total_cmp(&cost(b)))?
        } else {
            &candidates[0]
        };

        let critical = ends.student()?.inverse_cdf(0.975).powi(2);
        let mut plausible = vec![(best, critical)];
        plausible.extend(
            candidates
                .iter()
                .map(|candidate| (candidate, critical - deviance(candidate))),
        );
        plausible.retain(|&(_, slack)| slack > 0.0);
        // The test allows for trying many courses, so where it does not fire, no change at all is plausible.
        let zero = (!is_shown).then_some([0.0; 2]);
        let n_trials = ends.trials.len();
        let differences = plausible
            .iter()
            .map(|(candidate, slack)| candidate.difference_range(*slack));
        let shares = plausible
            .iter()
            .filter_map(|(candidate, slack)| candidate.share_range(*slack, n_trials));
        let halves = plausible
            .iter()
            .map(|(candidate, _)| candidate.course.half_repeats_range(n_repeats));

        // Without a course to trust, the start has to stand clear of zero on every plausible one.
        let is_clear = |(candidate, slack): &(&Candidate, f64)| {
            candidate.share_range(*slack, n_trials).is_some()
        };
        let has_start = if is_shown {
            is_clear(&plausible[0])
        } else {
            plausible.iter().all(is_clear)
        };
        let has_pace = is_shown && ends.clock.shows_pace();
        let Fit { start, change, .. } = best.fit;
        let trend = Trend {
            size: has_start.then(|| change / start),
            ci: has_start.then(|| hull(shares.chain(zero))),
            p,
            half_repeats: has_pace.then(|| best.course.half_repeats(n_repeats)),
            half_repeats_ci: has_pace.then(|| hull(halves)),
            start,
            end: start + change,
            difference: change,
            difference_ci: hull(differences.chain(zero)),
            span: ends.clock.span,
            n_repeats,
            course: if ends.clock.span == Span::Phases {
                CourseKind::Step
            } else {
                best.course.kind()
            },
        };
        Some(Self {
            trend,
            course: best.course,
            fit: best.fit,
            rise: best.rise,
        })
    }
}

fn candidates(ends: &Ends, values: &[f64], is_shown: bool) -> Vec<Candidate> {
    let series = ends.centre(values);
    let n_repeats = ends.clock.n_repeats;
    let mut courses = Course::for_estimates(&ends.clock);
    courses.retain(|course| {
        is_shown || course.half_repeats(n_repeats) >= FASTEST_UNSHOWN * n_repeats as f64
    });
    let regressors = courses
        .into_iter()
        .filter_map(|course| Regressor::new(course, ends));
    let candidate = |regressor: Regressor| Candidate {
        course: regressor.course,
        fit: regressor.fit(&series),
        rise: regressor.rise,
        risen: regressor.risen,
    };
    regressors.map(candidate).collect()
}

impl Candidate {
    /// The changes whose squared t against this fit is at most `slack`.
    fn difference_range(&self, slack: f64) -> [f64; 2] {
        let margin = (slack * self.fit.variance).sqrt();
        [self.fit.change - margin, self.fit.change + margin]
    }

    /// The shares θ with `(change − θ · start)² ≤ slack · var(change − θ · start)` (Fieller 1954).
    ///
    /// `None` if they are unbounded, which they are when the start could be zero.
    fn share_range(&self, slack: f64, n_trials: usize) -> Option<[f64; 2]> {
        let Fit {
            change,
            start,
            variance,
            noise,
            ..
        } = self.fit;
        let start_variance = noise / n_trials as f64 + self.risen.powi(2) * variance;
        let covariance = -self.risen * variance;
        let quadratic = start * start - slack * start_variance;
        let linear = change * start - slack * covariance;
        let constant = change * change - slack * variance;
        let root = (linear * linear - quadratic * constant).max(0.0).sqrt();
        (quadratic > TINY).then(|| [linear - root, linear + root].map(|end| end / quadratic))
    }
}

/// The smallest interval that holds all of these.
fn hull(intervals: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    intervals.fold(
        [f64::INFINITY, f64::NEG_INFINITY],
        |[low, high], [from, to]| [low.min(from), high.max(to)],
    )
}
