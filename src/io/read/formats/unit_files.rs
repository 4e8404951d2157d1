//! A folder with a file for each unit.

use std::path::{Path, PathBuf};

use super::file::{only_table, open_file};
use super::loose::{self, Array};
use super::npy::Npy;
use super::source::Source;
use crate::io::read::files::{entries, split_name};
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, file_name, listed, unreadable};
use crate::io::read::table::{Values, text};
use crate::parse::names::Name;
use crate::{Error, Result};

pub(super) const TABLE_EXTENSIONS: [&str; 7] =
    ["csv", "tsv", "txt", "dat", "parquet", "xlsx", "npy"];

pub(super) fn no_recording(folder: &Path, why: &str) -> Error {
    let names = listed(
        entries(folder)
            .unwrap_or_default()
            .iter()
            .map(|path| file_name(path)),
    );
    unreadable(folder, format!("{why}; it holds {names}"))
        .remedy("name the file or folder that holds the spikes; `spikecast inspect --help` lists the formats")
}

/// Takes the tables of the commonest kind among `tables` as units.
pub(super) fn open(
    folder: &Path,
    tables: Vec<PathBuf>,
    mut skipped: Vec<PathBuf>,
    reader: &mut Reader,
) -> Result<Box<dyn Source>> {
    let count = |extension: &&str| {
        tables
            .iter()
            .filter(|path| split_name(path).1 == *extension)
            .count()
    };
    let commonest = TABLE_EXTENSIONS
        .into_iter()
        .rev()
        .max_by_key(count)
        .unwrap_or_default();
    let (files, others): (Vec<_>, Vec<_>) = tables
        .into_iter()
        .partition(|path| split_name(path).1 == commonest);
    skipped.extend(others);
    skipped.sort_by(|a, b| crate::recording::natural_order(&file_name(a), &file_name(b)));
    match &files[..] {
        [] => {
            return Err(no_recording(
                folder,
                "it is not a recording in any known format",
            ));
        }
        [only] if skipped.is_empty() && !loose::ends_in_other_thing(&split_name(only).0) => {
            return open_file(only, reader);
        }
        _ if skipped.is_empty() => {}
        _ => reader.assume(format!(
            "Not taken as units: {}.",
            listed(skipped.iter().map(|path| file_name(path)))
        )),
    }
    Ok(Box::new(UnitFiles {
        folder: folder.into(),
        files,
    }))
}

pub(super) fn is_unit_file(path: &Path) -> bool {
    let (stem, extension) = split_name(path);
    let is_other = |word: &str| {
        [
            "readme", "license", "notes", "events", "event", "stim", "stimuli", "stimulus",
            "trials", "onsets", "observed",
        ]
        .contains(&word)
    };
    path.is_file()
        && TABLE_EXTENSIONS.contains(&extension.as_str())
        && !stem
            .to_lowercase()
            .split(|letter: char| !letter.is_alphabetic())
            .any(is_other)
}

struct UnitFiles {
    folder: PathBuf,
    files: Vec<PathBuf>,
}

impl Source for UnitFiles {
    fn format(&self) -> &'static str {
        "folder with a file for each unit"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        // What is assumed of each file would fill the report, so it is said once.
        let said = reader.assumptions.len();
        let mut arrays = self
            .files
            .iter()
            .map(|path| array(path, reader))
            .collect::<Result<Vec<_>>>()?;
        reader.assumptions.truncate(said + 2);
        loose::read(&self.folder, "file", &mut arrays, reader)
    }
}

fn array(path: &Path, reader: &mut Reader) -> Result<Array> {
    let (name, extension) = split_name(path);
    let table = match extension.as_str() {
        "npy" => {
            let array = Npy::open(path, reader);
            // Only a file that says what else it is may be passed over for a fault.
            return match Array::of(&name, array) {
                Array {
                    values: Values::Unreadable(error),
                    ..
                } if !loose::names_other_thing(&name, &[]) => Err(error),
                array => Ok(array),
            };
        }
        "parquet" | "xlsx" => only_table(path, reader)?,
        _ => {
            let content = reader.text(path)?;
            text::from_text(path, &file_name(path), content, None, reader)
        }
    };
    let header = table
        .names
        .first()
        .filter(|_| table.has_header)
        .map(|name| Name::of(name));
    let is_mere_header = |values: &Vec<f64>| {
        values.is_empty() && header.as_ref().is_some_and(|name| !name.is_time())
    };
    let values = table.single_train().and_then(|values| {
        values.filter(|values| !is_mere_header(values)).ok_or_else(|| {
            unreadable(path, "in a folder with a file for each unit, each must be one row or one column of times, and this is not")
                .remedy("move it out of the folder; or if it is the table of all spikes, name it in place of the folder")
        })
    });
    let values = match values {
        Err(error) if !loose::names_other_thing(&name, &[]) => return Err(error),
        values => values.map_or_else(Values::Unreadable, Values::Numbers),
    };
    Ok(Array {
        name,
        values,
        unit: header.and_then(|_| table.stated_unit(0)),
    })
}
