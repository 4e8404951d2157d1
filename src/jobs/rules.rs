//! Learning rules, for a result that is in its folder.

use std::path::Path;

use crate::analysis::Outcome;
use crate::compare::{Comparison, OwnRule, SavedPortrait, Settings};
use crate::io::folder;
use crate::io::saved::read_text;
use crate::report::comparison;
use crate::synth::{Rule, cortex};
use crate::{Error, Progress, Recording, Result};

/// Compares learning rules for the folder `result`, and adds the comparison to it, as `spikecast compare` does.
///
/// # Errors
/// As [`compare`](crate::compare::compare), and if the folder holds no whole result, cannot be written, or gets
/// another result meanwhile.
pub fn add_comparison(
    result: impl AsRef<Path>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    compare_in_folder(result.as_ref(), None, settings, Some(seed), progress)
}

/// [`add_comparison`], with a rule of your own beside the built-in ones.
///
/// # Errors
/// As that, and as [`compare_with`](crate::compare::compare_with).
pub fn add_comparison_with(
    result: impl AsRef<Path>,
    rule: &dyn OwnRule,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    compare_in_folder(result.as_ref(), Some(rule), settings, Some(seed), progress)
}

/// [`add_comparison`], with the result's own seed by default.
pub(crate) fn compare_in_folder(
    result: &Path,
    own_rule: Option<&dyn OwnRule>,
    settings: &Settings,
    seed: Option<u64>,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    let identity =
        || [SavedPortrait::FILE, "summary.json"].map(|name| read_text(result, name).ok());
    let before = identity();
    let portrait = SavedPortrait::read(result)?;
    // Finds out now, not after the simulations, whether the folder is whole and can be written.
    drop(comparison::open(result)?);
    let seed = seed.unwrap_or(portrait.seed);
    let outcome = portrait.compare(own_rule, settings, seed, progress)?;
    let _held = folder::hold(result);
    if identity() != before {
        let task = format!("cannot add the comparison to {}", result.display());
        return Err(Error::new(
            task,
            "another run has replaced or removed that result meanwhile",
        )
        .remedy("run compare again"));
    }
    comparison::write_comparison(&outcome, settings, seed, result)?;
    Ok(outcome)
}

/// [`virtual_recording`](crate::compare::virtual_recording), like the recording whose result is in the folder `like`.
///
/// # Errors
/// If the folder holds no whole result, or its recording had no trials.
pub fn virtual_recording(like: impl AsRef<Path>, rule: Rule, seed: u64) -> Result<Recording> {
    let portrait = SavedPortrait::read(like.as_ref())?;
    let (recording, _) = cortex::record(&portrait.require()?.template, rule, seed)?;
    Ok(recording)
}
