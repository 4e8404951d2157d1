//! The comparison of learning rules, as files of a result folder and a section of its report.

mod agreement;
mod figures;
mod parts;
mod section;
pub(crate) mod words;

use std::path::Path;

use super::page::Page;
use crate::Result;
use crate::analysis::Outcome;
use crate::compare::{Comparison, Settings};
use crate::io::folder::{self, StagedFolder};
use crate::io::saved::{self, Versioned};

pub(super) const FINDING_SLOT: &str = "rules-finding";
pub(super) const SECTION_SLOT: &str = "rules";
const FILE: &str = "comparison.json";
const TABLE: &str = "virtual_recordings.csv";

/// Whether a file of a result folder belongs to its comparison.
fn owns(name: &str) -> bool {
    [FILE, TABLE].contains(&name) || name.starts_with("figures/rules-")
}

/// Adds a comparison, made with these settings and this seed, to the result in `folder` and to its report.
///
/// # Errors
/// If the folder cannot be written or is no whole result. It is then left as it was.
pub fn write_comparison(
    outcome: &Outcome<Comparison>,
    settings: &Settings,
    seed: u64,
    folder: impl AsRef<Path>,
) -> Result<()> {
    let (mut folder, html) = open(folder.as_ref())?;
    write(&mut folder, &html, outcome, (settings, seed))?;
    folder.merge(FILE, owns)
}

/// Begins an addition to a whole result, and returns its report.
pub(crate) fn open(result: &Path) -> Result<(StagedFolder, String)> {
    saved::read_json::<serde_json::Value>(result, "summary.json")?;
    let (html, author) = (
        saved::read_text(result, "report.html")?,
        folder::author(result).unwrap_or_default(),
    );
    if let Some(name) = folder::first_missing(result, &author, owns) {
        return Err(saved::damaged(result, format!("it has no {name}")));
    }
    if [FINDING_SLOT, SECTION_SLOT]
        .iter()
        .any(|slot| Page::part("").fill(&html, slot).is_none())
    {
        return Err(saved::damaged(
            result,
            "its report.html was changed or cut short",
        ));
    }
    Ok((StagedFolder::amend(result, &author)?, html))
}

/// Writes the comparison's files, and the recording's report `html` with the comparison in it.
pub(crate) fn write(
    folder: &mut StagedFolder,
    html: &str,
    outcome: &Outcome<Comparison>,
    (settings, seed): (&Settings, u64),
) -> Result<()> {
    let mut top = Page::part("R");
    top.finding(words::finding(outcome));
    let mut section = Page::part("R");
    let mut json = serde_json::json!(Versioned::new(outcome));
    json["findings"] = serde_json::json!([words::finding(outcome)]);
    json["seed"] = seed.into();
    json["settings"] = serde_json::json!(settings);
    match outcome {
        Outcome::Ok(comparison) => {
            section::fill(&mut section, comparison, settings, seed);
            folder.write_csv(&comparison.virtual_recordings_table())?;
            json["plasticity_note"] = agreement::note(comparison).map(|note| note.text).into();
            json["signature"] = serde_json::json!(parts::summaries(comparison));
        }
        Outcome::Skipped(skip) => {
            section.paragraph(format!("Not compared: {}.", skip.reason));
            json["rules"] = serde_json::json!([]);
        }
    }
    section.write_figures(folder)?;
    let html = top
        .fill(html, FINDING_SLOT)
        .and_then(|html| section.fill(&html, SECTION_SLOT));
    folder.write("report.html", html.expect("the report has both slots"))?;
    folder.write_json(FILE, &json)
}
