//! Tells the files that spikecast wrote to a folder from everybody else's.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Lists what was written, so that a later run can tell its own files from the user's.
pub(super) const MANIFEST: &str = ".spikecast.json";
const FORMAT_VERSION: u32 = 1;
/// Begins the name of a file or folder that is being written. A kill can leave one behind.
pub(super) const PARTIAL: &str = ".spikecast-partial-";

/// Files and folders that file browsers, Jupyter and file systems make unasked.
const LITTER_NAMES: [&str; 11] = [
    ".DS_Store",
    ".Spotlight-V100",
    ".fseventsd",
    ".directory",
    ".ipynb_checkpoints",
    ".snapshot",
    "@eaDir",
    "Thumbs.db",
    "desktop.ini",
    "lost+found",
    "System Volume Information",
];
/// The beginnings of more: macOS's attributes, the locks of office programs, and deleted files that are still open or
/// in a bin.
const LITTER_PREFIXES: [&str; 7] = [
    "._",
    "~$",
    ".~lock.",
    ".nfs",
    ".fuse_hidden",
    ".smbdelete",
    ".Trash",
];

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    format_version: u32,
    /// The command that wrote the folder. Only the same command may replace it.
    pub(super) command: String,
    pub(super) files: BTreeSet<String>,
}

impl Manifest {
    pub(super) fn new(command: &str) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            command: command.into(),
            files: BTreeSet::new(),
        }
    }

    fn own(folder: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(folder.join(MANIFEST)).ok()?).ok()
    }

    /// The folder's own list, or its part of its owner's.
    fn read(folder: &Path) -> Option<Self> {
        let owner = Owner::of(folder);
        let mut manifest = Self::own(&owner.folder)?;
        let within = manifest
            .files
            .iter()
            .filter_map(|name| name.strip_prefix(&owner.prefix));
        manifest.files = within.map(String::from).collect();
        Some(manifest)
    }
}

/// The folder whose list has the files of a result: that itself, or for `groups/NAME` the split result around it.
pub(super) struct Owner {
    pub(super) folder: PathBuf,
    /// What that list has before the name of each.
    pub(super) prefix: String,
}

impl Owner {
    pub(super) fn of(result: &Path) -> Self {
        let around = || {
            let whole = fs::canonicalize(result)
                .ok()
                .filter(|whole| !whole.join(MANIFEST).exists())?;
            let folder = whole
                .parent()
                .filter(|groups| groups.ends_with("groups"))?
                .parent()?;
            let prefix = format!("groups/{}/", whole.file_name()?.to_str()?);
            let is_listed = Manifest::own(folder)?
                .files
                .iter()
                .any(|name| name.starts_with(&prefix));
            is_listed.then(|| Self {
                folder: folder.into(),
                prefix,
            })
        };
        around().unwrap_or_else(|| Self {
            folder: result.into(),
            prefix: String::new(),
        })
    }
}

/// What a folder that may be replaced holds.
pub(super) struct Contents {
    /// The files of the earlier result that are still there.
    pub(super) earlier: BTreeSet<String>,
    /// Whether other programs left anything. It blocks no rerun, but it is never deleted: a notebook's checkpoint may be
    /// somebody's only copy.
    pub(super) has_litter: bool,
}

impl Contents {
    /// Fails if the folder holds a file of the user's, or the output of another command.
    pub(super) fn of(folder: &Path, command: &str) -> Result<Self> {
        let mut contents = Self {
            earlier: BTreeSet::new(),
            has_litter: false,
        };
        if !folder.exists() {
            return Ok(contents);
        }
        if !Owner::of(folder).prefix.is_empty() {
            return Err(refusal(folder, "it is one group of a larger result"));
        }
        let ours = files_of(folder, command)?;
        contents
            .add(folder, "")
            .map_err(|error| Error::io("read", folder, &error))?;
        if let Some(name) = contents.earlier.difference(&ours).next() {
            let cause = format!("it holds {name}, which spikecast did not write");
            return Err(refusal(folder, cause));
        }
        Ok(contents)
    }

    /// Takes in everything under `folder`, with `prefix` before each name.
    fn add(&mut self, folder: &Path, prefix: &str) -> std::io::Result<()> {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let file_name = entry.file_name().to_string_lossy().into_owned();
            let name = format!("{prefix}{file_name}");
            if name == MANIFEST || file_name.starts_with(PARTIAL) {
                continue;
            }
            if is_litter(&file_name) {
                self.has_litter = true;
            } else if entry.file_type()?.is_dir() {
                self.add(&entry.path(), &format!("{name}/"))?;
            } else {
                self.earlier.insert(name);
            }
        }
        Ok(())
    }
}

fn is_litter(name: &str) -> bool {
    LITTER_NAMES.contains(&name)
        || LITTER_PREFIXES
            .iter()
            .any(|prefix| name.starts_with(prefix))
}

/// The command that wrote `folder`, if one did.
pub(crate) fn author(folder: &Path) -> Option<String> {
    Manifest::read(folder).map(|manifest| manifest.command)
}

/// The first file that `command` wrote to `folder` and that is gone. A folder that it did not write lacks its list.
pub(crate) fn first_missing(
    folder: &Path,
    command: &str,
    is_optional: fn(&str) -> bool,
) -> Option<String> {
    let files = files_of(folder, command).unwrap_or_default();
    if files.is_empty() {
        return Some(MANIFEST.into());
    }
    files
        .into_iter()
        .find(|name| !is_optional(name) && !folder.join(name).is_file())
}

/// What `command` has written to `folder`.
pub(crate) fn files_of(folder: &Path, command: &str) -> Result<BTreeSet<String>> {
    if folder.exists() && !folder.is_dir() {
        return Err(refusal(folder, "it is a file, not a folder"));
    }
    let Some(mut manifest) = Manifest::read(folder) else {
        return Ok(BTreeSet::new());
    };
    if manifest.format_version > FORMAT_VERSION {
        return Err(refusal(folder, "a newer version of spikecast wrote it"));
    }
    if manifest.command != command {
        let cause = format!("it holds the output of `spikecast {}`", manifest.command);
        return Err(refusal(folder, cause));
    }
    // A name in an edited list must not reach outside the folder.
    manifest.files.retain(|name| {
        Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
    });
    Ok(manifest.files)
}

pub(super) fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("will not replace {}", path.display()), cause)
        .remedy("choose a new folder with -o, or move that one away")
}
