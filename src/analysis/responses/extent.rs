//! The whole response: the late window, and the stretches around it in which learning may show too.

use super::trials::Trials;
use crate::analysis::Windows;
use crate::analysis::slide::{self, Search};
use crate::{Recording, Signal, Time, Window};

/// Up to one trial in this many may end, or meet the next stimulus, before the whole response does.
const ONE_IN: usize = 20;
/// A slide is sought in bins of a tenth of the early window, but in no more than this many.
const MOST_SLIDE_BINS: i64 = 200;

/// How far the responses can be followed.
#[derive(Debug, Clone)]
pub(crate) struct Extent {
    /// From the end of the early window on, in time order and without gaps.
    pub(crate) parts: Vec<Window>,
    /// Which of them is the late window.
    pub(crate) late: usize,
    /// `None` if the recording's own bins are too coarse to show a slide.
    pub(crate) slide_search: Option<Search>,
    /// A window can be moved by multiples of this.
    pub(crate) tick: Time,
    /// The lags that each trial observes. A recording may hold spikes beyond them, which must not count.
    pub(crate) observed: Vec<Window>,
}

impl Extent {
    /// The parts are the gap between the windows, the late window, and then 1.5 and 2.5 times its length. With the
    /// early window from 0 to w and the late one from 1.5 w to 2.5 w, their edges are at 1, 1.5, 2.5, 4 and 6.5 w.
    pub(super) fn new(
        recording: &Recording,
        trials: &Trials,
        latency: Time,
        windows: Windows,
    ) -> Self {
        let Windows { early, late, .. } = windows;
        let observed = observed_lags(recording, trials, latency);
        let clear = clear_lags(recording, trials, &observed);
        let own_bins = recording.binned().map(|binned| binned.bins());
        let snapped = |edge: Time| {
            let ends = own_bins.into_iter().flatten().map(|bin| bin.end);
            ends.min_by_key(|&end| (end - edge).nanos().abs())
                .unwrap_or(edge)
        };
        let later =
            [late.duration() * 3 / 2, late.duration() * 4].map(|after| snapped(late.end + after));
        let mut edges = vec![early.end, late.start, late.end];
        edges.extend(
            later
                .into_iter()
                .filter(|&edge| late.end < edge && edge <= clear.end),
        );
        edges.dedup();
        let parts: Vec<Window> = edges
            .windows(2)
            .map(|ends| Window::new(ends[0], ends[1]))
            .collect();

        let start = (early.start - early.duration() * 3 / 2).max(clear.start.min(early.start));
        let span = Window::new(start, edges[edges.len() - 1]);
        let bin = match own_bins {
            None => Some((early.duration() / 10).max(span.duration() / MOST_SLIDE_BINS)),
            Some(bins) => common_width(bins).filter(|&width| width * 4 <= early.duration()),
        };
        let search_in = |bin: Time| Search {
            span: Window::new(
                span.end - bin * (span.duration().nanos() / bin.nanos()),
                span.end,
            ),
            bin,
            is_counted: recording.signal() == Signal::Counts,
        };
        Self {
            parts,
            late: usize::from(early.end < late.start),
            slide_search: bin.map(search_in),
            tick: own_bins.and(bin).unwrap_or(Time::NANOSECOND),
            observed,
        }
    }

    /// From the start of the first part to the end of the last.
    pub(crate) fn whole(&self) -> Window {
        Window::new(self.parts[0].start, self.parts[self.parts.len() - 1].end)
    }

    /// What a raster has to hold besides `needed`, wherever a slide moves the windows.
    pub(super) fn around(&self, needed: Window) -> Window {
        let (start, margin) = self
            .slide_search
            .map_or((needed.start, Time::ZERO), |search| {
                (
                    search.span.start,
                    search.bin * (slide::MOST_BINS as i64 / 2),
                )
            });
        Window::new(
            needed.start.min(start),
            needed.end.max(self.whole().end + margin),
        )
    }
}

fn observed_lags(recording: &Recording, trials: &Trials, latency: Time) -> Vec<Window> {
    let anchors = trials.list.iter().map(|trial| trial.time + latency);
    let around = |anchor: Time| Some(recording.observed().window_at(anchor)?.shifted(-anchor));
    anchors
        .map(|anchor| around(anchor).unwrap_or(Window::new(Time::ZERO, Time::ZERO)))
        .collect()
}

/// The lags that nearly all trials observe, before the response to the next stimulus begins.
fn clear_lags(recording: &Recording, trials: &Trials, observed: &[Window]) -> Window {
    let (mut starts, mut ends) = (Vec::new(), Vec::new());
    let events = recording.presented();
    for (index, trial) in trials.list.iter().enumerate() {
        let next_onset = events
            .get(events.partition_point(|event| event.onset <= trial.time))
            .map(|event| event.onset);
        let mut later_trials = trials.list[index..].iter().map(|other| other.time);
        let next_trial = later_trials.find(|&time| time > trial.time);
        let gaps = next_onset
            .into_iter()
            .chain(next_trial)
            .map(|next| next - trial.time);
        starts.push(observed[index].start);
        ends.push(gaps.fold(observed[index].end, Time::min));
    }
    starts.sort_unstable_by(|a, b| b.cmp(a));
    ends.sort_unstable();
    let spared = trials.list.len() / ONE_IN;
    Window::new(starts[spared], ends[spared])
}

/// The width of bins that are all alike, to a thousandth.
fn common_width(bins: &[Window]) -> Option<Time> {
    let width = bins.first()?.duration();
    let is_alike = |bin: &Window| (bin.duration() - width).nanos().abs() <= width.nanos() / 1000;
    bins.iter().all(is_alike).then_some(width)
}
