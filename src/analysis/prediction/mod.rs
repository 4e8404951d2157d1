//! Predicting each condition's late response from its early one: from the other conditions (Luczak et al. 2022,
//! Fig. 4), or with the model learnt from packets (Fig. 6c). Both are judged in the same way.

mod disjoint;
mod method;

use ndarray::Array2;
use rayon::prelude::*;

pub(super) use disjoint::{Sets, sets};
pub(super) use method::{AcrossConditions, FromPackets, Method};

use super::evoked::Evoked;
use super::outcome::ForUnit;
use super::raster::{Grouping, Raster};
use super::results::{MeanCorrelation, Prediction, UnitTest, Verdict};
use super::{Settings, Skip};
use crate::stats::inference::{false_discovery_q, t_interval, t_test_p};
use crate::stats::random::stream;
use crate::stats::shuffle::{Pairing, Series, ShuffleTest, Shuffles, shuffle_test};
use crate::stats::{mean, standard_error};
use crate::{Progress, Window};

const CONSTANT: &str = "late response or its prediction is the same throughout";

/// One unit's mean rates in each group: a row of early bins, and a late rate.
pub(super) struct Averages {
    pub(super) early: Array2<f64>,
    pub(super) late: Vec<f64>,
}

impl Averages {
    pub(super) fn new(
        raster: &Raster,
        early: Window,
        grouping: &Grouping,
        settings: &Settings,
    ) -> Self {
        let late = raster.rates(settings.late, grouping);
        Self {
            early: raster.binned_rates(early, settings.bins_in(early), grouping),
            late,
        }
    }
}

/// One unit's late rate in each condition, and its prediction.
#[derive(Debug, Clone)]
pub(crate) struct UnitFit {
    pub(crate) r: f64,
    pub(crate) actual: Vec<f64>,
    pub(crate) predicted: Vec<f64>,
}

/// A prediction's summary, and what lies behind it.
#[derive(Debug, Clone)]
pub(crate) struct Predicted {
    pub(crate) summary: Prediction,
    /// One for each unit of the recording.
    pub(crate) fits: Vec<ForUnit<UnitFit>>,
    /// On disjoint trials, for each unit of the recording. Empty if that test was skipped.
    pub(crate) tests: Vec<ForUnit<UnitTest>>,
    /// The mean r in each shuffle of disjoint trials.
    pub(crate) null: Vec<f64>,
}

/// Predicts with `methods[unit]` for each unit that has one, and tests the result.
pub(super) fn evaluate<M: Method>(
    methods: &[ForUnit<M>],
    evoked: &Evoked,
    (settings, seed): (&Settings, u64),
    progress: &dyn Progress,
) -> Result<Predicted, Skip> {
    let trials = &evoked.trials;
    let all = trials.by_condition(1, |_| true);
    require_conditions::<M>(all.len(), "", settings)?;
    let series: Vec<ForUnit<Series<1>>> = (methods.par_iter())
        .map(|method| {
            let method = method.as_ref().map_err(|reason| *reason)?;
            let Averages { early, late } = method.averages(&all, settings);
            Series::new([Pairing {
                predictor: method.predictor(&early),
                target: late,
            }])
            .ok_or(CONSTANT)
        })
        .collect();
    let tested = defined(&series)?;
    progress.stage(M::STAGE, 3 * tested.len() as u64);
    let generator = &mut stream(seed, M::STAGE, 0);
    let shuffles = Shuffles::within(
        &[(0..all.len()).collect()],
        all.len(),
        settings.shuffles,
        generator,
    );
    let same_trials = mean_correlation(&tested, &shuffle_test(&tested, [&shuffles], progress));

    let disjoint = disjoint::test(methods, trials, settings, generator, progress);
    let verdict = disjoint.as_ref().map_or(Verdict::Untested, |disjoint| {
        Verdict::of(
            disjoint.summary.correlation.p,
            settings.alpha,
            trials.are_blocked(),
        )
    });
    let (disjoint, tests, null) = match disjoint {
        Ok(disjoint) => (Ok(disjoint.summary), disjoint.tests, disjoint.null),
        Err(skip) => (Err(skip), Vec::new(), Vec::new()),
    };
    let summary = Prediction {
        n_conditions: all.len(),
        n_trials: trials.list.len(),
        t_test_p: t_test_p(&correlations(&tested)),
        same_trials,
        disjoint: disjoint.into(),
        verdict,
    };
    let fit = |Series { pairings: [own], r }| UnitFit {
        r,
        predicted: own.predictions(),
        actual: own.target,
    };
    Ok(Predicted {
        summary,
        fits: series.into_iter().map(|series| series.map(fit)).collect(),
        tests,
        null,
    })
}

pub(super) fn require_conditions<M: Method>(
    found: usize,
    qualifier: &str,
    settings: &Settings,
) -> Result<(), Skip> {
    let needed = M::conditions_needed(settings);
    if found >= needed {
        return Ok(());
    }
    let reason = format!("it needs {needed} conditions{qualifier}, and the recording has {found}");
    Err(Skip::new(
        reason,
        "if several stimuli were used, name their column with --stimulus-column",
    ))
}

/// The series of the units that have one.
pub(super) fn defined<const N: usize>(
    series: &[ForUnit<Series<N>>],
) -> Result<Vec<Series<N>>, Skip> {
    let defined: Vec<_> = series.iter().flatten().cloned().collect();
    if defined.is_empty() {
        return Err(Skip::new(
            "no unit's late rate and prediction both vary",
            "widen the windows to take in more spikes",
        ));
    }
    Ok(defined)
}

fn correlations<const N: usize>(series: &[Series<N>]) -> Vec<f64> {
    series.iter().map(|series| series.r).collect()
}

pub(super) fn mean_correlation<const N: usize>(
    series: &[Series<N>],
    test: &ShuffleTest,
) -> MeanCorrelation {
    let r = correlations(series);
    let (mean_r, sem_r) = (r.iter().sum::<f64>() / r.len() as f64, standard_error(&r));
    let ci_r = sem_r
        .and_then(|sem| t_interval(mean_r, sem, r.len() - 1))
        .map(|ends| ends.map(|r| r.clamp(-1.0, 1.0)));
    MeanCorrelation {
        n_units: r.len(),
        mean_r,
        sem_r,
        ci_r,
        null_mean_r: mean(&test.null),
        p: test.p,
    }
}

/// Hands each unit that was tested its own p, and the q that controls false discoveries among them.
pub(super) fn unit_tests<const N: usize>(
    series: &[ForUnit<Series<N>>],
    test: &ShuffleTest,
) -> Vec<ForUnit<UnitTest>> {
    let mut values = test
        .series_p
        .iter()
        .copied()
        .zip(false_discovery_q(&test.series_p));
    let mut result = |r: f64| {
        values
            .next()
            .map(|(p, q)| UnitTest { r, p, q })
            .expect("each series was tested")
    };
    series
        .iter()
        .map(|series| {
            series
                .as_ref()
                .map(|series| result(series.r))
                .map_err(|reason| *reason)
        })
        .collect()
}

pub(super) fn discoveries(tests: &[ForUnit<UnitTest>], settings: &Settings) -> usize {
    tests
        .iter()
        .flatten()
        .filter(|test| test.q <= settings.alpha)
        .count()
}
