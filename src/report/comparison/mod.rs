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
/// Where reports of version 0.2.0 and earlier expect the evidence.
const OLD_SECTION_SLOT: &str = "rules";
const FIGURE_DATA: &str = "report-rules.json";
const FILE: &str = "comparison.json";
const TABLE: &str = "virtual_recordings.csv";

/// Whether a file of a result folder belongs to its comparison.
fn owns(name: &str) -> bool {
    [FILE, TABLE, FIGURE_DATA].contains(&name) || name.starts_with("figures/rules-")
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
    if Page::part("").fill(&html, FINDING_SLOT).is_none() || !html.contains("</html>") {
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
    let mut part = Page::part("R");
    part.answer(
        words::finding(outcome),
        outcome.ok().map(figures::weights),
        |page| {
            if let Some(comparison) = outcome.ok() {
                section::fill(page, comparison, settings, seed);
            }
        },
    );
    let mut json = serde_json::json!(Versioned::new(outcome));
    json["findings"] = serde_json::json!([words::finding(outcome)]);
    json["seed"] = seed.into();
    json["settings"] = serde_json::json!(settings);
    match outcome {
        Outcome::Ok(comparison) => {
            folder.write_csv(&comparison.virtual_recordings_table())?;
            json["plasticity_note"] = agreement::note(comparison).map(|note| note.text).into();
            json["signature"] = serde_json::json!(parts::summaries(comparison));
        }
        Outcome::Skipped(_) => {
            json["rules"] = serde_json::json!([]);
        }
    }
    part.write_figures(folder, FIGURE_DATA)?;
    let html = part
        .fill(html, FINDING_SLOT)
        .expect("the report has the slot");
    let mut pointer = Page::part("R");
    pointer.paragraph("The comparison opens from its line at the top of this report.");
    folder.write(
        "report.html",
        pointer.fill(&html, OLD_SECTION_SLOT).unwrap_or(html),
    )?;
    folder.write_json(FILE, &json)
}
