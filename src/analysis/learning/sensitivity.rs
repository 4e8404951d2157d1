//! What the recording could have shown: effects are planted in it, and the smallest that is usually found is reported.
//!
//! Each planting first removes any real link of change with surprise, and keeps the real noise. It then adds a steady
//! change to each late response, in proportion to its surprise.

use ndarray::{Array2, ArrayView1};
use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Settings;
use super::across::{self, UnitChange};
use super::counts::TrialCounts;
use super::effect::{Basis, Quotient};
use super::folded::Folded;
use super::jackknife::Jackknife;
use super::moments::Moments;
use super::search::{enough_for, threshold};
use super::trends::{EdgeTrends, Line, Trend, Trends};
use crate::stats::random::{Generator, stream};
use crate::{Progress, Result};

/// The share of plantings in which an effect has to be found.
const POWER: f64 = 0.8;
/// The sizes that are asked for. Rates stop at zero, so the largest plant less than that.
const SIZES: [f64; 2] = [0.03, 4.0];
/// Beyond this many pairs of a unit and a condition, a recording gets fewer plantings, down to a fifth.
const FULL_EFFORT_PAIRS: usize = 4_000;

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

/// A recording in which effects can be planted and sought.
trait Plantable: Sized + Sync {
    /// The change of each late response at k = 1.
    type Direction: Sync;
    const BASIS: Basis;

    /// The recording's surprise, shrunk by the share of it that is noise. Planted whole, the noise would be planted
    /// too, and would be found.
    fn direction(&self) -> Self::Direction;
    /// With no change over the session, not even by noise.
    fn steady(&self) -> Self;
    fn planted(&self, direction: &Self::Direction, k: f64) -> Self;
    /// The product of a planted change with the starting surprise, and that of surprise with itself.
    fn products(&self) -> Result<Jackknife<Quotient>>;
    fn p(&self) -> Result<f64>;
}

/// Each planting shuffles the order of trials within conditions.
pub(super) fn within_units(
    counts: &TrialCounts,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    let steady = Trends::fit(counts)?.steady();
    let effort = FULL_EFFORT_PAIRS as f64 / (steady.n_units() * steady.n_conditions()) as f64;
    let plantings = (settings.plantings as f64 * effort.clamp(0.2, 1.0)).ceil() as usize;
    let shuffled = |generator: &mut Generator| Trends::fit_shuffled(counts, generator);
    measure(
        steady,
        shuffled,
        &Settings {
            plantings,
            ..*settings
        },
        seed,
        progress,
    )
}

/// Each planting gives a random sign to each unit's departure from the common gain. Across units, the noise that
/// matters is how they drift apart, which shuffling trials would remove.
pub(super) fn across_units(
    units: Vec<UnitChange>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    let change: f64 = units
        .iter()
        .map(|unit| unit.weight * unit.change.mean())
        .sum();
    let late: f64 = units
        .iter()
        .map(|unit| unit.weight * unit.late.mean())
        .sum();
    let flipped = |generator: &mut Generator| {
        let flip = |unit: &UnitChange| {
            let sign = if generator.r#gen() { 1.0 } else { -1.0 };
            UnitChange {
                change: (unit.change - unit.late * (change / late)) * sign,
                ..*unit
            }
        };
        Ok(units.iter().map(flip).collect())
    };
    measure(units.steady(), flipped, settings, seed, progress)
}

/// `scramble` gives the recording with its change made random.
fn measure<P: Plantable>(
    steady: P,
    scramble: impl Fn(&mut Generator) -> Result<P> + Sync,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    let n_plantings = settings.plantings;
    let surprise = steady.products()?.map(|products| products.bottom);
    if surprise.score().p > settings.alpha {
        // No surprise can be told from noise, so there is none to plant a share of.
        return Ok(Sensitivity {
            basis: P::BASIS,
            detectable_k: None,
            n_plantings: 0,
            power: Vec::new(),
        });
    }

    progress.stage("Planting effects", n_plantings as u64);
    let direction = steady.direction();
    let plant = |planting: usize| {
        let generator = &mut stream(seed, "planting", planting as u64);
        let scrambled = scramble(generator)?;
        let shows = |k| {
            !progress.is_cancelled()
                && scrambled
                    .planted(&direction, k)
                    .p()
                    .is_ok_and(|p| p <= settings.alpha)
        };
        let smallest = threshold(SIZES, shows);
        progress.step(1)?;
        Ok(smallest)
    };
    let mut thresholds: Vec<f64> = (0..n_plantings)
        .into_par_iter()
        .map(plant)
        .collect::<Result<_>>()?;
    thresholds.sort_by(f64::total_cmp);

    // What is reported is not the size that was asked for, but the one that is measured once it is planted.
    let planted_k = |power: f64| {
        let asked = enough_for(power, &thresholds)?;
        let planted = steady.planted(&direction, asked).products().ok()?;
        Some(planted.whole.top / surprise.whole).filter(|&k| k > 0.0)
    };
    let shares = [0.1, 0.2, 0.35, 0.5, 0.65, POWER, 0.9, 0.95];
    Ok(Sensitivity {
        basis: P::BASIS,
        detectable_k: planted_k(POWER),
        n_plantings,
        power: shares
            .into_iter()
            .filter_map(|share| Some([planted_k(share)?, share]))
            .collect(),
    })
}

impl Line {
    /// With `change` more over the session, from the same start. Noise grows with the root of the rate, as for counts.
    fn changed_by(&self, change: f64) -> Self {
        let level = self.level.mean();
        let change = change.max(-level);
        let noise_scale = if level > 0.0 {
            (1.0 + change / (2.0 * level)).sqrt()
        } else {
            1.0
        };
        Self {
            level: (self.level.plus(-level) * noise_scale).plus(level + change / 2.0),
            slope: (self.slope * noise_scale).plus(change),
        }
    }

    fn steady(&self) -> Self {
        Self {
            level: self.level,
            slope: self.slope * 0.0,
        }
    }
}

impl Plantable for Trends {
    /// For each edge, unit and condition, in spikes per trial.
    type Direction = Vec<Array2<f64>>;
    const BASIS: Basis = Basis::WithinUnits;

    fn direction(&self) -> Self::Direction {
        let sums = Moments::of_trends(self)
            .map(|moments| moments.products.whole)
            .unwrap_or_default();
        let signal = ((sums.surprise_surprise + sums.surprise_fitted) / sums.weight).max(1e-9);
        let of_edge = |edge: &EdgeTrends| {
            let rows = edge.trends.rows().into_iter();
            let units: Vec<Vec<f64>> = rows.map(|unit| shrunk_surprise(unit, signal)).collect();
            Array2::from_shape_fn(edge.trends.dim(), |(unit, condition)| {
                units[unit][condition]
            })
        };
        self.edges.iter().map(of_edge).collect()
    }

    fn steady(&self) -> Self {
        self.map(|_, _, trend| Trend {
            early: trend.early.steady(),
            late: trend.late.steady(),
        })
    }

    fn planted(&self, direction: &Self::Direction, k: f64) -> Self {
        self.map(|edge, place, trend| Trend {
            early: trend.early,
            late: trend.late.changed_by(k * direction[edge][place]),
        })
    }

    fn products(&self) -> Result<Jackknife<Quotient>> {
        let products = Moments::of_trends(self)?.products;
        Ok(products.map(|sums| Quotient {
            top: sums.starting_late_change(),
            bottom: sums.surprise_surprise + sums.surprise_fitted,
        }))
    }

    fn p(&self) -> Result<f64> {
        Ok(Moments::of_trends(self)?.scores().p())
    }
}

/// The residual of one unit's late on its early counts over conditions, times `signal / (signal + noise)`.
///
/// `signal` is the variance of true surprise in all units, relative to their squared mean responses.
fn shrunk_surprise(trends: ArrayView1<Trend>, signal: f64) -> Vec<f64> {
    let mean_early = Folded::average(trends.iter().map(|trend| trend.early.level));
    let mean_late = Folded::average(trends.iter().map(|trend| trend.late.level));
    let centred = || {
        trends
            .iter()
            .map(|trend| (trend.early.level - mean_early, trend.late.level - mean_late))
    };
    let late_early: f64 = centred()
        .map(|(early, late)| early.mean() * late.mean())
        .sum();
    let early_early: f64 = centred().map(|(early, _)| early.mean().powi(2)).sum();
    let slope = if early_early > 0.0 {
        late_early / early_early
    } else {
        0.0
    };
    let residuals: Vec<Folded> = centred()
        .map(|(early, late)| late - early * slope)
        .collect();
    let noise = residuals.iter().map(Folded::noise).sum::<f64>() / residuals.len() as f64;
    let signal = signal * mean_late.mean().powi(2);
    let reliability = if signal > 0.0 {
        signal / (signal + noise)
    } else {
        0.0
    };
    residuals
        .iter()
        .map(|residual| reliability * residual.mean())
        .collect()
}

impl Plantable for Vec<UnitChange> {
    type Direction = Vec<f64>;
    const BASIS: Basis = Basis::AcrossUnits;

    fn direction(&self) -> Self::Direction {
        let weight: f64 = self.iter().map(|unit| unit.weight).sum();
        let signal = (across::quotient(self).whole.bottom / weight).max(1e-9);
        let shrunk = |unit: &UnitChange| {
            unit.surprise.mean() * signal / (signal + unit.surprise.noise() + unit.model_noise)
        };
        self.iter().map(shrunk).collect()
    }

    fn steady(&self) -> Self {
        self.iter()
            .map(|unit| UnitChange {
                change: unit.change * 0.0,
                ..*unit
            })
            .collect()
    }

    fn planted(&self, direction: &Self::Direction, k: f64) -> Self {
        let plant = |(unit, direction): (&UnitChange, &f64)| {
            let line = Line {
                level: unit.late,
                slope: unit.change,
            }
            .changed_by(k * direction);
            UnitChange {
                late: line.level,
                surprise: unit.surprise + (line.level - unit.late),
                change: line.slope,
                ..*unit
            }
        };
        self.iter().zip(direction).map(plant).collect()
    }

    fn products(&self) -> Result<Jackknife<Quotient>> {
        let at_start = |unit: &UnitChange| {
            let half = unit.change * 0.5;
            UnitChange {
                late: unit.late - half,
                surprise: unit.surprise - half,
                ..*unit
            }
        };
        Ok(across::quotient(
            &self.iter().map(at_start).collect::<Vec<_>>(),
        ))
    }

    fn p(&self) -> Result<f64> {
        Ok(across::quotient(self)
            .map(|quotient| quotient.top)
            .score()
            .p)
    }
}
