//! The predictive rule with weak clamping, and backpropagation through time.

use super::episode::Moment;
use super::{Episode, Network};
use crate::models::kernels::{Matrix, Real, add_weighted};
use crate::models::optimiser::{Outer, add_outer_products};
use crate::models::predictor::Predictor;

/// The length of the free phase.
pub(crate) const STEPS: usize = 130;
/// The steps that a unit predicts from.
const EARLY_STEPS: [usize; 3] = [5, 21, 81];
/// Nudging begins from the free state after this step.
const NUDGED_FROM: usize = 111;
/// The length of the nudged phase, and the steps that backpropagation goes back.
const LATE_STEPS: usize = 30;
pub(super) const NUDGE: f64 = 0.01;

/// The corner of a pooling window through which a unit's expected activity reaches the kernels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ExpectedCorner {
    /// The winner of the free phase, as in the authors' code. Where nudging moves the winner, the kernel then changes by
    /// the unit's whole activity, and not by its surprise. Those rare, large changes add noise to learning.
    Free,
    /// The winner of the nudged phase, which the actual activity also takes.
    Nudged,
}

/// A direction in which to move the parameters, laid out like [`Network::parameters`].
pub(crate) struct Gradient<T: Real>(pub(super) [Matrix<T>; 6]);

impl<T: Real> Gradient<T> {
    pub(crate) fn zero(network: &Network<T>) -> Self {
        let Network {
            first,
            second,
            dense,
            dense_bias,
            ..
        } = network;
        let all = [
            &first.kernels,
            &first.bias,
            &second.kernels,
            &second.bias,
            dense,
            dense_bias,
        ];
        Self(all.map(|matrix| Matrix::zeros(matrix.rows(), matrix.columns())))
    }

    /// Moves the network along it, by a rate for each layer.
    pub(crate) fn apply(&self, network: &mut Network<T>, rates: [f64; 3]) {
        for (index, (parameter, gradient)) in
            network.parameters().into_iter().zip(&self.0).enumerate()
        {
            add_weighted(
                parameter.all_mut(),
                &[(T::of(rates[index / 2]), gradient.all())],
            );
        }
    }

    /// `post` is a row of activity. Each bias takes the sum over the positions of its map.
    fn add_to_biases(&mut self, network: &Network<T>, post: &[T]) {
        for (bias, post) in self
            .0
            .iter_mut()
            .skip(1)
            .step_by(2)
            .zip(network.split(post))
        {
            let terms: Vec<_> = post
                .chunks(bias.stride())
                .map(|position| (T::one(), position))
                .collect();
            add_weighted(bias.all_mut(), &terms);
        }
    }
}

impl<T: Real> Episode<'_, T> {
    /// The rows that [`Self::trace`] fills.
    pub(crate) const TRACED: usize = EARLY_STEPS.len() + 1;

    /// Runs the free phase, and keeps the activity at each early step and at the end.
    pub(crate) fn trace(&mut self, image: &[T], rows: &mut [T]) {
        self.trace_and_keep(image, rows);
    }

    /// Returns the moment from which nudging begins.
    fn trace_and_keep(&mut self, image: &[T], rows: &mut [T]) -> Moment<T> {
        self.begin(image);
        let (mut rows, mut done) = (rows.chunks_mut(self.network.row_length()), 0);
        for (step, row) in EARLY_STEPS.into_iter().zip(&mut rows) {
            self.run_free(step - std::mem::replace(&mut done, step));
            row.copy_from_slice(self.activity());
        }
        self.run_free(NUDGED_FROM - done);
        let kept = self.now.clone();
        self.run_free(STEPS - NUDGED_FROM);
        rows.for_each(|row| row.copy_from_slice(self.activity()));
        kept
    }

    /// Adds the predictive rule's signal, and returns the mean surprise of a unit. Without a predictor, predictions
    /// are perfect.
    pub(crate) fn add_predictive(
        &mut self,
        image: &[T],
        target: &[T],
        predictor: Option<&Predictor>,
        corner: ExpectedCorner,
        gradient: &mut Gradient<T>,
    ) -> f64 {
        let network = self.network;
        let mut traces = Matrix::zeros(Self::TRACED, network.row_length());
        let start = Moment {
            settled: false,
            ..self.trace_and_keep(image, traces.all_mut())
        };
        let mut free = std::mem::replace(&mut self.now, start);
        if let Some(predictor) = predictor {
            predictor.predict(&traces, 0, free.activity.all_mut());
        }
        self.run(LATE_STEPS, Some((target, NUDGE)));
        if corner == ExpectedCorner::Nudged {
            free.winners.clone_from(&self.now.winners);
        }

        // The two sides of the difference are apart only in windows where nudging moved the winning corner. Elsewhere
        // it is taken first, since it is a hundred times smaller than either side.
        let (nudged, scale) = (self.now.activity.all(), T::of(1.0 / NUDGE));
        let post: Vec<T> = nudged
            .iter()
            .zip(free.activity.all())
            .map(|(&nudged, &expected)| scale * (nudged - expected))
            .collect();
        let ([first, second, outputs], pre) = (network.split(&post), network.split(nudged));
        let (mut at_nudged, mut at_free) = (second.to_vec(), vec![T::zero(); second.len()]);
        for unit in (0..second.len())
            .filter(|&unit| self.now.winners.all()[unit] != free.winners.all()[unit])
        {
            (at_nudged[unit], at_free[unit]) = (
                scale * pre[1][unit],
                -scale * network.split(free.activity.all())[1][unit],
            );
        }
        let posts = [
            (&at_nudged[..], self.now.winners.all()),
            (&at_free[..], free.winners.all()),
        ];
        network.first.correlate(
            image,
            &[(first, self.drive_winners.all())],
            &mut self.scratch[0],
            &mut gradient.0[0],
        );
        network
            .second
            .correlate(pre[0], &posts, &mut self.scratch[1], &mut gradient.0[2]);
        add_outer_products(
            &mut gradient.0[4],
            &[Outer {
                factors: outputs,
                row: pre[1],
            }],
            1.0,
        );
        gradient.add_to_biases(network, &post);
        NUDGE * post.iter().map(|post| post.wide().abs()).sum::<f64>() / network.units() as f64
    }

    /// Adds the direction in which half the squared error of the final outputs falls, through the last steps only.
    pub(crate) fn add_backpropagated(
        &mut self,
        image: &[T],
        target: &[T],
        gradient: &mut Gradient<T>,
    ) {
        self.begin(image);
        self.run_free(STEPS - LATE_STEPS);
        self.backpropagate(image, target, LATE_STEPS, gradient);
    }

    /// Takes `steps` more steps, and goes back through them.
    pub(super) fn backpropagate(
        &mut self,
        image: &[T],
        target: &[T],
        steps: usize,
        gradient: &mut Gradient<T>,
    ) {
        let (network, mut history) = (self.network, vec![self.now.clone()]);
        while history.len() <= steps && !self.now.settled {
            self.run_free(1);
            history.push(self.now.clone());
        }
        let moment = |step: usize| &history[step.min(history.len() - 1)];
        let [mut error, mut earlier, mut total] =
            [(); 3].map(|()| vec![T::zero(); network.row_length()]);
        for ((error, &target), &output) in network.split_mut(&mut error)[2]
            .iter_mut()
            .zip(target)
            .zip(network.outputs_of(self.activity()))
        {
            *error = target - output;
        }

        for step in (1..=steps).rev() {
            let (old, winners) = (
                network.split(moment(step - 1).activity.all()),
                moment(step).winners.all(),
            );
            for ((error, total), &activity) in error
                .iter_mut()
                .zip(&mut total)
                .zip(moment(step).activity.all())
            {
                *error *= if activity > T::zero() && activity < T::one() {
                    T::of(0.5)
                } else {
                    T::zero()
                };
                *total += *error;
            }
            if error
                .iter()
                .all(|error| error.wide().abs() <= 0.01 * network.tolerance)
            {
                break;
            }
            // Each weight acts in both directions. The error lies in the second layer at one step, and in the two
            // layers beside it at the next.
            let (error_in, scratch) = (network.split(&error), &mut self.scratch[1]);
            earlier.fill(T::zero());
            let back = network.split_mut(&mut earlier);
            if (steps - step).is_multiple_of(2) {
                network.second.correlate(
                    error_in[0],
                    &[(old[1], winners)],
                    scratch,
                    &mut gradient.0[2],
                );
                add_outer_products(
                    &mut gradient.0[4],
                    &[Outer {
                        factors: error_in[2],
                        row: old[1],
                    }],
                    1.0,
                );
                network.second.pick(error_in[0], winners, scratch, back[1]);
            } else {
                network.second.correlate(
                    old[0],
                    &[(error_in[1], winners)],
                    scratch,
                    &mut gradient.0[2],
                );
                add_outer_products(
                    &mut gradient.0[4],
                    &[Outer {
                        factors: old[2],
                        row: error_in[1],
                    }],
                    1.0,
                );
                network
                    .second
                    .send_back(error_in[1], winners, scratch, back[0]);
            }
            network.add_feedback(error_in[2], back[1]);
            network.drive_outputs(error_in[1], None, back[2]);
            std::mem::swap(&mut error, &mut earlier);
        }
        let posts = [(network.split(&total)[0], self.drive_winners.all())];
        network
            .first
            .correlate(image, &posts, &mut self.scratch[0], &mut gradient.0[0]);
        gradient.add_to_biases(network, &total);
    }
}
