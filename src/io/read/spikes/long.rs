//! Tables with a row for each spike.

use super::identity::{self, Identity};
use crate::io::read::metadata::{self, LABEL_COLUMNS};
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader};
use crate::io::read::signals;
use crate::io::read::table::{Labels, Table};
use crate::io::read::trains::{ROUND, Trains};
use crate::io::read::trials::TrialIndex;
use crate::parse::quote;
use crate::recording::Filter;
use crate::{Result, Unit};

/// Without a `unit` column, all spikes are one unit's.
pub(super) fn read(
    table: &Table,
    unit: &[usize],
    time: usize,
    reader: &mut Reader,
) -> Result<Population> {
    let clock = reader.clock(&table.path, Of::Spikes, table.stated_unit(time), table.unit)?;
    let Identity { units, parts } = identity::of(table, unit, time, clock, reader)?;
    if units.codes.is_empty() {
        return Err(table
            .fail("the table is empty: it has a header and no rows")
            .remedy("export it again"));
    }
    reader.progress.check()?;
    let trials = TrialIndex::of(table, time, &units, reader)?;
    let mut trains = Trains::of(&units, &table.path, clock)?;
    let mut dealt = 0;
    table.number_blocks(time, &mut |block| {
        for block in block.chunks(ROUND) {
            reader.progress.check()?;
            dealt += block.len();
            trains.deal(&units.codes[dealt - block.len()..dealt], block)?;
        }
        Ok(())
    })?;
    let mut population = Population {
        trials,
        ..trains.finish(reader)
    };
    let has_values = table.names.len() > unit.len() + 1 + usize::from(population.trials.is_some());
    signals::refuse_rows(&table.path, &population.units, has_values)?;
    for (name, values) in parts {
        metadata::set_column(&mut population.units, &name, values);
    }
    add_metadata(table, &units, &mut population.units, reader)?;
    Ok(population)
}

/// Reads the labels, and the columns that the options ask for. The rest may be large, and are left alone.
fn add_metadata(table: &Table, codes: &Labels, units: &mut [Unit], reader: &Reader) -> Result<()> {
    let options = reader.options;
    let filters = Filter::all(&options.unit_filter, "--unit-filter")?;
    let wanted = filters
        .iter()
        .map(|filter| &filter.column)
        .chain(&options.unit_columns);
    let names: Vec<&str> = table.names.iter().map(String::as_str).collect();
    let needed: Vec<&str> = wanted
        .filter_map(|name| metadata::find(&names, name))
        .collect();
    let labels = LABEL_COLUMNS
        .iter()
        .filter_map(|name| metadata::find(&names, name));
    for name in needed.iter().copied().chain(labels) {
        reader.progress.check()?;
        let Some(column) = table.find(name) else {
            continue;
        };
        let is_needed = needed.contains(&name);
        let values = match table.labels(column) {
            Err(_) if !is_needed => continue,
            values => values?,
        };
        match codes.constant(&values) {
            Some(found) => metadata::set_column(
                units,
                name,
                found
                    .iter()
                    .map(|&code| values.names[code as usize].clone()),
            ),
            None if is_needed => {
                return Err(table
                    .fail(format!("the column {} varies within a unit", quote(name)))
                    .remedy("choose units by a column that does not, or add it to --unit-column, after a comma"));
            }
            None => {}
        }
    }
    Ok(())
}
