//! The International Brain Laboratory's ALF folders.

mod clusters;
mod datasets;

use std::path::{Path, PathBuf};

use super::npy;
use super::probes::{self, Probes};
use super::source::{Bundle, Other, Source};
use crate::Result;
use crate::io::read::files::{folders_under, relative};
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, file_name, unreadable};
use crate::io::read::table::{Purpose, Table};
pub(super) use datasets::is_spike_file;
use datasets::{Collection, is_revision};

const FORMAT: &str = "ALF folder";
/// As in `alf/probe00/pykilosort/#2024-05-06#`.
const MAX_DEPTH: usize = 4;

/// The sorting in `folder`, with the trials of its session.
pub(super) fn of_sorting(folder: &Path) -> Box<dyn Source> {
    let collection = Collection::at(folder);
    let others = trials_near(&collection.folder)
        .into_iter()
        .map(trials)
        .collect();
    Box::new(Bundle {
        format: FORMAT,
        main: Box::new(Sorting(collection)),
        others,
    })
}

/// The sortings and trials at and under `root`, if there are any.
pub(super) fn in_folder(root: &Path, reader: &mut Reader) -> Result<Option<Box<dyn Source>>> {
    let holds = |folder: &Path, object| Collection::at(folder).object(object);
    if is_revision(root) && holds(root, "spikes").contains_key("times") {
        return Ok(Some(of_sorting(root)));
    }
    let mut folders = folders_under(root, MAX_DEPTH);
    folders.retain(|folder| !is_revision(folder));
    let mut sortings = folders.clone();
    sortings.retain(|folder| {
        holds(folder, "spikes")
            .get("times")
            .is_some_and(|times| times.is_array())
    });
    let n_sortings = sortings.len();

    let mut until = None;
    if let Some(at) = reader
        .wanted_spikes
        .filter(|_| n_sortings > 0)
        .and_then(|wanted| wanted.find('#'))
    {
        let (collection, revision) = reader.wanted_spikes.unwrap_or_default().split_at(at);
        until = Some(revision.trim_matches('/').to_string());
        reader.wanted_spikes = Some(collection).filter(|collection| !collection.is_empty());
    }
    let chosen = if sortings.is_empty() {
        Vec::new()
    } else {
        probes::choose(root, sortings, reader)?
    };
    let mut with_trials = chosen
        .first()
        .map(|first| trials_near(&first.path))
        .unwrap_or_default();
    if with_trials.is_empty() {
        // Where other sortings were passed over, trials far below may be theirs.
        let is_near = |folder: &Path| {
            ["", "alf"].contains(&relative(folder, root).as_str()) || is_task(folder)
        };
        let is_of_session =
            |folder: &Path| is_near(folder) || (n_sortings > 0 && chosen.len() == n_sortings);
        with_trials = folders
            .into_iter()
            .filter(|folder| is_of_session(folder) && !Collection::at(folder).trials().is_empty())
            .collect();
    }
    if chosen.is_empty() && with_trials.is_empty() {
        return Ok(None);
    }
    let sorting = |chosen: probes::Sorting| -> (String, Box<dyn Source>) {
        (
            chosen.probe,
            Box::new(Sorting(Collection {
                folder: chosen.path,
                until: until.clone(),
            })),
        )
    };
    let main = Box::new(Probes {
        column: "probe",
        parts: chosen.into_iter().map(sorting).collect(),
        share_clock: true,
    });
    Ok(Some(Box::new(Bundle {
        format: FORMAT,
        main,
        others: with_trials.into_iter().map(trials).collect(),
    })))
}

fn is_task(folder: &Path) -> bool {
    file_name(folder).starts_with("task")
}

/// Trials lie beside the spikes, or in the session's `alf` folder above the probes, or in its tasks.
fn trials_near(spikes: &Path) -> Vec<PathBuf> {
    let has_trials = |folder: &PathBuf| !Collection::at(folder).trials().is_empty();
    if has_trials(&spikes.into()) {
        return vec![spikes.into()];
    }
    let absolute = std::path::absolute(spikes).unwrap_or(spikes.into());
    let session = absolute
        .ancestors()
        .take(MAX_DEPTH)
        .find(|folder| folder.ends_with("alf"));
    let folders = session
        .map(|session| folders_under(session, 1))
        .unwrap_or_default();
    folders
        .into_iter()
        .filter(|folder| (folder.ends_with("alf") || is_task(folder)) && has_trials(folder))
        .collect()
}

/// The trials of one collection: the columns of its table, and those that have a file of their own.
fn trials(folder: PathBuf) -> Other {
    Box::new(move |reader| {
        let mut datasets = Collection::at(&folder).trials();
        let main = datasets.remove("table");
        let mut table = main
            .as_ref()
            .map(|main| main.table("table", reader))
            .transpose()?;
        for (attribute, dataset) in datasets {
            let add = |reader: &mut Reader| {
                let columns = dataset.table(&attribute, reader)?;
                let Some(table) = &table else {
                    return Ok(columns);
                };
                if columns.n_rows() != table.n_rows() {
                    return Err(unreadable(
                        &dataset.files[0],
                        "it has another number of trials than the files beside it",
                    )
                    .remedy("take all files from the same revision"));
                }
                let is_newer = main
                    .as_ref()
                    .is_none_or(|main| dataset.revision > main.revision);
                let added = (0..columns.names.len())
                    .filter(|&at| is_newer || !table.names.contains(&columns.names[at]));
                Ok(table.beside(&columns.keeping(added)))
            };
            table = match main {
                Some(_) => reader.optional("A column of the trials", add).or(table),
                None => Some(add(reader)?),
            };
        }
        let named = |mut table: Table| {
            if main.is_none() {
                (table.path, table.name) = (folder.clone(), "trials".into());
            }
            if is_task(&folder) {
                table.name = file_name(&folder);
            }
            table.with_unit(SECONDS).with_purpose(Purpose::Events)
        };
        Ok(Vec::from_iter(table.map(named)))
    })
}

struct Sorting(Collection);

impl Source for Sorting {
    fn format(&self) -> &'static str {
        FORMAT
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let spikes = self.0.object("spikes");
        let (Some(times), Some(clusters)) = (spikes.get("times"), spikes.get("clusters")) else {
            return Err(unreadable(
                &self.0.folder,
                "it needs both spikes.times.npy and spikes.clusters.npy",
            )
            .remedy("download both from the same sorting"));
        };
        if times.revision != clusters.revision {
            reader.assume("spikes.times and spikes.clusters were revised at different times, and the last revision of each is used.");
        }
        let clock = reader.clock(&times.files[0], Of::Spikes, None, Some(SECONDS))?;
        let mut population = npy::paired(&times.files, &clusters.files, clock, false, reader)?;
        clusters::describe(&self.0, &mut population.units, reader)?;
        Ok(Some(Population {
            unwanted: &["noise"],
            ..population
        }))
    }
}
