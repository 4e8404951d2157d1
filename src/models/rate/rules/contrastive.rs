//! Contrastive Hebbian learning: Hebbian in the clamped phase, anti-Hebbian in the free one.

use super::{Experience, Terms};
use crate::models::Real;

pub(super) fn add_terms<T: Real>(
    Experience {
        expected, clamped, ..
    }: &Experience<T>,
    terms: &mut Terms<T>,
) {
    terms.add(clamped, |unit| clamped[unit]);
    terms.add(expected, |unit| -expected[unit]);
}
