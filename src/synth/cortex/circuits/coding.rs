//! Predictive coding. The recorded units are the hidden value nodes: early as the input predicts them, and late once
//! inference has settled under a clamped output.

use super::{Blueprint, Circuit, Frame, OUTPUTS, RESTING_INPUT, frame};
use crate::models::Matrix;
use crate::models::coding::{Activation, Halving, Inference, Network, State};
use crate::models::optimiser::{Method, Optimiser, Step};
use crate::stats::random::Generator;

/// The paper's steps for MNIST.
const INFERENCE: Inference = Inference {
    step_size: 0.2,
    most_steps: 20,
    tolerance: 0.0,
    halving: Halving::WhenObjectiveFalls,
};

pub(super) struct Hierarchy {
    network: Network<f32>,
    state: State<f32>,
    optimiser: Optimiser<f32>,
    step: Step,
    inputs: Matrix<f32>,
    targets: Matrix<f32>,
}

impl Hierarchy {
    pub(super) fn new(blueprint: &Blueprint, rate: f64, generator: &mut Generator) -> Self {
        let layers = blueprint.layers::<f32>(generator);
        let sizes = [layers.inputs.columns(), blueprint.n_units(), OUTPUTS];
        let mut network = Network::new(&sizes, Activation::Logistic, generator);
        network.input_activation = Activation::Linear;
        (network.links[0].weights, network.links[0].biases) = (layers.input_weights, layers.biases);
        network.links[1]
            .weights
            .copy_transposed(&layers.output_weights);
        network.links[1].biases = Matrix::from_fn(1, OUTPUTS, |_, _| 0.5);
        // An error reaches a hidden node through the slope of its logistic function, which the variance makes up for.
        let slope = RESTING_INPUT.exp();
        network.set_variances(2, |_| slope / blueprint.feedback_gain());
        Self {
            state: State::new(&network),
            optimiser: Optimiser::new(Method::Plain, &network.links[0].weights),
            step: Step {
                scale: 1.0,
                rate,
                number: 1,
            },
            network,
            inputs: layers.inputs,
            targets: layers.targets,
        }
    }
}

impl Circuit for Hierarchy {
    fn respond(&mut self, pattern: usize, learns: bool) -> Frame {
        let mut activity = self.replay(pattern);
        self.state.clamp(
            &self.network,
            2,
            0..OUTPUTS,
            self.targets.view().range(pattern..pattern + 1),
        );
        self.state.relax(&self.network, INFERENCE);
        activity
            .iter_mut()
            .zip(self.state.rates(1).row(0))
            .for_each(|(own, &late)| own[1] = late);
        if learns {
            let terms: Vec<_> = self.state.terms(0).collect();
            self.optimiser
                .ascend(&mut self.network.links[0].weights, &terms, self.step);
        }
        activity
    }

    fn replay(&mut self, pattern: usize) -> Frame {
        self.state.begin(
            &self.network,
            self.inputs.view().range(pattern..pattern + 1),
        );
        frame(self.state.rates(1).row(0), self.state.rates(1).row(0))
    }
}
