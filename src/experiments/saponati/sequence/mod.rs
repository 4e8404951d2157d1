//! Figs. 2b, 2c and S3 to S5: the neuron finds the start of a sequence that is hidden in noise.

mod results;
mod run;

use super::neuron::{describe, each, neuron_settings};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset};
use crate::models::anticipating::{Parameters, Reset, Update};
use run::FAST_MS;

/// The initial weight behind the authors' saved plots of Figs. S3 and S4.
const SMALL_START: f64 = 0.01;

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
        /// Sequences, each on inputs of its own
        sequences: usize = 1, [1, 20];
        /// Show all sequences in every presentation, rather than one at random
        together: bool = false;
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

impl Experiment for Sequence {
    const ABOUT: About = About {
        name: "sequence",
        title: "A spiking neuron finds the start of a sequence in noise",
        source: "Saponati & Vinck 2023, Fig. 2b, c",
        needs: Needs::Nothing,
        example: "--seeds 10 --distractors 200",
    };
    const CHOICES: &[&str] = &["reset"];

    fn presets() -> Vec<Preset<Self>> {
        let full = Self::default();
        let clean = Self::without_noise();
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
        let onset_only = Self {
            onset_ms: full.onset_ms,
            ..clean
        };
        let jitter_only = Self {
            jitter_ms: full.jitter_ms,
            ..clean
        };
        let distractors_only = Self {
            distractor_hz: full.distractor_hz,
            ..clean
        };
        let background_only = Self {
            background_hz: full.background_hz,
            ..distractors_only
        };
        let together = Self {
            together: true,
            epochs: 6000,
            offset_ms: 36.0,
            jitter_ms: 2.0,
            duration_ms: 110.0,
            ..several
        };
        let older = Self {
            whole_ms_jitter: true,
            reset: Reset::Immediate,
            ..full
        };
        let of_noise = |name, shows, settings| {
            Preset::new(name, shows, settings).after("Saponati & Vinck 2023, Fig. S4")
        };
        let of_several = |name, shows, settings| {
            Preset::new(name, shows, settings)
                .after("Saponati & Vinck 2023, Fig. S5")
                .led_by(&["front_heavy_percent", "latency_ms", "latency_ms_90"])
        };
        vec![
            of_noise("no-noise", "no noise", clean),
            of_noise("onset-only", "a random onset as the only noise", onset_only),
            of_noise("jitter-only", "jitter as the only noise", jitter_only),
            of_noise(
                "background-only",
                "background spikes and distractors as the only noise",
                background_only,
            ),
            Preset::new(
                "distractors-only",
                "distractors as the only noise, which the paper does not show",
                distractors_only,
            ),
            of_several("sub-sequences", "three sequences, one at a time", several),
            of_several(
                "sub-sequences-2022",
                "three sequences in each presentation",
                together,
            ),
            Preset::new(
                "code-2022",
                "the jitter and the reset of the authors' earlier code",
                older,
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
                "Each sequence is scored by itself, and its first input need not outweigh other sequences' inputs. The \
                 criterion of success is that of Fig. S3. In the authors' plots of Fig. S5 the first few inputs share the lead.",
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
    /// The start of Figs. S3 and S4: small weights, a fixed onset and no noise.
    pub(super) fn without_noise() -> Self {
        Self {
            initial_weight: SMALL_START,
            onset_ms: 0.0,
            jitter_ms: 0.0,
            background_hz: 0,
            distractor_hz: 0,
            ..Self::default()
        }
    }
}
