//! Each unit's raster and mean responses, kept small, so that a report can show the data behind its numbers.
//!
//! Nothing is tested here. Time and memory are bounded: a long recording gives an even sample of its trials.

mod means;
mod packets;
mod raster;
mod sample;

use std::collections::BTreeMap;

use rayon::prelude::*;

pub(crate) use means::{Mean, UnitMeans, mean_rates};
pub(crate) use packets::GroupProfiles;
pub(crate) use raster::{COLUMNS, Marks, UnitRaster};
pub(crate) use sample::Sample;

use super::epochs::Epochs;
use super::pipeline::Stages;
use super::settings::Settings;
use crate::stats::{mean, standard_error};
use crate::{Progress, Recording, Result};

/// The rasters of all units share this many bytes.
const RASTER_BYTES: usize = 8_000_000;
const MOST_BYTES_PER_UNIT: usize = 40_000;

#[derive(Debug, Clone)]
pub(crate) struct Explorer {
    /// What the file says of each unit, such as its area.
    pub(crate) metadata: Vec<BTreeMap<String, String>>,
    /// `None` without trials or packets.
    pub(crate) activity: Option<Activity>,
    /// `None` unless packets were grouped.
    pub(crate) groups: Option<GroupProfiles>,
}

/// The activity of all units around a sample of trials.
#[derive(Debug, Clone)]
pub(crate) struct Activity {
    pub(crate) sample: Sample,
    pub(crate) means: Vec<UnitMeans>,
    pub(crate) rasters: Vec<UnitRaster>,
}

impl Explorer {
    pub(super) fn new(
        recording: &Recording,
        stages: &Stages,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let metadata = recording.units().iter().map(|unit| unit.metadata().clone());
        let (groups, activity) = rayon::join(
            || GroupProfiles::new(recording, stages, settings),
            || {
                Sample::new(recording, stages)
                    .map(|sample| Activity::new(recording, sample, progress))
            },
        );
        Ok(Self {
            metadata: metadata.collect(),
            groups,
            activity: activity.transpose()?,
        })
    }
}

impl Activity {
    fn new(recording: &Recording, sample: Sample, progress: &dyn Progress) -> Result<Self> {
        let n_units = recording.units().len();
        let most_bytes = (RASTER_BYTES / n_units.max(1)).min(MOST_BYTES_PER_UNIT);
        let onsets = sample.trials.iter().map(|trial| trial.onset);
        let epochs = Epochs::new(recording, onsets.collect());
        let exposure = means::Exposure::new(recording, &sample);
        let rows = raster::Rows::new(recording, &sample);
        let of_unit = |unit| {
            progress.check()?;
            let means = UnitMeans::new(&epochs, unit, &sample, &exposure);
            Ok((means, rows.of_unit(unit, most_bytes)))
        };
        let (means, rasters) = (0..n_units)
            .into_par_iter()
            .map(of_unit)
            .collect::<Result<_>>()?;
        Ok(Self {
            sample,
            means,
            rasters,
        })
    }

    /// The mean unit's rate in each bin. Its error is that over units, with each unit's own level taken out.
    pub(crate) fn population(&self) -> Vec<Mean> {
        let level = |unit: &UnitMeans| {
            let rates = unit
                .response
                .iter()
                .map(|rate| rate.mean)
                .filter(|rate| rate.is_finite());
            unit.baseline
                .or_else(|| mean(&rates.collect::<Vec<_>>()))
                .unwrap_or(0.0)
        };
        let levels: Vec<f64> = self.means.iter().map(level).collect();
        let in_bin = |bin: usize| {
            let rates: Vec<f64> = self
                .means
                .iter()
                .map(|unit| unit.response[bin].mean)
                .collect();
            let evoked: Vec<f64> = rates
                .iter()
                .zip(&levels)
                .map(|(rate, level)| rate - level)
                .collect();
            Mean {
                mean: mean(&rates).unwrap_or(f64::NAN),
                sem: standard_error(&evoked).unwrap_or(f64::NAN),
            }
        };
        (0..self.sample.bins.len()).map(in_bin).collect()
    }

    /// The mean unit's rate before the stimulus.
    pub(crate) fn baseline(&self) -> Option<f64> {
        let baselines: Option<Vec<f64>> = self.means.iter().map(|unit| unit.baseline).collect();
        mean(&baselines?)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::analysis::epochs::Bins;
    use crate::{Event, Time, Unit, Window};

    /// Five trials of two stimuli. The first lacks a part of its baseline.
    fn activity(spikes: &[Time]) -> Activity {
        let onsets = [10, 100, 130, 220, 300].map(Time::from_millis);
        let events = (onsets.iter().zip(["a", "b", "a", "b", "a"]))
            .map(|(&onset, name)| Event::new(onset, None, name));
        let observed = [Window::from_millis(0, 400)].into_iter().collect();
        let recording = Recording::new(
            vec![Unit::new("1", spikes.to_vec())],
            events.collect(),
            Some(observed),
        )
        .unwrap();
        let bins = Bins::equal(Window::from_millis(-20, 40), Time::from_millis(10));
        let windows = [Window::from_millis(5, 15), Window::from_millis(20, 35)];
        let sample = Sample::of_trials(&recording, bins, Some(windows), Window::from_millis(0, 40));
        Activity::new(&recording, sample.unwrap(), &crate::Silent).unwrap()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(100))]

        #[test]
        fn means_and_rasters_agree_with_slicing_each_trial(millis in prop::collection::vec(0..400i32, 0..200)) {
            let mut spikes: Vec<Time> = millis.into_iter().map(Time::from_millis).collect();
            spikes.sort_unstable();
            let Activity { sample, means, rasters } = activity(&spikes);
            let agrees = |fast: Mean, window: Window, stimulus: Option<usize>| {
                let trials = sample.trials.iter().filter(|trial| stimulus.is_none() || trial.stimulus == stimulus);
                let observed = trials.map(|trial| window.shifted(trial.onset)).filter(|own| own.start >= Time::ZERO);
                let rates: Vec<f64> = observed.map(|own| own.slice(&spikes).len() as f64 / own.duration().seconds()).collect();
                (fast.mean - mean(&rates).unwrap()).abs() < 1e-6 && (fast.sem - standard_error(&rates).unwrap()).abs() < 1e-4
            };
            for (bin, &window) in sample.bins.windows().iter().enumerate() {
                prop_assert!(agrees(means[0].response[bin], window, None));
                for (stimulus, curve) in &means[0].by_stimulus {
                    prop_assert!(agrees(curve[bin], window, Some(*stimulus)));
                }
            }
            for (tuning, window) in means[0].tuning.iter().zip(sample.windows.unwrap()) {
                prop_assert!(agrees(tuning[0], window, Some(0)) && agrees(tuning[1], window, Some(1)));
            }

            let span = sample.bins.span();
            let rows = sample.rows.iter().map(|&trial| sample.trials[trial].onset).enumerate();
            let lags = rows.flat_map(|(row, onset)| span.shifted(onset).slice(&spikes).iter().map(move |&spike| (row, (spike - onset).millis())));
            let (slow, fast): (Vec<_>, Vec<_>) = (lags.collect(), rasters[0].spikes(span).collect());
            prop_assert_eq!(slow.len(), fast.len());
            for (slow, fast) in slow.iter().zip(fast) {
                prop_assert!(slow.0 == fast.0 && (slow.1 - fast.1).abs() <= 60.0 / COLUMNS as f64);
            }
        }
    }
}
