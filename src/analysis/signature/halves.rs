//! The parts of a signature that compare the first half of the session with the second, for real and virtual units.

use rayon::prelude::*;

use super::{MOST_POINTS, Part, Signature};
use crate::analysis::plasticity::{
    HALVES, SplitCounts, SplitResponses, SplitUnit, Splits, StratumSums, WithinUnits,
};
use crate::analysis::responses::{Responses, UnitResponse};
use crate::stats::shuffle::{Pairing, Series};
use crate::stats::{Predictor as HeldOutFit, dot, mean};

/// Selectivity is a variance over conditions, which takes a few of them.
const FEWEST_CONDITIONS: usize = 3;
/// Keeps the ratio of selectivities tame where there is hardly any tuning.
const SELECTIVITY_FLOOR: f64 = 0.02;
/// Sets A and B, which hold every trial between them.
const SETS: [usize; 2] = [0, 1];

/// One unit's spikes from the start of the early window to the end of the late one.
pub(crate) struct WholeResponse {
    pub(crate) counts: SplitCounts,
    /// Of their times.
    pub(crate) lags_ms: StratumSums,
}

/// Empty without a responsive unit, or without a condition of eight trials.
pub(in crate::analysis) fn of_responses(responses: &Responses) -> Signature {
    let (Ok(split), Ok(responsive)) = (SplitResponses::new(responses), responses.responsive())
    else {
        return Signature::default();
    };
    let (cells, window) = (&split.strata.cells, responses.windows().span());
    let whole_response = |unit: &UnitResponse| {
        let mut lags_ms = vec![0.0; cells.len() + 1];
        unit.raster.each_timed(window, |trial, lag, count| {
            lags_ms[cells.slots()[trial] as usize] += count * lag.millis();
        });
        WholeResponse {
            counts: split.strata.count(&unit.raster, window),
            lags_ms: StratumSums(lags_ms),
        }
    };
    let whole: Vec<_> = responsive
        .into_par_iter()
        .flatten()
        .map(whole_response)
        .collect();
    measure(
        &split.strata.splits,
        &Vec::from_iter(split.units.iter().flatten()),
        &whole,
    )
}

/// All of them but surprise across units. `whole` has an entry for each of `units`.
pub(crate) fn measure(splits: &Splits, units: &[&SplitUnit], whole: &[WholeResponse]) -> Signature {
    let within = WithinUnits::measure(splits, units);
    let predictabilities = units
        .par_iter()
        .filter_map(|unit| predictability(splits, unit));
    let parts = [
        (
            Part::Predictability,
            mean(&predictabilities.collect::<Vec<_>>()),
        ),
        (
            Part::SurpriseWithinUnits,
            within.as_ref().map(|within| within.r),
        ),
        (
            Part::EarlyRateWithinUnits,
            within.as_ref().and_then(|within| within.early_rate_r),
        ),
        (Part::RateChange, rate_change(splits, units, whole)),
        (Part::SelectivityChange, selectivity_change(splits, whole)),
        (Part::LatencyChange, latency_change(splits, whole)),
    ];
    let defined =
        |(part, value): (Part, Option<f64>)| Some((part, value.filter(|v| v.is_finite())?));
    let points = within
        .iter()
        .flat_map(|within| &within.points)
        .take(MOST_POINTS);
    Signature {
        parts: parts.into_iter().filter_map(defined).collect(),
        points: points.map(|point| (point.surprise, point.change)).collect(),
    }
}

/// The r of prediction on disjoint trials.
fn predictability(splits: &Splits, unit: &SplitUnit) -> Option<f64> {
    if splits.n_conditions() < unit.early.len() + 3 {
        return None;
    }
    let late = std::slice::from_ref(&unit.late);
    let crossed = SETS.map(|set| Pairing {
        predictor: HeldOutFit::leave_one_out(splits.binned_rates(&unit.early, set, &HALVES).view()),
        target: splits
            .binned_rates(late, 1 - set, &HALVES)
            .into_iter()
            .collect(),
    });
    Some(Series::new(crossed)?.r)
}

/// The sum over one half of the session in one condition.
fn in_half(sums: &StratumSums, half: usize, condition: usize) -> f64 {
    SETS.iter()
        .map(|&set| sums.over(set, half, condition))
        .sum()
}

/// The sum over each half of the session, in all conditions.
fn by_half(splits: &Splits, sums: &StratumSums) -> [f64; 2] {
    HALVES.map(|half| {
        (0..splits.n_conditions())
            .map(|condition| in_half(sums, half, condition))
            .sum()
    })
}

/// The change in the rate above rest, as a share of the whole rate.
fn rate_change(splits: &Splits, units: &[&SplitUnit], whole: &[WholeResponse]) -> Option<f64> {
    let means = |sums: &StratumSums| {
        HALVES.map(|half| {
            let mean = |condition| {
                in_half(sums, half, condition) / in_half(&splits.sizes, half, condition)
            };
            splits.average((0..splits.n_conditions()).map(mean))
        })
    };
    let (mut change, mut level) = (0.0, 0.0);
    for (unit, WholeResponse { counts, .. }) in units.iter().zip(whole) {
        let rates = means(&counts.sums).map(|count| count / counts.seconds);
        let rests = means(&unit.resting);
        change += (rates[1] - rests[1]) - (rates[0] - rests[0]);
        level += f64::midpoint(rates[0], rates[1]);
    }
    (level > 0.0).then(|| change / level)
}

/// Selectivity is the squared coefficient of variation over conditions, as the covariance of sets A and B, which noise
/// does not inflate. Units count by their spikes.
fn selectivity_change(splits: &Splits, whole: &[WholeResponse]) -> Option<f64> {
    if splits.n_conditions() < FEWEST_CONDITIONS {
        return None;
    }
    let (mut first, mut second, mut total) = (0.0, 0.0, 0.0);
    for WholeResponse { counts, .. } in whole {
        let selectivities = HALVES.map(|half| {
            let [a, b] = SETS.map(|set| Vec::from_iter(splits.rates(counts, set, half)));
            let selectivity = dot(&a, &b) / a.len() as f64 / (mean(&a)? * mean(&b)?) - 1.0;
            selectivity.is_finite().then_some(selectivity)
        });
        if let [Some(before), Some(after)] = selectivities {
            let n_spikes: f64 = by_half(splits, &counts.sums).iter().sum();
            first += n_spikes * before;
            second += n_spikes * after;
            total += n_spikes;
        }
    }
    let typical = f64::midpoint(first.abs(), second.abs());
    (total > 0.0).then(|| (second - first) / (typical + SELECTIVITY_FLOOR * total))
}

/// Each unit's shift in mean spike time, weighted by how precisely its spikes fix it.
fn latency_change(splits: &Splits, whole: &[WholeResponse]) -> Option<f64> {
    let (mut shift, mut total) = (0.0, 0.0);
    for unit in whole {
        let counts = by_half(splits, &unit.counts.sums);
        let lags = by_half(splits, &unit.lags_ms);
        let weight = counts[0] * counts[1] / (counts[0] + counts[1]);
        if weight > 0.0 {
            shift += weight * (lags[1] / counts[1] - lags[0] / counts[0]);
            total += weight;
        }
    }
    (total > 0.0).then(|| shift / total)
}
