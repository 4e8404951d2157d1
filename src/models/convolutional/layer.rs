//! A 3 by 3 convolution without padding, followed by 2 by 2 max-pooling.
//!
//! Images are stored position by position with the channels last. The patches under the four corners of a pooling
//! window are consecutive rows of one matrix, so the convolution is one product. Where the input is deep, Winograd's
//! form of it is quicker.

use pulp::Simd;
use rand::Rng;

use super::winograd::{self, Winograd};
use crate::models::kernels::{LINE, Lanes, Matrix, Real, multiply, multiply_sparse, vectorised};
use crate::models::optimiser::{Outer, add_outer_products};
use crate::stats::random::Generator;

const KERNEL: usize = 3;
const CORNERS: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Layer<T: Real> {
    /// The side of the input, and the numbers at each of its positions, padding included.
    side: usize,
    depth: usize,
    /// A row for each map, laid out like a patch.
    pub(super) kernels: Matrix<T>,
    pub(super) bias: Matrix<T>,
    /// The transpose of `kernels`, which [`Self::refresh`] keeps up.
    columns: Matrix<T>,
    /// The same again, if each position of the input holds whole vectors.
    winograd: Option<Winograd<T>>,
}

/// Working memory for one image in one layer. Each matrix has a row for each corner of each window.
pub(super) struct Scratch<T: Real> {
    patches: Matrix<T>,
    maps: Matrix<T>,
    tiles: winograd::Scratch<T>,
}

impl<T: Real> Layer<T> {
    /// Uniform within the inverse root of the fan-in. Only the first `channels` of `depth` are real.
    pub(super) fn new(
        side: usize,
        (channels, depth): (usize, usize),
        maps: usize,
        random: &mut Generator,
    ) -> Self {
        let limit = 1.0 / ((KERNEL * KERNEL * channels) as f64).sqrt();
        let weight = |_, at| {
            if at % depth < channels {
                random.gen_range(-limit..limit)
            } else {
                0.0
            }
        };
        let kernels = Matrix::from_fn(maps, KERNEL * KERNEL * depth, weight);
        let bias = Matrix::from_fn(1, maps, |_, _| random.gen_range(-limit..limit));
        let mut layer = Self {
            side,
            depth,
            columns: Matrix::zeros(kernels.columns(), maps),
            winograd: depth
                .is_multiple_of(LINE)
                .then(|| Winograd::new(depth, maps)),
            kernels,
            bias,
        };
        layer.refresh();
        layer
    }

    /// Has to follow every change of the kernels.
    pub(super) fn refresh(&mut self) {
        self.columns.copy_transposed(&self.kernels);
        if let Some(winograd) = &mut self.winograd {
            winograd.refresh(&self.columns);
        }
    }

    pub(super) fn output_side(&self) -> usize {
        (self.side + 1 - KERNEL) / 2
    }

    /// The numbers in the pooled output, padding included.
    pub(super) fn output_length(&self) -> usize {
        self.output_side().pow(2) * self.bias.stride()
    }

    pub(super) fn scratch(&self) -> Scratch<T> {
        let windows = self.output_side().pow(2);
        let rows = CORNERS * windows;
        let tiled_windows = if self.winograd.is_some() { windows } else { 0 };
        Scratch {
            patches: Matrix::zeros(rows, self.kernels.columns()),
            maps: Matrix::zeros(rows, self.kernels.rows()),
            tiles: winograd::Scratch::new(tiled_windows, self.depth, self.kernels.rows()),
        }
    }

    /// Sets `pooled` to each window's largest value plus the bias, and `winners` to the corner that it lies in.
    pub(super) fn pool(
        &self,
        input: &[T],
        scratch: &mut Scratch<T>,
        pooled: &mut [T],
        winners: &mut [T],
    ) {
        self.convolve(input, scratch);
        vectorised!(|simd| pool(simd, scratch.maps.all(), self.bias.all(), pooled, winners));
    }

    /// Sets `picked` to the convolution at the given corners, without the bias.
    pub(super) fn pick(
        &self,
        input: &[T],
        winners: &[T],
        scratch: &mut Scratch<T>,
        picked: &mut [T],
    ) {
        self.convolve(input, scratch);
        let width = self.bias.stride();
        for (window, (picked, winners)) in picked
            .chunks_mut(width)
            .zip(winners.chunks(width))
            .enumerate()
        {
            let corners = &scratch.maps.all()[CORNERS * window * width..];
            (0..width)
                .for_each(|map| picked[map] = corners[winners[map].wide() as usize * width + map]);
        }
    }

    /// Adds to `input` what `pooled` sends back through its winning corners: the transpose of [`Self::pick`].
    pub(super) fn send_back(
        &self,
        pooled: &[T],
        winners: &[T],
        scratch: &mut Scratch<T>,
        input: &mut [T],
    ) {
        vectorised!(|simd| unpool(simd, pooled, winners, &mut scratch.maps));
        let zeros = vec![T::zero(); self.kernels.stride()];
        multiply_sparse(
            scratch.patches.all_mut(),
            &zeros,
            scratch.maps.view(),
            &self.kernels,
        );
        let run = KERNEL * self.depth;
        vectorised!(|simd| for row in 0..scratch.patches.rows() {
            for (line, values) in scratch.patches.row(row).chunks_exact(run).enumerate() {
                add(
                    simd,
                    &mut input[self.patch_start(row, line)..][..run],
                    values,
                );
            }
        });
    }

    /// Adds to `gradient` each patch of `pre`, times each `(post, winners)` that has that patch as its winner.
    pub(super) fn correlate(
        &self,
        pre: &[T],
        posts: &[(&[T], &[T])],
        scratch: &mut Scratch<T>,
        gradient: &mut Matrix<T>,
    ) {
        self.cut_patches(pre, &mut scratch.patches);
        for (post, winners) in posts {
            vectorised!(|simd| unpool(simd, post, winners, &mut scratch.maps));
            let term = |row| Outer {
                factors: scratch.maps.row(row),
                row: scratch.patches.padded_row(row),
            };
            add_outer_products(
                gradient,
                &(0..scratch.maps.rows()).map(term).collect::<Vec<_>>(),
                1.0,
            );
        }
    }

    fn convolve(&self, input: &[T], scratch: &mut Scratch<T>) {
        if let Some(winograd) = &self.winograd {
            return winograd.convolve(input, self.side, &mut scratch.tiles, &mut scratch.maps);
        }
        self.cut_patches(input, &mut scratch.patches);
        multiply(
            scratch.maps.view_mut(),
            None,
            scratch.patches.view(),
            &self.columns,
        );
    }

    fn cut_patches(&self, input: &[T], patches: &mut Matrix<T>) {
        let run = KERNEL * self.depth;
        for row in 0..patches.rows() {
            for (line, values) in patches.row_mut(row).chunks_exact_mut(run).enumerate() {
                values.copy_from_slice(&input[self.patch_start(row, line)..][..run]);
            }
        }
    }

    /// Where one of the three lines of a patch begins in the input.
    #[inline(always)]
    fn patch_start(&self, row: usize, line: usize) -> usize {
        let (window, corner) = (row / CORNERS, row % CORNERS);
        let (y, x) = (
            2 * (window / self.output_side()) + corner / 2,
            2 * (window % self.output_side()) + corner % 2,
        );
        ((y + line) * self.side + x) * self.depth
    }
}

#[inline(always)]
fn pool<S: Simd, T: Real>(simd: S, maps: &[T], bias: &[T], pooled: &mut [T], winners: &mut [T]) {
    let width = Lanes::<S, T>::count(bias);
    for window in 0..pooled.len() / bias.len() {
        for at in 0..width {
            let (mut best, mut winner) = (
                Lanes::load(simd, maps, CORNERS * window * width + at),
                Lanes::zero(simd),
            );
            for corner in 1..CORNERS {
                let value = Lanes::load(simd, maps, (CORNERS * window + corner) * width + at);
                winner = winner.towards(value.constant(corner as f64), value.exceeds(best));
                best = best.max(value);
            }
            (best + Lanes::load(simd, bias, at)).store(pooled, window * width + at);
            winner.store(winners, window * width + at);
        }
    }
}

/// Puts each value at its winning corner, and zero at the others.
#[inline(always)]
fn unpool<S: Simd, T: Real>(simd: S, pooled: &[T], winners: &[T], maps: &mut Matrix<T>) {
    let width = maps.stride() / Lanes::<S, T>::WIDTH;
    for row in 0..maps.rows() {
        let (first, out) = (row / CORNERS * width, maps.padded_row_mut(row));
        for at in 0..width {
            let winner = Lanes::load(simd, winners, first + at);
            let distance = winner - winner.constant((row % CORNERS) as f64);
            (Lanes::load(simd, pooled, first + at)
                * winner.constant(0.5).exceeds(distance * distance))
            .store(out, at);
        }
    }
}

/// Both slices hold whole vectors.
#[inline(always)]
fn add<S: Simd, T: Real>(simd: S, sums: &mut [T], values: &[T]) {
    for at in 0..Lanes::<S, T>::count(sums) {
        (Lanes::load(simd, sums, at) + Lanes::load(simd, values, at)).store(sums, at);
    }
}
