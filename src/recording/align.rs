//! Finds one unit's spikes around each of many anchors. Every stage that starts from spike times passes through here.
//!
//! A unit has few spikes in one window, and their number is random. So a loop over them would mispredict its end for
//! nearly every anchor. Instead the next few spikes are all copied, and the next window writes over those that lie outside.

use std::ops::Range;

use multiversion::multiversion;

use super::{Time, Train, Window};

/// The spikes that are copied at once.
const COPIED: usize = 16;
/// The anchors whose spikes are gathered before they are visited.
const ANCHORS_AT_ONCE: usize = 128;

/// Calls `visit` with the anchor and the lag of each spike within `span` of one, from those at `places` of the train.
#[inline]
pub(super) fn each_spike(
    train: &Train,
    places: &Range<usize>,
    anchors: &[Time],
    span: Window,
    mut visit: impl FnMut(usize, Time),
) {
    let mut batch = Batch::default();
    for (index, anchors) in anchors.chunks(ANCHORS_AT_ONCE).enumerate() {
        let count = batch.gather(train, places, anchors, span);
        for (&anchor, &lag) in batch.anchors[..count].iter().zip(&batch.lags) {
            visit(index * ANCHORS_AT_ONCE + usize::from(anchor), lag);
        }
    }
}

/// Aligned spikes, and room beyond them.
#[derive(Default)]
struct Batch {
    anchors: Vec<u8>,
    lags: Vec<Time>,
}

impl Batch {
    /// Fills it anew, and returns how many spikes it then holds.
    fn gather(
        &mut self,
        train: &Train,
        places: &Range<usize>,
        anchors: &[Time],
        span: Window,
    ) -> usize {
        let mut edges = [[0; ANCHORS_AT_ONCE]; 2];
        for (edges, lag) in edges.iter_mut().zip([span.start, span.end.max(span.start)]) {
            let mut limits = [Time::ZERO; ANCHORS_AT_ONCE];
            (limits.iter_mut().zip(anchors)).for_each(|(limit, &anchor)| *limit = anchor + lag);
            train.count_before(&limits[..anchors.len()], edges);
            (edges.iter_mut()).for_each(|edge| *edge = places.start.max(places.end.min(*edge)));
        }
        let [starts, ends] = edges.each_ref().map(|edges| &edges[..anchors.len()]);
        let count = ends.iter().sum::<usize>() - starts.iter().sum::<usize>();
        if self.lags.len() < count + COPIED {
            self.anchors.resize(2 * count + COPIED, 0);
            self.lags.resize(2 * count + COPIED, Time::ZERO);
        }
        if span.duration().nanos() <= 1 << 32 {
            copy(train.lows(), anchors, span.start, starts, ends, self);
            return count;
        }
        let mut filled = 0;
        for (anchor, &time) in anchors.iter().enumerate() {
            for spike in train.unpacked(starts[anchor]..ends[anchor]) {
                self.anchors[filled] = anchor as u8;
                self.lags[filled] = spike - time;
                filled += 1;
            }
        }
        count
    }
}

/// The windows begin at `first_lag`, and are so short that the lower bits of a spike give its lag.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw", "x86_64+avx2"))]
fn copy(
    lows: &[u32],
    anchors: &[Time],
    first_lag: Time,
    starts: &[usize],
    ends: &[usize],
    batch: &mut Batch,
) {
    let mut filled = 0;
    for anchor in 0..anchors.len() {
        let origin = (anchors[anchor] + first_lag).nanos() as u32;
        let mut place = starts[anchor];
        loop {
            let lags = &mut batch.lags[filled..][..COPIED];
            match lows[place..].first_chunk::<COPIED>() {
                Some(lows) => fill(lags, lows, origin, first_lag),
                None => fill(lags, &lows[place..], origin, first_lag),
            }
            batch.anchors[filled..][..COPIED].copy_from_slice(&[anchor as u8; COPIED]);
            let taken = COPIED.min(ends[anchor] - place);
            filled += taken;
            place += taken;
            if place == ends[anchor] {
                break;
            }
        }
    }
}

#[inline(always)]
fn fill(lags: &mut [Time], lows: &[u32], origin: u32, first_lag: Time) {
    for at in 0..lags.len().min(lows.len()) {
        lags[at] = first_lag + Time::from_nanos(lows[at].wrapping_sub(origin).into());
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn times(most: usize) -> impl Strategy<Value = Vec<Time>> {
        prop::collection::vec(-100..100i32, 0..most).prop_map(|mut steps| {
            steps.sort_unstable();
            steps
                .into_iter()
                .map(|step| Time::from_millis(100 * step))
                .collect()
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(200))]

        /// The windows overlap, and some are longer than a page.
        #[test]
        fn gathering_agrees_with_slicing_each_window(
            spikes in times(600),
            anchors in times(300),
            start in -50..50i32,
            length in 0..80i32,
            trimmed in 0..3usize,
        ) {
            let span = Window::from_millis(100 * start, 100 * (start + length));
            let places = trimmed * spikes.len() / 8..spikes.len() - trimmed * spikes.len() / 8;
            let mut fast = Vec::new();
            each_spike(&Train::from(&spikes[..]), &places, &anchors, span, |anchor, lag| fast.push((anchor, lag)));
            let slow = anchors.iter().enumerate().flat_map(|(anchor, &time)| {
                span.shifted(time).slice(&spikes[places.clone()]).iter().map(move |&spike| (anchor, spike - time))
            });
            prop_assert_eq!(fast, Vec::from_iter(slow));
        }
    }
}
