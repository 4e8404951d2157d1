//! The events as the checks see them, and what several checks count.

use std::collections::BTreeMap;

use crate::analysis::epochs::Epochs;
use crate::{Intervals, Recording, Signal, Time, Window};

/// All events that were presented. A row is a place among them.
pub(super) struct Trials<'a> {
    pub(super) recording: &'a Recording,
    /// With the repairs so far.
    pub(super) onsets: Vec<Time>,
    /// Each event's stimulus, as a number from 0.
    pub(super) labels: Vec<usize>,
    /// The median time from one onset to the next.
    pub(super) interval: Time,
    /// Without the gaps in which no unit fires.
    pub(super) observed: Intervals,
}

impl<'a> Trials<'a> {
    pub(super) fn new(recording: &'a Recording, gaps: &[Window]) -> Self {
        let events = recording.presented();
        let mut numbers = BTreeMap::new();
        let labels = events.iter().map(|event| {
            let next = numbers.len();
            *numbers.entry(&event.stimulus).or_insert(next)
        });
        let intervals = events.windows(2).map(|pair| pair[1].onset - pair[0].onset);
        Self {
            recording,
            onsets: events.iter().map(|event| event.onset).collect(),
            labels: labels.collect(),
            interval: ranked(intervals.filter(|&time| time > Time::ZERO), 0.5),
            observed: (recording.observed()).without(&gaps.iter().copied().collect()),
        }
    }

    pub(super) fn n_labels(&self) -> usize {
        self.labels.iter().max().map_or(0, |last| last + 1)
    }

    pub(super) fn is_counted(&self) -> bool {
        self.recording.signal() == Signal::Counts
    }

    /// Whether the onsets are times on the clock of the spikes. If not, the trials were cut beforehand.
    pub(super) fn has_clock(&self) -> bool {
        has_clock(self.recording)
    }

    /// Moves each onset. Those of bins stay, since their trials are found by them.
    pub(super) fn delay(&mut self, delay_at: impl Fn(Time) -> Time) {
        if self.recording.binned().is_none() {
            (self.onsets.iter_mut()).for_each(|onset| *onset = *onset + delay_at(*onset));
        }
    }

    pub(super) fn analysed(&self) -> Vec<usize> {
        self.recording.event_table().analysed_rows()
    }

    /// The rows that are analysed, and observed throughout `lags`.
    pub(super) fn observing(&self, lags: Window) -> Vec<usize> {
        let mut rows = self.analysed();
        rows.retain(|&row| self.observed.covers(lags.shifted(self.onsets[row])));
        rows
    }

    /// The lags that four trials in five observe.
    pub(super) fn usual_lags(&self) -> Window {
        let first_bin = self.recording.binned().map(|binned| binned.span().start);
        let inside = first_bin.unwrap_or_default().max(Time::ZERO);
        let around = |row: usize| {
            let onset = self.onsets[row];
            Some(self.observed.window_at(onset + inside)?.shifted(-onset))
        };
        let lags: Vec<Window> = self.analysed().into_iter().filter_map(around).collect();
        Window::new(
            ranked(lags.iter().map(|lags| lags.start), 0.8),
            ranked(lags.iter().map(|lags| lags.end), 0.2),
        )
    }

    pub(super) fn epochs(&self, rows: &[usize]) -> Epochs<'a> {
        let onsets = rows.iter().map(|&row| self.onsets[row]);
        Epochs::new(self.recording, onsets.collect())
    }
}

pub(super) fn has_clock(recording: &Recording) -> bool {
    recording.binned().is_none() && !recording.is_trial_aligned
}

/// The time that `share` of the `times` lie below, or zero if there are none.
pub(super) fn ranked(times: impl Iterator<Item = Time>, share: f64) -> Time {
    let mut times: Vec<Time> = times.collect();
    times.sort_unstable();
    let rank = (share * times.len() as f64) as usize;
    times.get(rank).copied().unwrap_or_default()
}

/// At most `most` of the items, evenly spread.
pub(super) fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    let n = items.len().min(most);
    (0..n).map(|at| items[at * items.len() / n]).collect()
}

/// The spikes of all units in each bin of `span`, which holds a whole number of them.
pub(super) fn pooled_counts(recording: &Recording, span: Window, bin: Time) -> Vec<u32> {
    let mut counts = vec![0; (span.duration().nanos() / bin.nanos()) as usize];
    let per_nanosecond = 1.0 / bin.nanos() as f64;
    for unit in recording.units() {
        for spike in unit.spikes.within(span) {
            let nanos = (spike - span.start).nanos() as f64 + 0.5;
            if let Some(count) = counts.get_mut((nanos * per_nanosecond) as usize) {
                *count += 1;
            }
        }
    }
    counts
}

/// How much of the spread of some values lies between their labels.
pub(super) struct Tuning {
    /// The sum of squares between labels, over the variance of the values.
    between: f64,
    /// What that is by chance.
    degrees: f64,
    n_values: f64,
}

impl Tuning {
    pub(super) fn new(values: &[f64], labels: &[usize], n_labels: usize) -> Self {
        let (mut sums, mut sizes) = (vec![0.0; n_labels], vec![0.0; n_labels]);
        let mut squares = 0.0;
        for (&value, &label) in values.iter().zip(labels) {
            sums[label] += value;
            sizes[label] += 1.0;
            squares += value * value;
        }
        let n_values = values.len() as f64;
        let of_mean = sums.iter().sum::<f64>().powi(2) / n_values;
        let filled = sums.iter().zip(&sizes).filter(|(_, size)| **size > 0.0);
        let of_labels: f64 = filled.clone().map(|(sum, size)| sum * sum / size).sum();
        let degrees = filled.count() as f64 - 1.0;
        let variance = (squares - of_mean) / (n_values - 1.0);
        let varies = squares - of_mean > 1e-9 * squares;
        Self {
            between: if varies {
                (of_labels - of_mean) / variance
            } else {
                degrees
            },
            degrees,
            n_values,
        }
    }

    /// In standard deviations of chance.
    pub(super) fn z(&self) -> f64 {
        let within = 1.0 - self.degrees / (self.n_values - 1.0).max(1.0);
        (self.between - self.degrees) / (2.0 * self.degrees * within).max(1.0).sqrt()
    }

    /// The share of the variance that the labels explain, beyond chance.
    pub(super) fn share(&self) -> f64 {
        (self.between - self.degrees) / (self.n_values - 1.0 - self.degrees).max(1.0)
    }
}
