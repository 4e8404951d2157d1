//! The trials, bins and windows that the explorer shows. They are the same for all units.

use crate::analysis::epochs::Bins;
use crate::analysis::pipeline::Stages;
use crate::analysis::responses::{Edge, Trials};
use crate::analysis::timing::Timing;
use crate::{Recording, Time, Window};

/// Means are taken over at most this many trials, and a raster has at most this many rows.
const MOST_TRIALS: usize = 4_000;
const MOST_ROWS: usize = 1_000;
const MOST_STIMULI: usize = 100;
/// Spikes are counted in at most about this many bins, and given bins are joined until they are at most twice as many.
const MOST_BINS: usize = 60;
const BIN_WIDTHS_MS: [i32; 7] = [2, 5, 10, 20, 50, 100, 200];
const SHORTEST: Time = Time::from_millis(150);
const AROUND_PACKETS: Window = Window::from_millis(-50, 200);

#[derive(Debug, Clone)]
pub(crate) struct Sample {
    /// Whether packets stand in for trials, in a recording that has no stimuli.
    pub(crate) is_of_packets: bool,
    /// The trials of which this is a sample.
    pub(crate) n_trials: usize,
    pub(crate) n_stimuli: usize,
    /// In time order.
    pub(crate) trials: Vec<Trial>,
    /// The names of all stimuli, or of an even sample if they are many.
    pub(crate) stimuli: Vec<String>,
    /// The places in `trials` of a raster's rows: stimulus by stimulus, and each in time order.
    pub(crate) rows: Vec<usize>,
    pub(crate) bins: Bins,
    /// The early and the late window: those of the forecast if there is one, and else the paper's.
    pub(crate) windows: Option<[Window; 2]>,
    /// The bins that count as the response, for its course over the session.
    pub(crate) response: Window,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Trial {
    pub(crate) onset: Time,
    /// Its place among all trials, from 0.
    pub(crate) number: usize,
    /// Its place in [`Sample::stimuli`].
    pub(crate) stimulus: Option<usize>,
    /// The stretch of observed time that holds its onset, timed from that.
    pub(crate) observed: Window,
    condition: usize,
}

impl Sample {
    pub(super) fn new(recording: &Recording, stages: &Stages) -> Option<Self> {
        if recording.events().is_empty() {
            return Self::of_packets(recording, stages);
        }
        let windows = windows(stages);
        let bins = bins(recording, stages.timing.ok(), windows);
        let changing = stages
            .change
            .ok()
            .map(|change| of_millis(change.summary.whole.window_ms));
        let response = changing.unwrap_or(Window::new(Time::ZERO, bins.span().end));
        Self::of_trials(recording, bins, windows, response)
    }

    pub(super) fn of_trials(
        recording: &Recording,
        bins: Bins,
        windows: Option<[Window; 2]>,
        response: Window,
    ) -> Option<Self> {
        let trials = Trials::new(recording, &[Edge::Onset], Time::NANOSECOND);
        let names = trials
            .conditions
            .iter()
            .map(|condition| condition.stimulus.clone());
        let onsets = trials
            .list
            .iter()
            .map(|trial| (trial.time, trial.condition));
        let sample = Self::of_onsets(recording, onsets.collect(), names.collect(), bins, response)?;
        Some(Self { windows, ..sample })
    }

    fn of_packets(recording: &Recording, stages: &Stages) -> Option<Self> {
        let onsets = stages
            .packets
            .ok()?
            .list
            .iter()
            .map(|packet| (packet.onset, 0));
        let bins = Bins::equal(AROUND_PACKETS, Time::from_millis(5));
        let response = Window::new(Time::ZERO, AROUND_PACKETS.end);
        let sample = Self::of_onsets(
            recording,
            onsets.collect(),
            vec![String::new()],
            bins,
            response,
        )?;
        Some(Self {
            is_of_packets: true,
            ..sample
        })
    }

    /// `onsets` are in time order, each with its place in `names`.
    fn of_onsets(
        recording: &Recording,
        onsets: Vec<(Time, usize)>,
        names: Vec<String>,
        bins: Bins,
        response: Window,
    ) -> Option<Self> {
        // Sampling stimulus by stimulus keeps each one's share, even where they take turns in a fixed order.
        let mut numbers = Vec::from_iter(0..onsets.len());
        numbers.sort_by_key(|&number| onsets[number].1);
        let numbers = evenly(&numbers, MOST_TRIALS);
        let mut conditions: Vec<usize> = numbers.iter().map(|&number| onsets[number].1).collect();
        conditions.dedup();
        let conditions = evenly(&conditions, MOST_STIMULI);

        let trial = |number: usize| {
            let (onset, condition) = onsets[number];
            Some(Trial {
                onset,
                number,
                stimulus: conditions.binary_search(&condition).ok(),
                observed: recording.observed().window_at(onset)?.shifted(-onset),
                condition,
            })
        };
        let mut trials: Vec<Trial> = numbers.into_iter().filter_map(trial).collect();
        trials.sort_by_key(|trial| trial.number);
        let mut rows = Vec::from_iter(0..trials.len());
        rows.sort_by_key(|&place| trials[place].condition);

        let in_response = bins
            .windows()
            .iter()
            .filter(|bin| response.contains(bin.start + bin.duration() / 2));
        let response = in_response
            .copied()
            .reduce(|first, last| Window::new(first.start, last.end));
        (!trials.is_empty()).then(|| Self {
            is_of_packets: false,
            n_trials: onsets.len(),
            n_stimuli: names.len(),
            stimuli: conditions
                .iter()
                .map(|&condition| names[condition].clone())
                .collect(),
            rows: evenly(&rows, MOST_ROWS),
            trials,
            windows: None,
            response: response.unwrap_or(bins.span()),
            bins,
        })
    }
}

/// At most `most` of the items, in order and evenly spread.
fn evenly(items: &[usize], most: usize) -> Vec<usize> {
    let n_kept = items.len().min(most);
    (0..n_kept)
        .map(|index| items[index * items.len() / n_kept])
        .collect()
}

fn of_millis(edges: [f64; 2]) -> Window {
    let [start, end] = edges.map(|millis| Time::from_seconds(millis / 1e3).unwrap_or_default());
    Window::new(start, end)
}

fn windows(stages: &Stages) -> Option<[Window; 2]> {
    let of_forecast = stages.forecast.ok().map(|forecast| {
        let best = &forecast.summary().best;
        [best.early_ms, best.late_ms].map(of_millis)
    });
    let of_paper = stages.responses.ok().map(|responses| {
        let windows = responses.windows();
        [windows.early, windows.late].map(|window| window.shifted(responses.latency))
    });
    of_forecast
        .or(of_paper)
        .filter(|[early, late]| early.end <= late.start)
}

/// From before the stimulus until after the response and the late window.
fn bins(recording: &Recording, timing: Option<&Timing>, windows: Option<[Window; 2]>) -> Bins {
    if let Some(binned) = recording.binned() {
        let (before, after) = binned
            .bins()
            .split_at(binned.bins().partition_point(|bin| bin.end <= Time::ZERO));
        let n_joined = binned.bins().len().div_ceil(2 * MOST_BINS);
        let runs = before.chunks(n_joined).chain(after.chunks(n_joined));
        return Bins::of(
            runs.map(|run| Window::new(run[0].start, run[run.len() - 1].end))
                .collect(),
        );
    }
    let of_response = timing.map_or(SHORTEST, |timing| {
        let past_end = timing.response_end().unwrap_or_default() * 5 / 4;
        past_end.max(SHORTEST).min(timing.followed())
    });
    let end = of_response.max(windows.map_or(Time::ZERO, |[_, late]| late.end));
    let has_baseline = timing.is_none_or(|timing| timing.summary().has_baseline);
    let before = if has_baseline { end / 4 } else { Time::ZERO };

    let rough = (before + end) / MOST_BINS as i64;
    let round = BIN_WIDTHS_MS
        .map(Time::from_millis)
        .into_iter()
        .find(|&width| width >= rough);
    let up_to_multiple =
        |time: Time, step: Time| step * ((time + step - Time::NANOSECOND).nanos() / step.nanos());
    // Bins that cut the steps of coarse spike times would hold too many spikes and too few by turns.
    let step = timing
        .and_then(|timing| timing.grid_step)
        .unwrap_or(Time::NANOSECOND);
    let width = up_to_multiple(round.unwrap_or(rough), step);
    let whole_bins = |time: Time| width * (time.nanos() / width.nanos());
    Bins::equal(
        Window::new(-whole_bins(before), up_to_multiple(end, width)),
        width,
    )
}
