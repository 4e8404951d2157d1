//! A finished folder, held in memory.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use super::config::RecordingConfig;
use crate::io::folder::{self, StagedFolder};
use crate::io::saved::damaged;
use crate::{Error, Result};

const CONFIG: &str = "config.toml";

/// The files that a command wrote to a folder. Saved elsewhere, they are the folder that it would have written there.
///
/// ```
/// use spikecast::jobs::Snapshot;
///
/// let snapshot = Snapshot::read("fixtures/synthetic")?;
/// assert_eq!(snapshot.command, "synth");
///
/// let copy = tempfile::tempdir().unwrap();
/// snapshot.save(copy.path())?;
/// assert_eq!(Snapshot::read(copy.path())?, snapshot);
/// # Ok::<(), spikecast::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The command that wrote them, such as `analyze`. Only its own output is ever replaced.
    pub command: String,
    /// The content of each, by its path in the folder, such as `figures/packets.svg`.
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Snapshot {
    /// The output of `command`.
    pub fn new(command: impl Into<String>, files: BTreeMap<String, Vec<u8>>) -> Self {
        let command = command.into();
        Self { command, files }
    }

    /// Reads what spikecast wrote to `folder`, and nothing else that it may hold.
    ///
    /// # Errors
    /// If spikecast did not write it, or a file is gone.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        std::fs::metadata(folder).map_err(|error| Error::io("read", folder, &error))?;
        let Some(command) = folder::author(folder) else {
            return Err(damaged(folder, "it is no folder that spikecast wrote"));
        };
        if let Some(name) = folder::first_missing(folder, &command, |_| false) {
            return Err(damaged(folder, format!("it has no {name}")));
        }
        let mut files = BTreeMap::new();
        for name in folder::files_of(folder, &command)? {
            let path = folder.join(&name);
            let mut content =
                std::fs::read(&path).map_err(|error| Error::io("read", &path, &error))?;
            // The inputs may have moved with the folder, and only here can they be found again.
            if config_with_inputs(&name, &content).is_some() {
                content = RecordingConfig::read(Some(&path))?.to_text()?.into();
            }
            files.insert(name, content);
        }
        Ok(Self { command, files })
    }

    /// Writes the files to `folder`, which appears whole or not at all.
    ///
    /// # Errors
    /// If it cannot be written, or holds anything but earlier output of the same command.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        let mut staged = StagedFolder::create(folder, &self.command)?;
        for (name, content) in &self.files {
            let is_plain = |part| matches!(part, Component::Normal(_));
            if !Path::new(name).components().all(is_plain) {
                return Err(damaged(folder, format!("{name} would lie outside it")));
            }
            match config_with_inputs(name, content) {
                Some(config) => {
                    let path = folder.join(name);
                    staged.write(name, config.to_text_in(path.parent().unwrap_or(folder))?)?;
                }
                None => staged.write(name, content)?,
            }
        }
        staged.commit()
    }
}

/// The settings in a file, if it is a config that names a recording outside its folder.
fn config_with_inputs(name: &str, content: &[u8]) -> Option<RecordingConfig> {
    if !Path::new(name).ends_with(CONFIG) {
        return None;
    }
    let mut table: toml::Table = toml::from_slice(content).ok()?;
    table.remove("format_version");
    let config: RecordingConfig = table.try_into().ok()?;
    config.recording.is_absolute().then_some(config)
}
