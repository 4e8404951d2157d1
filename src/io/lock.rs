//! Keeps two processes from writing the same result. The system takes a lock back when its process dies.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use crate::{Error, Result};

/// Held until it is dropped.
pub(crate) struct Lock {
    _file: File,
    /// Some cluster file systems have no locks. Work goes on there, and the user is told.
    warning: Option<String>,
}

impl Lock {
    /// Locks the file at `path`, which is made if need be. `None` while another process holds it.
    pub(crate) fn try_take(path: &Path) -> Result<Option<Self>> {
        let file = open(path).map_err(|error| Error::io("write", path, &error))?;
        let answer = file.try_lock();
        Ok(Self::from_answer(file, answer, path))
    }

    fn from_answer(file: File, answer: Result<(), TryLockError>, path: &Path) -> Option<Self> {
        let warning = match answer {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return None,
            Err(TryLockError::Error(cause)) => Some(format!(
                "Files in {} cannot be locked ({cause}), so nothing keeps a second run from working there at the \
                 same time.",
                path.parent().unwrap_or(path).display()
            )),
        };
        Some(Self {
            _file: file,
            warning,
        })
    }

    /// Whether other processes are really kept out.
    pub(crate) fn is_enforced(&self) -> bool {
        self.warning.is_none()
    }

    /// What to tell the user if they are not.
    pub(crate) fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

fn open(path: &Path) -> std::io::Result<File> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    // Windows cannot lock a file that is open only to append, and NFS needs it open to write.
    File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_keeps_others_out_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state/a.lock");
        let first = Lock::try_take(&path).unwrap().unwrap();
        assert!(first.is_enforced());
        assert!(Lock::try_take(&path).unwrap().is_none());
        drop(first);
        assert!(Lock::try_take(&path).unwrap().is_some());
    }

    #[test]
    fn a_file_system_without_locks_gives_a_warning() {
        let refusal = TryLockError::Error(std::io::Error::other("no locks available"));
        let file = tempfile::tempfile().unwrap();
        let lock = Lock::from_answer(file, Err(refusal), Path::new("study/a.lock")).unwrap();
        assert!(!lock.is_enforced());
        let warning = lock.warning().unwrap();
        assert!(warning.contains("study cannot be locked (no locks available)"));
    }
}
