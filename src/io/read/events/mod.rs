//! Events from tables.

mod columns;
mod edges;
mod kept;
mod locking;
mod onset;
mod pulses;
mod rounding;
mod tables;
mod vocabulary;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub(crate) use columns::Candidate;
pub(super) use columns::{candidate, stimuli};
pub(crate) use kept::ANALYSED;
pub(super) use kept::{converted_stimulus, kept_columns};
pub(super) use tables::choose;
pub(super) use vocabulary::names_stimuli;

use super::reader::{Reader, listed};
use super::table::Table;
use super::zero::Zero;
use crate::parse::number::plain_spelling;
use crate::recording::{EventTable, Filter, history};
use crate::{Error, Event, Result, Time, Unit, Window};
use onset::Timing;

/// Where a table has no stimulus column, its own name is the stimulus.
pub(super) fn read(tables: &[&Table], units: &[Unit], reader: &mut Reader) -> Result<EventTable> {
    refuse_overlaid(tables, reader);
    let mut parts = Vec::new();
    for table in tables {
        let fallback = if tables.len() > 1 {
            &table.name
        } else {
            "event"
        };
        parts.push(read_table(table, fallback, units, reader)?);
    }
    let mut presented = EventTable::stacked(parts);
    if let [only] = tables
        && only.n_rows() == 0
    {
        reader.warn(format!("The table of events {} is empty.", only.name));
    }
    presented = pulses::without_repeats(&presented, reader);
    if let Some(millis) = reader.options.join_pulses {
        presented = pulses::joined(&presented, millis, reader);
    }
    pulses::check(&presented.analysed().in_order_of_onset().events, reader);
    adjust(&mut presented.events, reader)?;
    edges::check(&presented.analysed().events, reader);
    Ok(presented)
}

/// Tables of different recordings each count from their own start, and would lie on top of each other.
fn refuse_overlaid(tables: &[&Table], reader: &mut Reader) {
    let recordings: BTreeSet<&String> = tables
        .iter()
        .filter_map(|table| match &table.zero {
            Zero::FirstSampleOf(name) => Some(name),
            _ => None,
        })
        .collect();
    if recordings.len() > 1 {
        let cause = format!(
            "they come from several recordings, each with a zero of its own, and the spikes do not fit those end to end: {}",
            listed(recordings)
        );
        let error = Error::new("cannot join the tables of events", cause);
        reader.problem(
            error.remedy("choose those of the sorted recording with --event-table"),
            None,
        );
    }
}

fn read_table(
    table: &Table,
    fallback: &str,
    units: &[Unit],
    reader: &mut Reader,
) -> Result<EventTable> {
    table.report(reader);
    let options = reader.options;
    let has_own_times = options.onset_column.is_none() && options.offset_column.is_none();
    let timed = match converted_stimulus(table) {
        Some(2) if has_own_times => &table.keeping(0..2),
        _ => table,
    };
    let Timing {
        onsets,
        offsets,
        used,
    } = onset::timing(timed, units, reader)?;
    rounding::check(table, &onsets, used[0], reader);
    let stimuli = stimuli(table, &used, onsets.len(), fallback, reader)?;
    let is_analysed = analysed_rows(table, &stimuli, reader)?;
    let columns = kept_columns(table, &used, &stimuli, reader)?;
    let are_ends = used[1].is_none() && edges::leaves_out_ends(table, &is_analysed, reader);

    let (mut rows, mut events, mut timeless) = (Vec::new(), Vec::new(), 0);
    for (row, stimulus) in stimuli.into_iter().enumerate() {
        let Some(onset) = onsets[row].filter(|_| is_analysed[row] || !are_ends) else {
            timeless += usize::from(is_analysed[row]);
            continue;
        };
        if let Some(offset) = offsets[row].filter(|&offset| offset < onset && is_analysed[row]) {
            let cause = format!(
                "the event in {} ends at {} s, before it begins at {} s",
                table.place(row),
                offset.seconds(),
                onset.seconds()
            );
            return Err(table
                .fail(cause)
                .remedy("name a column of lengths \"duration\", or pass --offset-column none"));
        }
        rows.push(row);
        events.push(Event::new(
            onset,
            offsets[row].filter(|&offset| offset >= onset),
            stimulus,
        ));
    }
    reader.dropped("Events without an onset", timeless);
    Ok(EventTable {
        events,
        columns: columns.rows(&rows),
        is_analysed: rows.iter().map(|&row| is_analysed[row]).collect(),
    })
}

/// Which rows are analysed: those that have a stimulus, and that no filter leaves out. The others were still presented.
pub(super) fn analysed_rows(
    table: &Table,
    stimuli: &[String],
    reader: &mut Reader,
) -> Result<Vec<bool>> {
    let mut is_analysed = wanted_rows(table, stimuli.len(), reader)?;
    let mut nameless = 0;
    for (is_analysed, stimulus) in is_analysed.iter_mut().zip(stimuli) {
        nameless += usize::from(*is_analysed && stimulus.is_empty());
        *is_analysed &= !stimulus.is_empty();
    }
    if nameless > 0 {
        reader.warn(format!(
            "Events without a stimulus count as presented, but are not analysed: {nameless}."
        ));
    }
    Ok(is_analysed)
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
fn wanted_rows(table: &Table, rows: usize, reader: &mut Reader) -> Result<Vec<bool>> {
    let mut wanted = vec![true; rows];
    let conditions = &reader.options.event_filter;
    for (filter, condition) in Filter::all(conditions, "--event-filter")?
        .into_iter()
        .zip(conditions)
    {
        if table.find(&filter.column).is_none() && history::NAMES.contains(&filter.column.as_str())
        {
            if !reader.history_filters.contains(condition) {
                reader.history_filters.push(condition.clone());
            }
            continue;
        }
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
    let mut say = |by: &str, is_kept: &[bool]| {
        let count = is_kept.iter().filter(|is_kept| !**is_kept).count();
        if count > 0 {
            reader.assume(format!("Events left out by {by}: {count} of {rows}."));
        }
    };
    say("--event-filter", &wanted);
    if let Some(marked) = kept::marked_rows(table)? {
        say(&format!("the column {ANALYSED:?}"), &marked);
        for (wanted, is_marked) in wanted.iter_mut().zip(marked) {
            *wanted &= is_marked;
        }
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
        let mut remedy = String::from(
            "if their clock has another zero or unit, pass --event-shift SECONDS or --event-time-unit ms",
        );
        remedy.extend(reader.why_moved.iter().map(|why| format!("\n{why}")));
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
