//! Spikes from a table: which layout it has, and the one with a row for each spike.

use super::{Labels, Table, wide};
use crate::Result;
use crate::io::parse::names::{Name, Role};
use crate::io::parse::quote;
use crate::io::read::Layout;
use crate::io::read::filter::Filter;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader};
use crate::io::read::trains::Trains;
use crate::io::read::trial_aligned::TrialIndex;

/// Whether the header alone shows a row for each spike.
pub(in crate::io::read) fn is_long(table: &Table) -> bool {
    table.has(Role::Time) && (table.has(Role::Unit) || table.has(Role::Channel))
}

/// `None` if it is a table of events.
pub(in crate::io::read) fn read(table: &Table, reader: &mut Reader) -> Result<Option<Population>> {
    let options = reader.options;
    let is_told =
        options.layout.is_some() || options.time_column.is_some() || options.unit_column.is_some();
    let has_events = [Role::Onset, Role::Start, Role::Stimulus, Role::Label]
        .into_iter()
        .any(|role| table.has(role));
    if !is_told && has_events && !table.has(Role::Unit) && !table.has(Role::Channel) {
        return Ok(None);
    }
    let is_named = [Role::Time, Role::Unit, Role::Trial]
        .into_iter()
        .any(|role| table.has(role));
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
            long(table, Some(unit), time, reader)?
        }
        _ if is_told || is_named => {
            let time = table.choose(
                options.time_column.as_deref(),
                &[Role::Time],
                "--time-column",
            )?;
            let time = time
                .ok_or_else(|| table.lacks("no column holds the spike times", "--time-column"))?;
            let unit = table.choose(
                options.unit_column.as_deref(),
                &[Role::Unit, Role::Channel],
                "--unit-column",
            )?;
            let has_others = (0..table.names.len())
                .any(|column| column != time && table.role(column) != Some(Role::Trial));
            if unit.is_none() && has_others && options.unit_column.is_none() {
                return Err(table.lacks("no column says which unit fired", "--unit-column"));
            }
            long(table, unit, time, reader)?
        }
        _ => wide::read(table, None, reader)?,
    };
    Ok(Some(Population {
        any_order: true,
        ..population
    }))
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

fn long(
    table: &Table,
    unit: Option<usize>,
    time: usize,
    reader: &mut Reader,
) -> Result<Population> {
    let clock = reader.clock(
        &table.path,
        Of::Spikes,
        Name::of(&table.names[time]).unit,
        table.unit,
    )?;
    let units = match unit {
        Some(column) => table.labels(column)?,
        None => Labels {
            codes: vec![0; table.numbers(time)?.len()],
            names: vec!["1".into()],
        },
    };
    if units.codes.is_empty() {
        return Err(table
            .fail("the table is empty: it has a header and no rows")
            .remedy("export it again"));
    }
    if let Some(column) = unit {
        check_units(table, column, &units, reader);
    }
    let trials = TrialIndex::of(table, time, &units, reader)?;
    let (mut trains, mut dealt) = (Trains::of(&units, &table.path, clock)?, 0);
    table.columns.number_blocks(table, time, &mut |block| {
        dealt += block.len();
        trains.deal(&units.codes[dealt - block.len()..dealt], block)
    })?;
    let mut population = Population {
        trials,
        ..trains.finish(reader)
    };
    add_metadata(table, &units, &mut population, reader)?;
    Ok(population)
}

/// Sorters that work channel by channel number their units anew on each.
fn check_units(table: &Table, column: usize, units: &Labels, reader: &mut Reader) {
    if table.role(column) == Some(Role::Channel) {
        reader.assume(format!(
            "Each value of {} is taken as one unit.",
            quote(&table.names[column])
        ));
    } else if let Some(channel) = table.with_role(Role::Channel).next()
        && table
            .labels(channel)
            .is_ok_and(|channels| constant_within(units, &channels).is_none())
    {
        reader.warn(format!(
            "Some units appear with several values of {}. If units are numbered anew on each, different neurons are merged here.",
            quote(&table.names[channel])
        ));
    }
}

/// Reads the columns that the choice of units needs. The rest may be large, and are left alone.
fn add_metadata(
    table: &Table,
    units: &Labels,
    population: &mut Population,
    reader: &Reader,
) -> Result<()> {
    let filtered = Filter::all(&reader.options.unit_filter, "--unit-filter")?
        .into_iter()
        .map(|filter| filter.column);
    let labelled = crate::io::read::select::LABEL_COLUMNS
        .iter()
        .filter(|_| reader.options.units.is_some());
    for column in filtered
        .chain(labelled.map(ToString::to_string))
        .filter_map(|name| table.find(&name))
    {
        let (name, values) = (&table.names[column], table.labels(column)?);
        let codes = constant_within(units, &values).ok_or_else(|| {
            table
                .fail(format!("the column {} varies within a unit", quote(name)))
                .remedy("choose units by a column that does not")
        })?;
        for (unit, code) in population.units.iter_mut().zip(codes) {
            unit.metadata
                .insert(name.clone(), values.names[code as usize].clone());
        }
    }
    Ok(())
}

/// The code of the one value that each group has, if each has only one.
pub(in crate::io::read) fn constant_within(groups: &Labels, values: &Labels) -> Option<Vec<u32>> {
    let mut found = vec![None; groups.names.len()];
    let agrees = groups
        .codes
        .iter()
        .zip(&values.codes)
        .all(|(&group, &value)| *found[group as usize].get_or_insert(value) == value);
    found.into_iter().collect::<Option<_>>().filter(|_| agrees)
}
