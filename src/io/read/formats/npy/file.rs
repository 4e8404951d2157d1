//! A lone `.npy` file: a table of times, or an array of activity.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::Header;
use crate::io::read::activity::{Activity, Stored, Take};
use crate::io::read::files::split_name;
use crate::io::read::formats::plain::Plain;
use crate::io::read::formats::source::Source;
use crate::io::read::options::Axis;
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
use crate::io::read::table::Table;
use crate::{Error, Result};

const FORMAT: &str = "NumPy array";

pub(in crate::io::read::formats) struct NpyFile {
    path: PathBuf,
    header: Header,
    /// Once it has been read as a table.
    plain: Option<Plain>,
    is_activity: bool,
}

impl NpyFile {
    pub(in crate::io::read::formats) fn open(path: &Path, reader: &mut Reader) -> Result<Self> {
        let file = reader.open(path)?;
        let n_bytes = file
            .metadata()
            .map_err(|error| Error::io("read", path, &error))?
            .len();
        Ok(Self {
            path: path.into(),
            header: Header::read(path, file, n_bytes)?,
            plain: None,
            is_activity: false,
        })
    }

    pub(in crate::io::read::formats) fn stored(&self) -> Stored {
        self.header.stored(&split_name(&self.path).0)
    }

    /// The array of a folder of binned activity, whose layout fixes its axes.
    fn is_in_layout(&self) -> bool {
        self.stored().name.eq_ignore_ascii_case("activity")
    }

    fn is_surely_activity(&self) -> bool {
        self.is_in_layout() || self.stored().n_long_axes() > 2
    }

    fn plain(&mut self, reader: &mut Reader) -> Result<&mut Plain> {
        let plain = match self.plain.take() {
            Some(plain) => plain,
            None => Plain::new(FORMAT, vec![super::table(&self.path, reader)?]),
        };
        Ok(self.plain.insert(plain))
    }
}

impl Source for NpyFile {
    fn format(&self) -> &'static str {
        if self.is_activity {
            "NumPy array of activity"
        } else {
            FORMAT
        }
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        if self.is_surely_activity() {
            return Ok(None);
        }
        self.plain(reader)?.spikes(reader)
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        let is_asked = reader.options.asks_for_activity() && self.header.shape.len() > 1;
        self.is_activity = is_asked || self.is_surely_activity();
        let has_order = self.is_in_layout() && self.header.shape.len() == 3;
        Ok(self.is_activity.then(|| Activity {
            axes: has_order.then(|| vec![Axis::Trials, Axis::Units, Axis::Time]),
            ..Activity::in_file(&self.path, self.stored())
        }))
    }

    fn pour(&mut self, _: &Stored, take: Take) -> Result<()> {
        let file = File::open(&self.path).map_err(|error| Error::io("read", &self.path, &error))?;
        self.header.pour(&self.path, file, take)
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        if self.is_activity {
            return Ok(Vec::new());
        }
        self.plain(reader)?.tables(reader)
    }
}
