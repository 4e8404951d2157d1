//! The product of mostly-zero rows, such as images of digits, with a weight matrix.

// An index here addresses several arrays at once, and iterator adaptors are not reliably inlined.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;

use super::{Lanes, Matrix, Real, Rows, vectorised};

/// `out = start + left · weights`. Every row has the same `start`, and `out` holds rows as long as that.
///
/// All rows finish one panel of columns before the next, so the more rows there are, the more often a weight is
/// found in cache.
pub(crate) fn multiply_sparse<T: Real>(
    out: &mut [T],
    start: &[T],
    left: Rows<T>,
    weights: &Matrix<T>,
) {
    let (mut terms, mut ends) = (Vec::new(), vec![0]);
    for row in 0..left.count() {
        let mut count = ends[row];
        terms.resize(count + weights.rows(), (T::zero(), 0));
        // Overwriting the zeros is quicker than a branch that cannot be predicted.
        for (inner, &factor) in (0..).zip(left.row(row, weights.rows())) {
            terms[count] = (factor, inner);
            count += usize::from(factor != T::zero());
        }
        ends.push(count);
    }
    let product = Sparse {
        start,
        terms: &terms,
        ends: &ends,
        weights,
    };
    vectorised!(|simd| product.write(simd, out));
}

struct Sparse<'a, T> {
    start: &'a [T],
    /// Each factor that is not zero, with its row of weights.
    terms: &'a [(T, u32)],
    /// Where each row's terms begin and end.
    ends: &'a [usize],
    weights: &'a Matrix<T>,
}

impl<T: Real> Sparse<'_, T> {
    #[inline(always)]
    fn write<S: Simd>(&self, simd: S, out: &mut [T]) {
        let (vectors, mut first) = (self.weights.stride() / Lanes::<S, T>::WIDTH, 0);
        while first < vectors {
            first += match vectors - first {
                8.. => self.panel::<S, 8>(simd, out, first),
                6.. => self.panel::<S, 6>(simd, out, first),
                2.. => self.panel::<S, 2>(simd, out, first),
                _ => self.panel::<S, 1>(simd, out, first),
            };
        }
    }

    #[inline(always)]
    fn panel<S: Simd, const WIDE: usize>(&self, simd: S, out: &mut [T], first: usize) -> usize {
        let (from, length, stride) = (
            first * Lanes::<S, T>::WIDTH,
            WIDE * Lanes::<S, T>::WIDTH,
            self.weights.stride(),
        );
        let (start, weights) = (&self.start[from..][..length], &self.weights.all()[from..]);
        for row in 0..self.ends.len() - 1 {
            let mut sums = [Lanes::zero(simd); WIDE];
            for column in 0..WIDE {
                sums[column] = Lanes::load(simd, start, column);
            }
            for &(factor, inner) in &self.terms[self.ends[row]..self.ends[row + 1]] {
                let (factor, weights) = (
                    Lanes::splat(simd, factor),
                    &weights[inner as usize * stride..][..length],
                );
                for column in 0..WIDE {
                    sums[column] = factor.mul_add(Lanes::load(simd, weights, column), sums[column]);
                }
            }
            let out = &mut out[row * stride + from..][..length];
            for column in 0..WIDE {
                sums[column].store(out, column);
            }
        }
        WIDE
    }
}
