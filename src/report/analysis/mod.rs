//! The result folder of one recording.

mod between;
pub(super) mod change;
pub(super) mod contrast;
mod explorer;
mod figures;
pub(super) mod findings;
mod learning;
mod left_out;
mod methods;
mod page;
mod questions;
mod tables;
mod tuning;

use std::path::Path;

use serde::Serialize;

use crate::analysis::{Analysis, Settings, Summary};
use crate::compare::SavedPortrait;
use crate::io::config;
use crate::io::folder::StagedFolder;
use crate::io::inputs::InputFile;
use crate::io::saved::Versioned;
use crate::report::finding::Worded;
use crate::{Progress, Result, Silent};

/// What stands before the settings that were fitted. Those for bins are fitted without being asked for.
fn chosen_by(analysis: &Analysis) -> &'static str {
    match analysis.is_binned {
        true => "Fitted to the bins, and saved in config.toml:",
        false => "Chosen by --auto, and saved in config.toml:",
    }
}

/// Where an analysis came from.
pub(crate) struct Origin {
    /// What the report calls the recording.
    pub(crate) name: String,
    pub(crate) inputs: Vec<InputFile>,
    /// The text of `config.toml`.
    pub(crate) config: String,
}

#[derive(Serialize)]
struct SummaryFile<'a> {
    name: &'a str,
    seed: u64,
    inputs: &'a [InputFile],
    findings: Vec<Worded>,
    #[serde(flatten)]
    summary: &'a Summary,
}

/// Writes the report, figures and tables of `analysis` to `folder`, calling the recording `name`.
///
/// The folder appears whole or not at all.
///
/// # Errors
/// If it cannot be written, or holds anything but an earlier analysis.
pub fn write_analysis(analysis: &Analysis, name: &str, folder: impl AsRef<Path>) -> Result<()> {
    #[derive(Serialize)]
    struct Config<'a> {
        seed: u64,
        analysis: &'a Settings,
    }
    let config = config::to_text(&Config {
        seed: analysis.seed,
        analysis: &analysis.settings,
    })?;
    let mut folder = StagedFolder::create(folder.as_ref(), "analyze")?;
    write_analysis_into(
        &mut folder,
        analysis,
        &Origin {
            name: name.into(),

            inputs: Vec::new(),
            config,
        },
        &Silent,
    )?;
    folder.commit()
}

pub(crate) fn write_analysis_into(
    folder: &mut StagedFolder,
    analysis: &Analysis,
    origin: &Origin,
    progress: &dyn Progress,
) -> Result<()> {
    progress.check()?;
    let summary = SummaryFile {
        name: &origin.name,
        seed: analysis.seed,
        inputs: &origin.inputs,
        findings: findings::all(analysis),
        summary: &analysis.summary,
    };
    folder.write_json("summary.json", &Versioned::new(summary))?;
    let portrait = Versioned::new(SavedPortrait::new(analysis));
    folder.write_with(SavedPortrait::FILE, |file| {
        Ok(serde_json::to_writer(file, &portrait)?)
    })?;
    folder.write("config.toml", &origin.config)?;
    super::checks::write(folder, &analysis.summary.recording.checks, &origin.config)?;
    progress.check()?;
    let units = explorer::describe(analysis, &origin.config);
    folder.write(explorer::FILE, &units)?;
    progress.check()?;
    let (written, page) = rayon::join(
        || tables::write(folder, analysis),
        || page::build(analysis, origin, &units),
    );
    written?;
    progress.check()?;
    page.write(folder)
}

/// The lines of the report's first screen, as plain text.
pub(crate) fn headlines(analysis: &Analysis) -> String {
    let mut text: String = findings::all(analysis)
        .iter()
        .map(Worded::to_line)
        .collect();
    if let Some(flags) = chosen_flags(analysis) {
        text += &format!("{} {}\n", chosen_by(analysis), flags.join(" "));
    }
    text
}

/// What was chosen for the recording, as the flags that would set it.
fn chosen_flags(analysis: &Analysis) -> Option<Vec<String>> {
    let chosen = &analysis.summary.auto.as_ref()?.chosen;
    let flags = chosen
        .iter()
        .map(|(key, value)| format!("--{} {value}", key.replace('_', "-")));
    Some(flags.collect())
}
