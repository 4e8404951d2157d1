//! Electrical noise that is detected on most channels at once.

use crate::analysis::pool::map_windows;
use crate::{Recording, Time, Window};

const BLOCK_MS: i64 = 1 << 15;
const NEIGHBOURS: usize = 6;

/// Counts the milliseconds in which half the units fire, and few in those around. A real burst is wider.
pub(super) fn noise(recording: &Recording) -> Option<String> {
    let active: Vec<&[Time]> = recording
        .units()
        .iter()
        .map(|unit| unit.spikes())
        .filter(|spikes| !spikes.is_empty())
        .collect();
    // On coarse stamps every step would stand out.
    if super::stamps::step(recording).is_some_and(|step| step > Time::from_millis(1)) {
        return None;
    }
    let crowd = active.len().div_ceil(2).max(6) as u32;
    let block_of = |time: Time| time.nanos().div_euclid(BLOCK_MS * 1_000_000);
    let window = |block: i64| {
        Window::from_millis(0, BLOCK_MS as i32)
            .shifted(Time::from_nanos(block * BLOCK_MS * 1_000_000))
    };
    let first_from = |from: Time| {
        let next = active
            .iter()
            .filter_map(|spikes| spikes.get(spikes.partition_point(|&time| time < from)));
        let next = next.map(|&time| block_of(time));
        // Nearly always, the first unit asked already fires in the very next block.
        next.clone()
            .find(|&block| block == block_of(from))
            .or_else(|| next.min())
            .map(window)
    };
    let blocks: Vec<Window> =
        std::iter::successors(first_from(-Time::LIMIT), |block| first_from(block.end)).collect();
    let count_in = |block: usize, trains: &[&[Time]]| {
        let (window, mut counts) = (blocks[block], vec![0u32; BLOCK_MS as usize]);
        for &spikes in trains {
            let mut last = usize::MAX;
            for &spike in spikes {
                let bin = (spike - window.start).nanos() as usize / 1_000_000;
                counts[bin] += u32::from(bin != last);
                last = bin;
            }
        }
        let is_isolated = |at: usize| {
            let around = (2..=NEIGHBOURS)
                .flat_map(|distance| [at.wrapping_sub(distance), at + distance])
                .filter_map(|at| counts.get(at));
            around.sum::<u32>() * 4 <= counts[at] * 2 * (NEIGHBOURS as u32 - 1)
        };
        (0..counts.len())
            .filter(|&at| counts[at] >= crowd && is_isolated(at))
            .count()
    };
    let count: usize = map_windows(recording.units(), &blocks, count_in)
        .into_iter()
        .sum();
    (count >= 5).then(|| {
        format!(
            "In {count} single milliseconds, half of the units or more fire at once. That is more like electrical noise than \
             neurons, and each can start a false packet. Leave those moments out of --observed."
        )
    })
}
