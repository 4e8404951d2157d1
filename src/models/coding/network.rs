//! The weights, biases and variances.

use pulp::Simd;
use rand::Rng;

use crate::models::kernels::Panels;
use crate::models::kernels::{Lanes, multiply, multiply_transposed};
use crate::models::{Matrix, Real, Rows};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Activation {
    Linear,
    Logistic,
    Tanh,
}

impl Activation {
    /// Turns a row of activities into rates.
    #[inline(always)]
    pub(super) fn apply<S: Simd, T: Real>(self, simd: S, values: &mut Matrix<T>, row: usize) {
        match self {
            Self::Linear => {}
            Self::Logistic => {
                let (vectors, values) = (
                    values.columns().div_ceil(Lanes::<S, T>::WIDTH),
                    values.padded_row_mut(row),
                );
                // Four at a time hide the length of the calculation.
                for at in (0..vectors / 4).map(|four| 4 * four) {
                    let mut four = [Lanes::zero(simd); 4];
                    for (offset, lanes) in four.iter_mut().enumerate() {
                        *lanes = Lanes::load(simd, values, at + offset);
                    }
                    for (offset, rates) in T::logistic(four).into_iter().enumerate() {
                        rates.store(values, at + offset);
                    }
                }
                for at in vectors / 4 * 4..vectors {
                    Lanes::load(simd, values, at).logistic().store(values, at);
                }
            }
            Self::Tanh => values.row_mut(row).iter_mut().for_each(|x| *x = x.tanh()),
        }
    }

    /// The derivative, as the coefficients of 1, the rate and its square.
    pub(super) fn slope(self) -> [f64; 3] {
        match self {
            Self::Linear => [1.0, 0.0, 0.0],
            Self::Logistic => [0.0, 1.0, -1.0],
            Self::Tanh => [1.0, 0.0, -1.0],
        }
    }
}

/// How one layer predicts the next.
#[derive(Debug, Clone)]
pub(crate) struct Link<T: Real> {
    /// A row for each predicting node, and a column for each predicted one.
    pub(crate) weights: Matrix<T>,
    pub(crate) biases: Matrix<T>,
    /// `1 / Σ` for each predicted node.
    pub(super) precisions: Matrix<T>,
    /// A faster layout of the weights and their transpose, present only while a batch relaxes.
    pub(super) panels: Option<[Panels<T>; 2]>,
}

impl<T: Real> Link<T> {
    /// `out = rates · W`.
    pub(super) fn forwards(&self, out: &mut Matrix<T>, rates: Rows<T>) {
        match &self.panels {
            Some([plain, _]) => plain.multiply(out, rates),
            None => multiply(out.view_mut(), None, rates, &self.weights),
        }
    }

    /// `out = errors · Wᵀ`.
    pub(super) fn backwards(&self, out: &mut Matrix<T>, errors: Rows<T>) {
        match &self.panels {
            Some([_, turned]) => turned.multiply(out, errors),
            None => multiply_transposed(out.view_mut(), None, errors, &self.weights),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Network<T: Real> {
    /// Link `l` joins layers `l` and `l + 1`.
    pub(crate) links: Vec<Link<T>>,
    /// `f` for the first layer. Make it linear to give that layer's rates directly.
    pub(crate) input_activation: Activation,
    pub(crate) activation: Activation,
    /// Whether the biases learn, or stay as they are.
    pub(crate) learns_biases: bool,
}

impl<T: Real> Network<T> {
    /// Two or more layers of these sizes, with the authors' uniform weights, no bias, and every variance 1.
    pub(crate) fn new(sizes: &[usize], activation: Activation, random: &mut impl Rng) -> Self {
        let link = |&[from, to]: &[usize; 2]| {
            let gain = match activation {
                Activation::Linear => 1.0,
                Activation::Logistic => 4.0 * 6f64.sqrt(),
                Activation::Tanh => 6f64.sqrt(),
            };
            let limit = gain / ((from + to) as f64).sqrt();
            Link {
                weights: Matrix::from_fn(from, to, |_, _| random.gen_range(-limit..limit)),
                biases: Matrix::zeros(1, to),
                precisions: Matrix::from_fn(1, to, |_, _| 1.0),
                panels: None,
            }
        };
        let links = sizes.array_windows().map(link).collect();
        Self {
            links,
            input_activation: activation,
            activation,
            learns_biases: true,
        }
    }

    /// The number of the last layer.
    pub(crate) fn output(&self) -> usize {
        self.links.len()
    }

    pub(crate) fn size(&self, layer: usize) -> usize {
        if layer == 0 {
            self.links[0].weights.rows()
        } else {
            self.links[layer - 1].weights.columns()
        }
    }

    /// Sets `Σ` for each node of a layer. The first layer has none, since nothing predicts it.
    pub(crate) fn set_variances(&mut self, layer: usize, variance: impl Fn(usize) -> f64) {
        self.links[layer - 1].precisions =
            Matrix::from_fn(1, self.size(layer), |_, node| 1.0 / variance(node));
    }

    pub(super) fn activation_of(&self, layer: usize) -> Activation {
        match layer {
            0 => self.input_activation,
            _ if layer == self.output() => Activation::Linear,
            _ => self.activation,
        }
    }
}
