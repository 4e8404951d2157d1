//! Products of a few rows with a weight matrix, in tiles that stay in registers.
//!
//! Each result is summed in the same order whatever tile it falls in, so how examples are grouped changes no number.

// An index here addresses several arrays at once, and iterator adaptors are not reliably inlined.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;

use super::{Lanes, Matrix, Real, Rows, RowsMut, vectorised};

/// How many rows share one pass over the weights.
pub(crate) const GROUP: usize = 5;

/// `out = start + left · weights`, over the padded width of `weights`.
pub(crate) fn multiply<T: Real>(
    out: RowsMut<T>,
    start: Option<Rows<T>>,
    left: Rows<T>,
    weights: &Matrix<T>,
) {
    let mut product = Product {
        out,
        start,
        left,
        weights,
    };
    vectorised!(|simd| product.plain(simd));
}

/// `out = start + left · weightsᵀ`. The rows of `left` must be as long as the padded rows of `weights`.
pub(crate) fn multiply_transposed<T: Real>(
    out: RowsMut<T>,
    start: Option<Rows<T>>,
    left: Rows<T>,
    weights: &Matrix<T>,
) {
    let mut product = Product {
        out,
        start,
        left,
        weights,
    };
    vectorised!(|simd| product.transposed(simd));
}

/// Adds `factor * row` to `out` for each term.
pub(crate) fn add_weighted<T: Real>(out: &mut [T], terms: &[(T, &[T])]) {
    vectorised!(|simd| add_weighted_in_tiles(simd, out, terms));
}

struct Product<'a, 'b, T> {
    out: RowsMut<'a, T>,
    start: Option<Rows<'b, T>>,
    left: Rows<'b, T>,
    weights: &'b Matrix<T>,
}

impl<T: Real> Product<'_, '_, T> {
    #[inline(always)]
    fn plain<S: Simd>(&mut self, simd: S) {
        let vectors = self.weights.stride() / Lanes::<S, T>::WIDTH;
        let mut first = 0;
        while first < vectors {
            first += match vectors - first {
                4.. if S::REGISTER_COUNT >= 32 => self.plain_panel::<S, 4>(simd, first),
                2.. => self.plain_panel::<S, 2>(simd, first),
                _ => self.plain_panel::<S, 1>(simd, first),
            };
        }
    }

    #[inline(always)]
    fn plain_panel<S: Simd, const WIDE: usize>(&mut self, simd: S, first: usize) -> usize {
        let groups = self.left.count() / GROUP;
        for group in 0..groups {
            self.plain_tile::<S, GROUP, WIDE>(simd, group * GROUP, first);
        }
        for row in groups * GROUP..self.left.count() {
            self.plain_tile::<S, 1, WIDE>(simd, row, first);
        }
        WIDE
    }

    #[inline(always)]
    fn plain_tile<S: Simd, const HIGH: usize, const WIDE: usize>(
        &mut self,
        simd: S,
        top: usize,
        first: usize,
    ) {
        let (depth, stride, all) = (
            self.weights.rows(),
            self.weights.stride(),
            self.weights.all(),
        );
        let (from, to) = (
            first * Lanes::<S, T>::WIDTH,
            (first + WIDE) * Lanes::<S, T>::WIDTH,
        );
        let mut sums = [[Lanes::zero(simd); WIDE]; HIGH];
        let mut left: [&[T]; HIGH] = [&[]; HIGH];
        for row in 0..HIGH {
            left[row] = self.left.row(top + row, depth);
            if let Some(start) = self.start {
                let start = &start.row(top + row, to)[from..];
                for column in 0..WIDE {
                    sums[row][column] = Lanes::load(simd, start, column);
                }
            }
        }
        for inner in 0..depth {
            let weights = &all[inner * stride + from..][..WIDE * Lanes::<S, T>::WIDTH];
            for row in 0..HIGH {
                let factor = Lanes::splat(simd, left[row][inner]);
                for column in 0..WIDE {
                    sums[row][column] =
                        factor.mul_add(Lanes::load(simd, weights, column), sums[row][column]);
                }
            }
        }
        for row in 0..HIGH {
            let out = &mut self.out.row(top + row, to)[from..];
            for column in 0..WIDE {
                sums[row][column].store(out, column);
            }
        }
    }

    #[inline(always)]
    fn transposed<S: Simd>(&mut self, simd: S) {
        let mut first = 0;
        while first < self.weights.rows() {
            first += match self.weights.rows() - first {
                5.. if S::REGISTER_COUNT >= 32 => self.transposed_panel::<S, 5>(simd, first),
                2.. => self.transposed_panel::<S, 2>(simd, first),
                _ => self.transposed_panel::<S, 1>(simd, first),
            };
        }
    }

    #[inline(always)]
    fn transposed_panel<S: Simd, const WIDE: usize>(&mut self, simd: S, first: usize) -> usize {
        let groups = self.left.count() / GROUP;
        for group in 0..groups {
            self.transposed_tile::<S, GROUP, WIDE>(simd, group * GROUP, first);
        }
        for row in groups * GROUP..self.left.count() {
            self.transposed_tile::<S, 1, WIDE>(simd, row, first);
        }
        WIDE
    }

    #[inline(always)]
    fn transposed_tile<S: Simd, const HIGH: usize, const WIDE: usize>(
        &mut self,
        simd: S,
        top: usize,
        first: usize,
    ) {
        let length = self.weights.stride();
        let (mut left, mut weights): ([&[T]; HIGH], [&[T]; WIDE]) = ([&[]; HIGH], [&[]; WIDE]);
        for row in 0..HIGH {
            left[row] = self.left.row(top + row, length);
        }
        for column in 0..WIDE {
            weights[column] = self.weights.padded_row(first + column);
        }
        let mut sums = [[Lanes::zero(simd); WIDE]; HIGH];
        for inner in 0..length / Lanes::<S, T>::WIDTH {
            for row in 0..HIGH {
                let factor = Lanes::load(simd, left[row], inner);
                for column in 0..WIDE {
                    sums[row][column] = factor
                        .mul_add(Lanes::load(simd, weights[column], inner), sums[row][column]);
                }
            }
        }
        for row in 0..HIGH {
            let out = &mut self.out.row(top + row, first + WIDE)[first..];
            for column in 0..WIDE {
                out[column] = sums[row][column].sum();
            }
            if let Some(start) = self.start {
                let start = &start.row(top + row, first + WIDE)[first..];
                for column in 0..WIDE {
                    out[column] += start[column];
                }
            }
        }
    }
}

#[inline(always)]
fn add_weighted_in_tiles<S: Simd, T: Real>(simd: S, out: &mut [T], terms: &[(T, &[T])]) {
    let vectors = Lanes::<S, T>::count(out);
    let mut first = 0;
    while first < vectors {
        first += match vectors - first {
            16.. if S::REGISTER_COUNT >= 32 => {
                add_weighted_tile::<S, T, 16>(simd, out, terms, first)
            }
            8.. => add_weighted_tile::<S, T, 8>(simd, out, terms, first),
            4.. => add_weighted_tile::<S, T, 4>(simd, out, terms, first),
            2.. => add_weighted_tile::<S, T, 2>(simd, out, terms, first),
            _ => add_weighted_tile::<S, T, 1>(simd, out, terms, first),
        };
    }
}

#[inline(always)]
fn add_weighted_tile<S: Simd, T: Real, const WIDE: usize>(
    simd: S,
    out: &mut [T],
    terms: &[(T, &[T])],
    first: usize,
) -> usize {
    let (from, length) = (first * Lanes::<S, T>::WIDTH, WIDE * Lanes::<S, T>::WIDTH);
    let out = &mut out[from..][..length];
    let mut sums = [Lanes::zero(simd); WIDE];
    for column in 0..WIDE {
        sums[column] = Lanes::load(simd, out, column);
    }
    for &(factor, row) in terms {
        let (factor, row) = (Lanes::splat(simd, factor), &row[from..][..length]);
        for column in 0..WIDE {
            sums[column] = factor.mul_add(Lanes::load(simd, row, column), sums[column]);
        }
    }
    for column in 0..WIDE {
        sums[column].store(out, column);
    }
    WIDE
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::Rng;

    use super::super::{multiply_sparse, relax};
    use super::*;
    use crate::stats::random::stream;
    use crate::testing::seeded_cases;

    proptest! {
        #![proptest_config(seeded_cases(40))]

        #[test]
        fn every_product_is_the_obvious_sum(high in 1..13usize, depth in 1..40usize, wide in 1..420usize, seed: u64) {
            let mut random = stream(seed, "test", 0);
            let mut draw = |rows, columns| Matrix::<f32>::from_fn(rows, columns, |_, _| random.gen_range(-1.0..1.0));
            let (start, left, weights) = (draw(high, wide), draw(high, depth), draw(depth, wide));
            let turned = Matrix::from_fn(wide, depth, |row, column| weights.row(column)[row].into());
            let (mut plain, mut transposed, mut sparse) = (draw(high, wide), draw(high, wide), start.clone());
            multiply(plain.view_mut(), Some(start.view()), left.view(), &weights);
            multiply_transposed(transposed.view_mut(), Some(start.view()), left.view(), &turned);
            let mut relaxed = start.clone();
            relax(relaxed.view_mut(), 0.3, start.view(), left.view(), &weights);
            multiply_sparse(sparse.all_mut(), &[0.0; 432][..weights.stride()], left.view(), &weights);
            for row in 0..high {
                let terms: Vec<_> = (0..depth).map(|inner| (left.row(row)[inner], weights.padded_row(inner))).collect();
                add_weighted(sparse.padded_row_mut(row), &[(1.0, start.padded_row(row))]);
                for column in 0..wide {
                    let sum: f32 = terms.iter().map(|(factor, weights)| factor * weights[column]).sum();
                    let (old, goal) = (start.row(row)[column], 1.0 / (1.0 + (-start.row(row)[column] - sum).exp()));
                    prop_assert!((relaxed.row(row)[column] - 0.7 * old - 0.3 * goal).abs() < 1e-5);
                    for result in [&plain, &transposed, &sparse] {
                        prop_assert!((result.row(row)[column] - start.row(row)[column] - sum).abs() < 1e-4);
                    }
                }
            }
        }
    }
}
