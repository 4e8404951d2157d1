//! The files that a result came from, each with its hash.

use std::fs::File;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Error, Result};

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

pub(crate) fn hash_all(paths: &[PathBuf]) -> Result<Vec<InputFile>> {
    paths
        .par_iter()
        .map(|path| hash(path).map_err(|error| Error::io("read", path, &error)))
        .collect()
}

fn hash(path: &Path) -> std::io::Result<InputFile> {
    let mut hasher = Sha256::new();
    let bytes = std::io::copy(
        &mut std::io::BufReader::with_capacity(1 << 18, File::open(path)?),
        &mut hasher,
    )?;
    Ok(InputFile {
        path: std::path::absolute(path)?.display().to_string(),
        bytes,
        sha256: format!("{:x}", hasher.finalize()),
    })
}
