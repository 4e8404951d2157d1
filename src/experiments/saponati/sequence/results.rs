//! The tables of all runs, and the figures that stand beside the paper's.

use super::Sequence;
use super::run::{FAST_MS, Run, Score};
use crate::experiments::saponati::neuron::percent;
use crate::experiments::table::row;
use crate::experiments::{Outcome, Table};
use crate::stats::{mean, median, quantile, sample_sd};

impl Sequence {
    pub(super) fn tables(&self, runs: &[Run]) -> Vec<Table> {
        let columns = [
            "run",
            "sequence",
            "strongest_input",
            "strongest_weight",
            "latency_ms",
            "spikes",
            "success",
        ];
        let (mut ends, mut weights) = (
            Table::new("runs", &columns),
            Table::new("weights", &["run", "epoch", "input", "weight"]),
        );
        for (number, run) in (1usize..).zip(runs) {
            for score in run.scores.iter().filter(|score| score.epoch == self.epochs) {
                let Score {
                    sequence,
                    strongest,
                    weight,
                    ..
                } = *score;
                let (latency, spikes) = (score.latency(), score.spikes.len());
                ends.push(row![
                    number,
                    sequence + 1,
                    strongest + 1,
                    weight,
                    latency,
                    spikes,
                    score.is_success()
                ]);
            }
            for (epoch, values) in &run.weights {
                (1usize..)
                    .zip(values)
                    .for_each(|(input, &weight)| weights.push(row![number, *epoch, input, weight]));
            }
        }
        let learning = runs[0].weights.iter().map(|&(epoch, _)| {
            let scores = scores_at(runs, epoch);
            let counts: Vec<f64> = scores
                .iter()
                .map(|score| score.spikes.len() as f64)
                .collect();
            let success = percent(scores.iter().map(|score| score.is_success()));
            row![
                epoch,
                mean(&counts),
                sample_sd(&counts),
                median(&counts),
                success
            ]
        });
        let columns = [
            "epoch",
            "mean_spikes",
            "sd_spikes",
            "median_spikes",
            "success_percent",
        ];
        let spikes = runs[0].scores.iter().flat_map(|score| {
            score
                .spikes
                .iter()
                .map(|&ms| row![score.epoch, score.sequence + 1, ms])
        });
        let spikes = Table::new(
            "first_run_spikes",
            &["epoch", "sequence", "time_from_onset_ms"],
        )
        .with(spikes);
        vec![
            ends,
            Table::new("learning", &columns).with(learning),
            weights,
            spikes,
        ]
    }

    pub(super) fn add_checks(&self, outcome: &mut Outcome, runs: &[Run]) {
        let (first, last) = (scores_at(runs, 1), scores_at(runs, self.epochs));
        let share = |test: &dyn Fn(&Score) -> bool| percent(last.iter().map(|score| test(score)));
        let is_early =
            |score: &Score| score.strongest < score.sequence * self.length + self.length.min(3);
        let counts = |scores: &[&Score]| {
            scores
                .iter()
                .map(|score| score.spikes.len() as f64)
                .collect::<Vec<_>>()
        };
        let latencies: Vec<f64> = last.iter().filter_map(|score| score.latency()).collect();
        let weights: Vec<f64> = last.iter().map(|score| score.weight).collect();
        outcome.check(
            "success_percent",
            "Runs that meet both criteria (%)",
            share(&Score::is_success),
        );
        let description = "The first input has the largest weight (%)";
        outcome
            .check(
                "selective_percent",
                description,
                share(&|score| score.is_selective),
            )
            .claimed("in the run shown");
        outcome.check(
            "early_percent",
            "One of the first three has (%)",
            share(&is_early),
        );
        if self.sequences > 1 {
            let description = "The first three outweigh the second half, on average (%)";
            outcome
                .check(
                    "front_heavy_percent",
                    description,
                    share(&|score| score.is_front_heavy),
                )
                .claimed("in the runs shown");
        }
        outcome.check(
            "fast_percent",
            format!("The latency is under {FAST_MS} ms (%)"),
            share(&Score::is_fast),
        );
        outcome
            .check("latency_ms", "Median latency (ms)", median(&latencies))
            .claimed("under 20");
        outcome.check(
            "latency_ms_90",
            "Its 90th percentile (ms)",
            quantile(&latencies, 0.9),
        );
        outcome.check(
            "largest_weight",
            "Median of the largest weight",
            median(&weights),
        );
        outcome.check(
            "spikes_at_first",
            "Median spikes in a presentation, after epoch 1",
            median(&counts(&first)),
        );
        outcome
            .check(
                "spikes_at_last",
                "The same after learning",
                median(&counts(&last)),
            )
            .claimed("fewer");
        if latencies.len() < last.len() {
            let silent = last.len() - latencies.len();
            outcome.warnings.push(format!(
                "Final scores with no spike after the onset, and so no latency: {silent}."
            ));
        }
    }
}

fn scores_at(runs: &[Run], epoch: usize) -> Vec<&Score> {
    runs.iter()
        .flat_map(|run| &run.scores)
        .filter(|score| score.epoch == epoch)
        .collect()
}
