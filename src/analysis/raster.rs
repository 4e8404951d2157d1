//! Spikes around anchors, which are trials or packet onsets, and their mean rates over groups of anchors.
//!
//! Only the spikes near an anchor are kept, so time and memory follow the spikes and not the length of the recording.

use ndarray::Array2;

use crate::recording::advance_to;
use crate::{Time, Window};

/// Calls `visit` with the anchor's index and the lag, for each spike within `span` of each of the sorted `anchors`.
#[inline]
pub(super) fn for_each_lag(
    mut spikes: &[Time],
    anchors: &[Time],
    span: Window,
    mut visit: impl FnMut(usize, Time),
) {
    for (index, &anchor) in anchors.iter().enumerate() {
        let window = span.shifted(anchor);
        advance_to(&mut spikes, window.start);
        spikes
            .iter()
            .take_while(|&&spike| spike < window.end)
            .for_each(|&spike| visit(index, spike - anchor));
    }
}

/// One unit's spikes around each anchor, sorted into ranges of lag so that a window need not look at them all.
#[derive(Debug, Clone)]
pub(super) struct Raster {
    anchors: Vec<u32>,
    lags: Vec<Time>,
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

    fn new(span: Window) -> Self {
        const MOST: u64 = 256;
        let millis = span.duration().nanos() as u64 / Self::MILLISECOND;
        Self {
            span,
            shift: (millis / MOST).checked_ilog2().map_or(0, |bits| bits + 1),
        }
    }

    #[inline]
    fn holding(self, lag: Time) -> usize {
        (((lag - self.span.start).nanos() as u64 / Self::MILLISECOND) >> self.shift) as usize
    }

    fn first_from(self, lag: Time) -> usize {
        if lag > self.span.start {
            self.holding(lag - Time::NANOSECOND) + 1
        } else {
            0
        }
    }
}

impl Raster {
    pub(super) fn new(spikes: &[Time], anchors: &[Time], span: Window) -> Self {
        let (ranges, mut found) = (Ranges::new(span), Vec::new());
        let mut starts = vec![0; ranges.holding(span.end) + 2];
        for_each_lag(spikes, anchors, span, |anchor, lag| {
            let range = ranges.holding(lag);
            starts[range + 1] += 1;
            found.push((anchor as u32, range as u32, lag));
        });
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let (mut next, mut anchors, mut lags) = (
            starts.clone(),
            vec![0; found.len()],
            vec![Time::ZERO; found.len()],
        );
        for (anchor, range, lag) in found {
            let place = &mut next[range as usize];
            (anchors[*place], lags[*place]) = (anchor, lag);
            *place += 1;
        }
        Self {
            anchors,
            lags,
            ranges,
            starts,
        }
    }

    /// The anchor and the lag of each spike in `window`, in no particular order.
    ///
    /// Only the ranges that an edge cuts through are filtered. `for_each` and `fold` are quicker than a `for` loop.
    #[inline]
    pub(super) fn within(&self, window: Window) -> impl Iterator<Item = (usize, Time)> {
        let Self { ranges, .. } = self;
        let start = window.start.clamp(ranges.span.start, ranges.span.end);
        let end = window.end.clamp(start, ranges.span.end);
        let whole_from = ranges.first_from(start);
        let whole_to = ranges.holding(end).max(whole_from);
        let spikes = |from: usize, to: usize| {
            let places = self.starts[from]..self.starts[to];
            self.anchors[places.clone()]
                .iter()
                .zip(&self.lags[places])
                .map(|(&anchor, &lag)| (anchor as usize, lag))
        };
        let cut = spikes(ranges.holding(start), whole_from)
            .chain(spikes(whole_to, ranges.first_from(end)));
        cut.filter(move |spike| window.contains(spike.1))
            .chain(spikes(whole_from, whole_to))
    }

    pub(super) fn count(&self, window: Window) -> usize {
        self.within(window).count()
    }

    /// Spikes per second in `bins` equal parts of `window`, a row for each group.
    pub(super) fn binned_rates(
        &self,
        window: Window,
        bins: usize,
        grouping: &Grouping,
    ) -> Array2<f64> {
        let width = window.duration() / bins as i64;
        let mut counts = vec![0u32; (grouping.len() + 1) * bins];
        for bin in 0..bins {
            let start = window.start + width * bin as i64;
            self.within(Window::new(start, start + width))
                .for_each(|(anchor, _)| counts[grouping.slot(anchor) * bins + bin] += 1);
        }
        let rate = |(group, bin)| {
            f64::from(counts[group * bins + bin]) / (grouping.sizes[group] as f64 * width.seconds())
        };
        Array2::from_shape_fn((grouping.len(), bins), rate)
    }

    /// Spikes per second over all of `window`, for each group.
    pub(super) fn rates(&self, window: Window, grouping: &Grouping) -> Vec<f64> {
        self.binned_rates(window, 1, grouping)
            .into_raw_vec_and_offset()
            .0
    }
}

/// Anchors sorted into groups, none of them empty. An anchor may be in no group.
#[derive(Debug, Clone)]
pub(super) struct Grouping {
    slots: Vec<u32>,
    sizes: Vec<usize>,
}

impl Grouping {
    /// Groups are numbered in the order of the labels that occur.
    pub(super) fn new(labels: impl IntoIterator<Item = Option<usize>>) -> Self {
        let labels: Vec<_> = labels.into_iter().collect();
        let mut used: Vec<usize> = labels.iter().flatten().copied().collect();
        used.sort_unstable();
        used.dedup();
        let slot = |label: &Option<usize>| {
            label.map_or(used.len(), |label| used.partition_point(|&own| own < label)) as u32
        };
        let (slots, mut sizes): (Vec<u32>, _) =
            (labels.iter().map(slot).collect(), vec![0; used.len() + 1]);
        slots.iter().for_each(|&slot| sizes[slot as usize] += 1);
        sizes.pop();
        Self { slots, sizes }
    }

    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The anchor's group, or one past the last if it has none. Summing into a spare slot is quicker than a branch.
    #[inline]
    pub(super) fn slot(&self, anchor: usize) -> usize {
        self.slots[anchor] as usize
    }

    pub(super) fn group_of(&self, anchor: usize) -> Option<usize> {
        Some(self.slot(anchor)).filter(|&slot| slot < self.len())
    }

    /// Each anchor that is in a group, with that group.
    pub(super) fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.slots.len()).filter_map(|anchor| Some((anchor, self.group_of(anchor)?)))
    }

    /// The mean in each group of a value for each anchor.
    pub(super) fn means(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.len() + 1];
        self.slots
            .iter()
            .zip(values)
            .for_each(|(&slot, value)| sums[slot as usize] += value);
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
            length in prop_oneof![Just(40), Just(1_000)],
        ) {
            let [start, end] = edges.map(|quarters| Time::from_millis(1) * quarters / 4);
            let (span, window) = (Window::from_millis(0, length), Window::new(start, end));
            let lags = anchors.iter().enumerate().flat_map(|(at, &anchor)| spikes.iter().map(move |&spike| (at, spike - anchor)));
            let slow: Vec<_> = lags.filter(|spike| span.contains(spike.1) && window.contains(spike.1)).collect();
            let mut fast: Vec<_> = Raster::new(&spikes, &anchors, span).within(window).collect();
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
