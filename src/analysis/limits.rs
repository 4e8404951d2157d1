//! The ranges of settings. A stage checks its own before it does any work.

use crate::{Error, Result, Time};

/// No window reaches further than this many milliseconds, which bounds the memory that a typing error can ask for.
pub(super) const LONGEST_MS: f64 = 60_000.0;
/// The shortest span in which spikes can usefully be counted, in milliseconds.
pub(super) const SHORTEST_MS: f64 = 0.1;

/// A mean over fewer units than this says nothing about a population.
pub(crate) const FEWEST_UNITS: usize = 3;

pub(super) fn check_number(flag: &str, value: f64, low: f64, high: f64) -> Result<()> {
    Error::unless_in_range([(flag, value, low, high)])
}

pub(super) fn check_count(flag: &str, value: usize, low: usize, high: f64) -> Result<()> {
    check_number(flag, value as f64, low as f64, high)
}

pub(super) fn check_time(flag: &str, value: Time, shortest_ms: f64) -> Result<()> {
    check_number(flag, value.millis(), shortest_ms, LONGEST_MS)
}

/// A test with too few draws can never reach `alpha`, and would pass for evidence that there is nothing to find.
///
/// The smallest p of `draws` shuffles is 1 / (draws + 1), and a correction for `n_tests` multiplies it by that number.
pub(super) fn check_resolution(flag: &str, draws: usize, n_tests: usize, alpha: f64) -> Result<()> {
    check_number("alpha", alpha, 1e-5, 0.5)?;
    let smallest_p = n_tests as f64 / (draws + 1) as f64;
    if draws == 0 || smallest_p <= alpha {
        return Ok(());
    }
    let needed = (n_tests as f64 / alpha).ceil() - 1.0;
    Err(refusal(
        flag,
        format!("with {draws} of them, p can never be as low as --alpha, which is {alpha}"),
        format!("set --{flag} {needed} or more, or raise --alpha"),
    ))
}

pub(super) fn refusal(flag: &str, cause: String, remedy: impl Into<String>) -> Error {
    Error::usage(format!("cannot use --{flag}"), cause).remedy(remedy)
}
