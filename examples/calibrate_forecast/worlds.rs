//! Synthetic responses at any latency and timescale. All units share a gain that varies from trial to trial.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::{Event, Recording, Result, Time, Unit, Window};

const N_UNITS: usize = 40;
const STEP_MS: i32 = 5;
const RESTING_HZ: f64 = 3.0;
/// The spikes of a typical response in one window's width.
const SPIKES_PER_WINDOW: f64 = 0.8;
/// Standard deviations of log rate: between units, between stimuli, and between trials.
const UNIT_SPREAD: f64 = 0.5;
const TUNING_SPREAD: f64 = 0.5;
const GAIN_SPREAD: f64 = 0.4;
/// The correlation of early with late log-tuning, where they are linked.
const LINK: f64 = 0.6;

/// How a unit's tuning runs on through its response.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tuning {
    /// All stimuli are alike.
    None,
    /// It is drawn afresh every 5 ms.
    Afresh,
    /// The late window's is correlated with the early one's.
    Linked,
    /// It stays as it is, but its depth differs from unit to unit.
    Lasting,
    /// It stays as it is in half of the units, and turns over in the others.
    Turning,
}

#[derive(Debug, Clone, Copy)]
pub struct World {
    pub tuning: Tuning,
    pub latency_ms: i32,
    /// The response lasts two and a half times this.
    pub width_ms: i32,
    pub n_stimuli: usize,
    /// Of the first stimulus, and of the last.
    pub n_trials: [usize; 2],
    /// Whether the gain varies from trial to trial. If not, it drifts slowly over the session.
    pub shares_noise: bool,
}

impl World {
    pub fn new(tuning: Tuning, latency_ms: i32, width_ms: i32) -> Self {
        Self {
            tuning,
            latency_ms,
            width_ms,
            n_stimuli: 12,
            n_trials: [30, 30],
            shares_noise: true,
        }
    }

    fn n_steps(&self) -> i32 {
        self.width_ms * 5 / 2 / STEP_MS
    }

    pub fn record(&self, seed: u64) -> Result<Recording> {
        let generator = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let [first, last] = self.n_trials;
        let n_trials =
            |stimulus: usize| first + (last - first) * stimulus / (self.n_stimuli - 1).max(1);
        let mut stimuli: Vec<usize> = (0..self.n_stimuli)
            .flat_map(|stimulus| vec![stimulus; n_trials(stimulus)])
            .collect();
        stimuli.shuffle(generator);
        let gain = |trial: usize| match self.shares_noise {
            true => (GAIN_SPREAD * generator.sample::<f64, _>(StandardNormal)).exp(),
            false => (GAIN_SPREAD * (trial as f64 / 30.0).sin()).exp(),
        };
        let gains: Vec<f64> = (0..stimuli.len()).map(gain).collect();

        let duration_ms = self.latency_ms + self.n_steps() * STEP_MS;
        let onset_ms = |trial: usize| 500 + trial as i32 * (duration_ms + 800);
        let end_ms = onset_ms(stimuli.len());
        let mut units = Vec::new();
        for unit in 0..N_UNITS {
            let size = (UNIT_SPREAD * generator.sample::<f64, _>(StandardNormal)).exp();
            let rates = self.rates(unit, generator);
            let mut spikes = Vec::new();
            fire(&mut spikes, 0, end_ms, size * RESTING_HZ, generator);
            for (trial, &stimulus) in stimuli.iter().enumerate() {
                for (step, rate) in (0..).zip(&rates[stimulus]) {
                    let start_ms = onset_ms(trial) + self.latency_ms + step * STEP_MS;
                    fire(
                        &mut spikes,
                        start_ms,
                        STEP_MS,
                        size * gains[trial] * rate,
                        generator,
                    );
                }
            }
            units.push(Unit::new(unit.to_string(), spikes));
        }
        let events = stimuli.iter().enumerate().map(|(trial, stimulus)| {
            let onset = Time::from_millis(onset_ms(trial));
            Event::new(
                onset,
                Some(onset + Time::from_millis(duration_ms)),
                stimulus.to_string(),
            )
        });
        Recording::new(
            units,
            events.collect(),
            Some([Window::from_millis(0, end_ms)].into_iter().collect()),
        )
    }

    /// A unit's evoked spikes per second, for each stimulus and step.
    fn rates(&self, unit: usize, generator: &mut impl Rng) -> Vec<Vec<f64>> {
        let typical_hz = (SPIKES_PER_WINDOW * 1e3 / f64::from(self.width_ms)).max(2.0 * RESTING_HZ);
        let depth = if self.tuning == Tuning::Lasting {
            2.0 * generator.r#gen::<f64>()
        } else {
            1.0
        };
        let mut normal = || generator.sample::<f64, _>(StandardNormal);
        let mut of_stimulus = |_| {
            let early = normal();
            let late = match self.tuning {
                Tuning::Linked => LINK * early + (1.0 - LINK * LINK).sqrt() * normal(),
                Tuning::Turning if unit % 2 == 1 => -early,
                _ => early,
            };
            let log_rate = |step: i32| match self.tuning {
                Tuning::None => 0.0,
                Tuning::Afresh => 2.0 * normal(),
                _ if step * STEP_MS < self.width_ms => early,
                _ => late,
            };
            (0..self.n_steps())
                .map(log_rate)
                .map(|z| typical_hz * (TUNING_SPREAD * depth * z).exp())
                .collect()
        };
        (0..self.n_stimuli).map(&mut of_stimulus).collect()
    }
}

/// Adds a stretch of Poisson spikes.
fn fire(
    spikes: &mut Vec<Time>,
    start_ms: i32,
    duration_ms: i32,
    rate_hz: f64,
    generator: &mut impl Rng,
) {
    let end = f64::from(start_ms + duration_ms) / 1e3;
    let mut time = f64::from(start_ms) / 1e3;
    loop {
        time += generator.sample::<f64, _>(Exp1) / rate_hz;
        if time >= end {
            return;
        }
        spikes.extend(Time::from_seconds(time));
    }
}
