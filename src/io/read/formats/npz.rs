//! NumPy's `.npz` archives: a sorting of SpikeInterface, a table with an array for each column, or an array for each unit.

use std::path::{Path, PathBuf};

use super::loose::{self, Array};

use super::source::Source;
use super::spikeinterface;
use crate::Result;

use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, file_name};
use crate::io::read::table::{Purpose, Table, Values};

pub(super) struct Npz {
    path: PathBuf,
    /// Those that have not been used.
    arrays: Vec<Array>,
}

impl Npz {
    /// `None` if it is another kind of zip archive.
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Option<Self>> {
        Ok(loose::unzip(path, reader)?.map(|arrays| Self {
            path: path.into(),
            arrays,
        }))
    }
}

impl Source for Npz {
    fn format(&self) -> &'static str {
        "NumPy or SpikeInterface archive"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        if spikeinterface::is_npz_sorting(&self.arrays) {
            return spikeinterface::from_npz(&self.path, std::mem::take(&mut self.arrays), reader)
                .map(Some);
        }
        loose::read(&self.path, "array", &mut self.arrays, reader)
    }

    /// A table for each set of equally long arrays.
    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = Vec::new();
        while let Some(length) = self.arrays.first().map(|array| array.values.len()) {
            let same = self
                .arrays
                .extract_if(.., |array| array.values.len() == length);
            let columns: Vec<(String, Values)> =
                same.map(|array| (array.name, array.values)).collect();
            let is_only = tables.is_empty() && self.arrays.is_empty();
            let name = if is_only {
                file_name(&self.path)
            } else {
                columns[0].0.clone()
            };
            let table = Table::of(&self.path, &name, columns);
            let has_times = length > Some(1)
                && (table.names.len() == 1 || table.time_columns().next().is_some());
            tables.push(table.with_purpose(if has_times {
                Purpose::Candidate
            } else {
                Purpose::Unlikely
            }));
        }
        Ok(tables)
    }
}
