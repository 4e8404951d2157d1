//! Virtual recordings, drawn as spike counts.
//!
//! Each one gives the recorded units a starting [`tuning`], changes it under one of the [`rules`], adds the
//! [`nuisances`] of real sessions, and draws the counts that a signature needs. No spike time is ever made, so one takes
//! under a millisecond at the paper's size.

mod draw;
mod experiment;
mod halves;
mod nuisances;
mod own;
mod rates;
mod rules;
#[cfg(test)]
mod tests;
mod timetable;
mod tuning;

pub(crate) use draw::Range;
pub(super) use experiment::Experiment;
pub(crate) use nuisances::PRESENCE;
pub(super) use own::twin_of;

use super::OwnRule;
use crate::Result;

use crate::analysis::signature::counts::{Cells, UnitCounts};
use crate::analysis::signature::{Signature, lines};
use crate::stats::random::Generator;
use crate::synth::Rule;
use draw::Dice;
use experiment::UnitProfile;
use nuisances::Nuisances;
use rates::{Unit, UnitRates};

/// A value for the early window and one for the late.
type Response = [f32; 2];
const EARLY: usize = 0;
const LATE: usize = 1;

const SHARED_NOISE: Range = Range::new("Gain shared within a trial (its SD)", 0.0, 0.6);
const DISPERSION: Range = Range::new(
    "The variance of counts over their mean, where it is not the recording's",
    1.0,
    2.5,
);
const MISMATCH: Range = Range::new(
    "Packets' departure from responses (the SD of the log late rate)",
    0.1,
    0.6,
);

/// The unknowns that matter most, for the report.
pub(crate) const RANGES: [Range; 16] = [
    rules::SIZE,
    rules::EARLY_SHARE,
    rules::SPILL,
    tuning::SPREAD,
    tuning::LINK,
    tuning::RESIDUAL,
    MISMATCH,
    nuisances::GAIN,
    nuisances::UNIT_DRIFT,
    nuisances::ELECTRODE_DRIFT,
    nuisances::STATE_SWITCH,
    nuisances::RESTING_DRIFT,
    nuisances::TUNING_DRIFT,
    nuisances::ADAPTATION,
    SHARED_NOISE,
    DISPERSION,
];
/// The sizes of learning that are simulated.
pub(crate) const SIZES: Range = rules::SIZE;

/// Which parts of a signature to measure. Surprise across units is measured whenever there are packets.
#[derive(Debug, Clone, Copy)]
pub(super) struct Measures {
    pub(super) lines: bool,
    pub(super) halves: bool,
}

/// One virtual recording, before its counts are drawn.
pub(super) struct Session<'a> {
    experiment: &'a Experiment,
    units: Vec<UnitRates>,
    /// The size of its learning.
    pub(super) size: f64,
    /// The variance of a count over its mean.
    dispersion: f32,
    /// The SD of a gain that all units share within a trial.
    shared_noise: f32,
    dice: Dice,
}

impl<'a> Session<'a> {
    /// Without a `size`, one is drawn from the whole range. [`Rule::Own`] stands for `own_rule`, which alone can fail.
    pub(super) fn draw(
        experiment: &'a Experiment,
        rule: Rule,
        own_rule: Option<&dyn OwnRule>,
        size: Option<f64>,
        generator: Generator,
    ) -> Result<Self> {
        let mut dice = Dice(generator);
        let size = size.map_or_else(|| rules::draw_size(&mut dice), |size| size as f32);
        let start = tuning::draw(experiment, &mut dice);
        let mismatches = draw_mismatches(experiment, &mut dice);
        let learning = match own_rule.filter(|_| rule == Rule::Own) {
            Some(own_rule) => own::learn(own_rule, experiment, size, &start, &mut dice)?,
            None => rules::learn(experiment, rule, size, &start, &mismatches, &mut dice),
        };
        let nuisances = Nuisances::draw(experiment, rule, &mut dice);
        let mut units = Vec::with_capacity(start.len());
        for (index, profile) in experiment.units.iter().enumerate() {
            let unit = Unit {
                profile,
                start: &start[index],
                growth: &learning.growth[index],
                progress: &learning.progress,
                mismatch: mismatches[index],
            };
            units.push(unit.rates(experiment, &nuisances, &mut dice));
        }
        let dispersion = match experiment.dispersion {
            Some(measured) if dice.chance(0.7) => measured,
            _ if dice.chance(0.5) => dice.within(&DISPERSION),
            _ => 1.0,
        };
        Ok(Self {
            experiment,
            units,
            size: learning.size.into(),
            dispersion,
            shared_noise: dice.sometimes(0.5, &SHARED_NOISE),
            dice,
        })
    }

    /// Draws the counts and measures them.
    pub(super) fn signature(&mut self, measures: Measures) -> Signature {
        let counts = self.counts();
        let mut signature = Signature::default();
        if measures.halves {
            signature = halves::measure(self.experiment, &counts);
        }
        if measures.lines {
            (signature.parts).extend(lines::measure(&self.experiment.schedule, &counts));
        }
        if self.experiment.n_packets > 0 {
            let expected = self.units.iter().map(|unit| unit.expected_late);
            if let Some(across) = halves::across_units(self.experiment, &counts, expected) {
                signature.add_across_units(across.r(), &across.points());
            }
        }
        signature
    }

    /// A count is `dispersion` times a Poisson one, which has the right mean and `dispersion` times that variance.
    fn counts(&mut self) -> Vec<UnitCounts> {
        let dice = &mut self.dice;
        let dispersion = self.dispersion;
        // A gain that varies from trial to trial is as if a cell had more or fewer trials.
        let exposures: Vec<Cells> = (self.experiment.schedule.conditions.iter())
            .map(|condition| {
                let mut noisy =
                    |n: f32| (n + self.shared_noise * n.sqrt() * dice.normal()).max(0.0);
                condition.n_trials.map(|folds| folds.map(&mut noisy))
            })
            .collect();
        let resting_seconds = self.experiment.resting_seconds;
        let of_unit = |unit: &UnitRates| {
            let [early, late] = [EARLY, LATE].map(|window| {
                let mut counts = exposures.clone();
                for (cells, spikes) in counts.iter_mut().zip(&unit.spikes) {
                    for (folds, spikes) in cells.iter_mut().zip(spikes[window]) {
                        let per_trial = spikes / dispersion;
                        folds.iter_mut().for_each(|n| *n *= per_trial);
                    }
                }
                dice.poisson(&mut counts);
                let cells = counts.as_flattened_mut().as_flattened_mut();
                cells.iter_mut().for_each(|count| *count *= dispersion);
                counts
            });
            let resting_hz = [0, 2].map(|first| {
                let rate = f32::midpoint(unit.resting_hz[first], unit.resting_hz[first + 1]);
                let error = (dispersion * rate / resting_seconds.max(1e-6)).sqrt();
                (rate + error * dice.normal()).max(0.0)
            });
            UnitCounts {
                early,
                late,
                resting_hz,
            }
        };
        self.units.iter().map(of_unit).collect()
    }
}

/// For each unit, the logarithm of its late response over what its packets predict. Strong responses may exceed it most.
fn draw_mismatches(experiment: &Experiment, dice: &mut Dice) -> Vec<f32> {
    let spread = dice.within(&MISMATCH);
    let slope = dice.between(-0.15, 0.4);
    let mismatch = |unit: &UnitProfile| spread * dice.normal() + slope * unit.strength.ln();
    experiment.units.iter().map(mismatch).collect()
}
