//! Two kinds of trial, or two states, set against each other: deviant and standard, correct and wrong, sleep before and after.
//!
//! Like is compared with like. Trials are matched by stimulus, and by time where the sides are interleaved, so that drift
//! cannot make a difference. Where a design does not allow that, the result says what else could explain it.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{contrast, responses};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let responses = responses::measure(&recording, &Default::default(), &Silent)?;
//! let mut earlier = contrast::Earlier::default();
//! earlier.responses = Some(&responses);
//! let settings = contrast::Settings::new("repeat=1..5:6..1000");
//! let contrast = contrast::measure(&recording, earlier, &settings, 0, &Silent)?;
//! assert!(contrast.summary().late.ok().is_some_and(|late| late.ci[0] < late.difference));
//! assert!(!contrast.summary().trials.as_ref().is_some_and(|trials| trials.matched_in_time));
//! # Ok::<(), spikecast::Error>(())
//! ```

mod course;
mod fit;
mod matching;
mod others;
mod results;
mod sides;
mod states;
mod surprise;
mod tables;
mod trials;

pub(crate) use course::Point;
pub(crate) use results::Quantity;
pub use results::{ContrastSummary, Difference, TrialDesign};
pub(super) use sides::Sides;
pub(super) use tables::tables;
pub(crate) use trials::UnitContrast;

use super::forecast::Forecast;
use super::groups::Groups;
use super::limits::check_number;
use super::packets::Packets;
use super::responses::Responses;
use super::{Outcome, predictor};
use crate::{Error, Progress, Recording, Result};
use trials::TrialContrast;

/// What is contrasted, and how.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// `COLUMN=A:B`. Each side may be a list or a range, as in a filter. The column `state` takes the recording's states.
    pub contrast: String,
    /// The model that each state's packets are fitted with. Its `min_spikes` holds for every test.
    pub predictor: predictor::Settings,
    /// The level of the finding, and the false discovery rate among units.
    pub alpha: f64,
}

impl Settings {
    /// With the defaults of [`analyze`](super::analyze).
    pub fn new(contrast: impl Into<String>) -> Self {
        Self {
            contrast: contrast.into(),
            predictor: predictor::Settings::default(),
            alpha: 0.05,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        check_number("alpha", self.alpha, 1e-5, 0.5)?;
        sides::split(&self.contrast).map(|_| ())
    }
}

/// Results of earlier stages on the same recording. What rests on one that is missing is skipped.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Earlier<'a> {
    /// For the early and the late response, surprise, and transfer.
    pub responses: Option<&'a Responses>,
    /// For the forecast, which is contrasted at its best scale.
    pub forecast: Option<&'a Forecast>,
    /// For the packets' rate, and transfer.
    pub packets: Option<&'a Packets>,
    /// For transfer.
    pub groups: Option<&'a Groups>,
}

/// Side A against side B.
#[derive(Debug, Clone)]
pub struct Contrast {
    summary: ContrastSummary,
    /// The population's response on both sides. Empty unless trials were contrasted.
    pub(crate) course: Vec<Point>,
    /// The early and then the late window of each unit that fires enough.
    pub(crate) units: Vec<UnitContrast>,
}

/// Contrasts whatever applies: the responses, surprise and the forecast for trials, and for states also their packets.
///
/// # Errors
/// If there is no such column or side. [`NotApplicable`](crate::ErrorKind::NotApplicable) if nothing can be contrasted.
pub fn measure(
    recording: &Recording,
    earlier: Earlier,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Contrast> {
    settings.check()?;
    progress.stage("Contrasting", 0);
    let sides = Sides::read(&settings.contrast, recording)?;
    let responses = || needed(earlier.responses, "responses");
    let trials = Outcome::of(
        responses().and_then(|responses| TrialContrast::new(recording, responses, &sides)),
    )?;
    let forecast = trials.then(|_| {
        let forecast = needed(earlier.forecast, "forecast")?;
        let by_side = forecast.by_side(
            recording,
            &sides.of_events,
            settings.predictor.min_spikes,
            progress,
        )?;
        Difference::new(by_side.r2, by_side.difference)
    })?;
    let states = Outcome::of(states::States::new(&sides, earlier.packets))?;
    let transfer = states.then(|states| {
        let groups = needed(earlier.groups, "groups of packets")?;
        states.transfer(recording, groups, responses()?, settings, seed, progress)
    })?;
    let units = match trials.ok() {
        Some(trials) => trials.units(settings.predictor.min_spikes, progress)?,
        None => Vec::new(),
    };

    let mut summary = ContrastSummary {
        column: sides.column.clone(),
        sides: sides.names.clone(),
        alpha: settings.alpha,
        p: 1.0,
        early: trials.then(TrialContrast::early)?,
        late: trials.then(TrialContrast::late)?,
        surprise: trials.then(TrialContrast::surprise)?,
        forecast,
        packet_rate: states.then(states::States::packet_rate)?,
        transfer,
        trials: trials
            .ok()
            .map(|trials| trials.design(others::differing(trials, &sides), &units, settings.alpha)),
        states_alternate: states.ok().map(states::States::alternate),
    };
    if summary.differences().next().is_none() {
        let reason = if sides.times.is_some() {
            &summary.packet_rate
        } else {
            &summary.late
        };
        reason.needed()?;
    }
    summary.correct_for_each_other();
    Ok(Contrast {
        summary,
        course: trials.ok().map(course::of).unwrap_or_default(),
        units,
    })
}

fn needed<'a, T>(result: Option<&'a T>, name: &str) -> Result<&'a T> {
    result.ok_or_else(|| {
        Error::not_applicable(
            format!("it rests on the {name}, which this analysis lacks"),
            format!("see what is said of the {name}"),
        )
    })
}

impl Contrast {
    /// Each difference, and what the design allows one to say of it.
    pub fn summary(&self) -> &ContrastSummary {
        &self.summary
    }
}
