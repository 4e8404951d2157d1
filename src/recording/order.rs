//! The order in which people expect names.

use std::cmp::Ordering;

/// Runs of digits compare as numbers, so `ch2` comes before `ch10`, and `1.2` before `1.10`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        text.as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(|run| {
                let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
                if run[0].is_ascii_digit() {
                    (digits.len(), digits)
                } else {
                    (usize::MAX, run)
                }
            })
    }
    runs(a).cmp(runs(b)).then(a.cmp(b))
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_within_names_count_as_numbers() {
        let sorted = ["0", "1.2", "1.10", "2", "010", "10", "ch2", "ch10"];
        assert!(sorted.is_sorted_by(|a, b| super::natural_order(a, b).is_lt()));
    }
}
