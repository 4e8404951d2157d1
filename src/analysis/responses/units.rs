//! Which units respond: those that depart clearly from their own rate before the stimuli.

use super::settings::{Responsiveness, Settings};
use super::trials::{Edge, Trials};
use crate::analysis::epochs::{Bins, Epochs, Raster};
use crate::analysis::outcome::ForUnit;
use crate::stats::{mean, sample_sd, standard_error};
use crate::{Recording, Signal, Time, Window};

/// The events whose baseline was wholly observed.
#[derive(Debug, Clone)]
pub(super) struct Baselines {
    onsets: Vec<Time>,
    /// For each event, its place among `onsets`.
    places: Vec<Option<usize>>,
    span: Window,
}

impl Baselines {
    pub(super) fn new(recording: &Recording, duration: Time) -> Self {
        // A given bin that holds the onset is no part of the baseline.
        let bins = recording.binned().map_or(&[][..], |binned| binned.bins());
        let end = bins
            .iter()
            .rfind(|bin| -duration < bin.end && bin.end <= Time::ZERO)
            .map(|bin| bin.end);
        let span = Window::new(-duration, end.unwrap_or(Time::ZERO));
        let has_none = !bins.is_empty() && end.is_none();
        let mut onsets = Vec::new();
        let mut places = Vec::new();
        for event in recording.events() {
            let is_observed = !has_none && recording.observed().covers(span.shifted(event.onset));
            places.push(is_observed.then_some(onsets.len()));
            if is_observed {
                onsets.push(event.onset);
            }
        }
        Self {
            onsets,
            places,
            span,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.onsets.len()
    }

    pub(super) fn covers(&self, event: usize) -> bool {
        self.places[event].is_some()
    }

    pub(super) fn duration(&self) -> Time {
        self.span.duration()
    }

    pub(super) fn covers_all(&self) -> bool {
        self.onsets.len() == self.places.len()
    }

    /// The unit's rate before `event`, if that time was observed.
    pub(super) fn rate_before(&self, event: usize, unit: &UnitResponse) -> Option<f64> {
        let count = unit.baseline_counts[self.places[event]?];
        Some(f64::from(count) / self.span.duration().seconds())
    }

    pub(super) fn epochs<'a>(&self, recording: &'a Recording) -> Epochs<'a> {
        Epochs::new(recording, self.onsets.clone())
    }

    /// `epochs` are those of [`Self::epochs`]. Under the paper's rule (Luczak et al. 2022, Methods)
    ///
    /// ```text
    /// threshold = mean + threshold_sd × SD, both over the bins of the trial-averaged baseline
    /// ```
    pub(super) fn measure(&self, epochs: &Epochs, unit: usize, settings: &Settings) -> Rest {
        let bins = Bins::suited(epochs.recording(), self.span, settings.windows.bin);
        let binned_time = bins
            .windows()
            .iter()
            .map(|bin| bin.duration().nanos())
            .sum::<i64>();
        let for_gaps = self.span.duration().nanos() as f64 / binned_time as f64;
        let mut in_bins = vec![0.0; bins.len()];
        let mut counts = vec![0.0; self.len()];
        epochs.each(unit, &bins, |onset, bin, value| {
            in_bins[bin] += value;
            counts[onset] += (for_gaps * value) as f32;
        });
        let rate = |count: f64, time: Time| count / (self.len() as f64 * time.seconds());
        let rate_hz =
            (self.len() > 0).then(|| rate(in_bins.iter().sum(), Time::from_nanos(binned_time)));
        let bin_rates: Vec<f64> = (in_bins.iter().zip(bins.windows()))
            .map(|(&count, bin)| rate(count, bin.duration()))
            .collect();
        let threshold = |(mean, sd): (f64, f64)| mean + settings.threshold_sd * sd;
        let has_threshold = settings.responsiveness == Responsiveness::Threshold;
        Rest {
            rate_hz,
            threshold_hz: rate_hz
                .zip(sample_sd(&bin_rates))
                .map(threshold)
                .filter(|_| has_threshold),
            counts,
        }
    }
}

/// One unit's firing before the stimuli.
pub(super) struct Rest {
    /// `None` if no baseline was observed.
    rate_hz: Option<f64>,
    threshold_hz: Option<f64>,
    /// Before each onset.
    counts: Vec<f32>,
}

/// How one unit answers the stimuli.
#[derive(Debug, Clone)]
pub(crate) struct UnitResponse {
    pub(crate) name: String,
    /// Its spikes after each trial's anchor, latency included.
    pub(crate) raster: Raster,
    pub(crate) baseline_hz: Option<f64>,
    pub(crate) threshold_hz: Option<f64>,
    /// Its mean rate from the start of the early window to the end of the late one.
    pub(crate) response_hz: f64,
    pub(crate) responsive: ForUnit<()>,
    pub(super) baseline_counts: Vec<f32>,
}

impl UnitResponse {
    /// It is not yet tested.
    pub(super) fn new(
        name: &str,
        raster: Raster,
        rest: Rest,
        n_trials: usize,
        settings: &Settings,
    ) -> Self {
        let window = settings.windows.span();
        Self {
            name: name.into(),
            response_hz: raster.total(window) / (n_trials as f64 * window.duration().seconds()),
            raster,
            baseline_hz: rest.rate_hz,
            threshold_hz: rest.threshold_hz,
            responsive: Ok(()),
            baseline_counts: rest.counts,
        }
    }

    /// A responsive unit has enough spikes, and passes the test that the settings name.
    pub(super) fn test(
        &self,
        trials: &Trials,
        baselines: &Baselines,
        settings: &Settings,
        signal: Signal,
    ) -> ForUnit<()> {
        if self.raster.total(settings.windows.span()) < signal.fewest(settings.min_spikes) {
            return Err("too few spikes after the stimuli");
        }
        if self
            .threshold_hz
            .is_some_and(|threshold| self.response_hz <= threshold)
        {
            return Err("response not above threshold");
        }
        if settings.responsiveness == Responsiveness::Modulation
            && self
                .modulation(trials, baselines, settings)
                .is_some_and(|t| t <= settings.threshold_sd)
        {
            return Err("rate no different from baseline");
        }
        Ok(())
    }

    /// The largest |t| over the early window, the late one and their whole span, after onsets and after offsets:
    ///
    /// ```text
    /// t = mean / standard error, over trials, of (rate in the window - rate before that trial's stimulus)
    /// ```
    ///
    /// `None` without baselines.
    fn modulation(
        &self,
        trials: &Trials,
        baselines: &Baselines,
        settings: &Settings,
    ) -> Option<f64> {
        let windows = settings.windows;
        let mut largest = None;
        for window in [windows.early, windows.late, windows.span()] {
            let counts = self.raster.per_anchor(window);
            for edge in [Edge::Onset, Edge::Offset] {
                let at_edge = trials
                    .list
                    .iter()
                    .zip(&counts)
                    .filter(|(trial, _)| trials.condition_of(trial).edge == edge);
                let differences = at_edge.filter_map(|(trial, &count)| {
                    Some(
                        count / window.duration().seconds()
                            - baselines.rate_before(trial.event, self)?,
                    )
                });
                let differences: Vec<f64> = differences.collect();
                if let (Some(mean), Some(error)) =
                    (mean(&differences), standard_error(&differences))
                {
                    largest = Some((mean / error).abs().max(largest.unwrap_or(0.0)));
                }
            }
        }
        largest
    }
}
