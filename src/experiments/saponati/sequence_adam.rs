//! Fig. 2d: with the whole-epoch gradient and Adam, the loss and the depolarisation fall.

use rand::Rng;
use rand_distr::StandardNormal;

use super::Sequence;
use super::neuron::{check_weights, each, pairs};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::anticipating::{Neuron, Reset};
use crate::stats::random::stream;
use crate::stats::{mean, sample_sd};

const TEST_PRESENTATIONS: usize = 4;
/// About this many epochs are scored.
const SCORES: usize = 40;

settings! {
    /// `sequence-adam`: Prediction error and depolarisation fall under the whole-epoch gradient.
    ///
    /// After Saponati & Vinck 2023, Fig. 2d.
    SequenceAdam {
        /// Independent runs for each length
        seeds: usize = 100, [1, 10_000];
        /// Presentations, each with fresh noise and one step of Adam
        epochs: usize = 1000, [1, 1e6];
        /// Inputs in the sequence. There are as many distractors
        lengths: Vec<usize> = vec![25, 50, 100], [1, 2000];
        /// Adam's learning rate
        rate: f64 = 1e-3, [0, 1];
        /// Time constant of the membrane, in ms
        tau_m: f64 = 10.0, [0.05, 1000];
        /// The voltage above which the neuron fires
        threshold: f64 = 1.4, [0.001, 1e6];
        /// When a spike lowers the voltage: immediate, or delayed by a step (Eq. 1)
        reset: Reset = Reset::Delayed;
    }
}

impl Experiment for SequenceAdam {
    const ABOUT: About = About {
        name: "sequence-adam",
        title: "Prediction error and depolarisation fall under the whole-epoch gradient",
        source: "Saponati & Vinck 2023, Fig. 2d",
        needs: Needs::Nothing,
        example: "--lengths 10,200 --seeds 10",
    };
    const CHOICES: &[&str] = &["reset"];

    fn quick(self) -> Self {
        Self { seeds: 5, ..self }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let tasks = pairs(&self.lengths, &Vec::from_iter(0..self.seeds));
        let runs = each(context, "Learning", &tasks, |&(length, run)| {
            self.learn(length, context, run)
        })?;
        let columns = [
            "length",
            "epoch",
            "loss",
            "loss_sd",
            "depolarisation",
            "depolarisation_sd",
        ];
        let (mut outcome, mut table) = (Outcome::default(), Table::new("learning", &columns));
        for (&length, runs) in self.lengths.iter().zip(runs.chunks(self.seeds)) {
            for (at, &(epoch, _)) in runs[0].iter().enumerate() {
                let relative = |which: usize| {
                    Vec::from_iter(runs.iter().map(|run| run[at].1[which] / run[0].1[which]))
                };
                let (loss, voltage) = (relative(0), relative(1));
                table.push(row![
                    length,
                    epoch,
                    mean(&loss),
                    sample_sd(&loss),
                    mean(&voltage),
                    sample_sd(&voltage)
                ]);
            }
            for name in ["loss", "depolarisation"] {
                let description = format!("{length} inputs in sequence: final over initial {name}");
                outcome
                    .check(format!("{name}_{length}"), description, table.last(name))
                    .claimed("below 1");
            }
        }
        outcome.tables.push(table);
        outcome.note(format!(
            "Adam takes one step for each presentation, on the mean squared prediction error, with no gradient through the \
             reset. Loss (Eq. 2) and depolarisation (the summed voltage) are measured on {TEST_PRESENTATIONS} presentations \
             that are never learned from, relative to their values before learning."
        ));
        outcome.note(
            "Assumed, since the authors' code has no script for this panel: the lengths; the neuron and the noise of Fig. 2b, \
             with a presentation twice as long as the sequence; and initial weights from the positive half of a normal \
             distribution with SD 1/√N, for N inputs in all.",
        );
        Ok(outcome)
    }
}

impl SequenceAdam {
    /// The loss and the depolarisation at each scored epoch, from 0.
    fn learn(
        &self,
        length: usize,
        context: &Context,
        run: usize,
    ) -> Result<Vec<(usize, [f64; 2])>> {
        let (
            &Self {
                rate,
                tau_m,
                threshold,
                reset,
                ..
            },
            published,
        ) = (self, Sequence::default());
        let onset_ms = (length + 1) as f64 * published.interval_ms;
        let duration_ms = 2.0 * onset_ms;
        let task = Sequence {
            length,
            distractors: length,
            onset_ms,
            duration_ms,
            rate,
            tau_m,
            threshold,
            reset,
            ..published
        };
        let (parameters, random) = (
            task.parameters()?,
            &mut stream(context.seed, &format!("Adam on {length}"), run as u64),
        );
        let draw =
            |_| random.sample::<f64, _>(StandardNormal).abs() / (task.inputs() as f64).sqrt();
        let mut neuron = Neuron::new(parameters, &Vec::from_iter((0..task.inputs()).map(draw)));
        let mut presentations = std::iter::repeat_with(|| task.present(&parameters, 0, random).0);
        let tests: Vec<_> = presentations.by_ref().take(TEST_PRESENTATIONS).collect();
        let score = |neuron: &Neuron| {
            let responses = tests.iter().map(|input| neuron.respond(input));
            responses.fold([0.0; 2], |[loss, voltage], response| {
                [loss + response.loss, voltage + response.depolarisation]
            })
        };
        let mut scores = vec![(0, score(&neuron))];
        let training = presentations
            .take(self.epochs)
            .take_while(|_| !context.progress.is_cancelled());
        neuron.learn_by_adam(training, |epoch, neuron| {
            if epoch == self.epochs || epoch.is_multiple_of(self.epochs.div_ceil(SCORES)) {
                scores.push((epoch, score(neuron)));
            }
        });
        context.progress.check()?;
        check_weights(neuron.weights())?;
        Ok(scores)
    }
}
