//! The tests of one area against another, and of tuning.

use spikecast::analysis::{Verdict, between, timing, tuning};
use spikecast::{Recording, Result, Silent, Time};

use crate::worlds::{PLAIN, World};
use crate::{ALPHA, Arguments, Fired, print_rows, settings, sweep};

impl Arguments {
    pub fn areas(&self) -> Result<()> {
        let plain = World {
            n_stimuli: 16,
            n_trials: 800,
            ..PLAIN
        };
        let worlds = [
            (
                "areas null: a gain in each trial",
                World {
                    trial_gain_sd: 0.5,
                    drift: 0.3,
                    ..plain
                },
            ),
            (
                "areas null: a gain for each stimulus too",
                World {
                    trial_gain_sd: 0.5,
                    stimulus_gain_sd: 0.5,
                    ..plain
                },
            ),
            (
                "areas null: a gain and one stimulus",
                World {
                    trial_gain_sd: 0.5,
                    n_stimuli: 1,
                    density: 3.0,
                    ..plain
                },
            ),
            (
                "areas null: unrelated late tuning and shared noise",
                World {
                    persists: false,
                    target_noise: 0.8,
                    ..plain
                },
            ),
            (
                "areas effect: a pattern in each trial",
                World {
                    trial_drive: 0.5,
                    ..plain
                },
            ),
            (
                "areas effect: a pattern over stimuli",
                World {
                    stimulus_drive: 0.5,
                    ..plain
                },
            ),
        ];
        for (name, world) in worlds {
            // Each ten runs record the same units and stimuli, whose mean is the truth for their intervals.
            let runs = self.runs(name, |seed| {
                let recording = world
                    .record((seed - self.first_seed) / 10 + self.first_seed, seed)?
                    .recording;
                let timing = timing::measure(&recording, &Silent)?;
                let found = between::test(
                    &recording,
                    &timing,
                    &between::Settings::new("unit<20", "unit>=20"),
                    &Silent,
                )?;
                let population = sweep(&recording, 19, seed)?.summary().population.clone();
                let mut fired = vec![
                    ("between", found.forecast.added.p <= ALPHA),
                    ("swapped", found.swapped.added.p <= ALPHA),
                ];
                fired.extend(
                    population.map(|own| ("population", own.verdict != Verdict::NotAboveChance)),
                );
                let planted = if world.trial_drive > 0.0 {
                    found.single_trials
                } else {
                    found.across_stimuli
                };
                Ok((fired, planted.unwrap_or(found.forecast).added))
            })?;
            let covers = runs.chunks(10).flat_map(|runs| {
                let truth = runs.iter().map(|(_, added)| added.r2).sum::<f64>() / runs.len() as f64;
                let intervals = runs.iter().filter_map(|(_, added)| added.ci_r2);
                intervals.map(move |[low, high]| {
                    ("between covers its mean", low <= truth && truth <= high)
                })
            });
            let covers = covers.filter(|_| name.contains("effect"));
            print_rows(
                name,
                &Vec::from_iter(
                    runs.iter()
                        .flat_map(|(fired, _)| fired.clone())
                        .chain(covers),
                ),
            );
        }
        Ok(())
    }

    pub fn tuning(&self) -> Result<()> {
        let minority = World {
            n_units: 150,
            n_stimuli: 12,
            n_trials: 240,
            tuned: 0.05,
            tuning_sd: 0.8,
            ..PLAIN
        };
        let worlds = [
            (
                "tuning null: gain and drift",
                World {
                    tuned: 0.0,
                    trial_gain_sd: 0.5,
                    drift: 0.5,
                    ..PLAIN
                },
            ),
            (
                "tuning null: sparse counts and 60 stimuli",
                World {
                    tuned: 0.0,
                    density: 0.1,
                    n_stimuli: 60,
                    n_trials: 300,
                    ..PLAIN
                },
            ),
            (
                "minority null: unrelated late tuning",
                World {
                    persists: false,
                    ..minority
                },
            ),
            ("minority effect: lasting tuning", minority),
        ];
        for (name, world) in worlds {
            self.print(name, |seed| of_stimuli(&world.make(seed)?.recording, seed))?;
        }
        Ok(())
    }
}

/// The tests that set the stimuli against each other.
pub fn of_stimuli(recording: &Recording, seed: u64) -> Result<Fired> {
    let timing = timing::measure(recording, &Silent).ok();
    let tuning = tuning::test(
        recording,
        timing.as_ref(),
        &settings().tuning(Time::ZERO),
        seed,
        &Silent,
    )
    .ok();
    let mut fired = Vec::from_iter(tuning.map(|own| ("tuning", own.summary().p <= ALPHA)));
    let is_above = |verdict: Verdict| verdict != Verdict::NotAboveChance;
    if let Ok(forecast) = sweep(recording, 199, seed)
        && let Some(population) = &forecast.summary().population
    {
        let summary = forecast.summary();
        let of_minority = summary
            .tuned_units
            .as_ref()
            .is_some_and(|own| is_above(own.verdict));
        fired.push(("population", is_above(population.verdict)));
        fired.push(("forecast of all units", is_above(summary.verdict)));
        fired.push((
            "forecast of all or of a minority",
            is_above(summary.verdict) || of_minority,
        ));
    }
    Ok(fired)
}
