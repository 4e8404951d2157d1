//! The forecast as tidy tables.

use polars::prelude::DataFrame;

use super::Forecast;
use super::results::ScaleResult;
use crate::analysis::responses::SET_NAMES;
use crate::table::Table;

impl Forecast {
    /// Each scale's results as a table, as in `forecast.csv`.
    pub fn scales(&self) -> DataFrame {
        scales_table(&self.scales).to_frame()
    }

    /// A row for each unit, at the best scale: `unit`, `r2`, `persistence_r2`, `ceiling`, why it was `left_out`, and
    /// `share_r2`, what it adds to the whole R².
    pub fn units(&self) -> DataFrame {
        Table::of("units", &Vec::from_iter(0..self.units.len()))
            .column("unit", |&unit| self.unit_names[unit].as_str())
            .column("r2", |&unit| Some(self.units[unit].ok()?.r2))
            .column("persistence_r2", |&unit| {
                Some(self.units[unit].ok()?.persistence_r2)
            })
            .column("ceiling", |&unit| self.units[unit].ok()?.ceiling)
            .column("left_out", |&unit| self.units[unit].err())
            .column("share_r2", |&unit| Some(self.units[unit].ok()?.share_r2))
            .finish()
            .to_frame()
    }

    /// A row for each stimulus at the best scale, as in `forecast_stimuli.csv`. Empty for single trials.
    pub fn stimuli(&self) -> DataFrame {
        stimuli_table(Some(self)).to_frame()
    }

    /// The held-out predictions at the best scale, as in `forecast_predictions.csv`. Empty for single trials.
    pub fn predictions(&self) -> DataFrame {
        predictions_table(Some(self)).to_frame()
    }
}

/// They are empty if the forecast was skipped.
pub(in crate::analysis) fn tables(forecast: Option<&Forecast>) -> [Table; 3] {
    [
        scales_table(forecast.map_or(&[], |forecast| &forecast.scales)),
        stimuli_table(forecast),
        predictions_table(forecast),
    ]
}

fn stimuli_table(forecast: Option<&Forecast>) -> Table {
    Table::of(
        "forecast_stimuli",
        forecast.map_or(&[], |forecast| &forecast.stimuli),
    )
    .column("stimulus", |stimulus| stimulus.name.as_str())
    .column("n_trials", |stimulus| stimulus.n_trials)
    .column("r2", |stimulus| stimulus.r2)
    .column("share_r2", |stimulus| stimulus.share_r2)
    .finish()
}

fn predictions_table(forecast: Option<&Forecast>) -> Table {
    Table::of(
        "forecast_predictions",
        forecast.map_or(&[], |forecast| &forecast.held_out),
    )
    .column("unit", |row| Some(forecast?.unit_names[row.unit].as_str()))
    .column("stimulus", |row| {
        Some(forecast?.stimuli[row.stimulus].name.as_str())
    })
    .column("set", |row| SET_NAMES[row.set])
    .column("late_hz", |row| row.late_hz)
    .column("predicted_hz", |row| row.predicted_hz)
    .column("mean_hz", |row| row.mean_hz)
    .column("sd_hz", |row| row.sd_hz)
    .finish()
}

fn scales_table(scales: &[ScaleResult]) -> Table {
    Table::of("forecast", scales)
        .column("width_ms", |scale| scale.width_ms)
        .column("early_start_ms", |scale| scale.early_ms[0])
        .column("early_end_ms", |scale| scale.early_ms[1])
        .column("late_start_ms", |scale| scale.late_ms[0])
        .column("late_end_ms", |scale| scale.late_ms[1])
        .column("r2", |scale| scale.r2)
        .column("r2_low", |scale| Some(scale.ci_r2?[0]))
        .column("r2_high", |scale| Some(scale.ci_r2?[1]))
        .column("ceiling", |scale| scale.ceiling)
        .column("persistence_r2", |scale| scale.persistence_r2)
        .column("population_r2", |scale| scale.population_r2)
        .column("n_units", |scale| scale.n_units)
        .column("n_conditions", |scale| scale.n_conditions)
        .column("n_trials", |scale| scale.n_trials)
        .column("spans_offset", |scale| scale.spans_offset)
        .finish()
}
