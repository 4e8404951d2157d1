//! Surprise against change across units, for virtual counts: the statistic of `analysis::plasticity`.
//!
//! No packets are simulated. Each virtual unit is given the late response that its packet model would expect.

use super::Experiment;
use super::halves::{
    Correlation, FIRST_HALF, HALF_WEIGHT_SPIKES, SECOND_HALF, SETS, Set, WHOLE, resting_spikes, sum,
};
use crate::analysis::signature::counts::{Cells, UnitCounts};
use crate::analysis::signature::lines::FEWEST_UNITS;
use crate::stats::dot;

/// One unit's surprise in one set, and its change in the complement.
#[derive(Clone, Copy)]
struct AcrossPoint {
    surprise: f64,
    change: f64,
    weight: f64,
    /// The shares of the change's denominator on which a common gain may act: all late spikes, or the evoked ones.
    gain_shares: [f64; 2],
}

/// Surprise against packets, correlated with change over units. `expected` is each unit's expected late spikes.
pub(super) fn measure(
    experiment: &Experiment,
    units: &[UnitCounts],
    expected: &[f32],
) -> Option<Correlation> {
    let measured: Vec<Vec<AcrossPoint>> = (units.iter().zip(expected))
        .filter_map(|(unit, &expected)| across_points(experiment, unit, expected.into()))
        .collect();
    if measured.len() < FEWEST_UNITS {
        return None;
    }
    let without = |gain: usize| {
        let mut all = Correlation {
            r: 0.0,
            points: Vec::new(),
        };
        for set in 0..SETS.len() {
            let points: Vec<AcrossPoint> = measured.iter().map(|unit| unit[set]).collect();
            let one = correlate_without_gain(&points, gain);
            all.r += one.r / SETS.len() as f64;
            if set < 2 {
                all.points.extend(one.points);
            }
        }
        all
    };
    let weaker = std::cmp::min_by(without(0), without(1), |a, b| a.r.total_cmp(&b.r));
    weaker.r.is_finite().then_some(weaker)
}

/// One for each set.
fn across_points(
    experiment: &Experiment,
    unit: &UnitCounts,
    expected: f64,
) -> Option<Vec<AcrossPoint>> {
    let (mut spikes, mut trials) = (Cells::default(), Cells::default());
    for (condition, counts) in experiment.schedule.conditions.iter().zip(&unit.late) {
        add(&mut spikes, counts);
        add(&mut trials, &condition.n_trials);
    }
    let rate =
        |quarters: &[usize], set: &Set| sum(&spikes, quarters, set) / sum(&trials, quarters, set);
    let resting = resting_spikes(experiment, unit);
    let point = |index: usize| {
        let (set, other) = (&SETS[index], &SETS[index ^ 1]);
        let actual = rate(FIRST_HALF, set);
        let line = 1.5 * rate(&[0], set) - 0.5 * rate(&[1], set);
        let start = if line.is_nan() { actual } else { line };
        let late = [FIRST_HALF, SECOND_HALF].map(|half| rate(half, other));
        let (all_late, all_resting) = (late[0] + late[1], resting[0] + resting[1]);
        let denominator = all_late + all_resting;
        let n_spikes = sum(&spikes, WHOLE, other);
        (n_spikes > 0.0 && actual + expected > 0.0).then(|| AcrossPoint {
            surprise: (start - expected) / (actual + expected),
            change: ((late[1] - resting[1]) - (late[0] - resting[0])) / denominator,
            weight: n_spikes / (n_spikes + HALF_WEIGHT_SPIKES),
            gain_shares: [all_late, all_late - all_resting].map(|part| part / denominator),
        })
    };
    (0..SETS.len()).map(point).collect()
}

fn add(sums: &mut Cells, cells: &Cells) {
    for (sum, value) in sums.as_flattened_mut().iter_mut().zip(cells.as_flattened()) {
        *sum += value;
    }
}

/// Centres the surprise, and takes out of it and of the change whatever is proportional to the gain's share.
fn correlate_without_gain(points: &[AcrossPoint], gain: usize) -> Correlation {
    let weights: Vec<f64> = points.iter().map(|point| point.weight).collect();
    let product = |a: &[f64], b: &[f64]| -> f64 {
        let terms = weights.iter().zip(a).zip(b);
        terms.map(|((weight, a), b)| weight * a * b).sum()
    };
    let shares: Vec<f64> = points.iter().map(|point| point.gain_shares[gain]).collect();
    let residuals = |values: Vec<f64>| -> Vec<f64> {
        let slope = product(&values, &shares) / product(&shares, &shares).max(f64::MIN_POSITIVE);
        values
            .iter()
            .zip(&shares)
            .map(|(value, share)| value - slope * share)
            .collect()
    };
    let surprises: Vec<f64> = points.iter().map(|point| point.surprise).collect();
    let centre = dot(&weights, &surprises) / weights.iter().sum::<f64>();
    let surprises = residuals(surprises.iter().map(|surprise| surprise - centre).collect());
    let changes = residuals(points.iter().map(|point| point.change).collect());
    let norms = (product(&surprises, &surprises) * product(&changes, &changes)).sqrt();
    Correlation {
        r: product(&surprises, &changes) / norms,
        points: surprises.into_iter().zip(changes).collect(),
    }
}
