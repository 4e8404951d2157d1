//! One image moving through time.

use pulp::Simd;

use super::Network;
use super::layer::Scratch;
use crate::models::kernels::{
    Lanes, Matrix, Real, Rows, RowsMut, add_weighted, multiply_transposed, vectorised,
};

/// The network at one step.
#[derive(Clone)]
pub(super) struct Moment<T: Real> {
    pub(super) activity: Matrix<T>,
    /// The second layer's winning corners in the step that led here.
    pub(super) winners: Matrix<T>,
    pub(super) settled: bool,
}

/// The state for one image. It can be used for one image after another.
pub(crate) struct Episode<'a, T: Real> {
    pub(super) network: &'a Network<T>,
    pub(super) now: Moment<T>,
    /// The first layer's input from the image, and the corners that it comes from.
    drive: Matrix<T>,
    pub(super) drive_winners: Matrix<T>,
    summed_input: Matrix<T>,
    pub(super) scratch: [Scratch<T>; 2],
}

impl<'a, T: Real> Episode<'a, T> {
    pub(crate) fn new(network: &'a Network<T>) -> Self {
        let row = |length| Matrix::zeros(1, length);
        let (first, second, all) = (
            network.first.output_length(),
            network.second.output_length(),
            network.row_length(),
        );
        Self {
            network,
            now: Moment {
                activity: row(all),
                winners: row(second),
                settled: false,
            },
            drive: row(first),
            drive_winners: row(first),
            summed_input: row(all),
            scratch: [network.first.scratch(), network.second.scratch()],
        }
    }

    /// Shows an image, channels last, with every unit at rest.
    pub(crate) fn begin(&mut self, image: &[T]) {
        self.network.first.pool(
            image,
            &mut self.scratch[0],
            self.drive.all_mut(),
            self.drive_winners.all_mut(),
        );
        self.now.activity.clear();
        self.now.settled = false;
    }

    pub(crate) fn activity(&self) -> &[T] {
        self.now.activity.all()
    }

    pub(crate) fn run_free(&mut self, steps: usize) {
        self.run(steps, None);
    }

    /// `nudge` gives the target, and the share of the way to it that is added to the outputs at each step.
    pub(super) fn run(&mut self, steps: usize, nudge: Option<(&[T], f64)>) {
        for _ in 0..steps {
            if self.now.settled {
                return;
            }
            self.step(nudge);
        }
    }

    fn step(&mut self, nudge: Option<(&[T], f64)>) {
        let network = self.network;
        let winners = self.now.winners.all_mut();
        let scratch = &mut self.scratch[1];
        let [old_first, old_second, old_outputs] = network.split(self.now.activity.all());
        let [first, second, outputs] = network.split_mut(self.summed_input.all_mut());
        if !network.moves_in_turn {
            network.second.pool(old_first, scratch, second, winners);
            network.add_feedback(old_outputs, second);
        }

        first.copy_from_slice(self.drive.all());
        network
            .second
            .send_back(old_second, winners, scratch, first);
        vectorised!(|simd| activate(simd, first));
        network.drive_outputs(old_second, Some(&network.dense_bias), outputs);
        vectorised!(|simd| activate(simd, outputs));
        if let Some((target, strength)) = nudge {
            for ((output, &target), &old) in outputs.iter_mut().zip(target).zip(old_outputs) {
                *output += T::of(strength) * (target - old);
            }
        }

        if network.moves_in_turn {
            network.second.pool(first, scratch, second, winners);
            network.add_feedback(outputs, second);
        }
        vectorised!(|simd| activate(simd, second));
        std::mem::swap(&mut self.now.activity, &mut self.summed_input);
        let (old, new) = (self.summed_input.all(), self.now.activity.all());
        self.now.settled = !vectorised!(|simd| differ(simd, old, new, network.tolerance));
    }
}

impl<T: Real> Network<T> {
    /// Adds the outputs' feedback to the second layer's input.
    pub(super) fn add_feedback(&self, outputs: &[T], second: &mut [T]) {
        let feedback: Vec<_> = (0..self.dense.rows())
            .map(|output| (outputs[output], self.dense.padded_row(output)))
            .collect();
        add_weighted(second, &feedback);
    }

    /// Sets the outputs' input from the second layer.
    pub(super) fn drive_outputs(&self, second: &[T], bias: Option<&Matrix<T>>, outputs: &mut [T]) {
        multiply_transposed(
            RowsMut::single(outputs),
            bias.map(Matrix::view),
            Rows::repeated(second, 1),
            &self.dense,
        );
    }
}

/// The hard sigmoid: half the input, kept between 0 and 1.
#[inline(always)]
fn activate<S: Simd, T: Real>(simd: S, values: &mut [T]) {
    for at in 0..Lanes::<S, T>::count(values) {
        let value = Lanes::load(simd, values, at);
        (value * value.constant(0.5))
            .clamp(Lanes::zero(simd), value.constant(1.0))
            .store(values, at);
    }
}

#[inline(always)]
fn differ<S: Simd, T: Real>(simd: S, a: &[T], b: &[T], tolerance: f64) -> bool {
    let mut largest = Lanes::zero(simd);
    for at in 0..Lanes::<S, T>::count(a) {
        let difference = Lanes::load(simd, a, at) - Lanes::load(simd, b, at);
        largest = largest.max(difference * difference);
    }
    largest
        .exceeds(largest.constant(tolerance * tolerance))
        .sum()
        > T::zero()
}
