//! Worlds that share no code with the simulations of `compare` or with `synth`, and that were kept out of all tuning.
//!
//! They have 45 units and 14 stimuli of 150 trials, onsets only, and no packets. Tuning is sparse, the late response
//! saturates with the early one, counts are overdispersed, and rules act trial by trial.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, Gamma, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use spikecast::synth::Family;
use spikecast::{Event, Recording, Time, Unit, Window};

const UNITS: usize = 45;
const STIMULI: usize = 14;
const TRIALS: usize = 150;
/// The seconds from one stimulus to the next.
pub const PERIOD: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub enum Foreign {
    Still,
    /// Each trial adds a share of its own noisy surprise to the late response, which comes to k over the session.
    TrialSurprise {
        k: f64,
    },
    /// The same at k = 1.5, in a third of the units.
    FewLearners,
    /// Only each unit's strongest late response grows.
    Winner,
    /// BCM, with a threshold that follows the unit's recent late counts.
    SlidingThreshold,
    /// Each unit's tuning slides toward that of the next stimulus.
    SlidingTuning,
    /// A slow oscillation scales late responses and adds spikes to every window.
    Arousal,
    /// A third of the units lose most of their spikes at some moment.
    LostUnits,
}

impl Foreign {
    pub const ALL: [(Self, &str, Family); 9] = [
        (
            Self::TrialSurprise { k: 1.0 },
            "Trial-by-trial surprise, k = 1",
            Family::ErrorDriven,
        ),
        (
            Self::TrialSurprise { k: 0.5 },
            "Trial-by-trial surprise, k = 0.5",
            Family::ErrorDriven,
        ),
        (
            Self::FewLearners,
            "Surprise in a third of the units, k = 1.5",
            Family::ErrorDriven,
        ),
        (
            Self::Winner,
            "Only the strongest response grows",
            Family::CorrelationDriven,
        ),
        (
            Self::SlidingThreshold,
            "BCM with a sliding threshold",
            Family::CorrelationDriven,
        ),
        (Self::Still, "Nothing changes", Family::NoLearning),
        (
            Self::SlidingTuning,
            "Tuning slides along the stimuli",
            Family::NoLearning,
        ),
        (Self::Arousal, "Arousal waxes and wanes", Family::NoLearning),
        (
            Self::LostUnits,
            "A third of the units are lost",
            Family::NoLearning,
        ),
    ];

    pub fn record(self, seed: u64) -> spikecast::Result<Recording> {
        let generator = &mut Generator::seed_from_u64(seed);
        let mut order: Vec<usize> = (0..TRIALS * STIMULI).map(|trial| trial % STIMULI).collect();
        order
            .chunks_mut(STIMULI)
            .for_each(|round| round.shuffle(generator));
        let cycles = generator.gen_range(0.5..3.0);
        let phase: f64 = generator.r#gen();
        let arousal = |progress: f64| match self {
            Self::Arousal => {
                0.5 + 0.5 * (std::f64::consts::TAU * (cycles * progress + phase)).sin()
            }
            _ => 0.0,
        };
        let units = (0..UNITS).map(|unit| {
            let spikes = Neuron::draw(self, generator).fire(&order, arousal, generator);
            Unit::new(unit.to_string(), spikes)
        });
        let events = (order.iter().enumerate())
            .map(|(trial, stimulus)| Event::new(time(onset(trial)), None, stimulus.to_string()));
        let observed = Window::new(Time::ZERO, time(onset(order.len())));
        Recording::new(
            units.collect(),
            events.collect(),
            Some([observed].into_iter().collect()),
        )
    }
}

fn onset(trial: usize) -> f64 {
    PERIOD * (trial + 1) as f64
}

fn time(seconds: f64) -> Time {
    Time::from_seconds(seconds).expect("a session is short")
}

fn gamma(shape: f64, generator: &mut Generator) -> f64 {
    generator.sample(Gamma::new(shape, 1.0 / shape).expect("the shape is positive"))
}

/// Rates are in spikes per window.
struct Neuron {
    world: Foreign,
    early: Vec<f64>,
    late: Vec<f64>,
    /// The part of the late response that follows from the early one.
    expected: Vec<f64>,
    resting: f64,
    /// Whether it is among the third of units that learn or are lost, and when it is lost.
    is_singled_out: bool,
    lost_at: f64,
}

impl Neuron {
    fn draw(world: Foreign, generator: &mut Generator) -> Self {
        let size = 0.3 * (0.5 * generator.sample::<f64, _>(StandardNormal)).exp();
        let drives: Vec<f64> = (0..STIMULI).map(|_| gamma(2.0, generator)).collect();
        let expected: Vec<f64> = drives.iter().map(|d| size * 4.0 * d / (3.0 + d)).collect();
        let late = expected
            .iter()
            .map(|p| 0.6 * p + 0.4 * size * gamma(1.5, generator));
        Self {
            world,
            early: drives.iter().map(|drive| size * drive).collect(),
            late: late.collect(),
            expected: expected.iter().map(|p| 0.6 * p + 0.4 * size).collect(),
            resting: 0.03 * gamma(2.0, generator),
            is_singled_out: generator.gen_bool(1.0 / 3.0),
            lost_at: generator.gen_range(0.2..0.9),
        }
    }

    fn fire(
        mut self,
        order: &[usize],
        arousal: impl Fn(f64) -> f64,
        generator: &mut Generator,
    ) -> Vec<Time> {
        let mean_late = self.late.iter().sum::<f64>() / STIMULI as f64;
        let strongest = self.late.iter().copied().fold(0.0, f64::max);
        let mut threshold = mean_late;
        let mut spikes = Vec::new();
        for (trial, &stimulus) in order.iter().enumerate() {
            let progress = trial as f64 / order.len() as f64;
            let [early, late] =
                [&self.early, &self.late].map(|rates| self.rate(rates, stimulus, progress));
            let is_lost = matches!(self.world, Foreign::LostUnits)
                && self.is_singled_out
                && progress > self.lost_at;
            let kept = if is_lost { 0.15 } else { 1.0 };
            let gain = kept * gamma(2.0, generator);
            let resting = kept * self.resting * (1.0 + 2.0 * arousal(progress));
            let late = gain * late * (1.0 + 0.6 * arousal(progress));
            let start = onset(trial);
            add_spikes(&mut spikes, start - 0.2, 0.25, 25.0 * resting, generator);
            add_spikes(&mut spikes, start + 0.015, 0.01, gain * early, generator);
            let count = add_spikes(&mut spikes, start + 0.03, 0.01, late, generator);

            let rate = self.late[stimulus];
            // Surprise builds on itself, so a rate of ln(1 + k) makes k of it.
            let surprise = |k: f64| k.ln_1p() * (count - self.expected[stimulus]);
            let change = match self.world {
                Foreign::TrialSurprise { k } => surprise(k),
                Foreign::FewLearners if self.is_singled_out => surprise(1.5),
                Foreign::Winner if rate >= strongest => 0.6 * rate,
                Foreign::SlidingThreshold => {
                    0.3 * rate.min(3.0 * mean_late) * (rate - threshold) / mean_late
                }
                _ => 0.0,
            };
            self.late[stimulus] = (rate + change / TRIALS as f64).max(0.0);
            threshold += (count - threshold) / 200.0;
        }
        spikes
    }

    fn rate(&self, rates: &[f64], stimulus: usize, progress: f64) -> f64 {
        let slid = match self.world {
            Foreign::SlidingTuning => 0.4 * progress,
            _ => 0.0,
        };
        (1.0 - slid) * rates[stimulus] + slid * rates[(stimulus + 1) % STIMULI]
    }
}

/// Adds Poisson spikes, `mean` of them on average, and returns their number.
fn add_spikes(
    spikes: &mut Vec<Time>,
    start: f64,
    seconds: f64,
    mean: f64,
    generator: &mut Generator,
) -> f64 {
    let before = spikes.len();
    let mut passed: f64 = generator.sample(Exp1);
    while passed < mean {
        spikes.push(time(start + seconds * passed / mean));
        passed += generator.sample::<f64, _>(Exp1);
    }
    (spikes.len() - before) as f64
}
