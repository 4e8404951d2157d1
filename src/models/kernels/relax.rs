//! One step of a layer of logistic units, in a single pass over its activity.

// An index here addresses several arrays at once, and iterator adaptors are not reliably inlined.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;

use super::{Lanes, Matrix, Real, Rows, RowsMut, vectorised};

/// Moves `state` that `share` of the way to `logistic(start + left · weights)`, over the padded width of `weights`.
pub(crate) fn relax<T: Real>(
    state: RowsMut<T>,
    share: f64,
    start: Rows<T>,
    left: Rows<T>,
    weights: &Matrix<T>,
) {
    let mut step = Step {
        state,
        share: T::of(share),
        start,
        left,
        weights,
    };
    vectorised!(|simd| step.take(simd));
}

struct Step<'a, 'b, T> {
    state: RowsMut<'a, T>,
    share: T,
    start: Rows<'b, T>,
    left: Rows<'b, T>,
    weights: &'b Matrix<T>,
}

impl<T: Real> Step<'_, '_, T> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S) {
        let (vectors, mut first) = (self.weights.stride() / Lanes::<S, T>::WIDTH, 0);
        while first < vectors {
            first += match vectors - first {
                9.. => self.panel::<S, 9, 3>(simd, first),
                2.. => self.panel::<S, 2, 2>(simd, first),
                _ => self.panel::<S, 1, 1>(simd, first),
            };
        }
    }

    /// All rows share the panel's weights while they are in the first-level cache. The logistic function
    /// has registers for `PART` vectors at a time.
    #[inline(always)]
    fn panel<S: Simd, const WIDE: usize, const PART: usize>(
        &mut self,
        simd: S,
        first: usize,
    ) -> usize {
        let (from, length) = (first * Lanes::<S, T>::WIDTH, WIDE * Lanes::<S, T>::WIDTH);
        let (share, mut packed) = (
            Lanes::splat(simd, self.share),
            vec![[Lanes::zero(simd); WIDE]; self.weights.rows()],
        );
        for (inner, packed) in packed.iter_mut().enumerate() {
            for column in 0..WIDE {
                packed[column] = Lanes::load(simd, self.weights.padded_row(inner), first + column);
            }
        }
        for row in 0..self.left.count() {
            let (start, mut sums) = (
                &self.start.row(row, from + length)[from..][..length],
                [Lanes::zero(simd); WIDE],
            );
            for column in 0..WIDE {
                sums[column] = Lanes::load(simd, start, column);
            }
            for (&factor, weights) in self.left.row(row, packed.len()).iter().zip(&packed) {
                let factor = Lanes::splat(simd, factor);
                for column in 0..WIDE {
                    sums[column] = factor.mul_add(weights[column], sums[column]);
                }
            }
            let state = &mut self.state.row(row, from + length)[from..][..length];
            for part in 0..WIDE / PART {
                let goals = T::logistic(sums.as_chunks::<PART>().0[part]);
                for (column, goal) in (part * PART..).zip(goals) {
                    Lanes::load(simd, state, column)
                        .towards(goal, share)
                        .store(state, column);
                }
            }
        }
        WIDE
    }
}
