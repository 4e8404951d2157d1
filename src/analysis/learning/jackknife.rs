//! Standard errors by leaving out one unit, or one condition, at a time.
//!
//! Units share trial noise, and a unit's conditions share its nature. Neither jackknife sees both, so each test and
//! interval is made with both, and the more cautious one stands.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A value from all the data, and the same value with each part left out.
#[derive(Debug, Clone)]
pub(super) struct Jackknife<T> {
    pub(super) whole: T,
    /// One list for each way to cut the data into parts. Each has at least two entries.
    pub(super) cuts: Vec<Vec<T>>,
}

/// A one-sided test that a statistic is above zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Score {
    /// The statistic over its standard error; 0 where that is undefined.
    pub(crate) t: f64,
    /// 1 where it is undefined.
    pub(crate) p: f64,
}

impl Score {
    pub(super) const UNDEFINED: Self = Self { t: 0.0, p: 1.0 };
}

impl<T> Jackknife<T> {
    pub(super) fn map<U>(&self, statistic: impl Fn(&T) -> U) -> Jackknife<U> {
        let of_cut = |cut: &Vec<T>| cut.iter().map(&statistic).collect();
        Jackknife {
            whole: statistic(&self.whole),
            cuts: self.cuts.iter().map(of_cut).collect(),
        }
    }
}

impl<const N: usize> Jackknife<[f64; N]> {
    /// The sums of the `parts`, entry by entry.
    pub(super) fn of_sums(parts: &[[f64; N]]) -> Self {
        let whole: [f64; N] = std::array::from_fn(|at| parts.iter().map(|part| part[at]).sum());
        let without = |part: &[f64; N]| std::array::from_fn(|at| whole[at] - part[at]);
        Self {
            whole,
            cuts: vec![parts.iter().map(without).collect()],
        }
    }
}

impl Jackknife<f64> {
    pub(super) fn score(&self) -> Score {
        let mut score = Score {
            t: f64::INFINITY,
            p: 0.0,
        };
        for cut in &self.cuts {
            let t = self.whole / covariance(cut, cut).sqrt();
            if !t.is_finite() {
                return Score::UNDEFINED;
            }
            if t.abs() < score.t.abs() {
                score.t = t;
            }
            score.p = score.p.max(student(cut.len()).sf(t));
        }
        score
    }
}

/// The jackknife covariance of two statistics: (n - 1) / n times the summed products of their deviations.
pub(super) fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let n = a.len() as f64;
    let mean_a = a.iter().sum::<f64>() / n;
    let mean_b = b.iter().sum::<f64>() / n;
    let products = a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b));
    products.sum::<f64>() * (n - 1.0) / n
}

/// Student's distribution with fewer degrees of freedom where a few parts make most of the jackknife's variance.
///
/// For deviations d they are `3 (Σd²)² / Σd⁴`, after Satterthwaite, which is about their number if they are normal.
pub(super) fn cautious_student(cut: &[f64]) -> StudentsT {
    let n = cut.len() as f64;
    let centre = cut.iter().sum::<f64>() / n;
    let power_sum = |power: i32| {
        cut.iter()
            .map(|value| (value - centre).powi(power))
            .sum::<f64>()
    };
    let degrees = (3.0 * power_sum(2).powi(2) / power_sum(4)).min(n - 1.0);
    StudentsT::new(0.0, 1.0, degrees).unwrap_or_else(|_| student(cut.len()))
}

/// Student's distribution for a jackknife over `n_parts`.
fn student(n_parts: usize) -> StudentsT {
    StudentsT::new(0.0, 1.0, (n_parts - 1) as f64).expect("a cut has at least two parts")
}
