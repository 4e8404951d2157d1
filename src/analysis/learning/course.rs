//! The session as a picture: the population's rates through it, and each unit's tuning at its start and its end.

use ndarray::Array3;
use polars::prelude::DataFrame;

use super::changes::ChangeSummary;
use crate::analysis::responses::{Responses, UnitResponse};
use crate::table::Table;

/// The time course has this many points, or one for each trial of the smallest condition.
const MOST_STEPS: usize = 10;

/// What changed over the session.
#[derive(Debug, Clone)]
pub struct Changes {
    pub(crate) summary: ChangeSummary,
    pub(crate) course: Vec<Step>,
    /// Unit by unit, and within a unit condition by condition.
    pub(crate) tuning: Vec<TuningPoint>,
    pub(crate) units: Vec<String>,
    pub(crate) conditions: Vec<String>,
}

/// The mean responsive unit's rates in one part of each condition's trials.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Step {
    /// The middle of that part, from 0 to 1.
    pub(crate) progress: f64,
    pub(crate) early_hz: f64,
    pub(crate) late_hz: f64,
    pub(crate) resting_hz: Option<f64>,
}

/// One unit's rates in the first, middle and last third of one condition's trials.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TuningPoint {
    pub(crate) unit: usize,
    pub(crate) condition: usize,
    pub(crate) early_hz: [f64; 3],
    pub(crate) late_hz: [f64; 3],
}

impl Changes {
    /// Of the conditions that have `fewest_trials`.
    pub(super) fn new(
        summary: ChangeSummary,
        responses: &Responses,
        units: &[&UnitResponse],
        fewest_trials: usize,
    ) -> Self {
        let all = &responses.trials.conditions;
        let conditions: &Vec<usize> = &(0..all.len())
            .filter(|&condition| all[condition].n_trials >= fewest_trials)
            .collect();
        let sizes = conditions.iter().map(|&condition| all[condition].n_trials);
        let n_steps = sizes.fold(MOST_STEPS, usize::min);
        let mut sums = Array3::zeros((3, conditions.len(), n_steps));
        let mut tuning = Vec::new();
        for (index, unit) in units.iter().enumerate() {
            let rates = trial_rates(responses, unit);
            sums += &part_means(responses, &rates, conditions, n_steps);
            let thirds = part_means(responses, &rates, conditions, 3);
            tuning.extend((0..conditions.len()).map(|condition| TuningPoint {
                unit: index,
                condition,
                early_hz: [0, 1, 2].map(|third| thirds[[0, condition, third]]),
                late_hz: [0, 1, 2].map(|third| thirds[[1, condition, third]]),
            }));
        }
        let has_rest = responses
            .trials
            .list
            .iter()
            .any(|trial| responses.has_baseline(trial.event));
        let step = |step: usize| {
            let mean = |window: usize| {
                sums.slice(ndarray::s![window, .., step]).sum()
                    / (units.len() * conditions.len()) as f64
            };
            Step {
                progress: (step as f64 + 0.5) / n_steps as f64,
                early_hz: mean(0),
                late_hz: mean(1),
                resting_hz: has_rest.then(|| mean(2)),
            }
        };
        let names = responses.conditions();
        Self {
            summary,
            course: (0..n_steps).map(step).collect(),
            tuning,
            units: units.iter().map(|unit| unit.name.clone()).collect(),
            conditions: conditions
                .iter()
                .map(|&condition| names[condition].clone())
                .collect(),
        }
    }

    /// The measures and their tests.
    pub fn summary(&self) -> &ChangeSummary {
        &self.summary
    }

    /// The mean responsive unit's rates through the session, as in `time_course.csv`.
    pub fn time_course_frame(&self) -> DataFrame {
        time_course_table(&self.course).to_frame()
    }

    /// Each responsive unit's rates in the first, middle and last third of each condition, as in `tuning_change.csv`.
    pub fn tuning_frame(&self) -> DataFrame {
        tuning_table(&self.tuning, &self.units, &self.conditions).to_frame()
    }
}

/// The tables of a result folder, which are empty where the stage was skipped.
pub(crate) fn tables(changes: Option<&Changes>) -> [Table; 2] {
    match changes {
        Some(changes) => [
            time_course_table(&changes.course),
            tuning_table(&changes.tuning, &changes.units, &changes.conditions),
        ],
        None => [time_course_table(&[]), tuning_table(&[], &[], &[])],
    }
}

fn time_course_table(course: &[Step]) -> Table {
    Table::of("time_course", course)
        .column("progress", |step| step.progress)
        .column("early_hz", |step| step.early_hz)
        .column("late_hz", |step| step.late_hz)
        .column("resting_hz", |step| step.resting_hz)
        .finish()
}

fn tuning_table(tuning: &[TuningPoint], units: &[String], conditions: &[String]) -> Table {
    let mut table = Table::of("tuning_change", tuning)
        .column("unit", |point| units[point.unit].as_str())
        .column("condition", |point| conditions[point.condition].as_str());
    for (third, name) in ["start", "middle", "end"].into_iter().enumerate() {
        table = table
            .column(format!("early_{name}_hz"), |point| point.early_hz[third])
            .column(format!("late_{name}_hz"), |point| point.late_hz[third]);
    }
    table.finish()
}

/// The unit's early, late and resting rate in each trial.
fn trial_rates(responses: &Responses, unit: &UnitResponse) -> [Vec<f64>; 3] {
    let windows = responses.windows();
    let [early, late] = [windows.early, windows.late].map(|window| {
        let counts = unit.raster.counts(window, responses.trials.list.len());
        let seconds = window.duration().seconds();
        counts
            .into_iter()
            .map(|count| f64::from(count) / seconds)
            .collect()
    });
    [early, late, responses.resting_rates(unit)]
}

/// The means of `rates` in `n_parts` successive parts of each condition's trials: window × condition × part.
fn part_means(
    responses: &Responses,
    rates: &[Vec<f64>; 3],
    conditions: &[usize],
    n_parts: usize,
) -> Array3<f64> {
    let mut sums = Array3::<f64>::zeros((rates.len(), conditions.len(), n_parts));
    let mut sizes = Array3::<f64>::zeros((1, conditions.len(), n_parts));
    for (index, trial) in responses.trials.list.iter().enumerate() {
        let Ok(condition) = conditions.binary_search(&trial.condition) else {
            continue;
        };
        let part = trial.rank * n_parts / responses.trials.conditions[trial.condition].n_trials;
        sizes[[0, condition, part]] += 1.0;
        for (window, rates) in rates.iter().enumerate() {
            sums[[window, condition, part]] += rates[index];
        }
    }
    sums / sizes
}
