//! Fig. 3: a convolutional network on CIFAR-10, trained by the predictive rule and by backpropagation through time.

mod outcome;
mod run;

use serde::{Deserialize, Serialize};

use super::photographs::SIDE;
use super::trainer::check_cycle;
use crate::Result;
use crate::experiments::batch::scored_on;
use crate::experiments::settings::{refuse, settings};
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::io::datasets::{CLASSES, Dataset};
use crate::models::convolutional::{ExpectedCorner, Network};

use crate::stats::random::stream;
use run::Run;

const LEARNING_IMAGES: usize = 20;
/// The error jumps from epoch to epoch, so it is also averaged over this many.
const LAST_EPOCHS: usize = 5;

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
        /// Move the layers one after another, which settles at the same point in half the steps. For the predictive rule alone
        layers_in_turn: bool = false;
        /// Training images are shifted at random by up to this many pixels
        largest_shift: usize = 4, [0, 16];
        /// An image has settled once a step moves no unit by more than this
        tolerance: f64 = 1e-6, [0, 1e-3];
        /// End each epoch after at most this many updates
        most_updates: usize = 10_000, [1, 1e6];
        /// Epochs between scores. The last five epochs are always scored
        score_every: usize = 1, [1, 1e6];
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

    fn presets() -> Vec<Preset<Self>> {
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
        let all_images = Self {
            width: 64,
            epochs: 30,
            layers_in_turn: true,
            largest_shift: 2,
            tolerance: 3e-5,
            score_every: 5,
            ..tuned.clone()
        };
        let late_error = &["predictive_late_test_error_percent"];
        vec![
            Preset::new(
                "full-size",
                "the paper's width and length of training",
                full,
            ),
            Preset::new(
                "authors",
                "the paper's size, with backpropagation on whole batches",
                authors,
            ),
            Preset::new("tuned", "our tuning of a narrow network", tuned).led_by(late_error),
            Preset::new(
                "all-images",
                "our tuning for all 50,000 training images, at a quarter of the paper's width",
                all_images,
            )
            .led_by(late_error),
        ]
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
        if self.layers_in_turn && self.methods.contains(&Method::Bptt) {
            let cause = "backpropagation through time needs the layers to move together; add --methods predictive";
            return Err(refuse("layers_in_turn", true, cause));
        }
        let data = Dataset::cifar10(context.data, context.progress)?.holding_out(self.holdout)?;
        check_cycle(&data.train, self.cycle_length(), self.fit_examples)?;
        let mut network = Network::new(
            SIDE,
            [self.width, 2 * self.width],
            CLASSES,
            &mut stream(context.seed, "initial weights", 0),
        );
        network.tolerance = self.tolerance;
        network.moves_in_turn = self.layers_in_turn;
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
        // If no epoch depends on how many follow, a longer run can go on from a shorter one.
        let identity = Self {
            epochs: if self.anneal || self.score_every > 1 {
                self.epochs
            } else {
                0
            },
            ..self.clone()
        };
        let log = context.train((&identity, &data), self.epochs, &mut run, log)?;

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "CIFAR-10", (50_000, 10_000), self.holdout);
        if !data.begins_as_cifar10() {
            outcome.warnings.push(
                "These are not the original CIFAR-10 files: their first image differs. A copy that has passed through JPEG, \
                 as many have, supports no claim against the published errors."
                    .into(),
            );
        }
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

    fn is_scored(&self, epoch: usize) -> bool {
        epoch.is_multiple_of(self.score_every) || epoch + LAST_EPOCHS > self.epochs
    }

    fn expected_corner(&self) -> ExpectedCorner {
        if self.same_corner {
            ExpectedCorner::Nudged
        } else {
            ExpectedCorner::Free
        }
    }
}
