//! The courses that a change may take from its start to its end.

use serde::{Deserialize, Serialize};

use super::design::{Clock, Span};

/// The time constant, in repeats, of the fastest course. It is 86% over by the second trial.
const FASTEST: f64 = 0.5;
/// Time constants for estimates lie this many to a doubling.
const PER_DOUBLING: f64 = 4.0;
const MOST_STEPS: usize = 32;
/// A ramp may begin and end at any of these parts of the span.
const RAMP_PARTS: usize = 8;

/// The kind of course that fitted best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CourseKind {
    /// At one pace, through all of the span or a part of it.
    Ramp,
    /// Fast at first, and ever slower with each repeat.
    Saturating,
    /// All at once.
    Step,
}

/// How much of a change has happened by each trial.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Course {
    /// Rises evenly between two positions.
    Ramp { from: f64, to: f64 },
    /// Rises by the same with each repeat.
    Repeats,
    /// `1 − exp(−repeat / tau)`
    Saturating { tau: f64 },
    /// Jumps at a position.
    Step { at: f64 },
}

impl Course {
    pub(super) const STEADY: Self = Self::Ramp { from: 0.0, to: 1.0 };

    /// The few courses that a test tries. Any course that keeps to one direction is close to one of them.
    pub(super) fn for_tests(clock: &Clock, n_phases: usize) -> Vec<Self> {
        let mut courses = vec![Self::STEADY];
        if clock.span != Span::Phases {
            courses.extend(Self::saturating(1.0, clock.n_repeats as f64 / 3.0, 1.0));
            courses.extend([0.25, 0.5, 0.75].map(|at| Self::Step { at }));
        } else if n_phases > 2 {
            let between = |phase| (phase as f64 - 0.5) / (n_phases - 1) as f64;
            courses.extend((1..n_phases).map(|phase| Self::Step { at: between(phase) }));
        }
        courses
    }

    /// The many courses that an estimate chooses from. The first is [`Self::STEADY`].
    pub(super) fn for_estimates(clock: &Clock) -> Vec<Self> {
        let mut courses = vec![Self::STEADY];
        courses.extend((clock.span == Span::Session).then_some(Self::Repeats));
        if !clock.shows_pace() {
            return courses;
        }
        courses.extend(Self::saturating(
            FASTEST,
            clock.n_repeats as f64,
            PER_DOUBLING,
        ));
        let n_steps = clock.n_repeats.min(MOST_STEPS);
        let share = |part: usize, of: usize| part as f64 / of as f64;
        courses.extend((1..n_steps).map(|step| Self::Step {
            at: share(step, n_steps),
        }));
        for first in 0..RAMP_PARTS {
            let ramps = (first + 1..=RAMP_PARTS).map(|last| Self::Ramp {
                from: share(first, RAMP_PARTS),
                to: share(last, RAMP_PARTS),
            });
            courses.extend(ramps.filter(|&ramp| ramp != Self::STEADY));
        }
        courses
    }

    fn saturating(fastest: f64, slowest: f64, per_doubling: f64) -> impl Iterator<Item = Self> {
        let taus = (0..).map(move |step| fastest * (f64::from(step) / per_doubling).exp2());
        taus.take_while(move |&tau| tau <= slowest)
            .map(|tau| Self::Saturating { tau })
    }

    /// Its value at each trial.
    pub(super) fn values(self, clock: &Clock) -> Vec<f64> {
        let positions = clock.positions.iter();
        match self {
            Self::Ramp { from, to } => positions
                .map(|position| ((position - from) / (to - from)).clamp(0.0, 1.0))
                .collect(),
            Self::Step { at } => positions
                .map(|&position| f64::from(position > at))
                .collect(),
            Self::Repeats => clock.repeats.iter().map(|&repeat| repeat as f64).collect(),
            Self::Saturating { tau } => {
                let repeats = clock.repeats.iter();
                repeats
                    .map(|&repeat| 1.0 - (-(repeat as f64) / tau).exp())
                    .collect()
            }
        }
    }

    /// Its start and its end, from its `values`. A course in time has them at the first trial of all and at the last.
    /// A course in repeats ends at the mean last trial of a series.
    pub(super) fn ends(self, clock: &Clock, values: &[f64]) -> [f64; 2] {
        if matches!(self, Self::Ramp { .. } | Self::Step { .. }) {
            return [f64::min, f64::max]
                .map(|extreme| values.iter().copied().reduce(extreme).unwrap_or(0.0));
        }
        let weighted_last =
            |trials: &Vec<usize>| trials.len() as f64 * values[trials[trials.len() - 1]];
        [
            0.0,
            clock.series.iter().map(weighted_last).sum::<f64>() / values.len() as f64,
        ]
    }

    pub(super) fn kind(self) -> CourseKind {
        match self {
            Self::Ramp { .. } | Self::Repeats => CourseKind::Ramp,
            Self::Saturating { .. } => CourseKind::Saturating,
            Self::Step { .. } => CourseKind::Step,
        }
    }

    /// How many numbers were chosen to give it its shape.
    pub(super) fn n_parameters(self) -> usize {
        match self {
            Self::Repeats => 0,
            _ if self == Self::STEADY => 0,
            Self::Ramp { .. } => 2,
            Self::Saturating { .. } | Self::Step { .. } => 1,
        }
    }

    /// The repeats after the first trial by which it is half over, in a series of `n_repeats`.
    pub(super) fn half_repeats(self, n_repeats: usize) -> f64 {
        let n_repeats = n_repeats as f64;
        let at = |position: f64| (position * n_repeats - 0.5).max(0.0);
        match self {
            Self::Ramp { from, to } => at(f64::midpoint(from, to)),
            Self::Repeats => at(0.5),
            Self::Step { at: position } => at(position),
            Self::Saturating { tau } => {
                let left_at_end = (-(n_repeats - 1.0) / tau).exp();
                -tau * f64::midpoint(1.0, left_at_end).ln()
            }
        }
    }

    /// The half times that it stands for: those up to halfway to the next courses of its kind.
    pub(super) fn half_repeats_range(self, n_repeats: usize) -> [f64; 2] {
        let half = self.half_repeats(n_repeats);
        match self {
            Self::Saturating { tau } if tau <= FASTEST => [0.0, half.max(1.0)],
            Self::Saturating { .. } => [-0.5, 0.5].map(|step| half * (step / PER_DOUBLING).exp2()),
            _ => {
                let margin = (n_repeats as f64 / MOST_STEPS as f64).max(0.5);
                [(half - margin).max(0.0), half + margin]
            }
        }
    }
}
