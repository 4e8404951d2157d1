//! Which units are kept.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::filter::Filter;
use super::population::Population;
use super::reader::{Reader, listed, unreadable};
use super::table::Table;
use crate::io::parse::names::{Name, Role};
use crate::{Result, Unit};

/// Where a unit's quality may stand, in order of preference.
pub(super) const LABEL_COLUMNS: [&str; 5] = ["label", "group", "quality", "KSLabel", "ks2_label"];
/// Other names under which `area` is found.
const AREA_COLUMNS: [&str; 5] = [
    "location",
    "brainRegion",
    "region",
    "acronym",
    "structure_acronym",
];

/// Gives each unit the columns of its row in `table`. Returns the names in rows that match no unit.
pub(super) fn join(units: &mut [Unit], table: &Table) -> Result<Vec<String>> {
    let key = [Role::Unit, Role::Id]
        .into_iter()
        .find_map(|role| table.with_role(role).next());
    let key = key.ok_or_else(|| table.lacks("no column is called unit or cluster_id", ""))?;
    let names = table.labels(key)?;
    let index: HashMap<String, usize> = units
        .iter()
        .enumerate()
        .map(|(at, unit)| (unit.name.clone(), at))
        .collect();
    for column in (0..table.names.len()).filter(|&column| column != key) {
        for (name, value) in names
            .iter()
            .zip(table.labels(column)?.iter())
            .filter(|(_, value)| !value.is_empty())
        {
            if let Some(&unit) = index.get(name) {
                units[unit]
                    .metadata
                    .insert(table.names[column].clone(), value.into());
            }
        }
    }
    Ok(names
        .names
        .into_iter()
        .filter(|name| !name.is_empty() && !index.contains_key(name))
        .collect())
}

pub(super) fn choose_units(
    population: &mut Population,
    path: &Path,
    reader: &mut Reader,
) -> Result<()> {
    let units = &mut population.units;
    let label_column = LABEL_COLUMNS.iter().find_map(|name| column(units, name));
    let label = |unit: &Unit| {
        label_column
            .as_ref()
            .and_then(|name| unit.metadata.get(name))
            .map_or("unsorted".into(), |label| label.to_lowercase())
    };
    let mut counts = BTreeMap::new();
    units
        .iter()
        .for_each(|unit| *counts.entry(label(unit)).or_insert(0) += 1);
    let tally = counts
        .iter()
        .map(|(label, count)| format!("{count} {label}"))
        .take(12)
        .collect::<Vec<_>>()
        .join(", ");
    let none_left = |cause: String| {
        unreadable(path, cause)
            .remedy("loosen --units or --unit-filter; `spikecast inspect` lists the columns")
    };

    let all = units.len();
    match reader
        .options
        .units
        .as_deref()
        .map(str::to_lowercase)
        .as_deref()
    {
        Some("all") => {}
        None => units.retain(|unit| !population.unwanted.contains(&label(unit).as_str())),
        Some(wanted) => {
            units.retain(|unit| wanted.split(',').any(|wanted| wanted.trim() == label(unit)));
            if units.is_empty() {
                return Err(none_left(format!(
                    "no unit is labelled {wanted}; there are {tally}"
                )));
            }
        }
    }
    if units.len() < all {
        reader.assume(format!(
            "Of {all} clusters ({tally}), {} are left out for their label; see --units.",
            all - units.len()
        ));
    }
    for filter in Filter::all(&reader.options.unit_filter, "--unit-filter")? {
        let name = column(units, &filter.column);
        if name.is_none() && Name::of(&filter.column).role() != Some(Role::Unit) {
            let columns = listed(std::iter::once("unit").chain(columns(units)));
            return Err(unreadable(
                path,
                format!(
                    "the units have no column {:?}; they have {columns}",
                    filter.column
                ),
            )
            .remedy("choose one of those, or bring more with --unit-table FILE"));
        }
        let value = |unit: &Unit| {
            name.as_ref().map_or(unit.name.clone(), |name| {
                unit.metadata.get(name).cloned().unwrap_or_default()
            })
        };
        let (before, values) = (
            units.len(),
            units
                .iter()
                .map(value)
                .collect::<std::collections::BTreeSet<_>>(),
        );
        units.retain(|unit| filter.accepts(&value(unit)));
        if units.is_empty() {
            return Err(none_left(format!(
                "no unit meets {}; the values are {}",
                filter.text,
                listed(values)
            )));
        }
        reader.assume(format!(
            "Units left out by {}: {} of {before}.",
            filter.text,
            before - units.len()
        ));
    }
    Ok(())
}

fn columns(units: &[Unit]) -> std::collections::BTreeSet<&str> {
    units
        .iter()
        .flat_map(|unit| unit.metadata.keys().map(String::as_str))
        .collect()
}

fn column(units: &[Unit], wanted: &str) -> Option<String> {
    let columns = columns(units);
    let aliases = AREA_COLUMNS
        .into_iter()
        .filter(|_| wanted.eq_ignore_ascii_case("area"));
    let resembling = |wanted: &str| {
        columns
            .iter()
            .find(|name| Name::of(name).resembles(&Name::of(wanted)))
    };
    columns
        .get(wanted)
        .or_else(|| {
            std::iter::once(wanted)
                .chain(aliases.map(|alias| alias as &str))
                .find_map(resembling)
        })
        .map(ToString::to_string)
}
