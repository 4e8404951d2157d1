//! A quantity that is measured several times over, on interleaved folds of the trials.
//!
//! The folds share the signal but not the noise. So the product of two folds estimates the product of the true values,
//! where the square of one measurement would be inflated by its noise.

use std::ops::{Add, Mul, Sub};

/// More folds use more pairs of trials; beyond this the gain is under 5% of the variance.
pub(super) const MOST_FOLDS: usize = 12;

/// One value for each fold. The places past the last fold stay zero, so that sums need not skip them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Folded {
    values: [f64; MOST_FOLDS],
    n_folds: usize,
}

/// The number of folds for conditions of at least `n_trials`.
pub(super) fn folds_for(n_trials: usize) -> usize {
    match n_trials {
        0..40 => 4,
        40..72 => 8,
        _ => MOST_FOLDS,
    }
}

fn total(value: impl Fn(usize) -> f64) -> f64 {
    (0..MOST_FOLDS).map(value).sum()
}

impl Folded {
    pub(super) fn from_fn(n_folds: usize, mut value: impl FnMut(usize) -> f64) -> Self {
        let values = std::array::from_fn(|fold| if fold < n_folds { value(fold) } else { 0.0 });
        Self { values, n_folds }
    }

    pub(super) fn mean(&self) -> f64 {
        self.sum() / self.n_folds as f64
    }

    /// The mean of `a[f] * b[g]` over all pairs of different folds `f` and `g`.
    pub(super) fn cross(&self, other: &Self) -> f64 {
        let same_fold = total(|fold| self.values[fold] * other.values[fold]);
        (self.sum() * other.sum() - same_fold) / (self.n_folds * (self.n_folds - 1)) as f64
    }

    /// The variance that noise gives to the mean over the folds.
    pub(super) fn noise(&self) -> f64 {
        self.mean().powi(2) - self.cross(self)
    }

    /// Adds `amount` to every fold.
    pub(super) fn plus(&self, amount: f64) -> Self {
        Self::from_fn(self.n_folds, |fold| self.values[fold] + amount)
    }

    fn sum(&self) -> f64 {
        total(|fold| self.values[fold])
    }
}

impl Add for Folded {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let values = std::array::from_fn(|fold| self.values[fold] + other.values[fold]);
        Self { values, ..self }
    }
}

impl Sub for Folded {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let values = std::array::from_fn(|fold| self.values[fold] - other.values[fold]);
        Self { values, ..self }
    }
}

impl Mul<f64> for Folded {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let values = std::array::from_fn(|fold| self.values[fold] * factor);
        Self { values, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cross_product_is_the_mean_over_pairs_of_different_folds() {
        let a = |fold: usize| (fold * fold) as f64 - 7.0;
        let b = |fold: usize| 1.0 / (1.0 + fold as f64);
        for n in [4, 8, 12] {
            let pairs = (0..n).flat_map(|f| (0..n).map(move |g| (f, g)));
            let sum: f64 = pairs
                .filter(|(f, g)| f != g)
                .map(|(f, g)| a(f) * b(g))
                .sum();
            let fast = Folded::from_fn(n, a).cross(&Folded::from_fn(n, b));
            assert!((fast - sum / (n * (n - 1)) as f64).abs() < 1e-12);
        }
    }
}
