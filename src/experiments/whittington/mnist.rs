//! Fig. 6: handwritten digits, learned by predictive coding and by backpropagation.

use crate::Result;
use crate::experiments::batch::{Batch, MNIST_SIZE, error_percent, scored_on, shuffled};
use crate::experiments::checkpoint::{Training, diverged, has_diverged};
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::io::datasets::{CLASSES, Dataset};
use crate::models::Matrix;
use crate::models::coding::{Activation, Halving, Inference, Learner, Network, Teaching};
use crate::models::optimiser::{Method, Step};
use crate::stats::mean;
use crate::stats::random::stream;

/// The images on which the training error is measured.
const SCORED_TRAINING_IMAGES: usize = 10_000;
/// At a fixed rate the error wavers from epoch to epoch, so it is also averaged over this many.
const LAST_EPOCHS: usize = 10;
/// The targets of the wrong classes and of the right one.
const TARGETS: [f32; 2] = [0.03, 0.97];

settings! {
    /// `coding-mnist`: Predictive coding on handwritten digits.
    ///
    /// After Whittington & Bogacz 2017, Fig. 6.
    CodingMnist {
        /// Passes over the training set
        epochs: usize = 100, [1, 1e6];
        /// Output variances, each for a network of its own
        variances: Vec<f64> = vec![1.0, 100.0], [0.1, 1000];
        /// Train by predictive coding
        coding: bool = true;
        /// Train a network by backpropagation
        backpropagation: bool = true;
        /// Hidden layers
        depth: usize = 2, [1, 20];
        /// Nodes in each
        hidden: usize = 600, [1, 2000];
        /// Examples for each change of the weights
        batch: usize = 20, [1, 1000];
        /// Steps of inference for each batch
        steps: usize = 20, [1, 1e4];
        /// Their initial size
        step_size: f64 = 0.2, [1e-6, 1];
        /// Adam's learning rate
        rate: f64 = 0.001, [0, 1e9];
        /// Lower the rate in a straight line to zero over the run, which takes far fewer epochs
        anneal: bool = false;
        /// Learn from at most this many images in an epoch
        images: usize = 60_000, [1, 1e9];
        /// Score on this many held-out training images and leave the test set alone, for tuning
        holdout: usize = 0, [0, 1e6];
    }
}

impl Experiment for CodingMnist {
    const ABOUT: About = About {
        name: "coding-mnist",
        title: "Predictive coding on handwritten digits",
        source: "Whittington & Bogacz 2017, Fig. 6",
        needs: Needs::Mnist,
        example: "--preset short --variances 1",
    };
    const CHOICES: &[&str] = &["coding", "backpropagation"];

    fn presets() -> Vec<Preset<Self>> {
        let short = Self {
            epochs: 8,
            rate: 0.002,
            anneal: true,
            ..Self::default()
        };
        vec![Preset::new(
            "short",
            "our tuning, with few epochs and a falling rate",
            short,
        )]
    }

    fn quick(self) -> Self {
        Self {
            epochs: 2,
            images: 5000,
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        if !self.coding && !self.backpropagation {
            return Err(refuse(
                "coding",
                false,
                "backpropagation is off too, so there is nothing to train",
            ));
        }
        if self.coding && self.steps < self.depth {
            let cause = format!(
                "an error travels one layer a step, so it must be from {} to 10000",
                self.depth
            );
            return Err(refuse("steps", self.steps, cause));
        }
        let data = Dataset::mnist(context.data, context.progress)?.holding_out(self.holdout)?;
        let mut run = Run {
            settings: self,
            context,
            data: &data,
            pupils: self.pupils(&data, context.seed),
        };
        let scored = format!("{}_error_percent", scored_on(self.holdout));
        let log = vec![Table::new(
            "learning",
            &["method", "epoch", "train_error_percent", &scored],
        )];
        // Without annealing no epoch depends on how many follow, so a longer run can go on from a shorter one.
        let identity = Self {
            epochs: if self.anneal { self.epochs } else { 0 },
            ..self.clone()
        };
        let log = context.train((&identity, &data), self.epochs, &mut run, log)?;

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, self.holdout);
        for Pupil { name, .. } in &run.pupils {
            let (rows, key) = (
                log[0].filter("method", name.as_str()),
                name.replace(' ', "_"),
            );
            let description = format!(
                "{name}: error on the {} images after epoch {} (%)",
                scored_on(self.holdout),
                self.epochs
            );
            outcome
                .check(format!("{scored}_{key}"), description, rows.last(&scored))
                .claimed("1.7 to 1.8");
            let (description, error) = (
                format!("{name}: error on training images (%)"),
                rows.last("train_error_percent"),
            );
            outcome
                .check(format!("train_error_percent_{key}"), description, error)
                .published(0.0);
            if self.epochs > LAST_EPOCHS {
                let errors = rows.numbers(&scored);
                let description =
                    format!("{name}: mean error over the last {LAST_EPOCHS} epochs (%)");
                outcome
                    .check(
                        format!("late_{scored}_{key}"),
                        description,
                        mean(&errors[errors.len() - LAST_EPOCHS..]),
                    )
                    .claimed("1.7 to 1.8");
            }
        }
        outcome.tables = log;
        self.add_notes(&mut outcome);
        Ok(outcome)
    }
}

impl CodingMnist {
    fn pupils(&self, data: &Dataset, seed: u64) -> Vec<Pupil> {
        let sizes = [
            vec![data.train.pixels_each],
            vec![self.hidden; self.depth],
            vec![CLASSES],
        ]
        .concat();
        let mut network = Network::new(
            &sizes,
            Activation::Logistic,
            &mut stream(seed, "initial weights", 0),
        );
        // The paper's inverse logistic only undoes the first layer's logistic.
        network.input_activation = Activation::Linear;
        let pupil = |name: String, variance: f64, teaching| {
            let mut network = network.clone();
            network.set_variances(network.output(), |_| variance);
            Pupil {
                name,
                variance,
                teaching,
                learner: Learner::new(network, Method::Adam),
            }
        };
        let inference = Teaching::Inference(Inference {
            step_size: self.step_size,
            most_steps: self.steps,
            tolerance: 0.0,
            halving: Halving::WhenChangeGrows,
        });
        let variances = self.variances.iter().filter(|_| self.coding);
        let coding =
            variances.map(|&variance| pupil(format!("variance {variance}"), variance, inference));
        coding
            .chain(
                self.backpropagation
                    .then(|| pupil("backpropagation".into(), 1.0, Teaching::Backpropagation)),
            )
            .collect()
    }

    fn add_notes(&self, outcome: &mut Outcome) {
        outcome.note(format!(
            "Each network has {} hidden layers of {} logistic nodes, and learns with Adam from batches of {}, after {} steps of \
             inference. All start from the same weights and see the same images in the same order. The training error is \
             that of the first {SCORED_TRAINING_IMAGES} training images. The paper gives the mean of ten runs; this is one.",
            self.depth, self.hidden, self.batch, self.steps
        ));
        outcome.note(
            "As in the paper, an example's step size shrinks when its largest change in activity grows. Assumed: it is halved \
             until the change no longer grows. The authors' code instead halves it for the whole batch when any example's F falls.",
        );
        if self.anneal {
            outcome.note(format!(
                "Departure: the learning rate falls from {} to zero over {} epochs. The paper keeps it at 0.001.",
                self.rate, self.epochs
            ));
        }
    }
}

/// One network, and how it is taught.
struct Pupil {
    name: String,
    variance: f64,
    teaching: Teaching,
    learner: Learner<f32>,
}

struct Run<'a> {
    settings: &'a CodingMnist,
    context: &'a Context<'a>,
    data: &'a Dataset,
    pupils: Vec<Pupil>,
}

impl Run<'_> {
    fn images(&self) -> usize {
        self.data.train.len().min(self.settings.images)
    }

    fn batches(&self) -> usize {
        self.images().div_ceil(self.settings.batch)
    }
}

impl Training for Run<'_> {
    fn steps_per_epoch(&self) -> usize {
        self.pupils.len() * self.batches()
    }

    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()> {
        let (settings, data, batches) = (self.settings, self.data, self.batches());
        let order = &shuffled(data.train.len(), self.context.seed, epoch)[..self.images()];
        let mut batch = Batch::new(&data.train, &[]);
        for Pupil {
            name,
            variance,
            teaching,
            learner,
        } in &mut self.pupils
        {
            for (done, chosen) in ((epoch - 1) * batches..).zip(order.chunks(settings.batch)) {
                batch.load(&data.train, chosen);
                batch
                    .targets
                    .all_mut()
                    .iter_mut()
                    .for_each(|target| *target = TARGETS[usize::from(*target > 0.0)]);
                let left = if settings.anneal {
                    1.0 - done as f64 / (settings.epochs * batches) as f64
                } else {
                    1.0
                };
                let step = Step {
                    scale: *variance / chosen.len() as f64,
                    rate: left * settings.rate,
                    number: done + 1,
                };
                learner.learn(batch.views(), *teaching, step);
                self.context.progress.step(1)?;
            }
            if has_diverged(
                learner
                    .network
                    .links
                    .iter_mut()
                    .map(|link| &mut link.weights)
                    .collect(),
            ) {
                return Err(diverged(format!("epoch {epoch}")));
            }
            let error = |images, most| {
                error_percent(images, most, self.context.progress, |batch| {
                    learner.classify(batch.inputs.view())
                })
            };
            log[0].push(row![
                name.as_str(),
                epoch,
                error(&data.train, SCORED_TRAINING_IMAGES)?,
                error(&data.test, usize::MAX)?
            ]);
        }
        Ok(())
    }

    fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        self.pupils
            .iter_mut()
            .flat_map(|pupil| pupil.learner.state())
            .collect()
    }
}
