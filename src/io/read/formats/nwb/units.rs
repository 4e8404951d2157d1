//! A units table.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::columns::{Group, ranges};
use super::electrodes;
use crate::io::read::hdf5::Hdf5;
use crate::io::read::metadata;
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Of, Reader, SECONDS, damaged, listed};
use crate::io::read::trains::Trains;
use crate::{Intervals, Result, Unit, Window};

/// Spike times are read this many at a time, so that only their final form is ever whole in memory.
const BLOCK: usize = 1 << 22;

pub(super) fn read(file: &Rc<Hdf5>, group: &str, reader: &mut Reader) -> Result<Population> {
    let path = file.path();
    file.count_as_input(group, reader)?;
    let mut table = Group {
        file: file.clone(),
        path: group.into(),
        rows: 0,
    };
    let column = table.path_of("spike_times");
    let len = file.reserve(&column)?.len();
    let ends = table.row_ends("spike_times", len)?;
    table.rows = ends.len();

    let clock = reader.clock(path, Of::Spikes, None, Some(SECONDS))?;
    let mut trains = Trains::new(path, clock);
    for (name, spikes) in names(&table, reader)?.into_iter().zip(ranges(&ends)) {
        trains.add(name, spikes.len())?;
    }
    let mut unit = 0;
    for start in (0..len).step_by(BLOCK) {
        reader.progress.check()?;
        for (at, value) in (start..).zip(file.slice(&column, start..len.min(start + BLOCK))?) {
            while at >= ends[unit] {
                unit += 1;
            }
            trains.push(unit, value)?;
        }
    }
    let mut population = trains.finish(reader);
    add_metadata(&table, &mut population.units, reader);
    electrodes::describe(&table, &mut population.units, reader);
    Ok(Population {
        observed: observed(&table, &population.units, clock)?,
        unwanted: &["noise"],
        ..population
    })
}

fn names(table: &Group, reader: &mut Reader) -> Result<Vec<String>> {
    if !table.is_simple("id") {
        let cause = format!(
            "{} does not have one id for each of its {} rows",
            table.path, table.rows
        );
        return Err(damaged(table.file.path(), cause));
    }
    let ids = table.values("id")?.texts()?;
    if ids.iter().collect::<HashSet<_>>().len() == ids.len() {
        return Ok(ids);
    }
    reader.warn("Some units share an id, so units are named by their row, from 0.");
    Ok((0..ids.len()).map(|row| row.to_string()).collect())
}

fn add_metadata(table: &Group, units: &mut [Unit], reader: &mut Reader) {
    const READ_ELSEWHERE: [&str; 4] = ["id", "spike_times", "electrodes", "obs_intervals"];
    let mut left_out = Vec::new();
    for name in table
        .names()
        .into_iter()
        .filter(|name| !READ_ELSEWHERE.contains(&name.as_str()))
    {
        let is_region = table
            .file
            .referred(&table.path_of(&name), "table")
            .is_some();
        if !table.is_simple(&name) {
            left_out.push(name);
            continue;
        }
        let read = |_: &mut Reader| match is_region && name.contains("electrode") {
            true => table.row_numbers(&name)?.texts(),
            false => table.values(&name)?.texts(),
        };
        if let Some(values) = reader.optional("A column of the units", read) {
            metadata::set_column(units, &name, values);
        }
    }
    left_out.retain(|name| !name.starts_with("waveform"));
    if !left_out.is_empty() {
        reader.assume(format!(
            "Columns with several numbers for each unit are not read: {}.",
            listed(left_out)
        ));
    }
}

fn observed(table: &Group, units: &[Unit], clock: Clock) -> Result<HashMap<String, Intervals>> {
    let (column, path) = (table.path_of("obs_intervals"), table.file.path());
    let mut observed = HashMap::new();
    if !table.file.has(&column) {
        return Ok(observed);
    }
    let values = table.file.numbers(&column)?;
    let pairs = values.as_chunks::<2>().0;
    let ends = table.row_ends("obs_intervals", pairs.len())?;
    if ends.len() != units.len() {
        return Err(damaged(
            path,
            format!("{column} has {} rows for {} units", ends.len(), units.len()),
        ));
    }
    for (unit, rows) in units
        .iter()
        .zip(ranges(&ends))
        .filter(|(_, rows)| !rows.is_empty())
    {
        let window =
            |&[start, stop]: &[f64; 2]| match (clock.time(start, path)?, clock.time(stop, path)?) {
                (Some(start), Some(stop)) if start <= stop => Ok(Window::new(start, stop)),
                _ => Err(damaged(
                    path,
                    format!(
                        "unit {} has the observed interval {start} to {stop}",
                        unit.name
                    ),
                )),
            };
        observed.insert(
            unit.name.clone(),
            pairs[rows].iter().map(window).collect::<Result<_>>()?,
        );
    }
    Ok(observed)
}
