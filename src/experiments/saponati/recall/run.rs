//! One run: learning from the whole sequence, and what cues then recall.

use super::Recall;
use super::circuit::Circuit;
use crate::Result;
use crate::experiments::Context;
use crate::experiments::saponati::neuron::{check_weights, percent};
use crate::models::anticipating::{Parameters, Spike};
use crate::stats::random::{Generator, stream};
use crate::stats::{mean, pearson};

pub(super) const TEST_PASSES: usize = 20;
/// Replay is rare, so it takes more passes to see.
pub(super) const UNCUED_PASSES: usize = 200;
/// Recall works if on average at least this share of the neurons fire.
pub(super) const RECALLED: f64 = 0.95;

/// Means over the passes with one cue.
pub(super) struct Score {
    pub(super) epoch: usize,
    /// The groups that get the sequence.
    pub(super) cue: usize,
    pub(super) active: f64,
    pub(super) spikes: f64,
    /// From the first spike to the last, over the passes that have any.
    pub(super) duration_ms: Option<f64>,
    /// The percentage of passes in which every neuron fired.
    pub(super) complete: f64,
    /// In those passes: the correlation of a neuron's number with the time of its first spike.
    pub(super) order: Option<f64>,
    /// The first pass, or with no cue the one in which most neurons fired.
    pub(super) example: Vec<Spike>,
}

/// The fewest groups whose cue recalls the sequence, if any number does.
pub(super) struct SmallestCue {
    pub(super) epoch: usize,
    pub(super) cue: Option<usize>,
}

/// The mean spikes of a neuron in one pass.
#[derive(Debug, Clone, Copy)]
pub(in crate::experiments::saponati) struct SpikesPerNeuron {
    /// With the whole sequence.
    pub(in crate::experiments::saponati) whole: f64,
    /// After a cue of two.
    pub(in crate::experiments::saponati) cued: f64,
}

pub(super) struct Run {
    pub(super) scores: Vec<Score>,
    pub(super) smallest_cues: Vec<SmallestCue>,
    pub(super) circuit: Circuit,
}

impl Recall {
    pub(super) fn middle(&self) -> usize {
        self.epochs.div_ceil(2)
    }

    /// The scores of Fig. S8e, once run number `index` has learnt. `None` if it diverges.
    pub(in crate::experiments::saponati) fn spikes_per_neuron(
        &self,
        context: &Context,
        index: usize,
    ) -> Result<Option<SpikesPerNeuron>> {
        let parameters = self.parameters()?;
        self.check_fit(&parameters)?;
        let Some(run) = self.learn(parameters, context, index)? else {
            return Ok(None);
        };
        let runs = [run];
        let with_cue = |cue| scores_at(&runs, self.epochs, cue)[0].spikes / self.neurons as f64;
        Ok(Some(SpikesPerNeuron {
            whole: with_cue(self.neurons),
            cued: with_cue(2),
        }))
    }

    /// `None` if the weights diverge.
    pub(super) fn learn(
        &self,
        parameters: Parameters,
        context: &Context,
        index: usize,
    ) -> Result<Option<Run>> {
        let [mut training, mut testing, mut searching] = ["training", "testing", "smallest cue"]
            .map(|purpose| stream(context.seed, purpose, index as u64));
        let mut circuit = self.build(parameters, &mut training);
        let mut scores = Vec::new();
        let mut smallest_cues = Vec::new();
        let mut cues = vec![1, 2, (self.neurons / 2).max(2), self.neurons];
        cues.dedup();
        for epoch in 0..=self.epochs {
            context.progress.check()?;
            if epoch > 0 {
                let whole = self.present(&circuit, self.neurons, &mut training);
                circuit.network.learn(&whole);
                if check_weights(circuit.network.weights.all()).is_err() {
                    return Ok(None);
                }
            }
            let is_landmark = [0, self.middle(), self.epochs].contains(&epoch);
            if is_landmark || epoch.is_multiple_of(self.score_every) {
                for &cue in cues.iter().chain(is_landmark.then_some(&0)) {
                    scores.push(self.score(&circuit, epoch, cue, &mut testing, context)?);
                }
                smallest_cues.push(self.smallest_cue(&circuit, epoch, &mut searching, context)?);
            }
        }
        Ok(Some(Run {
            scores,
            smallest_cues,
            circuit,
        }))
    }

    fn smallest_cue(
        &self,
        circuit: &Circuit,
        epoch: usize,
        random: &mut Generator,
        context: &Context,
    ) -> Result<SmallestCue> {
        for cue in 1..=self.neurons {
            if self.recalls(&self.score(circuit, epoch, cue, random, context)?) {
                return Ok(SmallestCue {
                    epoch,
                    cue: Some(cue),
                });
            }
        }
        Ok(SmallestCue { epoch, cue: None })
    }

    fn score(
        &self,
        circuit: &Circuit,
        epoch: usize,
        cue: usize,
        random: &mut Generator,
        context: &Context,
    ) -> Result<Score> {
        let parameters = circuit.network.parameters();
        let count = if cue == 0 { UNCUED_PASSES } else { TEST_PASSES };
        let mut passes = Vec::new();
        for _ in 0..count {
            context.progress.check()?;
            passes.push(circuit.network.respond(&self.present(circuit, cue, random)));
        }
        let first_steps = |spikes: &Vec<Spike>| {
            let first = |neuron| {
                spikes
                    .iter()
                    .find(|spike| spike.source == neuron)
                    .map(|spike| spike.step as f64)
            };
            (0..self.neurons).filter_map(first).collect::<Vec<_>>()
        };
        let firsts: Vec<_> = passes.iter().map(first_steps).collect();
        let numbers: Vec<f64> = (0..self.neurons).map(|neuron| neuron as f64).collect();
        let complete = firsts.iter().filter(|steps| steps.len() == self.neurons);
        let duration =
            |spikes: &Vec<Spike>| Some(parameters.millis(spikes.last()?.step - spikes[0].step));
        let fullest = (0..count)
            .rev()
            .max_by_key(|&pass| firsts[pass].len())
            .filter(|_| cue == 0);
        Ok(Score {
            epoch,
            cue,
            active: firsts.iter().map(Vec::len).sum::<usize>() as f64 / count as f64,
            spikes: passes.iter().map(Vec::len).sum::<usize>() as f64 / count as f64,
            duration_ms: mean(&Vec::from_iter(passes.iter().filter_map(duration))),
            complete: percent(firsts.iter().map(|steps| steps.len() == self.neurons)),
            order: mean(&Vec::from_iter(
                complete.filter_map(|steps| pearson(&numbers, steps)),
            )),
            example: passes.swap_remove(fullest.unwrap_or(0)),
        })
    }

    pub(super) fn recalls(&self, score: &Score) -> bool {
        score.active >= RECALLED * self.neurons as f64
    }
}

pub(super) fn scores_at(runs: &[Run], epoch: usize, cue: usize) -> Vec<&Score> {
    runs.iter()
        .flat_map(|run| &run.scores)
        .filter(|score| (score.epoch, score.cue) == (epoch, cue))
        .collect()
}

/// The smallest cue of each run that recalls at all at that epoch.
pub(super) fn smallest_cues_at(runs: &[Run], epoch: usize) -> Vec<f64> {
    let all = runs.iter().flat_map(|run| &run.smallest_cues);
    let found = all
        .filter(|smallest| smallest.epoch == epoch)
        .filter_map(|smallest| smallest.cue);
    found.map(|cue| cue as f64).collect()
}
