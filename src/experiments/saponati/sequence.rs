//! Figs. 2b, 2c and S3 to S5: the neuron finds the start of a sequence that is hidden in noise.

use rand::Rng;

use super::neuron::{
    check_duration, check_weights, describe, each, learn, neuron_settings, percent,
};
use super::pattern::{Jitter, add_background};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::anticipating::{Input, Neuron, Parameters, Reset, Spike, Update};
use crate::models::arg_max;
use crate::stats::random::{Generator, stream};
use crate::stats::{mean, median, quantile, sample_sd};

/// The paper's limit on the latency of a successful run.
const FAST_MS: f64 = 20.0;
/// About this many epochs are scored.
const SCORES: usize = 50;

neuron_settings! {
    /// `sequence`: A spiking neuron finds the start of a sequence in noise.
    ///
    /// After Saponati & Vinck 2023, Fig. 2b, c.
    Sequence(Parameters { threshold: 1.4, ..Parameters::FIG_1 }) {
        /// Independent runs
        seeds: usize = 100, [1, 10_000];
        /// Presentations, each with fresh noise
        epochs: usize = 1000, [1, 1e6];
        /// Inputs in a sequence
        length: usize = 100, [1, 5000];
        /// Time between them, in ms
        interval_ms: f64 = 2.0, [0, 100];
        /// Sequences, each on inputs of its own. A presentation shows one of them
        sequences: usize = 1, [1, 20];
        /// How much later each sequence starts than the one before it, in ms
        offset_ms: f64 = 20.0, [0, 1000];
        /// The onset is drawn from 0 to this, in ms
        onset_ms: f64 = 202.0, [0, 5000];
        /// Each spike of the sequence moves by up to this, in ms
        jitter_ms: f64 = 2.0, [0, 100];
        /// Jitter by whole ms, as the authors' 2022 code does
        whole_ms_jitter: bool = false;
        /// Highest random rate of a sequence's inputs, in whole Hz
        background_hz: usize = 9, [0, 100];
        /// Inputs that only fire at random
        distractors: usize = 100, [0, 5000];
        /// Their highest rate, in whole Hz
        distractor_hz: usize = 9, [0, 100];
        /// Initial weight of every input
        initial_weight: f64 = 0.1, [1e-9, 10];
        /// Length of a presentation, in ms
        duration_ms: f64 = 404.0, [1, 20_000];
    }
}

/// A fresh presentation of one sequence, with the weights held.
struct Score {
    epoch: usize,
    sequence: usize,
    /// From the onset, in ms.
    spikes: Vec<f64>,
    /// Of the sequence's own inputs and the distractors: the one with the largest weight.
    strongest: usize,
    weight: f64,
    /// Whether the sequence's first input outweighs all the rest of those.
    is_selective: bool,
}

impl Score {
    fn latency(&self) -> Option<f64> {
        self.spikes.iter().copied().find(|&ms| ms >= 0.0)
    }

    fn is_fast(&self) -> bool {
        self.latency().is_some_and(|ms| ms < FAST_MS)
    }

    fn is_success(&self) -> bool {
        self.is_selective && self.is_fast()
    }
}

struct Run {
    scores: Vec<Score>,
    /// At each scored epoch for the first run, and at the last for the others.
    weights: Vec<(usize, Vec<f64>)>,
}

impl Experiment for Sequence {
    const ABOUT: About = About {
        name: "sequence",
        title: "A spiking neuron finds the start of a sequence in noise",
        source: "Saponati & Vinck 2023, Fig. 2b, c",
        needs: Needs::Nothing,
        example: "--seeds 10 --distractors 200",
    };
    const CHOICES: &[&str] = &["reset"];

    fn presets() -> Vec<(&'static str, Self)> {
        let full = Self::default();
        let clean = Self {
            jitter_ms: 0.0,
            background_hz: 0,
            distractor_hz: 0,
            ..full
        };
        let several = Self {
            epochs: 4000,
            length: 8,
            sequences: 3,
            onset_ms: 0.0,
            jitter_ms: 1.0,
            background_hz: 4,
            distractors: 0,
            initial_weight: 0.04,
            duration_ms: 77.0,
            tau_m: 18.0,
            threshold: 2.6,
            rate: 3e-7,
            update: Update::Plain,
            ..full
        };
        vec![
            ("no-noise", Self { ..clean }),
            (
                "jitter-only",
                Self {
                    jitter_ms: full.jitter_ms,
                    ..clean
                },
            ),
            (
                "background-only",
                Self {
                    background_hz: full.background_hz,
                    ..clean
                },
            ),
            (
                "distractors-only",
                Self {
                    distractor_hz: full.distractor_hz,
                    ..clean
                },
            ),
            ("sub-sequences", several),
            (
                "code-2022",
                Self {
                    whole_ms_jitter: true,
                    reset: Reset::Immediate,
                    ..full
                },
            ),
        ]
    }

    fn quick(self) -> Self {
        Self { seeds: 4, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let parameters = self.parameters()?;
        self.check_fit(&parameters)?;
        let seeds: Vec<usize> = (0..self.seeds).collect();
        let runs = each(context, "Learning", &seeds, |&run| {
            self.learn(parameters, context, run)
        })?;
        let mut outcome = Outcome {
            tables: self.tables(&runs),
            ..Outcome::default()
        };
        self.add_checks(&mut outcome, &runs);
        outcome.note(describe(&parameters));
        outcome.note(format!(
            "Each score is one fresh presentation with the weights held. The latency runs from the sequence's onset to the \
             next spike. A run succeeds if the sequence's first input has the largest weight and the latency is under \
             {FAST_MS} ms, which is the paper's criterion."
        ));
        if self.sequences > 1 {
            outcome.note(
                "Each sequence is scored by itself, and its first input need not outweigh other sequences' inputs.",
            );
        }
        outcome.note(
            "As in the authors' code, random rates are whole numbers, drawn anew for each presentation. Every presentation \
             is fresh, as in their 2022 code; their 2023 code draws from a pool of 20.",
        );
        Ok(outcome)
    }
}

impl Sequence {
    pub(super) fn inputs(&self) -> usize {
        self.sequences * self.length + self.distractors
    }

    pub(super) fn check_fit(&self, parameters: &Parameters) -> Result<()> {
        let planned =
            (self.sequences - 1) as f64 * self.offset_ms + self.length as f64 * self.interval_ms;
        let jitter = Jitter::new(parameters, self.jitter_ms, self.whole_ms_jitter);
        let last = parameters.steps(self.onset_ms).saturating_sub(1)
            + parameters.steps(planned)
            + jitter.latest();
        check_duration(parameters, self.duration_ms, last)
    }

    /// A presentation of one sequence, and the step of its onset.
    pub(super) fn present(
        &self,
        parameters: &Parameters,
        sequence: usize,
        random: &mut Generator,
    ) -> (Input, usize) {
        let jitter = Jitter::new(parameters, self.jitter_ms, self.whole_ms_jitter);
        let onset = parameters.steps(sequence as f64 * self.offset_ms)
            + random.gen_range(0..parameters.steps(self.onset_ms).max(1) as u32) as usize;
        let spike = |index: usize| {
            let planned = onset + parameters.steps((index + 1) as f64 * self.interval_ms);
            Spike {
                step: planned.saturating_add_signed(jitter.draw(random)),
                source: sequence * self.length + index,
            }
        };
        let mut spikes: Vec<Spike> = (0..self.length).map(spike).collect();
        let (steps, ordered) = (
            parameters.steps(self.duration_ms),
            self.sequences * self.length,
        );
        for inputs in [
            (0..ordered, self.background_hz),
            (ordered..self.inputs(), self.distractor_hz),
        ] {
            add_background(&mut spikes, inputs, (parameters, steps), random);
        }
        (Input::new(steps, spikes), onset)
    }

    fn learn(&self, parameters: Parameters, context: &Context, index: usize) -> Result<Run> {
        let [mut training, mut testing] =
            ["training", "testing"].map(|purpose| stream(context.seed, purpose, index as u64));
        let mut neuron = Neuron::new(parameters, &vec![self.initial_weight; self.inputs()]);
        let mut run = Run {
            scores: Vec::new(),
            weights: Vec::new(),
        };
        for epoch in 1..=self.epochs {
            let sequence = training.gen_range(0..self.sequences as u32) as usize;
            let (input, _) = self.present(&parameters, sequence, &mut training);
            learn(&mut neuron, &input, context)?;
            check_weights(neuron.weights())?;
            if epoch == 1
                || epoch == self.epochs
                || epoch.is_multiple_of(self.epochs.div_ceil(SCORES))
            {
                run.scores.extend(
                    (0..self.sequences)
                        .map(|shown| self.score(&neuron, epoch, shown, &mut testing)),
                );
                if index == 0 || epoch == self.epochs {
                    run.weights.push((epoch, neuron.weights().to_vec()));
                }
            }
        }
        Ok(run)
    }

    fn score(
        &self,
        neuron: &Neuron,
        epoch: usize,
        sequence: usize,
        random: &mut Generator,
    ) -> Score {
        let (parameters, first) = (&neuron.parameters, sequence * self.length);
        let (input, onset) = self.present(parameters, sequence, random);
        let from_onset = |step: usize| {
            parameters.millis(step.abs_diff(onset)) * if step < onset { -1.0 } else { 1.0 }
        };
        let rivals: Vec<usize> = (first..first + self.length)
            .chain(self.sequences * self.length..self.inputs())
            .collect();
        let weights: Vec<f64> = rivals
            .iter()
            .map(|&input| neuron.weights()[input])
            .collect();
        let strongest = arg_max(&weights);
        Score {
            epoch,
            sequence,
            spikes: neuron
                .respond(&input)
                .spikes
                .into_iter()
                .map(from_onset)
                .collect(),
            strongest: rivals[strongest],
            weight: weights[strongest],
            is_selective: weights[1..].iter().all(|&weight| weight < weights[0]),
        }
    }

    fn tables(&self, runs: &[Run]) -> Vec<Table> {
        let columns = [
            "run",
            "sequence",
            "strongest_input",
            "strongest_weight",
            "latency_ms",
            "spikes",
            "success",
        ];
        let (mut ends, mut weights) = (
            Table::new("runs", &columns),
            Table::new("weights", &["run", "epoch", "input", "weight"]),
        );
        for (number, run) in (1usize..).zip(runs) {
            for score in run.scores.iter().filter(|score| score.epoch == self.epochs) {
                let Score {
                    sequence,
                    strongest,
                    weight,
                    ..
                } = *score;
                let (latency, spikes) = (score.latency(), score.spikes.len());
                ends.push(row![
                    number,
                    sequence + 1,
                    strongest + 1,
                    weight,
                    latency,
                    spikes,
                    score.is_success()
                ]);
            }
            for (epoch, values) in &run.weights {
                (1usize..)
                    .zip(values)
                    .for_each(|(input, &weight)| weights.push(row![number, *epoch, input, weight]));
            }
        }
        let learning = runs[0].weights.iter().map(|&(epoch, _)| {
            let scores = scores_at(runs, epoch);
            let counts: Vec<f64> = scores
                .iter()
                .map(|score| score.spikes.len() as f64)
                .collect();
            let success = percent(scores.iter().map(|score| score.is_success()));
            row![
                epoch,
                mean(&counts),
                sample_sd(&counts),
                median(&counts),
                success
            ]
        });
        let columns = [
            "epoch",
            "mean_spikes",
            "sd_spikes",
            "median_spikes",
            "success_percent",
        ];
        let spikes = runs[0].scores.iter().flat_map(|score| {
            score
                .spikes
                .iter()
                .map(|&ms| row![score.epoch, score.sequence + 1, ms])
        });
        let spikes = Table::new(
            "first_run_spikes",
            &["epoch", "sequence", "time_from_onset_ms"],
        )
        .with(spikes);
        vec![
            ends,
            Table::new("learning", &columns).with(learning),
            weights,
            spikes,
        ]
    }

    fn add_checks(&self, outcome: &mut Outcome, runs: &[Run]) {
        let (first, last) = (scores_at(runs, 1), scores_at(runs, self.epochs));
        let share = |test: &dyn Fn(&Score) -> bool| percent(last.iter().map(|score| test(score)));
        let is_early =
            |score: &Score| score.strongest < score.sequence * self.length + self.length.min(3);
        let counts = |scores: &[&Score]| {
            scores
                .iter()
                .map(|score| score.spikes.len() as f64)
                .collect::<Vec<_>>()
        };
        let latencies: Vec<f64> = last.iter().filter_map(|score| score.latency()).collect();
        let weights: Vec<f64> = last.iter().map(|score| score.weight).collect();
        outcome.check(
            "success_percent",
            "Runs that meet both criteria (%)",
            share(&Score::is_success),
        );
        let description = "The first input has the largest weight (%)";
        outcome
            .check(
                "selective_percent",
                description,
                share(&|score| score.is_selective),
            )
            .claimed("in the run shown");
        outcome.check(
            "early_percent",
            "One of the first three has (%)",
            share(&is_early),
        );
        outcome.check(
            "fast_percent",
            format!("The latency is under {FAST_MS} ms (%)"),
            share(&Score::is_fast),
        );
        outcome
            .check("latency_ms", "Median latency (ms)", median(&latencies))
            .claimed("under 20");
        outcome.check(
            "latency_ms_90",
            "Its 90th percentile (ms)",
            quantile(&latencies, 0.9),
        );
        outcome.check(
            "largest_weight",
            "Median of the largest weight",
            median(&weights),
        );
        outcome.check(
            "spikes_at_first",
            "Median spikes in a presentation, after epoch 1",
            median(&counts(&first)),
        );
        outcome
            .check(
                "spikes_at_last",
                "The same after learning",
                median(&counts(&last)),
            )
            .claimed("fewer");
        if latencies.len() < last.len() {
            let silent = last.len() - latencies.len();
            outcome.warnings.push(format!(
                "Final scores with no spike after the onset, and so no latency: {silent}."
            ));
        }
    }
}

fn scores_at(runs: &[Run], epoch: usize) -> Vec<&Score> {
    runs.iter()
        .flat_map(|run| &run.scores)
        .filter(|score| score.epoch == epoch)
        .collect()
}
