//! A study's folder: where each recording's result lies, which recordings failed, and which are being worked on.

use std::fs;
use std::path::{Path, PathBuf};

use crate::io::folder::{self, StagedFolder};
use crate::io::lock::Lock;
use crate::{Error, Result};

/// Both `batch` and `merge` write a study folder under this name.
const AUTHOR: &str = "batch";

pub(crate) struct StudyFolder {
    path: PathBuf,
}

impl StudyFolder {
    /// Refuses a folder that holds anything but a study. Once it is one, the user may keep other files in it.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let study = Self { path: path.into() };
        let is_study = match folder::author(path) {
            Some(author) => author == AUTHOR,
            None => study.has_recordings(),
        };
        if !is_study {
            StagedFolder::check(path, AUTHOR)?;
        }
        Ok(study)
    }

    /// Refuses a folder in which no recording has been tried.
    pub(crate) fn open_existing(path: &Path) -> Result<Self> {
        let study = Self { path: path.into() };
        if !study.has_recordings() {
            let task = format!("cannot merge {}", path.display());
            return Err(Error::new(task, "it holds no recordings folder")
                .remedy("name the folder that `spikecast batch` wrote to"));
        }
        Self::open(path)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Begins the files at the top of the folder.
    pub(crate) fn stage_report(&self) -> Result<StagedFolder> {
        Ok(StagedFolder::amend(&self.path, AUTHOR)?.durable())
    }

    /// The result folder of one recording.
    pub(crate) fn result(&self, id: &str) -> PathBuf {
        self.recordings().join(id)
    }

    /// The sole right to write one recording's result. `None` while another process has it.
    pub(crate) fn try_lock(&self, id: &str) -> Result<Option<Lock>> {
        let lock = Lock::try_take(&self.state_file(id, "lock"))?;
        if lock.as_ref().is_some_and(Lock::is_enforced) {
            folder::sweep_partial(&self.result(id));
        }
        Ok(lock)
    }

    /// Marks the recording as failed until [`Self::record_success`]. If the process is killed before then, an
    /// outdated result is not taken for the recording's.
    pub(crate) fn record_start(&self, id: &str) -> Result<()> {
        let reason = "its last analysis was killed or cancelled, or is still running";
        self.write_failure(id, reason)
    }

    pub(crate) fn record_failure(&self, id: &str, error: &Error) -> Result<()> {
        self.write_failure(id, &error.sentence())
    }

    pub(crate) fn record_success(&self, id: &str) -> Result<()> {
        let path = self.state_file(id, "failed");
        if path.exists() {
            fs::remove_file(&path).map_err(|error| Error::io("remove", &path, &error))?;
        }
        Ok(())
    }

    /// Why the recording's last analysis gave no result.
    pub(super) fn failure(&self, id: &str) -> Option<String> {
        let reason = fs::read_to_string(self.state_file(id, "failed")).ok()?;
        if reason.is_empty() {
            return Some("it failed, and the disk had no room for the error".into());
        }
        Some(reason)
    }

    fn write_failure(&self, id: &str, reason: &str) -> Result<()> {
        let path = self.state_file(id, "failed");
        fs::write(&path, reason).map_err(|error| Error::io("write", &path, &error))
    }

    fn has_recordings(&self) -> bool {
        self.recordings().is_dir()
    }

    fn recordings(&self) -> PathBuf {
        self.path.join("recordings")
    }

    fn state_file(&self, id: &str, ending: &str) -> PathBuf {
        let name = format!("{id}.{ending}");
        self.recordings().join(".state").join(name)
    }
}
