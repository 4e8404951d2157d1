//! Fig. 5a: does a unit's surprise in one epoch foretell how its activity changes by the next?

use super::Mnist;
use super::trainer::Trainer;
use crate::Result;
use crate::experiments::batch::{Batch, MNIST_SIZE, shuffled};
use crate::experiments::checkpoint::Training;
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::datasets::Dataset;
use crate::models::Matrix;
use crate::models::rate::{Expectation, Trial};
use crate::stats::{median, pearson};

settings! {
    /// `surprise-change`: Surprise in one epoch against the change in activity by the next.
    ///
    /// After Luczak, McNaughton & Kubo 2022, Fig. 5a.
    SurpriseChange {
        /// The epoch after which surprise is taken; the change runs to the end of the next
        epoch: usize = 7, [1, 100];
        /// Learn from the true free state in place of the prediction, which is far cheaper
        perfect_prediction: bool = false;
        /// Hidden units
        hidden: usize = 1000, [3, 10_000];
        /// Test images over which each unit is averaged
        images: usize = 1000, [2, 2000];
    }
}

impl Experiment for SurpriseChange {
    const ABOUT: About = About {
        name: "surprise-change",
        title: "Surprise in one epoch against the change in activity by the next",
        source: "Luczak, McNaughton & Kubo 2022, Fig. 5a",
        needs: Needs::Mnist,
        example: "--epoch 3",
    };

    fn quick(self) -> Self {
        Self {
            perfect_prediction: true,
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let data = Dataset::mnist(context.data, context.progress)?;
        if data.test.len() < self.images {
            return Err(refuse(
                "images",
                self.images,
                format!("the test set has only {}", data.test.len()),
            ));
        }
        let network = Mnist {
            hidden: self.hidden,
            perfect_prediction: self.perfect_prediction,
            ..Mnist::default()
        };
        let (trainer, probe) = (
            network.trainer(&data.train, context.seed)?,
            Batch::first(&data.test, self.images),
        );
        let mut run = Run {
            cycle_length: network.cycle_length(),
            context,
            images: data.train.len(),
            trainer,
            probe,
        };
        let log = vec![Table::new(
            "means",
            &["epoch", "half", "hidden_unit", "surprise", "clamped"],
        )];
        let means = context
            .train(
                (&Self { epoch: 0, ..*self }, &data),
                self.epoch + 1,
                &mut run,
                log,
            )?
            .remove(0);

        let mut epochs = Table::new("epochs", &["epoch", "r", "r_on_separate_images"]);
        let mut units = Table::new("units", &["hidden_unit", "surprise", "change"]);
        for epoch in 1..=self.epoch {
            let [now, next] = [epoch, epoch + 1].map(|epoch| means.filter("epoch", epoch));
            let half =
                |rows: &Table, half: usize, column| rows.filter("half", half).numbers(column);
            let combine = |a: &[f64], b: &[f64], f: fn(f64, f64) -> f64| {
                a.iter().zip(b).map(|(&a, &b)| f(a, b)).collect::<Vec<_>>()
            };
            let surprises = [0, 1].map(|side| half(&now, side, "surprise"));
            let changes = [0, 1].map(|side| {
                combine(
                    &half(&next, side, "clamped"),
                    &half(&now, side, "clamped"),
                    |a, b| a - b,
                )
            });
            let [surprise, change] =
                [&surprises, &changes].map(|[a, b]| combine(a, b, f64::midpoint));
            epochs.push(row![
                epoch,
                pearson(&surprise, &change),
                pearson(&surprises[0], &changes[1])
            ]);
            units.rows = (0..surprise.len())
                .map(|unit| row![unit, surprise[unit], change[unit]])
                .collect();
        }

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, 0);
        let description = format!(
            "r over hidden units, from epoch {} to {}",
            self.epoch,
            self.epoch + 1
        );
        outcome
            .check("r", description, epochs.last("r"))
            .published(0.35);
        let description = "The same, with surprise and change from separate images";
        outcome.check(
            "r_on_separate_images",
            description,
            epochs.last("r_on_separate_images"),
        );
        outcome.check(
            "median_r",
            "Median r over all pairs of epochs so far",
            median(&epochs.numbers("r")),
        );
        outcome.note(format!(
            "The paper's supplement was not available. Assumed: the points are the hidden units of the standard network, \
             each averaged over the first {} test images at the end of an epoch. Surprise is clamped less predicted \
             activity; change is that of the clamped activity.",
            self.images
        ));
        if self.perfect_prediction {
            outcome.note(
                "Departure: learning used the true free state in place of each unit's prediction.",
            );
        }
        Ok(Outcome {
            tables: vec![units, epochs],
            ..outcome
        })
    }
}

struct Run<'a> {
    context: &'a Context<'a>,
    images: usize,
    cycle_length: usize,
    trainer: Trainer<'a>,
    probe: Batch,
}

impl Training for Run<'_> {
    fn steps_per_epoch(&self) -> usize {
        self.images / self.cycle_length
    }

    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()> {
        let order = shuffled(self.images, self.context.seed, epoch);
        self.trainer
            .run_epoch(epoch, &order, self.cycle_length, self.context.progress)?;
        let predictor = self
            .trainer
            .fit_predictor(&order[self.trainer.learning_examples..self.cycle_length]);
        let (network, mut trials) = (self.trainer.network(), Vec::new());
        Trial::run_all(
            &mut trials,
            network,
            &self.trainer.protocol,
            self.probe.views(),
            Expectation::Predicted(&predictor),
        );
        for half in 0..2usize {
            let images: Vec<_> = Trial::outcomes(&trials).skip(half).step_by(2).collect();
            for unit in 0..network.shape().hidden {
                let add = |(a, b), (expected, clamped): &(&[f32], &[f32])| {
                    (
                        a + f64::from(clamped[unit] - expected[unit]),
                        b + f64::from(clamped[unit]),
                    )
                };
                let ((surprise, clamped), count) =
                    (images.iter().fold((0.0, 0.0), add), images.len() as f64);
                log[0].push(row![epoch, half, unit, surprise / count, clamped / count]);
            }
        }
        Ok(())
    }

    fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        self.trainer.learner.state()
    }
}
