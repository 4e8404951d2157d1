//! Spike times that were saved with too few digits.

use crate::{Recording, Time};

/// The last spikes of some units. Times lose the most digits at the end.
fn latest(recording: &Recording) -> Option<Vec<Time>> {
    let last = recording
        .units()
        .iter()
        .flat_map(|unit| unit.spikes().iter().rev().take(200))
        .copied();
    let mut times: Vec<Time> = last.take(20_000).collect();
    times.sort_unstable();
    times.dedup();
    times.drain(..times.len().saturating_sub(300));
    (times.len() >= 50).then_some(times)
}

/// The largest step of which all gaps between those spikes are multiples.
pub(super) fn step(recording: &Recording) -> Option<Time> {
    fn divisor(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { divisor(b, a % b) }
    }
    Some(Time::from_nanos(
        latest(recording)?
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).nanos())
            .fold(0, divisor),
    ))
}

pub(super) fn coarse(recording: &Recording) -> Option<String> {
    const ADVICE: &str = "Spikes then fall into the wrong bins and seem synchronous. Export them again with all digits.";
    let (times, step) = (latest(recording)?, step(recording)?);
    if step >= Time::from_millis(1000) {
        return Some(
            "Spike times are whole seconds. They are probably in milliseconds or samples; see --time-unit.".into(),
        );
    } else if step > Time::from_millis(1) {
        return Some(format!(
            "Spike times come in steps of {} ms, at least at the end of the recording. {ADVICE}",
            step.millis()
        ));
    }
    let last = times.last()?.seconds() as f32;
    let float_step = f64::from(last.next_up() - last);
    let are_floats = times
        .iter()
        .all(|time| (f64::from(time.seconds() as f32) - time.seconds()).abs() <= 1e-9);
    (are_floats && float_step >= 1e-4).then(|| {
        format!(
            "Spike times were stored as float32, in steps of up to {:.2} ms. {ADVICE}",
            1e3 * float_step
        )
    })
}
