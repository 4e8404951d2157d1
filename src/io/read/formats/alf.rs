//! The International Brain Laboratory's ALF folders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::npy::Npy;
use super::{Source, phy};
use crate::Result;
use crate::io::parse::number::label_of;
use crate::io::read::detect::{entries, pick};
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, file_name, unreadable};
use crate::io::read::select::join;
use crate::io::read::table::{Purpose, Table, Values, parquet};

/// As in `alf/probe00/pykilosort/#2024-05-06#`.
const MAX_DEPTH: usize = 4;

pub(in crate::io::read) struct Alf {
    spikes: Option<PathBuf>,
    trials: Option<PathBuf>,
}

/// The object and the attribute in `[_namespace_]object.attribute[.uuid].extension`.
fn parts(name: &str) -> Option<(&str, &str)> {
    let name = name
        .strip_prefix('_')
        .and_then(|rest| rest.split_once('_'))
        .map_or(name, |(_, rest)| rest);
    let mut parts = name
        .strip_suffix(".npy")
        .or(name.strip_suffix(".pqt"))?
        .split('.');
    parts.next().zip(parts.next())
}

pub(in crate::io::read) fn is_spike_file(name: &str) -> bool {
    matches!(parts(name), Some(("spikes", "times" | "clusters")))
}

/// The file of each attribute of `object`.
fn attributes(folder: &Path, object: &str) -> Result<BTreeMap<String, PathBuf>> {
    let own = |path: PathBuf| {
        parts(&file_name(&path))
            .filter(|(own, _)| *own == object)
            .map(|(_, attribute)| (attribute.to_string(), path.clone()))
    };
    Ok(entries(folder)?.into_iter().filter_map(own).collect())
}

/// The folders at and under `folder` that hold `object`. Of a folder's revisions, only the last counts.
fn search(folder: &Path, object: &str, depth: usize) -> Vec<PathBuf> {
    let holds = |folder: &Path| attributes(folder, object).is_ok_and(|found| !found.is_empty());
    let mut here = holds(folder).then(|| folder.to_path_buf());
    let mut below = Vec::new();
    for child in entries(folder)
        .unwrap_or_default()
        .into_iter()
        .filter(|path| path.is_dir())
    {
        match file_name(&child).starts_with('#') {
            true if holds(&child) => here = Some(child),
            false if depth > 0 => below.extend(search(&child, object, depth - 1)),
            _ => {}
        }
    }
    here.into_iter().chain(below).collect()
}

impl Alf {
    pub(in crate::io::read) fn of(spikes: &Path) -> Self {
        // Trials lie in the session's alf folder, above the probes.
        let absolute = std::path::absolute(spikes).unwrap_or(spikes.into());
        let session = absolute
            .ancestors()
            .take(MAX_DEPTH)
            .find(|folder| folder.ends_with("alf"));
        let trials = std::iter::once(spikes)
            .chain(session)
            .find_map(|folder| search(folder, "trials", 0).pop());
        Self {
            spikes: Some(spikes.into()),
            trials,
        }
    }

    pub(in crate::io::read) fn in_folder(
        folder: &Path,
        reader: &mut Reader,
    ) -> Result<Option<Self>> {
        let relative = |path: PathBuf| {
            (
                path.strip_prefix(folder)
                    .unwrap_or(&path)
                    .to_string_lossy()
                    .replace('\\', "/"),
                path,
            )
        };
        let mut sortings = search(folder, "spikes", MAX_DEPTH);
        sortings.retain(|path| {
            attributes(path, "spikes").is_ok_and(|found| found.contains_key("times"))
        });
        let trials = [folder.into(), folder.join("alf")]
            .iter()
            .find_map(|folder: &PathBuf| search(folder, "trials", 0).pop());
        Ok(
            match pick(
                folder,
                "sortings",
                sortings.into_iter().map(relative).collect(),
                reader,
            )? {
                Some(spikes) => Some(Self {
                    trials: Self::of(&spikes).trials.or(trials),
                    spikes: Some(spikes),
                }),
                None => trials.map(|trials| Self {
                    spikes: None,
                    trials: Some(trials),
                }),
            },
        )
    }
}

impl Source for Alf {
    fn format(&self) -> &'static str {
        "ALF folder"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let Some(folder) = &self.spikes else {
            return Ok(None);
        };
        let spikes = attributes(folder, "spikes")?;
        let (Some(times), Some(clusters)) = (spikes.get("times"), spikes.get("clusters")) else {
            return Err(unreadable(
                folder,
                "it needs both spikes.times.npy and spikes.clusters.npy",
            )
            .remedy("download both from the same sorting"));
        };
        let clock = reader.clock(times, Of::Spikes, None, Some(SECONDS))?;
        let mut population = phy::paired(times, clusters, clock, false, reader)?;
        let clusters = attributes(folder, "clusters")?;
        if let Some(path) = clusters
            .get("metrics")
            .filter(|path| path.extension().is_some_and(|own| own == "pqt"))
        {
            join(&mut population.units, &parquet::open(path, reader)?)?;
            // The label is the share of three quality checks that the unit passes.
            for unit in &mut population.units {
                if let Some(share) = unit
                    .metadata
                    .get("label")
                    .and_then(|label| label.parse::<f64>().ok())
                {
                    unit.metadata
                        .insert("checks_passed".into(), label_of(share));
                    unit.metadata.insert(
                        "label".into(),
                        if share >= 1.0 { "good" } else { "mua" }.into(),
                    );
                }
            }
        }
        for (attribute, column) in [("depths", "depth"), ("channels", "channel")] {
            let Some(path) = clusters.get(attribute) else {
                continue;
            };
            let values = Npy::vector(path, reader)?.values()?;
            for unit in &mut population.units {
                let value = unit
                    .name
                    .parse()
                    .ok()
                    .and_then(|row: usize| values.get(row))
                    .ok_or_else(|| {
                        unreadable(
                            path,
                            format!(
                                "it has {} rows, and the spikes name cluster {}",
                                values.len(),
                                unit.name
                            ),
                        )
                        .remedy("take all files from the same sorting")
                    })?;
                unit.metadata.insert(column.into(), label_of(*value));
            }
        }
        Ok(Some(population))
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let Some(folder) = &self.trials else {
            return Ok(Vec::new());
        };
        let files = attributes(folder, "trials")?;
        if let Some(path) = files.get("table") {
            return Ok(vec![
                parquet::open(path, reader)?
                    .with_unit(SECONDS)
                    .with_purpose(Purpose::Events),
            ]);
        }
        let mut columns: Vec<(String, Values)> = Vec::new();
        for (attribute, path) in files {
            let own = Npy::open(&path, reader)?.columns()?;
            if columns
                .first()
                .is_some_and(|(_, first)| first.len() != Some(own[0].len()))
            {
                return Err(unreadable(
                    &path,
                    "it has another number of trials than the files beside it",
                )
                .remedy("take all files from the same revision"));
            }
            let is_wide = own.len() > 1;
            let name = |at: usize| {
                if is_wide {
                    format!("{attribute}_{at}")
                } else {
                    attribute.clone()
                }
            };
            columns.extend(
                own.into_iter()
                    .enumerate()
                    .map(|(at, values)| (name(at), Values::Numbers(values))),
            );
        }
        Ok(vec![
            Table::of(folder, "trials", columns)
                .with_unit(SECONDS)
                .with_purpose(Purpose::Events),
        ])
    }
}
