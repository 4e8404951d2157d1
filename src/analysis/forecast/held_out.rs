//! The forecast's held-out predictions, and the units and stimuli that carry its R².

use ndarray::{Array1, Axis};

use super::linear::dot;
use super::results::Carriers;
use super::samples::Tunings;
use super::share::Share;
use crate::stats::median;

/// One unit's mean late response to one stimulus in one set of trials, and its forecast from the other set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HeldOut {
    /// Its place among the recording's units.
    pub(crate) unit: usize,
    /// Its place among [`Forecast::stimuli`](super::Forecast::stimuli).
    pub(crate) stimulus: usize,
    /// The set of the late response.
    pub(crate) set: usize,
    pub(crate) late_hz: f64,
    pub(crate) predicted_hz: f64,
    /// The mean over the other stimuli, against which R² is taken.
    pub(crate) mean_hz: f64,
    /// Of the unit's single trials. R² divides each error by it.
    pub(crate) sd_hz: f64,
}

/// One stimulus at the best scale.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StimulusForecast {
    pub(crate) name: String,
    pub(crate) n_trials: usize,
    pub(crate) r2: f64,
    /// What it adds to the whole R².
    pub(crate) share_r2: f64,
}

impl Carriers {
    pub(super) fn of(r2: &Share, has_stimuli: bool) -> Self {
        let of_units = Vec::from_iter((0..r2.part.nrows()).map(|unit| r2.of_unit(unit)));
        Self {
            median_unit_r2: median(&of_units).unwrap_or_default(),
            n_units_for_half: fewest_for_half(r2.part.sum_axis(Axis(1))),
            n_stimuli_for_half: fewest_for_half(r2.part.sum_axis(Axis(0))).filter(|_| has_stimuli),
        }
    }
}

fn fewest_for_half(parts: Array1<f64>) -> Option<usize> {
    let mut missing = Some(parts.sum() / 2.0).filter(|&half| half > 0.0)?;
    let mut falling = parts.to_vec();
    falling.sort_by(|a, b| b.total_cmp(a));
    let last_needed = falling.iter().position(|part| {
        missing -= part;
        missing <= 0.0
    });
    last_needed.map(|place| place + 1)
}

/// `units` has the place among the recording's units of each that counts. The late window lasts `seconds`.
pub(super) fn predictions(tunings: &Tunings, units: &[usize], seconds: f64) -> Vec<HeldOut> {
    let recentring = tunings.recentring();
    let slopes = [0, 1].map(|early_set| tunings.crossed(early_set).slopes_of_model());
    let mut rows = Vec::new();
    for (row, (sets, &unit)) in tunings.0.iter().zip(units).enumerate() {
        for stimulus in 0..sets[0].late.len() {
            for (set, tuning) in sets.iter().enumerate() {
                let sd_hz = tuning.late_sd / seconds;
                let deviation = tuning.late[stimulus];
                let mean_of_others = tuning.late_mean - (recentring - 1.0) * deviation;
                let early = sets[1 - set].early[stimulus];
                let forecast = recentring * dot(slopes[1 - set][[row, stimulus]], early);
                rows.push(HeldOut {
                    unit,
                    stimulus,
                    set,
                    late_hz: sd_hz * (tuning.late_mean + deviation),
                    predicted_hz: sd_hz * (mean_of_others + forecast),
                    mean_hz: sd_hz * mean_of_others,
                    sd_hz,
                });
            }
        }
    }
    rows
}
