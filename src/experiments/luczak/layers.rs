//! The predictive rule in networks with several hidden layers, or with lateral weights.

use rayon::prelude::*;

use super::trainer::check_cycle;
use crate::Result;
use crate::experiments::batch::{Batch, MNIST_SIZE, error_percent, shuffled};
use crate::experiments::checkpoint::Training;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::datasets::{CLASSES, Dataset};
use crate::models::layered::Network;
use crate::models::{Matrix, arg_max};
use crate::stats::random::stream;

const LEARNING_IMAGES: usize = 10;
const SCORED: &str = "test_error_percent";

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

    fn quick(self) -> Self {
        Self { epochs: 1, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let data = Dataset::mnist(context.data, context.progress)?;
        check_cycle(&data.train, self.cycle_length(), self.fit_examples)?;
        let mut run = Run {
            settings: self,
            context,
            data: &data,
            pupils: self.pupils(&data, context.seed),
        };
        let log = vec![Table::new("learning", &["network", "epoch", SCORED])];
        let identity = Self {
            epochs: 0,
            ..self.clone()
        };
        let log = context.train((&identity, &data), self.epochs, &mut run, log)?;

        let mut outcome = Outcome::default();
        outcome.describe_data(&data, "MNIST", MNIST_SIZE, 0);
        for Pupil { name, .. } in &run.pupils {
            let error = log[0].filter("network", name.as_str()).last(SCORED);
            let description = format!("{name}: test error after epoch {} (%)", self.epochs);
            outcome.check(
                format!("{SCORED}_{}", name.replace(' ', "_")),
                description,
                error,
            );
        }
        outcome.tables = log;
        outcome.note(format!(
            "The authors' code offers these networks, and their papers give no errors for them. Units, phases and AdaGrad \
             are those of `mnist`, with {} units in each hidden layer. Lateral weights are symmetric, as in the 2021 listing.",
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
        } else {
            outcome.note(
                "A deeper or a lateral network can fail through its predictions alone. To tell, run it again with \
                 --perfect-prediction.",
            );
        }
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
            Pupil {
                name: format!("depth {depth}{}", if has_lateral { " lateral" } else { "" }),
                network: Network::new(&sizes, has_lateral, &mut stream(seed, "initial weights", 0)),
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
