//! Fig. 3: a convolutional network on CIFAR-10, trained by the predictive rule and by backpropagation through time.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::photographs::{Distortion, SIDE};
use crate::Result;
use crate::experiments::batch::{scored_on, shuffled};
use crate::experiments::checkpoint::{Training, diverged, has_diverged};
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::datasets::{CLASSES, Dataset};
use crate::io::saved::variant_name;
use crate::models::convolutional::{Episode, Gradient, Network, STEPS};
use crate::models::predictor::{BLOCK, Fit, Predictor};
use crate::models::{Matrix, arg_max};
use crate::stats::random::stream;

const LEARNING_IMAGES: usize = 20;
const NEAR_CHANCE: f64 = 85.0;
const RATES: [f64; 3] = [0.4, 0.028, 0.025];
/// The images whose signals one task sums. It is fixed, so that the threads cannot change the order of the sum.
const IMAGES_PER_TASK: usize = 5;

/// How the convolutional network is trained.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// By the predictive rule.
    Predictive,
    /// By backpropagation through time.
    Bptt,
}

settings! {
    /// `cifar`: A convolutional network, beside backpropagation through time.
    ///
    /// After Luczak, McNaughton & Kubo 2022, Fig. 3.
    Cifar {
        /// Maps in the first layer; the second has twice as many. The paper has 256
        width: usize = 16, [1, 512];
        /// Passes over the training set
        epochs: usize = 20, [1, 1e6];
        /// predictive, bptt, or both
        methods: Vec<Method> = vec![Method::Predictive, Method::Bptt];
        /// Images in each cycle that fit the predictors, besides the 20 that drive learning. The paper has 580
        fit_examples: usize = 24, [8, 5000];
        /// Learn from the true free state in place of the prediction
        perfect_prediction: bool = false;
        /// Multiplies the published learning rates
        rate_scale: f64 = 1.0, [0, 1e9];
        /// An image has settled once a step moves no unit by more than this
        tolerance: f64 = 1e-6, [0, 1e-3];
        /// End each epoch after at most this many updates
        most_updates: usize = 10_000, [1, 1e6];
        /// Score on at most this many images
        most_scored: usize = 10_000, [1, 1e6];
        /// Score on this many held-out training images and leave the test set alone, for tuning
        holdout: usize = 0, [0, 1e6];
    }
}

impl Experiment for Cifar {
    const ABOUT: About = About {
        name: "cifar",
        title: "A convolutional network, beside backpropagation through time",
        source: "Luczak, McNaughton & Kubo 2022, Fig. 3",
        needs: Needs::Cifar10,
        example: "--width 32 --epochs 10",
    };
    const CHOICES: &[&str] = &["methods"];

    fn presets() -> Vec<(&'static str, Self)> {
        vec![(
            "full-size",
            Self {
                width: 256,
                epochs: 600,
                fit_examples: 580,
                ..Self::default()
            },
        )]
    }

    fn quick(self) -> Self {
        Self {
            width: 16,
            epochs: 2,
            fit_examples: 12,
            most_updates: 100,
            most_scored: 1000,
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let data = Dataset::cifar10(context.data, context.progress)?.holding_out(self.holdout)?;
        if data.train.len() < self.cycle_length() {
            let cause = format!(
                "a cycle takes {} images, and there are only {}",
                self.cycle_length(),
                data.train.len()
            );
            return Err(refuse("fit_examples", self.fit_examples, cause));
        }
        let mut network = Network::new(
            SIDE,
            [self.width, 2 * self.width],
            CLASSES,
            &mut stream(context.seed, "initial weights", 0),
        );
        network.tolerance = self.tolerance;
        let mut run = Run {
            settings: self,
            context,
            data: &data,
            networks: vec![network; self.methods.len()],
        };
        let scored = format!("{}_error_percent", scored_on(self.holdout));
        let log = vec![Table::new(
            "learning",
            &["method", "epoch", &scored, "surprise"],
        )];
        let log = context.train(
            (
                &Self {
                    epochs: 0,
                    ..self.clone()
                },
                &data,
            ),
            self.epochs,
            &mut run,
            log,
        )?;

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "CIFAR-10", (50_000, 10_000), self.holdout);
        let error_of = |method| log[0].filter("method", variant_name(method)).last(&scored);
        for &method in &self.methods {
            let (name, published) = if method == Method::Bptt {
                ("Backpropagation through time", 20.88)
            } else {
                ("Predictive rule", 20.03)
            };
            let description = format!(
                "{name}: {} error (%; chance is 90)",
                scored_on(self.holdout)
            );
            outcome
                .check(
                    format!("{}_{scored}", variant_name(method)),
                    description,
                    error_of(method),
                )
                .published(published);
        }
        if let (Some(predictive), Some(bptt)) =
            (error_of(Method::Predictive), error_of(Method::Bptt))
        {
            outcome
                .check(
                    "gap_points",
                    "Predictive less backpropagation (points)",
                    predictive - bptt,
                )
                .published(-0.85);
        }
        for &method in self
            .methods
            .iter()
            .filter(|&&method| error_of(method).is_some_and(|error| error > NEAR_CHANCE))
        {
            let name = variant_name(method);
            outcome.warnings.push(format!(
                "Under {name} the error is near chance: training was too short, or has collapsed."
            ));
        }
        if self.width != 256 || self.epochs < 600 {
            outcome.warnings.push(
                "The published errors are for 256 and 512 maps and a far longer training. This run compares the two \
                 methods; it does not reproduce those errors."
                    .into(),
            );
        }
        outcome.note(format!(
            "The layers have {} and {} maps. Both methods start from the same weights, and make {} updates an epoch from \
             the same {LEARNING_IMAGES} shifted and mirrored images. Scores are on {} images.",
            self.width, 2 * self.width, run.updates_per_epoch(), self.most_scored.min(data.test.len())
        ));
        outcome.note(if self.perfect_prediction {
            "Departure: learning used the true free state in place of each unit's prediction.".into()
        } else {
            format!(
                "Each unit's predictor is fitted on {} other images for every update (the paper: 580). Departure: where \
                 those leave the fit open, a unit expects to stay at its last early activity.",
                self.fit_examples
            )
        });
        outcome.note(format!(
            "Departure: a phase ends early once no unit moves by more than {:e} in a step.",
            self.tolerance
        ));
        outcome.note("As in the authors' code, the outputs are nudged by 0.01 of their error at every step of the clamped phase.");
        Ok(Outcome {
            tables: log,
            ..outcome
        })
    }
}

impl Cifar {
    fn cycle_length(&self) -> usize {
        LEARNING_IMAGES + self.fit_examples
    }
}

/// A training image, and how it is shown this time.
type Shown = (usize, Distortion);

struct Run<'a> {
    settings: &'a Cifar,
    context: &'a Context<'a>,
    data: &'a Dataset,
    /// One for each method.
    networks: Vec<Network<f32>>,
}

impl Run<'_> {
    fn updates_per_epoch(&self) -> usize {
        self.settings
            .most_updates
            .min(self.data.train.len() / self.settings.cycle_length())
    }

    fn image(&self, (index, distortion): Shown) -> Vec<f32> {
        distortion.prepare(self.data.train.image(index))
    }

    fn fit_predictor(&self, network: &Network<f32>, images: &[Shown]) -> Result<Predictor> {
        let (length, rows_each) = (network.row_length(), Episode::<f32>::TRACED);
        // Weak clamping multiplies an error of prediction by 100, so one rarely active unit could wreck its whole map.
        let (mut fit, mut traces) = (
            Fit::new(length, rows_each - 1).expecting_no_change(),
            Matrix::zeros(0, length),
        );
        for images in images.chunks(BLOCK) {
            traces.set_rows(rows_each * images.len());
            let tasks = traces
                .all_mut()
                .par_chunks_mut(rows_each * length)
                .zip(images);
            tasks.try_for_each_init(
                || Episode::new(network),
                |episode, (rows, &shown)| {
                    episode.trace(&self.image(shown), rows);
                    self.context.progress.check()
                },
            )?;
            fit.absorb(&traces);
        }
        Ok(fit.solve(1.0))
    }

    /// Makes one update of a method's network, and returns the mean surprise.
    fn cycle(&mut self, index: usize, images: &[Shown]) -> Result<f64> {
        let (method, network) = (self.settings.methods[index], &self.networks[index]);
        let (learning, fitting) = images.split_at(LEARNING_IMAGES);
        let predicts = method == Method::Predictive && !self.settings.perfect_prediction;
        let predictor = predicts
            .then(|| self.fit_predictor(network, fitting))
            .transpose()?;
        let task = |images: &[Shown]| {
            let (mut episode, mut gradient, mut surprise) =
                (Episode::new(network), Gradient::zero(network), 0.0);
            for &shown in images {
                self.context.progress.check()?;
                let mut target = [0.0; CLASSES];
                target[self.data.train.label(shown.0)] = 1.0;
                match method {
                    Method::Predictive => {
                        surprise += episode.add_predictive(
                            &self.image(shown),
                            &target,
                            predictor.as_ref(),
                            &mut gradient,
                        )
                    }
                    Method::Bptt => {
                        episode.add_backpropagated(&self.image(shown), &target, &mut gradient)
                    }
                }
            }
            Ok((gradient, surprise))
        };
        let parts: Vec<_> = learning
            .par_chunks(IMAGES_PER_TASK)
            .map(task)
            .collect::<Result<_>>()?;
        let (network, rates) = (
            &mut self.networks[index],
            RATES.map(|rate| rate * self.settings.rate_scale / LEARNING_IMAGES as f64),
        );
        parts
            .iter()
            .for_each(|(gradient, _)| gradient.apply(network, rates));
        network.refresh();
        let surprise: f64 = parts.iter().map(|(_, surprise)| surprise).sum();
        Ok(surprise / LEARNING_IMAGES as f64)
    }

    fn error_percent(&self, network: &Network<f32>) -> Result<f64> {
        let images = &self.data.test;
        let count = self.settings.most_scored.min(images.len());
        let is_wrong = |episode: &mut Episode<f32>, index: usize| {
            self.context.progress.check()?;
            episode.begin(&Distortion::default().prepare(images.image(index)));
            episode.run_free(STEPS);
            let answer = arg_max(network.outputs_of(episode.activity()));
            Ok(usize::from(answer != images.label(index)))
        };
        let mistakes = (0..count)
            .into_par_iter()
            .map_init(|| Episode::new(network), is_wrong)
            .sum::<Result<usize>>()?;
        Ok((100 * mistakes) as f64 / count as f64)
    }
}

impl Training for Run<'_> {
    fn steps_per_epoch(&self) -> usize {
        self.updates_per_epoch()
    }

    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()> {
        let (seed, updates) = (self.context.seed, self.updates_per_epoch());
        let random = &mut stream(seed, "distortions", epoch as u64);
        let order = shuffled(self.data.train.len(), seed, epoch);
        let images: Vec<Shown> = order
            .into_iter()
            .map(|index| (index, Distortion::random(random)))
            .collect();
        // A checkpoint restores the kernels, but not their transposes.
        self.networks.iter_mut().for_each(Network::refresh);
        let mut surprises = vec![0.0; self.networks.len()];
        for images in images
            .chunks_exact(self.settings.cycle_length())
            .take(updates)
        {
            for (index, surprise) in surprises.iter_mut().enumerate() {
                *surprise += self.cycle(index, images)? / updates as f64;
            }
            self.context.progress.advance(1);
        }
        if has_diverged(self.state()) {
            return Err(diverged(format!("epoch {epoch}")));
        }
        for ((&method, network), surprise) in self
            .settings
            .methods
            .iter()
            .zip(&self.networks)
            .zip(surprises)
        {
            log[0].push(row![
                variant_name(method),
                epoch,
                self.error_percent(network)?,
                (method == Method::Predictive).then_some(surprise)
            ]);
        }
        Ok(())
    }

    fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        self.networks
            .iter_mut()
            .flat_map(Network::parameters)
            .collect()
    }
}
