//! Numbers as a paper prints them.

/// The value to `decimals` places, with a true minus sign and none on zero.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.chars().all(|c| matches!(c, '0' | '.'));
    if value < 0.0 && !is_zero { format!("−{digits}") } else { digits }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_print() {
        assert_eq!((fixed(-0.004, 2), fixed(-0.186, 2)), ("0.00".into(), "−0.19".into()));
        assert_eq!((counted(1, "unit"), counted(1_003_951, "spike")), ("1 unit".into(), "1,003,951 spikes".into()));
    }
}
