//! Long silences of all units, which come from the equipment. Whatever follows one looks like a packet.

use crate::{Recording, Time, Window};

/// Down states under anaesthesia last some hundreds of milliseconds.
const LONG_GAP: Time = Time::from_millis(800);
/// A sparse recording pauses for long by chance, but not for this many mean intervals between its spikes.
const MEAN_INTERVALS: f64 = 40.0;

pub(super) struct Gaps {
    /// In time order.
    pub(super) windows: Vec<Window>,
    /// The least that one lasts.
    pub(super) shortest: Time,
}

pub(super) fn find(recording: &Recording) -> Option<Gaps> {
    if recording.n_spikes() == 0 {
        return None;
    }
    let by_chance =
        MEAN_INTERVALS * recording.observed().duration().seconds() / recording.n_spikes() as f64;
    let shortest = Time::from_seconds(by_chance)?.max(LONG_GAP);
    let mut gaps = recording.observed().windows().to_vec();
    for unit in recording.units() {
        if gaps.is_empty() {
            break;
        }
        let spikes = unit.copy_spikes();
        let pauses = gaps.into_iter().flat_map(|gap| pauses(&spikes, gap));
        gaps = pauses
            .filter(|pause| pause.duration() >= shortest)
            .collect();
    }
    (!gaps.is_empty()).then_some(Gaps {
        windows: gaps,
        shortest,
    })
}

/// The pieces of `window` between the spikes.
fn pauses(spikes: &[Time], window: Window) -> impl Iterator<Item = Window> {
    let inside = window.slice(spikes).iter().copied();
    let starts =
        std::iter::once(window.start).chain(inside.clone().map(|time| time + Time::NANOSECOND));
    let ends = inside.chain([window.end]);
    starts.zip(ends).map(|(start, end)| Window::new(start, end))
}
