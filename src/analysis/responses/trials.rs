//! Conditions, their trials, and the ways in which trials are split.

use std::cmp::Ordering;

use super::phases::Phases;
use crate::analysis::epochs::{Cells, Deal};
use crate::stats::inference::between_groups;
use crate::{Columns, Event, Recording, Result, Time, Window};

/// The two sets into which each condition's trials are dealt.
pub(crate) const SET_NAMES: [&str; 2] = ["A", "B"];

/// The moment of a stimulus to which a condition is aligned.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Edge {
    Onset,
    Offset,
}

impl Edge {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Onset => "onset",
            Self::Offset => "offset",
        }
    }

    pub(crate) fn of(self, event: &Event) -> Option<Time> {
        match self {
            Self::Onset => Some(event.onset),
            Self::Offset => event.offset.filter(|&offset| offset > event.onset),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Condition {
    pub(crate) stimulus: String,
    pub(crate) edge: Edge,
    pub(crate) n_trials: usize,
}

impl Condition {
    pub(crate) fn name(&self) -> String {
        format!("{}:{}", self.stimulus, self.edge.name())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Trial {
    /// The onset or offset, without the latency.
    pub(crate) time: Time,
    pub(crate) condition: usize,
    pub(crate) event: usize,
    /// 0 for the first half of its condition's trials, 1 for the rest. With phases it is the half of those that holds its own.
    pub(crate) half: Option<usize>,
    /// Its place among [`Trials::phases`]. `None` without phases, or if it is in none of them.
    pub(crate) phase: Option<usize>,
    /// Its place among its condition's trials, from 0.
    pub(crate) rank: usize,
}

impl Trial {
    /// 0 and 1 in turn through its condition's trials: sets A and B.
    pub(crate) fn set(&self) -> usize {
        self.rank % 2
    }
}

/// The trials that count, in time order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trials {
    pub(crate) conditions: Vec<Condition>,
    pub(crate) list: Vec<Trial>,
    /// In the order over which change is measured. Empty if none were named.
    pub(crate) phases: Vec<String>,
    /// What else is known of each event, of which a trial names its own.
    pub(crate) event_columns: Columns,
    /// Left out because their windows were not wholly observed.
    pub(crate) n_unobserved: usize,
    /// Left out because they repeat the time and the condition of another, which would put one response in both sets.
    pub(crate) n_repeated: usize,
}

/// An onset or offset that may become a trial. The order of the fields sorts anchors by condition, then by time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Anchor<'a> {
    stimulus: &'a str,
    edge: Edge,
    time: Time,
    event: usize,
}

impl Anchor<'_> {
    fn shares_condition(&self, other: &Self) -> bool {
        self.stimulus == other.stimulus && self.edge == other.edge
    }
}

impl Trials {
    /// The `edges` of the recording's events after which it stays observed for `duration`.
    pub(crate) fn new(recording: &Recording, edges: &[Edge], duration: Time) -> Self {
        let needed = Window::new(Time::ZERO, duration);
        let mut anchors = Vec::new();
        for (index, event) in recording.events().iter().enumerate() {
            for &edge in edges {
                let anchor = edge.of(event).map(|time| Anchor {
                    stimulus: &event.stimulus,
                    edge,
                    time,
                    event: index,
                });
                anchors.extend(anchor);
            }
        }
        let n_all = anchors.len();
        anchors.retain(|anchor| recording.observed().covers(needed.shifted(anchor.time)));
        let n_observed = anchors.len();
        anchors.sort_by(|a, b| by_value(a.stimulus, b.stimulus).then(a.cmp(b)));
        anchors.dedup_by(|a, b| a.shares_condition(b) && a.time == b.time);

        let mut trials = Self {
            n_unobserved: n_all - n_observed,
            n_repeated: n_observed - anchors.len(),

            ..Self::default()
        };
        for anchors in anchors.chunk_by(Anchor::shares_condition) {
            trials.add_condition(anchors);
        }
        trials.list.sort_by_key(|trial| trial.time);
        trials
    }

    /// The same trials in the phases that `phases` names, as `--phases` takes them.
    pub(crate) fn in_phases(mut self, recording: &Recording, phases: Option<&str>) -> Result<Self> {
        let Some(phases) = phases else {
            return Ok(self);
        };
        let Phases { names, of_events } = Phases::read(phases, recording)?;
        for trial in &mut self.list {
            trial.phase = of_events[trial.event];
            trial.half = trial
                .phase
                .map(|phase| Deal::HALVES.period(phase, names.len()));
        }
        self.phases = names;
        Ok(self)
    }

    fn add_condition(&mut self, anchors: &[Anchor]) {
        let n_trials = anchors.len();
        for (rank, anchor) in anchors.iter().enumerate() {
            self.list.push(Trial {
                time: anchor.time,
                condition: self.conditions.len(),
                event: anchor.event,
                half: Some(Deal::HALVES.period(rank, n_trials)),
                phase: None,
                rank,
            });
        }
        self.conditions.push(Condition {
            stimulus: anchors[0].stimulus.into(),
            edge: anchors[0].edge,
            n_trials,
        });
    }

    pub(crate) fn condition_of(&self, trial: &Trial) -> &Condition {
        &self.conditions[trial.condition]
    }

    pub(crate) fn has_offsets(&self) -> bool {
        self.conditions
            .iter()
            .any(|condition| condition.edge == Edge::Offset)
    }

    pub(crate) fn deal(&self, deal: Deal) -> Cells {
        Cells::deal(self.list.iter().map(|trial| Some(trial.condition)), deal)
    }

    /// Like [`Self::deal`], with each trial's half as its period, so that the halves follow any phases.
    pub(crate) fn deal_by_half(&self, folds: usize, fewest: usize) -> Cells {
        let labels = self
            .list
            .iter()
            .map(|trial| trial.half.and(Some(trial.condition)));
        let half_of = |trial: usize, _, _| self.list[trial].half.unwrap_or(0);
        Cells::deal_with(labels, Deal::new(2, folds, fewest), half_of)
    }

    /// The onsets as one cell, and the offsets as another if there are any.
    pub(crate) fn pooled_by_edge(&self) -> Cells {
        let edges = self.list.iter().map(|trial| self.condition_of(trial).edge);
        Cells::deal(edges.map(|edge| Some(edge as usize)), Deal::WHOLE)
    }

    /// The conditions of `cells` that are onsets, and those that are offsets, as far as there are any.
    pub(crate) fn by_edge(&self, cells: &Cells) -> Vec<Vec<usize>> {
        let mut by_edge = vec![Vec::new(); 2];
        for (index, &condition) in cells.labels().iter().enumerate() {
            by_edge[self.conditions[condition].edge as usize].push(index);
        }
        by_edge.retain(|conditions| !conditions.is_empty());
        by_edge
    }

    /// Whether stimuli came in blocks, so that slow drift looks like tuning.
    ///
    /// They did if, in a one-way analysis of variance, they explain over 2% of the trials' order at p < 0.001.
    pub(crate) fn are_blocked(&self) -> bool {
        let mut places = vec![Vec::new(); self.conditions.len()];
        for (place, trial) in self.list.iter().enumerate() {
            // One edge is enough, and both would count each presentation twice.
            if self.condition_of(trial).edge == Edge::Onset {
                places[trial.condition].push(place as f64);
            }
        }
        places.retain(|places| !places.is_empty());
        between_groups(&places).is_some_and(|(share, p)| share > 0.02 && p < 0.001)
    }

    /// How many trials begin within `span` of the one before.
    pub(crate) fn count_crowded(&self, span: Time) -> usize {
        self.list
            .windows(2)
            .filter(|pair| pair[1].time - pair[0].time < span)
            .count()
    }
}

/// Numbers in order of value, before all other text.
fn by_value(a: &str, b: &str) -> Ordering {
    let value = |text: &str| text.parse::<f64>().unwrap_or(f64::INFINITY);
    value(a).total_cmp(&value(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trials(duration: i32, stimulus: impl Fn(i32) -> i32, observed_until: i32) -> Trials {
        let event = |i: i32| {
            let offset = Time::from_millis(1000 * i + duration);
            Event::new(
                Time::from_millis(1000 * i),
                Some(offset),
                stimulus(i).to_string(),
            )
        };
        let observed = [Window::from_millis(0, observed_until)]
            .into_iter()
            .collect();
        let recording = Recording::new(
            Vec::new(),
            (0..40).chain([0]).map(event).collect(),
            Some(observed),
        )
        .unwrap();
        let edges = crate::analysis::responses::Settings::default().edges(&recording);
        Trials::new(&recording, edges, Time::from_millis(40))
    }

    #[test]
    fn offsets_count_when_stimulus_and_gap_are_both_long_enough() {
        let conditions = |duration| trials(duration, |_| 1, 50_000).conditions.len();
        assert_eq!([99, 100, 900, 901].map(conditions), [1, 2, 2, 1]);
    }

    #[test]
    fn a_trial_counts_once_and_only_if_its_late_window_is_observed() {
        let (short, enough) = (trials(5, |_| 1, 4_039), trials(5, |_| 1, 4_040));
        assert_eq!(
            (
                short.list.len(),
                enough.list.len(),
                enough.n_unobserved,
                enough.n_repeated
            ),
            (4, 5, 35, 1)
        );
        let splits: Vec<_> = enough
            .list
            .iter()
            .map(|trial| (trial.half.unwrap(), trial.set()))
            .collect();
        assert_eq!(splits, [(0, 0), (0, 1), (1, 0), (1, 1), (1, 0)]);
    }

    #[test]
    fn blocks_are_told_from_interleaving() {
        assert!(trials(5, |i| i / 10, 50_000).are_blocked());
        assert!(!trials(5, |i| i % 4, 50_000).are_blocked());
    }
}
