//! `spikecast synth`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use serde::{Deserialize, Serialize};

use crate::analysis::{Settings, analyze};
use crate::cli::{Common, Console};
use crate::compare::SavedPortrait;
use crate::io::folder::StagedFolder;
use crate::io::{config, tidy};
use crate::report::synthetic::{write_days, write_truth, write_virtual_truth};
use crate::report::words::counted;
use crate::synth::{Activity, Design, Rule, World, cortex, synthesize};
use crate::{Progress, Result, Silent};

pub(super) const HELP: &str = "\
Worlds (surprise drives change only in the one of that name):
  no-link         early and late responses are tuned independently
  static          early tuning predicts late tuning, and nothing changes
  gain            static, but all late responses grow by 30%
  habituation     static, but all responses fade
  one-stimulus    static, but the responses to tone1 double
  unit-change     static, but each late response drifts by a random amount
  baseline-shift  static, but resting rates rise
  drift           no-link, with rates that wander over minutes
  bursty          no tuning; bursts, and a shared gain that varies by trial
  surprise        static, but late responses grow where they exceed expectation

Rivals of surprise, each otherwise static:
  sharpening      late tuning is raised to a growing power
  bell-sharpening sharpening, of bell-shaped tuning that is narrower late
  sharpening-walk sharpening and random-walk together
  bcm-like        late responses above a threshold grow, and others shrink
  hebbian-growth  late responses grow with early times late
  adaptation      responses fade, the strongest most
  depression      late responses fall where early ones are strong
  state-switch    at one moment, each unit's responses jump
  reverting-drift each late response wanders around its mean
  random-walk     each late response takes a random walk
  electrode-drift each unit's responses all grow or all fade
  late-input      what the early response does not carry grows; looks like surprise
  latency-slide   responses start 5 ms late, and catch up
  state-change    at one moment a late-only input grows, and so does the shared noise
  unequal-adaptation
                  the early input fades faster than a late-only one
  shared-drift    responses to neighbouring stimuli wander together
  turnover        units are lost and found during the session

Examples:
  spikecast synth --world gain -o gain
  spikecast analyze gain -o gain-result
  spikecast synth --rule hebbian --like gain-result -o hebbian
  spikecast synth --world habituation --half-repeats 2 --activity calcium -o calcium
  spikecast synth --k 0.8 --phases -o before-and-after
  spikecast synth --world one-stimulus --days 3 -o days";

#[derive(clap::Args)]
pub(in crate::cli) struct Synth {
    /// The folder for the tables and the truth
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// In place of a world, a circuit that really learns under this rule, as in `spikecast compare`
    #[arg(long, value_name = "NAME", conflicts_with_all = ["world", "link", "effect", "k"])]
    #[arg(conflicts_with_all = ["half_repeats", "phases", "days", "activity", "bin"])]
    #[arg(value_parser = PossibleValuesParser::new(Rule::ALL.iter().map(|rule| rule.name())))]
    rule: Option<String>,
    /// Give that circuit the stimuli, units and rates of this result of `spikecast analyze`
    #[arg(
        long,
        value_name = "RESULT_DIR",
        requires = "rule",
        conflicts_with = "DesignFlags"
    )]
    like: Option<PathBuf>,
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
    /// Presentations of each stimulus, on each day; with no stimuli, the length in steps of 2 s [default: 100]
    #[arg(long, value_name = "N")]
    n_trials: Option<u32>,
    /// Correlation of early with late tuning, in worlds that link them [default: 0.78]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    link: Option<f64>,
    /// Factor on the world's change over the session [default: 1]
    #[arg(long, value_name = "FACTOR")]
    effect: Option<f64>,
    /// In the surprise world, the share of the starting surprise that becomes change
    #[arg(long, value_name = "SHARE")]
    k: Option<f64>,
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
    /// Make the change fast and saturating: half is over after this many repeats; it starts afresh in each block
    #[arg(long, value_name = "N", help_heading = "Design")]
    half_repeats: Option<f64>,
    /// Make the change one step, between the trials whose phase is before and after [default: false]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", help_heading = "Design")]
    phases: Option<bool>,
    /// Trials of one stimulus in a row [default: 1]
    #[arg(long, value_name = "N", help_heading = "Design")]
    block: Option<u32>,
    /// Sessions that are sorted apart, with tracking.csv for `spikecast join`; the change comes between them [default: 1]
    #[arg(long, value_name = "N", help_heading = "Design")]
    days: Option<u32>,
    /// Write spike times, binned counts, or calcium with a slow decay and noise [default: spikes]
    #[arg(long, value_name = "FORM", value_parser = ["spikes", "counts", "calcium"], help_heading = "Design")]
    activity: Option<String>,
    /// The width of the bins; without it, 5 for counts and 25 for calcium
    #[arg(long, value_name = "MS", help_heading = "Design")]
    bin: Option<u16>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Config {
    seed: u64,
    rule: Option<Rule>,
    like: Option<PathBuf>,
    synth: Design,
}

impl Synth {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let file: Config = config::load(common.config.as_deref())?;
        let config = Config {
            seed: common.seed.unwrap_or(file.seed),
            rule: Rule::ALL
                .iter()
                .copied()
                .find(|rule| Some(rule.name()) == self.rule.as_deref())
                .or(file.rule),
            like: self
                .like
                .map(|path| std::path::absolute(&path).unwrap_or(path))
                .or(file.like),
            synth: config::overlay(&file.synth, &self.design)?,
        };
        let mut folder = StagedFolder::create(&self.output, "synth")?;
        console.stage("Making spikes", 0);
        let recording = match config.rule {
            Some(rule) => {
                let (recording, unknowns) =
                    cortex::record(&config.portrait()?.require()?.template, rule, config.seed)?;
                write_virtual_truth(&mut folder, rule, &unknowns, config.seed)?;
                tidy::write(&mut folder, &recording)?;
                recording
            }
            None => {
                let synthetic = synthesize(&config.synth, config.seed)?;
                console.stage("Writing tables", 0);
                write_truth(&mut folder, &synthetic, config.seed)?;
                if synthetic.days.is_empty() {
                    tidy::write(&mut folder, &synthetic.recording)?;
                } else {
                    write_days(&mut folder, &synthetic)?;
                }
                synthetic.recording
            }
        };
        folder.write("config.toml", config::to_text(&config)?)?;
        folder.commit()?;
        let size = match recording.binned() {
            Some(_) => counted(recording.events().len(), "trial"),
            None => counted(recording.n_spikes(), "spike"),
        };
        console.print(format_args!(
            "Wrote a synthetic recording of {} and {} to {}",
            counted(recording.units().len(), "unit"),
            size,
            self.output.display()
        ));
        Ok(())
    }
}

impl Config {
    /// What a virtual recording is made like: a result, or else a synthetic recording of the design.
    fn portrait(&self) -> Result<SavedPortrait> {
        if let Some(folder) = &self.like {
            return SavedPortrait::read(folder);
        }
        let recording = synthesize(
            &Design {
                world: World::Static,
                activity: Activity::Spikes,
                bin: None,
                ..self.synth.clone()
            },
            self.seed,
        )?
        .recording;
        let quick = Settings {
            shuffles: 99,
            robustness: false,
            sensitivity: false,
            ..Settings::default()
        };
        Ok(SavedPortrait::new(&analyze(
            &recording, &quick, self.seed, &Silent,
        )?))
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
            let mut first_words = HELP.lines().map(|line| line.split_whitespace().next());
            assert!(first_words.any(|word| word == Some(world.name())));
        }
    }
}
