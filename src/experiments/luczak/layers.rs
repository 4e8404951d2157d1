//! The predictive rule in networks with several hidden layers, or with lateral weights.

use rayon::prelude::*;

use super::trainer::check_cycle;
use crate::Result;
use crate::experiments::batch::{Batch, MNIST_SIZE, error_percent, scored_on, shuffled};
use crate::experiments::checkpoint::Training;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::io::datasets::{CLASSES, Dataset};
use crate::models::layered::Network;
use crate::models::{Matrix, arg_max};
use crate::stats::random::stream;

const LEARNING_IMAGES: usize = 10;
/// The scored images on which the predictions are probed.
const PROBE_IMAGES: usize = 200;

settings! {
    /// `mnist-layers`: The predictive rule with several hidden layers, and with lateral weights.
    ///
    /// After the code of Luczak, McNaughton & Kubo 2022, and of Luczak & Kubo 2021.
    MnistLayers {
        /// Passes over the training set
        epochs: usize = 10, [1, 1e6];
        /// Hidden layers, each number for a network of its own
        depths: Vec<usize> = vec![1, 2, 3], [1, 10];
        /// Also train the first of those with lateral weights in each hidden layer
        lateral: bool = true;
        /// Units in each hidden layer
        hidden: usize = 96, [1, 500];
        /// Examples in each cycle that fit the predictors, besides the 10 that drive learning
        fit_examples: usize = 90, [20, 500];
        /// Learn from the true free state in place of the prediction, which is far cheaper
        perfect_prediction: bool = false;
        /// Steps between the 12 readings that a unit predicts from. The outputs are clamped after the last
        read_every: usize = 1, [1, 8];
        /// Score on this many held-out training images and leave the test set alone, for tuning
        holdout: usize = 0, [0, 1e6];
    }
}

impl Experiment for MnistLayers {
    const ABOUT: About = About {
        name: "mnist-layers",
        title: "The predictive rule with several hidden layers, and with lateral weights",
        source: "Luczak et al. 2022 and Luczak & Kubo 2021, options of their code",
        needs: Needs::Mnist,
        example: "--depths 2 --hidden 200",
    };
    const CHOICES: &[&str] = &["depths", "lateral"];

    fn presets() -> Vec<Preset<Self>> {
        // Chosen on held-out training images. At 4, three hidden layers still break down within ten epochs.
        let later = Self {
            read_every: 8,
            ..Self::default()
        };
        vec![Preset::new(
            "later-clamp",
            "units predict from their first 96 steps, and not from 12",
            later,
        )]
    }

    fn quick(self) -> Self {
        Self { epochs: 1, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let data = Dataset::mnist(context.data, context.progress)?.holding_out(self.holdout)?;
        check_cycle(&data.train, self.cycle_length(), self.fit_examples)?;
        let mut run = Run {
            settings: self,
            context,
            data: &data,
            pupils: self.pupils(&data, context.seed),
        };
        let images = scored_on(self.holdout);
        let scored = format!("{images}_error_percent");
        let log = vec![Table::new("learning", &["network", "epoch", &scored])];
        let identity = Self {
            epochs: 0,
            ..self.clone()
        };
        let log = context.train((&identity, &data), self.epochs, &mut run, log)?;

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, self.holdout);
        for Pupil { name, .. } in &run.pupils {
            let error = log[0].filter("network", name.as_str()).last(&scored);
            let description = format!("{name}: {images} error after epoch {} (%)", self.epochs);
            outcome.check(
                format!("{scored}_{}", name.replace(' ', "_")),
                description,
                error,
            );
        }
        outcome.tables = log;
        run.probe_predictions(&mut outcome);
        outcome.note(format!(
            "The authors' code offers these networks, and their papers give no errors for them. Units, phases and AdaGrad \
             are those of the experiment mnist, with {} units in each hidden layer. Lateral weights are symmetric, as in the 2021 listing.",
            self.hidden
        ));
        outcome.note(
            "Assumed: forward weights start uniform within √(6 / (senders + receivers)), lateral weights and biases at zero, \
             and biases follow the mean of a batch.",
        );
        if self.perfect_prediction {
            outcome.note(
                "Departure: learning used the true free state in place of each unit's prediction.",
            );
        }
        if self.read_every > 1 {
            outcome.note(format!(
                "Departure: a unit's 12 readings are {} steps apart, so the outputs are clamped after step {}, and not 13.",
                self.read_every,
                12 * self.read_every + 1
            ));
        } else if !self.perfect_prediction {
            outcome.note(
                "In a deep or a lateral network, 12 steps are too few to tell where a unit will settle, and errors of \
                 prediction drown the effect of clamping. --preset later-clamp gives the units longer.",
            );
        }
        outcome.note(format!(
            "Errors of prediction and the effect of clamping are mean absolute differences from the free state, on \
             {PROBE_IMAGES} scored images after the last epoch."
        ));
        Ok(outcome)
    }
}

impl MnistLayers {
    fn cycle_length(&self) -> usize {
        LEARNING_IMAGES + self.fit_examples
    }

    fn pupils(&self, data: &Dataset, seed: u64) -> Vec<Pupil> {
        let pupil = |depth: usize, has_lateral: bool| {
            let sizes = [
                vec![data.train.pixels_each],
                vec![self.hidden; depth],
                vec![CLASSES],
            ]
            .concat();
            let mut network =
                Network::new(&sizes, has_lateral, &mut stream(seed, "initial weights", 0));
            network.read_every = self.read_every;
            Pupil {
                name: format!("depth {depth}{}", if has_lateral { " lateral" } else { "" }),
                network,
            }
        };
        let plain = self.depths.iter().map(|&depth| pupil(depth, false));
        plain
            .chain(self.lateral.then(|| pupil(self.depths[0], true)))
            .collect()
    }
}

struct Pupil {
    name: String,
    network: Network,
}

struct Run<'a> {
    settings: &'a MnistLayers,
    context: &'a Context<'a>,
    data: &'a Dataset,
    pupils: Vec<Pupil>,
}

impl Run<'_> {
    /// Sets each hidden layer's error of prediction beside the signal that it has to learn from.
    fn probe_predictions(&mut self, outcome: &mut Outcome) {
        let order = shuffled(self.data.train.len(), self.context.seed, 0);
        let fitting = Batch::new(&self.data.train, &order[..self.settings.fit_examples]);
        let probed = Batch::first(&self.data.test, PROBE_IMAGES);
        let columns = ["network", "layer", "prediction_error", "teaching_signal"];
        let mut table = Table::new("predictions", &columns);
        for Pupil { name, network } in &mut self.pupils {
            // A run that resumes after its last epoch has not yet done this.
            network.refresh();
            let predictors = network.fit_predictors(fitting.inputs.view());
            let mut layers = network.probe(probed.inputs.view(), &probed.targets, &predictors);
            layers.pop();
            let mut largest: f64 = 0.0;
            for (layer, surprise) in (1_usize..).zip(layers) {
                largest = largest.max(surprise.prediction_error / surprise.teaching_signal);
                table.push(row![
                    name.as_str(),
                    layer,
                    surprise.prediction_error,
                    surprise.teaching_signal
                ]);
            }
            outcome.check(
                format!("error_over_signal_{}", name.replace(' ', "_")),
                format!("{name}: error of prediction over the effect of clamping, in the worst hidden layer"),
                largest,
            );
        }
        outcome.tables.push(table);
    }
}

impl Training for Run<'_> {
    fn steps_per_epoch(&self) -> usize {
        self.pupils.len() * (self.data.train.len() / self.settings.cycle_length())
    }

    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()> {
        let Self {
            settings,
            context,
            data,
            ..
        } = *self;
        let order = shuffled(data.train.len(), context.seed, epoch);
        let train = |Pupil { name, network }: &mut Pupil| {
            // A checkpoint restores the weights, but not their transposes.
            network.refresh();
            for chosen in order.chunks_exact(settings.cycle_length()) {
                let (learning, fitting) = chosen.split_at(LEARNING_IMAGES);
                let predictors = (!settings.perfect_prediction).then(|| {
                    network.fit_predictors(Batch::new(&data.train, fitting).inputs.view())
                });
                let batch = Batch::new(&data.train, learning);
                network.learn(batch.inputs.view(), &batch.targets, predictors.as_deref());
                context.progress.step(1)?;
            }
            let error = error_percent(&data.test, usize::MAX, context.progress, |batch| {
                let outputs = network.outputs(batch.inputs.view());
                (0..batch.len())
                    .map(|row| arg_max(outputs.row(row)))
                    .collect()
            })?;
            Ok(row![name.as_str(), epoch, error])
        };
        let rows: Vec<_> = self
            .pupils
            .par_iter_mut()
            .map(train)
            .collect::<Result<_>>()?;
        log[0].rows.extend(rows);
        Ok(())
    }

    fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        self.pupils
            .iter_mut()
            .flat_map(|pupil| pupil.network.state())
            .collect()
    }
}
