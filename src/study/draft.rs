//! A first manifest, from the names of the files in a folder tree. No recording is read whole.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::manifest::is_safe_id;
use crate::io::folder;
use crate::recording::natural_order;
use crate::{Error, Result};

const DEEPEST: usize = 8;
const TABLES: [&str; 7] = [
    ".csv", ".tsv", ".txt", ".csv.gz", ".parquet", ".xlsx", ".mat",
];
/// Files that hold a whole recording, events included.
const CONTAINERS: [&str; 3] = [".nwb", ".nex", ".nex5"];

pub(crate) struct Row {
    pub(crate) id: String,
    /// The first folder on the way to the recording, or else the first word of its name.
    pub(crate) animal: String,
    pub(crate) files: Files,
}

/// A recording, and the tables that lie beside it.
pub(crate) struct Files {
    pub(crate) recording: PathBuf,
    pub(crate) events: Option<PathBuf>,
    pub(crate) observed: Option<PathBuf>,
}

/// A row for everything under `root` that is named like a recording.
pub(crate) fn draft(root: &Path) -> Result<Vec<Row>> {
    let mut found = Vec::new();
    search(root, 0, &mut found)?;
    if found.is_empty() {
        let task = format!("cannot draft a manifest from {}", root.display());
        let remedy = "it looks for sorters' folders, activity.npy, .nwb, .nex and .nex5 files, \
                      and tables with \"spike\" in their name";
        return Err(Error::new(task, "nothing in it is named like a recording").remedy(remedy));
    }
    let mut taken_ids = HashSet::new();
    let rows = found
        .into_iter()
        .map(|files| Row::new(files, root, &mut taken_ids));
    Ok(rows.collect())
}

impl Row {
    fn new(files: Files, root: &Path, taken_ids: &mut HashSet<String>) -> Self {
        let parts = name_parts(&files.recording, root);
        let words: Vec<&str> = parts
            .iter()
            .flat_map(|part| part.split(|letter: char| !letter.is_ascii_alphanumeric()))
            .filter(|word| !word.is_empty())
            .collect();
        let id = unique_id(&words.join("-"), taken_ids);
        let n_folders = parts.len().saturating_sub(files.recording.is_file().into());
        let animal = if n_folders > 0 {
            &parts[0]
        } else {
            words.first().copied().unwrap_or(&id)
        };
        Self {
            animal: animal.into(),
            id,
            files,
        }
    }
}

/// The folders from `root` to the recording, and a file's name without its ending and the word "spikes".
fn name_parts(recording: &Path, root: &Path) -> Vec<String> {
    let within = recording.strip_prefix(root).unwrap_or(recording);
    let mut parts: Vec<String> = within
        .iter()
        .map(|part| part.to_string_lossy().into())
        .collect();
    if recording.is_file()
        && let Some(name) = parts.last_mut()
    {
        let stem = name.split('.').next().unwrap_or_default();
        *name = stem.replace("spikes", "");
    }
    parts
}

/// `wanted` if it is safe and free, or else with a number behind it.
fn unique_id(wanted: &str, taken: &mut HashSet<String>) -> String {
    let stem = if is_safe_id(wanted) {
        wanted
    } else {
        "recording"
    };
    let mut id = stem.to_string();
    let mut number = 1;
    while !taken.insert(id.to_lowercase()) {
        number += 1;
        id = format!("{stem}-{number}");
    }
    id
}

fn search(folder: &Path, depth: usize, found: &mut Vec<Files>) -> Result<()> {
    let listing = Listing::read(folder)?;
    if listing.is_binned() {
        found.push(Files {
            recording: folder.into(),
            events: None,
            observed: None,
        });
        return Ok(());
    }
    if listing.is_sorter_output() || listing.has_a_file_for_each_unit() {
        found.push(listing.with_tables(folder.into(), ""));
        return Ok(());
    }
    for name in &listing.names {
        let path = folder.join(name);
        if has_ending(name, &CONTAINERS) {
            found.push(Files {
                recording: path,
                events: None,
                observed: None,
            });
        } else if let Some(prefix) = spike_table_prefix(name)
            && path.is_file()
        {
            found.push(listing.with_tables(path, &prefix));
        } else if depth < DEEPEST && may_hold_recordings(&path) {
            search(&path, depth + 1, found)?;
        }
    }
    Ok(())
}

/// The visible names in one folder, in natural order.
struct Listing<'a> {
    folder: &'a Path,
    names: Vec<String>,
}

impl<'a> Listing<'a> {
    fn read(folder: &'a Path) -> Result<Self> {
        let entries =
            std::fs::read_dir(folder).map_err(|error| Error::io("read", folder, &error))?;
        let mut names: Vec<String> = entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect();
        names.retain(|name| !name.starts_with('.'));
        names.sort_by(|a, b| natural_order(a, b));
        Ok(Self { folder, names })
    }

    /// A folder of binned activity, which holds its own trials.
    fn is_binned(&self) -> bool {
        let is_array = |name: &String| {
            ["activity.npy", "activity.npz", "activity.mat"].contains(&name.as_str())
        };
        self.names.iter().any(is_array)
    }

    fn is_sorter_output(&self) -> bool {
        self.names.iter().any(|name| {
            name == "spike_times.npy"
                || name == "suite2p"
                || name.contains("spikes.times")
                || name.contains(".res.")
                || name.ends_with(".spikes.cellinfo.mat")
        })
    }

    fn has_a_file_for_each_unit(&self) -> bool {
        let spike_tables: Vec<PathBuf> = self
            .names
            .iter()
            .filter(|name| spike_table_prefix(name).is_some())
            .map(|name| self.folder.join(name))
            .collect();
        spike_tables.len() > 1 && spike_tables.iter().all(|path| holds_one_train(path))
    }

    /// The recording, with the tables here whose names begin with `prefix`.
    fn with_tables(&self, recording: PathBuf, prefix: &str) -> Files {
        Files {
            recording,
            events: self.table(prefix, &["event", "trial", "stim"]),
            observed: self.table(prefix, &["observed"]),
        }
    }

    /// The first table whose name is `prefix` and then one of these words.
    fn table(&self, prefix: &str, words: &[&str]) -> Option<PathBuf> {
        let mut tables = self.names.iter().filter(|name| has_ending(name, &TABLES));
        let name = tables.find(|name| {
            let name = name.to_lowercase();
            let rest = name.strip_prefix(prefix).unwrap_or_default();
            words.iter().any(|word| rest.starts_with(word))
        })?;
        Some(self.folder.join(name))
    }
}

fn has_ending(name: &str, endings: &[&str]) -> bool {
    let name = name.to_lowercase();
    endings.iter().any(|ending| name.ends_with(ending))
}

/// What comes before "spike" in the name of a table, in lower case: `day2_` of `Day2_spikes.csv`.
fn spike_table_prefix(name: &str) -> Option<String> {
    let name = name.to_lowercase();
    let (prefix, _) = name.split_once("spike")?;
    has_ending(&name, &TABLES).then(|| prefix.into())
}

/// Whether the file begins as a single column of numbers, below at most a header.
fn holds_one_train(path: &Path) -> bool {
    if !path.is_file() {
        return false;
    }
    let mut start = String::new();
    let read = File::open(path).and_then(|file| file.take(512).read_to_string(&mut start));
    let (whole_lines, _cut_off) = start.rsplit_once('\n').unwrap_or_default();
    let mut rows = whole_lines.lines().skip(1);
    read.is_ok() && rows.all(|row| row.trim().parse::<f64>().is_ok())
}

/// Any folder but a result of spikecast's, or a link that would make the search go round.
fn may_hold_recordings(path: &Path) -> bool {
    let writes_recordings = |command: String| command == "synth" || command == "convert";
    path.is_dir() && !links_to_ancestor(path) && folder::author(path).is_none_or(writes_recordings)
}

fn links_to_ancestor(path: &Path) -> bool {
    let parent = path.parent().unwrap_or(path);
    match (path.canonicalize(), parent.canonicalize()) {
        (Ok(target), Ok(parent)) => parent.starts_with(target),
        _ => false,
    }
}
