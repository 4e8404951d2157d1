//! Reaches the end of a free phase of logistic units without stepping every hidden unit.
//!
//! Given the inputs, what the outputs get from the hidden units' goals depends on the few outputs alone. So it is
//! expanded to first order in them, the outputs take their Euler steps in that small system, and the hidden units catch
//! up in one move. The expansion is made where the outputs are heading, since they spend the late steps near there and
//! the errors of the early steps die away. An example whose estimated error stays too large takes plain steps.

use pulp::Simd;

use super::{Feedback, Network};
use crate::models::kernels::{
    LINE, Lanes, Matrix, Real, Rows, multiply_transposed, relax, vectorised,
};

/// The largest estimated error that a leap may leave in any hidden unit. The estimate takes the worst case at every turn,
/// and in trained networks is some fifty times the largest true error.
const TOLERANCE: f64 = 1e-3;
/// Half the largest second derivative of the logistic function.
const CURVATURE: f64 = 0.048;
/// The expansions that are tried for one example.
const TRIES: usize = 2;

/// The steps to be passed.
#[derive(Clone, Copy)]
pub(super) struct Course<'a, T: Real> {
    pub(super) network: &'a Network<T>,
    pub(super) step: f64,
    pub(super) steps: usize,
}

/// The working memory that is as wide as the hidden layer.
pub(super) struct Shortcut<T: Real> {
    /// For each example, the hidden units' goals, and then the slopes of those.
    goals: Matrix<T>,
    /// For each pair of outputs, the strength of the path from one to the other through each hidden unit.
    paths: Matrix<T>,
}

impl<T: Real> Shortcut<T> {
    pub(super) fn new(network: &Network<T>) -> Self {
        let (hidden, last) = (network.shape().hidden, network.shape().outputs - 1);
        Self {
            goals: Matrix::zeros(0, hidden),
            paths: Matrix::zeros(pair(network, last, last) + 1, hidden),
        }
    }

    /// Moves each row of `activity` on.
    pub(super) fn skip(&mut self, course: Course<T>, drive: &Matrix<T>, activity: &mut Matrix<T>) {
        let network = course.network;
        vectorised!(|simd| self.trace_paths(simd, network));
        // The first anchor is where the outputs would end if their feedback stayed as it is.
        let mut anchors = self.received_at(
            network,
            drive,
            activity.view().skip_columns(network.first_output()),
        );
        vectorised!(|simd| logistic(simd, anchors.all_mut()));
        self.leap(course, drive, activity, &anchors, TRIES);
    }

    fn leap(
        &mut self,
        course: Course<T>,
        drive: &Matrix<T>,
        activity: &mut Matrix<T>,
        anchors: &Matrix<T>,
        tries: usize,
    ) {
        let (network, examples, count) = (
            course.network,
            activity.rows(),
            course.network.shape().outputs,
        );
        let constants = self.received_at(network, drive, anchors.view());
        let mut slopes = Matrix::zeros(examples, self.paths.rows());
        vectorised!(|simd| differentiate(simd, self.goals.all_mut()));
        multiply_transposed(slopes.view_mut(), None, self.goals.view(), &self.paths);

        let turned = |rows: Rows<T>, count| {
            Matrix::from_fn(count, examples, |at, row| rows.row(row, count)[at].wide())
        };
        let mut system = SmallSystem {
            anchors: turned(anchors.view(), count),
            constants: turned(constants.view(), count),
            slopes: turned(slopes.view(), slopes.columns()),
            summed: turned(summed_input(network, activity).view(), count),
            outputs: turned(activity.view().skip_columns(network.first_output()), count),
            mean_distances: Matrix::zeros(count, examples),
            errors: Matrix::zeros(1, examples),
        };
        vectorised!(|simd| system.run(simd, course));

        let failed: Vec<usize> = (0..examples)
            .filter(|&at| !(0.0..=TOLERANCE).contains(&system.errors.row(0)[at].wide()))
            .collect();
        let (mut again, share) = (
            activity.select(&failed),
            1.0 - (1.0 - course.step).powi(course.steps as i32),
        );
        // The outputs over the leap, weighted as the hidden units remember them.
        let mean = |row: usize, at: usize| {
            anchors.row(row)[at].wide() + system.mean_distances.row(at)[row].wide() / share
        };
        let means = Matrix::from_fn(examples, count, mean);
        relax_hidden(network, activity, share, drive, means.view());
        for (row, at) in (0..examples).flat_map(|row| (0..count).map(move |at| (row, at))) {
            activity.row_mut(row)[network.first_output() + at] = system.outputs.row(at)[row];
        }

        match (failed.is_empty(), drive.select(&failed)) {
            (true, _) => return,
            (_, drive) if tries > 1 => self.leap(
                course,
                &drive,
                &mut again,
                &means.select(&failed),
                tries - 1,
            ),
            (_, drive) => {
                (0..course.steps).for_each(|_| plain_step(network, &drive, &mut again, course.step))
            }
        }
        failed
            .iter()
            .enumerate()
            .for_each(|(from, &to)| activity.row_mut(to).copy_from_slice(again.row(from)));
    }

    /// Sets the goals that these `outputs` give the hidden units, and returns what the outputs would get from them.
    fn received_at(
        &mut self,
        network: &Network<T>,
        drive: &Matrix<T>,
        outputs: Rows<T>,
    ) -> Matrix<T> {
        self.goals.set_rows(drive.rows());
        self.goals.clear();
        relax_hidden(network, &mut self.goals, 1.0, drive, outputs);
        summed_input(network, &self.goals)
    }

    #[inline(always)]
    fn trace_paths<S: Simd>(&mut self, simd: S, network: &Network<T>) {
        let (count, gain) = (
            network.shape().outputs,
            Lanes::splat(simd, T::of(network.feedback_gain)),
        );
        for to in 0..count {
            for from in 0..if is_symmetric(network) { to + 1 } else { count } {
                let (down, up) = (
                    network.feedback_weights().padded_row(from),
                    network.output_weights.padded_row(to),
                );
                let path = self.paths.padded_row_mut(pair(network, from, to));
                for at in 0..Lanes::<S, T>::count(path) {
                    (gain * Lanes::load(simd, down, at) * Lanes::load(simd, up, at))
                        .store(path, at);
                }
            }
        }
    }
}

/// The outputs alone. Each matrix has a row for each output, or pair of them, and one example lies in each lane.
struct SmallSystem<T: Real> {
    anchors: Matrix<T>,
    /// What the outputs get at the anchor, and how that changes along each of them.
    constants: Matrix<T>,
    slopes: Matrix<T>,
    summed: Matrix<T>,
    outputs: Matrix<T>,
    mean_distances: Matrix<T>,
    /// The estimated error of the worst hidden unit.
    errors: Matrix<T>,
}

/// One output of a small system, while it runs.
#[derive(Clone, Copy)]
struct Unit<V> {
    anchor: V,
    constant: V,
    /// The summed sizes of its slopes.
    coupling: V,
    summed: V,
    output: V,
    mean_distance: V,
}

impl<T: Real> SmallSystem<T> {
    /// Each step adds to the error the second-order term that the expansion drops. The error so far shrinks as the
    /// slowest mode of the two layers does: by `1 - step + step * sqrt(gain)`, for that gain around their loop.
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        Course {
            network,
            step,
            steps,
        }: Course<T>,
    ) {
        let (count, zero) = (self.outputs.rows(), Lanes::<S, T>::zero(simd));
        let strongest =
            network.feedback_gain * largest_magnitude(simd, network.feedback_weights().all());
        let (step, one, curvature) = (
            zero.constant(step),
            zero.constant(1.0),
            zero.constant(CURVATURE * strongest.powi(2)),
        );
        let (mut units, mut slopes, mut distances) =
            (Vec::new(), vec![zero; count * count], vec![zero; count]);
        for at in 0..self.outputs.columns().div_ceil(Lanes::<S, T>::WIDTH) {
            units.clear();
            for to in 0..count {
                let mut coupling = zero;
                for from in 0..count {
                    let slope =
                        Lanes::load(simd, self.slopes.padded_row(pair(network, from, to)), at);
                    (slopes[to * count + from], coupling) =
                        (slope, coupling + slope.max(zero - slope));
                }
                units.push(Unit {
                    anchor: Lanes::load(simd, self.anchors.padded_row(to), at),
                    constant: Lanes::load(simd, self.constants.padded_row(to), at),
                    coupling,
                    summed: Lanes::load(simd, self.summed.padded_row(to), at),
                    output: Lanes::load(simd, self.outputs.padded_row(to), at),
                    mean_distance: zero,
                });
            }

            let mut error = zero;
            for _ in 0..steps {
                let (mut apart, mut gain) = (zero, zero);
                for (unit, slot) in units.iter_mut().zip(&mut distances) {
                    let (distance, response) = (unit.output - unit.anchor, unit.summed.logistic());
                    (*slot, apart) = (distance, apart + distance.max(zero - distance));
                    gain = gain.max(response * (one - response) * unit.coupling);
                    unit.mean_distance = unit.mean_distance.towards(distance, step);
                    unit.output = unit.output.towards(response, step);
                }
                for (unit, slopes) in units.iter_mut().zip(slopes.chunks_exact(count)) {
                    let mut goal = unit.constant;
                    for (&distance, &slope) in distances.iter().zip(slopes) {
                        goal = distance.mul_add(slope, goal);
                    }
                    unit.summed = unit.summed.towards(goal, step);
                }
                error = error.towards(error.mul_add(gain.sqrt(), curvature * apart * apart), step);
            }

            error.store(self.errors.all_mut(), at);
            for (to, unit) in units.iter().enumerate() {
                unit.output.store(self.outputs.padded_row_mut(to), at);
                unit.mean_distance
                    .store(self.mean_distances.padded_row_mut(to), at);
            }
        }
    }
}

/// One free step. Both layers read the old activity.
pub(super) fn plain_step<T: Real>(
    network: &Network<T>,
    drive: &Matrix<T>,
    activity: &mut Matrix<T>,
    step: f64,
) {
    let (mut goals, first) = (summed_input(network, activity), network.first_output());
    let top_down = top_down(network, activity.view().skip_columns(first));
    relax(
        activity.view_mut(),
        step,
        drive.view(),
        top_down.view(),
        network.feedback_weights(),
    );
    vectorised!(|simd| logistic(simd, goals.all_mut()));
    for example in 0..activity.rows() {
        let outputs = activity.row_mut(example)[first..]
            .iter_mut()
            .zip(goals.row(example));
        outputs.for_each(|(output, &goal)| *output += T::of(step) * (goal - *output));
    }
}

/// Moves the hidden units that share of the way to the goals that `drive` and `outputs` give them.
pub(super) fn relax_hidden<T: Real>(
    network: &Network<T>,
    hidden: &mut Matrix<T>,
    share: f64,
    drive: &Matrix<T>,
    outputs: Rows<T>,
) {
    relax(
        hidden.view_mut(),
        share,
        drive.view(),
        top_down(network, outputs).view(),
        network.feedback_weights(),
    );
}

fn top_down<T: Real>(network: &Network<T>, outputs: Rows<T>) -> Matrix<T> {
    let count = network.shape().outputs;
    Matrix::from_fn(outputs.count(), count, |row, at| {
        network.feedback_gain * outputs.row(row, count)[at].wide()
    })
}

/// What the outputs get from `hidden`, with their biases.
fn summed_input<T: Real>(network: &Network<T>, hidden: &Matrix<T>) -> Matrix<T> {
    let mut summed = Matrix::zeros(hidden.rows(), network.shape().outputs);
    let bias = Rows::repeated(network.output_bias.all(), hidden.rows());
    multiply_transposed(
        summed.view_mut(),
        Some(bias),
        hidden.view(),
        &network.output_weights,
    );
    summed
}

fn is_symmetric<T: Real>(network: &Network<T>) -> bool {
    !matches!(network.feedback, Feedback::Separate(_))
}

/// The number of the path between two outputs. With symmetric weights, both directions share one.
fn pair<T: Real>(network: &Network<T>, from: usize, to: usize) -> usize {
    let (low, high) = (from.min(to), from.max(to));
    if is_symmetric(network) {
        high * (high + 1) / 2 + low
    } else {
        to * network.shape().outputs + from
    }
}

#[inline(always)]
fn logistic<S: Simd, T: Real>(simd: S, values: &mut [T]) {
    for at in 0..Lanes::<S, T>::count(values) {
        Lanes::load(simd, values, at).logistic().store(values, at);
    }
}

/// Turns values of the logistic function into its slopes there.
#[inline(always)]
fn differentiate<S: Simd, T: Real>(simd: S, values: &mut [T]) {
    for at in 0..Lanes::<S, T>::count(values) {
        let value = Lanes::load(simd, values, at);
        (value * (value.constant(1.0) - value)).store(values, at);
    }
}

#[inline(always)]
fn largest_magnitude<S: Simd, T: Real>(simd: S, values: &[T]) -> f64 {
    let (mut squares, mut lanes) = (Lanes::zero(simd), [T::zero(); LINE]);
    for at in 0..Lanes::<S, T>::count(values) {
        let value = Lanes::load(simd, values, at);
        squares = squares.max(value * value);
    }
    squares.store(&mut lanes, 0);
    lanes.into_iter().fold(T::zero(), T::max).wide().sqrt()
}
