//! The files that a result came from, each with its hash.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Error, Progress, Result};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct InputFile {
    path: String,
    bytes: u64,
    /// As `sha256sum` prints it.
    sha256: String,
}

impl InputFile {
    pub(crate) fn path(&self) -> &Path {
        Path::new(&self.path)
    }
}

pub(crate) fn hash_all(paths: &[PathBuf], progress: &dyn Progress) -> Result<Vec<InputFile>> {
    paths.par_iter().map(|path| hash(path, progress)).collect()
}

fn hash(path: &Path, progress: &dyn Progress) -> Result<InputFile> {
    /// Bytes between two looks at whether the work is cancelled.
    const BLOCK: u64 = 1 << 22;
    let failed = |error: std::io::Error| Error::io("read", path, &error);
    let mut file = BufReader::with_capacity(1 << 18, File::open(path).map_err(failed)?);
    let mut hasher = Sha256::new();
    let mut bytes = 0;
    loop {
        progress.check()?;
        match std::io::copy(&mut file.by_ref().take(BLOCK), &mut hasher).map_err(failed)? {
            0 => break,
            copied => bytes += copied,
        }
    }
    let absolute = std::path::absolute(path).map_err(failed)?;
    Ok(InputFile {
        path: absolute.display().to_string(),
        bytes,
        sha256: format!("{:x}", hasher.finalize()),
    })
}
