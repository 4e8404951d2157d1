//! `spikecast batch`, `merge` and `manifest`.

mod batch;

use std::path::{Path, PathBuf};

use super::{Common, Console};
use crate::io::read::listed;
use crate::report::study::headlines;
use crate::report::words::counted;
use crate::study::{Failure, Merged};
use crate::{Error, Result, jobs};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Draft a manifest from the recordings in a folder tree
    #[command(after_help = "Example:\n  spikecast manifest data -o manifest.csv")]
    Manifest(Draft),
    /// Analyse every recording of a manifest, then write the study's report
    #[command(after_help = batch::HELP)]
    Batch(Box<batch::Batch>),
    /// Write the study's report from the recordings that are finished
    #[command(
        after_help = "Example:\n  spikecast batch manifest.csv -o study --only rat1\n  spikecast merge manifest.csv -o study"
    )]
    Merge(Place),
}

#[derive(clap::Args)]
pub(super) struct Place {
    /// A table with a row for each recording: id, animal, recording, and optionally group and any reading option
    #[arg(value_name = "MANIFEST")]
    manifest: PathBuf,
    /// The study folder
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct Draft {
    /// The folder to search
    #[arg(value_name = "FOLDER")]
    folder: PathBuf,
    /// The file to write, which must not exist yet
    #[arg(long, short, value_name = "FILE", default_value = "manifest.csv")]
    output: PathBuf,
}

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        match self {
            Self::Manifest(command) => command.run(console),
            Self::Batch(command) => command.run(common, console),
            Self::Merge(place) => {
                let merged = jobs::merge(&place.manifest, &place.output, console)?;
                show_study(&merged, &place.output, console)
            }
        }
    }
}

impl Draft {
    fn run(self, console: &Console) -> Result<()> {
        let n_rows = jobs::draft_manifest(&self.folder, &self.output)?;
        console.print(format_args!(
            "Wrote {} to {}. The animals are guessed from the paths, and the study's statistics rest on them: \
             check each one.",
            counted(n_rows, "recording"),
            self.output.display()
        ));
        Ok(())
    }
}

/// Prints the findings, and then fails if any recording did.
fn show_study(merged: &Merged, folder: &Path, console: &Console) -> Result<()> {
    for warning in &merged.study.warnings {
        console.warn(warning);
    }
    console.print(format_args!(
        "{}\nReport: {}",
        headlines(merged),
        folder.join("report.html").display()
    ));
    refuse_failures(&merged.failures)
}

fn refuse_failures(failures: &[Failure]) -> Result<()> {
    const MOST_SHOWN: usize = 10;
    if failures.is_empty() {
        return Ok(());
    }
    let (shown, others) = failures.split_at(failures.len().min(MOST_SHOWN));
    let mut lines: Vec<String> = shown
        .iter()
        .map(|failure| format!("{}: {}", failure.id, failure.error))
        .collect();
    if !others.is_empty() {
        let ids: Vec<String> = others.iter().map(|failure| failure.id.clone()).collect();
        lines.push(format!("and {}", listed(&ids)));
    }
    let task = format!("{} failed", counted(failures.len(), "recording"));
    Err(Error::new(task, lines.join("\n"))
        .remedy("correct that and run `spikecast batch` again; it skips what is finished"))
}
