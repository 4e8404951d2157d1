//! Fig. 7: one network predicts in both directions, and its variances decide which line it fits.
//!
//! A hidden node with a flat prior predicts two nodes, which hold the two samples.

use rand::Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::Result;
use crate::experiments::checkpoint::diverged;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::models::Matrix;
use crate::models::coding::{Activation, Inference, Learner, Network, State};
use crate::models::optimiser::{Method, Step};
use crate::stats::random::stream;
use crate::stats::{mean, standard_error};

/// The columns of a sample, and the nodes that hold them.
const IN: usize = 0;
const OUT: usize = 1;
/// Each noise setting, the node with the large variance, and the line that it should approach.
const SETTINGS: [(&str, Option<usize>, &str); 3] = [
    ("equal", None, "first principal component"),
    ("noisy_output", Some(OUT), "regression"),
    ("noisy_input", Some(IN), "inverse regression"),
];

settings! {
    /// `coding-directions`: Predictive coding predicts in both directions.
    ///
    /// After Whittington & Bogacz 2017, Fig. 7.
    CodingDirections {
        /// Repetitions of training and testing
        seeds: usize = 50, [1, 10_000];
        /// Training samples, each seen once
        samples: usize = 2000, [3, 1e6];
        /// Test samples
        test_samples: usize = 100, [1, 1e6];
        /// The variance of the noisier node. The other's is 1
        variance: f64 = 100.0, [1, 1000];
        /// The SD of b, where the input is a + b, the output is a − b, and a has SD 1
        noise: f64 = 1.0 / 3.0, [0, 0.9];
        /// Learning rate
        rate: f64 = 1.0, [0, 10];
    }
}

/// One network after training.
struct Fit {
    /// The output predicted from an input of 1, and the input from an output of 1.
    gains: [f64; 2],
    errors: [f64; 2],
    /// The slope of the line that it should approach, from the same training samples.
    reference: f64,
    unsettled: usize,
}

impl Experiment for CodingDirections {
    const ABOUT: About = About {
        name: "coding-directions",
        title: "Predictive coding predicts in both directions",
        source: "Whittington & Bogacz 2017, Fig. 7",
        needs: Needs::Nothing,
        example: "--noise 0.5",
    };

    fn presets() -> Vec<Preset<Self>> {
        // At the published rate a line never settles, since each sample moves it far.
        let slow = Self {
            seeds: 10,
            samples: 10_000,
            rate: 0.1,
            ..Self::default()
        };
        vec![Preset::new(
            "slow",
            "our lower learning rate, at which each line settles",
            slow,
        )]
    }

    fn quick(self) -> Self {
        Self { seeds: 10, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let (seed, progress, mut outcome) = (context.seed, context.progress, Outcome::default());
        let mut runs = Table::new(
            "runs",
            &[
                "setting",
                "run",
                "slope",
                "reference_slope",
                "output_rmse",
                "input_rmse",
            ],
        );
        let columns = [
            "setting",
            "reference",
            "slope",
            "reference_slope",
            "output_rmse",
            "output_rmse_sem",
            "input_rmse",
            "input_rmse_sem",
        ];
        let mut means = Table::new("means", &columns);
        progress.stage("Learning", (SETTINGS.len() * self.seeds) as u64);
        for (name, noisy, line) in SETTINGS {
            let fit = |run| {
                self.fit(noisy, context, run)
                    .inspect(|_| progress.advance(1))
            };
            let fits = (0..self.seeds)
                .into_par_iter()
                .map(fit)
                .collect::<Result<Vec<_>>>()?;
            for (run, fit) in (1usize..).zip(&fits) {
                runs.push(row![
                    name,
                    run,
                    fit.gains[0],
                    fit.reference,
                    fit.errors[0],
                    fit.errors[1]
                ]);
            }
            let [slopes, references, forward, backward] =
                ["slope", "reference_slope", "output_rmse", "input_rmse"]
                    .map(|column| runs.filter("setting", name).numbers(column));
            let (slope, reference, [output, input]) = (
                mean(&slopes),
                mean(&references),
                [&forward, &backward].map(|e| mean(e)),
            );
            means.push(row![
                name,
                line,
                slope,
                reference,
                output,
                standard_error(&forward),
                input,
                standard_error(&backward)
            ]);

            let mut check =
                |key: &str, what: &str, value: Option<f64>, claim: Option<&'static str>| {
                    let description = format!("{}: {what}", name.replace('_', " "));
                    outcome
                        .check(format!("{name}_{key}"), description, value)
                        .claimed(claim);
                };
            let rank = |best| {
                noisy.map_or(
                    "second",
                    |node| if node == best { "lowest" } else { "highest" },
                )
            };
            check("slope", "mean slope of output on input", slope, Some(line));
            check(
                "slope_sem",
                "its standard error",
                standard_error(&slopes),
                None,
            );
            check(
                "reference_slope",
                &format!("slope of the {line}"),
                reference,
                None,
            );
            check(
                "output_rmse",
                "RMSE in predicting the output",
                output,
                Some(rank(OUT)),
            );
            check(
                "input_rmse",
                "RMSE in predicting the input",
                input,
                Some(rank(IN)),
            );
            let unsettled: usize = fits.iter().map(|fit| fit.unsettled).sum();
            if unsettled > 0 {
                outcome.warnings.push(format!(
                    "Relaxations that did not converge in the setting {name}: {unsettled}."
                ));
            }
        }
        let (samples, _) = self.draw(seed, 0);
        let shown =
            (0..samples.rows().min(2000)).map(|at| row![samples.row(at)[IN], samples.row(at)[OUT]]);
        outcome.tables = vec![
            means,
            runs,
            Table::new("first_run_samples", &["input", "output"]).with(shown),
        ];
        outcome.note(
            "For each training sample both nodes are clamped, the hidden node relaxes, and the weights take one step. To \
             predict, one node is clamped and the rest relax. The network is linear, so this is done for a value of 1 and scaled.",
        );
        outcome.note(format!(
            "Assumed, since the paper's text gives neither: the large variance is {}, and the initial weights are \
             uniform from 0.5 to 1.5. It says that the hidden node comes to equal a sample, which takes weights near 1.",
            self.variance
        ));
        Ok(outcome)
    }
}

impl CodingDirections {
    /// The training and the test samples of a run, which all settings share.
    fn draw(&self, seed: u64, run: usize) -> (Matrix<f64>, Matrix<f64>) {
        let mut random = stream(seed, "samples", run as u64);
        let mut draw = |count| {
            let mut samples = Matrix::zeros(count, 2);
            for row in 0..count {
                let [a, b] =
                    [1.0, self.noise].map(|sd| sd * random.sample::<f64, _>(StandardNormal));
                samples.row_mut(row).copy_from_slice(&[a + b, a - b]);
            }
            samples
        };
        (draw(self.samples), draw(self.test_samples))
    }

    fn fit(&self, noisy: Option<usize>, context: &Context, run: usize) -> Result<Fit> {
        let seed = context.seed;
        let (training, test) = self.draw(seed, run);
        let random = &mut stream(seed, "initial weights", run as u64);
        let mut network = Network::new(&[1, 2], Activation::Linear, random);
        network.links[0]
            .weights
            .row_mut(0)
            .fill_with(|| random.gen_range(0.5..1.5));
        network.learns_biases = false;
        network.set_variances(1, |node| {
            if noisy == Some(node) {
                self.variance
            } else {
                1.0
            }
        });
        let inference = Inference::to_convergence(noisy.map_or(1.0, |_| self.variance));
        let (mut state, mut unsettled, rest) = (State::new(&network), 0, Matrix::zeros(1, 1));
        let mut settle =
            |state: &mut State<f64>, network: &Network<f64>, nodes: &[usize], values| {
                state.begin(network, rest.view());
                state.release(0);
                state.clamp(network, 1, nodes.iter().copied(), values);
                unsettled += usize::from(!state.relax(network, inference));
            };

        let (mut learner, ones) = (
            Learner::new(network, Method::Plain),
            Matrix::from_fn(1, 2, |_, _| 1.0),
        );
        for sample in 0..training.rows() {
            context.progress.check()?;
            settle(
                &mut state,
                &learner.network,
                &[IN, OUT],
                training.view().range(sample..sample + 1),
            );
            learner.update(
                std::slice::from_ref(&state),
                Step {
                    scale: 1.0,
                    rate: self.rate,
                    number: sample + 1,
                },
            );
            if !learner.network.links[0].weights.is_within(1e6) {
                return Err(diverged(format!("run {}", run + 1)));
            }
        }
        let directions = [(IN, OUT), (OUT, IN)];
        let gains = directions.map(|(from, to)| {
            settle(&mut state, &learner.network, &[from], ones.view());
            state.activity(1, 0, to)
        });
        let errors = directions.map(|(from, to)| {
            let miss = |row| gains[from] * test.row(row)[from] - test.row(row)[to];
            ((0..test.rows()).map(|row| miss(row).powi(2)).sum::<f64>() / test.rows() as f64).sqrt()
        });
        Ok(Fit {
            gains,
            errors,
            reference: reference_slope(&training, noisy),
            unsettled,
        })
    }
}

/// Of a line through the origin, since the network has no bias.
fn reference_slope(samples: &Matrix<f64>, noisy: Option<usize>) -> f64 {
    let moment = |a: usize, b: usize| {
        (0..samples.rows())
            .map(|row| samples.row(row)[a] * samples.row(row)[b])
            .sum::<f64>()
    };
    let (xx, xy, yy) = (moment(IN, IN), moment(IN, OUT), moment(OUT, OUT));
    match noisy {
        None => ((2.0 * xy).atan2(xx - yy) / 2.0).tan(),
        Some(OUT) => xy / xx,
        Some(_) => yy / xy,
    }
}
