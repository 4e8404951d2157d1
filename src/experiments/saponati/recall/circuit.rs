//! Who hears whom, and what the inputs carry in one presentation.

use rand::Rng;

use super::{Connections, Recall};
use crate::Result;
use crate::experiments::saponati::neuron::check_duration;
use crate::experiments::saponati::pattern::{Jitter, add_background};
use crate::models::anticipating::{Input, Network, Parameters, Spike, Wiring};
use crate::stats::random::Generator;

/// Between the inputs of a group.
const INTERVAL_MS: f64 = 2.0;

/// A network and its inputs. These come in bundles, each of which carries one group's part of the sequence to one
/// neuron, with a background of its own.
pub(super) struct Circuit {
    pub(super) network: Network,
    pub(super) wiring: Wiring,
    /// The group behind each bundle, neuron by neuron. A group that its neuron has drawn before leaves the bundle empty.
    pub(super) bundles: Vec<Option<usize>>,
}

impl Recall {
    pub(super) fn check_fit(&self, parameters: &Parameters) -> Result<()> {
        let last = self.planned(parameters, self.neurons - 1, self.group_size - 1);
        check_duration(
            parameters,
            self.duration_ms,
            last + self.jitter(parameters).latest(),
        )
    }

    pub(super) fn build(&self, parameters: Parameters, random: &mut Generator) -> Circuit {
        let bundles: Vec<_> = (0..self.neurons)
            .flat_map(|neuron| self.groups_of(neuron, random))
            .collect();
        let inputs = bundles.len() * self.group_size;
        let inputs_each = inputs / self.neurons;
        let afferent = |neuron: usize| (neuron * inputs_each..(neuron + 1) * inputs_each).collect();
        let wiring = Wiring {
            inputs,
            afferent: (0..self.neurons).map(afferent).collect(),
            recurrent: (0..self.neurons)
                .map(|neuron| self.heard_by(neuron))
                .collect(),
        };
        let weight = || self.initial_weight + self.weight_spread * random.r#gen::<f64>();
        let mut network = Network::new(parameters, &wiring, weight, self.recurrent_weight);
        network.advances_twice = !(self.single_trace || self.code_2022);
        // A synapse with no input and no weight stays so, and acts like none at all.
        for input in (0..inputs).filter(|input| bundles[input / self.group_size].is_none()) {
            network.weights.row_mut(input % inputs_each)[input / inputs_each] = 0.0;
        }
        Circuit {
            network,
            wiring,
            bundles,
        }
    }

    fn groups_of(&self, neuron: usize, random: &mut Generator) -> Vec<Option<usize>> {
        if self.connections != Connections::Random {
            return vec![Some(neuron)];
        }
        let mut groups = Vec::new();
        for _ in 0..self.drawn_groups {
            let group = Some(random.gen_range(0..self.neurons as u32) as usize);
            groups.push(if groups.contains(&group) { None } else { group });
        }
        groups
    }

    fn heard_by(&self, neuron: usize) -> Vec<Option<usize>> {
        if self.connections == Connections::Neighbours {
            let next = Some(neuron + 1).filter(|&next| next < self.neurons);
            return vec![neuron.checked_sub(1), next];
        }
        (0..self.neurons)
            .filter(|&other| other != neuron)
            .map(Some)
            .collect()
    }

    /// The sequence in the first `cue` groups, and background in all.
    pub(super) fn present(&self, circuit: &Circuit, cue: usize, random: &mut Generator) -> Input {
        let parameters = circuit.network.parameters();
        let jitter = self.jitter(parameters);
        let groups_jitter_apart = self.code_2022 || self.connections == Connections::Random;
        let mut spikes = Vec::new();
        for member in 0..self.group_size {
            let shared = jitter.draw(random);
            for group in 0..cue {
                let shift = if groups_jitter_apart {
                    jitter.draw(random)
                } else {
                    shared
                };
                let step = self
                    .planned(parameters, group, member)
                    .saturating_add_signed(shift);
                let carriers = (0..circuit.bundles.len())
                    .filter(|&bundle| circuit.bundles[bundle] == Some(group));
                spikes.extend(carriers.map(|bundle| Spike {
                    step,
                    source: bundle * self.group_size + member,
                }));
            }
        }
        let steps = parameters.steps(self.duration_ms);
        for bundle in (0..circuit.bundles.len()).filter(|&bundle| circuit.bundles[bundle].is_some())
        {
            let inputs = bundle * self.group_size..(bundle + 1) * self.group_size;
            add_background(
                &mut spikes,
                (inputs, self.background_hz),
                (parameters, steps),
                random,
            );
        }
        Input::new(steps, spikes)
    }

    fn jitter(&self, parameters: &Parameters) -> Jitter {
        Jitter::new(parameters, self.jitter_ms, self.code_2022)
    }

    fn planned(&self, parameters: &Parameters, group: usize, member: usize) -> usize {
        parameters.steps((member + 1) as f64 * INTERVAL_MS + group as f64 * self.offset_ms)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::stats::random::stream;

    /// The distinct shifts of the groups' first inputs in one presentation, each with its group.
    fn shifts(settings: Recall) -> BTreeSet<(usize, isize)> {
        let settings = Recall {
            background_hz: 0,
            ..settings
        };
        let parameters = settings.parameters().unwrap();
        let random = &mut stream(1, "test", 0);
        let circuit = settings.build(parameters, random);
        let input = settings.present(&circuit, settings.neurons, random);
        let is_first = |spike: &&Spike| spike.source.is_multiple_of(settings.group_size);
        let shift = |spike: &Spike| {
            let group = circuit.bundles[spike.source / settings.group_size].unwrap();
            let planned = settings.planned(&parameters, group, 0);
            (group, spike.step as isize - planned as isize)
        };
        input.spikes().iter().filter(is_first).map(shift).collect()
    }

    #[test]
    fn groups_jitter_together_in_the_chain_and_apart_in_the_random_network() {
        let sizes = |shifts: &BTreeSet<(usize, isize)>| {
            BTreeSet::from_iter(shifts.iter().map(|&(_, shift)| shift)).len()
        };
        assert_eq!(sizes(&shifts(Recall::default())), 1);

        let random = shifts(Recall::random());
        assert!(sizes(&random) > 3);
        // All neurons that hear a group hear it at the same time.
        let groups = BTreeSet::from_iter(random.iter().map(|&(group, _)| group));
        assert_eq!(groups.len(), random.len());
    }
}
