//! `spikecast batch`.

use super::{Place, refuse_failures, show_study};
use crate::Result;
use crate::cli::analysis::AnalysisFlags;
use crate::cli::compare::AlsoCompare;
use crate::cli::recordings::ReadingFlags;
use crate::cli::{Common, Console};
use crate::io::config;
use crate::jobs::config::RecordingConfig;
use crate::jobs::recording::Job;
use crate::jobs::{self, BatchSettings};

pub(super) const HELP: &str = "\
Reading flags apply to every recording, and a column of the manifest overrides them. A rerun skips recordings
whose inputs and settings are unchanged. Several processes may work on one study at once.

Examples:
  spikecast batch manifest.csv -o study --auto
  spikecast batch manifest.csv -o study --only rat1    One recording, as in a cluster job; then run merge";

#[derive(clap::Args)]
pub(in crate::cli) struct Batch {
    #[command(flatten)]
    place: Place,
    /// Analyse only this recording, and write no study report; may be repeated
    #[arg(long, value_name = "ID")]
    only: Vec<String>,
    /// Check the manifest and print its ids, one to a line; analyse nothing
    #[arg(long, conflicts_with = "only")]
    list: bool,
    /// Run recordings side by side only while their expected memory fits in this much
    #[arg(long, value_name = "GB", default_value_t = 4.0)]
    memory: f64,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    compare: AlsoCompare,
}

impl Batch {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let settings = self.settings(common)?;
        let Place { manifest, output } = &self.place;
        if self.list {
            console.print(jobs::list_recordings(manifest, output, &settings)?.join("\n"));
            return Ok(());
        }
        let batch = jobs::batch(manifest, output, &settings, console)?;
        for warning in &batch.warnings {
            console.warn(warning);
        }
        console.print(format_args!(
            "Recordings: {} analysed, {} unchanged, {} failed.",
            batch.n_analysed,
            batch.n_unchanged,
            batch.failures.len()
        ));
        match &batch.merged {
            Some(merged) => show_study(merged, output, console),
            None => refuse_failures(&batch.failures),
        }
    }

    /// Lays the flags over the config.
    fn settings(&self, common: &Common) -> Result<BatchSettings> {
        let config = RecordingConfig::load(common)?;
        let mut job = Job::from_flags(config, &self.analysis, &self.compare, common)?;
        // What was fitted to one recording is simply given for a study.
        job.settings.fitted.clear();
        Ok(BatchSettings {
            seed: job.config.seed,
            reading: config::overlay(&job.config.reading, &self.reading)?,
            analysis: job.settings,
            compare: job.config.compare,
            only: self.only.clone(),
            memory: self.memory,
        })
    }
}
