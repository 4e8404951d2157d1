//! Whole nanoseconds, and half-open spans of them.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// An instant or a duration, in whole nanoseconds.
///
/// Times are rounded once, when they are read, so a spike on a bin edge lands in the same bin whatever unit its file
/// used.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// The longest time of which both are whole multiples.
    pub(crate) fn common_divisor(self, other: Self) -> Self {
        if other == Self::ZERO {
            self
        } else {
            other.common_divisor(Self(self.0 % other.0))
        }
    }

    /// The origin of the clock, or no duration.
    pub const ZERO: Self = Self(0);
    pub(crate) const NANOSECOND: Self = Self(1);
    /// About 73 years: room for Unix time stamps, and for sums of a few times without overflow.
    pub(crate) const LIMIT: Self = Self(1 << 61);

    #[inline]
    pub(crate) const fn from_nanos(nanos: i64) -> Self {
        Self(nanos)
    }

    /// A whole number of milliseconds.
    pub const fn from_millis(millis: i32) -> Self {
        Self(millis as i64 * 1_000_000)
    }

    /// The nearest nanosecond, or the nearest microsecond for a time since 1970, of which a float holds no more. `None`
    /// for NaN and for more than 73 years either side of zero.
    pub fn from_seconds(seconds: f64) -> Option<Self> {
        Self::from_scaled(seconds, 1e9)
    }

    /// Like [`Time::from_seconds`], for a value in a unit that lasts `nanos_per_unit`.
    #[inline]
    pub(crate) fn from_scaled(value: f64, nanos_per_unit: f64) -> Option<Self> {
        // Rounds half to even. `round_ties_even` is a function call on baseline x86, and this runs for every spike.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let exact = value * nanos_per_unit;
        if exact.abs() < WHOLE {
            return Some(Self(
                ((exact + WHOLE.copysign(exact)) - WHOLE.copysign(exact)) as i64,
            ));
        }
        (exact.abs() <= Self::LIMIT.0 as f64).then(|| Self::far_from_zero(value, nanos_per_unit))
    }

    /// A float holds a time since 1970 only to about 0.2 µs, and that error would decide the bin of every spike on an
    /// edge. So from 4.5 years on a time is the nearest microsecond, which gives back the digits that were written.
    #[cold]
    fn far_from_zero(value: f64, nanos_per_unit: f64) -> Self {
        const COARSE_FROM: f64 = (1u64 << 57) as f64;
        if (value * nanos_per_unit).abs() < COARSE_FROM {
            return Self((value * nanos_per_unit) as i64);
        }
        // The whole and the fraction are scaled apart, since their sum would be rounded once more.
        let micros = |part: f64| (part * (nanos_per_unit / 1e3)).round() as i64;
        Self(1000 * (micros(value.trunc()) + micros(value.fract())))
    }

    /// [`Time::from_scaled`] of each value, by a quicker way. `None` if one is NaN, or over 26 days from zero.
    #[inline]
    pub(crate) fn all_from_scaled(
        values: &[f64],
        nanos_per_unit: f64,
    ) -> Option<impl Iterator<Item = Self>> {
        const REACH: f64 = (1u64 << 51) as f64;
        // Within that reach of this number, floats are whole and their bits count up by one.
        const ORIGIN: f64 = 3.0 * REACH;
        let is_near = |value: f64| (value * nanos_per_unit).abs() < REACH;
        let are_near = values.iter().fold(true, |all, &value| all & is_near(value));
        let rounded = move |value: &f64| {
            let shifted = value * nanos_per_unit + ORIGIN;
            Self(shifted.to_bits() as i64 - ORIGIN.to_bits() as i64)
        };
        are_near.then(|| values.iter().map(rounded))
    }

    /// The exact value.
    #[inline]
    pub const fn nanos(self) -> i64 {
        self.0
    }

    /// The value in milliseconds.
    pub fn millis(self) -> f64 {
        self.0 as f64 / 1e6
    }

    /// The value in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1e9
    }
}

impl Add for Time {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Time {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Mul<i64> for Time {
    type Output = Self;

    fn mul(self, factor: i64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div<i64> for Time {
    type Output = Self;

    fn div(self, divisor: i64) -> Self {
        Self(self.0 / divisor)
    }
}

/// The half-open span `[start, end)`. It is empty unless `start < end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window {
    /// The first instant inside.
    pub start: Time,
    /// The first instant past it.
    pub end: Time,
}

impl Window {
    /// The span `[start, end)`.
    pub const fn new(start: Time, end: Time) -> Self {
        Self { start, end }
    }

    /// The span between two whole numbers of milliseconds.
    pub const fn from_millis(start: i32, end: i32) -> Self {
        Self::new(Time::from_millis(start), Time::from_millis(end))
    }

    /// How long it lasts.
    pub fn duration(self) -> Time {
        self.end - self.start
    }

    pub(crate) fn is_empty(self) -> bool {
        self.end <= self.start
    }

    pub(crate) fn contains(self, time: Time) -> bool {
        self.start <= time && time < self.end
    }

    pub(crate) fn shifted(self, by: Time) -> Self {
        Self::new(self.start + by, self.end + by)
    }

    /// The part of the sorted `times` that lies inside.
    pub(crate) fn slice(self, times: &[Time]) -> &[Time] {
        let rest = &times[times.partition_point(|&time| time < self.start)..];
        &rest[..rest.partition_point(|&time| time < self.end)]
    }
}

/// Where to put the zero of a trial that reaches over `span`, on a timeline that is `free` from some time on.
///
/// It leaves a second free after the trial. `None` if that is too far from zero.
pub(crate) fn next_zero(free: &mut Time, span: Window) -> Option<Time> {
    const SECOND: i64 = 1_000_000_000;
    // Each zero falls on a whole second, which keeps converted times readable.
    let zero = Time(((*free - span.start).0 + SECOND - 1).div_euclid(SECOND) * SECOND);
    if zero > Time::LIMIT || zero + span.end > Time::LIMIT {
        return None;
    }
    *free = zero + span.end + Time(SECOND);
    Some(zero)
}

/// Moves the front of the sorted `times` up to `limit`, and returns what it passed.
///
/// It gallops, so a walk through a train costs the logarithm of each step and not of the train.
#[inline(always)]
pub(crate) fn advance_to<'a>(times: &mut &'a [Time], limit: Time) -> &'a [Time] {
    const NEAR: usize = 16;
    let count = match times.first_chunk::<NEAR>() {
        // Most steps are this short, and counting has no branch to mispredict.
        Some(near) if near[NEAR - 1] >= limit => {
            near.iter().map(|&time| usize::from(time < limit)).sum()
        }
        _ => {
            let mut reach = 2 * NEAR;
            while reach < times.len() && times[reach - 1] < limit {
                reach *= 2;
            }
            times[..reach.min(times.len())].partition_point(|&time| time < limit)
        }
    };
    let (passed, rest) = times.split_at(count);
    *times = rest;
    passed
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(500))]

        /// Halves have to go to the even side, and the largest values take the general way.
        #[test]
        fn many_values_are_rounded_as_each_alone(halves in -99..99i32, large in -3e6..3e6f64) {
            for (value, nanos_per_unit) in [(f64::from(halves), 0.5), (large, 1e9), (f64::NAN, 1.0)] {
                let fast = Time::all_from_scaled(&[value], nanos_per_unit).and_then(|mut times| times.next());
                let slow = Time::from_scaled(value, nanos_per_unit);
                prop_assert_eq!(fast, slow.filter(|time| time.0.abs() < 1 << 51));
            }
        }

        #[test]
        fn times_since_1970_keep_their_microseconds(micros in 1_000_000_000_000_000..2_200_000_000_000_000i64) {
            let seconds: f64 = format!("{}.{:06}", micros / 1_000_000, micros % 1_000_000).parse().unwrap();
            let millis: f64 = format!("{}.{:03}", micros / 1000, micros % 1000).parse().unwrap();
            for (value, nanos_per_unit) in [(seconds, 1e9), (millis, 1e6), (micros as f64, 1e3), ((micros * 1000) as f64, 1.0)] {
                prop_assert_eq!(Time::from_scaled(value, nanos_per_unit), Some(Time(micros * 1000)));
            }
        }

        #[test]
        fn advancing_splits_at_the_limit(mut nanos in prop::collection::vec(0..40i64, 0..80), limit in -1..42i64) {
            nanos.sort_unstable();
            let times: Vec<Time> = nanos.into_iter().map(Time).collect();
            let (before, after): (Vec<Time>, Vec<Time>) = times.iter().partition(|&&time| time < Time(limit));
            let mut rest = &times[..];
            prop_assert_eq!(advance_to(&mut rest, Time(limit)), before);
            prop_assert_eq!(rest, after);
        }
    }
}
