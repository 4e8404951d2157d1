//! Figs. 3 and S6 to S8: a recurrent network compresses a sequence, and recalls it from a cue or from noise.

mod checks;
mod circuit;
mod run;
mod tables;

use serde::{Deserialize, Serialize};

use super::neuron::{describe, diverged, each, neuron_settings};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset};
use crate::models::anticipating::{Parameters, Update};
pub(super) use run::SpikesPerNeuron;
use run::{RECALLED, TEST_PASSES, UNCUED_PASSES};

const FIG_3: Parameters = Parameters {
    tau_m: 26.0,
    threshold: 3.0,
    rate: 8e-7,
    update: Update::Plain,
    ..Parameters::FIG_1
};

/// How the recurrent network is wired.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Connections {
    /// Each neuron hears the one before it and the one after it.
    Neighbours,
    /// Each neuron hears all others.
    AllToAll,
    /// All to all, with random groups of inputs for each neuron.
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
        /// neighbours, all-to-all, or random: all-to-all with random groups of inputs for each neuron
        connections: Connections = Connections::Neighbours;
        /// The groups that each neuron of the random network draws. One that is drawn twice counts once
        drawn_groups: usize = 3, [1, 200];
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

impl Experiment for Recall {
    const ABOUT: About = About {
        name: "recall",
        title: "A recurrent spiking network compresses and recalls a sequence",
        source: "Saponati & Vinck 2023, Fig. 3",
        needs: Needs::Nothing,
        example: "--seeds 20 --single-trace",
    };
    const CHOICES: &[&str] = &["reset"];

    fn presets() -> Vec<Preset<Self>> {
        let chain = Self::default();
        let tuned = Self {
            // At 2.7 most networks lose neurons for good, and at 2.9 they learn more slowly.
            threshold: 2.85,
            single_trace: true,
            epochs: 1250,
            ..chain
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
        let compression = &[
            "duration_ms_before",
            "duration_ms_after",
            "recall_percent_after",
        ];
        vec![
            Preset::new(
                "tuned",
                "our tuning, at which one neuron is cue enough",
                tuned,
            )
            .led_by(&[
                "recall_from_one_percent_after",
                "recall_percent_after",
                "smallest_cue_after",
            ]),
            Preset::new(
                "all-to-all",
                "each neuron hears all the others",
                Self::all_to_all(),
            )
            .after("Saponati & Vinck 2023, Fig. S7")
            .led_by(compression),
            Preset::new(
                "random",
                "the neurons are connected at random",
                Self::random(),
            )
            .after("Saponati & Vinck 2023, Fig. S8")
            .led_by(compression),
            Preset::new(
                "code-2022",
                "the values of the authors' earlier code",
                older,
            )
            .led_by(&["active_before", "active_after"]),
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
        // A network that excites itself without end is a result, and should not stop the others.
        let runs: Vec<_> = runs.into_iter().flatten().collect();
        if runs.is_empty() {
            return Err(diverged());
        }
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
    /// Fig. S7.
    fn all_to_all() -> Self {
        Self {
            connections: Connections::AllToAll,
            neurons: 8,
            group_size: 2,
            offset_ms: 8.0,
            initial_weight: 0.06,
            duration_ms: 101.0,
            tau_m: 25.0,
            threshold: 2.9,
            rate: 2e-6,
            ..Self::default()
        }
    }

    /// Fig. S8.
    pub(super) fn random() -> Self {
        Self {
            connections: Connections::Random,
            epochs: 3000,
            initial_weight: 0.04,
            weight_spread: 0.04,
            threshold: 3.1,
            rate: 1e-6,
            ..Self::all_to_all()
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
        if self.connections == Connections::Neighbours
            && self.threshold != FIG_3.threshold
            && self.single_trace
        {
            outcome.note(
                "The preset `tuned` is our tuning, and no published setting: its threshold, single trace and 1,250 epochs \
                 were the best of about 30 settings that were tried. Recall fades again with more training.",
            );
        }
        match self.connections {
            Connections::Neighbours => {}
            Connections::AllToAll => outcome.note("This wiring is that of Fig. S7."),
            Connections::Random => outcome.note(
                "This wiring is that of Fig. S8. As in the authors' code, each input has its own jitter, and each neuron \
                 hears its inputs with a background of its own.",
            ),
        }
    }
}
