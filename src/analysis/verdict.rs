//! What the tests share: their settings, their verdict, and the forms in which they report a correlation.

use serde::{Deserialize, Serialize};

use super::limits::{check_count, check_resolution};
use super::outcome::{ForUnit, for_unit};
use crate::stats::inference::{false_discovery_q, t_interval};
use crate::stats::permutations::{Exchangeable, n_orders};
use crate::stats::shuffle::{Series, ShuffleTest};
use crate::stats::{mean, standard_error};
use crate::{Error, Result};

/// How a stage tests its statistic against chance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TestSettings {
    /// The level at which a verdict calls a result above chance, and the false discovery rate among units.
    pub alpha: f64,
    /// The shuffles, or sign flips, that make the null distribution.
    pub shuffles: usize,
}

impl Default for TestSettings {
    fn default() -> Self {
        Self {
            alpha: 0.05,
            shuffles: 9_999,
        }
    }
}

impl TestSettings {
    pub(super) fn check(&self) -> Result<()> {
        check_count("shuffles", self.shuffles, 1, 1e6)?;
        // Plasticity doubles its p, for its two tests.
        check_resolution("shuffles", self.shuffles, 2, self.alpha)
    }
}

/// What a controlled test allows one to say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The effect is there.
    AboveChance,
    /// The test fired, but stimuli came in blocks, so slow drift could be the cause.
    Confounded,
    /// No effect was shown, which is not proof that there is none.
    NotAboveChance,
    /// The test could not run, or rests on packets that are themselves no more frequent than chance.
    Untested,
}

impl Verdict {
    pub(crate) fn of(p: f64, alpha: f64, confounded: bool) -> Self {
        match (p <= alpha, confounded) {
            (true, false) => Self::AboveChance,
            (true, true) => Self::Confounded,
            (false, _) => Self::NotAboveChance,
        }
    }
}

/// A correlation over units.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Correlation {
    /// The units that it is taken over.
    pub n_units: usize,
    /// The correlation.
    pub r: f64,
    /// Two-sided, taking units as independent.
    pub p: f64,
}

/// The correlation of predicted with actual late rates, averaged over units and tested by shuffling.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeanCorrelation {
    /// Units whose correlation is defined.
    pub n_units: usize,
    /// The mean over those units.
    pub mean_r: f64,
    /// Its standard error over units.
    pub sem_r: Option<f64>,
    /// Its 95% t interval over units.
    pub ci_r: Option<[f64; 2]>,
    /// The chance level, which cross-validation puts below zero.
    pub null_mean_r: Option<f64>,
    /// One-sided, against the shuffles.
    pub p: f64,
}

impl MeanCorrelation {
    /// Summarises the units' `series`, of which there is at least one, and their shuffle test.
    pub(super) fn of<const N: usize>(series: &[Series<N>], test: &ShuffleTest) -> Self {
        let correlations: Vec<f64> = series.iter().map(|series| series.r).collect();
        let n_units = correlations.len();
        let mean_r = correlations.iter().sum::<f64>() / n_units as f64;
        let sem_r = standard_error(&correlations);
        let interval = sem_r.and_then(|sem| t_interval(mean_r, sem, n_units - 1));
        Self {
            n_units,
            mean_r,
            sem_r,
            ci_r: interval.map(|ends| ends.map(|r| r.clamp(-1.0, 1.0))),
            null_mean_r: mean(&test.null),
            p: test.p,
        }
    }
}

/// One unit's correlation and its shuffle test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct UnitTest {
    /// Predicted against actual late rates.
    pub r: f64,
    /// One-sided, uncorrected.
    pub p: f64,
    /// The lowest false discovery rate at which the unit is above chance.
    pub q: f64,
}

/// The conditions that can take each other's labels, within each of `classes`. `sizes` has the trials of each.
///
/// A design with too few relabellings could pass no test, which must not be taken for a lack of effect.
pub(super) fn exchangeable(
    classes: &[Vec<usize>],
    sizes: &[usize],
    alpha: f64,
) -> Result<Exchangeable> {
    Exchangeable::find(classes, sizes, alpha).ok_or_else(|| {
        Error::not_applicable(
            format!(
                "the design is too small: its {} conditions can be labelled in only {} ways, so no amount of data could \
                 bring p down to {alpha}",
                sizes.len(),
                n_orders(classes)
            ),
            "present more stimuli",
        )
    })
}

/// The series of the units that have one.
pub(super) fn testable<const N: usize>(series: &[ForUnit<Series<N>>]) -> Result<Vec<Series<N>>> {
    let testable: Vec<_> = series.iter().flatten().cloned().collect();
    if testable.is_empty() {
        return Err(Error::not_applicable(
            "no unit's late rate and prediction both vary",
            "widen the windows to take in more spikes",
        ));
    }
    Ok(testable)
}

/// Hands each unit that was tested its p, and the q that controls false discoveries among them.
pub(super) fn unit_tests<const N: usize>(
    series: &[ForUnit<Series<N>>],
    test: &ShuffleTest,
) -> Vec<ForUnit<UnitTest>> {
    let q_values = false_discovery_q(&test.series_p);
    let mut tested = test.series_p.iter().copied().zip(q_values);
    let unit_test = |series| {
        let series: &Series<N> = for_unit(series)?;
        let (p, q) = tested.next().expect("each series was tested");
        Ok(UnitTest { r: series.r, p, q })
    };
    series.iter().map(unit_test).collect()
}

/// How many units are above chance on their own, at the false discovery rate `alpha`.
pub(super) fn count_discoveries(tests: &[ForUnit<UnitTest>], alpha: f64) -> usize {
    tests
        .iter()
        .flatten()
        .filter(|test| test.q <= alpha)
        .count()
}
