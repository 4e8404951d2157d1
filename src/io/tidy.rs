//! A recording as tidy tables, with every nanosecond kept, or as a folder of binned activity.

use std::collections::BTreeSet;
use std::io::Write;

use super::csv_out::Cell;
use super::folder::StagedFolder;
use super::read::ANALYSED;
use crate::table::Table;
use crate::{Binned, Event, Recording, Result, Signal, Unit};

/// Writes `spikes.csv`, `units.csv`, `observed.csv` and, if there are any, `events.csv` and `states.csv`.
/// Binned activity becomes
/// `activity.npy`, `trials.csv`, `bins.csv` and `units.csv`.
pub(crate) fn write(folder: &mut StagedFolder, recording: &Recording) -> Result<()> {
    write_units(folder, recording.units())?;
    match recording.binned() {
        Some(binned) => write_binned(folder, recording, binned),
        None => write_spikes(folder, recording),
    }
}

fn write_units(folder: &mut StagedFolder, units: &[Unit]) -> Result<()> {
    let columns: BTreeSet<&str> = units
        .iter()
        .flat_map(|unit| unit.metadata.keys().map(String::as_str))
        .filter(|name| *name != "unit")
        .collect();
    let mut table = Table::of("units", units).column("unit", Unit::name);
    for name in columns {
        table = table.column(name, |unit| unit.metadata.get(name).map(String::as_str));
    }
    folder.write_csv(&table.finish())
}

fn write_spikes(folder: &mut StagedFolder, recording: &Recording) -> Result<()> {
    let spikes = recording.units().iter().flat_map(|unit| {
        unit.copy_spikes()
            .into_iter()
            .map(|time| [unit.name().into(), Cell::Seconds(time)])
    });
    folder.write_table("spikes.csv", &["unit", "time"], spikes)?;
    let observed = Table::of("observed", recording.observed().windows())
        .column("start", |window| window.start)
        .column("stop", |window| window.end);
    folder.write_csv(&observed.finish())?;
    if !recording.states().is_empty() {
        let states = recording.states().iter().flat_map(|(name, time)| {
            time.windows().iter().map(move |window| {
                [
                    Cell::Seconds(window.start),
                    Cell::Seconds(window.end),
                    name.as_str().into(),
                ]
            })
        });
        folder.write_table("states.csv", &["start", "stop", "state"], states)?;
    }
    if recording.presented().is_empty() {
        return Ok(());
    }
    let rows = marked_events(recording);
    let mut events = Table::of("events", &rows)
        .column("onset", |(event, _)| event.onset)
        .column("offset", |(event, _)| event.offset)
        .column("stimulus", |(event, _)| event.stimulus.as_str());
    let columns = recording.presented_columns();
    if columns.names().len() > 0 || recording.is_analysed().contains(&false) {
        events = events.column(ANALYSED, |(_, is_analysed)| *is_analysed);
    }
    folder.write_csv(&events.finish().beside(columns))
}

/// Each event that was presented, and whether it is analysed.
fn marked_events(recording: &Recording) -> Vec<(&Event, bool)> {
    let marks = recording.is_analysed().iter().copied();
    recording.presented().iter().zip(marks).collect()
}

fn write_binned(folder: &mut StagedFolder, recording: &Recording, binned: &Binned) -> Result<()> {
    const DURATION: &str = "duration_ms";
    let rows = marked_events(recording);
    let duration = |event: &Event| event.offset.map(|offset| (offset - event.onset).millis());
    let trials = Table::of("trials", &rows)
        .column("stimulus", |(event, _)| event.stimulus.as_str())
        .column(ANALYSED, |(_, is_analysed)| *is_analysed)
        .column(DURATION, |(event, _)| duration(event));
    let mut columns = recording.presented_columns().clone();
    let says_the_same = |cells: Vec<Option<&str>>| {
        let numbers = cells.into_iter().map(|cell| cell?.parse().ok());
        numbers.eq(recording.presented().iter().map(duration))
    };
    if columns.get(DURATION).is_some_and(says_the_same) {
        columns = columns.without(DURATION);
    }
    folder.write_csv(&trials.finish().beside(&columns))?;

    let mut bins = Table::of("bins", binned.bins())
        .column("start_ms", |bin| bin.start.millis())
        .column("stop_ms", |bin| bin.end.millis());
    if binned.census().signal() != binned.signal() {
        bins = bins.column("signal", |_| match binned.signal() {
            Signal::Counts => "counts",
            Signal::Continuous => "continuous",
        });
    }
    folder.write_csv(&bins.finish())?;
    folder.write_with("activity.npy", |file| write_array(file, recording, binned))
}

/// As 32-bit floats in NumPy's format, with NaN wherever nothing was observed.
fn write_array(
    file: &mut impl Write,
    recording: &Recording,
    binned: &Binned,
) -> std::io::Result<()> {
    /// With the ten bytes before it, a multiple of 64, as the format asks.
    const HEADER_BYTES: u8 = 118;
    let header = format!(
        "{{'descr': '<f4', 'fortran_order': False, 'shape': {:?}, }}",
        binned.dim()
    );
    file.write_all(b"\x93NUMPY\x01\x00")?;
    file.write_all(&[HEADER_BYTES, 0])?;
    writeln!(
        file,
        "{header:width$}",
        width = usize::from(HEADER_BYTES) - 1
    )?;
    for (trial, event) in recording.presented().iter().enumerate() {
        let are_observed = recording.observed_bins(event.onset);
        for unit in 0..recording.units().len() {
            for (&value, &is_observed) in binned.series(trial, unit).iter().zip(&are_observed) {
                file.write_all(&if is_observed { value } else { f32::NAN }.to_le_bytes())?;
            }
        }
    }
    Ok(())
}
