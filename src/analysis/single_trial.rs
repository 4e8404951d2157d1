//! Prediction within single trials or single packets, for recordings with too few stimuli to compare conditions.
//!
//! Each contiguous block of the session is predicted from the others. The null exchanges late counts only between a
//! few successive trials of one condition, so slow drift and differences between stimuli are part of chance.

use rayon::prelude::*;

use super::evoked::Evoked;
use super::outcome::ForUnit;
use super::packets::Packets;
use super::prediction::{Averages, defined, discoveries, mean_correlation, unit_tests};
use super::raster::{Grouping, Raster};
use super::results::{SingleTrial, Source, UnitTest, Verdict};
use super::{Settings, Skip};
use crate::stats::Predictor;
use crate::stats::random::stream;
use crate::stats::shuffle::{Pairing, Series, Shuffles, shuffle_test};
use crate::{Progress, Window};

/// Fewer trials than this for each block, and the fits are mostly noise.
const FEWEST_PER_FOLD: usize = 4;
/// More than this are thinned evenly over the session, to bound the cost.
const MOST_SAMPLES: usize = 4_000;

#[derive(Debug, Clone)]
pub(crate) struct SingleTrials {
    pub(crate) summary: SingleTrial,
    /// One for each unit of the recording.
    pub(crate) tests: Vec<ForUnit<UnitTest>>,
    /// The mean r in each shuffle.
    pub(crate) null: Vec<f64>,
}

/// The trials or packets to predict.
pub(super) struct Samples<'a> {
    pub(super) source: Source,
    rasters: Vec<ForUnit<&'a Raster>>,
    /// The condition of each anchor that is used.
    conditions: Vec<Option<usize>>,
}

impl<'a> Samples<'a> {
    /// Trials if there are enough of them with responsive units, else packets.
    pub(super) fn choose(
        evoked: Option<&'a Evoked>,
        packets: Option<&'a Packets>,
        settings: &Settings,
    ) -> Result<Self, Skip> {
        let fewest = FEWEST_PER_FOLD * settings.folds;
        if let Some(evoked) = evoked.filter(|evoked| evoked.trials.list.len() >= fewest)
            && let Ok(units) = evoked.responsive()
        {
            return Ok(Self {
                source: Source::Trials,
                rasters: units.into_iter().map(|unit| Ok(&unit?.raster)).collect(),
                conditions: evoked
                    .trials
                    .list
                    .iter()
                    .map(|trial| Some(trial.condition))
                    .collect(),
            });
        }
        let fewest_packets = fewest.max(settings.min_packets);
        let has_enough = |packets: &&Packets| {
            packets.is_whole.iter().filter(|whole| **whole).count() >= fewest_packets
        };
        let Some(packets) = packets
            .filter(has_enough)
            .filter(|packets| !packets.are_chance())
        else {
            let reason = format!(
                "it needs {fewest} trials with a responsive unit, or {fewest_packets} real packets"
            );
            return Err(Skip::new(reason, "include more of the recording"));
        };
        let window = Window::new(settings.packet_early.start, settings.late.end);
        let fires =
            |raster: &'a Raster| (raster.count(window) >= settings.min_spikes).then_some(raster);
        Ok(Self {
            source: Source::Packets,
            rasters: packets
                .rasters
                .iter()
                .map(|raster| fires(raster).ok_or("too few spikes in packets"))
                .collect(),
            conditions: packets
                .is_whole
                .iter()
                .map(|whole| whole.then_some(0))
                .collect(),
        })
    }

    pub(super) fn early(&self, settings: &Settings) -> Window {
        if self.source == Source::Trials {
            settings.early
        } else {
            settings.packet_early
        }
    }

    /// Each anchor that is used as a group of its own, and the runs of those groups that are shuffled together.
    pub(super) fn runs(&self, settings: &Settings) -> (Grouping, Vec<Vec<usize>>) {
        let mut anchors: Vec<(usize, usize)> = (self.conditions.iter().enumerate())
            .filter_map(|(anchor, condition)| Some(((*condition)?, anchor)))
            .collect();
        anchors.sort_unstable();
        let conditions = anchors.chunk_by(|a, b| a.0 == b.0);
        let runs = conditions
            .flat_map(|own| own.chunks(settings.neighbours))
            .step_by(anchors.len().div_ceil(MOST_SAMPLES));
        let mut labels = vec![None; self.conditions.len()];
        runs.clone()
            .flatten()
            .for_each(|&(_, anchor)| labels[anchor] = Some(anchor));
        let singles = Grouping::new(labels);
        let runs = runs
            .map(|run| {
                run.iter()
                    .filter_map(|&(_, anchor)| singles.group_of(anchor))
                    .collect()
            })
            .collect();
        (singles, runs)
    }

    pub(super) fn series(
        &self,
        singles: &Grouping,
        settings: &Settings,
    ) -> Vec<ForUnit<Series<1>>> {
        (self.rasters.par_iter())
            .map(|&raster| {
                let Averages { early, late } =
                    Averages::new(raster?, self.early(settings), singles, settings);
                let predictor = Predictor::blocked(early.view(), settings.folds);
                Series::new([Pairing {
                    predictor,
                    target: late,
                }])
                .ok_or("late count or its prediction never varies")
            })
            .collect()
    }

    pub(super) fn evaluate(
        &self,
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<SingleTrials, Skip> {
        let (singles, runs) = self.runs(settings);
        let series = self.series(&singles, settings);
        let tested = defined(&series)?;
        progress.stage("Testing single-trial prediction", tested.len() as u64);
        let generator = &mut stream(seed, "single trials", 0);
        let test = shuffle_test(
            &tested,
            [&Shuffles::within(
                &runs,
                singles.len(),
                settings.trial_shuffles,
                generator,
            )],
            progress,
        );
        let tests = unit_tests(&series, &test);
        let summary = SingleTrial {
            source: self.source,
            n_samples: singles.len(),
            n_available: self.conditions.iter().flatten().count(),
            correlation: mean_correlation(&tested, &test),
            n_units_significant: discoveries(&tests, settings),
            verdict: Verdict::of(test.p, settings.alpha, false),
        };
        Ok(SingleTrials {
            summary,
            tests,
            null: test.null,
        })
    }
}
