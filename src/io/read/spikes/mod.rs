//! Spikes from a table, in whichever layout it has.

mod identity;
mod long;
mod wide;

use super::options::Layout;
use super::population::Population;
use super::reader::Reader;
use super::table::{Labels, Table, Values, transposed};
use crate::Result;
use crate::parse::names::{Role, Stated};

/// Whether the header alone shows a row for each spike.
pub(super) fn is_long(table: &Table) -> bool {
    table.has(Role::Time) && (table.has(Role::Unit) || table.has(Role::Channel))
}

/// `None` if it is a table of events.
pub(super) fn read(table: &Table, reader: &mut Reader) -> Result<Option<Population>> {
    let options = reader.options;
    let is_told =
        options.layout.is_some() || options.time_column.is_some() || options.unit_column.is_some();
    if !is_told && let Some(mut firings) = firings(table) {
        reader.assume(format!(
            "{} is read as MountainSort's firings: each spike's channel, sample and unit.",
            table.name
        ));
        firings.unit = reader
            .options
            .time_unit
            .is_none()
            .then_some(Stated::Samples);
        return long::read(&firings, &[1], 0, reader).map(Some);
    }
    let has_events = [Role::Onset, Role::Start, Role::Stimulus, Role::Label]
        .into_iter()
        .any(|role| table.has(role));
    if !is_told && has_events && !table.has(Role::Unit) && !table.has(Role::Channel) {
        return Ok(None);
    }
    let is_named = [Role::Time, Role::Unit, Role::Trial]
        .into_iter()
        .flat_map(|role| table.with_role(role))
        .any(|column| !table.index.contains(&column) || is_long(table));
    let population = match options.layout {
        Some(layout @ (Layout::Rows | Layout::Columns)) => wide::read(table, Some(layout), reader)?,
        _ if !table.has_header
            && let Some((unit, time)) = unnamed_pair(table)
                .filter(|_| options.time_column.is_none() && options.unit_column.is_none()) =>
        {
            reader.assume(format!(
                "{} has no header. Column {} is taken as the unit and column {} as the time.",
                table.name,
                unit + 1,
                time + 1
            ));
            long::read(table, &[unit], time, reader)?
        }
        _ if is_told || is_named => {
            let time = table.choose(
                options.time_column.as_deref(),
                &[Role::Time],
                "--time-column",
            )?;
            let time = time
                .ok_or_else(|| table.lacks("no column holds the spike times", "--time-column"))?;
            let unit = unit_columns(table, options.unit_column.as_deref())?;
            let has_others = (0..table.names.len())
                .any(|column| column != time && table.role(column) != Some(Role::Trial));
            if unit.is_empty() && has_others && options.unit_column.is_none() {
                let error = table.lacks("no column says which unit fired", "--unit-column");
                let advice = error.advice().unwrap_or_default().to_string();
                return Err(error.remedy(
                    advice + "; if each column is a unit's activity, pass --axes frames,units",
                ));
            }
            long::read(table, &unit, time, reader)?
        }
        _ => wide::read(table, None, reader)?,
    };
    Ok(Some(Population {
        any_order: true,
        ..population
    }))
}

/// The samples and the units in MountainSort's array, which has three or four values for each spike, either way round.
fn firings(table: &Table) -> Option<Table> {
    if table.has_header || !table.name.to_lowercase().contains("firings") {
        return None;
    }
    let rows = table.grid().ok()?.rows;
    let lines = if rows.len() <= 4 {
        rows
    } else {
        transposed(&rows)
    };
    let ([_, samples, units] | [_, samples, units, _]) = &lines[..] else {
        return None;
    };
    let is_sound = samples.len() == units.len() && units.iter().all(|unit| unit.fract() == 0.0);
    let columns = vec![
        ("time", Values::Numbers(samples.clone())),
        ("unit", Values::Numbers(units.clone())),
    ];
    is_sound.then(|| Table::of(&table.path, &table.name, columns))
}

/// The unit and time columns of a two-column table, if just one of the two looks like labels.
fn unnamed_pair(table: &Table) -> Option<(usize, usize)> {
    let is_labels = |column: usize| match table.numbers(column) {
        Ok(values) => {
            values.iter().all(|value| value.fract() == 0.0)
                && Labels::from_iter(values.iter().copied()).names.len() * 2 <= values.len()
        }
        Err(_) => table
            .labels(column)
            .is_ok_and(|labels| labels.names.iter().all(|name| name.parse::<f64>().is_err())),
    };
    match (table.names.len() == 2).then(|| (is_labels(0), is_labels(1)))? {
        (true, false) => Some((0, 1)),
        (false, true) => Some((1, 0)),
        _ => None,
    }
}

/// The columns that name the unit: those that the user gave, or else the one that is called so.
fn unit_columns(table: &Table, given: Option<&str>) -> Result<Vec<usize>> {
    const FLAG: &str = "--unit-column";
    match given {
        Some(names) if names.contains(',') && table.find(names).is_none() => names
            .split(',')
            .map(|name| table.named(name.trim(), FLAG))
            .collect(),
        _ => Ok(Vec::from_iter(table.choose(
            given,
            &[Role::Unit, Role::Channel],
            FLAG,
        )?)),
    }
}
