//! Worlds in which tuning changes over the session for reasons other than surprise.
//!
//! Each gives every response a course: the factors on its early and its late volley as the session goes on.

use std::ops::Range;

use rand::Rng;

use super::session::{log_normal, normal};
use super::tuning::{Factors, LATE_SPIKES, Tuning, edge_mean};
use super::{Design, World};
use crate::stats::random::Generator;

/// A course is constant within each of this many equal parts of the session.
const STEPS: usize = 50;
/// By how much the exponent of sharpened tuning grows over the session.
const SHARPENING: f64 = 0.6;
/// The share of a unit's mean late response that the early input carries, where a world tells the two inputs apart.
const CARRIED: f64 = 0.6;
/// How many stimuli in a row wander together in the `SharedDrift` world.
const NEIGHBOURS: usize = 2;

/// One response's factors through the session.
#[derive(Debug, Clone)]
pub(super) struct Course([Factors; STEPS]);

impl Course {
    /// `factors` is called with each step's share of the session, in order.
    fn new(mut factors: impl FnMut(f64) -> Factors) -> Self {
        Self(std::array::from_fn(|step| {
            factors((step as f64 + 0.5) / STEPS as f64)
        }))
    }

    pub(super) fn at(&self, progress: f64) -> Factors {
        self.0[((progress * STEPS as f64) as usize).min(STEPS - 1)]
    }
}

/// Gives a unit bell-shaped tuning around one stimulus, narrower late than early. Its mean rates stay.
pub(super) fn make_bell_shaped(conditions: &mut [Tuning], generator: &mut Generator) {
    const FLOOR: f64 = 0.07;
    const LATE_WIDTH: f64 = 0.6;
    let n_stimuli = (conditions.len() / 2) as f64;
    let width = n_stimuli / 5.0 * log_normal(generator, 0.25);
    for edge in 0..2 {
        let best = generator.r#gen::<f64>() * (n_stimuli - 1.0);
        let bell = |width: f64| {
            let height =
                |stimulus: usize| FLOOR + (-0.5 * ((stimulus as f64 - best) / width).powi(2)).exp();
            let heights: Vec<f64> = (0..conditions.len() / 2).map(height).collect();
            let mean = heights.iter().sum::<f64>() / n_stimuli;
            heights.into_iter().map(move |height| height / mean)
        };
        let shapes = bell(width).zip(bell(LATE_WIDTH * width));
        let early = edge_mean(conditions, edge, |tuning| tuning.early);
        let late = edge_mean(conditions, edge, |tuning| tuning.late);
        for (tuning, (early_shape, late_shape)) in
            conditions.iter_mut().skip(edge).step_by(2).zip(shapes)
        {
            tuning.early = early * early_shape;
            tuning.late = late * late_shape;
            tuning.expected = late * early_shape;
        }
    }
}

/// The course of each of a unit's conditions; none in a world that needs none.
///
/// `switch` is the share of the session at which the state of the whole population changes.
pub(super) fn courses(
    design: &Design,
    conditions: &[Tuning],
    switch: f64,
    generator: &mut Generator,
) -> Vec<Course> {
    let effect = design.effect;
    let unit_draw = normal(generator);
    let mut shared_drifts: [Option<Course>; 2] = [None, None];
    let course = |(kind, tuning): (usize, &Tuning)| {
        let mean_of = |value: &dyn Fn(&Tuning) -> f64| edge_mean(conditions, kind % 2, value);
        let drive = tuning.early / mean_of(&|other| other.early);
        let strength = tuning.late / mean_of(&|other| other.late);
        // The tuning raised to a growing power, and scaled so that the unit's mean response stays.
        let sharpened = |progress: f64| {
            let power = SHARPENING * effect * progress;
            tuning.late.powf(power) * mean_of(&|other| other.late)
                / mean_of(&|other| other.late.powf(1.0 + power))
        };
        // The share of this late response that comes from an input of its own.
        let late_only = (1.0 - CARRIED * drive / strength).max(0.0);
        let mut walk = Wandering::new(0.4 * effect);
        Some(match design.world {
            World::Sharpening | World::BellSharpening => {
                Course::new(|t| Factors::late(sharpened(t)))
            }
            World::SharpeningWalk => {
                Course::new(|t| Factors::late(sharpened(t) * walk.step(generator)))
            }
            World::BcmLike => {
                let growth = 0.6 * effect * (tuning.late / LATE_SPIKES - 1.0).tanh();
                Course::new(|t| Factors::late((1.0 + growth * t).max(0.0)))
            }
            World::HebbianGrowth => Course::new(|t| Factors::late(1.0 + 0.3 * effect * drive * t)),
            World::Adaptation => {
                let depth = effect * drive / (1.0 + drive);
                Course::new(|t| Factors::both((-depth * (1.0 - (-3.0 * t).exp())).exp()))
            }
            World::Depression => {
                Course::new(|t| Factors::late(1.0 / (1.0 + 0.5 * effect * drive * t)))
            }
            World::StateSwitch => {
                let late = (0.3 * effect * (1.0 + unit_draw)).exp();
                let after = Factors {
                    early: late.sqrt(),
                    late,
                };
                Course::new(|t| if t < switch { Factors::NONE } else { after })
            }
            World::RandomWalk => Course::new(|_| Factors::late(walk.step(generator))),
            World::RevertingDrift => {
                let mut drift = Wandering::reverting(0.3 * effect, generator);
                Course::new(|_| Factors::late(drift.step(generator)))
            }
            World::ElectrodeDrift => {
                Course::new(|t| Factors::both((0.6 * effect * unit_draw * t).exp()))
            }
            World::LateInput => {
                let unexplained = strength / drive.powf(design.link);
                Course::new(|t| Factors::late(unexplained.powf(SHARPENING * effect * t)))
            }
            World::StateChange => {
                let after = Factors::late(1.0 + 0.6 * effect * late_only);
                Course::new(|t| if t < switch { Factors::NONE } else { after })
            }
            World::UnequalAdaptation => Course::new(|t| {
                let fading = effect * (1.0 - (-3.0 * t).exp());
                let (early, slower) = ((-0.6 * fading).exp(), (-0.15 * fading).exp());
                Factors {
                    early,
                    late: early * (1.0 - late_only) + slower * late_only,
                }
            }),
            World::SharedDrift => {
                let of_edge = &mut shared_drifts[kind % 2];
                if (kind / 2) % NEIGHBOURS == 0 {
                    let mut drift = Wandering::reverting(0.3 * effect, generator);
                    *of_edge = Some(Course::new(|_| Factors::both(drift.step(generator))));
                }
                of_edge.clone()?
            }
            _ => return None,
        })
    };
    conditions.iter().enumerate().map_while(course).collect()
}

/// The seconds by which responses come late at this share of the session.
pub(super) fn delay(design: &Design, progress: f64) -> f64 {
    match design.world {
        World::LatencySlide => 0.005 * design.effect * (1.0 - progress),
        _ => 0.0,
    }
}

/// The shares of the session between which a unit is recorded.
pub(super) fn presence(design: &Design, generator: &mut Generator) -> Range<f64> {
    if design.world != World::Turnover {
        return 0.0..1.0;
    }
    let moment = generator.gen_range(0.2..0.8);
    match generator.gen_bool((0.4 * design.effect).min(1.0)) {
        true if generator.r#gen() => 0.0..moment,
        true => moment..1.0,
        false => 0.0..1.0,
    }
}

/// A factor whose logarithm takes random steps.
struct Wandering {
    log_factor: f64,
    /// The share of it that one step keeps.
    memory: f64,
    step_sd: f64,
}

impl Wandering {
    /// A random walk, whose logarithm has the standard deviation `spread` as the session ends.
    fn new(spread: f64) -> Self {
        Self {
            log_factor: 0.0,
            memory: 1.0,
            step_sd: spread / (STEPS as f64).sqrt(),
        }
    }

    /// Has the standard deviation `spread` throughout, and forgets its past in a third of the session.
    fn reverting(spread: f64, generator: &mut Generator) -> Self {
        let memory = (-3.0 / STEPS as f64).exp();
        Self {
            log_factor: spread * normal(generator),
            memory,
            step_sd: spread * (1.0 - memory * memory).sqrt(),
        }
    }

    fn step(&mut self, generator: &mut Generator) -> f64 {
        self.log_factor = self.memory * self.log_factor + self.step_sd * normal(generator);
        self.log_factor.exp()
    }
}
