//! The tables of clusters in a Phy folder, and whose label counts: a person's, then Bombcell's, then Kilosort's.

use std::path::{Path, PathBuf};

use crate::io::read::files::{files_in, split_name};
use crate::io::read::metadata;
use crate::io::read::reader::{Reader, file_name, listed};
use crate::io::read::table::text;
use crate::{Result, Unit};

/// Where Bombcell saves its tables, if not beside the spikes.
const BOMBCELL_FOLDERS: [&str; 2] = ["bombcell", "qMetrics"];
const EXPORT: &str = "cluster_info";

pub(super) fn add(folder: &Path, units: &mut [Unit], reader: &mut Reader) -> Result<()> {
    let mut curation: Option<String> = None;
    for path in newest_first(folder) {
        let Some((mut described, has_group)) = read(&path, units, reader)? else {
            continue;
        };
        let name = file_name(&path);
        if name.starts_with(EXPORT) && is_of_another_sorting(&described, units) {
            reader.warn(format!("{name} counts other spikes than the folder has, so it is from an earlier sorting and is not used."));
            continue;
        }
        match &curation {
            Some(newer) if has_group => {
                drop_old_curation(&name, newer, &mut described, units, reader)
            }
            None if has_group => curation = Some(name),
            _ => {}
        }
        for (unit, described) in units.iter_mut().zip(described) {
            for (column, value) in described.metadata {
                unit.metadata.entry(column).or_insert(value);
            }
        }
    }
    if curation.is_some_and(|name| name.starts_with(EXPORT))
        && folder.join("cluster_group.tsv").exists()
    {
        reader.warn("The curation is taken from cluster_info.tsv, but cluster_group.tsv holds none. If Kilosort was run again since, remove cluster_info.tsv.");
    }
    settle_labels(units, reader);
    Ok(())
}

/// Phy saves the curation in `cluster_group.tsv`. `cluster_info.tsv` is only an export, and can be stale.
fn newest_first(folder: &Path) -> Vec<PathBuf> {
    let is_table = |name: &str| {
        name.starts_with("cluster_") && (name.ends_with(".tsv") || name.ends_with(".csv"))
    };
    let mut paths = files_in(folder, is_table);
    paths.sort_by_key(|path| {
        let (stem, extension) = split_name(path);
        (
            !["cluster_group", "cluster_groups"].contains(&stem.as_str()),
            stem.starts_with(EXPORT),
            extension != "tsv",
        )
    });
    for name in BOMBCELL_FOLDERS {
        paths.extend(files_in(&folder.join(name), |name| {
            name == "cluster_bc_unitType.tsv"
        }));
    }
    paths
}

/// The units with no more than this table's columns, and whether it has one of curation.
fn read(path: &Path, units: &[Unit], reader: &mut Reader) -> Result<Option<(Vec<Unit>, bool)>> {
    let content = reader.text(path)?;
    if content.trim().is_empty() {
        return Ok(None);
    }
    let table = text::from_text(path, &file_name(path), content, None, reader);
    let mut described: Vec<Unit> = units
        .iter()
        .map(|unit| Unit::new(&unit.name, Vec::new()))
        .collect();
    let joined = metadata::join(&mut described, &table);
    let joined = match table.name.starts_with("cluster_group") {
        true => Some(joined?),
        false => reader.optional("A table of clusters", |_| joined),
    };
    // Kilosort copies its own labels to cluster_group.tsv, under the header KSLabel. Only "group" means curation.
    Ok(joined.map(|_| (described, table.find("group").is_some())))
}

fn is_of_another_sorting(described: &[Unit], units: &[Unit]) -> bool {
    let stated = described
        .iter()
        .zip(units)
        .filter_map(|(described, unit)| Some((value(described, "n_spikes")?, unit.spikes.len())));
    let agreements: Vec<bool> = stated
        .map(|(stated, count)| {
            stated
                .parse::<usize>()
                .is_ok_and(|stated| stated.abs_diff(count) * 100 <= count)
        })
        .collect();
    agreements.iter().filter(|&&agrees| agrees).count() * 2 < agreements.len()
}

fn drop_old_curation(
    name: &str,
    newer: &str,
    described: &mut [Unit],
    units: &[Unit],
    reader: &mut Reader,
) {
    let mut changed = Vec::new();
    for (old, unit) in described.iter_mut().zip(units) {
        if verdict(old, "group").is_some_and(|label| Some(label) != verdict(unit, "group")) {
            changed.push(&unit.name);
        }
        old.metadata
            .retain(|column, _| !column.eq_ignore_ascii_case("group"));
    }
    if !changed.is_empty() {
        reader.assume(format!("{name} disagrees with {newer}, which Phy goes by and which is used, on the clusters {}.", listed(changed)));
    }
}

fn value<'a>(unit: &'a Unit, column: &str) -> Option<&'a String> {
    unit.metadata
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(column))
        .map(|(_, value)| value)
}

fn verdict(unit: &Unit, column: &str) -> Option<String> {
    value(unit, column)
        .map(|label| label.to_lowercase())
        .filter(|label| label != "unsorted")
}

/// Bombcell writes names, or the numbers that stand for them.
fn bombcell(unit: &Unit) -> Option<String> {
    let label = verdict(unit, "bc_unitType").or_else(|| verdict(unit, "bombcell_label"))?;
    let named = label
        .parse::<usize>()
        .ok()
        .and_then(|code| ["noise", "good", "mua", "non-soma", "non-soma"].get(code));
    Some(named.map_or(label, |name| name.to_string()))
}

fn settle_labels(units: &mut [Unit], reader: &mut Reader) {
    let is_curated = units.iter().any(|unit| verdict(unit, "group").is_some());
    let has_bombcell = units.iter().any(|unit| bombcell(unit).is_some());
    let has_kilosort = units.iter().any(|unit| verdict(unit, "KSLabel").is_some());

    reader.assume(match (is_curated, has_bombcell) {
        (true, true) => {
            "Labels come from the curation in Phy, and for clusters without one from Bombcell."
        }
        (false, true) => "Labels come from Bombcell: the folder has not been curated in Phy.",
        (true, false) => {
            "Labels come from the curation in Phy. Clusters without one are called unsorted."
        }
        _ if has_kilosort => "Labels are Kilosort's own: the folder has not been curated.",
        _ => "The folder has no labels, so every cluster is called unsorted.",
    });
    let is_overruled = |unit: &&Unit| {
        bombcell(unit).as_deref() == Some("noise")
            && verdict(unit, "group").is_some_and(|label| label != "noise")
    };
    let overruled: Vec<&String> = units
        .iter()
        .filter(is_overruled)
        .map(|unit| &unit.name)
        .collect();
    if !overruled.is_empty() {
        reader.warn(format!(
            "Bombcell calls the clusters {} noise, and the curation in Phy, which is used, does not. To follow both, pass --unit-filter 'bc_unitType!=noise'.",
            listed(overruled)
        ));
    }
    for unit in units {
        let kilosort = verdict(unit, "KSLabel").filter(|_| !is_curated && !has_bombcell);
        let label = verdict(unit, "group")
            .or_else(|| bombcell(unit))
            .or(kilosort);
        unit.metadata
            .insert("label".into(), label.unwrap_or("unsorted".into()));
    }
}
