//! Whole jobs, from files to a finished folder: what the commands of the same names do.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::jobs::{BatchSettings, batch, draft_manifest, merge};
//!
//! let scratch = tempfile::tempdir().unwrap();
//! let manifest = scratch.path().join("manifest.csv");
//! let folder = scratch.path().join("study");
//! draft_manifest("fixtures/synthetic", &manifest)?;
//!
//! let mut settings = BatchSettings::default();
//! settings.analysis.shuffles = 99;
//! let done = batch(&manifest, &folder, &settings, &Silent)?;
//! assert_eq!((done.n_analysed, done.failures.len()), (1, 0));
//!
//! let merged = merge(&manifest, &folder, &Silent)?;
//! assert_eq!(merged.units_frame().height(), 20);
//! # Ok::<(), spikecast::Error>(())
//! ```

mod batch;
pub(crate) mod config;
mod draft;
mod inspect;
mod join;
mod memory;
mod merge;
pub(crate) mod recording;
mod rules;
mod session;
mod snapshot;
pub(crate) mod split;

pub use batch::{Batch, BatchSettings, batch, list_recordings};
pub use draft::draft_manifest;
pub use inspect::{Inspected, inspect};
pub use join::{JoinSettings, join};
pub use merge::merge;
pub(crate) use rules::compare_in_folder;
pub use rules::{add_comparison, add_comparison_with, virtual_recording};
pub use session::Session;
pub use snapshot::Snapshot;
