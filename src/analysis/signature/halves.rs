//! The parts of a signature that compare the first half of the session with the second.

use rayon::prelude::*;

use super::{MOST_POINTS, Part, Signature};
use crate::Window;
use crate::analysis::plasticity::SurpriseAndChange;
use crate::analysis::prediction::{Crossed, LeaveOneOut, Method};
use crate::analysis::responses::{Responses, UnitResponse};
use crate::stats::{dot, mean};

/// Selectivity is a variance over conditions, which takes a few of them.
const FEWEST_CONDITIONS: usize = 3;
/// Keeps the ratio of selectivities tame where there is hardly any tuning.
pub(crate) const SELECTIVITY_FLOOR: f64 = 0.02;

/// `whole` runs from the start of the early window to the end of the late one.
pub(in crate::analysis) fn measure(
    responses: &Responses,
    plasticity: &SurpriseAndChange,
    trusts_packets: bool,
    whole: Window,
) -> Signature {
    let responsive = responses.responsive().unwrap_or_default();
    let units: Vec<&UnitResponse> = responsive.into_iter().flatten().collect();
    let within = plasticity.summary.within_units.ok();
    let across = plasticity
        .summary
        .across_units
        .ok()
        .filter(|_| trusts_packets);
    let parts = [
        (Part::Predictability, predictability(&units, responses)),
        (Part::SurpriseWithinUnits, within.map(|test| test.r)),
        (Part::SurpriseAcrossUnits, across.map(|test| test.r)),
        (Part::EarlyRateWithinUnits, plasticity.early_rate_within),
        (Part::RateChange, rate_change(&units, responses, whole)),
        (
            Part::SelectivityChange,
            selectivity_change(&units, responses, whole),
        ),
        (
            Part::LatencyChange,
            latency_change(&units, responses, whole),
        ),
    ];
    let mut points: Vec<(f64, f64)> = if across.is_some() {
        plasticity
            .across
            .iter()
            .map(|point| (point.surprise, point.change))
            .collect()
    } else {
        plasticity
            .within_points
            .iter()
            .map(|point| (point.surprise, point.change))
            .collect()
    };
    points.truncate(MOST_POINTS);
    let defined =
        |(part, value): (Part, Option<f64>)| Some((part, value.filter(|v| v.is_finite())?));
    Signature {
        parts: parts.into_iter().filter_map(defined).collect(),
        points,
    }
}

fn predictability(units: &[&UnitResponse], responses: &Responses) -> Option<f64> {
    let sets = responses.trials.sets();
    let windows = responses.windows();
    if sets[0].len() < LeaveOneOut::conditions_needed(windows) {
        return None;
    }
    let r = |&unit: &&UnitResponse| {
        let crossed = Crossed::new(&LeaveOneOut(unit), windows, &sets).ok()?;
        Some(crossed.series.r)
    };
    mean(&units.par_iter().filter_map(r).collect::<Vec<_>>())
}

/// The change in the rate above rest, as a share of the whole rate.
fn rate_change(units: &[&UnitResponse], responses: &Responses, whole: Window) -> Option<f64> {
    let halves = [0, 1].map(|half| responses.trials.by_condition(2, |trial| trial.half == half));
    let [change, level] = sum_over(units, |unit| {
        let resting = responses.resting_rates(unit);
        let total = |rates: Vec<f64>| rates.iter().sum::<f64>();
        let rates = halves
            .each_ref()
            .map(|half| total(unit.raster.rates(whole, half)));
        let rests = halves.each_ref().map(|half| total(half.means(&resting)));
        let change = (rates[1] - rests[1]) - (rates[0] - rests[0]);
        Some([change, f64::midpoint(rates[0], rates[1])])
    });
    (level > 0.0).then(|| change / level)
}

/// Selectivity is the squared coefficient of variation over conditions, as the covariance of sets A and B, which noise
/// does not inflate. Units count by their spikes.
fn selectivity_change(
    units: &[&UnitResponse],
    responses: &Responses,
    whole: Window,
) -> Option<f64> {
    let trials = &responses.trials;
    let cell = |half, set| trials.by_condition(4, |trial| trial.half == half && trial.set() == set);
    let cells = [0, 1].map(|half| [0, 1].map(|set| cell(half, set)));
    if cells[0][0].len() < FEWEST_CONDITIONS {
        return None;
    }
    let [first, second, total] = sum_over(units, |unit| {
        let [first, second] = cells.each_ref().map(|sets| {
            let [a, b] = sets.each_ref().map(|set| unit.raster.rates(whole, set));
            let selectivity = dot(&a, &b) / a.len() as f64 / (mean(&a)? * mean(&b)?) - 1.0;
            selectivity.is_finite().then_some(selectivity)
        });
        Some([first?, second?, 1.0].map(|value| value * unit.response_hz))
    });
    let typical = f64::midpoint(first.abs(), second.abs());
    (total > 0.0).then(|| (second - first) / (typical + SELECTIVITY_FLOOR * total))
}

/// Each unit's shift in mean spike time, weighted by how precisely its spikes fix it.
fn latency_change(units: &[&UnitResponse], responses: &Responses, whole: Window) -> Option<f64> {
    let [shift, total] = sum_over(units, |unit| {
        let mut nanos = [0i64; 2];
        let mut counts = [0u32; 2];
        unit.raster.within(whole).for_each(|spike| {
            let half = responses.trials.list[spike.anchor].half;
            nanos[half] += spike.lag.nanos();
            counts[half] += 1;
        });
        let counts = counts.map(f64::from);
        let [before, after] = [0, 1].map(|half| nanos[half] as f64 / 1e6 / counts[half]);
        let weight = counts[0] * counts[1] / (counts[0] + counts[1]);
        (weight > 0.0).then_some([weight * (after - before), weight])
    });
    (total > 0.0).then(|| shift / total)
}

/// In the units' order, whatever the threads.
fn sum_over<const N: usize>(
    units: &[&UnitResponse],
    values: impl Fn(&&UnitResponse) -> Option<[f64; N]> + Sync + Send,
) -> [f64; N] {
    let by_unit: Vec<[f64; N]> = units.par_iter().filter_map(values).collect();
    std::array::from_fn(|at| by_unit.iter().map(|unit| unit[at]).sum())
}
