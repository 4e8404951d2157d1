//! The table that lists a study's recordings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rand::RngCore;

use crate::io::config;
use crate::io::read::{ReadOptions, listed, read_labels};
use crate::stats::random::stream;
use crate::{Error, Result};

const REQUIRED: [&str; 3] = ["id", "animal", "recording"];
/// Windows keeps these names for devices, whatever follows the first dot.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

pub(crate) struct Manifest {
    pub(crate) entries: Vec<Entry>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) id: String,
    pub(crate) animal: String,
    pub(crate) group: Option<String>,
    pub(crate) recording: PathBuf,
    pub(crate) reading: ReadOptions,
}

impl Entry {
    /// Its place in the manifest, and the other recordings, have no part in it.
    pub(crate) fn seed(&self, study_seed: u64) -> u64 {
        u64::from(stream(study_seed, &format!("recording {}", self.id), 0).next_u32())
    }

    /// The files and folders that it names.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        [self.recording.clone()]
            .into_iter()
            .chain(self.reading.clone().paths_mut().map(|path| path.clone()))
            .collect()
    }
}

impl Manifest {
    /// Checks every row, and lists all problems at once. A row's own options override the `defaults`.
    pub(crate) fn read(path: &Path, defaults: &ReadOptions, needs_files: bool) -> Result<Self> {
        let refusal = |cause: String| {
            Error::new(format!("cannot use the manifest {}", path.display()), cause)
        };
        let (header, rows) = read_labels(path)?;
        let keys: Vec<String> = header
            .iter()
            .map(|name| name.trim().to_lowercase().replace(['-', ' '], "_"))
            .collect();
        let missing: Vec<String> = REQUIRED
            .into_iter()
            .map(String::from)
            .filter(|key| !keys.contains(key))
            .collect();
        if !missing.is_empty() || rows.is_empty() {
            let lack = if missing.is_empty() {
                "rows".into()
            } else {
                format!("column {}", listed(&missing))
            };
            return Err(refusal(format!("it has no {lack}; its columns are {}", listed(&header))).remedy(
                "give each recording a row with id, animal and recording; `spikecast manifest FOLDER` drafts one",
            ));
        }
        let options = serde_json::json!(ReadOptions::default());
        let is_known = |key: &String| {
            REQUIRED.contains(&key.as_str()) || key == "group" || options.get(key).is_some()
        };
        let twice = keys
            .iter()
            .enumerate()
            .filter(|&(at, key)| is_known(key) && keys[..at].contains(key));
        let mut problems: Vec<String> = twice
            .map(|(_, key)| format!("two columns are called {key}"))
            .collect();
        let (mut entries, mut ids) = (Vec::new(), HashMap::new());
        for (number, row) in (1..).zip(&rows) {
            let cells = keys
                .iter()
                .zip(row)
                .filter(|(key, cell)| is_known(key) && !cell.trim().is_empty());
            let cells = cells
                .map(|(key, cell)| (key.as_str(), cell.trim()))
                .collect();
            let (entry, mut own) = parse_row(cells, defaults, path.parent().unwrap_or(path));
            // Some file systems ignore case.
            if let Some(first) = ids
                .insert(entry.id.to_lowercase(), number)
                .filter(|_| !entry.id.is_empty())
            {
                own.push(format!("row {first} has the same id"));
            }
            let absent = entry
                .paths()
                .into_iter()
                .filter(|path| needs_files && !path.exists());
            own.extend(
                absent
                    .filter(|path| !path.as_os_str().is_empty())
                    .map(|path| format!("{} does not exist", path.display())),
            );
            problems.extend(
                own.into_iter()
                    .map(|problem| format!("row {number} ({:?}): {problem}", entry.id)),
            );
            entries.push(entry);
        }
        if !problems.is_empty() {
            return Err(refusal(problems.join("\n"))
                .remedy("correct these; paths are relative to the manifest"));
        }
        let unknown: Vec<String> = header
            .iter()
            .zip(&keys)
            .filter(|own| !is_known(own.1))
            .map(|own| own.0.clone())
            .collect();
        let unknown = (!unknown.is_empty()).then(|| {
            format!(
                "Columns of the manifest that are no reading option, and are ignored: {}.",
                listed(&unknown)
            )
        });
        Ok(Self {
            warnings: unknown.into_iter().chain(doubts(&entries)).collect(),
            entries,
        })
    }
}

/// The entry as far as it can be read, and what is wrong with it.
fn parse_row(
    mut cells: HashMap<&str, &str>,
    defaults: &ReadOptions,
    folder: &Path,
) -> (Entry, Vec<String>) {
    let mut problems: Vec<String> = REQUIRED
        .iter()
        .filter(|key| !cells.contains_key(*key))
        .map(|key| format!("it has no {key}"))
        .collect();
    let [id, animal, recording] =
        REQUIRED.map(|key| cells.remove(key).unwrap_or_default().to_string());
    let group = cells.remove("group").map(String::from);
    if !id.is_empty() && !is_safe(&id) {
        problems.push("an id names a folder, so it must be up to 100 letters, digits, _, - and dots, begin and end with no dot or dash, and be no device such as nul".into());
    }
    let mut reading = defaults.clone();
    let mut cells: Vec<(&str, &str)> = cells.into_iter().collect();
    cells.sort_unstable();
    for (key, cell) in cells {
        let with = |value: toml::Value| {
            config::overlay(
                &reading,
                &toml::Table::from_iter([(key.to_string(), value)]),
            )
            .ok()
        };
        let is_path = ["events", "observed", "unit_table", "state_file"].contains(&key);
        // A cell has no type, so it takes the first that its option accepts.
        let readings = [
            Some(
                if is_path {
                    folder.join(cell).display().to_string()
                } else {
                    cell.into()
                }
                .into(),
            ),
            cell.parse::<f64>().ok().map(toml::Value::from),
            cell.to_lowercase()
                .parse::<bool>()
                .ok()
                .map(toml::Value::from),
            Some(cell.split(';').map(str::trim).collect::<Vec<_>>().into()),
        ];
        match readings.into_iter().flatten().find_map(with) {
            Some(changed) => reading = changed,
            None => problems.push(format!(
                "{key} cannot be {cell:?}; see --{} in `spikecast analyze --help`",
                key.replace('_', "-")
            )),
        }
    }
    problems.extend(reading.check().err().map(|error| error.sentence()));
    let recording = if recording.is_empty() {
        PathBuf::new()
    } else {
        folder.join(recording)
    };
    (
        Entry {
            id,
            animal,
            group,
            recording,
            reading,
        },
        problems,
    )
}

pub(super) fn is_safe(id: &str) -> bool {
    let stem = id.split('.').next().unwrap_or_default().to_lowercase();
    let is_device = DEVICES[..4].contains(&&*stem)
        || stem
            .strip_suffix(|last: char| last.is_ascii_digit())
            .is_some_and(|name| DEVICES[4..].contains(&name));
    (1..=100).contains(&id.len())
        && id
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter))
        && id.trim_matches(['.', '-']) == id
        && !is_device
}

/// What is legal, but more often a slip that inflates the study.
fn doubts(entries: &[Entry]) -> Vec<String> {
    let (mut sources, mut animals) = (HashMap::new(), HashMap::new());
    let (mut repeats, mut spellings) = (Vec::new(), Vec::new());
    for entry in entries {
        let source = format!("{:?} {:?}", entry.recording, entry.reading);
        repeats.extend(sources.insert(source, ()).map(|()| entry.id.clone()));
        let letters: String = entry
            .animal
            .to_lowercase()
            .chars()
            .filter(|letter| letter.is_alphanumeric())
            .collect();
        spellings.extend(
            animals
                .insert(letters, &entry.animal)
                .filter(|other| **other != entry.animal)
                .cloned(),
        );
    }
    let ungrouped: Vec<String> = entries
        .iter()
        .filter(|own| own.group.is_none())
        .map(|own| own.id.clone())
        .collect();
    let doubts = [
        (
            &repeats,
            "Recordings that read the same data as another, and so count it twice",
        ),
        (
            &spellings,
            "Animals that are also spelt another way, and so count as two",
        ),
        (
            &if ungrouped.len() < entries.len() {
                ungrouped
            } else {
                Vec::new()
            },
            "Recordings in no group, and so in no contrast",
        ),
    ];
    doubts
        .into_iter()
        .filter(|own| !own.0.is_empty())
        .map(|(names, doubt)| format!("{doubt}: {}.", listed(names)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_safe_if_every_system_can_make_a_folder_of_it() {
        assert!(
            ["rat1", "2024-01-05_a.b", "console", "com10"]
                .into_iter()
                .all(is_safe)
        );
        assert!(
            ![
                "", "..", ".a", "a.", "-a", "a/b", "a\\b", "a b", "$(x)", "NUL", "com1.x", "é"
            ]
            .into_iter()
            .any(is_safe)
        );
    }
}
