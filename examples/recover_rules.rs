//! Measures how often `compare` names the right rule. It prints the tables of docs/comparing-rules.md, and fails if
//! recovery misses its limits.
//!
//! ```text
//! cargo run --release --example recover_rules
//! ```

use std::error::Error;

use clap::Parser;
use rayon::prelude::*;
use spikecast::analysis::{Analysis, Settings, analyze};
use spikecast::compare::{self, Comparison, compare, virtual_recording};
use spikecast::synth::{Design, Family, Rule, World, synthesize};
use spikecast::{Recording, Silent};

const LEAST_RECOVERY: f64 = 0.8;
const MOST_FALSE_LEARNING: f64 = 0.1;

#[derive(Parser)]
struct Arguments {
    /// Fresh recordings for each row
    #[arg(long, default_value_t = 100)]
    runs: u64,
    #[arg(long, default_value_t = 2)]
    seed: u64,
}

/// The rule and the family that won, and whether any rule fitted.
type Winner = (Rule, Family, bool);

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { runs, seed } = Arguments::parse();
    let like = analyse(
        &synthesize(&Design::new(World::Static), seed)?.recording,
        seed,
    )?;
    let mut settings = compare::Settings::default();
    settings.larger = false;
    let comparison = compare(&like, &settings, seed, &Silent)?
        .ok()
        .ok_or("a paper-sized recording can be compared")?
        .clone();
    // No seed is used twice, so that no two recordings share a circuit.
    let seeds = |row: usize| {
        (0..runs)
            .map(move |run| 1 + (100 * seed + row as u64) * runs + run)
            .collect::<Vec<_>>()
    };

    let mut rows: Vec<(&str, Vec<Winner>)> = Vec::new();
    for &rule in Rule::ALL {
        rows.push((
            rule.name(),
            winners(&comparison, seeds(rows.len()), |seed| {
                virtual_recording(&like, rule, seed)
            })?,
        ));
    }
    for &world in World::ALL
        .iter()
        .filter(|world| **world != World::NoLink)
        .rev()
    {
        let make = |seed| Ok(synthesize(&Design::new(world), seed)?.recording);
        rows.push((world.name(), winners(&comparison, seeds(rows.len()), make)?));
    }
    let (rules, worlds) = rows.split_at(Rule::ALL.len());
    print_families("Made by", rules);
    print_table(
        "Made by",
        Rule::ALL.iter().map(|rule| rule.name()).collect(),
        rules,
        |winner, at| winner.0 == Rule::ALL[at],
    );
    print_families("World", worlds);

    for (rule, (name, winners)) in Rule::ALL.iter().zip(rules) {
        let learns = share(winners, |winner| {
            winner.1 != Family::NoLearning || winner.0.family() != Family::NoLearning
        });
        if share(winners, |winner| winner.1 == rule.family()) < LEAST_RECOVERY
            || (rule.family() == Family::NoLearning && learns > MOST_FALSE_LEARNING)
        {
            return Err(format!("{name} is recovered too seldom").into());
        }
    }
    Ok(())
}

/// With few shuffles, which no part of the signature depends on.
fn analyse(recording: &Recording, seed: u64) -> spikecast::Result<Analysis> {
    let mut settings = Settings::default();
    (
        settings.shuffles,
        settings.surrogates,
        settings.stability_splits,
        settings.robustness,
    ) = (39, 0, 0, false);
    analyze(recording, &settings, seed, &Silent)
}

fn winners(
    comparison: &Comparison,
    seeds: Vec<u64>,
    make: impl Fn(u64) -> spikecast::Result<Recording> + Sync,
) -> Result<Vec<Winner>, Box<dyn Error>> {
    let weigh = |seed| Ok(comparison.weigh(&analyse(&make(seed)?, seed)?));
    let weighed: Vec<_> = seeds
        .into_par_iter()
        .map(weigh)
        .collect::<spikecast::Result<_>>()?;
    let winner = |weights: Option<compare::Weights>| {
        let compare::Weights {
            rules, families, ..
        } = weights.ok_or("a recording lacks a part of its signature")?;
        Ok((
            rules[0].name,
            families[0].name,
            rules.iter().any(|rule| rule.fits),
        ))
    };
    weighed.into_iter().map(winner).collect()
}

fn share(winners: &[Winner], counts: impl Fn(&Winner) -> bool) -> f64 {
    winners.iter().filter(|winner| counts(winner)).count() as f64 / winners.len() as f64
}

fn print_families(corner: &str, rows: &[(&str, Vec<Winner>)]) {
    let columns = Family::ALL
        .iter()
        .map(|family| family.name())
        .chain(["No rule fits"])
        .collect();
    print_table(corner, columns, rows, |winner, at| {
        Family::ALL
            .get(at)
            .map_or(!winner.2, |&family| winner.1 == family)
    });
}

fn print_table(
    corner: &str,
    columns: Vec<&str>,
    rows: &[(&str, Vec<Winner>)],
    counts: impl Fn(&Winner, usize) -> bool,
) {
    println!(
        "\n| {corner} | {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len())
    );
    for (name, winners) in rows {
        let cells = (0..columns.len()).map(|at| {
            format!(
                "{:.0}%",
                100.0 * share(winners, |winner| counts(winner, at))
            )
        });
        println!("| `{name}` | {} |", cells.collect::<Vec<_>>().join(" | "));
    }
}
