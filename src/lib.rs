//! Tests whether neurons predict their own future activity, and learn from the surprise.

pub mod analysis;
#[doc(hidden)]
pub mod cli;
pub mod compare;
mod error;
mod experiments;
pub mod io;
mod models;
mod progress;
mod recording;
pub mod report;
mod stats;
pub mod study;
pub mod synth;
#[cfg(test)]
mod testing;

pub use error::{Error, Result};
pub use progress::{Progress, Silent};
pub use recording::{Event, Intervals, Recording, Time, Unit, Window};
