//! Effects planted across units.
//!
//! Each planting gives a random sign to each unit's departure from the common gain. The noise that matters here is how
//! units drift apart, which shuffling trials would remove.

use rand::Rng;

use super::{UnitChange, quotient};
use crate::analysis::learning::search::threshold;
use crate::stats::random::Generator;

/// The sizes that are asked for. Rates stop at zero, so the largest plant less than that.
const SIZES: [f64; 2] = [0.03, 4.0];

/// Units in which effects can be planted and sought.
pub(in crate::analysis::learning) struct Plantable<'a> {
    units: &'a [UnitChange],
    /// With no change over the session, not even by noise.
    steady: Vec<UnitChange>,
    /// The change of each unit at k = 1: its surprise, shrunk by the share of it that is noise. Planted whole, the noise
    /// would be planted too, and would be found.
    direction: Vec<f64>,
    gain: f64,
}

impl<'a> Plantable<'a> {
    /// `None` if no surprise can be told from noise at `alpha`, so that there is none to plant a share of.
    pub(in crate::analysis::learning) fn new(units: &'a [UnitChange], alpha: f64) -> Option<Self> {
        let steady: Vec<UnitChange> = units
            .iter()
            .map(|unit| UnitChange {
                change: unit.change * 0.0,
                ..*unit
            })
            .collect();
        let surprise = quotient(&steady).map(|quotient| quotient.bottom);
        let sum = |value: fn(&UnitChange) -> f64| {
            units
                .iter()
                .map(|unit| unit.weight * value(unit))
                .sum::<f64>()
        };
        let signal = (surprise.whole / sum(|_| 1.0)).max(1e-9);
        let shrunk = |unit: &UnitChange| {
            unit.surprise.mean() * signal / (signal + unit.surprise.noise() + unit.model_noise)
        };
        (surprise.p() <= alpha).then(|| Self {
            units,
            steady,
            direction: units.iter().map(shrunk).collect(),
            gain: sum(|unit| unit.change.mean()) / sum(|unit| unit.late.mean()),
        })
    }

    /// The smallest size that has to be asked for, for one planting to put k above zero at `alpha`.
    pub(in crate::analysis::learning) fn smallest_shown(
        &self,
        alpha: f64,
        generator: &mut Generator,
    ) -> f64 {
        let flip = |unit: &UnitChange| {
            let sign = if generator.r#gen() { 1.0 } else { -1.0 };
            UnitChange {
                change: (unit.change - unit.late * self.gain) * sign,
                ..*unit
            }
        };
        let flipped: Vec<UnitChange> = self.units.iter().map(flip).collect();
        threshold(SIZES, |k| {
            quotient(&self.planted(&flipped, k))
                .map(|quotient| quotient.top)
                .p()
                <= alpha
        })
    }

    /// The k that is measured once the size `asked` is planted.
    pub(in crate::analysis::learning) fn planted_k(&self, asked: f64) -> f64 {
        let at_start = |unit: UnitChange| {
            let half = unit.change * 0.5;
            UnitChange {
                late: unit.late - half,
                surprise: unit.surprise - half,
                ..unit
            }
        };
        let planted: Vec<UnitChange> = self
            .planted(&self.steady, asked)
            .into_iter()
            .map(at_start)
            .collect();
        quotient(&planted).whole.top / quotient(&self.steady).whole.bottom
    }

    /// With more change over the session, from the same start. Noise grows with the root of the rate, as for counts.
    fn planted(&self, units: &[UnitChange], k: f64) -> Vec<UnitChange> {
        let plant = |(unit, direction): (&UnitChange, &f64)| {
            let level = unit.late.mean();
            let change = (k * direction).max(-level);
            let noise_scale = if level > 0.0 {
                (1.0 + change / (2.0 * level)).sqrt()
            } else {
                1.0
            };
            let late = (unit.late.plus(-level) * noise_scale).plus(level + change / 2.0);
            UnitChange {
                late,
                surprise: unit.surprise + (late - unit.late),
                change: (unit.change * noise_scale).plus(change),
                ..*unit
            }
        };
        units.iter().zip(&self.direction).map(plant).collect()
    }
}
