//! The convolutional network of Luczak et al. (2022): two pooled layers and an output, joined in both directions.
//!
//! Activity is one row for each image: the first layer, the second, then the outputs. Padding in it stays zero.

mod episode;
mod layer;
mod learning;
#[cfg(test)]
mod tests;
mod winograd;

use rand::Rng;

pub(crate) use episode::Episode;
use layer::Layer;
pub(crate) use learning::{ExpectedCorner, Gradient, STEPS};

use super::kernels::{LINE, Matrix, Real};
use crate::stats::random::Generator;

pub(crate) const COLOURS: usize = 3;

#[derive(Debug, Clone)]
pub(crate) struct Network<T: Real> {
    first: Layer<T>,
    second: Layer<T>,
    /// A row for each output, laid out like the second layer's activity.
    dense: Matrix<T>,
    dense_bias: Matrix<T>,
    /// An image has settled once a step moves no unit by more than this. Its later steps are then left out.
    pub(crate) tolerance: f64,
    /// Whether the second layer reads its neighbours' new activity. Layers that all read the old activity carry two
    /// interleaved copies of the same sequence, so this comes to rest at the same point in half the steps.
    pub(crate) moves_in_turn: bool,
}

impl<T: Real> Network<T> {
    /// A network for square colour images of that `side`, with that many `maps` in its two layers.
    pub(crate) fn new(
        side: usize,
        maps: [usize; 2],
        outputs: usize,
        random: &mut Generator,
    ) -> Self {
        let first = Layer::new(side, (COLOURS, COLOURS), maps[0], random);
        let second = Layer::new(
            first.output_side(),
            (maps[0], first.bias.stride()),
            maps[1],
            random,
        );
        let (depth, limit) = (
            second.bias.stride(),
            1.0 / ((second.output_side().pow(2) * maps[1]) as f64).sqrt(),
        );
        let weight = |_, at| {
            if at % depth < maps[1] {
                random.gen_range(-limit..limit)
            } else {
                0.0
            }
        };
        let dense = Matrix::from_fn(outputs, second.output_length(), weight);
        let dense_bias = Matrix::from_fn(1, outputs, |_, _| random.gen_range(-limit..limit));
        Self {
            first,
            second,
            dense,
            dense_bias,
            tolerance: 0.0,
            moves_in_turn: false,
        }
    }

    /// The length of a row of activity, padding included.
    pub(crate) fn row_length(&self) -> usize {
        self.first.output_length()
            + self.second.output_length()
            + self.dense.rows().next_multiple_of(LINE)
    }

    pub(crate) fn units(&self) -> usize {
        [&self.first, &self.second]
            .iter()
            .map(|layer| layer.output_side().pow(2) * layer.kernels.rows())
            .sum::<usize>()
            + self.dense.rows()
    }

    pub(crate) fn outputs_of<'a>(&self, activity: &'a [T]) -> &'a [T] {
        &self.split(activity)[2][..self.dense.rows()]
    }

    /// The weights and the biases of each layer in turn. Call [`Self::refresh`] after changing them.
    pub(crate) fn parameters(&mut self) -> [&mut Matrix<T>; 6] {
        let Self {
            first,
            second,
            dense,
            dense_bias,
            ..
        } = self;
        [
            &mut first.kernels,
            &mut first.bias,
            &mut second.kernels,
            &mut second.bias,
            dense,
            dense_bias,
        ]
    }

    pub(crate) fn refresh(&mut self) {
        self.first.refresh();
        self.second.refresh();
    }

    fn split<'a>(&self, activity: &'a [T]) -> [&'a [T]; 3] {
        let (first, rest) = activity.split_at(self.first.output_length());
        let (second, outputs) = rest.split_at(self.second.output_length());
        [first, second, outputs]
    }

    fn split_mut<'a>(&self, activity: &'a mut [T]) -> [&'a mut [T]; 3] {
        let (first, rest) = activity.split_at_mut(self.first.output_length());
        let (second, outputs) = rest.split_at_mut(self.second.output_length());
        [first, second, outputs]
    }
}
