//! Whether a change that was taken as steady came at one moment. A line through a step rises by up to half as much
//! again as the step does, and k then reads far too high.

use serde::{Deserialize, Serialize};

use super::instruments::SURPRISE;
use super::schedule::Schedule;
use super::sums::TrialSums;
use crate::analysis::learning::evidence::{Evidence, Score};

/// Steps are tried at this many evenly spaced moments.
const MOMENTS: usize = 9;

/// The step that best explains what a steady change leaves over.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The share of each condition's trials that came before it.
    pub at: f64,
    /// That the change was steady, corrected for the moments that were tried.
    pub p: f64,
}

impl Step {
    /// The residuals, times the instrument of surprise, are regressed on each step. `None` if none adds to the change.
    pub(super) fn sought(
        trials: &[TrialSums],
        schedules: &[Schedule],
        evidence: &Evidence,
    ) -> Option<Self> {
        let at_moment = |moment: usize| {
            let at = moment as f64 / (MOMENTS + 1) as f64;
            let score = score(at, trials, schedules);
            let p = Score::new(score.value * evidence.top.value.signum(), score.variance).p();
            Self {
                at,
                p: MOMENTS as f64 * p,
            }
        };
        let steps = (1..=MOMENTS).map(at_moment);
        steps
            .min_by(|a, b| a.p.total_cmp(&b.p))
            .filter(|step| step.p < 1.0)
    }
}

fn score(at: f64, mut trials: &[TrialSums], schedules: &[Schedule]) -> Score {
    let (mut value, mut variance) = (0.0, 0.0);
    for schedule in schedules {
        let ramp = &schedule.course;
        let step = |trial: usize| f64::from(schedule.times[trial] > at);
        for condition in &schedule.conditions {
            let n = condition.len() as f64;
            let level = condition.clone().map(step).sum::<f64>() / n;
            let slope: f64 = condition
                .clone()
                .map(|trial| step(trial) * ramp.slope_weights[trial])
                .sum();
            for trial in condition.clone() {
                let beyond_line = step(trial) - level - slope * ramp.centred[trial];
                let term = beyond_line / n * trials[trial].late.0[SURPRISE];
                value += term / ramp.inflation[trial];
                variance += term * term;
            }
        }
        trials = &trials[schedule.trials.len()..];
    }
    Score::new(value, variance)
}
