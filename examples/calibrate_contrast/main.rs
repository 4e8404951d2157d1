//! Measures how often the tests of contrasts, of tuning and of one area against another fire, where they should and where
//! they should not. It prints the rows of docs/measured/contrasts.csv.
//!
//! ```text
//! cargo run --release --example calibrate_contrast                        # synthetic worlds
//! cargo run --release --example calibrate_contrast -- FOLDER ...          # recordings with scrambled sides and stimuli
//! ```

mod stimuli;
mod worlds;

use std::path::{Path, PathBuf};

use clap::Parser;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use spikecast::analysis::contrast::{self, ContrastSummary, Earlier};
use spikecast::analysis::{Settings, auto, forecast, groups, packets, responses, timing};
use spikecast::io::{ReadOptions, read_recording};
use spikecast::synth::{self, Design, synthesize};
use spikecast::{Columns, Event, Recording, Result, Silent, Time, Window};
use worlds::{PLAIN, Schedule, World};

const ALPHA: f64 = 0.05;

#[derive(Parser)]
struct Arguments {
    /// Recordings that need no flag to be read; without any, synthetic worlds are used
    recordings: Vec<PathBuf>,
    /// Recordings for each figure
    #[arg(long, default_value_t = 200)]
    runs: u64,
    /// The seed of the first of them
    #[arg(long, default_value_t = 10_000)]
    first_seed: u64,
    /// Only the worlds whose names hold this
    #[arg(long, default_value = "")]
    only: String,
}

/// Each test that ran in one recording, and whether it fired.
type Fired = Vec<(&'static str, bool)>;

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    println!("world,test,runs,percent");
    if arguments.recordings.is_empty() {
        arguments.contrasts()?;
        arguments.states()?;
        arguments.areas()?;
        arguments.tuning()?;
    }
    arguments
        .recordings
        .iter()
        .try_for_each(|path| arguments.scrambled(path))
}

/// Fewer shuffles change the resolution of p, and not its validity.
fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.shuffles = 199;
    settings
}

impl Arguments {
    fn runs<T: Send>(
        &self,
        world: &str,
        run: impl Fn(u64) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        let n_runs = if world.contains(&self.only) {
            self.runs
        } else {
            0
        };
        (self.first_seed..self.first_seed + n_runs)
            .into_par_iter()
            .map(run)
            .collect()
    }

    fn print(&self, world: &str, run: impl Fn(u64) -> Result<Fired> + Sync + Send) -> Result<()> {
        print_rows(world, &self.runs(world, run)?.concat());
        Ok(())
    }

    fn contrasts(&self) -> Result<()> {
        let flip_flop = World {
            n_stimuli: 2,
            schedule: Schedule::FlipFlop,
            stimulus_gain_sd: 0.4,
            ..PLAIN
        };
        let worlds = [
            (
                "contrast null: drift",
                World {
                    drift: 0.5,
                    ..PLAIN
                },
            ),
            (
                "contrast null: drift and equal sides",
                World {
                    drift: 0.5,
                    schedule: Schedule::OneIn(2),
                    ..PLAIN
                },
            ),
            (
                "contrast null: drift and sparse counts",
                World {
                    drift: 0.5,
                    density: 0.15,
                    ..PLAIN
                },
            ),
            (
                "contrast null: drift and stimuli that swap roles",
                World {
                    drift: 0.5,
                    ..flip_flop
                },
            ),
            (
                "contrast null: drift and blocks of 30",
                World {
                    drift: 0.5,
                    schedule: Schedule::Blocks(30),
                    ..PLAIN
                },
            ),
            (
                "contrast null: halves of the session",
                World {
                    schedule: Schedule::Blocks(300),
                    ..PLAIN
                },
            ),
            (
                "surprise null: the response times 1.5",
                World {
                    response_gain: 1.5,
                    drift: 0.5,
                    ..PLAIN
                },
            ),
            (
                "surprise null: both windows times 1.5",
                World {
                    whole_gain: 1.5,
                    drift: 0.5,
                    ..PLAIN
                },
            ),
            (
                "contrast effect: late times 1.2",
                World {
                    late_gain: 1.2,
                    drift: 0.3,
                    ..PLAIN
                },
            ),
            (
                "contrast effect: late times 1.2 and stimuli that swap roles",
                World {
                    late_gain: 1.2,
                    drift: 0.3,
                    ..flip_flop
                },
            ),
            (
                "contrast effect: late times 2",
                World {
                    late_gain: 2.0,
                    drift: 0.3,
                    ..PLAIN
                },
            ),
        ];
        for (name, world) in worlds {
            self.print(name, |seed| {
                let made = world.make(seed)?;
                let mut settings = settings();
                // Every unit is then in the mean, whose truth is known.
                settings.threshold_sd = -1_000.0;
                settings.min_spikes = if world.late_gain > 1.0 {
                    1
                } else {
                    settings.min_spikes
                };
                let responses =
                    responses::measure(&made.recording, &settings.responses(), &Silent)?;
                let forecast = sweep(&made.recording, 19, seed).ok();
                let mut earlier = Earlier::default();
                (earlier.responses, earlier.forecast) = (Some(&responses), forecast.as_ref());
                let found = contrast(&made.recording, earlier, "side=a:b", seed)?;

                let mut fired = fired_in(&found);
                let truth = (world.late_gain - 1.0) * made.late_hz;
                for (test, own) in [
                    ("late covers the truth", &found.late),
                    ("surprise covers the truth", &found.surprise),
                ] {
                    fired.extend(
                        own.ok()
                            .filter(|_| truth > 0.0)
                            .map(|own| (test, own.ci[0] <= truth && truth <= own.ci[1])),
                    );
                }
                Ok(fired)
            })?;
        }
        Ok(())
    }

    fn states(&self) -> Result<()> {
        for (name, n_bouts) in [
            ("states null: two bouts", 2),
            ("states null: twenty bouts", 20),
        ] {
            self.print(name, |seed| {
                let mut design = Design::new(synth::World::Static);
                (design.n_units, design.n_trials) = (30, 30);
                let mut recording = synthesize(&design, seed)?.recording;
                let bout = recording.observed().duration() / n_bouts;
                for (state, first) in [("a", 0), ("b", 1)] {
                    let bouts = (first..n_bouts)
                        .step_by(2)
                        .map(|own| Window::new(bout * own, bout * (own + 1)));
                    recording = recording.with_state(state, bouts.collect());
                }
                let mut settings = settings();
                (
                    settings.surrogates,
                    settings.stability_splits,
                    settings.restarts,
                ) = (0, 0, 1);
                let responses = responses::measure(&recording, &settings.responses(), &Silent)?;
                let packets =
                    packets::detect(&recording, &settings.packets(Time::ZERO), seed, &Silent)?;
                let groups = groups::cluster(&packets, &settings.groups(), seed, &Silent)?;
                let mut earlier = Earlier::default();
                (earlier.responses, earlier.packets, earlier.groups) =
                    (Some(&responses), Some(&packets), Some(&groups));
                Ok(fired_in(&contrast(&recording, earlier, "state=a:b", seed)?))
            })?;
        }
        Ok(())
    }

    fn scrambled(&self, path: &Path) -> Result<()> {
        let recording = read_recording(path, &ReadOptions::default())?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let settings = auto::fit(&recording, &settings(), &Silent)?.settings;
        let responses = responses::measure(&recording, &settings.responses(), &Silent)?;
        let forecast = sweep(&recording, 19, 0).ok();
        let mut earlier = Earlier::default();
        (earlier.responses, earlier.forecast) = (Some(&responses), forecast.as_ref());
        self.print(&format!("{name} null: scrambled sides"), |seed| {
            let generator = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let share = if seed.is_multiple_of(2) { 0.5 } else { 0.2 };
            let sides = Vec::from_iter(
                recording
                    .events()
                    .iter()
                    .map(|_| if generator.gen_bool(share) { "a" } else { "b" }),
            );
            let scrambled = rebuilt(
                &recording,
                recording.events().to_vec(),
                Columns::new(sides.len()).with("side", sides)?,
            )?;
            Ok(fired_in(&contrast(&scrambled, earlier, "side=a:b", seed)?))
        })?;
        self.print(&format!("{name} null: scrambled stimuli"), |seed| {
            let mut events = recording.events().to_vec();
            let mut stimuli = Vec::from_iter(events.iter().map(|event| event.stimulus.clone()));
            stimuli.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
            events
                .iter_mut()
                .zip(stimuli)
                .for_each(|(event, stimulus)| event.stimulus = stimulus);
            stimuli::of_stimuli(&rebuilt(&recording, events, Columns::default())?, seed)
        })
    }
}

fn rebuilt(recording: &Recording, events: Vec<Event>, columns: Columns) -> Result<Recording> {
    let units = recording.units().to_vec();
    match recording.binned() {
        Some(binned) => Recording::from_binned(binned.clone(), units, events, columns),
        None => Recording::with_columns(units, events, columns, Some(recording.observed().clone())),
    }
}

fn sweep(recording: &Recording, shuffles: usize, seed: u64) -> Result<forecast::Forecast> {
    let mut settings = settings().forecast();
    settings.shuffles = shuffles;
    forecast::sweep(
        recording,
        &timing::measure(recording, &Silent)?,
        &settings,
        seed,
        &Silent,
    )
}

fn contrast(
    recording: &Recording,
    earlier: Earlier,
    sides: &str,
    seed: u64,
) -> Result<ContrastSummary> {
    Ok(contrast::measure(
        recording,
        earlier,
        &contrast::Settings::new(sides),
        seed,
        &Silent,
    )?
    .summary()
    .clone())
}

fn fired_in(found: &ContrastSummary) -> Fired {
    let tests = [
        ("early", &found.early),
        ("late", &found.late),
        ("surprise", &found.surprise),
        ("forecast", &found.forecast),
        ("packet_rate", &found.packet_rate),
        ("transfer", &found.transfer),
    ];
    let mut fired = Vec::from_iter(
        tests
            .into_iter()
            .filter_map(|(test, own)| Some((test, own.ok()?.p <= ALPHA))),
    );
    fired.extend(
        found
            .trials
            .as_ref()
            .map(|own| ("any unit", own.n_units_higher + own.n_units_lower > 0)),
    );
    fired.push(("the finding", found.p <= ALPHA));
    fired
}

fn print_rows(world: &str, fired: &[(&'static str, bool)]) {
    let mut printed = Vec::new();
    for (test, _) in fired {
        if !printed.contains(test) {
            let runs = Vec::from_iter(fired.iter().filter(|(own, _)| own == test));
            let n_fired = runs.iter().filter(|(_, has_fired)| *has_fired).count();
            println!(
                "{world},{test},{},{:.1}",
                runs.len(),
                100.0 * n_fired as f64 / runs.len() as f64
            );
            printed.push(test);
        }
    }
}
