//! A virtual unit's expected spikes: its starting tuning, times its learning, times the nuisances.

use std::ops::Range;

use super::draw::Dice;
use super::experiment::UnitProfile;
use super::nuisances::{Course, Nuisances, UnitCourse};
use super::{EARLY, Experiment, LATE, Response};
use crate::analysis::signature::counts::QUARTERS;

/// One unit of a virtual recording.
pub(super) struct Unit<'a> {
    pub(super) profile: &'a UnitProfile,
    /// For each condition, its tuning as the session begins, and the factor by which learning changes that.
    pub(super) start: &'a [Response],
    pub(super) growth: &'a [Response],
    /// The share of learning that is complete in each quarter.
    pub(super) progress: &'a Course,
    /// The logarithm of its late response over what its packets predict.
    pub(super) mismatch: f32,
}

pub(super) struct UnitRates {
    /// For each condition, window and quarter, the spikes per trial.
    pub(super) spikes: Vec<[Course; 2]>,
    pub(super) resting_hz: Course,
    /// The late spikes per trial that its packets lead one to expect.
    pub(super) expected_late: f32,
}

impl Unit<'_> {
    /// Its mean rates over the session are those of the recorded unit.
    pub(super) fn rates(
        &self,
        experiment: &Experiment,
        nuisances: &Nuisances,
        dice: &mut Dice,
    ) -> UnitRates {
        let schedule = &experiment.schedule;
        let course = nuisances.of_unit(dice);
        let mut spikes = self.evoked_shares(experiment, nuisances, &course, dice);
        let mut starting_late = 0.0;
        for conditions in &schedule.edges {
            let starts = [EARLY, LATE].map(|window| {
                self.make_spikes(&mut spikes, experiment, conditions, window, &course.resting)
            });
            starting_late += starts[LATE] * conditions.len() as f32 / spikes.len() as f32;
        }
        let expected = starting_late * (-self.mismatch).exp();
        let counting_error = (expected / experiment.n_packets.max(1) as f32).sqrt();
        UnitRates {
            spikes,
            resting_hz: course.resting.map(|share| share * self.profile.resting_hz),
            expected_late: (expected + counting_error * dice.normal()).max(0.0),
        }
    }

    /// Each evoked response, as a share of the unit's mean as the session began.
    fn evoked_shares(
        &self,
        experiment: &Experiment,
        nuisances: &Nuisances,
        course: &UnitCourse,
        dice: &mut Dice,
    ) -> Vec<[Course; 2]> {
        let mut shares = Vec::with_capacity(self.start.len());
        for (index, timetable) in experiment.timetables.iter().enumerate() {
            let mut factors = nuisances.of_response(self.start, index, dice);
            for window in [EARLY, LATE] {
                for (quarter, drifted) in timetable
                    .values(&course.evoked[window])
                    .into_iter()
                    .enumerate()
                {
                    let learnt = 1.0 + (self.growth[index][window] - 1.0) * self.progress[quarter];
                    factors[window][quarter] *= self.start[index][window] * learnt * drifted;
                }
            }
            shares.push(factors);
        }
        shares
    }

    /// Turns one edge's shares in one window into spikes, and adds those of rest. Returns their mean at the start.
    fn make_spikes(
        &self,
        shares: &mut [[Course; 2]],
        experiment: &Experiment,
        edge: &Range<usize>,
        window: usize,
        resting_course: &Course,
    ) -> f32 {
        let conditions = &experiment.schedule.conditions[edge.clone()];
        let responses = &mut shares[edge.clone()];
        let sum: f32 = responses
            .iter()
            .map(|response| response[window].iter().sum::<f32>())
            .sum();
        let mean_share = sum / (QUARTERS * conditions.len()) as f32;
        let scale = self.profile.evoked[conditions[0].edge][window] / mean_share;
        let resting = self.profile.resting[conditions[0].edge][window];
        for (response, timetable) in responses
            .iter_mut()
            .zip(&experiment.timetables[edge.clone()])
        {
            for (share, at_rest) in response[window]
                .iter_mut()
                .zip(timetable.values(resting_course))
            {
                *share = *share * scale + resting * at_rest;
            }
        }
        scale + resting
    }
}
