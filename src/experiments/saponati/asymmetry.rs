//! Fig. 4a: whatever the initial weights, the first input gains on the second.

use super::neuron::{describe, each, neuron_settings, percent, repeat, timed, weight_grid};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::anticipating::{Neuron, Parameters, Reset};

neuron_settings! {
    /// `asymmetry`: The first of two inputs gains on the second.
    ///
    /// After Saponati & Vinck 2023, Fig. 4a.
    Asymmetry(Parameters { reset: Reset::Immediate, ..Parameters::FIG_1 }) {
        /// The epochs after which the index is taken
        epochs: Vec<usize> = vec![100, 300], [1, 1e5];
        /// Each initial weight runs from 0.01 to this many hundredths
        grid: usize = 10, [1, 100];
        /// Time from the first input, at 2 ms, to the second
        delay_ms: f64 = 4.0, [0, 1000];
        /// Length of a presentation, in ms
        duration_ms: f64 = 100.0, [1, 10_000];
    }
}

impl Experiment for Asymmetry {
    const ABOUT: About = About {
        name: "asymmetry",
        title: "The first of two inputs gains on the second",
        source: "Saponati & Vinck 2023, Fig. 4a",
        needs: Needs::Nothing,
        example: "--epochs 50,500",
    };
    const CHOICES: &[&str] = &["reset"];

    fn run(&self, context: &Context) -> Result<Outcome> {
        let (parameters, mut epochs) = (self.parameters()?, self.epochs.clone());
        epochs.sort_unstable();
        let input = timed(
            &parameters,
            self.duration_ms,
            [&[2.0], &[2.0 + self.delay_ms]],
        )?;
        let rows = each(context, "Learning", &weight_grid(self.grid), |&(w1, w2)| {
            let (mut neuron, mut done) = (Neuron::new(parameters, &[w1, w2]), 0);
            let index_after = |&epoch: &usize| {
                repeat(
                    &mut neuron,
                    &input,
                    epoch - std::mem::replace(&mut done, epoch),
                    context,
                )?;
                Ok(row![
                    epoch,
                    w1,
                    w2,
                    (neuron.weights()[0] - w1) - (neuron.weights()[1] - w2)
                ])
            };
            epochs.iter().map(index_after).collect::<Result<Vec<_>>>()
        })?;
        let table = Table::new("asymmetry", &["epoch", "w1", "w2", "index"]).with(rows.concat());

        let mut outcome = Outcome::default();
        for epoch in epochs {
            let indices = table.filter("epoch", epoch).numbers("index");
            let positive = percent(indices.iter().map(|&index| index > 0.0));
            let description = format!("Starts with a positive index after {epoch} epochs (%)");
            let check = outcome.check(format!("positive_percent_{epoch}"), description, positive);
            match epoch {
                100 => check.claimed("most"),
                300 => check.published(100.0),
                _ => {}
            }
            outcome.check(
                format!("lowest_index_{epoch}"),
                "The lowest index",
                indices.into_iter().reduce(f64::min),
            );
        }
        outcome.tables.push(table);
        outcome.note(describe(&parameters));
        outcome.note("The index is the change in the first weight less the change in the second.");
        outcome.note(
            "Assumed, since the authors' code has no script for this panel: the settings of Fig. 1, and the grid.",
        );
        Ok(outcome)
    }
}
