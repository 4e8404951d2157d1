//! One unit's tuning and its change, from lines over the session.

use super::counts::{Cells, Condition, Schedule, UnitCounts, total};
use super::folds::Folds;

/// A unit with this many spikes in each condition has a quarter of the full weight.
const HALF_WEIGHT_SPIKES: f32 = 30.0;

/// One unit's responses to the onsets, or to the offsets.
pub(super) struct Profile {
    pub(super) early: Course,
    pub(super) late: Course,
    pub(super) weight: f32,
}

/// How the responses in one window went over the session, as shares of the unit's mean response.
pub(super) struct Course {
    /// For each condition, the response at mid-session less the mean over conditions.
    pub(super) tuning: Vec<Folds>,
    /// For each condition, its change over the session with `gain` taken out.
    pub(super) change: Vec<Folds>,
    /// The change of the mean over conditions.
    pub(super) gain: Folds,
    spikes_per_condition: f32,
}

/// Onsets and offsets are kept apart, since the difference between them is no tuning.
pub(super) fn profiles(schedule: &Schedule, unit: &UnitCounts) -> Vec<Profile> {
    let profile = |edge: &std::ops::Range<usize>| {
        let conditions = &schedule.conditions[edge.clone()];
        let early = Course::new(conditions, &unit.early[edge.clone()]);
        let late = Course::new(conditions, &unit.late[edge.clone()]);
        let spikes = early.spikes_per_condition.min(late.spikes_per_condition);
        let weight = (spikes / (spikes + HALF_WEIGHT_SPIKES)).powi(2);
        Profile {
            early,
            late,
            weight,
        }
    };
    schedule.edges.iter().map(profile).collect()
}

impl Course {
    fn new(conditions: &[Condition], counts: &[Cells]) -> Self {
        let [mut tuning, mut change] = [(); 2].map(|()| Vec::with_capacity(counts.len()));
        for (condition, counts) in conditions.iter().zip(counts) {
            let lines = condition.lines(counts);
            tuning.push(Folds(lines.level));
            change.push(Folds(lines.slope));
        }
        let mean_level = Folds::average(tuning.iter().copied());
        let mean_slope = Folds::average(change.iter().copied());
        let scale = 1.0 / mean_level.mean().max(1e-6);
        let gain = mean_slope * scale;
        for (level, slope) in tuning.iter_mut().zip(&mut change) {
            *level = (*level - mean_level) * scale;
            *slope = (*slope - mean_slope) * scale - *level * gain.mean();
        }
        Self {
            tuning,
            change,
            gain,
            spikes_per_condition: counts.iter().map(total).sum::<f32>() / counts.len() as f32,
        }
    }
}
