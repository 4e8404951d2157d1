//! The few numbers by which real and virtual recordings are compared. The same code measures both.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Settings;
use super::plasticity::{self, SurpriseAndChange};
use super::prediction::{Crossed, LeaveOneOut, Method};
use super::predictor::Predictor;
use super::responses::{self, Responses, UnitResponse};
use super::{TestSettings, groups, packets};
use crate::stats::mean;
use crate::{Recording, Result, Silent, Window};

/// The scatter plot keeps at most this many points.
const MOST_POINTS: usize = 700;
/// Selectivity is a variance over conditions, which takes a few of them.
const FEWEST_CONDITIONS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Part {
    /// The mean r of prediction on disjoint trials.
    Predictability,
    SurpriseWithinUnits,
    SurpriseAcrossUnits,
    /// With the early rate in place of surprise. There is none across units: a virtual unit's mean rate is given, so
    /// one that grows must start low, whatever the rule.
    EarlyRateWithinUnits,
    /// Of the evoked rate, as a share of the whole rate.
    RateChange,
    SelectivityChange,
    /// Of the mean spike time, in milliseconds.
    LatencyChange,
}

impl Part {
    /// Whether it says which responses changed, rather than how all did together.
    pub(crate) fn is_correlation(self) -> bool {
        (Self::SurpriseWithinUnits..=Self::EarlyRateWithinUnits).contains(&self)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Signature {
    /// Those that the recording supports.
    pub(crate) parts: BTreeMap<Part, f64>,
    /// Controlled surprise against change: across units if that is a part, and otherwise within them.
    pub(crate) points: Vec<(f64, f64)>,
}

impl Signature {
    /// As `analyze` measures it, without the shuffles and surrogates that only p-values need.
    pub(crate) fn measure(
        recording: &Recording,
        settings: &Settings,
        with_packets: bool,
        seed: u64,
    ) -> Self {
        let settings = &Settings {
            surrogates: 0,
            stability_splits: 0,
            ..settings.clone()
        };
        let Ok(responses) = responses::measure(recording, &settings.responses(), &Silent) else {
            return Self::default();
        };
        let predictor = with_packets
            .then(|| packet_predictor(recording, &responses, settings, seed).ok())
            .flatten();
        let tests = TestSettings {
            alpha: 0.5,
            shuffles: 3,
        };
        match plasticity::test(&responses, predictor.as_ref(), &tests, seed, &Silent) {
            Ok(learning) => Self::new(&responses, &learning, true, settings),
            Err(_) => Self::default(),
        }
    }

    pub(super) fn new(
        evoked: &Responses,
        learning: &SurpriseAndChange,
        trusts_packets: bool,
        settings: &Settings,
    ) -> Self {
        let units: Vec<&UnitResponse> = evoked
            .responsive()
            .into_iter()
            .flatten()
            .flatten()
            .collect();
        let response = Window::new(settings.early.start, settings.late.end);
        let across = learning
            .summary
            .across_units
            .ok()
            .filter(|_| trusts_packets);
        let parts = [
            (Part::Predictability, predictability(&units, evoked)),
            (
                Part::SurpriseWithinUnits,
                learning.summary.within_units.ok().map(|test| test.r),
            ),
            (Part::SurpriseAcrossUnits, across.map(|test| test.r)),
            (Part::EarlyRateWithinUnits, learning.early_rate_within),
            (Part::RateChange, rate_change(&units, evoked, response)),
            (
                Part::SelectivityChange,
                selectivity_change(&units, evoked, response),
            ),
            (
                Part::LatencyChange,
                latency_change(&units, evoked, response),
            ),
        ];
        let points: Vec<(f64, f64)> = match across {
            Some(_) => learning
                .across
                .iter()
                .map(|point| (point.surprise, point.change))
                .collect(),
            None => learning
                .within_points
                .iter()
                .map(|point| (point.surprise, point.change))
                .collect(),
        };
        Self {
            parts: parts
                .into_iter()
                .filter_map(|(part, value)| Some((part, value.filter(|v| v.is_finite())?)))
                .collect(),
            points: points.into_iter().take(MOST_POINTS).collect(),
        }
    }
}

fn packet_predictor(
    recording: &Recording,
    responses: &Responses,
    settings: &Settings,
    seed: u64,
) -> Result<Predictor> {
    let packets = packets::detect(
        recording,
        &settings.packets(responses.latency),
        seed,
        &Silent,
    )?;
    let groups = groups::cluster(&packets, &settings.groups(), seed, &Silent)?;
    Predictor::fit_to_packets(recording, &packets, &groups, &settings.predictor())
}

fn predictability(units: &[&UnitResponse], responses: &Responses) -> Option<f64> {
    let sets = responses.trials.sets();
    let windows = responses.windows();
    if sets[0].len() < LeaveOneOut::conditions_needed(windows) {
        return None;
    }
    let r = |&unit: &&UnitResponse| {
        Some(
            Crossed::new(&LeaveOneOut(unit), windows, &sets)
                .ok()?
                .series
                .r,
        )
    };
    mean(&units.par_iter().filter_map(r).collect::<Vec<_>>())
}

fn rate_change(units: &[&UnitResponse], evoked: &Responses, response: Window) -> Option<f64> {
    let halves = [0, 1].map(|half| evoked.trials.by_condition(2, |trial| trial.half == half));
    let of_unit = |unit: &&UnitResponse| {
        let resting = evoked.resting_rates(unit);
        let [first, second] = halves.each_ref().map(|half| {
            [unit.raster.rates(response, half), half.means(&resting)]
                .map(|rates| rates.iter().sum::<f64>())
        });
        Some([
            (second[0] - second[1]) - (first[0] - first[1]),
            f64::midpoint(first[0], second[0]),
        ])
    };
    let [change, level] = sum_over(units, of_unit);
    (level > 0.0).then(|| change / level)
}

/// Selectivity is the squared coefficient of variation over conditions, as the covariance of sets A and B, which noise
/// does not inflate. Units count by their spikes.
fn selectivity_change(
    units: &[&UnitResponse],
    evoked: &Responses,
    response: Window,
) -> Option<f64> {
    /// Keeps the ratio tame where there is hardly any tuning.
    const FLOOR: f64 = 0.02;
    let cell = |half, set| {
        evoked
            .trials
            .by_condition(4, |trial| trial.half == half && trial.set() == set)
    };
    let cells = [0, 1].map(|half| [0, 1].map(|set| cell(half, set)));
    if cells[0][0].len() < FEWEST_CONDITIONS {
        return None;
    }
    let [first, second, total] = sum_over(units, |unit| {
        let [first, second] = cells.each_ref().map(|sets| {
            let [a, b] = sets.each_ref().map(|set| unit.raster.rates(response, set));
            let product: Vec<f64> = a.iter().zip(&b).map(|(a, b)| a * b).collect();
            Some(mean(&product)? / (mean(&a)? * mean(&b)?) - 1.0).filter(|value| value.is_finite())
        });
        Some([first?, second?, 1.0].map(|value| value * unit.response_hz))
    });
    (total > 0.0)
        .then(|| (second - first) / (f64::midpoint(first.abs(), second.abs()) + FLOOR * total))
}

/// Each unit's shift, weighted by how precisely its spikes fix it.
fn latency_change(units: &[&UnitResponse], evoked: &Responses, response: Window) -> Option<f64> {
    let [shift, total] = sum_over(units, |unit| {
        let (mut lags, mut counts) = ([0i64; 2], [0u32; 2]);
        unit.raster.within(response).for_each(
            |super::raster::AlignedSpike { anchor: trial, lag }| {
                let half = evoked.trials.list[trial].half;
                (lags[half], counts[half]) = (lags[half] + lag.nanos(), counts[half] + 1);
            },
        );
        let ([before, after], [first, second]) =
            (lags.map(|sum| sum as f64 / 1e6), counts.map(f64::from));
        let weight = first * second / (first + second);
        (weight > 0.0).then(|| [weight * (after / second - before / first), weight])
    });
    (total > 0.0).then(|| shift / total)
}

/// In the units' order, whatever the threads.
fn sum_over<const N: usize>(
    units: &[&UnitResponse],
    values: impl Fn(&&UnitResponse) -> Option<[f64; N]> + Sync + Send,
) -> [f64; N] {
    let all: Vec<[f64; N]> = units.par_iter().filter_map(values).collect();
    std::array::from_fn(|at| all.iter().map(|own| own[at]).sum())
}
