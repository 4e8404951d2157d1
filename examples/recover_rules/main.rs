//! Measures how often `compare` names the right family, on recordings that its simulations did not make. It prints the
//! rows of docs/measured/rules.csv, and fails if `favoured` is right less than 9 times in 10.
//!
//! ```text
//! cargo run --release --example recover_rules
//! ```

mod foreign;
#[path = "../common/measured.rs"]
mod measured;

use std::error::Error;

use clap::{Parser, ValueEnum};
use foreign::Foreign;
use rayon::prelude::*;
use spikecast::analysis::{Settings, analyze};
use spikecast::compare::{self, Answer, Comparison, Weights, compare, virtual_recording};
use spikecast::synth::{Design, Family, Rule, World, synthesize};
use spikecast::{Recording, Silent, Time};

const LEAST_RIGHT_WHEN_FAVOURED: f64 = 0.9;

#[derive(Parser)]
struct Arguments {
    /// Fresh recordings for each row
    #[arg(long, default_value_t = 30)]
    runs: u64,
    #[arg(long, default_value_t = 7)]
    seed: u64,
    /// The tables to make
    #[arg(long, value_delimiter = ',', default_value = "foreign,worlds,circuits")]
    tables: Vec<Table>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    Foreign,
    Worlds,
    Circuits,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Weighs many recordings against the simulations of one, and prints a row for each kind.
struct Judge {
    comparison: Comparison,
    settings: Settings,
    runs: u64,
    next_seed: u64,
    n_favoured: usize,
    n_right: usize,
}

fn main() -> Outcome<()> {
    let Arguments { runs, seed, tables } = Arguments::parse();
    measured::print_header();
    let mut judges = Vec::new();
    if tables.contains(&Table::Foreign) {
        // The gaps between these worlds' trials pass for packets in some recordings and not in others. With no
        // spontaneous time, all of them have the same parts.
        let mut settings = quick_settings();
        settings.recovery = Time::from_seconds(foreign::PERIOD).ok_or("too long a period")?;
        let mut judge = Judge::new(&Foreign::Still.record(seed)?, settings, runs, seed)?;
        for (world, name, truth) in Foreign::ALL {
            judge.row("Kept out of all tuning", name, truth, |seed| {
                world.record(seed)
            })?;
        }
        judges.push(judge);
    }
    if tables.iter().any(|&table| table != Table::Foreign) {
        let still = synthesize(&Design::new(World::Static), seed)?.recording;
        let mut judge = Judge::new(&still, quick_settings(), runs, seed)?;
        if tables.contains(&Table::Worlds) {
            worlds(&mut judge)?;
        }
        if tables.contains(&Table::Circuits) {
            let like = analyze(&still, &judge.settings, 0, &Silent)?;
            for &rule in Rule::ALL {
                judge.row("Circuit", rule.name(), rule.family(), |seed| {
                    virtual_recording(&like, rule, seed)
                })?;
            }
        }
        judges.push(judge);
    }

    let n_favoured: usize = judges.iter().map(|judge| judge.n_favoured).sum();
    let n_right: usize = judges.iter().map(|judge| judge.n_right).sum();
    eprintln!("{n_right} of {n_favoured} favoured answers are right.");
    if (n_right as f64) < LEAST_RIGHT_WHEN_FAVOURED * n_favoured as f64 {
        return Err("favoured answers are wrong too often".into());
    }
    Ok(())
}

fn worlds(judge: &mut Judge) -> Outcome<()> {
    let record = |design: &Design, seed| Ok(synthesize(design, seed)?.recording);
    for k in [1.0, 0.5, 0.25] {
        let mut design = Design::new(World::Surprise);
        design.k = Some(k);
        let name = format!("surprise, k = {k}");
        judge.row("World", &name, Family::ErrorDriven, |seed| {
            record(&design, seed)
        })?;
    }
    for &world in World::ALL {
        let truth = match world {
            // The second moves rates just as surprise does.
            World::Surprise | World::LateInput => continue,
            World::Sharpening
            | World::BellSharpening
            | World::SharpeningWalk
            | World::BcmLike
            | World::HebbianGrowth => Family::CorrelationDriven,
            _ => Family::NoLearning,
        };
        judge.row("World", world.name(), truth, |seed| {
            record(&Design::new(world), seed)
        })?;
    }
    Ok(())
}

/// Without the shuffles and surrogates that no part of the signature depends on, and with one start of k-means.
fn quick_settings() -> Settings {
    let mut settings = Settings::default();
    settings.shuffles = 39;
    settings.trial_shuffles = 39;
    settings.surrogates = 0;
    settings.stability_splits = 0;
    settings.restarts = 1;
    settings.robustness = false;
    settings.sensitivity = false;
    settings
}

impl Judge {
    fn new(like: &Recording, settings: Settings, runs: u64, seed: u64) -> Outcome<Self> {
        let like = analyze(like, &settings, 0, &Silent)?;
        let mut comparing = compare::Settings::default();
        comparing.larger = false;
        let outcome = compare(&like, &comparing, seed, &Silent)?;
        Ok(Self {
            settings,
            comparison: outcome.ok().ok_or("the recording is too small")?.clone(),
            runs,
            next_seed: 100_000 * (seed + 1),
            n_favoured: 0,
            n_right: 0,
        })
    }

    /// Prints how often each family leads, and how often it is favoured.
    fn row(
        &mut self,
        table: &str,
        name: &str,
        truth: Family,
        record: impl Fn(u64) -> spikecast::Result<Recording> + Sync,
    ) -> Outcome<()> {
        let seeds = self.next_seed..self.next_seed + self.runs;
        self.next_seed = seeds.end;
        let weigh = |seed| {
            let analysis = analyze(&record(seed)?, &self.settings, 0, &Silent)?;
            Ok(self.comparison.weigh(&analysis))
        };
        let weighed: Vec<_> = seeds
            .into_par_iter()
            .map(weigh)
            .collect::<spikecast::Result<_>>()?;
        let weighed: Option<Vec<Weights>> = weighed.into_iter().collect();
        let weighed = weighed.ok_or("a recording lacks a part of its signature")?;

        let percent = |n: usize| {
            (100.0 * n as f64 / weighed.len() as f64)
                .round()
                .to_string()
        };
        let mut figures = vec![("True family".to_owned(), truth.name().to_owned())];
        for &family in Family::ALL {
            let led = weighed
                .iter()
                .filter(|weights| weights.families[0].name == family);
            let favoured = led
                .clone()
                .filter(|weights| weights.answer == Answer::Favoured)
                .count();
            figures.push((format!("{} leads (%)", family.name()), percent(led.count())));
            figures.push((
                format!("{} is favoured (%)", family.name()),
                percent(favoured),
            ));
            self.n_favoured += favoured;
            self.n_right += if family == truth { favoured } else { 0 };
        }
        let misfits = weighed
            .iter()
            .filter(|weights| weights.answer == Answer::NoneFits);
        figures.push(("No rule fits (%)".to_owned(), percent(misfits.count())));
        let size = if truth == Family::NoLearning {
            "Median excluded size"
        } else {
            "Median implied size"
        };
        figures.push((size.to_owned(), median_size(&weighed, truth)));
        let figures = figures
            .into_iter()
            .map(|(measure, value)| (measure, Some(value)));
        measured::print_case(table, name, self.runs, figures);
        Ok(())
    }
}

/// The size that is implied under the true family, or that is excluded if nothing learns.
fn median_size(weighed: &[Weights], truth: Family) -> String {
    let size = |weights: &Weights| match weights.size_under(truth) {
        Some(implied) => implied.size,
        None => weights.excluded_size.unwrap_or(f64::INFINITY),
    };
    let mut sizes: Vec<f64> = weighed.iter().map(size).collect();
    sizes.sort_by(f64::total_cmp);
    match sizes[sizes.len() / 2] {
        f64::INFINITY => "no limit".into(),
        median => format!("{median:.2}"),
    }
}
