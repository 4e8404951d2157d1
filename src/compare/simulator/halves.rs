//! The parts of a signature that compare the halves of the session, for virtual counts.
//!
//! The analysis measures these on a recording's spikes. Counts hold neither bins within a window nor single trials, so
//! here the early window is one bin, a line through the first half rests on its two quarters, and the time between
//! the windows fires as the late one does. The formulas are otherwise those of `analysis::plasticity` and
//! `analysis::signature`.

use super::Experiment;
use crate::analysis::signature::counts::{Cells, Schedule, UnitCounts, total};
use crate::analysis::signature::halves::SELECTIVITY_FLOOR;
use crate::analysis::signature::{MOST_POINTS, Part, Signature};
use crate::stats::{dot, mean, pearson};

/// Every way to take two of the four folds, in complementary pairs. The first pair is sets A and B.
pub(super) const SETS: [Set; 6] = [[0, 2], [1, 3], [0, 1], [2, 3], [0, 3], [1, 2]];
/// A unit with this many late spikes has half weight.
pub(super) const HALF_WEIGHT_SPIKES: f64 = 100.0;

pub(super) type Set = [usize; 2];
pub(super) const FIRST_HALF: &[usize] = &[0, 1];
pub(super) const SECOND_HALF: &[usize] = &[2, 3];
pub(super) const WHOLE: &[usize] = &[0, 1, 2, 3];

/// A correlation of surprise with change, and the points behind it.
pub(super) struct Correlation {
    pub(super) r: f64,
    pub(super) points: Vec<(f64, f64)>,
}

/// All of them but surprise across units.
pub(super) fn measure(experiment: &Experiment, units: &[UnitCounts]) -> Signature {
    let schedule = &experiment.schedule;
    let mut signature = Signature::default();
    signature.parts.extend(whole_responses(experiment, units));
    if schedule.shows_tuning() {
        let predictability = units
            .iter()
            .filter_map(|unit| predictability(schedule, unit));
        let predictability = mean(&predictability.collect::<Vec<_>>());
        let early = within_units(experiment, units, |unit, set| {
            starting_means(schedule, &unit.early, set)
        });
        let surprise = within_units(experiment, units, |unit, set| {
            surprises(schedule, unit, set)
        });
        signature.parts.extend([
            (Part::Predictability, predictability.unwrap_or(f64::NAN)),
            (Part::SurpriseWithinUnits, surprise.r),
            (Part::EarlyRateWithinUnits, early.r),
        ]);
        signature.points = surprise.points;
    }
    signature.parts.retain(|_, value| value.is_finite());
    signature
}

pub(super) fn sum(cells: &Cells, quarters: &[usize], folds: &[usize]) -> f64 {
    let in_quarter = |&quarter: &usize| folds.iter().map(|&f| cells[quarter][f]).sum::<f32>();
    quarters.iter().map(in_quarter).sum::<f32>().into()
}

/// For each condition, the spikes per trial in those quarters and folds.
fn means(schedule: &Schedule, counts: &[Cells], quarters: &[usize], folds: &[usize]) -> Vec<f64> {
    (schedule.conditions.iter().zip(counts))
        .map(|(condition, counts)| {
            sum(counts, quarters, folds) / sum(&condition.n_trials, quarters, folds)
        })
        .collect()
}

/// The same as the session began, from the line through the first half, or from its mean if a quarter is empty.
fn starting_means(schedule: &Schedule, counts: &[Cells], set: Set) -> Vec<f64> {
    let [first, second] = [0, 1].map(|quarter| means(schedule, counts, &[quarter], &set));
    // Of two numbers, `max` takes the one that is defined.
    let start = |(first, second): (f64, f64)| match 1.5 * first - 0.5 * second {
        start if start.is_nan() => first.max(second),
        start => start,
    };
    first.into_iter().zip(second).map(start).collect()
}

fn average(values: &[f64]) -> f64 {
    mean(values).unwrap_or_default()
}

/// Predicts each `target` from its `feature`, by the line through the other conditions.
fn leave_one_out(features: &[f64], targets: &[f64]) -> Vec<f64> {
    let n = features.len() as f64;
    let (centre, level) = (average(features), average(targets));
    let offsets: Vec<f64> = features.iter().map(|feature| feature - centre).collect();
    let squares = dot(&offsets, &offsets).max(1e-12);
    let slope = dot(&offsets, targets) / squares;
    let predict = |(offset, target): (&f64, &f64)| {
        let leverage = (1.0 / n + offset * offset / squares).min(0.95);
        target - (target - level - slope * offset) / (1.0 - leverage)
    };
    offsets.iter().zip(targets).map(predict).collect()
}

/// Predictions from the early response in one set, against the late response in the other.
fn predictability(schedule: &Schedule, unit: &UnitCounts) -> Option<f64> {
    let r = |from: usize| {
        let early = means(schedule, &unit.early, WHOLE, &SETS[from]);
        let late = means(schedule, &unit.late, WHOLE, &SETS[from ^ 1]);
        pearson(&leave_one_out(&early, &late), &late)
    };
    Some(f64::midpoint(r(0)?, r(1)?))
}

fn surprises(schedule: &Schedule, unit: &UnitCounts, set: Set) -> Vec<f64> {
    let early = means(schedule, &unit.early, FIRST_HALF, &set);
    let late = means(schedule, &unit.late, FIRST_HALF, &set);
    let starts = starting_means(schedule, &unit.late, set);
    let expected = leave_one_out(&early, &late);
    starts
        .iter()
        .zip(expected)
        .map(|(start, p)| start - p)
        .collect()
}

/// The late spikes per trial that a unit would have fired at rest, in each half.
pub(super) fn resting_spikes(experiment: &Experiment, unit: &UnitCounts) -> [f64; 2] {
    let [_, late_seconds] = experiment.windows.seconds();
    unit.resting_hz.map(|rate| f64::from(rate * late_seconds))
}

/// `(1 - q) E2 - q E1`, with E the late response less rest, and q the second half's share of the unit's response.
fn changes(experiment: &Experiment, unit: &UnitCounts, set: Set) -> Vec<f64> {
    let schedule = &experiment.schedule;
    let late = [FIRST_HALF, SECOND_HALF].map(|half| means(schedule, &unit.late, half, &set));
    let resting = resting_spikes(experiment, unit);
    let mut changes = Vec::with_capacity(late[0].len());
    for edge in &schedule.edges {
        let whole = [0, 1].map(|half| average(&late[half][edge.clone()]));
        let evoked = [0, 1].map(|half| whole[half] - resting[half]);
        let shares = [whole, evoked]
            .into_iter()
            .filter(|[a, b]| *a > 0.0 && *b > 0.0);
        let q = shares
            .map(|[a, b]| b / (a + b))
            .reduce(f64::max)
            .unwrap_or(0.5);
        let change =
            |at: usize| (1.0 - q) * (late[1][at] - resting[1]) - q * (late[0][at] - resting[0]);
        changes.extend(edge.clone().map(change));
    }
    changes
}

/// Centred for onsets and offsets apart, and scaled to length 1.
fn direction(schedule: &Schedule, mut values: Vec<f64>) -> Option<Vec<f64>> {
    for edge in &schedule.edges {
        let centre = average(&values[edge.clone()]);
        values[edge.clone()]
            .iter_mut()
            .for_each(|value| *value -= centre);
    }
    let length = dot(&values, &values).sqrt();
    (length > 1e-9).then(|| values.iter().map(|value| value / length).collect())
}

/// The weighted mean over units of the correlation between `cause` in one set and change in its complement.
fn within_units(
    experiment: &Experiment,
    units: &[UnitCounts],
    cause: impl Fn(&UnitCounts, Set) -> Vec<f64>,
) -> Correlation {
    let schedule = &experiment.schedule;
    let n_conditions = schedule.conditions.len() as f64;
    let (mut weighted, mut weights, mut points) = (0.0, 0.0, Vec::new());
    for unit in units {
        let directions = |set: usize| {
            let cause = direction(schedule, cause(unit, SETS[set]))?;
            let change = direction(schedule, changes(experiment, unit, SETS[set ^ 1]))?;
            Some([cause, change])
        };
        let Some(sets) = (0..SETS.len()).map(directions).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let spikes = f64::from(unit.late.iter().map(total).sum::<f32>()) / n_conditions;
        let weight = spikes / (spikes + HALF_WEIGHT_SPIKES);
        let r: f64 = sets.iter().map(|[cause, change]| dot(cause, change)).sum();
        weighted += weight * r / SETS.len() as f64;
        weights += weight;
        let ([causes, changes], spread) = (&sets[0], n_conditions.sqrt());
        points.extend(
            causes
                .iter()
                .zip(changes)
                .map(|(x, y)| (spread * x, spread * y)),
        );
    }
    points.truncate(MOST_POINTS);
    Correlation {
        r: weighted / weights,
        points,
    }
}

/// The change in rate, in selectivity and in mean spike time, from the start of the early window to the end of the late.
fn whole_responses(experiment: &Experiment, units: &[UnitCounts]) -> [(Part, f64); 3] {
    let (schedule, windows) = (&experiment.schedule, &experiment.windows);
    let [early_ms, late_ms] = [windows.early, windows.late].map(|[from, to]| to - from);
    let after_early_ms = (windows.late[1] - windows.early[1]).max(late_ms);
    let stretch = f64::from(after_early_ms / late_ms);
    let separation_ms = f64::from(early_ms + after_early_ms) / 2.0;

    let [mut rate_change, mut level, mut shift, mut precision] = [0.0; 4];
    let (mut selectivity, mut counted) = ([0.0; 2], 0.0);
    for unit in units {
        let halves = [FIRST_HALF, SECOND_HALF];
        let early = halves.map(|half| average(&means(schedule, &unit.early, half, WHOLE)));
        let late = halves.map(|half| stretch * average(&means(schedule, &unit.late, half, WHOLE)));
        let [first, second] = [0, 1].map(|half| early[half] + late[half]);
        let resting_change = f64::from(unit.resting_hz[1] - unit.resting_hz[0]);
        rate_change += second - first - resting_change * 2.0 * separation_ms / 1e3;
        level += f64::midpoint(first, second);
        if first == 0.0 || second == 0.0 {
            continue;
        }
        let weight = first * second / (first + second);
        shift += weight * separation_ms * (late[1] / second - late[0] / first);
        precision += weight;
        let found = halves.map(|half| selectivity_in(schedule, unit, half, stretch));
        if found.iter().all(|value| value.is_finite()) {
            selectivity = [0, 1].map(|half| selectivity[half] + (first + second) * found[half]);
            counted += first + second;
        }
    }
    let typical = f64::midpoint(selectivity[0].abs(), selectivity[1].abs());
    [
        (Part::RateChange, rate_change / level),
        (
            Part::SelectivityChange,
            (selectivity[1] - selectivity[0]) / (typical + SELECTIVITY_FLOOR * counted),
        ),
        (Part::LatencyChange, shift / precision),
    ]
}

/// The squared coefficient of variation over conditions, as the covariance of sets A and B.
fn selectivity_in(schedule: &Schedule, unit: &UnitCounts, half: &[usize], stretch: f64) -> f64 {
    let [a, b] = [SETS[0], SETS[1]].map(|set| {
        let early = means(schedule, &unit.early, half, &set);
        let late = means(schedule, &unit.late, half, &set);
        let both = early
            .iter()
            .zip(late)
            .map(|(early, late)| early + stretch * late);
        both.collect::<Vec<_>>()
    });
    dot(&a, &b) / a.len() as f64 / (average(&a) * average(&b)) - 1.0
}
