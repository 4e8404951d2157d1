//! Luczak & Kubo (2021): surprise over training, and whether adapting towards the prediction helps learning.

use std::ops::Range;

use rand::Rng;
use rayon::prelude::*;

use super::trainer::Trainer;
use crate::Result;
use crate::experiments::batch::MNIST_SIZE;
use crate::experiments::checkpoint::{diverged, has_diverged};
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::datasets::{CLASSES, Dataset, Images};
use crate::models::arg_max;
use crate::models::optimiser::Method;
use crate::models::rate::{BiasLearning, Learner, Network, Plasticity, Protocol, Rule, Shape};
use crate::stats::mean;
use crate::stats::random::stream;

const LEARNING_IMAGES: usize = 400;
const FITTING_IMAGES: usize = 1600;
/// Which images of each digit in the training data are learnt from, and which the authors score on.
const LEARNT: Range<usize> = 0..2000;
const AUTHORS_SCORED: Range<usize> = 2000..2100;
/// The updates between scores on the test set.
const SCORE_EVERY: usize = 50;

settings! {
    /// `adaptation`: Surprise over training, and learning with and without adaptation.
    ///
    /// After Luczak & Kubo 2021, Fig. 3 and supplement.
    Adaptation {
        /// Updates in each run of the comparison
        updates: usize = 5000, [1, 1e6];
        /// The strengths of adaptation to compare
        strengths: Vec<f64> = vec![0.0, 0.7], [0, 0.99];
        /// The learning rates at which each strength is run
        rates: Vec<f64> = vec![0.015, 0.15, 0.6], [0, 1000];
        /// Updates in each run that follows surprise
        surprise_updates: usize = 300, [2, 1e5];
        /// Runs over which surprise is averaged. The paper has 100
        surprise_runs: usize = 5, [1, 1000];
    }
}

impl Experiment for Adaptation {
    const ABOUT: About = About {
        name: "adaptation",
        title: "Surprise over training, and learning with and without adaptation",
        source: "Luczak & Kubo 2021, Fig. 3 and supplement",
        needs: Needs::Mnist,
        example: "--strengths 0,0.3,0.7 --rates 0.15",
    };

    fn quick(self) -> Self {
        Self {
            updates: 500,
            surprise_runs: 2,
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let data = Dataset::mnist(context.data, context.progress)?;
        let centres = Centres {
            train: centres(&data.train, LEARNT),
            authors: centres(&data.train, AUTHORS_SCORED),
            test: centres(&data.test, 0..usize::MAX),
        };
        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, 0);

        let conditions: Vec<(f64, f64)> = self
            .rates
            .iter()
            .flat_map(|&rate| self.strengths.iter().map(move |&strength| (strength, rate)))
            .collect();
        context
            .progress
            .stage("Comparing", (conditions.len() * self.updates) as u64);
        let curves: Vec<_> = conditions
            .par_iter()
            .map(|&condition| self.compare(condition, &centres, context))
            .collect::<Result<_>>()?;
        let mut accuracy = Table::new(
            "accuracy",
            &["strength", "rate", "update", "test_accuracy_percent"],
        );
        for (&(strength, rate), course) in conditions.iter().zip(curves) {
            let rows = course
                .test
                .iter()
                .map(|&(update, score)| row![strength, rate, update, score]);
            accuracy.rows.extend(rows);
            course.add_checks(&mut outcome, strength, rate);
        }

        context.progress.stage(
            "Following surprise",
            (self.surprise_runs * self.surprise_updates) as u64,
        );
        let runs: Vec<_> = (0..self.surprise_runs)
            .into_par_iter()
            .map(|run| self.follow_surprise(run, &centres.train, context))
            .collect::<Result<_>>()?;
        let average = |update: usize, part: usize| {
            mean(&runs.iter().map(|run| run[update][part]).collect::<Vec<_>>())
        };
        let rows = (0..self.surprise_updates)
            .map(|update| row![update + 1, average(update, 0), average(update, 1)]);
        let surprise = Table::new(
            "surprise",
            &["update", "surprise", "train_accuracy_percent"],
        )
        .with(rows);
        let values = surprise.numbers("surprise");
        let peak = arg_max(&values);
        outcome.check(
            "surprise_peak_update",
            "The update at which surprise is highest",
            (peak + 1) as f64,
        );
        outcome.check(
            "surprise_last_over_peak",
            "Surprise at the end, over its peak",
            values[values.len() - 1] / values[peak],
        );

        outcome.note(
            "The network is 420-50-10 with rectified units, trained on the centres of the first 2,000 images of each digit. \
             Surprise is the mean absolute difference between clamped and predicted activity, with adaptation 0.1, rate \
             0.15 and the real predictor. The comparison uses perfect predictions, as the paper does.",
        );
        outcome.note(
            "The two published accuracies are at learning rates 40 times apart, so every strength is run at every rate. Each \
             is the authors' score: the best of all updates, on images 2,001 to 2,100 of each digit in the training data. \
             The best of many noisy scores is too high, so the accuracy on the test set stands beside it.",
        );
        outcome.note(format!(
            "The test set is scored every {SCORE_EVERY} updates. Departure: pixels are divided by 255, not 256."
        ));
        Ok(Outcome {
            tables: vec![accuracy, surprise],
            ..outcome
        })
    }
}

/// The middle of each image.
struct Centres {
    train: Images,
    /// Empty if the data has too few images.
    authors: Images,
    test: Images,
}

/// The accuracy of one run, in percent.
#[derive(Default)]
struct Course {
    /// On the test set, at each scored update.
    test: Vec<(usize, f64)>,
    /// The best of all updates on the authors' images.
    authors_best: Option<f64>,
    diverged_by: Option<usize>,
}

impl Course {
    fn add_checks(&self, outcome: &mut Outcome, strength: f64, rate: f64) {
        let key = format!("strength_{strength}_rate_{rate}");
        let label = format!("Adaptation {strength}, rate {rate}");
        let scores = self.test.iter().map(|&(_, score)| score);
        let best = scores.clone().reduce(f64::max);
        let last = scores
            .clone()
            .next_back()
            .filter(|_| self.diverged_by.is_none());
        let published = match (strength, rate) {
            (0.7, 0.6) => Some(96.3),
            (0.0, 0.015) => Some(91.9),
            _ => None,
        };
        outcome.check(
            format!("best_accuracy_{key}"),
            format!("{label}: best test accuracy (%)"),
            best,
        );
        outcome.check(
            format!("last_accuracy_{key}"),
            format!("{label}: last test accuracy (%)"),
            last,
        );
        let description = format!("{label}: the authors' best-of score (%)");
        outcome
            .check(
                format!("authors_accuracy_{key}"),
                description,
                self.authors_best,
            )
            .published(published);
        if let Some(update) = self.diverged_by {
            outcome.warnings.push(format!(
                "{label}: training had diverged by update {update}, and was stopped."
            ));
        }
    }
}

impl Adaptation {
    fn compare(
        &self,
        condition: (f64, f64),
        images: &Centres,
        context: &Context,
    ) -> Result<Course> {
        let mut trainer = trainer(&images.train, condition, true, context.seed, 0);
        let mut random = stream(context.seed, "examples", 0);
        let mut course = Course::default();
        let accuracy = |trainer: &Trainer, images: &Images| -> Result<f64> {
            Ok(100.0 - trainer.error_percent(images, usize::MAX, context.progress)?)
        };
        for update in 1..=self.updates {
            trainer.cycle(&[(); LEARNING_IMAGES].map(|()| random.gen_range(0..images.train.len())));
            context.progress.step(1)?;
            if images.authors.len() > 0 {
                let score = accuracy(&trainer, &images.authors)?;
                course.authors_best =
                    Some(course.authors_best.map_or(score, |best| best.max(score)));
            }
            if update.is_multiple_of(SCORE_EVERY) || update == self.updates {
                if has_diverged(trainer.learner.network.parameters()) {
                    context.progress.advance((self.updates - update) as u64);
                    course.diverged_by = Some(update);
                    break;
                }
                course
                    .test
                    .push((update, accuracy(&trainer, &images.test)?));
            }
        }
        Ok(course)
    }

    /// The surprise and the accuracy on the learning images at each update.
    fn follow_surprise(
        &self,
        run: usize,
        images: &Images,
        context: &Context,
    ) -> Result<Vec<[f64; 2]>> {
        let mut trainer = trainer(images, (0.1, 0.15), false, context.seed, 1 + run);
        let mut random = stream(context.seed, "examples", 1 + run as u64);
        let update = |update: usize| {
            let chosen: Vec<usize> = (0..LEARNING_IMAGES + FITTING_IMAGES)
                .map(|_| random.gen_range(0..images.len()))
                .collect();
            let learning = images.select(&chosen[..LEARNING_IMAGES]);
            let accuracy =
                100.0 - trainer.error_percent(&learning, usize::MAX, context.progress)?;
            trainer.cycle(&chosen);
            context.progress.step(1)?;
            if has_diverged(trainer.learner.network.parameters()) {
                return Err(diverged(format!("update {update}")));
            }
            Ok([trainer.mean_surprise(), accuracy])
        };
        (1..=self.surprise_updates).map(update).collect()
    }
}

fn trainer(
    images: &Images,
    (adaptation, rate): (f64, f64),
    perfect_prediction: bool,
    seed: u64,
    run: usize,
) -> Trainer<'_> {
    let shape = Shape {
        inputs: images.pixels_each,
        hidden: 50,
        outputs: CLASSES,
    };
    let network = Network::rectified(shape, &mut stream(seed, "initial weights", run as u64));
    let plasticity = Plasticity {
        rule: Rule::Predictive,
        method: Method::Plain,
        hidden_rate: rate,
        output_rate: rate,
        biases: BiasLearning::Mean,
    };
    // The paper counts 20 points in time, of which the first is the state of rest.
    let protocol = Protocol {
        steps: 19,
        free_steps: 8,
        early_steps: (1..=4).collect(),
        adaptation,
        ..Protocol::published()
    };
    Trainer::new(
        Learner::new(network, plasticity),
        protocol,
        images,
        LEARNING_IMAGES,
        perfect_prediction,
    )
}

/// Rows 5 to 24 and columns 6 to 26 of those images of each digit.
fn centres(images: &Images, of_each_digit: Range<usize>) -> Images {
    let (mut centres, mut counts) = (
        Images {
            pixels_each: 20 * 21,
            ..Images::default()
        },
        [0; CLASSES],
    );
    for index in 0..images.len() {
        let number = counts[images.label(index)];
        counts[images.label(index)] += 1;
        if of_each_digit.contains(&number) {
            centres.labels.push(images.labels[index]);
            centres.pixels.extend(
                images
                    .image(index)
                    .chunks(28)
                    .skip(4)
                    .take(20)
                    .flat_map(|row| &row[5..26]),
            );
        }
    }
    centres
}
