//! Training: each method's updates, and its score after every epoch.

use rayon::prelude::*;

use super::{Cifar, LEARNING_IMAGES, Method};
use crate::Result;
use crate::experiments::batch::shuffled;
use crate::experiments::checkpoint::{Training, diverged, has_diverged};
use crate::experiments::luczak::photographs::Distortion;
use crate::experiments::table::row;
use crate::experiments::{Context, Table};
use crate::io::datasets::{CLASSES, Dataset};
use crate::io::saved::variant_name;
use crate::models::convolutional::{Episode, Gradient, Network, STEPS};
use crate::models::predictor::{BLOCK, Fit, Predictor};
use crate::models::{Matrix, arg_max};
use crate::stats::random::stream;

const RATES: [f64; 3] = [0.4, 0.028, 0.025];
/// The parts in which an update's signals are summed. It is fixed, so that the threads cannot change the order of the sum.
const TASKS: usize = 4;

/// A training image, and how it is shown this time.
type Shown = (usize, Distortion);

pub(super) struct Run<'a> {
    pub(super) settings: &'a Cifar,
    pub(super) context: &'a Context<'a>,
    pub(super) data: &'a Dataset,
    /// One for each method.
    pub(super) networks: Vec<Network<f32>>,
}

impl Run<'_> {
    pub(super) fn updates_per_epoch(&self) -> usize {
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
            .map(|index| {
                (
                    index,
                    Distortion::random(self.settings.largest_shift, random),
                )
            })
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
        if !self.settings.is_scored(epoch) {
            return Ok(());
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
