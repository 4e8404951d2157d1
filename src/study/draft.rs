//! A first manifest, from the names of the files in a folder tree. No recording is read whole.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::manifest::is_safe;
use crate::io::folder;
use crate::recording::natural_order;
use crate::{Error, Result};

const DEEPEST: usize = 8;
const TABLES: [&str; 7] = [
    ".csv", ".tsv", ".txt", ".csv.gz", ".parquet", ".xlsx", ".mat",
];

pub(crate) struct Row {
    pub(crate) id: String,
    /// The first folder on the way to the recording, or else the first word of its name.
    pub(crate) animal: String,
    /// The recording, its events and its observed time.
    pub(crate) paths: [Option<PathBuf>; 3],
}

pub(crate) fn draft(root: &Path) -> Result<Vec<Row>> {
    let mut found = Vec::new();
    search(root, 0, &mut found)?;
    if found.is_empty() {
        return Err(Error::new(
            format!("cannot draft a manifest from {}", root.display()),
            "nothing in it is named like a recording",
        )
        .remedy("it looks for sorters' folders, .nwb, .nex and .nex5 files, and tables with \"spike\" in their name"));
    }
    let mut taken = HashSet::new();
    let row = |paths: [Option<PathBuf>; 3]| {
        let recording = paths[0].clone().unwrap_or_default();
        let mut parts: Vec<String> = recording
            .strip_prefix(root)
            .unwrap_or(&recording)
            .iter()
            .map(|part| part.to_string_lossy().into())
            .collect();
        if let Some(name) = parts.last_mut().filter(|_| recording.is_file()) {
            *name = name
                .split('.')
                .next()
                .unwrap_or_default()
                .replace("spikes", "");
        }
        let words = parts
            .iter()
            .flat_map(|part| part.split(|letter: char| !letter.is_ascii_alphanumeric()));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let stem = Some(words.join("-"))
            .filter(|id| is_safe(id))
            .unwrap_or("recording".into());
        let mut ids = [stem.clone()]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}-{number}")));
        let id = ids
            .find(|id| taken.insert(id.to_lowercase()))
            .unwrap_or_default();
        let is_in_folder = parts.len() > 1 || (parts.len() == 1 && recording.is_dir());
        Row {
            animal: if is_in_folder {
                &parts[0]
            } else {
                *words.first().unwrap_or(&&*id)
            }
            .into(),
            id,
            paths,
        }
    };
    Ok(found.into_iter().map(row).collect())
}

fn search(folder: &Path, depth: usize, found: &mut Vec<[Option<PathBuf>; 3]>) -> Result<()> {
    let entries = std::fs::read_dir(folder).map_err(|error| Error::io("read", folder, &error))?;
    let mut names: Vec<String> = entries
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort_by(|a, b| natural_order(a, b));
    let is_table = |name: &str| {
        TABLES
            .iter()
            .any(|ending| name.to_lowercase().ends_with(ending))
    };
    // The table whose name is `prefix` and then one of these words.
    let beside = |prefix: &str, words: &[&str]| {
        let is_named = |name: &str| {
            words
                .iter()
                .any(|word| name.to_lowercase().starts_with(&format!("{prefix}{word}")))
        };
        names
            .iter()
            .find(|name| is_table(name) && is_named(name))
            .map(|name| folder.join(name))
    };
    let with_tables = |path: PathBuf, prefix: &str| {
        [
            Some(path),
            beside(prefix, &["event", "trial", "stim"]),
            beside(prefix, &["observed"]),
        ]
    };
    let is_sorter_output = |name: &String| {
        name == "spike_times.npy"
            || name.contains("spikes.times")
            || name.contains(".res.")
            || name.ends_with(".spikes.cellinfo.mat")
    };
    let of_spikes: Vec<_> = names
        .iter()
        .filter(|name| is_table(name) && name.to_lowercase().contains("spike"))
        .collect();
    let is_file_per_unit = of_spikes.len() > 1
        && of_spikes
            .iter()
            .all(|name| holds_one_train(&folder.join(name)));
    if is_file_per_unit || names.iter().any(is_sorter_output) {
        found.push(with_tables(folder.into(), ""));
        return Ok(());
    }
    for name in &names {
        let (path, lower) = (folder.join(name), name.to_lowercase());
        if [".nwb", ".nex", ".nex5"]
            .iter()
            .any(|ending| lower.ends_with(ending))
        {
            found.push([Some(path), None, None]);
        } else if let Some((prefix, _)) = lower
            .split_once("spike")
            .filter(|_| is_table(name) && path.is_file())
        {
            found.push(with_tables(path, prefix));
        } else if path.is_dir()
            && depth < DEEPEST
            && !leads_back(&path)
            && folder::author(&path).is_none_or(|own| ["synth", "convert"].contains(&&*own))
        {
            search(&path, depth + 1, found)?;
        }
    }
    Ok(())
}

/// Whether the file begins as a single column of numbers, below at most a header.
fn holds_one_train(path: &Path) -> bool {
    let mut start = String::new();
    let is_text = path.is_file()
        && std::fs::File::open(path)
            .and_then(|file| file.take(512).read_to_string(&mut start))
            .is_ok();
    let whole_lines = start.rsplit_once('\n').map_or("", |parts| parts.0);
    is_text
        && whole_lines
            .lines()
            .skip(1)
            .all(|line| line.trim().parse::<f64>().is_ok())
}

/// Whether `path` is a link to a folder that holds it.
fn leads_back(path: &Path) -> bool {
    let [target, parent] =
        [path, path.parent().unwrap_or(path)].map(|path| path.canonicalize().ok());
    target
        .zip(parent)
        .is_some_and(|(target, parent)| parent.starts_with(target))
}
