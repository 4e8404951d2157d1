//! Tests whether neurons predict their own future activity, and learn from the surprise.
//!
//! | To | Use |
//! |---|---|
//! | Get a [`Recording`] | [`io::read_recording`], [`Recording::new`] or [`synth::synthesize`] |
//! | Join sessions of the same neurons | [`days::join`] |
//! | Analyse it | [`analysis::analyze`] |
//! | Find the learning rule that it looks like | [`compare::compare`] |
//! | Size an experiment | [`plan::plan`] |
//! | Test effects over animals | [`study::pool`] |
//! | Run a study from a manifest | [`jobs::batch()`] |
//! | Run a published simulation | [`simulate::run`] |
//! | Write a result folder | [`report::write_analysis`] |
//!
//! Settings start from their `Default`, and you set the fields that differ.

pub mod analysis;
#[doc(hidden)]
pub mod cli;
pub mod compare;
pub mod days;
mod error;
mod experiments;
pub mod io;
pub mod jobs;
mod models;
mod parse;
pub mod plan;
mod progress;
mod recording;
pub mod report;
pub mod simulate;
mod stats;
pub mod study;
pub mod synth;
mod table;
#[cfg(test)]
mod testing;

pub use ndarray;
pub use polars;

pub use error::{Error, ErrorKind, Result};
pub use progress::{Progress, Silent};
pub use recording::{Binned, Columns, Event, Intervals, Recording, Signal, Time, Unit, Window};
