//! Winograd's F(2×2, 3×3) (Lavin & Gray 2016). A pooling window is exactly one of its tiles, which takes 16 products for
//! each pair of channels in place of 36.
//!
//! With d a 4 by 4 tile of the input and g a kernel, the window is `Aᵀ [(G g Gᵀ) ⊙ (Bᵀ d B)] A`. Summed over the channels,
//! each of the 16 places is one matrix product over all windows.

// An index here addresses several arrays at once, and iterator adaptors are not reliably inlined.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;

use crate::models::kernels::{Lanes, Matrix, Panels, Real, vectorised};

const TILE: usize = 4;
const PLACES: usize = TILE * TILE;

/// `G g Gᵀ`: for each place of a tile, a row for each channel and a column for each map.
#[derive(Debug, Clone)]
pub(super) struct Winograd<T: Real> {
    depth: usize,
    kernels: [Panels<T>; PLACES],
}

/// For each place of a tile, a row for each window.
pub(super) struct Scratch<T: Real> {
    /// `Bᵀ d B`.
    inputs: [Matrix<T>; PLACES],
    products: [Matrix<T>; PLACES],
}

impl<T: Real> Scratch<T> {
    pub(super) fn new(windows: usize, depth: usize, maps: usize) -> Self {
        Self {
            inputs: std::array::from_fn(|_| Matrix::zeros(windows, depth)),
            products: std::array::from_fn(|_| Matrix::zeros(windows, maps)),
        }
    }
}

impl<T: Real> Winograd<T> {
    /// `depth` must be whole vectors.
    pub(super) fn new(depth: usize, maps: usize) -> Self {
        Self {
            depth,
            kernels: std::array::from_fn(|_| Panels::zeros(depth, maps)),
        }
    }

    /// `columns` has a column for each map, and a row for each channel at each of the nine positions of a kernel.
    pub(super) fn refresh(&mut self, columns: &Matrix<T>) {
        let mut rows = Matrix::zeros(PLACES, columns.columns());
        for channel in 0..self.depth {
            let kernel =
                std::array::from_fn(|position| columns.padded_row(position * self.depth + channel));
            vectorised!(|simd| transform_kernel(simd, kernel, &mut rows));
            for (place, panels) in self.kernels.iter_mut().enumerate() {
                panels.set_row(channel, rows.padded_row(place));
            }
        }
    }

    /// Gives `maps` a row for each corner of each window of a square `input` of that `side`.
    pub(super) fn convolve(
        &self,
        input: &[T],
        side: usize,
        scratch: &mut Scratch<T>,
        maps: &mut Matrix<T>,
    ) {
        vectorised!(|simd| transform_tiles(simd, input, side, &mut scratch.inputs));
        for (place, panels) in self.kernels.iter().enumerate() {
            panels.multiply(&mut scratch.products[place], scratch.inputs[place].view());
        }
        vectorised!(|simd| transform_products(simd, &scratch.products, maps));
    }
}

#[inline(always)]
fn transform_kernel<S: Simd, T: Real>(simd: S, kernel: [&[T]; 9], rows: &mut Matrix<T>) {
    for at in 0..Lanes::<S, T>::count(kernel[0]) {
        let mut lines = [[Lanes::zero(simd); TILE]; 3];
        for y in 0..3 {
            lines[y] = times_g([
                Lanes::load(simd, kernel[3 * y], at),
                Lanes::load(simd, kernel[3 * y + 1], at),
                Lanes::load(simd, kernel[3 * y + 2], at),
            ]);
        }
        for x in 0..TILE {
            let column = times_g([lines[0][x], lines[1][x], lines[2][x]]);
            for y in 0..TILE {
                column[y].store(rows.padded_row_mut(TILE * y + x), at);
            }
        }
    }
}

#[inline(always)]
fn transform_tiles<S: Simd, T: Real>(
    simd: S,
    input: &[T],
    side: usize,
    tiles: &mut [Matrix<T>; PLACES],
) {
    let windows_across = (side - 2) / 2;
    let vectors = tiles[0].stride() / Lanes::<S, T>::WIDTH;
    for window in 0..windows_across * windows_across {
        let corner = 2 * (window / windows_across) * side + 2 * (window % windows_across);
        for at in 0..vectors {
            let mut lines = [[Lanes::zero(simd); TILE]; TILE];
            for y in 0..TILE {
                for x in 0..TILE {
                    lines[y][x] = Lanes::load(simd, input, (corner + y * side + x) * vectors + at);
                }
                lines[y] = times_b(lines[y]);
            }
            for x in 0..TILE {
                let column = times_b([lines[0][x], lines[1][x], lines[2][x], lines[3][x]]);
                for y in 0..TILE {
                    column[y].store(tiles[TILE * y + x].all_mut(), window * vectors + at);
                }
            }
        }
    }
}

#[inline(always)]
fn transform_products<S: Simd, T: Real>(
    simd: S,
    products: &[Matrix<T>; PLACES],
    maps: &mut Matrix<T>,
) {
    let vectors = maps.stride() / Lanes::<S, T>::WIDTH;
    let mut places: [&[T]; PLACES] = [&[]; PLACES];
    for place in 0..PLACES {
        places[place] = products[place].all();
    }
    let maps = maps.all_mut();
    for window in 0..products[0].rows() {
        for at in 0..vectors {
            let mut lines = [[Lanes::zero(simd); 2]; TILE];
            for y in 0..TILE {
                let mut line = [Lanes::zero(simd); TILE];
                for x in 0..TILE {
                    line[x] = Lanes::load(simd, places[TILE * y + x], window * vectors + at);
                }
                lines[y] = times_a(line);
            }
            for x in 0..2 {
                let column = times_a([lines[0][x], lines[1][x], lines[2][x], lines[3][x]]);
                for y in 0..2 {
                    column[y].store(maps, (4 * window + 2 * y + x) * vectors + at);
                }
            }
        }
    }
}

#[inline(always)]
fn times_g<S: Simd, T: Real>([a, b, c]: [Lanes<S, T>; 3]) -> [Lanes<S, T>; TILE] {
    let half = a.constant(0.5);
    [a, half * (a + c + b), half * (a + c - b), c]
}

#[inline(always)]
fn times_b<S: Simd, T: Real>([a, b, c, d]: [Lanes<S, T>; TILE]) -> [Lanes<S, T>; TILE] {
    [a - c, b + c, c - b, b - d]
}

#[inline(always)]
fn times_a<S: Simd, T: Real>([a, b, c, d]: [Lanes<S, T>; TILE]) -> [Lanes<S, T>; 2] {
    [a + b + c, b - c - d]
}
