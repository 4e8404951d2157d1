//! `spikecast synth`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use serde::{Deserialize, Serialize};

use crate::cli::{Common, Console};
use crate::io::folder::StagedFolder;
use crate::io::{config, tidy};
use crate::report::synthetic::write_truth;
use crate::report::words::counted;
use crate::synth::{Design, World, synthesize};
use crate::{Progress, Result};

pub(super) const HELP: &str = "\
Worlds (surprise drives change only in the last):
  no-link         early and late responses are tuned independently
  static          early tuning predicts late tuning, and nothing changes
  gain            static, but all late responses grow by 30%
  habituation     static, but all responses fade
  unit-change     static, but each late response drifts by a random amount
  baseline-shift  static, but resting rates rise
  drift           no-link, with rates that wander over minutes
  bursty          no tuning; bursts, and a shared gain that varies by trial
  surprise        static, but late responses grow where they exceed expectation

Example:
  spikecast synth --world gain -o gain
  spikecast analyze gain -o gain-result";

#[derive(clap::Args)]
pub(in crate::cli) struct Synth {
    /// The folder for the tables and the truth
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    design: DesignFlags,
}

#[derive(clap::Args, Serialize)]
struct DesignFlags {
    /// What is true of the recording; see below [default: surprise]
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(World::ALL.iter().map(|world| world.name())))]
    world: Option<String>,
    /// Number of units [default: 55]
    #[arg(long, value_name = "N")]
    n_units: Option<u32>,
    /// Number of stimuli, each 1 s on and 1 s off; 0 for spontaneous activity only [default: 6]
    #[arg(long, value_name = "N")]
    n_stimuli: Option<u32>,
    /// Presentations of each stimulus; with no stimuli, the length in steps of 2 s [default: 100]
    #[arg(long, value_name = "N")]
    n_trials: Option<u32>,
    /// Correlation of early with late tuning, in worlds that link them [default: 0.78]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    link: Option<f64>,
    /// Factor on the world's change over the session [default: 1]
    #[arg(long, value_name = "FACTOR")]
    effect: Option<f64>,
    /// A typical unit's rate outside responses and packets [default: 1.5]
    #[arg(long, value_name = "HZ")]
    background_hz: Option<f64>,
    /// Packets per second of spontaneous time; 0 for none [default: 2.5]
    #[arg(long, value_name = "HZ")]
    packet_hz: Option<f64>,
    /// Kinds of packet [default: 10]
    #[arg(long, value_name = "N")]
    n_groups: Option<u32>,
    /// How far apart the kinds are, as a standard deviation of log rate [default: 0.7]
    #[arg(long, value_name = "SD")]
    separation: Option<f64>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Config {
    seed: u64,
    synth: Design,
}

impl Synth {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let file: Config = config::load(common.config.as_deref())?;
        let config =
            Config { seed: common.seed.unwrap_or(file.seed), synth: config::overlay(&file.synth, &self.design)? };
        StagedFolder::check(&self.output, "synth")?;
        console.stage("Making spikes", 0);
        let synthetic = synthesize(&config.synth, config.seed)?;
        console.stage("Writing tables", 0);
        let mut folder = StagedFolder::create(&self.output, "synth")?;
        tidy::write(&mut folder, &synthetic.recording)?;
        write_truth(&mut folder, &synthetic, &config.synth, config.seed)?;
        folder.write("config.toml", config::to_text(&config)?)?;
        folder.commit()?;
        console.print(format_args!(
            "Wrote a synthetic recording of {} and {} to {}",
            counted(synthetic.recording.units().len(), "unit"),
            counted(synthetic.recording.n_spikes(), "spike"),
            self.output.display()
        ));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_of_the_design_has_a_flag_and_every_world_its_name() {
        super::super::flags::tests::assert_flags_match::<DesignFlags, Design>();
        for world in World::ALL {
            assert_eq!(serde_json::json!(world), world.name());
            assert!(HELP.contains(&format!("\n  {} ", world.name())));
        }
    }
}
