//! Principal components of counts.

use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_linalg::eigh::{EigSort, Eigh};
use ndarray::{Array1, Array2, ArrayView1, Axis, concatenate, s};

use super::CountMatrix;

/// From this many columns on, the iterative solver is the faster one. On small input it is also unreliable.
const WIDE: usize = 150;

#[derive(Debug, Clone)]
pub(crate) struct Components {
    /// One row for each row of the data.
    pub(crate) scores: Array2<f64>,
    /// Each component's share of the total variance.
    pub(crate) explained: Vec<f64>,
}

/// The first `count` components, or as many as there are columns. `None` if all rows are equal.
///
/// The axes `v` are the leading eigenvectors of the covariance `C`. A row `x` scores `(x − x̄) · v` on each, and each
/// explains `vᵀCv / trace(C)` of the variance.
pub(crate) fn principal_components(counts: &CountMatrix, count: usize) -> Option<Components> {
    let means = column_means(counts);
    let covariance = covariance(counts, &means);
    let total_variance = covariance.diag().sum();
    if total_variance <= 1e-12 {
        return None;
    }
    let axes = leading_axes(&covariance, count.min(counts.n_columns))?;
    let mut explained = Vec::new();
    for axis in axes.columns() {
        let variance = axis.dot(&covariance.dot(&axis));
        explained.push((variance / total_variance).max(0.0));
    }
    Some(Components {
        scores: counts.times(&axes) - means.dot(&axes),
        explained,
    })
}

/// One axis in each column.
fn leading_axes(covariance: &Array2<f64>, count: usize) -> Option<Array2<f64>> {
    let is_wide = covariance.ncols() >= WIDE.max(10 * count);
    let iterated = if is_wide {
        iterated_axes(covariance, count)
    } else {
        None
    };
    let mut axes = iterated.or_else(|| exact_axes(covariance, count))?;
    // An axis has no sign of its own, so its largest loading is made positive.
    for mut axis in axes.columns_mut() {
        let largest = *axis.iter().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        axis *= largest.signum();
    }
    Some(axes)
}

fn column_means(counts: &CountMatrix) -> Array1<f64> {
    let n = counts.n_rows.max(1) as f64;
    counts
        .column_sums()
        .iter()
        .map(|&sum| sum as f64 / n)
        .collect()
}

/// `C_ij = Σ x_i x_j / n − x̄_i x̄_j`
fn covariance(counts: &CountMatrix, means: &Array1<f64>) -> Array2<f64> {
    let columns = counts.n_columns;
    let products = counts.products();
    let n = counts.n_rows.max(1) as f64;
    Array2::from_shape_fn((columns, columns), |(i, j)| {
        let product = products[i.min(j) * columns + i.max(j)];
        product as f64 / n - means[i] * means[j]
    })
}

fn exact_axes(covariance: &Array2<f64>, count: usize) -> Option<Array2<f64>> {
    let (_, vectors) = covariance.eigh().ok()?.sort_eig_desc();
    Some(vectors.slice(s![.., ..count]).to_owned())
}

/// The leading axes by iteration, if they check out as eigenvectors.
fn iterated_axes(covariance: &Array2<f64>, count: usize) -> Option<Array2<f64>> {
    // The rows of the covariance and their negatives have mean zero and the same principal axes as the data.
    let stand_in = concatenate![Axis(0), covariance.view(), -covariance];
    let fitted = linfa_reduction::Pca::params(count)
        .fit(&DatasetBase::from(stand_in))
        .ok()?;
    let axes = fitted.components().t().to_owned();
    let is_sound = |axis| is_unit_eigenvector(covariance, axis);
    (axes.ncols() == count && axes.columns().into_iter().all(is_sound)).then_some(axes)
}

/// Whether `v · v = 1` and `Cv = λv`, to within the solver's precision.
fn is_unit_eigenvector(matrix: &Array2<f64>, vector: ArrayView1<f64>) -> bool {
    let image = matrix.dot(&vector);
    let eigenvalue = vector.dot(&image);
    let residual = image - &vector * eigenvalue;
    let is_unit = (vector.dot(&vector) - 1.0).abs() < 1e-9;
    is_unit && residual.dot(&residual).sqrt() <= 1e-6 * eigenvalue
}

/// At most `most` columns whose rows have about the same inner products as those of `values`, and exactly the same if
/// their rank allows. The cost is linear in the rows and in the columns.
///
/// It is subspace iteration from a fixed random start (Halko, Martinsson & Tropp 2011).
pub(crate) fn leading_features(values: Array2<f64>, most: usize) -> Array2<f64> {
    const ROUNDS: usize = 3;
    let n_kept = most.min(values.nrows());
    if values.ncols() <= n_kept {
        return values;
    }
    let generator = &mut super::random::stream(0, "leading features", 0);
    let mut basis = Array2::from_shape_fn((values.nrows(), n_kept), |_| {
        rand::Rng::gen_range(generator, -1.0..1.0)
    });
    for _ in 0..ROUNDS {
        basis = orthonormal(values.dot(&values.t().dot(&basis)));
    }
    let projected = basis.t().dot(&values);
    let products = projected.dot(&projected.t());
    let jitter = 1e-10 * products.diag().sum().max(1e-12) * Array2::<f64>::eye(n_kept);
    let root = linfa_linalg::cholesky::Cholesky::cholesky(&(products + jitter));
    basis.dot(&root.unwrap_or_else(|_| Array2::zeros((n_kept, n_kept))))
}

/// Gram and Schmidt's method. A column that adds no direction becomes zero.
fn orthonormal(columns: Array2<f64>) -> Array2<f64> {
    let mut rows = columns.t().as_standard_layout().into_owned();
    for next in 0..rows.nrows() {
        let (done, mut rest) = rows.view_mut().split_at(ndarray::Axis(0), next);
        let mut row = rest.row_mut(0);
        let before = row.dot(&row);
        for earlier in done.rows() {
            row.scaled_add(-row.dot(&earlier), &earlier);
        }
        let after = row.dot(&row);
        row *= if after > 1e-20 * before {
            after.sqrt().recip()
        } else {
            0.0
        };
    }
    rows.reversed_axes()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;

    /// Rows in four patterns of unequal strength.
    fn patterned(rows: usize, columns: usize) -> Array2<u32> {
        let mut generator = stream(0, "test", 0);
        Array2::from_shape_fn((rows, columns), |(row, column)| {
            let pattern = row % 4;
            let chance = if column % 4 == pattern {
                0.4 + 0.15 * pattern as f64
            } else {
                0.1
            };
            u32::from(generator.gen_bool(chance)) * (1 + column as u32 % 3)
        })
    }

    fn matrix(counts: &Array2<u32>) -> CountMatrix {
        let column = |column| counts.column(column).to_vec();
        CountMatrix::new(
            counts.nrows(),
            counts.ncols(),
            counts.sum() as usize,
            column,
        )
    }

    #[test]
    fn narrow_and_wide_data_agree_with_a_dense_singular_value_decomposition() {
        use linfa_linalg::svd::{SVD, SvdSort};
        for (n, columns) in [(12, 5), (300, 160)] {
            let counts = patterned(n, columns);
            let mut dense = counts.mapv(f64::from);
            dense -= &dense.mean_axis(Axis(0)).unwrap();
            let (left, values, _) = dense.svd(true, false).unwrap().sort_svd_desc();
            let found = principal_components(&matrix(&counts), 3).unwrap();
            for k in 0..3 {
                assert!(
                    (found.explained[k] - values[k].powi(2) / values.dot(&values)).abs() < 1e-9
                );
                assert!(
                    (found
                        .scores
                        .column(k)
                        .dot(&left.as_ref().unwrap().column(k))
                        .abs()
                        - values[k])
                        .abs()
                        < 1e-6
                );
            }
        }
    }

    #[test]
    fn the_iterative_solver_is_accepted_on_wide_data() {
        let counts = matrix(&patterned(300, 160));
        let covariance = covariance(&counts, &column_means(&counts));
        assert!(iterated_axes(&covariance, 3).is_some());
    }

    #[test]
    fn equal_rows_have_no_components() {
        assert!(principal_components(&matrix(&Array2::from_elem((9, 3), 2)), 2).is_none());
    }

    #[test]
    fn leading_features_keep_the_inner_products_of_a_low_rank() {
        let factor = |rows, columns| {
            Array2::from_shape_fn((rows, columns), |(row, column)| {
                ((7 * row + column * column) as f64).sin()
            })
        };
        for (n_rows, rank) in [(30, 2), (4, 4)] {
            let values = factor(n_rows, rank).dot(&factor(rank, 50));
            let features = leading_features(values.clone(), 6);
            let error = features.dot(&features.t()) - values.dot(&values.t());
            assert!(features.ncols() <= 6 && error.iter().all(|error| error.abs() < 1e-5));
        }
    }
}
