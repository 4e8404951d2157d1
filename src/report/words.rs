//! Numbers as a paper prints them.

use crate::{Signal, Window};

/// A list names at most this many.
pub(crate) const MOST_NAMED: usize = 3;
/// No answer is longer than this many words.
pub(crate) const LONGEST_ANSWER: usize = 45;
/// An answer leaves this many of them for a doubt.
const ROOM_FOR_DOUBT: usize = 5;

/// The value to `decimals` places, with a true minus sign and none on zero.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.chars().all(|c| matches!(c, '0' | '.'));
    if value < 0.0 && !is_zero {
        format!("−{digits}")
    } else {
        digits
    }
}

/// The value to two significant digits, or to its whole part if that has more.
pub(crate) fn significant(value: f64) -> String {
    let decimals = if value == 0.0 {
        0.0
    } else {
        1.0 - value.abs().log10().floor()
    };
    fixed(value, decimals.clamp(0.0, 12.0) as usize)
}

/// A share in whole percent: "28%".
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", fixed(100.0 * share, 0))
}

/// A count with commas between the thousands.
pub(crate) fn count(n: usize) -> String {
    let digits = n.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// "1 unit", "3,951 packets".
pub(crate) fn counted(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(n), if n == 1 { "" } else { "s" })
}

/// A p-value to two significant digits, down to 0.0001.
pub(crate) fn p_value(p: f64) -> String {
    match p {
        _ if p < 0.000_099 => "< 0.0001".into(),
        _ if p < 0.01 => fixed(p, 4),
        _ if p < 0.1 => fixed(p, 3),
        _ => fixed(p, 2),
    }
}

/// "p = 0.41", "p < 0.0001", with spaces that do not break.
pub(crate) fn p_equals(p: f64) -> String {
    let value = p_value(p);
    if value.starts_with('<') {
        format!("p\u{a0}{}", value.replace(' ', "\u{a0}"))
    } else {
        format!("p\u{a0}=\u{a0}{value}")
    }
}

/// A span of milliseconds: "15–25 ms".
pub(crate) fn window(window: Window) -> String {
    let [start, end] = [window.start, window.end].map(|time| tidy_ms(time.millis()));
    format!("{start}–{end} ms")
}

/// "10–170 ms".
pub(crate) fn range_ms(edges: [f64; 2]) -> String {
    let [start, end] = edges.map(tidy_ms);
    format!("{start}–{end}\u{a0}ms")
}

/// "0.34 (95% CI 0.21 to 0.47)".
pub(crate) fn with_interval(value: f64, interval: Option<[f64; 2]>) -> String {
    // Single trials give small values with narrow intervals.
    let decimals = if interval.is_some_and(|[low, high]| high - low < 0.05) {
        3
    } else {
        2
    };
    let interval = interval.map(|ends| {
        format!(
            " (95% CI {})",
            ends.map(|end| fixed(end, decimals)).join(" to ")
        )
    });
    fixed(value, decimals) + &interval.unwrap_or_default()
}

/// Milliseconds to a tenth, since the edges of imaging frames have many digits.
pub(crate) fn tidy_ms(millis: f64) -> f64 {
    (10.0 * millis).round() / 10.0
}

/// A label with the unit of a rate: "Change (spikes/s)". A continuous signal keeps whatever unit it came in.
pub(crate) fn with_unit(label: &str, signal: Signal) -> String {
    match signal {
        Signal::Counts => format!("{label} (spikes/s)"),
        Signal::Continuous => format!("{} (signal)", label.replace("Rate", "Level")),
    }
}

/// The same where there is room for the unit alone.
pub(crate) fn rate_unit(signal: Signal) -> &'static str {
    match signal {
        Signal::Counts => "Spikes/s",
        Signal::Continuous => "Signal",
    }
}

/// "a, b and c", or "a, b, c and 4 more".
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    let n_named = if names.len() > MOST_NAMED + 1 {
        MOST_NAMED
    } else {
        names.len()
    };
    let mut items: Vec<String> = names[..n_named]
        .iter()
        .map(|name| name.as_ref().into())
        .collect();
    items.extend((n_named < names.len()).then(|| format!("{} more", count(names.len() - n_named))));
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

pub(crate) fn n_words(text: &str) -> usize {
    text.split_whitespace().count()
}

/// The first of these sentences that is short enough for an answer, or else the last.
pub(crate) fn first_that_fits<const N: usize>(sentences: [String; N]) -> String {
    let fitting = sentences
        .iter()
        .position(|sentence| n_words(sentence) + ROOM_FOR_DOUBT <= LONGEST_ANSWER);
    sentences
        .into_iter()
        .nth(fitting.unwrap_or(N - 1))
        .unwrap_or_default()
}

/// The text with a capital first letter.
pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_print() {
        assert_eq!(
            (fixed(-0.004, 2), fixed(-0.186, 2)),
            ("0.00".into(), "−0.19".into())
        );
        assert_eq!(
            (counted(1, "unit"), counted(1_003_951, "spike")),
            ("1 unit".into(), "1,003,951 spikes".into())
        );
    }
}
