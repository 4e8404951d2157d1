//! The tidy tables of a result folder. Every analysis has the same tables and columns, empty where it was skipped.

use std::io::Write;

use crate::Result;
use crate::analysis::prediction::Predicted;
use crate::analysis::{Analysis, UnitResult, UnitTest};
use crate::io::csv_out::Cell;
use crate::io::folder::StagedFolder;

const SETS: [&str; 2] = ["A", "B"];

pub(super) fn write(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    units(folder, analysis)?;
    packets(folder, analysis)?;
    trials(folder, analysis)?;
    responses(folder, analysis)?;
    population(folder, analysis)?;
    plasticity(folder, analysis)?;
    robustness(folder, analysis)
}

fn units(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let header = "unit responsive prediction_r transfer_r surprise_hz change_hz within_unit_r baseline_hz threshold_hz \
                  response_hz prediction_disjoint_r prediction_disjoint_p prediction_disjoint_q \
                  transfer_disjoint_r transfer_disjoint_p transfer_disjoint_q \
                  single_trial_r single_trial_p single_trial_q n_spikes why_empty";
    let rows = analysis.units.iter().map(|unit| {
        let values = [
            unit.prediction_r,
            unit.transfer_r,
            unit.surprise_hz,
            unit.change_hz,
            unit.within_unit_r,
        ];
        let rates = [unit.baseline_hz, unit.threshold_hz, unit.response_hz];
        let parts =
            |test: Option<UnitTest>| [test.map(|t| t.r), test.map(|t| t.p), test.map(|t| t.q)];
        let tests = [
            unit.prediction_disjoint,
            unit.transfer_disjoint,
            unit.single_trial,
        ]
        .into_iter()
        .flat_map(parts);
        let numbers = values.into_iter().chain(rates).chain(tests).map(Cell::from);
        [unit.name.as_str().into(), unit.responsive.into()]
            .into_iter()
            .chain(numbers)
            .chain([unit.n_spikes.into(), why_empty(unit).into()])
    });
    folder.write_table("units.csv", &header.split(' ').collect::<Vec<_>>(), rows)
}

fn why_empty(unit: &UnitResult) -> String {
    let skipped =
        (!unit.skipped.is_empty()).then(|| format!("not run ({})", unit.skipped.join(", ")));
    unit.left_out
        .iter()
        .cloned()
        .chain(skipped)
        .collect::<Vec<_>>()
        .join("; ")
}

fn packets(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let components = analysis.settings.components;
    let named = ["onset_s", "n_spikes", "group", "duration_ms"].map(String::from);
    let header: Vec<String> = named
        .into_iter()
        .chain((1..=components).map(|k| format!("pc{k}")))
        .collect();
    let rows = analysis.packets.iter().map(|packet| {
        let duration = packet.duration.map(crate::Time::millis);
        let scores = (0..components).map(|k| Cell::from(packet.scores.get(k).copied()));
        [
            packet.onset.into(),
            packet.n_spikes.into(),
            packet.group.into(),
            duration.into(),
        ]
        .into_iter()
        .chain(scores)
    });
    folder.write_table("packets.csv", &header, rows)?;
    // NeuroScope's event format: milliseconds, then a label.
    folder.write_with("packets.pkt.evt", |file| {
        analysis
            .packets
            .iter()
            .try_for_each(|packet| writeln!(file, "{}\tpacket onset", packet.onset.millis()))
    })
}

fn trials(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let rows = analysis.responses.iter().flat_map(|responses| {
        responses.trials.list.iter().map(|trial| {
            let condition = &responses.trials.conditions[trial.condition];
            let (stimulus, edge) = (condition.stimulus.as_str(), condition.edge.name());
            [
                trial.time.into(),
                condition.name().into(),
                stimulus.into(),
                edge.into(),
                (trial.half + 1).into(),
                SETS[trial.set()].into(),
            ]
        })
    });
    folder.write_table(
        "trials.csv",
        &["time_s", "condition", "stimulus", "edge", "half", "set"],
        rows,
    )
}

fn responses(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let rows = analysis.responses.iter().flat_map(|responses| {
        responses
            .rates
            .iter()
            .enumerate()
            .flat_map(move |(unit, rates)| {
                rates
                    .iter()
                    .zip(&responses.trials.conditions)
                    .enumerate()
                    .map(move |(index, (&(early, late), condition))| {
                        let predicted = |by: &Option<Predicted>| {
                            Some(by.as_ref()?.fits[unit].as_ref().ok()?.predicted[index])
                        };
                        [
                            analysis.units[unit].name.as_str().into(),
                            condition.name().into(),
                            condition.n_trials.into(),
                            early.into(),
                            late.into(),
                            predicted(&analysis.prediction).into(),
                            predicted(&analysis.transfer).into(),
                        ]
                    })
            })
    });
    let header = [
        "unit",
        "condition",
        "n_trials",
        "early_hz",
        "late_hz",
        "prediction_hz",
        "transfer_hz",
    ];
    folder.write_table("responses.csv", &header, rows)
}

fn population(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let edges = analysis
        .responses
        .iter()
        .flat_map(|responses| &responses.population);
    let rows = edges.flat_map(|own| {
        own.curve()
            .map(|(ms, rate)| [own.edge.name().into(), ms.into(), rate.into()])
    });
    folder.write_table("population.csv", &["edge", "time_ms", "rate_hz"], rows)
}

fn plasticity(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let rows = analysis.learning.across.iter().map(|point| {
        let unit = analysis.units[point.unit].name.as_str();
        [
            unit.into(),
            SETS[point.set].into(),
            point.surprise.into(),
            point.change.into(),
            point.weight.into(),
        ]
    });
    folder.write_table(
        "plasticity.csv",
        &["unit", "surprise_set", "surprise", "change", "weight"],
        rows,
    )
}

fn robustness(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    let rows = analysis
        .robustness
        .iter()
        .flat_map(|grid| &grid.cells)
        .map(|cell| {
            let edges = [
                cell.early.start,
                cell.early.end,
                cell.late.start,
                cell.late.end,
            ]
            .map(|edge| Some(edge.millis()));
            let (r, chance) = cell.prediction.unzip();
            edges
                .into_iter()
                .chain([r, chance, cell.within_units_r])
                .map(Cell::from)
        });
    let header =
        "early_start_ms early_end_ms late_start_ms late_end_ms mean_r null_mean_r within_units_r";
    folder.write_table(
        "robustness.csv",
        &header.split(' ').collect::<Vec<_>>(),
        rows,
    )
}
