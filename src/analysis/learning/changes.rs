//! The kinds of change that the [`change`](crate::analysis::change) stage sees in the late responses, by name.

use serde::{Deserialize, Serialize};

use crate::analysis::change::{Kind, Kinds};
use crate::stats::means::holm;

/// The measures whose tests are corrected for each other.
pub(crate) const N_KINDS: usize = 4;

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
    /// The mean unit's change in late rate, less its change in resting rate. It is the overall change of the late window.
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
    pub(super) fn new(kinds: &Kinds, alpha: f64) -> Self {
        let measured = |Kind { size, p }| Measured { size, p };
        let mut summary = Self {
            n_units: kinds.n_units,
            seen: Vec::new(),
            overall: measured(kinds.overall),
            unit_drift: measured(kinds.unit_drift),
            depth: kinds.depth.map(measured),
            tuning_drift: kinds.tuning_drift.map(measured),
        };
        summary.correct_and_name(alpha);
        summary
    }

    fn correct_and_name(&mut self, alpha: f64) {
        use Change::*;
        let measures: [_; N_KINDS] = [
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
