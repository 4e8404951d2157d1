//! The result folder of one recording.

mod figures;
mod findings;
mod methods;
mod page;
mod tables;

use std::path::Path;

use serde::Serialize;

use crate::Result;
use crate::analysis::{Analysis, Settings, Summary};
use crate::io::config;
use crate::io::folder::StagedFolder;
use crate::io::inputs::InputFile;

const FORMAT_VERSION: u32 = 1;

/// Where an analysis came from.
pub(crate) struct Origin {
    /// What the report calls the recording.
    pub(crate) name: String,
    pub(crate) synthetic: bool,
    pub(crate) inputs: Vec<InputFile>,
    /// The text of `config.toml`.
    pub(crate) config: String,
}

#[derive(Serialize)]
struct SummaryFile<'a> {
    format_version: u32,
    version: &'static str,
    name: &'a str,
    seed: u64,
    inputs: &'a [InputFile],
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
    let config = config::to_text(&Config { seed: analysis.seed, analysis: &analysis.settings })?;
    let mut folder = StagedFolder::create(folder.as_ref(), "analyze")?;
    write_analysis_into(
        &mut folder,
        analysis,
        &Origin { name: name.into(), synthetic: false, inputs: Vec::new(), config },
    )?;
    folder.commit()
}

pub(crate) fn write_analysis_into(folder: &mut StagedFolder, analysis: &Analysis, origin: &Origin) -> Result<()> {
    let summary = SummaryFile {
        format_version: FORMAT_VERSION,
        version: env!("CARGO_PKG_VERSION"),
        name: &origin.name,
        seed: analysis.seed,
        inputs: &origin.inputs,
        summary: &analysis.summary,
    };
    folder.write_json("summary.json", &summary)?;
    folder.write("config.toml", &origin.config)?;
    tables::write(folder, analysis)?;
    page::build(analysis, origin).write(folder)
}

/// The findings, each as its topic and two lines of plain text.
pub(crate) fn headlines(analysis: &Analysis) -> String {
    let lines = findings::all(analysis).into_iter().map(|finding| {
        format!("{}: {}\n  {}\n", finding.topic, finding.headline, finding.details.first().map_or("", String::as_str))
    });
    lines.collect::<String>().replace('\u{a0}', " ")
}
