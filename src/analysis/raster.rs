//! Spikes around anchors, which are trials or packet onsets, and their mean rates over groups of anchors.
//!
//! Only the spikes near an anchor are kept, so time and memory follow the spikes and not the length of the recording.

use std::ops::Range;

use ndarray::Array2;

use super::Windows;
use crate::recording::advance_to;
use crate::{Time, Window};

/// A spike, timed from an anchor.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AlignedSpike {
    /// The anchor's index.
    pub(crate) anchor: usize,
    pub(crate) lag: Time,
}

/// Calls `visit` for each spike within `span` of each of the sorted `anchors`, anchor by anchor.
#[inline]
pub(super) fn align(
    mut spikes: &[Time],
    anchors: &[Time],
    span: Window,
    mut visit: impl FnMut(AlignedSpike),
) {
    for (anchor, &time) in anchors.iter().enumerate() {
        let window = span.shifted(time);
        advance_to(&mut spikes, window.start);
        for &spike in spikes.iter().take_while(|&&spike| spike < window.end) {
            visit(AlignedSpike {
                anchor,
                lag: spike - time,
            });
        }
    }
}

/// One unit's spikes around each anchor, sorted into ranges of lag so that a window need not look at them all.
#[derive(Debug, Clone)]
pub(crate) struct Raster {
    anchors: Vec<u32>,
    /// Nanoseconds from the start of each spike's range.
    offsets: Vec<u32>,
    ranges: Ranges,
    /// Where each range begins, and the last one ends.
    starts: Vec<usize>,
}

/// A span cut at whole milliseconds, where the edges of windows usually lie.
#[derive(Debug, Clone, Copy)]
struct Ranges {
    span: Window,
    /// Each lasts 2 to this power milliseconds.
    shift: u32,
}

impl Ranges {
    const MILLISECOND: u64 = 1_000_000;
    const MOST: u64 = 256;
    /// The nanoseconds of a longer range would not fit 32 bits.
    const LARGEST_SHIFT: u32 = 12;

    fn new(span: Window) -> Self {
        let millis = span.duration().nanos() as u64 / Self::MILLISECOND;
        let shift = (millis / Self::MOST)
            .checked_ilog2()
            .map_or(0, |bits| bits + 1);
        Self {
            span,
            shift: shift.min(Self::LARGEST_SHIFT),
        }
    }

    #[inline]
    fn start_of(self, range: usize) -> Time {
        self.span.start
            + Time::from_nanos(((range as u64 * Self::MILLISECOND) << self.shift) as i64)
    }

    #[inline]
    fn holding(self, lag: Time) -> usize {
        let millis = (lag - self.span.start).nanos() as u64 / Self::MILLISECOND;
        (millis >> self.shift) as usize
    }

    /// The first range that starts at `lag` or later.
    fn first_from(self, lag: Time) -> usize {
        if lag > self.span.start {
            self.holding(lag - Time::NANOSECOND) + 1
        } else {
            0
        }
    }
}

/// A spike on its way into a raster.
struct Entry {
    range: u32,
    anchor: u32,
    offset: u32,
}

impl Raster {
    /// A counting sort of the aligned spikes by their range.
    pub(super) fn new(spikes: &[Time], anchors: &[Time], span: Window) -> Self {
        let ranges = Ranges::new(span);
        let mut starts = vec![0; ranges.holding(span.end) + 2];
        let mut entries = Vec::with_capacity(anchors.len());
        align(spikes, anchors, span, |spike| {
            let range = ranges.holding(spike.lag);
            starts[range + 1] += 1;
            entries.push(Entry {
                range: range as u32,
                anchor: spike.anchor as u32,
                offset: (spike.lag - ranges.start_of(range)).nanos() as u32,
            });
        });
        for range in 1..starts.len() {
            starts[range] += starts[range - 1];
        }

        let mut next_place = starts.clone();
        let mut anchors = vec![0; entries.len()];
        let mut offsets = vec![0; entries.len()];
        for entry in entries {
            let place = &mut next_place[entry.range as usize];
            anchors[*place] = entry.anchor;
            offsets[*place] = entry.offset;
            *place += 1;
        }
        Self {
            anchors,
            offsets,
            ranges,
            starts,
        }
    }

    /// The spikes in `window`, in no particular order. `for_each` and `fold` are quicker than a `for` loop.
    #[inline]
    pub(crate) fn within(&self, window: Window) -> impl Iterator<Item = AlignedSpike> {
        let (at_edges, whole) = self.cut(window);
        at_edges.chain(self.in_ranges(whole))
    }

    /// The anchor of each spike in `window`. This is quicker than [`Self::within`].
    #[inline]
    pub(crate) fn anchors_within(&self, window: Window) -> impl Iterator<Item = usize> {
        let (at_edges, whole) = self.cut(window);
        let in_whole = &self.anchors[self.starts[whole.start]..self.starts[whole.end]];
        let in_whole = in_whole.iter().map(|&anchor| anchor as usize);
        at_edges.map(|spike| spike.anchor).chain(in_whole)
    }

    /// The window's spikes in the ranges that its edges cut through, and the ranges that lie wholly inside it.
    #[inline]
    fn cut(&self, window: Window) -> (impl Iterator<Item = AlignedSpike>, Range<usize>) {
        let ranges = self.ranges;
        let start = window.start.clamp(ranges.span.start, ranges.span.end);
        let end = window.end.clamp(start, ranges.span.end);
        let first_whole = ranges.first_from(start);
        let after_whole = ranges.holding(end).max(first_whole);

        let cut_by_start = ranges.holding(start)..first_whole;
        let cut_by_end = after_whole..ranges.first_from(end);
        let at_edges = self
            .in_ranges(cut_by_start.chain(cut_by_end))
            .filter(move |spike| window.contains(spike.lag));
        (at_edges, first_whole..after_whole)
    }

    #[inline]
    fn in_ranges(&self, ranges: impl Iterator<Item = usize>) -> impl Iterator<Item = AlignedSpike> {
        ranges.flat_map(|range| {
            let start = self.ranges.start_of(range);
            let places = self.starts[range]..self.starts[range + 1];
            let spikes = self.anchors[places.clone()]
                .iter()
                .zip(&self.offsets[places]);
            spikes.map(move |(&anchor, &offset)| AlignedSpike {
                anchor: anchor as usize,
                lag: start + Time::from_nanos(offset.into()),
            })
        })
    }

    pub(crate) fn count(&self, window: Window) -> usize {
        let (at_edges, whole) = self.cut(window);
        at_edges.count() + self.starts[whole.end] - self.starts[whole.start]
    }

    /// The spikes in `window` after each of the `n_anchors` anchors.
    pub(crate) fn counts(&self, window: Window, n_anchors: usize) -> Vec<u32> {
        let mut counts = vec![0; n_anchors];
        self.anchors_within(window)
            .for_each(|anchor| counts[anchor] += 1);
        counts
    }

    /// Spikes per second in `bins` equal parts of `window`, a row for each group.
    pub(crate) fn binned_rates(
        &self,
        window: Window,
        bins: usize,
        grouping: &Grouping,
    ) -> Array2<f64> {
        let width = window.duration() / bins as i64;
        let mut counts = vec![0u32; (grouping.len() + 1) * bins];
        for bin in 0..bins {
            let start = window.start + width * bin as i64;
            let anchors = self.anchors_within(Window::new(start, start + width));
            anchors.for_each(|anchor| counts[grouping.slot(anchor) * bins + bin] += 1);
        }
        Array2::from_shape_fn((grouping.len(), bins), |(group, bin)| {
            let exposure = grouping.sizes[group] as f64 * width.seconds();
            f64::from(counts[group * bins + bin]) / exposure
        })
    }

    /// Spikes per second over all of `window`, for each group.
    pub(crate) fn rates(&self, window: Window, grouping: &Grouping) -> Vec<f64> {
        self.binned_rates(window, 1, grouping).into_iter().collect()
    }

    /// Spikes per second in each bin of the early window, a row for each group.
    pub(crate) fn early_rates(&self, windows: Windows, grouping: &Grouping) -> Array2<f64> {
        self.binned_rates(windows.early, windows.n_features(), grouping)
    }

    pub(crate) fn mean_rates(&self, windows: Windows, grouping: &Grouping) -> MeanRates {
        MeanRates {
            early: self.early_rates(windows, grouping),
            late: self.rates(windows.late, grouping),
        }
    }
}

/// One unit's mean rates in each group: a predictor's features and its target.
#[derive(Debug, Clone)]
pub(crate) struct MeanRates {
    /// A row for each group, and a column for each bin.
    pub(crate) early: Array2<f64>,
    pub(crate) late: Vec<f64>,
}

impl MeanRates {
    /// Each group's early rate, summed over the bins.
    pub(super) fn summed_early(&self) -> Vec<f64> {
        self.early.rows().into_iter().map(|row| row.sum()).collect()
    }
}

/// Anchors sorted into groups, none of them empty. An anchor may be in no group.
#[derive(Debug, Clone)]
pub(crate) struct Grouping {
    slots: Vec<u32>,
    sizes: Vec<usize>,
}

impl Grouping {
    /// Groups are numbered in the order of the labels that occur.
    pub(crate) fn new(labels: impl IntoIterator<Item = Option<usize>>) -> Self {
        let labels: Vec<_> = labels.into_iter().collect();
        let mut distinct: Vec<usize> = labels.iter().flatten().copied().collect();
        distinct.sort_unstable();
        distinct.dedup();

        let mut slots = Vec::with_capacity(labels.len());
        let mut sizes = vec![0; distinct.len() + 1];
        for label in labels {
            let slot = label.map_or(distinct.len(), |label| {
                distinct.partition_point(|&other| other < label)
            });
            slots.push(slot as u32);
            sizes[slot] += 1;
        }
        sizes.pop();
        Self { slots, sizes }
    }

    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The anchors in a group.
    pub(super) fn size(&self, group: usize) -> usize {
        self.sizes[group]
    }

    /// The anchor's group, or one past the last if it has none. Summing into a spare slot is quicker than a branch.
    #[inline]
    pub(super) fn slot(&self, anchor: usize) -> usize {
        self.slots[anchor] as usize
    }

    pub(super) fn group_of(&self, anchor: usize) -> Option<usize> {
        Some(self.slot(anchor)).filter(|&slot| slot < self.len())
    }

    /// The mean in each group of a value for each anchor.
    pub(super) fn means(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.len() + 1];
        for (&slot, value) in self.slots.iter().zip(values) {
            sums[slot as usize] += value;
        }
        sums.iter()
            .zip(&self.sizes)
            .map(|(sum, &size)| sum / size as f64)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Sorted whole milliseconds, so that many spikes lie on bin edges and many windows overlap.
    fn times(most: usize) -> impl Strategy<Value = Vec<Time>> {
        prop::collection::vec(-20..200i32, 0..most).prop_map(|mut millis| {
            millis.sort_unstable();
            millis.into_iter().map(Time::from_millis).collect()
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(300))]

        #[test]
        fn any_window_holds_just_the_spikes_that_lie_in_it(
            spikes in times(120),
            anchors in times(12),
            edges in [-20..200i64, -20..200i64],
            length in prop_oneof![Just(40), Just(1_000), Just(5_000_000)],
        ) {
            let [start, end] = edges.map(|quarters| Time::from_millis(1) * quarters / 4);
            let (span, window) = (Window::from_millis(0, length), Window::new(start, end));
            let lags = anchors.iter().enumerate().flat_map(|(at, &anchor)| spikes.iter().map(move |&spike| (at, spike - anchor)));
            let slow: Vec<_> = lags.filter(|spike| span.contains(spike.1) && window.contains(spike.1)).collect();
            let raster = Raster::new(&spikes, &anchors, span);
            let mut fast: Vec<_> = raster.within(window).map(|spike| (spike.anchor, spike.lag)).collect();
            prop_assert!(raster.anchors_within(window).eq(fast.iter().map(|spike| spike.0)));
            prop_assert_eq!(raster.count(window), slow.len());
            fast.sort();
            prop_assert_eq!(fast, slow);
        }

        #[test]
        fn rates_agree_with_testing_every_spike_against_every_bin(spikes in times(120), anchors in times(12)) {
            let labels: Vec<_> = (0..anchors.len()).map(|index| [Some(0), Some(1), None][index % 3]).collect();
            let raster = Raster::new(&spikes, &anchors, Window::from_millis(0, 40));
            let rates = raster.binned_rates(Window::from_millis(5, 25), 4, &Grouping::new(labels.clone()));
            prop_assert_eq!(rates.nrows(), anchors.len().min(2));
            for ((group, bin), rate) in rates.indexed_iter() {
                let members: Vec<_> = anchors.iter().zip(&labels).filter(|(_, label)| **label == Some(group)).collect();
                let start = Time::from_millis(5 + 5 * bin as i32);
                let count: usize = members.iter().map(|(anchor, _)| {
                    spikes.iter().filter(|&&t| t - **anchor >= start && t - **anchor < start + Time::from_millis(5)).count()
                }).sum();
                prop_assert!((rate - count as f64 / members.len() as f64 / 0.005).abs() < 1e-9);
            }
        }
    }
}
