//! A few examples moving through time together.
//!
//! The inputs' drive is computed once. After that a step touches only these rows and the weights between the hidden
//! and the output layer, all of which stay in cache.

use pulp::Simd;

use super::shortcut::{Course, Shortcut, plain_step, relax_hidden};
use super::spiking::Spikes;
use super::{Dynamics, Network};
use crate::models::kernels::{
    Lanes, Matrix, Real, Rows, multiply, multiply_transposed, vectorised,
};

/// The state of the network for each example being shown. Reusing one avoids all but small allocations.
pub(crate) struct Presentation<T: Real> {
    /// What the hidden units get from the inputs and their biases.
    drive: Matrix<T>,
    activity: Matrix<T>,
    summed_input: Matrix<T>,
    top_down: Matrix<T>,
    /// Where the outputs are held. It has no rows while they are free.
    targets: Matrix<T>,
    spikes: Option<Spikes<T>>,
    shortcut: Option<Shortcut<T>>,
}

impl<T: Real> Presentation<T> {
    pub(crate) fn new(network: &Network<T>) -> Self {
        let shape = network.shape();
        Self {
            drive: Matrix::zeros(0, shape.hidden),
            activity: Matrix::zeros(0, network.row_length()),
            summed_input: Matrix::zeros(0, network.row_length()),
            top_down: Matrix::zeros(0, shape.outputs),
            targets: Matrix::zeros(0, shape.outputs),
            spikes: (network.dynamics == Dynamics::Spiking).then(|| Spikes::new(network)),
            shortcut: None,
        }
    }

    /// Shows new inputs, with every unit at rest.
    pub(crate) fn begin(&mut self, network: &Network<T>, inputs: Rows<T>) {
        self.begin_driven(network, inputs, None);
    }

    /// The same, with the inputs' `drive` if it is known.
    pub(super) fn begin_driven(
        &mut self,
        network: &Network<T>,
        inputs: Rows<T>,
        drive: Option<&[T]>,
    ) {
        for matrix in [
            &mut self.drive,
            &mut self.activity,
            &mut self.summed_input,
            &mut self.top_down,
        ] {
            matrix.set_rows(inputs.count());
        }
        match (&mut self.spikes, drive) {
            (Some(spikes), _) => spikes.begin(network, inputs),
            (None, Some(drive)) => self.drive.all_mut().copy_from_slice(drive),
            (None, None) => network.drive(inputs, self.drive.all_mut()),
        }
        self.restart();
    }

    /// Puts every unit back at rest and frees the outputs. The inputs stay.
    pub(crate) fn restart(&mut self) {
        self.activity.clear();
        self.targets.set_rows(0);
        if let Some(spikes) = &mut self.spikes {
            spikes.restart();
        }
    }

    /// Holds the outputs at `targets` from now on.
    pub(crate) fn clamp(&mut self, network: &Network<T>, targets: Rows<T>) {
        self.targets.set_rows(self.activity.rows());
        for example in 0..self.activity.rows() {
            self.targets
                .row_mut(example)
                .copy_from_slice(targets.row(example, network.shape().outputs));
        }
        self.hold_outputs(network);
    }

    /// A row for each example.
    pub(crate) fn activity(&self) -> &Matrix<T> {
        &self.activity
    }

    /// One step of time. Both layers read the old activity.
    pub(crate) fn step(&mut self, network: &Network<T>) {
        self.step_adapting(network, None);
    }

    /// Ends where `steps` steps would, mostly to within 1e-7 and rarely 1e-4, and for a wide logistic network many times sooner.
    pub(crate) fn skip(&mut self, network: &Network<T>, steps: usize) {
        match network.dynamics {
            // With the outputs held, every hidden unit heads for a fixed goal.
            Dynamics::Logistic { step } if self.targets.rows() > 0 => {
                let share = 1.0 - (1.0 - step).powi(steps as i32);
                relax_hidden(
                    network,
                    &mut self.activity,
                    share,
                    &self.drive,
                    self.targets.view(),
                );
            }
            Dynamics::Logistic { step } => {
                let shortcut = self.shortcut.get_or_insert_with(|| Shortcut::new(network));
                shortcut.skip(
                    Course {
                        network,
                        step,
                        steps,
                    },
                    &self.drive,
                    &mut self.activity,
                );
            }
            _ => (0..steps).for_each(|_| self.step(network)),
        }
    }

    /// A step that ends by mixing in that share of the given rows (Luczak & Kubo 2021).
    pub(super) fn step_adapting(
        &mut self,
        network: &Network<T>,
        adaptation: Option<(f64, &Matrix<T>)>,
    ) {
        match network.dynamics {
            Dynamics::Logistic { step } if self.targets.rows() > 0 => {
                relax_hidden(
                    network,
                    &mut self.activity,
                    step,
                    &self.drive,
                    self.targets.view(),
                );
            }
            Dynamics::Logistic { step } => {
                plain_step(network, &self.drive, &mut self.activity, step)
            }
            Dynamics::Rectified { step } => {
                self.sum_inputs(network);
                vectorised!(|simd| approach(
                    simd,
                    self.activity.all_mut(),
                    self.summed_input.all(),
                    step
                ));
            }
            Dynamics::Spiking => {
                self.sum_inputs(network);
                let spikes = self.spikes.as_mut().expect("made for this network");
                spikes.advance(self.activity.all_mut(), self.summed_input.all());
            }
        }
        let activity = self.activity.all_mut();
        if let Some((share, towards)) = adaptation {
            vectorised!(|simd| approach(simd, activity, towards.all(), share));
        }
        if let Dynamics::Rectified { .. } = network.dynamics {
            vectorised!(|simd| rectify(simd, activity));
        }
        self.hold_outputs(network);
    }

    fn sum_inputs(&mut self, network: &Network<T>) {
        let (examples, clamped) = (self.activity.rows(), self.targets.rows() > 0);
        let (drive, sent, output_bias) = match &mut self.spikes {
            Some(spikes) => {
                let (drive, sent) = spikes.drive_and_spikes(network);
                (drive, sent, None)
            }
            None => (
                self.drive.view(),
                &self.activity,
                Some(Rows::repeated(network.output_bias.all(), examples)),
            ),
        };
        let gain = T::of(network.feedback_gain);
        for example in 0..examples {
            let outputs = if clamped {
                self.targets.row(example)
            } else {
                network.outputs_of(sent.row(example))
            };
            self.top_down
                .row_mut(example)
                .iter_mut()
                .zip(outputs)
                .for_each(|(slot, &output)| *slot = gain * output);
        }
        multiply(
            self.summed_input.view_mut(),
            Some(drive),
            self.top_down.view(),
            network.feedback_weights(),
        );
        if !clamped {
            let to_outputs = self
                .summed_input
                .view_mut()
                .skip_columns(network.first_output());
            multiply_transposed(
                to_outputs,
                output_bias,
                sent.view(),
                &network.output_weights,
            );
        }
    }

    fn hold_outputs(&mut self, network: &Network<T>) {
        for example in 0..self.targets.rows() {
            self.activity.row_mut(example)[network.first_output()..]
                .copy_from_slice(self.targets.padded_row(example));
        }
    }
}

#[inline(always)]
fn approach<S: Simd, T: Real>(simd: S, activity: &mut [T], goal: &[T], share: f64) {
    let share = Lanes::splat(simd, T::of(share));
    for at in 0..Lanes::<S, T>::count(activity) {
        Lanes::load(simd, activity, at)
            .towards(Lanes::load(simd, goal, at), share)
            .store(activity, at);
    }
}

#[inline(always)]
fn rectify<S: Simd, T: Real>(simd: S, activity: &mut [T]) {
    for at in 0..Lanes::<S, T>::count(activity) {
        // In this order a NaN survives on x86, so a network that blew up is not mistaken for a silent one.
        Lanes::zero(simd)
            .max(Lanes::load(simd, activity, at))
            .store(activity, at);
    }
}
