//! All that is measured about learning in one recording, and the plain answer that follows from it.

use serde::{Deserialize, Serialize};

use super::effect::Sums;
use super::estimate::Within;
use super::{
    Basis, ChangeSummary, Changes, Effect, Limit, Pilot, Sensitivity, Settings, Shape, Slide,
    Specificity, Step, sensitivity,
};
use crate::analysis::outcome::turned_off;
use crate::analysis::predictor::Predictor;
use crate::analysis::responses::Responses;
use crate::analysis::{Outcome, Skip, Verdict};
use crate::{Progress, Recording, Result};

/// What a recording says about learning from surprise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// Change follows surprise, and sharpening, BCM, Hebbian growth and drift do not explain it.
    FollowsSurprise,
    /// Change goes with surprise, but sharpening would too.
    GoesWithSurprise,
    /// No link was shown. The upper limit of k says what is ruled out.
    NoLink,
    /// The plasticity test fired, but stimuli came in blocks, and the test that allows for those could not run.
    Confounded,
    /// No test could run.
    Untested,
}

/// The size, specificity and sensitivity of learning. In `summary.json` these are keys of `plasticity`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Learning {
    /// What the tests show together. `None` where learning was not measured, as in a result of version 0.1.0.
    pub answer: Option<Answer>,
    /// k within units, or across units where there are too few stimuli for that.
    pub effect: Outcome<Effect>,
    /// k across units.
    pub effect_across_units: Outcome<Effect>,
    /// Surprise against its rivals.
    pub specific: Outcome<Specificity>,
    /// k in each window and on each course, on the basis of `effect`.
    pub limits: Vec<Limit>,
    /// The start and the end of the whole response, after the latency. `None` if only the late window was measured.
    pub whole_ms: Option<[f64; 2]>,
    /// The change of latency, and whether the windows moved with it.
    pub latency_slide: Option<Slide>,
    /// Given if a change that was taken as steady came more like a step, so that k misstates its size.
    pub step: Option<Step>,
    /// Change against the early and the late response, in the window of `specific`.
    pub shape: Option<Shape>,
    /// The sums behind each limit within units, for a study to add up.
    pub(crate) sums: Vec<Sums>,
    /// The smallest k that would be shown, on the basis of `effect`.
    pub sensitivity: Outcome<Sensitivity>,
    /// What did change.
    pub changes: Outcome<ChangeSummary>,
    /// How the units fire, for planning a larger experiment.
    pub pilot: Outcome<Pilot>,
    /// Whether the trials are cut out of the session, so that their order had to be taken as their order in time. If it
    /// is not, nothing here rules anything out.
    pub order_is_assumed: bool,
}

impl Default for Learning {
    fn default() -> Self {
        fn unmeasured<T>() -> Outcome<T> {
            Outcome::Skipped(Skip::new(
                "learning was not measured for this result",
                "run analyze on the recording",
            ))
        }
        Self {
            answer: None,
            effect: unmeasured(),
            effect_across_units: unmeasured(),
            specific: unmeasured(),
            limits: Vec::new(),
            whole_ms: None,
            latency_slide: None,
            step: None,
            shape: None,
            sums: Vec::new(),
            sensitivity: unmeasured(),
            changes: unmeasured(),
            pilot: unmeasured(),
            order_is_assumed: false,
        }
    }
}

/// The earlier stages that learning is measured from.
pub(in crate::analysis) struct Inputs<'a> {
    pub(in crate::analysis) recording: &'a Recording,
    pub(in crate::analysis) responses: &'a Outcome<&'a Responses>,
    pub(in crate::analysis) predictor: &'a Outcome<Predictor>,
    pub(in crate::analysis) changes: &'a Outcome<Changes>,
    /// The verdict on whether surprise goes with change, if that was tested.
    pub(in crate::analysis) link: Option<Verdict>,
}

impl Learning {
    /// Runs each stage that applies.
    pub(in crate::analysis) fn measure(
        inputs: Inputs,
        settings: &Settings,
        wants_sensitivity: bool,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let Inputs {
            recording,
            responses,
            predictor,
            changes,
            link,
        } = inputs;
        settings.check()?;
        let within = responses.then(|responses| Within::measure(responses, progress))?;
        let estimate = within.then(|within| within.estimate(settings, progress))?;
        let within_units = estimate.map(|estimate| estimate.effect.clone());
        let specific = estimate.map(|estimate| estimate.specific.clone());
        progress.check()?;
        let across_units = responses
            .then(|responses| super::effect_across_units(responses, predictor.needed()?))?;
        let pilot = within.then(|within| Pilot::new(&within.measured, responses.needed()?))?;
        progress.check()?;
        let effect = match (&within_units, &across_units) {
            (Outcome::Skipped(_), Outcome::Ok(_)) => across_units.clone(),
            _ => within_units,
        };
        let sensitivity = effect.then(|effect| match effect.basis {
            _ if !wants_sensitivity => Err(turned_off("sensitivity")),
            Basis::WithinUnits => {
                sensitivity::within_units(&within.needed()?.measured, settings, seed, progress)
            }
            Basis::AcrossUnits => super::sensitivity_across_units(
                responses.needed()?,
                predictor.needed()?,
                settings,
                seed,
                progress,
            ),
        })?;
        let estimate = estimate.ok();
        let has_whole = specific.ok().is_some_and(|test| test.n_windows > 1);
        let whole = responses
            .ok()
            .filter(|_| has_whole)
            .map(|responses| responses.extent.whole());
        Ok(Self {
            answer: Some(Answer::of(link, specific.ok(), settings.alpha)),
            limits: match estimate {
                Some(estimate) => estimate.limits.clone(),
                None => effect.ok().map(Effect::limit).into_iter().collect(),
            },
            whole_ms: whole.map(|whole| [whole.start.millis(), whole.end.millis()]),
            latency_slide: estimate.and_then(|estimate| estimate.latency_slide),
            step: estimate.and_then(|estimate| estimate.step),
            shape: estimate.and_then(|estimate| estimate.shape.clone()),
            sums: estimate
                .map(|estimate| estimate.sums.clone())
                .unwrap_or_default(),
            effect,
            effect_across_units: across_units,
            specific,
            sensitivity,
            changes: changes.map(|changes| changes.summary.clone()),
            pilot,
            order_is_assumed: trials_are_cut_out(recording),
        })
    }
}

impl Answer {
    fn of(link: Option<Verdict>, specific: Option<&Specificity>, alpha: f64) -> Self {
        match (link, specific) {
            (_, Some(test)) if test.verdict == Verdict::AboveChance => Self::FollowsSurprise,
            (Some(Verdict::AboveChance), _) => Self::GoesWithSurprise,
            (Some(Verdict::NotAboveChance), _) if !specific.is_some_and(|test| test.blocked) => {
                Self::NoLink
            }
            // With few stimuli the plasticity test cannot run, and with blocks it cannot be trusted. One part of the test
            // of specificity then stands in for it.
            (_, Some(test)) if test.corrected(test.p_rises) <= alpha => Self::GoesWithSurprise,
            (_, Some(_)) => Self::NoLink,
            (Some(Verdict::Confounded), None) => Self::Confounded,
            (_, None) => Self::Untested,
        }
    }
}

/// Whether no two onsets share an observed interval, as when spikes were given relative to their trials.
fn trials_are_cut_out(recording: &Recording) -> bool {
    let events = recording.events();
    let is_apart = |pair: &[crate::Event]| {
        recording.observed().remaining_at(pair[0].onset) < pair[1].onset - pair[0].onset
    };
    events.len() > 1 && events.windows(2).all(is_apart)
}
