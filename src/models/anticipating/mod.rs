//! A spiking neuron that learns to predict its own inputs (Saponati & Vinck 2023), and a network of them.
//!
//! At each step, with `x` the input traces, `v` the voltage and `p` the eligibility traces:
//!
//! 1. `e = x − v w`, and `E = e·w` (Eqs. 4 and 5)
//! 2. `w` moves along `v e + E p` (Eq. 3)
//! 3. `p ← α p + x`, where `α = 1 − h / τm`
//! 4. `v ← α v + w·x`, less the threshold for a spike (Eq. 1)
//!
//! Every pass over an [`Input`] starts from rest.

mod frozen;
mod network;
mod neuron;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(crate) use network::{Network, Wiring};
pub(crate) use neuron::Neuron;

/// Steps between sweeps for numbers that are on their way to being denormal, and so slow.
const FLUSH_EVERY: usize = 256;

/// When a spike lowers the voltage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reset {
    /// In the same step, as in the code behind the published Fig. 4.
    Immediate,
    /// In the next step, as in Eq. 1.
    Delayed,
}

/// How a weight follows its gradient, in Saponati & Vinck (2023).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Update {
    /// Eq. 3.
    Plain,
    /// Eq. 23: in proportion to the weight, which keeps its sign.
    Scaled,
}

/// Times are in milliseconds. The step must be positive, and no longer than either time constant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameters {
    /// As published, the drive is not multiplied by the step. So the other values hold for one step size only.
    pub(crate) step_ms: f64,
    pub(crate) tau_m: f64,
    pub(crate) tau_x: f64,
    pub(crate) threshold: f64,
    pub(crate) rate: f64,
    pub(crate) update: Update,
    pub(crate) reset: Reset,
}

impl Parameters {
    pub(crate) const FIG_1: Self = Self {
        step_ms: 0.05,
        tau_m: 10.0,
        tau_x: 2.0,
        threshold: 2.0,
        rate: 5e-4,
        update: Update::Scaled,
        reset: Reset::Delayed,
    };

    /// The step nearest to a time.
    pub(crate) fn steps(&self, ms: f64) -> usize {
        (ms / self.step_ms).round() as usize
    }

    /// The time of a step, to the nanosecond.
    pub(crate) fn millis(&self, step: usize) -> f64 {
        (step as f64 * self.step_ms * 1e6).round() / 1e6
    }

    fn leak(&self) -> f64 {
        1.0 - self.step_ms / self.tau_m
    }

    fn trace_decay(&self) -> f64 {
        (-self.step_ms / self.tau_x).exp()
    }
}

/// A spike of an input, or of a neuron in a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spike {
    pub(crate) step: usize,
    pub(crate) source: usize,
}

/// The input spikes of one pass.
#[derive(Debug, Clone)]
pub(crate) struct Input {
    steps: usize,
    /// In time order.
    spikes: Vec<Spike>,
}

impl Input {
    /// A pass of `steps` steps, with spikes in any order. Any that come after its end have no effect.
    pub(crate) fn new(steps: usize, mut spikes: Vec<Spike>) -> Self {
        spikes.retain(|spike| spike.step < steps);
        spikes.sort_unstable();
        Self { steps, spikes }
    }

    pub(crate) fn spikes(&self) -> &[Spike] {
        &self.spikes
    }
}

/// Takes the spikes of this step from the front of `pending`.
#[inline(always)]
fn arrivals<'a>(pending: &mut &'a [Spike], step: usize) -> &'a [Spike] {
    let now;
    (now, *pending) = pending.split_at(
        pending
            .iter()
            .take_while(|spike| spike.step == step)
            .count(),
    );
    now
}

/// What a neuron did in one pass.
#[derive(Debug, Clone, Default)]
pub(crate) struct Response {
    /// The steps at which it fired.
    pub(crate) spikes: Vec<usize>,
    /// Half the summed squared prediction error (Eq. 2).
    pub(crate) loss: f64,
    /// The voltage summed over the steps.
    pub(crate) depolarisation: f64,
}

/// The voltage, and the reset that it is owed.
#[derive(Debug, Clone, Copy, Default)]
struct Membrane {
    voltage: f64,
    owed: f64,
}

impl Membrane {
    /// Takes one step, and returns whether it fired.
    #[inline(always)]
    fn advance(&mut self, parameters: &Parameters, leak: f64, drive: f64) -> bool {
        self.voltage = leak * self.voltage + (drive - std::mem::take(&mut self.owed));
        let fires = self.voltage > parameters.threshold;
        if fires {
            std::hint::cold_path();
            match parameters.reset {
                Reset::Immediate => self.voltage -= parameters.threshold,
                Reset::Delayed => self.owed = parameters.threshold,
            }
        }
        fires
    }
}

#[inline(always)]
fn flush(value: &mut f64) {
    *value = if value.abs() < 1e-50 { 0.0 } else { *value };
}
