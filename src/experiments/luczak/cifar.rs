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
use crate::models::convolutional::{Episode, ExpectedCorner, Gradient, Network, STEPS};
use crate::models::predictor::{BLOCK, Fit, Predictor};
use crate::models::{Matrix, arg_max};
use crate::stats::mean;
use crate::stats::random::stream;

const LEARNING_IMAGES: usize = 20;
/// The error jumps from epoch to epoch, so it is also averaged over this many.
const LAST_EPOCHS: usize = 5;
const NEAR_CHANCE: f64 = 85.0;
const RATES: [f64; 3] = [0.4, 0.028, 0.025];
/// The parts in which an update's signals are summed. It is fixed, so that the threads cannot change the order of the sum.
const TASKS: usize = 4;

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
        /// Let backpropagation learn from all images of a cycle, as in the authors' code, and not just from the 20
        whole_batch: bool = false;
        /// Multiplies the published learning rates
        rate_scale: f64 = 1.0, [0, 1e9];
        /// Lower the rates in a straight line to zero over the run
        anneal: bool = false;
        /// Take a unit's actual and expected activity through the same corner of its pooling window, which steadies learning
        same_corner: bool = false;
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
        let full = Self {
            width: 256,
            epochs: 600,
            fit_examples: 580,
            ..Self::default()
        };
        let authors = Self {
            whole_batch: true,
            ..full.clone()
        };
        // The rates, the corner and the tolerance were chosen in short runs, on held-out training images.
        let tuned = Self {
            width: 32,
            epochs: 60,
            methods: vec![Method::Predictive],
            fit_examples: 8,
            perfect_prediction: true,
            rate_scale: 8.0,
            anneal: true,
            same_corner: true,
            tolerance: 1e-5,
            ..Self::default()
        };
        vec![("full-size", full), ("authors", authors), ("tuned", tuned)]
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
        // Without annealing no epoch depends on how many follow, so a longer run can go on from a shorter one.
        let identity = Self {
            epochs: if self.anneal { self.epochs } else { 0 },
            ..self.clone()
        };
        let log = context.train((&identity, &data), self.epochs, &mut run, log)?;

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "CIFAR-10", (50_000, 10_000), self.holdout);
        self.add_checks(&mut outcome, &log[0], &scored);
        self.add_notes(&mut outcome, run.updates_per_epoch(), data.test.len());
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

    fn expected_corner(&self) -> ExpectedCorner {
        if self.same_corner {
            ExpectedCorner::Nudged
        } else {
            ExpectedCorner::Free
        }
    }

    fn add_checks(&self, outcome: &mut Outcome, learning: &Table, scored: &str) {
        let mut last_errors = Vec::new();
        for &method in &self.methods {
            let (name, published) = match method {
                Method::Predictive => ("Predictive rule", 20.03),
                Method::Bptt => ("Backpropagation through time", 20.88),
            };
            let key = variant_name(method);
            let errors = learning.filter("method", key.as_str()).numbers(scored);
            let last = errors[errors.len() - 1];
            let late = &errors[errors.len().saturating_sub(LAST_EPOCHS)..];
            let description = format!(
                "{name}: {} error (%; chance is 90)",
                scored_on(self.holdout)
            );
            outcome
                .check(format!("{key}_{scored}"), description, last)
                .published(published);
            let description = format!("Its mean over the last {} epochs", late.len());
            outcome.check(format!("{key}_late_{scored}"), description, mean(late));
            let description = "Its best of all epochs, which the authors' script prints";
            let best = errors.iter().copied().reduce(f64::min);
            outcome
                .check(format!("{key}_best_{scored}"), description, best)
                .published(published);
            if last > NEAR_CHANCE {
                outcome.warnings.push(format!(
                    "Under {key} the error is near chance: training was too short, or has collapsed."
                ));
            }
            last_errors.push(if method == Method::Bptt { -last } else { last });
        }
        if last_errors.len() == 2 {
            let description = "Predictive less backpropagation (points)";
            outcome
                .check("gap_points", description, last_errors.iter().sum::<f64>())
                .published(-0.85);
        }
    }

    fn add_notes(&self, outcome: &mut Outcome, updates_per_epoch: usize, test_images: usize) {
        if self.width != 256 || self.epochs < 600 {
            outcome.warnings.push(
                "The published errors are for 256 and 512 maps and a far longer training. This run does not reproduce them."
                    .into(),
            );
        }
        outcome.note(format!(
            "The layers have {} and {} maps. Each method starts from the same weights, and makes {updates_per_epoch} updates \
             an epoch from shifted and mirrored images. Scores are on {} images.",
            self.width, 2 * self.width, self.most_scored.min(test_images)
        ));
        if self.methods.contains(&Method::Bptt) {
            outcome.note(if self.whole_batch {
                format!("The predictive rule learns from {LEARNING_IMAGES} images in each update, and backpropagation from all {}.", self.cycle_length())
            } else {
                format!(
                    "Departure: both methods learn from the same {LEARNING_IMAGES} images in each update. The authors' \
                     backpropagation has the whole cycle, as with --whole-batch."
                )
            });
        }
        outcome.note(if self.perfect_prediction {
            "Departure: learning used the true free state in place of each unit's prediction.".into()
        } else {
            format!(
                "Each unit's predictor is fitted on {} other images for every update (the paper: 580). Departure: where \
                 those leave the fit open, a unit expects to stay at its last early activity.",
                self.fit_examples
            )
        });
        if self.rate_scale != 1.0 {
            outcome.note(format!(
                "Departure: the learning rates are {} times the published ones.",
                self.rate_scale
            ));
        }
        if self.same_corner && self.methods.contains(&Method::Predictive) {
            outcome.note(
                "Departure: a unit's actual and expected activity both reach the kernels through the corner that wins its \
                 pooling window in the nudged phase. The authors' code takes each phase's own winner.",
            );
        }
        if self.anneal {
            outcome.note("Departure: the learning rates fall in a straight line to zero. The paper keeps them fixed.");
        }
        outcome.note(format!(
            "Departure: a phase ends early once no unit moves by more than {:e} in a step.",
            self.tolerance
        ));
        outcome.note("As in the authors' code, the outputs are nudged by 0.01 of their error at every step of the clamped phase.");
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

    /// Makes one update of a method's network, at that multiple of the published rates. Returns the mean surprise.
    fn cycle(&mut self, index: usize, images: &[Shown], rate_scale: f64) -> Result<f64> {
        let (method, network) = (self.settings.methods[index], &self.networks[index]);
        let learns_from_all = method == Method::Bptt && self.settings.whole_batch;
        let (learning, fitting) = images.split_at(if learns_from_all {
            images.len()
        } else {
            LEARNING_IMAGES
        });
        let predicts = method == Method::Predictive && !self.settings.perfect_prediction;
        let predictor = predicts
            .then(|| self.fit_predictor(network, fitting))
            .transpose()?;
        let task = |images: &[Shown]| {
            let mut episode = Episode::new(network);
            let mut gradient = Gradient::zero(network);
            let mut surprise = 0.0;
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
                            self.settings.expected_corner(),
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
            .par_chunks(learning.len().div_ceil(TASKS))
            .map(task)
            .collect::<Result<_>>()?;
        let (network, rates) = (
            &mut self.networks[index],
            RATES.map(|rate| rate * rate_scale / learning.len() as f64),
        );
        parts
            .iter()
            .for_each(|(gradient, _)| gradient.apply(network, rates));
        network.refresh();
        let surprise: f64 = parts.iter().map(|(_, surprise)| surprise).sum();
        Ok(surprise / learning.len() as f64)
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
        let cycles = images
            .chunks_exact(self.settings.cycle_length())
            .take(updates);
        for (done, images) in ((epoch - 1) * updates..).zip(cycles) {
            let mut rate_scale = self.settings.rate_scale;
            if self.settings.anneal {
                rate_scale *= 1.0 - done as f64 / (self.settings.epochs * updates) as f64;
            }
            for (index, surprise) in surprises.iter_mut().enumerate() {
                *surprise += self.cycle(index, images, rate_scale)? / updates as f64;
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
