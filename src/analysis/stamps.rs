//! Spike times that were saved with too few digits, or twice.

use rayon::prelude::*;

use crate::{Recording, Time, Unit};

/// The last spikes of the recording. Times lose the most digits at the end.
fn latest(recording: &Recording) -> Option<Vec<Time>> {
    let units = recording.units().iter();
    let mut times: Vec<Time> = units.flat_map(|unit| unit.spikes.latest(200)).collect();
    times.sort_unstable();
    times.dedup();
    times.drain(..times.len().saturating_sub(300));
    (times.len() >= 50).then_some(times)
}

/// The largest step of which all gaps between those spikes are multiples.
fn step(recording: &Recording) -> Option<Time> {
    let times = latest(recording)?;
    let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
    Some(gaps.fold(Time::ZERO, Time::common_divisor))
}

/// That step, if it is so coarse that the spikes must have been binned.
pub(crate) fn binning(recording: &Recording) -> Option<Time> {
    step(recording).filter(|&step| step > Time::from_millis(1))
}

pub(super) fn repeated(recording: &Recording) -> Option<String> {
    // Binned times repeat wherever a bin held two spikes.
    if binning(recording).is_some() {
        return None;
    }
    let repeats = |unit: &Unit| {
        let times = unit.copy_spikes();
        times.windows(2).filter(|pair| pair[0] == pair[1]).count()
    };
    let count: usize = recording.units().par_iter().map(repeats).sum();
    (count > 0).then(|| {
        format!(
            "Spikes at the same instant as another of the same unit: {count}. They are kept; --drop-repeats removes \
             them."
        )
    })
}

pub(super) fn coarse(recording: &Recording) -> Option<String> {
    match binning(recording) {
        Some(step) if step >= Time::from_millis(1000) => Some(
            "Spike times are whole seconds. They are probably in milliseconds or samples; see --time-unit.".into(),
        ),
        Some(step) => Some(format!(
            "Spike times come in steps of {} ms, at least at the end of the recording. If they were binned, the forecast \
             and --auto follow that grid, but packets cannot be timed more finely. If they only lost digits, export them \
             again.",
            step.millis()
        )),
        None => single_precision(recording),
    }
}

fn single_precision(recording: &Recording) -> Option<String> {
    let times = latest(recording)?;
    let is_float = |time: &Time| (f64::from(time.seconds() as f32) - time.seconds()).abs() <= 1e-9;
    let last = times.last()?.seconds() as f32;
    let step_ms = 1e3 * f64::from(last.next_up() - last);
    (times.iter().all(is_float) && step_ms >= 0.1).then(|| {
        format!(
            "Spike times were stored as float32, in steps of up to {step_ms:.2} ms. Spikes then fall into the wrong bins \
             and seem synchronous. Export them again with all digits."
        )
    })
}
