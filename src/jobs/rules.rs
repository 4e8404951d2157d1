//! Learning rules, for a result that is in its folder.

use std::path::Path;

use crate::analysis::Outcome;
use crate::compare::{Comparison, SavedPortrait, Settings};
use crate::report::comparison;
use crate::synth::{Rule, cortex};
use crate::{Progress, Recording, Result};

/// Compares learning rules for the folder `result`, and adds the comparison to it, as `spikecast compare` does.
///
/// # Errors
/// As [`compare`](crate::compare::compare), and if the folder holds no whole result or cannot be written.
pub fn add_comparison(
    result: impl AsRef<Path>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Comparison>> {
    let result = result.as_ref();
    // Finds out now, not after the simulations, whether the folder is whole and can be written.
    drop(comparison::open(result)?);
    let outcome = SavedPortrait::read(result)?.compare(settings, seed, progress)?;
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
