//! Least squares with two features, from sums that can be added and subtracted.

use std::ops::{Add, Mul, Sub};

/// A value for each of the two early bins.
pub(super) type Pair = [f64; 2];

pub(super) fn dot(a: Pair, b: Pair) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The sums of squares and products of the two features: a symmetric 2 × 2 matrix.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Gram {
    pub(super) first: f64,
    pub(super) second: f64,
    pub(super) both: f64,
}

impl Gram {
    pub(super) fn times(self, vector: Pair) -> Pair {
        [
            dot([self.first, self.both], vector),
            dot([self.both, self.second], vector),
        ]
    }

    /// The inverse, after adding `penalty` to the diagonal. Zero if the features do not vary.
    ///
    /// A penalty too small to matter is always added, so that equal or constant features share a slope or get none.
    pub(super) fn inverse(self, penalty: f64) -> Self {
        let penalty = penalty.max(1e-6 * (self.first + self.second));
        let first = self.first + penalty;
        let second = self.second + penalty;
        let determinant = first * second - self.both * self.both;
        if determinant <= 1e-24 {
            return Self::default();
        }
        Self {
            first: second / determinant,
            second: first / determinant,
            both: -self.both / determinant,
        }
    }
}

/// Sums over some samples, where x is the early pair and y the late value. Both are centred.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Moments {
    pub(super) xx: Gram,
    pub(super) xy: Pair,
    pub(super) yy: f64,
}

impl Moments {
    pub(super) fn of(x: Pair, y: f64) -> Self {
        Self {
            xx: Gram {
                first: x[0] * x[0],
                second: x[1] * x[1],
                both: x[0] * x[1],
            },
            xy: [x[0] * y, x[1] * y],
            yy: y * y,
        }
    }

    pub(super) fn least_squares(self) -> Pair {
        self.ridge([0.0; 2], 0.0)
    }

    /// The slopes w that minimise Σ (y - w·x)² + penalty × |w - prior|².
    pub(super) fn ridge(self, prior: Pair, penalty: f64) -> Pair {
        let pulled = [0, 1].map(|bin| self.xy[bin] + penalty * prior[bin]);
        self.xx.inverse(penalty).times(pulled)
    }

    /// Σ (y - slopes·x)².
    pub(super) fn squared_error(self, slopes: Pair) -> f64 {
        self.yy - 2.0 * dot(slopes, self.xy) + dot(slopes, self.xx.times(slopes))
    }

    /// The same, had the second feature been 0 throughout.
    pub(super) fn of_first_feature(self) -> Self {
        Self {
            xx: Gram {
                first: self.xx.first,
                ..Gram::default()
            },
            xy: [self.xy[0], 0.0],
            yy: self.yy,
        }
    }

    /// The same, had every x been multiplied by `factor`.
    pub(super) fn with_scaled_x(self, factor: f64) -> Self {
        Self {
            xx: (self * (factor * factor)).xx,
            xy: self.xy.map(|sum| sum * factor),
            yy: self.yy,
        }
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            xx: Gram {
                first: self.xx.first + other.xx.first,
                second: self.xx.second + other.xx.second,
                both: self.xx.both + other.xx.both,
            },
            xy: [0, 1].map(|bin| self.xy[bin] + other.xy[bin]),
            yy: self.yy + other.yy,
        }
    }
}

impl Mul<f64> for Moments {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            xx: Gram {
                first: self.xx.first * factor,
                second: self.xx.second * factor,
                both: self.xx.both * factor,
            },
            xy: self.xy.map(|sum| sum * factor),
            yy: self.yy * factor,
        }
    }
}

impl Sub for Moments {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl std::iter::Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
