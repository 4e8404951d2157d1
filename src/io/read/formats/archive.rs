//! The arrays of an `.npz`. Lists are loaded, and wider arrays stay in the file until they are poured.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::loose::Array;
use super::npy::{Header, Npy};
use crate::io::read::activity::{Stored, Take};
use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, faulty, unreadable};
use crate::parse::limits::{too_packed, unpacked_limit};
use crate::{Error, Result};

pub(super) struct Archive {
    path: PathBuf,
    archive: ZipArchive<BufReader<File>>,
    /// All of them. Those of several dimensions are unreadable here.
    pub(super) arrays: Vec<Array>,
    /// Those of several dimensions, which stay in the archive.
    wide: Vec<(String, Header)>,
}

impl Archive {
    /// `None` if it is another kind of zip archive.
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Option<Self>> {
        let file = reader.open(path)?;
        let n_bytes = file
            .metadata()
            .map_err(|error| Error::io("read", path, &error))?
            .len();
        let mut archive = guarded(path, || ZipArchive::new(BufReader::new(file)))?;
        let mut left = unpacked_limit(n_bytes);
        let (mut arrays, mut wide) = (Vec::new(), Vec::new());
        for index in 0..archive.len() {
            reader.progress.check()?;
            let part = guarded(path, || archive.by_index(index))?;
            let (name, size) = (
                guarded(path, || part.name().map(String::from))?,
                part.size(),
            );
            let Some(name) = name.strip_suffix(".npy").filter(|name| !name.contains('/')) else {
                return Ok(None);
            };
            let place = path.join(name);
            let header = Header::read(&place, part, size).ok();
            let (array, cost) = match header.filter(|header| header.stored(name).n_long_axes() > 1)
            {
                Some(header) => {
                    let cause = format!(
                        "it has the shape {}, not one value for each row",
                        header.stored(name).spelt_shape()
                    );
                    wide.push((name.into(), header));
                    (
                        Err(unreadable(&place, cause).remedy("check that it is the right file")),
                        size,
                    )
                }
                None => {
                    let (part, mut unpacked) =
                        (guarded(path, || archive.by_index(index))?, Vec::new());
                    guarded(path, || part.take(left).read_to_end(&mut unpacked))?;
                    let n_bytes = unpacked.len();
                    let array = Npy::in_memory(&place, unpacked);
                    let widened = array
                        .as_ref()
                        .map_or(0, |array| array.len() * size_of::<f64>());
                    (array, widened.max(n_bytes) as u64)
                }
            };
            left = left
                .checked_sub(cost.saturating_add(1))
                .ok_or_else(|| faulty(path)(too_packed("it")))?;
            arrays.push(Array::of(name, array));
        }
        Ok(Some(Self {
            path: path.into(),
            archive,
            arrays,
            wide,
        }))
    }

    /// The arrays of several dimensions.
    pub(super) fn stored(&self) -> impl Iterator<Item = Stored> {
        self.wide.iter().map(|(name, header)| header.stored(name))
    }

    pub(super) fn pour(&mut self, array: &Stored, take: Take) -> Result<()> {
        let (path, archive) = (&self.path, &mut self.archive);
        let part = guarded(path, || archive.by_name(&format!("{}.npy", array.name)))?;
        let found = self.wide.iter().find(|(name, _)| *name == array.name);
        found.map_or(Ok(()), |(_, header)| header.pour(path, part, take))
    }
}
