//! Which learning rule does a recording look like?
//!
//! Each [`Rule`] is simulated thousands of times in the recording's own experiment, with learning from barely visible
//! to large and with the nuisances of real sessions. Real and virtual recordings are reduced to the same signature. A
//! classifier that is trained on the virtual ones then weighs the rules for the real one. An [`OwnRule`] can join them.
//!
//! ```
//! use spikecast::synth::{Design, synthesize};
//! use spikecast::{Silent, analysis, compare};
//!
//! let recording = synthesize(&Design::default(), 0)?.recording;
//! let analysis = analysis::analyze(&recording, &analysis::Settings::default(), 0, &Silent)?;
//! let mut settings = compare::Settings::default();
//! settings.simulations = 20; // For speed. Weights to quote take the default.
//! if let Some(comparison) = compare::compare(&analysis, &settings, 0, &Silent)?.ok() {
//!     println!("{:?}: {:?}", comparison.answer, comparison.families[0]);
//! }
//! # Ok::<(), spikecast::Error>(())
//! ```

mod classifier;
mod comparison;
mod fit;
mod own;
mod reference;
mod results;
mod runs;
mod saved;
mod scaling;
mod separation;
mod simulator;
mod size;
mod tables;
mod weights;

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use comparison::Comparison;
pub use own::{OwnRule, OwnStanding, Rates, RuleError};
pub(crate) use reference::{Reference, Shown};
pub use results::*;
pub(crate) use saved::SavedPortrait;
pub(crate) use simulator::{PRESENCE, RANGES, SIZES};

use crate::analysis::portrait::Portrait;
use crate::analysis::signature::Part;
use crate::analysis::{Analysis, Caveat, Finding, Outcome, Skip};
use crate::models::kernels::InstructionSet;
use crate::synth::{Family, Rule, cortex};
use crate::{Error, Progress, Recording, Result};
use runs::Runs;
use separation::Question;
use simulator::{Experiment, Measures};
use weights::Candidates;

/// This many virtual recordings of each rule are kept for the report, and for judging whether the rule fits.
pub(crate) const SHOWN: usize = 300;
/// A rule fits unless at most this share of its own virtual recordings lie as far out as the real one.
pub(crate) const FIT_SHARE: f64 = 0.01;
/// The weight that a family needs to be favoured.
pub(crate) const DECISIVE: f64 = 0.9;

/// How to compare. Each field is a flag, and a key of `[compare]` in a config file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Virtual recordings for each rule.
    pub simulations: usize,
    /// Whether to simulate larger experiments too, to find what it would take to separate the leading rules.
    pub larger: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            simulations: 4_000,
            larger: true,
        }
    }
}

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        Error::unless_in_range([("simulations", self.simulations as f64, 20.0, 100_000.0)])
    }
}

/// Weighs every rule for an analysed recording. It is skipped if the recording has too few trials or responsive units.
///
/// # Errors
/// If a setting is out of range, or the work is cancelled.
pub fn compare(
    analysis: &Analysis,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    SavedPortrait::new(analysis).compare(None, settings, seed, progress)
}

/// Weighs a rule of your own beside the built-in ones, under the same nuisances. It needs five conditions.
///
/// # Errors
/// As [`compare`], and if the rule fails, or its change has the wrong shape or is not finite.
pub fn compare_with(
    analysis: &Analysis,
    rule: &dyn OwnRule,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    SavedPortrait::new(analysis).compare(Some(rule), settings, seed, progress)
}

/// [`compare`] for a folder that `spikecast analyze` wrote. The folder is only read.
///
/// # Errors
/// As [`compare`], and if the folder holds no whole result.
pub fn compare_folder(
    result: impl AsRef<Path>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    SavedPortrait::read(result.as_ref())?.compare(None, settings, seed, progress)
}

/// A recording with the stimuli, units and mean rates of an analysed one, from a circuit that learns under `rule`.
///
/// # Errors
/// If the analysed recording has no trials.
pub fn virtual_recording(like: &Analysis, rule: Rule, seed: u64) -> Result<Recording> {
    Ok(cortex::record(&SavedPortrait::new(like).require()?.template, rule, seed)?.0)
}

fn run(
    portrait: &Portrait,
    plasticity: &Finding,
    own_rule: Option<&dyn OwnRule>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    let recorded = &portrait.signature.parts;
    let wanted = parts_to_weigh(portrait);
    let experiment = Experiment::new(
        &portrait.template,
        portrait.windows(),
        &portrait.mean_counts(),
        portrait.tuning.as_ref().map(|tuning| tuning.dispersion),
    );
    if !(experiment.is_usable() && wanted.iter().any(|part| part.is_about_surprise())) {
        let reason = "the recording is too small to say which responses changed";
        return Ok(Outcome::Skipped(too_little(reason)));
    }
    let mut twin = None;
    if let Some(rule) = own_rule {
        if !experiment.schedule.shows_tuning() {
            let reason = "a rule of your own is known by how it changes tuning, and the recording has too few conditions to show that";
            let remedy =
                "it takes 5 conditions of 8 trials; the built-in rules alone can be compared";
            return Ok(Outcome::Skipped(Skip::new(reason, remedy)));
        }
        twin = simulator::twin_of(rule, &experiment, seed)?;
    }
    let candidates = Candidates {
        own_family: own_rule.map(|_| twin.map_or(Family::Own, Rule::family)),
    };
    let runs = Runs {
        experiment: &experiment,
        own_rule,
        per_rule: settings.simulations,
        n_shown: SHOWN,
        measures: Measures {
            lines: portrait.tuning.is_some(),
            halves: portrait.tuning.is_none(),
        },
        size: None,
        purpose: "reference",
        seed,
    };
    let reference = match Reference::simulate(&runs, candidates, &wanted, recorded, progress)? {
        Ok(reference) => reference,
        Err(skip) => return Ok(Outcome::Skipped(skip)),
    };
    let weights = reference
        .weigh(recorded)
        .expect("the parts are the recording's");
    let question = Question {
        runs: &runs,
        template: &portrait.template,
        parts: &reference.weighed,
        tries_larger: settings.larger,
    };
    let separation = question.separate(&weights, progress)?;
    Ok(Outcome::Ok(Comparison {
        own_rule: own_rule.map(|rule| OwnStanding::new(rule.name(), twin, &weights.families)),
        answer: weights.answer,
        rules: weights.rules,
        families: weights.families,
        sizes: weights.sizes,
        excluded_size: weights.excluded_size,
        n_units: experiment.n_units(),
        n_trials: portrait.template.conditions().count(),
        confusion: reference.confusion.clone(),
        separation,
        classifiers: reference.methods(),
        warnings: warnings(portrait, plasticity, &reference, settings),
        instruction_set: InstructionSet::chosen().name(),
        shows_tuning: experiment.schedule.shows_tuning(),
        plasticity: plasticity.clone(),
        recorded: portrait.signature.clone(),
        reference: Arc::new(reference),
    }))
}

/// Lines through the session say all that its halves do, with less noise. Only surprise against packets is kept from
/// the halves, unless they are all that the result holds.
fn parts_to_weigh(portrait: &Portrait) -> Vec<Part> {
    let is_weighed = |part: &Part| match part {
        // It says how a circuit is built, and nothing of how it learns.
        Part::Predictability => false,
        Part::SurpriseAcrossUnits => true,
        _ => portrait.tuning.is_none() || !part.is_from_halves(),
    };
    portrait
        .signature
        .parts
        .keys()
        .copied()
        .filter(is_weighed)
        .collect()
}

fn too_little(reason: &str) -> Skip {
    let remedy =
        "it takes 8 responsive units, 8 trials of a condition, and either packets or 5 conditions";
    Skip::new(reason, remedy)
}

fn warnings(
    portrait: &Portrait,
    plasticity: &Finding,
    reference: &Reference,
    settings: &Settings,
) -> Vec<String> {
    /// With fewer virtual recordings of each rule than this, the classifier is much the weaker.
    const FEW_SIMULATIONS: usize = 1_000;
    let mut warnings = Vec::new();
    if portrait.blocked {
        warnings.push("The stimuli came in blocks, so slow drift can pass for learning.".into());
    }
    if plasticity.has(Caveat::OrderAssumed) {
        warnings.push(
            "The order of the trials was taken as their order in time. If it is not, the comparison means nothing."
                .into(),
        );
    }
    match &portrait.tuning {
        None => warnings.push(
            "This result was written by version 0.1, and holds only a part of the signature. Analyse the recording \
             again for a sharper comparison."
                .into(),
        ),
        Some(tuning) if tuning.n_left_out > 0 => warnings.push(format!(
            "To bound the time, the comparison rests on the {} responsive units with most spikes, and leaves out {}.",
            tuning.units.len(),
            tuning.n_left_out
        )),
        Some(_) => {}
    }
    if settings.simulations < FEW_SIMULATIONS {
        warnings.push(format!(
            "With {} simulations of each rule the weights are rough. The default is {}.",
            settings.simulations,
            Settings::default().simulations
        ));
    }
    if reference.n_dropped_parts > 0 {
        warnings.push(format!(
            "Parts of the signature left out, because many virtual recordings lack them: {}.",
            reference.n_dropped_parts
        ));
    }
    if reference.n_lost > 0 {
        warnings.push(format!(
            "Virtual recordings left out, because a part of their signature is undefined: {}.",
            reference.n_lost
        ));
    }
    warnings
}
