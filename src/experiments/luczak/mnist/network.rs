//! Each variant's network, protocol and learning rates.

use rand::Rng;

use super::{Mnist, Variant};
use crate::Result;
use crate::experiments::luczak::trainer::{Trainer, check_cycle};
use crate::io::datasets::{CLASSES, Images};
use crate::models::Matrix;
use crate::models::optimiser::Method;
use crate::models::rate::{
    BiasLearning, Dynamics, Feedback, Learner, Network, Plasticity, Protocol, Rule, Shape,
};
use crate::stats::random::stream;

impl Mnist {
    pub(in crate::experiments::luczak) fn trainer<'a>(
        &self,
        images: &'a Images,
        seed: u64,
    ) -> Result<Trainer<'a>> {
        check_cycle(images, self.cycle_length(), self.fit_examples)?;
        let shape = Shape {
            inputs: images.pixels_each,
            hidden: self.hidden,
            outputs: CLASSES,
        };
        let random = &mut stream(seed, "initial weights", 0);
        let draw = if self.variant == Variant::Spiking {
            Network::spiking
        } else {
            Network::logistic
        };
        let (mut network, mut protocol) = (
            draw(shape, random),
            Protocol {
                skips: !self.every_step,
                ..Protocol::published()
            },
        );
        let (mut rates, mut biases) = (
            [0.03, 0.02],
            BiasLearning::FirstExample(1.0 / self.batch as f64),
        );
        match self.variant {
            Variant::Standard => {}
            Variant::Dale => {
                network.excitatory = Some((0..self.hidden).map(|_| random.gen_bool(0.8)).collect());
                (protocol.ceiling, biases) = (
                    1.0,
                    BiasLearning::FirstExample(1.0 / self.cycle_length() as f64),
                );
            }
            Variant::Asymmetric if self.feedback_spread > 0.0 => {
                let weight = |_, _| random.gen_range(-self.feedback_spread..self.feedback_spread);
                network.feedback =
                    Feedback::Separate(Matrix::from_fn(CLASSES, self.hidden, weight));
            }
            Variant::Asymmetric => {
                network.feedback = Feedback::Separate(draw(shape, random).output_weights)
            }
            Variant::Spiking => {
                protocol = Protocol {
                    free_steps: 18,
                    early_steps: (1..=17).step_by(2).collect(),
                    ceiling: 1.1,
                    ..protocol
                };
                (rates, biases) = ([0.01; 2], BiasLearning::Mean);
            }
        }
        if let Dynamics::Logistic { step } = &mut network.dynamics {
            *step = self.step;
        }
        network.feedback_gain = self.feedback_gain;
        if self.rule == Rule::Backpropagation {
            (network.feedback_gain, biases) = (0.0, BiasLearning::Mean);
        }
        let [hidden_rate, output_rate] = rates.map(|rate| rate * self.rate_scale);
        let plasticity = Plasticity {
            rule: self.rule,
            method: Method::AdaGrad,
            hidden_rate,
            output_rate,
            biases,
        };
        let mut learner = Learner::new(network, plasticity);
        learner.feedback_rate = self.feedback_rate_scale;
        learner.feedback_learning = self.feedback_learning;
        let mut trainer = Trainer::new(
            learner,
            protocol,
            images,
            self.batch,
            self.perfect_prediction,
        );
        trainer.noise_seed = self.fit_on_noise.then_some(seed);
        Ok(trainer)
    }
}
