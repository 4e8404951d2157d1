//! Networks, neurons and their learning rules. Nothing here touches a file or knows a data set.

pub(crate) mod anticipating;
pub(crate) mod coding;
pub(crate) mod convolutional;
pub(crate) mod energy;
#[cfg(test)]
pub(crate) mod golden;
pub(crate) mod kernels;
pub(crate) mod layered;
pub(crate) mod optimiser;
pub(crate) mod predictor;
pub(crate) mod rate;

pub(crate) use kernels::{Matrix, Real, Rows};

/// The index of the largest value, and the first of several equal ones.
pub(crate) fn arg_max<T: PartialOrd>(values: &[T]) -> usize {
    (0..values.len()).fold(0, |best, index| {
        if values[index] > values[best] {
            index
        } else {
            best
        }
    })
}
