//! Prediction within single trials or single packets, for recordings with too few stimuli to compare conditions.
//!
//! Each contiguous block of the session is predicted from the others. The null exchanges late counts only between a
//! few successive trials of one condition, so slow drift and differences between stimuli are part of chance.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{responses, single_trial};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Bursty), 0)?.recording;
//! let responses = responses::measure(&recording, &Default::default(), &Silent)?;
//! let result = single_trial::in_trials(&responses, &Default::default(), 0, &Silent)?;
//! assert_eq!(result.summary().n_available, responses.summary().n_trials);
//! # Ok::<(), spikecast::Error>(())
//! ```

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::epochs::{Cells, Deal, Raster};
use super::limits::{check_count, check_resolution};
use super::outcome::ForUnit;
use super::packets::Packets;
use super::responses::Responses;
use super::verdict::{count_discoveries, testable, unit_tests};
use super::{MeanCorrelation, UnitTest, Verdict, Windows, predictor};
use crate::stats::Predictor as HeldOutFit;
use crate::stats::permutations::{Shuffles, can_reach};
use crate::stats::random::stream;
use crate::stats::shuffle::{Pairing, Series, Way, shuffle_test};
use crate::{Error, Progress, Recording, Result, Signal};

/// Fewer trials than this for each block, and the fits are mostly noise.
const FEWEST_PER_FOLD: usize = 4;
/// More than this are thinned evenly over the session, to bound the cost.
const MOST_SAMPLES: usize = 4_000;

pub(super) const SLOW_SIGNAL: &str = "single trials cannot be tested: a continuous signal's own slow decay links their early and late parts";

/// How single trials are predicted and tested.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The contiguous blocks over which the prediction is cross-validated.
    pub folds: usize,
    /// How many successive trials of a condition are shuffled among themselves in the null.
    pub neighbours: usize,
    /// The shuffles of that null.
    pub shuffles: usize,
    /// The level of the verdict, and the false discovery rate among units.
    pub alpha: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            folds: 10,
            neighbours: 4,
            shuffles: 999,
            alpha: 0.05,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        check_count("folds", self.folds, 2, 1_000.0)?;
        check_count("neighbours", self.neighbours, 2, 1_000.0)?;
        check_count("trial-shuffles", self.shuffles, 1, 1e5)?;
        check_resolution("trial-shuffles", self.shuffles, 1, self.alpha)
    }

    pub(super) fn fewest_samples(&self) -> usize {
        FEWEST_PER_FOLD * self.folds
    }
}

/// What single-trial prediction was run on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// Responses to stimuli.
    Trials,
    /// Spontaneous packets.
    Packets,
}

/// Prediction within single trials or packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SingleTrial {
    /// Which of the two.
    pub source: Source,
    /// How many were used.
    pub n_samples: usize,
    /// How many there were. Very many are thinned evenly.
    pub n_available: usize,
    /// The correlation, tested by shuffling among neighbours in time.
    #[serde(flatten)]
    pub correlation: MeanCorrelation,
    /// Units that are above chance on their own, with false discoveries controlled.
    pub n_units_significant: usize,
    /// What the test shows.
    pub verdict: Verdict,
}

/// Each unit's prediction of single trials or packets, and how it stands against chance.
#[derive(Debug, Clone)]
pub struct SingleTrials {
    pub(crate) summary: SingleTrial,
    /// One for each unit of the recording.
    pub(crate) units: Vec<ForUnit<UnitTest>>,
    /// The mean r in each shuffle.
    pub(crate) null: Vec<f64>,
}

impl SingleTrials {
    /// The statistics over units, and the verdict.
    pub fn summary(&self) -> &SingleTrial {
        &self.summary
    }

    /// Each unit's test, in the recording's order. `None` for a unit that was left out.
    pub fn unit_tests(&self) -> Vec<Option<UnitTest>> {
        self.units.iter().map(|test| test.ok()).collect()
    }
}

/// Predicts each responsive unit's late rate in single trials.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without a responsive unit, or without four trials for each block.
pub fn in_trials(
    responses: &Responses,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<SingleTrials> {
    settings.check()?;
    let samples = Samples::of_trials(responses, settings)?;
    samples.test(Source::Trials, responses.windows(), seed, progress)
}

/// Predicts each unit's late rate in single packets. `recording` is the one that they are from.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without four packets for each block.
pub fn in_packets(
    recording: &Recording,
    packets: &Packets,
    model: &predictor::Settings,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<SingleTrials> {
    settings.check()?;
    model.check()?;
    let windows = model.windows;
    let epochs = packets.epochs(recording)?;
    let units = (0..epochs.n_units()).into_par_iter();
    let rasters: Vec<Raster> = units
        .map(|unit| epochs.raster(unit, windows.span()))
        .collect();
    let active = rasters.iter().map(|raster| {
        match raster.total(windows.span()) >= model.min_spikes as f64 {
            true => Ok(raster),
            false => Err("too few spikes in packets"),
        }
    });
    let is_used = packets.are_spontaneous_until(windows.late.end);
    let conditions: Vec<_> = is_used.iter().map(|is_used| is_used.then_some(0)).collect();
    let samples = Samples::new(active.collect(), &conditions, settings)?;
    let mut result = samples.test(Source::Packets, windows, seed, progress)?;
    if packets.are_chance() {
        result.summary.verdict = Verdict::Untested;
    }
    Ok(result)
}

/// The trials or packets that are used, and the runs of them that are shuffled together.
#[derive(Debug, Clone)]
pub(super) struct Runs {
    /// Each anchor that is used, as a cell of its own.
    pub(super) singles: Cells,
    /// The cells of `singles` in each run.
    pub(super) runs: Vec<Vec<usize>>,
    pub(super) n_available: usize,
}

impl Runs {
    /// `conditions` has the condition of each anchor, or `None` for one that is not to be used.
    pub(super) fn new(conditions: &[Option<usize>], neighbours: usize) -> Self {
        let n_available = conditions.iter().flatten().count();
        let by_condition = Cells::deal(conditions.iter().copied(), Deal::WHOLE);
        let step = n_available.div_ceil(MOST_SAMPLES).max(1);
        let runs: Vec<&[usize]> = by_condition.runs(neighbours).step_by(step).collect();

        let mut labels = vec![None; conditions.len()];
        for &anchor in runs.iter().copied().flatten() {
            labels[anchor] = Some(anchor);
        }
        let singles = Cells::deal(labels, Deal::WHOLE);
        let runs = runs
            .iter()
            .map(|run| {
                run.iter()
                    .map(|&anchor| singles.slots()[anchor] as usize)
                    .collect()
            })
            .collect();
        Self {
            singles,
            runs,
            n_available,
        }
    }

    pub(super) fn shuffles(&self, count: usize) -> Shuffles {
        Shuffles::within(&self.runs, self.singles.len(), count)
    }
}

/// The units and the trials or packets to predict.
pub(super) struct Samples<'a> {
    rasters: Vec<ForUnit<&'a Raster>>,
    pub(super) runs: Runs,
    settings: &'a Settings,
}

impl<'a> Samples<'a> {
    pub(super) fn of_trials(responses: &'a Responses, settings: &'a Settings) -> Result<Self> {
        if responses.signal == Signal::Continuous {
            return Err(Error::not_applicable(
                SLOW_SIGNAL,
                "present five stimuli or more, and compare their means",
            ));
        }
        let rasters = responses
            .responsive()?
            .into_iter()
            .map(|unit| Ok(&unit?.raster));
        let conditions: Vec<_> = responses
            .trials
            .list
            .iter()
            .map(|trial| Some(trial.condition))
            .collect();
        Self::new(rasters.collect(), &conditions, settings)
    }

    fn new(
        rasters: Vec<ForUnit<&'a Raster>>,
        conditions: &[Option<usize>],
        settings: &'a Settings,
    ) -> Result<Self> {
        let runs = Runs::new(conditions, settings.neighbours);
        if runs.n_available < settings.fewest_samples() {
            return Err(Error::not_applicable(
                format!(
                    "it needs {} trials or packets, and has {}",
                    settings.fewest_samples(),
                    runs.n_available
                ),
                "include more of the recording",
            ));
        }
        if !can_reach(&runs.runs, settings.alpha) {
            return Err(Error::not_applicable(
                "its shuffles exchange trials of one stimulus, and too few stimuli are repeated",
                "check --stimulus-column, or pool similar stimuli into one",
            ));
        }
        Ok(Self {
            rasters,
            runs,
            settings,
        })
    }

    /// Each unit's late rates with their held-out predictions.
    pub(super) fn series(&self, windows: Windows) -> Vec<ForUnit<Series<1>>> {
        let series = self.rasters.par_iter().map(|&raster| {
            let rates = raster?.mean_rates(windows, &self.runs.singles);
            let predictor = HeldOutFit::blocked(rates.early.view(), self.settings.folds);
            Series::new([Pairing {
                predictor,
                target: rates.late,
            }])
            .ok_or("late count or its prediction never varies")
        });
        series.collect()
    }

    fn test(
        &self,
        source: Source,
        windows: Windows,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<SingleTrials> {
        let series = self.series(windows);
        let tested = testable(&series)?;
        progress.stage(
            "Testing single-trial prediction",
            self.settings.shuffles as u64,
        );
        let shuffles = self.runs.shuffles(self.settings.shuffles);
        let generator = &mut stream(seed, "single trials", 0);
        let test = shuffle_test(&tested, &shuffles, [Way::Forwards], generator, progress)?;
        let units = unit_tests(&series, &test);
        let summary = SingleTrial {
            source,
            n_samples: self.runs.singles.len(),
            n_available: self.runs.n_available,
            correlation: MeanCorrelation::of(&tested, &test),
            n_units_significant: count_discoveries(&units, self.settings.alpha),
            verdict: Verdict::of(test.p, self.settings.alpha, false),
        };
        Ok(SingleTrials {
            summary,
            units,
            null: test.null,
        })
    }
}
