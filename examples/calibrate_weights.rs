//! Measures how far the weights of `compare` move with its seed, and whether their intervals allow for it. It prints the
//! figures on weights in docs/calibration.md, and fails if the weights are unsteady or the intervals too narrow.
//!
//! ```text
//! cargo run --release --example calibrate_weights
//! ```

use std::error::Error;

use rayon::prelude::*;
use spikecast::analysis::{Analysis, Settings, analyze};
use spikecast::compare::{self, FamilyWeight, compare};
use spikecast::synth::{Design, Family, World, synthesize};
use spikecast::{Result, Silent};

const SEEDS: u64 = 5;
const RECORDINGS: u64 = 60;
const LEAST_COVERAGE: f64 = 0.9;
const LARGEST_SD: f64 = 0.05;

/// One family's weight for one recording, under each seed.
#[derive(Clone, Default)]
struct Series(Vec<FamilyWeight>);

fn main() -> Result<(), Box<dyn Error>> {
    let recordings: Vec<Analysis> = (0..RECORDINGS)
        .into_par_iter()
        .map(record)
        .collect::<Result<_>>()?;
    let mut settings = compare::Settings::default();
    settings.larger = false;
    let mut all = vec![Series::default(); recordings.len() * Family::ALL.len()];
    for seed in 0..SEEDS {
        let outcome = compare(&recordings[0], &settings, seed, &Silent)?;
        let comparison = outcome.ok().ok_or("the recording is too small")?;
        for (recording, series) in recordings.iter().zip(all.chunks_mut(Family::ALL.len())) {
            let weights = comparison.weigh(recording);
            let mut families = weights
                .ok_or("a recording lacks a part of its signature")?
                .families;
            families.sort_by_key(|family| family.name);
            for (series, family) in series.iter_mut().zip(families) {
                series.0.push(family);
            }
        }
    }

    // Reports do not show how far beyond 0.01 or 0.99 a weight lies.
    all.retain(|series| (0.01..0.99).contains(&series.mean()));
    let n_intervals = all.len() * SEEDS as usize;
    let coverage = all.iter().map(Series::n_held).sum::<usize>() as f64 / n_intervals as f64;
    println!(
        "{:.1}% of {n_intervals} intervals hold the mean weight of the other seeds.",
        100.0 * coverage
    );
    let largest = all.iter().map(Series::sd).fold(0.0, f64::max);
    all.retain(|series| (0.2..0.8).contains(&series.mean()));
    let sd = (all.iter().map(|series| series.sd().powi(2)).sum::<f64>() / all.len() as f64).sqrt();
    println!(
        "{} weights between 0.2 and 0.8 have an SD over seeds of {sd:.3}. The largest of any weight is {largest:.3}.",
        all.len()
    );
    if coverage < LEAST_COVERAGE || sd > LARGEST_SD {
        return Err("the weights are unsteady, or their intervals too narrow".into());
    }
    Ok(())
}

/// Weak effects, since weights move most where the answer is open.
fn record(seed: u64) -> Result<Analysis> {
    let worlds = [World::Surprise, World::Sharpening, World::RandomWalk];
    let mut design = Design::new(worlds[seed as usize % worlds.len()]);
    design.effect = 0.4;
    let mut settings = Settings::default();
    settings.shuffles = 39;
    settings.surrogates = 0;
    settings.stability_splits = 0;
    settings.restarts = 1;
    settings.robustness = false;
    settings.sensitivity = false;
    analyze(&synthesize(&design, seed)?.recording, &settings, 0, &Silent)
}

impl Series {
    fn weights(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|family| family.weight)
    }

    fn mean(&self) -> f64 {
        self.weights().sum::<f64>() / self.0.len() as f64
    }

    fn sd(&self) -> f64 {
        let squares: f64 = self
            .weights()
            .map(|weight| (weight - self.mean()).powi(2))
            .sum();
        (squares / (self.0.len() - 1) as f64).sqrt()
    }

    /// How many of the intervals hold the mean of the other weights.
    fn n_held(&self) -> usize {
        let holds = |family: &&FamilyWeight| {
            let others = (self.weights().sum::<f64>() - family.weight) / (self.0.len() - 1) as f64;
            (family.ci_weight).is_some_and(|[low, high]| (low..=high).contains(&others))
        };
        self.0.iter().filter(holds).count()
    }
}
