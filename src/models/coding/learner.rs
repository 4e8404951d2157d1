//! A network with its optimisers.

use rayon::prelude::*;

use super::{Inference, Network, State};
use crate::models::kernels::GROUP;
use crate::models::kernels::Panels;
use crate::models::optimiser::{Method, Optimiser, Outer, Step};
use crate::models::{Matrix, Real, Rows, arg_max};

/// How a target reaches the error nodes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Teaching {
    /// The output is clamped to it, and the hidden layers relax.
    Inference(Inference),
    Backpropagation,
}

#[derive(Debug, Clone)]
pub(crate) struct Learner<T: Real> {
    pub(crate) network: Network<T>,
    /// For each link: that of the weights, and that of the biases.
    optimisers: Vec<[Optimiser<T>; 2]>,
    /// One for each thread's share of a batch.
    states: Vec<State<T>>,
    /// Kept between batches for their memory alone.
    spare_panels: Vec<[Panels<T>; 2]>,
}

impl<T: Real> Learner<T> {
    pub(crate) fn new(network: Network<T>, method: Method) -> Self {
        let links = network.links.iter();
        let optimisers = links
            .map(|link| [&link.weights, &link.biases].map(|matrix| Optimiser::new(method, matrix)));
        Self {
            optimisers: optimisers.collect(),
            network,
            states: Vec::new(),
            spare_panels: Vec::new(),
        }
    }

    /// One change of the weights, from the sum over all examples of these states.
    pub(crate) fn update(&mut self, states: &[State<T>], step: Step) {
        let one = [T::one()];
        for (index, (link, [weights, biases])) in self
            .network
            .links
            .iter_mut()
            .zip(&mut self.optimisers)
            .enumerate()
        {
            let terms: Vec<_> = states.iter().flat_map(|state| state.terms(index)).collect();
            weights.ascend(&mut link.weights, &terms, step);
            if self.network.learns_biases {
                let terms: Vec<_> = terms
                    .iter()
                    .map(|term| Outer {
                        factors: &one,
                        row: term.row,
                    })
                    .collect();
                biases.ascend(&mut link.biases, &terms, step);
            }
        }
    }

    /// One change of the weights from a batch, whose examples are shared among the threads.
    pub(crate) fn learn(
        &mut self,
        (inputs, targets): (Rows<T>, Rows<T>),
        teaching: Teaching,
        step: Step,
    ) {
        let share = inputs
            .count()
            .div_ceil(rayon::current_num_threads())
            .next_multiple_of(GROUP);
        if matches!(teaching, Teaching::Inference(_)) {
            // The input never moves, so the first link is used only once.
            for link in self.network.links[1..].iter_mut().rev() {
                let panels = self
                    .spare_panels
                    .pop()
                    .unwrap_or_else(|| Panels::pair(&link.weights));
                Panels::fill(link.panels.insert(panels), &link.weights);
            }
        }
        let (mut states, network) = (std::mem::take(&mut self.states), &self.network);
        states.resize_with(inputs.count().div_ceil(share), || State::new(network));
        let settle = |(index, state): (usize, &mut State<T>)| {
            let (rows, output) = (index * share..(index + 1) * share, network.output());
            state.begin(network, inputs.range(rows.clone()));
            match teaching {
                Teaching::Backpropagation => state.backpropagate(network, targets.range(rows)),
                Teaching::Inference(inference) => {
                    state.clamp(
                        network,
                        output,
                        0..network.size(output),
                        targets.range(rows),
                    );
                    state.relax(network, inference);
                }
            }
        };
        match &mut states[..] {
            [only] => settle((0, only)),
            several => several.par_iter_mut().enumerate().for_each(settle),
        }
        self.spare_panels.extend(
            self.network
                .links
                .iter_mut()
                .filter_map(|link| link.panels.take()),
        );
        self.update(&states, step);
        self.states = states;
    }

    /// The most active output for each input.
    pub(crate) fn classify(&self, inputs: Rows<T>) -> Vec<usize> {
        const SHARE: usize = 8 * GROUP;
        let classify = |state: &mut State<T>, index: usize| {
            state.begin(
                &self.network,
                inputs.range(index * SHARE..(index + 1) * SHARE),
            );
            let outputs = state.rates(self.network.output());
            (0..outputs.rows())
                .map(|row| arg_max(outputs.row(row)))
                .collect::<Vec<_>>()
        };
        let shares = (0..inputs.count().div_ceil(SHARE)).into_par_iter();
        shares
            .map_init(|| State::new(&self.network), classify)
            .flatten_iter()
            .collect()
    }

    /// Everything that learning changes.
    pub(crate) fn state(&mut self) -> Vec<&mut Matrix<T>> {
        let weights = self
            .network
            .links
            .iter_mut()
            .flat_map(|link| [&mut link.weights, &mut link.biases]);
        weights
            .chain(
                self.optimisers
                    .iter_mut()
                    .flatten()
                    .map(|optimiser| &mut optimiser.memory),
            )
            .collect()
    }
}
