//! Sets of time.

use super::{Time, Window};

/// A set of time, kept as sorted windows that neither overlap nor touch.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Intervals(Vec<Window>);

impl Intervals {
    /// The windows, in time order.
    pub fn windows(&self) -> &[Window] {
        &self.0
    }

    /// The total time in the set.
    pub fn duration(&self) -> Time {
        self.0
            .iter()
            .fold(Time::ZERO, |sum, window| sum + window.duration())
    }

    /// From the first start to the last end.
    pub(crate) fn span(&self) -> Option<Window> {
        Some(Window::new(self.0.first()?.start, self.0.last()?.end))
    }

    /// Whether all of `window` is in the set.
    pub(crate) fn covers(&self, window: Window) -> bool {
        self.window_at(window.start)
            .is_some_and(|own| window.end <= own.end)
    }

    pub(crate) fn overlaps(&self, window: Window) -> bool {
        self.0
            .get(self.0.partition_point(|own| own.end <= window.start))
            .is_some_and(|own| own.start < window.end)
    }

    /// The unbroken stretch that holds `time`.
    pub(crate) fn window_at(&self, time: Time) -> Option<Window> {
        self.0
            .get(self.0.partition_point(|own| own.end <= time))
            .copied()
            .filter(|own| own.start <= time)
    }

    /// How long the set lasts from `time` without a break.
    pub(crate) fn remaining_at(&self, time: Time) -> Time {
        self.window_at(time)
            .map_or(Time::ZERO, |window| window.end - time)
    }

    /// The time that is in both sets.
    pub(crate) fn intersect(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.0.iter().peekable(), other.0.iter().peekable());
        let mut shared = Vec::new();
        while let (Some(a), Some(b)) = (left.peek(), right.peek()) {
            shared.push(Window::new(a.start.max(b.start), a.end.min(b.end)));
            if a.end < b.end {
                left.next();
            } else {
                right.next();
            }
        }
        shared.retain(|window| !window.is_empty());
        Self(shared)
    }

    /// The time that is in this set and not in `other`.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let Some(span) = self.span() else {
            return Self::default();
        };
        let starts = std::iter::once(span.start).chain(other.0.iter().map(|window| window.end));
        let ends = other.0.iter().map(|window| window.start).chain([span.end]);
        self.intersect(
            &starts
                .zip(ends)
                .map(|(start, end)| Window::new(start, end))
                .collect(),
        )
    }

    /// Keeps those of the sorted `times` that are in the set.
    pub(crate) fn retain_inside(&self, times: &mut Vec<Time>) {
        let mut windows = self.0.iter().peekable();
        times.retain(|&time| {
            while windows.next_if(|window| window.end <= time).is_some() {}
            windows.peek().is_some_and(|window| window.start <= time)
        });
    }
}

/// Takes windows in any order, drops the empty ones, and joins those that overlap or touch.
impl FromIterator<Window> for Intervals {
    fn from_iter<I: IntoIterator<Item = Window>>(windows: I) -> Self {
        let mut windows: Vec<Window> = windows
            .into_iter()
            .filter(|window| !window.is_empty())
            .collect();
        windows.sort_unstable();
        windows.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
        Self(windows)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn windows() -> impl Strategy<Value = Vec<Window>> {
        let window = (0..40i64, -2..9i64).prop_map(|(start, length)| nanos(start, start + length));
        prop::collection::vec(window, 0..6)
    }

    fn nanos(start: i64, end: i64) -> Window {
        Window::new(Time::from_nanos(start), Time::from_nanos(end))
    }

    fn holds(windows: &[Window], tick: i64) -> bool {
        windows
            .iter()
            .any(|window| window.contains(Time::from_nanos(tick)))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(300))]

        #[test]
        fn set_algebra_agrees_with_testing_every_tick(a in windows(), b in windows()) {
            let (left, right): (Intervals, Intervals) = (a.iter().copied().collect(), b.iter().copied().collect());
            let mut kept: Vec<Time> = (-1..50).map(Time::from_nanos).collect();
            left.retain_inside(&mut kept);
            let every_tick = crate::Unit::new("", (-1..50).map(Time::from_nanos).collect());
            prop_assert_eq!(every_tick.spikes.count_outside(&left), 51 - kept.len());
            for tick in -1..50 {
                prop_assert_eq!(holds(left.intersect(&right).windows(), tick), holds(&a, tick) && holds(&b, tick));
                prop_assert_eq!(holds(left.without(&right).windows(), tick), holds(&a, tick) && !holds(&b, tick));
                prop_assert_eq!(left.covers(nanos(tick, tick + 3)), (tick..tick + 3).all(|t| holds(&a, t)));
                prop_assert_eq!(left.overlaps(nanos(tick, tick + 3)), (tick..tick + 3).any(|t| holds(&a, t)));
                prop_assert_eq!(kept.contains(&Time::from_nanos(tick)), holds(&a, tick));
            }
        }
    }
}
