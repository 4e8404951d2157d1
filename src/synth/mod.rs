//! Synthetic recordings with a known truth, to see what the analysis finds and what it must not.

mod binning;
pub(crate) mod cortex;
mod days;
mod design;
mod neuron;
mod rivals;
mod schedule;
mod session;
mod truth;
mod tuning;
mod world;

use rayon::prelude::*;

pub use cortex::{Family, Rule};
pub use design::{Activity, Design};
pub use truth::Truth;
pub use world::World;

use crate::stats::random::stream;
use crate::{Event, Recording, Result, Time, Unit, Window};
use neuron::Neuron;
use session::Session;
use tuning::Tuning;

/// A synthetic recording, and what was planted in it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Synthetic {
    /// The activity and the events. With several days it is all of them on one clock, with every neuron.
    pub recording: Recording,
    /// Each day as it was sorted on its own, in which some neurons are lost. Empty if there is only one.
    pub days: Vec<Recording>,
    /// For each unit of `recording`, its name in each of `days`. Empty if there is only one.
    pub tracking: Vec<Vec<Option<String>>>,
    /// What is true of it.
    pub truth: Truth,
    /// In time order.
    pub packets: Vec<PlantedPacket>,
    /// For each unit, its tuning to the onset and then the offset of each stimulus.
    pub(crate) tuning: Vec<Vec<Tuning>>,
}

/// A packet as it was made, whether or not it can be detected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlantedPacket {
    /// The time of its first spike.
    pub onset: Time,
    /// Its group, counted from 0.
    pub group: usize,
}

/// Makes the recording of `design`. The same design and seed give the same spikes on any number of threads.
///
/// # Errors
/// If a value of the design is out of range.
pub fn synthesize(design: &Design, seed: u64) -> Result<Synthetic> {
    design.check()?;
    let session = Session::new(design, seed);
    let (units, (ends, tuning)): (_, (Vec<_>, _)) = (0..design.n_units)
        .into_par_iter()
        .map(|index| {
            let generator = &mut stream(seed, "unit", index as u64);
            let rival_generator = &mut stream(seed, "rival world", index as u64);
            let neuron = Neuron::draw(design, &session, generator, rival_generator);
            (
                Unit::new((index + 1).to_string(), neuron.fire(index, generator)),
                (neuron.ends(), neuron.conditions),
            )
        })
        .unzip();
    let events = (session.responses.chunks(2))
        .filter_map(|edges| {
            Some(Event::new(
                on_clock(edges[0].seconds)?,
                on_clock(edges[1].seconds),
                stimulus_name(edges[0].kind / 2),
            ))
        })
        .collect();
    let observed = on_clock(session.seconds)
        .map(|end| Window::new(Time::ZERO, end))
        .into_iter()
        .collect();
    let packets: Vec<_> = session
        .packets
        .iter()
        .filter_map(|packet| {
            Some(PlantedPacket {
                onset: on_clock(packet.seconds)?,
                group: packet.kind,
            })
        })
        .collect();
    let spikes =
        Recording::with_columns(units, events, schedule::columns(design)?, Some(observed))?;
    let days = days::split(&spikes, design, seed)?;
    Ok(Synthetic {
        recording: binning::recorded(spikes.marked_synthetic(), design, seed, 0)?,
        days: days.recordings,
        tracking: days.tracking,
        truth: Truth::new(design, packets.len(), &ends),
        packets,
        tuning,
    })
}

pub(crate) fn stimulus_name(index: usize) -> String {
    format!("tone{}", index + 1)
}

/// Spike times in order, with at most one in a tick of the clock.
fn train(seconds: impl Iterator<Item = f64>) -> Vec<Time> {
    let mut spikes: Vec<Time> = seconds.filter_map(on_clock).collect();
    spikes.sort_unstable();
    spikes.dedup();
    spikes
}

/// The tick of a 20 kHz acquisition clock in which `seconds` falls.
fn on_clock(seconds: f64) -> Option<Time> {
    Time::from_scaled((seconds * 20_000.0).floor(), 50_000.0)
}
