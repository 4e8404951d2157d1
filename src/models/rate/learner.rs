//! A network that changes its weights by a rule.

use serde::{Deserialize, Serialize};

use super::rules::{Experience, Terms};
use super::{Feedback, Network, Rule, Trial};
use crate::models::kernels::{Matrix, Real, Rows};
use crate::models::optimiser::{Method, Optimiser, Outer, Step};

/// The share of a unit's average activity that each update replaces.
const AVERAGING: f64 = 0.05;

/// How the weights change.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Plasticity {
    pub(crate) rule: Rule,
    pub(crate) method: Method,
    /// The learning rate of synapses on hidden units.
    pub(crate) hidden_rate: f64,
    pub(crate) output_rate: f64,
    pub(crate) biases: BiasLearning,
}

/// Biases always take plain steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum BiasLearning {
    /// By the mean over the examples.
    Mean,
    /// By the first example alone, times this factor, as in the code of the 2022 paper. Zero keeps them fixed.
    FirstExample(f64),
}

/// How feedback weights that are apart from the forward ones learn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FeedbackLearning {
    /// Like any synapse on a hidden unit: by the output's activity times that unit's surprise.
    Own,
    /// Like the forward weight between the same two units: by the hidden activity times the output's surprise.
    Forward,
}

pub(crate) struct Learner<T: Real> {
    pub(crate) network: Network<T>,
    pub(crate) plasticity: Plasticity,
    pub(crate) feedback_learning: FeedbackLearning,
    /// The learning rate of separate feedback weights, relative to that of the synapses that they learn like.
    pub(crate) feedback_rate: f64,
    /// The updates made so far.
    pub(crate) updates: usize,
    /// For the input, the output and the feedback weights.
    optimisers: [Optimiser<T>; 3],
    /// Each unit's running mean of its clamped activity.
    average: Matrix<T>,
    terms: Terms<T>,
}

impl<T: Real> Learner<T> {
    pub(crate) fn new(network: Network<T>, plasticity: Plasticity) -> Self {
        let weights = [
            &network.input_weights,
            &network.output_weights,
            network.feedback_weights(),
        ];
        let optimisers = weights.map(|weights| Optimiser::new(plasticity.method, weights));
        let (average, terms) = (
            Matrix::zeros(1, network.row_length()),
            Terms::new(network.row_length()),
        );
        Self {
            network,
            plasticity,
            feedback_learning: FeedbackLearning::Own,
            feedback_rate: 1.0,
            updates: 0,
            optimisers,
            average,
            terms,
        }
    }

    /// Makes one update from `trials`, which ran on `inputs` in that order.
    pub(crate) fn learn(&mut self, inputs: Rows<T>, trials: &[Trial<T>]) {
        self.updates += 1;
        self.track_average(inputs.count(), trials);
        self.terms.clear(inputs.count());
        for (example, (expected, clamped)) in Trial::outcomes(trials).enumerate() {
            let experience = Experience {
                network: &self.network,
                expected,
                clamped,
                average: self.average.row(0),
            };
            self.terms.begin_example(example);
            self.plasticity.rule.add_terms(&experience, &mut self.terms);
        }
        self.move_weights(inputs);
        self.move_biases(inputs.count());
        self.network.enforce_signs();
    }

    /// Everything that a checkpoint has to hold, but for the count of updates.
    pub(crate) fn state(&mut self) -> Vec<&mut Matrix<T>> {
        let memories = self
            .optimisers
            .iter_mut()
            .map(|optimiser| &mut optimiser.memory);
        self.network
            .parameters()
            .into_iter()
            .chain(memories)
            .chain([&mut self.average])
            .collect()
    }

    fn track_average(&mut self, examples: usize, trials: &[Trial<T>]) {
        // A plain mean at first, so that the starting value of zero leaves no trace.
        let share = AVERAGING.max(1.0 / self.updates as f64);
        let (average, kept, weight) = (
            self.average.row_mut(0),
            T::of(1.0 - share),
            T::of(share / examples as f64),
        );
        average.iter_mut().for_each(|average| *average *= kept);
        for (_, clamped) in Trial::outcomes(trials) {
            average
                .iter_mut()
                .zip(clamped)
                .for_each(|(average, &activity)| *average += weight * activity);
        }
    }

    fn move_weights(&mut self, inputs: Rows<T>) {
        let (split, network) = (self.network.first_output(), &mut self.network);
        let (mut upward, mut forward, mut backward) = (Vec::new(), Vec::new(), Vec::new());
        for (example, pre, post) in self.terms.iter() {
            upward.push(Outer {
                factors: inputs.row(example, network.shape().inputs),
                row: &post[..split],
            });
            forward.push(Outer {
                factors: &post[split..],
                row: &pre[..split],
            });
            backward.push(Outer {
                factors: &pre[split..],
                row: &post[..split],
            });
        }
        let hidden = Step {
            scale: 1.0 / inputs.count() as f64,
            rate: self.plasticity.hidden_rate,
            number: self.updates,
        };
        let mut output = Step {
            rate: self.plasticity.output_rate,
            ..hidden
        };
        let [for_input, for_output, for_feedback] = &mut self.optimisers;
        match &mut network.feedback {
            Feedback::Tied => {}
            Feedback::Averaged => {
                forward.append(&mut backward);
                output.scale /= 2.0;
            }
            Feedback::Separate(weights) => {
                let (terms, mut step) = match self.feedback_learning {
                    FeedbackLearning::Own => (&backward, hidden),
                    FeedbackLearning::Forward => (&forward, output),
                };
                step.rate *= self.feedback_rate;
                for_feedback.ascend(weights, terms, step);
            }
        }
        for_input.ascend(&mut network.input_weights, &upward, hidden);
        for_output.ascend(&mut network.output_weights, &forward, output);
    }

    fn move_biases(&mut self, examples: usize) {
        let (split, network, plasticity) = (
            self.network.first_output(),
            &mut self.network,
            self.plasticity,
        );
        let (counted, scale) = match plasticity.biases {
            BiasLearning::Mean => (examples, 1.0 / examples as f64),
            BiasLearning::FirstExample(scale) => (1, scale),
        };
        for (_, _, post) in self
            .terms
            .iter()
            .take_while(|&(example, ..)| example < counted)
        {
            let hidden = (&mut network.hidden_bias, post, plasticity.hidden_rate);
            for (bias, post, rate) in [
                hidden,
                (
                    &mut network.output_bias,
                    &post[split..],
                    plasticity.output_rate,
                ),
            ] {
                bias.row_mut(0)
                    .iter_mut()
                    .zip(post)
                    .for_each(|(bias, &post)| *bias += T::of(rate * scale) * post);
            }
        }
    }
}
