//! The tables of all runs.

use super::Recall;
use super::run::{Run, Score, scores_at, smallest_cues_at};
use crate::experiments::Table;
use crate::experiments::saponati::neuron::percent;
use crate::experiments::table::row;
use crate::models::anticipating::Parameters;
use crate::stats::{mean, median, quantile, sample_sd};

impl Recall {
    pub(super) fn tables(&self, parameters: &Parameters, runs: &[Run]) -> Vec<Table> {
        vec![
            scores(runs),
            self.learning(runs),
            self.weights(runs),
            self.examples(parameters, runs),
            smallest_cue(runs),
        ]
    }

    fn learning(&self, runs: &[Run]) -> Table {
        let columns = [
            "epoch",
            "cue",
            "median_active_neurons",
            "recall_percent",
            "mean_duration_ms",
            "sd_duration_ms",
        ];
        let rows = runs[0].scores.iter().map(|&Score { epoch, cue, .. }| {
            let scores = scores_at(runs, epoch, cue);
            let durations = Vec::from_iter(scores.iter().filter_map(|score| score.duration_ms));
            let active = median(&Vec::from_iter(scores.iter().map(|score| score.active)));
            let recalled = percent(scores.iter().map(|score| self.recalls(score)));
            row![
                epoch,
                cue,
                active,
                recalled,
                mean(&durations),
                sample_sd(&durations)
            ]
        });
        Table::new("learning", &columns).with(rows)
    }

    fn weights(&self, runs: &[Run]) -> Table {
        let mut table = Table::new(
            "weights",
            &["run", "neuron", "synapse", "kind", "source", "weight"],
        );
        for (number, Run { circuit, .. }) in (1usize..).zip(runs) {
            let in_sequence = |input: usize| {
                let group = circuit.bundles[input / self.group_size]?;
                Some(group * self.group_size + input % self.group_size)
            };
            for neuron in 0..self.neurons {
                let afferent = circuit.wiring.afferent[neuron]
                    .iter()
                    .map(|&input| ("input", in_sequence(input)));
                let recurrent = circuit.wiring.recurrent[neuron]
                    .iter()
                    .map(|&source| ("neuron", source));
                for (synapse, (kind, source)) in afferent.chain(recurrent).enumerate() {
                    let weight = circuit.network.weights.row(synapse)[neuron];
                    let source = source.map(|source| source + 1);
                    table.push(row![number, neuron + 1, synapse + 1, kind, source, weight]);
                }
            }
        }
        table
    }

    /// From the first run in which recall works, since the paper shows such a one. The report says so.
    fn examples(&self, parameters: &Parameters, runs: &[Run]) -> Table {
        let cued = scores_at(runs, self.epochs, 2);
        let shown = cued
            .iter()
            .position(|score| self.recalls(score))
            .unwrap_or(0);
        let mut table = Table::new("examples", &["run", "case", "neuron", "time_ms"]);
        let cases = [
            ("before", 0, 2),
            ("learning", 0, self.neurons),
            ("after", self.epochs, 2),
            ("uncued", self.epochs, 0),
        ];
        for (case, epoch, cue) in cases {
            for spike in &scores_at(runs, epoch, cue)[shown].example {
                table.push(row![
                    shown + 1,
                    case,
                    spike.source + 1,
                    parameters.millis(spike.step)
                ]);
            }
        }
        table
    }
}

fn scores(runs: &[Run]) -> Table {
    let columns = [
        "run",
        "epoch",
        "cue",
        "active_neurons",
        "spikes",
        "duration_ms",
        "complete_percent",
        "order_r",
    ];
    let mut table = Table::new("scores", &columns);
    for (number, run) in (1usize..).zip(runs) {
        for score in &run.scores {
            table.push(row![
                number,
                score.epoch,
                score.cue,
                score.active,
                score.spikes,
                score.duration_ms,
                score.complete,
                score.order
            ]);
        }
    }
    table
}

/// Fig. S6.
fn smallest_cue(runs: &[Run]) -> Table {
    let columns = [
        "epoch",
        "recalling_runs",
        "median_cue",
        "lower_quartile",
        "upper_quartile",
    ];
    let rows = runs[0].smallest_cues.iter().map(|first| {
        let cues = smallest_cues_at(runs, first.epoch);
        row![
            first.epoch,
            cues.len(),
            median(&cues),
            quantile(&cues, 0.25),
            quantile(&cues, 0.75)
        ]
    });
    Table::new("smallest_cue", &columns).with(rows)
}
