//! The window of the whole response, its baseline, and the rates in them.

use serde::{Deserialize, Serialize};

use super::rates::{Rates, matrix};
use super::sample::Sample;
use crate::analysis::epochs::{Bins, Epochs};
use crate::analysis::responses::snapped;
use crate::analysis::timing::{Timing, trial_length};
use crate::stats::quantile;
use crate::{Progress, Recording, Result, Time, Window};

/// A response that was not found is taken to last as long as the stimulus, but at least this long.
const SHORTEST_ASSUMED: Time = Time::from_millis(500);
/// A baseline is this many times as long as the response, so that it adds little noise.
const BASELINE_LENGTHS: i64 = 3;
/// It is at least this long if there is room.
const WANTED_BASELINE: Time = Time::from_millis(200);
/// A shorter baseline adds more noise than it takes away.
const SHORTEST_BASELINE: Time = Time::from_millis(20);
/// Windows are as long as all but this share of the trials have room for.
const SHORT_TRIALS: f64 = 0.2;

/// Where the window of the whole response comes from. None of these looks at the order of the trials.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WindowSource {
    /// From the settings.
    Given,
    /// From the onset of the population's response to its end.
    Timing,
    /// No clear response was found, so it starts with the stimulus.
    Assumed,
}

/// The windows that are counted, timed from the stimulus.
#[derive(Debug, Clone, Copy)]
pub(super) struct WholeResponse {
    pub(super) response: Window,
    pub(super) baseline: Option<Window>,
    pub(super) source: WindowSource,
}

impl WholeResponse {
    pub(super) fn new(
        recording: &Recording,
        timing: Option<&Timing>,
        given: Option<Window>,
    ) -> Self {
        let found = timing
            .and_then(|timing| Some(Window::new(timing.response?.onset, timing.response_end()?)));
        let (response, source) = match (given, found.filter(|window| !window.is_empty())) {
            (Some(given), _) => (given, WindowSource::Given),
            (None, Some(found)) => (found, WindowSource::Timing),
            (None, None) => (assumed(recording, timing), WindowSource::Assumed),
        };
        let on_bins = recording
            .binned()
            .and_then(|binned| snapped(response, binned.bins_after_onset()));
        let response = on_bins.unwrap_or(response);
        Self {
            response,
            baseline: baseline(recording, response),
            source,
        }
    }

    /// `onsets` are those of the trials that `sample` picks from.
    pub(super) fn rates(
        &self,
        recording: &Recording,
        onsets: &[Time],
        sample: &Sample,
        progress: &dyn Progress,
    ) -> Result<Rates> {
        let epochs = Epochs::new(recording, onsets.to_vec());
        let shape = (recording.units().len(), sample.trials.len());
        let rates = |unit: usize, window: Window| {
            let mut rates = vec![0.0; onsets.len()];
            let per_second = window.duration().seconds().recip();
            let bins = Bins::equal(window, window.duration());
            epochs.each(unit, &bins, |trial, _, amount| {
                rates[trial] += amount * per_second
            });
            rates
        };
        let baseline = self.baseline.map(|window| {
            let stand_ins = nearest_observed(recording, onsets, window);
            matrix(shape, progress, |unit| {
                let rates = rates(unit, window);
                sample
                    .trials
                    .iter()
                    .map(|&trial| rates[stand_ins[trial]])
                    .collect()
            })
        });
        Ok(Rates {
            baseline: baseline.transpose()?,
            response: matrix(shape, progress, |unit| {
                sample.pick(&rates(unit, self.response))
            })?,
        })
    }
}

/// The window of the whole response, unless it is `given`.
pub(in crate::analysis) fn response_window(
    recording: &Recording,
    timing: Option<&Timing>,
    given: Option<Window>,
) -> Window {
    WholeResponse::new(recording, timing, given).response
}

/// The time that all but the shortest trials have, from the time that each has.
fn room(times: impl Iterator<Item = Time>) -> Time {
    let nanos: Vec<f64> = times.map(|time| time.nanos() as f64).collect();
    Time::from_nanos(quantile(&nanos, SHORT_TRIALS).unwrap_or(0.0) as i64)
}

/// How long after the stimulus all but the shortest trials last.
pub(super) fn room_after(recording: &Recording) -> Time {
    room(
        recording
            .events()
            .iter()
            .map(|event| trial_length(recording, event.onset)),
    )
}

fn assumed(recording: &Recording, timing: Option<&Timing>) -> Window {
    let duration = timing.and_then(|timing| timing.stimulus_duration);
    let wanted = duration.unwrap_or_default().max(SHORTEST_ASSUMED);
    // Whoever binned a recording chose the bins for its response.
    let wanted = recording
        .binned()
        .filter(|_| duration.is_none())
        .map_or(wanted, |binned| binned.span().end);
    Window::new(
        Time::ZERO,
        wanted.min(room_after(recording)).max(Time::from_millis(1)),
    )
}

/// The time just before the stimulus. It takes at most half of the rest since the stimulus before, or for want of that
/// a short time after the response to its onset.
fn baseline(recording: &Recording, response: Window) -> Option<Window> {
    let wanted = (response.duration() * BASELINE_LENGTHS).max(WANTED_BASELINE);
    if let Some(binned) = recording.binned() {
        let before = &binned.bins()[..binned.bins().partition_point(|bin| bin.end <= Time::ZERO)];
        let end = before.last()?.end;
        return snapped(Window::new(end - wanted, end), before);
    }
    let presented = recording.presented();
    let before = recording.events().iter().map(|event| {
        let observed = recording.observed().window_at(event.onset);
        let observed = observed.map_or(Time::ZERO, |stretch| event.onset - stretch.start);
        let earlier = &presented[..presented.partition_point(|other| other.onset < event.onset)];
        earlier.last().map_or(observed, |last| {
            let rest_after = |edge: Time| event.onset - edge - response.end;
            let long = rest_after(last.offset.unwrap_or(last.onset)) / 2;
            observed.min(long.max(rest_after(last.onset).min(WANTED_BASELINE)))
        })
    });
    let duration = wanted.min(room(before));
    (duration >= SHORTEST_BASELINE).then(|| Window::new(-duration, Time::ZERO))
}

/// For each onset, the nearest one whose `baseline` was observed.
fn nearest_observed(recording: &Recording, onsets: &[Time], baseline: Window) -> Vec<usize> {
    let is_observed = |&trial: &usize| recording.observed().covers(baseline.shifted(onsets[trial]));
    let observed: Vec<usize> = (0..onsets.len()).filter(is_observed).collect();
    let nearest = |trial: usize| {
        let next = observed.partition_point(|&other| other < trial);
        let neighbours = &observed[next.saturating_sub(1)..observed.len().min(next + 1)];
        neighbours
            .iter()
            .copied()
            .min_by_key(|other| other.abs_diff(trial))
            .unwrap_or(trial)
    };
    (0..onsets.len()).map(nearest).collect()
}
