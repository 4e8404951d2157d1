//! Puts the parts of signatures on one scale.

use ndarray::{Array1, Array2, Axis};

use crate::analysis::signature::{Part, Parts};
use crate::stats::median;

/// Turns signatures into rows of numbers whose columns have mean 0 and variance 1 over the virtual recordings.
#[derive(Debug, Clone)]
pub(super) struct Scaling {
    parts: Vec<Part>,
    /// For each part, the size beyond which it is compressed by asinh. Empty if none is.
    knees: Vec<f64>,
    means: Array1<f64>,
    deviations: Array1<f64>,
}

impl Scaling {
    /// Compresses each part beyond twice its median size, so that the largest learning does not hide the smallest.
    ///
    /// Here and below, every signature must have all the parts.
    pub(super) fn compressed(parts: &[Part], signatures: &[&Parts]) -> Self {
        let knee = |part: &Part| {
            let sizes: Vec<f64> = signatures.iter().map(|values| values[part].abs()).collect();
            2.0 * median(&sizes).unwrap_or(1.0).max(1e-9)
        };
        Self::new(parts, parts.iter().map(knee).collect(), signatures)
    }

    pub(super) fn linear(parts: &[Part], signatures: &[&Parts]) -> Self {
        Self::new(parts, Vec::new(), signatures)
    }

    fn new(parts: &[Part], knees: Vec<f64>, signatures: &[&Parts]) -> Self {
        let unscaled = Self {
            parts: parts.to_vec(),
            knees,
            means: Array1::zeros(parts.len()),
            deviations: Array1::ones(parts.len()),
        };
        let rows = unscaled.rows(signatures);
        Self {
            means: rows.mean_axis(Axis(0)).expect("there are signatures"),
            deviations: rows.std_axis(Axis(0), 0.0).mapv(|sd| sd.max(1e-9)),
            ..unscaled
        }
    }

    pub(super) fn rows(&self, signatures: &[&Parts]) -> Array2<f64> {
        Array2::from_shape_fn((signatures.len(), self.parts.len()), |(row, column)| {
            let value = signatures[row][&self.parts[column]];
            let value = (self.knees.get(column)).map_or(value, |knee| (value / knee).asinh());
            (value - self.means[column]) / self.deviations[column]
        })
    }
}

pub(super) fn has_all(signature: &Parts, parts: &[Part]) -> bool {
    parts.iter().all(|part| signature.contains_key(part))
}
