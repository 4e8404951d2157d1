//! A unit's spike times, which recordings share.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Intervals, Time, Train, Window, align};

/// Some of a train's times. A clone copies none. They are in order once they belong to a recording.
#[derive(Clone)]
pub(crate) struct Spikes {
    shared: Arc<Shared>,
    places: Range<usize>,
}

struct Shared {
    train: Train,
    /// Made only when [`Unit::spikes`](super::Unit::spikes) is called, which no analysis does.
    unpacked: OnceLock<Vec<Time>>,
}

impl Spikes {
    fn train(&self) -> &Train {
        &self.shared.train
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub(crate) fn is_sorted(&self) -> bool {
        self.train().is_sorted()
    }

    /// Of the whole train, which is what a reader has.
    pub(crate) fn has_negative(&self) -> bool {
        self.train().has_negative()
    }

    pub(crate) fn get(&self, place: usize) -> Option<Time> {
        (place < self.len()).then(|| self.train().get(self.places.start + place))
    }

    pub(crate) fn first(&self) -> Option<Time> {
        self.get(0)
    }

    pub(crate) fn last(&self) -> Option<Time> {
        self.get(self.len().checked_sub(1)?)
    }

    pub(crate) fn to_vec(&self) -> Vec<Time> {
        self.train().unpacked(self.places.clone())
    }

    /// The last `count` times, or all if they are fewer.
    pub(crate) fn latest(&self, count: usize) -> Vec<Time> {
        let end = self.places.end;
        self.train().unpacked(end - count.min(self.len())..end)
    }

    pub(super) fn as_slice(&self) -> &[Time] {
        let unpack = || self.train().unpacked(0..self.train().len());
        &self.shared.unpacked.get_or_init(unpack)[self.places.clone()]
    }

    pub(crate) fn count_before(&self, limit: Time) -> usize {
        let place = self.train().place_of(limit);
        place.clamp(self.places.start, self.places.end) - self.places.start
    }

    /// [`Self::count_before`] for each of `limits`, which must be in order.
    pub(crate) fn counts_before(&self, limits: &[Time]) -> Vec<usize> {
        let mut counts = vec![0; limits.len()];
        self.train().count_before(limits, &mut counts);
        for count in &mut counts {
            *count = self
                .places
                .end
                .min(*count)
                .saturating_sub(self.places.start);
        }
        counts
    }

    /// Calls `visit` with the anchor and the lag of each spike within `span` of one. The anchors must be in order.
    #[inline]
    pub(crate) fn each_around(
        &self,
        anchors: &[Time],
        span: Window,
        visit: impl FnMut(usize, Time),
    ) {
        align::each_spike(self.train(), &self.places, anchors, span, visit);
    }

    fn places_within(&self, window: Window) -> Range<usize> {
        let [start, end] = [window.start, window.end.max(window.start)]
            .map(|edge| self.places.start + self.count_before(edge));
        start..end
    }

    pub(crate) fn count_within(&self, window: Window) -> usize {
        self.places_within(window).len()
    }

    pub(crate) fn within(&self, window: Window) -> Vec<Time> {
        self.train().unpacked(self.places_within(window))
    }

    fn are_inside(&self, time: &Intervals) -> bool {
        let ends = self.first().zip(self.last());
        ends.is_none_or(|(first, last)| time.covers(Window::new(first, last + Time::NANOSECOND)))
    }

    pub(crate) fn count_outside(&self, time: &Intervals) -> usize {
        let edges = time
            .windows()
            .iter()
            .flat_map(|window| [window.start, window.end]);
        let places = self.counts_before(&Vec::from_iter(edges));
        let inside = places.as_chunks().0.iter().map(|[start, end]| end - start);
        self.len() - inside.sum::<usize>()
    }

    pub(crate) fn retain_inside(&mut self, time: &Intervals) {
        if !self.are_inside(time) {
            self.edit(|times| time.retain_inside(times));
        }
    }

    /// Changes a copy of the times, and keeps that.
    pub(crate) fn edit<T>(&mut self, change: impl FnOnce(&mut Vec<Time>) -> T) -> T {
        let mut times = self.to_vec();
        let outcome = change(&mut times);
        *self = Train::from(&times[..]).into();
        outcome
    }

    /// Leaves out the times before and after `window`.
    pub(super) fn narrow(&mut self, window: Window) {
        self.places = self.places_within(window);
    }
}

impl From<Train> for Spikes {
    fn from(train: Train) -> Self {
        let places = 0..train.len();
        let unpacked = OnceLock::new();
        Self {
            shared: Arc::new(Shared { train, unpacked }),
            places,
        }
    }
}

impl PartialEq for Spikes {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.to_vec() == other.to_vec()
    }
}

impl Eq for Spikes {}

impl fmt::Debug for Spikes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_vec().fmt(f)
    }
}
