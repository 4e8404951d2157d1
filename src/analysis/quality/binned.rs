//! What binned activity holds, and the faults that arrays are prone to.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::parse::listed;
use crate::recording::natural_order;
use crate::{Binned, Recording, Signal};

/// In spikes a second, averaged over all units and bins. Not even multi-unit activity keeps this up.
const HIGHEST_RATE_HZ: f64 = 500.0;
/// With fewer values other than zero, two units or trials may be the same by chance.
const FEWEST_TELLING: usize = 50;

/// The shape and the kind of binned activity.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BinnedSummary {
    /// What the values are.
    pub signal: Signal,
    /// The bins of each trial.
    pub n_bins: usize,
    /// Where the first begins, from the stimulus.
    pub start_ms: f64,
    /// Where the last ends.
    pub stop_ms: f64,
    /// The width of the narrowest.
    pub narrowest_ms: f64,
    /// That of the widest.
    pub widest_ms: f64,
    /// The values that are NaN.
    pub n_missing: usize,
}

/// What one pass over the array finds.
pub(super) struct Survey {
    pub(super) summary: BinnedSummary,
    /// The sum of the counts. A continuous signal has none.
    pub(super) n_spikes: usize,
    pub(super) warnings: Vec<String>,
}

/// What is known of all the values of one unit, or of one trial.
#[derive(Default)]
struct Line {
    sum: f64,
    n_observed: usize,
    n_nonzero: usize,
    /// The smallest and the largest.
    range: Option<(f32, f32)>,
    /// The smallest above zero.
    least_positive: Option<f32>,
    hash: u64,
}

impl Line {
    fn of<'a>(series: impl Iterator<Item = &'a [f32]>) -> Self {
        let mut line = Self::default();
        let (mut low, mut high, mut least) = (f32::INFINITY, f32::NEG_INFINITY, f32::INFINITY);
        let mut hasher = DefaultHasher::new();
        for series in series {
            let mut mixed = 0u64;
            for &value in series {
                mixed = mixed.rotate_left(7) ^ u64::from(value.to_bits());
                if !value.is_nan() {
                    line.sum += f64::from(value);
                    line.n_observed += 1;
                    line.n_nonzero += usize::from(value != 0.0);
                    (low, high) = (low.min(value), high.max(value));
                    least = if value > 0.0 { least.min(value) } else { least };
                }
            }
            hasher.write_u64(mixed);
        }
        line.range = (low <= high).then_some((low, high));
        line.least_positive = least.is_finite().then_some(least);
        line.hash = hasher.finish();
        line
    }

    fn varies(&self) -> bool {
        self.range.is_some_and(|(low, high)| low < high)
    }
}

pub(super) fn survey(recording: &Recording, binned: &Binned) -> Survey {
    let (n_trials, n_units, n_bins) = binned.dim();
    let of_unit = |unit| Line::of((0..n_trials).map(|trial| binned.series(trial, unit)));
    let of_trial = |trial| Line::of((0..n_units).map(|unit| binned.series(trial, unit)));
    let units: Vec<Line> = (0..n_units).into_par_iter().map(of_unit).collect();
    let trials: Vec<Line> = (0..n_trials).into_par_iter().map(of_trial).collect();
    let total: f64 = trials.iter().map(|trial| trial.sum).sum();
    let n_observed: usize = trials.iter().map(|trial| trial.n_observed).sum();
    let widths = || binned.bins().iter().map(|bin| bin.duration().millis());

    let mut warnings = of_units(recording, binned, &units);
    warnings.extend(of_trials(&trials));
    let is_counts = binned.signal() == Signal::Counts;
    if is_counts {
        let mean_width_s = widths().sum::<f64>() / n_bins as f64 / 1000.0;
        warnings.extend(unlike_counts(
            binned,
            &units,
            total / n_observed as f64 / mean_width_s,
        ));
    }
    Survey {
        summary: BinnedSummary {
            signal: binned.signal(),
            n_bins,
            start_ms: binned.span().start.millis(),
            stop_ms: binned.span().end.millis(),
            narrowest_ms: widths().fold(f64::INFINITY, f64::min),
            widest_ms: widths().fold(0.0, f64::max),
            n_missing: n_trials * n_units * n_bins - n_observed,
        },
        n_spikes: if is_counts { total.round() as usize } else { 0 },
        warnings,
    }
}

fn of_units(recording: &Recording, binned: &Binned, units: &[Line]) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |what: &str, is_so: &dyn Fn(usize) -> bool, remedy: &str| {
        let places = (0..units.len()).filter(|&unit| is_so(unit));
        let mut names: Vec<&str> = places.map(|unit| recording.units()[unit].name()).collect();
        names.sort_by(|a, b| natural_order(a, b));
        if !names.is_empty() {
            let some = listed(names.iter().take(5));
            warnings.push(format!("{what}: {}, such as {some}.{remedy}", names.len()));
        }
    };
    warn(
        "Units that are NaN throughout",
        &|unit| units[unit].n_observed == 0,
        "",
    );
    let has_gaps = |unit: usize| units[unit].n_observed > 0 && binned.n_missing(unit) > 0;
    warn(
        "Units that are NaN in bins in which others were observed",
        &has_gaps,
        "",
    );
    let is_stuck = |unit: usize| !units[unit].varies() && units[unit].n_nonzero >= FEWEST_TELLING;
    warn(
        "Units with one value throughout",
        &is_stuck,
        " If that marks missing data, write NaN instead.",
    );
    let is_twin = have_twins(units);
    warn(
        "Units with just the same values as another",
        &|unit| is_twin[unit],
        " Each counts as evidence of its own; leave the copies out with --unit-filter.",
    );
    warnings
}

fn of_trials(trials: &[Line]) -> Vec<String> {
    let mut activity: Vec<usize> = trials.iter().map(|trial| trial.n_nonzero).collect();
    activity.sort_unstable();
    let is_usually_active = activity.get(activity.len() / 2) >= Some(&FEWEST_TELLING);
    let mut warnings = Vec::new();
    let mut warn = |what: &str, is_so: &dyn Fn(usize) -> bool, remedy: &str| {
        let found: Vec<usize> = (0..trials.len()).filter(|&trial| is_so(trial)).collect();
        if let Some(first) = found.first() {
            let (count, first) = (found.len(), first + 1);
            warnings.push(format!(
                "{what}: {count}, the first being trial {first}, counting from 1.{remedy}"
            ));
        }
    };
    warn(
        "Trials in which nothing was observed",
        &|trial| trials[trial].n_observed == 0,
        "",
    );
    let is_blank = |trial: usize| {
        is_usually_active && trials[trial].n_observed > 0 && trials[trial].n_nonzero == 0
    };
    warn(
        "Trials in which every value is zero",
        &is_blank,
        " If they were not recorded, write NaN instead: zeros pass for a change in the response.",
    );
    let is_twin = have_twins(trials);
    warn(
        "Trials with just the same values as another",
        &|trial| is_twin[trial],
        " A copy among the held-out trials makes a prediction look better than it is.",
    );
    warnings
}

fn have_twins(lines: &[Line]) -> Vec<bool> {
    let is_telling = |line: &Line| line.varies() && line.n_nonzero >= FEWEST_TELLING;
    let key = |line: &Line| (line.hash, line.sum.to_bits(), line.n_nonzero);
    let mut counts = HashMap::new();
    for line in lines {
        *counts.entry(key(line)).or_insert(0) += 1;
    }
    lines
        .iter()
        .map(|line| is_telling(line) && counts[&key(line)] > 1)
        .collect()
}

/// Rates and raw fluorescence can be whole numbers too, but their noise is not that of counts.
fn unlike_counts(binned: &Binned, units: &[Line], rate_hz: f64) -> Option<String> {
    let least = units
        .iter()
        .filter_map(|unit| unit.least_positive)
        .reduce(f32::min)?;
    let has_zeros = units.iter().any(|unit| unit.n_nonzero < unit.n_observed);
    let n_nonzero: usize = units.iter().map(|unit| unit.n_nonzero).sum();
    let evidence = if binned.census().fractional > 0 {
        "some are not whole numbers".into()
    } else if least > 1.0 && has_zeros && n_nonzero >= FEWEST_TELLING {
        format!("none lies between 0 and {least}, as if they were rates")
    } else if rate_hz > HIGHEST_RATE_HZ {
        format!("the units would average {rate_hz:.0} spikes/s")
    } else {
        return None;
    };
    Some(format!(
        "The values are taken as spike counts, but {evidence}. If they are not counts, pass --signal continuous."
    ))
}
