//! Long silences of all units, which come from the equipment. Whatever follows one looks like a packet.

use crate::{Recording, Time, Window};

/// Down states under anaesthesia last some hundreds of milliseconds.
const LONG_GAP: Time = Time::from_millis(800);
/// A sparse recording pauses for long by chance, but not for this many mean intervals between its spikes.
const MEAN_INTERVALS: f64 = 40.0;

pub(super) fn long_gaps(recording: &Recording) -> Option<String> {
    let by_chance =
        MEAN_INTERVALS * recording.observed().duration().seconds() / recording.n_spikes() as f64;
    let shortest = Time::from_seconds(by_chance)?.max(LONG_GAP);
    let mut gaps = recording.observed().windows().to_vec();
    for unit in recording.units() {
        let pauses = gaps.into_iter().flat_map(|gap| pauses(unit.spikes(), gap));
        gaps = pauses
            .filter(|pause| pause.duration() >= shortest)
            .collect();
    }
    let longest = gaps.iter().max_by_key(|gap| gap.duration())?;
    Some(format!(
        "No unit fires in {} of at least {:.1} s; the longest lasts {:.1} s, from {:.1} s. If nothing was recorded then, \
         give the recorded intervals with --observed: such gaps lower rates and fake packets.",
        if gaps.len() == 1 {
            "1 gap".into()
        } else {
            format!("{} gaps", gaps.len())
        },
        shortest.seconds(),
        longest.duration().seconds(),
        longest.start.seconds()
    ))
}

/// The pieces into which the spikes cut `window`.
fn pauses(spikes: &[Time], window: Window) -> impl Iterator<Item = Window> {
    let inside = window.slice(spikes).iter().copied();
    let starts = std::iter::once(window.start).chain(inside.clone());
    let ends = inside.chain([window.end]);
    starts.zip(ends).map(|(start, end)| Window::new(start, end))
}
