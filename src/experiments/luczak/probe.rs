//! Fig. 2a-d: the network's activity, and its units' predictions, on images that it never trained on.

use crate::experiments::batch::Batch;
use crate::experiments::table::{Table, row};
use crate::models::Matrix;
use crate::models::predictor::Predictor;
use crate::models::rate::{Expectation, Network, Presentation, Protocol, Trial};
use crate::stats::pearson;

/// The stimuli for which a hidden unit's traces are kept.
const TRACED_STIMULI: usize = 5;
/// The hidden units whose every prediction is kept.
const SCATTERED_UNITS: usize = 20;

pub(super) struct Probe<'a> {
    network: &'a Network<f32>,
    protocol: &'a Protocol,
    batch: &'a Batch,
    /// Where the free phase ends, with every step taken.
    free: Matrix<f32>,
    /// How far from that each hidden unit ends on each image when steps are skipped.
    pub(super) skipping_errors: Vec<f64>,
    predicted: Vec<Vec<f32>>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(
        network: &'a Network<f32>,
        protocol: &'a Protocol,
        predictor: &Predictor,
        batch: &'a Batch,
    ) -> Self {
        let mut trials = Vec::new();
        Trial::run_all(
            &mut trials,
            network,
            protocol,
            batch.views(),
            Expectation::Predicted(predictor),
        );
        let predicted = Trial::outcomes(&trials)
            .map(|(predicted, _)| predicted.to_vec())
            .collect();
        let [free, skipped] = [false, true].map(|skips| {
            Protocol {
                skips,
                ..protocol.clone()
            }
            .settle(network, batch.inputs.view())
        });
        let gaps = (0..batch.len()).flat_map(|image| {
            network
                .hidden_of(free.row(image))
                .iter()
                .zip(skipped.row(image))
                .map(|(a, b)| f64::from(a - b).abs())
        });
        let skipping_errors = gaps.collect();
        Self {
            network,
            protocol,
            batch,
            free,
            predicted,
            skipping_errors,
        }
    }

    /// A hidden unit's predicted and actual final activity, over the images.
    fn series(&self, unit: usize) -> (Vec<f64>, Vec<f64>) {
        (0..self.batch.len())
            .map(|image| {
                (
                    f64::from(self.predicted[image][unit]),
                    f64::from(self.free.row(image)[unit]),
                )
            })
            .unzip()
    }

    /// A row for each hidden unit. One whose activity or prediction never varies has no correlation.
    pub(super) fn units(&self) -> Table {
        let describe = |unit| {
            let (predicted, actual) = self.series(unit);
            let error: f64 = predicted
                .iter()
                .zip(&actual)
                .map(|(predicted, actual)| (predicted - actual).abs())
                .sum();
            row![
                unit,
                pearson(&predicted, &actual),
                error / actual.len() as f64,
                crate::stats::sample_sd(&actual)
            ]
        };
        let columns = [
            "hidden_unit",
            "prediction_r",
            "mean_absolute_error",
            "activity_sd",
        ];
        Table::new("units", &columns).with((0..self.network.shape().hidden).map(describe))
    }

    pub(super) fn predictions(&self) -> Table {
        let pairs = (0..SCATTERED_UNITS.min(self.network.shape().hidden)).flat_map(|unit| {
            (0..self.batch.len()).map(move |image| {
                row![
                    unit,
                    image,
                    self.predicted[image][unit],
                    self.free.row(image)[unit]
                ]
            })
        });
        Table::new(
            "predictions",
            &["hidden_unit", "image", "predicted", "actual"],
        )
        .with(pairs)
    }

    pub(super) fn empty_traces() -> Table {
        Table::new(
            "traces",
            &[
                "epoch",
                "layer",
                "unit",
                "image",
                "step",
                "free",
                "clamped",
                "predicted",
            ],
        )
    }

    /// Adds all outputs' traces for the first image, and the first hidden unit's for several images.
    pub(super) fn add_traces(&self, epoch: usize, traces: &mut Table) {
        let (network, (inputs, targets)) = (self.network, self.batch.views());
        let shown = (
            inputs.range(0..TRACED_STIMULI),
            targets.range(0..TRACED_STIMULI),
        );
        let mut free = Presentation::new(network);
        free.begin(network, shown.0);
        Trial::new(network).run(
            network,
            self.protocol,
            shown,
            Expectation::Nothing,
            Some(&mut |step, clamped| {
                free.step(network);
                for image in 0..clamped.rows() {
                    let rows = [
                        free.activity().row(image),
                        clamped.row(image),
                        &self.predicted[image],
                    ];
                    traces.push(row![
                        epoch, "hidden", 0usize, image, step, rows[0][0], rows[1][0], rows[2][0]
                    ]);
                    for output in 0..if image == 0 {
                        network.shape().outputs
                    } else {
                        0
                    } {
                        let [free, clamped, predicted] =
                            rows.map(|row| network.outputs_of(row)[output]);
                        traces.push(row![
                            epoch, "output", output, image, step, free, clamped, predicted
                        ]);
                    }
                }
            }),
        );
    }
}
