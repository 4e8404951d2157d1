//! One unit's spikes near some anchors. Only those are kept, so memory follows the spikes and not the recording's length.

use std::ops::Range;

use crate::recording::Spikes;
use crate::{Time, Window};

/// One unit's spikes around each anchor, sorted into ranges of lag so that a window need not look at them all.
///
/// A spike takes 32 bits: its nanoseconds from the start of its range, and its anchor's place in a block of anchors.
#[derive(Debug, Clone)]
pub(super) struct SpikeIndex {
    ranges: Ranges,
    blocks: Vec<Block>,
}

#[derive(Debug, Clone)]
struct Block {
    spikes: Vec<u32>,
    /// Where each range begins, and the last one ends.
    starts: Vec<u32>,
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

    /// A millisecond's nanoseconds take 20 bits, which leaves these for the anchor.
    #[inline]
    fn anchor_bits(self) -> u32 {
        Self::LARGEST_SHIFT - self.shift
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

impl Block {
    /// A counting sort of the aligned spikes by their range.
    fn new(spikes: &Spikes, anchors: &[Time], ranges: Ranges) -> Self {
        let mut starts = vec![0; ranges.holding(ranges.span.end) + 2];
        let mut unsorted = Vec::with_capacity(2 * anchors.len());
        spikes.each_around(anchors, ranges.span, |anchor, lag| {
            let range = ranges.holding(lag);
            let offset = (lag - ranges.start_of(range)).nanos() as u32;
            starts[range + 1] += 1;
            unsorted.push([range as u32, offset << ranges.anchor_bits() | anchor as u32]);
        });
        for range in 1..starts.len() {
            starts[range] += starts[range - 1];
        }

        let mut next_place = starts.clone();
        let mut spikes = vec![0; unsorted.len()];
        for [range, spike] in unsorted {
            let place = &mut next_place[range as usize];
            spikes[*place as usize] = spike;
            *place += 1;
        }
        Self { spikes, starts }
    }

    #[inline]
    fn in_ranges(&self, ranges: &Range<usize>) -> &[u32] {
        &self.spikes[self.starts[ranges.start] as usize..self.starts[ranges.end] as usize]
    }
}

/// The ranges that a window touches.
struct Cut {
    /// Those that its start and its end cut through.
    at_edges: [Range<usize>; 2],
    whole: Range<usize>,
}

impl SpikeIndex {
    pub(super) fn new(spikes: &Spikes, anchors: &[Time], span: Window) -> Self {
        let ranges = Ranges::new(span);
        let blocks = anchors.chunks(1 << ranges.anchor_bits());
        Self {
            ranges,
            blocks: blocks
                .map(|anchors| Block::new(spikes, anchors, ranges))
                .collect(),
        }
    }

    /// Calls `visit` with the anchor and the lag of each spike in `window`, in no particular order.
    #[inline]
    pub(super) fn each_timed(&self, window: Window, mut visit: impl FnMut(usize, Time)) {
        let cut = self.cut(window);
        self.each_at_edges(&cut, window, &mut visit);
        self.each_in_ranges(cut.whole, visit);
    }

    /// The same without the lag, which is quicker.
    #[inline]
    pub(super) fn each(&self, window: Window, mut visit: impl FnMut(usize)) {
        let cut = self.cut(window);
        self.each_at_edges(&cut, window, |anchor, _| visit(anchor));
        let bits = self.ranges.anchor_bits();
        for (index, block) in self.blocks.iter().enumerate() {
            for &spike in block.in_ranges(&cut.whole) {
                visit(index << bits | (spike & ((1 << bits) - 1)) as usize);
            }
        }
    }

    pub(super) fn count(&self, window: Window) -> usize {
        let cut = self.cut(window);
        let mut count = self
            .blocks
            .iter()
            .map(|block| block.in_ranges(&cut.whole).len())
            .sum();
        self.each_at_edges(&cut, window, |_, _| count += 1);
        count
    }

    fn cut(&self, window: Window) -> Cut {
        let ranges = self.ranges;
        let start = window.start.clamp(ranges.span.start, ranges.span.end);
        let end = window.end.clamp(start, ranges.span.end);
        let first_whole = ranges.first_from(start);
        let after_whole = ranges.holding(end).max(first_whole);
        Cut {
            at_edges: [
                ranges.holding(start)..first_whole,
                after_whole..ranges.first_from(end),
            ],
            whole: first_whole..after_whole,
        }
    }

    fn each_at_edges(&self, cut: &Cut, window: Window, mut visit: impl FnMut(usize, Time)) {
        for ranges in cut.at_edges.clone() {
            self.each_in_ranges(ranges, |anchor, lag| {
                if window.contains(lag) {
                    visit(anchor, lag);
                }
            });
        }
    }

    #[inline]
    fn each_in_ranges(&self, ranges: Range<usize>, mut visit: impl FnMut(usize, Time)) {
        let bits = self.ranges.anchor_bits();
        for range in ranges {
            let start = self.ranges.start_of(range);
            for (index, block) in self.blocks.iter().enumerate() {
                for &spike in block.in_ranges(&(range..range + 1)) {
                    let anchor = index << bits | (spike & ((1 << bits) - 1)) as usize;
                    visit(anchor, start + Time::from_nanos((spike >> bits).into()));
                }
            }
        }
    }
}
