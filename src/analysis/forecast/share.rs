//! A ratio of two sums over units and folds, such as R², with its uncertainty.

use ndarray::{Array2, ArrayView1, Axis};
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::stats::inference::{jackknife_covariance, t_interval};
use crate::stats::means::Estimate;

/// Σ part / Σ whole, where both have a value for each unit and fold.
#[derive(Debug, Clone)]
pub(super) struct Share {
    pub(super) part: Array2<f64>,
    pub(super) whole: Array2<f64>,
}

pub(super) const UNITS: Axis = Axis(0);
const FOLDS: Axis = Axis(1);

/// The unit without which a share is lowest.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mainstay {
    pub(super) index: usize,
    pub(super) share_without: f64,
}

impl Share {
    /// R²: the share of the errors of the `mean` that a `model` removes.
    pub(super) fn gained(model: &Array2<f64>, mean: &Array2<f64>) -> Self {
        Self {
            part: mean - model,
            whole: mean.clone(),
        }
    }

    /// The difference from another share of the same whole.
    pub(super) fn less(&self, other: &Self) -> Self {
        Self {
            part: &self.part - &other.part,
            whole: self.whole.clone(),
        }
    }

    pub(super) fn value(&self) -> f64 {
        ratio(self.part.sum(), self.whole.sum())
    }

    pub(super) fn of_unit(&self, unit: usize) -> f64 {
        ratio(self.part.row(unit).sum(), self.whole.row(unit).sum())
    }

    /// What each unit adds to the whole share.
    pub(super) fn parts(&self) -> Vec<f64> {
        let whole = self.whole.sum();
        let rows = self.part.rows().into_iter();
        rows.map(|row| ratio(row.sum(), whole)).collect()
    }

    /// With the folds in the place of the units.
    pub(super) fn transposed(&self) -> Self {
        Self {
            part: self.part.t().to_owned(),
            whole: self.whole.t().to_owned(),
        }
    }

    /// The share with each unit, or each fold, left out in turn.
    fn without_each(&self, axis: Axis) -> Vec<f64> {
        let part = self.part.sum();
        let whole = self.whole.sum();
        let without = |(left_part, left_whole): (ArrayView1<f64>, ArrayView1<f64>)| {
            ratio(part - left_part.sum(), whole - left_whole.sum())
        };
        self.part
            .axis_iter(axis)
            .zip(self.whole.axis_iter(axis))
            .map(without)
            .collect()
    }

    pub(super) fn mainstay(&self) -> Option<Mainstay> {
        let shares = self.without_each(UNITS).into_iter().enumerate();
        let mainstays = shares.map(|(index, share_without)| Mainstay {
            index,
            share_without,
        });
        mainstays.min_by(|a, b| a.share_without.total_cmp(&b.share_without))
    }

    /// Units and folds are both samples, so the jackknife variances over each are added (Owen 2007, on crossed data).
    ///
    /// That counts the noise of single cells twice, which makes up for the folds' sharing most of their training data.
    fn standard_error(&self) -> f64 {
        let variance = |axis| {
            let shares = self.without_each(axis);
            jackknife_covariance(&shares, &shares)
        };
        (variance(UNITS) + variance(FOLDS)).sqrt()
    }

    /// The share with its error over the folds alone.
    ///
    /// Without an effect, a fold gains by agreeing with the folds that it is fitted to, and they gain as much from it. That
    /// makes the variance twice what the jackknife finds.
    pub(super) fn over_folds(&self) -> Option<Estimate> {
        let shares = self.without_each(FOLDS);
        let error = (2.0 * jackknife_covariance(&shares, &shares)).sqrt();
        Estimate::new(self.value(), error, (shares.len() - 1) as f64)
    }

    /// This share less another of the same units and folds, with its error taken in the same way.
    pub(super) fn against(&self, other: &Self) -> Option<Estimate> {
        let variance = |axis| {
            let pairs = self
                .without_each(axis)
                .into_iter()
                .zip(other.without_each(axis));
            let differences = Vec::from_iter(pairs.map(|(own, other)| own - other));
            jackknife_covariance(&differences, &differences)
        };
        let error = (variance(UNITS) + variance(FOLDS)).sqrt();
        Estimate::new(
            self.value() - other.value(),
            error,
            self.degrees_of_freedom() as f64,
        )
    }

    fn degrees_of_freedom(&self) -> usize {
        self.part.nrows().min(self.part.ncols()) - 1
    }

    /// The 95% interval.
    pub(super) fn interval(&self) -> Option<[f64; 2]> {
        let [low, high] = t_interval(
            self.value(),
            self.standard_error(),
            self.degrees_of_freedom(),
        )?;
        Some([low, high.min(1.0)])
    }

    /// The one-sided p that the share is above zero.
    pub(super) fn p(&self) -> f64 {
        let t = self.value() / self.standard_error();
        match StudentsT::new(0.0, 1.0, self.degrees_of_freedom() as f64) {
            Ok(distribution) if !t.is_nan() => distribution.sf(t),
            _ => 1.0,
        }
    }
}

/// 0 if the denominator is about 0.
fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 1e-12 { part / whole } else { 0.0 }
}
