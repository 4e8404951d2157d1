//! The BCM rule, in the form that Luczak et al. give: the threshold is the unit's average activity.

use super::{Experience, Terms};
use crate::models::Real;

pub(super) fn add_terms<T: Real>(
    Experience {
        clamped, average, ..
    }: &Experience<T>,
    terms: &mut Terms<T>,
) {
    terms.add(clamped, |unit| {
        clamped[unit] * (clamped[unit] - average[unit])
    });
}
