//! What a run needs besides its settings.

use std::path::PathBuf;

use crate::Recording;
use crate::experiments::Checkpoint;
use crate::io::datasets::Source;

/// The seed, the data and the checkpoint of a run. An experiment ignores what it does not [need](super::Needs).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Of all random numbers.
    pub seed: u64,
    /// The folder that holds MNIST or CIFAR-10, zipped or not. Without it, they are downloaded once to the user's cache.
    pub data: Option<PathBuf>,
    /// An address to download from, in place of the usual one.
    pub mirror: Option<String>,
    /// The recording that drives [`FavouredUnits`](super::FavouredUnits).
    pub recording: Option<&'a Recording>,
    /// Where training on images is saved as it goes, and resumed from. Without it, nothing is written.
    pub checkpoint: Option<Checkpoint>,
    /// Where the recording was read from, for the config file.
    pub(crate) recording_path: Option<PathBuf>,
}

impl Options<'_> {
    pub(super) fn source(&self) -> Source {
        match &self.data {
            Some(folder) => Source::Folder(folder.clone()),
            None => Source::Cache {
                mirror: self.mirror.clone(),
            },
        }
    }
}
