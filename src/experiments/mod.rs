//! The published simulations, one experiment for each figure. The `simulate` module makes them public.

mod batch;
mod checkpoint;
pub(crate) mod luczak;
mod outcome;
mod preset;
pub(crate) mod saponati;
mod settings;
mod table;
pub(crate) mod whittington;

pub use checkpoint::Checkpoint;
pub(crate) use outcome::Outcome;
pub use outcome::{Check, Published};
pub(crate) use preset::{Heading, Preset};
pub(crate) use settings::Settings;
pub(crate) use table::{Table, Value};

use crate::io::datasets::Source;
use crate::{Progress, Recording, Result};

/// A simulation, as its settings. Their defaults are the published ones unless the outcome lists a departure.
pub(crate) trait Experiment: Settings {
    const ABOUT: About;
    /// The settings that choose among published results, rather than depart from them.
    const CHOICES: &[&str] = &[];

    fn presets() -> Vec<Preset<Self>> {
        Vec::new()
    }

    /// The same, cut down to about a minute or less.
    #[must_use]
    fn quick(self) -> Self {
        self
    }

    /// Runs with settings that are each within their range. It must ask `context.progress` several times a second
    /// whether it is cancelled.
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

/// The data that an experiment runs on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Needs {
    /// It makes its own.
    Nothing,
    /// The handwritten digits of MNIST.
    Mnist,
    /// The photographs of CIFAR-10.
    Cifar10,
    /// A recording of the user's.
    Recording,
}

impl Needs {
    pub(crate) fn is_images(self) -> bool {
        matches!(self, Self::Mnist | Self::Cifar10)
    }
}

/// What a run needs besides its settings.
pub(crate) struct Context<'a> {
    pub(crate) seed: u64,
    pub(crate) data: &'a Source,
    pub(crate) recording: Option<&'a Recording>,
    pub(crate) checkpoint: Option<&'a Checkpoint>,
    /// Set by a run that trains in epochs: the one that it started after.
    pub(crate) started_after: std::sync::OnceLock<usize>,
    pub(crate) progress: &'a dyn Progress,
}
