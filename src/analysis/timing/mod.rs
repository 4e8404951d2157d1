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

use super::epochs::{Bins, Epochs};
use super::responses::{Edge, Trials};
use crate::stats::{median, quantile};
use crate::table::Table;
use crate::{Binned, Error, Progress, Recording, Result, Time, Window};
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
    /// When it has faded into the noise. `None` also if it lasts beyond `followed_ms`.
    pub end_ms: Option<f64>,
    /// When it has fallen to a fifth of its peak, after which a weak tail may go on. `None` likewise.
    #[serde(default)]
    pub strong_until_ms: Option<f64>,
    /// How long after the stimuli it was looked for.
    pub followed_ms: f64,
    /// The width of its bins: 5 ms, a multiple of the step in which the spike times come, or the median width of given bins.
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
    let lengths = onsets
        .iter()
        .map(|&onset| trial_length(recording, onset).nanos() as f64);
    let lasting = quantile(&lengths.collect::<Vec<_>>(), SHORT_TRIALS).unwrap_or_default();
    let lasting = Time::from_nanos(lasting as i64);
    let reach = match recording.binned() {
        Some(binned) => Reach::of_bins(binned, lasting),
        None => Reach::of_spikes(grid::bin_width(grid_step, BIN), lasting),
    };
    onsets.retain(|&onset| trial_length(recording, onset) >= reach.span.end);
    if onsets.len() < FEWEST_TRIALS || reach.span.end < reach.shortest {
        return Err(Error::not_applicable(
            format!(
                "it needs {FEWEST_TRIALS} stimuli that are observed for {} ms before the next one",
                reach.shortest.millis()
            ),
            "check that the events are on the clock of the spikes",
        ));
    }

    let baseline = Window::new(reach.span.start, Time::ZERO);
    let mut with_baseline = onsets.clone();
    with_baseline.retain(|&onset| recording.observed().covers(baseline.shifted(onset)));
    let has_baseline =
        2 * with_baseline.len() >= onsets.len() && with_baseline.len() >= FEWEST_TRIALS;
    let (onsets, span) = match has_baseline {
        true => (with_baseline, reach.span),
        false => (onsets, Window::new(Time::ZERO, reach.span.end)),
    };
    let bins = Bins::suited(recording, span, reach.bin);
    let course = TimeCourse::new(&Epochs::new(recording, onsets), &bins, reach.bin, progress)?;
    Ok(Timing {
        response: Landmarks::find(&course),
        course,
        grid_step,
        stimulus_duration: median_duration(recording),
    })
}

/// How far around the onsets the response is followed, and how finely.
struct Reach {
    span: Window,
    /// The typical width of a bin.
    bin: Time,
    /// A span that ends sooner says nothing.
    shortest: Time,
}

impl Reach {
    fn of_spikes(bin: Time, lasting: Time) -> Self {
        let whole_bins = |time: Time| bin * (time.nanos() / bin.nanos());
        Self {
            span: Window::new(
                -whole_bins(BASELINE).max(bin),
                whole_bins(lasting.min(LONGEST)),
            ),
            bin,
            shortest: bin * FEWEST_BINS,
        }
    }

    /// Whoever cut the bins chose the baseline and the length, so all of them are used.
    fn of_bins(binned: &Binned, lasting: Time) -> Self {
        let (bins, after) = (binned.bins(), binned.bins_after_onset());
        let mut widths: Vec<Time> = bins.iter().map(|bin| bin.duration()).collect();
        widths.sort_unstable();
        let last = after.iter().rfind(|bin| bin.end <= lasting);
        let start = if bins[0].end <= Time::ZERO {
            bins[0].start
        } else {
            Time::ZERO
        };
        Self {
            span: Window::new(start, last.map_or(Time::ZERO, |bin| bin.end)),
            bin: widths[widths.len() / 2],
            shortest: after.first().map_or(widths[0], |bin| bin.end),
        }
    }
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
            strong_until_ms: self
                .response
                .and_then(|response| response.strong_until)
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

    /// The bins from the stimulus on, if the activity came in bins.
    pub(crate) fn given_bins(&self) -> Option<Vec<Window>> {
        let bins = self.course.after_onset().iter().map(|bin| bin.window);
        self.course.is_binned.then(|| bins.collect())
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

    /// Until when the response was seen to be strong.
    pub(super) fn response_end(&self) -> Option<Time> {
        Some(self.response?.strong_until.unwrap_or(self.followed()))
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
