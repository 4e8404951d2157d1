//! Hebb's rule: presynaptic times postsynaptic activity. Nothing bounds the weights.

use super::{Experience, Terms};
use crate::models::Real;

pub(super) fn add_terms<T: Real>(Experience { clamped, .. }: &Experience<T>, terms: &mut Terms<T>) {
    terms.add(clamped, |unit| clamped[unit]);
}
