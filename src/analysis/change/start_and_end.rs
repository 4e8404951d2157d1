//! The mean unit's activity around the stimulus, in the first trials and in the last.

use ndarray::Array2;

use super::design::Span;
use super::estimate::Trend;
use super::rates::over_units;
use super::settings::Job;
use super::whole_response::{WholeResponse, room_after};
use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::{mean, standard_error};
use crate::{Progress, Recording, Result, Time, Window};

/// The start and the end are each this share of the repeats, or less where the change was faster.
const SHARE_OF_REPEATS: usize = 5;
/// More trials than this would not change the picture.
const MOST_TRIALS: usize = 500;
const BINS_IN_RESPONSE: i64 = 16;
const NARROWEST_BIN: Time = Time::from_millis(2);

#[derive(Debug, Clone)]
pub(crate) struct StartAndEnd {
    pub(crate) bins: Vec<Window>,
    pub(crate) start: Profile,
    pub(crate) end: Profile,
}

#[derive(Debug, Clone)]
pub(crate) struct Profile {
    /// The repeats of each series that it is made of. `None` for a phase.
    pub(crate) n_repeats: Option<usize>,
    /// `None` for a bin that was observed in no trial.
    pub(crate) rates: Vec<Option<Rate>>,
}

/// A mean over trials.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rate {
    pub(crate) mean: f64,
    pub(crate) sem: Option<f64>,
}

impl StartAndEnd {
    /// `onsets` has one for each trial of the design. `n_active` units make the mean one.
    pub(super) fn new(
        job: &Job,
        recording: &Recording,
        onsets: &[Time],
        bins: &Bins,
        trend: &Trend,
        n_active: usize,
    ) -> Result<Self> {
        let design = job.design;
        let n_last = trend.n_repeats.div_ceil(SHARE_OF_REPEATS);
        let n_first = trend
            .half_repeats
            .map_or(n_last, |half| (half.ceil() as usize).clamp(1, n_last));
        let series = || design.clock(trend.span).series.iter();
        let in_phase = |phase: usize| {
            (0..design.n_trials()).filter(move |&trial| design.labels[trial].phase == phase)
        };
        let profile = |trials: Vec<usize>, n_repeats: Option<usize>| -> Result<Profile> {
            let mut onsets: Vec<Time> = trials.iter().map(|&trial| onsets[trial]).collect();
            onsets.sort_unstable();
            let stride = onsets.len().div_ceil(MOST_TRIALS).max(1);
            let onsets: Vec<Time> = onsets.into_iter().step_by(stride).collect();
            let rates = mean_rates(recording, &onsets, bins, n_active, job.progress)?;
            Ok(Profile { n_repeats, rates })
        };
        let (start, end) = if trend.span == Span::Phases {
            (
                profile(in_phase(0).collect(), None)?,
                profile(in_phase(design.n_phases - 1).collect(), None)?,
            )
        } else {
            let first =
                series().flat_map(|trials| trials.iter().take(n_first.min(trials.len() / 2)));
            let last =
                series().flat_map(|trials| trials.iter().rev().take(n_last.min(trials.len() / 2)));
            (
                profile(first.copied().collect(), Some(n_first))?,
                profile(last.copied().collect(), Some(n_last))?,
            )
        };
        Ok(Self {
            bins: bins.windows().to_vec(),
            start,
            end,
        })
    }
}

/// From some way into the baseline to some way past the response. `step` is that of spike times that come on a grid.
pub(super) fn bins(recording: &Recording, windows: &WholeResponse, step: Option<Time>) -> Bins {
    let response = windows.response;
    let step = step.unwrap_or(NARROWEST_BIN);
    let width = step * (response.end.nanos() / BINS_IN_RESPONSE / step.nanos()).max(1);
    // A wide bin before the stimulus is shown whole or not at all.
    let longest = if recording.binned().is_some() {
        response.end * 2
    } else {
        response.end / 2
    };
    let before = windows
        .baseline
        .map_or(Time::ZERO, |baseline| (-baseline.start).min(longest));
    let end = (response.end + response.end / 2)
        .min(room_after(recording))
        .max(response.end);
    let whole_bins = |time: Time| width * (time.nanos() / width.nanos());
    let span = match recording.binned() {
        Some(_) => Window::new(-before, end),
        None => Window::new(-whole_bins(before), whole_bins(end).max(width)),
    };
    Bins::suited(recording, span, width)
}

fn mean_rates(
    recording: &Recording,
    onsets: &[Time],
    bins: &Bins,
    n_active: usize,
    progress: &dyn Progress,
) -> Result<Vec<Option<Rate>>> {
    let epochs = Epochs::new(recording, onsets.to_vec());
    let zeros = || Array2::<f64>::zeros((onsets.len(), bins.len()));
    let add = |sums: &mut Array2<f64>, unit: usize| {
        epochs.each(unit, bins, |trial, bin, amount| {
            sums[[trial, bin]] += amount
        });
    };
    let n_units = recording.units().len();
    let sums = over_units(n_units, progress, zeros, add)?
        .into_iter()
        .fold(zeros(), |sum, group| sum + group);
    let of_bin = |(bin, window): (usize, &Window)| {
        let is_observed =
            |&trial: &usize| recording.observed().covers(window.shifted(onsets[trial]));
        let exposure = n_active as f64 * window.duration().seconds();
        let rates: Vec<f64> = (0..onsets.len())
            .filter(is_observed)
            .map(|trial| sums[[trial, bin]] / exposure)
            .collect();
        Some(Rate {
            mean: mean(&rates)?,
            sem: standard_error(&rates),
        })
    };
    Ok(bins.windows().iter().enumerate().map(of_bin).collect())
}
