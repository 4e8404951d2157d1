//! The published simulations, each with the paper's values beside the measured ones.
//!
//! An experiment is a struct of settings, whose defaults are the published ones. Change the fields that differ, and
//! [`run`] it:
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::simulate::{Options, Published, StdpWindow, run};
//!
//! let mut settings = StdpWindow::default();
//! settings.tau_m = vec![10.0];
//! settings.longest_ms = 5;
//! let simulation = run(&settings, &Options::default(), &Silent)?;
//!
//! // An input that comes before the spike grows stronger.
//! let check = simulation.check("weak_first_tau_10").unwrap();
//! assert_eq!(check.published, Some(Published::Words("above 1")));
//! assert!(check.measured.unwrap() > 1.0);
//! assert_eq!(simulation.table("window").unwrap().shape(), (8, 3));
//! # Ok::<(), spikecast::Error>(())
//! ```
//!
//! A program that has only names, as the command line does, lists the [`experiments`] and runs a [`Request`]:
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::simulate::{Options, Request, experiments};
//!
//! assert!(experiments().iter().any(|experiment| experiment.name == "energy"));
//! let request = Request::new("energy").with("levels", 10)?;
//! let simulation = request.run(&Options::default(), &Silent)?;
//!
//! let scratch = tempfile::tempdir().unwrap();
//! simulation.save(scratch.path().join("energy"))?;
//! assert!(scratch.path().join("energy/report.html").exists());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod catalogue;
mod config;
mod options;
mod request;
mod simulation;

pub use catalogue::*;
pub(crate) use config::Config;
pub use options::Options;
pub use request::Request;
pub use simulation::Simulation;

pub use crate::experiments::luczak::{CifarMethod, MnistSetup, MnistVariant};
pub use crate::experiments::saponati::{Connections, Swept};
pub use crate::experiments::{Check, Checkpoint, Needs, Published};
pub use crate::models::anticipating::{Reset, Update};
pub use crate::models::rate::{FeedbackLearning, Rule};
use crate::{Progress, Result};

/// Runs the experiment whose `settings` these are.
///
/// # Errors
/// If a setting is out of range, the data cannot be had, learning diverges, or the run is cancelled.
pub fn run<E: Experiment>(
    settings: &E,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Simulation> {
    Request::of(settings)?.run(options, progress)
}
