//! Virtual recordings: a small circuit learns under one rule while it is given a real recording's stimuli, and its
//! activity becomes spikes at that recording's rates.

mod circuits;
mod spikes;
mod timeline;
mod unknowns;

use serde::{Deserialize, Serialize};

pub(crate) use unknowns::Unknowns;

use crate::recording::template::Template;
use crate::stats::random::stream;
use crate::{Error, Recording, Result};
use timeline::Timeline;

/// A way in which responses might change over a session.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// No synapse changes.
    None,
    /// No synapse changes, but all responses drift together.
    Gain,
    /// Each unit learns from its actual less its predicted activity (Luczak et al. 2022, Eq. 3).
    Predictive,
    /// Contrastive Hebbian learning (their Eq. 1).
    Contrastive,
    /// Presynaptic times postsynaptic activity.
    Hebbian,
    /// Hebbian above a unit's average activity, and the reverse below it.
    Bcm,
    /// Whittington & Bogacz (2017).
    PredictiveCoding,
    /// Saponati & Vinck (2023).
    PredictiveSpiking,
    /// The user's [own rule](crate::compare::OwnRule), in a comparison that was given one.
    Own,
}

/// Rules that are near twins in what they do to responses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// `none` and `gain`.
    NoLearning,
    /// `predictive`, `contrastive` and `predictive-coding`.
    ErrorDriven,
    /// `hebbian` and `bcm`.
    CorrelationDriven,
    /// `predictive-spiking`.
    Anticipating,
    /// The user's own rule, unless it is the twin of a built-in one.
    Own,
}

impl Rule {
    /// Every built-in rule, family by family.
    pub const ALL: &[Self] = &[
        Self::None,
        Self::Gain,
        Self::Predictive,
        Self::Contrastive,
        Self::PredictiveCoding,
        Self::Hebbian,
        Self::Bcm,
        Self::PredictiveSpiking,
    ];

    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Gain => "gain",
            Self::Predictive => "predictive",
            Self::Contrastive => "contrastive",
            Self::Hebbian => "hebbian",
            Self::Bcm => "bcm",
            Self::PredictiveCoding => "predictive-coding",
            Self::PredictiveSpiking => "predictive-spiking",
            Self::Own => "own",
        }
    }

    /// Its place in [`Self::ALL`], after which the user's own comes.
    pub(crate) fn index(self) -> usize {
        let place = Self::ALL.iter().position(|&rule| rule == self);
        place.unwrap_or(Self::ALL.len())
    }

    /// The family that it belongs to.
    pub fn family(self) -> Family {
        match self {
            Self::None | Self::Gain => Family::NoLearning,
            Self::Predictive | Self::Contrastive | Self::PredictiveCoding => Family::ErrorDriven,
            Self::Hebbian | Self::Bcm => Family::CorrelationDriven,
            Self::PredictiveSpiking => Family::Anticipating,
            Self::Own => Family::Own,
        }
    }
}

impl Family {
    /// Every built-in family.
    pub const ALL: &[Self] = &[
        Self::NoLearning,
        Self::ErrorDriven,
        Self::CorrelationDriven,
        Self::Anticipating,
    ];

    /// Its name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoLearning => "no-learning",
            Self::ErrorDriven => "error-driven",
            Self::CorrelationDriven => "correlation-driven",
            Self::Anticipating => "anticipating",
            Self::Own => "own",
        }
    }

    /// Its place in [`Self::ALL`], after which the user's own comes.
    pub(crate) fn index(self) -> usize {
        self as usize
    }
}

/// A recording like `template` under `rule`, and the values that were drawn for what nobody knows.
pub(crate) fn record(template: &Template, rule: Rule, seed: u64) -> Result<(Recording, Unknowns)> {
    if rule == Rule::Own {
        let cause = "a rule of your own acts on rates, and has no circuit to make spikes";
        return Err(
            Error::usage("cannot make a virtual recording", cause).remedy("choose a built-in rule")
        );
    }
    let unknowns = Unknowns::draw(rule, &mut stream(seed, "unknowns", 0));
    let timeline = Timeline::new(template);
    let activity = circuits::run(template, rule, &unknowns, seed);
    let units = spikes::fire(template, &timeline, &activity, &unknowns, seed);
    Ok((
        Recording::new(units, timeline.events, Some(timeline.observed))?.marked_synthetic(),
        unknowns,
    ))
}
