//! Across units: do those that exceed their packet model's expectation gain more than the others?
//!
//! With L the late rate, B the rate before the stimulus, P the expected rate, 0 the start and 1, 2 the halves:
//!
//! ```text
//! surprise = (L0 - P) / (L1 + P)                              from one set of trials
//! change   = ((L2 - B2) - (L1 - B1)) / (L1 + L2 + B1 + B2)    from the other
//! ```
//!
//! A gain that all units share makes change proportional to the part of that denominator on which it acts: the whole
//! late rate, or only what exceeds rest. Each is taken out in turn, and the weaker correlation stands.

use rayon::prelude::*;

use super::controlled::{SplitResponses, SplitUnit, Term, require_units};
use super::published::{average, expected_rate};
use super::splits::{FIRST_HALF, N_SETS, complement};
use super::summary::Controlled;
use crate::analysis::outcome::ForUnit;
use crate::analysis::predictor::{Modelled, UnitModel};
use crate::analysis::{TestSettings, Windows};
use crate::stats::random::Generator;
use crate::{Error, Result};

/// A unit with this many late spikes in a set has half weight: its change is then known to about 10%.
const HALF_WEIGHT_SPIKES: f64 = 100.0;
/// The mean surprise, and the common gain.
const N_FITTED: usize = 2;

/// One unit's surprise in one set of trials, and its change in the complement.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AcrossPoint {
    pub(crate) unit: usize,
    /// The set that gave the surprise.
    pub(crate) set: usize,
    pub(crate) surprise: f64,
    pub(crate) change: f64,
    pub(crate) weight: f64,
    /// L1 + L2, and B1 + B2.
    summed_late: f64,
    summed_resting: f64,
}

/// What a common gain acts on.
#[derive(Clone, Copy)]
enum Gain {
    WholeRate,
    EvokedPart,
}

impl AcrossPoint {
    /// The denominator of the change.
    fn total_rate(&self) -> f64 {
        self.summed_late + self.summed_resting
    }

    /// The share of that denominator on which `gain` acts.
    fn share_under(&self, gain: Gain) -> f64 {
        match gain {
            Gain::WholeRate => self.summed_late / self.total_rate(),
            Gain::EvokedPart => (self.summed_late - self.summed_resting) / self.total_rate(),
        }
    }
}

pub(super) struct AcrossTest {
    pub(super) summary: Controlled,
    /// Those of sets A and B, with the common gain taken out.
    pub(super) points: Vec<AcrossPoint>,
}

/// The weighted correlation over units, averaged over the sets, with one kind of gain taken out.
struct WithoutGain {
    points: [Vec<AcrossPoint>; N_SETS],
    terms: Vec<Term>,
}

pub(super) fn test(
    split: &SplitResponses,
    models: &[ForUnit<Modelled>],
    windows: Windows,
    settings: &TestSettings,
    generator: &mut Generator,
) -> Result<AcrossTest> {
    let units = split.units.par_iter().zip(models).enumerate();
    let units = units.filter_map(|(index, (unit, modelled))| {
        points_of_unit(
            split,
            index,
            unit.as_ref().ok()?,
            modelled.ok()?.model,
            windows,
        )
    });
    let units: Vec<Vec<AcrossPoint>> = units.collect();
    require_units(units.len())?;
    let by_set = std::array::from_fn(|set| units.iter().map(|points| points[set]).collect());

    let whole = WithoutGain::new(&by_set, Gain::WholeRate, split.n_conditions())?;
    let evoked = WithoutGain::new(&by_set, Gain::EvokedPart, split.n_conditions())?;
    let weaker = if whole.r() < evoked.r() {
        whole
    } else {
        evoked
    };
    Ok(AcrossTest {
        summary: split.test(&weaker.terms, N_FITTED, settings, generator)?,
        points: weaker.points[..2].concat(),
    })
}

/// A point for each set. `None` if the unit is too sparse to have them all.
fn points_of_unit(
    split: &SplitResponses,
    index: usize,
    unit: &SplitUnit,
    model: &UnitModel,
    windows: Windows,
) -> Option<Vec<AcrossPoint>> {
    let early = split.splits.early_rates(&unit.response.raster, windows);
    let point = |set: usize| {
        let expected = expected_rate(model, &early[set]);
        let at_start = average(&split.splits.starting_rates(&unit.late, set));
        let in_first_half = average(&split.splits.rates(&unit.late, set, FIRST_HALF));

        let other = split.rates_in(complement(set), unit, &unit.late);
        let [late_1, late_2] = other.late.each_ref().map(|rates| average(rates));
        let [resting_1, resting_2] = other.resting.each_ref().map(|rates| average(rates));
        let summed_late = late_1 + late_2;
        let summed_resting = resting_1 + resting_2;

        let is_defined = in_first_half + expected > 0.0 && other.n_spikes > 0.0;
        is_defined.then(|| AcrossPoint {
            unit: index,
            set,
            surprise: (at_start - expected) / (in_first_half + expected),
            change: ((late_2 - resting_2) - (late_1 - resting_1)) / (summed_late + summed_resting),
            weight: other.n_spikes / (other.n_spikes + HALF_WEIGHT_SPIKES),
            summed_late,
            summed_resting,
        })
    };
    (0..N_SETS).map(point).collect()
}

impl WithoutGain {
    /// In each set, with w the weights, s the surprises and c the changes, r = Σ w s c / √(Σ w s² × Σ w c²).
    fn new(by_set: &[Vec<AcrossPoint>; N_SETS], gain: Gain, n_conditions: usize) -> Result<Self> {
        let points = by_set.each_ref().map(|points| regress_out(points, gain));
        let mut terms: Vec<Term> = points[0]
            .iter()
            .map(|point| Term::new(point.unit))
            .collect();
        for points in &points {
            let surprise_length = weighted_sum(points, |point| point.surprise.powi(2)).sqrt();
            let change_length = weighted_sum(points, |point| point.change.powi(2)).sqrt();
            let lengths = surprise_length * change_length;
            if lengths.is_nan() || lengths <= 1e-12 {
                return Err(Error::not_applicable(
                    "surprise or change is the same in all units",
                    "check for duplicated units",
                ));
            }
            for (term, point) in terms.iter_mut().zip(points) {
                let per_change = point.weight * point.surprise / (N_SETS as f64 * lengths);
                term.value += per_change * point.change;
                let per_rate = per_change / point.total_rate() / n_conditions as f64;
                term.gradients[complement(point.set)] =
                    [vec![-per_rate; n_conditions], vec![per_rate; n_conditions]];
            }
        }
        Ok(Self { points, terms })
    }

    fn r(&self) -> f64 {
        self.terms.iter().map(|term| term.value).sum()
    }
}

/// Centres the surprise, and takes out of it and of the change whatever is proportional to the gain's share.
fn regress_out(points: &[AcrossPoint], gain: Gain) -> Vec<AcrossPoint> {
    let share = |point: &AcrossPoint| point.share_under(gain);
    let mean_surprise =
        weighted_sum(points, |point| point.surprise) / weighted_sum(points, |_| 1.0);
    let squares = weighted_sum(points, |point| share(point).powi(2)).max(f64::MIN_POSITIVE);
    let surprise_slope = weighted_sum(points, |point| {
        share(point) * (point.surprise - mean_surprise)
    }) / squares;
    let change_slope = weighted_sum(points, |point| share(point) * point.change) / squares;
    let residual = |point: &AcrossPoint| AcrossPoint {
        surprise: point.surprise - mean_surprise - surprise_slope * share(point),
        change: point.change - change_slope * share(point),
        ..*point
    };
    points.iter().map(residual).collect()
}

fn weighted_sum(points: &[AcrossPoint], value: impl Fn(&AcrossPoint) -> f64) -> f64 {
    points.iter().map(|point| point.weight * value(point)).sum()
}
