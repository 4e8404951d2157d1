//! From [`Responses`] to all that is measured within units.

use super::effect::{Basis, Course, Effect, Limit, Reach, Sums};
use super::specific::Specificity;
use super::within::{
    self, Activity, FEWEST_STIMULI, FEWEST_TRIALS, Measured, Pace, Reading, Schedule, Shape, Step,
};
use super::{FEWEST_UNITS, Settings};
use crate::analysis::epochs::{Deal, Raster};
use crate::analysis::responses::{Edge, Responses};
use crate::analysis::slide::{Delays, Slide};
use crate::{Error, Progress, Result, Signal};

/// Learning within units: its size in each window and on each course, and the test against its rivals.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// k in the late window, on the steady course or that of the phases.
    pub effect: Effect,
    /// Surprise against its rivals.
    pub specific: Specificity,
    /// k in each window and on each course that could be measured.
    pub limits: Vec<Limit>,
    /// The change of latency, and whether the windows moved with it.
    pub latency_slide: Option<Slide>,
    /// Given if a change that was taken as steady came more like a step.
    pub step: Option<Step>,
    /// Change against the early and the late response, in the window of `specific`.
    pub shape: Option<Shape>,
    pub(super) sums: Vec<Sums>,
}

/// The trials of a recording, as learning sees them.
pub(super) struct Session {
    /// The conditions of the onsets, then those of the offsets. Each lists its trials in time order.
    pub(super) edges: Vec<Vec<Vec<usize>>>,
    /// The share of the change that has happened by each trial, if there are phases.
    phases: Option<Vec<Option<f64>>>,
}

impl Session {
    pub(super) fn of(responses: &Responses) -> Self {
        let trials = &responses.trials;
        let conditions = trials.deal(Deal::WHOLE);
        let mut edges = vec![Vec::new(); 2];
        for (&label, members) in conditions.labels().iter().zip(conditions.members()) {
            edges[usize::from(trials.conditions[label].edge == Edge::Offset)].push(members.clone());
        }
        let last_phase = trials.phases.len() as f64 - 1.0;
        let shares = trials
            .list
            .iter()
            .map(|trial| Some(trial.phase? as f64 / last_phase));
        Self {
            edges,
            phases: (last_phase > 0.0).then(|| shares.collect()),
        }
    }

    pub(super) fn pace(&self) -> Pace<'_> {
        self.phases.as_deref().map_or(Pace::Steady, Pace::Named)
    }

    pub(super) fn course(&self) -> Course {
        self.phases
            .as_ref()
            .map_or(Course::Steady, |_| Course::Named)
    }

    /// How far along its course each trial is. Taken within its condition, so that stimuli in blocks, which differ in
    /// latency, do not pass for a slide.
    fn places(&self, schedules: &[Schedule], n_trials: usize) -> Vec<Option<f64>> {
        let mut places = vec![None; n_trials];
        for schedule in schedules {
            for (&trial, &time) in schedule.trials.iter().zip(&schedule.times) {
                places[trial] = self
                    .phases
                    .as_ref()
                    .map_or(Some(time), |shares| shares[trial]);
            }
        }
        places
    }
}

/// A recording that has been measured on its main course.
pub(super) struct Within<'a> {
    responses: &'a Responses,
    session: Session,
    activity: Activity<'a>,
    slide: Option<Slide>,
    pub(super) measured: Measured,
}

impl<'a> Within<'a> {
    pub(super) fn measure(responses: &'a Responses, progress: &dyn Progress) -> Result<Self> {
        let units = responses.responsive()?.into_iter().flatten();
        let rasters: Vec<&Raster> = units.map(|unit| &unit.raster).collect();
        let session = Session::of(responses);
        let schedules = Schedule::all(&session.edges, session.pace());
        if schedules.is_empty() {
            return Err(too_few_stimuli(session.course()));
        }
        let extent = &responses.extent;
        let places = session.places(&schedules, responses.trials.list.len());
        let slide = extent
            .slide_search
            .and_then(|search| Slide::measure(&rasters, &places, &extent.observed, search));
        let delays = slide.filter(Slide::is_clear).map_or_else(
            || Delays::none(places.len()),
            |slide| slide.delays(&places, extent.tick),
        );
        let slide = slide.map(|slide| Slide {
            is_followed: delays.move_any(),
            ..slide
        });
        let activity = activity(responses, rasters, delays);
        let measured = within::measure(&activity, schedules, progress)?;
        if !activity.is_counted && measured.late.n_units < FEWEST_UNITS.min(activity.n_units) {
            return Err(too_near_zero(measured.late.n_units));
        }
        super::require_units(measured.late.n_units)?;
        Ok(Self {
            responses,
            session,
            activity,
            slide,
            measured,
        })
    }

    pub(super) fn effect(&self) -> Effect {
        let evidence = &self.measured.late.evidence;
        Effect {
            basis: Basis::WithinUnits,
            course: self.session.course(),
            n_units: self.measured.late.n_units,
            n_conditions: self.measured.n_conditions(),
            k: evidence.k(),
            sem_k: evidence.sem_k(),
            ci_k: evidence.ci_k(),
            upper_k: evidence.upper_k(),
        }
    }

    pub(super) fn specificity(&self, alpha: f64) -> Specificity {
        let Measured {
            late,
            whole,
            firing,
            ..
        } = &self.measured;
        Specificity::new(
            &late.evidence.parts,
            whole.as_ref().map(|whole| &whole.evidence.parts),
            firing.mean(|unit| unit.late_early),
            alpha,
            self.responses.trials.are_blocked(),
        )
    }

    /// With the limits on the fast course, which take a second pass over the trials.
    pub(super) fn estimate(
        &self,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Estimate> {
        let course = self.session.course();
        let mut sums = sums_of(&self.measured, course);
        let fast = Schedule::all(&self.session.edges, Pace::Fast);
        if course == Course::Steady && !fast.is_empty() {
            let measured = within::measure(&self.activity, fast, progress)?;
            if measured.late.n_units >= FEWEST_UNITS {
                sums.extend(sums_of(&measured, Course::Fast));
            }
        }
        let specific = self.specificity(settings.alpha);
        let tested = self
            .measured
            .whole
            .as_ref()
            .filter(|_| specific.window == Reach::Whole);
        Ok(Estimate {
            effect: self.effect(),
            limits: sums.iter().map(Sums::limit).collect(),
            latency_slide: self.slide,
            step: self
                .step(settings.alpha)
                .filter(|_| course == Course::Steady),
            shape: tested.unwrap_or(&self.measured.late).shape.clone(),
            specific,
            sums,
        })
    }

    /// Sought in the window that shows the change best, if any does.
    fn step(&self, alpha: f64) -> Option<Step> {
        let strength = |reading: &Reading| reading.evidence.top.z().abs();
        let clearest = self
            .measured
            .readings()
            .max_by(|a, b| strength(a).total_cmp(&strength(b)))?;
        clearest
            .step
            .filter(|step| strength(clearest) >= 2.0 && step.p <= alpha)
    }
}

fn sums_of(measured: &Measured, course: Course) -> Vec<Sums> {
    let readings = [Reach::Late, Reach::Whole]
        .into_iter()
        .zip(measured.readings());
    readings
        .map(|(window, reading)| Sums {
            window,
            course,
            evidence: reading.evidence,
        })
        .collect()
}

fn activity<'a>(
    responses: &'a Responses,
    rasters: Vec<&'a Raster>,
    delays: Delays,
) -> Activity<'a> {
    let extent = &responses.extent;
    let early = responses.windows().early;
    Activity {
        n_units: rasters.len(),
        n_parts: extent.parts.len(),
        late: extent.late,
        is_counted: responses.signal == Signal::Counts,
        of_unit: Box::new(move |unit| {
            let per_trial = |&window| delays.per_anchor(rasters[unit], window, &extent.observed);
            std::iter::once(&early)
                .chain(&extent.parts)
                .map(per_trial)
                .collect()
        }),
    }
}

fn too_few_stimuli(course: Course) -> Error {
    let (trials, remedy) = match course {
        Course::Named => (
            ", and some in more than one phase",
            "name phases that share their stimuli",
        ),
        _ => ("", "present more stimuli, interleaved"),
    };
    Error::not_applicable(
        format!(
            "it needs {FEWEST_STIMULI} stimuli with {FEWEST_TRIALS} trials each{trials}, to set them against each other"
        ),
        remedy,
    )
}

fn too_near_zero(n_units: usize) -> Error {
    Error::not_applicable(
        format!(
            "k rests on responses as shares of a unit's mean, so it needs {FEWEST_UNITS} units whose signal is clearly above \
             zero in both windows, and has {n_units}"
        ),
        "give a signal that is zero at rest and rises in a response, such as dF/F or deconvolved activity",
    )
}
