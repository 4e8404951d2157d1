//! One run: presentations in noise, learning from them, and the scores along the way.

use rand::Rng;

use super::Sequence;
use crate::Result;
use crate::experiments::Context;
use crate::experiments::saponati::neuron::{check_duration, check_weights, learn};
use crate::experiments::saponati::pattern::{Jitter, add_background};
use crate::models::anticipating::{Input, Neuron, Parameters, Spike};
use crate::models::arg_max;
use crate::stats::mean;
use crate::stats::random::{Generator, stream};

/// The paper's limit on the latency of a successful run.
pub(super) const FAST_MS: f64 = 20.0;
/// About this many epochs are scored.
const SCORES: usize = 50;

/// A fresh presentation of one sequence, with the weights held.
pub(super) struct Score {
    pub(super) epoch: usize,
    pub(super) sequence: usize,
    /// From the onset, in ms.
    pub(super) spikes: Vec<f64>,
    /// Of the sequence's own inputs and the distractors: the one with the largest weight.
    pub(super) strongest: usize,
    pub(super) weight: f64,
    /// Whether the sequence's first input outweighs all the rest of those.
    pub(super) is_selective: bool,
    /// Whether its first three inputs outweigh its second half, on average.
    pub(super) is_front_heavy: bool,
}

impl Score {
    pub(super) fn latency(&self) -> Option<f64> {
        self.spikes.iter().copied().find(|&ms| ms >= 0.0)
    }

    pub(super) fn is_fast(&self) -> bool {
        self.latency().is_some_and(|ms| ms < FAST_MS)
    }

    pub(super) fn is_success(&self) -> bool {
        self.is_selective && self.is_fast()
    }
}

pub(super) struct Run {
    pub(super) scores: Vec<Score>,
    /// At each scored epoch for the first run, and at the last for the others.
    pub(super) weights: Vec<(usize, Vec<f64>)>,
}

impl Sequence {
    pub(in crate::experiments::saponati) fn inputs(&self) -> usize {
        self.sequences * self.length + self.distractors
    }

    /// Whether run number `index` meets the paper's criterion after its last epoch.
    pub(in crate::experiments::saponati) fn succeeds(
        &self,
        context: &Context,
        index: usize,
    ) -> Result<bool> {
        let parameters = self.parameters()?;
        self.check_fit(&parameters)?;
        let run = self.learn(parameters, context, index)?;
        Ok(run.scores.last().is_some_and(Score::is_success))
    }

    pub(super) fn check_fit(&self, parameters: &Parameters) -> Result<()> {
        let planned =
            (self.sequences - 1) as f64 * self.offset_ms + self.length as f64 * self.interval_ms;
        let jitter = Jitter::new(parameters, self.jitter_ms, self.whole_ms_jitter);
        let last = parameters.steps(self.onset_ms).saturating_sub(1)
            + parameters.steps(planned)
            + jitter.latest();
        check_duration(parameters, self.duration_ms, last)
    }

    /// A presentation that holds `sequence`, and the step of its onset.
    pub(in crate::experiments::saponati) fn present(
        &self,
        parameters: &Parameters,
        sequence: usize,
        random: &mut Generator,
    ) -> (Input, usize) {
        let jitter = Jitter::new(parameters, self.jitter_ms, self.whole_ms_jitter);
        let delay = random.gen_range(0..parameters.steps(self.onset_ms).max(1) as u32) as usize;
        let onset_of = |sequence: usize| delay + parameters.steps(sequence as f64 * self.offset_ms);
        let shown = if self.together {
            0..self.sequences
        } else {
            sequence..sequence + 1
        };
        let mut spikes = Vec::new();
        for shown in shown {
            for index in 0..self.length {
                let planned =
                    onset_of(shown) + parameters.steps((index + 1) as f64 * self.interval_ms);
                spikes.push(Spike {
                    step: planned.saturating_add_signed(jitter.draw(random)),
                    source: shown * self.length + index,
                });
            }
        }
        let steps = parameters.steps(self.duration_ms);
        let ordered = self.sequences * self.length;
        for inputs in [
            (0..ordered, self.background_hz),
            (ordered..self.inputs(), self.distractor_hz),
        ] {
            add_background(&mut spikes, inputs, (parameters, steps), random);
        }
        (Input::new(steps, spikes), onset_of(sequence))
    }

    pub(super) fn learn(
        &self,
        parameters: Parameters,
        context: &Context,
        index: usize,
    ) -> Result<Run> {
        let [mut training, mut testing] =
            ["training", "testing"].map(|purpose| stream(context.seed, purpose, index as u64));
        let mut neuron = Neuron::new(parameters, &vec![self.initial_weight; self.inputs()]);
        let mut run = Run {
            scores: Vec::new(),
            weights: Vec::new(),
        };
        for epoch in 1..=self.epochs {
            let sequence = training.gen_range(0..self.sequences as u32) as usize;
            let (input, _) = self.present(&parameters, sequence, &mut training);
            learn(&mut neuron, &input, context)?;
            check_weights(neuron.weights())?;
            if epoch == 1
                || epoch == self.epochs
                || epoch.is_multiple_of(self.epochs.div_ceil(SCORES))
            {
                run.scores.extend(
                    (0..self.sequences)
                        .map(|shown| self.score(&neuron, epoch, shown, &mut testing)),
                );
                if index == 0 || epoch == self.epochs {
                    run.weights.push((epoch, neuron.weights().to_vec()));
                }
            }
        }
        Ok(run)
    }

    fn score(
        &self,
        neuron: &Neuron,
        epoch: usize,
        sequence: usize,
        random: &mut Generator,
    ) -> Score {
        let (parameters, first) = (&neuron.parameters, sequence * self.length);
        let (input, onset) = self.present(parameters, sequence, random);
        let from_onset = |step: usize| {
            parameters.millis(step.abs_diff(onset)) * if step < onset { -1.0 } else { 1.0 }
        };
        let rivals: Vec<usize> = (first..first + self.length)
            .chain(self.sequences * self.length..self.inputs())
            .collect();
        let weights: Vec<f64> = rivals
            .iter()
            .map(|&input| neuron.weights()[input])
            .collect();
        let strongest = arg_max(&weights);
        Score {
            epoch,
            sequence,
            spikes: neuron
                .respond(&input)
                .spikes
                .into_iter()
                .map(from_onset)
                .collect(),
            strongest: rivals[strongest],
            weight: weights[strongest],
            is_selective: weights[1..].iter().all(|&weight| weight < weights[0]),
            is_front_heavy: mean(&weights[..self.length.min(3)])
                > mean(&weights[self.length / 2..self.length]),
        }
    }
}
