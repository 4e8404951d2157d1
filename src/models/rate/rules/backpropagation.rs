//! The baseline: the gradient of the cross-entropy in a feed-forward network of logistic units.

use super::{Experience, Terms};
use crate::models::Real;

pub(super) fn add_terms<T: Real>(
    Experience {
        network,
        expected,
        clamped,
        ..
    }: &Experience<T>,
    terms: &mut Terms<T>,
) {
    let (hidden, outputs) = (network.shape().hidden, 0..network.shape().outputs);
    let error = |unit: usize| clamped[unit] - expected[unit];
    terms.add(expected, |unit| {
        if unit >= hidden {
            return error(unit);
        }
        let sent_back = |output| {
            network.output_weights.row(output)[unit] * error(network.first_output() + output)
        };
        expected[unit]
            * (T::one() - expected[unit])
            * outputs.clone().map(sent_back).fold(T::zero(), |a, b| a + b)
    });
}
