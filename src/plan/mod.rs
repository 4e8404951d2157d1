//! How large an experiment has to be to show that change follows surprise.
//!
//! Recordings are simulated from a few numbers on how the units fire, taken from a pilot or stated, and each is given
//! the test of specificity that [`analyze`](crate::analysis::analyze) runs.
//!
//! ```
//! use spikecast::plan::{Settings, plan};
//!
//! let mut settings = Settings::default();
//! settings.k = 1.0;
//! settings.population.late_hz = 15.0;
//! (settings.units, settings.stimuli, settings.runs) = (vec![40], vec![8], 20);
//! let plan = plan(&settings, 0, &spikecast::Silent)?;
//! println!("{:?} trials of each stimulus", plan.experiments[0].trials_needed);
//! # Ok::<(), spikecast::Error>(())
//! ```

mod settings;
mod simulate;

use polars::prelude::DataFrame;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};

pub use settings::Settings;

use crate::analysis::learning::FEWEST_TRIALS;
use crate::analysis::learning::evidence::{Over, Parts, Score, Weighted};
use crate::analysis::learning::search::enough_for;
use crate::stats::random::{Generator, stream};
use crate::study::FEWEST_ANIMALS;
use crate::table::Table;
use crate::{Progress, Result};
use simulate::{Room, Simulated};

/// The trials of each stimulus that are tried.
pub(crate) const TRIALS: [f64; 2] = [FEWEST_TRIALS as f64, 2_000.0];
pub(crate) const MOST_ANIMALS: usize = 60;

/// What it takes to find an effect, for each number of units and of stimuli.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// What was asked, and assumed.
    pub settings: Settings,
    /// The seed of the simulations.
    pub seed: u64,
    /// One for each number of units and of stimuli.
    pub experiments: Vec<Experiment>,
}

/// One number of units and of stimuli.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Experiment {
    /// Responsive units in a recording.
    pub n_units: usize,
    /// Stimuli, interleaved.
    pub n_stimuli: usize,
    /// The trials of each stimulus at which one recording has the wanted power. `None` beyond 2,000.
    pub trials_needed: Option<usize>,
    /// The power of one recording with the settings' number of trials.
    pub power: f64,
    /// The animals, with one such recording each, at which a study has the wanted power. `None` beyond 60.
    pub animals_needed: Option<usize>,
    /// The trials from which on each simulated recording showed the effect, in increasing order.
    #[serde(skip)]
    pub(crate) thresholds: Vec<f64>,
}

/// Simulates each experiment of `settings`. The same settings and seed give the same plan on any number of threads.
///
/// # Errors
/// If a setting is out of range.
pub fn plan(settings: &Settings, seed: u64, progress: &dyn Progress) -> Result<Plan> {
    settings.check()?;
    let n_runs = settings.units.len() * settings.stimuli.len() * settings.runs;
    progress.stage("Simulating experiments", n_runs as u64);
    let with_stimuli = |&n_units: &usize| {
        settings
            .stimuli
            .iter()
            .map(move |&n_stimuli| (n_units, n_stimuli))
    };
    let sizes = Vec::from_iter(settings.units.iter().flat_map(with_stimuli));
    let experiments = sizes.into_par_iter().with_max_len(1);
    let experiments = experiments
        .map(|(n_units, n_stimuli)| {
            Experiment::simulate(n_units, n_stimuli, settings, seed, progress)
        })
        .collect::<Result<_>>()?;
    Ok(Plan {
        settings: settings.clone(),
        seed,
        experiments,
    })
}

/// What one simulated recording showed.
struct Run {
    threshold: f64,
    /// Whether it showed the effect with the settings' trials.
    is_shown: bool,
    /// Its test with those trials, and with a k of its own as an animal has.
    as_animal: Parts,
}

impl Experiment {
    fn simulate(
        n_units: usize,
        n_stimuli: usize,
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let purpose = format!("plan {n_units} units, {n_stimuli} stimuli");
        // An analysis tests the late window and the whole response, and only the better of the two is simulated.
        let level = settings.alpha / 2.0;
        let needed_z = Normal::standard().inverse_cdf(1.0 - level);
        let n_trials = settings.trials as f64;
        let run = |room: &mut Room, index: usize| {
            let generator = &mut stream(seed, &purpose, index as u64);
            let recording = Simulated::draw(n_units, n_stimuli, settings, generator);
            let mut margin = |n_trials: f64| {
                let parts = recording.test(settings.k, n_trials, room).list();
                parts
                    .into_iter()
                    .map(Score::z)
                    .fold(f64::INFINITY, f64::min)
                    - needed_z
            };
            let given = Tried {
                n_trials,
                margin: margin(n_trials),
            };
            let animal_k = settings.k
                * (1.0 + settings.animal_spread * generator.sample::<f64, _>(StandardNormal));
            let run = Run {
                threshold: trials_needed(given, margin),
                is_shown: given.margin >= 0.0,
                as_animal: recording.test(animal_k, n_trials, room),
            };
            progress.step(1)?;
            Ok(run)
        };
        let runs: Vec<Run> = (0..settings.runs)
            .into_par_iter()
            .map_init(Room::default, run)
            .collect::<Result<_>>()?;
        let mut thresholds: Vec<f64> = runs.iter().map(|run| run.threshold).collect();
        thresholds.sort_by(f64::total_cmp);
        let has_power = |&n_animals: &usize| {
            study_power(
                &runs,
                n_animals,
                level,
                &mut stream(seed, &purpose, u64::MAX),
            ) >= settings.power
        };
        let sizes: Vec<usize> = (FEWEST_ANIMALS..=MOST_ANIMALS).collect();
        let too_few = if has_power(&sizes[0]) {
            0
        } else {
            sizes.partition_point(|size| !has_power(size))
        };
        Ok(Self {
            n_units,
            n_stimuli,
            trials_needed: enough_for(settings.power, &thresholds)
                .map(|trials| trials.ceil() as usize),
            power: runs.iter().filter(|run| run.is_shown).count() as f64 / runs.len() as f64,
            animals_needed: sizes.get(too_few).copied(),
            thresholds,
        })
    }

    /// The presentations of all stimuli that one recording needs.
    pub fn presentations_needed(&self) -> Option<usize> {
        Some(self.trials_needed? * self.n_stimuli)
    }
}

/// A number of trials, and by how many standard errors the weakest part of the test then passes.
#[derive(Debug, Clone, Copy)]
struct Tried {
    n_trials: f64,
    margin: f64,
}

/// The trials at which `margin` reaches zero; infinite if it does not within [`TRIALS`].
///
/// It rises smoothly with their logarithm, so one step that passes zero, and a straight line back, are usually enough.
fn trials_needed(mut last: Tried, mut margin: impl FnMut(f64) -> f64) -> f64 {
    /// About what e times the trials add to the margin.
    const GAIN: f64 = 1.3;
    /// Each step goes this much further in log trials than it seems to need, and at most that far.
    const OVERSHOOT: f64 = 0.2;
    const LONGEST_STEP: f64 = 1.4;
    let is_shown = last.margin >= 0.0;
    loop {
        let length = (last.margin.abs() / GAIN + OVERSHOOT).min(LONGEST_STEP);
        let step = if is_shown { -length } else { length };
        let n_trials = (last.n_trials * step.exp()).clamp(TRIALS[0], TRIALS[1].max(last.n_trials));
        if n_trials == last.n_trials {
            return if is_shown { n_trials } else { f64::INFINITY };
        }
        let next = Tried {
            n_trials,
            margin: margin(n_trials),
        };
        if (next.margin >= 0.0) != is_shown {
            let share = last.margin / (last.margin - next.margin);
            let needed = last.n_trials * (next.n_trials / last.n_trials).powf(share);
            return if needed <= TRIALS[1] {
                needed
            } else {
                f64::INFINITY
            };
        }
        last = next;
    }
}

/// The share of studies that find the effect, when their animals are drawn from `runs`.
fn study_power(runs: &[Run], n_animals: usize, alpha: f64, generator: &mut Generator) -> f64 {
    const STUDIES: usize = 500;
    let finds = |_: &usize| {
        let animals = (0..n_animals).filter_map(|_| runs.choose(generator));
        let alike = |run: &Run| Weighted {
            item: run.as_animal,
            weight: 1.0,
            information: 1.0,
        };
        Parts::pooled_pass(&Vec::from_iter(animals.map(alike)), Over::Animals, alpha)
    };
    (0..STUDIES).filter(finds).count() as f64 / STUDIES as f64
}

impl Plan {
    /// A row for each experiment, as in `plan.csv`.
    pub fn frame(&self) -> DataFrame {
        self.table().to_frame()
    }

    pub(crate) fn table(&self) -> Table {
        Table::of("plan", &self.experiments)
            .column("n_units", |row| row.n_units)
            .column("n_stimuli", |row| row.n_stimuli)
            .column("trials_needed", |row| row.trials_needed)
            .column("presentations_needed", Experiment::presentations_needed)
            .column("n_trials", |_| self.settings.trials)
            .column("power", |row| row.power)
            .column("animals_needed", |row| row.animals_needed)
            .finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, Silent};

    fn small(k: f64) -> Settings {
        Settings {
            k,
            units: vec![20, 60],
            stimuli: vec![5],
            runs: 30,
            ..Settings::default()
        }
    }

    #[test]
    fn more_units_or_a_larger_effect_need_fewer_trials() {
        let trials = |k| {
            let plan = plan(&small(k), 0, &Silent).unwrap();
            [0, 1].map(|row| plan.experiments[row].trials_needed.unwrap())
        };
        let ([few_units, many_units], [larger_effect, _]) = (trials(0.5), trials(1.0));
        assert!(many_units < few_units && larger_effect < few_units);
    }

    #[test]
    fn the_trials_needed_are_found_from_either_side() {
        for (truth, found) in [
            (3.0, 8.0),
            (30.0, 30.0),
            (700.0, 700.0),
            (5e3, f64::INFINITY),
        ] {
            let margin = |n_trials: f64| 2.0 * (n_trials / truth).powf(0.5) - 2.0;
            let given = Tried {
                n_trials: 100.0,
                margin: margin(100.0),
            };
            let needed = trials_needed(given, margin);
            assert!(
                needed == found || (needed / found - 1.0).abs() < 0.15,
                "{needed}"
            );
        }
    }

    #[test]
    fn no_size_is_enough_without_a_link_from_early_to_late() {
        let mut settings = Settings {
            units: vec![20],
            ..small(1.0)
        };
        settings.population.link = 0.0;
        let plan = plan(&settings, 0, &Silent).unwrap();
        assert_eq!(plan.experiments[0].trials_needed, None);
    }

    #[test]
    fn a_setting_out_of_range_names_its_flag() {
        let error = plan(
            &Settings {
                stimuli: vec![1],
                ..small(1.0)
            },
            0,
            &Silent,
        )
        .unwrap_err();
        assert!(error.is_usage() && error.to_string().contains("--stimuli"));
        let cancelled = std::sync::atomic::AtomicBool::new(true);
        assert_eq!(
            plan(&small(1.0), 0, &cancelled).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
    }
}
