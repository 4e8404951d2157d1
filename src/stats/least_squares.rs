//! Minimum-norm least squares with an intercept, for which constant and collinear features are ordinary.

use std::ops::Range;

use ndarray::{Array2, ArrayView2};

/// Singular values below this share of the largest are dropped.
const RANK_TOLERANCE: f64 = 1e-10;
/// A feature that stays this close to its mean is constant, and gets slope 0.
const CONSTANT_TOLERANCE: f64 = 1e-9;

/// A fitted line through several features. It can only predict.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LinearModel {
    slopes: Vec<f64>,
    intercept: f64,
}

impl LinearModel {
    /// Fits one row of `features` to each `target`. There must be at least one.
    pub(crate) fn fit(features: ArrayView2<f64>, target: &[f64]) -> Self {
        let design = Design::new(features, 0..0);
        let centre = target.iter().sum::<f64>() / target.len() as f64;
        let moments: Vec<f64> = (features.columns().into_iter().zip(&design.means))
            .map(|(column, mean)| {
                column
                    .iter()
                    .zip(target)
                    .map(|(x, y)| (x - mean) * (y - centre))
                    .sum()
            })
            .collect();
        let slopes = design.solve(&moments);
        Self {
            intercept: centre - dot(&slopes, &design.means),
            slopes,
        }
    }

    pub(crate) fn predict(&self, features: ArrayView2<f64>) -> Vec<f64> {
        let rows = features.rows().into_iter();
        rows.map(|row| {
            self.intercept
                + row
                    .iter()
                    .zip(&self.slopes)
                    .map(|(x, slope)| x * slope)
                    .sum::<f64>()
        })
        .collect()
    }
}

/// Predictions of a target, as a function of that target that never looks at the value it predicts.
///
/// Held-out least-squares predictions are linear in the target, so the features are factorised once and every shuffle
/// of the target then costs a few sums:
///
/// `prediction[i] = offset[i] + Σ_f weights[f][i] · Σ_{j outside i's fold} basis[f][j] · target[j]`
#[derive(Debug, Clone)]
pub(crate) struct Predictor {
    pub(super) folds: Vec<Range<usize>>,
    pub(super) basis: Array2<f64>,
    pub(super) weights: Array2<f64>,
    pub(super) offset: Vec<f64>,
}

impl Predictor {
    /// Predicts each row from a fit to all the others.
    pub(crate) fn leave_one_out(features: ArrayView2<f64>) -> Self {
        Self::blocked(features, features.nrows())
    }

    /// Predicts each of `n_folds` contiguous blocks of rows from a fit to the others. It needs two folds and two rows.
    pub(crate) fn blocked(features: ArrayView2<f64>, n_folds: usize) -> Self {
        let (n, width) = features.dim();
        let n_folds = n_folds.min(n);
        let folds: Vec<_> = (0..n_folds)
            .map(|fold| fold * n / n_folds..(fold + 1) * n / n_folds)
            .collect();
        // Centring first keeps the sums small. The last row of the basis carries the intercept.
        let centres: Vec<f64> = features
            .columns()
            .into_iter()
            .map(|column| column.sum() / n as f64)
            .collect();
        let centred = Array2::from_shape_fn((n, width), |(i, f)| features[[i, f]] - centres[f]);
        let basis = Array2::from_shape_fn((width + 1, n), |(f, i)| {
            if f < width { centred[[i, f]] } else { 1.0 }
        });
        let mut weights = Array2::zeros((width + 1, n));
        for fold in &folds {
            let design = Design::new(centred.view(), fold.clone());
            for i in fold.clone() {
                let deviation: Vec<f64> = centred
                    .row(i)
                    .iter()
                    .zip(&design.means)
                    .map(|(x, mean)| x - mean)
                    .collect();
                let leverage = design.solve(&deviation);
                weights[[width, i]] = 1.0 / (n - fold.len()) as f64 - dot(&leverage, &design.means);
                leverage
                    .iter()
                    .enumerate()
                    .for_each(|(f, &value)| weights[[f, i]] = value);
            }
        }
        Self {
            folds,
            basis,
            weights,
            offset: vec![0.0; n],
        }
    }

    /// Predictions that owe nothing to the target, such as those of a model fitted elsewhere.
    pub(crate) fn fixed(predictions: Vec<f64>) -> Self {
        let none = Array2::zeros((0, predictions.len()));
        Self {
            folds: Vec::new(),
            basis: none.clone(),
            weights: none,
            offset: predictions,
        }
    }

    pub(crate) fn predict(&self, target: &[f64]) -> Vec<f64> {
        let mut predictions = self.offset.clone();
        for (basis, weights) in self.basis.rows().into_iter().zip(self.weights.rows()) {
            let sum = |rows: Range<usize>| rows.map(|j| basis[j] * target[j]).sum::<f64>();
            let total = sum(0..target.len());
            for fold in &self.folds {
                let training = total - sum(fold.clone());
                fold.clone()
                    .for_each(|i| predictions[i] += weights[i] * training);
            }
        }
        predictions
    }
}

/// The centred features of the training rows, factorised.
struct Design {
    means: Vec<f64>,
    /// Each right singular vector that is kept, with its squared singular value.
    directions: Vec<(Vec<f64>, f64)>,
}

impl Design {
    fn new(features: ArrayView2<f64>, held_out: Range<usize>) -> Self {
        let (mut means, mut columns) = (Vec::new(), Vec::new());
        for feature in features.columns() {
            let mut column = feature.to_vec();
            column.drain(held_out.clone());
            let mean = column.iter().sum::<f64>() / column.len() as f64;
            column.iter_mut().for_each(|value| *value -= mean);
            if column.iter().all(|value| value.abs() <= CONSTANT_TOLERANCE) {
                column.fill(0.0);
            }
            means.push(mean);
            columns.push(column);
        }
        let vectors = orthogonalise(&mut columns);
        let squares: Vec<f64> = columns.iter().map(|column| dot(column, column)).collect();
        let floor = squares.iter().copied().fold(0.0, f64::max) * RANK_TOLERANCE.powi(2);
        Self {
            means,
            directions: vectors
                .into_iter()
                .zip(squares)
                .filter(|&(_, square)| square > floor)
                .collect(),
        }
    }

    /// Applies the pseudo-inverse of the Gram matrix.
    fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; right.len()];
        for (vector, square) in &self.directions {
            let share = dot(vector, right) / square;
            solution
                .iter_mut()
                .zip(vector)
                .for_each(|(value, part)| *value += share * part);
        }
        solution
    }
}

/// One-sided Jacobi SVD: rotates the columns until they are orthogonal, and returns the right singular vectors.
///
/// An analysis makes tens of thousands of these fits with two to four columns, where a general SVD is mostly overhead.
fn orthogonalise(columns: &mut [Vec<f64>]) -> Vec<Vec<f64>> {
    const MOST_SWEEPS: usize = 40;
    let width = columns.len();
    let mut vectors: Vec<Vec<f64>> = (0..width)
        .map(|i| (0..width).map(|j| f64::from(i == j)).collect())
        .collect();
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for (p, q) in (0..width).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let (pp, qq, pq) = (
                dot(&columns[p], &columns[p]),
                dot(&columns[q], &columns[q]),
                dot(&columns[p], &columns[q]),
            );
            // A column that is only the rounding error of another has no direction to settle.
            if pq * pq <= 1e-29 * pp * qq || pp.min(qq) <= 1e-28 * pp.max(qq) {
                continue;
            }
            settled = false;
            let cotangent = (qq - pp) / (2.0 * pq);
            let tangent =
                cotangent.signum() / (cotangent.abs() + (1.0 + cotangent * cotangent).sqrt());
            rotate(columns, p, q, tangent);
            rotate(&mut vectors, p, q, tangent);
        }
        if settled {
            break;
        }
    }
    vectors
}

fn rotate(vectors: &mut [Vec<f64>], p: usize, q: usize, tangent: f64) {
    let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
    let (before, after) = vectors.split_at_mut(q);
    for (a, b) in before[p].iter_mut().zip(&mut after[0]) {
        (*a, *b) = (cosine * (*a - tangent * *b), cosine * (tangent * *a + *b));
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
pub(super) mod tests {
    use linfa_linalg::eigh::Eigh;
    use ndarray::{Array1, Axis, array};
    use proptest::prelude::*;

    use super::*;

    /// Rates of a sparse unit, among which empty, equal and single-spike bins are common.
    pub(in crate::stats) fn sparse_rates(
        rows: usize,
        columns: usize,
    ) -> impl Strategy<Value = Array2<f64>> {
        let rate = prop_oneof![3 => Just(0.0), 1 => (1..4u8).prop_map(|spikes| f64::from(spikes) / 7.0 / 0.005)];
        prop::collection::vec(rate, rows * columns)
            .prop_map(move |v| Array2::from_shape_vec((rows, columns), v).unwrap())
    }

    /// Refits for one row, through another library's eigenvectors.
    fn refit(features: &Array2<f64>, target: &Array1<f64>, training: &[usize], row: usize) -> f64 {
        let (x, y) = (
            features.select(Axis(0), training),
            target.select(Axis(0), training),
        );
        let (means, centre) = (x.mean_axis(Axis(0)).unwrap(), y.mean().unwrap());
        let x = x - &means;
        let (values, vectors) = x.t().dot(&x).eigh().unwrap();
        let inverse = values.mapv(|value| if value > 1e-6 { 1.0 / value } else { 0.0 });
        let slopes = vectors.dot(&(inverse * vectors.t().dot(&x.t().dot(&(y - centre)))));
        centre + (&features.row(row) - &means).dot(&slopes)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(400))]

        #[test]
        fn held_out_predictions_agree_with_refitting(
            data in (5..12usize, 2..6usize).prop_flat_map(|(rows, columns)| sparse_rates(rows, columns)),
            n_folds in 2..24usize,
        ) {
            let (target, features) = (data.column(0).to_owned(), data.slice(ndarray::s![.., 1..]).to_owned());
            let predictor = Predictor::blocked(features.view(), n_folds);
            let predictions = predictor.predict(&target.to_vec());
            let all: Vec<usize> = (0..target.len()).collect();
            let whole = LinearModel::fit(features.view(), &target.to_vec()).predict(features.view());
            prop_assert_eq!(predictor.folds.iter().cloned().flatten().collect::<Vec<_>>(), all.clone());
            for fold in &predictor.folds {
                let training: Vec<usize> = all.iter().copied().filter(|row| !fold.contains(row)).collect();
                for row in fold.clone() {
                    prop_assert!((predictions[row] - refit(&features, &target, &training, row)).abs() < 1e-7);
                    prop_assert!((whole[row] - refit(&features, &target, &all, row)).abs() < 1e-7);
                }
            }
        }
    }

    #[test]
    fn equal_features_share_the_slope_and_a_constant_one_gets_none() {
        let features = array![[0.0, 0.0, 0.3], [1.0, 1.0, 0.1 + 0.2], [2.0, 2.0, 0.3]];
        let model = LinearModel::fit(features.view(), &[1.0, 3.0, 5.0]);
        assert!((model.predict(array![[1.0, 0.0, 50.0]].view())[0] - 2.0).abs() < 1e-12);
    }
}
