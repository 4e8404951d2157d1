//! The spikes of all units as one train, a piece of time at once, so that the whole is never held twice.

use rayon::prelude::*;

use crate::recording::advance_to;
use crate::{Time, Unit, Window};

/// Pieces in one task. Each task finds its place in every train once, and then only walks on.
const PIECES_PER_TASK: usize = 32;

/// Cuts `window` into equal pieces that last at most `longest`.
pub(super) fn pieces(window: Window, longest: Time) -> impl Iterator<Item = Window> {
    let nanos = window.duration().nanos();
    let count = (nanos + longest.nanos() - 1) / longest.nanos();
    let edge = move |index: i64| {
        let offset = i128::from(nanos) * i128::from(index) / i128::from(count);
        window.start + Time::from_nanos(offset as i64)
    };
    (0..count).map(move |index| Window::new(edge(index), edge(index + 1)))
}

/// Calls `visit` with the index of each window and every unit's spikes in it. The windows' starts must be in order.
pub(super) fn map_windows<T: Send>(
    units: &[Unit],
    windows: &[Window],
    visit: impl Fn(usize, &[&[Time]]) -> T + Sync,
) -> Vec<T> {
    let tasks = windows.par_chunks(PIECES_PER_TASK).enumerate();
    tasks
        .flat_map_iter(|(task, windows)| {
            let mut ahead: Vec<&[Time]> = units.iter().map(Unit::spikes).collect();
            let mut inside = ahead.clone();
            let visit = &visit;
            windows.iter().enumerate().map(move |(index, window)| {
                for (ahead, inside) in ahead.iter_mut().zip(&mut inside) {
                    advance_to(ahead, window.start);
                    *inside = advance_to(&mut { *ahead }, window.end);
                }
                visit(task * PIECES_PER_TASK + index, &inside)
            })
        })
        .collect()
}

/// Sorts times that all lie in `window`, in linear time when they are spread over it.
///
/// A counting sort into about two buckets for each time leaves them nearly in order, and insertion does the rest.
pub(super) fn sorted(times: &[Time], window: Window) -> Vec<Time> {
    /// Beyond this many times in one bucket, insertion would be slow.
    const CROWDED: u32 = 32;
    let n_buckets = 2 * times.len().max(1) as u64;
    let shift = (window.duration().nanos() as u64 / n_buckets)
        .checked_ilog2()
        .map_or(0, |bits| bits + 1);
    let bucket_of = |time: Time| ((time - window.start).nanos() >> shift) as usize;

    let mut next_place = vec![0u32; bucket_of(window.end) + 1];
    for &time in times {
        next_place[bucket_of(time)] += 1;
    }
    let mut n_before = 0;
    let mut fullest = 0;
    for bucket in &mut next_place {
        let size = std::mem::replace(bucket, n_before);
        n_before += size;
        fullest = fullest.max(size);
    }
    let mut sorted = vec![Time::ZERO; times.len()];
    for &time in times {
        let place = &mut next_place[bucket_of(time)];
        sorted[*place as usize] = time;
        *place += 1;
    }

    if fullest > CROWDED {
        sorted.sort_unstable();
    } else {
        insertion_sort(&mut sorted);
    }
    sorted
}

fn insertion_sort(times: &mut [Time]) {
    for end in 1..times.len() {
        let time = times[end];
        let mut place = end;
        while place > 0 && times[place - 1] > time {
            times[place] = times[place - 1];
            place -= 1;
        }
        times[place] = time;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(200))]

        #[test]
        fn bucket_sorting_agrees_with_the_standard_sort(
            offsets in prop::collection::vec(0..1_000i64, 0..300),
            stretch in prop_oneof![Just(1i64), Just(7), Just(1_000_000)],
            length in 1..1_000i64,
        ) {
            let window = Window::new(Time::from_nanos(-5), Time::from_nanos(-5 + length * stretch));
            let mut times: Vec<Time> = offsets.iter().map(|offset| window.start + Time::from_nanos(offset % length)).collect();
            let fast = sorted(&times, window);
            times.sort();
            prop_assert_eq!(fast, times);
        }
    }
}
