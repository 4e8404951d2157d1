//! Responses as tidy tables.

use polars::prelude::DataFrame;

use super::trials::SET_NAMES;
use super::{PopulationResponse, Responses, Trials};
use crate::table::Table;

impl Responses {
    /// A row for each trial, as in `trials.csv`.
    pub fn trials(&self) -> DataFrame {
        trials_table(&self.trials).to_frame()
    }

    /// The mean rate of all units in 1 ms bins around the stimuli, as in `population.csv`.
    pub fn population(&self) -> DataFrame {
        population_table(&self.population).to_frame()
    }

    /// A row for each unit: `unit`, `responsive`, `baseline_hz`, `threshold_hz` and `response_hz`.
    pub fn units(&self) -> DataFrame {
        Table::of("units", &self.units)
            .column("unit", |unit| unit.name.as_str())
            .column("responsive", |unit| unit.responsive.is_ok())
            .column("baseline_hz", |unit| unit.baseline_hz)
            .column("threshold_hz", |unit| unit.threshold_hz)
            .column("response_hz", |unit| unit.response_hz)
            .finish()
            .to_frame()
    }
}

pub(crate) fn trials_table(trials: &Trials) -> Table {
    let events: Vec<usize> = trials.list.iter().map(|trial| trial.event).collect();
    Table::of("trials", &trials.list)
        .column("time_s", |trial| trial.time)
        .column("condition", |trial| trials.condition_of(trial).name())
        .column("stimulus", |trial| {
            trials.condition_of(trial).stimulus.as_str()
        })
        .column("edge", |trial| trials.condition_of(trial).edge.name())
        .column("half", |trial| trial.half.map(|half| half + 1))
        .column("set", |trial| SET_NAMES[trial.set()])
        .finish()
        .beside(&trials.event_columns.rows(&events))
}

pub(crate) fn population_table(population: &[PopulationResponse]) -> Table {
    let rows: Vec<_> = (population.iter())
        .flat_map(|response| response.curve().map(|point| (response.edge, point)))
        .collect();
    Table::of("population", &rows)
        .column("edge", |(edge, _)| edge.name())
        .column("time_ms", |(_, point)| point.time_ms)
        .column("rate_hz", |(_, point)| point.rate_hz)
        .finish()
}
