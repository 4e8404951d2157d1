//! A study folder's record of which recordings are finished, which failed, and which another process is working on.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::io::folder::{self, StagedFolder};
use crate::io::inputs::{InputFile, hash_all};
use crate::io::saved::{Versioned, read_json};
use crate::{Error, Result};

const STAMP: &str = "batch.json";

pub(crate) struct Ledger {
    recordings: PathBuf,
}

/// What a result was made from. It is written into the result, so it exists only once that is whole.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stamp {
    config: String,
    inputs: Vec<InputFile>,
    /// The names in each folder that was searched, since a new file there can change the result.
    folders: BTreeMap<String, Vec<String>>,
}

/// The sole right to write one recording's result. The system takes it back if the process dies.
pub(crate) struct Claim(#[expect(dead_code, reason = "held for its lock")] File);

impl Stamp {
    /// `named` are the paths in the manifest. Any other input was found by searching its folder.
    pub(crate) fn new(config: String, inputs: Vec<InputFile>, named: &[PathBuf]) -> Self {
        let named: Vec<PathBuf> = named
            .iter()
            .filter_map(|path| std::path::absolute(path).ok())
            .collect();
        let found = inputs
            .iter()
            .map(InputFile::path)
            .filter(|path| !named.iter().any(|own| own == path));
        let folders = found.filter_map(Path::parent).chain(
            named
                .iter()
                .map(PathBuf::as_path)
                .filter(|path| path.is_dir()),
        );
        let folders = folders
            .map(|folder| (folder.display().to_string(), listing(folder)))
            .collect();
        Self {
            config,
            inputs,
            folders,
        }
    }

    pub(crate) fn write(self, folder: &mut StagedFolder) -> Result<()> {
        folder.write_json(STAMP, &Versioned::new(self))
    }
}

fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries
        .map(|entry| entry.file_name().to_string_lossy().into())
        .collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort_unstable();
    names
}

impl Ledger {
    pub(crate) fn new(study: &Path) -> Self {
        Self {
            recordings: study.join("recordings"),
        }
    }

    pub(crate) fn folder(&self, id: &str) -> PathBuf {
        self.recordings.join(id)
    }

    /// With an ending, the recording's lock or its last error.
    fn state(&self, id: &str) -> PathBuf {
        self.recordings.join(".state").join(id)
    }

    /// `None` if another process has the recording, unless told to wait for it.
    pub(crate) fn claim(&self, id: &str, wait: bool) -> Result<Option<Claim>> {
        let path = self.state(id).with_added_extension("lock");
        let open = || {
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            File::options().create(true).append(true).open(&path)
        };
        let file = open().map_err(|error| Error::io("write", &path, &error))?;
        match if wait {
            file.lock().map_err(TryLockError::Error)
        } else {
            file.try_lock()
        } {
            Ok(()) => folder::sweep_partial(&self.folder(id)),
            Err(TryLockError::WouldBlock) => return Ok(None),
            // Some cluster file systems have no locks. Work may then be done twice, but each folder is still whole.
            Err(TryLockError::Error(_)) => {}
        }
        Ok(Some(Claim(file)))
    }

    /// Whether the recording has a whole result from this version, this `config` and unchanged inputs.
    pub(crate) fn is_current(&self, id: &str, config: &str) -> bool {
        let result = self.folder(id);
        let Ok(Versioned {
            version,
            content:
                Stamp {
                    config: used,
                    inputs,
                    folders,
                },
            ..
        }) = read_json(&result, STAMP)
        else {
            return false;
        };
        let paths: Vec<PathBuf> = inputs.iter().map(|input| input.path().into()).collect();
        (&*version, &*used) == (env!("CARGO_PKG_VERSION"), config)
            && folder::first_missing(&result, "analyze", |_| false).is_none()
            && folders
                .iter()
                .all(|(folder, names)| listing(Path::new(folder)) == *names)
            && hash_all(&paths).is_ok_and(|now| now == inputs)
    }

    /// An error stands until the next success, so that an outdated result is not taken for the recording's.
    pub(crate) fn record(&self, id: &str, error: Option<&Error>) -> Result<()> {
        let path = self.state(id).with_added_extension("failed");
        let result = match error {
            Some(error) => fs::write(&path, error.sentence()),
            None if path.exists() => fs::remove_file(&path),
            None => Ok(()),
        };
        result.map_err(|error| Error::io("write", &path, &error))
    }

    pub(super) fn failure(&self, id: &str) -> Option<String> {
        let text = fs::read_to_string(self.state(id).with_added_extension("failed")).ok()?;
        Some(if text.is_empty() {
            "it failed, and the disk had no room for the error".into()
        } else {
            text
        })
    }
}
