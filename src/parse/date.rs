//! An ISO 8601 date and time, as NWB writes the zero of its clock.

use std::fmt;

use super::quote;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Date {
    text: String,
    /// Since the year 0, in UTC if `has_zone`.
    nanos: i128,
    has_zone: bool,
}

impl Date {
    /// Reads `2024-05-06T10:00:01.5+02:00`. The time, its fraction and the zone may be missing.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (day, rest) = text.split_once(['T', ' ']).unwrap_or((text, "00:00:00"));
        let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
        let (time, fraction) = time.trim().split_once('.').unwrap_or((time.trim(), "0"));
        let [year, month @ 1..=12, day @ 1..=31] = numbers(day, '-')?[..] else {
            return None;
        };
        let [hour @ 0..=24, minute @ 0..=59, second @ 0..=60] = numbers(time, ':')?[..] else {
            return None;
        };
        let minutes = (days(year, month, day) * 24 + hour) * 60 + minute - minutes_east(zone)?;
        let fraction: u32 = format!("{fraction:0<9}").get(..9)?.parse().ok()?;
        Some(Self {
            text: text.into(),
            nanos: (minutes * 60 + second) * 1_000_000_000 + i128::from(fraction),
            has_zone: !zone.is_empty(),
        })
    }

    /// The nanoseconds from `other` to this. `None` if only one names its time zone, or they are over 30 years apart.
    pub(crate) fn since(&self, other: &Self) -> Option<i64> {
        let nanos = i64::try_from(self.nanos - other.nanos).ok()?;
        (self.has_zone == other.has_zone && nanos.unsigned_abs() < 1 << 60).then_some(nanos)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&quote(&self.text))
    }
}

fn numbers(text: &str, separator: char) -> Option<Vec<i128>> {
    text.split(separator)
        .map(|part| part.parse::<u16>().ok().map(i128::from))
        .collect()
}

fn minutes_east(zone: &str) -> Option<i128> {
    let Some(digits) = zone.strip_prefix(['+', '-']) else {
        return Some(0);
    };
    let packed: u16 = format!("{:0<4}", digits.replace(':', "")).parse().ok()?;
    let minutes = i128::from(packed / 100 * 60 + packed % 100);
    Some(if zone.starts_with('-') {
        -minutes
    } else {
        minutes
    })
}

/// The day's number in a calendar whose years begin in March, so that a leap day comes last.
fn days(year: i128, month: i128, day: i128) -> i128 {
    let (year, month) = if month < 3 {
        (year - 1, month + 9)
    } else {
        (year, month - 3)
    };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_differ_across_zones_and_leap_days() {
        let since = |one, other| {
            Date::parse(one)
                .unwrap()
                .since(&Date::parse(other).unwrap())
        };
        assert_eq!(
            since("2024-03-01T01:30:01.5+01:30", "2024-02-28T19:00:00-0500"),
            Some(86_401_500_000_000)
        );
        assert_eq!(
            since("2024-01-01T00:00:00Z", "1999-12-31T23:00:00-01"),
            Some(8766 * 86_400_000_000_000)
        );
        assert_eq!(since("2024-01-01", "2024-01-01T00:00:00Z"), None);
        assert_eq!(Date::parse("06-May-2024 10:00:00"), None);
    }
}
