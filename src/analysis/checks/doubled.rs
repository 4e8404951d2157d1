//! Units that hold the same spikes, because a sorter fitted them twice.
//!
//! A sample of the pooled spikes names the pairs that often fire together. Each of those is then measured over the
//! whole recording, against how often it fires some milliseconds apart.

use rayon::prelude::*;

use super::Evidence;
use super::trials::spread;
use crate::analysis::stamps;
use crate::recording::natural_order;
use crate::{Intervals, Recording, Time, Unit, Window};

/// Two spikes this close together may be one.
pub(super) const SAME_SPIKE: Time = Time::from_nanos(600_000);
/// Chance is measured in as wide a window this far to either side.
const FLANK: Time = Time::from_nanos(2_400_000);
/// About this many spikes are pooled, from so many stretches of the recording.
const SAMPLE: usize = 300_000;
const STRETCHES: usize = 10;
/// Spikes of a quarter of the units at once are a burst or noise, and say nothing of any pair. It takes this many.
const CROWD: usize = 8;
/// This many of the sparser unit's spikes are examined.
const MOST_SPIKES: usize = 2_000;
const FEWEST_SHARED: f64 = 20.0;
const SUSPECT_SHARE: f64 = 0.3;
/// Spikes that were binned fall together by chance, so there a pair must be all but a copy.
const SUSPECT_SHARE_IN_BINS: f64 = 0.7;

pub(super) struct Doubled {
    /// The one that shares most first.
    pub(super) pairs: Vec<Pair>,
    pub(super) evidence: Evidence,
}

/// Two units, by their places in the recording.
pub(super) struct Pair {
    pub(super) fuller: usize,
    pub(super) sparser: usize,
    /// Of the sparser unit's spikes, beyond chance.
    pub(super) share: f64,
}

impl Doubled {
    /// The units to leave out, so that no pair stays whole.
    pub(super) fn surplus(&self) -> Vec<usize> {
        let mut surplus = std::collections::BTreeSet::new();
        for pair in &self.pairs {
            if !surplus.contains(&pair.fuller) {
                surplus.insert(pair.sparser);
            }
        }
        surplus.into_iter().collect()
    }
}

/// Spikes in the `spoilt` time do not count.
pub(super) fn find(recording: &Recording, spoilt: &Intervals) -> Option<Doubled> {
    let units = recording.units();
    let (flank, suspect_share) = match stamps::binning(recording) {
        Some(step) => (
            step * (FLANK.nanos() / step.nanos() + 1),
            SUSPECT_SHARE_IN_BINS,
        ),
        None => (FLANK, SUSPECT_SHARE),
    };
    let measured = |(sparser, fuller): (usize, usize)| {
        let mut spikes = spread(&units[sparser].copy_spikes(), MOST_SPIKES);
        let others = units[fuller].copy_spikes();
        spikes.retain(|&time| spoilt.window_at(time).is_none());
        let n_matched = |lag: Time| {
            let near = Window::new(lag - SAME_SPIKE, lag + SAME_SPIKE);
            let is_matched = |&&time: &&Time| !near.shifted(time).slice(&others).is_empty();
            spikes.iter().filter(is_matched).count() as f64
        };
        let shared = n_matched(Time::ZERO) - (n_matched(flank) + n_matched(-flank)) / 2.0;
        let share = shared / spikes.len() as f64;
        (shared >= FEWEST_SHARED && share > suspect_share).then_some(Pair {
            fuller,
            sparser,
            share,
        })
    };
    let mut pairs: Vec<Pair> = suspects(recording, suspect_share)?
        .into_par_iter()
        .filter_map(measured)
        .collect();
    let names = |pair: &Pair| [pair.fuller, pair.sparser].map(|unit| units[unit].name());
    pairs.sort_by(|a, b| b.share.total_cmp(&a.share).then(names(a).cmp(&names(b))));
    let evidence = correlogram(&units[pairs.first()?.sparser], &units[pairs[0].fuller]);
    Some(Doubled { pairs, evidence })
}

/// The pairs, with the sparser unit first, that share nearly `share` of the sample.
fn suspects(recording: &Recording, share: f64) -> Option<Vec<(usize, usize)>> {
    let units = recording.units();
    let mut pooled: Vec<(Time, usize)> = Vec::new();
    for stretch in stretches(recording)?.windows() {
        for (place, unit) in units.iter().enumerate() {
            let spikes = unit.spikes.within(*stretch);
            pooled.extend(spikes.into_iter().map(|time| (time, place)));
        }
    }
    pooled.par_sort_unstable();
    // For each unit, the spikes that lie near each of its own.
    let mut neighbours = vec![Vec::new(); units.len()];
    let (mut first, mut end) = (0, 0);
    for &(time, unit) in &pooled {
        first += pooled[first..]
            .iter()
            .take_while(|other| other.0 < time - SAME_SPIKE)
            .count();
        end += pooled[end..]
            .iter()
            .take_while(|other| other.0 <= time + SAME_SPIKE)
            .count();
        if end - first <= CROWD.max(units.len() / 4) {
            neighbours[unit].push(first..end);
        }
    }
    let is_sparser = |a: &Unit, b: &Unit| {
        let by_spikes = a.n_spikes().cmp(&b.n_spikes());
        by_spikes
            .then_with(|| natural_order(b.name(), a.name()))
            .is_lt()
    };
    let of_unit = |unit: usize| {
        let mut counts = vec![0usize; units.len()];
        for near in &neighbours[unit] {
            pooled[near.clone()]
                .iter()
                .for_each(|&(_, other)| counts[other] += 1);
        }
        let fewest = (0.7 * share * neighbours[unit].len() as f64).max(4.0) as usize;
        let others = (0..units.len()).filter(move |&other| counts[other] >= fewest);
        others
            .filter(move |&other| is_sparser(&units[unit], &units[other]))
            .map(move |other| (unit, other))
    };
    Some(
        (0..units.len())
            .into_par_iter()
            .flat_map_iter(of_unit)
            .collect(),
    )
}

/// Time throughout the busiest unit's spikes in which all units fire about `SAMPLE` of them.
fn stretches(recording: &Recording) -> Option<Intervals> {
    if recording.n_spikes() <= SAMPLE {
        return Some([recording.spike_span()?].into_iter().collect());
    }
    let units = recording.units().iter();
    let most = units.clone().map(Unit::n_spikes).max()?;
    let fullest = units.filter(|unit| unit.n_spikes() == most);
    let busiest = fullest.map(Unit::copy_spikes).max()?;
    let length = (busiest.len() * SAMPLE / recording.n_spikes() / STRETCHES).max(1);
    let stretch = |index: usize| {
        let first = busiest.len() * index / STRETCHES;
        Window::new(
            busiest[first],
            busiest[(first + length).min(busiest.len() - 1)],
        )
    };
    Some((0..STRETCHES).map(stretch).collect())
}

/// The share of the sparser unit's spikes that have one of the other's at each lag, in ms.
fn correlogram(sparser: &Unit, fuller: &Unit) -> Evidence {
    let width = Time::from_nanos(200_000);
    let spikes = spread(&sparser.copy_spikes(), MOST_SPIKES);
    let others = fuller.copy_spikes();
    let at_lag = |step: i64| {
        let bin = Window::new(-width / 2, width / 2).shifted(width * step);
        let counts = spikes
            .iter()
            .map(|&time| bin.shifted(time).slice(&others).len());
        (
            (width * step).millis(),
            counts.sum::<usize>() as f64 / spikes.len() as f64,
        )
    };
    Evidence {
        seen: (-25..=25).map(at_lag).collect(),
        ..Evidence::default()
    }
}
