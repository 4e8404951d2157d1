//! `spikecast batch`, `merge` and `manifest`.

mod batch;
mod draft;

use std::path::{Path, PathBuf};

use super::{Common, Console};
use crate::io::folder::{self, StagedFolder};
use crate::io::read::{ReadOptions, listed};
use crate::report::study as report;
use crate::report::words::counted;
use crate::study::manifest::Manifest;
use crate::study::merge::merge;
use crate::{Error, Progress, Result};

/// Both `batch` and `merge` write a study folder under this name.
const AUTHOR: &str = "batch";

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Draft a manifest from the recordings in a folder tree
    #[command(after_help = "Example:\n  spikecast manifest data -o manifest.csv")]
    Manifest(draft::Draft),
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

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        match self {
            Self::Manifest(command) => command.run(console),
            Self::Batch(command) => command.run(common, console),
            Self::Merge(place) => {
                let manifest = Manifest::read(&place.manifest, &ReadOptions::default(), false)?;
                if !place.output.join("recordings").is_dir() {
                    return Err(Error::new(
                        format!("cannot merge {}", place.output.display()),
                        "it holds no recordings folder",
                    )
                    .remedy("name the folder that `spikecast batch` wrote to"));
                }
                write_report(manifest, &place.output, &[], console)
            }
        }
    }
}

/// Refuses a folder that holds anything but a study. Once it is one, the user may keep other files in it.
fn check_folder(output: &Path) -> Result<()> {
    let is_study = folder::author(output).map_or(output.join("recordings").is_dir(), |author| {
        author == AUTHOR
    });
    if is_study {
        Ok(())
    } else {
        StagedFolder::check(output, AUTHOR)
    }
}

/// Fails, after writing, if any recording did.
fn write_report(
    manifest: Manifest,
    output: &Path,
    failures: &[(String, Error)],
    console: &Console,
) -> Result<()> {
    check_folder(output)?;
    console.stage("Writing the study's report", 0);
    let merged = merge(manifest, output, failures)?;
    let absolute = std::path::absolute(output).unwrap_or_default();
    let mut folder = StagedFolder::amend(output, AUTHOR)?.durable();
    report::write(
        &mut folder,
        &merged,
        &absolute.file_name().unwrap_or_default().to_string_lossy(),
    )?;
    folder.merge(report::SUMMARY, |_| true)?;
    merged
        .study
        .warnings
        .iter()
        .for_each(|warning| console.warn(warning));
    console.print(format_args!(
        "{}\nReport: {}",
        report::headlines(&merged),
        output.join("report.html").display()
    ));
    let failed = merged
        .recordings
        .iter()
        .filter_map(|(entry, result)| Some((entry.id.clone(), result.as_ref().err()?.clone())));
    refuse_failures(failed.collect())
}

fn refuse_failures(failures: Vec<(String, String)>) -> Result<()> {
    const SHOWN: usize = 10;
    if failures.is_empty() {
        return Ok(());
    }
    let others: Vec<String> = failures
        .iter()
        .skip(SHOWN)
        .map(|own| own.0.clone())
        .collect();
    let lines = failures
        .iter()
        .take(SHOWN)
        .map(|(id, error)| format!("{id}: {error}"));
    let cause: Vec<String> = lines
        .chain((!others.is_empty()).then(|| format!("and {}", listed(&others))))
        .collect();
    Err(Error::new(
        format!("{} failed", counted(failures.len(), "recording")),
        cause.join("\n"),
    )
    .remedy("correct that and run `spikecast batch` again; it skips what is finished"))
}
