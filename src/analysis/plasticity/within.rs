//! Within units: does a unit gain most in the conditions where it most exceeded its own prediction?
//!
//! Surprise is the leave-one-out residual at the start of the session, in one set of trials. Change comes from the
//! other set, after the unit's own gain is taken out, for onsets and offsets apart. It needs no packets.

use rayon::prelude::*;

use super::average;
use super::cells::{Cells, Halves, N_SETS, Set, Term, complement, require_units, sum_of};
use crate::analysis::evoked::UnitResponse;
use crate::analysis::outcome::ForUnit;
use crate::analysis::prediction::{AcrossConditions, Averages, Method, require_conditions};
use crate::analysis::results::Controlled;
use crate::analysis::{Settings, Skip};
use crate::stats::dot;
use crate::stats::random::Generator;

/// A unit with this many late spikes in each condition has half weight: 25 in each half of each set.
const HALF_WEIGHT_SPIKES: f64 = 100.0;

/// One unit's correlation over conditions, averaged over the sets.
struct UnitCorrelation {
    term: Term,
    weight: f64,
    /// Surprise from set A and change from set B, standardised.
    points: Vec<(f64, f64)>,
}

/// Each unit's correlation, and the points of all units.
type Details = (Vec<ForUnit<f64>>, Vec<(f64, f64)>);

pub(super) fn test(
    cells: &Cells,
    settings: &Settings,
    generator: &mut Generator,
) -> Result<(Controlled, Details), Skip> {
    let units = correlations(cells, settings, surprise)?;
    let r = units.iter().map(|unit| unit.as_ref().map(|own| own.term.value).map_err(|reason| *reason)).collect();
    let points = units.iter().flatten().flat_map(|unit| unit.points.iter().copied()).collect();
    Ok((cells.test(&weighted(units), 0, settings, generator)?, (r, points)))
}

/// Each unit's part in the weighted mean.
fn weighted(units: Vec<ForUnit<UnitCorrelation>>) -> Vec<Term> {
    let total: f64 = units.iter().flatten().map(|unit| unit.weight).sum();
    let part = |UnitCorrelation { mut term, weight, .. }| {
        term.value *= weight / total;
        term.loadings.iter_mut().flatten().flatten().for_each(|loading| *loading *= weight / total);
        term
    };
    units.into_iter().flatten().map(part).collect()
}

/// The statistic without its test.
pub(in crate::analysis) fn mean_r(cells: &Cells, settings: &Settings) -> Option<f64> {
    Some(weighted(correlations(cells, settings, surprise).ok()?))
        .filter(|terms| !terms.is_empty())
        .as_deref()
        .map(sum_of)
}

/// The statistic with the early rate in place of surprise.
pub(super) fn early_rate_r(cells: &Cells, settings: &Settings) -> Option<f64> {
    let units = correlations(cells, settings, |unit, set, settings| set.starting_rates(unit, settings.early)).ok()?;
    Some(weighted(units)).filter(|terms| require_units(terms.len()).is_ok()).as_deref().map(sum_of)
}

fn surprise(unit: &UnitResponse, set: &Set, settings: &Settings) -> Vec<f64> {
    let method = AcrossConditions(unit);
    let Averages { early, late } = method.averages(&set.halves[0], settings);
    let predicted = method.predictor(&early).predict(&late);
    set.starting_rates(unit, settings.late).iter().zip(predicted).map(|(rate, expected)| rate - expected).collect()
}

fn correlations(
    cells: &Cells,
    settings: &Settings,
    surprise: fn(&UnitResponse, &Set, &Settings) -> Vec<f64>,
) -> Result<Vec<ForUnit<UnitCorrelation>>, Skip> {
    require_conditions::<AcrossConditions>(cells.n_conditions(), " with eight trials or more", settings)?;
    let edges = cells.evoked.trials.by_edge(&cells.sets[0].halves[0]);
    let units = cells.units.par_iter().enumerate().map(|(index, unit)| {
        let unit = unit.as_ref().map_err(|reason| *reason)?;
        let (mut term, mut spikes, mut points) = (Term::new(index), 0.0, Vec::new());
        for (set, trials) in cells.sets.iter().enumerate() {
            let mut surprise = surprise(unit.response, trials, settings);
            let other = cells.halves(unit, complement(set), settings.late);
            let (mut change, shares) = change_beyond_gain(&other, &edges);
            let norms = [centre(&mut surprise, &edges), centre(&mut change, &edges)];
            if norms.iter().any(|&norm| norm < 1e-9) {
                return Err("too few late spikes in a half of the session");
            }
            if set == 0 {
                let [across, up] = norms.map(|norm| (surprise.len() as f64).sqrt() / norm);
                points = surprise.iter().zip(&change).map(|(x, y)| (across * x, up * y)).collect();
            }
            spikes += 2.0 * other.spikes / (N_SETS * cells.n_conditions()) as f64;
            let slopes: Vec<f64> = surprise.iter().map(|own| own / (N_SETS as f64 * norms[0] * norms[1])).collect();
            term.value += dot(&slopes, &change);
            let loadings =
                |half: f64| slopes.iter().zip(&shares).map(|(slope, share)| slope * (half - share)).collect();
            term.loadings[complement(set)] = [0.0, 1.0].map(loadings);
        }
        Ok(UnitCorrelation { term, weight: spikes / (spikes + HALF_WEIGHT_SPIKES), points })
    });
    Ok(units.collect())
}

/// `(1 - q) E2 - q E1` in each condition, and its `q`. E is the late rate less the resting rate, and q is the second
/// half's share of the unit's response, so that a plain gain gives zero.
fn change_beyond_gain(Halves { late, resting, .. }: &Halves, edges: &[Vec<usize>]) -> (Vec<f64>, Vec<f64>) {
    let n = late[0].len();
    let evoked = [0, 1].map(|half| (0..n).map(|c| late[half][c] - resting[half][c]).collect::<Vec<_>>());
    let mut shares = vec![0.0; n];
    for conditions in edges {
        let second_share = |rates: &[Vec<f64>; 2]| {
            let [first, second] = rates.each_ref().map(|rates| conditions.iter().map(|&c| rates[c]).sum::<f64>());
            (first > 0.0 && second > 0.0).then(|| second / (first + second))
        };
        // A gain may scale the whole late rate or only its evoked part. Too small a q would leave some of the unit's
        // tuning in the change, where it would pass for learning, so the larger one is taken.
        let share = [second_share(late), second_share(&evoked)].into_iter().flatten().reduce(f64::max).unwrap_or(0.5);
        conditions.iter().for_each(|&c| shares[c] = share);
    }
    ((0..n).map(|c| (1.0 - shares[c]) * evoked[1][c] - shares[c] * evoked[0][c]).collect(), shares)
}

/// Takes out the mean of the onsets and that of the offsets, and returns the norm of what is left.
fn centre(values: &mut [f64], edges: &[Vec<usize>]) -> f64 {
    for conditions in edges {
        let mean = average(&conditions.iter().map(|&c| values[c]).collect::<Vec<_>>());
        conditions.iter().for_each(|&c| values[c] -= mean);
    }
    dot(values, values).sqrt()
}
