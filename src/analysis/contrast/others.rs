//! The other columns of the trials in which two sides differ, once they are matched. Any of them could be the cause.

use std::collections::BTreeSet;

use super::fit::Levels;
use super::sides::Sides;
use super::trials::TrialContrast;
use crate::Signal;
use crate::stats::median;

/// A column with more values than this is split at its median if it holds numbers, and is passed over if not.
const MOST_VALUES: usize = 12;
/// The chance of naming any column without cause.
const LEVEL: f64 = 0.01;
/// The share of a side's trials with some value must differ by this much.
const SMALLEST_DIFFERENCE: f64 = 0.1;
/// A column that tells the sides apart this well is another name for them.
const ALIAS: f64 = 0.999;

/// Whether each trial has one value of a column, as 0 or 1. NaN where the cell is empty.
struct Mark<'a> {
    column: &'a str,
    of_trials: Vec<f64>,
}

pub(super) fn differing(contrast: &TrialContrast, sides: &Sides) -> Vec<String> {
    let columns = contrast
        .recording
        .event_columns()
        .rows(&Vec::from_iter(contrast.events()));
    let own = columns.find(&sides.column);
    let others = columns.iter().filter(|(name, _)| Some(*name) != own);
    let marks = Vec::from_iter(others.flat_map(|(name, cells)| marks(name, &cells)));

    let mut differing: Vec<&str> = Vec::new();
    let mut aliases = Vec::new();
    for mark in &marks {
        let levels = Levels::fit(&contrast.matching, &mark.of_trials, Signal::Continuous);
        let size = (levels.whole[0] - levels.whole[1]).abs();
        let is_sure = levels
            .difference()
            .is_some_and(|own| own.p * marks.len() as f64 <= LEVEL);
        if size >= ALIAS {
            aliases.push(mark.column);
        } else if is_sure && size >= SMALLEST_DIFFERENCE && !differing.contains(&mark.column) {
            differing.push(mark.column);
        }
    }
    differing.retain(|column| !aliases.contains(column));
    differing.into_iter().map(String::from).collect()
}

fn marks<'a>(column: &'a str, cells: &[&str]) -> Vec<Mark<'a>> {
    let mark = |holds: &dyn Fn(&str) -> bool| {
        let of_cell = |cell: &&str| {
            if cell.is_empty() {
                f64::NAN
            } else {
                f64::from(holds(cell))
            }
        };
        Mark {
            column,
            of_trials: cells.iter().map(of_cell).collect(),
        }
    };
    let filled = || cells.iter().copied().filter(|cell| !cell.is_empty());
    let values = BTreeSet::from_iter(filled());
    if values.len() <= MOST_VALUES {
        let varies = values.len() > 1;
        return values
            .iter()
            .filter(|_| varies)
            .map(|value| mark(&|cell| cell == *value))
            .collect();
    }
    let Some(numbers) = filled()
        .map(|cell| cell.parse().ok())
        .collect::<Option<Vec<f64>>>()
    else {
        return Vec::new();
    };
    // A column that only rises is a clock, and the matching in time answers for that.
    let middle = median(&numbers).filter(|_| !numbers.is_sorted());
    Vec::from_iter(
        middle.map(|middle| mark(&|cell| cell.parse().is_ok_and(|value: f64| value > middle))),
    )
}
