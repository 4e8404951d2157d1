//! What each learning rule does to responses, as a formula on rates.
//!
//! A rule gives each response a *drive*: its growth, as a share of itself, for one unit of learning. With e and x the
//! early and the late response as shares of the unit's mean, and p the expected late response:
//!
//! ```text
//! error-driven         (x - p) / x,  2 (x - p) / (x + p),  x - p  or  ln(x / p)
//! hebbian              x,  e,  e x  or  ln x
//! bcm                  x (x - t),  (x - t) / x  or  tanh(3 (x - t)),  for a threshold t
//! predictive-spiking   early responses outgrow late ones, the more so where x is large
//! ```
//!
//! Each virtual recording draws one form, since nobody knows how a change in synapses shows in rates. The learning
//! rate is then set to give the drawn size, so that no rule is known by the size of its effect.

use super::draw::{Dice, Range};
use super::nuisances::{Course, progress};
use super::tuning::normalise;
use super::{EARLY, Experiment, LATE, Response};
use crate::synth::{Family, Rule};

pub(super) const SIZE: Range =
    Range::new("The size of learning (uniform in its logarithm)", 0.1, 1.0);
pub(super) const EARLY_SHARE: Range = Range::new(
    "If early responses learn too, their change relative to the late ones'",
    0.2,
    1.5,
);
pub(super) const SPILL: Range = Range::new(
    "If whole units learn too, their change relative to the size",
    0.0,
    2.5,
);
/// The share of virtual recordings in which the synapses that drive the early response learn, as in the circuits of
/// `synth --rule`. Both windows then change alike, and inputs that all stimuli share change whole units.
const FEED_FORWARD: f32 = 0.45;
pub(super) const RATE_SPREAD: Range =
    Range::new("The SD over units of the log learning rate", 0.0, 0.7);
/// No response is driven by more than this many times its drive. Tiny surprise cannot make large change.
const FASTEST: f32 = 3.0;
/// No factor of growth or decline has a larger logarithm.
const LARGEST_LOG: f32 = 2.0;
/// The share of a response that learning always leaves.
const LEAST_FACTOR: f32 = 0.02;

/// What learning does over the session.
pub(super) struct Learning {
    /// For each unit and condition, the factor by which its responses grow.
    pub(super) growth: Vec<Vec<Response>>,
    /// The size that came about, which saturation can make smaller than was drawn.
    pub(super) size: f32,
    /// The share of the growth that is complete in each quarter.
    pub(super) progress: Course,
}

#[derive(Debug, Clone, Copy)]
enum Form {
    Error,
    RelativeError,
    WeightedError,
    LogError,
    Late,
    Early,
    Product,
    LogLate,
    Quadratic,
    Linear,
    Switching,
}

/// One virtual recording's version of a rule.
pub(super) struct Plasticity {
    pub(super) rule: Rule,
    form: Form,
    /// Whether change builds on itself, so that growth is exponential.
    compounds: bool,
    early_share: f32,
    /// The change of whole units, relative to that of their tuning.
    spill: f32,
    /// How learning is spread over the session: it speeds up below 0, and levels off above.
    bend: f32,
    /// The mean late response as a share of the largest possible, or 0 if there is no such ceiling.
    saturation: f32,
    /// Whether the early response is driven by itself, and not by the late one.
    early_is_apart: bool,
    /// The factor on the prediction's slope, or on BCM's threshold.
    bias: f32,
    /// Whether BCM has one threshold for all units.
    shares_threshold: bool,
}

/// `start` is each unit's tuning, and `mismatches` the logarithm of its late response over what packets predict.
pub(super) fn learn(
    experiment: &Experiment,
    rule: Rule,
    size: f32,
    start: &[Vec<Response>],
    mismatches: &[f32],
    dice: &mut Dice,
) -> Learning {
    let mut learning = Learning {
        growth: start
            .iter()
            .map(|unit| vec![[1.0; 2]; unit.len()])
            .collect(),
        size: 0.0,
        progress: Course::default(),
    };
    if rule.family() == Family::NoLearning {
        return learning;
    }
    let plasticity = Plasticity::draw(rule, dice);
    learning.size = size;
    learning.progress = progress(plasticity.bend);
    let shows_tuning = experiment.schedule.shows_tuning();
    if rule.family() == Family::Anticipating {
        if shows_tuning {
            let sharpening = size * dice.between(0.0, 0.25);
            learning.growth = plasticity.retune(experiment, start, sharpening, dice);
        }
        anticipate(&mut learning.growth, size.ln_1p(), dice);
        return learning;
    }
    let mut unit_drives = plasticity.unit_drives(experiment, mismatches);
    if shows_tuning {
        learning.growth = plasticity.retune(experiment, start, size, dice);
        learning.size = tuning_change(experiment, start, &learning.growth);
        let spill = plasticity.spill * learning.size;
        plasticity.scale_units(&mut learning.growth, &unit_drives, spill);
    } else {
        // Only the differences between units can be seen.
        let mean = unit_drives.iter().sum::<f32>() / unit_drives.len() as f32;
        unit_drives.iter_mut().for_each(|drive| *drive -= mean);
        plasticity.scale_units(&mut learning.growth, &unit_drives, size);
    }
    learning
}

/// A size from the whole range.
pub(super) fn draw_size(dice: &mut Dice) -> f32 {
    dice.between(SIZE.low.ln(), SIZE.high.ln()).exp()
}

/// How learning is spread over the session: steadily in half of all recordings.
pub(super) fn draw_bend(dice: &mut Dice) -> f32 {
    if dice.chance(0.5) {
        dice.between(-1.5, 3.5)
    } else {
        0.0
    }
}

/// Early responses outgrow late ones by `lead` in their logarithm, as the first inputs of a sequence gain on the last.
fn anticipate(growth: &mut [Vec<Response>], lead: f32, dice: &mut Dice) {
    let late = dice.between(-0.4, 0.7);
    let spread = dice.between(0.1, 0.7);
    for unit in growth {
        let both = late + spread * dice.normal();
        let early = both + 1.0 + spread * dice.normal();
        let factors = [early, both].map(|drive| bounded_exp(lead * drive));
        for response in unit {
            *response = [EARLY, LATE].map(|window| response[window] * factors[window]);
        }
    }
}

impl Plasticity {
    /// Each form of the rules that change tuning, with nothing drawn.
    pub(super) fn plain_forms() -> Vec<Self> {
        let mut all = Vec::new();
        for &rule in Rule::ALL {
            let apart: &[bool] = match rule.family() {
                Family::ErrorDriven => &[false],
                Family::CorrelationDriven => &[false, true],
                _ => &[],
            };
            for &early_is_apart in apart {
                all.extend(Form::of(rule).iter().map(|&form| Self {
                    rule,
                    form,
                    compounds: false,
                    early_share: 0.0,
                    spill: 0.0,
                    bend: 0.0,
                    saturation: 0.0,
                    early_is_apart,
                    bias: 1.0,
                    shares_threshold: false,
                }));
            }
        }
        all
    }

    fn draw(rule: Rule, dice: &mut Dice) -> Self {
        use Form::*;
        let form = dice.one_of(Form::of(rule));
        let plasticity = Self {
            rule,
            form,
            compounds: match form {
                Error | Linear => false,
                LogError | LogLate => true,
                _ => dice.chance(0.5),
            },
            early_share: dice.sometimes(0.3, &EARLY_SHARE),
            spill: dice.sometimes(0.6, &SPILL),
            bend: draw_bend(dice),
            saturation: 0.0,
            early_is_apart: rule.family() == Family::CorrelationDriven && dice.chance(0.4),
            bias: dice.between(0.8, 1.2),
            shares_threshold: dice.chance(0.5),
        };
        if rule == Rule::PredictiveSpiking || dice.chance(FEED_FORWARD) {
            plasticity.feed_forward(dice)
        } else {
            plasticity
        }
    }

    /// The same rule as the circuits have it: the change in a synapse adds to the logarithm of both responses.
    fn feed_forward(self, dice: &mut Dice) -> Self {
        let (form, spill) = match self.rule {
            Rule::Predictive | Rule::Contrastive => (Form::WeightedError, dice.between(0.5, 2.0)),
            Rule::PredictiveCoding => (Form::LogError, dice.between(0.5, 2.0)),
            Rule::Bcm => (Form::Quadratic, dice.between(0.5, 2.5)),
            _ => (Form::Late, dice.between(1.5, 4.5)),
        };
        Self {
            form,
            compounds: true,
            early_share: dice.between(0.9, 1.3),
            bend: match self.rule.family() {
                Family::CorrelationDriven => dice.between(-3.0, 0.5),
                _ => dice.between(-1.5, 1.0),
            },
            saturation: dice.between(0.0, 0.3),
            spill,
            early_is_apart: false,
            shares_threshold: false,
            ..self
        }
    }

    /// The growth that changes each unit's tuning by about `size`, and leaves its mean response about as it was.
    fn retune(
        &self,
        experiment: &Experiment,
        start: &[Vec<Response>],
        size: f32,
        dice: &mut Dice,
    ) -> Vec<Vec<Response>> {
        let rate_spread = dice.sometimes(0.5, &RATE_SPREAD);
        let mut drives = Vec::with_capacity(start.len());
        let (mut squares, mut n) = (0.0, 0.0);
        for (unit, tuning) in experiment.units.iter().zip(start) {
            let rate = (rate_spread * dice.normal()).exp();
            let mut of_unit = Vec::with_capacity(tuning.len());
            for edge in &experiment.schedule.edges {
                let drives = self.drives(&tuning[edge.clone()], unit.strength);
                of_unit.extend(drives.iter().map(|drive| drive.map(|drive| rate * drive)));
            }
            for (drive, response) in of_unit.iter().zip(tuning) {
                squares += (drive[LATE] * response[LATE]).powi(2);
                n += 1.0;
            }
            drives.push(of_unit);
        }
        let step = (size / (squares / n).sqrt()).min(FASTEST) / self.early_share.max(1.0);
        for ([early, late], response) in drives.iter_mut().flatten().zip(start.iter().flatten()) {
            *early = factor(step * self.early_share * *early, self.compounds);
            // A logistic unit's activity, when its input grows by the logarithm of the factor.
            let grown = factor(step * *late, self.compounds);
            let odds = self.saturation * response[LATE];
            *late = grown * (1.0 + odds) / (1.0 + odds * grown);
        }
        drives
    }

    /// The drives of one unit's responses to one edge, less the part that would only change its gain.
    pub(super) fn drives(&self, tuning: &[Response], strength: f32) -> Vec<Response> {
        let slope = self.bias * slope_of_late_on_early(tuning);
        let threshold = if self.shares_threshold {
            self.bias / strength
        } else {
            self.bias
        };
        let of_response = |&[early, late]: &Response| {
            let reference = match self.rule {
                Rule::Predictive => (1.0 + slope * (early - 1.0)).max(0.05),
                Rule::Contrastive | Rule::PredictiveCoding => early,
                _ => threshold,
            };
            let drive = self.form.drive(early, late, reference);
            if self.early_is_apart {
                [self.form.drive(early, early, reference), drive]
            } else {
                [drive, drive]
            }
        };
        let mut drives: Vec<Response> = tuning.iter().map(of_response).collect();
        for window in [EARLY, LATE] {
            let growth = drives
                .iter()
                .zip(tuning)
                .map(|(d, r)| d[window] * r[window]);
            let gain = growth.sum::<f32>() / tuning.len() as f32;
            drives.iter_mut().for_each(|drive| drive[window] -= gain);
        }
        drives
    }

    /// What drives each unit as a whole: its surprise against packets, or how strongly it responds.
    fn unit_drives(&self, experiment: &Experiment, mismatches: &[f32]) -> Vec<f32> {
        let strengths = experiment.units.iter().map(|unit| unit.strength);
        match self.rule {
            Rule::Hebbian => strengths.map(|strength| strength.powf(0.7)).collect(),
            Rule::Bcm => strengths.map(|strength| strength.ln() + 0.3).collect(),
            _ => mismatches.to_vec(),
        }
    }

    /// Changes whole units in proportion to their drives, by `size` in the root mean square of the logarithm.
    fn scale_units(&self, growth: &mut [Vec<Response>], drives: &[f32], size: f32) {
        let squares: f32 = drives.iter().map(|drive| drive * drive).sum();
        let step = size / (squares / drives.len() as f32).sqrt().max(1e-6);
        for (unit, drive) in growth.iter_mut().zip(drives) {
            let factors = [self.early_share.min(1.12), 1.0].map(|s| bounded_exp(s * step * drive));
            for response in unit {
                *response = [EARLY, LATE].map(|window| response[window] * factors[window]);
            }
        }
    }
}

impl Form {
    fn of(rule: Rule) -> &'static [Self] {
        use Form::*;
        match rule {
            Rule::Predictive | Rule::Contrastive => &[Error, RelativeError, WeightedError],
            Rule::PredictiveCoding => &[LogError, RelativeError],
            Rule::Bcm => &[Quadratic, Linear, Switching],
            Rule::Hebbian => &[Late, Early, Product, LogLate, LogLate],
            _ => &[Late],
        }
    }

    /// `reference` is the expected late response, or BCM's threshold.
    fn drive(self, early: f32, late: f32, reference: f32) -> f32 {
        let excess = late - reference;
        match self {
            Self::Error | Self::Linear => excess / late,
            Self::RelativeError => 2.0 * excess / (late + reference),
            Self::WeightedError => excess,
            Self::LogError => (late / reference).ln(),
            Self::Late => late,
            Self::Early => early,
            Self::Product => early * late,
            Self::LogLate => late.ln(),
            Self::Quadratic => late * excess,
            Self::Switching => (3.0 * excess).tanh(),
        }
    }
}

/// The factor on a response that is driven by that share of itself.
pub(super) fn factor(change: f32, compounds: bool) -> f32 {
    if compounds {
        bounded_exp(change)
    } else {
        (1.0 + change).clamp(LEAST_FACTOR, LARGEST_LOG.exp())
    }
}

fn bounded_exp(log: f32) -> f32 {
    log.clamp(-LARGEST_LOG, LARGEST_LOG).exp()
}

/// By least squares. Both windows have a mean of 1.
fn slope_of_late_on_early(tuning: &[Response]) -> f32 {
    let products: f32 = tuning.iter().map(|[e, x]| (e - 1.0) * (x - 1.0)).sum();
    let squares: f32 = tuning.iter().map(|[e, _]| (e - 1.0).powi(2)).sum();
    products / squares.max(1e-6)
}

/// The size of learning: the root mean square change in tuning, in the window where that is larger.
fn tuning_change(
    experiment: &Experiment,
    start: &[Vec<Response>],
    growth: &[Vec<Response>],
) -> f32 {
    let (mut squares, mut n) = ([0.0f32; 2], 0.0);
    for (start, growth) in start.iter().zip(growth) {
        let mut end: Vec<Response> = (start.iter().zip(growth))
            .map(|(start, growth)| [EARLY, LATE].map(|window| start[window] * growth[window]))
            .collect();
        for edge in &experiment.schedule.edges {
            normalise(&mut end[edge.clone()]);
        }
        for (start, end) in start.iter().zip(end) {
            squares = [EARLY, LATE].map(|at| squares[at] + (end[at] - start[at]).powi(2));
            n += 1.0;
        }
    }
    (squares[EARLY].max(squares[LATE]) / n).sqrt()
}
