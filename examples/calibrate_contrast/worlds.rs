//! Synthetic recordings with two sides and two areas, in which the truth is known.

use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::{Columns, Event, Recording, Result, Time, Unit, Window};

const PERIOD_MS: i32 = 300;
/// A trial's rate is steady between these edges: rest, the early part of the response, its late part, and rest again.
const EDGES_MS: [i32; 5] = [-200, 10, 25, 40, 100];
const EARLY: usize = 1;
const LATE: usize = 2;
/// Of the typical unit, in each of those parts.
const EVOKED_HZ: [f64; 4] = [0.0, 40.0, 25.0, 0.0];
const REST_HZ: f64 = 5.0;

/// Which trials are on side A.
#[derive(Clone, Copy, PartialEq)]
pub enum Schedule {
    /// One in so many, at random.
    OneIn(usize),
    /// One in ten is the other of two stimuli, which swap roles halfway.
    FlipFlop,
    /// Every other block of so many trials.
    Blocks(usize),
}

/// The first half of the units is the source, and the second the target.
#[derive(Clone, Copy)]
pub struct World {
    pub n_units: usize,
    pub n_stimuli: usize,
    pub n_trials: usize,
    pub schedule: Schedule,
    /// Multiplies all rates.
    pub density: f64,
    /// The share of the units that is tuned, and the SD of the logarithm of their tuning.
    pub tuned: f64,
    pub tuning_sd: f64,
    /// Whether a unit's late tuning is its early one.
    pub persists: bool,
    /// How far the gain falls over the session, and the SD with which each unit's own gain wanders.
    pub drift: f64,
    /// The SD of the logarithm of a gain that all responses share: in each trial, and for each stimulus.
    pub trial_gain_sd: f64,
    pub stimulus_gain_sd: f64,
    /// On side A: a gain of the response, one of all activity in its two parts, and one of all activity in the late part.
    pub response_gain: f64,
    pub whole_gain: f64,
    pub late_gain: f64,
    /// The SD with which a pattern of the source's early activity drives one of the target's late activity: in each trial,
    /// and for each stimulus.
    pub trial_drive: f64,
    pub stimulus_drive: f64,
    /// The same for a pattern in each trial that the target's late activity has on its own.
    pub target_noise: f64,
}

pub const PLAIN: World = World {
    n_units: 40,
    n_stimuli: 8,
    n_trials: 600,
    schedule: Schedule::OneIn(10),
    density: 1.0,
    tuned: 1.0,
    tuning_sd: 0.5,
    persists: true,
    drift: 0.0,
    trial_gain_sd: 0.2,
    stimulus_gain_sd: 0.0,
    response_gain: 1.0,
    whole_gain: 1.0,
    late_gain: 1.0,
    trial_drive: 0.0,
    stimulus_drive: 0.0,
    target_noise: 0.0,
};

pub struct Made {
    pub recording: Recording,
    /// The mean late rate that all its trials would have on side B.
    pub late_hz: f64,
}

struct Trial {
    stimulus: usize,
    is_a: bool,
    /// Standard normal, as are the next two.
    gain: f64,
    drive: f64,
    noise: f64,
}

type Generator = Xoshiro256PlusPlus;

fn normal(generator: &mut Generator) -> f64 {
    generator.sample(StandardNormal)
}

/// A factor with a mean of 1, from a standard normal value.
fn factor(sd: f64, value: f64) -> f64 {
    (sd * value - sd * sd / 2.0).exp()
}

impl World {
    pub fn make(&self, seed: u64) -> Result<Made> {
        self.record(seed, seed)
    }

    /// The units and the stimuli come from one seed, and the trials and the spikes from the other.
    pub fn record(&self, animal: u64, session: u64) -> Result<Made> {
        let generator = &mut Generator::seed_from_u64(animal);
        let noise = &mut Generator::seed_from_u64(!session);
        let trials = Vec::from_iter((0..self.n_trials).map(|place| self.trial(place, noise)));
        let [gains, drives] =
            [0, 1].map(|_| Vec::from_iter((0..self.n_stimuli).map(|_| normal(generator))));
        let onset = |place: usize| Time::from_millis(PERIOD_MS * place as i32 - EDGES_MS[0]);
        let mut late_hz = 0.0;
        let mut units = Vec::new();
        for unit in 0..self.n_units {
            let is_source = 2 * unit < self.n_units;
            let size = self.density * factor(0.5, normal(generator));
            let tuning = self.tuning(unit, generator);
            let [loading, wander, phase] = [0; 3].map(|_| normal(generator));
            // Units follow the shared gain unequally.
            let gain_sd = self.trial_gain_sd * generator.gen_range(0.5..1.5);
            let mut spikes = Vec::new();
            for (place, trial) in trials.iter().enumerate() {
                let elapsed = place as f64 / self.n_trials as f64;
                let slow = (1.0 - self.drift * elapsed)
                    * factor(self.drift / 2.0, wander * (6.0 * (elapsed + phase)).sin());
                let gain = slow
                    * factor(gain_sd, trial.gain)
                    * factor(self.stimulus_gain_sd, gains[trial.stimulus]);
                let driven = factor(self.trial_drive * loading, trial.drive)
                    * factor(self.stimulus_drive * loading, drives[trial.stimulus]);
                for (part, edges) in EDGES_MS.windows(2).enumerate() {
                    let pattern = match (part, is_source) {
                        (EARLY, true) => driven,
                        (LATE, false) => driven * factor(self.target_noise * loading, trial.noise),
                        _ => 1.0,
                    };
                    let evoked = EVOKED_HZ[part]
                        * tuning[usize::from(part == LATE)][trial.stimulus]
                        * gain
                        * pattern;
                    late_hz += if part == LATE {
                        size * (REST_HZ + evoked)
                    } else {
                        0.0
                    };
                    let [start, end] =
                        [edges[0], edges[1]].map(|edge| onset(place) + Time::from_millis(edge));
                    let window = Window::new(start, end);
                    fire(
                        &mut spikes,
                        size * self.rate(part, evoked, trial.is_a),
                        window,
                        noise,
                    );
                }
            }
            units.push(Unit::new(unit.to_string(), spikes));
        }
        let events = trials
            .iter()
            .enumerate()
            .map(|(place, trial)| Event::new(onset(place), None, trial.stimulus.to_string()));
        let sides = trials
            .iter()
            .map(|trial| if trial.is_a { "a" } else { "b" });
        let observed = [Window::from_millis(0, PERIOD_MS * self.n_trials as i32)]
            .into_iter()
            .collect();
        Ok(Made {
            recording: Recording::with_columns(
                units,
                events.collect(),
                Columns::new(self.n_trials).with("side", sides)?,
                Some(observed),
            )?,
            late_hz: late_hz / (self.n_units * self.n_trials) as f64,
        })
    }

    fn trial(&self, place: usize, generator: &mut Generator) -> Trial {
        let is_a = match self.schedule {
            Schedule::OneIn(n) => generator.gen_range(0..n) == 0,
            Schedule::FlipFlop => generator.gen_range(0..10) == 0,
            Schedule::Blocks(length) => (place / length).is_multiple_of(2),
        };
        let stimulus = match self.schedule {
            Schedule::FlipFlop => usize::from(is_a == (2 * place < self.n_trials)),
            _ => generator.gen_range(0..self.n_stimuli),
        };
        let [gain, drive, noise] = [0; 3].map(|_| normal(generator));
        Trial {
            stimulus,
            is_a,
            gain,
            drive,
            noise,
        }
    }

    /// The unit's early and late factor for each stimulus.
    fn tuning(&self, unit: usize, generator: &mut Generator) -> [Vec<f64>; 2] {
        let is_tuned = (unit as f64) < self.tuned * self.n_units as f64;
        let sd = if is_tuned { self.tuning_sd } else { 0.0 };
        let [early, other] = [0, 1]
            .map(|_| Vec::from_iter((0..self.n_stimuli).map(|_| factor(sd, normal(generator)))));
        [early.clone(), if self.persists { early } else { other }]
    }

    fn rate(&self, part: usize, evoked: f64, is_a: bool) -> f64 {
        let on_side_a = self.whole_gain * (REST_HZ + self.response_gain * evoked);
        match (part, is_a) {
            (EARLY, true) => on_side_a,
            (LATE, true) => on_side_a * self.late_gain,
            _ => REST_HZ + evoked,
        }
    }
}

fn fire(spikes: &mut Vec<Time>, rate_hz: f64, window: Window, generator: &mut Generator) {
    let count = Poisson::new(rate_hz * window.duration().seconds())
        .map_or(0.0, |counts| counts.sample(generator));
    for _ in 0..count as usize {
        let seconds = generator.gen_range(window.start.seconds()..window.end.seconds());
        spikes.extend(Time::from_seconds(seconds));
    }
}
