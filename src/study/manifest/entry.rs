//! One row of a manifest.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rand::RngCore;

use crate::io::config;
use crate::io::read::ReadOptions;
use crate::stats::random::stream;

pub(super) const REQUIRED: [&str; 3] = ["id", "animal", "recording"];

/// The filled cells of a row, by their column's key.
pub(super) type Cells<'a> = BTreeMap<&'a str, &'a str>;

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) id: String,
    pub(crate) animal: String,
    pub(crate) group: Option<String>,
    pub(crate) recording: PathBuf,
    pub(crate) reading: ReadOptions,
}

impl Entry {
    /// Reads the row as far as it can be read, and adds what is wrong with it to `faults`. Its paths are relative to
    /// the folder `home`.
    pub(super) fn parse(
        mut cells: Cells,
        defaults: &ReadOptions,
        home: &Path,
        faults: &mut Vec<String>,
    ) -> Self {
        for key in REQUIRED {
            if !cells.contains_key(key) {
                faults.push(format!("it has no {key}"));
            }
        }
        let id = cells.remove("id").unwrap_or_default();
        if !id.is_empty() && !is_safe_id(id) {
            let rule = "an id names a folder, so it must be up to 100 letters, digits, _, - and dots, \
                        begin and end with no dot or dash, and be no device such as nul";
            faults.push(rule.into());
        }
        let animal = cells.remove("animal").unwrap_or_default();
        let group = cells.remove("group");
        let recording = cells.remove("recording").map(|path| home.join(path));

        // The cells that are left are reading options.
        let mut reading = defaults.clone();
        for (key, cell) in cells {
            match with_option(&reading, key, cell, home) {
                Some(changed) => reading = changed,
                None => faults.push(format!(
                    "{key} cannot be {cell:?}; see --{} in `spikecast analyze --help`",
                    key.replace('_', "-")
                )),
            }
        }
        if let Err(error) = reading.check() {
            faults.push(error.sentence());
        }
        Self {
            id: id.into(),
            animal: animal.into(),
            group: group.map(String::from),
            recording: recording.unwrap_or_default(),
            reading,
        }
    }

    /// Its place in the manifest, and the other recordings, have no part in it.
    pub(crate) fn seed(&self, study_seed: u64) -> u64 {
        let mut generator = stream(study_seed, &format!("recording {}", self.id), 0);
        generator.next_u32().into()
    }

    /// The files and folders that it names.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        let mut paths = vec![self.recording.clone()];
        paths.extend(self.reading.clone().paths_mut().map(|path| path.clone()));
        paths
    }
}

/// `reading` with one option set from a cell. A cell has no type, so it takes the first that its option accepts.
fn with_option(reading: &ReadOptions, key: &str, cell: &str, home: &Path) -> Option<ReadOptions> {
    let text = if is_path_option(key) {
        home.join(cell).display().to_string()
    } else {
        cell.into()
    };
    let list: Vec<&str> = cell.split(';').map(str::trim).collect();
    let mut candidates = vec![toml::Value::from(text)];
    candidates.extend(cell.parse().map(toml::Value::Float));
    candidates.extend(cell.parse().map(toml::Value::Integer));
    candidates.extend(cell.to_lowercase().parse().map(toml::Value::Boolean));
    candidates.push(list.into());
    candidates
        .into_iter()
        .find_map(|value| with_value(reading, key, value))
}

/// Whether the option names a file. The options are asked themselves, so that no list here can fall behind.
fn is_path_option(key: &str) -> bool {
    let probe = with_value(&ReadOptions::default(), key, "file".into());
    probe.is_some_and(|mut options| options.paths_mut().next().is_some())
}

fn with_value(reading: &ReadOptions, key: &str, value: toml::Value) -> Option<ReadOptions> {
    let option = toml::Table::from_iter([(key.to_string(), value)]);
    config::overlay(reading, &option).ok()
}

/// Whether every system can make a folder of this name.
pub(in crate::study) fn is_safe_id(id: &str) -> bool {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-.".contains(letter);
    (1..=100).contains(&id.len())
        && id.chars().all(is_allowed)
        && id.trim_matches(['.', '-']) == id
        && !is_windows_device(id)
}

/// Windows keeps these names for devices, whatever follows the first dot.
fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().to_lowercase();
    match stem.strip_suffix(|last: char| last.is_ascii_digit()) {
        Some(port) => ["com", "lpt"].contains(&port),
        None => ["con", "prn", "aux", "nul"].contains(&stem.as_str()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_safe_if_every_system_can_make_a_folder_of_it() {
        for id in ["rat1", "2024-01-05_a.b", "console", "com10"] {
            assert!(is_safe_id(id), "{id}");
        }
        let unsafe_ids = [
            "", "..", ".a", "a.", "-a", "a/b", "a\\b", "a b", "$(x)", "NUL", "com1.x", "é",
        ];
        for id in unsafe_ids {
            assert!(!is_safe_id(id), "{id}");
        }
    }

    #[test]
    fn only_options_that_name_files_are_relative_to_the_manifest() {
        assert!(is_path_option("events") && is_path_option("state_file"));
        assert!(!is_path_option("state") && !is_path_option("sample_rate"));
    }
}
