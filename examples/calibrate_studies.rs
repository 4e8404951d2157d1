//! Measures how often a study's tests fire when animals differ from each other but there is no overall effect. It prints
//! the figures on studies in docs/calibration.md, and fails if the test over animals exceeds its limit.
//!
//! Each animal's link between early and late tuning is drawn around zero, so transfer from packets helps in some animals
//! and misleads in others.
//!
//! ```text
//! cargo run --release --example calibrate_studies
//! ```

use std::error::Error;
use std::ops::Range;

use clap::Parser;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use spikecast::Silent;
use spikecast::analysis::{Settings, analyze};
use spikecast::study::{Conclusion, Measure, Member, Study, Test, pool};
use spikecast::synth::{Design, World, synthesize};

const ANIMALS: u64 = 6;
const WIDEST_LINK: f64 = 0.7;
const ALPHA: f64 = 0.05;
const MOST_FALSE_POSITIVES: f64 = 0.075;
/// A miss is run again with this many times the studies, the first ones included, and that run stands.
const RERUN_FACTOR: u64 = 5;

#[derive(Parser)]
struct Arguments {
    #[arg(long, default_value_t = 400)]
    studies: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let count = Arguments::parse().studies;
    let run = |numbers: Range<u64>| {
        numbers
            .into_par_iter()
            .map(study)
            .collect::<spikecast::Result<Vec<_>>>()
    };
    let mut studies = run(0..count)?;
    println!(
        "| Studies | Over animals | The same after Holm's correction | Units pooled, as in the paper |"
    );
    println!("|--:|--:|--:|--:|");
    if print_row(&studies) > MOST_FALSE_POSITIVES {
        studies.extend(run(count..RERUN_FACTOR * count)?);
        if print_row(&studies) > MOST_FALSE_POSITIVES {
            return Err("the test over animals fires too often".into());
        }
    }
    let means: Vec<f64> = studies
        .iter()
        .filter_map(|study| Some(transfer(study)?.estimate?.value))
        .collect();
    println!(
        "\nThe mean effect over all studies is {:.4}.",
        means.iter().sum::<f64>() / means.len() as f64
    );
    Ok(())
}

fn transfer(study: &Study) -> Option<&Test> {
    let test = &study
        .effects
        .iter()
        .find(|effect| effect.measure == Measure::Transfer)?
        .test;
    (test.conclusion != Conclusion::TooFewAnimals).then_some(test)
}

/// Returns the rate of the test over animals, before correction.
fn print_row(studies: &[Study]) -> f64 {
    let rate = |p: fn(&Study) -> Option<f64>| {
        let all: Vec<f64> = studies.iter().filter_map(p).collect();
        all.iter().filter(|&&p| p <= ALPHA).count() as f64 / all.len() as f64
    };
    let rates = [
        rate(|study| Some(transfer(study)?.estimate?.p)),
        rate(|study| transfer(study)?.p_adjusted),
        rate(|study| Some(study.pooled.transfer.as_ref()?.mean_r.p)),
    ];
    println!(
        "| {} | {} |",
        studies.len(),
        rates
            .map(|rate| format!("{:.1}%", 100.0 * rate))
            .join(" | ")
    );
    rates[0]
}

fn study(number: u64) -> spikecast::Result<Study> {
    let mut settings = Settings::default();
    // Shuffles only give each recording its chance level here, which takes few.
    (
        settings.shuffles,
        settings.surrogates,
        settings.stability_splits,
        settings.robustness,
    ) = (99, 0, 0, false);
    let member = |animal: u64| {
        let (seed, mut design) = (number * ANIMALS + animal, Design::new(World::Static));
        (design.n_units, design.n_trials) = (30, 40);
        design.link = Xoshiro256PlusPlus::seed_from_u64(seed).gen_range(-WIDEST_LINK..WIDEST_LINK);
        let analysis = analyze(
            &synthesize(&design, seed)?.recording,
            &settings,
            seed,
            &Silent,
        )?;
        Ok(Member::new(seed.to_string(), animal.to_string(), &analysis))
    };
    pool(
        &(0..ANIMALS)
            .map(member)
            .collect::<spikecast::Result<Vec<_>>>()?,
        ALPHA,
    )
}
