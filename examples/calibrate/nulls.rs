//! Real recordings with their effect destroyed and their noise kept.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::{Event, Recording, Result, Time, Unit, Window};

use crate::tally::Test::{self, *};

/// A way of making a recording null, and the tests that it is null for.
pub struct Null {
    pub name: &'static str,
    pub tests: &'static [Test],
    pub make: fn(&Recording, u64) -> Result<Recording>,
}

pub const NULLS: [Null; 2] = [
    Null {
        name: "labels scrambled",
        tests: &[
            Prediction,
            Transfer,
            PredictionSameTrials,
            PredictionPublished,
            TransferPublished,
        ],
        make: scramble_labels,
    },
    Null {
        name: "trial order shuffled",
        tests: &[AcrossUnits, WithinUnits, Plasticity, PlasticityPublished],
        make: shuffle_order,
    },
];

fn scramble_labels(recording: &Recording, seed: u64) -> Result<Recording> {
    let mut labels: Vec<&String> = recording
        .events()
        .iter()
        .map(|event| &event.stimulus)
        .collect();
    labels.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let events = recording
        .events()
        .iter()
        .zip(labels)
        .map(|(event, label)| Event::new(event.onset, event.offset, label));
    Recording::new(
        recording.units().to_vec(),
        events.collect(),
        Some(recording.observed().clone()),
    )
}

/// Cuts the recording shortly before each onset, and lays the pieces out in a random order, with unobserved gaps.
pub fn shuffle_order(recording: &Recording, seed: u64) -> Result<Recording> {
    const LEAD: Time = Time::from_millis(250);
    const GAP: Time = Time::from_millis(1_000);
    let (events, observed) = (recording.events(), recording.observed().windows());
    let ends = events
        .iter()
        .skip(1)
        .map(|next| next.onset - LEAD)
        .chain(observed.last().map(|last| last.end));
    let mut pieces: Vec<(&Event, Window)> = events
        .iter()
        .zip(ends)
        .map(|(own, end)| (own, Window::new(own.onset - LEAD, end)))
        .collect();
    pieces.retain(|(_, piece)| piece.start < piece.end);
    pieces.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));

    let mut trains = vec![Vec::new(); recording.units().len()];
    let (mut new_events, mut new_observed, mut start) = (Vec::new(), Vec::new(), Time::ZERO);
    for (event, piece) in pieces {
        let shift = start - piece.start;
        new_events.push(Event::new(
            event.onset + shift,
            event.offset.map(|offset| offset + shift),
            &event.stimulus,
        ));
        let overlapping = observed[observed.partition_point(|own| own.end <= piece.start)..]
            .iter()
            .take_while(|own| own.start < piece.end);
        new_observed.extend(overlapping.map(|own| {
            Window::new(
                own.start.max(piece.start) + shift,
                own.end.min(piece.end) + shift,
            )
        }));
        for (train, unit) in trains.iter_mut().zip(recording.units()) {
            let from =
                &unit.spikes()[unit.spikes().partition_point(|&spike| spike < piece.start)..];
            train.extend(
                from.iter()
                    .take_while(|&&spike| spike < piece.end)
                    .map(|&spike| spike + shift),
            );
        }
        start = start + piece.duration() + GAP;
    }
    let units = recording
        .units()
        .iter()
        .zip(trains)
        .map(|(unit, train)| Unit::new(unit.name(), train))
        .collect();
    Recording::new(units, new_events, Some(new_observed.into_iter().collect()))
}
