//! What ALF says of each cluster. A cluster's id is its row in every `clusters.*` dataset.

use std::path::Path;

use super::datasets::{Collection, Dataset};
use crate::io::read::formats::npy::Npy;
use crate::io::read::metadata;
use crate::io::read::reader::{Reader, unreadable};
use crate::io::read::table::Table;
use crate::parse::names::Role;
use crate::parse::number::label_of;
use crate::{Result, Unit};

pub(super) fn describe(
    collection: &Collection,
    units: &mut [Unit],
    reader: &mut Reader,
) -> Result<()> {
    for (attribute, dataset) in collection
        .object("clusters")
        .iter()
        .filter(|(_, dataset)| is_narrow(dataset))
    {
        let add = |reader: &mut Reader| add_attribute(attribute, dataset, units, reader);
        // A slip in these would change which units are kept.
        if ["metrics", "depths", "channels"].contains(&attribute.as_str()) {
            let mut add = add;
            add(reader)?;
        } else {
            reader.optional("An attribute of the clusters", add);
        }
    }
    if metadata::find(&metadata::columns(units), "area").is_none() {
        reader.optional("The areas of the channels", |reader| {
            add_channel_areas(collection, units, reader)
        });
    }
    units.iter_mut().for_each(name_label);
    Ok(())
}

/// Waveforms and the like describe no choice of units, and may be large.
fn is_narrow(dataset: &Dataset) -> bool {
    !dataset.is_array() || Npy::glance(&dataset.files[0]).is_none_or(|array| array.is_vector())
}

fn add_attribute(
    attribute: &str,
    dataset: &Dataset,
    units: &mut [Unit],
    reader: &mut Reader,
) -> Result<()> {
    let column = match attribute {
        "depths" => "depth",
        "channels" => "channel",
        _ if names_area(attribute) => "acronym",
        _ => attribute,
    };
    let table = dataset.table(column, reader)?;
    if !dataset.is_array() && table.has(Role::Unit) {
        return metadata::join(units, &table).map(drop);
    }
    let rows: Vec<String> = units.iter().map(|unit| unit.name.clone()).collect();
    for column in (0..table.names.len()).filter(|column| !table.index.contains(column)) {
        metadata::set_column(
            units,
            &table.names[column],
            at_rows(&table, column, &rows, &dataset.files[0])?,
        );
    }
    Ok(())
}

fn names_area(attribute: &str) -> bool {
    attribute.to_lowercase().contains("acronym")
}

fn at_rows(table: &Table, column: usize, rows: &[String], path: &Path) -> Result<Vec<String>> {
    let labels = table.labels(column)?;
    let value = |row: &String| {
        let found = row
            .parse()
            .ok()
            .filter(|&row: &usize| row < labels.codes.len());
        found.map(|row| labels.get(row).to_string()).ok_or_else(|| {
            unreadable(
                path,
                format!(
                    "it has {} rows, and the spikes name cluster or channel {row}",
                    labels.codes.len()
                ),
            )
            .remedy("take all files from the same sorting")
        })
    };
    rows.iter().map(value).collect()
}

/// A cluster lies where its peak channel does.
fn add_channel_areas(
    collection: &Collection,
    units: &mut [Unit],
    reader: &mut Reader,
) -> Result<()> {
    let rows: Option<Vec<String>> = units
        .iter()
        .map(|unit| unit.metadata.get("channel").cloned())
        .collect();
    let Some(rows) = rows else { return Ok(()) };
    for (attribute, dataset) in collection.object("channels") {
        let name = match attribute.as_str() {
            _ if names_area(&attribute) => "acronym",
            _ if attribute.starts_with("brainLocationIds") => "atlas_id",
            "brainLocation" => "brainLocation",
            _ => continue,
        };
        let table = dataset.table(name, reader)?;
        for column in 0..table.names.len() {
            metadata::set_column(
                units,
                &table.names[column],
                at_rows(&table, column, &rows, &dataset.files[0])?,
            );
        }
    }
    Ok(())
}

/// The IBL's label is the share of three quality checks that the unit passes. Phy's annotation is a code.
fn name_label(unit: &mut Unit) {
    let number = |column: &str| {
        unit.metadata
            .get(column)
            .and_then(|value| value.parse::<f64>().ok())
    };
    if let Some(share) = number("label") {
        unit.metadata
            .insert("checks_passed".into(), label_of(share));
        unit.metadata.insert(
            "label".into(),
            if share >= 1.0 { "good" } else { "mua" }.into(),
        );
    } else if let Some(name) = number("_phy_annotation")
        .and_then(|code| ["noise", "mua", "good", "unsorted"].get(code as usize))
    {
        unit.metadata
            .entry("label".into())
            .or_insert(name.to_string());
    }
}
