//! Synthetic calcium imaging of a recording's spikes.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::epochs;
use spikecast::ndarray::Axis;
use spikecast::{Binned, Columns, Recording, Result, Time, Unit, Window};

const FRAME_MS: i32 = 50;
const BEFORE_MS: i32 = 300;
/// Each unit's indicator decays with a time constant of its own, from one of these ranges.
pub const SLOW_MS: Range<f64> = 200.0..1_500.0;
pub const FAST_MS: Range<f64> = 20.0..150.0;
/// The SD of a unit's noise, in steps of one spike.
const NOISE: Range<f64> = 0.2..2.0;

/// The stimuli must come at a steady pace. The frames of all trials then join up, and one trial decays into the next.
pub fn imaged(spikes: &Recording, decay_ms: &Range<f64>, seed: u64) -> Result<Recording> {
    let events = spikes.events();
    let period_ms = (events[1].onset - events[0].onset).millis() as i32;
    let starts = (-BEFORE_MS..period_ms - BEFORE_MS).step_by(FRAME_MS as usize);
    let frames: Vec<Window> = starts
        .map(|start| Window::from_millis(start, start + FRAME_MS))
        .collect();
    let span = Window::new(frames[0].start, frames[frames.len() - 1].end);
    let mut values = epochs::counts(spikes, span, Time::from_millis(FRAME_MS))?;

    let generator = &mut Xoshiro256PlusPlus::seed_from_u64(!seed);
    for mut unit in values.axis_iter_mut(Axis(1)) {
        let kept = (-f64::from(FRAME_MS) / generator.gen_range(decay_ms.clone())).exp();
        let noise = generator.gen_range(NOISE);
        let mut level = 0.0;
        for value in &mut unit {
            level = kept * level + f64::from(*value);
            *value = (level + noise * generator.sample::<f64, _>(StandardNormal)) as f32;
        }
    }
    let units = spikes
        .units()
        .iter()
        .map(|unit| Unit::new(unit.name(), Vec::new()));
    let binned = Binned::new(values, frames, None)?;
    Recording::from_binned(binned, units.collect(), events.to_vec(), Columns::default())
}
