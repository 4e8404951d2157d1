//! Units that talk in binary spikes, after O'Connor, Gavves & Welling (2019), as Luczak et al. use them.
//!
//! A sigma-delta encoder turns each potential into spikes, a leaky sum decodes them at the other end, and each unit
//! averages its noisy input with a step size that it adapts to the noise.

use pulp::Simd;

use super::Network;
use crate::models::kernels::{Lanes, Matrix, Real, Rows, add_weighted, vectorised};

/// The share of the decoded signal that each step's spikes replace.
const LAMBDA: f64 = 0.591_908_745_5;

/// What spiking units keep besides their potentials.
pub(super) struct Spikes<T: Real> {
    /// For each example, the encoders of the inputs that are not zero.
    encoders: Vec<Vec<InputEncoder<T>>>,
    /// The weighted input spikes of each step so far. They do not depend on the phase, so a restart keeps them.
    drives: Vec<Matrix<T>>,
    known_drives: usize,
    steps: usize,
    /// The weight of the newest sample in the statistics of the input, the same for all units.
    recency: f64,
    bias: Matrix<T>,
    sent: Matrix<T>,
    /// The encoder's remainder, the decoded input, its running mean, the mean and the mean square of the deviation
    /// from that, and the summed squares of the step sizes.
    state: [Matrix<T>; 6],
}

struct InputEncoder<T> {
    input: usize,
    value: T,
    remainder: T,
    spiking: bool,
}

impl<T: Real> Spikes<T> {
    pub(super) fn new(network: &Network<T>) -> Self {
        let rows = || Matrix::zeros(0, network.row_length());
        let (bias, state) = (
            Matrix::zeros(1, network.row_length()),
            std::array::from_fn(|_| rows()),
        );
        Self {
            encoders: Vec::new(),
            drives: Vec::new(),
            known_drives: 0,
            steps: 0,
            recency: 1.0,
            bias,
            sent: rows(),
            state,
        }
    }

    pub(super) fn begin(&mut self, network: &Network<T>, inputs: Rows<T>) {
        let encoders = |example| {
            let values = inputs
                .row(example, network.shape().inputs)
                .iter()
                .enumerate();
            let active = values.filter(|&(_, &value)| value != T::zero());
            // The rise from rest at the first step counts for 1 / lambda.
            let encoder = |(input, &value)| InputEncoder {
                input,
                value,
                remainder: value * T::of(1.0 / LAMBDA - 1.0),
                spiking: false,
            };
            active.map(encoder).collect()
        };
        self.encoders = (0..inputs.count()).map(encoders).collect();
        self.known_drives = 0;
        let (hidden, outputs) = self.bias.all_mut().split_at_mut(network.first_output());
        hidden.copy_from_slice(network.hidden_bias.all());
        outputs.copy_from_slice(network.output_bias.all());
        self.state
            .iter_mut()
            .chain([&mut self.sent])
            .for_each(|matrix| matrix.set_rows(inputs.count()));
    }

    pub(super) fn restart(&mut self) {
        (self.steps, self.recency) = (0, 1.0);
        self.state
            .iter_mut()
            .chain([&mut self.sent])
            .for_each(Matrix::clear);
    }

    /// What the coming step reads: the inputs' weighted spikes, and the spikes of the other layers.
    pub(super) fn drive_and_spikes(&mut self, network: &Network<T>) -> (Rows<'_, T>, &Matrix<T>) {
        if self.steps == self.known_drives {
            self.encode_inputs(network);
        }
        (self.drives[self.steps].view(), &self.sent)
    }

    /// Adds the next step's drive. Bright pixels spike at almost every step, so only the changes are summed.
    fn encode_inputs(&mut self, network: &Network<T>) {
        if self.drives.len() == self.known_drives {
            self.drives.push(Matrix::zeros(0, network.shape().hidden));
        }
        let (earlier, rest) = self.drives.split_at_mut(self.known_drives);
        let drive = &mut rest[0];
        drive.set_rows(self.encoders.len());
        self.known_drives += 1;
        let Some(last) = earlier.last() else {
            return drive.clear();
        };
        drive.all_mut().copy_from_slice(last.all());
        let mut changes = Vec::with_capacity(network.shape().inputs);
        for (example, encoders) in self.encoders.iter_mut().enumerate() {
            changes.clear();
            for encoder in encoders {
                encoder.remainder += encoder.value;
                let spiking = encoder.remainder > T::of(0.5);
                encoder.remainder -= if spiking { T::one() } else { T::zero() };
                if std::mem::replace(&mut encoder.spiking, spiking) != spiking {
                    let sign = if spiking { T::one() } else { -T::one() };
                    changes.push((sign, network.input_weights.padded_row(encoder.input)));
                }
            }
            add_weighted(drive.padded_row_mut(example), &changes);
        }
    }

    /// Moves the potentials one step, given each unit's weighted spikes.
    pub(super) fn advance(&mut self, potentials: &mut [T], weighted_spikes: &[T]) {
        self.recency /= 1.0 + self.recency - 0.001;
        vectorised!(|simd| self.advance_lanes(simd, potentials, weighted_spikes));
        self.steps += 1;
    }

    #[inline(always)]
    fn advance_lanes<S: Simd>(&mut self, simd: S, potentials: &mut [T], weighted_spikes: &[T]) {
        let [remainders, decoded, means, biases, squares, step_squares] =
            self.state.each_mut().map(Matrix::all_mut);
        let (sent, bias) = (self.sent.all_mut(), self.bias.all());
        let zero = Lanes::<S, T>::zero(simd);
        let (one, tiny, recency) = (
            zero.constant(1.0),
            zero.constant(1e-15),
            zero.constant(self.recency),
        );
        let per_example = Lanes::<S, T>::count(bias);
        for first in (0..Lanes::<S, T>::count(potentials)).step_by(per_example) {
            for (unit, at) in (first..first + per_example).enumerate() {
                let signal = Lanes::towards(
                    Lanes::load(simd, decoded, at),
                    Lanes::load(simd, weighted_spikes, at),
                    zero.constant(LAMBDA),
                );
                signal.store(decoded, at);
                let (input, mean) = (
                    signal + Lanes::load(simd, bias, unit),
                    Lanes::load(simd, means, at),
                );

                let deviation = input - mean;
                let drift = Lanes::towards(Lanes::load(simd, biases, at), deviation, recency);
                let square = Lanes::towards(
                    Lanes::load(simd, squares, at),
                    deviation * deviation,
                    recency,
                );
                let step_square = Lanes::load(simd, step_squares, at);
                let noise = (square - drift * drift) / (one + step_square);
                let step = if self.steps == 0 {
                    one
                } else {
                    one - (noise + tiny) / (square + tiny)
                };
                drift.store(biases, at);
                square.store(squares, at);
                ((one - step) * (one - step))
                    .mul_add(step_square, step * step)
                    .store(step_squares, at);
                Lanes::towards(mean, input, step).store(means, at);

                let old = Lanes::load(simd, potentials, at);
                let potential = Lanes::towards(old, input, step).clamp(zero, one);
                potential.store(potentials, at);
                let remainder = Lanes::load(simd, remainders, at)
                    + (potential - old).mul_add(zero.constant(1.0 / LAMBDA), old);
                let spike = remainder.exceeds(zero.constant(0.5));
                spike.store(sent, at);
                (remainder - spike).store(remainders, at);
            }
        }
    }
}
