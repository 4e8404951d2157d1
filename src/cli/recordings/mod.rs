//! `spikecast inspect` and `convert`.

mod flags;

use std::path::PathBuf;

pub(super) use crate::jobs::config::RecordingConfig;
pub(super) use flags::{ReadingFlags, RecordingArgs};

use super::{Common, Console};
use crate::analysis::quality::summarize;
use crate::io::folder::StagedFolder;
use crate::io::read::{load, survey};
use crate::io::tidy;
use crate::report::inspection::Inspection;
use crate::report::words::counted;
use crate::{Progress, Result};

const FORMATS: &str = "\
Formats:
  tables          CSV, TSV, text, .gz, Parquet, .xlsx, .npy, .npz; a row per spike, or a row, column or file per unit
  NWB 2           any units table, with any interval table or time series as events
  Kilosort/Phy    the output folder, or a session's folder with one for each probe
  SpikeInterface  an .npz, a saved sorting, an analyzer or a sorter's folder
  Klusters        the folder of .res, .clu and .xml files; .evt files as events
  IBL ALF         a session's or a sorter's folder
  MATLAB          v5 to v7.3: CellExplorer, buzcode, FieldTrip, wave_clus, or your own cells, structs and tables
  NeuroExplorer   .nex and .nex5
  binned trials   a folder of activity.npy, trials.csv and bins.csv; or such an array in a .npy, .npz or MATLAB file
  imaging         a suite2p folder, NWB's RoiResponseSeries, or any array or table of units by frames; with events
  as events only  Open Ephys's recording or TTL folder; CatGT's folder or one of its files

Examples:
  spikecast inspect session.nwb
  spikecast inspect kilosort4 --events ttl.csv --event-time-unit samples";

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Show what a recording holds, what is assumed or suspect, and the analyze command to try
    #[command(after_help = FORMATS)]
    Inspect(Box<Inspect>),
    /// Write any recording as tidy tables of spikes, units, events and observed time, or as a folder of binned activity
    #[command(after_help = "Example:\n  spikecast convert kilosort4 --units good -o tables")]
    Convert(Box<Convert>),
}

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        match self {
            Self::Inspect(command) => command.run(common, console),
            Self::Convert(command) => command.run(common, console),
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Inspect {
    /// Print counts, time ranges, warnings and assumptions as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    recording: RecordingArgs,
}

impl Inspect {
    fn run(self, common: &Common, console: &Console) -> Result<()> {
        let config = self.recording.resolve(common)?;
        let loaded = survey(&config.recording, &config.reading, console)?;
        let inspection = Inspection {
            path: &config.recording,
            options: &config.reading,
            summary: summarize(&loaded.recording),
            loaded: &loaded,
        };
        console.print(if self.json {
            inspection.json()
        } else {
            inspection.text()?
        });
        Ok(())
    }
}

#[derive(clap::Args)]
pub(super) struct Convert {
    /// The folder for the tables
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    recording: RecordingArgs,
}

impl Convert {
    fn run(self, common: &Common, console: &Console) -> Result<()> {
        let config = self.recording.resolve(common)?;
        StagedFolder::check(&self.output, "convert")?;
        let loaded = load(&config.recording, &config.reading, console)?;
        StagedFolder::check_apart(&self.output, &loaded.files)?;
        let summary = summarize(&loaded.recording);
        console.stage("Writing tables", 0);
        let mut folder = StagedFolder::create(&self.output, "convert")?;
        tidy::write(&mut folder, &loaded.recording)?;
        folder.write("config.toml", config.to_text_in(&self.output)?)?;
        folder.commit()?;
        summary
            .warnings
            .iter()
            .for_each(|warning| console.warn(warning));
        summary
            .assumptions
            .iter()
            .for_each(|assumption| console.print(assumption));
        let content = match &summary.binned {
            Some(binned) => (binned.n_bins, "bin"),
            None => (summary.n_spikes, "spike"),
        };
        let n_events = loaded.recording.presented().len();
        let counts = [(summary.n_units, "unit"), content, (n_events, "event")]
            .map(|(n, noun)| counted(n, noun));
        console.print(format_args!(
            "Wrote {} to {}",
            counts.join(", "),
            self.output.display()
        ));
        Ok(())
    }
}
