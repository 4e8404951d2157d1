//! What a virtual recording needs to know of a real one: its sequence of stimuli and its units' mean rates.

use serde::{Deserialize, Serialize};

use super::Window;

/// Every rate is a mean over the whole session and all stimuli, so nothing here says how a response changed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Template {
    pub(crate) timing: Timing,
    pub(crate) stimuli: Vec<String>,
    pub(crate) presentations: Vec<Presentation>,
    pub(crate) units: Vec<UnitRates>,
    /// Zero if the analysis could learn nothing from packets.
    pub(crate) n_packets: usize,
}

/// The spans that the analysis looks at, in milliseconds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timing {
    /// Cut a response, from 0 to the end of the late window, into segments of constant rate.
    pub(crate) edges: Vec<f64>,
    /// How many of the segments are early. The rest are late.
    pub(crate) n_early: usize,
    pub(crate) latency: f64,
    pub(crate) baseline: f64,
    pub(crate) recovery: f64,
    pub(crate) silence: f64,
    pub(crate) packet: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Presentation {
    pub(crate) stimulus: usize,
    /// Whether its onset, and whether its offset, is a trial.
    pub(crate) trials: [bool; 2],
    pub(crate) has_baseline: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct UnitRates {
    pub(crate) name: String,
    pub(crate) resting_hz: f64,
    /// In each segment, after onsets and after offsets.
    pub(crate) evoked_hz: [Vec<f64>; 2],
    /// In packets, until the late window ends and from then on.
    pub(crate) packet_hz: [f64; 2],
}

/// One unit's spikes per trial, in each condition that has enough trials: onsets first, then offsets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct MeanCounts {
    /// Its place among the template's units.
    pub(crate) unit: usize,
    pub(crate) early: Vec<f32>,
    pub(crate) late: Vec<f32>,
}

/// The start and the end of the two windows, in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Windows {
    pub(crate) early: [f32; 2],
    pub(crate) late: [f32; 2],
}

impl Windows {
    /// How long each lasts.
    pub(crate) fn seconds(&self) -> [f32; 2] {
        [self.early, self.late].map(|[start, end]| (end - start) / 1e3)
    }
}

impl Template {
    /// The condition of each trial in time order: twice the stimulus, plus one for an offset.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = usize> {
        (self.presentations.iter()).flat_map(|shown| {
            (0..2)
                .filter(|&edge| shown.trials[edge])
                .map(|edge| 2 * shown.stimulus + edge)
        })
    }

    /// The unit's spikes per trial in `window`, after onsets (0) or offsets (1).
    pub(crate) fn spikes_in(&self, unit: &UnitRates, edge: usize, window: Window) -> f64 {
        let segments = unit.evoked_hz[edge]
            .iter()
            .zip(self.timing.edges.array_windows());
        let spikes = |(rate, [from, to]): (&f64, &[f64; 2])| {
            let overlap = to.min(window.end.millis()) - from.max(window.start.millis());
            rate * overlap.max(0.0) / 1e3
        };
        segments.map(spikes).sum()
    }

    /// The same experiment with that many repeats of its session.
    pub(crate) fn repeated(&self, sessions: usize) -> Self {
        Self {
            presentations: self.presentations.repeat(sessions),
            n_packets: self.n_packets * sessions,
            ..self.clone()
        }
    }

    /// Whether the parts fit together and every number is plausible, as they may not in a file that was edited.
    pub(crate) fn is_sound(&self) -> bool {
        let Timing {
            edges,
            n_early,
            latency,
            baseline,
            recovery,
            silence,
            packet,
        } = &self.timing;
        let is_plausible = |value: &f64| (0.0..1e6).contains(value);
        let is_sound = |unit: &UnitRates| {
            unit.evoked_hz
                .iter()
                .all(|rates| rates.len() + 1 == edges.len() && rates.iter().all(is_plausible))
                && unit
                    .packet_hz
                    .iter()
                    .chain([&unit.resting_hz])
                    .all(is_plausible)
        };
        edges
            .iter()
            .chain([latency, baseline, recovery, silence, packet])
            .all(is_plausible)
            && edges.is_sorted_by(|a, b| a < b)
            && *n_early < edges.len()
            && !self.units.is_empty()
            && self.units.iter().all(is_sound)
            && self.conditions().next().is_some()
            && self
                .presentations
                .iter()
                .all(|shown| shown.stimulus < self.stimuli.len())
    }
}
