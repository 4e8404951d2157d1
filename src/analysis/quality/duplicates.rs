//! Spikes that a sorter has counted twice.

use rayon::prelude::*;

use crate::{Recording, Time, Unit, Window};

const SAME_SPIKE: Time = Time::from_nanos(250_000);
/// About this many spikes are examined, from the middle of the recording.
const SAMPLE: usize = 300_000;
/// More spikes than this at once are noise on all channels, which has a check of its own.
const CROWD: usize = 8;
/// Two units are suspect if they share this many spikes, and this share of them beyond ten times chance.
const FEWEST_SHARED: usize = 20;
const SUSPECT_SHARE: f64 = 0.3;

/// Two units, by their places in the recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct UnitPair {
    first: usize,
    second: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spike {
    time: Time,
    unit: u32,
}

struct Suspect {
    pair: UnitPair,
    /// Of the sparser unit's spikes.
    shared: f64,
}

pub(super) fn within_units(recording: &Recording) -> Option<String> {
    // Binned times repeat wherever a bin held two spikes.
    if super::stamps::binning(recording).is_some() {
        return None;
    }
    let repeats = |unit: &Unit| {
        unit.spikes()
            .windows(2)
            .filter(|pair| pair[0] == pair[1])
            .count()
    };
    let count: usize = recording.units().par_iter().map(repeats).sum();
    (count > 0).then(|| {
        format!(
            "Spikes at the same instant as another of the same unit: {count}. They are kept; --drop-repeats removes \
             them."
        )
    })
}

pub(super) fn across_units(recording: &Recording) -> Option<String> {
    let units = recording.units();
    let stretch = middle_stretch(recording)?;
    let trains: Vec<&[Time]> = units
        .iter()
        .map(|unit| stretch.slice(unit.spikes()))
        .collect();
    // On coarse stamps spikes coincide by chance, within one step.
    let width = super::stamps::step(recording)
        .unwrap_or_default()
        .max(SAME_SPIKE * 2);

    let mut suspects = Vec::new();
    for coincidences in coincidences(&trains).chunk_by(|a, b| a == b) {
        let pair = coincidences[0];
        let sizes = [trains[pair.first].len(), trains[pair.second].len()];
        let shared = (coincidences.len() as f64 / sizes[0].min(sizes[1]) as f64).min(1.0);
        let by_chance =
            sizes[0].max(sizes[1]) as f64 * width.seconds() / stretch.duration().seconds();
        if coincidences.len() >= FEWEST_SHARED && shared >= SUSPECT_SHARE + 10.0 * by_chance {
            suspects.push(Suspect { pair, shared });
        }
    }
    let worst = suspects
        .iter()
        .max_by(|a, b| a.shared.total_cmp(&b.shared))?;
    Some(format!(
        "Pairs of units that fire within 0.25 ms of each other so often that they may hold the same spikes: {}. Units {} \
         and {} share {:.0}%. That fakes synchrony; leave one of each pair out with --unit-filter.",
        suspects.len(),
        units[worst.pair.first].name(),
        units[worst.pair.second].name(),
        100.0 * worst.shared
    ))
}

/// The time around the middle of the busiest unit's spikes in which all units fire about `SAMPLE` of them.
fn middle_stretch(recording: &Recording) -> Option<Window> {
    let trains = recording.units().iter().map(Unit::spikes);
    let busiest = trains
        .max_by_key(|spikes| (spikes.len(), *spikes))
        .filter(|spikes| !spikes.is_empty())?;
    let middle = busiest.len() / 2;
    let reach = (busiest.len() * SAMPLE / recording.n_spikes() / 2).max(1);
    match (middle.checked_sub(reach), busiest.get(middle + reach)) {
        (Some(first), Some(&last)) => Some(Window::new(busiest[first], last)),
        _ => recording.spike_span(),
    }
}

/// The units of every two spikes that all but coincide, sorted.
fn coincidences(trains: &[&[Time]]) -> Vec<UnitPair> {
    let mut pooled = Vec::new();
    for (unit, train) in (0..).zip(trains) {
        pooled.extend(train.iter().map(|&time| Spike { time, unit }));
    }
    pooled.par_sort_unstable();

    let mut pairs = Vec::new();
    for (index, spike) in pooled.iter().enumerate() {
        let following = pooled[index + 1..].iter().take(CROWD);
        let near = following.take_while(|other| other.time - spike.time <= SAME_SPIKE);
        if near.clone().count() < CROWD {
            pairs.extend(
                near.filter(|other| other.unit != spike.unit)
                    .map(|other| UnitPair {
                        first: spike.unit.min(other.unit) as usize,
                        second: spike.unit.max(other.unit) as usize,
                    }),
            );
        }
    }
    pairs.par_sort_unstable();
    pairs
}
