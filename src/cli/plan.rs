//! `spikecast plan`.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Common, Console};
use crate::Result;
use crate::io::config;
use crate::io::folder::StagedFolder;
use crate::plan::{Settings, plan};
use crate::report::{self, write_plan};

pub(super) const HELP: &str = "\
A pilot sets the defaults of the sizes and of the units; flags override it.

Examples:
  spikecast plan pilot-result --k 0.3 -o plan
  spikecast plan --early-hz 20 --late-hz 10 --units 60 --stimuli 8,16";

#[derive(clap::Args)]
pub(super) struct Plan {
    /// A folder that `spikecast analyze` wrote, whose units stand for those to come
    #[arg(value_name = "PILOT_DIR", conflicts_with = "config")]
    pilot: Option<PathBuf>,
    /// A folder for the table, the figure and a report; without it, the table is only printed
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    experiment: ExperimentFlags,
    #[command(flatten)]
    population: PopulationFlags,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "The experiment")]
struct ExperimentFlags {
    /// The effect to find: the share of the starting surprise that becomes change [default: 0.5]
    #[arg(long, value_name = "SHARE")]
    k: Option<f64>,
    /// The wanted chance of finding it [default: 0.8]
    #[arg(long, value_name = "SHARE")]
    power: Option<f64>,
    /// Significance level [default: 0.05]
    #[arg(long, value_name = "P")]
    alpha: Option<f64>,
    /// Numbers of responsive units to try [default: 25,50,100]
    #[arg(long, value_name = "N,..", value_delimiter = ',')]
    units: Option<Vec<u32>>,
    /// Numbers of stimuli to try [default: 6,12,24]
    #[arg(long, value_name = "N,..", value_delimiter = ',')]
    stimuli: Option<Vec<u32>>,
    /// Trials of each stimulus that a session can hold, for the number of animals [default: 100]
    #[arg(long, value_name = "N")]
    trials: Option<u32>,
    /// Whether offsets give responses too [default: false]
    #[arg(long, value_name = "BOOL", hide_possible_values = true)]
    offsets: Option<bool>,
    /// SD of k between animals, as a share of k [default: 0.5]
    #[arg(long, value_name = "SHARE")]
    animal_spread: Option<f64>,
    /// Simulated recordings for each row [default: 300]
    #[arg(long, value_name = "N")]
    runs: Option<u32>,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "The units")]
struct PopulationFlags {
    /// A typical unit's rate in the early window [default: 26]
    #[arg(long, value_name = "HZ")]
    early_hz: Option<f64>,
    /// Its rate in the late window [default: 21]
    #[arg(long, value_name = "HZ")]
    late_hz: Option<f64>,
    /// Length of the early window [default: 10]
    #[arg(long, value_name = "MS")]
    early_ms: Option<f64>,
    /// Length of the late window [default: 10]
    #[arg(long, value_name = "MS")]
    late_ms: Option<f64>,
    /// SD of log rate between units [default: 0.65]
    #[arg(long, value_name = "SD")]
    rate_spread: Option<f64>,
    /// SD of the early response over stimuli, as a share of its mean [default: 0.62]
    #[arg(long, value_name = "SHARE")]
    early_tuning: Option<f64>,
    /// The same for the late response [default: 0.62]
    #[arg(long, value_name = "SHARE")]
    late_tuning: Option<f64>,
    /// Correlation of early with late response over stimuli [default: 0.75]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    link: Option<f64>,
    /// Variance of a count over its mean [default: 1]
    #[arg(long, value_name = "RATIO")]
    fano: Option<f64>,
    /// How many late windows the whole response is worth [default: 2]
    #[arg(long, value_name = "RATIO")]
    whole_ratio: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Config {
    seed: u64,
    plan: Settings,
}

impl Plan {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let file: Config = config::load(common.config.as_deref())?;
        let given = self
            .pilot
            .as_ref()
            .map_or(Ok(file.plan), Settings::from_result)?;
        let mut settings = config::overlay(&given, &self.experiment)?;
        settings.population = config::overlay(&given.population, &self.population)?;
        if let Some(output) = &self.output {
            StagedFolder::check(output, "plan")?;
        }
        let plan = plan(&settings, common.seed.unwrap_or(file.seed), console)?;
        console.print(report::plan::to_text(&plan));
        if let Some(output) = &self.output {
            write_plan(&plan, output)?;
            console.print(format_args!(
                "Report: {}",
                output.join("report.html").display()
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::learning::Population;
    use crate::cli::analysis::assert_flags_match;

    #[test]
    fn every_number_about_the_units_has_a_flag_that_states_its_default() {
        assert_flags_match::<PopulationFlags, Population>();
    }
}
