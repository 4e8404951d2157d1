//! The figures that stand beside the paper's.

use super::run::{Run, Score, scores_at, smallest_cues_at};
use super::{Connections, Recall};
use crate::experiments::Outcome;
use crate::experiments::saponati::neuron::percent;
use crate::stats::{mean, median};

impl Recall {
    pub(super) fn add_checks(&self, outcome: &mut Outcome, runs: &[Run]) {
        // The paper makes some claims for the chain alone.
        let is_chain = self.connections == Connections::Neighbours;
        let median_of = |epoch, cue, value: &dyn Fn(&Score) -> Option<f64>| {
            median(&Vec::from_iter(
                scores_at(runs, epoch, cue).into_iter().filter_map(value),
            ))
        };
        for (name, epoch) in [
            ("after", self.epochs),
            ("before", 0),
            ("midway", self.middle()),
        ] {
            let mut check =
                |key: &str, what: &str, value: Option<f64>, claim: Option<&'static str>| {
                    let (key, description) =
                        (format!("{key}_{name}"), format!("Epoch {epoch}: {what}"));
                    outcome
                        .check(key, description, value)
                        .claimed(claim.filter(|_| name == "after"));
                };
            let recalled = |cue| {
                Some(percent(
                    scores_at(runs, epoch, cue)
                        .iter()
                        .map(|score| self.recalls(score)),
                ))
            };
            let replays =
                Vec::from_iter(scores_at(runs, epoch, 0).iter().map(|score| score.complete));
            let (duration, active) = (
                median_of(epoch, self.neurons, &|s| s.duration_ms),
                |s: &Score| Some(s.active),
            );
            check(
                "duration_ms",
                "median duration with the whole input (ms)",
                duration,
                Some("shorter"),
            );
            check(
                "active",
                "median neurons that fire with the whole input",
                median_of(epoch, self.neurons, &active),
                None,
            );
            check(
                "cued_active",
                "median neurons that fire after a cue of two",
                median_of(epoch, 2, &active),
                None,
            );
            check(
                "recall_percent",
                "runs that recall from a cue of two (%)",
                recalled(2),
                None,
            );
            check(
                "recall_from_one_percent",
                "runs that recall from a cue of one (%)",
                recalled(1),
                is_chain.then_some("one run shown"),
            );
            check(
                "smallest_cue",
                "median of the smallest cue that recalls",
                median(&smallest_cues_at(runs, epoch)),
                is_chain.then_some("1 or 2 by epoch 800"),
            );
            check(
                "replay_percent",
                "uncued passes in which all neurons fire (%)",
                mean(&replays),
                is_chain.then_some("one pass shown"),
            );
            check(
                "replay_runs_percent",
                "runs with such a pass (%)",
                Some(percent(replays.iter().map(|&p| p > 0.0))),
                None,
            );
        }
        let of_recall = |value: fn(&Score) -> Option<f64>| {
            median_of(self.epochs, 2, &|s| value(s).filter(|_| self.recalls(s)))
        };
        let description = "Where recall works: median duration (ms)";
        outcome
            .check(
                "recall_duration_ms",
                description,
                of_recall(|score| score.duration_ms),
            )
            .claimed("compressed");
        let description = "Where recall works: r of neuron number with first spike";
        outcome
            .check(
                "recall_order_r",
                description,
                of_recall(|score| score.order),
            )
            .claimed(is_chain.then_some("in order"));
        outcome.check(
            "replay_order_r",
            "The same r in uncued replay",
            median_of(self.epochs, 0, &|score| score.order),
        );
        if is_chain {
            let last = self.neurons - 1;
            for (name, side, neurons) in [("previous", 0, 1..last + 1), ("next", 1, 0..last)] {
                let of_run = |run: &Run| {
                    mean(&run.circuit.network.weights.row(self.group_size + side)[neurons.clone()])
                };
                let weight = median(&Vec::from_iter(runs.iter().filter_map(of_run)));
                let description = format!("Median weight from the {name} neuron");
                outcome
                    .check(format!("weight_from_{name}"), description, weight)
                    .claimed((side == 0).then_some("grows"));
            }
        }
    }
}
