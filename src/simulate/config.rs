//! The config file of a simulation.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::io::config;
use crate::io::paths::RelativePaths;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Config {
    pub(crate) experiment: Option<String>,
    pub(crate) preset: Option<String>,
    pub(crate) seed: Option<u64>,
    pub(crate) data: Option<PathBuf>,
    pub(crate) recording: Option<PathBuf>,
    /// Every other key is a setting of the experiment.
    #[serde(flatten)]
    pub(crate) settings: toml::Table,
    #[serde(default, skip_serializing_if = "RelativePaths::is_empty")]
    pub(super) relative_paths: RelativePaths,
}

impl Config {
    /// Without a file, nothing is set.
    pub(crate) fn read(file: Option<&Path>) -> Result<Self> {
        let mut config: Self = config::load(file)?;
        let home = file.and_then(Path::parent).unwrap_or(Path::new(""));
        for path in [&mut config.data, &mut config.recording]
            .into_iter()
            .flatten()
        {
            if let Some(moved) = config.relative_paths.moved(path, home) {
                *path = moved;
            }
        }
        Ok(config)
    }

    /// The text of the config file in the folder `result`.
    pub(super) fn to_text_in(&self, result: &Path) -> Result<String> {
        let mut config = self.clone();
        for input in self.data.iter().chain(&self.recording) {
            config.relative_paths.add(input, result);
        }
        config::to_text(&config)
    }
}
