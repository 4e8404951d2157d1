//! What a recording holds, and all that is suspect in it.

mod binned;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::checks::{self, Fault};
use super::stamps;
pub(super) use super::stamps::binning;
pub use binned::BinnedSummary;

use crate::{Recording, Time};

/// What was read. It is also the output of `spikecast inspect --json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RecordingSummary {
    /// The units that were kept, silent ones included.
    pub n_units: usize,
    /// Their spikes, or the sum of their counts. A continuous signal has none.
    pub n_spikes: usize,
    /// The earliest of those.
    pub first_spike_s: Option<f64>,
    /// The latest.
    pub last_spike_s: Option<f64>,
    /// The time in which all units were observed.
    pub observed_s: f64,
    /// Presentations of stimuli.
    pub n_events: usize,
    /// Further presentations, which a filter left out or whose stimulus has no name.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub n_events_left_out: usize,
    /// Distinct stimuli.
    pub n_stimuli: usize,
    /// The earliest onset.
    pub first_event_s: Option<f64>,
    /// The latest onset.
    pub last_event_s: Option<f64>,
    /// The bins and the kind of signal, if the activity is binned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub binned: Option<BinnedSummary>,
    /// What was dropped, or looks wrong.
    pub warnings: Vec<String>,
    /// What was taken for granted.
    pub assumptions: Vec<String>,
    /// The faults that the checks found. Their messages are among the warnings.
    #[serde(default)]
    pub checks: Vec<Fault>,
    /// Whether any of the warnings is of a fault that can pass for packets.
    #[serde(skip)]
    pub(crate) may_fake_packets: bool,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

pub(crate) fn summarize(recording: &Recording) -> RecordingSummary {
    summarize_with(recording, checks::run(recording))
}

/// `checks` are those of the recording.
pub(super) fn summarize_with(
    recording: &Recording,
    checks: Vec<checks::Fault>,
) -> RecordingSummary {
    let survey = recording
        .binned()
        .map(|binned| binned::survey(recording, binned));
    let may_fake_packets = checks
        .iter()
        .any(|fault| fault.kind.bears_on("packets", true));
    let mut warnings = recording.warnings().to_vec();
    warnings.extend(checks.iter().map(|fault| fault.message.clone()));
    warnings.extend(stamps::repeated(recording));
    warnings.extend(stamps::coarse(recording));
    warnings.extend(survey.iter().flat_map(|survey| survey.warnings.clone()));

    let span = recording.spike_span();
    let events = recording.events();
    let stimuli: BTreeSet<&String> = events.iter().map(|event| &event.stimulus).collect();
    RecordingSummary {
        n_units: recording.units().len(),
        n_spikes: survey
            .as_ref()
            .map_or(recording.n_spikes(), |survey| survey.n_spikes),
        first_spike_s: span.map(|span| span.start.seconds()),
        last_spike_s: span.map(|span| (span.end - Time::NANOSECOND).seconds()),
        observed_s: recording.observed().duration().seconds(),
        n_events: events.len(),
        n_events_left_out: recording.presented().len() - events.len(),
        binned: survey.map(|survey| survey.summary),
        n_stimuli: stimuli.len(),
        first_event_s: events.first().map(|event| event.onset.seconds()),
        last_event_s: events.last().map(|event| event.onset.seconds()),
        warnings,
        assumptions: recording.assumptions().to_vec(),
        checks,
        may_fake_packets,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::{Design, World, synthesize};
    use crate::{Unit, Window};

    /// The warnings about a synthetic recording, once `spoil` has been at its units.
    fn warnings(world: World, spoil: impl FnOnce(&mut Vec<Unit>)) -> String {
        let recording = synthesize(
            &Design {
                n_trials: 25,
                ..Design::new(world)
            },
            0,
        )
        .unwrap()
        .recording;
        let mut units = recording.units().to_vec();
        spoil(&mut units);
        let units = units
            .into_iter()
            .map(|unit| Unit::new(unit.name, unit.spikes.to_vec()))
            .collect();
        summarize(&Recording::new(units, Vec::new(), None).unwrap())
            .warnings
            .join("\n")
    }

    fn each(spoil: impl Fn(&mut Vec<Time>)) -> String {
        warnings(World::Static, |units| {
            units
                .iter_mut()
                .for_each(|unit| unit.spikes.edit(|times| spoil(times)))
        })
    }

    #[test]
    fn sound_recordings_raise_nothing() {
        for world in [World::Surprise, World::Bursty, World::Drift] {
            assert_eq!(warnings(world, |_| {}), "");
        }
    }

    #[test]
    fn each_planted_fault_is_named() {
        let gap = each(|spikes| {
            spikes.retain(|&time| !Window::from_millis(50_000, 53_000).contains(time))
        });
        assert!(
            gap.contains("No unit fires") && gap.contains("3.0 s"),
            "{gap}"
        );
        assert!(
            each(|spikes| spikes.retain(|time| time.seconds() * 30_000.0 % 65_600.0 > 210.0))
                .contains("every 2.19 s")
        );
        assert!(
            each(|spikes| spikes.extend((1..40).map(|at| Time::from_millis(at * 7001))))
                .contains("39 single milliseconds")
        );
        assert!(
            each(|spikes| spikes
                .iter_mut()
                .for_each(|time| *time = *time / 10_000_000 * 10_000_000))
            .contains("steps of 10 ms")
        );
        let narrowed = |time: &mut Time| {
            *time = Time::from_seconds(((time.seconds() + 5000.0) as f32).into()).unwrap()
        };
        assert!(each(|spikes| spikes.iter_mut().for_each(narrowed)).contains("float32"));
        let copied = warnings(World::Static, |units| {
            units.push(Unit::new(
                "copy",
                units[3]
                    .spikes()
                    .iter()
                    .map(|&time| time + Time::from_nanos(50_000))
                    .collect(),
            ))
        });
        assert!(copied.contains("and copy"), "{copied}");
        assert!(
            warnings(World::Static, |units| units[0]
                .spikes
                .edit(|times| times.extend_from_within(..5)))
            .contains("same unit: 5")
        );
    }
}
