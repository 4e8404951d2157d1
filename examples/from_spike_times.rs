//! Builds a recording from numbers in memory, as a reader for a format of your own would.
//!
//! ```text
//! cargo run --release --example from_spike_times
//! ```

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::{Settings, analyze};
use spikecast::{Event, Recording, Silent, Time, Unit};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let tone_of = |trial: i32| trial % 8;
    let onset_of = |trial: i32| Time::from_millis(1000 * (trial + 1));
    let events =
        (0..400).map(|trial| Event::new(onset_of(trial), None, format!("tone {}", tone_of(trial))));

    // Synthetic units whose response lasts through both windows. That alone makes late predictable from early.
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let units = (0..10).map(|unit| {
        let mut spikes = Vec::new();
        for trial in 0..400 {
            for _ in 0..(tone_of(trial) + unit) % 8 {
                spikes.push(onset_of(trial) + Time::from_millis(random.gen_range(15..40)));
            }
        }
        Unit::new(format!("unit {unit}"), spikes)
    });

    let recording = Recording::new(units.collect(), events.collect(), None)?;
    let analysis = analyze(&recording, &Settings::default(), 0, &Silent)?;
    let prediction = analysis.summary().prediction.ok().ok_or("no prediction")?;
    println!(
        "mean r = {:.2}: {:?}",
        prediction.same_trials.mean_r, prediction.verdict
    );
    Ok(())
}
