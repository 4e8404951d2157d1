//! The tidy tables of an analysis. Every analysis has the same tables and columns, empty where a stage was skipped.

use super::packets::{Packet, packets_table};
use super::pipeline::Stages;
use super::prediction::Predictions;
use super::responses::{Trials, population_table, trials_table};
use super::timing::timing_table;
use super::units::UnitResult;
use super::{Outcome, UnitTest};
use crate::table::{Table, TableOf};

pub(super) fn all(
    stages: &Stages,
    units: &[UnitResult],
    packets: &[Packet],
    n_components: usize,
) -> Vec<Table> {
    let responses = stages.responses.ok();
    let [time_course, tuning_change] = super::learning::tables(stages.changes.ok());
    let [scales, forecast_stimuli, forecast_predictions] =
        super::forecast::tables(stages.forecast.ok());
    let [contrast, contrast_units] =
        super::contrast::tables(stages.contrast.as_ref().and_then(Outcome::ok));
    let [curve, stimuli, changed_units] = super::change::tables(stages.change.ok());
    vec![
        units_table(units),
        packets_table(packets, n_components),
        trials_table(responses.map_or(&Trials::default(), |responses| &responses.trials)),
        responses_table(stages),
        population_table(responses.map_or(&[], |responses| &responses.population)),
        stages.plasticity.across_table(),
        robustness_table(stages),
        scales,
        timing_table(stages.timing.ok().map_or(&[], |timing| timing.bins())),
        time_course,
        tuning_change,
        curve,
        stimuli,
        changed_units,
        forecast_stimuli,
        forecast_predictions,
        contrast,
        contrast_units,
    ]
}

fn units_table(units: &[UnitResult]) -> Table {
    let table = Table::of("units", units)
        .column("unit", |unit| unit.name.as_str())
        .column("responsive", |unit| unit.responsive)
        .column("prediction_r", |unit| unit.prediction_r)
        .column("transfer_r", |unit| unit.transfer_r)
        .column("surprise_hz", |unit| unit.surprise_hz)
        .column("change_hz", |unit| unit.change_hz)
        .column("within_unit_r", |unit| unit.within_unit_r)
        .column("baseline_hz", |unit| unit.baseline_hz)
        .column("threshold_hz", |unit| unit.threshold_hz)
        .column("response_hz", |unit| unit.response_hz);
    let table = with_test(table, "prediction_disjoint", |unit| {
        unit.prediction_disjoint
    });
    let table = with_test(table, "transfer_disjoint", |unit| unit.transfer_disjoint);
    let table = with_test(table, "single_trial", |unit| unit.single_trial);
    table
        .column("n_spikes", |unit| unit.n_spikes)
        .column("why_empty", UnitResult::why_empty)
        .column("forecast_r2", |unit| Some(unit.forecast?.r2))
        .column("forecast_persistence_r2", |unit| {
            Some(unit.forecast?.persistence_r2)
        })
        .column("forecast_ceiling", |unit| unit.forecast?.ceiling)
        .column("forecast_why_empty", |unit| unit.why_no_forecast)
        .column("forecast_share_r2", |unit| Some(unit.forecast?.share_r2))
        .column("tuning_explained", |unit| {
            Some(unit.tuning.as_ref()?.explained)
        })
        .column("tuning_p", |unit| Some(unit.tuning.as_ref()?.p))
        .column("tuning_q", |unit| Some(unit.tuning.as_ref()?.q))
        .column("preferred_stimulus", |unit| {
            Some(unit.tuning.as_ref()?.preferred.as_str())
        })
        .finish()
}

fn with_test<'a>(
    table: TableOf<'a, UnitResult>,
    name: &str,
    test: fn(&UnitResult) -> Option<UnitTest>,
) -> TableOf<'a, UnitResult> {
    table
        .column(format!("{name}_r"), |unit| Some(test(unit)?.r))
        .column(format!("{name}_p"), |unit| Some(test(unit)?.p))
        .column(format!("{name}_q"), |unit| Some(test(unit)?.q))
}

/// One unit's mean response in one condition.
struct ResponseRow<'a> {
    unit: &'a str,
    condition: String,
    n_trials: usize,
    early_hz: f64,
    late_hz: f64,
    prediction_hz: Option<f64>,
    transfer_hz: Option<f64>,
}

fn responses_table(stages: &Stages) -> Table {
    let mut rows = Vec::new();
    if let Some(responses) = stages.responses.ok() {
        let early = responses.condition_rates(responses.windows().early);
        for ((unit, condition), &late_hz) in responses.late_rates().indexed_iter() {
            let predicted = |by: &Outcome<Predictions>| {
                Some(by.ok()?.fits[unit].as_ref().ok()?.predicted[condition])
            };
            rows.push(ResponseRow {
                unit: &responses.units[unit].name,
                condition: responses.trials.conditions[condition].name(),
                n_trials: responses.trials.conditions[condition].n_trials,
                early_hz: early[[unit, condition]],
                late_hz,
                prediction_hz: predicted(&stages.prediction),
                transfer_hz: predicted(&stages.transfer),
            });
        }
    }
    Table::of("responses", &rows)
        .column("unit", |row| row.unit)
        .column("condition", |row| row.condition.as_str())
        .column("n_trials", |row| row.n_trials)
        .column("early_hz", |row| row.early_hz)
        .column("late_hz", |row| row.late_hz)
        .column("prediction_hz", |row| row.prediction_hz)
        .column("transfer_hz", |row| row.transfer_hz)
        .finish()
}

fn robustness_table(stages: &Stages) -> Table {
    let results = stages
        .robustness
        .as_ref()
        .map_or(&[][..], |grid| &grid.results);
    Table::of("robustness", results)
        .column("early_start_ms", |result| {
            result.windows.early.start.millis()
        })
        .column("early_end_ms", |result| result.windows.early.end.millis())
        .column("late_start_ms", |result| result.windows.late.start.millis())
        .column("late_end_ms", |result| result.windows.late.end.millis())
        .column("mean_r", |result| Some(result.prediction?.mean_r))
        .column("null_mean_r", |result| Some(result.prediction?.null_mean_r))
        .column("within_units_r", |result| result.within_units_r)
        .finish()
}
