//! Phy's `params.py`, which is read as text and never run.

use super::{Fault, Parsed, quote};

/// The last value given to `sample_rate`, if any is.
pub(crate) fn sample_rate(text: &str) -> Parsed<Option<f64>> {
    let assignments = text
        .lines()
        .enumerate()
        .filter_map(|(at, line)| Some((at + 1, line.split_once('=')?)));
    let Some((line, (_, value))) = assignments
        .filter(|(_, (name, _))| name.trim() == "sample_rate")
        .last()
    else {
        return Ok(None);
    };
    let value = value.split(['#', ';']).next().unwrap_or_default().trim();
    match value.replace('_', "").parse::<f64>() {
        Ok(rate) if super::limits::RATES.contains(&rate) => Ok(Some(rate)),
        _ => Err(Fault::new(
            format!(
                "line {line} gives the sample rate as {}, which is not a plain positive number",
                quote(value)
            ),
            "pass --sample-rate HZ",
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_literal_rate_is_taken() {
        assert_eq!(
            sample_rate(
                "dat_path = 'C:\\Users\\x=1'\r\n# sample_rate = 1\nsample_rate=25000. # Hz"
            ),
            Ok(Some(25000.0))
        );
        assert_eq!(sample_rate("n_channels_dat = 3"), Ok(None));
        for value in ["__import__('os').getpid()", "nan", "0", "3e4 / 2"] {
            assert!(
                sample_rate(&format!("sample_rate = {value}")).is_err(),
                "{value}"
            );
        }
    }
}
