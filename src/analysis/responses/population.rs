//! The response of the whole population, pooled over conditions: when it begins, and whether the windows meet it.

use std::ops::Range;

use super::settings::{Latency, Settings};
use super::trials::Edge;
use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::{mean, median, sample_sd};
use crate::{Binned, Recording, Time, Window};

const BEFORE_MS: i32 = 100;
/// How long after a stimulus a response is looked for, unless the windows lie later still.
const SEARCHED_MS: i32 = 200;
/// The response is judged in steps of 1 ms, each over this many.
const STRETCH_MS: usize = 5;
/// How many standard deviations of the resting rate make a response.
const CLEAR_SD: f64 = 5.0;
/// The response begins where it first reaches this share of its peak.
const RISEN: f64 = 0.25;

/// Spikes per second per unit, around one edge of the stimuli, in 1 ms bins or in the given ones. NaN where too little was observed.
#[derive(Debug, Clone)]
pub(crate) struct PopulationResponse {
    pub(crate) edge: Edge,
    bins: Bins,
    is_binned: bool,
    rates: Vec<f64>,
    rate_of_one_spike: f64,
}

/// The rate in one bin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RatePoint {
    /// The bin's centre.
    pub(crate) time_ms: f64,
    pub(crate) rate_hz: f64,
}

/// When a clear response begins and peaks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rise {
    pub(super) start: Time,
    pub(super) peak: Time,
    resting_rate: f64,
    height: f64,
}

/// The bins around `anchor` that lie wholly in the observed stretch that holds it.
fn observed_bins(recording: &Recording, anchor: Time, bins: &[Window]) -> Range<usize> {
    let Some(stretch) = recording.observed().window_at(anchor) else {
        return 0..0;
    };
    let stretch = stretch.shifted(-anchor);
    bins.partition_point(|bin| bin.start < stretch.start)
        ..bins.partition_point(|bin| bin.end <= stretch.end)
}

impl PopulationResponse {
    pub(super) fn new(recording: &Recording, settings: &Settings, edge: Edge) -> Self {
        let longest_delay = match settings.latency {
            Latency::Fixed(delay) => delay,
            Latency::Auto => Time::from_millis(SEARCHED_MS),
        };
        let windows_end = longest_delay + settings.windows.late.end;
        let span = Window::from_millis(
            -BEFORE_MS,
            SEARCHED_MS.max(windows_end.millis() as i32 + 20),
        );
        let span = recording.binned().map_or(span, Binned::span);
        let bins = Bins::suited(recording, span, Time::from_millis(1));

        let mut anchors: Vec<Time> = recording
            .events()
            .iter()
            .filter_map(|event| edge.of(event))
            .collect();
        anchors.retain(|&anchor| recording.observed().window_at(anchor).is_some());
        anchors.sort_unstable();
        let observed: Vec<_> = anchors
            .iter()
            .map(|&anchor| observed_bins(recording, anchor, bins.windows()))
            .collect();
        let mut exposures = vec![0usize; bins.len()];
        for bin in observed.iter().cloned().flatten() {
            exposures[bin] += 1;
        }

        let epochs = Epochs::new(recording, anchors);

        let counts = epochs.summed(&bins, |anchor, bin| observed[anchor].contains(&bin));

        let rate_of_one_spike = |n_anchors: usize, bin: Window| {
            1.0 / bin.duration().seconds() / (n_anchors * recording.units().len()) as f64
        };
        let rate = |((count, exposure), &bin): ((f64, usize), &Window)| match 2 * exposure
            > epochs.len()
        {
            true => count * rate_of_one_spike(exposure, bin),
            false => f64::NAN,
        };
        Self {
            edge,
            is_binned: recording.binned().is_some(),
            rates: counts
                .into_iter()
                .zip(exposures)
                .zip(bins.windows())
                .map(rate)
                .collect(),
            rate_of_one_spike: rate_of_one_spike(epochs.len(), bins.windows()[0]),
            bins,
        }
    }

    /// How far around the stimuli it reaches.
    pub(crate) fn span(&self) -> Window {
        self.bins.span()
    }

    pub(crate) fn curve(&self) -> impl Iterator<Item = RatePoint> {
        let bins = self.bins.windows().iter().zip(&self.rates);
        bins.map(|(bin, &rate_hz)| RatePoint {
            time_ms: f64::midpoint(bin.start.millis(), bin.end.millis()),
            rate_hz,
        })
    }

    /// The first clear rise above the resting rate, if there is one: where the rate first reaches
    ///
    /// ```text
    /// rest + max(height / 4, 5 × noise)
    /// ```
    ///
    /// Given bins are too coarse for this, so their response is known only from its timing.
    pub(super) fn rise(&self) -> Option<Rise> {
        if self.is_binned {
            return None;
        }
        let (before, after) = self.rates.split_at(BEFORE_MS as usize);
        let before = without_nan(&stretches(before));
        let after = stretches(after);
        // Without time before the stimulus, the typical rate after it has to stand in.
        let resting_rate = mean(&before).or_else(|| median(&without_nan(&after)))?;
        let counting_variance =
            resting_rate.max(self.rate_of_one_spike) * self.rate_of_one_spike / STRETCH_MS as f64;
        let noise = sample_sd(&before)
            .unwrap_or(0.0)
            .max(counting_variance.sqrt());
        let height = without_nan(&after).into_iter().reduce(f64::max)? - resting_rate;
        let level = resting_rate + (RISEN * height).max(CLEAR_SD * noise);

        let start = after.iter().position(|&rate| rate >= level)?;
        let risen = (start..after.len()).filter(|&stretch| after[stretch] >= level);
        let peak = risen.max_by(|&a, &b| after[a].total_cmp(&after[b]))?;
        let centre = |stretch: usize| Time::from_millis((stretch + STRETCH_MS / 2) as i32);
        Some(Rise {
            start: centre(start),
            peak: centre(peak),
            resting_rate,
            height: after[peak] - resting_rate,
        })
    }

    /// Whether the population is hardly above its resting rate in `window`.
    pub(super) fn is_missed_by(&self, window: Window, rise: Rise) -> bool {
        let millis = window.start.millis().floor()..window.end.millis().ceil();
        let inside = self.curve().filter(|point| millis.contains(&point.time_ms));
        let rates: Vec<f64> = inside.map(|point| point.rate_hz).collect();
        mean(&rates).is_some_and(|rate| rate - rise.resting_rate < 0.5 * RISEN * rise.height)
    }
}

/// The mean of each run of `STRETCH_MS` bins.
fn stretches(rates: &[f64]) -> Vec<f64> {
    rates.windows(STRETCH_MS).filter_map(mean).collect()
}

fn without_nan(rates: &[f64]) -> Vec<f64> {
    rates
        .iter()
        .copied()
        .filter(|rate| !rate.is_nan())
        .collect()
}

impl Rise {
    /// The delay that starts the early window as the response rises. A response that is under way by then needs none.
    pub(super) fn delay_for(self, early: Window) -> Time {
        (self.start - early.start).max(Time::ZERO)
    }
}
