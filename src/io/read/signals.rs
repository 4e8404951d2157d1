//! Tells sampled signals, such as fluorescence or counts in bins, from the spike times that they could pass for.

use std::path::Path;

use super::reader::unreadable;
use crate::{Error, Result, Unit};

/// Shorter rows say too little.
const FEWEST_VALUES: usize = 10;
/// In spikes a second. No population keeps this up.
const HIGHEST_RATE: f64 = 300.0;

/// Whether the values of `rows`, one for each unit, are samples: as many in each, and going up and down in most.
pub(super) fn are_signals(rows: &[&[f64]]) -> bool {
    let observed: Vec<&[f64]> = rows
        .iter()
        .copied()
        .filter(|row| row.iter().any(|x| x.is_finite()))
        .collect();
    let [first, _, ..] = observed[..] else {
        return false;
    };
    let length = |row: &[f64]| row.iter().rposition(|value| value.is_finite());
    let n_as_long = observed
        .iter()
        .filter(|row| length(row) == length(first))
        .count();
    let varying = || {
        observed
            .iter()
            .filter(|row| row.iter().any(|&value| value != row[0]))
    };
    first.len() >= FEWEST_VALUES
        && n_as_long * 2 > observed.len()
        && varying().filter(|row| goes_up_and_down(row)).count() * 2 > varying().count()
}

/// Spike times rise, but for a slip, a reset or padding at the end.
fn goes_up_and_down(values: &[f64]) -> bool {
    let rises = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falls = values.windows(2).filter(|pair| pair[0] > pair[1]).count();
    rises >= 2 && falls >= 2 && falls * 4 > rises + falls
}

/// Whether the values could be spike times in a random order, as simulations make them: each unit's spread evenly
/// over the same seconds, at a rate that neurons can have.
pub(super) fn are_shuffled_times(rows: &[&[f64]]) -> bool {
    let all = || rows.iter().flat_map(|row| row.iter().copied());
    let (low, high) = (
        all().fold(f64::NAN, f64::min),
        all().fold(f64::NAN, f64::max),
    );
    let is_spread = |row: &&&[f64]| {
        let mut quarters = [0; 4];
        for value in row.iter().filter(|value| value.is_finite()) {
            quarters[((4.0 * (value - low) / (high - low)) as usize).min(3)] += 1;
        }
        let is_even = quarters.iter().all(|&count| count * 8 >= row.len());
        is_even && (row.len() as f64) < HIGHEST_RATE * (high - low)
    };
    let are_whole = all().all(|value| value.fract() == 0.0) && high - low < rows[0].len() as f64;
    !are_whole && rows.iter().filter(is_spread).count() * 2 > rows.len()
}

/// Refuses `rows` as spike times if they are signals. No option overrides that.
pub(super) fn refuse(path: &Path, rows: &[&[f64]]) -> Result<()> {
    if !are_signals(rows) {
        return Ok(());
    }
    Err(not_spikes(
        path,
        "its values go up and down, and are as many for each unit",
    ))
}

/// Refuses a long table whose rows are samples: then the units have the same times, or the units' names are values.
pub(super) fn refuse_rows(path: &Path, units: &[Unit], has_values: bool) -> Result<()> {
    let is_measured = |unit: &&Unit| {
        let has_digits = unit
            .name
            .split_once('.')
            .is_some_and(|(_, digits)| digits.len() >= 4);
        has_digits && unit.name.parse::<f64>().is_ok() && unit.spikes.len() <= 2
    };
    let n_measured = units.iter().filter(is_measured).count();
    if n_measured >= FEWEST_VALUES && n_measured * 2 > units.len() {
        return Err(not_spikes(path, "its column of units holds measurements"));
    }
    let are_alike = units
        .windows(2)
        .all(|pair| pair[0].spikes == pair[1].spikes);
    if has_values && units.len() >= 3 && units[0].spikes.len() >= 2 * FEWEST_VALUES && are_alike {
        return Err(not_spikes(
            path,
            "every unit has a row at just the same times",
        ));
    }
    Ok(())
}

fn not_spikes(path: &Path, evidence: &str) -> Error {
    unreadable(path, format!("{evidence}, so these are samples of activity and not spike times")).remedy(
        "give one array or table of units and frames, with --axes units,frames (or frames,units), --frame-rate HZ and --events FILE\n\
         if they really are spike times, give each unit's in order",
    )
}
