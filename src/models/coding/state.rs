//! The value and error nodes for some examples, and their relaxation.

use super::inference::Example;
use super::layer::Layer;
use super::{Halving, Inference, Network};
use crate::models::kernels::{multiply_sparse, vectorised};
use crate::models::optimiser::{Outer, add_outer_products};
use crate::models::{Matrix, Real, Rows};

/// Examples never affect each other, so how they are split among states changes no number.
#[derive(Debug, Clone)]
pub(crate) struct State<T: Real> {
    layers: Vec<Layer<T>>,
    examples: Vec<Example>,
}

impl<T: Real> State<T> {
    pub(crate) fn new(network: &Network<T>) -> Self {
        Self {
            layers: (0..=network.output())
                .map(|layer| Layer::new(network.size(layer)))
                .collect(),
            examples: Vec::new(),
        }
    }

    /// Clamps the first layer to `inputs`, and starts every other node, free, at its prediction.
    pub(crate) fn begin(&mut self, network: &Network<T>, inputs: Rows<T>) {
        let count = inputs.count();
        self.examples.clear();
        self.examples.resize(count, Example::new(0.0));
        for index in 0..self.layers.len() {
            let (before, rest) = self.layers.split_at_mut(index);
            let layer = &mut rest[0];
            let Layer {
                start,
                shift,
                start_rate,
                rate,
                error,
                scratch,
                ..
            } = layer;
            for matrix in [start, shift, start_rate, rate, error, scratch] {
                matrix.set_rows(count);
                matrix.clear();
            }
            if let Some(before) = before.last() {
                let link = &network.links[index - 1];
                let (biases, rates) = (link.biases.all(), before.rate.view());
                if index == 1 {
                    multiply_sparse(layer.start.all_mut(), biases, rates, &link.weights);
                } else {
                    link.forwards(&mut layer.start, rates);
                    layer
                        .start
                        .all_mut()
                        .iter_mut()
                        .zip(biases.iter().cycle())
                        .for_each(|(sum, &bias)| *sum += bias);
                }
            } else {
                (0..count).for_each(|row| {
                    layer
                        .start
                        .row_mut(row)
                        .copy_from_slice(inputs.row(row, network.size(0)))
                });
            }
            vectorised!(|simd| layer.find_rates(simd, network.activation_of(index)));
            layer.start_rate.all_mut().copy_from_slice(layer.rate.all());
            layer
                .free
                .row_mut(0)
                .fill(if index == 0 { T::zero() } else { T::one() });
            (layer.is_free, layer.has_moved, layer.has_error) = (index > 0, false, false);
        }
    }

    /// Holds some nodes of a layer at their columns of `values`, which has a row for each example.
    pub(crate) fn clamp(
        &mut self,
        network: &Network<T>,
        layer: usize,
        nodes: impl IntoIterator<Item = usize>,
        values: Rows<T>,
    ) {
        let layer = &mut self.layers[layer];
        for node in nodes {
            layer.free.row_mut(0)[node] = T::zero();
            for row in 0..self.examples.len() {
                layer.shift.row_mut(row)[node] =
                    values.row(row, node + 1)[node] - layer.start.row(row)[node];
            }
        }
        (layer.is_free, layer.has_moved) = (layer.free.row(0).contains(&T::one()), true);
        self.examples = Vec::from_iter(self.update_errors(network).into_iter().map(Example::new));
    }

    /// Frees a whole layer. The first layer then has a flat prior.
    pub(crate) fn release(&mut self, layer: usize) {
        self.layers[layer].free.row_mut(0).fill(T::one());
        self.layers[layer].is_free = true;
    }

    /// Steps until every example is at rest, and returns whether that came within the limit.
    pub(crate) fn relax(&mut self, network: &Network<T>, inference: Inference) -> bool {
        (0..inference.most_steps).any(|_| !self.step(network, inference))
    }

    /// Moves all free nodes together, once. Returns false, having moved nothing, if every example is at rest.
    pub(crate) fn step(&mut self, network: &Network<T>, inference: Inference) -> bool {
        self.examples
            .iter_mut()
            .for_each(|example| example.steepest = 0.0);
        for index in 0..self.layers.len() {
            if self.can_move(index) {
                self.send_error_back(network, index);
                let (layer, slope) = (
                    &mut self.layers[index],
                    network.activation_of(index).slope(),
                );
                vectorised!(|simd| layer.find_gradient(simd, slope, &mut self.examples));
            }
        }
        if !self
            .examples
            .iter()
            .any(|example| example.is_moving(inference))
        {
            return false;
        }
        if inference.halving == Halving::WhenChangeGrows {
            self.examples
                .iter_mut()
                .for_each(Example::halve_while_change_grows);
        }
        for index in 0..self.layers.len() {
            if self.can_move(index) {
                let layer = &mut self.layers[index];
                for (row, example) in self
                    .examples
                    .iter()
                    .enumerate()
                    .filter(|(_, example)| example.is_moving(inference))
                {
                    let size = T::of(inference.step_size * example.pace);
                    let nodes = layer
                        .shift
                        .row_mut(row)
                        .iter_mut()
                        .zip(layer.scratch.row(row));
                    nodes.for_each(|(shift, &gradient)| *shift += size * gradient);
                }
                layer.has_moved = true;
            }
        }
        let energies = self.update_errors(network);
        let rounding = 1.0 + 64.0 * T::epsilon().wide();
        for (example, energy) in self.examples.iter_mut().zip(energies) {
            if inference.halving == Halving::WhenObjectiveFalls
                && energy > example.energy * rounding
            {
                example.pace /= 2.0;
            }
            example.energy = energy;
        }
        true
    }

    /// In place of clamping and inference: fills the error nodes as backpropagation of the squared error would.
    pub(crate) fn backpropagate(&mut self, network: &Network<T>, targets: Rows<T>) {
        let output = &mut self.layers[network.output()];
        for row in 0..self.examples.len() {
            let pairs = targets
                .row(row, output.start.columns())
                .iter()
                .zip(output.start.row(row));
            output
                .error
                .row_mut(row)
                .iter_mut()
                .zip(pairs)
                .for_each(|(error, (&target, &y))| *error = target - y);
        }
        output.has_error = true;
        for index in (1..network.output()).rev() {
            self.send_error_back(network, index);
            let (layer, slope) = (&mut self.layers[index], network.activation.slope());
            vectorised!(|simd| layer.find_gradient(simd, slope, &mut self.examples));
            std::mem::swap(&mut layer.error, &mut layer.scratch);
            layer.has_error = true;
        }
    }

    /// `x` for one node.
    pub(crate) fn activity(&self, layer: usize, example: usize, node: usize) -> T {
        self.layers[layer].start.row(example)[node] + self.layers[layer].shift.row(example)[node]
    }

    /// `f(x)` for a layer, with a row for each example. The output layer is linear.
    pub(crate) fn rates(&self, layer: usize) -> &Matrix<T> {
        &self.layers[layer].rate
    }

    /// `ε` for a layer, with a row for each example.
    pub(crate) fn errors(&self, layer: usize) -> &Matrix<T> {
        &self.layers[layer].error
    }

    /// `F`, summed over the examples.
    pub(crate) fn objective(&self) -> f64 {
        -self
            .examples
            .iter()
            .map(|example| example.energy)
            .sum::<f64>()
    }

    /// The rule's change to the weights of a link, summed over the examples.
    pub(crate) fn weight_change(&self, link: usize) -> Matrix<T> {
        let mut change = Matrix::zeros(self.rates(link).columns(), self.errors(link + 1).columns());
        add_outer_products(&mut change, &self.terms(link).collect::<Vec<_>>(), 1.0);
        change
    }

    /// The outer products whose sum is that change.
    pub(crate) fn terms(&self, link: usize) -> impl Iterator<Item = Outer<'_, T>> {
        let (rates, errors) = (self.rates(link), self.errors(link + 1));
        (0..self.examples.len()).map(|row| Outer {
            factors: rates.row(row),
            row: errors.padded_row(row),
        })
    }

    fn can_move(&self, index: usize) -> bool {
        self.layers[index].is_free
            && self.layers[index..]
                .iter()
                .take(2)
                .any(|layer| layer.has_error)
    }

    /// Leaves `ε·Wᵀ` of the next layer in this one's scratch.
    fn send_error_back(&mut self, network: &Network<T>, index: usize) {
        match &mut self.layers[index..] {
            [layer, next, ..] if next.has_error => {
                network.links[index].backwards(&mut layer.scratch, next.error.view());
            }
            rest => rest[0].scratch.clear(),
        }
    }

    /// Returns each example's energy.
    fn update_errors(&mut self, network: &Network<T>) -> Vec<f64> {
        let mut energies = vec![0.0; self.examples.len()];
        for index in 0..self.layers.len() {
            let (before, rest) = self.layers.split_at_mut(index);
            let layer = &mut rest[0];
            if layer.has_moved {
                let activation = network.activation_of(index);
                vectorised!(|simd| layer.find_rates(simd, activation));
            }
            let Some(before) = before
                .last()
                .filter(|before| before.has_moved || layer.has_moved)
            else {
                continue;
            };
            let link = &network.links[index - 1];
            if before.has_moved {
                link.forwards(&mut layer.error, before.scratch.view());
            } else {
                layer.error.clear();
            }
            vectorised!(|simd| layer.find_errors(simd, link.precisions.all(), &mut energies));
            layer.has_error = true;
        }
        energies
    }
}
