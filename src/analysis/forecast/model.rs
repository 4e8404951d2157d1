//! The model that is pooled over units, scored on folds that it was not fitted to.
//!
//! Two slopes, one for each early bin, are shared by all units. Each unit then departs from them by ridge regression:
//!
//! ```text
//! shared       minimises  Σ units, samples (late - shared·early)²
//! unit's own   minimises  Σ samples (late - own·early)² + (s² / 0.2²) |own - shared|²
//! ```
//!
//! s² is the mean squared residual of the shared fit. A unit with few spikes so stays near the others, and one with
//! clear responses goes its own way.

use ndarray::{Array2, ArrayView1, Axis};

use super::linear::{Moments, Pair};

/// How far a unit's slopes are expected to lie from the shared ones.
pub(super) const SLOPE_SPREAD: f64 = 0.2;

/// Samples cut into folds. A fold is a condition, or a block of single trials.
#[derive(Debug, Clone)]
pub(super) struct Folds {
    /// What each fold takes away from a unit's sums when it is left out: unit × fold.
    pub(super) moments: Array2<Moments>,
    /// Those are this many times the fold's part of the sums, since the centre moves when it is left out. Its sums
    /// about the centre of the other folds are this many times larger again.
    pub(super) recentring: f64,
    /// The samples of one unit that a fit sees.
    pub(super) n_training: f64,
}

impl Folds {
    pub(super) fn n_units(&self) -> usize {
        self.moments.nrows()
    }

    pub(super) fn n_folds(&self) -> usize {
        self.moments.ncols()
    }

    /// Each unit's sums without each fold.
    pub(super) fn training(&self) -> Array2<Moments> {
        let of_unit = |folds| total(folds) * self.recentring.recip();
        let totals: Vec<Moments> = self.moments.rows().into_iter().map(of_unit).collect();
        Array2::from_shape_fn(self.moments.dim(), |(unit, fold)| {
            totals[unit] - self.moments[[unit, fold]]
        })
    }

    /// The squared error of guessing the training mean: unit × fold.
    pub(super) fn errors_of_mean(&self) -> Array2<f64> {
        self.moments.map(|moments| moments.yy * self.recentring)
    }

    /// The squared error of the shared slopes alone, which is the model of a response that simply lasts.
    pub(super) fn errors_of_shared(&self) -> Array2<f64> {
        let shared = self
            .training()
            .map_axis(Axis(0), |units| total(units).least_squares());
        Array2::from_shape_fn(self.moments.dim(), |(unit, fold)| {
            self.moments[[unit, fold]].squared_error(shared[fold]) * self.recentring
        })
    }

    /// The squared error of the whole model.
    pub(super) fn errors_of_model(&self) -> Array2<f64> {
        self.errors_with(|slopes| slopes)
    }

    /// That of the model where it can only let each unit's early response fade, at a pace of that unit's own.
    pub(super) fn errors_of_own_decay(&self) -> Array2<f64> {
        self.errors_with(|slopes| {
            if slopes[0] + slopes[1] < 0.0 {
                [0.0; 2]
            } else {
                slopes
            }
        })
    }

    fn errors_with(&self, allowed: impl Fn(Pair) -> Pair) -> Array2<f64> {
        let slopes = self.slopes_of_model();
        Array2::from_shape_fn(self.moments.dim(), |cell| {
            self.moments[cell].squared_error(allowed(slopes[cell])) * self.recentring
        })
    }

    /// Each unit's slopes, fitted without each fold.
    pub(super) fn slopes_of_model(&self) -> Array2<Pair> {
        let training = self.training();
        let mut slopes = Array2::from_elem(self.moments.dim(), [0.0; 2]);
        for (fold, units) in training.columns().into_iter().enumerate() {
            let fitted = pooled_slopes(&units.to_vec(), self.n_training);
            slopes.column_mut(fold).assign(&ArrayView1::from(&fitted));
        }
        slopes
    }

    /// The same folds, with each unit's early values multiplied by its factor.
    pub(super) fn with_scaled_early(&self, factors: &[f64]) -> Self {
        let scaled =
            |(unit, fold): (usize, usize)| self.moments[[unit, fold]].with_scaled_x(factors[unit]);
        Self {
            moments: Array2::from_shape_fn(self.moments.dim(), scaled),
            ..*self
        }
    }
}

/// The slopes of each of some units, from its sums over `n_samples`.
pub(super) fn pooled_slopes(units: &[Moments], n_samples: f64) -> Vec<Pair> {
    let pooled = total(units.into());
    let shared = pooled.least_squares();
    let residual_variance =
        pooled.squared_error(shared).max(0.0) / (n_samples * units.len() as f64);
    let penalty = residual_variance / SLOPE_SPREAD.powi(2);
    units
        .iter()
        .map(|unit| unit.ridge(shared, penalty))
        .collect()
}

pub(super) fn total(moments: ArrayView1<Moments>) -> Moments {
    moments.iter().copied().sum()
}
