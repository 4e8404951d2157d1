//! `spikecast analyze`, `demo` and `synth`.

mod flags;
mod job;
mod synth;

use std::path::{Path, PathBuf};

pub(super) use flags::AnalysisFlags;
#[cfg(test)]
pub(super) use flags::tests::assert_flags_match;

use super::compare::AlsoCompare;
use super::recordings::{RecordingArgs, RecordingConfig};
use super::{Common, Console};
use crate::io::folder::StagedFolder;
use crate::io::read::ReadOptions;
use crate::io::{config, tidy};
use crate::jobs::recording::{Done, Job};
use crate::jobs::split;
use crate::report::Origin;
use crate::report::synthetic::write_truth;
use crate::synth::{Design, synthesize};
use crate::{Progress, Result};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make a synthetic recording and analyse it; needs no file and no network
    #[command(after_help = "Example:\n  spikecast demo -o demo")]
    Demo(Box<Demo>),
    /// Analyse one recording, and write a report, figures and tables
    #[command(after_help = "Examples:
  spikecast analyze spikes.csv --events events.csv -o result
  spikecast analyze session.nwb --stimulus-column frequency --auto -o result
  spikecast analyze session.nwb --auto --split-by area -o result
  spikecast analyze --config result/config.toml --late 30:60 -o wider")]
    #[command(mut_args = most_needed_first)]
    Analyze(Box<Analyze>),
    /// Write a synthetic recording and its planted truth
    #[command(after_help = synth::HELP)]
    Synth(Box<synth::Synth>),
}

/// The flags that the help of `analyze` opens with, in the order in which a new user meets them.
const MOST_NEEDED: [&str; 10] = [
    "output",
    "events",
    "stimulus_column",
    "event_table",
    "time_unit",
    "units",
    "unit_filter",
    "auto",
    "split_by",
    "compare",
];

fn most_needed_first(flag: clap::Arg) -> clap::Arg {
    match MOST_NEEDED.iter().position(|&name| flag.get_id() == name) {
        Some(place) => flag.help_heading(None).display_order(place),
        None => flag,
    }
}

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        match self {
            Self::Demo(command) => command.run(common, console),
            Self::Analyze(command) => command.run(common, console),
            Self::Synth(command) => command.run(common, console),
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Analyze {
    /// The result folder; an earlier result there is replaced
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// Analyse each group of units apart, by a column such as area or probe, and set the groups side by side
    #[arg(long, value_name = "COLUMN")]
    split_by: Option<String>,
    #[command(flatten)]
    recording: RecordingArgs,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    compare: AlsoCompare,
}

impl Analyze {
    fn run(self, common: &Common, console: &Console) -> Result<()> {
        let mut config = self.recording.resolve(common)?;
        if self.split_by.is_some() {
            config.split_by = self.split_by;
            config.split_group = None;
        }
        let job = Job::from_flags(config, &self.analysis, &self.compare, common)?;
        let (Some(column), None) = (&job.config.split_by, &job.config.split_group) else {
            let done = job.run(&self.output, console)?;
            return finish(
                &done,
                StagedFolder::create(&self.output, "analyze")?,
                &self.output,
                console,
            );
        };
        let done = split::run(&job, column, &self.output, console)?;
        console.stage("Writing the reports", 0);
        let mut folder = StagedFolder::create(&self.output, "analyze")?;
        done.write(&mut folder, console)?;
        folder.commit()?;
        announce(&done.warnings(), &done.headlines(), &self.output, console);
        Ok(())
    }
}

#[derive(clap::Args)]
pub(super) struct Demo {
    /// The result folder, which also gets the recording's tables
    #[arg(long, short, value_name = "DIR", default_value = "spikecast-demo")]
    output: PathBuf,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    compare: AlsoCompare,
}

impl Demo {
    fn run(self, common: &Common, console: &Console) -> Result<()> {
        // The tables go beside the config, so that `analyze --config` reruns the demo from them.
        let config = RecordingConfig {
            recording: "recording".into(),
            reading: ReadOptions::default(),
            ..RecordingConfig::load(common)?
        };
        let job = Job::from_flags(config, &self.analysis, &self.compare, common)?;
        let mut folder = StagedFolder::create(&self.output, "demo")?;
        let (design, seed) = (Design::demo(), job.config.seed);
        let synthetic = synthesize(&design, seed)?;
        folder.write_inside("recording", |folder| {
            tidy::write(folder, &synthetic.recording)?;
            write_truth(folder, &synthetic, seed)
        })?;
        let analysis = job.analyze(&synthetic.recording, console)?;
        let origin = Origin {
            name: "a synthetic recording".into(),
            inputs: Vec::new(),
            config: config::to_text(&job.config_of(&analysis)?)?,
        };
        finish(
            &job.complete(analysis, origin, console)?,
            folder,
            &self.output,
            console,
        )
    }
}

fn finish(done: &Done, mut folder: StagedFolder, output: &Path, console: &Console) -> Result<()> {
    console.stage("Writing the report", 0);
    done.write(&mut folder, console)?;
    folder.commit()?;
    announce(done.warnings(), &done.headlines(), output, console);
    Ok(())
}

fn announce<'a>(
    warnings: impl IntoIterator<Item = &'a String>,
    headlines: &str,
    output: &Path,
    console: &Console,
) {
    for warning in warnings {
        console.warn(warning);
    }
    console.print(format_args!(
        "{headlines}\nReport: {}",
        output.join("report.html").display()
    ));
    if let Some(command) = crate::report::checks::command(output) {
        console.print(format_args!(
            "To analyse it again with the faults repaired: {command}"
        ));
    }
}

#[cfg(test)]
mod tests {
    use clap::Subcommand;

    use super::*;

    #[test]
    fn the_help_opens_with_the_most_needed_flags() {
        let mut program = Command::augment_subcommands(clap::Command::new("spikecast"));
        let help = program
            .find_subcommand_mut("analyze")
            .unwrap()
            .render_help()
            .to_string();
        let flags = help
            .lines()
            .filter(|line| line.trim_start().starts_with('-'));
        for (line, name) in flags.zip(MOST_NEEDED) {
            assert!(
                line.contains(&format!("--{}", name.replace('_', "-"))),
                "{name}: {line}"
            );
        }
        assert!(help.find("--compare") < help.find("Events:"));
    }
}
