//! A recording as tidy tables, with every nanosecond kept.

use std::collections::BTreeSet;

use super::csv_out::Cell;
use super::folder::StagedFolder;
use crate::{Recording, Result};

/// Writes `spikes.csv`, `units.csv`, `observed.csv` and, if there are events, `events.csv`.
pub(crate) fn write(folder: &mut StagedFolder, recording: &Recording) -> Result<()> {
    let units = recording.units();
    let spikes = units.iter().flat_map(|unit| {
        unit.spikes()
            .iter()
            .map(|&time| [unit.name().into(), Cell::Seconds(time)])
    });
    folder.write_table("spikes.csv", &["unit", "time"], spikes)?;

    let columns: BTreeSet<&str> = units
        .iter()
        .flat_map(|unit| unit.metadata.keys().map(String::as_str))
        .filter(|name| *name != "unit")
        .collect();
    let rows = units.iter().map(|unit| {
        let values = columns.iter().map(|&name| {
            unit.metadata
                .get(name)
                .map_or(Cell::Empty, |value| value.as_str().into())
        });
        std::iter::once(unit.name().into()).chain(values)
    });
    folder.write_table(
        "units.csv",
        &std::iter::once("unit")
            .chain(columns.iter().copied())
            .collect::<Vec<_>>(),
        rows,
    )?;

    let observed = recording
        .observed()
        .windows()
        .iter()
        .map(|window| [Cell::Seconds(window.start), Cell::Seconds(window.end)]);
    folder.write_table("observed.csv", &["start", "stop"], observed)?;
    if recording.events().is_empty() {
        return Ok(());
    }
    let events = (recording.events().iter()).map(|event| {
        [
            Cell::Seconds(event.onset),
            event.offset.map_or(Cell::Empty, Cell::Seconds),
            event.stimulus.as_str().into(),
        ]
    });
    folder.write_table("events.csv", &["onset", "offset", "stimulus"], events)
}
