//! A quantity measured once in each fold of trials, and products that its noise does not inflate.

use std::ops::{Add, Mul, Sub};

use super::counts::FOLDS;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Folds(pub(super) [f32; FOLDS]);

impl Folds {
    #[inline]
    pub(super) fn mean(self) -> f32 {
        self.0.iter().sum::<f32>() / FOLDS as f32
    }

    /// The mean product over pairs of different folds, whose noise is independent.
    #[inline]
    pub(super) fn cross(self, other: Self) -> f32 {
        (self * other.of_others()).mean()
    }

    /// In each fold, the mean of the other folds.
    #[inline]
    pub(super) fn of_others(self) -> Self {
        let [a, b, c, d] = self.0;
        (Self([b, a, d, c]) + Self([c, d, a, b]) + Self([d, c, b, a])) * (1.0 / 3.0)
    }

    /// In each fold, the sum of those `pairs` that leave it out.
    #[inline]
    pub(super) fn outside([ab, ac, ad, bc, bd, cd]: [f32; 6]) -> Self {
        Self([bc + bd + cd, ac + ad + cd, ab + ad + bd, ab + ac + bc])
    }

    /// The mean of each pair of folds. Reversed, the list gives each pair's complement.
    #[inline]
    pub(super) fn pairs(self) -> [f32; 6] {
        let [a, b, c, d] = self.0;
        [a + b, a + c, a + d, b + c, b + d, c + d].map(|sum| sum / 2.0)
    }

    pub(super) fn average(values: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / values.len() as f32;
        values.fold(Self::default(), Self::add) * share
    }
}

impl Add for Folds {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|fold| self.0[fold] + other.0[fold]))
    }
}

impl Sub for Folds {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|fold| self.0[fold] - other.0[fold]))
    }
}

impl Mul for Folds {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(std::array::from_fn(|fold| self.0[fold] * other.0[fold]))
    }
}

impl Mul<f32> for Folds {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f32) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}

/// The root of a mean square that was estimated without bias, and so may be negative. It keeps the sign.
pub(super) fn signed_root(mean_square: f64) -> f64 {
    mean_square.abs().sqrt().copysign(mean_square)
}
