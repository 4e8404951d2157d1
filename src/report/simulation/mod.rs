//! A simulation's folder: the report, its figures, the tables behind them, and the summary.

pub(crate) mod luczak;
pub(crate) mod saponati;
pub(crate) mod whittington;

use serde_json::json;

use super::figure::{Colour, Figure, Layer};
use super::page::Page;
use crate::Result;
use crate::experiments::{About, Check, Heading, Outcome, Published, Table, Value};
use crate::io::csv_out::Cell;
use crate::io::folder::StagedFolder;
use crate::models::kernels::InstructionSet;

const FORMAT_VERSION: u32 = 1;

/// What a finished run has to show.
#[derive(Debug, Clone)]
pub(crate) struct Report {
    pub(crate) about: About,
    pub(crate) preset: Option<Heading>,
    pub(crate) seed: u64,
    pub(crate) outcome: Outcome,
    pub(crate) figures: Vec<Figure>,
}

impl Report {
    pub(crate) fn write(&self, folder: &mut StagedFolder) -> Result<()> {
        for table in &self.outcome.tables {
            let rows = table.rows.iter().map(|row| row.iter().map(cell));
            folder.write_table(&format!("{}.csv", table.name), &table.columns, rows)?;
        }
        folder.write_json("summary.json", &self.summary())?;
        self.page().write(folder)
    }

    /// The published and the measured values, in columns for a terminal.
    pub(crate) fn text(&self) -> String {
        let header = ["", "published", "measured"].map(String::from).to_vec();
        let rows: Vec<Vec<String>> = [header]
            .into_iter()
            .chain(self.outcome.checks.iter().map(check_row))
            .collect();
        let width = |column: usize| {
            rows.iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let (first, second) = (width(0), width(1));
        let lines: Vec<String> = rows
            .iter()
            .map(|row| format!("{:first$}  {:second$}  {}", row[0], row[1], row[2]))
            .collect();
        format!(
            "{} ({}){}\n{}",
            self.about.title,
            self.about.source,
            self.preset_sentence("\n"),
            lines.join("\n")
        )
    }

    /// Empty without a preset.
    fn preset_sentence(&self, separator: &str) -> String {
        let sentence =
            |preset: Heading| format!("{separator}Preset {}: {}.", preset.name, preset.shows);
        self.preset.map(sentence).unwrap_or_default()
    }

    pub(crate) fn summary(&self) -> serde_json::Value {
        let mut summary = json!({
            "format_version": FORMAT_VERSION,
            "version": env!("CARGO_PKG_VERSION"),
            "experiment": self.about.name,
            "source": self.about.source,
            "seed": self.seed,
            "instruction_set": InstructionSet::chosen().name(),
            "data_sha256": self.outcome.data_sha256,
            "warnings": self.outcome.warnings,
            "notes": self.outcome.notes,
            "checks": self.outcome.checks,
        });
        for check in &self.outcome.checks {
            summary[&check.name] = json!(check.measured);
        }
        summary
    }

    fn page(&self) -> Page {
        let mut page = Page::new(
            self.about.title,
            format!(
                "A simulation of {}.{} Seed {}.",
                self.about.source,
                self.preset_sentence(" "),
                self.seed
            ),
        );
        page.warnings(self.outcome.warnings.clone());
        page.heading("Published and measured");
        page.table(
            &["Quantity", "Published", "Measured"],
            self.outcome.checks.iter().map(check_row).collect(),
        );
        page.heading("Figures");
        self.figures
            .iter()
            .for_each(|figure| page.figure(figure.clone()));
        page.heading("Method");
        page.list(self.outcome.notes.clone());
        page.heading("Files");
        let describe =
            |table: &Table| vec![format!("{}.csv", table.name), table.columns.join(", ")];
        page.table(
            &["Table", "Columns"],
            self.outcome.tables.iter().map(describe).collect(),
        );
        page.paragraph("Every setting is in config.toml. To run it again:");
        page.quotation(format!(
            "spikecast simulate {} --config config.toml -o again",
            self.about.name
        ));
        page
    }
}

fn cell(value: &Value) -> Cell<'_> {
    match value {
        Value::Empty => Cell::Empty,
        Value::Number(number) => Cell::Number(*number),
        Value::Text(text) => text.as_str().into(),
    }
}

fn check_row(check: &Check) -> Vec<String> {
    let published = match check.published {
        Some(Published::Number(number)) => significant(number),
        Some(Published::Words(words)) => words.into(),
        None => "–".into(),
    };
    vec![
        check.description.clone(),
        published,
        check.measured.map_or("undefined".into(), significant),
    ]
}

/// Four significant digits without trailing zeros, and as many more as it takes not to round a value up to 1.
fn significant(value: f64) -> String {
    let size = value.abs();
    let text = if size != 0.0 && !(1e-4..1e9).contains(&size) {
        format!("{value:.1e}")
    } else {
        let decimals = match size {
            0.0 => 0.0,
            0.999..1.0 => 1.0 - (1.0 - size).log10().floor(),
            _ => 3.0 - size.log10().floor(),
        };
        let text = format!("{value:.*}", decimals.clamp(0.0, 12.0) as usize);
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').into()
        } else {
            text
        }
    };
    text.replace('-', "−")
}

/// A line for each value of the column `by`, in a colour of its own and under the name that `label` gives it.
fn lines(
    table: &Table,
    by: &str,
    (x, y): (&str, &str),
    label: impl Fn(&Value) -> String,
) -> Vec<Layer> {
    let line = |(index, (value, rows)): (usize, (Value, Table))| {
        curve(rows.points(x, y), Colour::series(index)).label(label(&value))
    };
    table.groups(by).into_iter().enumerate().map(line).collect()
}

/// A line, or a dot if a short run gave only one point.
fn curve(points: Vec<(f64, f64)>, colour: Colour) -> Layer {
    if points.len() == 1 {
        Layer::points(points, colour).size(4.0)
    } else {
        Layer::line(points, colour)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_just_short_of_one_is_not_shown_as_one() {
        let shown = [0.999_987_6, 1.0, 1.9, -0.867_825, 1200.0, 7.3e-6, 0.0].map(significant);
        assert_eq!(
            shown,
            ["0.999988", "1", "1.9", "−0.8678", "1200", "7.3e−6", "0"]
        );
    }
}
