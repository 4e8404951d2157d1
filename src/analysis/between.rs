//! Whether the early responses of one set of units forecast the late responses of another, such as one area's those of a
//! second.
//!
//! What counts is what the pattern of the source's activity adds to the target's own early response and to a gain that both
//! share. It is tried across stimuli and within single trials, at each of the forecast's timescales. The same test with
//! time reversed shows whether that is prediction, or only activity that the two have in common.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{between, timing};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let timing = timing::measure(&recording, &Silent)?;
//! let settings = between::Settings::new("unit<10", "unit>=10");
//! let found = between::test(&recording, &timing, &settings, &Silent)?;
//! assert!(found.forecast.added.own_r2 > found.forecast.added.r2);
//! # Ok::<(), spikecast::Error>(())
//! ```

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::forecast::{self, SourceForecast, Target};
use super::limits::refusal;
use super::responses::{Edge, Trials};
use super::timing::Timing;
use crate::recording::{Filter, metadata};
use crate::{Error, Progress, Recording, Result, Signal, Time};

/// Which units forecast which.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The units whose early responses predict, as a condition on a column of the units: `area=V1`.
    pub source: String,
    /// Those whose late responses are predicted.
    pub target: String,
    /// Where the windows start, the spikes that a unit needs, and the level of the verdict.
    pub forecast: forecast::Settings,
}

impl Settings {
    /// With the forecast's default settings.
    pub fn new(source: impl Into<String>, target: impl Into<String>) -> Self {
        Self {
            source: source.into(),
            target: target.into(),
            forecast: forecast::Settings::default(),
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        Filter::new(&self.source, "--source")?;
        Filter::new(&self.target, "--target")?;
        self.forecast.check()
    }

    /// For each unit of the recording, `Some(true)` in the source and `Some(false)` in the target.
    pub(super) fn roles(&self, recording: &Recording) -> Result<Vec<Option<bool>>> {
        let source = meeting(recording, &self.source, "source")?;
        let target = meeting(recording, &self.target, "target")?;
        let roles = || source.iter().zip(&target);
        if let Some(both) = roles().position(|(&source, &target)| source && target) {
            let cause = format!(
                "the unit {:?} is in the source too",
                recording.units()[both].name()
            );
            return Err(refusal(
                "target",
                cause,
                "choose two sets that share no unit",
            ));
        }
        Ok(roles()
            .map(|(&source, &target)| (source || target).then_some(source))
            .collect())
    }
}

fn meeting(recording: &Recording, condition: &str, flag: &str) -> Result<Vec<bool>> {
    let filter = Filter::new(condition, &format!("--{flag}"))?;
    let remedy = "check the spelling; `spikecast inspect` lists the columns of the units";
    let cells = metadata::values(recording.units(), &filter.column)
        .map_err(|error| refusal(flag, error.cause().into(), remedy))?;
    let verdict = filter
        .apply(&cells, "unit")
        .map_err(|cause| refusal(flag, cause, remedy))?;
    Ok(verdict.accepted)
}

/// What one set of units adds to the forecast of another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Between {
    /// The condition that chose the source.
    pub source_units: String,
    /// The one that chose the target.
    pub target_units: String,
    /// Above chance if `p` is at most alpha.
    pub verdict: Verdict,
    /// The surer of the two below. Its p is corrected for that choice too.
    #[serde(flatten)]
    pub forecast: SourceForecast,
    /// Of the mean responses to stimuli, if there are four.
    pub across_stimuli: Option<SourceForecast>,
    /// Of how single trials depart from their neighbours. A continuous signal has none.
    pub single_trials: Option<SourceForecast>,
    /// The whole test with the source and the target swapped.
    pub swapped: SourceForecast,
}

/// Forecasts the target from the source, and the source from the target. `timing` is that of `recording`.
///
/// # Errors
/// If a condition is met by no unit, or both by one. [`NotApplicable`](crate::ErrorKind::NotApplicable) with too few
/// trials, or unless three units of each set fire.
pub fn test(
    recording: &Recording,
    timing: &Timing,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Between> {
    settings.check()?;
    progress.stage("Forecasting between sets of units", 0);
    let roles = settings.roles(recording)?;
    let both = recording.with_only(&Vec::from_iter(
        (0..roles.len()).filter(|&unit| roles[unit].is_some()),
    ));
    let by_target = |is_source: &[bool]| {
        let of = |target| {
            forecast::from_source(
                &both,
                timing,
                is_source,
                target,
                &settings.forecast,
                progress,
            )
        };
        let single_trials = match recording.signal() {
            Signal::Counts => of(Target::SingleTrials)?,
            Signal::Continuous => None,
        };
        Ok::<_, Error>([of(Target::Conditions)?, single_trials])
    };
    let is_source = Vec::from_iter(roles.into_iter().flatten());
    let forwards = by_target(&is_source)?;
    let swapped = by_target(&Vec::from_iter(
        is_source.iter().map(|is_source| !is_source),
    ))?;

    let forecast = surest(&forwards)?;
    let is_blocked = forecast.target == Target::Conditions
        && Trials::new(recording, &[Edge::Onset], Time::NANOSECOND).are_blocked();
    let [across_stimuli, single_trials] = forwards;
    Ok(Between {
        source_units: settings.source.clone(),
        target_units: settings.target.clone(),
        verdict: Verdict::of(forecast.added.p, settings.forecast.alpha, is_blocked),
        swapped: surest(&swapped)?,
        forecast,
        across_stimuli,
        single_trials,
    })
}

fn surest(by_target: &[Option<SourceForecast>; 2]) -> Result<SourceForecast> {
    let tested = || by_target.iter().flatten();
    let Some(surest) = tested().min_by(|a, b| a.added.p.total_cmp(&b.added.p)) else {
        return Err(Error::not_applicable(
            "it needs three units that fire in each set, and four stimuli or, for spike counts, 40 trials of repeated stimuli",
            "include more units or more trials",
        ));
    };
    let mut surest = surest.clone();
    surest.added = surest.added.among(tested().count());
    Ok(surest)
}
