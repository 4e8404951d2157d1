//! One neuron that learns as it runs, with its inputs side by side in the vector lanes.
//!
//! Between input spikes all traces decay alike. So the stored traces stay as they were at the last spike, and three
//! numbers say what has become of them since. A step is then one sweep that writes only the weights.

use pulp::Simd;

use super::{FLUSH_EVERY, Input, Membrane, Parameters, Response, Update, arrivals, flush};
use crate::models::Matrix;
use crate::models::kernels::{Lanes, vectorised};

#[derive(Debug, Clone)]
pub(crate) struct Neuron {
    pub(crate) parameters: Parameters,
    /// One row.
    pub(super) weights: Matrix<f64>,
    /// 0 for a weight that is held and 1 for one that learns, if any is held.
    plastic: Option<Matrix<f64>>,
}

/// With `X` and `P` the stored traces, `x = x_of_x X` and `p = p_of_p P + p_of_x X`.
#[derive(Clone, Copy)]
struct Decay {
    x_of_x: f64,
    p_of_p: f64,
    p_of_x: f64,
}

impl Decay {
    const NONE: Self = Self {
        x_of_x: 1.0,
        p_of_p: 1.0,
        p_of_x: 0.0,
    };

    /// Brings the stored traces up to date.
    #[inline(always)]
    fn apply(&mut self, traces: &mut [f64], eligibility: &mut [f64]) {
        for (x, p) in traces.iter_mut().zip(eligibility) {
            (*x, *p) = (self.x_of_x * *x, self.p_of_p * *p + self.p_of_x * *x);
        }
        *self = Self::NONE;
    }
}

impl Neuron {
    pub(crate) fn new(parameters: Parameters, weights: &[f64]) -> Self {
        Self {
            parameters,
            weights: Matrix::from_fn(1, weights.len(), |_, input| weights[input]),
            plastic: None,
        }
    }

    pub(crate) fn weights(&self) -> &[f64] {
        self.weights.row(0)
    }

    /// Keeps one weight out of online learning.
    pub(crate) fn hold(&mut self, input: usize) {
        let inputs = self.weights.columns();
        self.plastic
            .get_or_insert_with(|| Matrix::from_fn(1, inputs, |_, _| 1.0))
            .row_mut(0)[input] = 0.0;
    }

    /// One pass, with the weights changing at every step. It is cut short once `should_stop`, which is asked every few
    /// hundred steps.
    pub(crate) fn learn_until(
        &mut self,
        input: &Input,
        should_stop: impl Fn() -> bool,
    ) -> Response {
        self.learn_with(input, |_| {}, should_stop)
    }

    #[cfg(test)]
    pub(crate) fn learn(&mut self, input: &Input) -> Response {
        self.learn_until(input, || false)
    }

    /// A whole pass that gives `watch` the voltage after each step.
    #[cfg(test)]
    pub(crate) fn learn_watching(&mut self, input: &Input, watch: impl FnMut(f64)) -> Response {
        self.learn_with(input, watch, || false)
    }

    fn learn_with(
        &mut self,
        input: &Input,
        mut watch: impl FnMut(f64),
        should_stop: impl Fn() -> bool,
    ) -> Response {
        vectorised!(|simd| match self.parameters.update {
            Update::Plain => self.pass::<_, false>(simd, input, &mut watch, &should_stop),
            Update::Scaled => self.pass::<_, true>(simd, input, &mut watch, &should_stop),
        })
    }

    #[inline(always)]
    fn pass<S: Simd, const SCALED: bool>(
        &mut self,
        simd: S,
        input: &Input,
        watch: &mut impl FnMut(f64),
        should_stop: &impl Fn() -> bool,
    ) -> Response {
        let (parameters, inputs) = (self.parameters, self.weights.columns());
        let (leak, trace_decay, rate) =
            (parameters.leak(), parameters.trace_decay(), parameters.rate);
        let length = inputs.next_multiple_of(Lanes::<S, f64>::WIDTH);
        let (mut traces, mut eligibility) = (Matrix::zeros(1, inputs), Matrix::zeros(1, inputs));
        let (traces, eligibility) = (
            &mut traces.all_mut()[..length],
            &mut eligibility.all_mut()[..length],
        );
        let weights = &mut self.weights.all_mut()[..length];
        let plastic = self
            .plastic
            .as_ref()
            .map(|plastic| &plastic.all()[..length]);

        let (mut membrane, mut decay, mut pending) =
            (Membrane::default(), Decay::NONE, input.spikes());
        let (mut spikes, mut loss, mut depolarisation) = (Vec::new(), 0.0, 0.0);
        // The products x·x, x·w and w·w.
        let (mut xx, mut xw, mut ww) = (
            0.0,
            0.0,
            weights.iter().map(|weight| weight * weight).sum::<f64>(),
        );
        for step in 0..input.steps {
            if step % FLUSH_EVERY == FLUSH_EVERY - 1 {
                if should_stop() {
                    break;
                }
                decay.apply(traces, eligibility);
                [&mut *traces, eligibility, weights]
                    .into_iter()
                    .for_each(|values| values.iter_mut().for_each(flush));
                [&mut xx, &mut membrane.voltage].into_iter().for_each(flush);
            }
            let arrived = arrivals(&mut pending, step);
            if !arrived.is_empty() {
                decay.apply(traces, eligibility);
                for spike in arrived {
                    xx += 2.0 * traces[spike.source] + 1.0;
                    xw += weights[spike.source];
                    traces[spike.source] += 1.0;
                }
            }
            let voltage = membrane.voltage;
            let global = xw - voltage * ww;
            loss += xx - voltage * (xw + global);

            let factors = [
                rate * decay.x_of_x * voltage + rate * decay.p_of_x * global,
                rate * decay.p_of_p * global,
                -rate * voltage * voltage,
            ];
            // Two copies of the sweep, so that the usual one has no test inside its loop.
            (xw, ww) = match plastic {
                None => sweep::<S, SCALED>(simd, factors, [traces, eligibility], weights, None),
                held => sweep::<S, SCALED>(simd, factors, [traces, eligibility], weights, held),
            };
            let drive = decay.x_of_x * xw;
            if membrane.advance(&parameters, leak, drive) {
                spikes.push(step);
            }
            depolarisation += membrane.voltage;
            watch(membrane.voltage);

            (xx, xw) = (trace_decay * trace_decay * xx, trace_decay * drive);
            decay = Decay {
                x_of_x: trace_decay * decay.x_of_x,
                p_of_p: leak * decay.p_of_p,
                p_of_x: leak * decay.p_of_x + decay.x_of_x,
            };
        }
        Response {
            spikes,
            loss: loss / 2.0,
            depolarisation,
        }
    }
}

/// Changes each weight by a sum of its two stored traces and itself, with these factors. Returns `X·w` and `w·w`.
#[inline(always)]
fn sweep<S: Simd, const SCALED: bool>(
    simd: S,
    [of_x, of_p, of_w]: [f64; 3],
    [traces, eligibility]: [&[f64]; 2],
    weights: &mut [f64],
    plastic: Option<&[f64]>,
) -> (f64, f64) {
    let (of_x, of_p, of_w) = (
        Lanes::splat(simd, of_x),
        Lanes::splat(simd, of_p),
        Lanes::splat(simd, of_w),
    );
    let (traces, eligibility) = (&traces[..weights.len()], &eligibility[..weights.len()]);
    let (mut drive, mut squares) = (Lanes::zero(simd), Lanes::zero(simd));
    for at in 0..Lanes::<S, f64>::count(weights) {
        let (x, weight) = (
            Lanes::load(simd, traces, at),
            Lanes::load(simd, weights, at),
        );
        let mut change = of_x.mul_add(
            x,
            of_p.mul_add(Lanes::load(simd, eligibility, at), of_w * weight),
        );
        if let Some(plastic) = plastic {
            change = change * Lanes::load(simd, plastic, at);
        }
        let weight = if SCALED {
            change.mul_add(weight, weight)
        } else {
            change + weight
        };
        weight.store(weights, at);
        (drive, squares) = (weight.mul_add(x, drive), weight.mul_add(weight, squares));
    }
    // Left to itself, the compiler puts off the second sum and keeps `squares` in memory, which halves the speed.
    (drive.sum(), std::hint::black_box(squares.sum()))
}
