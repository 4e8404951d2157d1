//! NumPy's `.npz` archives: a sorting of SpikeInterface, a table with an array for each column, an array for each unit,
//! or an array of activity with lists that describe it.

use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::loose::{self, Array};
use super::source::Source;
use super::spikeinterface;
use crate::Result;
use crate::io::read::activity::{self, Activity, FrameClock, Stored, Take};
use crate::io::read::choice::Fit;
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, file_name};
use crate::io::read::table::{Purpose, Table, Values};

pub(super) struct Npz {
    path: PathBuf,
    archive: Archive,
    /// Those that have not been used.
    arrays: Vec<Array>,
}

impl Npz {
    /// `None` if it is another kind of zip archive.
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Option<Self>> {
        Ok(Archive::open(path, reader)?.map(|mut archive| Self {
            path: path.into(),
            arrays: std::mem::take(&mut archive.arrays),
            archive,
        }))
    }

    /// Whether there is an array of activity, and the lists beside it describe its axes or are not named as spikes.
    fn holds_only_activity(&self) -> bool {
        let is_activity = |array: &Stored| array.fit() >= Some(Fit::Possible);
        self.archive.stored().filter(is_activity).any(|stored| {
            let is_an_axis = |len: usize| {
                stored
                    .shape
                    .iter()
                    .any(|&length| len == length || len == length + 1)
            };
            let lists = || {
                self.arrays
                    .iter()
                    .filter(|array| array.values.len() > Some(1))
            };
            let describes = |array: &Array| {
                array.values.len().is_some_and(is_an_axis)
                    || loose::names_other_thing(&array.name, &[])
            };
            lists().all(describes)
                || (stored.fit() > Some(Fit::Possible) && !lists().any(Array::names_spikes))
        })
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
        if self.holds_only_activity() {
            return Ok(None);
        }
        loose::read(&self.path, "array", &mut self.arrays, reader)
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        let Some(array) = activity::choose(&self.path, self.archive.stored().collect(), reader)?
        else {
            return Ok(None);
        };
        self.arrays.retain(|array| array.values.len().is_some());
        let rate = |array: &Array| match &array.values {
            Values::Numbers(values) if activity::RATE_NAMES.contains(&array.name.as_str()) => {
                values.first().copied()
            }
            _ => None,
        };
        let rate = self.arrays.iter().find_map(rate);
        // pynapple calls the values of a TsdFrame d, and their units columns.
        if array.name == "d" {
            for list in self.arrays.iter_mut().filter(|list| list.name == "columns") {
                list.name = "unit".into();
            }
            self.arrays
                .retain(|list| !["start", "end", "type"].contains(&list.name.as_str()));
        }
        Ok(Some(Activity {
            frames: rate.map(|rate| FrameClock::Regular { start: 0.0, rate }),
            ..Activity::in_file(&self.path, array)
        }))
    }

    fn pour(&mut self, array: &Stored, take: Take) -> Result<()> {
        self.archive.pour(array, take)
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
