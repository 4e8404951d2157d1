//! When the population responds: the onset, peak and end of its response.
//!
//! They are read from the response's energy, to which a suppressed unit adds as an excited one does. All trials count
//! alike, whatever their stimulus and their order, so windows that are chosen from this cannot favour a finding.
//!
//! ```
//! use spikecast::analysis::timing;
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let timing = timing::measure(&recording, &spikecast::Silent)?;
//! assert!(timing.summary().onset_ms.is_some_and(|onset| onset <= 15.0));
//! # Ok::<(), spikecast::Error>(())
//! ```

mod energy;
mod grid;
mod landmarks;

use polars::prelude::DataFrame;
use serde::{Deserialize, Serialize};

use super::epochs::Epochs;
use super::responses::{Edge, Trials};
use crate::stats::{median, quantile};
use crate::table::Table;
use crate::{Error, Progress, Recording, Result, Time, Window};
pub(crate) use energy::Bin;
use energy::TimeCourse;
pub(crate) use landmarks::Landmarks;

/// The width of a bin, unless the spike times are coarser.
const BIN: Time = Time::from_millis(5);
/// The time before each onset that gives a unit's resting rate.
const BASELINE: Time = Time::from_millis(100);
/// The response is followed at most this long.
const LONGEST: Time = Time::from_millis(2_000);
/// It is followed for as long as all but this share of the trials last.
const SHORT_TRIALS: f64 = 0.2;
const FEWEST_TRIALS: usize = 4;
const FEWEST_BINS: i64 = 5;

/// When the population responds. The times are `None` if it shows no clear response.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimingSummary {
    /// When the response begins.
    pub onset_ms: Option<f64>,
    /// When it is strongest.
    pub peak_ms: Option<f64>,
    /// When it has faded. `None` also if it lasts beyond `followed_ms`.
    pub end_ms: Option<f64>,
    /// How long after the stimuli it was looked for.
    pub followed_ms: f64,
    /// The width of its bins: 5 ms, or a multiple of the step in which the spike times come.
    pub bin_ms: f64,
    /// The trials that last that long.
    pub n_trials: usize,
    /// Whether the resting rates come from before the stimuli. If not, they come from the first 10 ms.
    pub has_baseline: bool,
}

/// The time course of the population's response to stimulus onsets.
#[derive(Debug, Clone)]
pub struct Timing {
    course: TimeCourse,
    pub(crate) response: Option<Landmarks>,
    /// The median duration of the stimuli, if it is known.
    pub(crate) stimulus_duration: Option<Time>,
    /// The step in which the spike times come, if they were binned.
    pub(crate) grid_step: Option<Time>,
}

/// Follows the response to all stimuli together.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without four stimuli after which something was observed.
pub fn measure(recording: &Recording, progress: &dyn Progress) -> Result<Timing> {
    if recording.events().is_empty() {
        return Err(Error::not_applicable(
            "the recording has no stimulus events",
            "give their times with --events",
        ));
    }
    progress.stage("Finding the response", 0);
    let trials = Trials::new(recording, &[Edge::Onset], Time::NANOSECOND);
    let mut onsets: Vec<Time> = trials.list.iter().map(|trial| trial.time).collect();
    onsets.dedup();
    let grid_step = grid::step(recording, &onsets);
    let bin = grid::bin_width(grid_step, BIN);

    let lengths: Vec<f64> = onsets
        .iter()
        .map(|&onset| trial_length(recording, onset).nanos() as f64)
        .collect();
    let followed = quantile(&lengths, SHORT_TRIALS)
        .unwrap_or_default()
        .min(LONGEST.nanos() as f64);
    let n_bins = followed as i64 / bin.nanos();
    onsets.retain(|&onset| trial_length(recording, onset) >= bin * n_bins);
    if onsets.len() < FEWEST_TRIALS || n_bins < FEWEST_BINS {
        return Err(Error::not_applicable(
            format!(
                "it needs {FEWEST_TRIALS} stimuli that are observed for {} ms before the next one",
                (bin * FEWEST_BINS).millis()
            ),
            "check that the events are on the clock of the spikes",
        ));
    }

    let baseline = Window::new(-(bin * (BASELINE.nanos() / bin.nanos()).max(1)), Time::ZERO);
    let with_baseline = onsets
        .iter()
        .copied()
        .filter(|&onset| recording.observed().covers(baseline.shifted(onset)));
    let with_baseline: Vec<Time> = with_baseline.collect();
    let has_baseline =
        2 * with_baseline.len() >= onsets.len() && with_baseline.len() >= FEWEST_TRIALS;
    let (onsets, start) = match has_baseline {
        true => (with_baseline, baseline.start),
        false => (onsets, Time::ZERO),
    };
    let epochs = Epochs::new(recording, onsets);
    let course = TimeCourse::new(&epochs, Window::new(start, bin * n_bins), bin, progress)?;
    Ok(Timing {
        response: Landmarks::find(&course),
        course,
        grid_step,
        stimulus_duration: median_duration(recording),
    })
}

/// How long a trial lasts: until the next stimulus, analysed or not, or until observation ends.
pub(super) fn trial_length(recording: &Recording, onset: Time) -> Time {
    let events = recording.presented();
    let next = events.get(events.partition_point(|event| event.onset <= onset));
    let observed = recording.observed().remaining_at(onset);
    next.map_or(observed, |next| observed.min(next.onset - onset))
}

fn median_duration(recording: &Recording) -> Option<Time> {
    let durations = recording
        .events()
        .iter()
        .filter_map(|event| Some((event.offset? - event.onset).seconds()));
    Time::from_seconds(median(&durations.collect::<Vec<_>>())?)
}

impl Timing {
    /// The onset, peak and end.
    pub fn summary(&self) -> TimingSummary {
        TimingSummary {
            onset_ms: self.response.map(|response| response.onset.millis()),
            peak_ms: self.response.map(|response| response.peak.millis()),
            end_ms: self
                .response
                .and_then(|response| response.end)
                .map(Time::millis),
            followed_ms: self.followed().millis(),
            bin_ms: self.bin().millis(),
            n_trials: self.course.n_trials,
            has_baseline: self.course.has_baseline(),
        }
    }

    /// A row for each bin, as in `timing.csv`: its centre `time_ms`, the mean `rate_hz` per unit, and the `energy`.
    pub fn table(&self) -> DataFrame {
        timing_table(self.bins()).to_frame()
    }

    pub(crate) fn bins(&self) -> &[Bin] {
        &self.course.bins
    }

    pub(crate) fn bin(&self) -> Time {
        self.course.bin
    }

    pub(crate) fn followed(&self) -> Time {
        self.course.span.end
    }

    /// The energy in `window`, above what it is at rest.
    fn energies(&self, window: Window) -> impl Iterator<Item = f64> {
        let floor = self.course.floor();
        let inside = self
            .bins()
            .iter()
            .filter(move |bin| window.contains(bin.centre));
        inside.map(move |bin| bin.energy - floor)
    }

    /// The summed energy in `window`, less two standard deviations of its noise.
    pub(super) fn sure_energy(&self, window: Window) -> f64 {
        let n_bins = self.energies(window).count() as f64;
        let noise = self.course.noise() * n_bins.sqrt();
        (self.energies(window).sum::<f64>() - 2.0 * noise).max(0.0)
    }

    /// Until when the response was seen to last.
    pub(super) fn response_end(&self) -> Option<Time> {
        Some(self.response?.end.unwrap_or(self.followed()))
    }

    /// How long it goes on after a typical stimulus has ended.
    pub(super) fn outlasts_stimulus_by(&self) -> Option<Time> {
        Some(self.response_end()? - self.stimulus_duration.unwrap_or_default())
    }

    /// When the rate of all units together is highest, if that is later than `after` and clearly so.
    pub(super) fn later_rate_peak(&self, after: Time) -> Option<Time> {
        let response = self.response.filter(|response| response.peak > after)?;
        let during = self.bins().iter().filter(|bin| bin.centre > response.onset);
        let highest = during.max_by(|a, b| a.rate_hz.total_cmp(&b.rate_hz))?;
        (highest.centre > after).then_some(highest.centre)
    }

    /// Whether the response nowhere in `window` reaches a fifth of its peak energy.
    pub(super) fn is_missed_by(&self, window: Window) -> bool {
        let Some(response) = self.response else {
            return false;
        };
        // A window narrower than a bin may hold no bin's centre.
        let widened = Window::new(window.start, window.end.max(window.start + self.bin()));
        !window.contains(response.peak)
            && self
                .energies(widened)
                .all(|energy| energy < response.height / 5.0)
    }
}

pub(super) fn timing_table(bins: &[Bin]) -> Table {
    Table::of("timing", bins)
        .column("time_ms", |bin| bin.centre.millis())
        .column("rate_hz", |bin| bin.rate_hz)
        .column("energy", |bin| bin.energy)
        .finish()
}
