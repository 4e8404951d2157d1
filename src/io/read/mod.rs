//! The readers. A format is recognised by its content, and yields units and tables. Everything after that is shared:
//! cleaning, choosing units, finding events and observed time.

mod assemble;
mod detect;
mod events;
mod filter;
mod formats;
mod guard;
mod hdf5;
mod options;
mod population;
mod reader;
mod select;
mod spans;
mod table;
mod trains;
mod trial_aligned;

use std::path::{Path, PathBuf};

pub(crate) use events::Candidate;
pub(crate) use guard::is_guarding;
pub use options::{Layout, ReadOptions, TimeUnit};
pub(crate) use reader::{Problem, listed};

use crate::{Progress, Recording, Result, Silent};

/// A recording, and what else was learnt while reading it.
pub(crate) struct Loaded {
    pub(crate) recording: Recording,
    pub(crate) format: &'static str,
    /// Every file that was read.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) problems: Vec<Problem>,
}

/// Reads the file or folder at `path`.
///
/// # Errors
/// If it is unreadable or holds no spikes, or if anything that would change the numbers is in doubt: which column is
/// meant, whether times are seconds, whether events and spikes share a clock.
pub fn read_recording(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Recording> {
    Ok(load(path.as_ref(), options, &Silent)?.recording)
}

/// Reads a recording that is fit for analysis.
pub(crate) fn load(path: &Path, options: &ReadOptions, progress: &dyn Progress) -> Result<Loaded> {
    let loaded = survey(path, options, progress)?;
    match loaded.problems.first() {
        Some(problem) => Err(problem.error.clone()),
        None => Ok(loaded),
    }
}

/// Reads as much as can be read, and lists what stands in the way of an analysis.
pub(crate) fn survey(
    path: &Path,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Loaded> {
    options.check()?;
    progress.stage(&format!("Reading {}", reader::file_name(path)), 0);
    assemble::assemble(path, reader::Reader::new(options))
}

/// The header and the rows of a small table in any format, as text.
pub(crate) fn read_labels(path: &Path) -> Result<(Vec<String>, Vec<Vec<String>>)> {
    let options = ReadOptions::default();
    let table = detect::only_table(path, &mut reader::Reader::new(&options))?;
    let columns = (0..table.names.len())
        .map(|column| table.labels(column))
        .collect::<Result<Vec<_>>>()?;
    let rows = (0..columns.first().map_or(0, |column| column.codes.len())).map(|row| {
        columns
            .iter()
            .map(|column| column.get(row).to_string())
            .collect()
    });
    Ok((table.names.clone(), rows.collect()))
}
