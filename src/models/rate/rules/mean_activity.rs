//! The predictive rule for a unit that always expects its average activity. It is the BCM rule, less one factor.

use super::{Experience, Terms};
use crate::models::Real;

pub(super) fn add_terms<T: Real>(
    Experience {
        clamped, average, ..
    }: &Experience<T>,
    terms: &mut Terms<T>,
) {
    terms.add(clamped, |unit| clamped[unit] - average[unit]);
}
