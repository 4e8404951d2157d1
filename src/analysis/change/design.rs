//! The order of the trials: which stimulus each was, which repeat of it, and in which phase and block.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Time;
use crate::stats::quantile;

/// A course needs this many repeats in a typical series to have a shape.
const FEWEST_REPEATS: usize = 4;
/// Among regular intervals, a pause is this many times their upper quartile.
const PAUSE: f64 = 3.0;
/// Irregular intervals have a long tail of their own, so among them a pause is this many times that.
const PAUSE_AMONG_IRREGULAR: f64 = 10.0;

/// From where to where a change is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Span {
    /// From the first trials of the session to the last.
    Session,
    /// From the start of each block to its end.
    Blocks,
    /// From the first phase to the last.
    Phases,
}

impl Span {
    /// As in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Session => "session",
            Self::Blocks => "blocks",
            Self::Phases => "phases",
        }
    }
}

/// One trial's place in the design.
#[derive(Debug, Clone, Copy)]
pub(super) struct Label {
    pub(super) stimulus: usize,
    /// 0 without phases.
    pub(super) phase: usize,
    /// The pauses, and the changes of a `block` column, that came before it.
    pub(super) breaks: usize,
    /// How far through the session it came, from 0 to 1.
    pub(super) position: f64,
}

/// Trials in order of phase, and then of time.
#[derive(Debug, Clone)]
pub(super) struct Design {
    pub(super) labels: Vec<Label>,
    /// 1 without phases.
    pub(super) n_phases: usize,
    /// Has a series for each stimulus.
    pub(super) session: Clock,
    /// Has a series for each stimulus in each block.
    pub(super) blocks: Option<Clock>,
    /// Whether the stimuli came one after the other, each many times over.
    pub(super) is_blocked: bool,
}

/// A way to count how far a change has gone. Each of its series starts at the start, at a level of its own.
#[derive(Debug, Clone)]
pub(super) struct Clock {
    pub(super) span: Span,
    /// The trials of each series.
    pub(super) series: Vec<Vec<usize>>,
    /// For each trial, how many of its series came before it.
    pub(super) repeats: Vec<usize>,
    /// For each trial, how far through the span it came, from 0 to 1.
    pub(super) positions: Vec<f64>,
    /// The length of the series of the median trial.
    pub(super) n_repeats: usize,
}

impl Design {
    /// The stimuli of `labels` count from 0, and so do the phases.
    pub(super) fn new(mut labels: Vec<Label>, n_phases: usize) -> Self {
        let is_blocked = n_phases == 1 && come_in_runs(&labels);
        if is_blocked {
            break_between_runs(&mut labels);
        }
        let by_stimulus = grouped(labels.iter().map(|label| label.stimulus));
        let by_block = grouped(labels.iter().map(|label| (label.breaks, label.stimulus)));
        let restarts = by_block.len() > by_stimulus.len();
        let session = if n_phases > 1 {
            let position = |label: &Label| label.phase as f64 / (n_phases - 1) as f64;
            Clock::new(
                Span::Phases,
                by_stimulus,
                labels.iter().map(position).collect(),
            )
        } else if is_blocked && !restarts {
            Clock::of_blocks(by_stimulus)
        } else {
            let positions = labels.iter().map(|label| label.position).collect();
            Clock::new(Span::Session, by_stimulus, positions)
        };
        let blocks = (restarts && n_phases == 1)
            .then(|| Clock::of_blocks(by_block))
            .filter(Clock::shows_pace);
        Self {
            labels,
            n_phases,
            session,
            blocks,
            is_blocked,
        }
    }

    pub(super) fn n_trials(&self) -> usize {
        self.labels.len()
    }

    /// The trials of each stimulus.
    pub(super) fn stimuli(&self) -> &[Vec<usize>] {
        &self.session.series
    }

    pub(super) fn clock(&self, span: Span) -> &Clock {
        match &self.blocks {
            Some(blocks) if span == Span::Blocks => blocks,
            _ => &self.session,
        }
    }

    /// The design of one stimulus alone.
    pub(super) fn of_stimulus(&self, stimulus: usize) -> Self {
        let trials = &self.stimuli()[stimulus];
        let alone = |&trial: &usize| Label {
            stimulus: 0,
            position: self.session.positions[trial],
            ..self.labels[trial]
        };
        let mut design = Self::new(trials.iter().map(alone).collect(), self.n_phases);
        if self.is_blocked && design.labels[0].breaks == design.labels[trials.len() - 1].breaks {
            design.session = Clock::of_blocks(design.session.series);
        }
        design
    }

    /// The natural logarithm of the number of orders that shuffling within stimuli can tell apart.
    pub(super) fn log_orders(&self) -> f64 {
        let log_orders = |groups: &[Vec<usize>]| -> f64 {
            let log_factorial = |trials: &Vec<usize>| {
                statrs::function::factorial::ln_factorial(trials.len() as u64)
            };
            groups.iter().map(log_factorial).sum()
        };
        let all = log_orders(self.stimuli());
        if self.n_phases == 1 {
            return all;
        }
        let cells = self
            .labels
            .iter()
            .map(|label| (label.stimulus, label.phase));
        all - log_orders(&grouped(cells))
    }
}

impl Clock {
    fn new(span: Span, series: Vec<Vec<usize>>, positions: Vec<f64>) -> Self {
        let mut repeats = vec![0; positions.len()];
        let mut lengths = Vec::with_capacity(positions.len());
        for trials in &series {
            for (repeat, &trial) in trials.iter().enumerate() {
                repeats[trial] = repeat;
                lengths.push(trials.len());
            }
        }
        lengths.sort_unstable();
        Self {
            span,
            series,
            repeats,
            positions,
            n_repeats: lengths.get(lengths.len() / 2).copied().unwrap_or(0),
        }
    }

    fn of_blocks(series: Vec<Vec<usize>>) -> Self {
        let n_trials = series.iter().map(Vec::len).sum();
        let mut clock = Self::new(Span::Blocks, series, vec![0.0; n_trials]);
        let position = |&repeat: &usize| ((repeat as f64 + 0.5) / clock.n_repeats as f64).min(1.0);
        clock.positions = clock.repeats.iter().map(position).collect();
        clock
    }

    /// Phases, or two or three repeats, say nothing of how fast a change was.
    pub(super) fn shows_pace(&self) -> bool {
        self.span != Span::Phases && self.n_repeats >= FEWEST_REPEATS
    }

    /// Each trial's value less the mean of its series.
    pub(super) fn centred(&self, values: &[f64]) -> Vec<f64> {
        let mut centred = values.to_vec();
        for trials in &self.series {
            let mean = mean_of(trials, values);
            for &trial in trials {
                centred[trial] -= mean;
            }
        }
        centred
    }
}

/// The mean value of `trials`, of which there is at least one.
pub(super) fn mean_of(trials: &[usize], values: &[f64]) -> f64 {
    trials.iter().map(|&trial| values[trial]).sum::<f64>() / trials.len() as f64
}

/// The indices of the items that share a key, in the order of the keys.
pub(super) fn grouped<Key: Ord>(keys: impl Iterator<Item = Key>) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
    for (index, key) in keys.enumerate() {
        groups.entry(key).or_default().push(index);
    }
    groups.into_values().collect()
}

/// Whether the stimulus changes less than half as often as it would in a random order.
///
/// Shares that shift over the session, as free choices do, come nowhere near that.
fn come_in_runs(labels: &[Label]) -> bool {
    let n_trials = labels.len() as f64;
    let stimuli = grouped(labels.iter().map(|label| label.stimulus));
    let squares: f64 = stimuli
        .iter()
        .map(|trials| (trials.len() as f64).powi(2))
        .sum();
    let expected = n_trials - squares / n_trials;
    let changes = labels
        .windows(2)
        .filter(|pair| pair[0].stimulus != pair[1].stimulus);
    (changes.count() as f64) < expected / 2.0
}

fn break_between_runs(labels: &mut [Label]) {
    let runs = labels.chunk_by_mut(|a, b| a.stimulus == b.stimulus && a.breaks == b.breaks);
    for (breaks, run) in runs.enumerate() {
        run.iter_mut().for_each(|label| label.breaks = breaks);
    }
}

/// For each of the sorted `onsets`, the number of pauses before it.
pub(super) fn pauses_before(onsets: &[Time]) -> Vec<usize> {
    let gaps: Vec<f64> = onsets
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).seconds())
        .collect();
    let [short, long] = [0.25, 0.75].map(|share| quantile(&gaps, share).unwrap_or(0.0));
    let factor = if long <= 2.0 * short {
        PAUSE
    } else {
        PAUSE_AMONG_IRREGULAR
    };
    let mut pauses = vec![0; onsets.len()];
    for (before, &gap) in gaps.iter().enumerate() {
        pauses[before + 1] = pauses[before] + usize::from(gap > factor * long);
    }
    pauses
}
