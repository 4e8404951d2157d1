//! Fig. S8e: how well the random network recalls, against the groups of inputs that each neuron hears.

use super::Recall;
use super::neuron::{each, pairs};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::stats::{mean, median, sample_sd};

/// Read from the authors' saved plot.
const PUBLISHED: [(usize, &str); 3] = [(1, "about 1"), (3, "about 0.75"), (7, "about 0.5")];

settings! {
    /// `recall-groups`: Recall in a random network, against the inputs that each neuron hears.
    ///
    /// After Saponati & Vinck 2023, Fig. S8e.
    RecallGroups {
        /// Independent runs for each number of groups
        seeds: usize = 20, [1, 10_000];
        /// Presentations, each with fresh noise
        epochs: usize = 3000, [1, 1e6];
        /// The groups that each neuron draws, of 8
        groups: Vec<usize> = (1..=7).collect(), [1, 200];
        /// Time constant of the membrane, in ms
        tau_m: f64 = 30.0, [0.05, 1000];
    }
}

impl Experiment for RecallGroups {
    const ABOUT: About = About {
        name: "recall-groups",
        title: "Recall in a random network, against the inputs that each neuron hears",
        source: "Saponati & Vinck 2023, Fig. S8e",
        needs: Needs::Nothing,
        example: "--groups 1,3,7 --seeds 50",
    };

    fn quick(self) -> Self {
        Self {
            seeds: 2,
            groups: vec![1, 3, 7],
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let tasks = pairs(&self.groups, &Vec::from_iter(0..self.seeds));
        let scores = each(context, "Learning", &tasks, |&(groups, run)| {
            self.network(groups).cued_spikes(context, run)
        })?;

        let mut outcome = Outcome::default();
        let columns = [
            "groups",
            "diverged_runs",
            "mean_spikes",
            "sd_spikes",
            "median_spikes",
        ];
        let mut table = Table::new("groups", &columns);
        for (&groups, runs) in self.groups.iter().zip(scores.chunks(self.seeds)) {
            let spikes: Vec<f64> = runs.iter().copied().flatten().collect();
            table.push(row![
                groups,
                runs.len() - spikes.len(),
                mean(&spikes),
                sample_sd(&spikes),
                median(&spikes)
            ]);
            let published = PUBLISHED.iter().find(|(drawn, _)| *drawn == groups);
            let description =
                format!("Groups drawn: {groups}. Mean spikes of a neuron after a cue of two");
            outcome
                .check(format!("spikes_{groups}"), description, mean(&spikes))
                .claimed(published.map(|&(_, words)| words));
        }
        outcome.tables.push(table);
        let diverged = scores.iter().filter(|score| score.is_none()).count();
        outcome.check("diverged_runs", "Runs that diverged", diverged as f64);
        if diverged > 0 {
            outcome.warnings.push(format!(
                "Runs that diverged, and are left out: {diverged} of {}.",
                scores.len()
            ));
        }
        outcome.note(format!(
            "The network is that of `recall --preset random`, with τm = {} ms. Groups are drawn with replacement, and one \
             that is drawn twice counts once. The published values are read from the authors' saved plot.",
            self.tau_m
        ));
        Ok(outcome)
    }
}

impl RecallGroups {
    fn network(&self, drawn_groups: usize) -> Recall {
        Recall {
            drawn_groups,
            epochs: self.epochs,
            score_every: self.epochs,
            tau_m: self.tau_m,
            ..Recall::random()
        }
    }
}
