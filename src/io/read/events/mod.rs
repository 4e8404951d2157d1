//! Events from tables.

mod columns;

use std::collections::BTreeSet;
use std::path::Path;

pub(crate) use columns::Candidate;
pub(super) use columns::{candidate, stimuli};

use super::filter::Filter;
use super::reader::{Of, Reader, file_name, listed, unreadable};
use super::table::{Purpose, Table};
use crate::{Error, Event, Result, Time, Window};

/// The tables to take events from. `is_given` says that the user has named their file for its events.
pub(super) fn choose<'a>(
    tables: &'a [Table],
    path: &Path,
    is_given: bool,
    reader: &mut Reader,
) -> Result<Vec<&'a Table>> {
    let with = |purpose| tables.iter().filter(move |table| table.purpose == purpose);
    let offered: Vec<&Table> = with(Purpose::Events)
        .chain(with(Purpose::Candidate))
        .collect();
    match reader.options.event_table.as_deref() {
        Some("none") => return Ok(Vec::new()),
        Some("all") => return Ok(offered),
        Some(names) => {
            return named(tables, names)
                .map_err(|name| no_table(tables, path, name).remedy("correct --event-table"));
        }
        None => {}
    }
    let usual: Vec<&Table> = with(Purpose::Events).collect();
    let names = listed(offered.iter().map(|table| &table.name));
    match (usual.len(), offered.len()) {
        (1, _) => return Ok(usual),
        (_, 1) if is_given => return Ok(offered),
        (_, 0) if is_given && tables.len() == 1 => return Ok(tables.iter().collect()),
        (_, 0) if is_given => reader.problem(
            unreadable(path, "it holds no table of events")
                .remedy("give a file with stimulus times"),
            None,
        ),
        (_, 0) => {}
        _ if is_given => reader.problem(
            unreadable(path, format!("it holds several tables of events: {names}"))
                .remedy("choose with --event-table NAME"),
            Some(("event-table", offered[0].name.clone())),
        ),
        _ => reader.warn(format!(
            "No events are used. If {} holds the stimuli, choose among {names} with --event-table.",
            file_name(path)
        )),
    }
    Ok(Vec::new())
}

/// The tables in a list of names, or the name that fits none. A name may leave out its leading parts.
pub(super) fn named<'a, 'n>(
    tables: &'a [Table],
    names: &'n str,
) -> Result<Vec<&'a Table>, &'n str> {
    let find = |name: &str| {
        let name = name.trim().trim_start_matches('/').to_lowercase();
        let ends_so = |table: &&Table| {
            table
                .name
                .to_lowercase()
                .strip_suffix(&name)
                .is_some_and(|front| front.ends_with(['.', '/']))
        };
        let partial: Vec<&Table> = tables.iter().filter(ends_so).collect();
        let likely: Vec<&Table> = partial
            .iter()
            .copied()
            .filter(|table| table.purpose != Purpose::Unlikely)
            .collect();
        let only = [partial, likely]
            .into_iter()
            .find(|found| found.len() == 1)
            .map(|found| found[0]);
        tables
            .iter()
            .find(|table| table.name.to_lowercase() == name)
            .or(only)
    };
    find(names).map(|whole| Ok(vec![whole])).unwrap_or_else(|| {
        names
            .split(',')
            .map(|name| find(name).ok_or(name))
            .collect()
    })
}

pub(super) fn no_table(tables: &[Table], path: &Path, name: &str) -> Error {
    let names = listed(
        tables
            .iter()
            .filter(|table| table.purpose != Purpose::Unlikely)
            .map(|table| &table.name),
    );
    unreadable(
        path,
        format!("no single table is called {name:?}; it has {names}"),
    )
}

/// Where a table has no stimulus column, its own name is the stimulus.
pub(super) fn read(tables: &[&Table], reader: &mut Reader) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    for table in tables {
        let (onset, offset) = columns::times(table, reader)?;
        let onsets = table.times(onset, Of::Events, reader)?;
        let offsets = match offset {
            columns::End::Unknown => vec![None; onsets.len()],
            columns::End::At(column) => table.times(column, Of::Events, reader)?,
            columns::End::After(column) => table
                .times(column, Of::Events, reader)?
                .into_iter()
                .zip(&onsets)
                .map(|(length, onset)| Some((*onset)? + length?))
                .collect(),
        };
        let used = [Some(onset), offset.column()];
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
    Ok(events)
}

/// Which rows meet every `--event-filter`.
pub(super) fn wanted_rows(table: &Table, rows: usize, reader: &mut Reader) -> Result<Vec<bool>> {
    let mut wanted = vec![true; rows];
    for filter in Filter::all(&reader.options.event_filter, "--event-filter")? {
        let values = table.labels(table.named(&filter.column, "--event-filter")?)?;
        let accepted: Vec<bool> = values
            .names
            .iter()
            .map(|value| filter.accepts(value))
            .collect();
        if !accepted.contains(&true) {
            let cause = format!(
                "no event meets {}; the values are {}",
                filter.text,
                listed(&values.names)
            );
            return Err(table.fail(cause).remedy("loosen --event-filter"));
        }
        wanted
            .iter_mut()
            .zip(&values.codes)
            .for_each(|(wanted, &code)| *wanted &= accepted[code as usize]);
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
    let names: BTreeSet<&str> = events.iter().map(|event| event.stimulus.as_str()).collect();
    if names
        .iter()
        .map(|name| name.to_lowercase())
        .collect::<BTreeSet<_>>()
        .len()
        < names.len()
    {
        reader.warn("Some stimuli differ only in letter case. They are kept apart.");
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
