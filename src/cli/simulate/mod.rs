//! `spikecast simulate`: runs one published simulation into a folder, or lists them.

mod flags;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Common, Console};
use crate::io::folder::{self, StagedFolder};
use crate::io::read::{ReadOptions, load};
use crate::simulate::{Checkpoint, Config, Needs, Options, Request, Simulation, experiments};
use crate::{Error, Result};
use flags::Chosen;

const EXAMPLES: &str = "Examples:
  spikecast simulate                                    List the experiments
  spikecast simulate stdp-window -o window              One that needs no data
  spikecast simulate mnist --quick -o digits            A short run; downloads MNIST once
  spikecast simulate --config digits/config.toml -o again
  spikecast simulate mnist --config digits/config.toml --epochs 5 -o longer    To change a setting, name the experiment";

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run a published simulation, and set its result beside the paper's; with no name, list them
    #[command(after_help = EXAMPLES, subcommand_value_name = "EXPERIMENT", subcommand_help_heading = "Experiments")]
    #[command(disable_help_subcommand = true)]
    Simulate(Simulate),
}

#[derive(clap::Args)]
pub(super) struct Simulate {
    #[command(subcommand)]
    experiment: Option<Chosen>,
    /// The folder to write
    #[arg(long, short, global = true, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Cut the run down to about a minute or less
    #[arg(long, global = true)]
    quick: bool,
    /// The recording that drives favoured-units; pass it through `spikecast convert` first if it needs reading flags
    #[arg(long, global = true, value_name = "PATH")]
    recording: Option<PathBuf>,
    /// The folder that holds MNIST or CIFAR-10, zipped or not [default: download once to your cache]
    #[arg(
        long,
        global = true,
        value_name = "DIR",
        help_heading = "Training on images"
    )]
    data: Option<PathBuf>,
    /// Download from this address in place of the usual one
    #[arg(
        long,
        global = true,
        value_name = "URL",
        conflicts_with = "data",
        help_heading = "Training on images"
    )]
    mirror: Option<String>,
    /// Seconds between saves to DIR.checkpoint, from which the same command resumes
    #[arg(
        long,
        global = true,
        value_name = "SECONDS",
        default_value_t = 30,
        help_heading = "Training on images"
    )]
    checkpoint_every: u64,
    /// Keep the last epoch's checkpoint, so that a later run can go on from it
    #[arg(long, global = true, help_heading = "Training on images")]
    keep_checkpoint: bool,
}

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let Self::Simulate(simulate) = self;
        let saved = Config::read(common.config.as_deref())?;
        match simulate.request(&saved)? {
            Some(request) => simulate.run(&request, saved, common, console),
            None if simulate.output.is_some() => {
                Err(Error::usage("cannot simulate", "no experiment is named")
                    .remedy("`spikecast simulate` lists them"))
            }
            None => {
                console.print(listing());
                Ok(())
            }
        }
    }
}

impl Simulate {
    /// Lays the flags over the config. `None` if neither names an experiment.
    fn request(&self, saved: &Config) -> Result<Option<Request>> {
        let asked = self.experiment.as_ref().map(|chosen| &chosen.name);
        let name = match (asked, &saved.experiment) {
            (Some(asked), Some(saved)) if asked != saved => {
                let task = format!("cannot run {asked} with these settings");
                return Err(Error::usage(task, format!("they are for {saved}"))
                    .remedy("leave out the experiment's name, or --config"));
            }
            (Some(name), _) | (None, Some(name)) => name,
            (None, None) => return Ok(None),
        };
        let mut request = Request::new(name);
        request.preset.clone_from(&saved.preset);
        request.saved.clone_from(&saved.settings);
        request.quick = self.quick;
        if let Some(chosen) = &self.experiment {
            request.preset = chosen.preset.clone().or(request.preset);
            request.changes.clone_from(&chosen.settings);
        }
        Ok(Some(request))
    }

    fn run(
        &self,
        request: &Request,
        saved: Config,
        common: &Common,
        console: &Console,
    ) -> Result<()> {
        let name = &request.experiment;
        let resolved = request.resolve()?;
        let Some(output) = &self.output else {
            return Err(
                Error::usage(format!("cannot run {name}"), "no output folder is named")
                    .remedy("add -o DIR"),
            );
        };
        if self.data.is_some() && !resolved.needs().is_images() {
            console.warn(format!("{name} reads no images, so --data is not used"));
        }
        let needs_recording = resolved.needs() == Needs::Recording;
        if self.recording.is_some() && !needs_recording {
            console.warn(format!(
                "{name} reads no recording, so --recording is not used"
            ));
        }

        let recording_path = self
            .recording
            .clone()
            .or(saved.recording)
            .filter(|_| needs_recording);
        let mut recording = None;
        if let Some(path) = &recording_path {
            let loaded = load(path, &ReadOptions::default(), console)?;
            StagedFolder::check_apart(output, &loaded.files)?;
            recording = Some(loaded.recording);
        }
        let saved_data = saved.data.filter(|_| self.mirror.is_none());
        let options = Options {
            seed: common.seed.or(saved.seed).unwrap_or(0),
            data: self.data.clone().or(saved_data),
            mirror: self.mirror.clone(),
            recording: recording.as_ref(),
            recording_path,
            checkpoint: Some(self.checkpoint(output)?),
        };
        Simulation::check_folder(output)?;
        let simulation = resolved.run(&options, console)?;
        for warning in simulation.warnings() {
            console.warn(warning);
        }
        simulation.save(output)?;
        console.print(&simulation);
        if let Some(epoch) = simulation.resumed_after() {
            console.print(format!("Resumed after epoch {epoch}."));
        }
        console.print(format!("Report: {}", output.join("report.html").display()));
        Ok(())
    }

    /// The checkpoint lies beside the folder, which appears only when it is whole.
    fn checkpoint(&self, output: &Path) -> Result<Checkpoint> {
        Ok(Checkpoint {
            path: folder::companion(output, "checkpoint")?,
            interval: Duration::from_secs(self.checkpoint_every),
            keep: self.keep_checkpoint,
        })
    }
}

fn listing() -> String {
    let mut text = String::new();
    for experiment in experiments() {
        let needs = match experiment.needs {
            Needs::Nothing => "needs no data",
            Needs::Mnist => "needs MNIST",
            Needs::Cifar10 => "needs CIFAR-10",
            Needs::Recording => "needs a recording",
        };
        text += &format!("{:24} {}\n", experiment.name, experiment.title);
        text += &format!("{:24}   {}; {needs}\n", "", experiment.source);
    }
    text + "\nRun one with `spikecast simulate NAME -o DIR`. Add --quick for a short run, or --help for its settings."
}
