//! The recurrent network of Luczak et al. Early activity precedes the top-down input, and late activity has settled
//! under it. Spontaneous patterns train each unit's predictor.

use super::{Blueprint, Circuit, Frame, KINDS, OUTPUTS, frame};
use crate::models::Matrix;
use crate::models::optimiser::Method;
use crate::models::predictor::Predictor;
use crate::models::rate::{
    self, BiasLearning, Dynamics, Feedback, Learner, Network, Plasticity, Protocol, Trial,
};
use crate::stats::random::Generator;
use crate::synth::Rule;

/// Each spontaneous pattern trains the predictors at these strengths.
const STRENGTHS: [f64; 6] = [0.25, 0.5, 0.8, 1.1, 1.5, 2.0];

pub(super) struct Recurrent {
    learner: Learner<f32>,
    protocol: Protocol,
    trial: Trial<f32>,
    inputs: Matrix<f32>,
    targets: Matrix<f32>,
    spontaneous: Matrix<f32>,
    predictor: Option<Predictor>,
}

impl Recurrent {
    pub(super) fn new(blueprint: &Blueprint, hidden_rate: f64, generator: &mut Generator) -> Self {
        let layers = blueprint.layers::<f32>(generator);
        let network = Network {
            dynamics: Dynamics::Logistic { step: 0.1 },
            input_weights: layers.input_weights,
            output_weights: layers.output_weights,
            feedback: Feedback::Tied,
            feedback_gain: blueprint.feedback_gain(),
            hidden_bias: layers.biases,
            output_bias: Matrix::zeros(1, OUTPUTS),
            excitatory: None,
        };
        let rule = match blueprint.rule {
            Rule::Predictive => rate::Rule::Predictive,
            Rule::Contrastive => rate::Rule::Contrastive,
            Rule::Bcm => rate::Rule::Bcm,
            _ => rate::Rule::Hebbian,
        };
        let biases = BiasLearning::FirstExample(0.0);
        let spontaneous = Matrix::from_fn(
            KINDS * STRENGTHS.len(),
            layers.inputs.columns(),
            |row, input| {
                STRENGTHS[row / KINDS]
                    * f64::from(layers.inputs.row(blueprint.n_conditions + row % KINDS)[input])
            },
        );
        Self {
            trial: Trial::new(&network),
            learner: Learner::new(
                network,
                Plasticity {
                    rule,
                    method: Method::Plain,
                    hidden_rate,
                    output_rate: 0.0,
                    biases,
                },
            ),
            protocol: Protocol {
                ceiling: 1.0,
                skips: true,
                ..Protocol::published()
            },
            inputs: layers.inputs,
            targets: layers.targets,
            spontaneous,
            predictor: None,
        }
    }
}

impl Circuit for Recurrent {
    fn respond(&mut self, pattern: usize, learns: bool) -> Frame {
        let [input, target] =
            [&self.inputs, &self.targets].map(|rows| rows.view().range(pattern..pattern + 1));
        let expectation = self
            .learner
            .plasticity
            .rule
            .expectation(self.predictor.as_ref());
        self.trial.run(
            &self.learner.network,
            &self.protocol,
            (input, target),
            expectation,
            None,
        );
        if learns {
            self.learner.learn(input, std::slice::from_ref(&self.trial));
        }
        let (network, early) = (&self.learner.network, self.trial.early());
        frame(
            network.hidden_of(early.row(early.rows() - 1)),
            self.trial.clamped().row(0),
        )
    }

    fn replay(&mut self, pattern: usize) -> Frame {
        let (network, input) = (
            &self.learner.network,
            self.inputs.view().range(pattern..pattern + 1),
        );
        let early = Protocol {
            steps: self.protocol.early_steps.len(),
            skips: false,
            ..self.protocol.clone()
        };
        let [early, late] =
            [&early, &self.protocol].map(|protocol| protocol.settle(network, input));
        frame(network.hidden_of(early.row(0)), late.row(0))
    }

    fn refresh(&mut self) {
        let Learner {
            network,
            plasticity,
            ..
        } = &self.learner;
        self.predictor = (plasticity.rule.uses_predictions()).then(|| {
            self.protocol
                .fit_predictor(network, self.spontaneous.view(), &mut Matrix::zeros(0, 0))
        });
    }
}
