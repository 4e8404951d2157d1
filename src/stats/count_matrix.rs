//! A matrix of counts, kept sparse or dense as suits it, with the sums that principal components need.
//!
//! The sums of products are of whole numbers, so their order changes nothing.

use multiversion::multiversion;
use ndarray::Array2;
use rayon::prelude::*;

/// The rows of a block of a dense column, and the largest count whose summed products then fit 31 bits.
const BLOCK: usize = 512;
const MOST_IN_BLOCK: u32 = 2_047;
/// The columns that are held whole while sparse rows are made.
const COLUMNS_AT_ONCE: usize = 128;

/// The non-zero counts of one row, as `(column, count)` in order of column.
type SparseRow = Vec<(u32, u32)>;
/// Padded with zeros to whole blocks.
type DenseColumn = Vec<[i16; BLOCK]>;

#[derive(Debug, Clone)]
pub(crate) struct CountMatrix {
    pub(super) n_rows: usize,
    pub(super) n_columns: usize,
    counts: Counts,
}

#[derive(Debug, Clone)]
enum Counts {
    Sparse(Vec<SparseRow>),
    Dense(Vec<DenseColumn>),
}

impl CountMatrix {
    /// `column` gives the count in every row, and all counts add up to `total`.
    pub(crate) fn new(
        n_rows: usize,
        n_columns: usize,
        total: usize,
        column: impl Fn(usize) -> Vec<u32> + Sync,
    ) -> Self {
        // Vectors win from about a quarter of the entries on, in time and in memory.
        let is_full = 4 * total > n_rows * n_columns;
        let dense = is_full.then(|| dense_columns(n_columns, &column)).flatten();
        let counts = match dense {
            Some(columns) => Counts::Dense(columns),
            None => Counts::Sparse(sparse_rows(n_rows, n_columns, &column)),
        };
        Self {
            n_rows,
            n_columns,
            counts,
        }
    }

    pub(crate) fn n_columns(&self) -> usize {
        self.n_columns
    }

    pub(super) fn column_sums(&self) -> Vec<u64> {
        let mut sums = vec![0; self.n_columns];
        match &self.counts {
            Counts::Sparse(rows) => {
                for &(column, count) in rows.iter().flatten() {
                    sums[column as usize] += u64::from(count);
                }
            }
            Counts::Dense(columns) => {
                for (sum, column) in sums.iter_mut().zip(columns) {
                    *sum = column
                        .as_flattened()
                        .iter()
                        .map(|&count| count as u64)
                        .sum();
                }
            }
        }
        sums
    }

    /// The summed products of every two columns, as the upper triangle of a square, row after row.
    pub(super) fn products(&self) -> Vec<u64> {
        let mut products = vec![0; self.n_columns.pow(2)];
        match &self.counts {
            Counts::Sparse(rows) => {
                for row in rows {
                    for (position, &(i, count_i)) in row.iter().enumerate() {
                        let line = &mut products[i as usize * self.n_columns..][..self.n_columns];
                        for &(j, count_j) in &row[position..] {
                            line[j as usize] += u64::from(count_i) * u64::from(count_j);
                        }
                    }
                }
            }
            Counts::Dense(columns) => {
                // A block at a time, so that its part of all columns stays in the cache.
                for block in 0..self.n_rows.div_ceil(BLOCK) {
                    let lines = products.par_chunks_mut(self.n_columns).enumerate();
                    lines.for_each(|(i, line)| add_products(&mut line[i..], &columns[i..], block));
                }
            }
        }
        products
    }

    /// The matrix product with `axes`, which has a row for each column of the counts.
    pub(super) fn times(&self, axes: &Array2<f64>) -> Array2<f64> {
        let along = |axis: usize| {
            let loadings = axes.column(axis).to_vec();
            let mut sums = vec![0.0; self.n_rows];
            match &self.counts {
                Counts::Sparse(rows) => {
                    for (sum, row) in sums.iter_mut().zip(rows) {
                        for &(column, count) in row {
                            *sum += f64::from(count) * loadings[column as usize];
                        }
                    }
                }
                Counts::Dense(columns) => {
                    for (column, loading) in columns.iter().zip(loadings) {
                        for (sum, &count) in sums.iter_mut().zip(column.as_flattened()) {
                            *sum += f64::from(count) * loading;
                        }
                    }
                }
            }
            sums
        };
        let by_axis: Vec<Vec<f64>> = (0..axes.ncols()).into_par_iter().map(along).collect();
        Array2::from_shape_fn((self.n_rows, axes.ncols()), |(row, axis)| {
            by_axis[axis][row]
        })
    }
}

/// `None` if a count is too large for them.
fn dense_columns(
    n_columns: usize,
    column: &(impl Fn(usize) -> Vec<u32> + Sync),
) -> Option<Vec<DenseColumn>> {
    let narrowed = |index: usize| {
        let counts = column(index);
        let mut blocks = vec![[0; BLOCK]; counts.len().div_ceil(BLOCK)];
        for (narrow, &count) in blocks.as_flattened_mut().iter_mut().zip(&counts) {
            *narrow = count as i16;
        }
        counts
            .iter()
            .all(|&count| count <= MOST_IN_BLOCK)
            .then_some(blocks)
    };
    (0..n_columns).into_par_iter().map(narrowed).collect()
}

fn sparse_rows(
    n_rows: usize,
    n_columns: usize,
    column: &(impl Fn(usize) -> Vec<u32> + Sync),
) -> Vec<SparseRow> {
    let mut rows: Vec<SparseRow> = vec![Vec::new(); n_rows];
    for first in (0..n_columns).step_by(COLUMNS_AT_ONCE) {
        let indices = first..n_columns.min(first + COLUMNS_AT_ONCE);
        let columns: Vec<Vec<u32>> = indices.into_par_iter().map(column).collect();
        rows.par_iter_mut().enumerate().for_each(|(index, row)| {
            let entries = (first as u32..).zip(columns.iter().map(|counts| counts[index]));
            row.extend(entries.filter(|&(_, count)| count > 0));
        });
    }
    rows
}

/// Adds the products of the first of `columns` with each of them, within one block.
#[multiversion(targets("x86_64+avx512f+avx512bw", "x86_64+avx2"))]
fn add_products(sums: &mut [u64], columns: &[DenseColumn], block: usize) {
    let first = &columns[0][block];
    for (sum, column) in sums.iter_mut().zip(columns) {
        let pairs = first.iter().zip(&column[block]);
        let products = pairs.map(|(&a, &b)| i32::from(a).wrapping_mul(b.into()));
        *sum += products.fold(0, i32::wrapping_add) as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_and_dense_counts_agree_with_plain_products() {
        let (n_rows, n_columns) = (2 * BLOCK + 7, COLUMNS_AT_ONCE + 3);
        let axes =
            Array2::from_shape_fn((n_columns, 2), |(column, axis)| (column % 7 + axis) as f64);
        // The total decides the form, unless a count is too large for the dense one.
        let forms = [
            (0, MOST_IN_BLOCK, false),
            (1 << 30, MOST_IN_BLOCK, true),
            (1 << 30, 40_000, false),
        ];
        for (total, largest, is_dense) in forms {
            let count = |row: usize, column: usize| match column % 64 {
                0 => largest,
                _ => ((row * column + row / 5) % 4) as u32,
            };
            let column = |column| (0..n_rows).map(|row| count(row, column)).collect();
            let matrix = CountMatrix::new(n_rows, n_columns, total, column);
            assert_eq!(matches!(matrix.counts, Counts::Dense(_)), is_dense);

            let plain = Array2::from_shape_fn((n_rows, n_columns), |(row, column)| {
                f64::from(count(row, column))
            });
            assert_eq!(matrix.times(&axes), plain.dot(&axes));
            let sums = plain
                .columns()
                .into_iter()
                .map(|column| column.sum() as u64);
            assert_eq!(matrix.column_sums(), sums.collect::<Vec<_>>());
            let products = matrix.products();
            for ((i, j), &product) in plain
                .t()
                .dot(&plain)
                .indexed_iter()
                .filter(|((i, j), _)| i <= j)
            {
                assert_eq!(products[i * n_columns + j], product as u64);
            }
        }
    }
}
