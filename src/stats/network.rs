//! A classifier with one hidden layer.
//!
//! ```text
//! scores = max(x W + b, 0) V + c
//! ```
//!
//! It is trained to the least cross-entropy with a penalty on the squared weights, by Adam (Kingma & Ba 2015). With
//! equally many examples of each class, the scores then estimate the log likelihoods of the classes, up to a constant.

use ndarray::{Array2, ArrayView2, Axis, Zip};
use rand::Rng;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use super::random::Generator;

const HIDDEN_UNITS: usize = 48;
const BATCH: usize = 128;
const EPOCHS: usize = 60;
/// Few examples take more epochs, and many take fewer.
const STEPS: std::ops::RangeInclusive<usize> = 200..=4000;
/// The learning rate falls from this to zero, so that the last batches leave no noise of their own.
const FIRST_RATE: f32 = 0.01;
/// The precision of a normal prior on each weight. A weaker one fits a little better, and varies more from seed to seed.
const PRIOR_PRECISION: f32 = 18.0;

#[derive(Debug, Clone)]
pub(crate) struct Network {
    hidden: Layer,
    output: Layer,
}

#[derive(Debug, Clone)]
struct Layer {
    weights: Parameter,
    /// One row.
    biases: Parameter,
}

/// Values, and the running means of their gradients and squared gradients.
#[derive(Debug, Clone)]
struct Parameter {
    values: Array2<f32>,
    momentum: Array2<f32>,
    power: Array2<f32>,
}

#[derive(Clone, Copy)]
struct Step {
    /// Counted from 1.
    number: i32,
    rate: f32,
    decay: f32,
}

impl Network {
    /// `examples` has a row for each of `classes`, and columns of about unit variance.
    pub(crate) fn train(
        examples: ArrayView2<f64>,
        classes: &[usize],
        n_classes: usize,
        generator: &mut Generator,
    ) -> Self {
        let examples = examples.mapv(|value| value as f32);
        let mut network = Self {
            hidden: Layer::new(examples.ncols(), HIDDEN_UNITS, generator),
            output: Layer::new(HIDDEN_UNITS, n_classes, generator),
        };
        let n_steps = (EPOCHS * classes.len() / BATCH).clamp(*STEPS.start(), *STEPS.end());
        let mut order: Vec<usize> = (0..classes.len()).collect();
        let mut done = 0;
        while done < n_steps {
            order.shuffle(generator);
            for rows in order.chunks(BATCH).take(n_steps - done) {
                let step = Step {
                    number: done as i32 + 1,
                    rate: FIRST_RATE * (1.0 - done as f32 / n_steps as f32),
                    decay: PRIOR_PRECISION / classes.len() as f32,
                };
                let truths: Vec<usize> = rows.iter().map(|&row| classes[row]).collect();
                network.learn(&examples.select(Axis(0), rows), &truths, step);
                done += 1;
            }
        }
        network
    }

    /// A row for each example, and a column for each class.
    pub(crate) fn scores(&self, examples: ArrayView2<f64>) -> Array2<f64> {
        let hidden = self.activity(&examples.mapv(|value| value as f32));
        self.output.apply(&hidden).mapv(f64::from)
    }

    fn activity(&self, examples: &Array2<f32>) -> Array2<f32> {
        self.hidden
            .apply(examples)
            .mapv_into(|input| input.max(0.0))
    }

    fn learn(&mut self, examples: &Array2<f32>, classes: &[usize], step: Step) {
        let activity = self.activity(examples);
        // The gradient of the cross-entropy is the softmax of the scores, less 1 for the true class.
        let mut errors = self.output.apply(&activity);
        for (mut row, &class) in errors.rows_mut().into_iter().zip(classes) {
            let highest = row.fold(f32::MIN, |highest, &score| highest.max(score));
            row.mapv_inplace(|score| (score - highest).exp());
            row /= row.sum();
            row[class] -= 1.0;
        }
        errors /= classes.len() as f32;
        let mut hidden_errors = errors.dot(&self.output.weights.values.t());
        hidden_errors.zip_mut_with(&activity, |error, &unit| *error *= f32::from(unit > 0.0));
        self.output.learn(&activity, &errors, step);
        self.hidden.learn(examples, &hidden_errors, step);
    }
}

impl Layer {
    fn new(inputs: usize, outputs: usize, generator: &mut Generator) -> Self {
        let weight = || generator.sample::<f32, _>(StandardNormal) / (inputs as f32).sqrt();
        Self {
            weights: Parameter::new(Array2::from_shape_simple_fn((inputs, outputs), weight)),
            biases: Parameter::new(Array2::zeros((1, outputs))),
        }
    }

    fn apply(&self, inputs: &Array2<f32>) -> Array2<f32> {
        inputs.dot(&self.weights.values) + &self.biases.values
    }

    fn learn(&mut self, inputs: &Array2<f32>, errors: &Array2<f32>, step: Step) {
        let mut gradient = inputs.t().dot(errors);
        gradient.scaled_add(step.decay, &self.weights.values);
        self.weights.descend(&gradient, step);
        let gradient = errors.sum_axis(Axis(0)).insert_axis(Axis(0));
        self.biases.descend(&gradient, step);
    }
}

impl Parameter {
    fn new(values: Array2<f32>) -> Self {
        Self {
            momentum: Array2::zeros(values.dim()),
            power: Array2::zeros(values.dim()),
            values,
        }
    }

    fn descend(&mut self, gradient: &Array2<f32>, step: Step) {
        const KEEP_MOMENTUM: f32 = 0.9;
        const KEEP_POWER: f32 = 0.999;
        /// The weights of a unit that never fires decay without end, and subnormal numbers are slow.
        const NEGLIGIBLE: f32 = 1e-12;
        let rate = step.rate * (1.0 - KEEP_POWER.powi(step.number)).sqrt()
            / (1.0 - KEEP_MOMENTUM.powi(step.number));
        Zip::from(&mut self.values)
            .and(&mut self.momentum)
            .and(&mut self.power)
            .and(gradient)
            .for_each(|value, momentum, power, &gradient| {
                let gradient = gradient + NEGLIGIBLE;
                *momentum += (1.0 - KEEP_MOMENTUM) * (gradient - *momentum);
                *power += (1.0 - KEEP_POWER) * (gradient * gradient - *power);
                *value -= rate * *momentum / (power.sqrt() + 1e-8);
            });
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn scores_estimate_a_log_likelihood_ratio_that_is_not_linear() {
        // Two normal distributions about 0, with SDs of 0.6 and 1.2.
        let generator = &mut stream(0, "test", 0);
        let classes: Vec<usize> = (0..3000).map(|row| row % 2).collect();
        let examples = Array2::from_shape_fn((classes.len(), 1), |(row, _)| {
            [0.6, 1.2][classes[row]] * generator.sample::<f64, _>(StandardNormal)
        });
        let network = Network::train(examples.view(), &classes, 2, generator);
        for x in [-1.3, 0.0, 0.8, 1.3] {
            let exact = 0.5f64.ln() + x * x / 2.0 * (1.0 / 0.36 - 1.0 / 1.44);
            let scores = network.scores(array![[x]].view());
            let found = scores[[0, 1]] - scores[[0, 0]];
            assert!((found - exact).abs() < 0.3, "{x}: {found} against {exact}");
        }
    }
}
