//! How well late responses are predicted from early ones, across conditions (Luczak et al. 2022, Fig. 4).
//!
//! A unit's score is Pearson's r between its predicted and actual late rates, and the statistic is the mean r over
//! units. The paper takes both rates from the same trials. The verdict rests on rates from different trials.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{Verdict, prediction, responses};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let responses = responses::measure(&recording, &Default::default(), &Silent)?;
//! let predictions = prediction::cross_validate(&responses, &Default::default(), 0, &Silent)?;
//! assert_eq!(predictions.summary().verdict, Verdict::AboveChance);
//! println!("{}", predictions.units());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod disjoint;
mod method;

use ndarray::Array2;
use polars::prelude::DataFrame;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use disjoint::{Disjoint, Reliability, Versus};
pub(super) use method::{LeaveOneOut, Method};

use super::epochs::Deal;
use super::outcome::{ForUnit, for_unit};
use super::predictor::require_conditions;
use super::responses::Responses;
use super::verdict::testable;
use super::{MeanCorrelation, Outcome, TestSettings, UnitTest, Verdict, Windows};
use crate::stats::inference::t_test_p;
use crate::stats::permutations::Shuffles;
use crate::stats::random::stream;
use crate::stats::shuffle::{Pairing, Series, Way, shuffle_test};
use crate::table::Table;
use crate::{Progress, Result};
use disjoint::{CONSTANT, DisjointTest};

/// Prediction across conditions, or transfer from packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The conditions over which each unit's correlation is taken.
    pub n_conditions: usize,
    /// The trials in them.
    pub n_trials: usize,
    /// The published statistic, with early and late rates from the same trials.
    #[serde(flatten)]
    pub same_trials: MeanCorrelation,
    /// The published test: two-sided, of that mean against zero.
    pub t_test_p: Option<f64>,
    /// The controlled test, with early and late rates from different trials.
    pub disjoint: Outcome<Disjoint>,
    /// What the controlled test shows.
    pub verdict: Verdict,
}

/// One unit's late rate in each condition, and its prediction.
#[derive(Debug, Clone)]
pub(crate) struct UnitFit {
    pub(crate) r: f64,
    pub(crate) actual: Vec<f64>,
    pub(crate) predicted: Vec<f64>,
}

/// Each unit's predictions, and how they stand against chance.
#[derive(Debug, Clone)]
pub struct Predictions {
    pub(crate) summary: Prediction,
    /// One for each unit of the recording.
    pub(crate) fits: Vec<ForUnit<UnitFit>>,
    pub(crate) disjoint: Outcome<DisjointTest>,
    unit_names: Vec<String>,
}

/// Predicts each condition of each responsive unit from a fit to its other conditions, and tests the result.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without responsive units, or without three more conditions than
/// the early window has bins.
pub fn cross_validate(
    responses: &Responses,
    settings: &TestSettings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Predictions> {
    let methods: Vec<_> = responses
        .responsive()?
        .into_iter()
        .map(|unit| unit.map(LeaveOneOut))
        .collect();
    score(
        &methods,
        responses.windows(),
        responses,
        settings,
        seed,
        progress,
    )
}

/// Predicts with `methods[unit]` for each unit that has one, and tests the result.
pub(super) fn score<M: Method>(
    methods: &[ForUnit<M>],
    windows: Windows,
    responses: &Responses,
    settings: &TestSettings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Predictions> {
    settings.check()?;
    let trials = &responses.trials;
    let conditions = trials.deal(Deal::WHOLE);
    let n_conditions = conditions.len();
    require_conditions(n_conditions, M::conditions_needed(windows), "")?;
    let series = methods.par_iter().map(|method| {
        let method = for_unit(method)?;
        let rates = method.raster().mean_rates(windows, &conditions);
        Series::new([Pairing {
            predictor: method.fit(&rates.early),
            target: rates.late,
        }])
        .ok_or(CONSTANT)
    });
    let series: Vec<ForUnit<Series<1>>> = series.collect();
    let tested = testable(&series)?;

    // One shuffle test on the same trials, and two on disjoint ones.
    progress.stage(M::STAGE, 3 * settings.shuffles as u64);
    let generator = &mut stream(seed, M::STAGE, 0);
    let shuffles = Shuffles::within(
        &[(0..n_conditions).collect()],
        n_conditions,
        settings.shuffles,
    );
    let same_trials = shuffle_test(&tested, &shuffles, [Way::Forwards], generator, progress)?;
    let disjoint = Outcome::of(disjoint::test(
        methods, windows, trials, settings, generator, progress,
    ))?;

    let verdict = match disjoint.ok() {
        Some(test) => Verdict::of(
            test.summary.correlation.p,
            settings.alpha,
            trials.are_blocked(),
        ),
        None => Verdict::Untested,
    };
    let correlations: Vec<f64> = tested.iter().map(|series| series.r).collect();
    let summary = Prediction {
        n_conditions,
        n_trials: trials.list.len(),
        same_trials: MeanCorrelation::of(&tested, &same_trials),
        t_test_p: t_test_p(&correlations),
        disjoint: disjoint.map(|test| test.summary.clone()),
        verdict,
    };
    Ok(Predictions {
        summary,
        fits: series
            .into_iter()
            .map(|series| series.map(UnitFit::of))
            .collect(),
        disjoint,
        unit_names: responses
            .units
            .iter()
            .map(|unit| unit.name.clone())
            .collect(),
    })
}

impl UnitFit {
    fn of(series: Series<1>) -> Self {
        let [pairing] = series.pairings;
        Self {
            r: series.r,
            predicted: pairing.predictions(),
            actual: pairing.target,
        }
    }
}

impl Predictions {
    /// The statistics over units, and the verdict.
    pub fn summary(&self) -> &Prediction {
        &self.summary
    }

    /// The predicted late rates, in spikes per second: unit × condition. NaN for a unit that was left out.
    pub fn predicted(&self) -> Array2<f64> {
        Array2::from_shape_fn(
            (self.fits.len(), self.summary.n_conditions),
            |(unit, condition)| {
                self.fits[unit]
                    .as_ref()
                    .map_or(f64::NAN, |fit| fit.predicted[condition])
            },
        )
    }

    /// A row for each unit: `unit`, `r`, `disjoint_r`, `disjoint_p`, `disjoint_q`, and why it was `left_out`.
    pub fn units(&self) -> DataFrame {
        let disjoint = |unit: usize| self.unit_tests().get(unit)?.ok();
        Table::of("units", &Vec::from_iter(0..self.fits.len()))
            .column("unit", |&unit| self.unit_names[unit].as_str())
            .column("r", |&unit| {
                for_unit(&self.fits[unit]).ok().map(|fit| fit.r)
            })
            .column("disjoint_r", |&unit| disjoint(unit).map(|test| test.r))
            .column("disjoint_p", |&unit| disjoint(unit).map(|test| test.p))
            .column("disjoint_q", |&unit| disjoint(unit).map(|test| test.q))
            .column("left_out", |&unit| for_unit(&self.fits[unit]).err())
            .finish()
            .to_frame()
    }

    /// Each unit's test on disjoint trials. Empty if that test was skipped.
    pub(crate) fn unit_tests(&self) -> &[ForUnit<UnitTest>] {
        self.disjoint.ok().map_or(&[], |test| &test.units)
    }
}
