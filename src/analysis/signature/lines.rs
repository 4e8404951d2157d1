//! The parts of a signature that come from lines over the session. The same code measures real and virtual counts.

use super::counts::{Cells, FOLDS, Schedule, UnitCounts};
use super::folds::{Folds, signed_root};
use super::part::{Part, Parts};
use super::profile::{Profile, profiles};
use super::tuning;

/// With fewer units than this, a spread over units means little.
pub(crate) const FEWEST_UNITS: usize = 8;

/// The dispersions that can be measured and simulated.
pub(crate) const DISPERSIONS: std::ops::RangeInclusive<f32> = 0.1..=100.0;

/// Empty if there are too few units or trials.
pub(crate) fn measure(schedule: &Schedule, units: &[UnitCounts]) -> Parts {
    let mut parts = Parts::new();
    if units.len() < FEWEST_UNITS || schedule.conditions.is_empty() {
        return parts;
    }
    let profiles: Vec<Vec<Profile>> = units.iter().map(|unit| profiles(schedule, unit)).collect();
    parts.extend(gains(&profiles));
    parts.insert(Part::RestingGain, resting_gain(units));
    if schedule.shows_tuning() {
        parts.extend(tuning::measure(&profiles));
    }
    parts.retain(|_, value| value.is_finite());
    parts
}

/// The weighted mean of the units' gains, and their spread.
fn gains(units: &[Vec<Profile>]) -> [(Part, f64); 5] {
    let profiles = || units.iter().flatten();
    let total_weight: f32 = profiles().map(|profile| profile.weight).sum();
    let mean = |gain: fn(&Profile) -> Folds| {
        let weighted = profiles().map(|profile| gain(profile) * (profile.weight / total_weight));
        weighted.fold(Folds::default(), |sum, term| sum + term)
    };
    let spread = |gain: fn(&Profile) -> Folds| {
        let centre = mean(gain);
        let square = |profile: &Profile| {
            let deviation = gain(profile) - centre;
            profile.weight * deviation.cross(deviation)
        };
        signed_root(f64::from(
            profiles().map(square).sum::<f32>() / total_weight,
        ))
    };
    [
        (Part::EarlyGain, mean(|unit| unit.early.gain).mean().into()),
        (Part::LateGain, mean(|unit| unit.late.gain).mean().into()),
        (
            Part::GainImbalance,
            mean(|unit| unit.early.gain - unit.late.gain).mean().into(),
        ),
        (
            Part::GainSpread,
            spread(|unit| (unit.early.gain + unit.late.gain) * 0.5),
        ),
        (
            Part::BalanceSpread,
            spread(|unit| unit.early.gain - unit.late.gain),
        ),
    ]
}

/// A steady change over the session is twice the difference between its halves. Undefined without resting spikes.
fn resting_gain(units: &[UnitCounts]) -> f64 {
    let sum = |half: usize| -> f64 { units.iter().map(|u| f64::from(u.resting_hz[half])).sum() };
    2.0 * (sum(1) - sum(0)) / f64::midpoint(sum(0), sum(1))
}

/// The variance of a count over its mean, from how far the folds of a response differ. It is 1 for Poisson spikes.
pub(crate) fn dispersion(schedule: &Schedule, units: &[UnitCounts]) -> f32 {
    let (mut squares, mut expected) = (0.0, 0.0);
    for counts in units.iter().flat_map(|unit| [&unit.early, &unit.late]) {
        for (condition, counts) in schedule.conditions.iter().zip(counts) {
            let mean = condition.mean(counts);
            for fold in 0..FOLDS {
                let in_fold = |cells: &Cells| cells.iter().map(|folds| folds[fold]).sum::<f32>();
                let n_trials = in_fold(&condition.n_trials);
                squares += f64::from((in_fold(counts) - n_trials * mean).powi(2) / n_trials);
            }
            expected += f64::from(mean) * (FOLDS - 1) as f64;
        }
    }
    let dispersion = if expected > 0.0 {
        squares / expected
    } else {
        1.0
    };
    (dispersion as f32).clamp(*DISPERSIONS.start(), *DISPERSIONS.end())
}
