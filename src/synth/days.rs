//! One synthetic experiment as sessions that were sorted apart.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Design;
use super::binning::recorded;
use crate::stats::random::stream;
use crate::{Recording, Result, Time, Unit, Window};

/// The chance that a neuron is not found on one day.
const LOST: f64 = 0.1;

#[derive(Default)]
pub(super) struct Days {
    pub(super) recordings: Vec<Recording>,
    /// For each unit of the whole experiment, its name on each day on which it was found.
    pub(super) tracking: Vec<Vec<Option<String>>>,
}

/// Each day's clock starts at 0, and its units count from 0 in an order of their own.
pub(super) fn split(whole: &Recording, design: &Design, seed: u64) -> Result<Days> {
    if design.days == 1 {
        return Ok(Days::default());
    }
    let mut days = Days {
        recordings: Vec::new(),
        tracking: vec![vec![None; design.days]; design.n_units],
    };
    let n_trials = design.periods() / design.days;
    let length = Time::from_millis(2_000) * n_trials as i64;
    for day in 0..design.days {
        let generator = &mut stream(seed, "sorting", day as u64);
        // The first neuron is never lost, so that the days can always be joined.
        let is_found = |&neuron: &usize| neuron == 0 || !generator.gen_bool(LOST);
        let mut found: Vec<usize> = (0..design.n_units).filter(is_found).collect();
        found.shuffle(generator);

        // A day ends half a second after its last offset, and the next begins as long before its first onset.
        let start = length * day as i64 + Time::from_millis(500);
        let span = Window::new(start, start + length);
        let mut units = Vec::new();
        for (number, neuron) in found.into_iter().enumerate() {
            let spikes = span.slice(whole.units()[neuron].spikes());
            units.push(Unit::new(
                number.to_string(),
                spikes.iter().map(|&time| time - start).collect(),
            ));
            days.tracking[neuron][day] = Some(number.to_string());
        }
        let mut trials =
            (whole.event_table()).rows(&Vec::from_iter(day * n_trials..(day + 1) * n_trials));
        for event in &mut trials.events {
            *event = event.moved_to(event.onset - start);
        }
        let observed = [Window::new(Time::ZERO, length)].into_iter().collect();
        let spikes = Recording::of_spikes(units, trials, Some(observed))?.marked_synthetic();
        days.recordings
            .push(recorded(spikes, design, seed, day + 1)?);
    }
    Ok(days)
}
