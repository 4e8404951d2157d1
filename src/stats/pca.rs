//! Principal components of sparse counts.
//!
//! The cost is at most the squared number of non-zero entries in each row, plus a fixed part for the covariance matrix.
//! The rows are never all dense at once.

use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_linalg::eigh::{EigSort, Eigh};
use multiversion::multiversion;
use ndarray::{Array1, Array2, ArrayView1, Axis, concatenate, s};
use rayon::prelude::*;

/// From this many columns on, the iterative solver is the faster one. On small input it is also unreliable.
const WIDE: usize = 150;

/// The rows that are made dense at once, and the largest count whose summed products then fit 31 bits.
const BLOCK: usize = 512;
const MOST_IN_BLOCK: u32 = 2_047;

/// The non-zero counts of one row, as `(column, count)` in order of column.
pub(crate) type SparseRow = Vec<(u32, u32)>;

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
pub(crate) fn principal_components(
    rows: &[SparseRow],
    columns: usize,
    count: usize,
) -> Option<Components> {
    let means = column_means(rows, columns);
    let covariance = covariance(rows, &means);
    let total_variance = covariance.diag().sum();
    if total_variance <= 1e-12 {
        return None;
    }
    let axes = leading_axes(&covariance, count.min(columns))?;
    let mut explained = Vec::new();
    for axis in axes.columns() {
        let variance = axis.dot(&covariance.dot(&axis));
        explained.push((variance / total_variance).max(0.0));
    }
    Some(Components {
        scores: project(rows, &means, &axes)?,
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

/// `x · v − x̄ · v`, in which the first product needs only the row's non-zero counts.
fn project(rows: &[SparseRow], means: &Array1<f64>, axes: &Array2<f64>) -> Option<Array2<f64>> {
    let n_axes = axes.ncols();
    let score_of_mean = means.dot(axes);
    let score = |row: &SparseRow, axis: usize| {
        let term = |&(column, count): &(u32, u32)| f64::from(count) * axes[[column as usize, axis]];
        row.iter().map(term).sum::<f64>() - score_of_mean[axis]
    };
    let scores = rows
        .par_iter()
        .flat_map_iter(|row| (0..n_axes).map(|axis| score(row, axis)))
        .collect();
    Array2::from_shape_vec((rows.len(), n_axes), scores).ok()
}

fn column_means(rows: &[SparseRow], columns: usize) -> Array1<f64> {
    let mut sums = vec![0u64; columns];
    for &(column, count) in rows.iter().flatten() {
        sums[column as usize] += u64::from(count);
    }
    let n = rows.len().max(1) as f64;
    sums.iter().map(|&sum| sum as f64 / n).collect()
}

/// `C_ij = Σ x_i x_j / n − x̄_i x̄_j`. The sums are of whole numbers, so their order changes nothing.
fn covariance(rows: &[SparseRow], means: &Array1<f64>) -> Array2<f64> {
    let columns = means.len();
    let products = if suits_dense_products(rows, columns) {
        dense_products(rows, columns)
    } else {
        sparse_products(rows, columns)
    };
    let n = rows.len().max(1) as f64;
    Array2::from_shape_fn((columns, columns), |(i, j)| {
        let product = products[i.min(j) * columns + i.max(j)];
        product as f64 / n - means[i] * means[j]
    })
}

/// Vectors win once more than a sixteenth of all pairs of entries are non-zero, but they hold only small counts.
fn suits_dense_products(rows: &[SparseRow], columns: usize) -> bool {
    let non_zero_pairs: usize = rows.iter().map(|row| row.len().pow(2)).sum();
    let all_pairs = rows.len() * columns.pow(2);
    let mut entries = rows.iter().flatten();
    non_zero_pairs > all_pairs / 16 && entries.all(|&(_, count)| count <= MOST_IN_BLOCK)
}

/// The upper triangle of the summed products of columns.
fn sparse_products(rows: &[SparseRow], columns: usize) -> Vec<u64> {
    let mut products = vec![0u64; columns * columns];
    for row in rows {
        for (position, &(i, count_i)) in row.iter().enumerate() {
            let line = &mut products[i as usize * columns..][..columns];
            for &(j, count_j) in &row[position..] {
                line[j as usize] += u64::from(count_i) * u64::from(count_j);
            }
        }
    }
    products
}

/// The same, a block of rows at a time, as 16-bit vectors.
fn dense_products(rows: &[SparseRow], columns: usize) -> Vec<u64> {
    let mut products = vec![0u64; columns * columns];
    for rows in rows.chunks(BLOCK) {
        let mut block = vec![[0i16; BLOCK]; columns];
        for (at, row) in rows.iter().enumerate() {
            for &(column, count) in row {
                block[column as usize][at] = count as i16;
            }
        }
        let lines = products.par_chunks_mut(columns).enumerate();
        lines.for_each(|(i, line)| add_products(&mut line[i..], &block[i..]));
    }
    products
}

/// Adds the products of the first of `columns` with each of them.
#[multiversion(targets("x86_64+avx512f+avx512bw", "x86_64+avx2"))]
fn add_products(sums: &mut [u64], columns: &[[i16; BLOCK]]) {
    for (sum, column) in sums.iter_mut().zip(columns) {
        let products = columns[0]
            .iter()
            .zip(column)
            .map(|(&a, &b)| i32::from(a).wrapping_mul(b.into()));
        *sum += products.fold(0, i32::wrapping_add) as u64;
    }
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

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;

    /// Rows in four patterns of unequal strength.
    fn patterned(rows: usize, columns: u32) -> Vec<SparseRow> {
        let mut generator = stream(0, "test", 0);
        let mut row = |pattern: u32| -> SparseRow {
            let chance = |column: u32| {
                if column % 4 == pattern {
                    0.4 + 0.15 * f64::from(pattern)
                } else {
                    0.1
                }
            };
            (0..columns)
                .filter(|&column| generator.gen_bool(chance(column)))
                .map(|c| (c, 1 + c % 3))
                .collect()
        };
        (0..rows as u32).map(|index| row(index % 4)).collect()
    }

    #[test]
    fn narrow_and_wide_data_agree_with_a_dense_singular_value_decomposition() {
        use linfa_linalg::svd::{SVD, SvdSort};
        for (n, columns) in [(12, 5), (300, 160)] {
            let rows = patterned(n, columns);
            let mut dense = Array2::<f64>::zeros((n, columns as usize));
            for (index, row) in rows.iter().enumerate() {
                row.iter()
                    .for_each(|&(column, count)| dense[[index, column as usize]] = count.into());
            }
            dense -= &dense.mean_axis(Axis(0)).unwrap();
            let (left, values, _) = dense.svd(true, false).unwrap().sort_svd_desc();
            let found = principal_components(&rows, columns as usize, 3).unwrap();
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
    fn dense_and_sparse_products_are_equal_up_to_the_largest_count() {
        let rows = [
            vec![vec![(0, MOST_IN_BLOCK), (8, MOST_IN_BLOCK)]; BLOCK],
            patterned(BLOCK + 7, 9),
        ]
        .concat();
        assert_eq!(dense_products(&rows, 9), sparse_products(&rows, 9));
    }

    #[test]
    fn the_iterative_solver_is_accepted_on_wide_data() {
        let rows = patterned(300, 160);
        let covariance = covariance(&rows, &column_means(&rows, 160));
        assert!(iterated_axes(&covariance, 3).is_some());
    }

    #[test]
    fn equal_rows_have_no_components() {
        assert!(principal_components(&vec![vec![(1, 2)]; 9], 3, 2).is_none());
    }
}
