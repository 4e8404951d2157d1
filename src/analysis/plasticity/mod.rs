//! Does surprise in the first half of the session go with the change in the second (Luczak et al. 2022, Fig. 5b)?
//!
//! The published statistic has the first half's late rate on both of its axes, and both grow with a unit's rate, so it
//! answers to noise and to any common gain. The two controlled tests take surprise and change from different trials,
//! and take the common gain out.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{Verdict, plasticity, responses};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Surprise), 0)?.recording;
//! let responses = responses::measure(&recording, &Default::default(), &Silent)?;
//! // Without a predictor from packets, only the test within units runs.
//! let result = plasticity::test(&responses, None, &Default::default(), 0, &Silent)?;
//! assert_eq!(result.summary().overall.ok().map(|overall| overall.verdict), Some(Verdict::AboveChance));
//! # Ok::<(), spikecast::Error>(())
//! ```

mod across;
mod controlled;
mod published;
mod splits;
mod summary;
mod within;

use polars::prelude::DataFrame;

pub(crate) use across::{AcrossPoint, AcrossUnits};
pub(crate) use controlled::SplitResponses;
pub(crate) use published::Point;
pub(crate) use splits::{HALVES, N_SETS, SplitCounts, SplitUnit, Splits, StratumSums};
pub use summary::{Controlled, Plasticity, PlasticityVerdict};
pub(crate) use within::WithinUnits;
pub(super) use within::grid as within_units_grid;

use super::outcome::ForUnit;
use super::predictor::Predictor;
use super::responses::Responses;
use super::{Outcome, Skip, TestSettings};
use crate::stats::random::stream;
use crate::table::Table;
use crate::{Progress, Result};

/// The plasticity tests, and each unit's part in them.
#[derive(Debug, Clone)]
pub struct SurpriseAndChange {
    pub(crate) summary: Plasticity,
    /// In spikes/s, for each unit of the recording. Like the lists below, it is empty if its test was skipped.
    pub(crate) published: Vec<ForUnit<Point>>,
    pub(crate) across: Vec<AcrossPoint>,
    /// The correlation over conditions, for each unit of the recording.
    pub(crate) within: Vec<ForUnit<f64>>,
    unit_names: Vec<String>,
}

/// Runs the published test and the two controlled ones. Each that does not apply is skipped with its reason.
///
/// The published test and the one across units measure surprise against `predictor`, which is to be fitted to packets.
///
/// # Errors
/// If the settings cannot work, or the predictor does not fit the responses.
pub fn test(
    responses: &Responses,
    predictor: Option<&Predictor>,
    settings: &TestSettings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<SurpriseAndChange> {
    let missing = || Skip::new("no predictor was given", "fit one to packets");
    let predictor = Outcome::from(predictor.ok_or_else(missing));
    test_where_possible(Outcome::Ok(responses), predictor, settings, seed, progress)
}

/// The same, where earlier stages may have been skipped.
pub(super) fn test_where_possible(
    responses: Outcome<&Responses>,
    predictor: Outcome<&Predictor>,
    settings: &TestSettings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<SurpriseAndChange> {
    settings.check()?;
    progress.stage("Testing plasticity", 0);
    let models = predictor.then(|predictor| predictor.for_responsive(responses.needed()?))?;
    let points = models.then(|models| {
        published::points(models, responses.needed()?, predictor.needed()?.windows)
    })?;
    let published = points.then(|points| published::correlate(points))?;

    let split = responses.then(|responses| SplitResponses::new(responses))?;
    progress.check()?;
    let across = split.then(|split| {
        let generator = &mut stream(seed, "across units", 0);
        across::test(
            split,
            models.needed()?,
            predictor.needed()?.windows,
            settings,
            generator,
        )
    })?;
    progress.check()?;
    let within =
        split.then(|split| within::test(split, settings, &mut stream(seed, "within units", 0)))?;
    progress.check()?;

    let across_units = across.map(|test| test.summary.clone());
    let within_units = within.map(|test| test.summary.clone());
    let packets_are_real = predictor
        .ok()
        .is_some_and(|predictor| !predictor.rests_on_chance);
    let counted_across = across_units.ok().filter(|_| packets_are_real);
    let blocked = responses
        .ok()
        .is_some_and(|responses| responses.trials.are_blocked());
    let overall = PlasticityVerdict::of(counted_across, &within_units, blocked, settings.alpha);
    let units = responses.ok().map_or(&[][..], |responses| &responses.units);
    Ok(SurpriseAndChange {
        summary: Plasticity {
            overall,
            published,
            across_units,
            within_units,
            learning: Default::default(),
        },
        published: points.ok().cloned().unwrap_or_default(),
        across: across
            .ok()
            .map(|test| test.points.clone())
            .unwrap_or_default(),
        within: within
            .ok()
            .map(|test| test.correlations.clone())
            .unwrap_or_default(),
        unit_names: units.iter().map(|unit| unit.name.clone()).collect(),
    })
}

impl SurpriseAndChange {
    /// The statistics over units, and the verdict.
    pub fn summary(&self) -> &Plasticity {
        &self.summary
    }

    /// A row for each unit: `unit`, `surprise_hz` and `change_hz` as published, and `within_unit_r`.
    pub fn units(&self) -> DataFrame {
        let published = |unit: usize| self.published.get(unit)?.ok();
        Table::of("units", &Vec::from_iter(0..self.unit_names.len()))
            .column("unit", |&unit| self.unit_names[unit].as_str())
            .column("surprise_hz", |&unit| {
                published(unit).map(|point| point.surprise)
            })
            .column("change_hz", |&unit| {
                published(unit).map(|point| point.change)
            })
            .column("within_unit_r", |&unit| self.within.get(unit)?.ok())
            .finish()
            .to_frame()
    }

    /// `plasticity.csv`: the points of the test across units.
    pub(super) fn across_table(&self) -> Table {
        Table::of("plasticity", &self.across)
            .column("unit", |point| self.unit_names[point.unit].as_str())
            .column("surprise_set", |point| {
                super::responses::SET_NAMES[point.set]
            })
            .column("surprise", |point| point.surprise)
            .column("change", |point| point.change)
            .column("weight", |point| point.weight)
            .finish()
    }
}
