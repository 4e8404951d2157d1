//! What changes in real sessions without any learning. Every rule is simulated with these, and each of them is present
//! in some virtual recordings and absent from the others.

use super::draw::{Dice, Range};
use super::{EARLY, Experiment, LATE, Response};
use crate::analysis::signature::counts::QUARTERS;
use crate::synth::Rule;

pub(super) const GAIN: Range = Range::new(
    "Gain: the change in log late response that all units share, of which the early response follows a part",
    -1.1,
    0.9,
);
pub(super) const UNIT_DRIFT: Range =
    Range::new("Each unit's own drift (the SD of its log change)", 0.0, 0.6);
pub(super) const ELECTRODE_DRIFT: Range = Range::new(
    "Electrode drift, which moves a unit's resting rate too (the SD of its log change)",
    0.0,
    0.7,
);
pub(super) const STATE_SWITCH: Range = Range::new(
    "A switch of state at a random time (the SD of its log effect)",
    0.0,
    0.5,
);
pub(super) const RESTING_DRIFT: Range = Range::new("The change in log resting rate", -0.8, 1.2);
pub(super) const TUNING_DRIFT: Range = Range::new(
    "Random drift of each response: steady, a random walk, or reverting to its mean (its SD)",
    0.0,
    0.6,
);
pub(super) const ADAPTATION: Range = Range::new(
    "Adaptation to single stimuli, or turnover of tuning (the typical loss)",
    0.0,
    0.8,
);
/// The share of virtual recordings in which each nuisance is present.
pub(crate) const PRESENCE: f32 = 0.3;
/// The share of a response that a nuisance always leaves.
const LEAST_FACTOR: f32 = 0.05;

/// A value in each quarter of the session.
pub(super) type Course = [f32; QUARTERS];
/// The middle of each quarter.
const TIMES: Course = [0.125, 0.375, 0.625, 0.875];

/// The share of a change that is complete in each quarter. It is linear at a `bend` of 0, and levels off above that.
pub(super) fn progress(bend: f32) -> Course {
    if bend.abs() < 0.01 {
        return TIMES;
    }
    TIMES.map(|time| (-bend * time).exp_m1() / (-bend).exp_m1())
}

/// How a random quantity moves over the session.
#[derive(Debug, Clone, Copy)]
enum Wander {
    Steady,
    Walk,
    Reverting,
}

impl Wander {
    const ALL: [Self; 3] = [Self::Steady, Self::Walk, Self::Reverting];

    /// Its change over the session has an SD of about `spread`.
    #[inline]
    fn course(self, spread: f32, dice: &mut Dice) -> Course {
        if spread == 0.0 {
            return Course::default();
        }
        let mut value = spread * dice.normal();
        match self {
            Self::Steady => TIMES.map(|time| value * time),
            Self::Walk => {
                value *= TIMES[0].sqrt();
                TIMES.map(|_| {
                    let next = value + 0.5 * spread * dice.normal();
                    std::mem::replace(&mut value, next)
                })
            }
            Self::Reverting => TIMES.map(|_| {
                value = 0.6 * value + 0.8 * spread * dice.normal();
                0.7 * value
            }),
        }
    }
}

/// Which responses adapt.
#[derive(Debug, Clone, Copy)]
enum Adapting {
    /// Those to certain stimuli, in all units.
    Stimuli,
    /// Those with a strong early part.
    ByEarly,
    /// Those with a strong late part.
    ByLate,
    /// All give way to the unit's response to another condition.
    Turnover,
}

/// The factors on one unit's rates in each quarter of the session.
pub(super) struct UnitCourse {
    pub(super) evoked: [Course; 2],
    /// With a mean of 1.
    pub(super) resting: Course,
}

/// The nuisances of one virtual recording.
pub(super) struct Nuisances {
    /// The logarithms of what all units share, in the early and the late window.
    common: [Course; 2],
    resting: Course,
    unit_drift: Drift,
    electrode_drift: Drift,
    tuning_drift: Drift,
    switch: Switch,
    adaptation: Adaptation,
}

#[derive(Clone, Copy)]
struct Drift {
    spread: f32,
    wander: Wander,
    /// How far the early response follows the late one.
    early_share: f32,
    /// How far it drifts by itself.
    early_spread: f32,
}

struct Switch {
    /// The share of each quarter that comes after it.
    after: Course,
    spread: f32,
    /// How much its effects on the two windows differ.
    imbalance: f32,
}

struct Adaptation {
    loss: f32,
    adapting: Adapting,
    early_share: f32,
    progress: Course,
    /// For each condition, how readily its responses adapt.
    readiness: Vec<f32>,
}

impl Nuisances {
    pub(super) fn draw(experiment: &Experiment, rule: Rule, dice: &mut Dice) -> Self {
        // Half of all recordings without learning are `gain`, so a common gain says nothing for or against learning.
        let gain = match rule {
            Rule::None => 0.0,
            Rule::Gain => dice.within(&GAIN),
            _ => dice.sometimes(0.5, &GAIN),
        };
        // The anticipating rule is the balance of the two windows, which a gain on just one of them would undo.
        let follows = if rule == Rule::PredictiveSpiking {
            1.0
        } else {
            early_share(dice)
        };
        let gains = [gain * follows, gain];
        let bend = dice.between(-1.0, 4.0);
        let switch = Switch::draw(dice);
        let shift = switch.effects(dice);
        let common = [EARLY, LATE].map(|window| {
            let gain = progress(bend).map(|done| gains[window] * done);
            std::array::from_fn(|at| gain[at] + shift[window] * switch.after[at])
        });
        // The gain acts on resting spikes too, or they drift by themselves, or they stay.
        let resting_change = match dice.chance(PRESENCE) {
            true => gains[EARLY],
            false => dice.sometimes(PRESENCE, &RESTING_DRIFT),
        };
        Self {
            common,
            resting: progress(bend).map(|done| resting_change * done),
            unit_drift: Drift::draw(dice.sometimes(0.5, &UNIT_DRIFT), dice),
            electrode_drift: Drift::draw(dice.sometimes(PRESENCE, &ELECTRODE_DRIFT), dice),
            tuning_drift: Drift::draw(dice.sometimes(0.5, &TUNING_DRIFT), dice),
            switch,
            adaptation: Adaptation::draw(experiment, dice),
        }
    }

    pub(super) fn of_unit(&self, dice: &mut Dice) -> UnitCourse {
        let drift = self.unit_drift.courses(dice);
        let electrode = (self.electrode_drift.wander).course(self.electrode_drift.spread, dice);
        let shift = self.switch.effects(dice);
        let evoked = [EARLY, LATE].map(|window| {
            std::array::from_fn(|at| {
                let switched = shift[window] * self.switch.after[at];
                (self.common[window][at] + drift[window][at] + electrode[at] + switched).exp()
            })
        });
        let resting: Course = std::array::from_fn(|at| (self.resting[at] + electrode[at]).exp());
        let mean_resting = resting.iter().sum::<f32>() / QUARTERS as f32;
        UnitCourse {
            evoked,
            resting: resting.map(|factor| factor / mean_resting),
        }
    }

    /// The factors on one response in each quarter of its condition's trials. `tuning` is the unit's.
    #[inline]
    pub(super) fn of_response(
        &self,
        tuning: &[Response],
        condition: usize,
        dice: &mut Dice,
    ) -> [Course; 2] {
        let drift = self.tuning_drift.courses(dice);
        let adapted = self.adaptation.factors(tuning, condition);
        [EARLY, LATE].map(|window| {
            std::array::from_fn(|at| {
                let adapted = 1.0 + (adapted[window] - 1.0) * self.adaptation.progress[at];
                adapted * (1.0 + drift[window][at]).max(LEAST_FACTOR)
            })
        })
    }
}

/// The early response follows the late one not at all, wholly, or in part.
fn early_share(dice: &mut Dice) -> f32 {
    dice.between(-0.5, 1.5).clamp(0.0, 1.0)
}

impl Drift {
    fn draw(spread: f32, dice: &mut Dice) -> Self {
        let early_share = early_share(dice);
        let apart = if dice.chance(0.4) {
            (1.0 - early_share * early_share).sqrt()
        } else {
            0.0
        };
        Self {
            spread,
            wander: dice.one_of(&Wander::ALL),
            early_share,
            early_spread: spread * apart,
        }
    }

    #[inline]
    fn courses(&self, dice: &mut Dice) -> [Course; 2] {
        let late = self.wander.course(self.spread, dice);
        let apart = self.wander.course(self.early_spread, dice);
        let early = std::array::from_fn(|at| self.early_share * late[at] + apart[at]);
        [early, late]
    }
}

impl Switch {
    fn draw(dice: &mut Dice) -> Self {
        let time = dice.between(0.15, 0.85);
        Self {
            after: TIMES.map(|middle| (0.5 + (middle - time) * QUARTERS as f32).clamp(0.0, 1.0)),
            spread: dice.sometimes(PRESENCE, &STATE_SWITCH),
            imbalance: dice.between(0.0, 0.6),
        }
    }

    /// The step in log response, early and late.
    fn effects(&self, dice: &mut Dice) -> Response {
        let both = self.spread * dice.normal();
        [both, both + self.imbalance * self.spread * dice.normal()]
    }
}

impl Adaptation {
    fn draw(experiment: &Experiment, dice: &mut Dice) -> Self {
        use Adapting::*;
        let conditions = experiment.schedule.conditions.iter();
        Self {
            loss: dice.sometimes(PRESENCE, &ADAPTATION),
            adapting: dice.one_of(&[Stimuli, ByEarly, ByLate, Turnover]),
            early_share: early_share(dice),
            progress: progress(dice.between(0.0, 4.0)),
            readiness: conditions.map(|_| dice.between(0.0, 2.0)).collect(),
        }
    }

    /// The factors on a response at the end of the session.
    fn factors(&self, tuning: &[Response], condition: usize) -> Response {
        if self.loss == 0.0 {
            return [1.0; 2];
        }
        let response = tuning[condition];
        let losses = [self.early_share * self.loss, self.loss];
        let by = |strength: f32| losses.map(|loss| 1.0 / (1.0 + loss * strength));
        match self.adapting {
            Adapting::Stimuli => by(self.readiness[condition]),
            Adapting::ByEarly => by(response[EARLY]),
            Adapting::ByLate => by(response[LATE]),
            Adapting::Turnover => {
                let other = tuning[(condition + tuning.len() / 2 + 1) % tuning.len()];
                [EARLY, LATE].map(|at| 1.0 + 0.6 * losses[at] * (other[at] / response[at] - 1.0))
            }
        }
    }
}
