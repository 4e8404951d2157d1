//! What the recording could have shown: effects are planted in it, and the smallest that is usually found is reported.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Settings;
use super::across::{Plantable, UnitChange};
use super::effect::Basis;
use super::search::enough_for;
use super::within::{self, Measured};
use crate::stats::random::{Generator, stream};
use crate::{Progress, Result};

/// The share of plantings in which an effect has to be found.
const POWER: f64 = 0.8;

/// The smallest effect that the recording would show.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// Within units, an effect is shown if the test of specificity finds it. Across units, which has no such test, it
    /// is shown if k is significantly above zero.
    pub basis: Basis,
    /// The smallest k that is shown in 8 plantings of 10. `None` if no effect would be.
    pub detectable_k: Option<f64>,
    /// The plantings that were made.
    pub n_plantings: usize,
    /// Pairs of a planted k and the share of plantings that showed it, for a figure.
    pub power: Vec<[f64; 2]>,
}

pub(super) fn within_units(
    measured: &Measured,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    if measured
        .readings()
        .all(|reading| reading.evidence.bottom.p() > settings.alpha)
    {
        return Ok(Sensitivity::without_surprise(Basis::WithinUnits));
    }
    let plant =
        |generator: &mut Generator| within::smallest_shown(measured, settings.alpha, generator);
    let thresholds = thresholds(plant, settings, seed, progress)?;
    Ok(Sensitivity::new(Basis::WithinUnits, &thresholds, |k| k))
}

pub(super) fn across_units(
    units: &[UnitChange],
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    let Some(units) = Plantable::new(units, settings.alpha) else {
        return Ok(Sensitivity::without_surprise(Basis::AcrossUnits));
    };
    let plant = |generator: &mut Generator| units.smallest_shown(settings.alpha, generator);
    let thresholds = thresholds(plant, settings, seed, progress)?;
    Ok(Sensitivity::new(Basis::AcrossUnits, &thresholds, |asked| {
        units.planted_k(asked)
    }))
}

/// The smallest size that each planting shows, in increasing order.
fn thresholds(
    plant: impl Fn(&mut Generator) -> f64 + Sync,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<f64>> {
    progress.stage("Planting effects", settings.plantings as u64);
    let planting = |index: usize| {
        progress.step(1)?;
        Ok(plant(&mut stream(seed, "planting", index as u64)))
    };
    let mut thresholds: Vec<f64> = (0..settings.plantings)
        .into_par_iter()
        .map(planting)
        .collect::<Result<_>>()?;
    thresholds.sort_by(f64::total_cmp);
    Ok(thresholds)
}

impl Sensitivity {
    /// `planted_k` is the k that results from asking for a size.
    fn new(basis: Basis, thresholds: &[f64], planted_k: impl Fn(f64) -> f64) -> Self {
        let shown_in =
            |share: f64| Some(planted_k(enough_for(share, thresholds)?)).filter(|&k| k > 0.0);
        let shares = [0.1, 0.2, 0.35, 0.5, 0.65, POWER, 0.9, 0.95];
        Self {
            basis,
            detectable_k: shown_in(POWER),
            n_plantings: thresholds.len(),
            power: shares
                .into_iter()
                .filter_map(|share| Some([shown_in(share)?, share]))
                .collect(),
        }
    }

    /// No surprise can be told from noise, so there is none to plant a share of.
    fn without_surprise(basis: Basis) -> Self {
        Self {
            basis,
            detectable_k: None,
            n_plantings: 0,
            power: Vec::new(),
        }
    }
}
