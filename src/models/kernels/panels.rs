//! A weight matrix cut into narrow panels, each in one run of memory.
//!
//! A network that settles multiplies by the same weights at every step. Laying them out once for each batch lets all
//! those products read straight through memory.

// An index here addresses several arrays at once, and iterator adaptors are not reliably inlined.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;

use super::{GROUP, LINE, Lanes, Matrix, Real, Rows, prefetch, vectorised};

#[derive(Debug, Clone)]
pub(crate) struct Panels<T: Real> {
    /// The panels one under another. Each is a line wide and `depth` high.
    lines: Matrix<T>,
    depth: usize,
}

impl<T: Real> Panels<T> {
    pub(crate) fn zeros(depth: usize, width: usize) -> Self {
        Self {
            lines: Matrix::zeros(depth * width.div_ceil(LINE), LINE),
            depth,
        }
    }

    /// Room for a matrix and for its transpose.
    pub(crate) fn pair(weights: &Matrix<T>) -> [Self; 2] {
        [
            Self::zeros(weights.rows(), weights.columns()),
            Self::zeros(weights.columns(), weights.rows()),
        ]
    }

    /// Sets one row of the matrix, padding included.
    pub(crate) fn set_row(&mut self, row: usize, values: &[T]) {
        for (panel, line) in values.chunks_exact(LINE).enumerate() {
            self.lines
                .padded_row_mut(panel * self.depth + row)
                .copy_from_slice(line);
        }
    }

    pub(crate) fn fill([plain, turned]: &mut [Self; 2], weights: &Matrix<T>) {
        let lines = plain.lines.all_mut().as_chunks_mut::<LINE>().0;
        let turned_panels = turned
            .lines
            .all_mut()
            .as_chunks_mut::<LINE>()
            .0
            .chunks_mut(turned.depth);
        for (band, turned_panel) in turned_panels.enumerate() {
            let rows = band * LINE..weights.rows().min((band + 1) * LINE);
            // A square at a time, so that every cache line is used in full.
            let mut square = [[T::zero(); LINE]; LINE];
            for (panel, turned_square) in turned_panel.chunks_mut(LINE).enumerate() {
                for (line, row) in square.iter_mut().zip(rows.clone()) {
                    *line = weights.padded_row(row).as_chunks().0[panel];
                }
                lines[panel * plain.depth..][rows.clone()].copy_from_slice(&square[..rows.len()]);
                for (lane, turned_line) in (0..LINE).zip(turned_square) {
                    *turned_line = std::array::from_fn(|row| square[row][lane]);
                }
            }
        }
    }

    /// `out = left · self`.
    pub(crate) fn multiply(&self, out: &mut Matrix<T>, left: Rows<T>) {
        vectorised!(|simd| self.multiply_in(simd, out, left));
    }

    #[inline(always)]
    fn multiply_in<S: Simd>(&self, simd: S, out: &mut Matrix<T>, left: Rows<T>) {
        // Ten sums at a time keep the processor busy and fit its registers.
        if Lanes::<S, T>::WIDTH == LINE {
            self.sweep::<S, { 2 * GROUP }, 1>(simd, out, left);
        } else {
            self.sweep::<S, GROUP, 2>(simd, out, left);
        }
    }

    #[inline(always)]
    fn sweep<S: Simd, const HIGH: usize, const WIDE: usize>(
        &self,
        simd: S,
        out: &mut Matrix<T>,
        left: Rows<T>,
    ) {
        let whole = left.count() / HIGH * HIGH;
        for first in (0..out.stride() / Lanes::<S, T>::WIDTH).step_by(WIDE) {
            for top in (0..whole).step_by(HIGH) {
                self.tile::<S, HIGH, WIDE>(simd, out, left, (top, first));
            }
            for top in whole..left.count() {
                self.tile::<S, 1, WIDE>(simd, out, left, (top, first));
            }
        }
    }

    #[inline(always)]
    fn tile<S: Simd, const HIGH: usize, const WIDE: usize>(
        &self,
        simd: S,
        out: &mut Matrix<T>,
        left: Rows<T>,
        (top, first): (usize, usize),
    ) {
        let (depth, vectors) = (self.depth, LINE / Lanes::<S, T>::WIDTH);
        let onwards = &self.lines.all()[first / vectors * depth * LINE..];
        let (lines, within) = (
            &onwards.as_chunks::<LINE>().0[..depth],
            first % vectors / WIDE * WIDE,
        );
        let mut factors: [&[T]; HIGH] = [&[]; HIGH];
        for row in 0..HIGH {
            factors[row] = left.row(top + row, depth);
        }
        let mut sums = [[Lanes::zero(simd); WIDE]; HIGH];
        // The tiles of a panel share the work of fetching the next.
        let (ahead, pace) = (
            depth * LINE + top * depth * LINE / left.count(),
            HIGH * LINE / left.count(),
        );
        for inner in 0..depth {
            prefetch(onwards, ahead + inner * pace);
            for row in 0..HIGH {
                let factor = Lanes::splat(simd, factors[row][inner]);
                for column in 0..WIDE {
                    let weights = Lanes::load(simd, &lines[inner], within + column);
                    sums[row][column] = factor.mul_add(weights, sums[row][column]);
                }
            }
        }
        for row in 0..HIGH {
            for column in 0..WIDE {
                sums[row][column].store(out.padded_row_mut(top + row), first + column);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;
    use crate::testing::seeded_cases;

    proptest! {
        #![proptest_config(seeded_cases(30))]

        #[test]
        fn both_products_are_the_obvious_sums(high in 1..24usize, depth in 1..50usize, wide in 1..50usize, seed: u64) {
            let mut random = stream(seed, "test", 0);
            let mut draw = |rows, columns| Matrix::<f32>::from_fn(rows, columns, |_, _| random.gen_range(-1.0..1.0));
            let (left, weights, mut forth, mut back) = (draw(high, depth), draw(depth, wide), draw(high, wide), draw(high, depth));
            let mut panels = Panels::pair(&weights);
            Panels::fill(&mut panels, &weights);
            panels[0].multiply(&mut forth, left.view());
            panels[1].multiply(&mut back, forth.view());
            for row in 0..high {
                for column in 0..wide {
                    let sum: f32 = (0..depth).map(|inner| left.row(row)[inner] * weights.row(inner)[column]).sum();
                    prop_assert!((forth.row(row)[column] - sum).abs() < 1e-4);
                }
                for column in 0..depth {
                    let sum: f32 = forth.row(row).iter().zip(weights.row(column)).map(|(a, b)| a * b).sum();
                    prop_assert!((back.row(row)[column] - sum).abs() < 1e-4);
                }
            }
        }
    }
}
