//! Fig. S8e: how well the random network recalls, against the groups of inputs that each neuron hears.

use super::Recall;
use super::neuron::{each, pairs};
use super::recall::SpikesPerNeuron;
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::stats::{mean, median, sample_sd};

/// Read from the authors' saved plot.
const PUBLISHED: [(usize, &str); 3] = [(1, "about 1"), (3, "about 0.75"), (7, "about 0.5")];
/// The plain spikes are those after a cue of two.
const COLUMNS: [&str; 8] = [
    "groups",
    "diverged_runs",
    "mean_spikes",
    "sd_spikes",
    "median_spikes",
    "mean_whole_spikes",
    "sd_whole_spikes",
    "median_whole_spikes",
];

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
            self.network(groups).spikes_per_neuron(context, run)
        })?;

        let mut outcome = Outcome::default();
        let mut table = Table::new("groups", &COLUMNS);
        for (&groups, runs) in self.groups.iter().zip(scores.chunks(self.seeds)) {
            let stable: Vec<SpikesPerNeuron> = runs.iter().copied().flatten().collect();
            let whole = Vec::from_iter(stable.iter().map(|spikes| spikes.whole));
            let cued = Vec::from_iter(stable.iter().map(|spikes| spikes.cued));
            table.push(row![
                groups,
                runs.len() - stable.len(),
                mean(&cued),
                sample_sd(&cued),
                median(&cued),
                mean(&whole),
                sample_sd(&whole),
                median(&whole)
            ]);
            let published = PUBLISHED.iter().find(|(drawn, _)| *drawn == groups);
            let description =
                format!("Groups drawn: {groups}. Mean spikes of a neuron with the whole sequence");
            outcome
                .check(format!("whole_spikes_{groups}"), description, mean(&whole))
                .claimed(published.map(|&(_, words)| words));
            let description = format!("Groups drawn: {groups}. The same after a cue of two");
            outcome.check(format!("spikes_{groups}"), description, mean(&cued));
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
        outcome.note(
            "The authors' script for this figure, in the version that we read, asks for a cue of two but cuts the input short \
             only for a cue of one. So it presents the whole sequence, and the published values stand beside that score. \
             Only the score after a cue measures recall.",
        );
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
