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

use ndarray::Array2;
use rayon::prelude::*;

use super::cells::{Cells, Member, Term, require_units, sum_of};
use super::sets::{N_SETS, complement};
use super::{average, expected_rate};
use crate::analysis::outcome::ForUnit;
use crate::analysis::packets::model::PacketModel;
use crate::analysis::results::Controlled;
use crate::analysis::{Settings, Skip};
use crate::stats::random::Generator;

/// A unit with this many late spikes in a set has half weight: its change is then known to about 10%.
const HALF_WEIGHT_SPIKES: f64 = 100.0;

/// One unit in one direction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AcrossPoint {
    pub(crate) unit: usize,
    /// The set that gave the surprise. Its complement gave the change.
    pub(crate) set: usize,
    pub(crate) surprise: f64,
    pub(crate) change: f64,
    pub(crate) weight: f64,
    /// The denominator of the change.
    total: f64,
    /// The shares of it on which a gain may act.
    gain_shares: [f64; 2],
}

type Directions = [Vec<AcrossPoint>; N_SETS];

/// The test, and the points of sets A and B with the common gain taken out.
pub(super) fn test(
    cells: &Cells,
    models: &[ForUnit<PacketModel>],
    settings: &Settings,
    generator: &mut Generator,
) -> Result<(Controlled, Vec<AcrossPoint>), Skip> {
    let (terms, directions) = correlate(cells, |unit, member| {
        let (model, sets) = (models[unit].as_ref().ok()?, &cells.sets);
        let surprise = |(set, early): (usize, &Array2<f64>)| {
            let (actual, expected) = (
                average(&sets.rates(&member.late, set, 0)),
                expected_rate(model, early),
            );
            (actual + expected > 0.0).then(|| {
                (average(&sets.starting_rates(&member.late, set)) - expected) / (actual + expected)
            })
        };
        sets.early_rates(member.response, settings.packet_early, settings)
            .iter()
            .enumerate()
            .map(surprise)
            .collect()
    })?;
    Ok((
        cells.test(&terms, 2, settings, generator)?,
        directions[..2].concat(),
    ))
}

/// `surprises` gives a unit's in each set.
fn correlate(
    cells: &Cells,
    surprises: impl Fn(usize, &Member) -> Option<Vec<f64>> + Sync,
) -> Result<(Vec<Term>, Directions), Skip> {
    let measure_all = |(unit, member): (usize, &ForUnit<Member>)| -> Option<Vec<AcrossPoint>> {
        let member = member.as_ref().ok()?;
        surprises(unit, member)?
            .into_iter()
            .enumerate()
            .map(|(set, own)| measure(cells, (unit, member), own, set))
            .collect()
    };
    let units: Vec<_> = cells
        .units
        .par_iter()
        .enumerate()
        .filter_map(measure_all)
        .collect();
    require_units(units.len())?;
    let measured: Directions =
        std::array::from_fn(|set| units.iter().map(|unit| unit[set]).collect());
    let without = |gain: usize| {
        let directions = measured.each_ref().map(|points| without_gain(points, gain));
        Some((terms(&directions, cells.n_conditions())?, directions))
    };
    let (Some(whole), Some(evoked)) = (without(0), without(1)) else {
        return Err(Skip::new(
            "surprise or change is the same in all units",
            "check for duplicated units",
        ));
    };
    Ok(if sum_of(&whole.0) < sum_of(&evoked.0) {
        whole
    } else {
        evoked
    })
}

fn measure(
    cells: &Cells,
    (unit, member): (usize, &Member),
    surprise: f64,
    set: usize,
) -> Option<AcrossPoint> {
    let other = cells.halves(member, complement(set), &member.late);
    let (late, resting) = (
        other.late.map(|rates| average(&rates)),
        other.resting.each_ref().map(|rates| average(rates)),
    );
    let (all_late, all_resting) = (late[0] + late[1], resting[0] + resting[1]);
    let total = all_late + all_resting;
    (other.spikes > 0.0).then(|| AcrossPoint {
        unit,
        set,
        surprise,
        change: ((late[1] - resting[1]) - (late[0] - resting[0])) / total,
        weight: other.spikes / (other.spikes + HALF_WEIGHT_SPIKES),
        total,
        gain_shares: [all_late / total, (all_late - all_resting) / total],
    })
}

/// Centres the surprise, and takes out of it and of the change whatever is proportional to the gain's share.
fn without_gain(points: &[AcrossPoint], gain: usize) -> Vec<AcrossPoint> {
    let sum = |of: &dyn Fn(&AcrossPoint) -> f64| {
        points
            .iter()
            .map(|point| point.weight * of(point))
            .sum::<f64>()
    };
    let centre = sum(&|point| point.surprise) / sum(&|_| 1.0);
    let squares = sum(&|point| point.gain_shares[gain].powi(2)).max(f64::MIN_POSITIVE);
    let in_surprise = sum(&|point| point.gain_shares[gain] * (point.surprise - centre)) / squares;
    let in_change = sum(&|point| point.gain_shares[gain] * point.change) / squares;
    let adjusted = |point: &AcrossPoint| AcrossPoint {
        surprise: point.surprise - centre - in_surprise * point.gain_shares[gain],
        change: point.change - in_change * point.gain_shares[gain],
        ..*point
    };
    points.iter().map(adjusted).collect()
}

/// Each unit's part in the weighted correlation, averaged over the sets.
fn terms(directions: &Directions, n_conditions: usize) -> Option<Vec<Term>> {
    let mut terms: Vec<Term> = directions[0]
        .iter()
        .map(|point| Term::new(point.unit))
        .collect();
    for points in directions {
        let norm = |of: fn(&AcrossPoint) -> f64| {
            points
                .iter()
                .map(|p| p.weight * of(p).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let norms = Some(norm(|point| point.surprise) * norm(|point| point.change))
            .filter(|&norms| norms > 1e-12)?;
        for (term, point) in terms.iter_mut().zip(points) {
            let slope = point.weight * point.surprise / (N_SETS as f64 * norms);
            term.value += slope * point.change;
            let loading = slope / point.total / n_conditions as f64;
            term.loadings[complement(point.set)] =
                [-loading, loading].map(|loading| vec![loading; n_conditions]);
        }
    }
    Some(terms)
}
