//! The config file of `analyze`, which the other commands that read a recording accept too.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::io::config;
use crate::io::paths::RelativePaths;
use crate::io::read::ReadOptions;
use crate::{Error, Result};

/// The key of `[analysis]` that names a file, which the analysis itself never reads.
pub(crate) const GROUPS_FROM: &str = "groups_from";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RecordingConfig {
    #[serde(skip_serializing_if = "is_unset")]
    pub(crate) recording: PathBuf,
    pub(crate) seed: u64,
    /// The column by which the units are split into populations.
    pub(crate) split_by: Option<String>,
    /// The one of those that is analysed. Empty for the units that have no value.
    pub(crate) split_group: Option<String>,
    pub(crate) reading: ReadOptions,
    pub(crate) analysis: toml::Table,
    pub(crate) compare: Option<crate::compare::Settings>,
    #[serde(skip_serializing_if = "RelativePaths::is_empty")]
    pub(crate) relative_paths: RelativePaths,
}

impl RecordingConfig {
    /// The paths in a config file are relative to it. Without a file, every setting has its default.
    pub(crate) fn read(file: Option<&Path>) -> Result<Self> {
        let mut config: Self = config::load(file)?;
        let home = file.and_then(Path::parent).unwrap_or(Path::new(""));
        let relative_paths = std::mem::take(&mut config.relative_paths);
        config.change_paths(|path| {
            let moved = relative_paths.moved(path, home);
            Ok(moved.unwrap_or_else(|| home.join(path)))
        })?;
        Ok(config)
    }

    /// The text of a config file that works from any folder.
    pub(crate) fn to_text(&self) -> Result<String> {
        config::to_text(&self.clone().with_absolute_paths()?)
    }

    pub(super) fn with_absolute_paths(mut self) -> Result<Self> {
        self.change_paths(absolute)?;
        Ok(self)
    }

    /// The same for the folder `result`, where it also works once that has been moved together with the inputs.
    pub(crate) fn to_text_in(&self, result: &Path) -> Result<String> {
        let mut config = self.clone();
        let mut relative_paths = RelativePaths::default();
        config.change_paths(|path| {
            let path = absolute(path)?;
            relative_paths.add(&path, result);
            Ok(path)
        })?;
        config.relative_paths = relative_paths;
        config::to_text(&config)
    }

    /// Passes the path of every input through `change`.
    fn change_paths(&mut self, mut change: impl FnMut(&Path) -> Result<PathBuf>) -> Result<()> {
        let paths = std::iter::once(&mut self.recording).chain(self.reading.paths_mut());
        for path in paths.filter(|path| !path.as_os_str().is_empty()) {
            *path = change(path)?;
        }
        if let Some(toml::Value::String(path)) = self.analysis.get_mut(GROUPS_FROM) {
            *path = change(Path::new(path))?.display().to_string();
        }
        Ok(())
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Error::io("read", path, &error))
}

pub(crate) fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
