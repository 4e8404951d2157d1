//! Does surprise in the first half of the session go with the change in the second (Luczak et al. 2022, Fig. 5b)?
//!
//! The published statistic has the first half's late rate on both of its axes, and both grow with a unit's rate, so it
//! answers to noise and to any common gain. The two controlled tests take surprise and change from different trials,
//! and take the common gain out.

mod across;
mod cells;
mod sets;
mod within;

pub(crate) use across::AcrossPoint;
pub(super) use cells::Cells;
pub(super) use within::grid as within_units_grid;

use ndarray::Array2;
use rayon::prelude::*;

use super::evoked::Evoked;
use super::outcome::ForUnit;
use super::packets::model::PacketModel;
use super::results::{Controlled, Correlation, Plasticity, PlasticityVerdict, Verdict};
use super::{Settings, Skip};
use crate::stats::inference::correlation_p;
use crate::stats::random::stream;
use crate::stats::{mean, pearson};

/// The plasticity summary, and what lies behind it. A list is empty if its analysis was skipped.
#[derive(Debug, Clone)]
pub(crate) struct Learning {
    pub(crate) summary: Plasticity,
    /// Surprise and change in spikes/s, for each unit of the recording.
    pub(crate) published: Vec<ForUnit<(f64, f64)>>,
    pub(crate) across: Vec<AcrossPoint>,
    /// The correlation over conditions, for each unit of the recording.
    pub(crate) within: Vec<ForUnit<f64>>,
    /// Surprise from set A and change from set B, standardised within each unit.
    pub(super) within_points: Vec<(f64, f64)>,
    /// The statistic within units with the early rate in place of surprise, which Hebbian rules raise.
    pub(super) early_rate_within: Option<f64>,
}

pub(super) fn evaluate(
    evoked: Result<&Evoked, &Skip>,
    cells: Result<&Cells, &Skip>,
    models: Result<&Vec<ForUnit<PacketModel>>, &Skip>,
    packets_are_chance: bool,
    (settings, seed): (&Settings, u64),
) -> Learning {
    let points = (|| published_points(models?, evoked?, settings))();
    let published = points
        .as_ref()
        .map_err(Skip::from)
        .and_then(|points| published_correlation(points));
    let across = (|| {
        across::test(
            cells?,
            models?,
            settings,
            &mut stream(seed, "across units", 0),
        )
    })();
    let within = (|| within::test(cells?, settings, &mut stream(seed, "within units", 0)))();
    let (across_units, across) = unzip(across);
    let (within_units, (within, within_points)) = unzip(within);
    let blocked = evoked.is_ok_and(|evoked| evoked.trials.are_blocked());
    let verdict = verdict(
        across_units.as_ref().ok().filter(|_| !packets_are_chance),
        &within_units,
        blocked,
        settings,
    );
    let summary = Plasticity {
        overall: verdict.into(),
        published: published.into(),
        across_units: across_units.into(),
        within_units: within_units.into(),
    };
    Learning {
        summary,
        published: points.unwrap_or_default(),
        across,
        within,
        within_points,
        early_rate_within: cells
            .ok()
            .and_then(|cells| within::early_rate_r(cells, settings)),
    }
}

fn unzip<T, U: Default>(result: Result<(T, U), Skip>) -> (Result<T, Skip>, U) {
    result.map_or_else(
        |skip| (Err(skip), U::default()),
        |(summary, details)| (Ok(summary), details),
    )
}

/// Either controlled test may carry the verdict, so its p is multiplied by the number of tests (Bonferroni).
fn verdict(
    across: Option<&Controlled>,
    within: &Result<Controlled, Skip>,
    blocked: bool,
    settings: &Settings,
) -> Result<PlasticityVerdict, Skip> {
    let tests = [across, within.as_ref().ok()];
    let n_tests = tests.iter().flatten().count();
    if let (0, Err(skip)) = (n_tests, within) {
        return Err(skip.clone());
    }
    let [across_p, within_p] =
        tests.map(|test| test.map_or(1.0, |test| (test.p * n_tests as f64).min(1.0)));
    let p = across_p.min(within_p);
    Ok(PlasticityVerdict {
        n_tests,
        p,
        verdict: Verdict::of(p, settings.alpha, blocked && across_p > settings.alpha),
    })
}

fn published_points(
    models: &[ForUnit<PacketModel>],
    evoked: &Evoked,
    settings: &Settings,
) -> Result<Vec<ForUnit<(f64, f64)>>, Skip> {
    let halves = [0, 1].map(|half| evoked.trials.by_condition(2, |trial| trial.half == half));
    if halves[0].len() == 0 {
        return Err(Skip::new(
            "no condition has two trials",
            "check --stimulus-column: each stimulus has to repeat",
        ));
    }
    let point = |model: &PacketModel| {
        let [first, second] = halves
            .each_ref()
            .map(|half| average(&model.unit.raster.rates(settings.late, half)));
        let early = model.unit.raster.binned_rates(
            settings.packet_early,
            settings.bins_in(settings.packet_early),
            &halves[0],
        );
        (first - expected_rate(model, &early), second - first)
    };
    Ok(models
        .par_iter()
        .map(|model| model.as_ref().map(point).map_err(|reason| *reason))
        .collect())
}

fn published_correlation(points: &[ForUnit<(f64, f64)>]) -> Result<Correlation, Skip> {
    let (surprise, change): (Vec<f64>, Vec<f64>) = points.iter().flatten().copied().unzip();
    let n_units = surprise.len();
    let correlation = pearson(&surprise, &change).and_then(|r| {
        Some(Correlation {
            n_units,
            r,
            p: correlation_p(r, n_units)?,
        })
    });
    correlation.ok_or_else(|| {
        Skip::new(
            "it needs 3 units that have a packet model and differ",
            "include more units",
        )
    })
}

/// The late rate that the packet model expects, floored at zero in each condition and averaged over them.
fn expected_rate(model: &PacketModel, early: &Array2<f64>) -> f64 {
    average(
        &model
            .line
            .predict(early.view())
            .iter()
            .map(|rate| rate.max(0.0))
            .collect::<Vec<_>>(),
    )
}

fn average(rates: &[f64]) -> f64 {
    mean(rates).unwrap_or_default()
}
