//! What nobody knows of the recorded tissue. Each virtual recording draws its own values from these ranges.

use rand::Rng;
use serde::Serialize;

use super::{Family, Rule};
use crate::stats::random::Generator;

/// An unknown in words, and the ends of its uniform range.
pub(crate) struct Range(pub(crate) &'static str, pub(crate) f64, pub(crate) f64);

const CHANGE: Range = Range(
    "Learning over the session (the root mean square change in log activity that is aimed at)",
    0.3,
    0.9,
);
const TUNING: Range = Range("Tuning (SD of log activity over stimuli)", 0.4, 0.9);
const TOP_DOWN: Range = Range(
    "Top-down input (SD of its effect on log activity)",
    0.3,
    0.8,
);
const OVERLAP: Range = Range(
    "The input that all stimuli share, relative to their own",
    0.0,
    0.4,
);
const SYNAPSE: Range = Range("Mean initial weight of a spiking neuron", 0.03, 0.08);
const DRIFT: Range = Range(
    "Under gain, the common change in log late response",
    -0.8,
    0.8,
);
const EARLY_DRIFT: Range = Range("The share of it that the early response follows", 0.0, 1.0);
const DRIFT_WHILE_LEARNING: Range = Range(
    "Under a learning rule, a change common to all responses besides",
    -0.3,
    0.3,
);
const UNIT_DRIFT: Range = Range("Each unit's own drift (SD of its log change)", 0.0, 0.3);
const TUNING_DRIFT: Range = Range(
    "Its drift for each condition besides (SD of its log change)",
    0.0,
    0.3,
);
const SHARED_NOISE: Range = Range("Gain shared within a trial (SD of its log)", 0.0, 0.4);
const MISMATCH: Range = Range(
    "Packets' departure from responses (SD of log late rate)",
    0.0,
    0.3,
);

pub(crate) const RANGES: [Range; 12] = [
    CHANGE,
    TUNING,
    TOP_DOWN,
    OVERLAP,
    SYNAPSE,
    DRIFT,
    EARLY_DRIFT,
    DRIFT_WHILE_LEARNING,
    UNIT_DRIFT,
    TUNING_DRIFT,
    SHARED_NOISE,
    MISMATCH,
];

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
            Rule::Predictive | Rule::Contrastive | Rule::Hebbian | Rule::Bcm => Architecture::Rate,
        };
        let mut draw = |Range(_, low, high)| generator.gen_range(low..high);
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
