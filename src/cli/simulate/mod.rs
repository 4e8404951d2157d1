//! `spikecast simulate`: runs one published simulation into a folder, or lists them.

mod catalogue;
mod flags;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::{Common, Console};
use crate::analysis::quality::summarize;
use crate::experiments::{Checkpoint, Context, Needs};
use crate::io::config;
use crate::io::datasets::Source;
use crate::io::folder::StagedFolder;
use crate::io::read::{ReadOptions, load};
use crate::report::simulation::Simulation;
use crate::{Error, Result};
use catalogue::Entry;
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

/// The keys of a config file that are not settings of the experiment.
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Config {
    experiment: Option<String>,
    preset: Option<String>,
    seed: Option<u64>,
    data: Option<PathBuf>,
    recording: Option<PathBuf>,
    #[serde(flatten)]
    settings: toml::Table,
}

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        let Self::Simulate(simulate) = self;
        let config: Config = config::load(common.config.as_deref())?;
        let name = match (
            simulate.experiment.as_ref().map(|chosen| &chosen.name),
            &config.experiment,
        ) {
            (Some(asked), Some(saved)) if asked != saved => {
                return Err(Error::usage(
                    format!("cannot run {asked} with these settings"),
                    format!("they are for {saved}"),
                )
                .remedy("leave out the experiment's name, or --config"));
            }
            (Some(name), _) | (None, Some(name)) => name,
            (None, None) if simulate.output.is_some() => {
                return Err(Error::usage("cannot simulate", "no experiment is named")
                    .remedy("`spikecast simulate` lists them"));
            }
            (None, None) => {
                console.print(catalogue::listing());
                return Ok(());
            }
        };
        let entry = catalogue::all()
            .into_iter()
            .find(|entry| entry.about.name == name.as_str())
            .ok_or_else(|| {
                Error::usage(format!("cannot run {name}"), "no experiment has that name")
                    .remedy("`spikecast simulate` lists them")
            })?;
        simulate.run(&entry, config, common, console)
    }
}

impl Simulate {
    fn run(&self, entry: &Entry, saved: Config, common: &Common, console: &Console) -> Result<()> {
        let name = entry.about.name;
        let no_output = || {
            Error::usage(format!("cannot run {name}"), "no output folder is named")
                .remedy("add -o DIR")
        };
        let output = self.output.as_deref().ok_or_else(no_output)?;
        let chosen = self.experiment.as_ref();
        let preset = chosen
            .and_then(|chosen| chosen.preset.clone())
            .or(saved.preset);
        let flags = chosen
            .map(|chosen| chosen.settings.clone())
            .unwrap_or_default();
        let (settings, changes) =
            (entry.resolve)(preset.as_deref(), saved.settings, self.quick, flags)?;

        let needs_images = matches!(entry.about.needs, Needs::Mnist | Needs::Cifar10);
        if !needs_images && self.data.is_some() {
            console.warn(format!("{name} reads no images, so --data is not used"));
        }
        let data = self
            .data
            .clone()
            .or(saved.data.filter(|_| self.mirror.is_none()))
            .filter(|_| needs_images);
        let source = data.clone().map_or(
            Source::Cache {
                mirror: self.mirror.clone(),
            },
            Source::Folder,
        );
        let seed = common.seed.or(saved.seed).unwrap_or(0);
        let needs_recording = entry.about.needs == Needs::Recording;
        if !needs_recording && self.recording.is_some() {
            console.warn(format!(
                "{name} reads no recording, so --recording is not used"
            ));
        }
        let recording = self
            .recording
            .clone()
            .or(saved.recording)
            .filter(|_| needs_recording);
        let loaded = recording
            .as_ref()
            .map(|path| load(path, &ReadOptions::default(), console))
            .transpose()?;
        StagedFolder::check_apart(output, loaded.as_ref().map_or(&[], |loaded| &loaded.files))?;
        let [data, recording] = [data, recording]
            .map(|path| path.map(|path| std::path::absolute(&path).unwrap_or(path)));
        let config = Config {
            experiment: Some(name.into()),
            preset,
            seed: Some(seed),
            data,
            recording,
            settings,
        };
        let config_text = config::to_text(&config)?;

        // Finds out now, not after an hour, whether the folder can be written.
        drop(StagedFolder::create(output, "simulate")?);
        let recording = loaded.as_ref().map(|loaded| &loaded.recording);
        let checkpoint = self.checkpoint(output)?;
        let context = Context {
            seed,
            data: &source,
            recording,
            checkpoint: &checkpoint,
            progress: console,
        };
        let mut outcome = (entry.run)(config.settings, &context)?;
        if let Some(recording) = recording {
            let summary = summarize(recording);
            outcome.warnings.extend(summary.warnings);
            outcome.notes.extend(summary.assumptions);
        }
        if !changes.is_empty() {
            let changes = changes.join(", ");
            outcome.warnings.push(format!(
                "This run changes the default settings: {changes}. The published values stay the paper's."
            ));
        }
        outcome
            .warnings
            .iter()
            .for_each(|warning| console.warn(warning));

        let figures = (entry.draw)(&outcome);
        let simulation = Simulation {
            about: entry.about,
            seed,
            outcome,
            figures,
            config: config_text,
        };
        let mut folder = StagedFolder::create(output, "simulate")?;
        simulation.write(&mut folder)?;
        folder.commit()?;
        console.print(simulation.text());
        if let Some(&epoch) = checkpoint.started_after.get() {
            if epoch > 0 {
                console.print(format!("Resumed after epoch {epoch}."));
            }
            if !self.keep_checkpoint {
                // A short run never wrote one, and one left behind does no harm.
                let _ = std::fs::remove_file(&checkpoint.path);
            }
        }
        console.print(format!("Report: {}", output.join("report.html").display()));
        Ok(())
    }

    /// The checkpoint lies beside the folder, which appears only when it is whole.
    fn checkpoint(&self, output: &Path) -> Result<Checkpoint> {
        let absolute =
            std::path::absolute(output).map_err(|error| Error::io("write", output, &error))?;
        let path = absolute
            .components()
            .as_path()
            .with_added_extension("checkpoint");
        let interval = Duration::from_secs(self.checkpoint_every);
        Ok(Checkpoint {
            path,
            interval,
            keep: self.keep_checkpoint,
            started_after: OnceLock::new(),
        })
    }
}
