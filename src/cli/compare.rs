//! `spikecast compare`, and the flags by which `analyze` and `batch` do the same.

use std::path::PathBuf;

use serde::Serialize;

use super::recordings::RecordingConfig;
use super::{Common, Console};
use crate::Result;
use crate::compare::Settings;
use crate::io::config;
use crate::jobs::compare_in_folder;
use crate::report::comparison;

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Comparing learning rules")]
pub(super) struct CompareFlags {
    /// Virtual recordings for each rule [default: 4000]
    #[arg(long, value_name = "N")]
    simulations: Option<u32>,
    /// Simulate larger experiments too, to see what would separate the leading rules [default: true]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    larger: Option<bool>,
}

#[derive(clap::Args)]
pub(super) struct AlsoCompare {
    /// Compare learning rules too, as `spikecast compare` does
    #[arg(long, help_heading = "Comparing learning rules")]
    compare: bool,
    #[command(flatten)]
    flags: CompareFlags,
}

impl CompareFlags {
    fn resolve(&self, saved: Option<Settings>) -> Result<Settings> {
        let settings = config::overlay(&saved.unwrap_or_default(), self)?;
        settings.check().map(|()| settings)
    }
}

impl AlsoCompare {
    /// `None` if neither a flag nor the config asks for a comparison.
    pub(super) fn resolve(&self, saved: Option<Settings>) -> Result<Option<Settings>> {
        let is_wanted =
            self.compare || saved.is_some() || !config::to_table(&self.flags)?.is_empty();
        is_wanted.then(|| self.flags.resolve(saved)).transpose()
    }
}

#[derive(clap::Args)]
pub(super) struct Compare {
    /// A folder that `spikecast analyze` wrote; the comparison goes into it and into its report
    #[arg(value_name = "RESULT_DIR")]
    result: PathBuf,
    #[command(flatten)]
    flags: CompareFlags,
}

impl Compare {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let result = &self.result;
        let settings = self.flags.resolve(RecordingConfig::load(common)?.compare)?;
        let outcome = compare_in_folder(result, None, &settings, common.seed, console)?;
        if let Some(comparison) = outcome.ok() {
            comparison
                .warnings
                .iter()
                .for_each(|warning| console.warn(warning));
        }
        let finding = comparison::words::finding(&outcome).to_text();
        console.print(format_args!(
            "{finding}\nReport: {}",
            result.join("report.html").display()
        ));
        Ok(())
    }
}
