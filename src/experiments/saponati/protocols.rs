//! Fig. 4c-e: bursts and pairing frequencies, against measurements in cortical slices.

use super::neuron::{each, repeat, timed};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::saved::variant_name;
use crate::models::anticipating::{Neuron, Parameters, Reset};

settings! {
    /// `stdp-protocols`: Bursts and pairing frequency, against measurements in slices.
    ///
    /// After Saponati & Vinck 2023, Fig. 4c-e.
    StdpProtocols {
        /// When a spike lowers the voltage: immediate, or delayed by a step (Eq. 1)
        reset: Reset = Reset::Immediate;
    }
}

/// Each pair of values is the weak input's, then the strong one's.
struct Protocol {
    name: &'static str,
    panel: &'static str,
    parameters: Parameters,
    weights: [f64; 2],
    epochs: usize,
    duration_ms: f64,
    /// The spike times, for a frequency or a count.
    times: fn(f64) -> [Vec<f64>; 2],
    /// The frequency or count, the ratio measured in slices, and its error bar, as the authors' scripts give them.
    points: &'static [[f64; 3]],
    published_rms: f64,
}

const PRE_POST: Protocol = Protocol {
    name: "pre_post_burst",
    panel: "Fig. 4c, pre-post",
    parameters: Parameters {
        tau_m: 25.0,
        rate: 2e-4,
        ..Parameters::FIG_1
    },
    weights: [0.01, 0.08],
    epochs: 60,
    duration_ms: 300.0,
    times: |hz| [vec![0.0], train(10.0, 3, hz)],
    points: &[[20.0, 1.1, 0.3], [50.0, 2.0, 0.3], [100.0, 2.25, 0.6]],
    published_rms: 0.868,
};

const PROTOCOLS: [Protocol; 4] = [
    PRE_POST,
    Protocol {
        name: "post_pre_burst",
        panel: "Fig. 4c, post-pre",
        times: |hz| [vec![2000.0 / hz + 10.0], train(0.0, 3, hz)],
        points: &[[20.0, 0.74, 0.2], [50.0, 0.74, 0.1], [100.0, 0.55, 0.15]],
        published_rms: 0.206,
        ..PRE_POST
    },
    Protocol {
        name: "spike_count",
        panel: "Fig. 4d",
        parameters: Parameters {
            tau_m: 40.0,
            threshold: 3.0,
            rate: 8e-5,
            ..Parameters::FIG_1
        },
        weights: [0.017, 0.14],
        epochs: 30,
        duration_ms: 600.0,
        times: |count| [vec![5.0], train(0.0, count as usize, 100.0)],
        points: &[
            [1.0, 0.7, 0.1],
            [2.0, 0.8, 0.1],
            [3.0, 0.9, 0.1],
            [4.0, 1.02, 0.05],
            [5.0, 1.2, 0.05],
        ],
        published_rms: 0.089,
    },
    Protocol {
        name: "pairing_frequency",
        panel: "Fig. 4e",
        parameters: Parameters {
            tau_m: 16.0,
            threshold: 2.2,
            rate: 3.4e-5,
            ..Parameters::FIG_1
        },
        weights: [0.005, 0.12],
        epochs: 40,
        duration_ms: 500.0,
        times: |hz| [train(6.0, 5, hz), train(0.0, 5, hz)],
        points: &[[10.0, 0.7, 0.05], [50.0, 0.99, 0.05], [100.0, 1.3, 0.1]],
        published_rms: 0.057,
    },
];

fn train(first_ms: f64, count: usize, hz: f64) -> Vec<f64> {
    (0..count)
        .map(|index| first_ms + index as f64 * 1000.0 / hz)
        .collect()
}

impl Experiment for StdpProtocols {
    const ABOUT: About = About {
        name: "stdp-protocols",
        title: "Bursts and pairing frequency, against measurements in slices",
        source: "Saponati & Vinck 2023, Fig. 4c-e",
        needs: Needs::Nothing,
        example: "--reset delayed",
    };
    const CHOICES: &[&str] = &["reset"];

    fn run(&self, context: &Context) -> Result<Outcome> {
        let ratios = each(context, "Pairing", &PROTOCOLS, |protocol| {
            protocol
                .points
                .iter()
                .map(|point| protocol.weight_ratio(self.reset, point[0], context))
                .collect::<Result<Vec<_>>>()
        })?;
        let mut outcome = Outcome::default();
        let mut table = Table::new(
            "protocols",
            &[
                "protocol",
                "hz_or_spikes",
                "model",
                "experiment",
                "error_bar",
            ],
        );
        for (
            Protocol {
                name,
                panel,
                points,
                published_rms,
                ..
            },
            mut ratios,
        ) in PROTOCOLS.into_iter().zip(ratios)
        {
            for (&[setting, measured, error], &ratio) in points.iter().zip(&ratios) {
                table.push(row![name, setting, ratio, measured, error]);
            }
            let rms = |ratios: &[f64]| {
                let squares = ratios
                    .iter()
                    .zip(points)
                    .map(|(ratio, point)| (ratio - point[1]).powi(2));
                (squares.sum::<f64>() / points.len() as f64).sqrt()
            };
            outcome
                .check(
                    format!("{name}_rms"),
                    format!("{panel}: RMS error"),
                    rms(&ratios),
                )
                .published(published_rms);
            if name.ends_with("burst") {
                ratios.reverse();
                let description = format!("{panel}: the same with the frequencies reversed");
                outcome
                    .check(format!("{name}_rms_reversed"), description, rms(&ratios))
                    .published(published_rms);
            }
        }
        outcome.tables.push(table);
        outcome.note(format!(
            "Each protocol has the settings of its script in the authors' code, with scaled updates and the {} reset. The \
             published errors come from the immediate reset. The slice measurements are from Nevian & Sakmann 2006 (c) and \
             Froemke et al. 2006 (d, e), as those scripts list them.",
            variant_name(self.reset)
        ));
        outcome.note(
            "The authors' script for Fig. 4c scores the model at 100, 50 and 20 Hz against the data at 20, 50 and 100 Hz. \
             The reversed rows repeat that, and the others match the frequencies.",
        );
        outcome
            .note("The caption's errors for Figs. 4d and 4e appear to be swapped, and cut short rather than rounded.");
        Ok(outcome)
    }
}

impl Protocol {
    fn weight_ratio(&self, reset: Reset, setting: f64, context: &Context) -> Result<f64> {
        let (parameters, [weak, strong]) = (
            Parameters {
                reset,
                ..self.parameters
            },
            (self.times)(setting),
        );
        let mut neuron = Neuron::new(parameters, &self.weights);
        repeat(
            &mut neuron,
            &timed(&parameters, self.duration_ms, [&weak, &strong])?,
            self.epochs,
            context,
        )?;
        Ok(neuron.weights()[0] / self.weights[0])
    }
}
