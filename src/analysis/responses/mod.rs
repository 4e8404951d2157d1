//! Responses to stimuli: the trials, each unit's spikes in them, and which units respond.
//!
//! ```
//! use spikecast::analysis::responses;
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let responses = responses::measure(&recording, &Default::default(), &spikecast::Silent)?;
//! let late_rates = responses.late_rates();
//! assert_eq!(late_rates.dim(), (recording.units().len(), responses.conditions().len()));
//! assert!(responses.summary().n_responsive > 0);
//! # Ok::<(), spikecast::Error>(())
//! ```

mod extent;
mod phases;
mod population;
mod settings;
mod snap;
mod summary;
mod tables;
mod trials;
mod units;

use ndarray::{Array2, Array3, Axis};
use rayon::prelude::*;

pub(crate) use population::PopulationResponse;
pub use settings::{Align, Latency, Responsiveness, Settings};
pub(crate) use snap::snapped;
pub use summary::ResponseSummary;
pub(crate) use tables::{population_table, trials_table};
pub(crate) use trials::{Edge, SET_NAMES, Trials};
pub(crate) use units::UnitResponse;

use super::Windows;
use super::epochs::{Deal, Epochs, is_mostly_missing};
use super::outcome::ForUnit;
use crate::stats::mean;
use crate::{Error, Progress, Recording, Result, Signal, Time, Window};
use extent::Extent;
use population::Rise;
use units::Baselines;

/// Every unit's responses to the stimuli. The later stages work from these, and need the recording no more.
#[derive(Debug, Clone)]
pub struct Responses {
    pub(crate) settings: Settings,
    pub(crate) trials: Trials,
    /// One for each unit of the recording.
    pub(crate) units: Vec<UnitResponse>,
    /// Onsets first, then offsets if they are used.
    pub(crate) population: Vec<PopulationResponse>,
    pub(crate) latency: Time,
    pub(crate) signal: Signal,
    /// The bins from the stimulus on, if the activity came in bins.
    pub(crate) given_bins: Option<Vec<Window>>,
    pub(crate) extent: Extent,
    /// How long each trial stays observed after its anchor, latency included.
    observed_for: Vec<Time>,
    baselines: Baselines,
    rise: Option<Rise>,
}

/// Aligns each unit's activity to the stimuli, and finds the units that respond.
///
/// For binned activity the windows move to the nearest edges of its bins.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) if no event is observed to the end of its late window. A usage error
/// if the windows overlap so many trials that their spikes would not fit in memory.
pub fn measure(
    recording: &Recording,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Responses> {
    settings.check()?;
    let settings = &settings.on_bins_of(recording)?;
    if recording.events().is_empty() {
        return Err(Error::not_applicable(
            "the recording has no stimulus events",
            "give their times with --events",
        ));
    }
    progress.stage("Measuring responses", 0);
    let after_onsets = PopulationResponse::new(recording, settings, Edge::Onset);
    let rise = after_onsets.rise();
    let latency = match settings.latency {
        Latency::Fixed(delay) => delay,
        Latency::Auto => rise.map_or(Time::ZERO, |rise| rise.delay_for(settings.windows.early)),
    };

    let edges = settings.edges(recording);
    let mut trials = Trials::new(recording, edges, latency + settings.windows.late.end)
        .in_phases(recording, settings.phases.as_deref())?;
    trials.event_columns = recording.event_columns_with_history();
    if trials.list.is_empty() {
        return Err(Error::not_applicable(
            "no event is observed to the end of its late window",
            "check that the events and the observed intervals are on the clock of the spikes",
        ));
    }
    let mut population = vec![after_onsets];
    if trials.has_offsets() {
        population.push(PopulationResponse::new(recording, settings, Edge::Offset));
    }

    let anchors: Vec<Time> = trials
        .list
        .iter()
        .map(|trial| trial.time + latency)
        .collect();
    let observed_for = anchors
        .iter()
        .map(|&anchor| recording.observed().remaining_at(anchor))
        .collect();
    let extent = Extent::new(recording, &trials, latency, settings.windows);
    let kept = extent.around(Window::new(Time::ZERO, settings.kept_until()));
    check_room(recording, anchors.len(), kept)?;
    let epochs = Epochs::new(recording, anchors);
    let baselines = Baselines::new(recording, settings.baseline);
    let before = baselines.epochs(recording);
    let units = recording
        .units()
        .par_iter()
        .enumerate()
        .map(|(index, unit)| {
            progress.check()?;
            let raster = epochs.raster(index, kept);
            let rest = baselines.measure(&before, index, settings);
            let mut response =
                UnitResponse::new(unit.name(), raster, rest, trials.list.len(), settings);
            response.responsive = match recording.binned() {
                Some(binned) if is_mostly_missing(binned, index) => {
                    Err("not observed in a part of the session")
                }
                _ => response.test(&trials, &baselines, settings, recording.signal()),
            };
            Ok(response)
        });
    let units = units.collect::<Result<_>>()?;
    Ok(Responses {
        settings: settings.clone(),
        trials,
        units,
        population,
        latency,
        signal: recording.signal(),
        given_bins: recording
            .binned()
            .map(|binned| binned.bins_after_onset().to_vec()),
        extent,
        observed_for,
        baselines,
        rise,
    })
}

/// A spike is kept once for each trial whose windows reach it.
fn check_room(recording: &Recording, n_trials: usize, kept: Window) -> Result<()> {
    const BYTES_PER_SPIKE: f64 = 4.0;
    const MOST_COPIES: f64 = 4.0;
    const ALWAYS_ALLOWED_GB: f64 = 2.0;
    let seconds = recording.observed().duration().seconds();
    let copies = n_trials as f64 * (kept.duration().seconds() / seconds).min(1.0);
    let gigabytes = copies * recording.n_spikes() as f64 * BYTES_PER_SPIKE / 1e9;
    if copies <= MOST_COPIES || gigabytes <= ALWAYS_ALLOWED_GB {
        return Ok(());
    }
    let cause =
        format!("each spike would lie in about {copies:.0} trials, which takes {gigabytes:.1} GB");
    Err(Error::usage("cannot use windows this long", cause)
        .remedy("shorten --late or --activity, so that they end before the next stimulus"))
}

impl Responses {
    /// The names of the conditions, such as `tone3:onset`, in the order of the arrays.
    pub fn conditions(&self) -> Vec<String> {
        self.trials
            .conditions
            .iter()
            .map(trials::Condition::name)
            .collect()
    }

    /// The delay of the windows after each stimulus.
    pub fn latency(&self) -> Time {
        self.latency
    }

    /// Mean spikes per second in the bins of the early window: unit × condition × bin.
    pub fn early_rates(&self) -> Array3<f64> {
        let conditions = self.trials.deal(Deal::WHOLE);
        let mut rates = Array3::zeros((
            self.units.len(),
            conditions.len(),
            self.windows().n_features(),
        ));
        for (unit, mut rates) in self.units.iter().zip(rates.axis_iter_mut(Axis(0))) {
            rates.assign(&unit.raster.early_rates(self.windows(), &conditions));
        }
        rates
    }

    /// Mean spikes per second in the late window: unit × condition.
    pub fn late_rates(&self) -> Array2<f64> {
        self.condition_rates(self.windows().late)
    }

    /// Mean spikes per second in `window`: unit × condition.
    pub(crate) fn condition_rates(&self, window: Window) -> Array2<f64> {
        let conditions = self.trials.deal(Deal::WHOLE);
        let rows: Vec<_> = self
            .units
            .par_iter()
            .map(|unit| unit.raster.rates(window, &conditions))
            .collect();
        Array2::from_shape_fn((rows.len(), conditions.len()), |(unit, condition)| {
            rows[unit][condition]
        })
    }

    pub(crate) fn windows(&self) -> Windows {
        self.settings.windows
    }

    /// For each unit, its responses if it is responsive.
    pub(crate) fn responsive(&self) -> Result<Vec<ForUnit<&UnitResponse>>> {
        if self.units.iter().all(|unit| unit.responsive.is_err()) {
            let remedy = match self.settings.responsiveness {
                Responsiveness::Threshold => {
                    "fit the windows and the test to the recording with --auto"
                }
                Responsiveness::Modulation => {
                    "look at the population response, and move the windows onto it"
                }
            };
            return Err(Error::not_applicable(
                "no unit is responsive in these windows",
                remedy,
            ));
        }
        Ok(self
            .units
            .iter()
            .map(|unit| unit.responsive.map(|()| unit))
            .collect())
    }

    /// Whether `trial` is observed until `lag`. Every trial is, to the end of the late window.
    pub(crate) fn is_observed(&self, trial: usize, lag: Time) -> bool {
        lag <= self.observed_for[trial]
    }

    pub(crate) fn are_all_observed(&self, lag: Time) -> bool {
        self.observed_for.iter().all(|&observed| lag <= observed)
    }

    pub(crate) fn has_baseline(&self, event: usize) -> bool {
        self.baselines.covers(event)
    }

    /// The unit's rate before each trial's stimulus.
    ///
    /// Where that time was not observed, the mean of its half of the session stands in, or zero if there is none.
    pub(crate) fn resting_rates(&self, unit: &UnitResponse) -> Vec<f64> {
        let trials = &self.trials.list;
        if self.baselines.covers_all() {
            let rate_of_one_spike = 1.0 / self.baselines.duration().seconds();
            return trials
                .iter()
                .map(|trial| f64::from(unit.baseline_counts[trial.event]) * rate_of_one_spike)
                .collect();
        }
        let rate_before = |trial: &trials::Trial| self.baselines.rate_before(trial.event, unit);
        let typical = [0, 1].map(|half| {
            let in_half = trials.iter().filter(|trial| trial.half == Some(half));
            mean(&in_half.filter_map(rate_before).collect::<Vec<_>>())
        });
        let stand_in = |half: usize| typical[half].or(typical[1 - half]).unwrap_or(0.0);
        trials
            .iter()
            .map(|trial| rate_before(trial).unwrap_or_else(|| stand_in(trial.half.unwrap_or(0))))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Unit;

    #[test]
    fn windows_are_refused_only_if_they_overlap_and_would_fill_the_memory() {
        let unit = Unit::new("1", (0..100_000).map(Time::from_millis).collect());
        let recording = Recording::new(vec![unit], Vec::new(), None).unwrap();
        let check = |n_trials| check_room(&recording, n_trials, Window::from_millis(0, 50_000));
        assert!(check(1_000).is_ok());
        assert!(check(20_000).unwrap_err().to_string().contains("4.0 GB"));
    }
}
