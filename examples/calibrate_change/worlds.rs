//! Synthetic sessions whose change is known: each unit's activity before and after each stimulus.

use ndarray::Array3;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{Gamma, LogNormal, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The share of the evoked response that is lost where all of it falls.
const FALL: f64 = 0.6;
/// The standard deviation of a unit's log gain by the end of a walk.
const WALK: f64 = 0.5;
/// The same of the gain that all units share in one trial.
const SHARED_GAIN: f64 = 0.15;
/// The noise of a continuous signal: each unit's own, and what all share.
const NOISE: [f64; 2] = [1.5, 0.5];
const BLOCK_LENGTH: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Order {
    /// Every stimulus once, in a random order, and then again.
    Rounds,
    Random,
    /// The first of two stimuli has a fifth of the trials at first, and four fifths at last.
    Shifting,
    /// The stimuli take turns in blocks of ten trials.
    Blocks,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    Nothing,
    /// All evoked responses fall with this time constant, in repeats. In blocks they recover with each.
    Habituation(f64),
    /// The same, with a time constant of 3, and to a depth of each unit's own.
    UnequalHabituation,
    /// They fall evenly through the session.
    Ramp,
    /// They fall at once, two fifths of the way through it.
    Step,
    /// Each unit's gain takes a random walk.
    Walk,
    /// The evoked response to one stimulus doubles evenly.
    Doubling,
}

#[derive(Debug, Clone, Copy)]
pub struct World {
    pub n_stimuli: usize,
    pub n_repeats: usize,
    pub n_units: usize,
    pub order: Order,
    pub is_continuous: bool,
    pub has_baseline: bool,
    /// Whether the trials before the step are one phase, and the rest another.
    pub has_phases: bool,
}

pub struct Session {
    pub stimuli: Vec<usize>,
    /// Trial × unit × (baseline, response), as rates over one second each.
    pub activity: Array3<f32>,
}

impl World {
    pub const USUAL: Self = Self {
        n_stimuli: 8,
        n_repeats: 20,
        n_units: 40,
        order: Order::Rounds,
        is_continuous: false,
        has_baseline: true,
        has_phases: false,
    };

    pub fn n_trials(&self) -> usize {
        self.n_stimuli * self.n_repeats
    }

    pub fn is_after_step(&self, trial: usize) -> bool {
        5 * trial >= 2 * self.n_trials()
    }

    /// The change of the mean evoked response as a share of its start, where all units and stimuli have the same.
    pub fn size(&self, truth: Truth) -> Option<f64> {
        let n_repeats = if self.order == Order::Blocks {
            BLOCK_LENGTH
        } else {
            self.n_repeats
        };
        match truth {
            Truth::Nothing => Some(0.0),
            Truth::Step => Some(-FALL),
            _ if self.has_phases => None,
            Truth::Habituation(tau) => {
                Some(-FALL * (1.0 - (-(n_repeats as f64 - 1.0) / tau).exp()))
            }
            Truth::Ramp => Some(-FALL),
            _ => None,
        }
    }

    pub fn session(&self, truth: Truth, seed: u64) -> Session {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let stimuli = self.stimuli(random);
        let n_trials = self.n_trials();
        let mut counts = vec![0; self.n_stimuli];
        let mut repeats = Vec::new();
        for &stimulus in &stimuli {
            let restarts = if self.order == Order::Blocks {
                BLOCK_LENGTH
            } else {
                usize::MAX
            };
            repeats.push((counts[stimulus] % restarts) as f64);
            counts[stimulus] += 1;
        }
        let normal = |random: &mut Xoshiro256PlusPlus| random.sample::<f64, _>(StandardNormal);
        let shared: Vec<[f64; 2]> = (0..n_trials)
            .map(|_| [normal(random), normal(random)])
            .collect();

        let mut activity = Array3::zeros((n_trials, self.n_units, 2));
        for unit in 0..self.n_units {
            let resting = random.sample(LogNormal::new(0.0, 0.7).expect("the spread is positive"));
            let amplitude =
                random.sample(LogNormal::new(0.6, 1.0).expect("the spread is positive"));
            let preference = Gamma::new(2.0, 0.5).expect("both are positive");
            let tuning: Vec<f64> = (0..self.n_stimuli)
                .map(|_| amplitude * random.sample(preference))
                .collect();
            let own_fall: f64 = random.r#gen();
            let mut log_gain = 0.0;
            for (trial, &stimulus) in stimuli.iter().enumerate() {
                let position = trial as f64 / (n_trials - 1) as f64;
                let risen = |tau: f64| 1.0 - (-repeats[trial] / tau).exp();
                let factor = match truth {
                    Truth::Habituation(tau) => 1.0 - FALL * risen(tau),
                    Truth::UnequalHabituation => 1.0 - own_fall * risen(3.0),
                    Truth::Ramp => 1.0 - FALL * position,
                    Truth::Step if self.is_after_step(trial) => 1.0 - FALL,
                    Truth::Doubling if stimulus == 0 => 1.0 + position,
                    _ => 1.0,
                };
                if truth == Truth::Walk {
                    let step = WALK / (n_trials as f64).sqrt();
                    // The second term keeps the expected gain at 1.
                    log_gain += step * normal(random) - step * step / 2.0;
                }
                let gain = (log_gain + SHARED_GAIN * shared[trial][0]).exp();
                for (bin, mean) in [resting, resting + factor * tuning[stimulus]]
                    .into_iter()
                    .enumerate()
                {
                    let value = if self.is_continuous {
                        gain * mean
                            + NOISE[0] * normal(random)
                            + NOISE[1] * shared[trial][1] * bin as f64
                    } else {
                        random.sample(Poisson::new(gain * mean).expect("the rate is positive"))
                    };
                    activity[[trial, unit, bin]] = value as f32;
                }
            }
        }
        Session { stimuli, activity }
    }

    fn stimuli(&self, random: &mut impl Rng) -> Vec<usize> {
        let trials = 0..self.n_trials();
        let mut stimuli: Vec<usize> = trials.clone().map(|trial| trial % self.n_stimuli).collect();
        match self.order {
            Order::Rounds => stimuli
                .chunks_mut(self.n_stimuli)
                .for_each(|round| round.shuffle(random)),
            Order::Random => stimuli.shuffle(random),
            Order::Shifting => {
                let share = |trial: usize| 0.2 + 0.6 * trial as f64 / self.n_trials() as f64;
                stimuli = trials
                    .map(|trial| usize::from(!random.gen_bool(share(trial))))
                    .collect();
            }
            Order::Blocks => {
                stimuli = trials
                    .map(|trial| trial / BLOCK_LENGTH % self.n_stimuli)
                    .collect()
            }
        }
        stimuli
    }
}

/// The designs of the calibration, by name.
pub fn all() -> Vec<(&'static str, World)> {
    let usual = World::USUAL;
    let sized = |n_stimuli, n_repeats, n_units| World {
        n_stimuli,
        n_repeats,
        n_units,
        ..usual
    };
    vec![
        ("8 × 20 × 40", usual),
        (
            "8 × 20 × 40, continuous",
            World {
                is_continuous: true,
                ..usual
            },
        ),
        (
            "8 × 20 × 40, in random order",
            World {
                order: Order::Random,
                ..usual
            },
        ),
        (
            "8 × 20 × 40, with no baseline",
            World {
                order: Order::Random,
                has_baseline: false,
                ..usual
            },
        ),
        (
            "8 × 20 × 40, in two phases",
            World {
                has_phases: true,
                ..usual
            },
        ),
        ("1 × 30 × 20", sized(1, 30, 20)),
        (
            "2 × 8 × 300, continuous",
            World {
                is_continuous: true,
                ..sized(2, 8, 300)
            },
        ),
        (
            "2 × 75 × 40, shifting shares",
            World {
                order: Order::Shifting,
                ..sized(2, 75, 40)
            },
        ),
        (
            "3 × 60 × 20, in blocks of 10",
            World {
                order: Order::Blocks,
                ..sized(3, 60, 20)
            },
        ),
        (
            "60 × 8 × 30, in random order",
            World {
                order: Order::Random,
                ..sized(60, 8, 30)
            },
        ),
    ]
}
