//! The network of Fig. 2 over several seeds, beside its asymmetric variant, its controls or its other settings.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Mnist;
use super::mnist::ASYMMETRIC_LEARNT;
use super::trainer::Trainer;
use crate::Result;
use crate::experiments::batch::{MNIST_SIZE, shuffled};
use crate::experiments::checkpoint::Training;
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::io::datasets::Dataset;
use crate::io::saved::variant_name;
use crate::models::Matrix;
use crate::models::rate::Rule;
use crate::stats::{mean, sample_sd};

const SCORED: &str = "test_error_percent";
/// Before the last epochs, a score is taken this often.
const SCORE_EVERY: usize = 50;

/// One of the networks that `mnist-seeds` sets side by side. Each is a setting of [`Mnist`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Setup {
    /// As published.
    Standard,
    /// Feedback weights that start apart from the forward ones, and take their updates.
    AsymmetricLearnt,
    /// Random feedback weights that never change.
    FixedFeedback,
    /// A unit always expects its average activity.
    MeanActivity,
    /// The predictors are fitted on noise.
    NoiseFit,
    /// An Euler step of 0.2.
    DoubleStep,
    /// An Euler step of 1.
    WholeStep,
    /// A feedback gain of 0.1.
    WeakFeedback,
}

settings! {
    /// `mnist-seeds`: The predictive rule over several seeds, beside its variants and controls.
    ///
    /// After Luczak, McNaughton & Kubo 2022, Fig. 2 and Discussion.
    MnistSeeds {
        /// standard, asymmetric-learnt, fixed-feedback, mean-activity, noise-fit, double-step, whole-step or weak-feedback
        networks: Vec<Setup> = vec![Setup::Standard, Setup::AsymmetricLearnt];
        /// Runs of each network. Their seeds count up from --seed
        seeds: usize = 5, [1, 100];
        /// Passes over the training set
        epochs: usize = 601, [1, 1e6];
        /// Score each of this many last epochs, and take the best of those
        last_epochs: usize = 100, [1, 1e6];
        /// Learn from the true free state in place of the prediction, which is far cheaper
        perfect_prediction: bool = true;
        /// Hidden units
        hidden: usize = 1000, [1, 10_000];
        /// Examples in each cycle that fit the predictors
        fit_examples: usize = 490, [20, 2000];
    }
}

impl Experiment for MnistSeeds {
    const ABOUT: About = About {
        name: "mnist-seeds",
        title: "The predictive rule over several seeds, beside its variants and controls",
        source: "Luczak, McNaughton & Kubo 2022, Fig. 2 and Discussion",
        needs: Needs::Mnist,
        example: "--networks standard,fixed-feedback --seeds 3",
    };
    const CHOICES: &[&str] = &["networks"];

    fn presets() -> Vec<Preset<Self>> {
        let short = Self {
            seeds: 1,
            epochs: 10,
            last_epochs: 3,
            perfect_prediction: false,
            ..Self::default()
        };
        let controls = Self {
            networks: vec![Setup::Standard, Setup::MeanActivity, Setup::NoiseFit],
            ..short.clone()
        };
        let dynamics = Self {
            networks: vec![
                Setup::Standard,
                Setup::DoubleStep,
                Setup::WholeStep,
                Setup::WeakFeedback,
            ],
            ..short
        };
        vec![
            Preset::new(
                "controls",
                "short runs in which the predictions are spoilt",
                controls,
            ),
            Preset::new(
                "dynamics",
                "short runs with other steps and weaker feedback",
                dynamics,
            ),
        ]
    }

    fn quick(self) -> Self {
        Self {
            seeds: self.seeds.min(2),
            epochs: 2,
            last_epochs: 2,
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        if self.perfect_prediction && self.networks.contains(&Setup::NoiseFit) {
            return Err(refuse(
                "perfect_prediction",
                true,
                "noise-fit needs a real predictor",
            ));
        }
        let data = Dataset::mnist(context.data, context.progress)?;
        let mut pupils = Vec::new();
        for &setup in &self.networks {
            for number in 0..self.seeds {
                let seed = context.seed.wrapping_add(number as u64);
                let trainer = self.network(setup).trainer(&data.train, seed)?;
                pupils.push(Pupil {
                    setup,
                    number: number + 1,
                    seed,
                    trainer,
                });
            }
        }
        let mut run = Run {
            settings: self,
            context,
            data: &data,
            pupils,
        };
        let log = vec![Table::new("scores", &["network", "run", "epoch", SCORED])];
        let scores = context
            .train((self, &data), self.epochs, &mut run, log)?
            .remove(0);

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, 0);
        let runs = self.runs(&run.pupils, &scores);
        self.add_checks(&mut outcome, &runs);
        self.add_notes(&mut outcome);
        outcome.tables = vec![runs, mean_over_runs(&scores), scores];
        Ok(outcome)
    }
}

impl MnistSeeds {
    fn network(&self, setup: Setup) -> Mnist {
        let standard = Mnist::default();
        let network = match setup {
            Setup::Standard => standard,
            Setup::AsymmetricLearnt => Mnist::asymmetric_learnt(),
            Setup::FixedFeedback => Mnist::fixed_feedback(),
            Setup::MeanActivity => Mnist {
                rule: Rule::MeanActivity,
                ..standard
            },
            Setup::NoiseFit => Mnist {
                fit_on_noise: true,
                ..standard
            },
            Setup::DoubleStep => Mnist {
                step: 0.2,
                ..standard
            },
            // The shortcut has not been checked for steps this long.
            Setup::WholeStep => Mnist {
                step: 1.0,
                every_step: true,
                ..standard
            },
            Setup::WeakFeedback => Mnist {
                feedback_gain: 0.1,
                ..standard
            },
        };
        Mnist {
            hidden: self.hidden,
            fit_examples: self.fit_examples,
            perfect_prediction: self.perfect_prediction,
            ..network
        }
    }

    fn n_last(&self) -> usize {
        self.last_epochs.min(self.epochs)
    }

    fn is_scored(&self, epoch: usize) -> bool {
        epoch + self.n_last() > self.epochs
            || [1, 3, 10].contains(&epoch)
            || epoch.is_multiple_of(SCORE_EVERY)
    }

    fn runs(&self, pupils: &[Pupil], scores: &Table) -> Table {
        let columns = [
            "network",
            "run",
            "last_test_error_percent",
            "best_test_error_percent",
            "feedback_cosine",
        ];
        let rows = pupils.iter().map(|pupil| {
            let name = variant_name(pupil.setup);
            let errors = scores
                .filter("network", name.as_str())
                .filter("run", pupil.number)
                .numbers(SCORED);
            let best = errors[errors.len() - self.n_last()..]
                .iter()
                .copied()
                .reduce(f64::min);
            row![
                name,
                pupil.number,
                errors.last().copied(),
                best,
                pupil.trainer.network().feedback_cosine()
            ]
        });
        Table::new("runs", &columns).with(rows)
    }

    fn add_checks(&self, outcome: &mut Outcome, runs: &Table) {
        for &setup in &self.networks {
            let name = variant_name(setup);
            let key = name.replace('-', "_");
            let runs = runs.filter("network", name.as_str());
            let last = runs.numbers("last_test_error_percent");
            let best = runs.numbers("best_test_error_percent");
            let cosines = runs.numbers("feedback_cosine");
            let has_published = matches!(setup, Setup::Standard | Setup::AsymmetricLearnt);
            let published = self
                .network(setup)
                .published_error()
                .filter(|_| has_published);

            let description = format!(
                "{name}: test error after epoch {}, mean over the runs (%)",
                self.epochs
            );
            outcome
                .check(format!("last_error_{key}"), description, mean(&last))
                .published(published);
            if self.seeds > 1 {
                outcome.check(format!("last_error_sd_{key}"), "Its SD", sample_sd(&last));
            }
            let description = format!(
                "The best of the last {} epochs, mean over the runs",
                self.n_last()
            );
            outcome
                .check(format!("best_error_{key}"), description, mean(&best))
                .published(published);
            if !cosines.is_empty() {
                let description = "Cosine between the feedback and the forward weights";
                outcome.check(
                    format!("feedback_cosine_{key}"),
                    description,
                    mean(&cosines),
                );
            }
        }
    }

    fn add_notes(&self, outcome: &mut Outcome) {
        outcome.note(
            "Each run is that of `mnist` with the same seed, so the networks share their first weights and their order of \
             images. Scores skip steps as training does. A best score is chosen on the test set, and so is too good; the paper \
             does not say whether its errors are best or last ones.",
        );
        if self.perfect_prediction {
            outcome.note(
                "Departure: learning used the true free state in place of each unit's prediction.",
            );
        }
        if self.networks.contains(&Setup::AsymmetricLearnt) {
            outcome.note(ASYMMETRIC_LEARNT);
        }
        if self.networks.contains(&Setup::NoiseFit) {
            outcome.note("Assumed: the noise is the training images with their pixels shuffled. The paper only conjectures this control.");
        }
    }
}

fn mean_over_runs(scores: &Table) -> Table {
    let mut means = Table::new("learning", &["network", "epoch", "mean_test_error_percent"]);
    for (network, rows) in scores.groups("network") {
        for (epoch, rows) in rows.groups("epoch") {
            means.push(row![network.clone(), epoch, mean(&rows.numbers(SCORED))]);
        }
    }
    means
}

struct Pupil<'a> {
    setup: Setup,
    /// From 1, among the runs of its network.
    number: usize,
    seed: u64,
    trainer: Trainer<'a>,
}

struct Run<'a> {
    settings: &'a MnistSeeds,
    context: &'a Context<'a>,
    data: &'a Dataset,
    pupils: Vec<Pupil<'a>>,
}

impl Run<'_> {
    fn cycle_length(&self) -> usize {
        self.settings.network(Setup::Standard).cycle_length()
    }
}

impl Training for Run<'_> {
    fn steps_per_epoch(&self) -> usize {
        self.pupils.len() * (self.data.train.len() / self.cycle_length())
    }

    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()> {
        let (data, progress) = (self.data, self.context.progress);
        let (cycle_length, is_scored) = (self.cycle_length(), self.settings.is_scored(epoch));
        let train = |pupil: &mut Pupil| {
            let order = shuffled(data.train.len(), pupil.seed, epoch);
            pupil
                .trainer
                .run_epoch(epoch, &order, cycle_length, progress)?;
            if !is_scored {
                return Ok(None);
            }
            let error = pupil
                .trainer
                .error_percent(&data.test, usize::MAX, progress)?;
            Ok(Some(row![
                variant_name(pupil.setup),
                pupil.number,
                epoch,
                error
            ]))
        };
        let rows: Vec<_> = self
            .pupils
            .par_iter_mut()
            .map(train)
            .collect::<Result<_>>()?;
        log[0].rows.extend(rows.into_iter().flatten());
        Ok(())
    }

    fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        self.pupils
            .iter_mut()
            .flat_map(|pupil| pupil.trainer.learner.state())
            .collect()
    }
}
