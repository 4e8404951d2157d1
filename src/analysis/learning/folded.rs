//! A quantity that is measured several times over, on interleaved folds of the trials.
//!
//! The folds share the signal but not the noise. So the product of two folds estimates the product of the true values,
//! where the square of one measurement would be inflated by its noise.

use std::ops::{Add, Mul, Sub};

/// More folds use more pairs of trials; beyond this the gain is under 5% of the variance.
pub(crate) const MOST_FOLDS: usize = 12;

/// One value for each fold. The places past the last fold stay zero, so that sums need not skip them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Folded {
    values: [f64; MOST_FOLDS],
    n_folds: usize,
}

/// The number of folds for conditions of at least `n_trials`. It is a multiple of four.
pub(crate) fn folds_for(n_trials: usize) -> usize {
    match n_trials {
        0..40 => 4,
        40..72 => 8,
        _ => MOST_FOLDS,
    }
}

/// For each number of folds, 1 in each place that is used.
const IS_USED: [[f64; MOST_FOLDS]; MOST_FOLDS + 1] = {
    let mut is_used = [[0.0; MOST_FOLDS]; MOST_FOLDS + 1];
    let mut n_folds = 1;
    while n_folds <= MOST_FOLDS {
        is_used[n_folds] = is_used[n_folds - 1];
        is_used[n_folds][n_folds - 1] = 1.0;
        n_folds += 1;
    }
    is_used
};

/// The sums of every fourth value. They do not wait for each other, as the steps of one long sum would.
#[inline(always)]
fn quarter_sums(value: impl Fn(usize) -> f64) -> [f64; 4] {
    std::array::from_fn(|quarter| value(quarter) + value(quarter + 4) + value(quarter + 8))
}

#[inline(always)]
fn total(value: impl Fn(usize) -> f64) -> f64 {
    let [a, b, c, d] = quarter_sums(value);
    (a + c) + (b + d)
}

impl Folded {
    #[inline(always)]
    pub(crate) fn from_fn(n_folds: usize, mut value: impl FnMut(usize) -> f64) -> Self {
        let values = std::array::from_fn(|fold| if fold < n_folds { value(fold) } else { 0.0 });
        Self { values, n_folds }
    }

    pub(super) fn get(&self, fold: usize) -> f64 {
        self.values[fold]
    }

    #[inline(always)]
    pub(crate) fn mean(&self) -> f64 {
        self.sum() / self.n_folds as f64
    }

    /// The mean of `values`, fold by fold. There must be at least one.
    pub(super) fn average(values: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / values.len() as f64;
        values.reduce(Add::add).expect("there is a value") * share
    }

    /// The mean of `a[f] * b[g]` over all pairs of different folds `f` and `g`.
    #[inline(always)]
    pub(super) fn cross(&self, other: &Self) -> f64 {
        let same_fold = total(|fold| self.values[fold] * other.values[fold]);
        (self.sum() * other.sum() - same_fold) / (self.n_folds * (self.n_folds - 1)) as f64
    }

    /// The variance that noise gives to the mean over the folds.
    pub(super) fn noise(&self) -> f64 {
        self.mean().powi(2) - self.cross(self)
    }

    /// The folds merged into four.
    #[inline(always)]
    pub(super) fn quarters(&self) -> [f64; 4] {
        let share = 4.0 / self.n_folds as f64;
        quarter_sums(|fold| self.values[fold]).map(|sum| share * sum)
    }

    /// Adds `amount` to every fold.
    #[inline(always)]
    pub(crate) fn plus(&self, amount: f64) -> Self {
        let is_used = &IS_USED[self.n_folds];
        let values = std::array::from_fn(|fold| self.values[fold] + amount * is_used[fold]);
        Self { values, ..*self }
    }

    #[inline(always)]
    fn sum(&self) -> f64 {
        total(|fold| self.values[fold])
    }
}

impl Add for Folded {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let values = std::array::from_fn(|fold| self.values[fold] + other.values[fold]);
        Self { values, ..self }
    }
}

impl Sub for Folded {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let values = std::array::from_fn(|fold| self.values[fold] - other.values[fold]);
        Self { values, ..self }
    }
}

impl Mul<f64> for Folded {
    type Output = Self;

    #[inline(always)]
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
