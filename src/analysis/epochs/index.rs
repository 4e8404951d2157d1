//! One unit's spikes near some anchors. Only those are kept, so memory follows the spikes and not the recording's length.

use std::ops::Range;

use super::Epochs;
use crate::{Time, Window};

/// A spike, timed from an anchor.
#[derive(Debug, Clone, Copy)]
pub(super) struct AlignedSpike {
    /// The anchor's index.
    pub(super) anchor: usize,
    pub(super) lag: Time,
}

/// One unit's spikes around each anchor, sorted into ranges of lag so that a window need not look at them all.
#[derive(Debug, Clone)]
pub(super) struct SpikeIndex {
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

/// A spike on its way into an index.
struct Entry {
    range: u32,
    anchor: u32,
    offset: u32,
}

impl SpikeIndex {
    /// A counting sort of the aligned spikes by their range.
    pub(super) fn new(epochs: &Epochs, unit: usize, span: Window) -> Self {
        let ranges = Ranges::new(span);
        let mut starts = vec![0; ranges.holding(span.end) + 2];
        let mut entries = Vec::with_capacity(epochs.len());
        epochs.each_spike(unit, span, |anchor, lag| {
            let range = ranges.holding(lag);
            starts[range + 1] += 1;
            entries.push(Entry {
                range: range as u32,
                anchor: anchor as u32,
                offset: (lag - ranges.start_of(range)).nanos() as u32,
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
    pub(super) fn within(&self, window: Window) -> impl Iterator<Item = AlignedSpike> {
        let (at_edges, whole) = self.cut(window);
        at_edges.chain(self.in_ranges(whole))
    }

    /// The anchor of each spike in `window`. This is quicker than [`Self::within`].
    #[inline]
    pub(super) fn anchors_within(&self, window: Window) -> impl Iterator<Item = usize> {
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

    pub(super) fn count(&self, window: Window) -> usize {
        let (at_edges, whole) = self.cut(window);
        at_edges.count() + self.starts[whole.end] - self.starts[whole.start]
    }
}
