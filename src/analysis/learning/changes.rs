//! What did change over the session, whatever the cause. A kind of change is named only where a test sees it.

use serde::{Deserialize, Serialize};

use super::folded::Folded;
use super::jackknife::Jackknife;
use super::moments::{Moments, Products, require_units};
use super::trends::Trends;
use crate::Result;
use crate::stats::means::holm;

/// A unit with this many late spikes has half weight.
const HALF_WEIGHT_SPIKES: f64 = 100.0;

/// A kind of change in the late responses. These describe it and name no mechanism: learning from surprise deepens
/// tuning too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// Responses grew overall.
    Gain,
    /// Responses faded overall.
    Adaptation,
    /// Each unit's strong responses gained on its weak ones.
    Sharpening,
    /// Each unit's responses became more alike.
    Flattening,
    /// Tuning changed in ways that the starting tuning does not predict.
    TuningDrift,
    /// Some units grew while others faded, as when an electrode moves.
    UnitDrift,
}

/// How large one change is, and its test.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measured {
    /// From the start of the session to its end, as a share of the value at mid-session.
    pub size: f64,
    /// Corrected by Holm's method for the four measures.
    pub p: f64,
}

/// The changes in the late responses of the responsive units.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChangeSummary {
    /// The units that have late spikes.
    pub n_units: usize,
    /// The kinds whose test fired.
    pub seen: Vec<Change>,
    /// The mean unit's change in late rate, less its change in resting rate.
    pub overall: Measured,
    /// The standard deviation of that between units, without noise.
    pub unit_drift: Measured,
    /// The change in the depth of tuning. `None` with fewer than three stimuli.
    pub depth: Option<Measured>,
    /// The root mean square of the change in tuning that the starting tuning does not predict, as a share of the unit's
    /// mean response. `None` with fewer than three stimuli.
    pub tuning_drift: Option<Measured>,
}

impl ChangeSummary {
    /// `evoked` holds the trends of the counts less the resting rate, and `whole` those of the counts themselves.
    pub(super) fn new(whole: &Trends, evoked: &Trends, alpha: f64) -> Result<Self> {
        let gains = Gain::of_units(whole, evoked);
        require_units(gains.len())?;
        // A gain may scale the whole rate or only its evoked part, and seen the other way it would pass for a change of
        // tuning. So that has to show both ways.
        let tunings = Moments::of_trends(whole)
            .ok()
            .zip(Moments::of_trends(evoked).ok());
        let both_ways = |measure: fn(&Moments) -> Measured| {
            let (whole, evoked) = tunings.as_ref()?;
            let (first, second) = (measure(whole), measure(evoked));
            let p = if first.size * second.size > 0.0 {
                first.p.max(second.p)
            } else {
                1.0
            };
            Some(Measured {
                size: first.size,
                p,
            })
        };
        let mut summary = Self {
            n_units: gains.len(),
            seen: Vec::new(),
            overall: overall(&gains),
            unit_drift: unit_drift(&gains),
            depth: both_ways(depth),
            tuning_drift: both_ways(tuning_drift),
        };
        summary.correct_and_name(alpha);
        Ok(summary)
    }

    fn correct_and_name(&mut self, alpha: f64) {
        use Change::*;
        let measures = [
            (Some(&mut self.overall), [Gain, Adaptation]),
            (self.depth.as_mut(), [Sharpening, Flattening]),
            (self.tuning_drift.as_mut(), [TuningDrift; 2]),
            (Some(&mut self.unit_drift), [UnitDrift; 2]),
        ];
        let uncorrected = measures
            .each_ref()
            .map(|(measure, _)| measure.as_ref().map(|measure| measure.p));
        for ((measure, [up, down]), p) in measures.into_iter().zip(holm(&uncorrected)) {
            let (Some(measure), Some(p)) = (measure, p) else {
                continue;
            };
            measure.p = p;
            if p <= alpha {
                self.seen.push(if measure.size > 0.0 { up } else { down });
            }
        }
    }
}

/// One unit's change in evoked late rate, over its mean late rate.
struct Gain {
    change: Folded,
    weight: f64,
}

impl Gain {
    fn of_units(whole: &Trends, evoked: &Trends) -> Vec<Self> {
        let of_unit = |unit: usize| {
            let level =
                Folded::average(whole.of_unit(unit).iter().map(|trend| trend.late.level)).mean();
            let slope = Folded::average(evoked.of_unit(unit).iter().map(|trend| trend.late.slope));
            let spikes = level * whole.n_trials();
            (level > 0.0).then(|| Self {
                change: slope * (1.0 / level),
                weight: spikes / (spikes + HALF_WEIGHT_SPIKES),
            })
        };
        (0..whole.n_units()).filter_map(of_unit).collect()
    }
}

/// The weighted mean of a value of each unit, with each unit and each fold left out in turn.
///
/// Leaving out folds shows the trial noise that units share.
fn mean_over_units(gains: &[Gain], value: impl Fn(&Folded) -> f64) -> Jackknife<f64> {
    let terms: Vec<[f64; 2]> = gains
        .iter()
        .map(|unit| [unit.weight * value(&unit.change), unit.weight])
        .collect();
    let mut mean = Jackknife::of_sums(&terms).map(|[sum, weight]| sum / weight);
    let weight: f64 = gains.iter().map(|unit| unit.weight).sum();
    let without = |fold: usize| {
        let terms = gains
            .iter()
            .map(|unit| unit.weight * value(&unit.change.without(fold)));
        terms.sum::<f64>() / weight
    };
    mean.cuts
        .push((0..gains[0].change.n_folds()).map(without).collect());
    mean
}

fn overall(gains: &[Gain]) -> Measured {
    let mean = mean_over_units(gains, Folded::mean);
    let away_from_zero = mean.map(|value| value * mean.whole.signum());
    Measured {
        size: mean.whole,
        p: (2.0 * away_from_zero.score().p).min(1.0),
    }
}

fn unit_drift(gains: &[Gain]) -> Measured {
    let weight: f64 = gains.iter().map(|unit| unit.weight).sum();
    let weighted = gains.iter().map(|unit| unit.change * unit.weight);
    let common = Folded::average(weighted) * (gains.len() as f64 / weight);
    let apart = |unit: &Gain| Gain {
        change: unit.change - common,
        weight: unit.weight,
    };
    let deviations: Vec<Gain> = gains.iter().map(apart).collect();
    let variance = mean_over_units(&deviations, |deviation| deviation.cross(deviation));
    Measured {
        size: variance.whole.max(0.0).sqrt(),
        p: variance.score().p,
    }
}

/// Sharpening is change that follows the tuning at the start, and flattening is change against that at mid-session.
///
/// Each takes the reading that drift cannot give: a random walk deepens tuning by mid-session, and a response that
/// wanders around its mean turns back from wherever it started.
fn depth(moments: &Moments) -> Measured {
    let sums = moments.products.whole;
    let size = if sums.late_late > 0.0 {
        sums.late_change / sums.late_late
    } else {
        0.0
    };
    let statistic = |sums: &Products| {
        if size > 0.0 {
            sums.starting_late_change()
        } else {
            -sums.late_change
        }
    };
    Measured {
        size,
        p: (2.0 * moments.products.map(statistic).score().p).min(1.0),
    }
}

/// The variance of change that is left by its regression on the early and the late tuning at mid-session.
fn tuning_drift(moments: &Moments) -> Measured {
    let left = moments.products.map(|sums| {
        let by_late = sums.late_change.powi(2) / sums.late_late;
        let slope = sums.late_early / sums.late_late;
        let early_early = sums.early_early - slope * sums.late_early;
        let early_change = sums.early_change - slope * sums.late_change;
        let by_early = early_change.powi(2) / early_early;
        // A regressor that is all noise explains nothing.
        (sums.change_change - by_late.max(0.0) - by_early.max(0.0)) / sums.weight
    });
    Measured {
        size: left.whole.max(0.0).sqrt(),
        p: left.score().p,
    }
}
