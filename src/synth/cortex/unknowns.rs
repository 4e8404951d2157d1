//! What nobody knows of the recorded tissue. Each virtual recording draws its own values from these ranges.

use std::ops::Range;

use rand::Rng;
use serde::Serialize;

use super::{Family, Rule};
use crate::stats::random::Generator;

/// Learning over the session (the root mean square change in log activity that is aimed at).
const CHANGE: Range<f64> = 0.3..0.9;
/// Tuning (SD of log activity over stimuli).
const TUNING: Range<f64> = 0.4..0.9;
/// Top-down input (SD of its effect on log activity).
const TOP_DOWN: Range<f64> = 0.3..0.8;
/// The input that all stimuli share, relative to their own.
const OVERLAP: Range<f64> = 0.0..0.4;
/// Mean initial weight of a spiking neuron.
const SYNAPSE: Range<f64> = 0.03..0.08;
/// Under gain, the common change in log late response.
const DRIFT: Range<f64> = -0.8..0.8;
/// The share of it that the early response follows.
const EARLY_DRIFT: Range<f64> = 0.0..1.0;
/// Under a learning rule, a change common to all responses besides.
const DRIFT_WHILE_LEARNING: Range<f64> = -0.3..0.3;
/// Each unit's own drift (SD of its log change).
const UNIT_DRIFT: Range<f64> = 0.0..0.3;
/// Its drift for each condition besides (SD of its log change).
const TUNING_DRIFT: Range<f64> = 0.0..0.3;
/// Gain shared within a trial (SD of its log).
const SHARED_NOISE: Range<f64> = 0.0..0.4;
/// Packets' departure from responses (SD of log late rate).
const MISMATCH: Range<f64> = 0.0..0.3;

/// The kind of network that produces the activity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Architecture {
    Rate,
    Coding,
    Spiking,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Unknowns {
    pub(super) architecture: Architecture,
    /// Sets the learning rate.
    pub(super) change: f64,
    pub(super) tuning: f64,
    pub(super) top_down: f64,
    pub(super) overlap: f64,
    pub(super) synapse: f64,
    /// The change in log response that all units share over the session, early and late.
    pub(super) drift: [f64; 2],
    pub(super) unit_drift: f64,
    /// Without it, any change in tuning would pass for learning.
    pub(super) tuning_drift: f64,
    pub(super) shared_noise: f64,
    pub(super) mismatch: f64,
}

impl Unknowns {
    pub(super) fn draw(rule: Rule, generator: &mut Generator) -> Self {
        let architecture = match rule {
            // Otherwise a rule could win for its architecture's sake, in a recording where nothing changes.
            Rule::None | Rule::Gain => [
                Architecture::Rate,
                Architecture::Coding,
                Architecture::Spiking,
            ][generator.gen_range(0..3)],
            Rule::PredictiveCoding => Architecture::Coding,
            Rule::PredictiveSpiking => Architecture::Spiking,
            _ => Architecture::Rate,
        };
        let mut draw = |range: Range<f64>| generator.gen_range(range);
        let drift = match rule {
            Rule::None => [0.0; 2],
            Rule::Gain => {
                let late = draw(DRIFT);
                [late * draw(EARLY_DRIFT), late]
            }
            _ => [draw(DRIFT_WHILE_LEARNING); 2],
        };
        Self {
            architecture,
            change: if rule.family() == Family::NoLearning {
                0.0
            } else {
                draw(CHANGE)
            },
            tuning: draw(TUNING),
            top_down: draw(TOP_DOWN),
            overlap: draw(OVERLAP),
            synapse: draw(SYNAPSE),
            drift,
            unit_drift: draw(UNIT_DRIFT),
            tuning_drift: draw(TUNING_DRIFT),
            shared_noise: draw(SHARED_NOISE),
            mismatch: draw(MISMATCH),
        }
    }
}
