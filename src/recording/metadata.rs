//! Finding a column of the units' metadata by what a user calls it.

use std::collections::BTreeSet;

use super::Unit;
use crate::parse::listed;
use crate::parse::names::{Name, Role};
use crate::{Error, Result};

/// Other names under which `area` is found.
const AREA_COLUMNS: [&str; 9] = [
    "location",
    "brainRegion",
    "region",
    "acronym",
    "structure_acronym",
    "brain_area",
    "ecephys_structure_acronym",
    "structure",
    "allen_ontology",
];

/// The names of all columns that any unit has.
pub(crate) fn columns(units: &[Unit]) -> Vec<&str> {
    let names = units
        .iter()
        .flat_map(|unit| unit.metadata.keys().map(String::as_str));
    names.collect::<BTreeSet<_>>().into_iter().collect()
}

/// The name that the units' column `wanted` has, by the rules of [`find`].
pub(crate) fn column_called<'a>(units: &'a [Unit], wanted: &str) -> Option<&'a str> {
    find(&columns(units), wanted)
}

/// The column called `wanted`: exactly, or but for case and punctuation, or by another name for an area.
pub(crate) fn find<'a>(columns: &[&'a str], wanted: &str) -> Option<&'a str> {
    let resembling = |wanted: &str| {
        columns
            .iter()
            .copied()
            .find(|name| Name::of(name).resembles(&Name::of(wanted)))
    };
    let aliases = AREA_COLUMNS
        .into_iter()
        .filter(|_| wanted.eq_ignore_ascii_case("area"));
    let exact = columns.iter().copied().find(|name| *name == wanted);
    exact
        .or_else(|| resembling(wanted))
        .or_else(|| aliases.into_iter().find_map(resembling))
}

/// Each unit's value of the column that a user calls `wanted`, which is empty where it has none.
pub(crate) fn values<'a>(units: &'a [Unit], wanted: &str) -> Result<Vec<&'a str>> {
    let columns = columns(units);
    match find(&columns, wanted) {
        Some(name) => {
            let value = |unit: &'a Unit| unit.metadata.get(name).map_or("", String::as_str);
            Ok(units.iter().map(value).collect())
        }
        None if Name::of(wanted).role() == Some(Role::Unit) => {
            Ok(units.iter().map(Unit::name).collect())
        }
        None => {
            let columns = listed(std::iter::once("unit").chain(columns));
            let cause = format!("the units have no column {wanted:?}; they have {columns}");
            Err(Error::new("cannot select the units", cause).remedy("check the spelling"))
        }
    }
}
