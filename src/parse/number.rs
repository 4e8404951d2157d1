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
        Some(value) if decimal_comma && text.contains('.') => label_of(value),
        Some(_) if decimal_comma => text.replace(',', "."),
        _ => text.into(),
    }
}

/// A number as a label. One that was stored in single precision is spelt as its writer saw it: 0.1, not 0.10000000149.
pub(crate) fn label_of(value: f64) -> String {
    if value.is_nan() {
        return String::new();
    }
    let text = (value + 0.0).to_string();
    let is_widened = f64::from(value as f32) == value && value.fract() != 0.0 && text.len() > 13;
    if is_widened {
        (value as f32).to_string()
    } else {
        text
    }
}

/// The number in `1,250`, if the comma marks thousands.
pub(crate) fn with_thousands(text: &str) -> Option<f64> {
    parse(&format!("{text}.0"), false).filter(|_| text.contains(','))
}

/// What two labels share if they look the same in a spreadsheet but for spacing and thousands separators.
pub(crate) fn plain_spelling(label: &str) -> String {
    let is_invisible = |letter| {
        matches!(
            letter,
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}'
        )
    };
    let visible = label
        .replace(is_invisible, "")
        .replace('μ', "µ")
        .replace('−', "-");
    // East Asian keyboards type a wide twin of each ASCII letter.
    let narrow = |letter: char| match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(letter) - 0xfee0) as u8),
        _ => letter,
    };
    let visible: String = visible.chars().map(narrow).collect();
    let spaced = visible.split_whitespace().collect::<Vec<_>>().join(" ");
    with_thousands(&spaced).map_or(spaced, label_of)
}

/// Whether a spreadsheet would put this label on a row that sums up the others.
pub(crate) fn is_total(label: &str) -> bool {
    let label = label.trim_end_matches([':', ' ']).to_lowercase();
    let last_word = label.rsplit(' ').next().unwrap_or_default();
    ["total", "totals", "subtotal", "gesamt", "gesamtergebnis"].contains(&last_word)
        || label.starts_with("total ")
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
