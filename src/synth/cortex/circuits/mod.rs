//! The circuits behind virtual recordings, and their run through a session.
//!
//! Each has a model unit for every recorded one, and is shown numbered patterns: one for each condition, then a few that
//! occur only spontaneously. Only the synapses from the inputs learn, by the code in `models`.

mod coding;
mod rate;
mod spiking;

use std::collections::BTreeSet;

use rand::Rng;

use super::unknowns::Architecture;
use super::{Rule, Unknowns};
use crate::models::{Matrix, Real};
use crate::recording::template::Template;
use crate::stats::random::{Generator, stream};
use crate::synth::session::normal;

/// The patterns that occur in packets.
pub(super) const KINDS: usize = 10;
/// How often in a session the packets, and the predictors that they train, catch up with the weights.
pub(super) const STAGES: usize = 10;
/// The units that send top-down input, and the share of them that a stimulus turns on.
const OUTPUTS: usize = 8;
const OUTPUTS_ON: f64 = 0.25;
/// A typical unit's summed input at rest, which keeps it on the lower bend of its logistic function.
const RESTING_INPUT: f64 = -2.5;
/// A learning rate at which every rule is still linear.
const GENTLE: f64 = 1e-3;
const FASTEST: f64 = 20.0;

/// Each unit's early and late activity.
pub(super) type Frame = Vec<[f32; 2]>;

trait Circuit {
    /// Shows a condition with its top-down input, and learns from it if asked to.
    fn respond(&mut self, pattern: usize, learns: bool) -> Frame;
    /// Runs a pattern without top-down input or learning.
    fn replay(&mut self, pattern: usize) -> Frame;
    /// Begins a stage.
    fn refresh(&mut self) {}
}

/// What a circuit is built from.
struct Blueprint<'a> {
    rule: Rule,
    unknowns: &'a Unknowns,
    n_conditions: usize,
    /// The logarithm of each unit's response, relative to the mean unit's.
    excitability: Vec<f64>,
    seed: u64,
}

pub(super) struct Activity {
    pub(super) trials: Vec<Frame>,
    /// For each stage and kind.
    pub(super) packets: Vec<Vec<Frame>>,
}

pub(super) fn run(template: &Template, rule: Rule, unknowns: &Unknowns, seed: u64) -> Activity {
    let used: Vec<usize> = template
        .conditions()
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let patterns: Vec<usize> = template
        .conditions()
        .map(|own| used.partition_point(|&other| other < own))
        .collect();
    let blueprint = Blueprint {
        rule,
        unknowns,
        n_conditions: used.len(),
        excitability: excitability(template),
        seed,
    };
    let learns = unknowns.change > 0.0;
    let mut circuit = blueprint.build(if learns {
        blueprint.learning_rate(patterns.len())
    } else {
        0.0
    });
    let fixed: Vec<Frame> = (0..used.len())
        .filter(|_| !learns)
        .map(|own| circuit.respond(own, false))
        .collect();
    let mut activity = Activity {
        trials: Vec::with_capacity(patterns.len()),
        packets: Vec::new(),
    };
    for stage in 0..STAGES {
        circuit.refresh();
        activity.packets.push(
            (0..KINDS)
                .map(|kind| circuit.replay(used.len() + kind))
                .collect(),
        );
        for &pattern in
            &patterns[stage * patterns.len() / STAGES..(stage + 1) * patterns.len() / STAGES]
        {
            activity.trials.push(if learns {
                circuit.respond(pattern, true)
            } else {
                fixed[pattern].clone()
            });
        }
    }
    activity
}

fn excitability(template: &Template) -> Vec<f64> {
    let rates: Vec<f64> = template
        .units
        .iter()
        .map(|unit| unit.evoked_hz.iter().flatten().sum())
        .collect();
    let typical = (rates.iter().sum::<f64>() / rates.len() as f64).max(f64::MIN_POSITIVE);
    rates
        .iter()
        .map(|rate| (rate / typical).ln().clamp(-1.5, 1.0))
        .collect()
}

impl Blueprint<'_> {
    fn build(&self, learning_rate: f64) -> Box<dyn Circuit> {
        let generator = &mut stream(self.seed, "circuit", 0);
        match self.unknowns.architecture {
            Architecture::Rate => Box::new(rate::Recurrent::new(self, learning_rate, generator)),
            Architecture::Coding => {
                Box::new(coding::Hierarchy::new(self, learning_rate, generator))
            }
            Architecture::Spiking => {
                Box::new(spiking::Sequences::new(self, learning_rate, generator))
            }
        }
    }

    /// The rate at which `n_trials` make about the drawn amount of change, found in short runs with larger steps.
    ///
    /// Rates mean different things in different rules. This puts them on one scale, so that no rule is known by its size.
    fn learning_rate(&self, n_trials: usize) -> f64 {
        let rounds = 60usize.div_ceil(self.n_conditions).max(4);
        let change_at = |rate: f64| {
            let mut circuit = self.build(rate);
            circuit.refresh();
            let mut round = |learns: bool| -> Vec<f32> {
                (0..self.n_conditions)
                    .flat_map(|pattern| circuit.respond(pattern, learns))
                    .flatten()
                    .collect()
            };
            let before = round(false);
            (0..rounds).for_each(|_| drop(round(true)));
            let squares: f64 = round(false)
                .iter()
                .zip(&before)
                .map(|(new, old)| f64::from(new / old).ln().powi(2))
                .sum();
            (squares / before.len() as f64).sqrt()
        };
        // BCM hardly moves with one stimulus, and must not be driven without limit.
        let mut rate = (GENTLE * self.unknowns.change / change_at(GENTLE)).min(FASTEST);
        // Some rules speed up as they go, and others slow down.
        for _ in 0..2 {
            let correction = self.unknowns.change / change_at(rate);
            rate *= if correction.is_finite() {
                correction.clamp(0.5, 2.0)
            } else {
                0.5
            };
        }
        rate * (rounds * self.n_conditions) as f64 / n_trials as f64
    }

    fn n_units(&self) -> usize {
        self.excitability.len()
    }

    fn n_patterns(&self) -> usize {
        self.n_conditions + KINDS
    }

    /// The parts that the two networks of logistic units share.
    fn layers<T: Real>(&self, generator: &mut Generator) -> Layers<T> {
        let (shared, n_units) = (self.n_patterns(), self.n_units());
        let input = |pattern, input| {
            if input == shared {
                self.unknowns.overlap
            } else {
                f64::from(input == pattern)
            }
        };
        Layers {
            inputs: Matrix::from_fn(self.n_patterns(), shared + 1, input),
            targets: Matrix::from_fn(self.n_conditions, OUTPUTS, |_, _| {
                f64::from(generator.gen_bool(OUTPUTS_ON))
            }),
            input_weights: Matrix::from_fn(shared + 1, n_units, |_, _| {
                self.unknowns.tuning * normal(generator)
            }),
            biases: Matrix::from_fn(1, n_units, |_, unit| {
                RESTING_INPUT + self.excitability[unit]
            }),
            output_weights: Matrix::from_fn(OUTPUTS, n_units, |_, _| {
                normal(generator) / (n_units as f64).sqrt()
            }),
        }
    }

    /// The factor on the feedback weights that gives top-down input its drawn strength. Outputs rest near one half.
    fn feedback_gain(&self) -> f64 {
        self.unknowns.top_down / (0.5 * (OUTPUTS as f64 / self.n_units() as f64).sqrt())
    }
}

/// Each pattern has an input of its own, and one more is common to all.
struct Layers<T: Real> {
    /// A row for each pattern.
    inputs: Matrix<T>,
    targets: Matrix<T>,
    /// A column for each unit.
    input_weights: Matrix<T>,
    biases: Matrix<T>,
    output_weights: Matrix<T>,
}

fn frame(early: &[f32], late: &[f32]) -> Frame {
    early
        .iter()
        .zip(late)
        .map(|(&early, &late)| [early, late])
        .collect()
}
