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

use super::controlled::{SplitResponses, Term, require_units};
use super::published::expected_rate;
use super::splits::{FIRST_HALF, N_SETS, SplitCounts, Splits, StratumSums, complement};
use super::summary::Controlled;
use crate::analysis::outcome::ForUnit;
use crate::analysis::predictor::Modelled;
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
    /// A point for each set, from the late rate that is `expected` in each. `None` if the unit is too sparse for one.
    pub(crate) fn of_unit(
        splits: &Splits,
        unit: usize,
        late: &SplitCounts,
        resting: &StratumSums,
        expected: [f64; N_SETS],
    ) -> Option<Vec<Self>> {
        let late_rates = splits
            .average_means(&late.sums)
            .map(|halves| halves.map(|count| count / late.seconds));
        let resting_rates = splits.average_means(resting);
        let starting_rates = splits.average_starting_rates(late);
        let n_spikes = splits.n_spikes(late);
        let point = |set: usize| {
            let at_start = starting_rates[set];
            let in_first_half = late_rates[set][FIRST_HALF];

            let other = complement(set);
            let [late_1, late_2] = late_rates[other];
            let [resting_1, resting_2] = resting_rates[other];
            let summed_late = late_1 + late_2;
            let summed_resting = resting_1 + resting_2;
            let n_spikes = n_spikes[other];

            let is_defined = in_first_half + expected[set] > 0.0 && n_spikes > 0.0;
            is_defined.then(|| Self {
                unit,
                set,
                surprise: (at_start - expected[set]) / (in_first_half + expected[set]),
                change: ((late_2 - resting_2) - (late_1 - resting_1))
                    / (summed_late + summed_resting),
                weight: n_spikes / (n_spikes + HALF_WEIGHT_SPIKES),
                summed_late,
                summed_resting,
            })
        };
        (0..N_SETS).map(point).collect()
    }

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
pub(crate) struct AcrossUnits {
    points: [Vec<AcrossPoint>; N_SETS],
    /// For each set, √(Σ w s² × Σ w c²), with w the weights, s the surprises and c the changes.
    lengths: [f64; N_SETS],
}

pub(super) fn test(
    split: &SplitResponses,
    models: &[ForUnit<Modelled>],
    windows: Windows,
    settings: &TestSettings,
    generator: &mut Generator,
) -> Result<AcrossTest> {
    let splits = &split.strata.splits;
    let units = split.units.par_iter().zip(models).enumerate();
    let units = units.filter_map(|(index, (unit, modelled))| {
        let (unit, modelled) = (unit.as_ref().ok()?, modelled.ok()?);
        let early = split
            .strata
            .count_each(&modelled.unit.raster, windows.early_bins());
        let in_set = |set| {
            expected_rate(
                modelled.model,
                &splits.binned_rates(&early, set, &[FIRST_HALF]),
            )
        };
        AcrossPoint::of_unit(
            splits,
            index,
            &unit.late,
            &unit.resting,
            std::array::from_fn(in_set),
        )
    });
    let across = AcrossUnits::new(&units.collect::<Vec<_>>())?;
    Ok(AcrossTest {
        summary: split.test(
            &across.terms(splits.n_conditions()),
            N_FITTED,
            settings,
            generator,
        )?,
        points: across.points(),
    })
}

impl AcrossUnits {
    /// `units` has each unit's point in each set.
    pub(crate) fn new(units: &[Vec<AcrossPoint>]) -> Result<Self> {
        require_units(units.len())?;
        let whole = Self::without(units, Gain::WholeRate)?;
        let evoked = Self::without(units, Gain::EvokedPart)?;
        Ok(if whole.r() < evoked.r() {
            whole
        } else {
            evoked
        })
    }

    fn without(units: &[Vec<AcrossPoint>], gain: Gain) -> Result<Self> {
        let points: [Vec<AcrossPoint>; N_SETS] = std::array::from_fn(|set| {
            regress_out(
                &Vec::from_iter(units.iter().map(|points| points[set])),
                gain,
            )
        });
        let lengths = points.each_ref().map(|points| {
            let surprise_length = weighted_sum(points, |point| point.surprise.powi(2)).sqrt();
            surprise_length * weighted_sum(points, |point| point.change.powi(2)).sqrt()
        });
        if lengths
            .iter()
            .any(|length| length.is_nan() || *length <= 1e-12)
        {
            return Err(Error::not_applicable(
                "surprise or change is the same in all units",
                "check for duplicated units",
            ));
        }
        Ok(Self { points, lengths })
    }

    /// How much r grows with the point's change. In each set, r = Σ w s c / that set's length.
    fn per_change(&self, point: &AcrossPoint) -> f64 {
        point.weight * point.surprise / (N_SETS as f64 * self.lengths[point.set])
    }

    pub(crate) fn r(&self) -> f64 {
        let points = self.points.iter().flatten();
        points
            .map(|point| self.per_change(point) * point.change)
            .sum()
    }

    /// Those of sets A and B.
    pub(crate) fn points(&self) -> Vec<AcrossPoint> {
        self.points[..2].concat()
    }

    fn terms(&self, n_conditions: usize) -> Vec<Term> {
        let mut terms = Vec::from_iter(self.points[0].iter().map(|point| Term::new(point.unit)));
        for points in &self.points {
            for (term, point) in terms.iter_mut().zip(points) {
                term.value += self.per_change(point) * point.change;
                let per_rate = self.per_change(point) / point.total_rate() / n_conditions as f64;
                term.gradients[complement(point.set)] =
                    [vec![-per_rate; n_conditions], vec![per_rate; n_conditions]];
            }
        }
        terms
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
