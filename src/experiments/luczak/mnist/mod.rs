//! Fig. 2 and the three variants: handwritten digits, learned by units that predict their own activity.

mod network;
mod outcome;
mod run;

use serde::{Deserialize, Serialize};

use super::probe::Probe;
use crate::Result;
use crate::experiments::batch::{Batch, MNIST_SIZE, scored_on};
use crate::experiments::settings::{refuse, settings};
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::io::datasets::Dataset;
use crate::io::saved::variant_name;
use crate::models::rate::{FeedbackLearning, Rule};
use crate::stats::mean;
use run::Run;

/// The test images on which predictions are compared with the free phase.
const PROBE_IMAGES: usize = 200;
pub(super) const ASYMMETRIC_LEARNT: &str = "The asymmetric network is our reading, since the paper's main text gives no details. Its feedback weights start apart \
     from the forward ones and take the same updates, so symmetry is learnt. That this fits the published error does not \
     show that the authors did the same.";

/// The network that learns the digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Variant {
    /// Logistic units, whose feedback uses the forward weights.
    Standard,
    /// Each hidden unit is either excitatory or inhibitory.
    Dale,
    /// The feedback has weights of its own.
    Asymmetric,
    /// The units spike.
    Spiking,
}

settings! {
    /// `mnist`: The predictive learning rule on handwritten digits.
    ///
    /// After Luczak, McNaughton & Kubo 2022, Fig. 2.
    Mnist {
        /// Passes over the training set. The paper's Dale variant had 1001
        epochs: usize = 601, [1, 1e6];
        /// The network: standard, dale, asymmetric or spiking
        variant: Variant = Variant::Standard;
        /// predictive (Eq. 3), contrastive (Eq. 1), contrastive-predicted (Eq. 2), hebbian, bcm, mean-activity or backpropagation
        rule: Rule = Rule::Predictive;
        /// Learn from the true free state in place of the prediction, which is far cheaper
        perfect_prediction: bool = false;
        /// Step every unit at every step, rather than skip to the end of a phase
        every_step: bool = false;
        /// Hidden units
        hidden: usize = 1000, [1, 10_000];
        /// Examples in each cycle that drive learning
        batch: usize = 10, [1, 1000];
        /// Examples in each cycle that fit the predictors
        fit_examples: usize = 490, [20, 2000];
        /// Multiplies the published learning rates
        rate_scale: f64 = 1.0, [0, 1e9];
        /// Multiplies the learning rate of the asymmetric variant's feedback weights; 0 keeps them fixed
        feedback_rate_scale: f64 = 1.0, [0, 1000];
        /// How those weights learn: own, by the hidden units' surprise, or forward, as the forward weights do
        feedback_learning: FeedbackLearning = FeedbackLearning::Own;
        /// Draw them uniformly within this of zero; 0 draws them like the forward weights
        feedback_spread: f64 = 0.0, [0, 10];
        /// The strength of top-down input
        feedback_gain: f64 = 1.0, [0, 10];
        /// The Euler step of logistic units
        step: f64 = 0.1, [0.01, 1];
        /// Fit the predictors on images whose pixels are shuffled
        fit_on_noise: bool = false;
        /// Epochs between scores, after the first few; 0 scores the last epoch only
        score_every: usize = 25, [0, 1e6];
        /// Score on this many held-out training images and leave the test set alone, for tuning
        holdout: usize = 0, [0, 1e6];
    }
}

impl Experiment for Mnist {
    const ABOUT: About = About {
        name: "mnist",
        title: "The predictive learning rule on handwritten digits",
        source: "Luczak, McNaughton & Kubo 2022, Fig. 2",
        needs: Needs::Mnist,
        example: "--epochs 10 --variant dale",
    };
    const CHOICES: &[&str] = &["variant", "rule"];

    fn presets() -> Vec<Preset<Self>> {
        let variant = |variant, epochs| Self {
            variant,
            epochs,
            ..Self::default()
        };
        let asymmetric = |preset: Preset<Self>| {
            preset
                .after("Luczak, McNaughton & Kubo 2022, Supplementary Fig. 3b")
                .led_by(&["test_error_percent", "feedback_cosine"])
        };
        vec![
            Preset::new(
                "dale",
                "each hidden unit is excitatory or inhibitory",
                variant(Variant::Dale, 1001),
            )
            .after("Luczak, McNaughton & Kubo 2022, Supplementary Fig. 3a"),
            Preset::new("spiking", "the units spike", variant(Variant::Spiking, 602))
                .after("Luczak, McNaughton & Kubo 2022, Supplementary Fig. 4"),
            asymmetric(Preset::new(
                "asymmetric-learnt",
                "feedback weights that start apart from the forward ones",
                Self::asymmetric_learnt(),
            )),
            asymmetric(Preset::new(
                "fixed-feedback",
                "random feedback weights that never change",
                Self::fixed_feedback(),
            )),
        ]
    }

    fn quick(self) -> Self {
        Self { epochs: 3, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        if self.rule == Rule::Backpropagation && self.variant != Variant::Standard {
            return Err(refuse(
                "variant",
                variant_name(self.variant),
                "backpropagation runs in the standard network only",
            ));
        }
        if self.fit_on_noise && (self.perfect_prediction || !self.rule.uses_predictions()) {
            return Err(refuse(
                "fit_on_noise",
                true,
                "this run learns without fitting any predictor",
            ));
        }
        let data = Dataset::mnist(context.data, context.progress)?.holding_out(self.holdout)?;
        let probe_images = Batch::first(&data.test, PROBE_IMAGES);
        let trainer = self.trainer(&data.train, context.seed)?;
        let mut run = Run {
            settings: self,
            context,
            data: &data,
            probe_images,
            trainer,
        };
        let scored = format!("{}_error_percent", scored_on(self.holdout));
        let log = vec![
            Table::new("learning", &["epoch", "train_error_percent", &scored]),
            Probe::empty_traces(),
        ];
        // No epoch depends on how many follow it, so a longer run can go on from a shorter one's checkpoint.
        let mut log = context.train(
            (&Self { epochs: 0, ..*self }, &data),
            self.epochs,
            &mut run,
            log,
        )?;

        context.progress.stage("Scoring", 0);
        // The score that is reported owes nothing to skipping.
        log[0].rows.retain(|row| row[0] != self.epochs.into());
        run.trainer.protocol.skips = false;
        run.score(self.epochs, &mut log[0])?;
        run.trainer.protocol.skips = !self.every_step;
        let cosine = run.trainer.network().feedback_cosine();
        let probe = run.probe();
        if self.epochs > 1 {
            probe.add_traces(self.epochs, &mut log[1]);
        }
        log.extend([probe.units(), probe.predictions()]);
        let mut outcome = Outcome {
            tables: log,
            ..Outcome::default()
        };
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, self.holdout);
        self.add_checks(&mut outcome, &scored);
        if cosine.is_some() {
            outcome.check(
                "feedback_cosine",
                "Cosine between the feedback and the forward weights",
                cosine,
            );
        }
        if !self.every_step && self.variant != Variant::Spiking {
            let errors = &probe.skipping_errors;
            outcome.check(
                "skipping_error",
                "Skipped against stepped hidden activity: mean absolute difference",
                mean(errors),
            );
            outcome.check(
                "skipping_error_max",
                "Its largest value",
                errors.iter().copied().reduce(f64::max),
            );
        }
        self.add_notes(&mut outcome);
        Ok(outcome)
    }
}

impl Mnist {
    pub(super) fn asymmetric_learnt() -> Self {
        Self {
            variant: Variant::Asymmetric,
            feedback_learning: FeedbackLearning::Forward,
            ..Self::default()
        }
    }

    pub(super) fn fixed_feedback() -> Self {
        Self {
            variant: Variant::Asymmetric,
            feedback_rate_scale: 0.0,
            feedback_spread: 0.15,
            ..Self::default()
        }
    }

    /// The paper's error, if it has one for this network.
    pub(super) fn published_error(&self) -> Option<f64> {
        let error = match self.variant {
            Variant::Standard => 1.9,
            Variant::Dale => 2.66,
            Variant::Asymmetric => 1.96,
            Variant::Spiking => 2.46,
        };
        (self.rule == Rule::Predictive && !self.fit_on_noise).then_some(error)
    }

    pub(super) fn cycle_length(&self) -> usize {
        self.batch + self.fit_examples
    }

    fn is_scored(&self, epoch: usize) -> bool {
        self.score_every > 0
            && ([1, 2, 3, 5, 10].contains(&epoch) || epoch.is_multiple_of(self.score_every))
    }
}
