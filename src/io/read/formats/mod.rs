//! One reader for each format. To add one, implement [`Source`] and give it a line in `detect`.

pub(super) mod alf;
pub(super) mod evt;
pub(super) mod folder;
pub(super) mod klusters;
pub(super) mod mat;
pub(super) mod nex;
pub(super) mod npy;
pub(super) mod nwb;
pub(super) mod phy;
pub(super) mod plain;

use super::population::Population;
use super::reader::Reader;
use super::table::Table;
use crate::Result;

/// An opened file or folder.
pub(super) trait Source {
    /// What `inspect` calls it.
    fn format(&self) -> &'static str;

    /// `None` if it holds only events.
    fn spikes(&mut self, _reader: &mut Reader) -> Result<Option<Population>> {
        Ok(None)
    }

    /// Its events and intervals. A table that [`Source::spikes`] has used is no longer among them.
    fn tables(&mut self, _reader: &mut Reader) -> Result<Vec<Table>> {
        Ok(Vec::new())
    }
}
