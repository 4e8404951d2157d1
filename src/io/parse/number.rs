//! Numbers as people and spreadsheets write them.

/// Whether the text stands for "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    [
        "", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "missing", "-",
    ]
    .iter()
    .any(|word| text.eq_ignore_ascii_case(word))
}

/// The number in `text`, or NaN for a missing one. `1,234` is refused unless the comma is the decimal mark.
#[inline]
pub(crate) fn parse(text: &str, decimal_comma: bool) -> Option<f64> {
    if !decimal_comma && let Ok(value) = fast_float2::parse(text) {
        return Some(value);
    }
    parse_unusual(text, decimal_comma)
}

#[cold]
fn parse_unusual(text: &str, decimal_comma: bool) -> Option<f64> {
    if is_missing(text) {
        return Some(f64::NAN);
    }
    let (mark, other_mark) = if decimal_comma {
        (',', '.')
    } else {
        ('.', ',')
    };
    let (whole, fraction) = text
        .split_once(mark)
        .map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole
        .split([other_mark, ' ', '\u{a0}', '\u{202f}', '\''])
        .collect();
    if let [first, rest @ ..] = groups.as_slice()
        && !rest.is_empty()
    {
        let could_be_decimal = rest.len() == 1 && fraction.is_none() && whole.contains(other_mark);
        let first = first.trim_start_matches(['-', '−', '+']);
        let are_thousands = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.iter().all(|group| group.len() == 3);
        if could_be_decimal || !are_thousands {
            return None;
        }
    }
    let plain = groups.concat() + fraction.map_or("", |_| ".") + fraction.unwrap_or_default();
    fast_float2::parse(plain.replace('−', "-")).ok()
}

/// A label in the one spelling that all formats share: `4800.0` and `4.8e+03` are `4800`, and a missing one is empty.
///
/// `1.10` and `007` stay as they are, since they may be names.
pub(crate) fn label(text: &str, decimal_comma: bool) -> String {
    let is_exponent = ["e+", "e-", "E+", "E-"]
        .iter()
        .any(|sign| text.contains(sign));
    // "None" and "missing" can be stimuli, as in a catch trial.
    if is_missing(text)
        && !["none", "missing", "-"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
    {
        return String::new();
    }
    match parse(text, decimal_comma).filter(|value| value.abs() < 1e15) {
        Some(value) if is_exponent || (value.fract() == 0.0 && text.contains(['.', ','])) => {
            label_of(value)
        }
        Some(_) if decimal_comma => text.replace(',', "."),
        _ => text.into(),
    }
}

pub(crate) fn label_of(value: f64) -> String {
    if value.is_nan() {
        String::new()
    } else {
        (value + 0.0).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unambiguous_spellings_are_read_and_the_rest_refused() {
        for (text, comma) in [
            ("-1234.5", false),
            ("−1,234.5", false),
            ("-1.234,5", true),
            ("-1 234,5", true),
            ("-1,2345E+03", true),
        ] {
            assert_eq!(parse(text, comma), Some(-1234.5), "{text}");
        }
        for (text, comma) in [
            ("1,234", false),
            ("1.234", true),
            ("0,5", false),
            ("1 2", false),
            ("12:30", false),
            ("1.5 s", false),
        ] {
            assert_eq!(parse(text, comma), None, "{text}");
        }
    }

    #[test]
    fn labels_that_may_be_names_keep_their_spelling() {
        let labels = ["4800.0", "4.8e+03", "1.10", "007", "3e5", "NaN", "none"]
            .map(|text| label(text, false));
        assert_eq!(labels, ["4800", "4800", "1.10", "007", "3e5", "", "none"]);
    }
}
