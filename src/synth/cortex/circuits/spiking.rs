//! Predictive spiking neurons. A pattern starts two of several sequences of input spikes. A unit's early activity is its
//! synaptic drive from the first half of them, and its late activity that from the second.

use rand::seq::index::sample;

use super::{Blueprint, Circuit, Frame};
use crate::models::anticipating::{Input, Network, Parameters, Spike, Wiring};
use crate::stats::random::Generator;
use crate::synth::session::{factor, log_normal, normal};

const SEQUENCES: usize = 6;
const SEQUENCES_ON: usize = 2;
/// The milliseconds at which a sequence's inputs fire: 4 apart, as in the paper's Fig. 1.
const TIMES: [usize; 4] = [0, 4, 8, 12];
const DURATION: usize = 36;
/// The paper's time constants with a step of 1 ms, and a threshold that a pattern crosses a few times.
const NEURON: Parameters = Parameters {
    step_ms: 1.0,
    threshold: 0.25,
    ..Parameters::FIG_1
};

pub(super) struct Sequences {
    network: Network,
    patterns: Vec<Input>,
}

impl Sequences {
    pub(super) fn new(blueprint: &Blueprint, rate: f64, generator: &mut Generator) -> Self {
        let (unknowns, n_units, inputs) = (
            blueprint.unknowns,
            blueprint.n_units(),
            SEQUENCES * TIMES.len(),
        );
        let wiring = Wiring {
            inputs,
            afferent: vec![(0..inputs).collect(); n_units],
            recurrent: vec![Vec::new(); n_units],
        };
        let mut network = Network::new(
            Parameters { rate, ..NEURON },
            &wiring,
            || unknowns.synapse,
            0.0,
        );
        for unit in 0..n_units {
            for sequence in 0..SEQUENCES {
                // A sum of two sequences varies less than one does.
                let preference = factor(
                    normal(generator),
                    unknowns.tuning * (SEQUENCES_ON as f64).sqrt(),
                );
                for place in 0..TIMES.len() {
                    network.weights.row_mut(sequence * TIMES.len() + place)[unit] *=
                        preference * log_normal(generator, unknowns.top_down);
                }
            }
        }
        let pattern = |_| {
            let spikes = sample(generator, SEQUENCES, SEQUENCES_ON)
                .into_iter()
                .flat_map(|sequence| {
                    (sequence * TIMES.len()..)
                        .zip(TIMES)
                        .map(|(source, step)| Spike { step, source })
                });
            Input::new(DURATION, spikes.collect())
        };
        Self {
            network,
            patterns: (0..blueprint.n_patterns()).map(pattern).collect(),
        }
    }
}

impl Circuit for Sequences {
    fn respond(&mut self, pattern: usize, learns: bool) -> Frame {
        let activity = self.replay(pattern);
        if learns {
            self.network.learn(&self.patterns[pattern]);
        }
        activity
    }

    fn replay(&mut self, pattern: usize) -> Frame {
        let mut activity = vec![[0.0; 2]; self.network.weights.columns()];
        for spike in self.patterns[pattern].spikes() {
            let window = usize::from(spike.step >= TIMES[TIMES.len() / 2]);
            for (own, &weight) in activity
                .iter_mut()
                .zip(self.network.weights.row(spike.source))
            {
                own[window] += weight as f32;
            }
        }
        activity
    }
}
