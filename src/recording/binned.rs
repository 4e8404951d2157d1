//! Activity that is known only by trial, unit and bin.

use std::sync::Arc;

use ndarray::{Array2, Array3, CowArray, Ix3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Event, Intervals, Time, Window};
use crate::{Error, Result};

const TASK: &str = "cannot use the binned activity";

/// What the values of binned activity are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Signal {
    /// The number of spikes in each bin.
    Counts,
    /// The mean level in each bin, such as of fluorescence or a rate. It may be negative.
    Continuous,
}

impl Signal {
    /// The least that a unit's activity must add up to, where spikes would have to number `min_spikes`.
    pub(crate) fn fewest(self, min_spikes: usize) -> f64 {
        match self {
            Self::Counts => min_spikes as f64,
            Self::Continuous => f64::NEG_INFINITY,
        }
    }
}

/// Values by trial, unit and bin. NaN is not observed. Clones and selections share the values.
///
/// In a [`Recording`](super::Recording), its trials are the [presented](super::Recording::presented) events, and its
/// units are the recording's.
#[derive(Debug, Clone)]
pub struct Binned {
    /// In standard order.
    all: Arc<Array3<f32>>,
    /// The places in `all` of the trials and the units that are selected.
    trials: Vec<usize>,
    units: Vec<usize>,
    /// Of each trial, once they are laid on a timeline.
    onsets: Vec<Time>,
    bins: Vec<Window>,
    signal: Signal,
    /// By trial and bin, whether all selected units are NaN.
    is_unobserved: Array2<bool>,
    /// By unit, its NaNs in the other bins.
    n_missing: Vec<usize>,
}

/// What kinds of number an array holds.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Census {
    pub(crate) missing: usize,
    pub(crate) infinite: usize,
    pub(crate) negative: usize,
    pub(crate) fractional: usize,
}

impl Census {
    /// What such values are, unless the user says otherwise.
    pub(crate) fn signal(self) -> Signal {
        if self.negative + self.fractional == 0 {
            Signal::Counts
        } else {
            Signal::Continuous
        }
    }
}

impl Binned {
    /// Takes `values` by trial, unit and bin, and each bin's span from the stimulus.
    ///
    /// Without a `signal`, whole numbers of zero or more are counts, and anything else is continuous.
    ///
    /// # Errors
    /// If the bins do not match the array, are out of order or overlap; if the array is empty, all NaN or holds an
    /// infinity; or if counts are negative.
    pub fn new(values: Array3<f32>, bins: Vec<Window>, signal: Option<Signal>) -> Result<Self> {
        let (n_trials, n_units, n_bins) = values.dim();
        if values.is_empty() {
            let cause = format!("it has {n_trials} trials, {n_units} units and {n_bins} bins");
            return Err(Error::new(TASK, cause).remedy("give at least one of each"));
        }
        if bins.len() != n_bins {
            let cause = format!("the array has {n_bins} bins, and {} are listed", bins.len());
            return Err(Error::new(TASK, cause)
                .remedy("list each bin once, and give the array as trials by units by bins"));
        }
        Self::check_bins(&bins)?;
        let all = if values.is_standard_layout() {
            values
        } else {
            values.as_standard_layout().into_owned()
        };
        let mut binned = Self {
            all: Arc::new(all),
            trials: (0..n_trials).collect(),
            units: (0..n_units).collect(),
            onsets: Vec::new(),
            bins,
            signal: Signal::Continuous,
            is_unobserved: Array2::default((0, 0)),
            n_missing: Vec::new(),
        };
        binned.signal = binned.checked_signal(signal)?;
        binned.find_missing();
        Ok(binned)
    }

    /// Refuses bins that are empty, out of order or overlapping.
    pub(crate) fn check_bins(bins: &[Window]) -> Result<()> {
        let spell = |at: usize| {
            let (start, end) = (bins[at].start.millis(), bins[at].end.millis());
            format!("bin {} ({start} to {end} ms)", at + 1)
        };
        if let Some(at) = bins.iter().position(|bin| bin.is_empty()) {
            let cause = format!("{} does not end after it starts", spell(at));
            return Err(Error::new(TASK, cause).remedy("give each bin a start and a later stop"));
        }
        let Some(at) = bins.windows(2).position(|pair| pair[1].start < pair[0].end) else {
            return Ok(());
        };
        let (earlier, later) = (spell(at), spell(at + 1));
        Err(if bins[at + 1].end <= bins[at].start {
            Error::new(TASK, format!("{later} lies before {earlier}"))
                .remedy("put the bins, and the array, in time order")
        } else {
            Error::new(TASK, format!("{later} overlaps {earlier}")).remedy(
                "use bins that do not overlap: in sliding windows the early response is part of the late one",
            )
        })
    }

    fn checked_signal(&self, stated: Option<Signal>) -> Result<Signal> {
        let census = self.census();
        let first = |is_bad: fn(f32) -> bool| {
            let found = self.all.indexed_iter().find(|(_, value)| is_bad(**value));
            let (trial, unit, bin) = found.map(|(place, _)| place).unwrap_or_default();
            let [trial, unit, bin] = [trial + 1, unit + 1, bin + 1];
            format!("the first in trial {trial}, unit {unit} and bin {bin}, counting from 1")
        };
        if census.missing == self.all.len() {
            return Err(
                Error::new(TASK, "every value is NaN, so nothing was observed")
                    .remedy("check the step that made the array"),
            );
        }
        if census.infinite > 0 {
            let cause = format!(
                "values are infinite, or too large for 32-bit floats: {}, {}",
                census.infinite,
                first(f32::is_infinite)
            );
            return Err(Error::new(TASK, cause)
                .remedy("look for a division by zero, and write NaN where nothing was observed"));
        }
        match stated {
            Some(Signal::Counts) if census.negative > 0 => {
                let place = first(|value| value < 0.0);
                let cause = format!("counts are negative: {}, {place}", census.negative);
                Err(Error::new(TASK, cause)
                    .remedy("pass --signal continuous, or write NaN where nothing was observed"))
            }
            _ => Ok(stated.unwrap_or(census.signal())),
        }
    }

    /// The numbers of trials, units and bins.
    pub fn dim(&self) -> (usize, usize, usize) {
        (self.trials.len(), self.units.len(), self.bins.len())
    }

    /// All values, by trial, unit and bin. They are copied only if some units or some time were left out.
    pub fn values(&self) -> CowArray<'_, f32, Ix3> {
        if self.dim() == self.all.dim() && self.units.is_sorted_by(|a, b| a < b) {
            return self.all.view().into();
        }
        let value = |(trial, unit, bin)| self.series(trial, unit)[bin];
        Array3::from_shape_fn(self.dim(), value).into()
    }

    /// One unit's value in each bin of one trial.
    ///
    /// # Panics
    /// If there is no such trial or unit.
    #[inline]
    pub fn series(&self, trial: usize, unit: usize) -> &[f32] {
        let (_, n_units, n_bins) = self.all.dim();
        let start = (self.trials[trial] * n_units + self.units[unit]) * n_bins;
        &self.all.as_slice().expect("it is in standard order")[start..][..n_bins]
    }

    /// The trial whose stimulus begins at `onset` on its recording's timeline.
    pub fn trial_at(&self, onset: Time) -> Option<usize> {
        self.onsets.binary_search(&onset).ok()
    }

    /// Each bin's span from the stimulus, in order. They do not overlap, but may differ in width and leave gaps.
    pub fn bins(&self) -> &[Window] {
        &self.bins
    }

    /// What the values are.
    pub fn signal(&self) -> Signal {
        self.signal
    }

    /// From the start of the first bin to the end of the last.
    pub fn span(&self) -> Window {
        Window::new(self.bins[0].start, self.bins[self.bins.len() - 1].end)
    }

    pub(crate) fn census(&self) -> Census {
        let of_trial = |trial: usize| {
            let mut census = Census::default();
            for unit in 0..self.units.len() {
                for &value in self.series(trial, unit) {
                    // Every float of 2²³ or more is whole.
                    let is_fractional = value.abs() < 8_388_608.0 && value != value as i32 as f32;
                    census.missing += usize::from(value.is_nan());
                    census.infinite += usize::from(value.is_infinite());
                    census.negative += usize::from(value < 0.0);
                    census.fractional += usize::from(is_fractional);
                }
            }
            census
        };
        let trials = (0..self.trials.len()).into_par_iter().map(of_trial);
        trials.reduce(Census::default, |a, b| Census {
            missing: a.missing + b.missing,
            infinite: a.infinite + b.infinite,
            negative: a.negative + b.negative,
            fractional: a.fractional + b.fractional,
        })
    }

    /// Lays `trials` one after the other, with unobserved time between them. Each keeps its duration.
    pub(super) fn lay_out(&mut self, trials: &mut [Event]) -> Result<()> {
        let span = self.span();
        let mut free = Time::ZERO;
        for trial in trials.iter_mut() {
            let reach = Window::new(
                span.start.min(Time::ZERO),
                span.end.max(trial.end() - trial.onset).max(Time::ZERO),
            );
            let onset = super::next_zero(&mut free, reach).ok_or_else(|| {
                Error::new(TASK, "the trials together last more than 73 years")
                    .remedy("check the unit of the bins and of the durations")
            })?;
            *trial = trial.moved_to(onset);
        }
        self.place_at(trials);
        Ok(())
    }

    pub(super) fn place_at(&mut self, trials: &[Event]) {
        self.onsets = trials.iter().map(|trial| trial.onset).collect();
    }

    /// How many of a unit's values are NaN in bins in which other units were observed.
    ///
    /// # Panics
    /// If there is no such unit.
    pub fn n_missing(&self, unit: usize) -> usize {
        self.n_missing[unit]
    }

    /// Whether this is one of those values.
    pub(crate) fn is_missing(&self, trial: usize, unit: usize, bin: usize) -> bool {
        self.series(trial, unit)[bin].is_nan() && !self.is_unobserved[[trial, bin]]
    }

    /// The bins that begin at the stimulus or later.
    pub(crate) fn bins_after_onset(&self) -> &[Window] {
        &self.bins[self.bins.partition_point(|bin| bin.start < Time::ZERO)..]
    }

    fn find_missing(&mut self) {
        let (n_trials, n_units, n_bins) = self.dim();
        let is_unobserved = Array2::from_shape_fn((n_trials, n_bins), |(trial, bin)| {
            (0..n_units).all(|unit| self.series(trial, unit)[bin].is_nan())
        });
        let everywhere = is_unobserved.iter().filter(|is_so| **is_so).count();
        let of_unit = |unit: usize| {
            let n_nan = |trial| {
                self.series(trial, unit)
                    .iter()
                    .filter(|x| x.is_nan())
                    .count()
            };
            (0..n_trials).map(n_nan).sum::<usize>() - everywhere
        };
        self.n_missing = (0..n_units).into_par_iter().map(of_unit).collect();
        self.is_unobserved = is_unobserved;
    }

    /// Each trial from its onset or its first bin to its last, less the bins that are NaN in all units.
    pub(super) fn observed(&self) -> Intervals {
        let span = Window::new(self.span().start.min(Time::ZERO), self.span().end);
        let spans = self.onsets.iter().map(|&onset| span.shifted(onset));
        let places = self.is_unobserved.indexed_iter();
        let unobserved = places
            .filter(|(_, is_unobserved)| **is_unobserved)
            .map(|((trial, bin), _)| self.bins[bin].shifted(self.onsets[trial]));
        Intervals::from_iter(spans).without(&unobserved.collect())
    }

    pub(super) fn keep_units(&mut self, places: &[usize]) {
        self.units = places.iter().map(|&place| self.units[place]).collect();
        self.find_missing();
    }

    pub(super) fn keep_trials(&mut self, places: &[usize]) {
        self.trials = places.iter().map(|&place| self.trials[place]).collect();
        self.onsets = places.iter().map(|&place| self.onsets[place]).collect();
        self.find_missing();
    }

    /// Every series, trial by trial.
    pub(crate) fn all_series(&self) -> impl Iterator<Item = &[f32]> {
        let (n_trials, n_units, _) = self.dim();
        (0..n_trials).flat_map(move |trial| (0..n_units).map(move |unit| self.series(trial, unit)))
    }
}

/// Values that were not observed are equal.
impl PartialEq for Binned {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&f32, &f32)| a == b || (a.is_nan() && b.is_nan());
        let values = self.all_series().flatten();
        self.dim() == other.dim()
            && (&self.onsets, &self.bins, self.signal) == (&other.onsets, &other.bins, other.signal)
            && values.zip(other.all_series().flatten()).all(is_same)
    }
}
