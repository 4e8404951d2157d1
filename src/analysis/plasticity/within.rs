//! Within units: does a unit gain most in the conditions where it most exceeded its own prediction?
//!
//! Surprise is the leave-one-out residual at the start of the session, in one set of trials. Change comes from the
//! other set, after the unit's own gain is taken out, for onsets and offsets apart. It needs no packets.

use rayon::prelude::*;

use super::average;
use super::cells::{Cells, Halves, N_SETS, Term, complement};
use crate::analysis::outcome::ForUnit;
use crate::analysis::prediction::{AcrossConditions, Averages, Method, require_conditions};
use crate::analysis::results::Controlled;
use crate::analysis::{Settings, Skip};
use crate::stats::dot;
use crate::stats::random::Generator;

/// A unit with this many late spikes in each condition has half weight: 25 in each half of each set.
const HALF_WEIGHT_SPIKES: f64 = 100.0;

pub(super) fn test(
    cells: &Cells,
    settings: &Settings,
    generator: &mut Generator,
) -> Result<(Controlled, Vec<ForUnit<f64>>), Skip> {
    let units = correlations(cells, settings)?;
    let r = units.iter().map(|unit| unit.as_ref().map(|(term, _)| term.value).map_err(|reason| *reason)).collect();
    Ok((cells.test(&weighted(units), 0, settings, generator)?, r))
}

/// Each unit's part in the weighted mean.
fn weighted(units: Vec<ForUnit<(Term, f64)>>) -> Vec<Term> {
    let total: f64 = units.iter().flatten().map(|(_, weight)| weight).sum();
    let part = |(mut term, weight): (Term, f64)| {
        term.value *= weight / total;
        term.loadings.iter_mut().flatten().flatten().for_each(|loading| *loading *= weight / total);
        term
    };
    units.into_iter().flatten().map(part).collect()
}

/// The statistic without its test.
pub(in crate::analysis) fn mean_r(cells: &Cells, settings: &Settings) -> Option<f64> {
    weighted(correlations(cells, settings).ok()?).iter().map(|term| term.value).reduce(|a, b| a + b)
}

/// Each unit's correlation over conditions, averaged over the sets, and its weight.
fn correlations(cells: &Cells, settings: &Settings) -> Result<Vec<ForUnit<(Term, f64)>>, Skip> {
    require_conditions::<AcrossConditions>(cells.n_conditions(), " with eight trials or more", settings)?;
    let edges = cells.evoked.trials.by_edge(&cells.sets[0].halves[0]);
    let units = cells.units.par_iter().enumerate().map(|(index, unit)| {
        let unit = unit.as_ref().map_err(|reason| *reason)?;
        let method = AcrossConditions(unit.response);
        let (mut term, mut spikes) = (Term::new(index), 0.0);
        for (set, trials) in cells.sets.iter().enumerate() {
            let Averages { early, late } = method.averages(&trials.halves[0], settings);
            let predicted = method.predictor(&early).predict(&late);
            let starting = trials.starting_rates(unit.response, settings.late);
            let mut surprise: Vec<f64> =
                starting.iter().zip(predicted).map(|(rate, expected)| rate - expected).collect();
            let other = cells.halves(unit, complement(set), settings.late);
            let (mut change, shares) = change_beyond_gain(&other, &edges);
            let norms = [centre(&mut surprise, &edges), centre(&mut change, &edges)];
            if norms.iter().any(|&norm| norm < 1e-9) {
                return Err("too few late spikes in a half of the session");
            }
            spikes += 2.0 * other.spikes / (N_SETS * cells.n_conditions()) as f64;
            let slopes: Vec<f64> = surprise.iter().map(|own| own / (N_SETS as f64 * norms[0] * norms[1])).collect();
            term.value += dot(&slopes, &change);
            let loadings =
                |half: f64| slopes.iter().zip(&shares).map(|(slope, share)| slope * (half - share)).collect();
            term.loadings[complement(set)] = [0.0, 1.0].map(loadings);
        }
        Ok((term, spikes / (spikes + HALF_WEIGHT_SPIKES)))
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
