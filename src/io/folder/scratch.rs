//! Unfinished work on a folder: where it lies, who holds it, and clearing what a killed run has left of it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::contents::{Owner, PARTIAL};
use crate::io::lock::Lock;
use crate::{Error, Result};

const LOCK: &str = "lock";
/// A scratch folder without a lock is a probe, or is just being made. Neither lasts this long.
const SETTLING: Duration = Duration::from_secs(600);

/// A temporary folder with the subfolder `new`. It is locked for as long as its process lives.
pub(super) struct Scratch {
    /// It comes first, so that it is closed before its folder is removed.
    _lock: Option<Lock>,
    folder: TempDir,
}

impl Scratch {
    /// For work on `destination`, within the folder `inside`.
    pub(super) fn new(destination: &Path, inside: &Path) -> io::Result<Self> {
        let folder = temporary(destination, inside)?;
        let lock = Lock::try_take(&folder.path().join(LOCK)).ok().flatten();
        fs::create_dir(folder.path().join("new"))?;
        Ok(Self {
            _lock: lock,
            folder,
        })
    }

    pub(super) fn path(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn keep(self) -> PathBuf {
        self.folder.keep()
    }
}

fn temporary(destination: &Path, inside: &Path) -> io::Result<TempDir> {
    tempfile::Builder::new()
        .prefix(&partial_prefix(destination))
        .tempdir_in(inside)
}

/// Tries to write in `destination` or, if it does not exist, in the nearest folder above it that does. It leaves nothing.
pub(super) fn probe(destination: &Path) -> io::Result<()> {
    let whole = std::path::absolute(destination)?;
    let nearest = whole
        .ancestors()
        .find(|path| path.symlink_metadata().is_ok());
    // The error of a temporary folder names that, which would only confuse.
    temporary(destination, nearest.unwrap_or(&whole))
        .map(drop)
        .map_err(|error| error.kind().into())
}

/// Keeps other runs from replacing the result in `folder`, or adding to it, until it is dropped. It waits for them, so
/// hold it only while files are put in place. Where folders cannot be locked, it holds nothing.
#[must_use]
pub(crate) fn hold(folder: &Path) -> Option<File> {
    let handle = File::open(Owner::of(folder).folder).ok()?;
    handle.lock().ok().map(|()| handle)
}

/// Removes what killed runs left of `destination`, beside it and in it, and spares the work of live ones. Call it only
/// once the destination is whole: until then, a leftover may hold the only copy of the earlier result.
pub(super) fn sweep_abandoned(destination: &Path) {
    let is_abandoned = |scratch: &PathBuf| {
        if ["new", "old"]
            .iter()
            .any(|name| scratch.join(name).exists())
        {
            let lock = Lock::try_take(&scratch.join(LOCK)).ok().flatten();
            return lock.is_some_and(|lock| lock.is_enforced());
        }
        let modified = scratch.metadata().and_then(|about| about.modified());
        modified.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > SETTLING))
    };
    for place in destination.parent().into_iter().chain([destination]) {
        for scratch in partials(destination, place).filter(is_abandoned) {
            let _ = fs::remove_dir_all(scratch);
        }
    }
}

/// The scratch folders of `destination` in `place`.
fn partials(destination: &Path, place: &Path) -> impl Iterator<Item = PathBuf> {
    let prefix = partial_prefix(destination);
    let entries = fs::read_dir(place).into_iter().flatten().flatten();
    entries
        .filter(move |entry| entry.file_name().to_string_lossy().starts_with(&prefix))
        .map(|entry| entry.path())
}

/// Whether `folder` exists and cannot be swapped for one beside it: it is a mount point, or its parent is read-only.
///
/// Only a try can tell, since a folder that is mounted into a container may be on the same device as its parent.
pub(super) fn is_fixed_in_place(folder: &Path) -> bool {
    let Ok(folder) = fs::canonicalize(folder) else {
        return false;
    };
    let probe = |place| temporary(&folder, place);
    let (Ok(inside), Some(Ok(beside))) = (probe(folder.as_path()), folder.parent().map(probe))
    else {
        return true;
    };
    fs::rename(inside.path(), beside.path().join("probe")).is_err()
}

/// The place for a file that belongs to unfinished work on `folder`: beside it, with this `ending` added to its name.
/// Beside a mount point it could not be written or would not last, so there it goes inside.
pub(crate) fn companion(folder: &Path, ending: &str) -> Result<PathBuf> {
    let absolute =
        std::path::absolute(folder).map_err(|error| Error::io("write", folder, &error))?;
    let beside = absolute.components().as_path().with_added_extension(ending);
    if !beside.exists() && is_fixed_in_place(folder) {
        return Ok(absolute.join(format!("{PARTIAL}{ending}")));
    }
    Ok(beside)
}

/// Removes what killed runs left of `destination`. No other process may be writing it.
pub(crate) fn sweep_partial(destination: &Path) {
    for scratch in destination
        .parent()
        .into_iter()
        .flat_map(|place| partials(destination, place))
    {
        let _ = fs::remove_dir_all(scratch);
    }
}

fn partial_prefix(destination: &Path) -> String {
    let name = destination
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    format!("{PARTIAL}{}~", &name[..name.floor_char_boundary(120)])
}
