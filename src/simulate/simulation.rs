//! What a run gives.

use std::fmt;
use std::path::Path;

use polars::prelude::DataFrame;
use serde::{Serialize, Serializer};

use super::config::Config;
use crate::Result;
use crate::experiments::{Check, Checkpoint};
use crate::io::folder::StagedFolder;
use crate::report::simulation::Report;

/// The name under which a simulation's folder is written.
const AUTHOR: &str = "simulate";

/// A finished run. It serializes as its `summary.json`, and prints as a table of published and measured values.
#[derive(Debug, Clone)]
pub struct Simulation {
    pub(super) report: Report,
    pub(super) config: Config,
    pub(super) resumed_after: Option<usize>,
    /// Only if the run trained with one.
    pub(super) checkpoint: Option<Checkpoint>,
}

impl Simulation {
    /// The experiment's name.
    pub fn experiment(&self) -> &'static str {
        self.report.about.name
    }

    /// Each measured value, beside the published one if there is one.
    pub fn checks(&self) -> &[Check] {
        &self.report.outcome.checks
    }

    /// The check with that [name](Check::name).
    pub fn check(&self, name: &str) -> Option<&Check> {
        self.checks().iter().find(|check| check.name == name)
    }

    /// How it was done, with each assumption and each departure from the paper.
    pub fn notes(&self) -> &[String] {
        &self.report.outcome.notes
    }

    /// What calls for caution.
    pub fn warnings(&self) -> &[String] {
        &self.report.outcome.warnings
    }

    /// The names of its tables, which are those of the CSV files without their ending.
    pub fn table_names(&self) -> Vec<&str> {
        let tables = self.report.outcome.tables.iter();
        tables.map(|table| table.name.as_str()).collect()
    }

    /// One of its tables. Every number in it is an `f64`, counts included.
    pub fn table(&self, name: &str) -> Option<DataFrame> {
        let mut tables = self.report.outcome.tables.iter();
        Some(tables.find(|table| table.name == name)?.to_frame())
    }

    /// The names of its figures, which are those of the SVG files without their ending.
    pub fn figure_names(&self) -> Vec<&str> {
        let figures = self.report.figures.iter();
        figures.map(|figure| figure.name.as_str()).collect()
    }

    /// One of its figures, as SVG.
    pub fn figure(&self, name: &str) -> Option<String> {
        let mut figures = self.report.figures.iter();
        Some(figures.find(|figure| figure.name == name)?.draw().svg)
    }

    /// The epoch after which training went on from a checkpoint, if it did.
    pub fn resumed_after(&self) -> Option<usize> {
        self.resumed_after
    }

    /// Writes the folder that `spikecast simulate` writes, whole or not at all. The run's checkpoint is then no longer
    /// needed, and is deleted unless it was to be [kept](Checkpoint::keep).
    ///
    /// # Errors
    /// If the folder cannot be written, or holds anything but an earlier simulation.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        let mut staged = StagedFolder::create(folder, AUTHOR)?;
        staged.write("config.toml", self.config.to_text_in(folder)?)?;
        self.report.write(&mut staged)?;
        staged.commit()?;
        if let Some(checkpoint) = &self.checkpoint
            && !checkpoint.keep
        {
            // A short run never wrote one, and one left behind does no harm.
            let _ = std::fs::remove_file(&checkpoint.path);
        }
        Ok(())
    }

    /// Finds out now, and not after an hour of work, whether [`Self::save`] could write to `folder`.
    ///
    /// # Errors
    /// If it could not.
    pub fn check_folder(folder: impl AsRef<Path>) -> Result<()> {
        StagedFolder::create(folder.as_ref(), AUTHOR).map(drop)
    }
}

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report.text())
    }
}

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.report.summary().serialize(serializer)
    }
}
