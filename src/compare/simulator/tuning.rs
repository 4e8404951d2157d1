//! The tuning with which a virtual recording begins.
//!
//! Half of them take the recording's own, which has the right shape whatever that is. The others draw theirs from a
//! broad range, since measured tuning is noisy and already holds a part of any change.

use super::draw::{Dice, Range};
use super::{EARLY, Experiment, LATE, Response, UnitProfile};

pub(super) const SPREAD: Range = Range::new(
    "Drawn tuning: the SD of the log early response over conditions",
    0.1,
    1.0,
);
pub(super) const LINK: Range = Range::new(
    "Drawn tuning: the slope of the log late response on the log early one",
    0.0,
    1.4,
);
pub(super) const RESIDUAL: Range = Range::new(
    "Drawn tuning: the SD of the log late response that the early one does not carry",
    0.05,
    0.7,
);
const BEND: Range = Range::new("The link's curvature", -0.25, 0.25);
const LINK_SPREAD: Range = Range::new("The SD of the link over units", 0.0, 0.4);
const SHARED: Range = Range::new(
    "The share of tuning that all units have in common",
    0.0,
    0.7,
);

#[derive(Debug, Clone, Copy)]
enum Shape {
    /// The recording's, with the late tuning moved this share of the way to the early one. Noise weakens their link.
    Measured { pull: f32 },
    /// Log responses are normal.
    Scattered,
    /// A bell over the conditions on a floor, `narrowing` times as narrow late as early.
    Bell { width: f32, narrowing: f32 },
}

/// What all units of one virtual recording have in common.
struct Plan {
    shape: Shape,
    spread: f32,
    link: f32,
    link_spread: f32,
    bend: f32,
    residual: f32,
    shared: f32,
    /// For each condition, the standard normal values that units share.
    common: Vec<Response>,
}

/// For each unit and condition, the responses as shares of the unit's mean over that edge's conditions.
pub(super) fn draw(experiment: &Experiment, dice: &mut Dice) -> Vec<Vec<Response>> {
    let plan = Plan::draw(experiment, dice);
    let of_unit = |unit: &UnitProfile| {
        let mut tuning = plan.tuning(unit, dice);
        for edge in &experiment.schedule.edges {
            normalise(&mut tuning[edge.clone()]);
        }
        tuning
    };
    experiment.units.iter().map(of_unit).collect()
}

/// Scales each window's responses to a mean of 1.
pub(super) fn normalise(tuning: &mut [Response]) {
    for window in [EARLY, LATE] {
        let sum: f32 = tuning.iter().map(|response| response[window]).sum();
        let scale = tuning.len() as f32 / sum;
        tuning
            .iter_mut()
            .for_each(|response| response[window] *= scale);
    }
}

impl Plan {
    fn draw(experiment: &Experiment, dice: &mut Dice) -> Self {
        let shape = if experiment.knows_tuning() && dice.chance(0.5) {
            Shape::Measured {
                pull: dice.between(0.0, 0.35),
            }
        } else if dice.chance(0.3) {
            Shape::Bell {
                width: dice.between(0.08, 0.3),
                narrowing: dice.between(0.8, 2.0),
            }
        } else {
            Shape::Scattered
        };
        let n_conditions = experiment.schedule.conditions.len();
        Self {
            shape,
            spread: dice.within(&SPREAD),
            link: dice.within(&LINK),
            link_spread: dice.sometimes(0.5, &LINK_SPREAD),
            bend: dice.sometimes(0.4, &BEND),
            residual: dice.within(&RESIDUAL),
            shared: dice.sometimes(0.3, &SHARED),
            common: (0..n_conditions)
                .map(|_| [dice.normal(), dice.normal()])
                .collect(),
        }
    }

    fn tuning(&self, unit: &UnitProfile, dice: &mut Dice) -> Vec<Response> {
        match self.shape {
            Shape::Measured { pull } => (unit.tuning.iter())
                .map(|&[early, late]| [early, late + pull * (early - late)])
                .collect(),
            Shape::Scattered => self.scattered(dice),
            Shape::Bell { width, narrowing } => self.bell(width, narrowing, dice),
        }
    }

    fn scattered(&self, dice: &mut Dice) -> Vec<Response> {
        let link = self.link + self.link_spread * dice.normal();
        let [shared, private] = [self.shared, 1.0 - self.shared].map(f32::sqrt);
        let response = |common: &Response| {
            let [z, stray] = common.map(|common| shared * common + private * dice.normal());
            let early = self.spread * z;
            let late = link * early + self.bend * early * early + self.residual * stray;
            [early.exp(), late.exp()]
        };
        self.common.iter().map(response).collect()
    }

    fn bell(&self, width: f32, narrowing: f32, dice: &mut Dice) -> Vec<Response> {
        let best = dice.between(0.0, 1.0);
        let floor = (-3.0 * self.spread).exp();
        // Squaring favours bells that are nearly smooth, where the curved link is all that there is.
        let residual = self.residual * self.residual;
        let response = |condition: usize| {
            let offset = (condition as f32 / self.common.len() as f32 - best).abs();
            let distance = offset.min(1.0 - offset) / width;
            let [early, late] = [distance, distance * narrowing]
                .map(|distance| floor + (-distance * distance / 2.0).exp());
            [early, late * (residual * dice.normal()).exp()]
        };
        (0..self.common.len()).map(response).collect()
    }
}
