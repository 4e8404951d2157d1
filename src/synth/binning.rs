//! Synthetic spikes as they would be kept in an array: counted in bins, or seen through a calcium indicator.

use ndarray::{Array3, Axis};

use super::session::normal;
use super::{Activity, Design};
use crate::stats::random::stream;
use crate::{Binned, Recording, Result, Signal, Time, Unit, Window};

/// The seconds in which the fluorescence of one spike, which starts at 1, falls to 1/e.
const DECAY: f64 = 0.5;
/// The standard deviation of the noise in one bin.
const NOISE: f64 = 0.2;

/// The recording in the form that the design asks for. `day` tells its noise from that of other days.
pub(super) fn recorded(
    spikes: Recording,
    design: &Design,
    seed: u64,
    day: usize,
) -> Result<Recording> {
    let signal = match design.activity {
        Activity::Spikes => return Ok(spikes),
        Activity::Counts => Signal::Counts,
        Activity::Calcium => Signal::Continuous,
    };
    let (bins, events) = (design.bins(), spikes.events());
    let mut values = Array3::zeros((events.len(), spikes.units().len(), bins.len()));
    for (index, (unit, mut own)) in spikes
        .units()
        .iter()
        .zip(values.axis_iter_mut(Axis(1)))
        .enumerate()
    {
        let generator = &mut stream(seed, "calcium", (day * design.n_units + index) as u64);
        for ((trial, bin), value) in own.indexed_iter_mut() {
            let window = bins[bin].shifted(events[trial].onset);
            *value = match signal {
                Signal::Counts => window.slice(unit.spikes()).len() as f32,
                Signal::Continuous => {
                    (fluorescence(unit.spikes(), window) + NOISE * normal(generator)) as f32
                }
            };
        }
    }
    let units = spikes
        .units()
        .iter()
        .map(|unit| Unit::new(unit.name(), Vec::new()));
    let binned = Binned::new(values, bins, Some(signal))?;
    let recording = Recording::of_binned(binned, units.collect(), spikes.event_table().clone())?;
    Ok(recording.marked_synthetic())
}

/// The mean over `window` of `Σ exp(−(t − spike) / DECAY)`, summed over the spikes before `t`.
fn fluorescence(spikes: &[Time], window: Window) -> f64 {
    /// Twelve time constants, after which a spike adds nothing that a 32-bit float would show beside the noise.
    const MEMORY: Time = Time::from_millis(6_000);
    let left_at = |time: Time, spike: Time| (-(time - spike).seconds().max(0.0) / DECAY).exp();
    let recent = Window::new(window.start - MEMORY, window.end).slice(spikes);
    let decayed =
        (recent.iter()).map(|&spike| left_at(window.start, spike) - left_at(window.end, spike));
    DECAY * decayed.sum::<f64>() / window.duration().seconds()
}
