//! Passes in which the weights stand still. The summed drive then decays like a single trace, so a step costs the same
//! however many inputs there are.

use super::{FLUSH_EVERY, Input, Membrane, Neuron, Response, arrivals, flush};
use crate::models::Matrix;
use crate::models::optimiser::{Method, Optimiser, Outer, Step};

impl Neuron {
    /// One pass without learning.
    pub(crate) fn respond(&self, input: &Input) -> Response {
        self.frozen_pass(input, |_, _, _| {})
    }

    /// The voltage after each step of a pass without learning.
    pub(crate) fn voltages(&self, input: &Input) -> Vec<f64> {
        let mut voltages = Vec::with_capacity(input.steps);
        self.frozen_pass(input, |_, _, after| voltages.push(after));
        voltages
    }

    /// Minus the gradient of the loss of a whole pass (Eq. 17), as one row. No gradient flows through a reset.
    pub(crate) fn descent(&self, input: &Input) -> Matrix<f64> {
        let mut history = Vec::with_capacity(input.steps);
        self.frozen_pass(input, |voltage, global, _| history.push((voltage, global)));
        let squares: f64 = history.iter().map(|(voltage, _)| voltage * voltage).sum();
        let mut descent = Matrix::from_fn(1, self.weights().len(), |_, input| {
            -squares * self.weights()[input]
        });
        // Backwards in time: what a unit of eligibility, and a spike, at this step adds to the sum over later steps.
        let (leak, trace_decay) = (self.parameters.leak(), self.parameters.trace_decay());
        let (mut of_eligibility, mut of_spike, mut pending) =
            (0.0, 0.0, input.spikes().iter().rev().peekable());
        for (step, &(voltage, global)) in history.iter().enumerate().rev() {
            of_spike = trace_decay * of_spike + (voltage + of_eligibility);
            of_eligibility = leak * of_eligibility + global;
            while let Some(spike) = pending.next_if(|spike| spike.step == step) {
                descent.row_mut(0)[spike.source] += of_spike;
            }
            if step % FLUSH_EVERY == 0 {
                [&mut of_spike, &mut of_eligibility]
                    .into_iter()
                    .for_each(flush);
            }
        }
        descent
    }

    /// Learns from each input in turn by one step of Adam on its mean squared error (Eq. 18), at the neuron's rate.
    /// After each, `watch` gets the number of steps taken.
    pub(crate) fn learn_by_adam(
        &mut self,
        inputs: impl Iterator<Item = Input>,
        mut watch: impl FnMut(usize, &Self),
    ) {
        let mut optimiser = Optimiser::new(Method::Adam, &self.weights);
        for (number, input) in (1..).zip(inputs) {
            let (descent, scale) = (
                self.descent(&input),
                2.0 / (input.steps * self.weights().len()) as f64,
            );
            let step = Step {
                scale,
                rate: self.parameters.rate,
                number,
            };
            optimiser.ascend(
                &mut self.weights,
                &[Outer {
                    factors: &[1.0],
                    row: descent.all(),
                }],
                step,
            );
            watch(number, self);
        }
    }

    /// `watch` gets the voltage before each step, the global signal, and the voltage after.
    fn frozen_pass(&self, input: &Input, mut watch: impl FnMut(f64, f64, f64)) -> Response {
        let (parameters, weights) = (self.parameters, self.weights());
        let (leak, trace_decay) = (parameters.leak(), parameters.trace_decay());
        let (mut xx, mut xw, ww) = (
            0.0,
            0.0,
            weights.iter().map(|weight| weight * weight).sum::<f64>(),
        );
        // Each input's trace at its last spike, and the step of that.
        let mut traces = vec![(0.0, 0); weights.len()];
        let (mut membrane, mut pending) = (Membrane::default(), input.spikes());
        let (mut spikes, mut loss, mut depolarisation) = (Vec::new(), 0.0, 0.0);
        for step in 0..input.steps {
            if step % FLUSH_EVERY == 0 {
                std::hint::cold_path();
                [&mut xx, &mut xw, &mut membrane.voltage]
                    .into_iter()
                    .for_each(flush);
            }
            for spike in arrivals(&mut pending, step) {
                let (trace, since) = traces[spike.source];
                let trace = trace * trace_decay.powf((step - since) as f64);
                (xx, xw) = (xx + 2.0 * trace + 1.0, xw + weights[spike.source]);
                traces[spike.source] = (trace + 1.0, step);
            }
            let voltage = membrane.voltage;
            let global = xw - voltage * ww;
            loss += xx - voltage * (xw + global);
            if membrane.advance(&parameters, leak, xw) {
                spikes.push(step);
            }
            depolarisation += membrane.voltage;
            watch(voltage, global, membrane.voltage);
            (xx, xw) = (trace_decay * trace_decay * xx, trace_decay * xw);
        }
        Response {
            spikes,
            loss: loss / 2.0,
            depolarisation,
        }
    }
}
