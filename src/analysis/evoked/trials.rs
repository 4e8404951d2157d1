//! Conditions, their trials, and the ways in which trials are split.

use std::cmp::Ordering;

use crate::analysis::raster::Grouping;
use crate::analysis::{Align, Settings};
use crate::stats::inference::between_groups;
use crate::stats::median;
use crate::{Event, Recording, Time, Window};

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

    pub(super) fn of(self, event: &Event) -> Option<Time> {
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
    /// 0 for the first half of its condition's trials, 1 for the rest.
    pub(crate) half: usize,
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
    /// Left out because their windows were not wholly observed.
    pub(crate) unobserved: usize,
    /// Left out because they repeat the time and the condition of another, which would put one response in both sets.
    pub(crate) repeated: usize,
}

impl Trials {
    pub(super) fn new(recording: &Recording, settings: &Settings, latency: Time) -> Self {
        let events = recording.events();
        let edges = if uses_offsets(events, settings) {
            &[Edge::Onset, Edge::Offset][..]
        } else {
            &[Edge::Onset]
        };
        let mut anchors: Vec<(&str, Edge, Time, usize)> = (events.iter().enumerate())
            .flat_map(|(index, e)| {
                edges
                    .iter()
                    .filter_map(move |&edge| Some((&*e.stimulus, edge, edge.of(e)?, index)))
            })
            .collect();
        let all = anchors.len();
        let needed = Window::new(Time::ZERO, latency + settings.late.end);
        anchors.retain(|anchor| recording.observed().covers(needed.shifted(anchor.2)));
        let observed = anchors.len();
        anchors.sort_by(|a, b| by_value(a.0, b.0).then(a.cmp(b)));
        anchors.dedup_by_key(|anchor| (anchor.0, anchor.1, anchor.2));

        let mut trials = Self {
            unobserved: all - observed,
            repeated: observed - anchors.len(),
            ..Self::default()
        };
        for (condition, own) in anchors
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .enumerate()
        {
            trials.conditions.push(Condition {
                stimulus: own[0].0.into(),
                edge: own[0].1,
                n_trials: own.len(),
            });
            trials.list.extend(
                own.iter()
                    .enumerate()
                    .map(|(rank, &(_, _, time, event))| Trial {
                        time,
                        condition,
                        event,
                        half: usize::from(rank >= own.len() / 2),
                        rank,
                    }),
            );
        }
        trials.list.sort_by_key(|trial| trial.time);
        trials
    }

    /// The conditions with at least `fewest` trials, grouping those of their trials that `keep` accepts.
    pub(in crate::analysis) fn by_condition(
        &self,
        fewest: usize,
        keep: impl Fn(&Trial) -> bool,
    ) -> Grouping {
        let enough = |trial: &Trial| self.conditions[trial.condition].n_trials >= fewest;
        Grouping::new(
            self.list
                .iter()
                .map(|trial| (enough(trial) && keep(trial)).then_some(trial.condition)),
        )
    }

    /// The groups of `grouping` that are onsets, and those that are offsets if there are any.
    pub(in crate::analysis) fn by_edge(&self, grouping: &Grouping) -> Vec<Vec<usize>> {
        let mut edges = vec![Edge::Onset; grouping.len()];
        grouping.members().for_each(|(trial, group)| {
            edges[group] = self.conditions[self.list[trial].condition].edge
        });
        let groups = |edge: Edge| {
            (0..edges.len())
                .filter(|&group| edges[group] == edge)
                .collect::<Vec<_>>()
        };
        [Edge::Onset, Edge::Offset]
            .map(groups)
            .into_iter()
            .filter(|groups| !groups.is_empty())
            .collect()
    }

    /// Whether stimuli came in blocks, so that slow drift looks like tuning.
    pub(crate) fn are_blocked(&self) -> bool {
        let mut ranks = vec![Vec::new(); self.conditions.len()];
        self.list
            .iter()
            .enumerate()
            .for_each(|(rank, trial)| ranks[trial.condition].push(rank as f64));
        // One edge is enough, and both would count each presentation twice.
        let onsets = ranks
            .into_iter()
            .zip(&self.conditions)
            .filter(|(_, condition)| condition.edge == Edge::Onset);
        let onsets: Vec<_> = onsets.map(|(ranks, _)| ranks).collect();
        between_groups(&onsets).is_some_and(|(share, p)| share > 0.02 && p < 0.001)
    }

    /// How many trials begin within `span` of the one before.
    pub(super) fn crowded(&self, span: Time) -> usize {
        self.list
            .windows(2)
            .filter(|pair| pair[1].time - pair[0].time < span)
            .count()
    }
}

fn uses_offsets(events: &[Event], settings: &Settings) -> bool {
    let durations: Vec<f64> = events
        .iter()
        .filter_map(|event| Some((event.offset? - event.onset).millis()))
        .collect();
    let gaps: Vec<f64> = events
        .windows(2)
        .filter_map(|pair| Some((pair[1].onset - pair[0].offset?).millis()))
        .collect();
    let is_long = |values: &[f64]| {
        median(values).is_some_and(|typical| typical >= settings.align_gap.millis())
    };
    match settings.align {
        Align::Auto => is_long(&durations) && is_long(&gaps),
        Align::Onset => false,
        Align::Both => true,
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
        Trials::new(&recording, &Settings::default(), Time::ZERO)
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
                enough.unobserved,
                enough.repeated
            ),
            (4, 5, 35, 1)
        );
        let splits: Vec<_> = enough
            .list
            .iter()
            .map(|trial| (trial.half, trial.set()))
            .collect();
        assert_eq!(splits, [(0, 0), (0, 1), (1, 0), (1, 1), (1, 0)]);
    }

    #[test]
    fn blocks_are_told_from_interleaving() {
        assert!(trials(5, |i| i / 10, 50_000).are_blocked());
        assert!(!trials(5, |i| i % 4, 50_000).are_blocked());
    }
}
