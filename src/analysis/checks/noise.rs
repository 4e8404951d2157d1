//! Electrical noise that is detected on most channels at once.

use super::Evidence;
use super::trials::spread;
use crate::analysis::pool::map_windows;
use crate::analysis::stamps;
use crate::recording::Spikes;
use crate::{Intervals, Recording, Time, Window};

/// The recording is searched in blocks of this many milliseconds.
const BLOCK_MS: i32 = 1 << 15;
/// The milliseconds from 2 to this many away are a spike's surroundings.
const NEIGHBOURS: usize = 6;
const FEWEST_UNITS: usize = 6;
const FEWEST_EVENTS: usize = 5;

pub(super) struct Noise {
    /// The start of each such millisecond, in time order.
    pub(super) moments: Vec<Time>,
    pub(super) evidence: Evidence,
}

/// The milliseconds outside the `spoilt` time in which half the units fire, and few in those around. A real burst is
/// wider.
pub(super) fn find(recording: &Recording, spoilt: &Intervals) -> Option<Noise> {
    // On coarse stamps every step would stand out.
    if stamps::binning(recording).is_some() {
        return None;
    }
    let trains = recording.units().iter().map(|unit| &unit.spikes);
    let active: Vec<&Spikes> = trains.filter(|spikes| !spikes.is_empty()).collect();
    let crowd = active.len().div_ceil(2).max(FEWEST_UNITS) as u32;
    let first = next_block(&active, -Time::LIMIT);
    let blocks: Vec<Window> =
        std::iter::successors(first, |block| next_block(&active, block.end)).collect();

    let in_blocks = map_windows(recording.units(), &blocks, |block, trains| {
        let n_firing = units_firing(trains, blocks[block]);
        (0..n_firing.len())
            .filter(|&bin| n_firing[bin] >= crowd && is_isolated(&n_firing, bin))
            .map(|bin| blocks[block].start + Time::from_millis(bin as i32))
            .collect::<Vec<_>>()
    });
    let mut moments = in_blocks.concat();
    moments.retain(|&moment| {
        let millisecond = Window::from_millis(0, 1).shifted(moment);
        recording.observed().overlaps(millisecond) && !spoilt.overlaps(millisecond)
    });
    (moments.len() >= FEWEST_EVENTS).then(|| Noise {
        evidence: evidence(&active, &spread(&moments, 100)),
        moments,
    })
}

/// The share of the units that fire in each millisecond around the `moments`.
fn evidence(trains: &[&Spikes], moments: &[Time]) -> Evidence {
    let at_lag = |ms: i32| {
        let n_firing = |&moment: &Time| {
            let bin = Window::from_millis(ms, ms + 1).shifted(moment);
            trains
                .iter()
                .filter(|spikes| spikes.count_within(bin) > 0)
                .count()
        };
        let total: usize = moments.iter().map(n_firing).sum();
        (
            f64::from(ms),
            total as f64 / (moments.len() * trains.len()) as f64,
        )
    };
    Evidence {
        seen: (-15..=15).map(at_lag).collect(),
        ..Evidence::default()
    }
}

/// The first block from `from` on that holds a spike.
fn next_block(trains: &[&Spikes], from: Time) -> Option<Window> {
    let length = Time::from_millis(BLOCK_MS);
    let block_of = |time: Time| time.nanos().div_euclid(length.nanos());
    let next_spikes = trains
        .iter()
        .filter_map(|spikes| spikes.get(spikes.count_before(from)));
    let blocks = next_spikes.map(block_of);
    // Nearly always, the first unit asked already fires in the very next block.
    let block = blocks
        .clone()
        .find(|&block| block == block_of(from))
        .or_else(|| blocks.min())?;
    Some(Window::new(Time::ZERO, length).shifted(length * block))
}

/// How many units fire in each millisecond of `block`.
fn units_firing(trains: &[&[Time]], block: Window) -> Vec<u32> {
    let mut n_firing = vec![0; BLOCK_MS as usize];
    for &spikes in trains {
        let mut last_bin = usize::MAX;
        for &spike in spikes {
            let bin = (spike - block.start).nanos() as usize / 1_000_000;
            n_firing[bin] += u32::from(bin != last_bin);
            last_bin = bin;
        }
    }
    n_firing
}

/// Whether the surroundings of `bin` average at most a quarter of it.
fn is_isolated(n_firing: &[u32], bin: usize) -> bool {
    let around = (2..=NEIGHBOURS).flat_map(|distance| [bin.wrapping_sub(distance), bin + distance]);
    let total: u32 = around.filter_map(|bin| n_firing.get(bin)).sum();
    let n_around = 2 * (NEIGHBOURS as u32 - 1);
    4 * total <= n_firing[bin] * n_around
}
