//! The learning curve, and the same for each unit.

use super::design::{Design, Span, grouped, mean_of};
use super::estimate::Estimate;
use super::fit::TINY;
use super::rates::{Rates, over_units};
use crate::stats::{dot, standard_error};
use crate::table::Table;
use crate::{Progress, Result};

/// A point with fewer trials takes its error from the scatter of all trials.
const FEWEST_FOR_OWN_ERROR: usize = 5;

/// The trials of successive repeats. Where a curve has too many repeats for a point each, later steps are wider.
pub(super) struct Steps {
    span: Span,
    steps: Vec<Step>,
}

struct Step {
    trials: Vec<usize>,
    /// The first and the last repeat, counted from 1 and on through the phases.
    repeats: [usize; 2],
}

/// The mean unit's evoked response, repeat by repeat.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pub(crate) span: Span,
    pub(crate) points: Vec<Point>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    pub(crate) repeats: [usize; 2],
    pub(crate) phase: usize,
    pub(crate) n_trials: usize,
    pub(crate) mean: f64,
    pub(crate) sem: Option<f64>,
    /// The fitted course. `None` with phases.
    pub(crate) fitted: Option<f64>,
}

impl Point {
    pub(crate) fn repeat(&self) -> f64 {
        (self.repeats[0] + self.repeats[1]) as f64 / 2.0
    }
}

impl Steps {
    /// About `most` steps.
    pub(super) fn new(design: &Design, span: Span, most: usize) -> Self {
        let clock = design.clock(span);
        // Each phase counts its repeats anew.
        let mut repeats = clock.repeats.clone();
        for trials in &clock.series {
            for phase in trials.chunk_by(|&a, &b| design.labels[a].phase == design.labels[b].phase)
            {
                (0..)
                    .zip(phase)
                    .for_each(|(repeat, &trial)| repeats[trial] = repeat);
            }
        }
        let most = (most / design.n_phases).max(1);
        let mut steps = Vec::new();
        let mut n_before = 0;
        for phase in grouped(design.labels.iter().map(|label| label.phase)) {
            let n_repeats = phase
                .iter()
                .map(|&trial| repeats[trial] + 1)
                .max()
                .unwrap_or(0);
            let starts = step_starts(n_repeats, most);
            let step_of = |&trial: &usize| starts.partition_point(|&start| start <= repeats[trial]);
            for (step, places) in grouped(phase.iter().map(step_of)).into_iter().enumerate() {
                steps.push(Step {
                    trials: places.into_iter().map(|place| phase[place]).collect(),
                    repeats: [n_before + starts[step] + 1, n_before + starts[step + 1]],
                });
            }
            n_before += n_repeats;
        }
        Self {
            span: clock.span,
            steps,
        }
    }

    /// Each trial counts as its departure from the mean of its series, so that it matters little which series a step has.
    pub(super) fn curve(
        &self,
        design: &Design,
        values: &[f64],
        estimate: Option<&Estimate>,
    ) -> Curve {
        let clock = design.clock(self.span);
        let level = values.iter().sum::<f64>() / values.len() as f64;
        let deviations = clock.centred(values);
        let fitted = estimate
            .filter(|_| self.span != Span::Phases)
            .map(|estimate| {
                let course = clock.centred(&estimate.course.values(clock));
                (course, estimate.fit.change / estimate.rise)
            });
        let point = |step: &Step| {
            let own: Vec<f64> = step.trials.iter().map(|&trial| deviations[trial]).collect();
            let own_error = standard_error(&own).filter(|_| own.len() >= FEWEST_FOR_OWN_ERROR);
            Point {
                repeats: step.repeats,
                phase: design.labels[step.trials[0]].phase,
                n_trials: own.len(),
                mean: level + mean_of(&step.trials, &deviations),
                sem: own_error.or_else(|| Some((estimate?.fit.noise / own.len() as f64).sqrt())),
                fitted: (fitted.as_ref())
                    .map(|(course, slope)| level + slope * mean_of(&step.trials, course)),
            }
        };
        Curve {
            span: self.span,
            points: self.steps.iter().map(point).collect(),
        }
    }

    /// For each unit that varies, its evoked response at each step, in standard deviations of its trials.
    pub(super) fn of_units(
        &self,
        design: &Design,
        rates: &Rates,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<f64>>> {
        let add = |rows: &mut Vec<Vec<f64>>, unit: usize| {
            let evoked = rates.evoked(unit);
            let level = evoked.iter().sum::<f64>() / evoked.len() as f64;
            let deviations = design.clock(self.span).centred(&evoked);
            let variance = dot(&deviations, &deviations) / deviations.len() as f64;
            let of_step =
                |step: &Step| (level + mean_of(&step.trials, &deviations)) / variance.sqrt();
            rows.extend((variance > TINY).then(|| self.steps.iter().map(of_step).collect()));
        };
        Ok(over_units(rates.n_units(), progress, Vec::new, add)?.concat())
    }
}

/// Where each step starts, and the last one ends. Their widths grow evenly from 1, since a change is often fast at first.
fn step_starts(n_repeats: usize, most: usize) -> Vec<usize> {
    let n_steps = n_repeats.min(most);
    let start = |step: usize| step + (n_repeats - n_steps) * step * step / (n_steps * n_steps);
    (0..=n_steps).map(start).collect()
}

/// `curves` has each one's stimulus, or `None` for all of them together.
pub(super) fn table<'a>(
    curves: impl Iterator<Item = (Option<&'a str>, &'a Curve)>,
    phases: &'a [String],
) -> Table {
    struct Row<'a> {
        stimulus: Option<&'a str>,
        span: Span,
        point: &'a Point,
    }
    let rows = curves.flat_map(|(stimulus, curve)| {
        curve.points.iter().map(move |point| Row {
            stimulus,
            span: curve.span,
            point,
        })
    });
    Table::of("learning_curve", &rows.collect::<Vec<_>>())
        .column("stimulus", |row| row.stimulus)
        .column("span", |row| row.span.name())
        .column("phase", |row| {
            phases.get(row.point.phase).map(String::as_str)
        })
        .column("first_repeat", |row| row.point.repeats[0])
        .column("last_repeat", |row| row.point.repeats[1])
        .column("n_trials", |row| row.point.n_trials)
        .column("response", |row| row.point.mean)
        .column("sem", |row| row.point.sem)
        .column("fitted", |row| row.point.fitted)
        .finish()
}
