//! The spikes of all units as one train, a piece of time at once, so that the whole is never held twice.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;

use crate::recording::{advance_to, spike_span};
use crate::{Time, Unit, Window};

/// A task unpacks about this many spikes of each unit, which repays finding them, and visits at most that many windows.
const SPIKES_PER_UNIT: usize = 512;
const WINDOWS_PER_TASK: usize = 64;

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
    let of_task = |task: Range<usize>| {
        let own = &windows[task.clone()];
        let end = own
            .iter()
            .map(|window| window.end)
            .fold(own[0].end, Time::max);
        let span = Window::new(own[0].start, end);
        let trains = Vec::from_iter(units.iter().map(|unit| unit.spikes.within(span)));
        let mut ahead = Vec::from_iter(trains.iter().map(Vec::as_slice));
        let mut inside = ahead.clone();
        let of_window = |index: usize| {
            advance_all(&mut ahead, windows[index], &mut inside);
            visit(index, &inside)
        };
        Vec::from_iter(task.map(of_window))
    };
    let tasks = tasks(units, windows).into_par_iter();
    tasks.flat_map_iter(of_task).collect()
}

/// Runs of windows that lie close together.
fn tasks(units: &[Unit], windows: &[Window]) -> Vec<Range<usize>> {
    let n_spikes: usize = units.iter().map(Unit::n_spikes).sum();
    let seconds = spike_span(units).map_or(0.0, |span| span.duration().seconds());
    let longest = seconds * (SPIKES_PER_UNIT * units.len()) as f64 / n_spikes.max(1) as f64;
    let mut tasks: Vec<Range<usize>> = Vec::new();
    for (index, window) in windows.iter().enumerate() {
        let has_room = |task: &&mut Range<usize>| {
            let lasts = window.end - windows[task.start].start;
            task.len() < WINDOWS_PER_TASK && lasts.seconds() <= longest
        };
        match tasks.last_mut().filter(has_room) {
            Some(task) => task.end += 1,
            None => tasks.push(index..index + 1),
        }
    }
    tasks
}

/// Moves each train on to the start of `window`, and notes its spikes in it.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn advance_all<'a>(ahead: &mut [&'a [Time]], window: Window, inside: &mut [&'a [Time]]) {
    for (ahead, inside) in ahead.iter_mut().zip(inside) {
        advance_to(ahead, window.start);
        *inside = advance_to(&mut { *ahead }, window.end);
    }
}

/// Sorts times that all lie in `window`, in linear time when they are spread over it.
///
/// Two counting sorts, by the second digit of the lag and then by the first, leave them all but in order. Each digit
/// takes about half as many values as there are times.
pub(super) fn sorted(times: &[Time], window: Window) -> Vec<Time> {
    /// Counting does not repay its tables for fewer times.
    const FEWEST: usize = 64;
    let mut sorted = times.to_vec();
    if times.len() >= FEWEST {
        let digit_bits = (times.len().ilog2() - 1).min(11);
        let lag_bits = window.duration().nanos().ilog2() + 1;
        let digit = |shift: u32| {
            move |time: Time| ((time - window.start).nanos() >> shift) as usize % (1 << digit_bits)
        };
        let mut by_second = vec![Time::ZERO; times.len()];
        let second = digit(lag_bits.saturating_sub(2 * digit_bits));
        sort_by_digit(times, second, 1 << digit_bits, &mut by_second);
        let first = digit(lag_bits.saturating_sub(digit_bits));
        sort_by_digit(&by_second, first, 1 << digit_bits, &mut sorted);
    }
    if !sort_if_nearly_sorted(&mut sorted) {
        sorted.sort_unstable();
    }
    sorted
}

/// Times with the same digit keep their order.
#[inline]
fn sort_by_digit(
    times: &[Time],
    digit: impl Fn(Time) -> usize,
    n_values: usize,
    sorted: &mut [Time],
) {
    let mut next_place = vec![0u32; n_values];
    for &time in times {
        next_place[digit(time)] += 1;
    }
    let mut n_before = 0;
    for place in &mut next_place {
        n_before += std::mem::replace(place, n_before);
    }
    for &time in times {
        let place = &mut next_place[digit(time)];
        sorted[*place as usize] = time;
        *place += 1;
    }
}

/// Insertion, which gives up once it has taken a few moves for each time.
fn sort_if_nearly_sorted(times: &mut [Time]) -> bool {
    let mut n_moves = 0;
    for end in 1..times.len() {
        let time = times[end];
        if times[end - 1] <= time {
            continue;
        }
        let mut place = end;
        while place > 0 && times[place - 1] > time {
            times[place] = times[place - 1];
            place -= 1;
        }
        times[place] = time;
        n_moves += end - place;
        if n_moves > 4 * times.len() {
            return false;
        }
    }
    true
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
            let mut times: Vec<Time> = offsets.iter().map(|offset| window.start + Time::from_nanos(offset % length * (1 + offset % 2 * (stretch - 1)))).collect();
            let fast = sorted(&times, window);
            times.sort();
            prop_assert_eq!(fast, times);
        }
    }
}
