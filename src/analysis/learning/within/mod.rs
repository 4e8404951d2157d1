//! The arithmetic of learning within units. It starts from each unit's value in each trial, and knows nothing of spikes.
//!
//! A *cell* is one unit's response to one condition in one late window. Data moves from the trials (`schedule`, `unit`),
//! to a line through each cell (`lines`), to tuning and its change (`tuning`), to the products of that change with
//! functions of the tuning (`instruments`, `sums`), to the size and the test (`terms`).
//!
//! Each unit is fitted twice: for what the units have in common (`prior`), and then for its sums. So the cost is linear
//! in units, trials and conditions, and no matrix of trials by units is ever held.

mod instruments;
mod lines;
mod pilot;
mod planting;
mod prior;
mod schedule;
mod shape;
mod step;
mod sums;
mod terms;
#[cfg(test)]
mod tests;
mod tuning;
mod unit;

use rayon::prelude::*;

pub(crate) use lines::{Line, Noise};
pub(super) use pilot::Firing;
pub(super) use planting::smallest_shown;
pub(crate) use schedule::{FEWEST_FAST_TRIALS, FEWEST_STIMULI, FEWEST_TRIALS};
pub(super) use schedule::{Pace, Schedule, fewest_trials};
pub use shape::{Shape, ShapePoint};
pub use step::Step;
pub(crate) use tuning::Tuning;
pub(super) use unit::Activity;
pub(crate) use unit::FEWEST_SPIKES;

use super::evidence::{Evidence, Parts};
use crate::{Progress, Result};
use pilot::UnitFiring;
use prior::Spread;
use shape::ShapeSums;
use sums::{Totals, Walk};
use terms::Terms;
use tuning::Covariance;

/// The units are summed in at most this many batches, whatever the number of threads.
const BATCHES: usize = 8;

/// What a recording says on one course.
pub(super) struct Measured {
    pub(super) late: Reading,
    /// `None` if the late window is all that there is of the response.
    pub(super) whole: Option<Reading>,
    pub(super) firing: Firing,
    pub(super) schedules: Vec<Schedule>,
}

/// What the late window says, or the whole response.
pub(super) struct Reading {
    pub(super) evidence: Evidence,
    /// The units that respond enough.
    pub(super) n_units: usize,
    pub(super) shape: Option<Shape>,
    /// Only of use on the steady course.
    pub(super) step: Option<Step>,
    terms: Terms,
}

/// What the first look at one unit keeps.
struct Survey {
    /// For each edge, and in it each late window.
    spreads: Vec<Option<Spread>>,
    squared_early_change: Option<f64>,
    firing: UnitFiring,
}

/// What the units have in common.
struct Priors {
    /// For each edge, and in it each late window.
    tuning: Vec<Covariance>,
    early_trust: f64,
}

/// The sums of some units in some windows.
#[derive(Clone)]
struct Tally {
    totals: Totals,
    /// One for each unit.
    shapes: Vec<ShapeSums>,
}

/// There must be a schedule.
pub(super) fn measure(
    activity: &Activity,
    schedules: Vec<Schedule>,
    progress: &dyn Progress,
) -> Result<Measured> {
    let survey = |unit: usize| {
        progress
            .check()
            .map(|()| Survey::of(unit, activity, &schedules))
    };
    let surveys: Vec<Survey> = (0..activity.n_units)
        .into_par_iter()
        .map(survey)
        .collect::<Result<_>>()?;
    let priors = Priors::of(&surveys, schedules.len() * activity.n_windows());

    let units: Vec<usize> = (0..activity.n_units).collect();
    let batches = units.par_chunks(units.len().div_ceil(BATCHES).max(1));
    let batches: Vec<[Tally; 2]> = batches
        .map(|units| tally(units, activity, &schedules, &priors, progress))
        .collect::<Result<_>>()?;
    let [mut late, mut whole] = [(); 2].map(|()| Tally::zero(0, &schedules));
    for [in_late, in_others] in &batches {
        late.add_units(in_late);
        whole.add_units(in_others);
    }
    whole.add_windows(&late);

    Ok(Measured {
        late: Reading::new(&late, &schedules),
        whole: (activity.n_parts > 1).then(|| Reading::new(&whole, &schedules)),
        firing: Firing::new(surveys.into_iter().map(|survey| survey.firing).collect()),
        schedules,
    })
}

/// The test on tunings that were drawn and not measured: for each edge, one for each unit that responds. They are on the steady course,
/// and have no trials, so only the variances over units and over conditions count.
pub(crate) fn test_drawn(edges: &[Vec<Option<Tuning>>], n_stimuli: usize) -> Parts {
    let n_units = edges[0].len();
    let of_unit = |unit: usize| {
        edges
            .iter()
            .flat_map(|edge| &edge[unit])
            .map(Tuning::squared_early_change)
            .sum()
    };
    let squares: Vec<f64> = (0..n_units).map(of_unit).collect();
    let walk = Walk {
        share: 0.5,
        early_trust: prior::trust_in_early_change(&squares),
    };
    let mut totals = Totals::zero(n_units, edges.len() * n_stimuli, 0);
    let mut gradients = Vec::new();
    for (edge, conditions) in edges.iter().zip(totals.conditions.chunks_mut(n_stimuli)) {
        let pooled = prior::pooled(edge.iter().flatten().map(Tuning::spread));
        for (tuning, unit) in edge.iter().zip(&mut totals.units) {
            if let Some(tuning) = tuning {
                unit.add(&sums::add_cells(
                    tuning,
                    tuning,
                    pooled,
                    walk,
                    conditions,
                    &mut gradients,
                ));
            }
        }
    }
    Terms::new(&totals, &[]).parts()
}

impl Survey {
    fn of(unit: usize, activity: &Activity, schedules: &[Schedule]) -> Self {
        let n_windows = activity.n_windows();
        let mut spreads = vec![None; schedules.len() * n_windows];
        // Every late window of an edge has the same early one.
        let mut squares = vec![None; schedules.len()];
        let mut firing = UnitFiring::default();
        activity.fit(unit, schedules, |fitted| {
            spreads[fitted.edge * n_windows + fitted.window] = Some(fitted.tuning.spread());
            squares[fitted.edge] = Some(fitted.steady.squared_early_change());
            if fitted.window == activity.late {
                firing.add_late(&fitted);
            }
            if fitted.window == n_windows - 1 {
                firing.add_whole(&fitted);
            }
        });
        Self {
            spreads,
            squared_early_change: squares
                .into_iter()
                .flatten()
                .reduce(|sum, square| sum + square),
            firing,
        }
    }
}

impl Priors {
    fn of(surveys: &[Survey], n_priors: usize) -> Self {
        let pooled =
            |at: usize| prior::pooled(surveys.iter().filter_map(move |unit| unit.spreads[at]));
        let squares: Vec<f64> = surveys
            .iter()
            .filter_map(|unit| unit.squared_early_change)
            .collect();
        Self {
            tuning: (0..n_priors).map(pooled).collect(),
            early_trust: prior::trust_in_early_change(&squares),
        }
    }
}

/// The sums of `units` in the late window, and in all the others.
fn tally(
    units: &[usize],
    activity: &Activity,
    schedules: &[Schedule],
    priors: &Priors,
    progress: &dyn Progress,
) -> Result<[Tally; 2]> {
    let walk_of = |schedule: &Schedule| Walk {
        share: schedule.walk_share(),
        early_trust: priors.early_trust,
    };
    let walks: Vec<Walk> = schedules.iter().map(walk_of).collect();
    let mut tallies = [(); 2].map(|()| Tally::zero(units.len(), schedules));
    let mut gradients = Vec::new();
    for (place, &unit) in units.iter().enumerate() {
        progress.check()?;
        activity.fit(unit, schedules, |fitted| {
            let Tally { totals, shapes } =
                &mut tallies[usize::from(fitted.window != activity.late)];
            let (first_condition, first_trial) = sizes(&schedules[..fitted.edge]);
            let pooled = priors.tuning[fitted.edge * activity.n_windows() + fitted.window];
            let conditions = &mut totals.conditions[first_condition..];
            let walk = walks[fitted.edge];
            let sums = sums::add_cells(
                fitted.tuning,
                fitted.steady,
                pooled,
                walk,
                conditions,
                &mut gradients,
            );
            totals.units[place].add(&sums);
            sums::add_trials(
                fitted.tuning,
                &gradients,
                &fitted.residuals,
                &mut totals.trials[first_trial..],
            );
            shapes[place].add_cells(fitted.tuning, pooled);
        });
    }
    Ok(tallies)
}

/// The number of conditions, and of trials.
fn sizes(schedules: &[Schedule]) -> (usize, usize) {
    let n_conditions = schedules
        .iter()
        .map(|schedule| schedule.conditions.len())
        .sum();
    (
        n_conditions,
        schedules.iter().map(|schedule| schedule.trials.len()).sum(),
    )
}

impl Tally {
    fn zero(n_units: usize, schedules: &[Schedule]) -> Self {
        let (n_conditions, n_trials) = sizes(schedules);
        Self {
            totals: Totals::zero(n_units, n_conditions, n_trials),
            shapes: vec![ShapeSums::default(); n_units],
        }
    }

    fn add_units(&mut self, other: &Self) {
        self.totals.add_units(&other.totals);
        self.shapes.extend(&other.shapes);
    }

    fn add_windows(&mut self, other: &Self) {
        self.totals.add_windows(&other.totals);
        self.shapes
            .iter_mut()
            .zip(&other.shapes)
            .for_each(|(unit, other)| unit.add(other));
    }
}

impl Reading {
    fn new(tally: &Tally, schedules: &[Schedule]) -> Self {
        let terms = Terms::new(&tally.totals, schedules);
        let evidence = terms::evidence(&tally.totals, terms.parts(), schedules);
        let shapes: Vec<ShapeSums> = tally
            .shapes
            .iter()
            .copied()
            .filter(ShapeSums::has_cells)
            .collect();
        Self {
            n_units: shapes.len(),
            shape: Shape::of(&shapes),
            step: Step::sought(&tally.totals.trials, schedules, &evidence),
            evidence,
            terms,
        }
    }
}

impl Measured {
    pub(super) fn n_conditions(&self) -> usize {
        sizes(&self.schedules).0
    }

    pub(super) fn readings(&self) -> impl Iterator<Item = &Reading> {
        std::iter::once(&self.late).chain(&self.whole)
    }
}
