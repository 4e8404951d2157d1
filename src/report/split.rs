//! The groups of units of one recording, side by side.

use serde::Serialize;

use super::analysis::{findings, headlines};
use super::figure::{Axis, Colour, Figure, Layer, Panel};
use super::finding::Worded;
use super::page::Page;
use super::words::{count, counted, tidy_ms};
use crate::Result;
use crate::analysis::findings::keys;
use crate::analysis::{Analysis, Standing, Summary};
use crate::io::folder::StagedFolder;
use crate::io::saved::{Versioned, variant_name};
use crate::table::Table;

/// The colours repeat after this many groups, so only the table can show more.
const MOST_CURVES: usize = 10;
/// An interval of k is cut off here.
const WIDEST_K: f64 = 3.0;

/// The analysis of one group of units.
pub(crate) struct Group<'a> {
    pub(crate) name: &'a str,
    /// Where its own result is, within the whole one.
    pub(crate) folder: &'a str,
    pub(crate) analysis: &'a Analysis,
}

#[derive(Serialize)]
struct SummaryFile<'a> {
    name: &'a str,
    split_by: &'a str,
    groups: Vec<GroupEntry<'a>>,
}

#[derive(Serialize)]
struct GroupEntry<'a> {
    group: &'a str,
    folder: &'a str,
    findings: Vec<Worded>,
    #[serde(flatten)]
    summary: &'a Summary,
}

/// Writes `report.html`, `groups.csv` and `summary.json` for the recording `name`, split by `column`.
pub(crate) fn write(
    folder: &mut StagedFolder,
    name: &str,
    column: &str,
    groups: &[Group],
) -> Result<()> {
    let entries = groups.iter().map(|group| GroupEntry {
        group: group.name,
        folder: group.folder,
        findings: findings::all(group.analysis),
        summary: &group.analysis.summary,
    });
    let summary = SummaryFile {
        name,
        split_by: column,
        groups: entries.collect(),
    };
    folder.write_json("summary.json", &Versioned::new(summary))?;
    folder.write_csv(&groups_table(groups))?;

    let mut page = Page::new(
        format!("Prediction and surprise in {name}, by {column}"),
        format!(
            "{} of units, each analysed as a population of its own.",
            counted(groups.len(), "group")
        ),
    );
    side_by_side(&mut page, groups);
    let answers = groups
        .iter()
        .map(|group| (group.name, findings::all(group.analysis)));
    super::split_answers::add(&mut page, &Vec::from_iter(answers));
    page.fold("Timescales and sizes", |page| page.figure(figure(groups)));
    page.paragraph(
"Click a group in the table for its own report. Each p is that of one group, with no correction for their number. A \
         finding in one group and none in another does not show that the two differ.",
);
    page.write(folder)
}

/// Each group's findings, for a terminal.
pub(crate) fn to_text(column: &str, groups: &[Group]) -> String {
    let of_group = |group: &Group| {
        let units = counted(group.analysis.units.len(), "unit");
        format!(
            "{column} {} ({units})\n{}",
            group.name,
            headlines(group.analysis)
        )
    };
    Vec::from_iter(groups.iter().map(of_group)).join("\n")
}

fn groups_table(groups: &[Group]) -> Table {
    let forecast = |group: &Group| group.analysis.summary.forecast.ok().cloned();
    let learning = |group: &Group| group.analysis.summary.plasticity.learning.clone();
    let mut table = Table::of("groups", groups)
        .column("group", |group| group.name)
        .column("folder", |group| group.folder)
        .column("n_units", |group| group.analysis.units.len())
        .column("onset_ms", |group| {
            group.analysis.summary.timing.ok()?.onset_ms
        })
        .column("forecast_answer", |group| {
            Some(variant_name(forecast(group)?.answer))
        })
        .column("forecast_verdict", |group| {
            Some(variant_name(forecast(group)?.verdict))
        })
        .column("forecast_p", |group| Some(forecast(group)?.p))
        .column("width_ms", |group| Some(forecast(group)?.best.width_ms))
        .column("r2", |group| Some(forecast(group)?.best.r2))
        .column("r2_low", |group| Some(forecast(group)?.best.ci_r2?[0]))
        .column("r2_high", |group| Some(forecast(group)?.best.ci_r2?[1]))
        .column("ceiling", |group| forecast(group)?.best.ceiling)
        .column("persistence_r2", |group| {
            Some(forecast(group)?.best.persistence_r2)
        })
        .column("plasticity_answer", |group| {
            learning(group).answer.map(variant_name)
        })
        .column("k", |group| learning(group).effect.ok()?.k)
        .column("upper_k", |group| learning(group).effect.ok()?.upper_k)
        .column("n_packets", |group| {
            Some(group.analysis.summary.packets.ok()?.count)
        });
    for key in keys() {
        table = table.column(format!("{key}_standing"), |group| {
            Some(variant_name(group.analysis.summary.finding(key)?.standing))
        });
    }
    table.finish()
}

fn side_by_side(page: &mut Page, groups: &[Group]) {
    let header = [
        "Group",
        "Units",
        "Onset (ms)",
        "Best window (ms)",
        "Warnings",
    ];
    let row = |group: &Group| {
        let summary = &group.analysis.summary;
        let cells = [
            Some(group.name.to_string()),
            Some(count(summary.recording.n_units)),
            summary
                .timing
                .ok()
                .and_then(|timing| timing.onset_ms)
                .map(|onset| tidy_ms(onset).to_string()),
            summary
                .forecast
                .ok()
                .map(|forecast| tidy_ms(forecast.best.width_ms).to_string()),
            Some(count(summary.warnings.len())),
        ];
        cells.into_iter().map(Option::unwrap_or_default).collect()
    };
    let links = groups
        .iter()
        .map(|group| Some(format!("{}/report.html", group.folder)));
    page.linked_table(&header, groups.iter().map(row).collect(), links.collect());
}

/// A value and its interval.
struct Estimate {
    value: f64,
    interval: [f64; 2],
}

fn figure(groups: &[Group]) -> Figure {
    let best_r2 = |summary: &Summary| {
        let best = &summary.forecast.ok()?.best;
        Some(Estimate {
            value: best.r2,
            interval: best.ci_r2?.map(|end| end.max(-1.0)),
        })
    };
    let k = |summary: &Summary| {
        let finding = summary.finding("plasticity");
        let finding = finding.filter(|finding| finding.standing != Standing::NotTested)?;
        Some(Estimate {
            value: finding.estimate?,
            interval: finding.ci?.map(|end| end.clamp(-WIDEST_K, WIDEST_K)),
        })
    };
    let panels = vec![
        by_width(groups),
        forest("Best forecast", "Held-out R²", groups, best_r2),
        forest("Plasticity", "Share of surprise (k)", groups, k),
    ];
    let caption = "(a) The forecast of each group at each window width. (b) Its best, with the 95% interval. (c) The share \
                   of surprise that became change, where the data bound it.";
    Figure::new("groups", caption, panels)
        .row_height(f64::max(300.0, 100.0 + 16.0 * groups.len() as f64))
}

fn by_width(groups: &[Group]) -> Panel {
    let curves = groups
        .iter()
        .take(MOST_CURVES)
        .enumerate()
        .filter_map(|(index, group)| {
            let scales = group.analysis.stages.forecast.ok()?.by_scale();
            let points = scales.iter().map(|scale| (scale.width_ms, scale.r2));
            Some(
                Layer::line(points, Colour::series(index))
                    .size(2.0)
                    .label(group.name),
            )
        });
    Panel::new(
        "Forecast",
        Axis::log("Window width (ms)"),
        Axis::new("Held-out R²"),
    )
    .with(Layer::horizontal(0.0, Colour::GREY.faded(0.6)))
    .with_all(curves)
}

fn forest(
    title: &str,
    label: &str,
    groups: &[Group],
    estimate: impl Fn(&Summary) -> Option<Estimate>,
) -> Panel {
    let names = groups.iter().rev().map(|group| group.name.to_string());
    let mut panel = Panel::new(
        title,
        Axis::new(label),
        Axis::categories("", names.collect()),
    )
    .with(Layer::vertical(0.0, Colour::GREY));
    for (index, group) in groups.iter().enumerate() {
        let Some(Estimate { value, interval }) = estimate(&group.analysis.summary) else {
            continue;
        };
        let row = (groups.len() - 1 - index) as f64;
        panel = panel
            .with(
                Layer::segments([interval.map(|end| (end, row))], Colour::series(index)).size(2.0),
            )
            .with(Layer::points([(value, row)], Colour::series(index)).size(4.0));
    }
    panel
}
