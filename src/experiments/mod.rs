//! The published simulations, one experiment for each figure. `spikecast simulate` runs them.

mod batch;
mod checkpoint;
pub(crate) mod luczak;
mod outcome;
pub(crate) mod saponati;
mod settings;
mod table;
pub(crate) mod whittington;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use outcome::{Check, Outcome, Published};
pub(crate) use settings::{Field, Settings};
pub(crate) use table::{Table, Value};

use crate::io::datasets::Source;
use crate::{Progress, Recording, Result};

/// A simulation, as its settings. Their defaults are the published ones unless the outcome lists a departure.
pub(crate) trait Experiment: Settings {
    const ABOUT: About;
    /// The settings that choose among published results, rather than depart from them.
    const CHOICES: &[&str] = &[];

    /// Other published settings of the same experiment, by name.
    fn presets() -> Vec<(&'static str, Self)> {
        Vec::new()
    }

    /// The same, cut down to about a minute or less.
    #[must_use]
    fn quick(self) -> Self {
        self
    }

    /// Runs with settings that are each within their range.
    fn run(&self, context: &Context) -> Result<Outcome>;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct About {
    /// The name on the command line.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// The paper and the figure.
    pub(crate) source: &'static str,
    pub(crate) needs: Needs,
    /// Flags for an example of its use.
    pub(crate) example: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needs {
    Nothing,
    Mnist,
    Cifar10,
    Recording,
}

/// What a run needs besides its settings.
pub(crate) struct Context<'a> {
    pub(crate) seed: u64,
    pub(crate) data: &'a Source,
    pub(crate) recording: Option<&'a Recording>,
    pub(crate) checkpoint: &'a Checkpoint,
    pub(crate) progress: &'a dyn Progress,
}
