//! Spikes that were cut into trials: FieldTrip's structs, and cells or structs of units by trials.

mod dealer;
mod grid;
mod raw;

use std::path::Path;

use super::electrodes::{self, Parts};
use super::leaves::{self, Leaf, Selection, Step};
use super::tables::struct_columns;
use crate::Result;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, damaged};
use crate::io::read::table::Values;
use crate::parse::mat::{Value, field};
use crate::parse::names::{Name, Role};
use dealer::{Dealer, describe_trials, times};
pub(super) use raw::Raw;

/// FieldTrip's `time`, which has a `trial` beside it.
pub(super) fn fieldtrip_times<'a>(leaves: &'a [Leaf<'a>]) -> Option<Selection<'a>> {
    let is_cut = |leaf: &&Leaf| match leaf.steps[..] {
        [.., Step::Field("time", fields), Step::Index { .. }] => ["trial", "trialtime"]
            .iter()
            .all(|name| field(fields, name).is_some()),
        _ => false,
    };
    let mut structs = leaves
        .iter()
        .filter(is_cut)
        .filter(|leaf| matches!(leaf.steps.last(), Some(Step::Index { at: 0, .. })));
    let first = structs.next().filter(|_| structs.next().is_none())?;
    leaves::select(leaves, first.place().strip_suffix("{1}")?)
}

/// `None` if the arrays are whole trains.
pub(super) fn read(
    path: &Path,
    chosen: &Selection,
    reader: &mut Reader,
) -> Result<Option<Population>> {
    if reader.options.trial_column.as_deref() == Some("none") {
        return Ok(None);
    }
    match trials_beside(chosen) {
        Some(trials) => with_trial_numbers(path, chosen, &trials, reader).map(Some),
        None => grid::read(path, chosen, reader),
    }
}

/// For each array, the trial of each of its spikes, if the struct has those too.
fn trials_beside<'a>(chosen: &Selection<'a>) -> Option<Vec<&'a [f64]>> {
    let trials =
        electrodes::beside_each(chosen, |name| Name::of(name).role() == Some(Role::Trial))?;
    let is_number = |trial: &f64| *trial >= 1.0 && trial.fract() == 0.0;
    if !trials.iter().all(|trials| trials.iter().all(is_number)) {
        return None;
    }
    // On one clock, a later trial has later spikes.
    let follows = |(leaf, trials): (&&Leaf, &&[f64])| times(leaf).is_sorted() && trials.is_sorted();
    let is_fieldtrip = chosen.last_name() == "time"
        && chosen
            .structs()
            .any(|fields| field(fields, "trialtime").is_some());
    (is_fieldtrip
        || (chosen.last_name() != "timestamp" && !chosen.0.iter().zip(&trials).all(follows)))
    .then_some(trials)
}

fn with_trial_numbers(
    path: &Path,
    chosen: &Selection,
    trials: &[&[f64]],
    reader: &mut Reader,
) -> Result<Population> {
    let beside = |name: &str| chosen.structs().find_map(|fields| field(fields, name));
    let last = trials
        .iter()
        .flat_map(|trials| trials.iter())
        .fold(0.0, |last: f64, &trial| last.max(trial)) as usize;
    let spans = match beside("trialtime") {
        Some(Value::Numbers { values, .. }) if values.len() % 2 == 0 => {
            Some(values.split_at(values.len() / 2))
        }
        _ => None,
    };
    let n_trials = spans.map_or(last, |(starts, _)| starts.len());
    if last > n_trials.min(crate::parse::limits::MAX_ARRAYS) {
        return Err(damaged(
            path,
            format!("a spike belongs to trial {last}, which it does not have"),
        ));
    }
    let mut columns = describe_trials(chosen, n_trials);
    for (name, values) in spans
        .into_iter()
        .flat_map(|(starts, stops)| [("start_s", starts), ("stop_s", stops)])
    {
        columns.push((name.into(), Values::Numbers(values.to_vec())));
    }
    columns.extend(
        beside("trialinfo")
            .map(|info| trial_info(info, n_trials))
            .unwrap_or_default(),
    );

    let names = electrodes::labels(chosen, trials.len()).unwrap_or_else(|| {
        (1..=trials.len())
            .map(|number| number.to_string())
            .collect()
    });
    let parts = Parts::of(chosen, names, reader);
    let clock = reader.clock(
        path,
        Of::Spikes,
        chosen.stated_unit(),
        spans.map(|_| SECONDS),
    )?;
    let mut dealer = Dealer::new(path, clock, parts.0.iter().map(|part| part.name.clone()))?;
    for (unit, part) in parts.0.iter().enumerate() {
        let (times, trials) = (
            part.pick(times(chosen.0[part.array])),
            part.pick(trials[part.array]),
        );
        for (&time, &trial) in times.iter().zip(trials.iter()) {
            dealer.push(unit, trial as usize - 1, time)?;
        }
    }
    reader.assume(format!("Each of {} is one unit, cut into trials as in FieldTrip, and timed from each trial's stimulus.", chosen.pattern()));
    let mut population = dealer.finish(path, n_trials, columns, reader);
    parts.describe(&mut population.units);
    Ok(population)
}

/// FieldTrip's `trialinfo` is a matrix or a table, with a row for each trial.
fn trial_info(info: &Value, n_trials: usize) -> Vec<(String, Values)> {
    let mut columns: Vec<(String, Values)> = match info.plain() {
        Value::Numbers { values, .. } => {
            let columns = values.chunks(n_trials.max(1)).zip(1..);
            columns
                .map(|(values, number)| {
                    (
                        format!("trialinfo_{number}"),
                        Values::Numbers(values.to_vec()),
                    )
                })
                .collect()
        }
        other => struct_columns(other),
    };
    columns.retain(|(name, values)| values.len() == Some(n_trials) && !Name::of(name).is_time());
    columns
}
