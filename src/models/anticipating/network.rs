//! Neurons that also listen to each other, side by side in the vector lanes.
//!
//! A spike reaches other neurons one step later. As in the authors' code, its trace decays by `1 − h / τx` a step,
//! where that of an input decays by `exp(−h / τx)`.

use pulp::Simd;

use super::{FLUSH_EVERY, Input, Membrane, Parameters, Spike, Update, arrivals, flush};
use crate::models::Matrix;
use crate::models::kernels::{Lanes, vectorised};

/// What each neuron's synapses listen to. All neurons have the same number of each kind.
#[derive(Debug, Clone)]
pub(crate) struct Wiring {
    pub(crate) inputs: usize,
    /// For each neuron, the input behind each afferent synapse.
    pub(crate) afferent: Vec<Vec<usize>>,
    /// For each neuron, the neuron behind each recurrent synapse. One with none stays silent, but has a weight.
    pub(crate) recurrent: Vec<Vec<Option<usize>>>,
}

/// A synapse and its neuron: a row and a column of the weights.
type Place = (usize, usize);

#[derive(Debug, Clone)]
pub(crate) struct Network {
    parameters: Parameters,
    /// A column for each neuron, and a row for each synapse, the afferent ones first.
    pub(crate) weights: Matrix<f64>,
    /// While learning, advance the recurrent traces again before they drive the voltage, as the authors' 2023 code does.
    pub(crate) advances_twice: bool,
    afferents: usize,
    input_targets: Vec<Vec<Place>>,
    neuron_targets: Vec<Vec<Place>>,
}

/// What changes during a learning pass. All but the last two are shaped like the weights.
struct Activity {
    traces: Matrix<f64>,
    eligibility: Matrix<f64>,
    arrived: Matrix<f64>,
    voltages: Matrix<f64>,
    drives: Matrix<f64>,
}

impl Network {
    pub(crate) fn new(
        parameters: Parameters,
        wiring: &Wiring,
        mut afferent_weight: impl FnMut() -> f64,
        recurrent_weight: f64,
    ) -> Self {
        let (neurons, afferents) = (wiring.afferent.len(), wiring.afferent[0].len());
        let (mut input_targets, mut neuron_targets) =
            (vec![Vec::new(); wiring.inputs], vec![Vec::new(); neurons]);
        for neuron in 0..neurons {
            for (synapse, &input) in wiring.afferent[neuron].iter().enumerate() {
                input_targets[input].push((synapse, neuron));
            }
            for (synapse, source) in (afferents..).zip(&wiring.recurrent[neuron]) {
                if let Some(source) = *source {
                    neuron_targets[source].push((synapse, neuron));
                }
            }
        }
        let weights = Matrix::from_fn(
            afferents + wiring.recurrent[0].len(),
            neurons,
            |synapse, _| {
                if synapse < afferents {
                    afferent_weight()
                } else {
                    recurrent_weight
                }
            },
        );
        Self {
            parameters,
            weights,
            advances_twice: false,
            afferents,
            input_targets,
            neuron_targets,
        }
    }

    pub(crate) fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// One pass, with every weight changing at every step. Returns the network's spikes.
    pub(crate) fn learn(&mut self, input: &Input) -> Vec<Spike> {
        vectorised!(|simd| self.pass(simd, input))
    }

    /// One pass without learning.
    pub(crate) fn respond(&self, input: &Input) -> Vec<Spike> {
        let (parameters, [afferent_decay, recurrent_decay]) = (self.parameters, self.decays());
        // Each neuron, with its afferent and its recurrent drive.
        let mut neurons = vec![(Membrane::default(), 0.0, 0.0); self.weights.columns()];
        let (mut spikes, mut delivered, mut pending) = (Vec::<Spike>::new(), 0, input.spikes());
        let leak = parameters.leak();
        for step in 0..input.steps {
            for spike in arrivals(&mut pending, step) {
                for &(synapse, neuron) in &self.input_targets[spike.source] {
                    neurons[neuron].1 += self.weights.row(synapse)[neuron];
                }
            }
            for spike in &spikes[delivered..] {
                for &(synapse, neuron) in &self.neuron_targets[spike.source] {
                    neurons[neuron].2 += self.weights.row(synapse)[neuron];
                }
            }
            delivered = spikes.len();
            for (source, (membrane, afferent, recurrent)) in neurons.iter_mut().enumerate() {
                if membrane.advance(&parameters, leak, *afferent + *recurrent) {
                    spikes.push(Spike { step, source });
                }
                (*afferent, *recurrent) =
                    (*afferent * afferent_decay, *recurrent * recurrent_decay);
            }
            if step % FLUSH_EVERY == 0 {
                for (membrane, afferent, recurrent) in &mut neurons {
                    [&mut membrane.voltage, afferent, recurrent]
                        .into_iter()
                        .for_each(flush);
                }
            }
        }
        spikes
    }

    /// Of the afferent and the recurrent traces.
    fn decays(&self) -> [f64; 2] {
        [
            self.parameters.trace_decay(),
            1.0 - self.parameters.step_ms / self.parameters.tau_x,
        ]
    }

    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, input: &Input) -> Vec<Spike> {
        let (parameters, synapses, neurons) =
            (self.parameters, self.weights.rows(), self.weights.columns());
        let [traces, eligibility, arrived, voltages, drives] =
            [synapses, synapses, synapses, 1, 1].map(|rows| Matrix::zeros(rows, neurons));
        let mut activity = Activity {
            traces,
            eligibility,
            arrived,
            voltages,
            drives,
        };
        let (mut membranes, leak, decays) = (
            vec![Membrane::default(); neurons],
            parameters.leak(),
            self.decays(),
        );
        let (mut spikes, mut delivered, mut pending) = (Vec::<Spike>::new(), 0, input.spikes());
        for step in 0..input.steps {
            let (from_inputs, from_neurons) = (arrivals(&mut pending, step), &spikes[delivered..]);
            let is_quiet = from_inputs.is_empty() && from_neurons.is_empty();
            for (spikes, targets) in [
                (from_inputs, &self.input_targets),
                (from_neurons, &self.neuron_targets),
            ] {
                for spike in spikes {
                    for &(synapse, neuron) in &targets[spike.source] {
                        activity.arrived.row_mut(synapse)[neuron] += 1.0;
                    }
                }
            }
            delivered = spikes.len();
            self.update_synapses(simd, &mut activity, leak, decays);
            let (voltages, drives) = (activity.voltages.row_mut(0), activity.drives.row(0));
            for (source, membrane) in membranes.iter_mut().enumerate() {
                if membrane.advance(&parameters, leak, drives[source]) {
                    spikes.push(Spike { step, source });
                }
                voltages[source] = membrane.voltage;
            }
            if !is_quiet {
                activity.arrived.clear();
            }
            if step % FLUSH_EVERY == 0 {
                for matrix in [
                    &mut activity.traces,
                    &mut activity.eligibility,
                    &mut self.weights,
                ] {
                    matrix.all_mut().iter_mut().for_each(flush);
                }
                membranes
                    .iter_mut()
                    .for_each(|membrane| flush(&mut membrane.voltage));
            }
        }
        spikes
    }

    /// Advances the traces and the weights by one step, and finds each neuron's drive.
    #[inline(always)]
    fn update_synapses<S: Simd>(
        &mut self,
        simd: S,
        activity: &mut Activity,
        leak: f64,
        decays: [f64; 2],
    ) {
        let zero = Lanes::<S, f64>::zero(simd);
        let (leak, rate) = (zero.constant(leak), zero.constant(self.parameters.rate));
        let (afferent_decay, recurrent_decay) =
            (zero.constant(decays[0]), zero.constant(decays[1]));
        let (synapses, stride) = (
            self.weights.rows(),
            self.weights.stride() / Lanes::<S, f64>::WIDTH,
        );
        let blocks = self.weights.columns().div_ceil(Lanes::<S, f64>::WIDTH);
        let weights = self.weights.all_mut();
        let traces = &mut activity.traces.all_mut()[..weights.len()];
        let eligibility = &mut activity.eligibility.all_mut()[..weights.len()];
        let arrived = &activity.arrived.all()[..weights.len()];
        for block in 0..blocks {
            let voltage = Lanes::load(simd, activity.voltages.all(), block);
            let (mut global, mut drive) = (zero, zero);
            for synapse in 0..synapses {
                let at = synapse * stride + block;
                let decay = if synapse < self.afferents {
                    afferent_decay
                } else {
                    recurrent_decay
                };
                let x =
                    Lanes::load(simd, traces, at).mul_add(decay, Lanes::load(simd, arrived, at));
                x.store(traces, at);
                let weight = Lanes::load(simd, weights, at);
                global = global + (x - voltage * weight) * weight;
            }
            for synapse in 0..synapses {
                let at = synapse * stride + block;
                let (mut x, p) = (
                    Lanes::load(simd, traces, at),
                    Lanes::load(simd, eligibility, at),
                );
                let weight = Lanes::load(simd, weights, at);
                let change = global.mul_add(p, voltage * (x - voltage * weight));
                let size = if self.parameters.update == Update::Scaled {
                    rate * weight
                } else {
                    rate
                };
                let weight = change.mul_add(size, weight);
                weight.store(weights, at);
                p.mul_add(leak, x).store(eligibility, at);
                if self.advances_twice && synapse >= self.afferents {
                    x = x.mul_add(recurrent_decay, Lanes::load(simd, arrived, at));
                    x.store(traces, at);
                }
                drive = weight.mul_add(x, drive);
            }
            drive.store(activity.drives.all_mut(), block);
        }
    }
}
