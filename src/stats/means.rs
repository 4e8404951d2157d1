//! t-tests on a few independent values, and the correction for making several.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{mean, standard_error};

/// A mean or a difference of means, tested against zero.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate itself.
    pub value: f64,
    /// Its standard error.
    pub sem: f64,
    /// Its 95% t interval.
    pub ci: [f64; 2],
    /// The degrees of freedom.
    pub df: f64,
    /// Two-sided.
    pub p: f64,
}

impl Estimate {
    /// Student's test. `None` if the values are too few or all alike.
    pub(crate) fn of_mean(values: &[f64]) -> Option<Self> {
        Self::new(
            mean(values)?,
            standard_error(values)?,
            values.len() as f64 - 1.0,
        )
    }

    /// Welch's test of `first` less `second`.
    pub(crate) fn of_difference(first: &[f64], second: &[f64]) -> Option<Self> {
        let (a, b) = (
            standard_error(first)?.powi(2),
            standard_error(second)?.powi(2),
        );
        let degrees = (a + b).powi(2)
            / (a * a / (first.len() - 1) as f64 + b * b / (second.len() - 1) as f64);
        Self::new(mean(first)? - mean(second)?, (a + b).sqrt(), degrees)
    }

    fn new(value: f64, sem: f64, degrees: f64) -> Option<Self> {
        let t = StudentsT::new(0.0, 1.0, degrees)
            .ok()
            .filter(|_| sem > 1e-12 && value.is_finite())?;
        let reach = sem * t.inverse_cdf(0.975);
        Some(Self {
            value,
            sem,
            ci: [value - reach, value + reach],
            df: degrees,
            p: 2.0 * t.sf((value / sem).abs()),
        })
    }
}

/// Holm's adjusted p, which bounds the chance of any false positive among the tests that ran.
pub(crate) fn holm(p: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut order: Vec<(usize, f64)> = p
        .iter()
        .enumerate()
        .filter_map(|(at, p)| Some((at, (*p)?)))
        .collect();
    order.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (mut adjusted, mut highest) = (vec![None; p.len()], 0.0f64);
    for (rank, &(at, p)) in order.iter().enumerate() {
        highest = highest.max(p * (order.len() - rank) as f64).min(1.0);
        adjusted[at] = Some(highest);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are SciPy's.
    #[test]
    fn the_tests_agree_with_scipy() {
        let (a, b) = ([0.1, 0.4, 0.25, 0.3, -0.05], [0.0, -0.3, 0.1]);
        assert!((Estimate::of_mean(&a).unwrap().p - 0.06467689396).abs() < 1e-9);
        assert!((Estimate::of_difference(&a, &b).unwrap().p - 0.14207358192).abs() < 1e-9);
        assert_eq!(
            (
                Estimate::of_mean(&[0.2; 5]),
                Estimate::of_mean(&[0.2]),
                Estimate::of_difference(&a, &[0.0])
            ),
            (None, None, None)
        );
    }

    #[test]
    fn holm_steps_down_and_ignores_tests_that_did_not_run() {
        assert_eq!(
            holm(&[Some(0.25), None, Some(0.0625), Some(0.1875)]),
            [Some(0.375), None, Some(0.1875), Some(0.375)]
        );
    }
}
