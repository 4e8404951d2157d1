//! The sessions' activity and trials, one after the other.

use ndarray::Array3;

use super::neurons::Neuron;
use super::tracking::{Day, TASK};
use crate::recording::{EventTable, next_zero};
use crate::{Binned, Error, Recording, Result, Signal, Time, Unit, Window};

const SESSION: &str = "session";
/// So long that no window reaches from one session into the next.
const PAUSE: Time = Time::from_millis(60_000);

/// The recording of those neurons that have a name, and so a unit in every session.
pub(super) fn lay_out(days: &[Day], neurons: &[Neuron]) -> Result<Recording> {
    let mut units = Vec::new();
    let mut places = Vec::new();
    for neuron in neurons {
        let Some(name) = &neuron.name else { continue };
        let own: Vec<usize> = neuron.places.iter().flatten().copied().collect();
        let metadata = days[0].recording.units()[own[0]].metadata().clone();
        units.push(Unit::new(name, Vec::new()).with_metadata(metadata));
        places.push(own);
    }
    let trials = days.iter().map(trials_of).collect::<Result<Vec<_>>>()?;
    if let Some(other) = days.iter().find(|day| kind(day) != kind(&days[0])) {
        let (first, second) = (&days[0], other);
        let cause = format!(
            "{} holds {}, and {} holds {}",
            first.name,
            kind(first),
            second.name,
            kind(second)
        );
        return Err(Error::new(TASK, cause).remedy("give all in the same form"));
    }
    match days
        .iter()
        .map(|day| day.recording.binned())
        .collect::<Option<Vec<_>>>()
    {
        Some(arrays) => Recording::of_binned(
            stack(days, &arrays, &places)?,
            units,
            EventTable::stacked(trials),
        ),
        None => chain(days, units, &places, trials),
    }
}

fn kind(day: &Day) -> &'static str {
    match day.recording.binned().map(Binned::signal) {
        None => "spike times",
        Some(Signal::Counts) => "binned counts",
        Some(Signal::Continuous) => "a continuous signal",
    }
}

/// The day's trials with the column `session`. One of that name which they have already becomes `original_session`.
fn trials_of(day: &Day) -> Result<EventTable> {
    let mut trials = day.recording.event_table().clone();
    if let Some(cells) = day.recording.presented_columns().get(SESSION) {
        let cells = cells.into_iter().map(Option::unwrap_or_default);
        trials.columns = trials.columns.with("original_session", cells)?;
    }
    let names = std::iter::repeat_n(&day.name, trials.events.len());
    trials.columns = trials.columns.with(SESSION, names)?;
    Ok(trials)
}

/// `places` has each unit's place in each day.
fn stack(days: &[Day], arrays: &[&Binned], places: &[Vec<usize>]) -> Result<Binned> {
    let bins = arrays[0].bins();
    if let Some(other) = arrays.iter().position(|array| array.bins() != bins) {
        let describe = |at: usize| {
            let (n_bins, span) = (arrays[at].bins().len(), arrays[at].span());
            format!(
                "{} has {n_bins} from {} to {} ms",
                days[at].name,
                span.start.millis(),
                span.end.millis()
            )
        };
        let cause = format!(
            "their bins differ: {}, and {}",
            describe(0),
            describe(other)
        );
        return Err(Error::new(TASK, cause).remedy("bin all sessions alike"));
    }
    let n_trials: usize = arrays.iter().map(|array| array.dim().0).sum();
    let mut values = Vec::with_capacity(n_trials * places.len() * bins.len());
    for (day, array) in arrays.iter().enumerate() {
        for trial in 0..array.dim().0 {
            for own in places {
                values.extend_from_slice(array.series(trial, own[day]));
            }
        }
    }
    let values = Array3::from_shape_vec((n_trials, places.len(), bins.len()), values);
    let values = values.expect("each series has a value for each bin");
    Binned::new(values, bins.to_vec(), Some(arrays[0].signal()))
}

/// The first day keeps its clock. The others are moved by whole seconds, which keeps them on their sampling grid.
fn chain(
    days: &[Day],
    mut units: Vec<Unit>,
    places: &[Vec<usize>],
    mut trials: Vec<EventTable>,
) -> Result<Recording> {
    let mut observed = Vec::new();
    let mut free = extent(days[0].recording).end + PAUSE;
    for (at, (day, trials)) in days.iter().zip(&mut trials).enumerate() {
        let span = extent(day.recording);
        let shift = match at {
            0 => Some(Time::ZERO),
            _ => next_zero(&mut free, Window::new(span.start, span.end + PAUSE)),
        };
        let shift = shift.ok_or_else(|| {
            Error::new(TASK, "together they last more than 73 years").remedy("check --time-unit")
        })?;
        for event in &mut trials.events {
            *event = event.moved_to(event.onset + shift);
        }
        let windows = day.recording.observed().windows().iter();
        observed.extend(windows.map(|window| window.shifted(shift)));
        for (unit, own) in units.iter_mut().zip(places) {
            let spikes = day.recording.units()[own[at]].copy_spikes();
            let shifted = spikes.into_iter().map(|time| time + shift);
            unit.spikes.edit(|times| times.extend(shifted));
        }
    }
    Recording::of_spikes(
        units,
        EventTable::stacked(trials),
        Some(observed.into_iter().collect()),
    )
}

/// From the first to the last of everything that has a time.
fn extent(recording: &Recording) -> Window {
    let events = recording.presented().iter();
    let spans = events.map(|event| Window::new(event.onset, event.end()));
    let spans = spans
        .chain(recording.observed().span())
        .chain(recording.spike_span());
    let whole = spans.reduce(|a, b| Window::new(a.start.min(b.start), a.end.max(b.end)));
    whole.unwrap_or(Window::new(Time::ZERO, Time::ZERO))
}
