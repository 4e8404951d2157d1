//! Which learning rule does a recording look like?
//!
//! Each [`Rule`] is run many times through the recording's own experiment. The virtual recordings are analysed as the
//! real one was, and a synthetic likelihood weighs the rules by how near their signatures come to its.
//!
//! ```no_run
//! use spikecast::synth::{Design, synthesize};
//! use spikecast::{Silent, analysis, compare};
//!
//! let recording = synthesize(&Design::default(), 0)?.recording;
//! let analysis = analysis::analyze(&recording, &analysis::Settings::default(), 0, &Silent)?;
//! if let Some(comparison) = compare::compare(&analysis, &compare::Settings::default(), 0, &Silent)?.ok() {
//!     println!("{:?}: {:?}", comparison.answer, comparison.families[0]);
//! }
//! # Ok::<(), spikecast::Error>(())
//! ```

mod reference;
mod results;
mod saved;
mod separation;
mod weights;

use serde::{Deserialize, Serialize};

pub(crate) use reference::Reference;
pub use results::*;
pub(crate) use saved::SavedPortrait;

use crate::analysis::portrait::Portrait;
use crate::analysis::{Analysis, Outcome, Skip};
use crate::models::kernels::InstructionSet;
use crate::synth::{Rule, cortex};
use crate::{Error, Progress, Recording, Result};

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
            simulations: 100,
            larger: true,
        }
    }
}

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        Error::unless_in_range([("simulations", self.simulations as f64, 20.0, 10_000.0)])
    }
}

/// Weighs every rule for an analysed recording. It is skipped if the recording has too few trials or responsive units.
///
/// # Errors
/// If a setting is out of range.
pub fn compare(
    analysis: &Analysis,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    SavedPortrait::new(analysis).compare(settings, seed, progress)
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
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Comparison, Skip> {
    let reference = Reference::simulate(portrait, settings.simulations, seed, progress)?;
    let observed = reference
        .point(&portrait.signature)
        .expect("the parts are among the recording's");
    let (rules, families) = reference.weigh(&observed);
    let answer = if rules.iter().all(|rule| !rule.fits) {
        Answer::NoneFits
    } else if families[0].weight >= DECISIVE
        && rules
            .iter()
            .any(|rule| rule.fits && rule.family == families[0].name)
    {
        Answer::Favoured
    } else {
        Answer::Undecided
    };
    let rival = rules
        .iter()
        .find(|rule| rule.family != rules[0].family)
        .expect("there are several families");
    let separation = separation::measure(
        portrait,
        &reference,
        [rules[0].name, rival.name],
        (settings, seed),
        progress,
    );
    Ok(Comparison {
        answer,
        rules,
        families,
        n_units: portrait.template.units.len(),
        n_trials: portrait.template.conditions().count(),
        confusion: reference.confusion(),
        separation,
        warnings: warnings(portrait, &reference),
        instruction_set: InstructionSet::chosen().name(),
        recorded: portrait.signature.clone(),
        reference,
    })
}

fn warnings(portrait: &Portrait, reference: &Reference) -> Vec<String> {
    let (dropped, lost) = (reference.dropped_parts.len(), reference.n_lost);
    let warnings = [
        (
            portrait.blocked,
            "The stimuli came in blocks, so slow drift can pass for learning.".into(),
        ),
        (
            dropped > 0,
            format!(
                "Parts of the signature left out, because many virtual recordings lack them: {dropped}."
            ),
        ),
        (
            lost > 0,
            format!(
                "Virtual recordings left out, because a part of their signature is undefined: {lost}."
            ),
        ),
    ];
    warnings
        .into_iter()
        .filter_map(|(applies, text)| applies.then_some(text))
        .collect()
}
