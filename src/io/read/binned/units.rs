//! The names and columns of an array's units, and which of them are read.

use std::collections::HashMap;

use super::axes::Known;
use super::tables::Tables;
use crate::io::read::activity::Activity;
use crate::io::read::files::split_name;
use crate::io::read::formats::detect;
use crate::io::read::options::Axis;
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, unreadable};
use crate::io::read::table::{Purpose, Table};
use crate::io::read::{metadata, select};
use crate::parse::limits::MAX_UNITS;
use crate::parse::names::Role;
use crate::{Result, Unit};

/// The units in the array's order, if anything lists them.
pub(super) struct Listed {
    units: Option<Vec<Unit>>,
    source: String,
}

/// The units that are kept.
pub(super) struct Chosen {
    pub(super) units: Vec<Unit>,
    /// For each of the array's units, its place among those.
    pub(super) places: Vec<Option<usize>>,
}

impl Listed {
    pub(super) fn find(
        activity: &mut Activity,
        tables: &Tables,
        reader: &mut Reader,
    ) -> Result<Self> {
        let stated = activity.units.take();
        let table = match own_table(tables) {
            None if split_name(&activity.path)
                .0
                .eq_ignore_ascii_case("activity") =>
            {
                tables.beside(&["units"], reader)?
            }
            table => table.filter(|table| stated.is_none() || table.purpose == Purpose::Units),
        };
        Ok(match table {
            Some(table) => {
                let mut units = in_rows(&table, activity, reader)?;
                // The table adds to what the format says of the same units.
                for (unit, stated) in units.iter_mut().zip(stated.into_iter().flatten()) {
                    if unit.name == stated.name {
                        unit.metadata = stated
                            .metadata
                            .into_iter()
                            .chain(unit.metadata.clone())
                            .collect();
                    }
                }
                Self {
                    units: Some(units),
                    source: table.name,
                }
            }
            None => Self {
                units: stated,
                source: "its list of units".into(),
            },
        })
    }

    pub(super) fn add_to(&self, known: &mut Known) {
        if let Some(units) = &self.units {
            known.add(Axis::Units, vec![units.len()], &self.source);
        }
    }

    pub(super) fn choose(
        self,
        activity: &Activity,
        n_units: usize,
        reader: &mut Reader,
    ) -> Result<Chosen> {
        let path = &activity.path;
        if n_units > MAX_UNITS {
            let cause = format!("it is too large: it has more than {MAX_UNITS} units");
            return Err(unreadable(path, cause).remedy("check --axes"));
        }
        let has_names = self.units.is_some();
        let mut units = self.units.unwrap_or_else(|| numbered(n_units, activity));
        if let Some(path) = &reader.options.unit_table {
            let table = detect::only_table(path, reader)?;
            if !has_names && table.n_rows() == n_units {
                reader.assume(format!(
                    "The rows of {} are taken as the array's units, in order.",
                    table.name
                ));
                units = in_rows(&table, activity, reader)?;
            } else {
                let unmatched = metadata::join(&mut units, &table)?.names.len();
                reader.dropped("Rows of the unit table that match no unit", unmatched);
            }
        }
        let mut rows = HashMap::new();
        for (row, unit) in units.iter().enumerate() {
            if rows.insert(unit.name.clone(), row).is_some() {
                let cause = format!(
                    "two units are both called {:?} in {}",
                    unit.name, self.source
                );
                return Err(unreadable(path, cause).remedy("give each unit a name of its own"));
            }
        }
        let mut population = Population {
            units,
            unwanted: activity.unwanted,
            ..Population::default()
        };
        select::choose_units(&mut population, path, reader)?;
        if population.units.is_empty() && n_units > 0 {
            return Err(
                unreadable(path, "every unit is left out for its label").remedy("pass --units all")
            );
        }
        let mut places = vec![None; n_units];
        for (place, unit) in population.units.iter().enumerate() {
            places[rows[&unit.name]] = Some(place);
        }
        Ok(Chosen {
            units: population.units,
            places,
        })
    }
}

/// The table of the array's own file that names its units.
fn own_table(tables: &Tables) -> Option<Table> {
    if let Some(table) = tables
        .own
        .iter()
        .find(|table| table.purpose == Purpose::Units)
    {
        return Some(table.clone());
    }
    let mut lists = tables
        .own
        .iter()
        .filter(|table| table.purpose != Purpose::Events);
    let table = lists.find(|table| table.has(Role::Unit))?;
    // A file's lists are joined by their length, which the trials may happen to share.
    Some(if table.has(Role::Stimulus) {
        table.keeping(table.with_role(Role::Unit))
    } else {
        table.clone()
    })
}

fn numbered(count: usize, activity: &Activity) -> Vec<Unit> {
    let first = usize::from(!activity.counts_from_zero);
    (first..first + count)
        .map(|number| Unit::new(number.to_string(), Vec::new()))
        .collect()
}

/// A unit for each row.
fn in_rows(table: &Table, activity: &Activity, reader: &mut Reader) -> Result<Vec<Unit>> {
    table.report(reader);
    let mut units = numbered(table.n_rows(), activity);
    let exact = table
        .names
        .iter()
        .position(|name| name.eq_ignore_ascii_case("unit"));
    let key = exact.or_else(|| {
        [Role::Unit, Role::Id]
            .into_iter()
            .find_map(|role| table.with_role(role).next())
    });
    if let Some(key) = key {
        for (row, (unit, name)) in units.iter_mut().zip(table.labels(key)?.iter()).enumerate() {
            if name.is_empty() {
                let cause = format!("the unit in {} has no name", table.place(row));
                return Err(table
                    .fail(cause)
                    .remedy("name it, or remove the row if it is no unit"));
            }
            unit.name = name.into();
        }
    }
    for (column, name) in table.names.iter().enumerate() {
        if Some(column) == key || name.is_empty() {
            continue;
        }
        if let Some(values) = reader.optional("A column of the units", |_| table.labels(column)) {
            metadata::set_column(&mut units, name, values.iter().map(String::from));
        }
    }
    Ok(units)
}
