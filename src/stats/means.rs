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

/// A standard error this small comes from values that are alike but for rounding.
const SMALLEST_SEM: f64 = 1e-12;

impl Estimate {
    /// Student's test: `t = x̄ / sem`, with `n − 1` degrees of freedom. `None` if the values are too few or all alike.
    pub(crate) fn of_mean(values: &[f64]) -> Option<Self> {
        let degrees = values.len() as f64 - 1.0;
        Self::new(mean(values)?, standard_error(values)?, degrees)
    }

    /// Welch's (1947) test of `first` less `second`. With `a` and `b` their squared standard errors:
    ///
    /// `sem = √(a + b)`, and `df = (a + b)² / (a² / (n_first − 1) + b² / (n_second − 1))`.
    pub(crate) fn of_difference(first: &[f64], second: &[f64]) -> Option<Self> {
        let a = standard_error(first)?.powi(2);
        let b = standard_error(second)?.powi(2);
        let degrees_first = (first.len() - 1) as f64;
        let degrees_second = (second.len() - 1) as f64;
        let degrees = (a + b).powi(2) / (a * a / degrees_first + b * b / degrees_second);
        Self::new(mean(first)? - mean(second)?, (a + b).sqrt(), degrees)
    }

    /// `None` if the error is about zero, or anything is undefined.
    pub(crate) fn new(value: f64, sem: f64, degrees: f64) -> Option<Self> {
        let is_defined = sem > SMALLEST_SEM && value.is_finite();
        if !is_defined {
            return None;
        }
        let student = StudentsT::new(0.0, 1.0, degrees).ok()?;
        let margin = sem * student.inverse_cdf(0.975);
        let t = value / sem;
        Some(Self {
            value,
            sem,
            ci: [value - margin, value + margin],
            df: degrees,
            p: 2.0 * student.sf(t.abs()),
        })
    }
}

/// The adjusted p that bounds the chance of any false positive among the tests that ran (Holm 1979).
///
/// With their `m` values of p in rising order, `adjusted(i) = max over j ≤ i of (m − j + 1) · p(j)`, and at most 1.
pub(crate) fn holm(p: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut rising = Vec::new();
    for (test, &p) in p.iter().enumerate() {
        rising.extend(p.map(|p| (test, p)));
    }
    rising.sort_by(|(_, a), (_, b)| a.total_cmp(b));

    let mut adjusted = vec![None; p.len()];
    let mut highest = 0.0f64;
    for (n_before, &(test, p)) in rising.iter().enumerate() {
        let n_left = rising.len() - n_before;
        highest = highest.max(p * n_left as f64).min(1.0);
        adjusted[test] = Some(highest);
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
