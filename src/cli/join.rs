//! `spikecast join`.

use std::path::{Path, PathBuf};

use super::recordings::ReadingFlags;
use super::{Common, Console};
use crate::Result;
use crate::io::config;
use crate::jobs::{JoinSettings, join};
use crate::report::words::counted;

pub(super) const HELP: &str = "\
The tracking table has a row for each neuron and a column for each session, in order. A cell holds the unit's name,
and is empty where the neuron was not found. UnitMatch's MatchTable.csv and UnitMatch.mat, and CellReg's
cellRegistered*.mat, are read as they are. Only neurons that were found in every session are kept.

Reading flags apply to every session, and a file that they name is looked for in each session's own folder.

Examples:
  spikecast join day1 day2 day3 --tracking tracking.csv -o days
  spikecast analyze days --auto --phases session -o result";

#[derive(clap::Args)]
pub(super) struct Join {
    /// The file or folder of each session, in time order; may be left out with --config
    #[arg(value_name = "SESSION", required_unless_present = "config")]
    recordings: Vec<PathBuf>,
    /// The folder for the joined recording
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// The table that says which units are the same neuron
    #[arg(long, value_name = "FILE")]
    tracking: Option<PathBuf>,
    /// Its cells are not names, but places in each session counted from 1, with 0 for not found, as CellReg's are
    #[arg(long)]
    by_position: bool,
    /// In place of a table: units of the same name are the same neuron, as when the sessions were sorted together
    #[arg(long, conflicts_with_all = ["tracking", "by_position"])]
    same_names: bool,
    /// What the column `session` calls each of them [default: the names of their files or folders]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    sessions: Vec<String>,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Join {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let joined = join(&self.settings(common)?, &self.output, console)?;
        let recording = &joined.recording;
        for warning in recording.warnings() {
            console.warn(warning);
        }
        for assumption in recording.assumptions() {
            console.print(assumption);
        }
        console.print(format_args!(
            "Wrote {} of {} and {} to {}; its tracking.csv lists every neuron.\nSessions: {}. To compare them, analyze it with --phases session.",
            recording.units().len(),
            counted(joined.neurons.len(), "neuron"),
            counted(recording.events().len(), "trial"),
            self.output.display(),
            joined.sessions.join(", ")
        ));
        Ok(())
    }

    /// Lays the flags over the config, whose paths are relative to it.
    fn settings(&self, common: &Common) -> Result<JoinSettings> {
        let file = common.config.as_deref();
        let mut settings: JoinSettings = config::load(file)?;
        let home = file.and_then(Path::parent).unwrap_or(Path::new(""));
        for path in settings.recordings.iter_mut().chain(&mut settings.tracking) {
            *path = home.join(&path);
        }
        if !self.recordings.is_empty() {
            settings.recordings.clone_from(&self.recordings);
            settings.sessions.clear();
        }
        if !self.sessions.is_empty() {
            settings.sessions.clone_from(&self.sessions);
        }
        if self.tracking.is_some() || self.same_names {
            settings.tracking.clone_from(&self.tracking);
            (settings.same_names, settings.by_position) = (self.same_names, false);
        }
        settings.by_position |= self.by_position;
        settings.reading = config::overlay(&settings.reading, &self.reading)?;
        Ok(settings)
    }
}
