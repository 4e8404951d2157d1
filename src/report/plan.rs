//! A plan as a folder, and as text for a terminal.

use std::path::Path;

use serde::Serialize;

use super::figure::{Axis, Colour, Figure, Layer, Panel};
use super::finding::{WithFindings, Worded, Words};
use super::page::Page;
use super::words::{count, fixed, percent};
use crate::Result;
use crate::analysis::Finding;
use crate::io::config;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::plan::{Experiment, MOST_ANIMALS, Plan, Settings, TRIALS};
use crate::study::FEWEST_ANIMALS;

/// Writes `report.html` with its figure, `plan.csv`, `plan.json` and `config.toml` to the folder `output`.
///
/// # Errors
/// If the folder cannot be written, or holds something other than an earlier plan.
pub fn write_plan(plan: &Plan, output: impl AsRef<Path>) -> Result<()> {
    #[derive(Serialize)]
    struct Config<'a> {
        seed: u64,
        plan: &'a Settings,
    }
    let mut folder = StagedFolder::create(output.as_ref(), "plan")?;
    let content = WithFindings {
        findings: vec![worded(plan)],
        content: plan,
    };
    folder.write_json("plan.json", &Versioned::new(content))?;
    folder.write_csv(&plan.table())?;
    folder.write(
        "config.toml",
        config::to_text(&Config {
            seed: plan.seed,
            plan: &plan.settings,
        })?,
    )?;
    page(plan).write(&mut folder)?;
    folder.commit()
}

/// The answer, the table and what was assumed.
pub(crate) fn to_text(plan: &Plan) -> String {
    let mut lines = vec![header(&plan.settings)];
    lines.extend(plan.experiments.iter().map(row));
    let widths: Vec<usize> = lines[0].iter().map(String::len).collect();
    let aligned = |cells: &Vec<String>| {
        let padded = cells
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:>width$}"));
        padded.collect::<Vec<_>>().join("  ") + "\n"
    };
    let table: String = lines.iter().map(aligned).collect();
    format!(
        "{}\n\n{table}\n{}",
        headline(plan),
        assumptions(&plan.settings).join("\n")
    )
}

fn worded(plan: &Plan) -> Worded {
    let is_feasible = (plan.experiments.iter()).any(|row| row.trials_needed.is_some());
    let words = Words::new("Plan", headline(plan)).with(
        "k is the share of a response's starting surprise that becomes change over the session. To find it is to \
         show that change follows surprise, and that sharpening, BCM or Hebbian growth would not explain it.",
    );
    words.of(Finding::found_if(is_feasible).keyed("plan"))
}

fn page(plan: &Plan) -> Page {
    let settings = &plan.settings;
    let mut page = Page::new(
        "Plan for an experiment on learning from surprise",
        format!(
            "From {} simulated recordings for each row.",
            count(settings.runs)
        ),
    );
    page.finding(worded(plan));
    page.figure(figure(plan));
    let header = header(settings);
    page.table(
        &header.iter().map(String::as_str).collect::<Vec<_>>(),
        plan.experiments.iter().map(row).collect(),
    );
    page.heading("What was assumed");
    page.list(assumptions(settings));
    page
}

/// Names the experiment with the fewest units, and among those the fewest presentations.
fn headline(plan: &Plan) -> String {
    let goal = format!(
        "k = {} with {} power",
        plan.settings.k,
        percent(plan.settings.power)
    );
    let feasible = plan
        .experiments
        .iter()
        .filter_map(|row| Some((row, row.trials_needed?)));
    match feasible.min_by_key(|(row, trials)| (row.n_units, row.n_stimuli * trials)) {
        Some((row, trials)) => format!(
            "To find {goal} in one recording of {} responsive units, give {} stimuli {} times each.",
            count(row.n_units),
            count(row.n_stimuli),
            count(trials)
        ),
        None => format!(
            "No single recording of these sizes finds {goal}. It needs more units or stimuli, or wider windows."
        ),
    }
}

fn header(settings: &Settings) -> Vec<String> {
    vec![
        "Units".into(),
        "Stimuli".into(),
        "Trials needed".into(),
        "Presentations".into(),
        format!("Power at {} trials", settings.trials),
        format!("Animals at {} trials", settings.trials),
    ]
}

fn row(row: &Experiment) -> Vec<String> {
    vec![
        count(row.n_units),
        count(row.n_stimuli),
        row.trials_needed
            .map_or(format!("over {}", count(TRIALS[1] as usize)), count),
        row.presentations_needed().map(count).unwrap_or_default(),
        percent(row.power),
        row.animals_needed
            .map_or(format!("over {MOST_ANIMALS}"), count),
    ]
}

fn assumptions(settings: &Settings) -> Vec<String> {
    let units = &settings.population;
    let edges = if settings.offsets {
        "onsets and offsets"
    } else {
        "onsets only"
    };
    vec![
        format!("Trials are of each stimulus, interleaved, with responses to {edges}. k is the change over the whole session, however long."),
        format!(
            "The typical unit fires {} spikes/s in an early window of {} ms and {} in a late one of {} ms, with a Fano factor of {}. \
             Log rates have an SD of {} between units.",
            fixed(units.early_hz, 1),
            units.early_ms,
            fixed(units.late_hz, 1),
            units.late_ms,
            fixed(units.fano, 2),
            fixed(units.rate_spread, 2)
        ),
        format!(
            "Over stimuli, its early response varies by {} of its mean and its late one by {}, with a correlation of {}.",
            percent(units.early_tuning),
            percent(units.late_tuning),
            fixed(units.link, 2)
        ),
        format!(
            "Learning is steady, and the whole response is worth {} late windows. Where it reaches only the late window, \
             use --whole-ratio 1.",
            fixed(units.whole_ratio, 1)
        ),
        format!(
            "Animals give one recording each, and their k varies by {}. A study needs at least {FEWEST_ANIMALS}.",
            percent(settings.animal_spread)
        ),
        "Nothing else changes over the session. Adaptation and drift cost power, so leave a margin.".into(),
    ]
}

fn figure(plan: &Plan) -> Figure {
    let settings = &plan.settings;
    let curve = |(index, row): (usize, &Experiment)| {
        let share = |rank: usize| 100.0 * (rank + 1) as f64 / row.thresholds.len() as f64;
        let mut points: Vec<(f64, f64)> = row
            .thresholds
            .iter()
            .enumerate()
            .map(|(rank, &trials)| (trials, share(rank)))
            .collect();
        // Of equal thresholds the last one counts.
        points.reverse();
        points.dedup_by_key(|point| point.0);
        Layer::line(points, Colour::series(index)).label(format!("{} units", row.n_units))
    };
    let panel = |&n_stimuli: &usize| {
        let rows = plan
            .experiments
            .iter()
            .filter(|row| row.n_stimuli == n_stimuli);
        let trials = Axis::log("Trials of each stimulus").limits(TRIALS[0], TRIALS[1]);
        Panel::new(
            format!("{n_stimuli} stimuli"),
            trials,
            Axis::new("Power (%)").limits(0.0, 100.0),
        )
        .with(
            Layer::horizontal(100.0 * settings.power, Colour::GREY)
                .dashed()
                .label("wanted"),
        )
        .with_all(rows.enumerate().map(curve))
    };
    let caption = format!(
        "The chance that one recording shows an effect of k = {}. The dashed line is the power that was asked for.",
        settings.k
    );
    Figure::new(
        "plan",
        caption,
        settings.stimuli.iter().map(panel).collect(),
    )
}
