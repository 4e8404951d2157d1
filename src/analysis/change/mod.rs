//! Whether responses changed over the trials: by how much, how fast, for which stimuli and in which units.
//!
//! It needs no early window, no responsive units and only one stimulus. It says that something changed, and never why.
//! `docs/methods.md` has the method. Time and memory are linear in the trials and in the units.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{change, timing};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Adaptation), 0)?.recording;
//! let timing = timing::measure(&recording, &Silent)?;
//! let change = change::measure(&recording, Some(&timing), None, &Default::default(), 0, &Silent)?;
//! let overall = &change.summary().whole.overall;
//! assert!(overall.p < 0.05 && overall.size < Some(0.0));
//! println!("{}", change.curve_frame());
//! # Ok::<(), spikecast::Error>(())
//! ```
//!
//! Inside, `sample` picks the trials and `design` orders them. The rest works on two matrices, `rates`. `shuffles` tests
//! a series of trials and `estimate` sizes it. `stretches`, `likeness` and `by_stimulus` test tuning.

mod by_stimulus;
mod course;
mod curves;
mod design;
mod early_and_late;
mod estimate;
mod fit;
mod in_window;
mod kinds;
mod likeness;
mod named;
mod rates;
mod sample;
mod settings;
mod shuffles;
mod start_and_end;
mod stretches;
mod summary;
mod tuning_sums;
mod whole_response;

use ndarray::Array2;
use polars::prelude::DataFrame;

pub use by_stimulus::ByStimulus;
pub use course::CourseKind;
pub(crate) use curves::{Curve, Point};
pub use design::Span;
pub(crate) use early_and_late::EarlyAndLate;
pub use estimate::Trend;
pub(crate) use kinds::{Kind, Kinds};
pub(crate) use named::UnitChange;
pub(super) use settings::N_TESTS;
pub use settings::Settings;
pub(crate) use start_and_end::{Profile, Rate, StartAndEnd};
pub use summary::{ResponseChangeSummary, StimulusChange, UnitCounts, WindowChange};
pub use whole_response::WindowSource;
pub(super) use whole_response::response_window;

use super::responses::{Edge, Responses, Trials};
use super::timing::Timing;
use super::{Outcome, Skip};
use crate::stats::inference::t_test_p;
use crate::table::Table;
use crate::{Error, Progress, Recording, Result, Signal, Time};
use curves::Steps;
use in_window::{InWindow, UnitFit};
use sample::Sample;
use settings::Job;
use whole_response::WholeResponse;

/// The learning curve has about this many points at most.
const MOST_POINTS: usize = 40;

/// How the responses changed.
#[derive(Debug, Clone)]
pub struct ResponseChange {
    pub(crate) summary: ResponseChangeSummary,
    /// Every stimulus that is repeated.
    pub(crate) stimuli: Vec<StimulusChange>,
    /// Every unit of the recording.
    pub(crate) units: Vec<UnitChange>,
    pub(crate) curve: Curve,
    /// One for each of `stimuli`.
    pub(crate) stimulus_curves: Vec<Curve>,
    /// For each unit that varies, its evoked response at each point of `curve`, in its own standard deviations.
    pub(crate) unit_curves: Vec<Vec<f64>>,
    pub(crate) start_and_end: StartAndEnd,
    /// How alike the tuning in each two stretches of the session is, if it changed.
    pub(crate) likeness: Option<Array2<f64>>,
    /// Of the late responses.
    pub(crate) kinds: Outcome<Kinds>,
}

/// Measures the change of the whole response, and with `responses` that of the early and the late window too.
///
/// `timing` gives the whole response its window, unless the settings do. With neither, it starts with the stimulus.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) if the trials are too few for any order of them to stand out,
/// which takes five of one stimulus. Also if a setting is out of range, or the work is cancelled.
pub fn measure(
    recording: &Recording,
    timing: Option<&Timing>,
    responses: Option<&Responses>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<ResponseChange> {
    settings.check()?;
    if recording.events().is_empty() {
        return Err(Error::not_applicable(
            "the recording has no stimulus events",
            "give their times with --events",
        ));
    }
    progress.stage("Measuring change", 0);
    let blocks = recording.event_column("block").unwrap_or_default();
    let mut change = of_whole_response(recording, timing, &blocks, settings, seed, progress)?;
    if let Some(responses) = responses {
        let parts = Outcome::of(EarlyAndLate::new(
            responses, &blocks, settings, seed, progress,
        ))?;
        change.summary.early = parts.then(|parts| parts.early.needed().cloned())?;
        change.summary.late = parts.then(|parts| parts.late.needed().cloned())?;
        change.kinds = parts.then(|parts| parts.kinds.needed().cloned())?;
    }
    if change.summary.is_continuous {
        change.drop_arbitrary_shares();
    }
    Ok(change)
}

fn of_whole_response(
    recording: &Recording,
    timing: Option<&Timing>,
    blocks: &[Option<String>],
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<ResponseChange> {
    let alpha = settings.alpha;
    let windows = WholeResponse::new(recording, timing, settings.response);
    let trials = Trials::new(recording, &[Edge::Onset], windows.response.end)
        .in_phases(recording, settings.phases.as_deref())?;
    if trials.list.is_empty() {
        return Err(Error::not_applicable(
            format!(
                "no event is observed for the {} ms of its response",
                windows.response.end.millis()
            ),
            "choose a shorter window with --response",
        ));
    }
    let onsets: Vec<Time> = trials.list.iter().map(|trial| trial.time).collect();
    let sample = Sample::new(&trials, blocks, alpha)?;
    let design = &sample.design;
    let rates = windows.rates(recording, &onsets, &sample, progress)?;
    let job = Job::new(design, settings, seed, progress);
    let whole = InWindow::new(&job, &rates, windows.response, windows.baseline)?;

    let mut strength = None;
    if let Some(values) = &whole.strength {
        strength = job.estimate(values, job.shuffle(values)?.together);
    }
    let by_stimulus = whole.by_stimulus.ok();
    let shown = whole
        .tunings
        .ok()
        .zip(by_stimulus.filter(|found| found.summary.p <= alpha));
    let parts = shown
        .map(|(tunings, found)| tunings.parts(found, &job))
        .transpose()?
        .unwrap_or_default();
    let (stimuli, stimulus_curves) = named::stimuli(&sample, &whole, &parts.stimuli, alpha);

    let mut p_strength_over_units = None;
    let mut fits = whole.units.clone();
    if let Some(strength) = strength
        .as_ref()
        .filter(|strength| strength.trend.p <= alpha)
    {
        let along_strength = job.fit_units(&rates, strength.trend.span, strength.course)?;
        p_strength_over_units = t_test_p(
            &along_strength
                .iter()
                .flatten()
                .map(UnitFit::growth)
                .collect::<Vec<_>>(),
        );
        // Where excited and suppressed units cancel, only the strength has a course.
        if whole.overall.trend.p > alpha {
            fits = along_strength;
        }
    }
    let units = named::units(
        recording.units().iter().map(|unit| unit.name()),
        &fits,
        &parts.units,
    );

    let overall = &whole.overall.trend;
    let steps = Steps::new(design, overall.span, MOST_POINTS);
    let onsets: Vec<Time> = sample.trials.iter().map(|&trial| onsets[trial]).collect();
    let bins = start_and_end::bins(
        recording,
        &windows,
        timing.and_then(|timing| timing.grid_step),
    );
    let strength = strength.map(|strength| strength.trend);
    let mut tests = vec![overall.p];
    tests.extend(by_stimulus.map(|found| found.summary.p));
    tests.extend(strength.as_ref().map(|strength| strength.p));
    let mut named: Vec<StimulusChange> = stimuli
        .iter()
        .filter(|own| own.lowest_q() <= alpha)
        .cloned()
        .collect();
    named.sort_by(|a, b| a.lowest_q().total_cmp(&b.lowest_q()));
    Ok(ResponseChange {
        summary: ResponseChangeSummary {
            whole: whole.summary.clone(),
            window_source: windows.source,
            early: without_responses(),
            late: without_responses(),
            strength,
            p_strength_over_units,
            p_any: tests
                .iter()
                .fold(1.0, |lowest, p| f64::min(lowest, p * tests.len() as f64)),
            alpha,
            stimuli: named,
            units: UnitCounts::new(&units, alpha),
            n_stimuli: stimuli.len(),
            stimuli_are_pooled: sample.is_pooled,
            phases: sample.phases.clone(),
            is_continuous: recording.signal() == Signal::Continuous,
            n_shuffles: settings.shuffles,
        },
        stimuli,
        units,
        curve: steps.curve(design, &whole.evoked, Some(&whole.overall)),
        stimulus_curves,
        unit_curves: steps.of_units(design, &rates, progress)?,
        start_and_end: StartAndEnd::new(
            &job,
            recording,
            &onsets,
            &bins,
            overall,
            rates.n_active(),
        )?,
        likeness: shown.map(|(_, found)| found.likeness.clone()),
        kinds: without_responses(),
    })
}

fn without_responses<T>() -> Outcome<T> {
    Outcome::Skipped(Skip::new(
        "the responses in the early and the late window were not measured",
        "choose windows that every trial reaches with --early and --late",
    ))
}

impl ResponseChange {
    /// Without a baseline a continuous signal has no natural zero, so a share of its start means nothing.
    fn drop_arbitrary_shares(&mut self) {
        let summary = &mut self.summary;
        let mut trends = Vec::new();
        if summary.whole.baseline_ms.is_none() {
            let stimuli = self.stimuli.iter_mut().chain(&mut summary.stimuli);
            trends.extend(stimuli.filter_map(|own| own.trend.as_mut()));
        }
        let mut windows = vec![&mut summary.whole];
        for part in [&mut summary.early, &mut summary.late] {
            if let Outcome::Ok(window) = part {
                windows.push(window);
            }
        }
        for window in windows
            .into_iter()
            .filter(|window| window.baseline_ms.is_none())
        {
            trends.push(&mut window.overall);
            trends.extend(
                window
                    .within_blocks
                    .iter_mut()
                    .chain(&mut window.over_session),
            );
        }
        for trend in trends {
            (trend.size, trend.ci) = (None, None);
        }
    }

    /// The tests and the sizes.
    pub fn summary(&self) -> &ResponseChangeSummary {
        &self.summary
    }

    /// The mean unit's evoked response by repeat, for all stimuli together and for each, as in `learning_curve.csv`.
    pub fn curve_frame(&self) -> DataFrame {
        curve_table(Some(self)).to_frame()
    }

    /// Each stimulus's change, as in `change_stimuli.csv`.
    pub fn stimuli_frame(&self) -> DataFrame {
        named::stimuli_table(&self.stimuli).to_frame()
    }

    /// Each unit's change, as in `change_units.csv`.
    pub fn units_frame(&self) -> DataFrame {
        named::units_table(&self.units).to_frame()
    }
}

/// The tables of a result folder, which are empty where the stage was skipped.
pub(super) fn tables(change: Option<&ResponseChange>) -> [Table; 3] {
    [
        curve_table(change),
        named::stimuli_table(change.map_or(&[], |change| &change.stimuli)),
        named::units_table(change.map_or(&[], |change| &change.units)),
    ]
}

fn curve_table(change: Option<&ResponseChange>) -> Table {
    let curves = change.into_iter().flat_map(|change| {
        let names = change.stimuli.iter().map(|own| Some(own.stimulus.as_str()));
        std::iter::once((None, &change.curve)).chain(names.zip(&change.stimulus_curves))
    });
    curves::table(curves, change.map_or(&[], |change| &change.summary.phases))
}
