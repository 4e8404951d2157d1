//! Which trials can show a change, and their design.

use super::design::{Design, Label, Span, grouped, pauses_before};
use super::fit::Ends;
use crate::analysis::responses::{Edge, Trials};
use crate::{Error, Result, Time};

/// The name of the one stimulus that all trials count as, where few stimuli are repeated.
const ALL_STIMULI: &str = "all stimuli";

/// The onsets of the stimuli that are repeated, or with phases of those that are in more than one.
pub(super) struct Sample {
    pub(super) design: Design,
    /// For each trial of the design, its place in [`Trials::list`].
    pub(super) trials: Vec<usize>,
    pub(super) stimuli: Vec<String>,
    /// Empty without phases.
    pub(super) phases: Vec<String>,
    /// Whether so few stimuli were repeated that all count as one.
    pub(super) is_pooled: bool,
}

impl Sample {
    /// `blocks` has each event's value of a column of that name, or is empty.
    ///
    /// # Errors
    /// [`NotApplicable`](crate::ErrorKind::NotApplicable) if no order of the trials could reach `alpha`.
    pub(super) fn new(trials: &Trials, blocks: &[Option<String>], alpha: f64) -> Result<Self> {
        let has_phases = !trials.phases.is_empty();
        let phase = |index: usize| trials.list[index].phase.unwrap_or(0);
        let counts = |&index: &usize| {
            let trial = &trials.list[index];
            trials.condition_of(trial).edge == Edge::Onset && (trial.phase.is_some() || !has_phases)
        };
        let onsets: Vec<usize> = (0..trials.list.len()).filter(counts).collect();
        let mut stimuli = grouped(onsets.iter().map(|&index| trials.list[index].condition));
        stimuli.retain(|places| {
            let is_elsewhere = |&place: &usize| phase(onsets[place]) != phase(onsets[places[0]]);
            places.len() > 1 && (!has_phases || places.iter().any(is_elsewhere))
        });
        let n_repeated: usize = stimuli.iter().map(Vec::len).sum();
        let is_pooled = !has_phases && 2 * n_repeated < onsets.len();
        if is_pooled {
            stimuli = vec![(0..onsets.len()).collect()];
        }

        let mut phases: Vec<usize> = stimuli
            .iter()
            .flatten()
            .map(|&place| phase(onsets[place]))
            .collect();
        phases.sort_unstable();
        phases.dedup();
        let breaks = breaks_before(trials, &onsets, blocks);
        let mut labelled = Vec::new();
        for (stimulus, places) in stimuli.iter().enumerate() {
            labelled.extend(places.iter().map(|&place| {
                let label = Label {
                    stimulus,
                    phase: phases.partition_point(|&earlier| earlier < phase(onsets[place])),
                    breaks: breaks[place],
                    position: (place as f64 + 0.5) / onsets.len() as f64,
                };
                (onsets[place], label)
            }));
        }
        labelled.sort_by_key(|&(index, label)| (label.phase, index));
        let (indices, labels) = labelled.into_iter().unzip();
        let design = Design::new(labels, phases.len().max(1));
        check(&design, has_phases, alpha)?;

        let name = |places: &Vec<usize>| match is_pooled {
            true => ALL_STIMULI.to_string(),
            false => trials
                .condition_of(&trials.list[onsets[places[0]]])
                .stimulus
                .clone(),
        };
        Ok(Self {
            design,
            trials: indices,
            stimuli: stimuli.iter().map(name).collect(),
            phases: phases
                .iter()
                .filter_map(|&phase| trials.phases.get(phase).cloned())
                .collect(),
            is_pooled,
        })
    }

    /// `values` has one for each of [`Trials::list`].
    pub(super) fn pick(&self, values: &[f64]) -> Vec<f64> {
        self.trials.iter().map(|&trial| values[trial]).collect()
    }
}

/// For each of `onsets`, how many blocks ended before it. Without a column of blocks, pauses end them.
fn breaks_before(trials: &Trials, onsets: &[usize], blocks: &[Option<String>]) -> Vec<usize> {
    if blocks.is_empty() {
        let times: Vec<Time> = onsets
            .iter()
            .map(|&index| trials.list[index].time)
            .collect();
        return pauses_before(&times);
    }
    let block = |&index: &usize| &blocks[trials.list[index].event];
    let runs = onsets.chunk_by(|a, b| block(a) == block(b)).enumerate();
    runs.flat_map(|(breaks, run)| run.iter().map(move |_| breaks))
        .collect()
}

/// An order and its reverse score alike, so p cannot fall below 2 over the number of orders.
fn check(design: &Design, has_phases: bool, alpha: f64) -> Result<()> {
    let has_orders = 2.0 * (-design.log_orders()).exp() <= alpha;
    if has_orders && Ends::new(design, design.session.span).degrees() > 0 {
        return Ok(());
    }
    Err(if !has_phases {
        Error::not_applicable(
            "the stimuli are repeated too seldom for any order of the trials to stand out",
            "include five trials of a stimulus, or more",
        )
    } else if has_orders && design.session.span == Span::Phases {
        Error::not_applicable(
            "the first phase and the last share too few trials of the same stimuli",
            "choose two phases with --phases COLUMN=A:B",
        )
    } else {
        Error::not_applicable(
            "the phases share too few trials of the same stimuli for any difference to stand out",
            "choose longer phases, or leave out --phases to follow the whole session",
        )
    })
}
