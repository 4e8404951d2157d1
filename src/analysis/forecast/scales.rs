//! The timescales of the sweep, and each unit's spike counts at them.

use rayon::prelude::*;

use crate::analysis::epochs::{Bins, Epochs};
use crate::analysis::responses::{Latency, Trials};
use crate::analysis::timing::{Timing, trial_length};
use crate::{Progress, Recording, Result, Time, Window};

/// No early window is wider than this.
const WIDEST: Time = Time::from_millis(640);
/// The edges of the two early bins and of the late window, in half widths from the response's onset.
const EDGES: [i64; 5] = [0, 1, 2, 3, 5];

/// One timescale. With w its width, early is [onset, onset + w) in two bins, and late is
/// [onset + 1.5 w, onset + 2.5 w).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scale {
    /// Where the early window begins, its second bin begins, it ends, and the late window begins and ends.
    edges: [Time; 5],
}

impl Scale {
    pub(crate) fn new(onset: Time, width: Time) -> Self {
        Self {
            edges: EDGES.map(|half_widths| onset + width / 2 * half_widths),
        }
    }

    /// Widths that double, from two bins of the timing. Given bins are counted off as they are, however wide.
    pub(crate) fn sweep(onset: Time, timing: &Timing) -> Vec<Self> {
        let Some(mut bins) = timing.given_bins() else {
            return Self::doubling(onset, timing.bin());
        };
        bins.retain(|bin| onset < bin.start + bin.duration() / 2);
        let with_half_width = |n_bins: usize| {
            let [_, middle, end, late_start, late_end] =
                EDGES.map(|half_widths| half_widths as usize * n_bins);
            let late_end = bins.get(late_end - 1)?.end;
            let edges = [
                bins[0].start,
                bins[middle].start,
                bins[end - 1].end,
                bins[late_start].start,
                late_end,
            ];
            Some(Self { edges })
        };
        (0..)
            .map_while(|doublings| with_half_width(1 << doublings))
            .collect()
    }

    /// Those of the sweep whose late window begins before the response has ended, or else the narrowest. From an onset that
    /// is given, all are tried.
    pub(super) fn within_response(onset: Latency, timing: &Timing) -> Vec<Self> {
        let (onset, end) = match (onset, timing.response) {
            (Latency::Fixed(onset), _) => (onset, None),
            (Latency::Auto, Some(response)) => (response.onset, response.end),
            (Latency::Auto, None) => (Time::ZERO, None),
        };
        let mut scales = Self::sweep(onset, timing);
        let n_within =
            scales.partition_point(|scale| end.is_none_or(|end| scale.late().start < end));
        scales.truncate(n_within.max(1));
        scales
    }

    fn doubling(onset: Time, bin: Time) -> Vec<Self> {
        let widths = std::iter::successors(Some(bin * 2), |&width| Some(width * 2));
        widths
            .take_while(|&width| width <= WIDEST)
            .map(|width| Self::new(onset, width))
            .collect()
    }

    pub(crate) fn early(self) -> Window {
        Window::new(self.edges[0], self.edges[2])
    }

    pub(crate) fn late(self) -> Window {
        Window::new(self.edges[3], self.edges[4])
    }

    pub(crate) fn width(self) -> Time {
        self.early().duration()
    }

    /// Whether the response to the end of a stimulus of this duration begins within the windows.
    ///
    /// A stimulus that is over within the first bin has no offset response that could be told from its onset response.
    pub(crate) fn spans_offset(self, duration: Time) -> bool {
        duration > self.width() / 2 && self.early().start + duration < self.late().end
    }
}

/// One unit's spikes in one trial.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Counts {
    pub(super) early: [f32; 2],
    pub(super) late: f32,
}

/// For each trial, whether it lasts to the end of the scale's late window.
pub(super) fn lasting(recording: &Recording, trials: &Trials, scale: Scale) -> Vec<bool> {
    trials
        .list
        .iter()
        .map(|trial| trial_length(recording, trial.time) >= scale.late().end)
        .collect()
}

/// Counts each unit's spikes once for all `scales`, and calls `reduce` with each scale's index and its counts in every
/// trial. The result has an entry for each unit and scale.
pub(super) fn map_counts<T: Send>(
    epochs: &Epochs,
    scales: &[Scale],
    progress: &dyn Progress,
    reduce: impl Fn(usize, &[Counts]) -> T + Sync,
) -> Result<Vec<Vec<T>>> {
    let segments = Segments::new(epochs.recording(), scales);
    let of_units = (0..epochs.n_units()).into_par_iter().map(|unit| {
        progress.check()?;
        let before_edges = segments.counts_before_edges(epochs, unit);
        let of_scales = scales.iter().enumerate();
        Ok(of_scales
            .map(|(index, &scale)| reduce(index, &segments.counts(&before_edges, scale)))
            .collect())
    });
    of_units.collect()
}

/// The time after the response's onset, cut at every edge of every scale.
struct Segments {
    edges: Vec<Time>,
    /// Every edge is an edge of these.
    steps: Bins,
    /// For each step, the first edge after it.
    next_edge: Vec<usize>,
}

impl Segments {
    /// `scales` are the first of a sweep, and at least one.
    fn new(recording: &Recording, scales: &[Scale]) -> Self {
        let mut edges: Vec<Time> = scales.iter().flat_map(|scale| scale.edges).collect();
        edges.sort_unstable();
        edges.dedup();
        let span = Window::new(edges[0], edges[edges.len() - 1]);
        let steps = Bins::suited(recording, span, scales[0].width() / 2);
        let next_edge = |step: &Window| edges.partition_point(|&edge| edge <= step.start);
        Self {
            next_edge: steps.windows().iter().map(next_edge).collect(),
            edges,
            steps,
        }
    }

    /// Edge after edge, each trial's count from the first edge up to that one.
    fn counts_before_edges(&self, epochs: &Epochs, unit: usize) -> Vec<Vec<f32>> {
        let n_edges = self.edges.len();
        let mut counts = vec![vec![0.0; epochs.len()]; n_edges];
        epochs.each(unit, &self.steps, |trial, step, value| {
            counts[self.next_edge[step]][trial] += value as f32;
        });
        for edge in 1..n_edges {
            let (earlier, later) = counts.split_at_mut(edge);
            for (count, before) in later[0].iter_mut().zip(&earlier[edge - 1]) {
                *count += before;
            }
        }
        counts
    }

    fn counts(&self, before_edges: &[Vec<f32>], scale: Scale) -> Vec<Counts> {
        let n_trials = before_edges[0].len();
        let [start, middle, end, late_start, late_end] = scale.edges.map(|time| {
            let edge = self.edges.partition_point(|&edge| edge < time);
            &before_edges[edge][..n_trials]
        });
        let of_trial = |trial: usize| Counts {
            early: [middle[trial] - start[trial], end[trial] - middle[trial]],
            late: late_end[trial] - late_start[trial],
        };
        (0..n_trials).map(of_trial).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Unit;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(50))]

        #[test]
        fn counts_agree_with_slicing_each_window(
            millis in prop::collection::vec(0..3_000i32, 0..400),
            bin in prop_oneof![Just(5), Just(6), Just(25)],
        ) {
            let units = [Unit::new("1", millis.into_iter().map(Time::from_millis).collect())];
            let onsets = [0, 130, 1_000].map(Time::from_millis);
            let scales = Scale::doubling(Time::from_millis(17), Time::from_millis(bin));
            let recording = Recording::new(units.to_vec(), Vec::new(), None).unwrap();
            let fast = map_counts(&Epochs::new(&recording, onsets.to_vec()), &scales, &crate::Silent, |_, counts| counts.to_vec()).unwrap();
            for (scale, fast) in scales.iter().zip(&fast[0]) {
                let slow = onsets.map(|onset| {
                    let count = |window: Window| window.shifted(onset).slice(units[0].spikes()).len() as f32;
                    let first = count(Window::new(scale.edges[0], scale.edges[1]));
                    Counts { early: [first, count(scale.early()) - first], late: count(scale.late()) }
                });
                prop_assert_eq!(&fast[..], slow);
            }
        }
    }
}
