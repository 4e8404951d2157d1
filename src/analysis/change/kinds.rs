//! What kind of change the late responses of the responsive units show.
//!
//! Sizes come from a ramp through the odd repeats of each stimulus and one through the even repeats. Only products
//! between the two are taken, so noise adds nothing to them. A change in the shape of tuning counts only if
//! `by_stimulus` shows one. Its depth has a test of its own, which is far more sensitive to that one kind.

use ndarray::{Array2, Axis};

use super::course::Course;
use super::fit::{Ends, Regressor, TINY};
use super::in_window::InWindow;
use super::likeness::{TIE, beyond_gain, residuals};
use super::rates::Rates;
use super::settings::Job;
use crate::Result;
use crate::stats::means::Estimate;
use crate::stats::{dot, mean};

/// A unit has a quarter of the full weight if its mean for one stimulus is as precise as that of so many Poisson spikes.
const SPARSE_SPIKES: f64 = 80.0;
/// Tuning has no depth apart from its drift with fewer stimuli.
const FEWEST_STIMULI: usize = 3;

/// The size of one kind of change, as a share of the rate at mid-session, and its uncorrected p.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kind {
    pub(crate) size: f64,
    pub(crate) p: f64,
}

/// See [`ChangeSummary`](crate::analysis::learning::ChangeSummary) for what each is.
#[derive(Debug, Clone)]
pub(crate) struct Kinds {
    pub(crate) n_units: usize,
    pub(crate) overall: Kind,
    pub(crate) unit_drift: Kind,
    pub(crate) depth: Option<Kind>,
    pub(crate) tuning_drift: Option<Kind>,
}

/// Every second repeat of one stimulus.
struct Half {
    trials: Vec<usize>,
    /// The weights of those trials that give the change from start to end.
    weights: Vec<f64>,
}

/// One unit's tuning in one half of the trials, over its mean rate.
struct Tuning {
    /// Less its mean over the stimuli.
    levels: Vec<f64>,
    /// Beyond what the unit's gain would give.
    changes: Vec<f64>,
    gain: f64,
}

/// Mean products between the halves, of the late tuning `x`, its change `d` and the early tuning `e`, times `weight`.
#[derive(Clone, Copy, Default)]
struct Products {
    weight: f64,
    xx: f64,
    xd: f64,
    dd: f64,
    xe: f64,
    ee: f64,
    ed: f64,
}

impl Kinds {
    /// `units` are the responsive ones.
    pub(super) fn new(
        job: &Job,
        late: &InWindow,
        [early_rates, late_rates]: [&Rates; 2],
        units: &[usize],
    ) -> Result<Self> {
        let halves = halves(job);
        let mut products = Vec::new();
        let mut gains = Vec::new();
        for &unit in units {
            job.progress.check()?;
            let rates = late_rates.response(unit);
            let level = mean(&rates).unwrap_or(0.0);
            if level <= 0.0 || halves[0].is_empty() {
                continue;
            }
            let deviations = job.design.session.centred(&rates);
            let n_trials = rates.len() as f64;
            let noise =
                dot(&deviations, &deviations) / n_trials / (n_trials / halves[0].len() as f64);
            let weight = (1.0 + SPARSE_SPIKES * noise / level.powi(2)).powi(-2);
            let tunings = |rates: &[f64]| {
                halves
                    .each_ref()
                    .map(|halves| Tuning::new(halves, rates, level))
            };
            products.push(Products::new(
                &tunings(&rates),
                &tunings(&early_rates.response(unit)),
                weight,
            ));
            gains.push((
                weight.sqrt(),
                tunings(&late_rates.evoked(unit)).map(|tuning| tuning.gain),
            ));
        }

        let level = mean(&late_rates.mean_response()).map_or(0.0, f64::abs);
        let by_stimulus = late
            .summary
            .by_stimulus
            .ok()
            .filter(|_| halves[0].len() >= FEWEST_STIMULI);
        let gated = |kind: Kind| {
            by_stimulus.map(|test| Kind {
                p: kind.p.max(test.p),
                ..kind
            })
        };
        Ok(Self {
            n_units: products.len(),
            overall: Kind {
                size: ratio(late.overall.trend.difference, level),
                p: late.overall.trend.p,
            },
            unit_drift: Kind {
                size: spread(&gains),
                p: units_against_each_other(late, units),
            },
            depth: by_stimulus.map(|_| depth(&products)),
            tuning_drift: gated(tuning_drift(&products)),
        })
    }
}

/// The odd and the even repeats of each stimulus that has a slope in both.
fn halves(job: &Job) -> [Vec<Half>; 2] {
    let clock = &job.design.session;
    let ramp = Course::STEADY.values(clock);
    let rise = Regressor::new(Course::STEADY, &Ends::new(job.design, clock.span))
        .map_or(1.0, |line| line.rise);
    let half = |trials: &[usize], first: usize| {
        let trials: Vec<usize> = trials.iter().copied().skip(first).step_by(2).collect();
        let middle = mean(&trials.iter().map(|&trial| ramp[trial]).collect::<Vec<_>>())?;
        let centred: Vec<f64> = trials
            .iter()
            .map(|&trial| (ramp[trial] - middle) / rise)
            .collect();
        let squares = dot(&centred, &centred);
        let weights = centred.iter().map(|value| value / squares).collect();
        (squares > TINY).then_some(Half { trials, weights })
    };
    let both = clock
        .series
        .iter()
        .filter_map(|trials| half(trials, 0).zip(half(trials, 1)));
    both.unzip::<_, _, Vec<_>, Vec<_>>().into()
}

impl Tuning {
    fn new(halves: &[Half], rates: &[f64], scale: f64) -> Self {
        let level = |half: &Half| super::design::mean_of(&half.trials, rates) / scale;
        let slope = |half: &Half| {
            let terms = half
                .trials
                .iter()
                .zip(&half.weights)
                .map(|(&trial, weight)| weight * rates[trial]);
            terms.sum::<f64>() / scale
        };
        let levels: Vec<f64> = halves.iter().map(level).collect();
        let slopes: Vec<f64> = halves.iter().map(slope).collect();
        let [middle, gain] = [&levels, &slopes].map(|values| mean(values).unwrap_or(0.0));
        let levels: Vec<f64> = levels.iter().map(|level| level - middle).collect();
        Self {
            changes: slopes
                .iter()
                .zip(&levels)
                .map(|(slope, level)| slope - gain * (1.0 + level))
                .collect(),
            levels,
            gain,
        }
    }
}

impl Products {
    fn new(late: &[Tuning; 2], early: &[Tuning; 2], weight: f64) -> Self {
        let [x, d, e] = [
            late.each_ref().map(|half| &half.levels[..]),
            late.each_ref().map(|half| &half.changes[..]),
            early.each_ref().map(|half| &half.levels[..]),
        ];
        let cross = |a: [&[f64]; 2], b: [&[f64]; 2]| {
            weight * f64::midpoint(dot(a[0], b[1]), dot(a[1], b[0])) / a[0].len() as f64
        };
        Self {
            weight,
            xx: cross(x, x),
            xd: cross(x, d),
            dd: cross(d, d),
            xe: cross(x, e),
            ee: cross(e, e),
            ed: cross(e, d),
        }
    }
}

fn total(units: &[Products], value: impl Fn(&Products) -> f64) -> f64 {
    units.iter().map(value).sum()
}

/// Two-sided, and 1 unless the units' `value` is positive on the whole.
fn p_positive(units: &[Products], value: impl Fn(&Products) -> f64) -> f64 {
    let estimate = Estimate::of_mean(&units.iter().map(value).collect::<Vec<_>>());
    estimate
        .filter(|mean| mean.value > 0.0)
        .map_or(1.0, |mean| mean.p)
}

/// 0 where `denominator` is only noise.
fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator > TINY {
        numerator / denominator
    } else {
        0.0
    }
}

/// Sharpening is change that follows the tuning at the start, and flattening is change against that at mid-session.
///
/// Each takes the reading that drift cannot give: a random walk deepens tuning by mid-session, and a response that
/// wanders around its mean turns back from wherever it started.
fn depth(units: &[Products]) -> Kind {
    let size = ratio(total(units, |unit| unit.xd), total(units, |unit| unit.xx));
    let p = p_positive(units, |unit| {
        if size > 0.0 {
            unit.xd - unit.dd / 2.0
        } else {
            -unit.xd
        }
    });
    Kind { size, p }
}

/// The change that is left by its regression on the late and the early tuning at mid-session.
fn tuning_drift(units: &[Products]) -> Kind {
    let xx = total(units, |unit| unit.xx);
    let (late_slope, link) = (
        ratio(total(units, |unit| unit.xd), xx),
        ratio(total(units, |unit| unit.xe), xx),
    );
    let early_change =
        |unit: &Products| unit.ed - link * unit.xd - late_slope * (unit.xe - link * unit.xx);
    let early_early = |unit: &Products| unit.ee - 2.0 * link * unit.xe + link * link * unit.xx;
    let early_slope = ratio(total(units, early_change), total(units, early_early));
    let left = |unit: &Products| {
        let after_late = unit.dd - 2.0 * late_slope * unit.xd + late_slope.powi(2) * unit.xx;
        after_late - 2.0 * early_slope * early_change(unit)
            + early_slope.powi(2) * early_early(unit)
    };
    Kind {
        size: ratio(total(units, left), total(units, |unit| unit.weight))
            .max(0.0)
            .sqrt(),
        p: p_positive(units, left) / 2.0,
    }
}

/// The standard deviation between units, from each one's weight and its gain in each half.
fn spread(gains: &[(f64, [f64; 2])]) -> f64 {
    let weights: f64 = gains.iter().map(|(weight, _)| weight).sum();
    let average = |value: &dyn Fn([f64; 2]) -> f64| {
        ratio(
            gains
                .iter()
                .map(|&(weight, gain)| weight * value(gain))
                .sum(),
            weights,
        )
    };
    let variance =
        average(&|[odd, even]| odd * even) - average(&|[odd, _]| odd) * average(&|[_, even]| even);
    variance.max(0.0).sqrt()
}

/// The test of `by_stimulus`, with the units in place of the stimuli: whether more changed than one gain of them all.
fn units_against_each_other(late: &InWindow, units: &[usize]) -> f64 {
    let Some(tunings) = late.tunings.ok().filter(|_| units.len() > 1) else {
        return 1.0;
    };
    let mut responses = Array2::zeros((tunings.stretches.len(), units.len()));
    for (mut column, &unit) in responses.columns_mut().into_iter().zip(units) {
        let totals = tunings.cells(unit, false).sum_axis(Axis(1));
        column.assign(&(&totals * ratio(1.0, totals.std(0.0))));
    }
    let left = residuals(&responses);
    let noise = tunings
        .orders
        .noise((&left * &left).sum_axis(Axis(1)).view(), units.len() - 1);
    let (_, scores) = tunings.orders.scores(&beyond_gain(&responses), &noise);
    scores
        .iter()
        .filter(|&&score| score >= scores[0] - TIE)
        .count() as f64
        / scores.len() as f64
}
