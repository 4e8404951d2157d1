//! What a rule of the user's does to a virtual recording, and whether a built-in rule does the same.

use ndarray::Array2;

use super::draw::Dice;
use super::rules::{self, Learning};
use super::{EARLY, Experiment, LATE, Response, tuning};
use crate::Result;
use crate::compare::own::{OwnRule, Rates, checked_change};
use crate::stats::median;
use crate::stats::random::stream;
use crate::synth::Rule;

/// No unit's mean evoked rate is given as less than this, so that a rule may divide by it.
const FAINTEST_HZ: f64 = 0.01;
/// The virtual populations on which a rule is set beside the built-in ones.
const PROBES: u64 = 20;
/// A rule is a twin if the cosine between its change and a built-in rule's is this high in the median unit.
const TWIN_COSINE: f64 = 0.95;
/// A part of the change that is this small against the whole counts as none.
const NEGLIGIBLE: f64 = 0.1;

/// For each unit and condition, the change of its responses as a share of its mean response. The root mean square is 1
/// in the window where it is larger, unless nothing changes.
fn change(
    rule: &dyn OwnRule,
    experiment: &Experiment,
    start: &[Vec<Response>],
) -> Result<Vec<Vec<Response>>> {
    let schedule = &experiment.schedule;
    let mut shares = vec![vec![[0.0f64; 2]; schedule.conditions.len()]; start.len()];
    // One stimulus alone has no tuning to act on, and would only make the rule's own statistics undefined.
    for conditions in schedule
        .edges
        .iter()
        .filter(|conditions| conditions.len() > 1)
    {
        let edge = schedule.conditions[conditions.start].edge;
        let mean_hz = |unit: usize, window: usize| {
            let spikes = experiment.units[unit].evoked[edge][window];
            f64::from(spikes / experiment.windows.seconds()[window]).max(FAINTEST_HZ)
        };
        let [early, late] = [EARLY, LATE].map(|window| {
            Array2::from_shape_fn((start.len(), conditions.len()), |(unit, column)| {
                f64::from(start[unit][conditions.start + column][window]) * mean_hz(unit, window)
            })
        });
        let change = checked_change(rule, &Rates::new(early, late))?;
        for (window, change) in [(EARLY, change.early), (LATE, change.late)] {
            for ((unit, column), hz) in change.indexed_iter() {
                shares[unit][conditions.start + column][window] = hz / mean_hz(unit, window);
            }
        }
    }
    let root_n = ((start.len() * schedule.conditions.len()) as f64).sqrt();
    // `hypot` holds whatever scale the user chose.
    let size_in = |window: usize| {
        shares
            .iter()
            .flatten()
            .fold(0.0, |sum: f64, share| sum.hypot(share[window]))
    };
    let size = (size_in(EARLY).max(size_in(LATE)) / root_n).max(f64::MIN_POSITIVE);
    let scaled = |unit: &Vec<[f64; 2]>| {
        unit.iter()
            .map(|both| both.map(|share| (share / size) as f32))
            .collect()
    };
    Ok(shares.iter().map(scaled).collect())
}

/// Learning of about that `size`: the root mean square change of a response, as a share of its unit's mean.
pub(super) fn learn(
    rule: &dyn OwnRule,
    experiment: &Experiment,
    size: f32,
    start: &[Vec<Response>],
    dice: &mut Dice,
) -> Result<Learning> {
    let mut growth = change(rule, experiment, start)?;
    let compounds = dice.chance(0.5);
    let progress = super::nuisances::progress(rules::draw_bend(dice));
    let rate_spread = dice.sometimes(0.5, &rules::RATE_SPREAD);
    let (mut squares, mut n) = ([0.0f32; 2], 0.0);
    for (unit, tuning) in growth.iter_mut().zip(start) {
        // The rates have a mean square of 1.
        let rate = (rate_spread * (dice.normal() - rate_spread)).exp();
        for (growth, response) in unit.iter_mut().zip(tuning) {
            for window in [EARLY, LATE] {
                growth[window] =
                    rules::factor(size * rate * growth[window] / response[window], compounds);
                squares[window] += ((growth[window] - 1.0) * response[window]).powi(2);
            }
            n += 1.0;
        }
    }
    Ok(Learning {
        growth,
        size: (squares[EARLY].max(squares[LATE]) / n).sqrt(),
        progress,
    })
}

/// The built-in rule that changes responses as this one does, if there is one.
///
/// Weights cannot settle this. A built-in rule is simulated in many forms, so an exact copy of one of them would
/// outweigh it in recordings that have just that form, and would seem to be a discovery.
pub(crate) fn twin_of(
    rule: &dyn OwnRule,
    experiment: &Experiment,
    seed: u64,
) -> Result<Option<Rule>> {
    let mut units = Vec::new();
    for probe in 0..PROBES {
        let start = tuning::draw(experiment, &mut Dice(stream(seed, "twin", probe)));
        let change = change(rule, experiment, &start)?;
        for edge in &experiment.schedule.edges {
            let of_unit = |(tuning, change): (&Vec<Response>, &Vec<Response>)| {
                UnitChange::new(&tuning[edge.clone()], &change[edge.clone()])
            };
            units.extend(
                start
                    .iter()
                    .zip(&change)
                    .map(of_unit)
                    .filter(|unit| unit.tuning.len() > 1),
            );
        }
    }
    let mean_square =
        |unit: &UnitChange| dot(&unit.retuning, &unit.retuning) / unit.tuning.len() as f64;
    let retuning = (units.iter().map(mean_square).sum::<f64>() / units.len() as f64).sqrt();
    Ok(if retuning < NEGLIGIBLE {
        twin_in_gain(&units)
    } else {
        twin_in_tuning(&units)
    })
}

/// One unit's change, split into its gain and the rest.
struct UnitChange {
    tuning: Vec<Response>,
    gain: Response,
    retuning: Vec<Response>,
}

impl UnitChange {
    fn new(tuning: &[Response], change: &[Response]) -> Self {
        let gain = [EARLY, LATE]
            .map(|at| change.iter().map(|both| both[at]).sum::<f32>() / change.len() as f32);
        let less_gain = |(change, response): (&Response, &Response)| {
            [EARLY, LATE].map(|at| change[at] - gain[at] * response[at])
        };
        Self {
            tuning: tuning.to_vec(),
            gain,
            retuning: change.iter().zip(tuning).map(less_gain).collect(),
        }
    }

    /// With a built-in rule's `drives`, where its early responses learn that share as much as the late ones.
    fn cosine(&self, drives: &[Response], early_share: f32) -> Option<f64> {
        let change = |(drive, response): (&Response, &Response)| {
            [
                early_share * drive[EARLY] * response[EARLY],
                drive[LATE] * response[LATE],
            ]
        };
        let theirs: Vec<Response> = drives.iter().zip(&self.tuning).map(change).collect();
        let lengths = dot(&theirs, &theirs) * dot(&self.retuning, &self.retuning);
        // An untuned unit has no change to compare.
        (lengths > 1e-12).then(|| dot(&theirs, &self.retuning) / lengths.sqrt())
    }
}

fn dot(a: &[Response], b: &[Response]) -> f64 {
    let pairs = a.as_flattened().iter().zip(b.as_flattened());
    pairs.map(|(a, b)| f64::from(a * b)).sum()
}

/// For a rule that leaves tuning alone. It has a twin if it scales all units alike.
fn twin_in_gain(units: &[UnitChange]) -> Option<Rule> {
    let n = units.len() as f32;
    let common = [EARLY, LATE].map(|at| units.iter().map(|unit| unit.gain[at]).sum::<f32>() / n);
    let apart = |unit: &UnitChange| {
        (unit.gain[EARLY] - common[EARLY]).hypot(unit.gain[LATE] - common[LATE])
    };
    if f64::from(units.iter().map(apart).sum::<f32>() / n) > NEGLIGIBLE {
        return None;
    }
    Some(if common == [0.0; 2] {
        Rule::None
    } else if f64::from(common[EARLY] - common[LATE].max(0.0)) > NEGLIGIBLE {
        Rule::PredictiveSpiking
    } else {
        Rule::Gain
    })
}

fn twin_in_tuning(units: &[UnitChange]) -> Option<Rule> {
    let mut best = None;
    let mut highest = TWIN_COSINE;
    for plasticity in rules::Plasticity::plain_forms() {
        let drives: Vec<_> = units
            .iter()
            .map(|unit| plasticity.drives(&unit.tuning, 1.0))
            .collect();
        for early_share in [0.0, 0.3, 0.6, 1.0, 1.5] {
            let cosines = units
                .iter()
                .zip(&drives)
                .filter_map(|(unit, drives)| unit.cosine(drives, early_share));
            let cosine = median(&cosines.collect::<Vec<_>>()).unwrap_or(0.0);
            // Rounding must not choose between two rules that share a form.
            if cosine > highest + 1e-4 {
                (best, highest) = (Some(plasticity.rule), cosine);
            }
        }
    }
    best
}
