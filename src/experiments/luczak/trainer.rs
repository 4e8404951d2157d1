//! The training cycle: fit every unit's predictor on most of a batch, and learn from the rest.

use rand::seq::SliceRandom;

use crate::experiments::batch::{Batch, error_percent};
use crate::experiments::checkpoint::{diverged, has_diverged};
use crate::experiments::settings::refuse;
use crate::io::datasets::Images;
use crate::models::predictor::Predictor;
use crate::models::rate::{Learner, Network, Protocol, Trial};
use crate::models::{Matrix, arg_max};
use crate::stats::random::stream;
use crate::{Progress, Result};

/// Refuses a cycle that needs more images than there are.
pub(super) fn check_cycle(images: &Images, cycle_length: usize, fit_examples: usize) -> Result<()> {
    if images.len() < cycle_length {
        let cause = format!(
            "a cycle takes {cycle_length} images, and there are only {}",
            images.len()
        );
        return Err(refuse("fit_examples", fit_examples, cause));
    }
    Ok(())
}

pub(super) struct Trainer<'a> {
    pub(super) learner: Learner<f32>,
    pub(super) protocol: Protocol,
    /// The examples of a cycle that drive learning. They come first.
    pub(super) learning_examples: usize,
    /// Whether the true free state stands in for the prediction.
    pub(super) perfect_prediction: bool,
    /// With a seed, the predictors are fitted on noise: images whose pixels are shuffled.
    pub(super) noise_seed: Option<u64>,
    images: &'a Images,
    batch: Batch,
    traces: Matrix<f32>,
    trials: Vec<Trial<f32>>,
}

impl<'a> Trainer<'a> {
    pub(super) fn new(
        learner: Learner<f32>,
        protocol: Protocol,
        images: &'a Images,
        learning_examples: usize,
        perfect_prediction: bool,
    ) -> Self {
        let (batch, traces) = (Batch::new(images, &[]), Matrix::zeros(0, 0));
        Self {
            learner,
            protocol,
            learning_examples,
            perfect_prediction,
            noise_seed: None,
            images,
            batch,
            traces,
            trials: Vec::new(),
        }
    }

    pub(super) fn network(&self) -> &Network<f32> {
        &self.learner.network
    }

    /// Makes an update from each run of `cycle_length` images in `order`.
    pub(super) fn run_epoch(
        &mut self,
        epoch: usize,
        order: &[usize],
        cycle_length: usize,
        progress: &dyn Progress,
    ) -> Result<()> {
        // A checkpoint holds the epoch, but not this count.
        self.learner.updates = (epoch - 1) * (order.len() / cycle_length);
        // On one of the pool's own threads, handing out work wakes nobody who is not needed.
        rayon::scope(|_| -> Result<()> {
            for chosen in order.chunks_exact(cycle_length) {
                self.cycle(chosen);
                progress.step(1)?;
            }
            Ok(())
        })?;
        if has_diverged(self.learner.network.parameters()) {
            Err(diverged(format!("epoch {epoch}")))
        } else {
            Ok(())
        }
    }

    /// Makes one update from the `chosen` images.
    pub(super) fn cycle(&mut self, chosen: &[usize]) {
        let (learning, fitting) = chosen.split_at(self.learning_examples);
        let rule = self.learner.plasticity.rule;
        let predictor = (rule.uses_predictions() && !self.perfect_prediction)
            .then(|| self.fit_predictor(fitting));
        self.batch.load(self.images, learning);
        let expectation = rule.expectation(predictor.as_ref());
        Trial::run_all(
            &mut self.trials,
            &self.learner.network,
            &self.protocol,
            self.batch.views(),
            expectation,
        );
        self.learner.learn(self.batch.inputs.view(), &self.trials);
    }

    pub(super) fn fit_predictor(&mut self, chosen: &[usize]) -> Predictor {
        self.batch.load(self.images, chosen);
        if let Some(seed) = self.noise_seed {
            let random = &mut stream(seed, "noise", chosen[0] as u64);
            for row in 0..self.batch.len() {
                self.batch.inputs.row_mut(row).shuffle(random);
            }
        }
        self.protocol.fit_predictor(
            &self.learner.network,
            self.batch.inputs.view(),
            &mut self.traces,
        )
    }

    /// The mean absolute difference between clamped and expected activity in the last cycle.
    pub(super) fn mean_surprise(&self) -> f64 {
        let network = self.network();
        let units = |row| network.hidden_of(row).iter().chain(network.outputs_of(row));
        let pairs = Trial::outcomes(&self.trials)
            .flat_map(|(expected, clamped)| units(expected).zip(units(clamped)));
        let (sum, count) = pairs.fold((0.0, 0.0), |(sum, count), (a, b)| {
            (sum + f64::from(a - b).abs(), count + 1.0)
        });
        sum / count
    }

    /// The percentage of the first `most` images on which the free phase ends with the wrong output highest.
    pub(super) fn error_percent(
        &self,
        images: &Images,
        most: usize,
        progress: &dyn Progress,
    ) -> Result<f64> {
        error_percent(images, most, progress, |batch| {
            let settled = self.protocol.settle(self.network(), batch.inputs.view());
            (0..batch.len())
                .map(|row| arg_max(self.network().outputs_of(settled.row(row))))
                .collect()
        })
    }
}
