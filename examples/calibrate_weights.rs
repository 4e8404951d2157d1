//! Measures how far the weights of `compare` move with its seed, and whether their intervals allow for it. It prints the
//! figures of docs/comparing-rules.md, and fails if the 95% intervals hold under 90% of the time.
//!
//! ```text
//! cargo run --release --example calibrate_weights
//! ```

use std::error::Error;

use spikecast::Silent;
use spikecast::analysis::{Analysis, Settings, analyze};
use spikecast::compare::{self, FamilyWeight, compare, virtual_recording};
use spikecast::synth::{Design, Family, Rule, World, synthesize};

const SEEDS: u64 = 12;
const RECORDINGS_PER_RULE: u64 = 12;
const LEAST_COVERAGE: f64 = 0.9;

fn main() -> Result<(), Box<dyn Error>> {
    let like = analyze(
        &synthesize(&Design::new(World::Static), 0)?.recording,
        &Settings::default(),
        0,
        &Silent,
    )?;
    let mut recordings: Vec<Analysis> = Vec::new();
    for &rule in Rule::ALL {
        for _ in 0..RECORDINGS_PER_RULE {
            let made = virtual_recording(&like, rule, 1000 + recordings.len() as u64)?;
            recordings.push(analyze(&made, &Settings::default(), 0, &Silent)?);
        }
    }

    let mut settings = compare::Settings::default();
    settings.larger = false;
    let mut weights: Vec<Vec<FamilyWeight>> = vec![Vec::new(); recordings.len()];
    for seed in 0..SEEDS {
        let outcome = compare(&like, &settings, seed, &Silent)?;
        let comparison = outcome
            .ok()
            .ok_or("a paper-sized recording can be compared")?;
        for (recording, own) in recordings.iter().zip(&mut weights) {
            own.extend(
                comparison
                    .weigh(recording)
                    .ok_or("a recording lacks a part of its signature")?
                    .families,
            );
        }
    }

    // One family's weights for one recording, over the seeds. Reports do not show how far beyond 0.01 or 0.99 one lies.
    let series = weights.iter().flat_map(|own| {
        Family::ALL
            .iter()
            .map(|&family| own.iter().filter(|weight| weight.name == family).collect())
    });
    let series: Vec<Vec<&FamilyWeight>> = series
        .filter(|own: &Vec<_>| (0.01..0.99).contains(&typical(own)))
        .collect();
    let holds = |own: &[&FamilyWeight], seed: usize| {
        let others = typical(&[&own[..seed], &own[seed + 1..]].concat());
        own[seed]
            .ci_weight
            .is_some_and(|[low, high]| (low..=high).contains(&others))
    };
    let held: usize = series
        .iter()
        .map(|own| (0..own.len()).filter(|&seed| holds(own, seed)).count())
        .sum();
    let n_intervals = series.len() * SEEDS as usize;
    let coverage = held as f64 / n_intervals as f64;
    let deviation = |own: &Vec<&FamilyWeight>| {
        let mean = own.iter().map(|own| own.weight).sum::<f64>() / own.len() as f64;
        (own.iter()
            .map(|own| (own.weight - mean).powi(2))
            .sum::<f64>()
            / (own.len() - 1) as f64)
            .sqrt()
    };
    let middling: Vec<f64> = series
        .iter()
        .filter(|own| (0.2..0.8).contains(&typical(own)))
        .map(deviation)
        .collect();

    println!(
        "{:.1}% of {n_intervals} intervals hold the typical weight of the other seeds.",
        100.0 * coverage
    );
    let spread = middling.iter().sum::<f64>() / middling.len() as f64;
    println!(
        "{} weights between 0.2 and 0.8 have a mean SD over seeds of {spread:.2}.",
        middling.len()
    );
    if coverage < LEAST_COVERAGE {
        Err("the intervals are too narrow".into())
    } else {
        Ok(())
    }
}

/// The median weight.
fn typical(weights: &[&FamilyWeight]) -> f64 {
    let mut sorted: Vec<f64> = weights.iter().map(|own| own.weight).collect();
    sorted.sort_by(f64::total_cmp);
    f64::midpoint(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2])
}
