//! The session as a picture: the population's rates through it, and each unit's tuning at its start and its end.

use ndarray::Array3;
use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::changes::ChangeSummary;
use super::within::{self, FEWEST_TRIALS};
use crate::analysis::change::Kinds;
use crate::analysis::epochs::{Cells, Deal};
use crate::analysis::responses::{Responses, UnitResponse};
use crate::table::Table;
use crate::{Error, Result};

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
    /// Names the `kinds` that were measured in these responses, and adds their tables.
    pub(in crate::analysis) fn new(
        kinds: &Kinds,
        responses: &Responses,
        alpha: f64,
    ) -> Result<Self> {
        let units: Vec<&UnitResponse> = responses.responsive()?.into_iter().flatten().collect();
        let fewest_trials = fewest_trials(responses)?;
        let all = &responses.trials.conditions;
        let conditions: &Vec<usize> = &(0..all.len())
            .filter(|&condition| all[condition].n_trials >= fewest_trials)
            .collect();
        let sizes = conditions.iter().map(|&condition| all[condition].n_trials);
        let n_steps = sizes.fold(MOST_STEPS, usize::min);
        let steps = Parts::new(responses, conditions, n_steps);
        let thirds = Parts::new(responses, conditions, 3);
        let of_units = units.par_iter().map(|unit| {
            let rates = trial_rates(responses, unit);
            (steps.means(&rates), thirds.means(&rates[..2]))
        });
        let mut sums = Array3::zeros((3, conditions.len(), n_steps));
        let mut tuning = Vec::new();
        for (index, (steps, thirds)) in of_units.collect::<Vec<_>>().iter().enumerate() {
            sums += steps;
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
        Ok(Self {
            summary: ChangeSummary::new(kinds, alpha),
            course: (0..n_steps).map(step).collect(),
            tuning,
            units: units.iter().map(|unit| unit.name.clone()).collect(),
            conditions: conditions
                .iter()
                .map(|&condition| names[condition].clone())
                .collect(),
        })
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

/// A condition is shown if it has enough trials, and a quarter as many as the median one of those that have.
fn fewest_trials(responses: &Responses) -> Result<usize> {
    let conditions = responses.trials.conditions.iter();
    let sizes = conditions.map(|condition| condition.n_trials);
    if sizes.clone().all(|n_trials| n_trials < FEWEST_TRIALS) {
        return Err(Error::not_applicable(
            format!("it needs a stimulus with {FEWEST_TRIALS} trials"),
            "repeat the stimuli more often",
        ));
    }
    Ok(within::fewest_trials(sizes))
}

/// The unit's early, late and resting rate in each trial.
fn trial_rates(responses: &Responses, unit: &UnitResponse) -> [Vec<f64>; 3] {
    let windows = responses.windows();
    let [early, late] = [windows.early, windows.late].map(|window| {
        let counts = unit.raster.per_anchor(window);
        let seconds = window.duration().seconds();
        counts.into_iter().map(|count| count / seconds).collect()
    });
    [early, late, responses.resting_rates(unit)]
}

/// Successive parts of each condition's trials.
struct Parts {
    /// Condition after condition, a group for each part.
    groups: Cells,
    n_parts: usize,
}

impl Parts {
    /// Each of `conditions` has at least `n_parts` trials.
    fn new(responses: &Responses, conditions: &[usize], n_parts: usize) -> Self {
        let trials = &responses.trials;
        let labels = trials.list.iter().map(|trial| {
            let condition = conditions.binary_search(&trial.condition).ok()?;
            let part = trial.rank * n_parts / trials.condition_of(trial).n_trials;
            Some(condition * n_parts + part)
        });
        Self {
            groups: Cells::deal(labels, Deal::WHOLE),
            n_parts,
        }
    }

    /// The means of each window's `rates`: window × condition × part.
    fn means(&self, rates: &[Vec<f64>]) -> Array3<f64> {
        let shape = (rates.len(), self.groups.len() / self.n_parts, self.n_parts);
        let means = rates
            .iter()
            .flat_map(|rates| self.groups.means(rates.iter().copied()));
        Array3::from_shape_vec(shape, means.collect()).expect("no part is empty")
    }
}
