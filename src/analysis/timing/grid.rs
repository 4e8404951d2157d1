//! Spike times that were binned before export. Bins that do not follow their grid would be empty and full in turn.

use crate::analysis::epochs::Epochs;
use crate::{Recording, Time, Window};

/// Lags that differ by less than this are one point of the grid.
const TOLERANCE: Time = Time::from_nanos(200_000);
const SEARCHED: Window = Window::from_millis(0, 1_000);
/// Enough lags to fill any grid, and to rule one out.
const ENOUGH_LAGS: usize = 5_000;
const TRIALS_AT_ONCE: usize = 8;

/// The smallest multiple of the grid's step that reaches `finest`, which is `finest` itself if there is no grid.
pub(super) fn bin_width(step: Option<Time>, finest: Time) -> Time {
    match step {
        Some(step) => step * ((finest.nanos() + step.nanos() - 1) / step.nanos()),
        None => finest,
    }
}

/// The step between the lags that occur, if it is over 1 ms.
///
/// The lags are taken trial by trial from all units, since one unit can be regular for reasons of its own.
pub(super) fn step(recording: &Recording, onsets: &[Time]) -> Option<Time> {
    let mut lags = Vec::new();
    for onsets in onsets.chunks(TRIALS_AT_ONCE) {
        let epochs = Epochs::new(recording, onsets.to_vec());
        for unit in 0..epochs.n_units() {
            epochs.each_spike(unit, SEARCHED, |_, lag| lags.push(lag));
        }
        if lags.len() >= ENOUGH_LAGS {
            break;
        }
    }
    let n_spikes = lags.len();
    lags.sort_unstable();
    lags.dedup_by(|next, kept| *next - *kept < TOLERANCE);
    // A few spikes lie far apart without any grid.
    if n_spikes < 5 * lags.len() {
        return None;
    }
    let smallest_gap = lags.windows(2).map(|pair| pair[1] - pair[0]).min()?;
    // Rounding to 10 µs removes the error of times that were stored as floats.
    let step = Time::from_nanos((smallest_gap.nanos() + 1_000) / 10_000 * 10_000);
    (step > Time::from_millis(1)).then_some(step)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Unit;

    #[test]
    fn bins_are_whole_steps_of_the_grid() {
        let onsets: Vec<Time> = (0..20)
            .map(|trial| Time::from_millis(1_003 * trial))
            .collect();
        let bin_ms = |step_us: i64| {
            let lags = (0..400_000 / step_us).map(|step| Time::from_nanos(1_000 * step_us * step));
            let spikes = lags.flat_map(|lag| onsets.iter().map(move |&onset| onset + lag));
            let recording =
                Recording::new(vec![Unit::new("1", spikes.collect())], Vec::new(), None);
            bin_width(step(&recording.unwrap(), &onsets), Time::from_millis(5)).millis()
        };
        assert_eq!(
            [50, 1_000, 2_000, 2_500, 10_000, 25_000].map(bin_ms),
            [5.0, 5.0, 6.0, 5.0, 10.0, 25.0]
        );
    }
}
