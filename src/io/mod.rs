//! Any supported file or folder, as a [`Recording`](crate::Recording).
//!
//! Whatever is dropped or assumed on the way ends up in its [warnings](crate::Recording::warnings) or
//! [assumptions](crate::Recording::assumptions).
//!
//! ```
//! use spikecast::io::{ReadOptions, read_recording};
//!
//! let mut options = ReadOptions::default();
//! options.events = Some("fixtures/synthetic/events.csv".into());
//! let recording = read_recording("fixtures/synthetic/spikes.csv", &options)?;
//! assert_eq!((recording.units().len(), recording.events().len()), (20, 84));
//! # Ok::<(), spikecast::Error>(())
//! ```

pub(crate) mod config;
pub(crate) mod csv_out;
pub(crate) mod datasets;
pub(crate) mod folder;
pub(crate) mod groups;
pub(crate) mod inputs;
pub(crate) mod lock;
pub(crate) mod paths;
pub(crate) mod read;
pub(crate) mod saved;
pub(crate) mod tidy;

pub use read::{
    ActivityArray, Arrays, InSeconds, Layout, ReadOptions, TimeUnit, UnitArray, read_recording,
    read_recording_with_progress, read_tracking, recording_from_arrays, recording_from_frames,
};
