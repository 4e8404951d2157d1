//! The neuron of Fig. 2, with a recording's units as its inputs: which of them does it learn to favour?
//!
//! A unit's weight also depends on its own rate and bursts. So learning is repeated with each unit's spikes shifted
//! round the time in use by a random amount, which keeps those and destroys the timing between units.

use rand::Rng;

use super::neuron::{check_weights, describe, each, learn, neuron_settings};
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::anticipating::{Input, Neuron, Parameters, Spike};
use crate::models::arg_max;
use crate::stats::random::stream;
use crate::stats::{median, pearson};
use crate::{Error, Intervals, Recording, Result, Time, Window};

const TASK: &str = "cannot drive the neuron with the recording";

neuron_settings! {
    /// `favoured-units`: Which recorded units a predictive neuron learns to favour.
    ///
    /// After the rule of Saponati & Vinck 2023.
    FavouredUnits(Parameters { threshold: 1.4, ..Parameters::FIG_1 }) {
        /// Passes over the time in use
        epochs: usize = 3, [1, 1e4];
        /// Use only this long after each stimulus onset, in ms. Zero uses all observed time
        after_onset_ms: f64 = 0.0, [0, 1e6];
        /// Use at most this many seconds, from the start
        most_seconds: f64 = 300.0, [0.01, 1e6];
        /// Control runs, with each unit's spikes shifted in time
        shuffles: usize = 19, [1, 10_000];
        /// Initial weight of every unit
        initial_weight: f64 = 0.1, [1e-9, 10];
    }
}

/// The stretches of time in use, laid end to end.
struct Timeline {
    /// The first step of each stretch, and then the number of steps.
    edges: Vec<usize>,
    spikes: Vec<Spike>,
}

impl Timeline {
    fn new(recording: &Recording, windows: &[Window], parameters: &Parameters) -> Self {
        let (mut edges, mut spikes, mut first) = (vec![0], Vec::new(), 0);
        // By way of whole nanoseconds, so that a spike on a step's edge falls in that step.
        let step_nanos = (parameters.step_ms * 1e6).round() as i64;
        for window in windows {
            let step = |time: Time| first + ((time - window.start).nanos() / step_nanos) as usize;
            for (source, unit) in recording.units().iter().enumerate() {
                spikes.extend(window.slice(unit.spikes()).iter().map(|&time| Spike {
                    step: step(time),
                    source,
                }));
            }
            first = step(window.end - Time::NANOSECOND) + 1;
            edges.push(first);
        }
        Self { edges, spikes }
    }

    fn steps(&self) -> usize {
        self.edges[self.edges.len() - 1]
    }

    /// A pass for each stretch, with each unit's spikes moved on by its shift.
    fn passes(&self, shifts: &[usize]) -> Vec<Input> {
        let mut stretches = vec![Vec::new(); self.edges.len() - 1];
        for spike in &self.spikes {
            let step = (spike.step + shifts[spike.source]) % self.steps();
            let stretch = self.edges.partition_point(|&edge| edge <= step) - 1;
            stretches[stretch].push(Spike {
                step: step - self.edges[stretch],
                ..*spike
            });
        }
        self.edges
            .array_windows()
            .zip(stretches)
            .map(|([from, to], spikes)| Input::new(to - from, spikes))
            .collect()
    }
}

impl Experiment for FavouredUnits {
    const ABOUT: About = About {
        name: "favoured-units",
        title: "Which recorded units a predictive neuron learns to favour",
        source: "the rule of Saponati & Vinck 2023",
        needs: Needs::Recording,
        example: "--recording tables --after-onset-ms 100",
    };
    const CHOICES: &[&str] = &[
        "reset",
        "epochs",
        "after_onset_ms",
        "most_seconds",
        "shuffles",
    ];

    fn quick(self) -> Self {
        Self {
            most_seconds: self.most_seconds.min(30.0),
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let parameters = self.parameters()?;
        let recording = context
            .recording
            .ok_or_else(|| Error::usage(TASK, "none is named").remedy("add --recording PATH"))?;
        let (units, mut outcome) = (recording.units(), Outcome::default());

        let windows = self.windows(recording, &mut outcome)?;
        let timeline = Timeline::new(recording, &windows, &parameters);
        let mut counts = vec![0usize; units.len()];
        timeline
            .spikes
            .iter()
            .for_each(|spike| counts[spike.source] += 1);
        let active: Vec<usize> = (0..units.len()).filter(|&unit| counts[unit] > 0).collect();
        if active.len() < 2 {
            let cause = format!(
                "it takes two units that fire in the time in use, and there are {}",
                active.len()
            );
            return Err(Error::new(TASK, cause)
                .remedy("raise --most-seconds or --after-onset-ms, or read more units"));
        }

        // Run 0 has the real timing.
        let runs = each(
            context,
            "Learning",
            &Vec::from_iter(0..=self.shuffles),
            |&run| {
                let mut random = stream(context.seed, "shifts", run as u64);
                let shift = |_| {
                    if run == 0 {
                        0
                    } else {
                        random.gen_range(0..timeline.steps() as u64) as usize
                    }
                };
                let passes = timeline.passes(&Vec::from_iter((0..units.len()).map(shift)));
                let mut neuron = Neuron::new(parameters, &vec![self.initial_weight; units.len()]);
                for input in std::iter::repeat_n(&passes, self.epochs).flatten() {
                    learn(&mut neuron, input, context)?;
                    check_weights(neuron.weights())?;
                }
                Ok(neuron.weights().to_vec())
            },
        )?;

        let (weights, seconds) = (
            &runs[0],
            windows
                .iter()
                .map(|window| window.duration().seconds())
                .sum::<f64>(),
        );
        let shifted = |unit: usize| Vec::from_iter(runs[1..].iter().map(|run| run[unit]));
        let highest = |unit: usize| shifted(unit).into_iter().fold(f64::MIN, f64::max);
        let is_favoured = |unit: usize| counts[unit] > 0 && weights[unit] > highest(unit);
        let rows = units.iter().enumerate().map(|(at, unit)| {
            let rate_hz = counts[at] as f64 / seconds;
            row![
                unit.name(),
                rate_hz,
                weights[at],
                median(&shifted(at)),
                highest(at),
                is_favoured(at)
            ]
        });
        let columns = [
            "unit",
            "rate_hz",
            "weight",
            "shifted_median",
            "shifted_highest",
            "above_all_shifted",
        ];
        outcome
            .tables
            .push(Table::new("units", &columns).with(rows));

        let of_active =
            |value: &dyn Fn(usize) -> f64| Vec::from_iter(active.iter().map(|&unit| value(unit)));
        let (learned, rates) = (
            of_active(&|unit| weights[unit]),
            of_active(&|unit| counts[unit] as f64),
        );
        let (best, favoured) = (
            active[arg_max(&learned)],
            active.iter().filter(|&&unit| is_favoured(unit)).count(),
        );
        outcome.check("seconds", "Time in use (s)", seconds);
        outcome.check(
            "largest_weight",
            format!("The largest weight, that of unit {}", units[best].name()),
            weights[best],
        );
        outcome.check(
            "favoured_units",
            "Units that end above all their shifted runs",
            favoured as f64,
        );
        outcome.check(
            "favoured_by_chance",
            "The number expected by chance",
            active.len() as f64 / runs.len() as f64,
        );
        outcome.check(
            "weight_rate_r",
            "Correlation of weight with firing rate",
            pearson(&learned, &rates),
        );
        if active.len() < units.len() {
            let silent = units.len() - active.len();
            outcome.warnings.push(format!(
                "Units with no spike in the time in use, left out of the summary: {silent}."
            ));
        }
        outcome.note(describe(&parameters));
        outcome.note(format!(
            "Each unit is one input. The neuron starts from rest in each of {} stretches of time, and goes over them {} times. \
             In each of {} control runs, every unit's spikes are shifted round those stretches by a random amount.",
            windows.len(), self.epochs, self.shuffles
        ));
        outcome.note(
            "This describes the model, and is no evidence that the recorded circuit learns by this rule. A shared stimulus or \
             slow drift also gives units a common timing, and no correction is made for the number of units.",
        );
        Ok(outcome)
    }
}

impl FavouredUnits {
    fn windows(&self, recording: &Recording, outcome: &mut Outcome) -> Result<Vec<Window>> {
        let mut usable = recording.observed().clone();
        if self.after_onset_ms > 0.0 {
            if recording.events().is_empty() {
                return Err(Error::new(TASK, "it has no stimulus onsets")
                    .remedy("add --events, or leave out --after-onset-ms"));
            }
            let length = Time::from_nanos((self.after_onset_ms * 1e6).round() as i64);
            let trials = recording
                .events()
                .iter()
                .map(|event| Window::new(event.onset, event.onset + length));
            usable = usable.intersect(&trials.collect::<Intervals>());
        }
        let (most, mut windows) = (
            Time::from_nanos((self.most_seconds * 1e9).round() as i64),
            Vec::new(),
        );
        let mut left = most;
        for window in usable.windows() {
            let length = window.duration().min(left);
            windows.extend(
                (length > Time::ZERO).then(|| Window::new(window.start, window.start + length)),
            );
            left = left - length;
        }
        if usable.duration() > most {
            let (used, all) = (self.most_seconds, usable.duration().seconds());
            outcome.warnings.push(format!(
                "Only the first {used} s of {all:.1} s are used. Raise --most-seconds for more."
            ));
        }
        Ok(windows)
    }
}
