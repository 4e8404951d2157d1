//! From an experiment's name and a few changes to its full settings, and from those to its result.

use std::path::PathBuf;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::catalogue::{Entry, Experiment, to_table};
use super::config::Config;
use super::options::Options;
use super::simulation::Simulation;
use crate::analysis::quality::summarize;
use crate::experiments::{Context, Heading, Needs};
use crate::models::kernels::InstructionSet;
use crate::report::simulation::Report;
use crate::{Error, Progress, Result};

/// An experiment by name, with the settings that differ from the published ones.
///
/// The preset comes first, then `quick`, then the single settings. Serialized, those stand beside the other fields:
/// `{"experiment": "stdp-window", "quick": true, "tau_m": 20}`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// The name of one of the [`experiments`](super::experiments()).
    pub experiment: String,
    /// Other published settings to start from.
    pub preset: Option<String>,
    /// Whether to cut the run down to about a minute or less.
    #[serde(default)]
    pub quick: bool,
    #[serde(flatten)]
    pub(crate) changes: Table,
    /// The settings of a config file, which go between the preset and `quick`.
    #[serde(skip)]
    pub(crate) saved: Table,
}

/// A request with every setting filled in and checked.
pub(crate) struct Resolved {
    entry: Entry,
    preset: Option<String>,
    settings: Table,
    /// Each setting that departs from the published ones, as `key = value`.
    departures: Vec<String>,
}

impl Request {
    /// The experiment with its published settings.
    pub fn new(experiment: impl Into<String>) -> Self {
        Self {
            experiment: experiment.into(),
            preset: None,
            quick: false,
            changes: Table::new(),
            saved: Table::new(),
        }
    }

    /// Changes one setting. A single value may stand for a list of one.
    ///
    /// # Errors
    /// If the value is not a number, a flag, a name or a list of them. The key and the range are checked by the run.
    pub fn with(mut self, key: &str, value: impl Serialize) -> Result<Self> {
        let value = Value::try_from(value)
            .map_err(|cause| Error::usage(format!("cannot set {key}"), cause))?;
        self.changes.insert(key.into(), value);
        Ok(self)
    }

    /// Runs it.
    ///
    /// # Errors
    /// If a name is unknown, and otherwise as [`run`](super::run).
    pub fn run(&self, options: &Options, progress: &dyn Progress) -> Result<Simulation> {
        self.resolve()?.run(options, progress)
    }

    /// The request that gives these settings. It names the preset that they are nearest to, so that a published
    /// preset is not reported as a departure from the paper.
    pub(super) fn of<E: Experiment>(settings: &E) -> Result<Self> {
        let entry = Entry::named(E::NAME)?;
        let mut request = Self::new(E::NAME);
        request.changes = to_table(settings)?;
        let mut fewest = departures(&entry, &request.changes, &entry.defaults).len();
        for &name in &entry.description.presets {
            let count = departures(&entry, &request.changes, &(entry.preset)(name)?).len();
            if count < fewest {
                fewest = count;
                request.preset = Some(name.into());
            }
        }
        Ok(request)
    }

    pub(crate) fn resolve(&self) -> Result<Resolved> {
        let entry = Entry::named(&self.experiment)?;
        let published = match &self.preset {
            Some(name) => (entry.preset)(name)?,
            None => entry.defaults.clone(),
        };
        let mut settings = published.clone();
        overlay(&mut settings, &self.saved);
        if self.quick {
            settings = (entry.quick)(settings)?;
        }
        overlay(&mut settings, &self.changes);
        let settings = (entry.checked)(settings)?;
        Ok(Resolved {
            departures: departures(&entry, &settings, &published),
            preset: self.preset.clone(),
            entry,
            settings,
        })
    }
}

fn overlay(settings: &mut Table, changes: &Table) {
    for (key, value) in changes {
        let wants_list = settings.get(key).is_some_and(Value::is_array);
        let value = match value {
            Value::Array(_) => value.clone(),
            single if wants_list => Value::Array(vec![single.clone()]),
            single => single.clone(),
        };
        settings.insert(key.clone(), value);
    }
}

fn departures(entry: &Entry, settings: &Table, published: &Table) -> Vec<String> {
    let mut departures = Vec::new();
    for (key, value) in settings {
        if published.get(key) != Some(value) && !entry.choices.contains(&key.as_str()) {
            departures.push(format!("{key} = {value}"));
        }
    }
    departures
}

impl Resolved {
    pub(crate) fn needs(&self) -> Needs {
        self.entry.about.needs
    }

    pub(crate) fn run(self, options: &Options, progress: &dyn Progress) -> Result<Simulation> {
        InstructionSet::requested()?;
        progress.check()?;
        let context = Context {
            seed: options.seed,
            data: &options.source(),
            recording: options
                .recording
                .filter(|_| self.needs() == Needs::Recording),
            checkpoint: options.checkpoint.as_ref(),
            started_after: OnceLock::new(),
            progress,
        };
        let mut outcome = (self.entry.run)(self.settings.clone(), &context)?;
        if let Some(recording) = context.recording {
            let summary = summarize(recording);
            outcome.warnings.extend(summary.warnings);
            outcome.notes.extend(summary.assumptions);
        }
        if !self.departures.is_empty() {
            outcome.warnings.push(format!(
                "This run changes the default settings: {}. The published values stay the paper's.",
                self.departures.join(", ")
            ));
        }

        let started_after = context.started_after.get().copied();
        let used_checkpoint = options
            .checkpoint
            .clone()
            .filter(|_| started_after.is_some());
        let mut about = self.entry.about;
        let is_chosen = |heading: &Heading| Some(heading.name) == self.preset.as_deref();
        let preset = self.entry.headings.iter().copied().find(is_chosen);
        if let Some(preset) = preset {
            about.source = preset.source.unwrap_or(about.source);
            preset.arrange(&mut outcome.checks);
        }
        let report = Report {
            about,
            preset,
            seed: options.seed,
            figures: (self.entry.draw)(&outcome),
            outcome,
        };
        Ok(Simulation {
            report,
            config: self.config(options),
            resumed_after: started_after.filter(|&epoch| epoch > 0),
            checkpoint: used_checkpoint,
        })
    }

    fn config(self, options: &Options) -> Config {
        let absolute = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
        let data = options.data.clone().filter(|_| self.needs().is_images());
        Config {
            experiment: Some(self.entry.about.name.into()),
            preset: self.preset,
            seed: Some(options.seed),
            data: data.map(absolute),
            recording: options.recording_path.clone().map(absolute),
            settings: self.settings,
            ..Config::default()
        }
    }
}
