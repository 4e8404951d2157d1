//! The trials of an array: a row for each, or events on the clock of its frames.

use super::bins::names_bins;
use super::tables::Tables;
use crate::io::read::activity::Activity;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::events;
use crate::io::read::reader::{Of, Reader, listed, unreadable};
use crate::io::read::table::{Purpose, Table, named, no_table};
use crate::parse::names::Role;
use crate::parse::quote;
use crate::recording::EventTable;
use crate::{Event, Result, Time};

const FILE_NAMES: [&str; 2] = ["trials", "events"];

/// The table with a row for each trial, if there is one.
pub(super) fn table(
    activity: &Activity,
    tables: &Tables,
    reader: &mut Reader,
) -> Result<Option<Table>> {
    let options = reader.options;
    let path = options.events.as_deref().unwrap_or(&activity.path);
    let offered = tables.given.unwrap_or(tables.own);
    let chosen = match options.event_table.as_deref() {
        Some("none") => return Ok(None),
        Some(name) => match named(offered, name).as_deref() {
            Ok(&[only]) => Some(only),
            _ => {
                return Err(
                    no_table(offered, path, name).remedy("name one table with --event-table")
                );
            }
        },
        None => {
            let mut choice = Choice::new("tables of trials", "--event-table NAME");
            for table in offered {
                let is_given = tables.given.is_some().then_some(Fit::Possible);
                if let Some(fit) = fit(table, reader).or(is_given) {
                    choice.offer(&table.name, fit, table);
                }
            }
            choice.settle(path, None, reader)?
        }
    };
    if let Some(table) = chosen {
        // A file's lists are joined by their length, which the units or the bins may happen to share.
        let describes_trials = |column: &usize| {
            let is_other =
                table.role(*column) == Some(Role::Unit) || names_bins(&table.names[*column]);
            !is_other || table.purpose == Purpose::Events
        };
        return Ok(Some(match tables.given {
            Some(_) => table.clone(),
            None => table.keeping((0..table.names.len()).filter(describes_trials)),
        }));
    }
    match tables.beside(&FILE_NAMES, reader)? {
        None if activity.axes.is_some() => Err(unreadable(
            &activity.path,
            "there is no trials.csv beside it",
        )
        .remedy(
            "add that, with a row for each trial and the column stimulus, or pass --events FILE",
        )),
        found => Ok(found),
    }
}

fn fit(table: &Table, reader: &Reader) -> Option<Fit> {
    let names = reader.options.stimulus_column.as_deref();
    let has_named = |names: &str| {
        names
            .split(',')
            .all(|name| table.find(name.trim()).is_some())
    };
    if table.purpose == Purpose::Events || names.is_some_and(has_named) {
        Some(Fit::Stated)
    } else if table.has(Role::Stimulus) {
        Some(Fit::Likely)
    } else {
        (table.has(Role::Label) || table.has(Role::Trial)).then_some(Fit::Fallback)
    }
}

/// Each trial as an event that is timed from its own zero.
pub(super) fn read(
    table: Option<&Table>,
    n_trials: usize,
    reader: &mut Reader,
) -> Result<EventTable> {
    let Some(table) = table else {
        if !reader.options.event_filter.is_empty() || reader.options.stimulus_column.is_some() {
            let error = crate::Error::new(
                "cannot use the trials' columns",
                "there is no table of trials",
            );
            return Err(error.remedy("give one with --events"));
        }
        reader.warn(
            "There is no table of trials, so all count as one stimulus. Give one with --events.",
        );
        let mut trials = EventTable::of(vec![Event::new(Time::ZERO, None, "event"); n_trials]);
        events::adjust(&mut trials.events, reader)?;
        return Ok(trials);
    };
    table.report(reader);
    let (durations, timed) = durations(table, n_trials, reader)?;
    let stimuli = events::stimuli(table, &[timed], n_trials, "event", reader)?;
    let columns = events::kept_columns(table, &[timed], &stimuli, reader)?;
    let is_analysed = events::analysed_rows(table, &stimuli, reader)?;
    let trials = stimuli.into_iter().zip(durations);
    let mut events =
        Vec::from_iter(trials.map(|(stimulus, end)| Event::new(Time::ZERO, end, stimulus)));
    events::adjust(&mut events, reader)?;
    check_order(table, reader);
    Ok(EventTable {
        events,
        columns,
        is_analysed,
    })
}

/// How long each stimulus lasts, and the column that says so.
fn durations(
    table: &Table,
    n_trials: usize,
    reader: &mut Reader,
) -> Result<(Vec<Option<Time>>, Option<usize>)> {
    let options = reader.options;
    let given = options.offset_column.as_deref();
    let column = match events::converted_stimulus(table) {
        Some(0) if given.is_none() => Some(2),
        _ => table.choose(given, &[Role::Duration, Role::Offset], "--offset-column")?,
    };
    let Some(column) = column.filter(|_| options.stimulus_duration.is_none()) else {
        return Ok((vec![None; n_trials], None));
    };
    let mut ends = table.times(column, Of::Events, reader)?;
    if table.role(column) != Some(Role::Duration)
        && let Some(onset) = table.choose(
            options.onset_column.as_deref(),
            &[Role::Onset],
            "--onset-column",
        )?
    {
        for (end, onset) in ends.iter_mut().zip(table.times(onset, Of::Events, reader)?) {
            *end = end.zip(onset).map(|(end, onset)| end - onset);
        }
    }
    if let Some(row) = ends
        .iter()
        .position(|end| end.is_some_and(|end| end < Time::ZERO))
    {
        let cause = format!("the stimulus in {} ends before it begins", table.place(row));
        return Err(table
            .fail(cause)
            .remedy("correct it, or pass --offset-column none"));
    }
    Ok((ends, Some(column)))
}

/// Rows that were sorted by stimulus would make every change over trials up.
fn check_order(table: &Table, reader: &mut Reader) {
    for column in table
        .with_role(Role::Trial)
        .chain(table.with_role(Role::Onset))
    {
        let Ok(mut values) = table.numbers(column) else {
            continue;
        };
        values.retain(|value| value.is_finite());
        let is_in_order = values.is_sorted();
        values.sort_by(f64::total_cmp);
        // Numbers that repeat count within blocks or days.
        if !is_in_order && values.windows(2).all(|pair| pair[0] != pair[1]) {
            reader.warn(format!(
                "The column {} of {} does not rise. Its rows are taken as the array's trials, in time order: if they are not, sort the table and the array alike.",
                quote(&table.names[column]),
                table.name
            ));
        }
    }
}

/// The events on the clock of the frames, and the tables that they come from.
pub(super) fn on_clock(
    activity: &Activity,
    tables: &Tables,
    reader: &mut Reader,
) -> Result<(EventTable, Vec<Table>)> {
    let options = reader.options;
    let path = options.events.as_deref().unwrap_or(&activity.path);
    let is_frames = |table: &Table| {
        activity.array.shape.contains(&table.n_rows())
            && table.purpose == Purpose::Candidate
            && !table.has(Role::Onset)
    };
    let own: Vec<Table> = tables
        .own
        .iter()
        .filter(|table| !is_frames(table))
        .cloned()
        .collect();
    let offered = tables.given.unwrap_or(&own);
    let n_likely = offered
        .iter()
        .filter(|table| table.purpose != Purpose::Unlikely)
        .count();
    let has_events = |table: &Table| {
        matches!(table.purpose, Purpose::Events | Purpose::Stimuli) || table.has(Role::Onset)
    };
    let beside = match tables.given.is_some()
        || options.event_table.is_some()
        || offered.iter().any(has_events)
    {
        true => None,
        false => tables.beside(&FILE_NAMES, reader)?,
    };
    let is_given = tables.given.is_some() || (n_likely == 1 && offered.iter().any(has_events));
    let used = match &beside {
        Some(table) => vec![table],
        None => events::choose(offered, path, is_given, &[], reader)?,
    };
    let events = events::read(&used, &[], reader)?;
    if events.events.is_empty() {
        if let Some(problem) = reader.problems.first() {
            return Err(problem.error.clone());
        }
        let names = offered
            .iter()
            .filter(|table| table.purpose != Purpose::Unlikely);
        let cause = format!(
            "its frames have to be cut into trials, and there are no events; its tables of times are {}",
            listed(names.map(|table| &table.name))
        );
        return Err(
            unreadable(&activity.path, cause).remedy("pass --events FILE, or --event-table NAME")
        );
    }
    Ok((events, used.into_iter().cloned().collect()))
}
