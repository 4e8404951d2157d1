//! The predictive rule: presynaptic activity times the receiver's surprise.

use super::{Experience, Terms};
use crate::models::Real;

pub(super) fn add_terms<T: Real>(
    Experience {
        expected, clamped, ..
    }: &Experience<T>,
    terms: &mut Terms<T>,
) {
    terms.add(clamped, |unit| clamped[unit] - expected[unit]);
}
