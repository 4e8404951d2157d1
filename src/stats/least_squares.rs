//! Minimum-norm least squares with an intercept, for which constant and collinear features are ordinary.

use std::ops::Range;

use ndarray::{Array2, ArrayView1, ArrayView2, ArrayViewMut1, s};

/// Singular values below this share of the largest are dropped.
const RANK_TOLERANCE: f64 = 1e-10;
/// A feature that stays this close to its mean is constant, and gets slope 0.
const CONSTANT_TOLERANCE: f64 = 1e-9;
/// With less than this left of `1 − H_ii`, dividing by it would lose digits, so the row is refitted.
const LEAST_LEFT_TO_OTHERS: f64 = 1e-3;

/// A fitted line through several features. It can only predict.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LinearModel {
    slopes: Vec<f64>,
    intercept: f64,
}

impl LinearModel {
    /// Fits one row of `features` to each `target`. There must be at least one.
    ///
    /// With `X` and `y` centred on their means, and `⁺` the pseudo-inverse: `slopes = (XᵀX)⁺ Xᵀy`, and
    /// `intercept = ȳ − slopes · x̄`.
    pub(crate) fn fit(features: ArrayView2<f64>, target: &[f64]) -> Self {
        let design = Design::new(features, 0..0);
        let mean_target = target.iter().sum::<f64>() / target.len() as f64;
        let mut cross_products = Vec::new();
        for (feature, mean) in features.columns().into_iter().zip(&design.means) {
            let pairs = feature.iter().zip(target);
            cross_products.push(pairs.map(|(x, y)| (x - mean) * (y - mean_target)).sum());
        }
        let slopes = design.solve(&cross_products);
        Self {
            intercept: mean_target - dot(&slopes, &design.means),
            slopes,
        }
    }

    pub(crate) fn slopes(&self) -> &[f64] {
        &self.slopes
    }

    pub(crate) fn intercept(&self) -> f64 {
        self.intercept
    }

    /// `intercept + slopes · x`, for each row `x`.
    pub(crate) fn predict(&self, features: ArrayView2<f64>) -> Vec<f64> {
        let predict_row = |row: ArrayView1<f64>| {
            let terms = row.iter().zip(&self.slopes).map(|(x, slope)| x * slope);
            self.intercept + terms.sum::<f64>()
        };
        features.rows().into_iter().map(predict_row).collect()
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
    ///
    /// The fit to `m` training rows with means `x̄` predicts `ȳ + h · Σ (x_j − x̄) y_j` for a held-out row `x`, where
    /// `h = (XᵀX)⁺ (x − x̄)`. That is `h · Σ x_j y_j + (1/m − h · x̄) Σ y_j`, which gives the weights.
    pub(crate) fn blocked(features: ArrayView2<f64>, n_folds: usize) -> Self {
        let (n_rows, n_features) = features.dim();
        let folds = contiguous_folds(n_rows, n_folds.min(n_rows));
        // Centring first keeps the sums small.
        let centred = centre_columns(features);
        // Below a row for each feature, the last row carries the intercept.
        let intercept = n_features;
        let mut basis = Array2::ones((n_features + 1, n_rows));
        basis.slice_mut(s![..intercept, ..]).assign(&centred.t());

        let mut weights = Array2::zeros((n_features + 1, n_rows));
        let whole = (folds.len() == n_rows).then(|| Design::new(centred.view(), 0..0));
        for fold in &folds {
            if let Some(whole) = &whole
                && whole.weigh_left_out(
                    centred.row(fold.start),
                    n_rows,
                    weights.column_mut(fold.start),
                )
            {
                continue;
            }
            let design = Design::new(centred.view(), fold.clone());
            let n_training = n_rows - fold.len();
            for row in fold.clone() {
                let leverage = design.leverage(centred.row(row));
                for (feature, &value) in leverage.iter().enumerate() {
                    weights[[feature, row]] = value;
                }
                weights[[intercept, row]] = 1.0 / n_training as f64 - dot(&leverage, &design.means);
            }
        }
        Self {
            folds,
            basis,
            weights,
            offset: vec![0.0; n_rows],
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
            let [basis, weights] =
                [basis, weights].map(|row| row.to_slice().expect("a row is contiguous"));
            let total = dot(basis, target);
            if self.folds.len() == target.len() {
                for (row, prediction) in predictions.iter_mut().enumerate() {
                    *prediction += weights[row] * (total - basis[row] * target[row]);
                }
                continue;
            }
            for fold in &self.folds {
                let training = total - dot(&basis[fold.clone()], &target[fold.clone()]);
                for row in fold.clone() {
                    predictions[row] += weights[row] * training;
                }
            }
        }
        predictions
    }
}

/// Blocks of rows whose lengths differ by at most one.
fn contiguous_folds(n_rows: usize, n_folds: usize) -> Vec<Range<usize>> {
    let edge = |fold: usize| fold * n_rows / n_folds;
    (0..n_folds)
        .map(|fold| edge(fold)..edge(fold + 1))
        .collect()
}

fn centre_columns(features: ArrayView2<f64>) -> Array2<f64> {
    let n_rows = features.nrows() as f64;
    let columns = features.columns().into_iter();
    let means: Vec<f64> = columns.map(|column| column.sum() / n_rows).collect();
    Array2::from_shape_fn(features.dim(), |(row, feature)| {
        features[[row, feature]] - means[feature]
    })
}

/// The centred features `X` of the training rows, as their singular value decomposition.
struct Design {
    means: Vec<f64>,
    /// Those along which the features really vary.
    directions: Vec<Direction>,
}

/// A right singular vector `v`, and the square of its singular value `σ`.
struct Direction {
    vector: Vec<f64>,
    square: f64,
}

impl Design {
    fn new(features: ArrayView2<f64>, held_out: Range<usize>) -> Self {
        let mut means = Vec::new();
        let mut columns = Vec::new();
        for feature in features.columns() {
            let mut column = feature.to_vec();
            column.drain(held_out.clone());
            let mean = column.iter().sum::<f64>() / column.len() as f64;
            for value in &mut column {
                *value -= mean;
            }
            if column.iter().all(|value| value.abs() <= CONSTANT_TOLERANCE) {
                column.fill(0.0);
            }
            means.push(mean);
            columns.push(column);
        }

        let vectors = orthogonalise(&mut columns);
        let mut directions = Vec::with_capacity(vectors.len());
        let mut largest = 0.0f64;
        for (vector, column) in vectors.into_iter().zip(&columns) {
            let square = dot(column, column);
            largest = largest.max(square);
            directions.push(Direction { vector, square });
        }
        let floor = largest * RANK_TOLERANCE.powi(2);
        directions.retain(|direction| direction.square > floor);
        Self { means, directions }
    }

    /// `(XᵀX)⁺ right = Σ v (v · right) / σ²`
    fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; right.len()];
        for Direction { vector, square } in &self.directions {
            let share = dot(vector, right) / square;
            for (value, part) in solution.iter_mut().zip(vector) {
                *value += share * part;
            }
        }
        solution
    }

    /// Fills in the weights of one of the `n_rows` centred rows, if it alone is held out, without a new fit.
    ///
    /// The fit to all rows predicts `Σ H_ij y_j`, with `H_ij = 1/n + x_i (XᵀX)⁺ x_j`, and the one without row i predicts
    /// `Σ_{j≠i} H_ij y_j / (1 − H_ii)`. That fails, and this returns false, where the row alone spans a direction.
    fn weigh_left_out(
        &self,
        row: ArrayView1<f64>,
        n_rows: usize,
        mut weights: ArrayViewMut1<f64>,
    ) -> bool {
        let leverage = self.leverage(row);
        let of_mean = 1.0 / n_rows as f64;
        let of_others = 1.0 - of_mean - row.dot(&ArrayView1::from(&leverage));
        for (weight, value) in weights
            .iter_mut()
            .zip(leverage.into_iter().chain([of_mean]))
        {
            *weight = value / of_others;
        }
        of_others > LEAST_LEFT_TO_OTHERS
    }

    /// `(XᵀX)⁺ (row − x̄)`
    fn leverage(&self, row: ArrayView1<f64>) -> Vec<f64> {
        let deviation = row.iter().zip(&self.means).map(|(x, mean)| x - mean);
        self.solve(&deviation.collect::<Vec<f64>>())
    }
}

/// The one-sided Jacobi SVD of Hestenes (1958): rotates pairs of columns until all are orthogonal, and returns the
/// right singular vectors. The lengths of the columns are then the singular values.
///
/// An analysis makes tens of thousands of these fits with two to four columns, where a general SVD is mostly overhead.
fn orthogonalise(columns: &mut [Vec<f64>]) -> Vec<Vec<f64>> {
    const MOST_SWEEPS: usize = 40;
    let width = columns.len();
    let mut vectors = vec![vec![0.0; width]; width];
    for (at, vector) in vectors.iter_mut().enumerate() {
        vector[at] = 1.0;
    }
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for q in 0..width {
            for p in 0..q {
                if let Some(tangent) = tangent_to_orthogonal(&columns[p], &columns[q]) {
                    rotate(columns, p, q, tangent);
                    rotate(&mut vectors, p, q, tangent);
                    settled = false;
                }
            }
        }
        if settled {
            break;
        }
    }
    vectors
}

/// The tangent of the smallest angle `θ` that turns `p` and `q` orthogonal, from `cot 2θ = (q·q − p·p) / (2 p·q)`.
/// `None` if they need no turning.
fn tangent_to_orthogonal(p: &[f64], q: &[f64]) -> Option<f64> {
    let pp = dot(p, p);
    let qq = dot(q, q);
    let pq = dot(p, q);
    let are_orthogonal = pq * pq <= 1e-29 * pp * qq;
    // A column that is only the rounding error of another has no direction to settle.
    let one_is_rounding = pp.min(qq) <= 1e-28 * pp.max(qq);
    if are_orthogonal || one_is_rounding {
        return None;
    }
    let cotangent = (qq - pp) / (2.0 * pq);
    Some(cotangent.signum() / (cotangent.abs() + (1.0 + cotangent * cotangent).sqrt()))
}

/// Turns the vectors `p` and `q`, with `p < q`, in their plane.
fn rotate(vectors: &mut [Vec<f64>], p: usize, q: usize, tangent: f64) {
    let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
    let (before_q, from_q) = vectors.split_at_mut(q);
    for (a, b) in before_q[p].iter_mut().zip(&mut from_q[0]) {
        let new_a = cosine * (*a - tangent * *b);
        *b = cosine * (tangent * *a + *b);
        *a = new_a;
    }
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|values| values[..length].as_chunks::<PARTS>());
    let mut parts = [0.0; PARTS];
    for (a, b) in a.iter().zip(b) {
        for part in 0..PARTS {
            parts[part] += a[part] * b[part];
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    rest.fold(joined(parts), |sum, product| sum + product)
}

#[inline]
pub(crate) fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<PARTS>();
    let mut parts = [0.0; PARTS];
    for chunk in chunks {
        for part in 0..PARTS {
            parts[part] += chunk[part];
        }
    }
    rest.iter().fold(joined(parts), |sum, value| sum + value)
}

/// A long sum is taken in so many parts, which do not wait for each other. Their order is the same on every processor.
const PARTS: usize = 8;

#[inline]
fn joined([a, b, c, d, e, f, g, h]: [f64; PARTS]) -> f64 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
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
