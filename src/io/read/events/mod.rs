//! Events from tables.

mod columns;
mod locking;
mod onset;
mod tables;
mod vocabulary;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub(crate) use columns::Candidate;
pub(super) use columns::{candidate, stimuli};
pub(super) use tables::choose;
pub(super) use vocabulary::names_stimuli;

use super::reader::{Reader, listed};
use super::table::Table;
use crate::parse::number::plain_spelling;
use crate::parse::quote;
use crate::recording::Filter;
use crate::{Error, Event, Result, Time, Unit, Window};
use onset::Timing;

/// Where a table has no stimulus column, its own name is the stimulus.
pub(super) fn read(tables: &[&Table], units: &[Unit], reader: &mut Reader) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    for table in tables {
        table.report(reader);
        let Timing {
            onsets,
            offsets,
            used,
        } = onset::timing(table, units, reader)?;
        let fallback = if tables.len() > 1 {
            &table.name
        } else {
            "event"
        };
        let stimuli = stimuli(table, &used, onsets.len(), fallback, reader)?;
        let wanted = wanted_rows(table, onsets.len(), reader)?;
        let (mut timeless, mut nameless) = (0, 0);
        for (row, stimulus) in stimuli
            .into_iter()
            .enumerate()
            .filter(|&(row, _)| wanted[row])
        {
            match (onsets[row], offsets[row]) {
                (None, _) => timeless += 1,
                _ if stimulus.is_empty() => nameless += 1,
                (Some(onset), Some(offset)) if offset < onset => {
                    let cause = format!(
                        "the event in {} ends at {} s, before it begins at {} s",
                        table.place(row),
                        offset.seconds(),
                        onset.seconds()
                    );
                    return Err(table.fail(cause).remedy(
                        "name a column of lengths \"duration\", or pass --offset-column none",
                    ));
                }
                (Some(onset), offset) => events.push(Event::new(onset, offset, stimulus)),
            }
        }
        reader.dropped("Events without an onset", timeless);
        reader.dropped("Events without a stimulus", nameless);
        if onsets.is_empty() && tables.len() == 1 {
            reader.warn(format!("The table of events {} is empty.", table.name));
        }
    }
    adjust(&mut events, reader)?;
    check_edges(&events, reader);
    Ok(events)
}

/// A log of a digital line lists both edges of each pulse, which would pass for two stimuli.
fn check_edges(events: &[Event], reader: &mut Reader) {
    const EDGES: [[&str; 2]; 6] = [
        ["1", "0"],
        ["1", "-1"],
        ["on", "off"],
        ["rising", "falling"],
        ["onset", "offset"],
        ["start", "stop"],
    ];
    let Some([first, second]) = events.first_chunk().filter(|_| events.len() >= 6) else {
        return;
    };
    let is_edge_pair = EDGES.iter().any(|[up, down]| {
        first.stimulus.eq_ignore_ascii_case(up) && second.stimulus.eq_ignore_ascii_case(down)
    });
    let alternates = events
        .windows(3)
        .all(|three| three[0].stimulus == three[2].stimulus);
    if is_edge_pair && alternates && first.offset.is_none() {
        reader.warn(format!(
            "The stimuli {} and {} alternate like the rising and falling edges of pulses. If they are, keep the onsets with --event-filter.",
            quote(&first.stimulus), quote(&second.stimulus)
        ));
    }
}

/// Gives stimuli that differ only in invisible characters, spacing or a thousands separator one spelling.
fn join_spellings(events: &mut [Event], reader: &mut Reader) {
    let mut spellings: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for name in events
        .iter()
        .map(|event| &event.stimulus)
        .collect::<BTreeSet<_>>()
    {
        spellings
            .entry(plain_spelling(name))
            .or_default()
            .insert(name.clone());
    }
    spellings.retain(|_, names| names.len() > 1);
    if spellings.is_empty() {
        return;
    }
    for event in events {
        let plain = plain_spelling(&event.stimulus);
        if spellings.contains_key(&plain) {
            event.stimulus = plain;
        }
    }
    reader.assume(format!(
        "Stimuli that are typed with different spaces or separators count as one: {}.",
        listed(spellings.keys())
    ));
}

/// Which rows meet every `--event-filter`.
pub(super) fn wanted_rows(table: &Table, rows: usize, reader: &mut Reader) -> Result<Vec<bool>> {
    let mut wanted = vec![true; rows];
    for filter in Filter::all(&reader.options.event_filter, "--event-filter")? {
        let values = table.labels(table.named(&filter.column, "--event-filter")?)?;
        let verdict = filter
            .apply(&Vec::from_iter(values.iter()), "event")
            .map_err(|cause| table.fail(cause).remedy("loosen --event-filter"))?;
        for (wanted, accepted) in wanted.iter_mut().zip(verdict.accepted) {
            *wanted &= accepted;
        }
        for warning in verdict.warnings {
            reader.warn(warning);
        }
    }
    if rows > 0 && !wanted.contains(&true) {
        let conditions = reader.options.event_filter.join(" and ");
        return Err(table
            .fail(format!("no event meets {conditions} at once"))
            .remedy("loosen --event-filter; for one value or another, write COLUMN=A,B"));
    }
    if wanted.contains(&false) {
        reader.assume(format!(
            "Events left out by --event-filter: {} of {rows}.",
            wanted.iter().filter(|wanted| !**wanted).count()
        ));
    }
    Ok(wanted)
}

/// Moves events onto the clock of the spikes, and sets their duration.
pub(super) fn adjust(events: &mut [Event], reader: &mut Reader) -> Result<()> {
    let options = reader.options;
    let (scale, shift) = (
        options.event_scale.unwrap_or(1.0),
        options.event_shift.unwrap_or(0.0),
    );
    let moved = |time: Time| {
        // Only the change goes through a float, so that no nanosecond is lost when there is none.
        let moved =
            Time::from_seconds(time.seconds() * (scale - 1.0) + shift).map(|change| time + change);
        moved
            .filter(|moved| moved.nanos().abs() <= Time::LIMIT.nanos())
            .ok_or_else(|| {
                Error::new(
                    "cannot move the events",
                    "one would lie more than 73 years from zero",
                )
                .remedy("check --event-shift and --event-scale")
            })
    };
    let duration = options
        .stimulus_duration
        .and_then(|millis| Time::from_scaled(millis, 1e6));
    for event in events.iter_mut() {
        event.onset = moved(event.onset)?;
        event.offset = duration
            .map(|duration| event.onset + duration)
            .map(Ok)
            .or(event.offset.map(moved))
            .transpose()?;
    }
    if let Some(duration) = duration {
        reader.assume(format!(
            "Every stimulus is taken to last {} ms.",
            duration.millis()
        ));
    }
    if (scale, shift) != (1.0, 0.0) {
        reader.assume(format!(
            "Event times are multiplied by {scale} and shifted by {shift} s."
        ));
    }
    join_spellings(events, reader);
    let names: BTreeSet<&str> = events.iter().map(|event| event.stimulus.as_str()).collect();
    let count = |key: &dyn Fn(&str) -> String| {
        names
            .iter()
            .map(|name| key(name))
            .collect::<BTreeSet<_>>()
            .len()
    };
    let n_caseless = count(&str::to_lowercase);
    if n_caseless < names.len() {
        reader.warn("Some stimuli differ only in letter case. They are kept apart.");
    }
    if count(&|name| {
        name.to_lowercase()
            .trim_end_matches(['.', ',', ';'])
            .replace(' ', "")
    }) < n_caseless
    {
        reader
            .warn("Some stimuli differ only in a space or a final full stop. They are kept apart.");
    }
    Ok(())
}

/// Objects to events that are not on the clock of the spikes.
pub(super) fn check_overlap(events: &[Event], spikes: Window, path: &Path, reader: &mut Reader) {
    let onsets = || events.iter().map(|event| event.onset);
    let (Some(first), Some(last)) = (onsets().min(), onsets().max()) else {
        return;
    };
    // A recording begins a little before its first spike.
    let reach = Window::new(spikes.start - Time::from_millis(1000), spikes.end);
    let inside = onsets().filter(|&onset| reach.contains(onset)).count();
    let ranges = format!(
        "the spikes run from {:.3} to {:.3} s and the events from {:.3} to {:.3} s",
        spikes.start.seconds(),
        spikes.end.seconds(),
        first.seconds(),
        last.seconds()
    );
    let fit_as_millis = inside * 10 < events.len()
        && spikes.contains(last / 1000)
        && (last - first) / 100 > spikes.duration();
    if inside == 0 || fit_as_millis {
        let error = Error::new(
            format!("cannot align the events of {}", path.display()),
            format!("they miss the spikes: {ranges}"),
        );
        let remedy = "if their clock has another zero or unit, pass --event-shift SECONDS or --event-time-unit ms";
        reader.problem(
            error.remedy(remedy),
            fit_as_millis.then(|| ("event-time-unit", "ms".into())),
        );
    } else if inside < events.len() {
        reader.warn(format!(
            "{} of {} events lie outside the spikes' time: {ranges}.",
            events.len() - inside,
            events.len()
        ));
    }
    if events.len() >= 10 && inside > 0 && last - first < spikes.duration() / 500 {
        reader.warn(format!("The events cover very little of the recording, as if in another unit of time: {ranges}."));
    }
    let mut by_onset: Vec<&Event> = events.iter().collect();
    by_onset.sort_by_key(|event| event.onset);
    if by_onset
        .windows(2)
        .filter(|pair| pair[0].end() > pair[1].onset + Time::from_millis(1))
        .count()
        * 2
        > events.len()
    {
        reader.warn("Most stimuli last beyond the next onset. Check the unit of their durations.");
    }
}
