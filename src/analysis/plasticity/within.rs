//! Within units: does a unit gain most in the conditions where it most exceeded its own prediction?
//!
//! Surprise is the leave-one-out residual at the start of the session, in one set of trials. Change comes from the
//! other set, after the unit's own gain is taken out, for onsets and offsets apart. It needs no packets.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cells::{Cells, Halves, Member, Term, require_units};
use super::sets::{N_SETS, Tally, complement};
use crate::Window;
use crate::analysis::outcome::ForUnit;
use crate::analysis::prediction::{AcrossConditions, require_conditions};
use crate::analysis::results::Controlled;
use crate::analysis::{Settings, Skip};
use crate::stats::random::Generator;
use crate::stats::{Predictor, dot};

/// A unit with this many late spikes in each condition has half weight: 25 in each half of each set.
const HALF_WEIGHT_SPIKES: f64 = 100.0;
const SPARSE: &str = "too few late spikes in a half of the session";

/// A value for each condition, centred and scaled to length 1.
type Direction = Vec<f64>;

/// How one unit's late rate changed. Entry `set` comes from that set's complement.
struct Changes {
    directions: Vec<Direction>,
    /// The lengths before scaling, and the second half's share in each condition.
    scales: Vec<(f64, Vec<f64>)>,
    weight: f64,
}

/// Each unit's correlation, and the standardised points of all units from sets A and B.
type Details = (Vec<ForUnit<f64>>, Vec<(f64, f64)>);

/// The conditions over which units are correlated.
struct Within<'a> {
    cells: &'a Cells<'a>,
    /// Onsets, and offsets if there are any.
    edges: Vec<Vec<usize>>,
    settings: &'a Settings,
}

pub(super) fn test(
    cells: &Cells,
    settings: &Settings,
    generator: &mut Generator,
) -> Result<(Controlled, Details), Skip> {
    let within = Within::new(cells, settings)?;
    let units = within.for_each(|unit| {
        Ok((
            within.surprises(&within.predictors(unit, settings.early), &unit.late)?,
            within.changes(unit, &unit.late)?,
        ))
    });
    let total: f64 = units
        .iter()
        .flatten()
        .map(|(_, changes)| changes.weight)
        .sum();
    let term = |(index, unit): (usize, &ForUnit<(Vec<Direction>, Changes)>)| {
        let (surprises, changes) = unit.as_ref().ok()?;
        let (mut term, share) = (Term::new(index), changes.weight / total);
        term.value = share * changes.correlation(surprises);
        for (set, (surprise, (length, shares))) in surprises.iter().zip(&changes.scales).enumerate()
        {
            let slopes = || {
                surprise
                    .iter()
                    .map(|own| share * own / (N_SETS as f64 * length))
                    .zip(shares)
            };
            term.loadings[complement(set)] =
                [0.0, 1.0].map(|half| slopes().map(|(slope, q)| slope * (half - q)).collect());
        }
        Some(term)
    };
    let terms: Vec<Term> = units.iter().enumerate().filter_map(term).collect();
    let r = units.iter().map(|unit| {
        unit.as_ref()
            .map(|(own, changes)| changes.correlation(own))
            .map_err(|reason| *reason)
    });
    let spread = (cells.n_conditions() as f64).sqrt();
    let points = units
        .iter()
        .flatten()
        .flat_map(|(own, changes)| own[0].iter().zip(&changes.directions[0]));
    Ok((
        cells.test(&terms, 0, settings, generator)?,
        (
            r.collect(),
            points.map(|(x, y)| (spread * x, spread * y)).collect(),
        ),
    ))
}

/// The statistic without its test, for each pair of an early and a late window.
pub(in crate::analysis) fn grid(
    cells: &Cells,
    pairs: &[(Window, Window)],
    settings: &Settings,
) -> Option<Vec<Option<f64>>> {
    let within = Within::new(cells, settings).ok()?;
    let units = within.for_each(|unit| {
        let (mut earlies, mut lates) = (BTreeMap::new(), BTreeMap::new());
        let correlate = |&(early, late): &(Window, Window)| {
            let predictors = earlies
                .entry(early)
                .or_insert_with(|| within.predictors(unit, early));
            let (tally, changes) = &*lates.entry(late).or_insert_with(|| {
                let tally = cells.sets.tally(unit.response, late);
                let changes = within.changes(unit, &tally);
                (tally, changes)
            });
            let changes = changes.as_ref().ok()?;
            Some((
                changes.correlation(&within.surprises(predictors, tally).ok()?),
                changes.weight,
            ))
        };
        Ok(pairs.iter().map(correlate).collect::<Vec<_>>())
    });
    Some(
        (0..pairs.len())
            .map(|pair| weighted_mean(units.iter().flatten().filter_map(|unit| unit[pair])))
            .collect(),
    )
}

/// The statistic with the early rate in place of surprise.
pub(super) fn early_rate_r(cells: &Cells, settings: &Settings) -> Option<f64> {
    let within = Within::new(cells, settings).ok()?;
    let units = within.for_each(|unit| {
        let (early, changes) = (
            cells.sets.tally(unit.response, settings.early),
            within.changes(unit, &unit.late)?,
        );
        let rates =
            (0..N_SETS).map(|set| Ok(within.direction(cells.sets.starting_rates(&early, set))?.0));
        Ok((
            changes.correlation(&rates.collect::<ForUnit<Vec<_>>>()?),
            changes.weight,
        ))
    });
    require_units(units.iter().flatten().count()).ok()?;
    weighted_mean(units.into_iter().flatten())
}

fn weighted_mean(values: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, total) = values.fold((0.0, 0.0), |(sum, total), (value, weight)| {
        (sum + weight * value, total + weight)
    });
    (total > 0.0).then(|| sum / total)
}

impl Changes {
    /// The mean over the sets.
    fn correlation(&self, surprises: &[Direction]) -> f64 {
        surprises
            .iter()
            .zip(&self.directions)
            .map(|(surprise, change)| dot(surprise, change))
            .sum::<f64>()
            / N_SETS as f64
    }
}

impl<'a> Within<'a> {
    fn new(cells: &'a Cells, settings: &'a Settings) -> Result<Self, Skip> {
        require_conditions::<AcrossConditions>(
            cells.n_conditions(),
            " with eight trials or more",
            settings,
        )?;
        Ok(Self {
            cells,
            edges: cells.evoked.trials.by_edge(&cells.sets.conditions),
            settings,
        })
    }

    fn for_each<T: Send>(&self, work: impl Fn(&Member) -> ForUnit<T> + Sync) -> Vec<ForUnit<T>> {
        self.cells
            .units
            .par_iter()
            .map(|unit| work(unit.as_ref().map_err(|reason| *reason)?))
            .collect()
    }

    fn predictors(&self, unit: &Member, early: Window) -> [Predictor; N_SETS] {
        self.cells
            .sets
            .early_rates(unit.response, early, self.settings)
            .map(|rates| Predictor::leave_one_out(rates.view()))
    }

    fn surprises(&self, predictors: &[Predictor], late: &Tally) -> ForUnit<Vec<Direction>> {
        let surprise = |(set, predictor): (usize, &Predictor)| {
            let mut rates = self.cells.sets.starting_rates(late, set);
            rates
                .iter_mut()
                .zip(predictor.predict(&self.cells.sets.rates(late, set, 0)))
                .for_each(|(rate, expected)| *rate -= expected);
            Ok(self.direction(rates)?.0)
        };
        predictors.iter().enumerate().map(surprise).collect()
    }

    fn changes(&self, unit: &Member, late: &Tally) -> ForUnit<Changes> {
        let (mut directions, mut scales, mut spikes) = (Vec::new(), Vec::new(), 0.0);
        for set in 0..N_SETS {
            let other = self.cells.halves(unit, complement(set), late);
            let (change, shares) = change_beyond_gain(&other, &self.edges);
            let (direction, length) = self.direction(change)?;
            directions.push(direction);
            scales.push((length, shares));
            spikes += 2.0 * other.spikes / (N_SETS * self.cells.n_conditions()) as f64;
        }
        Ok(Changes {
            directions,
            scales,
            weight: spikes / (spikes + HALF_WEIGHT_SPIKES),
        })
    }

    /// Takes out the mean of the onsets and that of the offsets. Also returns the length of what is left.
    fn direction(&self, mut values: Vec<f64>) -> ForUnit<(Direction, f64)> {
        for conditions in &self.edges {
            let mean = conditions.iter().map(|&c| values[c]).sum::<f64>() / conditions.len() as f64;
            conditions.iter().for_each(|&c| values[c] -= mean);
        }
        let length = Some(dot(&values, &values).sqrt())
            .filter(|&length| length >= 1e-9)
            .ok_or(SPARSE)?;
        values.iter_mut().for_each(|value| *value /= length);
        Ok((values, length))
    }
}

/// `(1 - q) E2 - q E1` in each condition, and its `q`. E is the late rate less the resting rate, and q is the second
/// half's share of the unit's response, so that a plain gain gives zero.
fn change_beyond_gain(
    Halves { late, resting, .. }: &Halves,
    edges: &[Vec<usize>],
) -> (Vec<f64>, Vec<f64>) {
    let n = late[0].len();
    let evoked = [0, 1].map(|half| {
        (0..n)
            .map(|c| late[half][c] - resting[half][c])
            .collect::<Vec<_>>()
    });
    let mut shares = vec![0.0; n];
    for conditions in edges {
        let second_share = |rates: &[Vec<f64>; 2]| {
            let [first, second] = rates
                .each_ref()
                .map(|rates| conditions.iter().map(|&c| rates[c]).sum::<f64>());
            (first > 0.0 && second > 0.0).then(|| second / (first + second))
        };
        // A gain may scale the whole late rate or only its evoked part. Too small a q would leave some of the unit's
        // tuning in the change, where it would pass for learning, so the larger one is taken.
        let share = [second_share(late), second_share(&evoked)]
            .into_iter()
            .flatten()
            .reduce(f64::max)
            .unwrap_or(0.5);
        conditions.iter().for_each(|&c| shares[c] = share);
    }
    (
        (0..n)
            .map(|c| (1.0 - shares[c]) * evoked[1][c] - shares[c] * evoked[0][c])
            .collect(),
        shares,
    )
}
