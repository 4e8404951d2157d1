//! The response of the whole population, pooled over conditions: when it begins, and whether the windows meet it.

use rayon::prelude::*;

use super::Edge;
use crate::analysis::raster::for_each_lag;
use crate::analysis::{Latency, Settings};
use crate::stats::{mean, median, sample_sd};
use crate::{Recording, Time, Window};

const BEFORE_MS: i32 = 100;
/// How long after a stimulus a response is looked for, unless the windows lie later still.
const SEARCHED_MS: i32 = 200;
/// The response is judged in steps of 1 ms, each over this many.
const STRETCH_MS: usize = 5;
/// How many standard deviations of the resting rate make a response.
const CLEAR: f64 = 5.0;
/// The response begins where it first reaches this share of its peak.
const RISEN: f64 = 0.25;

/// Spikes per second per unit, in 1 ms bins around one edge of the stimuli. NaN where too little was observed.
#[derive(Debug, Clone)]
pub(crate) struct PopulationResponse {
    pub(crate) edge: Edge,
    rates: Vec<f64>,
    /// The rate that one spike makes in a bin.
    quantum: f64,
}

/// When a clear response begins and peaks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rise {
    pub(super) start: Time,
    pub(super) peak: Time,
    resting_rate: f64,
    height: f64,
}

impl PopulationResponse {
    pub(super) fn new(recording: &Recording, settings: &Settings, edge: Edge) -> Self {
        let latest = if let Latency::Fixed(delay) = settings.latency {
            delay
        } else {
            Time::from_millis(SEARCHED_MS)
        };
        let after = SEARCHED_MS.max((latest + settings.late.end).millis() as i32 + 20);
        let span = Window::from_millis(-BEFORE_MS, after);
        let n_bins = (BEFORE_MS + after) as usize;
        let bin_of = |lag: Time| ((lag - span.start).nanos() / 1_000_000) as usize;

        // Each anchor counts in the whole bins of the observed stretch that it lies in.
        let mut anchors: Vec<(Time, std::ops::Range<usize>)> = (recording.events().iter())
            .filter_map(|event| {
                let anchor = edge.of(event)?;
                let around = recording.observed().window_at(anchor)?.shifted(-anchor);
                let first =
                    bin_of(around.start.max(span.start) + Time::from_millis(1) - Time::NANOSECOND);
                Some((anchor, first..bin_of(around.end.min(span.end))))
            })
            .collect();
        anchors.sort_by_key(|anchor| anchor.0);
        let times: Vec<Time> = anchors.iter().map(|anchor| anchor.0).collect();
        let counts = (recording.units().par_iter())
            .map(|unit| {
                let mut counts = vec![0u64; n_bins];
                for_each_lag(unit.spikes(), &times, span, |index, lag| {
                    counts[bin_of(lag)] += u64::from(anchors[index].1.contains(&bin_of(lag)));
                });
                counts
            })
            .reduce(
                || vec![0; n_bins],
                |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect(),
            );
        let mut exposure = vec![0usize; n_bins];
        anchors
            .iter()
            .flat_map(|anchor| anchor.1.clone())
            .for_each(|bin| exposure[bin] += 1);
        let quantum = |n: usize| 1000.0 / (n * recording.units().len()) as f64;
        let rate = |(count, n): (u64, usize)| {
            if 2 * n > anchors.len() {
                count as f64 * quantum(n)
            } else {
                f64::NAN
            }
        };
        Self {
            edge,
            rates: counts.into_iter().zip(exposure).map(rate).collect(),
            quantum: quantum(anchors.len()),
        }
    }

    /// The centre of each bin in milliseconds, and its rate.
    pub(crate) fn curve(&self) -> impl Iterator<Item = (f64, f64)> {
        self.rates
            .iter()
            .enumerate()
            .map(|(bin, &rate)| (bin as f64 + 0.5 - f64::from(BEFORE_MS), rate))
    }

    /// The first clear rise above the resting rate, if there is one.
    pub(super) fn rise(&self) -> Option<Rise> {
        let stretches =
            |rates: &[f64]| -> Vec<f64> { rates.windows(STRETCH_MS).filter_map(mean).collect() };
        let observed = |rates: &[f64]| -> Vec<f64> {
            rates
                .iter()
                .copied()
                .filter(|rate| !rate.is_nan())
                .collect()
        };
        let (before, after) = self.rates.split_at(BEFORE_MS as usize);
        let (before, after) = (observed(&stretches(before)), stretches(after));
        // Without time before the stimulus, the typical rate after it has to stand in.
        let resting_rate = mean(&before).or_else(|| median(&observed(&after)))?;
        let counting_noise =
            (resting_rate.max(self.quantum) * self.quantum / STRETCH_MS as f64).sqrt();
        let noise = sample_sd(&before).unwrap_or(0.0).max(counting_noise);
        let height = observed(&after).into_iter().reduce(f64::max)? - resting_rate;
        let level = resting_rate + (RISEN * height).max(CLEAR * noise);
        let start = after.iter().position(|&rate| rate >= level)?;
        let risen = after
            .iter()
            .enumerate()
            .skip(start)
            .take_while(|(_, rate)| **rate >= level);
        let (peak, rate) = risen.max_by(|a, b| a.1.total_cmp(b.1))?;
        let centre = |stretch: usize| Time::from_millis((stretch + STRETCH_MS / 2) as i32);
        Some(Rise {
            start: centre(start),
            peak: centre(peak),
            resting_rate,
            height: rate - resting_rate,
        })
    }

    /// Whether the population is hardly above its resting rate in `window`.
    pub(super) fn is_missed_by(&self, window: Window, rise: Rise) -> bool {
        let (start, end) = (window.start.millis().floor(), window.end.millis().ceil());
        let inside: Vec<f64> = self
            .curve()
            .filter(|(at, _)| (start..end).contains(at))
            .map(|(_, rate)| rate)
            .collect();
        mean(&inside).is_some_and(|rate| rate - rise.resting_rate < 0.5 * RISEN * rise.height)
    }
}

impl Rise {
    /// The delay that starts the early window as the response rises. A response that is under way by then needs none.
    pub(super) fn delay_for(self, early: Window) -> Time {
        (self.start - early.start).max(Time::ZERO)
    }
}
