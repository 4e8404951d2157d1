//! How responses are measured.

use serde::{Deserialize, Serialize};

use super::trials::Edge;
use crate::analysis::Windows;
use crate::analysis::limits::{SHORTEST_MS, check_count, check_number, check_time};
use crate::stats::median;
use crate::{Event, Recording, Result, Time};

/// How responses are measured. The defaults are those of [`analyze`](crate::analysis::analyze).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The early and the late part of a response.
    pub windows: Windows,
    /// Delays the windows.
    pub latency: Latency,
    /// Whether offsets make conditions of their own.
    pub align: Align,
    /// The median duration, and the median gap, from which [`Align::Auto`] uses offsets.
    pub align_gap: Time,
    /// The time before each onset that gives the baseline.
    pub baseline: Time,
    /// What makes a unit responsive.
    pub responsiveness: Responsiveness,
    /// How many standard deviations from its baseline a responsive unit is.
    pub threshold_sd: f64,
    /// The spikes that a responsive unit needs, over all trials.
    pub min_spikes: usize,
    /// The phases over which change is measured: `COLUMN=A:B`, or `COLUMN` for all the values of that column of the trials.
    pub phases: Option<String>,
    /// Spikes are kept this long into each trial, for stages that look beyond the late window.
    pub(crate) reach: Time,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            windows: Windows::default(),
            latency: Latency::Fixed(Time::ZERO),
            align: Align::Auto,
            align_gap: Time::from_millis(100),
            baseline: Time::from_millis(200),
            responsiveness: Responsiveness::Threshold,
            threshold_sd: 3.0,
            min_spikes: 20,
            phases: None,
            reach: Time::ZERO,
        }
    }
}

impl Settings {
    pub(in crate::analysis) fn check(&self) -> Result<()> {
        self.windows.check("early")?;
        if let Latency::Fixed(delay) = self.latency {
            check_time("latency", delay, 0.0)?;
        }
        check_time("align-gap", self.align_gap, 0.0)?;
        check_time("baseline", self.baseline, SHORTEST_MS)?;
        if self.responsiveness == Responsiveness::Threshold {
            check_time("baseline", self.baseline, 2.0 * self.windows.bin.millis())?;
            self.windows.check_whole_bins("baseline", self.baseline)?;
        }
        check_number("threshold-sd", self.threshold_sd, -1_000.0, 1_000.0)?;
        check_count("min-spikes", self.min_spikes, 1, 1e9)
    }

    /// How long into each trial spikes are kept.
    pub(crate) fn kept_until(&self) -> Time {
        self.reach.max(self.windows.late.end)
    }

    /// The moments of the events that make conditions.
    pub(super) fn edges(&self, recording: &Recording) -> &'static [Edge] {
        let uses_offsets = match self.align {
            // Bins follow the onsets.
            _ if recording.binned().is_some() => false,
            Align::Auto => are_long_and_far_apart(recording, self.align_gap),
            Align::Onset => false,
            Align::Both => true,
        };
        if uses_offsets {
            &[Edge::Onset, Edge::Offset]
        } else {
            &[Edge::Onset]
        }
    }
}

/// Whether the median duration, and the median gap from an offset to the next onset, both reach `shortest`.
fn are_long_and_far_apart(recording: &Recording, shortest: Time) -> bool {
    let events = recording.events().iter();
    let durations = events.filter_map(|event| Some((event.offset? - event.onset).millis()));
    // The next stimulus ends the gap even if it is not analysed.
    let pairs = recording
        .presented()
        .windows(2)
        .zip(recording.is_analysed());
    let gap = |pair: &[Event]| Some((pair[1].onset - pair[0].offset?).millis());
    let gaps = pairs.filter_map(|(pair, &is_analysed)| gap(pair).filter(|_| is_analysed));
    let is_long =
        |millis: Vec<f64>| median(&millis).is_some_and(|typical| typical >= shortest.millis());
    is_long(durations.collect()) && is_long(gaps.collect())
}

/// How far the windows after a stimulus are delayed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Latency {
    /// By this much.
    Fixed(Time),
    /// Until the early window meets the population's response, pooled over conditions.
    Auto,
}

/// What makes a unit responsive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Responsiveness {
    /// The paper's rule: its mean rate in the windows is well above the bins of its mean baseline.
    Threshold,
    /// Its rate differs from its baseline, up or down, in a paired test over trials. This also finds weak responses
    /// that last, and suppressed ones.
    Modulation,
}

/// Which moments of a stimulus make conditions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Align {
    /// Both, if the stimuli and the gaps between them are long enough.
    Auto,
    /// Onsets only.
    Onset,
    /// Onsets, and offsets where they are known.
    Both,
}
