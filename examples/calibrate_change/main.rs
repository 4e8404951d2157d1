//! Measures how often the tests of change fire where they should and where they should not, and how often the interval
//! of the size covers the truth. It prints the rows of docs/measured/change.csv.
//!
//! ```text
//! cargo run --release --example calibrate_change                             # synthetic worlds
//! cargo run --release --example calibrate_change -- result/config.toml ...   # recordings with their trials in a random order
//! ```

#[path = "../common/measured.rs"]
mod measured;
mod worlds;

use std::error::Error;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Parser;
use ndarray::{Array3, Axis, s};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use spikecast::analysis::change::{self, ResponseChangeSummary, Settings};
use spikecast::analysis::epochs;
use spikecast::io::{ReadOptions, read_recording};
use spikecast::{Binned, Columns, Event, Recording, Result, Signal, Silent, Time, Unit, Window};
use worlds::{Truth, World};

const ALPHA: f64 = 0.05;
/// Fewer shuffles change the resolution of p, and not its validity.
const SHUFFLES: usize = 199;
const BINS: [Window; 2] = [
    Window::from_millis(-1_000, 0),
    Window::from_millis(0, 1_000),
];
/// The worlds in which all responses fall alike.
const FALLS: [Truth; 4] = [
    Truth::Habituation(1.0),
    Truth::Habituation(3.0),
    Truth::Ramp,
    Truth::Step,
];

#[derive(Parser)]
struct Arguments {
    /// The config.toml of analysed recordings; without any, synthetic worlds are used
    configs: Vec<PathBuf>,
    /// Recordings for each figure
    #[arg(long, default_value_t = 400)]
    runs: u64,
    /// The seed of the first of them
    #[arg(long, default_value_t = 10_000)]
    first_seed: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let seeds = arguments.first_seed..arguments.first_seed + arguments.runs;
    measured::print_header();
    if arguments.configs.is_empty() {
        return Ok(synthetic_worlds(&seeds)?);
    }
    for config in &arguments.configs {
        let runs = Trials::load(config)?.in_random_orders(&seeds)?;
        let tests: [(&str, Test); 6] = [
            ("overall fires", overall),
            ("by_stimulus fires", by_stimulus),
            ("strength fires", strength),
            ("the finding fires", any_test),
            ("any stimulus is named", any_stimulus),
            ("any unit is named", any_unit),
        ];
        print_shares(
            "Trials in a random order",
            &config.display().to_string(),
            &seeds,
            tests.map(|(measure, test)| (measure, share(&runs, test))),
        );
    }
    Ok(())
}

fn synthetic_worlds(seeds: &Range<u64>) -> Result<()> {
    for (name, world) in worlds::all() {
        let of = |truth| runs(&world, truth, seeds);
        let (nothing, walks) = (of(Truth::Nothing)?, of(Truth::Walk)?);
        let falls = FALLS
            .iter()
            .map(|&truth| of(truth))
            .collect::<Result<Vec<_>>>()?;
        let unequal = of(Truth::UnequalHabituation)?;
        let false_rates = falls
            .iter()
            .chain([&unequal])
            .filter_map(|runs| share(runs, by_stimulus));
        let known = FALLS
            .iter()
            .zip(&falls)
            .chain([(&Truth::Nothing, &nothing)]);
        let coverages = known.filter_map(|(&truth, runs)| coverage(&world, truth, runs));
        let shares = [
            ("no change: overall fires", share(&nothing, overall)),
            ("no change: by_stimulus fires", share(&nothing, by_stimulus)),
            ("no change: the finding fires", share(&nothing, any_test)),
            (
                "worst of five falls: by_stimulus fires",
                false_rates.reduce(f64::max),
            ),
            ("gains walk: by_stimulus fires", share(&walks, by_stimulus)),
            ("gains walk: overall fires", share(&walks, overall)),
            (
                "gains walk: overall fires over units too",
                share(&walks, overall_over_units),
            ),
            (
                "worst of no change and four falls: the size is covered",
                coverages.reduce(f64::min),
            ),
            ("habituation: overall fires", share(&falls[1], overall)),
            (
                "one response doubles: by_stimulus fires",
                share(&of(Truth::Doubling)?, by_stimulus),
            ),
        ];
        print_shares("Stimuli × repeats × units", name, seeds, shares);
    }
    Ok(())
}

/// Whether it fired, or `None` if it did not run.
type Test = fn(&ResponseChangeSummary) -> Option<bool>;

fn overall(change: &ResponseChangeSummary) -> Option<bool> {
    Some(change.whole.overall.p <= ALPHA)
}

fn overall_over_units(change: &ResponseChangeSummary) -> Option<bool> {
    Some(change.whole.overall.p.max(change.whole.p_over_units?) <= ALPHA)
}

fn by_stimulus(change: &ResponseChangeSummary) -> Option<bool> {
    Some(change.whole.by_stimulus.ok()?.p <= ALPHA)
}

fn strength(change: &ResponseChangeSummary) -> Option<bool> {
    Some(change.strength.as_ref()?.p <= ALPHA)
}

fn any_test(change: &ResponseChangeSummary) -> Option<bool> {
    Some(change.p_any <= ALPHA)
}

fn any_stimulus(change: &ResponseChangeSummary) -> Option<bool> {
    Some(
        change
            .stimuli
            .iter()
            .any(|own| own.q.is_some_and(|q| q <= ALPHA)),
    )
}

fn any_unit(change: &ResponseChangeSummary) -> Option<bool> {
    Some(change.units.n_rose + change.units.n_fell > 0)
}

fn share(
    runs: &[ResponseChangeSummary],
    test: impl Fn(&ResponseChangeSummary) -> Option<bool>,
) -> Option<f64> {
    let outcomes: Vec<bool> = runs.iter().filter_map(test).collect();
    let n_fired = outcomes.iter().filter(|&&fired| fired).count();
    (!outcomes.is_empty()).then(|| n_fired as f64 / outcomes.len() as f64)
}

/// Without a baseline the size is that of the whole rate, which the world does not fix.
fn coverage(world: &World, truth: Truth, runs: &[ResponseChangeSummary]) -> Option<f64> {
    let size = world.size(truth).filter(|_| world.has_baseline)?;
    share(runs, |change| {
        change
            .whole
            .overall
            .ci
            .map(|[low, high]| low <= size && size <= high)
    })
}

fn runs(world: &World, truth: Truth, seeds: &Range<u64>) -> Result<Vec<ResponseChangeSummary>> {
    let run = |seed: u64| {
        let session = world.session(truth, seed);
        let first_bin = usize::from(!world.has_baseline);
        let phase = |trial| {
            if world.is_after_step(trial) {
                "after"
            } else {
                "before"
            }
        };
        let trials = Trials {
            activity: session.activity.slice(s![.., .., first_bin..]).to_owned(),
            bins: BINS[first_bin..].to_vec(),
            signal: if world.is_continuous {
                Signal::Continuous
            } else {
                Signal::Counts
            },
            stimuli: session.stimuli.iter().map(usize::to_string).collect(),
            phases: world
                .has_phases
                .then(|| (0..world.n_trials()).map(phase).collect()),
        };
        trials.measure(seed)
    };
    seeds.clone().into_par_iter().map(run).collect()
}

/// Activity in a baseline, if there is one, and in a response.
#[derive(Clone)]
struct Trials {
    activity: Array3<f32>,
    bins: Vec<Window>,
    signal: Signal,
    stimuli: Vec<String>,
    phases: Option<Vec<&'static str>>,
}

impl Trials {
    fn measure(self, seed: u64) -> Result<ResponseChangeSummary> {
        let mut settings = Settings::default();
        settings.shuffles = SHUFFLES;
        settings.response = self.bins.last().copied();
        let mut columns = Columns::new(self.stimuli.len());
        if let Some(phases) = &self.phases {
            columns = columns.with("phase", phases)?;
            settings.phases = Some("phase".into());
        }
        let units = (0..self.activity.dim().1).map(|unit| Unit::new(unit.to_string(), Vec::new()));
        let events = self
            .stimuli
            .iter()
            .map(|stimulus| Event::new(Time::ZERO, None, stimulus.as_str()));
        let binned = Binned::new(self.activity, self.bins, Some(self.signal))?;
        let recording = Recording::from_binned(binned, units.collect(), events.collect(), columns)?;
        let change = change::measure(&recording, None, None, &settings, seed, &Silent)?;
        Ok(change.summary().clone())
    }

    /// The trials of an analysed recording, in the windows in which its change was measured.
    fn load(config: &Path) -> Result<Self, Box<dyn Error>> {
        #[derive(serde::Deserialize)]
        struct Config {
            recording: PathBuf,
            reading: ReadOptions,
        }
        let saved: Config = toml::from_str(&std::fs::read_to_string(config)?)?;
        let recording = read_recording(config.with_file_name(saved.recording), &saved.reading)?;
        let summary = std::fs::read(config.with_file_name("summary.json"))?;
        let summary: spikecast::analysis::Summary = serde_json::from_slice(&summary)?;
        let whole = &summary.change.ok().ok_or("change was not measured")?.whole;

        let in_ms = |[start, end]: [f64; 2]| {
            Some(Window::new(
                Time::from_seconds(start / 1e3)?,
                Time::from_seconds(end / 1e3)?,
            ))
        };
        let bins: Vec<Window> = whole
            .baseline_ms
            .into_iter()
            .chain([whole.window_ms])
            .filter_map(in_ms)
            .collect();
        let counts = bins
            .iter()
            .map(|&bin| epochs::counts(&recording, bin, bin.duration()));
        let counts = counts.collect::<Result<Vec<_>>>()?;
        Ok(Self {
            activity: ndarray::concatenate(
                Axis(2),
                &counts.iter().map(Array3::view).collect::<Vec<_>>(),
            )?,
            bins,
            signal: recording.binned().map_or(Signal::Counts, Binned::signal),
            stimuli: recording
                .events()
                .iter()
                .map(|event| event.stimulus.to_string())
                .collect(),
            phases: None,
        })
    }

    /// Each trial keeps its stimulus.
    fn in_random_orders(&self, seeds: &Range<u64>) -> Result<Vec<ResponseChangeSummary>> {
        let run = |seed: u64| {
            let mut order: Vec<usize> = (0..self.stimuli.len()).collect();
            order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
            let shuffled = Self {
                activity: self.activity.select(Axis(0), &order),
                stimuli: order
                    .iter()
                    .map(|&trial| self.stimuli[trial].clone())
                    .collect(),
                ..self.clone()
            };
            shuffled.measure(seed)
        };
        seeds.clone().into_par_iter().map(run).collect()
    }
}

fn print_shares<const N: usize>(
    table: &str,
    case: &str,
    seeds: &Range<u64>,
    shares: [(&str, Option<f64>); N],
) {
    let figures = shares.map(|(measure, share)| {
        let percent = share.map(|share| format!("{:.1}", 100.0 * share));
        (format!("{measure} (%)"), percent)
    });
    measured::print_case(table, case, seeds.end - seeds.start, figures);
}

#[cfg(test)]
mod tests {
    use super::worlds::Order;
    use super::*;

    const SEEDS: Range<u64> = 0..60;

    fn rate(world: &World, truth: Truth, test: Test) -> f64 {
        share(&runs(world, truth, &SEEDS).unwrap(), test).unwrap()
    }

    /// A test at the 5% level fires in over 8 of 60 runs less than once in 300.
    #[test]
    fn gains_are_no_change_by_stimulus() {
        let continuous = World {
            is_continuous: true,
            order: Order::Random,
            ..World::USUAL
        };
        for world in [World::USUAL, continuous] {
            assert!(rate(&world, Truth::Nothing, any_test) < 0.14);
            for truth in [Truth::Habituation(1.0), Truth::Walk] {
                assert!(
                    rate(&world, truth, by_stimulus) < 0.14,
                    "{world:?}, {truth:?}"
                );
            }
        }
    }

    #[test]
    fn a_doubling_is_found_and_a_fall_is_covered() {
        assert!(rate(&World::USUAL, Truth::Doubling, by_stimulus) > 0.6);
        for truth in FALLS {
            let runs = runs(&World::USUAL, truth, &SEEDS).unwrap();
            assert_eq!(share(&runs, overall), Some(1.0));
            assert!(
                coverage(&World::USUAL, truth, &runs) > Some(0.83),
                "{truth:?}"
            );
        }
    }
}
