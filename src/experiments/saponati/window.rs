//! Figs. 4b, S9 and S11: the change in a weak input, against its delay from a strong one that makes the neuron fire.

use super::neuron::{check_duration, checked, describe, each, pairs, repeat, timed};
use crate::Result;
use crate::experiments::settings::{refuse, settings};
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Preset, Table};
use crate::models::anticipating::{Neuron, Parameters, Reset, Update};

settings! {
    /// `stdp-window`: An STDP window emerges from prediction.
    ///
    /// After Saponati & Vinck 2023, Fig. 4b.
    StdpWindow {
        /// Time constants of the membrane, in ms
        tau_m: Vec<f64> = vec![10.0, 15.0, 20.0], [0.01, 1000];
        /// When a spike lowers the voltage: immediate, or delayed by a step (Eq. 1)
        reset: Reset = Reset::Immediate;
        /// Pairings at each delay
        epochs: usize = 60, [1, 1e5];
        /// The shortest delay, in whole ms
        shortest_ms: usize = 2, [1, 1000];
        /// The longest delay, in whole ms
        longest_ms: usize = 59, [1, 1000];
        /// Initial weight of the weak input. A second value is for the pairings in which it comes second
        weak_weight: Vec<f64> = vec![0.001], [1e-9, 10];
        /// Initial weight of the strong input
        strong_weight: f64 = 0.11, [0, 10];
        /// Keep the strong weight as it is, like an injected current
        hold_strong: bool = false;
        /// Length of a pairing, in ms
        duration_ms: f64 = 400.0, [1, 10_000];
        /// Time constant of the input traces, in ms
        tau_x: f64 = 2.0, [0.01, 1000];
        /// The voltage above which the neuron fires
        threshold: f64 = 2.0, [0.001, 1e6];
        /// Learning rate
        rate: f64 = 2e-4, [0, 1];
        /// plain (Eq. 3), or scaled by the weight (Eq. 23)
        update: Update = Update::Scaled;
        /// Time step in ms. The published equations add the input at every step, so this also scales the drive
        step_ms: f64 = 0.05, [0.005, 10];
    }
}

impl Experiment for StdpWindow {
    const ABOUT: About = About {
        name: "stdp-window",
        title: "An STDP window emerges from prediction",
        source: "Saponati & Vinck 2023, Fig. 4b",
        needs: Needs::Nothing,
        example: "--tau-m 10 --reset delayed",
    };
    const CHOICES: &[&str] = &["reset"];

    fn presets() -> Vec<Preset<Self>> {
        let short = Self {
            duration_ms: 200.0,
            ..Self::default()
        };
        let symmetric = Self {
            tau_m: vec![5.0],
            threshold: 0.4,
            rate: 4e-4,
            weak_weight: vec![0.0007],
            strong_weight: 0.02,
            longest_ms: 49,
            ..short
        };
        let held = Self {
            tau_m: vec![10.0],
            threshold: 3.0,
            rate: 1.5e-4,
            weak_weight: vec![0.001, 0.06],
            strong_weight: 0.12,
            hold_strong: true,
            shortest_ms: 3,
            longest_ms: 19,
            ..short
        };
        let depressing = Self {
            tau_m: vec![25.0],
            threshold: 2.5,
            rate: 1e-5,
            weak_weight: vec![0.04],
            strong_weight: 0.09,
            epochs: 100,
            duration_ms: 600.0,
            ..Self::default()
        };
        vec![
            Preset::new(
                "symmetric",
                "a window that potentiates on both sides",
                symmetric,
            )
            .after("Saponati & Vinck 2023, Fig. S9"),
            Preset::new(
                "depression-only",
                "a window that depresses on both sides",
                depressing,
            )
            .after("Saponati & Vinck 2023, Fig. S9"),
            Preset::new(
                "held-strong",
                "the strong input's weight is held fixed",
                held,
            )
            .after("Saponati & Vinck 2023, Fig. S11"),
        ]
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        if self.longest_ms < self.shortest_ms {
            let cause = format!(
                "it must be from shortest_ms, which is {}, to 1000",
                self.shortest_ms
            );
            return Err(refuse("longest_ms", self.longest_ms, cause));
        }
        if self.weak_weight.len() > 2 {
            return Err(refuse(
                "weak_weight",
                format!("{:?}", self.weak_weight),
                "it takes one value or two",
            ));
        }
        let Self {
            step_ms,
            tau_x,
            threshold,
            rate,
            update,
            reset,
            ..
        } = *self;
        let with_tau = |&tau_m: &f64| {
            checked(Parameters {
                step_ms,
                tau_m,
                tau_x,
                threshold,
                rate,
                update,
                reset,
            })
        };
        let neurons = self
            .tau_m
            .iter()
            .map(with_tau)
            .collect::<Result<Vec<_>>>()?;
        check_duration(
            &neurons[0],
            self.duration_ms,
            neurons[0].steps(2.0 * self.longest_ms as f64),
        )?;
        let lags = (self.shortest_ms..=self.longest_ms).map(|ms| ms as f64);
        let delays: Vec<f64> = lags.clone().rev().map(|ms| -ms).chain(lags).collect();
        let rows = each(
            context,
            "Pairing",
            &pairs(&neurons, &delays),
            |&(parameters, delay)| {
                Ok(row![
                    parameters.tau_m,
                    delay,
                    self.weight_ratio(parameters, delay, context)?
                ])
            },
        )?;
        let table = Table::new("window", &["tau_m_ms", "delay_ms", "weight_ratio"]).with(rows);

        let mut outcome = Outcome::default();
        let (before_claim, after_claim) = match self.regime() {
            Some("symmetric") => ("above 1", "same side of 1"),
            Some("depression-only") => ("below 1", "below 1"),
            _ => ("above 1", "below 1"),
        };
        for &tau_m in &self.tau_m {
            let ratios = table.filter("tau_m_ms", tau_m).numbers("weight_ratio");
            let (before, after) = ratios.split_at(ratios.len() / 2);
            for (name, side, claim) in [
                ("first", before, before_claim),
                ("second", after, after_claim),
            ] {
                let furthest = side
                    .iter()
                    .copied()
                    .max_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()));
                let description =
                    format!("τm {tau_m} ms, weak input {name}: the ratio furthest from 1");
                outcome
                    .check(format!("weak_{name}_tau_{tau_m}"), description, furthest)
                    .claimed(claim);
            }
            let width = ratios
                .iter()
                .filter(|ratio| (*ratio - 1.0).abs() > 0.05)
                .count() as f64;
            let description = format!("τm {tau_m} ms: delays with a change above 5%");
            outcome
                .check(format!("width_tau_{tau_m}"), description, width)
                .claimed((self.tau_m.len() > 1).then_some("grows with τm"));
        }
        outcome.tables.push(table);
        outcome.note(
            describe(&neurons[0])
                + if neurons.len() > 1 {
                    " The other curves differ in τm alone."
                } else {
                    ""
                },
        );
        outcome.note(
            "For a delay d, the inputs come at d and 2d ms. The delay is negative when the weak input is first. The ratio \
             is its final weight over its initial one.",
        );
        if self.hold_strong {
            outcome.note(
                "The strong weight is held, as the paper describes for Fig. S11. The authors' script differs: it takes the \
                 change from the weak input alone, and applies it to both weights.",
            );
        }
        Ok(outcome)
    }
}

impl StdpWindow {
    /// The preset whose neuron and weights these settings have.
    fn regime(&self) -> Option<&'static str> {
        let mut presets = Self::presets().into_iter();
        presets.find_map(|preset| {
            self.has_regime_of(&preset.settings)
                .then_some(preset.heading.name)
        })
    }

    fn weight_ratio(&self, parameters: Parameters, delay: f64, context: &Context) -> Result<f64> {
        let (early, late) = (delay.abs(), 2.0 * delay.abs());
        let (weak, weak_ms, strong_ms) = if delay < 0.0 {
            (self.weak_weight[0], early, late)
        } else {
            (self.weak_weight[self.weak_weight.len() - 1], late, early)
        };
        let mut neuron = Neuron::new(parameters, &[weak, self.strong_weight]);
        if self.hold_strong {
            neuron.hold(1);
        }
        repeat(
            &mut neuron,
            &timed(&parameters, self.duration_ms, [&[weak_ms], &[strong_ms]])?,
            self.epochs,
            context,
        )?;
        Ok(neuron.weights()[0] / weak)
    }

    /// The threshold and the strong weight decide which shape of window the paper reports.
    fn has_regime_of(&self, other: &Self) -> bool {
        (self.threshold, self.strong_weight) == (other.threshold, other.strong_weight)
    }
}
