//! Looking around in folders.

use std::path::{Path, PathBuf};

use super::reader::file_name;
use crate::recording::natural_order;
use crate::{Error, Result};

/// A search gives up after this many folders, so that naming a whole disk does not hang.
const MAX_FOLDERS: usize = 5000;

pub(super) fn parent(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// What a folder holds, in natural order, without hidden files and backups.
pub(super) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || {
        std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<std::io::Result<Vec<_>>>()
    };
    let mut paths = list().map_err(|error| Error::io("read", folder, &error))?;
    paths
        .retain(|path| !file_name(path).starts_with(['.', '~']) && !file_name(path).ends_with('~'));
    paths.sort_by(|a, b| natural_order(&file_name(a), &file_name(b)));
    Ok(paths)
}

/// The files in a folder whose names pass `is_wanted`. A folder that cannot be listed has none.
pub(super) fn files_in(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let mut paths = entries(folder).unwrap_or_default();
    paths.retain(|path| is_wanted(&file_name(path)) && path.is_file());
    paths
}

/// `root` and the folders down to `depth` levels under it, the nearest first.
pub(super) fn folders_under(root: &Path, depth: usize) -> Vec<PathBuf> {
    let mut found = vec![root.to_path_buf()];
    let mut level = 0..1;
    for _ in 0..depth {
        for at in level.clone() {
            if found.len() < MAX_FOLDERS {
                let children = entries(&found[at]).unwrap_or_default();
                found.extend(children.into_iter().filter(|path| path.is_dir()));
            }
        }
        level = level.end..found.len();
    }
    found
}

/// `folder` and those above it, `count` in all.
pub(super) fn folders_above(folder: &Path, count: usize) -> Vec<PathBuf> {
    let whole = std::fs::canonicalize(folder).unwrap_or(folder.into());
    let above = whole.ancestors().skip(1).map(Path::to_path_buf);
    std::iter::once(folder.into())
        .chain(above)
        .take(count)
        .collect()
}

/// The way from `root` to `path`, with forward slashes on every system.
pub(super) fn relative(path: &Path, root: &Path) -> String {
    path.strip_prefix(root)
        .unwrap_or(path)
        .to_string_lossy()
        .replace('\\', "/")
}

/// A file's name and its extension, both without `.gz`.
pub(super) fn split_name(path: &Path) -> (String, String) {
    let name = file_name(path);
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    (stem.into(), extension.to_lowercase())
}
