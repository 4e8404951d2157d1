//! Trials in a new order, with a known change planted by thinning their spikes and adding others.
//!
//! This works on spikes, and shares nothing with the planting by which an analysis measures its sensitivity.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Poisson;
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::Settings;
use spikecast::{Columns, Event, Recording, Result, Time, Unit, Window};

/// Each new trial has this much time to itself, and its onset lies in the middle.
const SLOT: Time = Time::from_millis(10_000);

/// The share of a change that has happened at each share of a stimulus's trials.
pub type Pace = fn(f64) -> f64;

#[derive(Debug, Clone, Copy)]
pub enum Change {
    None,
    /// The late tuning is raised to a power that grows from 1 to 1.6.
    Sharpening,
    /// This share of the surprise becomes change in each part of the whole response.
    ///
    /// Trials are drawn with replacement, which makes the recording's mean responses the true ones, so that the
    /// surprise is known exactly. Their tuning is first shrunk to the depth that it has without its noise.
    Surprise(f64, Pace),
}

/// A recording's onsets, cut out.
pub struct Trials {
    /// Each trial's stimulus, as an index.
    stimuli: Vec<usize>,
    /// The trials of each stimulus.
    pools: Vec<Vec<usize>>,
    /// What is observed around each onset, up to the next.
    observed: Vec<Window>,
    /// The early window, and then the parts of the whole response.
    windows: Vec<Window>,
    /// For each unit and trial, its spikes' lags.
    lags: Vec<Vec<Vec<Time>>>,
    /// For each unit and window.
    tunings: Vec<Vec<Tuning>>,
}

/// One unit's mean count for each stimulus in one window.
struct Tuning {
    measured: Vec<f64>,
    shrunk: Vec<f64>,
}

impl Trials {
    pub fn new(recording: &Recording, settings: &Settings, latency: Time) -> Self {
        let (early, late) = (settings.early, settings.late);
        let edges = [
            early.start,
            early.end,
            late.start,
            late.end,
            late.end + late.duration() * 3 / 2,
            late.end + late.duration() * 4,
        ];
        let windows: Vec<Window> = edges
            .windows(2)
            .map(|ends| shifted(Window::new(ends[0], ends[1]), latency))
            .collect();
        let span = Window::new(
            Time::ZERO - settings.baseline,
            windows[4].end + late.duration() * 2,
        );

        let (mut names, mut stimuli, mut observed, mut onsets) =
            (BTreeMap::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, event) in recording.events().iter().enumerate() {
            let Some(around) = observed_at(recording, event.onset)
                .map(|around| shifted(around, Time::ZERO - event.onset))
            else {
                continue;
            };
            let next = recording
                .events()
                .get(index + 1)
                .map_or(span.end, |next| next.onset - event.onset + latency);
            if around.end >= windows[2].end {
                let n_names = names.len();
                stimuli.push(*names.entry(&event.stimulus).or_insert(n_names));
                observed.push(Window::new(
                    around.start.max(span.start),
                    around.end.min(span.end).min(next.max(windows[2].end)),
                ));
                onsets.push(event.onset);
            }
        }
        let mut pools = vec![Vec::new(); names.len()];
        stimuli
            .iter()
            .enumerate()
            .for_each(|(trial, &stimulus)| pools[stimulus].push(trial));
        let of_unit = |unit: &Unit| -> Vec<Vec<Time>> {
            let of_trial = |(&onset, &seen): (&Time, &Window)| {
                within(unit.spikes(), shifted(seen, onset))
                    .iter()
                    .map(|&spike| spike - onset)
                    .collect()
            };
            onsets.iter().zip(&observed).map(of_trial).collect()
        };
        let lags: Vec<Vec<Vec<Time>>> = recording.units().iter().map(of_unit).collect();
        let tunings = lags
            .iter()
            .map(|lags| {
                windows
                    .iter()
                    .map(|&window| Tuning::new(lags, &pools, window))
                    .collect()
            })
            .collect();
        Self {
            stimuli,
            pools,
            observed,
            windows,
            lags,
            tunings,
        }
    }

    /// The stimuli keep their order, and each takes another of its trials. The column `phase` is `before` for the first
    /// half of a stimulus's trials, and `after` for the rest.
    pub fn plant(&self, change: Change, seed: u64) -> Result<Recording> {
        let generator = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut sources, mut times) = (vec![0; self.stimuli.len()], vec![0.0; self.stimuli.len()]);
        for pool in &self.pools {
            let mut drawn = pool.clone();
            match change {
                Change::Surprise(..) => {
                    drawn.fill_with(|| pool[generator.gen_range(0..pool.len())])
                }
                _ => drawn.shuffle(generator),
            }
            for (rank, (&trial, source)) in pool.iter().zip(drawn).enumerate() {
                (sources[trial], times[trial]) = (source, (rank as f64 + 0.5) / pool.len() as f64);
            }
        }
        let onset = |trial: usize| SLOT * trial as i64 + SLOT / 2;

        let mut units = Vec::new();
        for (unit, tunings) in self.tunings.iter().enumerate() {
            let surprises: Vec<Vec<f64>> = tunings
                .iter()
                .map(|own| residuals(&tunings[0].shrunk, &own.shrunk))
                .collect();
            let mut spikes = Vec::new();
            for (trial, &source) in sources.iter().enumerate() {
                let (stimulus, time) = (self.stimuli[trial], times[trial]);
                let mut lags = self.lags[unit][source].clone();
                for (index, (tuning, &window)) in tunings.iter().zip(&self.windows).enumerate() {
                    let measured = tuning.measured[stimulus];
                    let wanted = match change {
                        Change::Sharpening if index > 0 => {
                            measured * (measured / tuning.highest()).powf(0.6 * time)
                        }
                        Change::Surprise(k, course) => {
                            tuning.shrunk[stimulus] + k * course(time) * surprises[index][stimulus]
                        }
                        _ => measured,
                    };
                    move_mean(&mut lags, window, measured, wanted, generator);
                }
                spikes.extend(lags.into_iter().map(|lag| onset(trial) + lag));
            }
            spikes.sort_unstable();
            units.push(Unit::new(unit.to_string(), spikes));
        }
        let observed = sources
            .iter()
            .enumerate()
            .map(|(trial, &source)| shifted(self.observed[source], onset(trial)));
        let events = self
            .stimuli
            .iter()
            .enumerate()
            .map(|(trial, stimulus)| Event::new(onset(trial), None, stimulus.to_string()));
        let phases = times
            .iter()
            .map(|&time| if time < 0.5 { "before" } else { "after" });
        let columns = Columns::new(times.len()).with("phase", phases)?;
        Recording::with_columns(units, events.collect(), columns, Some(observed.collect()))
    }
}

impl Tuning {
    fn new(lags: &[Vec<Time>], pools: &[Vec<usize>], window: Window) -> Self {
        let (mut measured, mut noises) = (Vec::new(), Vec::new());
        for pool in pools {
            let counts: Vec<f64> = pool
                .iter()
                .map(|&trial| within(&lags[trial], window).len() as f64)
                .collect();
            measured.push(mean(&counts));
            noises.push(variance(&counts) / counts.len() as f64);
        }
        let kept = (1.0 - mean(&noises) / variance(&measured).max(1e-12))
            .max(0.0)
            .sqrt();
        let centre = mean(&measured);
        let shrunk = measured
            .iter()
            .map(|count| centre + kept * (count - centre))
            .collect();
        Self { measured, shrunk }
    }

    fn highest(&self) -> f64 {
        self.measured.iter().copied().fold(1e-9, f64::max)
    }
}

/// Thins the spikes in `window`, or adds Poisson ones, so that their mean count goes from `measured` to `wanted`.
fn move_mean(
    lags: &mut Vec<Time>,
    window: Window,
    measured: f64,
    wanted: f64,
    generator: &mut impl Rng,
) {
    if wanted < measured {
        lags.retain(|lag| {
            !(window.start..window.end).contains(lag)
                || generator.r#gen::<f64>() * measured < wanted
        });
    } else if let Ok(added) = Poisson::new(wanted - measured) {
        for _ in 0..generator.sample::<f64, _>(added) as usize {
            lags.push(window.start + window.duration() * generator.gen_range(0..10_000) / 10_000);
        }
    }
}

fn shifted(window: Window, by: Time) -> Window {
    Window::new(window.start + by, window.end + by)
}

fn within(times: &[Time], window: Window) -> &[Time] {
    let place = |edge: Time| times.partition_point(|&time| time < edge);
    &times[place(window.start)..place(window.end)]
}

/// The observed interval that holds `time`.
fn observed_at(recording: &Recording, time: Time) -> Option<Window> {
    let windows = recording.observed().windows();
    let next = windows.get(windows.partition_point(|window| window.end <= time));
    next.copied().filter(|window| window.start <= time)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    let products = a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b));
    products.sum::<f64>() / (a.len() as f64 - 1.0).max(1.0)
}

fn variance(values: &[f64]) -> f64 {
    covariance(values, values)
}

/// What the least-squares line on `early` leaves of `late`.
fn residuals(early: &[f64], late: &[f64]) -> Vec<f64> {
    let slope = covariance(early, late) / variance(early).max(1e-12);
    let (mean_early, mean_late) = (mean(early), mean(late));
    early
        .iter()
        .zip(late)
        .map(|(early, late)| late - mean_late - slope * (early - mean_early))
        .collect()
}
