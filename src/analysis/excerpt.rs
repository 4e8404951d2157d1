//! A few seconds of the recording. An analysis keeps them, so that its report can show raw spikes.

use super::packets::Packets;
use crate::{Intervals, Recording, Time, Unit, Window};

const LONGEST: Time = Time::from_millis(3_000);
const MOST_UNITS: usize = 100;
const MOST_SPIKES: usize = 5_000;

#[derive(Debug, Clone)]
pub(crate) struct Excerpt {
    pub(crate) window: Window,
    /// The spikes of units taken evenly from all.
    pub(crate) trains: Vec<Vec<Time>>,
    pub(crate) stimuli: Vec<Window>,
    pub(crate) unobserved: Vec<Window>,
}

impl Excerpt {
    pub(super) fn new(recording: &Recording, packets: Option<&Packets>) -> Option<Self> {
        let centre = centre(recording, packets).filter(|_| recording.binned().is_none())?;
        let span = recording.observed().span()?;
        let around = |length: Time| {
            let start = (centre - length / 2).min(span.end - length).max(span.start);
            Window::new(start, (start + length).min(span.end))
        };
        let step = recording.units().len().div_ceil(MOST_UNITS).max(1);
        let units: Vec<&Unit> = recording.units().iter().step_by(step).collect();
        let n_spikes = |window: Window| {
            units
                .iter()
                .map(|unit| unit.spikes.count_within(window))
                .sum::<usize>()
        };
        let mut shorter_and_shorter = (0..12).map(|halvings| around(LONGEST / (1 << halvings)));
        let window = shorter_and_shorter.find(|&window| n_spikes(window) <= MOST_SPIKES)?;

        let stimuli = recording
            .presented()
            .iter()
            .map(|event| Window::new(event.onset, event.end()));
        Some(Self {
            window,
            trains: units
                .iter()
                .map(|unit| unit.spikes.within(window))
                .collect(),
            stimuli: stimuli
                .filter(|stimulus| stimulus.start < window.end && stimulus.end >= window.start)
                .collect(),
            unobserved: Intervals::from_iter([window])
                .without(recording.observed())
                .windows()
                .to_vec(),
        })
    }
}

/// The middle packet, or else the middle event or observed stretch: a rule, so that nobody picks the best moment.
fn centre(recording: &Recording, packets: Option<&Packets>) -> Option<Time> {
    fn middle<T>(items: &[T]) -> Option<&T> {
        items.get(items.len() / 2)
    }
    let observed = recording.observed();
    let packet = packets
        .and_then(|packets| middle(&packets.list))
        .map(|packet| packet.onset);
    let event = middle(recording.events())
        .map(|event| event.onset)
        .filter(|&onset| observed.window_at(onset).is_some());
    let stretch = middle(observed.windows()).map(|window| window.start + window.duration() / 2);
    packet.or(event).or(stretch)
}
