//! Measures how often each test fires, where it should and where it should not. It prints the rows of
//! docs/measured/paper.csv, and fails if a test that carries a verdict misses its limit.
//!
//! ```text
//! cargo run --release --example calibrate                             # synthetic worlds
//! cargo run --release --example calibrate -- result/config.toml ...   # analysed recordings, made null
//! cargo run --release --example calibrate -- --learning [CONFIG ...]  # docs/measured/learning.csv
//! ```

mod learning;
#[path = "../common/measured.rs"]
mod measured;
mod nulls;
mod plan;
mod tally;

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::Parser;
use spikecast::Recording;
use spikecast::analysis::Settings;
use spikecast::io::{ReadOptions, read_recording};
use spikecast::synth::synthesize;
use tally::{Tally, Test};

const MOST_FALSE_POSITIVES: f64 = 0.075;
const LEAST_POWER: f64 = 0.8;
/// A row with a miss is run again with this many times the recordings, the first ones included, and that run stands.
const RERUN_FACTOR: u64 = 5;

#[derive(Parser)]
struct Arguments {
    /// The config.toml of analysed recordings to make null; without any, synthetic worlds are used
    configs: Vec<PathBuf>,
    /// Recordings for each row
    #[arg(long, default_value_t = 400)]
    runs: u64,
    /// Only the synthetic rows whose table or name holds this text
    #[arg(long, default_value = "")]
    only: String,
    /// The rows on learning, in place of those on the paper's analyses
    #[arg(long)]
    learning: bool,
    /// The seed of the first recording of each row on learning
    #[arg(long, default_value_t = 1_000_000, requires = "learning")]
    first_seed: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments {
        configs,
        runs,
        only,
        learning,
        first_seed,
    } = Arguments::parse();
    if learning {
        let mut runs = learning::Runs::new(first_seed..first_seed + runs, only);
        calibrate_learning(&configs, &mut runs)?;
        return judge(runs.misses);
    }
    measured::print_header();
    let mut misses = 0;
    if configs.is_empty() {
        for table in plan::tables() {
            let settings = tally::trimmed(table.settings, table.tests);
            for (name, design) in table
                .rows
                .iter()
                .filter(|row| format!("{}: {}", table.title, row.0).contains(&only))
            {
                let make = |seed| Ok(synthesize(design, seed)?.recording);
                let measure = |runs| tally::run(runs, &settings, table.tests, make);
                misses += print_row(
                    table.title,
                    name,
                    runs,
                    table.tests,
                    (
                        |test| plan::is_null(test, design),
                        plan::must_be_found(design),
                    ),
                    measure,
                )?;
            }
        }
    }
    for null in nulls::NULLS.iter().filter(|_| !configs.is_empty()) {
        for path in &configs {
            let (recording, settings) = load(
                &std::fs::read_to_string(path)?,
                path.parent().unwrap_or(path),
            )?;
            let settings = tally::trimmed(settings, null.tests);
            let measure = |runs| {
                tally::run(runs, &settings, null.tests, |seed| {
                    (null.make)(&recording, seed)
                })
            };
            misses += print_row(
                null.name,
                &path.parent().unwrap_or(path).display().to_string(),
                runs,
                null.tests,
                (|_| true, false),
                measure,
            )?;
        }
    }
    judge(misses)
}

fn calibrate_learning(
    configs: &[PathBuf],
    runs: &mut learning::Runs,
) -> Result<(), Box<dyn Error>> {
    if configs.is_empty() {
        return runs.synthetic();
    }
    for path in configs {
        let folder = path.parent().unwrap_or(path);
        let (recording, settings) = load(&std::fs::read_to_string(path)?, folder)?;
        runs.real(&folder.display().to_string(), &recording, &settings)?;
    }
    Ok(())
}

fn judge(misses: usize) -> Result<(), Box<dyn Error>> {
    if misses > 0 {
        Err(format!("cells that miss their limit: {misses}").into())
    } else {
        Ok(())
    }
}

/// The recording and the settings that the text of a config.toml in `folder` describes.
fn load(config: &str, folder: &Path) -> Result<(Recording, Settings), Box<dyn Error>> {
    #[derive(serde::Deserialize)]
    struct Config {
        recording: PathBuf,
        reading: ReadOptions,
        analysis: Settings,
    }
    let config: Config = toml::from_str(config)?;
    Ok((
        read_recording(folder.join(config.recording), &config.reading)?,
        config.analysis,
    ))
}

/// Prints each test's rate, as power where there is an effect to find, and returns the number of misses.
fn print_row(
    table: &str,
    name: &str,
    mut runs: u64,
    tests: &[Test],
    (is_null, must_be_found): (impl Fn(Test) -> bool, bool),
    measure: impl Fn(u64) -> spikecast::Result<Vec<Tally>>,
) -> spikecast::Result<usize> {
    let rate = |tally: &Tally| tally.fired as f64 / tally.ran as f64;
    let misses = |tallies: &[Tally]| {
        let missed = |test: Test, rate: f64| {
            if is_null(test) {
                rate > MOST_FALSE_POSITIVES
            } else {
                must_be_found && rate < LEAST_POWER
            }
        };
        tests
            .iter()
            .zip(tallies)
            .filter(|(test, tally)| test.carries_a_verdict() && missed(**test, rate(tally)))
            .count()
    };
    let mut tallies = measure(runs)?;
    if misses(&tallies) > 0 {
        runs *= RERUN_FACTOR;
        tallies = measure(runs)?;
    }
    for (&test, tally) in tests.iter().zip(&tallies).filter(|(_, own)| own.ran > 0) {
        let kind = if is_null(test) {
            "false positives (%)"
        } else {
            "power (%)"
        };
        // Adding zero turns -0.00 into 0.00.
        let mean_r = (tally.mean_r * 100.0).round() / 100.0 + 0.0;
        let figures = [
            (kind, Some(format!("{:.1}", 100.0 * rate(tally)))),
            ("mean r", mean_r.is_finite().then(|| format!("{mean_r:.2}"))),
            (
                "runs in which it ran",
                (tally.ran as u64 != runs).then(|| tally.ran.to_string()),
            ),
        ];
        let figures = figures.map(|(what, value)| (format!("{}: {what}", test.name()), value));
        measured::print_case(table, name, runs, figures);
    }
    Ok(misses(&tallies))
}

#[cfg(test)]
mod tests;
