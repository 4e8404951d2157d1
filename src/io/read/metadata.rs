//! What is known of each unit besides its spikes: finding a column, and joining a table to the units.

use std::collections::{BTreeSet, HashMap};

use super::table::{Labels, Table};
use crate::parse::names::{Role, words};
use crate::parse::number;
pub(super) use crate::recording::metadata::{columns, find, values};
use crate::{Result, Unit};

/// Where a unit's quality may stand, in order of preference: a person's verdict, a later program's, the sorter's.
pub(super) const LABEL_COLUMNS: [&str; 15] = [
    "label",
    "manual_label",
    "group",
    "cluster_group",
    "quality",
    "unit_quality",
    "cluster_quality",
    "quality_label",
    "sorting_quality",
    "bc_unitType",
    "bombcell_label",
    "unitrefine_label",
    "decoder_label",
    "KSLabel",
    "ks2_label",
];
/// Something within which a sorter may number its units anew, from the coarsest to the finest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Animal,
    Probe,
    Shank,
    /// It may also be the peak of each single spike.
    Channel,
    Area,
    /// It may be a place, or something that happens to a unit.
    Unclear,
}

impl Place {
    pub(super) fn of(column: &str) -> Option<Self> {
        let mut words = words(column);
        words.pop_if(|last| {
            [
                "id", "ids", "no", "nr", "num", "number", "name", "index", "idx", "label",
            ]
            .contains(&last.as_str())
        });
        let key = words.concat();
        Some(match key.strip_suffix("id").unwrap_or(&key) {
            "animal" | "subject" | "mouse" | "rat" | "monkey" => Self::Animal,
            "probe" | "imec" | "array" | "headstage" | "insertion" | "hemisphere" => Self::Probe,
            "shank" | "sh" | "tetrode" | "tet" | "tt" | "ntrode" | "stereotrode" | "bundle"
            | "electrodegroup" | "channelgroup" | "spikegroup" => Self::Shank,
            "channel" | "chan" | "ch" | "electrode" | "elec" | "wire" => Self::Channel,
            "area" | "region" | "brainarea" | "brainregion" | "structure" => Self::Area,
            "group" | "session" | "recording" | "file" | "location" | "site" => Self::Unclear,
            _ => return None,
        })
    }

    /// The columns of `table` that name a place, the coarsest first.
    pub(super) fn columns(table: &Table) -> Vec<(Self, usize)> {
        let places = table
            .names
            .iter()
            .enumerate()
            .filter_map(|(column, name)| Some((Self::of(name)?, column)));
        places.collect::<BTreeSet<_>>().into_iter().collect()
    }
}

/// Gives each unit its value, unless that is empty.
pub(super) fn set_column(units: &mut [Unit], name: &str, values: impl IntoIterator<Item = String>) {
    for (unit, value) in units
        .iter_mut()
        .zip(values)
        .filter(|(_, value)| !value.is_empty())
    {
        unit.metadata.insert(name.into(), value);
    }
}

/// What a join could not place.
pub(super) struct Unmatched {
    /// The names in rows that match no unit.
    pub(super) names: Vec<String>,
    /// How many rows are for a unit that an earlier row has described.
    pub(super) repeats: usize,
}

/// Gives each unit the columns of its row in `table`.
pub(super) fn join(units: &mut [Unit], table: &Table) -> Result<Unmatched> {
    let key = [Role::Unit, Role::Id]
        .into_iter()
        .find_map(|role| table.with_role(role).next());
    let key = key.ok_or_else(|| table.lacks("no column is called unit or cluster_id", ""))?;
    let names = table.labels(key)?;
    let rows = match_rows(units, table, &names)?;
    for column in (0..table.names.len()).filter(|&column| column != key) {
        for (unit, value) in rows.iter().zip(table.labels(column)?.iter()) {
            if let Some(unit) = unit.filter(|_| !value.is_empty()) {
                units[unit]
                    .metadata
                    .insert(table.names[column].clone(), value.into());
            }
        }
    }
    let unknown = names
        .iter()
        .zip(&rows)
        .filter(|(name, unit)| unit.is_none() && !name.is_empty());
    let unknown: BTreeSet<&str> = unknown.map(|(name, _)| name).collect();
    let matched = || rows.iter().flatten();
    Ok(Unmatched {
        names: unknown.into_iter().map(String::from).collect(),
        repeats: matched().count() - matched().collect::<BTreeSet<_>>().len(),
    })
}

/// The unit of each row: the one of that name, or else the one with that id on that probe, shank or channel.
fn match_rows(units: &[Unit], table: &Table, names: &Labels) -> Result<Vec<Option<usize>>> {
    let known = columns(units);
    let mut places = Vec::new();
    for (_, column) in Place::columns(table) {
        if let Some(name) = find(&known, &table.names[column]) {
            places.push((name, table.labels(column)?));
        }
    }
    // A table spells the unit 1.0 as 1.
    let respelt = units
        .iter()
        .enumerate()
        .map(|(at, unit)| (number::label(&unit.name, false), at));
    let mut by_name: HashMap<String, usize> = respelt.collect();
    by_name.extend(
        units
            .iter()
            .enumerate()
            .map(|(at, unit)| (unit.name.clone(), at)),
    );
    let mut by_id: HashMap<&str, Vec<usize>> = HashMap::new();
    for (at, unit) in units.iter().enumerate() {
        if let Some(id) = unit.metadata.get("cluster").filter(|_| !places.is_empty()) {
            by_id.entry(id).or_default().push(at);
        }
    }
    let by_place = |row: usize| {
        let is_there = |&at: &usize| {
            places.iter().all(|(name, values)| {
                units[at]
                    .metadata
                    .get(*name)
                    .is_some_and(|value| value == values.get(row))
            })
        };
        let mut found = by_id.get(names.get(row))?.iter().copied().filter(is_there);
        found.next().filter(|_| found.next().is_none())
    };
    Ok((0..names.codes.len())
        .map(|row| by_place(row).or(by_name.get(names.get(row)).copied()))
        .collect())
}
