//! Figs. 3 and S6 to S8: a recurrent network compresses a sequence, and recalls it from a cue or from noise.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::neuron::{check_duration, check_weights, describe, each, neuron_settings, percent};
use super::pattern::{Jitter, add_background};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::anticipating::{Input, Network, Parameters, Spike, Update, Wiring};
use crate::stats::random::{Generator, stream};
use crate::stats::{mean, median, pearson, sample_sd};

const FIG_3: Parameters = Parameters {
    tau_m: 26.0,
    threshold: 3.0,
    rate: 8e-7,
    update: Update::Plain,
    ..Parameters::FIG_1
};
const INTERVAL_MS: f64 = 2.0;
const TEST_PASSES: usize = 20;
/// Replay is rare, so it takes more passes to see.
const UNCUED_PASSES: usize = 200;
/// Recall works if on average at least this share of the neurons fire.
const RECALLED: f64 = 0.95;
/// The groups of inputs that each neuron of the random network draws.
const DRAWN_GROUPS: usize = 3;

/// How the recurrent network is wired.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Connections {
    /// Each neuron hears the one before it and the one after it.
    Neighbours,
    /// Each neuron hears all others.
    AllToAll,
    /// All to all, with three random groups of inputs for each neuron.
    Random,
}

neuron_settings! {
    /// `recall`: A recurrent spiking network compresses and recalls a sequence.
    ///
    /// After Saponati & Vinck 2023, Fig. 3.
    Recall(FIG_3) {
        /// Independent runs
        seeds: usize = 100, [1, 10_000];
        /// Presentations, each with fresh noise
        epochs: usize = 2000, [1, 1e6];
        /// Epochs between scores. The middle and the last epoch are always scored
        score_every: usize = 250, [1, 1e6];
        /// neighbours, all-to-all, or random: all-to-all with three random groups of inputs for each neuron
        connections: Connections = Connections::Neighbours;
        /// Neurons, and groups of inputs
        neurons: usize = 10, [3, 200];
        /// Inputs in a group. They fire 2 ms apart
        group_size: usize = 8, [1, 100];
        /// How much later each group starts than the one before it, in ms
        offset_ms: f64 = 4.0, [0, 100];
        /// Each spike of the sequence moves by up to this, in ms
        jitter_ms: f64 = 1.0, [0, 100];
        /// Highest random rate of an input, in whole Hz
        background_hz: usize = 4, [0, 100];
        /// Initial weight of an input
        initial_weight: f64 = 0.03, [0, 10];
        /// Each initial weight of an input is larger by a random amount up to this
        weight_spread: f64 = 0.0, [0, 10];
        /// Initial weight between neurons
        recurrent_weight: f64 = 0.0003, [0, 10];
        /// Follow the authors' 2022 code: each input jitters by itself in whole ms, and recurrent traces advance once a step
        code_2022: bool = false;
        /// Advance recurrent traces once a step while learning. The authors' 2023 code does so twice
        single_trace: bool = false;
        /// Length of a presentation, in ms
        duration_ms: f64 = 129.0, [1, 10_000];
    }
}

/// Means over the passes with one cue.
struct Score {
    epoch: usize,
    /// The groups that get the sequence.
    cue: usize,
    active: f64,
    spikes: f64,
    /// From the first spike to the last, over the passes that have any.
    duration_ms: Option<f64>,
    /// The percentage of passes in which every neuron fired.
    complete: f64,
    /// In those passes: the correlation of a neuron's number with the time of its first spike.
    order: Option<f64>,
    /// The first pass, or with no cue the one in which most neurons fired.
    example: Vec<Spike>,
}

struct Run {
    scores: Vec<Score>,
    network: Network,
    wiring: Wiring,
}

impl Experiment for Recall {
    const ABOUT: About = About {
        name: "recall",
        title: "A recurrent spiking network compresses and recalls a sequence",
        source: "Saponati & Vinck 2023, Fig. 3",
        needs: Needs::Nothing,
        example: "--seeds 20 --single-trace",
    };
    const CHOICES: &[&str] = &["reset"];

    fn presets() -> Vec<(&'static str, Self)> {
        let chain = Self::default();
        let all = Self {
            connections: Connections::AllToAll,
            neurons: 8,
            group_size: 2,
            offset_ms: 8.0,
            initial_weight: 0.06,
            duration_ms: 101.0,
            tau_m: 25.0,
            threshold: 2.9,
            rate: 2e-6,
            ..chain
        };
        let random = Self {
            connections: Connections::Random,
            epochs: 3000,
            initial_weight: 0.04,
            weight_spread: 0.04,
            threshold: 3.1,
            rate: 1e-6,
            ..all
        };
        let older = Self {
            code_2022: true,
            tau_m: 25.0,
            initial_weight: 0.02,
            background_hz: 9,
            jitter_ms: 2.0,
            duration_ms: 130.0,
            ..chain
        };
        vec![
            ("all-to-all", all),
            ("random", random),
            ("code-2022", older),
        ]
    }

    fn quick(self) -> Self {
        Self { seeds: 4, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let parameters = self.parameters()?;
        let last = self.planned(&parameters, self.neurons - 1, self.group_size - 1)
            + self.jitter(&parameters).latest();
        check_duration(&parameters, self.duration_ms, last)?;
        let seeds: Vec<usize> = (0..self.seeds).collect();
        // Some random networks excite themselves without end, which is a result and should not stop the others.
        let mut tried = each(context, "Learning", &seeds, |&run| {
            Ok(self.learn(parameters, context, run))
        })?;
        if tried.iter().any(Result::is_ok) {
            tried.retain(Result::is_ok);
        }
        let runs = tried.into_iter().collect::<Result<Vec<_>>>()?;
        let mut outcome = Outcome {
            tables: self.tables(&parameters, &runs),
            ..Outcome::default()
        };
        let diverged = self.seeds - runs.len();
        outcome.check("diverged_runs", "Runs that diverged", diverged as f64);
        if diverged > 0 {
            outcome.warnings.push(format!(
                "Runs that diverged, and are left out of everything else: {diverged} of {}.",
                self.seeds
            ));
        }
        self.add_checks(&mut outcome, &runs);
        self.add_notes(&mut outcome, &parameters);
        Ok(outcome)
    }
}

impl Recall {
    fn jitter(&self, parameters: &Parameters) -> Jitter {
        Jitter::new(parameters, self.jitter_ms, self.code_2022)
    }

    fn planned(&self, parameters: &Parameters, group: usize, member: usize) -> usize {
        parameters.steps((member + 1) as f64 * INTERVAL_MS + group as f64 * self.offset_ms)
    }

    fn middle(&self) -> usize {
        self.epochs.div_ceil(2)
    }

    fn wiring(&self, random: &mut Generator) -> Wiring {
        let (neurons, members) = (self.neurons, |group: usize| {
            group * self.group_size..(group + 1) * self.group_size
        });
        let afferent = |neuron: usize| match self.connections {
            Connections::Random => (0..DRAWN_GROUPS)
                .flat_map(|_| members(random.gen_range(0..neurons as u32) as usize))
                .collect(),
            _ => members(neuron).collect(),
        };
        let recurrent = |neuron: usize| match self.connections {
            Connections::Neighbours => vec![
                neuron.checked_sub(1),
                Some(neuron + 1).filter(|&next| next < neurons),
            ],
            _ => (0..neurons)
                .filter(|&other| other != neuron)
                .map(Some)
                .collect(),
        };
        let (afferent, recurrent) = (
            (0..neurons).map(afferent).collect(),
            (0..neurons).map(recurrent).collect(),
        );
        Wiring {
            inputs: neurons * self.group_size,
            afferent,
            recurrent,
        }
    }

    /// The sequence in the first `cue` groups, and background in all.
    fn present(&self, parameters: &Parameters, cue: usize, random: &mut Generator) -> Input {
        let (jitter, steps, mut spikes) = (
            self.jitter(parameters),
            parameters.steps(self.duration_ms),
            Vec::new(),
        );
        for member in 0..self.group_size {
            let shared = jitter.draw(random);
            for group in 0..cue {
                let shift = if self.code_2022 {
                    jitter.draw(random)
                } else {
                    shared
                };
                let step = self
                    .planned(parameters, group, member)
                    .saturating_add_signed(shift);
                spikes.push(Spike {
                    step,
                    source: group * self.group_size + member,
                });
            }
        }
        add_background(
            &mut spikes,
            (0..self.neurons * self.group_size, self.background_hz),
            (parameters, steps),
            random,
        );
        Input::new(steps, spikes)
    }

    fn learn(&self, parameters: Parameters, context: &Context, index: usize) -> Result<Run> {
        let [mut training, mut testing] =
            ["training", "testing"].map(|purpose| stream(context.seed, purpose, index as u64));
        let wiring = self.wiring(&mut training);
        let weight = || self.initial_weight + self.weight_spread * training.r#gen::<f64>();
        let (mut network, mut scores) = (
            Network::new(parameters, &wiring, weight, self.recurrent_weight),
            Vec::new(),
        );
        network.advances_twice = !(self.single_trace || self.code_2022);
        let mut cues = vec![1, 2, (self.neurons / 2).max(2), self.neurons];
        cues.dedup();
        for epoch in 0..=self.epochs {
            context.progress.check()?;
            if epoch > 0 {
                network.learn(&self.present(&parameters, self.neurons, &mut training));
                check_weights(network.weights.all())?;
            }
            let is_landmark = [0, self.middle(), self.epochs].contains(&epoch);
            if is_landmark || epoch.is_multiple_of(self.score_every) {
                for &cue in cues.iter().chain(is_landmark.then_some(&0)) {
                    scores.push(self.score(
                        &network,
                        &parameters,
                        (epoch, cue),
                        &mut testing,
                        context,
                    )?);
                }
            }
        }
        Ok(Run {
            scores,
            network,
            wiring,
        })
    }

    fn score(
        &self,
        network: &Network,
        parameters: &Parameters,
        (epoch, cue): (usize, usize),
        random: &mut Generator,
        context: &Context,
    ) -> Result<Score> {
        let count = if cue == 0 { UNCUED_PASSES } else { TEST_PASSES };
        let mut passes = Vec::new();
        for _ in 0..count {
            context.progress.check()?;
            passes.push(network.respond(&self.present(parameters, cue, random)));
        }
        let first_steps = |spikes: &Vec<Spike>| {
            let first = |neuron| {
                spikes
                    .iter()
                    .find(|spike| spike.source == neuron)
                    .map(|spike| spike.step as f64)
            };
            (0..self.neurons).filter_map(first).collect::<Vec<_>>()
        };
        let firsts: Vec<_> = passes.iter().map(first_steps).collect();
        let numbers: Vec<f64> = (0..self.neurons).map(|neuron| neuron as f64).collect();
        let complete = firsts.iter().filter(|steps| steps.len() == self.neurons);
        let duration =
            |spikes: &Vec<Spike>| Some(parameters.millis(spikes.last()?.step - spikes[0].step));
        let fullest = (0..count)
            .rev()
            .max_by_key(|&pass| firsts[pass].len())
            .filter(|_| cue == 0);
        Ok(Score {
            epoch,
            cue,
            active: firsts.iter().map(Vec::len).sum::<usize>() as f64 / count as f64,
            spikes: passes.iter().map(Vec::len).sum::<usize>() as f64 / count as f64,
            duration_ms: mean(&Vec::from_iter(passes.iter().filter_map(duration))),
            complete: percent(firsts.iter().map(|steps| steps.len() == self.neurons)),
            order: mean(&Vec::from_iter(
                complete.filter_map(|steps| pearson(&numbers, steps)),
            )),
            example: passes.swap_remove(fullest.unwrap_or(0)),
        })
    }

    fn recalls(&self, score: &Score) -> bool {
        score.active >= RECALLED * self.neurons as f64
    }

    fn tables(&self, parameters: &Parameters, runs: &[Run]) -> Vec<Table> {
        let columns = [
            "run",
            "epoch",
            "cue",
            "active_neurons",
            "spikes",
            "duration_ms",
            "complete_percent",
            "order_r",
        ];
        let mut scores = Table::new("scores", &columns);
        let mut weights = Table::new(
            "weights",
            &["run", "neuron", "synapse", "kind", "source", "weight"],
        );
        for (number, run) in (1usize..).zip(runs) {
            for &Score {
                epoch,
                cue,
                active,
                spikes,
                duration_ms,
                complete,
                order,
                ..
            } in &run.scores
            {
                scores.push(row![
                    number,
                    epoch,
                    cue,
                    active,
                    spikes,
                    duration_ms,
                    complete,
                    order
                ]);
            }
            for neuron in 0..self.neurons {
                let afferent = run.wiring.afferent[neuron]
                    .iter()
                    .map(|&input| ("input", Some(input)));
                let sources = afferent.chain(
                    run.wiring.recurrent[neuron]
                        .iter()
                        .map(|&source| ("neuron", source)),
                );
                for (synapse, (kind, source)) in sources.enumerate() {
                    let weight = run.network.weights.row(synapse)[neuron];
                    weights.push(row![
                        number,
                        neuron + 1,
                        synapse + 1,
                        kind,
                        source.map(|source| source + 1),
                        weight
                    ]);
                }
            }
        }
        let learning = runs[0].scores.iter().map(|&Score { epoch, cue, .. }| {
            let scores = scores_at(runs, epoch, cue);
            let durations = Vec::from_iter(scores.iter().filter_map(|score| score.duration_ms));
            let active = median(&Vec::from_iter(scores.iter().map(|score| score.active)));
            let recalled = percent(scores.iter().map(|score| self.recalls(score)));
            row![
                epoch,
                cue,
                active,
                recalled,
                mean(&durations),
                sample_sd(&durations)
            ]
        });
        let columns = [
            "epoch",
            "cue",
            "median_active_neurons",
            "recall_percent",
            "mean_duration_ms",
            "sd_duration_ms",
        ];
        // The first run in which recall works, since the paper shows such a one. The report says so.
        let shown = scores_at(runs, self.epochs, 2)
            .iter()
            .position(|score| self.recalls(score))
            .unwrap_or(0);
        let mut examples = Table::new("examples", &["run", "case", "neuron", "time_ms"]);
        let cases = [
            ("before", 0, 2),
            ("learning", 0, self.neurons),
            ("after", self.epochs, 2),
            ("uncued", self.epochs, 0),
        ];
        for (case, epoch, cue) in cases {
            for spike in &scores_at(runs, epoch, cue)[shown].example {
                examples.push(row![
                    shown + 1,
                    case,
                    spike.source + 1,
                    parameters.millis(spike.step)
                ]);
            }
        }
        vec![
            scores,
            Table::new("learning", &columns).with(learning),
            weights,
            examples,
        ]
    }

    fn add_checks(&self, outcome: &mut Outcome, runs: &[Run]) {
        let median_of = |epoch, cue, value: &dyn Fn(&Score) -> Option<f64>| {
            median(&Vec::from_iter(
                scores_at(runs, epoch, cue).into_iter().filter_map(value),
            ))
        };
        for (name, epoch) in [
            ("before", 0),
            ("midway", self.middle()),
            ("after", self.epochs),
        ] {
            let mut check =
                |key: &str, what: &str, value: Option<f64>, claim: Option<&'static str>| {
                    let (key, description) =
                        (format!("{key}_{name}"), format!("Epoch {epoch}: {what}"));
                    outcome
                        .check(key, description, value)
                        .claimed(claim.filter(|_| name == "after"));
                };
            let recalled = |cue| {
                Some(percent(
                    scores_at(runs, epoch, cue)
                        .iter()
                        .map(|score| self.recalls(score)),
                ))
            };
            let replays =
                Vec::from_iter(scores_at(runs, epoch, 0).iter().map(|score| score.complete));
            let (duration, active) = (
                median_of(epoch, self.neurons, &|s| s.duration_ms),
                |s: &Score| Some(s.active),
            );
            check(
                "duration_ms",
                "median duration with the whole input (ms)",
                duration,
                Some("shorter"),
            );
            check(
                "active",
                "median neurons that fire with the whole input",
                median_of(epoch, self.neurons, &active),
                None,
            );
            check(
                "cued_active",
                "median neurons that fire after a cue of two",
                median_of(epoch, 2, &active),
                None,
            );
            check(
                "recall_percent",
                "runs that recall from a cue of two (%)",
                recalled(2),
                None,
            );
            check(
                "recall_from_one_percent",
                "runs that recall from a cue of one (%)",
                recalled(1),
                Some("one run shown"),
            );
            check(
                "replay_percent",
                "uncued passes in which all neurons fire (%)",
                mean(&replays),
                Some("one pass shown"),
            );
            check(
                "replay_runs_percent",
                "runs with such a pass (%)",
                Some(percent(replays.iter().map(|&p| p > 0.0))),
                None,
            );
        }
        let of_recall = |value: fn(&Score) -> Option<f64>| {
            median_of(self.epochs, 2, &|s| value(s).filter(|_| self.recalls(s)))
        };
        let (description, is_chain) = (
            "Where recall works: median duration (ms)",
            self.connections == Connections::Neighbours,
        );
        outcome
            .check(
                "recall_duration_ms",
                description,
                of_recall(|score| score.duration_ms),
            )
            .claimed("compressed");
        let description = "Where recall works: r of neuron number with first spike";
        outcome
            .check(
                "recall_order_r",
                description,
                of_recall(|score| score.order),
            )
            .claimed(is_chain.then_some("in order"));
        outcome.check(
            "replay_order_r",
            "The same r in uncued replay",
            median_of(self.epochs, 0, &|score| score.order),
        );
        if is_chain {
            let last = self.neurons - 1;
            for (name, side, neurons) in [("previous", 0, 1..last + 1), ("next", 1, 0..last)] {
                let of_run = |run: &Run| {
                    mean(&run.network.weights.row(self.group_size + side)[neurons.clone()])
                };
                let weight = median(&Vec::from_iter(runs.iter().filter_map(of_run)));
                let description = format!("Median weight from the {name} neuron");
                outcome
                    .check(format!("weight_from_{name}"), description, weight)
                    .claimed((side == 0).then_some("grows"));
            }
        }
    }

    fn add_notes(&self, outcome: &mut Outcome, parameters: &Parameters) {
        outcome.note(describe(parameters));
        outcome.note(format!(
            "A cue of n gives the sequence to the first n groups of inputs, with background firing in all. Each score is the \
             mean of {TEST_PASSES} fresh passes with the weights held, or {UNCUED_PASSES} with no cue. Recall works in a run \
             if on average at least {}% of the neurons fire. A duration runs from the network's first spike to its last, so \
             it also shrinks when neurons fall silent.",
            100.0 * RECALLED
        ));
        outcome.note(
            "The paper describes a cue of one, background up to 10 Hz and jitter of 2 ms. The defaults follow the authors' \
             2023 code, which tests a cue of two, with up to 4 Hz and 1 ms. Departures from that code: every presentation is \
             fresh, and uncued neurons keep their full background.",
        );
        if !(self.single_trace || self.code_2022) {
            outcome
                .note("As in that code, recurrent traces advance twice a step while learning, and once while testing.");
        }
        if self.connections != Connections::Neighbours {
            outcome.note("Assumed: the noise and the traces of this network are as in Fig. 3.");
        }
    }
}

fn scores_at(runs: &[Run], epoch: usize, cue: usize) -> Vec<&Score> {
    runs.iter()
        .flat_map(|run| &run.scores)
        .filter(|score| (score.epoch, score.cue) == (epoch, cue))
        .collect()
}
