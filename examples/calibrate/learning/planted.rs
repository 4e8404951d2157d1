//! Real trials in a new order, with a known change planted by thinning their late spikes.
//!
//! This works on spikes, and shares nothing with the planting by which an analysis measures its sensitivity.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::Settings;
use spikecast::analysis::responses::Responses;
use spikecast::ndarray::{Array2, ArrayView1, Axis};
use spikecast::{Event, Recording, Result, Time, Unit, Window};

/// Each new trial has this much time to itself, and its onset lies in the middle.
const SLOT: Time = Time::from_millis(10_000);

#[derive(Debug, Clone, Copy)]
pub enum Change {
    None,
    /// The late tuning is raised to a power that grows from 1 to 1.6.
    Sharpening,
    /// This share of the surprise becomes change. Trials are drawn with replacement, which makes the recording's mean
    /// responses the true ones, so that the surprise is known exactly.
    Surprise(f64),
}

/// A recording's mean responses to its onsets.
pub struct Tuning {
    /// Each stimulus's column.
    columns: BTreeMap<String, usize>,
    /// Unit × stimulus.
    early: Array2<f64>,
    late: Array2<f64>,
    late_window: Window,
    /// What is copied around each onset.
    span: Window,
}

impl Tuning {
    pub fn new(responses: &Responses, settings: &Settings) -> Self {
        let stimuli = responses
            .conditions()
            .into_iter()
            .map(|name| name.trim_end_matches(":onset").to_string());
        let late_window = shifted(settings.late, responses.latency());
        Self {
            columns: stimuli.zip(0..).collect(),
            early: responses.early_rates().sum_axis(Axis(2)),
            late: responses.late_rates(),
            late_window,
            span: Window::new(
                Time::ZERO - settings.baseline,
                late_window.end + Time::from_millis(200),
            ),
        }
    }

    /// For each stimulus, the share of the unit's late spikes that is kept at this share of the session.
    fn kept(&self, unit: usize, change: Change) -> Box<dyn Fn(usize, f64) -> f64> {
        let late = self.late.row(unit).to_vec();
        match change {
            Change::None => Box::new(|_, _| 1.0),
            Change::Sharpening => {
                let highest = late.iter().copied().fold(1e-9, f64::max);
                Box::new(move |column, progress| (late[column] / highest).powf(0.6 * progress))
            }
            Change::Surprise(k) => {
                let surprises = residuals(self.early.row(unit), self.late.row(unit));
                let growth = |(surprise, late): (&f64, &f64)| {
                    (k * surprise / late.max(1e-9)).clamp(-1.0, 1.0)
                };
                let growths: Vec<f64> = surprises.iter().zip(&late).map(growth).collect();
                let highest = 1.0 + growths.iter().copied().fold(0.0, f64::max);
                Box::new(move |column, progress| (1.0 + growths[column] * progress) / highest)
            }
        }
    }

    /// The stimuli keep their order, and each takes another of its trials.
    pub fn plant(&self, recording: &Recording, change: Change, seed: u64) -> Result<Recording> {
        let generator = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let is_whole = |event: &&Event| {
            observed_at(recording, event.onset)
                .is_some_and(|around| event.onset + self.late_window.end <= around.end)
        };
        let events: Vec<&Event> = recording.events().iter().filter(is_whole).collect();
        let mut pools = BTreeMap::<&str, Vec<Time>>::new();
        events
            .iter()
            .for_each(|event| pools.entry(&event.stimulus).or_default().push(event.onset));
        pools.values_mut().for_each(|pool| pool.shuffle(generator));
        let mut source = |event: &&Event| {
            let pool = pools.get_mut(&*event.stimulus)?;
            if let Change::Surprise(_) = change {
                pool.choose(generator).copied()
            } else {
                pool.pop()
            }
        };
        let sources: Vec<Time> = events.iter().filter_map(&mut source).collect();
        let onset = |trial: usize| SLOT * trial as i64 + SLOT / 2;

        let mut units = Vec::new();
        for (index, unit) in recording.units().iter().enumerate() {
            let (kept, mut spikes) = (self.kept(index, change), Vec::new());
            for (trial, (event, &source)) in events.iter().zip(&sources).enumerate() {
                let share = kept(
                    self.columns[&event.stimulus],
                    (trial as f64 + 0.5) / events.len() as f64,
                );
                let lags = spikes_in(unit, shifted(self.span, source))
                    .iter()
                    .map(|&spike| spike - source);
                let lags = lags.filter(|&lag| {
                    !(self.late_window.start..self.late_window.end).contains(&lag)
                        || generator.r#gen::<f64>() < share
                });
                spikes.extend(lags.map(|lag| onset(trial) + lag));
            }
            units.push(Unit::new(unit.name(), spikes));
        }
        let observed = sources.iter().enumerate().filter_map(|(trial, &source)| {
            let (around, span) = (observed_at(recording, source)?, shifted(self.span, source));
            let seen = Window::new(around.start.max(span.start), around.end.min(span.end));
            Some(shifted(seen, onset(trial) - source))
        });
        let new_events = events
            .iter()
            .enumerate()
            .map(|(trial, event)| Event::new(onset(trial), None, &event.stimulus));
        Recording::new(units, new_events.collect(), Some(observed.collect()))
    }
}

fn shifted(window: Window, by: Time) -> Window {
    Window::new(window.start + by, window.end + by)
}

fn spikes_in(unit: &Unit, window: Window) -> &[Time] {
    let place = |time: Time| unit.spikes().partition_point(|&spike| spike < time);
    &unit.spikes()[place(window.start)..place(window.end)]
}

/// The observed interval that holds `time`.
fn observed_at(recording: &Recording, time: Time) -> Option<Window> {
    let windows = recording.observed().windows();
    let next = windows.get(windows.partition_point(|window| window.end <= time));
    next.copied().filter(|window| window.start <= time)
}

/// What the least-squares line on `early` leaves of `late`.
fn residuals<'a>(early: ArrayView1<'a, f64>, late: ArrayView1<'a, f64>) -> Vec<f64> {
    let [early, late] = [early, late].map(|rates| &rates - rates.mean().unwrap_or(0.0));
    let slope = early.dot(&late) / early.dot(&early).max(1e-12);
    (late - early * slope).to_vec()
}
