//! Figs. 1 and S1: of two inputs, the neuron comes to answer the first, and fires before the second.

use super::neuron::{
    check_weights, describe, each, learn, neuron_settings, repeat, timed, weight_grid,
};
use crate::Result;
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::models::anticipating::{Input, Neuron, Parameters};

const FLOW_EPOCHS: usize = 10;
/// The flow field's learning rate, as a share of the main one.
const FLOW_RATE: f64 = 0.2;
const VOLTAGE_EPOCH: usize = 100;

neuron_settings! {
    /// `anticipation`: A spiking neuron learns to fire ahead of its second input.
    ///
    /// After Saponati & Vinck 2023, Fig. 1.
    Anticipation(Parameters::FIG_1) {
        /// Presentations of the two inputs
        epochs: usize = 300, [1, 1e5];
        /// Initial weight of the first input, for each run
        first_weights: Vec<f64> = vec![0.005, 0.03, 0.05], [0, 10];
        /// Initial weight of the second input, for each run
        second_weights: Vec<f64> = vec![0.005, 0.03, 0.05], [0, 10];
        /// Time of the first input, in ms
        first_ms: f64 = 2.0, [0, 1000];
        /// Time from the first input to the second, in ms
        delay_ms: f64 = 4.0, [0, 1000];
        /// Length of a presentation, in ms
        duration_ms: f64 = 100.0, [1, 10_000];
    }
}

/// The weights after an epoch, and the spikes of a pass with those weights held.
type Epoch = ([f64; 2], Vec<usize>);

impl Experiment for Anticipation {
    const ABOUT: About = About {
        name: "anticipation",
        title: "A spiking neuron learns to fire ahead of its second input",
        source: "Saponati & Vinck 2023, Fig. 1",
        needs: Needs::Nothing,
        example: "--delay-ms 6",
    };
    const CHOICES: &[&str] = &["reset"];

    fn presets() -> Vec<Preset<Self>> {
        // Fig. S1. A list cannot hold a value twice, so its third start has a preset of its own.
        let starts = |first_weights, second_weights| Self {
            first_weights,
            second_weights,
            ..Self::default()
        };
        let both = starts(vec![0.15, 0.06], vec![0.15, 0.06]);
        let second = starts(vec![0.02], vec![0.15]);
        vec![
            Preset::new("strong", "both inputs start strong", both)
                .after("Saponati & Vinck 2023, Fig. S1"),
            Preset::new("strong-second", "the second input starts strong", second)
                .after("Saponati & Vinck 2023, Fig. S1"),
        ]
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let (parameters, second_ms) = (self.parameters()?, self.first_ms + self.delay_ms);
        if self.first_weights.len() != self.second_weights.len() {
            let cause = format!(
                "it needs as many values as first_weights, which has {}",
                self.first_weights.len()
            );
            return Err(refuse(
                "second_weights",
                format!("{:?}", self.second_weights),
                cause,
            ));
        }
        let input = timed(
            &parameters,
            self.duration_ms,
            [&[self.first_ms], &[second_ms]],
        )?;
        let is_ahead = |spikes: &[usize]| {
            spikes
                .first()
                .is_some_and(|&step| step < parameters.steps(second_ms))
        };
        let starts: Vec<[f64; 2]> = self
            .first_weights
            .iter()
            .zip(&self.second_weights)
            .map(|(&a, &b)| [a, b])
            .collect();
        let runs = each(context, "Learning", &starts, |start| {
            self.learn(Neuron::new(parameters, start), &input, context)
        })?;

        let mut outcome = Outcome::default();
        let mut weights = Table::new("weights", &["start", "epoch", "w1", "w2"]);
        let mut spikes = Table::new("spikes", &["start", "epoch", "time_ms"]);
        for (number, ([first, second], run)) in (1..).zip(starts.iter().zip(&runs)) {
            let start = format!("{first}, {second}");
            for (epoch, ([w1, w2], steps)) in run.iter().enumerate() {
                weights.push(row![&*start, epoch, *w1, *w2]);
                steps
                    .iter()
                    .for_each(|&step| spikes.push(row![&*start, epoch, parameters.millis(step)]));
            }
            let mut check = |name: &str, what: &str, value: Option<f64>, claim| {
                outcome
                    .check(
                        format!("{name}_{number}"),
                        format!("From ({start}): {what}"),
                        value,
                    )
                    .claimed(claim);
            };
            let (([w1, w2], last), ahead) = (
                &run[self.epochs],
                run.iter().position(|(_, steps)| is_ahead(steps)),
            );
            let last_ms = last.first().map(|&step| parameters.millis(step));
            check(
                "first_spike_ms",
                "first spike after learning (ms)",
                last_ms,
                Some("before the second input"),
            );
            check(
                "first_epoch_ahead",
                "first epoch with a spike before input 2",
                ahead.map(|at| at as f64),
                None,
            );
            check(
                "first_weight",
                "final weight of input 1",
                Some(*w1),
                Some("the larger"),
            );
            check(
                "second_weight",
                "final weight of input 2",
                Some(*w2),
                Some("the smaller"),
            );
        }

        let flow = each(context, "Flow field", &weight_grid(14), |&(w1, w2)| {
            let mut neuron = Neuron::new(
                Parameters {
                    rate: FLOW_RATE * self.rate,
                    ..parameters
                },
                &[w1, w2],
            );
            let (spikes, ()) = (
                neuron.respond(&input).spikes,
                repeat(&mut neuron, &input, FLOW_EPOCHS, context)?,
            );
            Ok(row![
                w1,
                w2,
                neuron.weights()[0] - w1,
                neuron.weights()[1] - w2,
                spikes.len(),
                is_ahead(&spikes)
            ])
        })?;
        let flow = Table::new(
            "flow",
            &["w1", "w2", "w1_change", "w2_change", "spikes", "ahead"],
        )
        .with(flow);
        let inputs = Table::new("inputs", &["input", "time_ms"])
            .with([row![1, self.first_ms], row![2, second_ms]]);
        outcome.tables = vec![
            weights,
            spikes,
            flow,
            self.voltages(parameters, &input, &runs[runs.len() / 2]),
            inputs,
        ];
        outcome.note(describe(&parameters));
        outcome.note(format!(
            "Spikes and voltages come from a pass with the weights held, after each epoch. The flow field is the change \
             over {FLOW_EPOCHS} epochs at {FLOW_RATE} times the learning rate."
        ));
        outcome.note("As in the authors' code, a presentation lasts 100 ms by default, where the paper says 500.");
        Ok(outcome)
    }
}

impl Anticipation {
    /// Every epoch from 0.
    fn learn(&self, mut neuron: Neuron, input: &Input, context: &Context) -> Result<Vec<Epoch>> {
        let epoch = |epoch| {
            if epoch > 0 {
                learn(&mut neuron, input, context)?;
            }
            check_weights(neuron.weights())?;
            Ok((
                [neuron.weights()[0], neuron.weights()[1]],
                neuron.respond(input).spikes,
            ))
        };
        (0..=self.epochs).map(epoch).collect()
    }

    fn voltages(&self, parameters: Parameters, input: &Input, run: &[Epoch]) -> Table {
        let mut table = Table::new("voltage", &["epoch", "time_ms", "voltage"]);
        let shown = parameters.steps(self.first_ms + self.delay_ms + 24.0);
        for epoch in [0, VOLTAGE_EPOCH.min(self.epochs)] {
            let voltages = Neuron::new(parameters, &run[epoch].0)
                .voltages(input)
                .into_iter()
                .take(shown);
            voltages.enumerate().for_each(|(step, voltage)| {
                table.push(row![epoch, parameters.millis(step), voltage])
            });
        }
        table
    }
}
