//! Measures how often the forecast, and each verdict under `--auto`, fires where it should and where it should not. It
//! prints the rows of docs/measured/forecast.csv.
//!
//! ```text
//! cargo run --release --example calibrate_forecast                             # synthetic worlds
//! cargo run --release --example calibrate_forecast -- result/config.toml ...   # recordings with scrambled labels
//! ```

mod calcium;
#[path = "../common/measured.rs"]
mod measured;
mod worlds;

use std::error::Error;
use std::ops::Range;
use std::path::{Path, PathBuf};

use calcium::{FAST_MS, SLOW_MS};
use clap::Parser;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use spikecast::analysis::forecast::{self, Forecast};
use spikecast::analysis::{Settings, Summary, Verdict, analyze, timing};
use spikecast::io::{ReadOptions, read_recording};
use spikecast::{Event, Recording, Result, Silent};
use worlds::{Tuning, World};

/// In the order of `fired`.
const NULL_MEASURES: [&str; 6] = [
    "Forecast (%)",
    "Paper's predictor (%)",
    "Transfer (%)",
    "Plasticity (%)",
    "Specific (%)",
    "Packets (%)",
];

#[derive(Parser)]
struct Arguments {
    /// The config.toml of analysed recordings; without any, synthetic worlds are used
    configs: Vec<PathBuf>,
    /// Recordings for each row
    #[arg(long, default_value_t = 200)]
    runs: u64,
    /// The seed of the first of them
    #[arg(long, default_value_t = 10_000)]
    first_seed: u64,
    /// Only the synthetic worlds whose name holds this text
    #[arg(long, default_value = "")]
    only: String,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let seeds = arguments.first_seed..arguments.first_seed + arguments.runs;
    measured::print_header();
    if arguments.configs.is_empty() {
        null_worlds(&seeds, &arguments.only)?;
        planted_worlds(&seeds, &arguments.only)?;
        return Ok(calcium_worlds(&seeds, &arguments.only)?);
    }
    for config in &arguments.configs {
        let recording = load(config)?;
        let verdicts = null_verdicts(&seeds, |seed| scramble_labels(&recording, seed))?;
        // Scrambled labels leave the packets as they are, and a change over the session too.
        measured::print_case(
            "Labels scrambled",
            &config.display().to_string(),
            arguments.runs,
            NULL_MEASURES.into_iter().zip(verdicts).take(3),
        );
    }
    Ok(())
}

fn null_worlds(seeds: &Range<u64>, only: &str) -> Result<()> {
    for tuning in [Tuning::None, Tuning::Afresh] {
        let unequal = World {
            n_trials: [8, 80],
            ..World::new(tuning, 30, 40)
        };
        let four = World {
            n_stimuli: 4,
            ..World::new(tuning, 30, 40)
        };
        let worlds = [
            four,
            World {
                n_trials: [15, 90],
                ..four
            },
            World::new(tuning, 5, 20),
            World::new(tuning, 50, 40),
            World::new(tuning, 150, 160),
            unequal,
        ];
        for world in worlds.iter().filter(|world| name(world).contains(only)) {
            let verdicts = null_verdicts(seeds, |seed| world.record(seed))?;
            measured::print_case(
                "Nothing to find",
                &name(world),
                seeds.end - seeds.start,
                NULL_MEASURES.into_iter().zip(verdicts),
            );
        }
    }
    Ok(())
}

fn planted_worlds(seeds: &Range<u64>, only: &str) -> Result<()> {
    let linked = [
        (5, 10),
        (150, 20),
        (20, 40),
        (50, 80),
        (100, 160),
        (30, 320),
        (80, 640),
    ];
    let mut worlds = Vec::from(
        linked.map(|(latency_ms, width_ms)| World::new(Tuning::Linked, latency_ms, width_ms)),
    );
    worlds.extend([Tuning::Lasting, Tuning::Turning].map(|tuning| World::new(tuning, 30, 80)));
    worlds.push(World {
        n_trials: [8, 80],
        ..World::new(Tuning::Linked, 30, 40)
    });
    worlds.extend([[30, 30], [15, 90]].map(|n_trials| World {
        n_stimuli: 4,
        n_trials,
        ..World::new(Tuning::Linked, 30, 40)
    }));
    let one_stimulus = World {
        n_stimuli: 1,
        n_trials: [300, 300],
        ..World::new(Tuning::None, 30, 80)
    };
    worlds.extend([
        one_stimulus,
        World {
            shares_noise: false,
            ..one_stimulus
        },
    ]);
    worlds.retain(|world| name(world).contains(only));
    for world in worlds {
        let forecasts = seeds
            .clone()
            .into_par_iter()
            .map(|seed| forecast_of(&world, seed));
        let forecasts: Vec<Forecast> = forecasts.collect::<Result<_>>()?;
        let share = |holds: &dyn Fn(&Forecast) -> bool| {
            percent(forecasts.iter().map(|forecast| Some(holds(forecast))))
        };
        let fires = share(&|forecast| forecast.summary().verdict == Verdict::AboveChance);
        let beyond = share(&|forecast| {
            forecast.summary().beyond_persistence.verdict == Verdict::AboveChance
        });
        let mean_r2 = mean(forecasts.iter().map(|forecast| forecast.summary().best.r2));
        let covered = share(&|forecast| covers(forecast, &forecasts));
        let latency_ms = f64::from(world.latency_ms);
        let timed = share(&|forecast| (forecast.summary().onset_ms - latency_ms).abs() <= 10.0);
        measured::print_case(
            "The forecast alone",
            &name(&world),
            seeds.end - seeds.start,
            [
                ("Forecast (%)", fires),
                ("Beyond persistence (%)", beyond),
                ("Mean best R²", Some(format!("{mean_r2:.3}"))),
                ("Interval covers (%)", covered),
                ("Onset within 10 ms (%)", timed),
            ],
        );
    }
    Ok(())
}

fn calcium_worlds(seeds: &Range<u64>, only: &str) -> Result<()> {
    let measures = [
        "Forecast (%)",
        "Beyond persistence (%)",
        "Paper's predictor (%)",
        "Plasticity (%)",
    ];
    let lasting = World::new(Tuning::Lasting, 50, 320);
    let turning = World::new(Tuning::Turning, 50, 320);
    let rows = [
        (lasting, SLOW_MS, true),
        (
            World {
                n_stimuli: 4,
                ..lasting
            },
            SLOW_MS,
            true,
        ),
        (World::new(Tuning::Lasting, 50, 20), SLOW_MS, false),
        (lasting, SLOW_MS, false),
        (turning, SLOW_MS, false),
        (turning, FAST_MS, false),
    ];
    for (world, decay_ms, is_scrambled) in rows {
        let labels = if is_scrambled {
            ", labels scrambled"
        } else {
            ""
        };
        let name = format!(
            "Calcium with a decay of {decay_ms:?} ms: {}{labels}",
            name(&world)
        );
        if !name.contains(only) {
            continue;
        }
        let runs = seeds.clone().into_par_iter().map(|seed| {
            let spikes = world.record(seed)?;
            let spikes = if is_scrambled {
                scramble_labels(&spikes, seed)?
            } else {
                spikes
            };
            let analysis = analyze(
                &calcium::imaged(&spikes, &decay_ms, seed)?,
                &quick_auto(),
                seed,
                &Silent,
            )?;
            let [forecast, prediction, _, plasticity, ..] = fired(analysis.summary());
            let beyond = analysis
                .summary()
                .forecast
                .ok()
                .map(|forecast| forecast.beyond_persistence.verdict);
            Ok([
                forecast,
                beyond.map(|verdict| verdict == Verdict::AboveChance),
                prediction,
                plasticity,
            ])
        });
        let runs: Vec<_> = runs.collect::<Result<_>>()?;
        let shares = [0, 1, 2, 3].map(|column| percent(runs.iter().map(|run| run[column])));
        let figures = measures.into_iter().zip(shares);
        measured::print_case("Calcium", &name, seeds.end - seeds.start, figures);
    }
    Ok(())
}

fn forecast_of(world: &World, seed: u64) -> Result<Forecast> {
    let recording = world.record(seed)?;
    let mut settings = forecast::Settings::default();
    settings.shuffles = 199;
    forecast::sweep(
        &recording,
        &timing::measure(&recording, &Silent)?,
        &settings,
        seed,
        &Silent,
    )
}

/// The truth is the mean R² at the reported width over all recordings of the world, whichever width was their best.
fn covers(forecast: &Forecast, all: &[Forecast]) -> bool {
    let best = &forecast.summary().best;
    let at_that_width = all
        .iter()
        .flat_map(Forecast::by_scale)
        .filter(|scale| scale.width_ms == best.width_ms);
    let truth = mean(at_that_width.map(|scale| scale.r2));
    best.ci_r2
        .is_some_and(|[low, high]| (low..=high).contains(&truth))
}

fn quick_auto() -> Settings {
    let mut settings = Settings::default();
    settings.auto = true;
    settings.shuffles = 199;
    settings.surrogates = 19;
    settings.surrogate_spikes = 30_000;
    settings.stability_splits = 0;
    settings.restarts = 2;
    settings.robustness = false;
    settings.sensitivity = false;
    settings
}

/// How often each of `NULL_MEASURES` fires under `--auto`.
fn null_verdicts(
    seeds: &Range<u64>,
    make: impl Fn(u64) -> Result<Recording> + Sync,
) -> Result<Vec<Option<String>>> {
    let settings = quick_auto();
    let runs = seeds.clone().into_par_iter().map(|seed| {
        Ok(fired(
            analyze(&make(seed)?, &settings, seed, &Silent)?.summary(),
        ))
    });
    let runs: Vec<_> = runs.collect::<Result<_>>()?;
    Ok((0..6)
        .map(|column| percent(runs.iter().map(|run| run[column])))
        .collect())
}

/// `None` for a test that did not run.
fn fired(summary: &Summary) -> [Option<bool>; 6] {
    let fires = |verdict: Verdict| {
        (verdict != Verdict::Untested).then_some(verdict != Verdict::NotAboveChance)
    };
    [
        summary
            .forecast
            .ok()
            .and_then(|forecast| fires(forecast.verdict)),
        summary
            .prediction
            .ok()
            .and_then(|prediction| fires(prediction.verdict)),
        summary
            .transfer
            .ok()
            .and_then(|transfer| fires(transfer.verdict)),
        summary
            .plasticity
            .overall
            .ok()
            .and_then(|overall| fires(overall.verdict)),
        summary
            .plasticity
            .learning
            .specific
            .ok()
            .and_then(|specific| fires(specific.verdict)),
        summary
            .packets
            .ok()
            .and_then(|packets| packets.chance.ok())
            .map(|chance| chance.above_chance),
    ]
}

fn scramble_labels(recording: &Recording, seed: u64) -> Result<Recording> {
    let mut labels: Vec<&String> = recording
        .events()
        .iter()
        .map(|event| &event.stimulus)
        .collect();
    labels.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let events = recording
        .events()
        .iter()
        .zip(labels)
        .map(|(event, label)| Event::new(event.onset, event.offset, label));
    Recording::new(
        recording.units().to_vec(),
        events.collect(),
        Some(recording.observed().clone()),
    )
}

fn load(config: &Path) -> Result<Recording, Box<dyn Error>> {
    #[derive(serde::Deserialize)]
    struct Config {
        recording: PathBuf,
        reading: ReadOptions,
    }
    let saved: Config = toml::from_str(&std::fs::read_to_string(config)?)?;
    Ok(read_recording(
        config.with_file_name(saved.recording),
        &saved.reading,
    )?)
}

fn name(world: &World) -> String {
    let mut name = format!(
        "{:?}, latency {} ms, width {} ms",
        world.tuning, world.latency_ms, world.width_ms
    );
    if world.n_trials[0] != world.n_trials[1] {
        name += &format!(", {} to {} trials", world.n_trials[0], world.n_trials[1]);
    }
    if world.n_stimuli == 4 {
        name += ", four stimuli";
    }
    if world.n_stimuli == 1 {
        name += if world.shares_noise {
            ", one stimulus, shared gain"
        } else {
            ", one stimulus, slow drift"
        };
    }
    name
}

/// A share of under half of the recordings is given as a count, which shows how little it rests on.
fn percent(outcomes: impl Iterator<Item = Option<bool>>) -> Option<String> {
    let outcomes: Vec<Option<bool>> = outcomes.collect();
    let n_run = outcomes.iter().flatten().count();
    let n_fired = outcomes.iter().flatten().filter(|&&fired| fired).count();
    if n_run == 0 {
        None
    } else if 2 * n_run < outcomes.len() {
        Some(format!("{n_fired} of {n_run}"))
    } else {
        Some(format!("{:.1}", 100.0 * n_fired as f64 / n_run as f64))
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_indicator_is_no_more_than_persistence_and_a_reversal_can_be() {
        let beyond = |tuning, decay_ms, seed| {
            // Frames allow windows of 400 ms, which this response fills.
            let world = World {
                n_trials: [60, 60],
                ..World::new(tuning, 50, 400)
            };
            let spikes = world.record(seed).unwrap();
            let recording = calcium::imaged(&spikes, &decay_ms, seed).unwrap();
            let analysis = analyze(&recording, &quick_auto(), seed, &Silent).unwrap();
            let forecast = analysis.summary().forecast.ok().unwrap();
            assert_eq!(forecast.verdict, Verdict::AboveChance);
            forecast.beyond_persistence.verdict
        };
        let n_fired = |tuning, decay_ms: Range<f64>| {
            let verdicts = (0..4).map(|seed| beyond(tuning, decay_ms.clone(), seed));
            verdicts
                .filter(|&verdict| verdict == Verdict::AboveChance)
                .count()
        };
        assert_eq!(n_fired(Tuning::Lasting, SLOW_MS), 0);
        assert!(n_fired(Tuning::Turning, FAST_MS) > 0);
    }

    /// Relabelling without regard to the numbers of trials fires in a third of these.
    #[test]
    fn rare_stimuli_with_shared_noise_make_no_forecast() {
        let world = World {
            n_trials: [8, 80],
            ..World::new(Tuning::None, 30, 40)
        };
        let forecasts = (0..60)
            .into_par_iter()
            .map(|seed| forecast_of(&world, seed).unwrap());
        let n_fired = forecasts
            .filter(|forecast| forecast.summary().verdict == Verdict::AboveChance)
            .count();
        assert!(n_fired <= 7, "{n_fired}");
    }
}
