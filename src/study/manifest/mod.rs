//! The table that lists a study's recordings.

mod doubts;
mod entry;

use std::collections::HashMap;
use std::path::Path;

pub(crate) use entry::Entry;
pub(super) use entry::is_safe_id;

use crate::io::read::{ReadOptions, listed, read_labels};
use crate::{Error, Result};
use entry::{Cells, REQUIRED};

pub(crate) struct Manifest {
    pub(crate) entries: Vec<Entry>,
    pub(crate) warnings: Vec<String>,
}

/// Whether the files that a manifest names have to exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inputs {
    Needed,
    NotNeeded,
}

struct Column {
    /// As the user wrote it.
    name: String,
    /// As a config file spells it.
    key: String,
    is_known: bool,
}

impl Manifest {
    /// Checks every row, and lists all problems at once. A row's own options override the `defaults`.
    pub(crate) fn read(path: &Path, defaults: &ReadOptions, inputs: Inputs) -> Result<Self> {
        let task = format!("cannot use the manifest {}", path.display());
        let (header, rows) = read_labels(path)?;
        let columns: Vec<Column> = header.iter().map(|name| Column::new(name)).collect();
        if let Some(lack) = what_is_lacking(&columns, rows.len()) {
            let cause = format!("it has no {lack}; its columns are {}", listed(&header));
            let remedy = "give each recording a row with id, animal and recording; \
                          `spikecast manifest FOLDER` drafts one";
            return Err(Error::new(task, cause).remedy(remedy));
        }

        let home = path.parent().unwrap_or(path);
        let mut problems = repeated_columns(&columns);
        let mut entries = Vec::new();
        let mut row_of_id = HashMap::new();
        for (number, row) in (1..).zip(&rows) {
            let mut faults = Vec::new();
            let entry = Entry::parse(filled_cells(&columns, row), defaults, home, &mut faults);
            // Some file systems ignore case.
            if !entry.id.is_empty()
                && let Some(first) = row_of_id.insert(entry.id.to_lowercase(), number)
            {
                faults.push(format!("row {first} has the same id"));
            }
            if inputs == Inputs::Needed {
                faults.extend(missing_files(&entry));
            }
            for fault in faults {
                problems.push(format!("row {number} ({:?}): {fault}", entry.id));
            }
            entries.push(entry);
        }
        if !problems.is_empty() {
            return Err(Error::new(task, problems.join("\n"))
                .remedy("correct these; paths are relative to the manifest"));
        }

        let mut warnings = Vec::from_iter(ignored_columns(&columns));
        warnings.extend(doubts::join_groups(&mut entries));
        warnings.extend(doubts::about(&entries));
        Ok(Self { entries, warnings })
    }

    pub(crate) fn ids(&self) -> Vec<String> {
        self.entries.iter().map(|entry| entry.id.clone()).collect()
    }
}

impl Column {
    fn new(name: &str) -> Self {
        let key = name.trim().to_lowercase().replace(['-', ' '], "_");
        let reading_options = serde_json::json!(ReadOptions::default());
        let is_known = REQUIRED.contains(&key.as_str())
            || key == "group"
            || reading_options.get(&key).is_some();
        Self {
            name: name.into(),
            key,
            is_known,
        }
    }
}

fn what_is_lacking(columns: &[Column], n_rows: usize) -> Option<String> {
    let mut missing = REQUIRED.map(String::from).to_vec();
    missing.retain(|key| columns.iter().all(|column| column.key != *key));
    if !missing.is_empty() {
        return Some(format!("column {}", listed(&missing)));
    }
    (n_rows == 0).then(|| "rows".into())
}

fn repeated_columns(columns: &[Column]) -> Vec<String> {
    let mut problems = Vec::new();
    for (at, column) in columns.iter().enumerate() {
        let is_repeat = columns[..at]
            .iter()
            .any(|earlier| earlier.key == column.key);
        if column.is_known && is_repeat {
            problems.push(format!("two columns are called {}", column.key));
        }
    }
    problems
}

fn ignored_columns(columns: &[Column]) -> Option<String> {
    let unknown = columns.iter().filter(|column| !column.is_known);
    let names: Vec<String> = unknown.map(|column| column.name.clone()).collect();
    if names.is_empty() {
        return None;
    }
    Some(format!(
        "Columns of the manifest that are no reading option, and are ignored: {}.",
        listed(&names)
    ))
}

fn filled_cells<'a>(columns: &'a [Column], row: &'a [String]) -> Cells<'a> {
    let mut cells = Cells::new();
    for (column, cell) in columns.iter().zip(row) {
        if column.is_known && !cell.trim().is_empty() {
            cells.insert(&column.key, cell.trim());
        }
    }
    cells
}

fn missing_files(entry: &Entry) -> Vec<String> {
    let mut paths = entry.paths();
    paths.retain(|path| !path.as_os_str().is_empty() && !path.exists());
    let faults = paths
        .iter()
        .map(|path| format!("{} does not exist", path.display()));
    faults.collect()
}
