//! Fig. S10: the same pairing strengthens a weak synapse and weakens a stronger one.

use super::neuron::{describe, each, neuron_settings, repeat, timed};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::anticipating::{Neuron, Parameters, Reset, Update};

const FIG_S10: Parameters = Parameters {
    threshold: 3.0,
    rate: 1e-5,
    update: Update::Plain,
    reset: Reset::Immediate,
    ..Parameters::FIG_1
};

neuron_settings! {
    /// `stdp-initial-weight`: Potentiation turns to depression as the initial weight grows.
    ///
    /// After Saponati & Vinck 2023, Fig. S10.
    InitialWeight(FIG_S10) {
        /// Initial weights of the weak input, which fires at 2 ms
        weak_weight: Vec<f64> = vec![0.01, 0.02, 0.03, 0.04, 0.05], [1e-9, 10];
        /// Initial weight of the strong input, which fires at 6 ms
        strong_weight: f64 = 0.13, [0, 10];
        /// Pairings
        epochs: usize = 20, [1, 1e5];
        /// Length of a pairing, in ms
        duration_ms: f64 = 200.0, [1, 10_000];
    }
}

impl Experiment for InitialWeight {
    const ABOUT: About = About {
        name: "stdp-initial-weight",
        title: "Potentiation turns to depression as the initial weight grows",
        source: "Saponati & Vinck 2023, Fig. S10",
        needs: Needs::Nothing,
        example: "--weak-weight 0.005,0.02,0.08",
    };
    const CHOICES: &[&str] = &["reset"];

    fn run(&self, context: &Context) -> Result<Outcome> {
        let (parameters, mut weights) = (self.parameters()?, self.weak_weight.clone());
        weights.sort_unstable_by(f64::total_cmp);
        let input = timed(&parameters, self.duration_ms, [&[2.0], &[6.0]])?;
        let ratios = each(context, "Pairing", &weights, |&weak| {
            let mut neuron = Neuron::new(parameters, &[weak, self.strong_weight]);
            repeat(&mut neuron, &input, self.epochs, context)?;
            Ok(neuron.weights()[0] / weak)
        })?;
        let mut outcome = Outcome::default();
        for (name, at, claim) in [
            ("weakest", 0, "above 1"),
            ("strongest", weights.len() - 1, "below 1"),
        ] {
            let description = format!(
                "Final over initial weight, from the {name} start ({})",
                weights[at]
            );
            outcome
                .check(format!("{name}_ratio"), description, ratios[at])
                .claimed(claim);
        }
        let rows = weights
            .iter()
            .zip(ratios)
            .map(|(&weak, ratio)| row![weak, ratio]);
        outcome
            .tables
            .push(Table::new("ratios", &["initial_weight", "weight_ratio"]).with(rows));
        outcome.note(describe(&parameters));
        Ok(outcome)
    }
}
