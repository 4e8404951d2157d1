//! The weights, and how each paper draws them.

use rand::Rng;
use rand_distr::StandardNormal;

use crate::models::kernels::{LINE, Matrix, Real, Rows, multiply_sparse};
use crate::stats::random::Generator;

/// The number of units in each layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) inputs: usize,
    pub(crate) hidden: usize,
    pub(crate) outputs: usize,
}

/// How a unit follows its summed input `u`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Dynamics {
    /// `x += step * (logistic(u) - x)`.
    Logistic { step: f64 },
    /// `x = max(0, x + step * (u - x))`.
    Rectified { step: f64 },
    /// A potential between 0 and 1 that is sent on as binary spikes.
    Spiking,
}

/// The path from the outputs back to the hidden units.
#[derive(Debug, Clone)]
pub(crate) enum Feedback<T: Real> {
    /// The forward weights, which learn as the outputs' synapses.
    Tied,
    /// The forward weights, which take the mean of what the two directions would learn.
    Averaged,
    /// Weights of its own, a row for each output.
    Separate(Matrix<T>),
}

#[derive(Debug, Clone)]
pub(crate) struct Network<T: Real> {
    pub(crate) dynamics: Dynamics,
    /// A row for each input, a column for each hidden unit.
    pub(crate) input_weights: Matrix<T>,
    /// A row for each output, a column for each hidden unit.
    pub(crate) output_weights: Matrix<T>,
    pub(crate) feedback: Feedback<T>,
    /// The strength of top-down input: 1 in the papers, 0 for a feed-forward network.
    pub(crate) feedback_gain: f64,
    pub(crate) hidden_bias: Matrix<T>,
    pub(crate) output_bias: Matrix<T>,
    /// Under Dale's law, whether each hidden unit is excitatory.
    pub(crate) excitatory: Option<Vec<bool>>,
}

impl<T: Real> Network<T> {
    /// The 2022 paper's network: small positive weights, and biases around -0.5.
    pub(crate) fn logistic(shape: Shape, random: &mut Generator) -> Self {
        // The product of the two sizes, where the usual formula has their sum, is what the authors' code has.
        let weight = |random: &mut Generator, a: usize, b: usize| {
            random.gen_range(0.0..(6.0 / (a * b) as f64).sqrt())
        };
        let bias = |random: &mut Generator| random.sample::<f64, _>(StandardNormal) - 0.5;
        Self::drawn(
            shape,
            Dynamics::Logistic { step: 0.1 },
            random,
            weight,
            bias,
        )
    }

    /// The 2022 paper's spiking network.
    pub(crate) fn spiking(shape: Shape, random: &mut Generator) -> Self {
        let weight = |random: &mut Generator, a, b| {
            random.gen_range(-1.0..1.0) * (6.0 / (a + b) as f64).sqrt()
        };
        Self::drawn(shape, Dynamics::Spiking, random, weight, |_| 0.0)
    }

    /// The network of Luczak & Kubo (2021).
    pub(crate) fn rectified(shape: Shape, random: &mut Generator) -> Self {
        let small = |random: &mut Generator| 0.01 * random.sample::<f64, _>(StandardNormal);
        let network = Self::drawn(
            shape,
            Dynamics::Rectified { step: 0.8 },
            random,
            |random, _, _| small(random),
            small,
        );
        Self {
            feedback: Feedback::Averaged,
            ..network
        }
    }

    /// A network with tied feedback. `weight` is told the sizes of the two layers that it joins.
    pub(crate) fn drawn(
        Shape {
            inputs,
            hidden,
            outputs,
        }: Shape,
        dynamics: Dynamics,
        random: &mut Generator,
        weight: impl Fn(&mut Generator, usize, usize) -> f64,
        bias: impl Fn(&mut Generator) -> f64,
    ) -> Self {
        Self {
            dynamics,
            input_weights: Matrix::from_fn(inputs, hidden, |_, _| weight(random, inputs, hidden)),
            output_weights: Matrix::from_fn(outputs, hidden, |_, _| {
                weight(random, hidden, outputs)
            }),
            feedback: Feedback::Tied,
            feedback_gain: 1.0,
            hidden_bias: Matrix::from_fn(1, hidden, |_, _| bias(random)),
            output_bias: Matrix::from_fn(1, outputs, |_, _| bias(random)),
            excitatory: None,
        }
    }

    pub(crate) fn shape(&self) -> Shape {
        let (inputs, outputs) = (self.input_weights.rows(), self.output_weights.rows());
        Shape {
            inputs,
            hidden: self.input_weights.columns(),
            outputs,
        }
    }

    /// Where the outputs start in a row of activity.
    pub(super) fn first_output(&self) -> usize {
        self.input_weights.stride()
    }

    /// The length of a row of activity, padding included.
    pub(crate) fn row_length(&self) -> usize {
        self.first_output() + self.shape().outputs.next_multiple_of(LINE)
    }

    pub(crate) fn hidden_of<'a>(&self, activity: &'a [T]) -> &'a [T] {
        &activity[..self.shape().hidden]
    }

    pub(crate) fn outputs_of<'a>(&self, activity: &'a [T]) -> &'a [T] {
        &activity[self.first_output()..][..self.shape().outputs]
    }

    /// Fills `drive` with a padded row for each input: what the hidden units get from it and from their biases.
    pub(super) fn drive(&self, inputs: Rows<T>, drive: &mut [T]) {
        multiply_sparse(drive, self.hidden_bias.all(), inputs, &self.input_weights);
    }

    pub(super) fn feedback_weights(&self) -> &Matrix<T> {
        match &self.feedback {
            Feedback::Separate(weights) => weights,
            Feedback::Tied | Feedback::Averaged => &self.output_weights,
        }
    }

    /// The cosine of the angle between separate feedback weights and the forward ones.
    pub(crate) fn feedback_cosine(&self) -> Option<f64> {
        let Feedback::Separate(backward) = &self.feedback else {
            return None;
        };
        let dot = |a: &Matrix<T>, b: &Matrix<T>| -> f64 {
            a.all()
                .iter()
                .zip(b.all())
                .map(|(a, b)| a.wide() * b.wide())
                .sum()
        };
        let forward = &self.output_weights;
        Some(dot(forward, backward) / (dot(forward, forward) * dot(backward, backward)).sqrt())
    }

    /// Sets to zero each outgoing weight whose sign breaks Dale's law.
    pub(super) fn enforce_signs(&mut self) {
        let Some(excitatory) = &self.excitatory else {
            return;
        };
        for output in 0..self.output_weights.rows() {
            for (weight, &excitatory) in self
                .output_weights
                .row_mut(output)
                .iter_mut()
                .zip(excitatory)
            {
                *weight = if excitatory {
                    weight.max(T::zero())
                } else {
                    weight.min(T::zero())
                };
            }
        }
    }

    /// Everything that learning changes.
    pub(crate) fn parameters(&mut self) -> Vec<&mut Matrix<T>> {
        let mut all = vec![
            &mut self.input_weights,
            &mut self.output_weights,
            &mut self.hidden_bias,
            &mut self.output_bias,
        ];
        if let Feedback::Separate(weights) = &mut self.feedback {
            all.push(weights);
        }
        all
    }
}
