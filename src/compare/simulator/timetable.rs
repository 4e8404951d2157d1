//! When in the session the quarters of one condition's trials lie.

use crate::analysis::signature::counts::QUARTERS;

/// Gives the values of any course at the times of one condition's quarters, by interpolation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timetable([[f32; QUARTERS]; QUARTERS]);

impl Timetable {
    /// `times` are shares of the session.
    pub(super) fn new(times: [f32; QUARTERS]) -> Self {
        let positions =
            times.map(|time| (time * QUARTERS as f32 - 0.5).clamp(0.0, (QUARTERS - 1) as f32));
        let weights = |quarter: usize| {
            positions.map(|position| (1.0 - (position - quarter as f32).abs()).max(0.0))
        };
        Self(std::array::from_fn(weights))
    }

    #[inline]
    pub(super) fn values(&self, course: &[f32; QUARTERS]) -> [f32; QUARTERS] {
        let mut values = [0.0; QUARTERS];
        for (weights, value) in self.0.iter().zip(course) {
            for quarter in 0..QUARTERS {
                values[quarter] += weights[quarter] * value;
            }
        }
        values
    }
}
