//! What a recording's result was made from, so that a rerun can tell whether it is still current.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::io::folder::{self, StagedFolder};
use crate::io::inputs::{InputFile, hash_all};
use crate::io::saved::{Versioned, read_json};
use crate::{Progress, Result};

const FILE: &str = "batch.json";

/// It is written into the result, so it exists only once that is whole.
#[derive(Serialize, Deserialize)]
pub(crate) struct Provenance {
    config: String,
    inputs: Vec<InputFile>,
    /// The names in each folder that was searched, since a new file there can change the result.
    folders: BTreeMap<String, Vec<String>>,
}

impl Provenance {
    /// `named` are the paths in the manifest. Any other input was found by searching its folder.
    pub(crate) fn new(config: String, inputs: Vec<InputFile>, named: &[PathBuf]) -> Self {
        let named: Vec<PathBuf> = named.iter().flat_map(std::path::absolute).collect();
        let mut searched: Vec<&Path> = named.iter().map(PathBuf::as_path).collect();
        searched.retain(|path| path.is_dir());
        for input in &inputs {
            if !named.iter().any(|path| path == input.path()) {
                searched.extend(input.path().parent());
            }
        }
        let folders = searched
            .into_iter()
            .map(|folder| (folder.display().to_string(), visible_names(folder)))
            .collect();
        Self {
            config,
            inputs,
            folders,
        }
    }

    pub(crate) fn write(self, result: &mut StagedFolder) -> Result<()> {
        result.write_json(FILE, &Versioned::new(self))
    }

    /// Whether `result` is whole, and comes from this version, this `config` and unchanged inputs.
    ///
    /// # Errors
    /// Only if cancelled.
    pub(crate) fn is_current(result: &Path, config: &str, progress: &dyn Progress) -> Result<bool> {
        let Ok(saved) = read_json::<Self>(result, FILE) else {
            return Ok(false);
        };
        let is_current = saved.version == env!("CARGO_PKG_VERSION")
            && saved.content.config == config
            && folder::first_missing(result, "analyze", |_| false).is_none()
            && saved.content.folders_are_unchanged()
            && saved.content.inputs_are_unchanged(progress);
        progress.check()?;
        Ok(is_current)
    }

    fn folders_are_unchanged(&self) -> bool {
        let mut folders = self.folders.iter();
        folders.all(|(folder, names)| visible_names(Path::new(folder)) == *names)
    }

    fn inputs_are_unchanged(&self, progress: &dyn Progress) -> bool {
        let paths: Vec<PathBuf> = self.inputs.iter().map(|file| file.path().into()).collect();
        hash_all(&paths, progress).is_ok_and(|now| now == self.inputs)
    }
}

fn visible_names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries
        .map(|entry| entry.file_name().to_string_lossy().into())
        .collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort_unstable();
    names
}
