//! Within units: does a unit gain most in the conditions where it most exceeded its own prediction?
//!
//! With L the late rate, E the late rate less the resting rate, 0 the start and 1, 2 the halves, in each condition:
//!
//! ```text
//! surprise = L0 - its prediction from the unit's other conditions     from one set of trials
//! change   = (1 - q) E2 - q E1                                        from the other
//! ```
//!
//! q is the second half's share of the unit's response, so a plain gain makes no change. A unit's r is the correlation
//! of the two over conditions, averaged over the sets. The statistic is the weighted mean of r. It needs no packets.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::controlled::{SplitResponses, Term, require_units};
use super::published::Point;
use super::splits::{
    ByHalf, FIRST_HALF, HALVES, N_SETS, SplitCounts, SplitUnit, Splits, Strata, StratumSums,
    complement,
};
use super::summary::Controlled;
use crate::analysis::epochs::Raster;
use crate::analysis::outcome::{ForUnit, for_unit};
use crate::analysis::predictor::require_conditions;
use crate::analysis::responses::Responses;
use crate::analysis::{TestSettings, Windows};
use crate::stats::random::Generator;
use crate::stats::{Predictor as HeldOutFit, dot, sample_sd};
use crate::{Progress, Result, Signal};

/// A unit with this many late spikes in each condition has half weight: 25 in each half of each set.
const HALF_WEIGHT_SPIKES: f64 = 100.0;
const SPARSE: &str = "too few late spikes in a half of the session";

pub(super) struct WithinTest {
    pub(super) summary: Controlled,
    /// The r of each unit of the recording.
    pub(super) correlations: Vec<ForUnit<f64>>,
}

/// The statistic without its test.
pub(crate) struct WithinUnits {
    pub(crate) r: f64,
    /// With the early rate in place of surprise, which Hebbian rules raise.
    pub(crate) early_rate_r: Option<f64>,
    /// Surprise from set A and change from set B, for every unit and condition, in standard deviations.
    pub(crate) points: Vec<Point>,
}

pub(super) fn test(
    split: &SplitResponses,
    settings: &TestSettings,
    generator: &mut Generator,
) -> Result<WithinTest> {
    let conditions = Conditions::new(&split.strata.splits, split.responses.windows().n_features())?;
    let units = split
        .units
        .par_iter()
        .map(|unit| conditions.curves(for_unit(unit)?));
    let units: Vec<ForUnit<UnitCurves>> = units.collect();
    let total_weight: f64 = units.iter().flatten().map(|unit| unit.changes.weight).sum();
    let term = |(index, unit): (usize, &ForUnit<UnitCurves>)| {
        Some(unit.as_ref().ok()?.term(index, total_weight))
    };
    let terms: Vec<Term> = units.iter().enumerate().filter_map(term).collect();
    Ok(WithinTest {
        summary: split.test(&terms, 0, settings, generator)?,
        correlations: units.iter().map(|unit| Ok(for_unit(unit)?.r().r)).collect(),
    })
}

impl WithinUnits {
    /// `None` with too few conditions or units.
    pub(crate) fn measure(splits: &Splits, units: &[&SplitUnit]) -> Option<Self> {
        let conditions = Conditions::new(splits, units.first()?.early.len()).ok()?;
        let of_unit = |unit: &&SplitUnit| {
            let curves = conditions.curves(unit).ok()?;
            let early = conditions.starting_early_rates(unit).ok();
            let early_rate_r = early.map(|rates| curves.changes.correlate(&rates));
            Some((curves, early_rate_r))
        };
        let (curves, with_early): (Vec<_>, Vec<_>) = units.par_iter().filter_map(of_unit).unzip();
        require_units(curves.len()).ok()?;
        Some(Self {
            r: weighted_mean(curves.iter().map(UnitCurves::r))?,
            early_rate_r: weighted_mean(with_early.into_iter().flatten()),
            points: curves.iter().flat_map(UnitCurves::points).collect(),
        })
    }
}

/// The statistic for each of the windows in `grid`. `None` where it does not apply.
pub(in crate::analysis) fn grid(
    responses: &Responses,
    grid: &[Windows],
    progress: &dyn Progress,
) -> Result<Vec<Option<f64>>> {
    let strata = Strata::new(responses);
    let conditions = Conditions::new(&strata.splits, responses.windows().n_features());
    let (Ok(conditions), Ok(units)) = (conditions, responses.responsive()) else {
        return Ok(vec![None; grid.len()]);
    };
    let units = units.into_par_iter().flatten().map(|unit| {
        progress.check()?;
        let resting = StratumSums(strata.cells.sums(responses.resting_rates(unit)));
        Ok(conditions.correlate_in(&strata, &unit.raster, &resting, grid))
    });
    let units: Vec<_> = units.collect::<Result<_>>()?;
    let mean_at = |index: usize| weighted_mean(units.iter().filter_map(|unit| unit[index]));
    Ok((0..grid.len()).map(mean_at).collect())
}

/// A value for each condition, centred and scaled to length 1. The dot product of two is their correlation.
struct Standardised {
    values: Vec<f64>,
    /// Before scaling.
    length: f64,
}

/// How one unit's late rate changed in one set of trials.
struct Change {
    curve: Standardised,
    /// q, in each condition.
    second_half_shares: Vec<f64>,
}

struct Changes {
    /// Entry `set` comes from that set's complement.
    by_set: Vec<Change>,
    weight: f64,
}

#[derive(Clone, Copy)]
struct WeightedR {
    r: f64,
    weight: f64,
}

impl Changes {
    /// With a curve from each set, averaged over the sets.
    fn correlate(&self, curves: &[Standardised]) -> WeightedR {
        let of_sets = curves
            .iter()
            .zip(&self.by_set)
            .map(|(curve, change)| dot(&curve.values, &change.curve.values));
        WeightedR {
            r: of_sets.sum::<f64>() / N_SETS as f64,
            weight: self.weight,
        }
    }
}

fn weighted_mean(units: impl Iterator<Item = WeightedR>) -> Option<f64> {
    let mut sum = 0.0;
    let mut total_weight = 0.0;
    for unit in units {
        sum += unit.weight * unit.r;
        total_weight += unit.weight;
    }
    (total_weight > 0.0).then(|| sum / total_weight)
}

/// One unit's surprise and change over conditions, in each set.
struct UnitCurves {
    surprises: Vec<Standardised>,
    changes: Changes,
}

impl UnitCurves {
    fn r(&self) -> WeightedR {
        self.changes.correlate(&self.surprises)
    }

    /// The unit's part in the weighted mean.
    fn term(&self, unit: usize, total_weight: f64) -> Term {
        let share = self.changes.weight / total_weight;
        let mut term = Term::new(unit);
        term.value = share * self.r().r;
        for (set, (surprise, change)) in self.surprises.iter().zip(&self.changes.by_set).enumerate()
        {
            let per_change =
                |surprise: &f64| share * surprise / (N_SETS as f64 * change.curve.length);
            // The change moves by -q with E1, and by 1 - q with E2.
            term.gradients[complement(set)] = HALVES.map(|half| {
                let conditions = surprise.values.iter().zip(&change.second_half_shares);
                conditions
                    .map(|(surprise, q)| per_change(surprise) * (half as f64 - q))
                    .collect()
            });
        }
        term
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        let surprises = &self.surprises[0].values;
        let changes = &self.changes.by_set[0].curve.values;
        let scale = (surprises.len() as f64).sqrt();
        let conditions = surprises.iter().zip(changes);
        conditions.map(move |(surprise, change)| Point {
            surprise: scale * surprise,
            change: scale * change,
        })
    }
}

/// The conditions over which each unit is correlated.
struct Conditions<'a> {
    splits: &'a Splits,
}

impl<'a> Conditions<'a> {
    /// Leave-one-out with `n_bins` early bins needs three conditions more.
    fn new(splits: &'a Splits, n_bins: usize) -> Result<Self> {
        require_conditions(
            splits.n_conditions(),
            n_bins + 3,
            " with eight trials or more",
        )?;
        Ok(Self { splits })
    }

    fn curves(&self, unit: &SplitUnit) -> ForUnit<UnitCurves> {
        Ok(UnitCurves {
            surprises: self.surprises(&self.fits(&unit.early), &unit.late)?,
            changes: self.changes(&unit.late, &unit.resting)?,
        })
    }

    /// The leave-one-out fit to the first half of each set.
    fn fits(&self, early: &[SplitCounts]) -> [HeldOutFit; N_SETS] {
        let rates = |set| self.splits.binned_rates(early, set, &[FIRST_HALF]);
        std::array::from_fn(|set| HeldOutFit::leave_one_out(rates(set).view()))
    }

    fn surprises(&self, fits: &[HeldOutFit], late: &SplitCounts) -> ForUnit<Vec<Standardised>> {
        let in_set = |(set, fit): (usize, &HeldOutFit)| {
            let expected = fit.predict(&Vec::from_iter(self.splits.rates(late, set, FIRST_HALF)));
            let conditions = self.splits.starting_rates(late, set).zip(expected);
            self.standardise(
                conditions
                    .map(|(actual, expected)| actual - expected)
                    .collect(),
            )
        };
        fits.iter().enumerate().map(in_set).collect()
    }

    /// Summed over the early bins, in each set.
    fn starting_early_rates(&self, unit: &SplitUnit) -> ForUnit<Vec<Standardised>> {
        let in_set = |set: usize| {
            let mut sums = vec![0.0; self.splits.n_conditions()];
            for bin in &unit.early {
                let conditions = sums.iter_mut().zip(self.splits.starting_rates(bin, set));
                conditions.for_each(|(sum, rate)| *sum += rate);
            }
            self.standardise(sums)
        };
        (0..N_SETS).map(in_set).collect()
    }

    fn changes(&self, late: &SplitCounts, resting: &StratumSums) -> ForUnit<Changes> {
        let mut by_set = Vec::new();
        let mut spikes_per_condition = 0.0;
        let n_spikes = self.splits.n_spikes(late);
        for set in (0..N_SETS).map(complement) {
            by_set.push(self.change_beyond_gain(late, resting, set)?);
            // Each set holds half of the trials.
            spikes_per_condition +=
                2.0 * n_spikes[set] / (N_SETS * self.splits.n_conditions()) as f64;
        }
        Ok(Changes {
            by_set,
            weight: match self.splits.signal {
                Signal::Counts => {
                    spikes_per_condition / (spikes_per_condition + HALF_WEIGHT_SPIKES)
                }
                // Its size says nothing of its noise, and a correlation is already scaled by that.
                Signal::Continuous => 1.0,
            },
        })
    }

    /// (1 - q) E2 - q E1, with one q for onsets and one for offsets.
    fn change_beyond_gain(
        &self,
        late: &SplitCounts,
        resting: &StratumSums,
        set: usize,
    ) -> ForUnit<Change> {
        let whole: ByHalf = HALVES.map(|half| self.splits.rates(late, set, half).collect());
        let evoked: ByHalf = HALVES.map(|half| {
            let conditions = whole[half]
                .iter()
                .zip(self.splits.means(resting, set, half));
            conditions.map(|(late, resting)| late - resting).collect()
        });
        let mut shares = vec![0.0; self.splits.n_conditions()];
        for conditions in &self.splits.by_edge {
            // A gain may scale the whole late rate or only its evoked part. Too small a q would leave some of the
            // unit's tuning in the change, where it would pass for learning, so the larger one is taken.
            let candidates = [&whole, &evoked].map(|rates| second_half_share(rates, conditions));
            // A signed signal may have a mean near zero, and its gain then shows only in the depth of its tuning.
            let of_depth = (self.splits.signal == Signal::Continuous)
                .then(|| depth_share(&evoked, conditions));
            let share = candidates
                .into_iter()
                .chain(of_depth)
                .flatten()
                .reduce(f64::max)
                .unwrap_or(0.5);
            for &condition in conditions {
                shares[condition] = share;
            }
        }
        let [first, second] = &evoked;
        let change = shares
            .iter()
            .enumerate()
            .map(|(condition, q)| (1.0 - q) * second[condition] - q * first[condition]);
        Ok(Change {
            curve: self.standardise(change.collect())?,
            second_half_shares: shares,
        })
    }

    /// Takes out the mean of the onsets and that of the offsets, and scales what is left.
    fn standardise(&self, mut values: Vec<f64>) -> ForUnit<Standardised> {
        for conditions in &self.splits.by_edge {
            let mean = sum_over(&values, conditions) / conditions.len() as f64;
            for &condition in conditions {
                values[condition] -= mean;
            }
        }
        let length = dot(&values, &values).sqrt();
        if length.is_nan() || length < 1e-9 {
            return Err(SPARSE);
        }
        for value in &mut values {
            *value /= length;
        }
        Ok(Standardised { values, length })
    }

    /// One unit's r in each of the windows. Each early and each late window is measured only once.
    fn correlate_in(
        &self,
        strata: &Strata,
        raster: &Raster,
        resting: &StratumSums,
        grid: &[Windows],
    ) -> Vec<Option<WeightedR>> {
        let mut fits = BTreeMap::new();
        let mut counts = BTreeMap::new();
        let mut changes = BTreeMap::new();
        let correlate = |&windows: &Windows| {
            let Windows { early, late, .. } = windows;
            let fits = fits
                .entry(early)
                .or_insert_with(|| self.fits(&strata.count_each(raster, windows.early_bins())));
            let counts = counts
                .entry(late)
                .or_insert_with(|| strata.count(raster, late));
            let changes = changes
                .entry(late)
                .or_insert_with(|| self.changes(counts, resting));
            Some(
                changes
                    .as_ref()
                    .ok()?
                    .correlate(&self.surprises(fits, counts).ok()?),
            )
        };
        grid.iter().map(correlate).collect()
    }
}

/// The second half's share of the rates of `conditions`, if they are positive in both halves.
fn second_half_share(rates: &ByHalf, conditions: &[usize]) -> Option<f64> {
    let [first, second] = rates.each_ref().map(|rates| sum_over(rates, conditions));
    // A response that exactly equals rest must not turn positive by rounding.
    (first.min(second) > 1e-9).then(|| second / (first + second))
}

/// The second half's share of the spread of the rates over `conditions`.
fn depth_share(rates: &ByHalf, conditions: &[usize]) -> Option<f64> {
    let spread = |rates: &[f64]| sample_sd(&Vec::from_iter(conditions.iter().map(|&at| rates[at])));
    let (first, second) = (spread(&rates[0])?, spread(&rates[1])?);
    (first + second > 0.0).then(|| second / (first + second))
}

fn sum_over(values: &[f64], conditions: &[usize]) -> f64 {
    conditions.iter().map(|&condition| values[condition]).sum()
}
