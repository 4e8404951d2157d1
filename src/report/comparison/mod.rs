//! The comparison of learning rules, as files of a result folder and a section of its report.

mod figures;
pub(crate) mod words;

use std::path::Path;

use serde::Serialize;

use super::page::Page;
use super::words::{count, fixed};
use crate::Result;
use crate::analysis::Outcome;
use crate::analysis::signature::Part;
use crate::compare::{Comparison, Settings};
use crate::io::csv_out::Cell;
use crate::io::folder::{self, StagedFolder};
use crate::io::saved::{self, Versioned};
use crate::stats::{mean, sample_sd};
use crate::synth::cortex::RANGES;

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
    run: (&Settings, u64),
) -> Result<()> {
    let (mut top, mut section) = (Page::part("R"), Page::part("R"));
    top.finding(words::finding(outcome));
    match outcome {
        Outcome::Ok(comparison) => {
            fill_section(&mut section, comparison, run);
            write_table(folder, comparison)?;
        }
        Outcome::Skipped(skip) => section.paragraph(format!("Not compared: {}.", skip.reason)),
    }
    section.write_figures(folder)?;
    let html = top
        .fill(html, FINDING_SLOT)
        .and_then(|html| section.fill(&html, SECTION_SLOT));
    folder.write("report.html", html.expect("the report has both slots"))?;

    let mut json = serde_json::json!(Versioned::new(outcome));
    (json["seed"], json["settings"]) = (run.1.into(), serde_json::json!(run.0));
    match outcome.ok() {
        Some(comparison) => json["signature"] = serde_json::json!(signature(comparison)),
        None => json["rules"] = serde_json::json!([]),
    }
    folder.write_json(FILE, &json)
}

fn fill_section(page: &mut Page, comparison: &Comparison, run: (&Settings, u64)) {
    page.paragraph(words::headline(comparison));
    page.warnings(comparison.warnings.clone());
    let rows = comparison.rules.iter().map(|rule| {
        let fit = if rule.fits { "yes" } else { "no" };
        let cells = [
            rule.name.name(),
            rule.family.name(),
            &words::weight(rule.weight),
            &words::percent(rule.share_as_far),
            fit,
        ];
        cells.map(String::from).to_vec()
    });
    page.table(
        &[
            "Rule",
            "Family",
            "Weight",
            "Its own recordings that lie as far out",
            "Fits",
        ],
        rows.collect(),
    );
    page.paragraph(
        "These weights move with the seed. Quote the families' weights, with their intervals, from Findings.",
    );
    if !comparison.recorded.points.is_empty() {
        page.figure(figures::side_by_side(comparison));
    }
    page.figure(figures::distributions(comparison));

    page.paragraph(format!(
        "How often each candidate wins in virtual recordings of this size ({} units, {} trials). A row is what made them, \
         and each is classified with the others as its reference.",
        count(comparison.n_units),
        count(comparison.n_trials)
    ));
    let confusion = &comparison.confusion;
    confusion_table(
        page,
        confusion
            .families
            .iter()
            .map(|family| family.name())
            .collect(),
        &confusion.by_family,
    );
    confusion_table(
        page,
        confusion.rules.iter().map(|rule| rule.name()).collect(),
        &confusion.by_rule,
    );
    page.paragraph(words::separation(comparison));
    page.paragraph("Each virtual recording draws what nobody knows of the tissue, uniformly from these ranges:");
    page.list(
        RANGES
            .iter()
            .map(|range| {
                format!(
                    "{}: {} to {}",
                    range.0,
                    fixed(range.1, 2),
                    fixed(range.2, 2)
                )
            })
            .collect(),
    );
    page.quotation(words::methods(comparison, run));
}

fn confusion_table(page: &mut Page, names: Vec<&str>, counts: &[Vec<usize>]) {
    let row = |(name, counts): (&&str, &Vec<usize>)| {
        let total = counts.iter().sum::<usize>() as f64;
        [name.to_string()]
            .into_iter()
            .chain(counts.iter().map(|&n| words::percent(n as f64 / total)))
            .collect()
    };
    page.table(
        &[&["Made by"], &names[..]].concat(),
        names.iter().zip(counts).map(row).collect(),
    );
}

/// One part of the signature, in the recording and under each rule.
#[derive(Serialize)]
struct PartSummary {
    name: Part,
    recorded: f64,
    /// Whether the weights rest on it.
    weighed: bool,
    rules: Vec<serde_json::Value>,
}

fn signature(comparison: &Comparison) -> Vec<PartSummary> {
    let summarise = |(&part, &recorded): (&Part, &f64)| {
        let rules = comparison.reference.samples.iter().map(|sample| {
            let values = sample.values(part);
            let below = values.iter().filter(|&&value| value < recorded).count() as f64 / values.len() as f64;
            serde_json::json!({ "name": sample.rule, "mean": mean(&values), "sd": sample_sd(&values), "share_below": below })
        });
        PartSummary {
            name: part,
            recorded,
            weighed: comparison.reference.parts.contains_key(&part),
            rules: rules.collect(),
        }
    };
    comparison.recorded.parts.iter().map(summarise).collect()
}

fn write_table(folder: &mut StagedFolder, comparison: &Comparison) -> Result<()> {
    let parts = || comparison.recorded.parts.keys();
    let names = parts().map(|part| {
        serde_json::json!(part)
            .as_str()
            .unwrap_or_default()
            .to_string()
    });
    let header: Vec<String> = ["rule".to_string()].into_iter().chain(names).collect();
    let rows = comparison.reference.samples.iter().flat_map(|sample| {
        sample.signatures.iter().map(move |own| {
            [Cell::from(sample.rule.name())]
                .into_iter()
                .chain(parts().map(|part| own.parts.get(part).copied().into()))
        })
    });
    folder.write_table(TABLE, &header, rows)
}
