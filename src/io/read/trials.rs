//! Which trial each spike belongs to, where times count from each trial's onset.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::reader::Reader;
use super::table::{Labels, Purpose, Table, Values};
use crate::Result;
use crate::parse::names::Role;

/// The trial of each spike.
pub(super) struct TrialIndex {
    pub(super) names: Vec<String>,
    /// For each unit and each of its spikes, a place in `names`.
    pub(super) of_spikes: Vec<Vec<u32>>,
    /// The trials as the file of spikes knows them.
    pub(super) table: Table,
    /// Whether that includes the trials without a spike.
    pub(super) lists_all: bool,
    /// The other columns of a table of spikes that have one value in each trial, in the order of `names`.
    columns: Vec<(String, Vec<String>)>,
}

impl TrialIndex {
    /// For trials that are numbered from 1 by their place in an array. `columns` describe them.
    pub(super) fn numbered(
        path: &Path,
        count: usize,
        of_spikes: Vec<Vec<u32>>,
        mut columns: Vec<(String, Values)>,
    ) -> Self {
        let names: Vec<String> = (1..=count).map(|number| number.to_string()).collect();
        columns.insert(0, ("trial".into(), Values::Texts(names.clone())));
        let table = Table::of(path, "the trials", columns).with_purpose(Purpose::Unlikely);
        Self {
            names,
            of_spikes,
            table,
            lists_all: true,
            columns: Vec::new(),
        }
    }

    /// `None` if the times in the column `time` are on one clock already.
    pub(super) fn of(
        table: &Table,
        time: usize,
        units: &Labels,
        reader: &mut Reader,
    ) -> Result<Option<Self>> {
        let given = reader.options.trial_column.as_deref();
        let Some(column) = table.choose(given, &[Role::Trial], "--trial-column")? else {
            return Ok(None);
        };
        let (trials, times) = (table.labels(column)?, table.numbers(time)?);
        if given.is_none() && follow_each_other(&trials, &times) {
            reader.assume(
                "The trials' spike times do not overlap, so they are taken to be on one clock; see --trial-column.",
            );
            return Ok(None);
        }
        let mut of_spikes = vec![Vec::new(); units.names.len()];
        for row in (0..times.len()).filter(|&row| times[row].is_finite()) {
            of_spikes[units.codes[row] as usize].push(trials.codes[row]);
        }
        Ok(Some(Self {
            table: describe(table, &trials, reader)?,
            columns: constant_columns(table, &trials, [time, column]),
            names: trials.names,
            of_spikes,
            lists_all: false,
        }))
    }

    /// `table`, whose rows are the trials `names`, with whatever else the file of spikes says of them.
    pub(super) fn with_columns(&self, table: &Table, names: &Labels) -> Table {
        let places: HashMap<&str, usize> = self.names.iter().map(String::as_str).zip(0..).collect();
        let own = (0..self.table.names.len())
            .filter(|&column| self.table.role(column) != Some(Role::Trial));
        let own = own.filter_map(|column| {
            let values = self.table.labels(column).ok()?;
            Some((
                self.table.names[column].clone(),
                values.iter().map(String::from).collect(),
            ))
        });
        let mut added: Vec<(String, Values)> = Vec::new();
        for (name, values) in own.chain(self.columns.iter().cloned()) {
            if table.find(&name).is_none() && added.iter().all(|(other, _)| *other != name) {
                let value = |trial| {
                    places
                        .get(trial)
                        .map_or(String::new(), |&place| values[place].clone())
                };
                added.push((name, Values::Texts(names.iter().map(value).collect())));
            }
        }
        if added.is_empty() {
            return table.clone();
        }
        table.beside(&Table::of(&table.path, &table.name, added))
    }

    /// The user's table of trials. If it has a row for each numbered trial, it need not repeat what is known of them.
    pub(super) fn completed(&self, given: &Table) -> Table {
        if !self.lists_all || given.n_rows() != self.names.len() {
            return given.clone();
        }
        let mut missing = vec![Role::Start, Role::Stop, Role::Trial];
        missing.retain(|&role| !given.has(role));
        let numbers = given
            .with_role(Role::Trial)
            .next()
            .and_then(|column| given.labels(column).ok());
        if numbers.is_some_and(|numbers| numbers.names != self.names) {
            return given.clone();
        }
        let known = missing
            .into_iter()
            .flat_map(|role| self.table.with_role(role));
        given.beside(&self.table.keeping(known))
    }
}

/// The columns, other than those `used` and the units', that have one value in each of the `trials`.
fn constant_columns(
    table: &Table,
    trials: &Labels,
    used: [usize; 2],
) -> Vec<(String, Vec<String>)> {
    let is_other =
        |column: &usize| !used.contains(column) && table.role(*column) != Some(Role::Unit);
    let constant = |column: usize| {
        let labels = table.labels(column).ok()?;
        let codes = trials.constant(&labels)?;
        let values = codes
            .into_iter()
            .map(|code| labels.names[code as usize].clone());
        Some((table.names[column].clone(), values.collect()))
    };
    (0..table.names.len())
        .filter(is_other)
        .filter_map(constant)
        .collect()
}

/// A row for each trial, with the stimulus that the table of spikes gives it.
fn describe(table: &Table, trials: &Labels, reader: &Reader) -> Result<Table> {
    let mut columns = vec![("trial".to_string(), Values::Texts(trials.names.clone()))];
    let names = reader
        .options
        .stimulus_column
        .iter()
        .flat_map(|names| names.split(','));
    let wanted = names.filter_map(|name| table.find(name));
    for column in table
        .with_role(Role::Stimulus)
        .chain(wanted)
        .collect::<BTreeSet<_>>()
    {
        let (name, labels) = (&table.names[column], table.labels(column)?);
        let codes = trials.constant(&labels).ok_or_else(|| {
            table
                .fail(format!("one trial has several values of {name:?}"))
                .remedy("number the trials through the whole session, not anew for each stimulus")
        })?;
        let values = codes
            .iter()
            .map(|&code| labels.names[code as usize].clone());
        columns.push((name.clone(), Values::Texts(values.collect())));
    }
    Ok(Table::of(&table.path, &table.name, columns).with_purpose(Purpose::Unlikely))
}

/// The extremes of the values in each of `groups` groups.
pub(super) fn extents<T: PartialOrd + Copy>(
    groups: usize,
    values: impl Iterator<Item = (usize, T)>,
) -> Vec<Option<(T, T)>> {
    let mut extents = vec![None; groups];
    for (group, value) in values {
        let (low, high) = extents[group].get_or_insert((value, value));
        (*low, *high) = (
            if value < *low { value } else { *low },
            if value > *high { value } else { *high },
        );
    }
    extents
}

fn follow_each_other(trials: &Labels, times: &[f64]) -> bool {
    let rows = trials
        .codes
        .iter()
        .zip(times)
        .filter(|(code, time)| !time.is_nan() && !trials.names[**code as usize].is_empty());
    let mut extents: Vec<(f64, f64)> = extents(
        trials.names.len(),
        rows.map(|(&code, &time)| (code as usize, time)),
    )
    .into_iter()
    .flatten()
    .collect();
    extents.sort_by(|a, b| a.0.total_cmp(&b.0));
    extents.len() >= 2 && times.len() >= 20 && extents.windows(2).all(|pair| pair[0].1 < pair[1].0)
}
