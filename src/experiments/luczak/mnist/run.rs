//! Training, with its scores and its probes of the predictions.

use super::Mnist;
use crate::Result;
use crate::experiments::batch::{Batch, shuffled};
use crate::experiments::checkpoint::Training;
use crate::experiments::luczak::probe::Probe;
use crate::experiments::luczak::trainer::Trainer;
use crate::experiments::table::row;
use crate::experiments::{Context, Table};
use crate::io::datasets::Dataset;
use crate::models::Matrix;

/// The images on which the training error is measured.
const SCORED_TRAINING_IMAGES: usize = 10_000;

pub(super) struct Run<'a> {
    pub(super) settings: &'a Mnist,
    pub(super) context: &'a Context<'a>,
    pub(super) data: &'a Dataset,
    pub(super) probe_images: Batch,
    pub(super) trainer: Trainer<'a>,
}

impl Run<'_> {
    pub(super) fn score(&self, epoch: usize, learning: &mut Table) -> Result<()> {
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

    pub(super) fn probe(&mut self) -> Probe<'_> {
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
