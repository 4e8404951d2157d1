//! The two phases: what each unit expects of a stimulus, and what it gets once the outputs are clamped.

use std::ops::Range;

use rayon::prelude::*;

use super::{Dynamics, Network, Presentation};
use crate::models::kernels::{GROUP, LINE, Matrix, Real, Rows};
use crate::models::predictor::{BLOCK, Fit, Predictor};

/// Below this many units times examples, threads cost more than they save.
const WORTH_THREADS: usize = 8192;

/// The examples that share one pass over the input weights.
const DRIVEN_AT_ONCE: usize = 250;

/// The timing of a presentation. Steps count from 1.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Protocol {
    pub(crate) steps: usize,
    /// The steps that pass before the outputs are clamped.
    pub(crate) free_steps: usize,
    /// The steps that a unit predicts from, in order, and none later than `free_steps`.
    pub(crate) early_steps: Vec<usize>,
    /// The largest prediction. The smallest is 0.
    pub(crate) ceiling: f64,
    /// The share of its expectation that a unit mixes in at each clamped step.
    pub(crate) adaptation: f64,
    /// Whether steps that nobody looks at are passed with [`Presentation::skip`]. It pays from some hundred hidden units.
    pub(crate) skips: bool,
}

impl Protocol {
    /// As in the code of the 2022 paper.
    pub(crate) fn published() -> Self {
        Self {
            steps: 120,
            free_steps: 13,
            early_steps: (1..=12).collect(),
            ceiling: f64::INFINITY,
            adaptation: 0.0,
            skips: false,
        }
    }

    /// Runs the free phase on `inputs`, and fits each unit's predictor to it. `traces` is working memory.
    pub(crate) fn fit_predictor<T: Real>(
        &self,
        network: &Network<T>,
        inputs: Rows<T>,
        traces: &mut Matrix<T>,
    ) -> Predictor {
        let (mut fit, mut free) = (
            Fit::new(network.row_length(), self.early_steps.len()),
            FreeRun::new(self, network, inputs),
        );
        // The fit sums block by block, so how many blocks are traced at once changes no number.
        for first in (0..inputs.count()).step_by(free.at_once()) {
            free.trace(
                first..inputs.count().min(first + free.at_once()),
                &self.early_steps,
                traces,
            );
            fit.absorb(traces);
        }
        fit.solve(self.ceiling)
    }

    /// The activity at the end of the free phase, a row for each input.
    pub(crate) fn settle<T: Real>(&self, network: &Network<T>, inputs: Rows<T>) -> Matrix<T> {
        let mut settled = Matrix::zeros(0, 0);
        FreeRun::new(self, network, inputs).trace(0..inputs.count(), &[], &mut settled);
        settled
    }

    fn pass<T: Real>(
        &self,
        presentation: &mut Presentation<T>,
        network: &Network<T>,
        steps: usize,
    ) {
        if self.skips && steps > 2 {
            presentation.skip(network, steps);
        } else {
            (0..steps).for_each(|_| presentation.step(network));
        }
    }
}

/// The free phase of many examples.
struct FreeRun<'a, T: Real> {
    protocol: &'a Protocol,
    network: &'a Network<T>,
    inputs: Rows<'a, T>,
    /// A row for each input. Spiking inputs have no fixed drive.
    drives: Option<Matrix<T>>,
    /// One for each thread.
    presentations: Vec<Presentation<T>>,
}

impl<'a, T: Real> FreeRun<'a, T> {
    fn new(protocol: &'a Protocol, network: &'a Network<T>, inputs: Rows<'a, T>) -> Self {
        let threads = if is_worth_threads(network, inputs.count()) {
            rayon::current_num_threads()
        } else {
            1
        };
        let threads = threads.min(inputs.count().div_ceil(BLOCK)).max(1);
        let drives = (network.dynamics != Dynamics::Spiking).then(|| {
            let mut drives = Matrix::zeros(inputs.count(), network.shape().hidden);
            let rows = inputs.count().div_ceil(threads).clamp(1, DRIVEN_AT_ONCE);
            let parts = drives
                .all_mut()
                .chunks_mut(rows * network.first_output())
                .enumerate()
                .collect();
            for_each(parts, threads, |(part, drives)| {
                network.drive(inputs.range(part * rows..(part + 1) * rows), drives)
            });
            drives
        });
        Self {
            protocol,
            network,
            inputs,
            drives,
            presentations: (0..threads).map(|_| Presentation::new(network)).collect(),
        }
    }

    /// The examples that give each thread one block.
    fn at_once(&self) -> usize {
        BLOCK * self.presentations.len()
    }

    /// Gives each of `examples` a row of `traces` for each of `kept_steps`, and one for the last step.
    fn trace(&mut self, examples: Range<usize>, kept_steps: &[usize], traces: &mut Matrix<T>) {
        let Self {
            protocol,
            network,
            inputs,
            ref drives,
            ref mut presentations,
        } = *self;
        // The fit reads down the columns. With an odd number of lines in a row, they do not all share one cache set.
        let (length, rows_each) = (
            ((network.row_length() / LINE) | 1) * LINE,
            kept_steps.len() + 1,
        );
        if traces.columns() != length {
            *traces = Matrix::zeros(0, length);
        }
        traces.set_rows(examples.len() * rows_each);
        let run = |presentation: &mut Presentation<T>, first: usize, traces: &mut [T]| {
            let (end, width) = (
                first + traces.len() / (rows_each * length),
                network.first_output(),
            );
            let drive = drives
                .as_ref()
                .map(|drives| &drives.all()[first * width..end * width]);
            presentation.begin_driven(network, inputs.range(first..end), drive);
            let mut done = 0;
            for (row, &step) in kept_steps.iter().chain([&protocol.steps]).enumerate() {
                protocol.pass(presentation, network, step - done);
                done = step;
                for (example, trace) in traces.chunks_mut(rows_each * length).enumerate() {
                    trace[row * length..][..network.row_length()]
                        .copy_from_slice(presentation.activity().row(example));
                }
            }
        };
        let (threads, share) = (
            presentations.len(),
            examples.len().div_ceil(presentations.len()).max(1),
        );
        let shares = traces
            .all_mut()
            .chunks_mut(share * rows_each * length)
            .zip(examples.step_by(share));
        for_each(
            shares.zip(presentations).collect(),
            threads,
            |((traces, first), presentation)| {
                let at_once = if drives.is_some() { BLOCK } else { GROUP };
                for (traces, first) in traces
                    .chunks_mut(at_once * rows_each * length)
                    .zip((first..).step_by(at_once))
                {
                    run(presentation, first, traces);
                }
            },
        );
    }
}

/// With one thread, it stays on the caller's.
fn for_each<I: Send>(items: Vec<I>, threads: usize, work: impl Fn(I) + Send + Sync) {
    if threads > 1 {
        items.into_par_iter().for_each(work)
    } else {
        items.into_iter().for_each(work)
    }
}

pub(super) fn is_worth_threads<T: Real>(network: &Network<T>, examples: usize) -> bool {
    examples > GROUP && examples * network.row_length() >= WORTH_THREADS
}

/// Where a unit's expectation comes from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Expectation<'a> {
    /// Its own prediction from its early activity.
    Predicted(&'a Predictor),
    /// A second, free presentation, which is what a perfect predictor would give.
    FreePhase,
    /// It expects zero. This saves the free phase under rules that use no expectation.
    Nothing,
}

/// Is shown each step's number and activity.
pub(crate) type Watcher<'a, T> = &'a mut dyn FnMut(usize, &Matrix<T>);

/// Both phases for a few examples. Reusing one avoids all but small allocations.
pub(crate) struct Trial<T: Real> {
    presentation: Presentation<T>,
    early: Matrix<T>,
    expected: Matrix<T>,
}

impl<T: Real> Trial<T> {
    pub(crate) fn new(network: &Network<T>) -> Self {
        let rows = || Matrix::zeros(0, network.row_length());
        Self {
            presentation: Presentation::new(network),
            early: rows(),
            expected: rows(),
        }
    }

    /// Shows `inputs` and clamps the outputs to `targets`. `watch` sees the activity after each step of that run.
    pub(crate) fn run(
        &mut self,
        network: &Network<T>,
        protocol: &Protocol,
        (inputs, targets): (Rows<T>, Rows<T>),
        expectation: Expectation,
        mut watch: Option<Watcher<T>>,
    ) {
        let (presentation, early_steps) = (&mut self.presentation, protocol.early_steps.len());
        presentation.begin(network, inputs);
        self.expected.set_rows(inputs.count());
        self.expected.clear();
        if let Expectation::FreePhase = expectation {
            protocol.pass(presentation, network, protocol.steps);
            self.expected
                .all_mut()
                .copy_from_slice(presentation.activity().all());
            presentation.restart();
        }

        self.early.set_rows(inputs.count() * early_steps);
        for step in 1..=protocol.free_steps {
            presentation.step(network);
            watch
                .iter_mut()
                .for_each(|watch| watch(step, presentation.activity()));
            if let Ok(row) = protocol.early_steps.binary_search(&step) {
                for example in 0..inputs.count() {
                    self.early
                        .row_mut(example * early_steps + row)
                        .copy_from_slice(presentation.activity().row(example));
                }
            }
        }
        if let Expectation::Predicted(predictor) = expectation {
            for example in 0..inputs.count() {
                predictor.predict(
                    &self.early,
                    example * early_steps,
                    self.expected.row_mut(example),
                );
            }
        }

        presentation.clamp(network, targets);
        let adaptation =
            (protocol.adaptation > 0.0).then_some((protocol.adaptation, &self.expected));
        if watch.is_none() && adaptation.is_none() {
            return protocol.pass(presentation, network, protocol.steps - protocol.free_steps);
        }
        for step in protocol.free_steps + 1..=protocol.steps {
            presentation.step_adapting(network, adaptation);
            watch
                .iter_mut()
                .for_each(|watch| watch(step, presentation.activity()));
        }
    }

    /// A row for each example and early step, an example's steps together.
    pub(crate) fn early(&self) -> &Matrix<T> {
        &self.early
    }

    /// What the units expected, a row for each example.
    #[cfg(test)]
    pub(crate) fn expected(&self) -> &Matrix<T> {
        &self.expected
    }

    /// Where the clamped phase ended, a row for each example.
    pub(crate) fn clamped(&self) -> &Matrix<T> {
        self.presentation.activity()
    }

    /// Runs any number of examples, a few in each of `trials`, which it lengthens or shortens to fit.
    pub(crate) fn run_all(
        trials: &mut Vec<Self>,
        network: &Network<T>,
        protocol: &Protocol,
        (inputs, targets): (Rows<T>, Rows<T>),
        expectation: Expectation,
    ) {
        trials.resize_with(inputs.count().div_ceil(GROUP), || Self::new(network));
        let run = |(group, trial): (usize, &mut Self)| {
            let rows = group * GROUP..(group + 1) * GROUP;
            trial.run(
                network,
                protocol,
                (inputs.range(rows.clone()), targets.range(rows)),
                expectation,
                None,
            );
        };
        if is_worth_threads(network, inputs.count()) {
            trials.par_iter_mut().enumerate().for_each(run);
        } else {
            trials.iter_mut().enumerate().for_each(run);
        }
    }

    /// The expected and the clamped activity of each example in `trials`.
    pub(crate) fn outcomes(trials: &[Self]) -> impl Iterator<Item = (&[T], &[T])> {
        trials.iter().flat_map(|trial| {
            (0..trial.expected.rows())
                .map(|row| (trial.expected.row(row), trial.clamped().row(row)))
        })
    }
}
