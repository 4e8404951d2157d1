//! One layer's value and error nodes, and the vector kernels that update them.
//!
//! An activity is kept as its feed-forward value plus a shift. With a large output variance the shifts are tiny, and
//! single precision would lose them in the sum. It also spares every product with a layer that has not moved.

use pulp::Simd;

use super::Activation;
use super::inference::Example;
use crate::models::kernels::Lanes;
use crate::models::{Matrix, Real};

/// A row for each example.
#[derive(Debug, Clone)]
pub(super) struct Layer<T: Real> {
    pub(super) start: Matrix<T>,
    pub(super) shift: Matrix<T>,
    pub(super) start_rate: Matrix<T>,
    pub(super) rate: Matrix<T>,
    pub(super) error: Matrix<T>,
    /// The gradient of `F`, and between steps the shift of the rate.
    pub(super) scratch: Matrix<T>,
    /// One row: 1 for a free node, 0 for a clamped one.
    pub(super) free: Matrix<T>,
    pub(super) is_free: bool,
    pub(super) has_moved: bool,
    pub(super) has_error: bool,
}

impl<T: Real> Layer<T> {
    pub(super) fn new(nodes: usize) -> Self {
        let empty = || Matrix::zeros(0, nodes);
        Self {
            start: empty(),
            shift: empty(),
            start_rate: empty(),
            rate: empty(),
            error: empty(),
            scratch: empty(),
            free: Matrix::zeros(1, nodes),
            is_free: false,
            has_moved: false,
            has_error: false,
        }
    }

    /// Finds the rates, and leaves their shift in the scratch. A row at a time, while it is in the nearest cache.
    #[inline(always)]
    pub(super) fn find_rates<S: Simd>(&mut self, simd: S, activation: Activation) {
        for row in 0..self.rate.rows() {
            let activities = self.start.row(row).iter().zip(self.shift.row(row));
            for (rate, (&start, &shift)) in self.rate.row_mut(row).iter_mut().zip(activities) {
                *rate = start + shift;
            }
            activation.apply(simd, &mut self.rate, row);
            let rates = self.rate.row(row).iter().zip(self.start_rate.row(row));
            for (shift, (&rate, &start)) in self.scratch.row_mut(row).iter_mut().zip(rates) {
                *shift = rate - start;
            }
        }
    }

    /// Turns the error sent back, in the scratch, into the gradient of `F`.
    #[inline(always)]
    pub(super) fn find_gradient<S: Simd>(
        &mut self,
        simd: S,
        slope: [f64; 3],
        examples: &mut [Example],
    ) {
        let zero = Lanes::<S, T>::zero(simd);
        let (constant, linear, square) = (
            zero.constant(slope[0]),
            zero.constant(slope[1]),
            zero.constant(slope[2]),
        );
        let (free, vectors) = (
            self.free.all(),
            self.free.columns().div_ceil(Lanes::<S, T>::WIDTH),
        );
        for (row, example) in examples.iter_mut().enumerate() {
            let (rates, errors) = (self.rate.padded_row(row), self.error.padded_row(row));
            let (scratch, mut steepest) = (self.scratch.padded_row_mut(row), zero);
            for at in 0..vectors {
                let rate = Lanes::load(simd, rates, at);
                let slope = rate.mul_add(square, linear).mul_add(rate, constant);
                let gradient =
                    slope * Lanes::load(simd, scratch, at) - Lanes::load(simd, errors, at);
                let gradient = gradient * Lanes::load(simd, free, at);
                gradient.store(scratch, at);
                steepest = steepest.max(gradient.max(zero - gradient));
            }
            example.steepest = example.steepest.max(steepest.largest().wide());
        }
    }

    /// Turns the shift of the prediction, in the error nodes, into the error.
    #[inline(always)]
    pub(super) fn find_errors<S: Simd>(&mut self, simd: S, precisions: &[T], energies: &mut [f64]) {
        let vectors = self.free.columns().div_ceil(Lanes::<S, T>::WIDTH);
        for (row, energy) in energies.iter_mut().enumerate() {
            let (shifts, errors, mut sum) = (
                self.shift.padded_row(row),
                self.error.padded_row_mut(row),
                Lanes::zero(simd),
            );
            for at in 0..vectors {
                let miss = Lanes::load(simd, shifts, at) - Lanes::load(simd, errors, at);
                let error = miss * Lanes::load(simd, precisions, at);
                error.store(errors, at);
                sum = error.mul_add(miss, sum);
            }
            *energy += sum.sum().wide() / 2.0;
        }
    }
}
