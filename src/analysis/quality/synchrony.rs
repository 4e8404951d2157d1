//! Electrical noise that is detected on most channels at once.

use crate::analysis::pool::map_windows;
use crate::{Recording, Time, Window};

/// The recording is searched in blocks of this many milliseconds.
const BLOCK_MS: i32 = 1 << 15;
/// The milliseconds from 2 to this many away are a spike's surroundings.
const NEIGHBOURS: usize = 6;
const FEWEST_UNITS: usize = 6;
const FEWEST_EVENTS: usize = 5;

/// Counts the milliseconds in which half the units fire, and few in those around. A real burst is wider.
pub(super) fn noise(recording: &Recording) -> Option<String> {
    // On coarse stamps every step would stand out.
    if super::stamps::binning(recording).is_some() {
        return None;
    }
    let trains = recording.units().iter().map(|unit| unit.spikes());
    let active: Vec<&[Time]> = trains.filter(|spikes| !spikes.is_empty()).collect();
    let crowd = active.len().div_ceil(2).max(FEWEST_UNITS) as u32;
    let first = next_block(&active, -Time::LIMIT);
    let blocks: Vec<Window> =
        std::iter::successors(first, |block| next_block(&active, block.end)).collect();

    let in_blocks = map_windows(recording.units(), &blocks, |block, trains| {
        let n_firing = units_firing(trains, blocks[block]);
        (0..n_firing.len())
            .filter(|&bin| n_firing[bin] >= crowd && is_isolated(&n_firing, bin))
            .count()
    });
    let count: usize = in_blocks.into_iter().sum();
    (count >= FEWEST_EVENTS).then(|| {
        format!(
            "In {count} single milliseconds, half of the units or more fire at once. That is more like electrical noise than \
             neurons, and each can start a false packet. Leave those moments out of --observed."
        )
    })
}

/// The first block from `from` on that holds a spike.
fn next_block(trains: &[&[Time]], from: Time) -> Option<Window> {
    let length = Time::from_millis(BLOCK_MS);
    let block_of = |time: Time| time.nanos().div_euclid(length.nanos());
    let next_spikes = trains
        .iter()
        .filter_map(|spikes| spikes.get(spikes.partition_point(|&time| time < from)));
    let blocks = next_spikes.map(|&time| block_of(time));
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
