//! The readers. A format is recognised by its content, and yields units and tables. Everything after that is shared:
//! cleaning, choosing units, finding events and observed time.
//!
//! Each module uses only those before it here: `zero`, `options` and `reader`; `files`, `choice` and `signals`; `table` and
//! `activity`; `metadata`, `trials`, `population` and `trains`; `codes`, `spikes`, `select` and `events`; `formats`; `spans` and
//! `trial_aligned`; `binned`; `assemble`; `arrays`.

mod activity;
mod arrays;
mod assemble;
mod binned;
mod choice;
mod codes;
mod events;
mod files;
mod formats;
mod guard;
mod hdf5;
mod metadata;
mod options;
mod population;
mod reader;
mod select;
mod signals;
mod spans;
mod spikes;
mod table;
mod tracking;
mod trains;
mod trial_aligned;
mod trials;
mod zero;

use std::path::Path;

pub(crate) use crate::recording::metadata::column_called;
pub use arrays::{
    ActivityArray, Arrays, InSeconds, UnitArray, recording_from_arrays, recording_from_frames,
};
pub(crate) use assemble::Loaded;
pub(crate) use events::{ANALYSED, Candidate};
pub(crate) use guard::is_guarding;
pub use options::{Layout, ReadOptions, TimeUnit};
pub(crate) use reader::listed;
pub use tracking::read_tracking;

use crate::{Progress, Recording, Result, Silent};
use formats::detect;
use reader::Reader;

/// Reads the file or folder at `path`.
///
/// # Errors
/// If it is unreadable or holds no spikes, or if anything that would change the numbers is in doubt: which column is
/// meant, whether times are seconds, whether events and spikes share a clock.
pub fn read_recording(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Recording> {
    read_recording_with_progress(path, options, &Silent)
}

/// Like [`read_recording`], and stops when `progress` says that it is cancelled.
///
/// # Errors
/// As [`read_recording`], or [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
pub fn read_recording_with_progress(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Recording> {
    Ok(load(path.as_ref(), options, progress)?.recording)
}

/// Reads a recording that is fit for analysis.
pub(crate) fn load(path: &Path, options: &ReadOptions, progress: &dyn Progress) -> Result<Loaded> {
    survey(path, options, progress)?.fit_for_analysis()
}

/// Reads as much as can be read, and lists what stands in the way of an analysis.
pub(crate) fn survey(
    path: &Path,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Loaded> {
    options.check()?;
    progress.stage(&format!("Reading {}", reader::file_name(path)), 0);
    let mut reader = Reader::new(options, progress);
    let source = detect::open(path, &mut reader)?;
    assemble::assemble(path, source, reader)
}

/// How many values the binned activity at `path` has, if it is a folder of that or a NumPy file. Only headers are read.
pub(crate) fn count_binned_values(path: &Path) -> Option<u64> {
    let options = ReadOptions::default();
    let reader = &mut Reader::new(&options, &Silent);
    let file = detect::activity_file(path).unwrap_or(path.into());
    let is_numpy = ["npy", "npz"].contains(&files::split_name(&file).1.as_str());
    let mut source = is_numpy.then(|| detect::open(&file, reader).ok())??;
    let shape = source.activity(reader).ok()??.array.shape;
    (shape.len() == 3).then(|| {
        shape
            .iter()
            .fold(1, |count: u64, &length| count.saturating_mul(length as u64))
    })
}

/// The header and the rows of a small table in any format, as text.
pub(crate) fn read_labels(path: &Path) -> Result<(Vec<String>, Vec<Vec<String>>)> {
    let options = ReadOptions::default();
    let table = detect::only_table(path, &mut Reader::new(&options, &Silent))?;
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
