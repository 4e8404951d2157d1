//! Spikes that a sorter has counted twice.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::{Recording, Time, Unit, Window};

const SAME_SPIKE: Time = Time::from_nanos(250_000);
/// About this many spikes are examined, from the middle of the recording.
const SAMPLE: usize = 300_000;
/// More spikes than this at once are noise on all channels, which has a check of its own.
const CROWD: usize = 8;

pub(super) fn within_units(recording: &Recording) -> Option<String> {
    let repeats = |unit: &Unit| {
        unit.spikes()
            .windows(2)
            .filter(|pair| pair[0] == pair[1])
            .count()
    };
    let count: usize = recording.units().par_iter().map(repeats).sum();
    (count > 0).then(|| format!("Spikes at the same instant as another of the same unit: {count}. They are kept; --drop-repeats removes them."))
}

pub(super) fn across_units(recording: &Recording) -> Option<String> {
    let units = recording.units();
    let busiest = units
        .iter()
        .map(Unit::spikes)
        .max_by_key(|spikes| spikes.len())
        .filter(|spikes| !spikes.is_empty())?;
    let (middle, reach) = (
        busiest.len() / 2,
        (busiest.len() * SAMPLE / recording.n_spikes() / 2).max(1),
    );
    let stretch = match middle.checked_sub(reach).zip(busiest.get(middle + reach)) {
        Some((first, &last)) => Window::new(busiest[first], last),
        None => recording.spike_span()?,
    };
    let trains: Vec<&[Time]> = units
        .iter()
        .map(|unit| stretch.slice(unit.spikes()))
        .collect();
    let mut pooled: Vec<(Time, u32)> = trains
        .iter()
        .zip(0..)
        .flat_map(|(train, unit)| train.iter().map(move |&time| (time, unit)))
        .collect();
    pooled.par_sort_unstable();
    let mut pairs = Vec::new();
    for (at, &(time, unit)) in pooled.iter().enumerate() {
        let near = || {
            pooled[at + 1..]
                .iter()
                .take(CROWD)
                .take_while(move |other| other.0 - time <= SAME_SPIKE)
        };
        if near().count() < CROWD {
            pairs.extend(
                near()
                    .filter(|other| other.1 != unit)
                    .map(|other| (unit.min(other.1) as usize, unit.max(other.1) as usize)),
            );
        }
    }
    pairs.par_sort_unstable();
    let shares = pairs
        .chunk_by(|a, b| a == b)
        .filter(|same| same.len() >= 20)
        .map(|same| {
            let (a, b) = same[0];
            (
                (a, b),
                (same.len() as f64 / trains[a].len().min(trains[b].len()) as f64).min(1.0),
            )
        });
    // On coarse stamps spikes coincide by chance, within one step.
    let width = super::stamps::step(recording)
        .unwrap_or_default()
        .max(SAME_SPIKE * 2)
        .seconds();
    let by_chance = |(a, b): (usize, usize)| {
        trains[a].len().max(trains[b].len()) as f64 * width / stretch.duration().seconds()
    };
    let twins: BTreeMap<_, _> = shares
        .filter(|&(pair, share)| share >= 0.3 + 10.0 * by_chance(pair))
        .collect();
    let (&(a, b), share) = twins.iter().max_by(|a, b| a.1.total_cmp(b.1))?;
    Some(format!(
        "Pairs of units that fire within 0.25 ms of each other so often that they may hold the same spikes: {}. Units {} \
         and {} share {:.0}%. That fakes synchrony; leave one of each pair out with --unit-filter.",
        twins.len(),
        units[a].name(),
        units[b].name(),
        100.0 * share
    ))
}
