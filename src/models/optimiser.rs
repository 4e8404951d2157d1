//! Turns a sum of outer products into a change of weights: plain steps, AdaGrad or Adam.
//!
//! The sum is made one row at a time and applied at once, so it never exists as a whole.

use pulp::Simd;
use rayon::prelude::*;

use super::kernels::{Lanes, Matrix, Real, add_weighted, vectorised};

/// Smaller matrices are not worth waking a thread for.
const WEIGHTS_PER_TASK: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Plain,
    /// With 1e-7 added to the root.
    AdaGrad,
    /// With decay rates 0.9 and 0.999, and 1e-8 added to the root.
    Adam,
}

/// One outer product: `factors[i] * row` is added to row `i`. The row includes its padding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outer<'a, T> {
    pub(crate) factors: &'a [T],
    pub(crate) row: &'a [T],
}

/// The size of one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    /// Multiplies the sum, to make it a mean.
    pub(crate) scale: f64,
    pub(crate) rate: f64,
    /// Which update this is, from 1. Only Adam needs it.
    pub(crate) number: usize,
}

/// The state that a method keeps for one matrix.
#[derive(Debug, Clone)]
pub(crate) struct Optimiser<T: Real> {
    method: Method,
    /// For each row of weights: the summed squares, then for Adam the mean signal.
    pub(crate) memory: Matrix<T>,
}

impl<T: Real> Optimiser<T> {
    pub(crate) fn new(method: Method, weights: &Matrix<T>) -> Self {
        let rows_each = if method == Method::Adam { 2 } else { 1 };
        let columns = if method == Method::Plain {
            1
        } else {
            weights.columns()
        };
        Self {
            method,
            memory: Matrix::zeros(rows_each * weights.rows(), columns),
        }
    }

    /// Moves `weights` along the sum of `terms`.
    pub(crate) fn ascend(&mut self, weights: &mut Matrix<T>, terms: &[Outer<T>], mut step: Step) {
        let (method, columns, stride) = (self.method, weights.columns(), weights.stride());
        if method == Method::Adam {
            step.rate *= (1.0 - 0.999f64.powf(step.number as f64)).sqrt()
                / (1.0 - 0.9f64.powf(step.number as f64));
        }
        let (rows_per_task, memory_per_row) = (
            WEIGHTS_PER_TASK.div_ceil(stride),
            self.memory.all().len() / weights.rows(),
        );
        let task = |(task, (weights, memory)): (usize, (&mut [T], &mut [T]))| {
            let (mut signal, mut slots) = (
                Matrix::zeros(1, columns),
                vec![(T::zero(), &[][..]); terms.len()],
            );
            let rows = weights
                .chunks_mut(stride)
                .zip(memory.chunks_mut(memory_per_row));
            for (row, (weights, memory)) in (task * rows_per_task..).zip(rows) {
                // Overwriting the zeros is quicker than a branch that cannot be predicted.
                let mut count = 0;
                for term in terms {
                    slots[count] = (term.factors[row] * T::of(step.scale), term.row);
                    count += usize::from(term.factors[row] != T::zero());
                }
                let active = &slots[..count];
                // Adam's momentum moves a weight even when its signal is zero.
                if active.is_empty() && method != Method::Adam {
                    continue;
                }
                signal.clear();
                add_weighted(signal.all_mut(), active);
                signal.all_mut()[columns..].fill(T::zero());
                vectorised!(|simd| move_row(
                    simd,
                    method,
                    step.rate,
                    signal.all(),
                    weights,
                    memory
                ));
            }
        };
        if weights.rows() <= rows_per_task {
            task((0, (weights.all_mut(), self.memory.all_mut())));
        } else {
            let memory = self
                .memory
                .all_mut()
                .par_chunks_mut(rows_per_task * memory_per_row);
            weights
                .all_mut()
                .par_chunks_mut(rows_per_task * stride)
                .zip(memory)
                .enumerate()
                .for_each(task);
        }
    }
}

/// Adds `scale` times the sum of `terms` to `matrix`.
pub(crate) fn add_outer_products<T: Real>(matrix: &mut Matrix<T>, terms: &[Outer<T>], scale: f64) {
    Optimiser::new(Method::Plain, matrix).ascend(
        matrix,
        terms,
        Step {
            scale,
            rate: 1.0,
            number: 1,
        },
    );
}

#[inline(always)]
fn move_row<S: Simd, T: Real>(
    simd: S,
    method: Method,
    rate: f64,
    signal: &[T],
    weights: &mut [T],
    memory: &mut [T],
) {
    let rate = Lanes::splat(simd, T::of(rate));
    let (squares, means) = memory.split_at_mut(signal.len().min(memory.len()));
    for at in 0..Lanes::<S, T>::count(signal) {
        let signal = Lanes::load(simd, signal, at);
        let change = match method {
            Method::Plain => signal,
            Method::AdaGrad => {
                let square = signal.mul_add(signal, Lanes::load(simd, squares, at));
                square.store(squares, at);
                signal / (square.sqrt() + rate.constant(1e-7))
            }
            Method::Adam => {
                // The floor and the cut-off keep idle weights out of slow denormal numbers.
                let (square, mean) = (Lanes::load(simd, squares, at), Lanes::load(simd, means, at));
                let square = (signal * signal - square)
                    .mul_add(rate.constant(0.001), square)
                    .max(rate.constant(1e-30));
                let mean = (signal - mean).mul_add(rate.constant(0.1), mean);
                let mean = mean * (mean * mean).exceeds(rate.constant(1e-36));
                square.store(squares, at);
                mean.store(means, at);
                mean / (square.sqrt() + rate.constant(1e-8))
            }
        };
        change
            .mul_add(rate, Lanes::load(simd, weights, at))
            .store(weights, at);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_method_follows_its_formula_and_leaves_the_padding_alone() {
        let signals = [0.3, -0.1, 0.0, 0.7];
        for method in [Method::Plain, Method::AdaGrad, Method::Adam] {
            let mut weights = Matrix::<f64>::zeros(1, 3);
            let mut optimiser = Optimiser::new(method, &weights);
            let (mut expected, mut squares, mut mean) = (0.0, 0.0, 0.0);
            for (number, signal) in (1..).zip(signals) {
                let term = Outer {
                    factors: &[signal],
                    row: &[2.0; 16],
                };
                optimiser.ascend(
                    &mut weights,
                    &[term],
                    Step {
                        scale: 0.5,
                        rate: 0.1,
                        number,
                    },
                );
                expected += match method {
                    Method::Plain => 0.1 * signal,
                    Method::AdaGrad => {
                        squares += signal * signal;
                        0.1 * signal / (f64::sqrt(squares) + 1e-7)
                    }
                    Method::Adam => {
                        (squares, mean) = (
                            0.999 * squares + 0.001 * signal * signal,
                            0.9 * mean + 0.1 * signal,
                        );
                        let unbias = (1.0 - 0.999f64.powi(number as i32)).sqrt()
                            / (1.0 - 0.9f64.powi(number as i32));
                        0.1 * unbias * mean / (squares.sqrt() + 1e-8)
                    }
                };
            }
            assert!((weights.row(0)[2] - expected).abs() < 1e-12, "{method:?}");
            assert_eq!(weights.all()[3], 0.0);
        }
    }
}
