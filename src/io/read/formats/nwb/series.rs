//! Time series as tables of events.

use std::collections::HashMap;
use std::rc::Rc;

use super::columns::Group;
use crate::Result;
use crate::io::read::events::names_stimuli;
use crate::io::read::hdf5::Hdf5;
use crate::io::read::reader::{Reader, Remark, unreadable};
use crate::io::read::table::{Purpose, Table, Values};

/// A longer time series is a signal, and is offered only by name.
const MAX_EVENTS: usize = 50_000;
/// Nor is one with time stamps read at all beyond this.
const MAX_STAMPS: usize = 1_000_000;
/// A series that is sampled faster, in Hz, is the level of a line and no list of stimuli.
const MAX_EVENT_RATE: f64 = 120.0;

/// A series with `timestamps`.
pub(super) fn stamped(file: &Rc<Hdf5>, path: &str) -> Result<Option<Table>> {
    let rows = file.describe(&format!("{path}/timestamps"))?.len();
    let group = Group {
        file: file.clone(),
        path: path.into(),
        rows,
    };
    if rows > MAX_STAMPS {
        return Ok(None);
    }
    if file.attribute(path, "neurodata_type").as_deref() == Some("IntervalSeries") {
        return intervals(&group).map(Some);
    }
    if let Some(table) = light(&group, || file.numbers(&group.path_of("timestamps")))? {
        return Ok(Some(table));
    }
    let mut columns = vec!["data".to_string(), "timestamps".into()];
    columns.retain(|name| name != "data" || has_labels(&group));
    let purpose = if rows > MAX_EVENTS {
        Purpose::Unlikely
    } else {
        Purpose::Candidate
    };
    Ok(Some(group.table(path, columns).with_purpose(purpose)))
}

/// An `OptogeneticSeries` gives the power from each of its `times` on, so a stretch above zero is one stimulus. `None`
/// for any other series, and for one that is never off, which lists only onsets.
fn light(group: &Group, times: impl FnOnce() -> Result<Vec<f64>>) -> Result<Option<Table>> {
    let (file, name) = (&group.file, &group.path);
    let is_light = file.attribute(name, "neurodata_type").as_deref() == Some("OptogeneticSeries");
    if !is_light || !group.is_simple("data") {
        return Ok(None);
    }
    let (powers, times) = (file.numbers(&group.path_of("data"))?, times()?);
    if !powers.contains(&0.0) {
        return Ok(None);
    }
    let (mut onsets, mut offsets, mut peaks) = (Vec::new(), Vec::new(), Vec::new());
    let mut row = 0;
    for run in powers.chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
        if run[0] > 0.0 {
            onsets.push(times[row]);
            offsets.push(times.get(row + run.len()).copied().unwrap_or(f64::NAN));
            peaks.push(run.iter().copied().fold(0.0, f64::max));
        }
        row += run.len();
    }
    let columns = [("timestamps", onsets), ("offset", offsets), ("data", peaks)];
    let table = Table::of(
        file.path(),
        name,
        columns
            .map(|(name, values)| (name, Values::Numbers(values)))
            .into(),
    );
    Ok(Some(table.with_remark(Remark::Assumption(format!(
"{name} gives the power of a light: each stretch above 0 is a stimulus, and its data is the highest power in it."
)))))
}

/// Whether `data` has a value, or a few features of a stimulus, for each time.
fn has_labels(group: &Group) -> bool {
    let is_few =
        |found: crate::io::read::hdf5::Description| found.shape.len() == 2 && found.shape[1] <= 16;
    group.is_simple("data")
        || (group.has("features")
            && group
                .file
                .describe(&group.path_of("data"))
                .is_ok_and(is_few))
}

/// A value above zero starts an interval of that type, and its negative ends it.
fn intervals(group: &Group) -> Result<Table> {
    let (file, name) = (&group.file, &group.path);
    let (times, codes) = (
        file.numbers(&group.path_of("timestamps"))?,
        file.numbers(&group.path_of("data"))?,
    );
    let (mut starts, mut stops, mut types) = (Vec::new(), Vec::new(), Vec::new());
    let mut open = HashMap::new();
    let mut unpaired = times.len().abs_diff(codes.len());
    for (&time, &code) in times.iter().zip(&codes) {
        if code > 0.0 {
            unpaired += usize::from(open.insert(code.to_bits(), starts.len()).is_some());
            starts.push(time);
            stops.push(f64::NAN);
            types.push(code);
        } else if let Some(row) = open.remove(&(-code).to_bits()) {
            stops[row] = time;
        } else {
            unpaired += 1;
        }
    }
    let columns = [
        ("start_time", starts),
        ("stop_time", stops),
        ("stimulus", types),
    ];
    let table = Table::of(
        file.path(),
        name,
        columns
            .map(|(name, values)| (name, Values::Numbers(values)))
            .into(),
    );
    let table = table.with_purpose_if(names_stimuli(name).then_some(Purpose::Stimuli));
    Ok(match unpaired + open.len() {
        0 => table,
        count => table.with_remark(Remark::Warning(format!(
            "Starts and ends in {name} that are unpaired: {count}."
        ))),
    })
}

/// A series with `starting_time` and a rate. Unless it is a short list of stimuli, it is read only if the user names it.
pub(super) fn regular(file: &Rc<Hdf5>, path: &str, reader: &Reader) -> Result<Option<Table>> {
    let (start, data) = (format!("{path}/starting_time"), format!("{path}/data"));
    let rate = file
        .attribute(&start, "rate")
        .and_then(|rate| rate.parse::<f64>().ok());
    let Some(rate) = rate.filter(|&rate| rate > 0.0 && file.has(&data)) else {
        return Ok(None);
    };
    let rows = file.describe(&data)?.shape.first().copied().unwrap_or(0);
    let is_offered =
        path.starts_with("stimulus/presentation/") && rows <= MAX_EVENTS && rate <= MAX_EVENT_RATE;
    let wanted = [&reader.options.event_table, &reader.options.state]
        .into_iter()
        .flatten();
    let is_named = wanted
        .flat_map(|names| names.split(','))
        .any(|name| path.to_lowercase().ends_with(&name.trim().to_lowercase()));
    if !is_offered && !is_named {
        return Ok(None);
    }
    let start = file.numbers(&start)?.first().copied().unwrap_or(f64::NAN);
    let time = |row: usize| start + row as f64 / rate;
    let group = Group {
        file: file.clone(),
        path: path.into(),
        rows,
    };
    if let Some(table) = light(&group, || Ok((0..rows).map(time).collect()))? {
        return Ok(Some(table));
    }
    let no_events = || {
        unreadable(file.path(), format!("{path} is a signal sampled at {rate} Hz, and neither a list of events nor a digital line"))
            .remedy("find the onsets in it, and give them with --events")
    };
    if rate > MAX_EVENT_RATE {
        let levels = group
            .is_simple("data")
            .then(|| file.numbers(&data))
            .ok_or_else(no_events)??;
        let remark = Remark::Assumption(format!(
            "{path} is taken as a digital line: each stretch at one level other than 0 is a stimulus."
        ));
        let columns = pulses(&levels, time).ok_or_else(no_events)?;
        return Ok(Some(
            Table::of(file.path(), path, columns).with_remark(remark),
        ));
    }
    if rows > MAX_STAMPS {
        return Err(no_events());
    }
    let table = Table::of(
        file.path(),
        path,
        vec![("timestamps", Values::Numbers((0..rows).map(time).collect()))],
    );
    Ok(Some(if has_labels(&group) {
        table.beside(&group.table(path, vec!["data".into()]))
    } else {
        table
    }))
}

/// The stretches at one level other than zero. `None` if the level hardly ever holds.
fn pulses(levels: &[f64], time: impl Fn(usize) -> f64) -> Option<Vec<(&'static str, Values)>> {
    let (mut onsets, mut offsets, mut stimuli) = (Vec::new(), Vec::new(), Vec::new());
    let mut row = 0;
    for run in levels.chunk_by(|a, b| a == b) {
        if run[0] != 0.0 {
            onsets.push(time(row));
            offsets.push(time(row + run.len()));
            stimuli.push(run[0]);
        }
        row += run.len();
    }
    let n_touching = onsets
        .iter()
        .skip(1)
        .zip(&offsets)
        .filter(|(next, end)| next == end)
        .count();
    let is_digital = onsets.len() * 10 <= levels.len()
        && (n_touching * 2 <= onsets.len() || !levels.contains(&0.0));
    let columns = [
        ("onset", onsets),
        ("offset", offsets),
        ("stimulus", stimuli),
    ];
    is_digital.then(|| {
        columns
            .map(|(name, values)| (name, Values::Numbers(values)))
            .into()
    })
}
