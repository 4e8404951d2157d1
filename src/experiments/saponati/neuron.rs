//! What the experiments share: the neuron's settings, their refusals, and runs side by side.

use rayon::prelude::*;

use crate::experiments::Context;
use crate::experiments::settings::refuse;
use crate::io::saved::variant_name;
use crate::models::anticipating::{Input, Neuron, Parameters, Spike};
use crate::{Error, Result};

/// Declares an experiment's own settings, followed by the neuron's with these defaults.
macro_rules! neuron_settings {
    ($(#[doc = $about:literal])* $name:ident($defaults:expr) { $($own:tt)* }) => {
        settings! {
            $(#[doc = $about])*
            $name {
                $($own)*
                /// Time constant of the membrane, in ms
                tau_m: f64 = $defaults.tau_m, [0.01, 1000];
                /// Time constant of the input traces, in ms
                tau_x: f64 = $defaults.tau_x, [0.01, 1000];
                /// The voltage above which the neuron fires
                threshold: f64 = $defaults.threshold, [0.001, 1e6];
                /// Learning rate
                rate: f64 = $defaults.rate, [0, 1];
                /// plain (Eq. 3), or scaled by the weight (Eq. 23)
                update: $crate::models::anticipating::Update = $defaults.update;
                /// When a spike lowers the voltage: immediate, or delayed by a step (Eq. 1)
                reset: $crate::models::anticipating::Reset = $defaults.reset;
                /// Time step in ms. The published equations add the input at every step, so this also scales the drive
                step_ms: f64 = $defaults.step_ms, [0.005, 10];
            }
        }

        impl $name {
            pub(in crate::experiments::saponati) fn parameters(&self) -> Result<Parameters> {
                let Self { step_ms, tau_m, tau_x, threshold, rate, update, reset, .. } = *self;
                $crate::experiments::saponati::neuron::checked(Parameters { step_ms, tau_m, tau_x, threshold, rate, update, reset })
            }
        }
    };
}
pub(super) use neuron_settings;

/// Refuses a step in which a trace would decay past zero.
pub(super) fn checked(parameters: Parameters) -> Result<Parameters> {
    let Parameters {
        step_ms,
        tau_m,
        tau_x,
        ..
    } = parameters;
    let (key, shorter) = if tau_m <= tau_x {
        ("tau_m", tau_m)
    } else {
        ("tau_x", tau_x)
    };
    if step_ms > shorter {
        let cause = format!(
            "a step cannot be longer than {key} = {shorter}, so it must be from 0.005 to {shorter}"
        );
        return Err(refuse("step_ms", step_ms, cause));
    }
    Ok(parameters)
}

/// Refuses a pass that ends before its last planned spike.
pub(super) fn check_duration(
    parameters: &Parameters,
    duration_ms: f64,
    last_step: usize,
) -> Result<()> {
    if last_step >= parameters.steps(duration_ms) {
        let (last, least) = (
            parameters.millis(last_step),
            parameters.millis(last_step + 1),
        );
        let cause =
            format!("an input can come as late as {last} ms, so it must be at least {least}");
        return Err(refuse("duration_ms", duration_ms, cause));
    }
    Ok(())
}

/// A pass in which each input fires at its list of times.
pub(super) fn timed(
    parameters: &Parameters,
    duration_ms: f64,
    times: [&[f64]; 2],
) -> Result<Input> {
    let train = |source: usize| {
        times[source].iter().map(move |&ms| Spike {
            step: parameters.steps(ms),
            source,
        })
    };
    let spikes: Vec<Spike> = train(0).chain(train(1)).collect();
    check_duration(
        parameters,
        duration_ms,
        spikes.iter().map(|spike| spike.step).max().unwrap_or(0),
    )?;
    Ok(Input::new(parameters.steps(duration_ms), spikes))
}

/// No healthy weight comes near the limit.
pub(super) fn check_weights(weights: &[f64]) -> Result<()> {
    if weights.iter().all(|weight| weight.abs() < 1e3) {
        return Ok(());
    }
    Err(diverged())
}

pub(super) fn diverged() -> Error {
    Error::new("learning diverged", "the weights grew without bound").remedy("lower --rate")
}

/// Learns from one pass, which may be long enough to be cancelled in its course.
pub(super) fn learn(neuron: &mut Neuron, input: &Input, context: &Context) -> Result<()> {
    neuron.learn_until(input, || context.progress.is_cancelled());
    context.progress.check()
}

/// Learns from the same input `epochs` times.
pub(super) fn repeat(
    neuron: &mut Neuron,
    input: &Input,
    epochs: usize,
    context: &Context,
) -> Result<()> {
    for _ in 0..epochs {
        learn(neuron, input, context)?;
    }
    check_weights(neuron.weights())
}

/// Runs `task` on every item, on all threads, and keeps their order.
pub(super) fn each<I: Sync, O: Send>(
    context: &Context,
    stage: &str,
    items: &[I],
    task: impl Fn(&I) -> Result<O> + Sync,
) -> Result<Vec<O>> {
    let progress = context.progress;
    progress.stage(stage, items.len() as u64);
    items
        .par_iter()
        .with_max_len(1)
        .map(|item| {
            let output = task(item)?;
            progress.step(1)?;
            Ok(output)
        })
        .collect()
}

/// Every pair of one from each list, with the second changing faster.
pub(super) fn pairs<A: Copy, B: Copy>(first: &[A], second: &[B]) -> Vec<(A, B)> {
    first
        .iter()
        .flat_map(|&a| second.iter().map(move |&b| (a, b)))
        .collect()
}

/// The pairs of initial weights from 0.01 to `count` hundredths.
pub(super) fn weight_grid(count: usize) -> Vec<(f64, f64)> {
    let weights: Vec<f64> = (1..=count)
        .map(|hundredths| hundredths as f64 / 100.0)
        .collect();
    pairs(&weights, &weights)
}

pub(super) fn percent(flags: impl IntoIterator<Item = bool>) -> f64 {
    let (hits, count) = flags.into_iter().fold((0, 0), |(hits, count), flag| {
        (hits + usize::from(flag), count + 1usize)
    });
    (100 * hits) as f64 / count as f64
}

pub(super) fn describe(parameters: &Parameters) -> String {
    let Parameters {
        step_ms,
        tau_m,
        tau_x,
        threshold,
        rate,
        update,
        reset,
    } = *parameters;
    format!(
        "The neuron has τm = {tau_m} ms, τx = {tau_x} ms, threshold {threshold} and the {} reset. It takes steps of \
         {step_ms} ms, and learns by {} updates at rate {rate}.",
        variant_name(reset),
        variant_name(update)
    )
}
