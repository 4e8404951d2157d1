//! Fig. 2 and the three variants: handwritten digits, learned by units that predict their own activity.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::probe::Probe;
use super::trainer::Trainer;
use crate::Result;
use crate::experiments::batch::{Batch, MNIST_SIZE, scored_on, shuffled};
use crate::experiments::checkpoint::Training;
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::datasets::{CLASSES, Dataset, Images};
use crate::io::saved::variant_name;
use crate::models::Matrix;
use crate::models::optimiser::Method;
use crate::models::rate::{
    BiasLearning, Dynamics, Feedback, FeedbackLearning, Learner, Network, Plasticity, Protocol,
    Rule, Shape,
};
use crate::stats::random::stream;
use crate::stats::{mean, sample_sd};

/// The test images on which predictions are compared with the free phase.
const PROBE_IMAGES: usize = 200;
/// The images on which the training error is measured.
const SCORED_TRAINING_IMAGES: usize = 10_000;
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

    fn presets() -> Vec<(&'static str, Self)> {
        let variant = |variant, epochs| Self {
            variant,
            epochs,
            ..Self::default()
        };
        vec![
            ("dale", variant(Variant::Dale, 1001)),
            ("spiking", variant(Variant::Spiking, 602)),
            ("asymmetric-learnt", Self::asymmetric_learnt()),
            ("fixed-feedback", Self::fixed_feedback()),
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

    pub(super) fn trainer<'a>(&self, images: &'a Images, seed: u64) -> Result<Trainer<'a>> {
        if images.len() < self.cycle_length() {
            let cause = format!(
                "a cycle takes {} images, and there are only {}",
                self.cycle_length(),
                images.len()
            );
            return Err(refuse("fit_examples", self.fit_examples, cause));
        }
        let shape = Shape {
            inputs: images.pixels_each,
            hidden: self.hidden,
            outputs: CLASSES,
        };
        let random = &mut stream(seed, "initial weights", 0);
        let draw = if self.variant == Variant::Spiking {
            Network::spiking
        } else {
            Network::logistic
        };
        let (mut network, mut protocol) = (
            draw(shape, random),
            Protocol {
                skips: !self.every_step,
                ..Protocol::published()
            },
        );
        let (mut rates, mut biases) = (
            [0.03, 0.02],
            BiasLearning::FirstExample(1.0 / self.batch as f64),
        );
        match self.variant {
            Variant::Standard => {}
            Variant::Dale => {
                network.excitatory = Some((0..self.hidden).map(|_| random.gen_bool(0.8)).collect());
                (protocol.ceiling, biases) = (
                    1.0,
                    BiasLearning::FirstExample(1.0 / self.cycle_length() as f64),
                );
            }
            Variant::Asymmetric if self.feedback_spread > 0.0 => {
                let weight = |_, _| random.gen_range(-self.feedback_spread..self.feedback_spread);
                network.feedback =
                    Feedback::Separate(Matrix::from_fn(CLASSES, self.hidden, weight));
            }
            Variant::Asymmetric => {
                network.feedback = Feedback::Separate(draw(shape, random).output_weights)
            }
            Variant::Spiking => {
                protocol = Protocol {
                    free_steps: 18,
                    early_steps: (1..=17).step_by(2).collect(),
                    ceiling: 1.1,
                    ..protocol
                };
                (rates, biases) = ([0.01; 2], BiasLearning::Mean);
            }
        }
        if let Dynamics::Logistic { step } = &mut network.dynamics {
            *step = self.step;
        }
        network.feedback_gain = self.feedback_gain;
        if self.rule == Rule::Backpropagation {
            (network.feedback_gain, biases) = (0.0, BiasLearning::Mean);
        }
        let [hidden_rate, output_rate] = rates.map(|rate| rate * self.rate_scale);
        let plasticity = Plasticity {
            rule: self.rule,
            method: Method::AdaGrad,
            hidden_rate,
            output_rate,
            biases,
        };
        let mut learner = Learner::new(network, plasticity);
        learner.feedback_rate = self.feedback_rate_scale;
        learner.feedback_learning = self.feedback_learning;
        let mut trainer = Trainer::new(
            learner,
            protocol,
            images,
            self.batch,
            self.perfect_prediction,
        );
        trainer.noise_seed = self.fit_on_noise.then_some(seed);
        Ok(trainer)
    }

    fn is_scored(&self, epoch: usize) -> bool {
        self.score_every > 0
            && ([1, 2, 3, 5, 10].contains(&epoch) || epoch.is_multiple_of(self.score_every))
    }

    fn add_checks(&self, outcome: &mut Outcome, scored: &str) {
        let (learning, units) = (
            outcome.table("learning").clone(),
            outcome.table("units").clone(),
        );
        let description = format!(
            "Error on the {} images after epoch {} (%)",
            scored_on(self.holdout),
            self.epochs
        );
        let published = self.published_error();
        outcome
            .check(scored, description, learning.last(scored))
            .published(published);
        outcome.check(
            "train_error_percent",
            "Error on training images (%)",
            learning.last("train_error_percent"),
        );

        let (r, is_fig_2) = (
            units.numbers("prediction_r"),
            published.is_some() && self.variant == Variant::Standard,
        );
        let description = "Predicted against actual activity: mean r over hidden units";
        outcome
            .check("prediction_r", description, mean(&r))
            .published(is_fig_2.then_some(1.0));
        outcome
            .check("prediction_r_sd", "Its SD over hidden units", sample_sd(&r))
            .published(is_fig_2.then_some(0.0001));
        outcome.check(
            "prediction_error",
            "Mean absolute error of the predictions",
            mean(&units.numbers("mean_absolute_error")),
        );
        if r.len() < self.hidden {
            let flat = self.hidden - r.len();
            outcome
                .warnings
                .push(format!("Hidden units left out of r, since their activity or prediction never varies: {flat}."));
        }
    }

    fn add_notes(&self, outcome: &mut Outcome) {
        outcome.note(format!(
            "The {} network has {} hidden units and learns by the {} rule with AdaGrad. Each cycle learns from {} images. \
             Predictions are tested on the first {PROBE_IMAGES} scored images, with predictors fitted on {} training images.",
            variant_name(self.variant), self.hidden, variant_name(self.rule), self.batch, self.fit_examples
        ));
        if self.perfect_prediction && self.rule.uses_predictions() {
            outcome.note(
                "Departure: learning used the true free state in place of each unit's prediction.",
            );
        }
        outcome.note(match self.variant {
            _ if self.rule == Rule::Backpropagation => "The feedback is off, and the loss is the cross-entropy.",
            Variant::Standard => {
                "As in the authors' code, clamping begins at step 14 (the paper says 13), and only the first example of a \
                 cycle moves the biases."
            }
            Variant::Dale => {
                "Each hidden unit is excitatory with probability 0.8. The details follow an early version of the authors' \
                 code, which may not be the one behind the published figure."
            }
            Variant::Asymmetric if self.feedback_rate_scale == 0.0 => {
                "Assumed, since the paper's main text gives no details: the feedback weights are random, and never change."
            }
            Variant::Asymmetric if self.feedback_learning == FeedbackLearning::Forward => ASYMMETRIC_LEARNT,
            Variant::Asymmetric => {
                "Assumed, since the paper's main text gives no details: the feedback weights are a separate matrix, drawn \
                 like the forward one and trained by the same rule, at the rate that --feedback-rate-scale sets."
            }
            Variant::Spiking => "Departure: all training images are used, where the authors' code takes 55,000.",
        });
        if !self.every_step && self.variant != Variant::Spiking {
            outcome.note(
                "Departure: in training, the steps between the early ones and the last are passed by a local expansion, whose \
                 error is measured above. The last score, and the activity that predictions are tested against, take every step.",
            );
        }
        outcome.note(
            "Departure: each epoch has a fresh random order, where the authors' code applies one permutation again.",
        );
    }
}

struct Run<'a> {
    settings: &'a Mnist,
    context: &'a Context<'a>,
    data: &'a Dataset,
    probe_images: Batch,
    trainer: Trainer<'a>,
}

impl Run<'_> {
    fn score(&self, epoch: usize, learning: &mut Table) -> Result<()> {
        let progress = self.context.progress;
        let train =
            self.trainer
                .error_percent(&self.data.train, SCORED_TRAINING_IMAGES, progress)?;
        let test = self
            .trainer
            .error_percent(&self.data.test, usize::MAX, progress)?;
        learning.push(row![epoch, train, test]);
        Ok(())
    }

    fn probe(&mut self) -> Probe<'_> {
        let order = shuffled(self.data.train.len(), self.context.seed, 0);
        let predictor = self
            .trainer
            .fit_predictor(&order[..self.settings.fit_examples]);
        Probe::new(
            self.trainer.network(),
            &self.trainer.protocol,
            &predictor,
            &self.probe_images,
        )
    }
}

impl Training for Run<'_> {
    fn steps_per_epoch(&self) -> usize {
        self.data.train.len() / self.settings.cycle_length()
    }

    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()> {
        let order = shuffled(self.data.train.len(), self.context.seed, epoch);
        self.trainer.run_epoch(
            epoch,
            &order,
            self.settings.cycle_length(),
            self.context.progress,
        )?;
        if self.settings.is_scored(epoch) {
            self.score(epoch, &mut log[0])?;
        }
        if epoch == 1 {
            self.probe().add_traces(epoch, &mut log[1]);
        }
        Ok(())
    }

    fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        self.trainer.learner.state()
    }
}
