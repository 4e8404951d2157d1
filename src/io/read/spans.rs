//! Observed time, and the part of it that the user wants.

use std::collections::BTreeMap;
use std::path::Path;

use super::files::split_name;
use super::formats::detect;
use super::population::Population;
use super::reader::{Of, Reader, listed, unreadable};
use super::table::Labels;
use super::table::{Purpose, Table, named, no_table};
use crate::parse::names::Role;
use crate::{Intervals, Result, Window};

/// A window for each row, or `None` where an end is missing.
fn windows(table: &Table, reader: &mut Reader) -> Result<Vec<Option<Window>>> {
    table.report(reader);
    let first = |roles: &[Role]| roles.iter().find_map(|&role| table.with_role(role).next());
    let (start, stop) = match (
        first(&[Role::Start, Role::Onset]),
        first(&[Role::Stop, Role::Offset, Role::Duration]),
    ) {
        (Some(start), Some(stop)) => (start, stop),
        _ if !table.has_header && table.names.len() == 2 => (0, 1),
        _ => return Err(table.lacks("intervals need columns called start and stop", "")),
    };
    let ends = table
        .times(start, Of::Intervals, reader)?
        .into_iter()
        .zip(table.times(stop, Of::Intervals, reader)?);
    let shift = table.shift(Of::Intervals, reader);
    let is_length = table.role(stop) == Some(Role::Duration);
    let windows: Vec<_> = ends
        .map(|(from, to)| {
            Some(Window::new(from?, if is_length { from? + to? } else { to? }).shifted(shift))
        })
        .collect();
    if let Some(row) = windows
        .iter()
        .position(|window| window.is_some_and(|window| window.end < window.start))
    {
        return Err(table
            .fail(format!(
                "the interval in {} stops before it starts",
                table.place(row)
            ))
            .remedy("correct or remove it"));
    }
    reader.dropped(
        format!("Intervals of {} without a start or a stop", table.name),
        windows.iter().filter(|window| window.is_none()).count(),
    );
    Ok(windows)
}

fn intervals(table: &Table, reader: &mut Reader) -> Result<Intervals> {
    Ok(windows(table, reader)?.into_iter().flatten().collect())
}

/// The time in which all units were observed, if anything says. `stated` is what the format says, and `span` is that of the spikes.
pub(super) fn observed(
    stated: Option<Intervals>,
    own: &[Table],
    span: Option<Window>,
    reader: &mut Reader,
) -> Result<Option<Intervals>> {
    let with = |purpose| own.iter().filter(move |table| table.purpose == purpose);
    let mut limits = Vec::new();
    if let Some(path) = &reader.options.observed {
        let tables = detect::tables(path, reader)?;
        let offered: Vec<&Table> = tables
            .iter()
            .filter(|table| tables.len() == 1 || table.purpose != Purpose::Unlikely)
            .collect();
        let [table] = offered[..] else {
            return Err(unreadable(
                path,
                format!(
                    "it should hold one table of intervals, and holds {}",
                    listed(offered.iter().map(|table| &table.name))
                ),
            )
            .remedy("to choose among them, pass --state-file FILE --state NAME instead"));
        };
        limits.push(intervals(table, reader)?);
    } else if let Some(table) = with(Purpose::Observed).next() {
        limits.push(intervals(table, reader)?);
    }
    limits.extend(stated);
    let mut observed = limits.into_iter().reduce(|all, next| all.intersect(&next));
    if observed.is_none() && span.is_some() {
        reader.assume(
            "Nothing states when spikes were recorded, so it is taken as all the time from the first to the last.",
        );
    }
    for table in with(Purpose::Unobserved) {
        let (before, invalid) = (
            observed.unwrap_or_else(|| span.into_iter().collect()),
            intervals(table, reader)?,
        );
        let valid = before.without(&invalid);
        reader.assume(format!(
            "Time marked in {} is not used: {:.3} s.",
            table.name,
            (before.duration() - valid.duration()).seconds()
        ));
        observed = Some(valid);
    }
    Ok(observed)
}

/// Packets need every unit, so only the time that they all share is of use.
pub(super) fn shared_by_units(population: &Population, reader: &mut Reader) -> Option<Intervals> {
    let stated: Vec<&Intervals> = population
        .units
        .iter()
        .filter_map(|unit| population.observed.get(&unit.name))
        .collect();
    let shared = stated
        .iter()
        .skip(1)
        .fold((*stated.first()?).clone(), |all, next| {
            if all == **next {
                all
            } else {
                all.intersect(next)
            }
        });
    let longest = stated.iter().map(|own| own.duration()).max()?;
    if shared.duration() < longest {
        reader.warn(format!(
            "Units were observed at different times. Only the {:.1} s that all share is used, of up to {:.1} s; leave units out with --unit-filter to keep more.",
            shared.duration().seconds(),
            longest.seconds()
        ));
    }
    if stated.len() < population.units.len() {
        reader.assume(format!(
            "Units without observed intervals, taken to share the others': {}.",
            population.units.len() - stated.len()
        ));
    }
    Some(shared)
}

/// The states of `--state-file`, or else those of the recording's own table of states.
pub(super) fn states(own: &[Table], reader: &mut Reader) -> Result<BTreeMap<String, Intervals>> {
    let options = reader.options;
    let tables = match &options.state_file {
        Some(path) => detect::tables(path, reader)?,
        None => own
            .iter()
            .filter(|table| table.purpose == Purpose::States)
            .cloned()
            .collect(),
    };
    let mut found: BTreeMap<String, Vec<Window>> = BTreeMap::new();
    for table in tables
        .iter()
        .filter(|table| table.purpose != Purpose::Unlikely)
    {
        let rows = match windows(table, reader) {
            Ok(rows) => rows,
            // A file of several tables also has some that are no intervals.
            Err(_) if tables.len() > 1 => continue,
            Err(error) if options.state_file.is_some() => return Err(error),
            failure => reader
                .optional("The table of states", |_| failure)
                .unwrap_or_default(),
        };
        let labels = state_labels(table);
        if labels.is_none() || tables.len() > 1 {
            let name = table.name.rsplit('/').next().unwrap_or_default();
            let name = if table.path.ends_with(name) {
                split_name(&table.path).0
            } else {
                name.into()
            };
            found.entry(name).or_default().extend(rows.iter().flatten());
        }
        for (label, window) in labels.iter().flat_map(Labels::iter).zip(rows) {
            for tag in label.split(", ").filter(|tag| !tag.is_empty()) {
                found.entry(tag.into()).or_default().extend(window);
            }
        }
    }
    found.retain(|_, windows| !windows.is_empty());
    if let Some(path) = options.state_file.as_ref().filter(|_| found.is_empty()) {
        return Err(unreadable(path, "it holds no intervals")
            .remedy("give a table with the columns start, stop and state"));
    }
    let merged = |(name, windows): (String, Vec<Window>)| (name, windows.into_iter().collect());
    Ok(found.into_iter().map(merged).collect())
}

/// The column that is called like a label, or else the first that holds text.
fn state_labels(table: &Table) -> Option<Labels> {
    let named = table
        .find("state")
        .into_iter()
        .chain(table.with_role(Role::Label));
    let texts = (0..table.names.len()).filter(|&column| table.numbers(column).is_err());
    named
        .chain(texts)
        .find_map(|column| table.labels(column).ok())
}

/// The time within `--time-range` and `--state`, if either is given.
pub(super) fn wanted(own: &[Table], path: &Path, reader: &mut Reader) -> Result<Option<Intervals>> {
    let options = reader.options;
    let range: Option<Intervals> = options
        .range()?
        .map(|range| std::iter::once(range).collect());
    let Some(names) = &options.state else {
        return Ok(range);
    };
    let given = options
        .state_file
        .as_ref()
        .map(|path| detect::tables(path, reader))
        .transpose()?;
    let (tables, path) = (
        given.as_deref().unwrap_or(own),
        options.state_file.as_deref().unwrap_or(path),
    );
    let mut found = Vec::new();
    for name in names.split(',').map(str::trim) {
        found.extend(state(tables, path, name, reader)?);
    }
    let state: Intervals = found.into_iter().collect();
    Ok(Some(
        range.map_or(state.clone(), |range| range.intersect(&state)),
    ))
}

/// The intervals of the table called `name`, or else of the rows that have it as a label.
fn state(tables: &[Table], path: &Path, name: &str, reader: &mut Reader) -> Result<Vec<Window>> {
    if let Ok(named) = named(tables, name) {
        return Ok(windows(named[0], reader)?.into_iter().flatten().collect());
    }
    let is_state = |label: &str| label.split(", ").any(|tag| tag.eq_ignore_ascii_case(name));
    let mut seen = Vec::new();
    for table in tables.iter().filter(|table| {
        table.purpose != Purpose::Unlikely && (table.has(Role::Start) || table.has(Role::Onset))
    }) {
        for labels in (0..table.names.len()).filter_map(|column| table.labels(column).ok()) {
            if labels.names.iter().any(|label| is_state(label)) {
                let rows = windows(table, reader)?.into_iter().zip(labels.iter());
                return Ok(rows
                    .filter(|(_, label)| is_state(label))
                    .filter_map(|(window, _)| window)
                    .collect());
            }
            if labels.names.len() <= 20 {
                seen.extend(
                    labels
                        .names
                        .into_iter()
                        .filter(|label| !label.is_empty() && label.parse::<f64>().is_err()),
                );
            }
        }
    }
    Err(no_table(tables, path, name).remedy(format!(
        "give --state one of those, or a label within them: {}",
        listed(seen)
    )))
}
