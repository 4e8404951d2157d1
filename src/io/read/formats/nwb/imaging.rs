//! A `RoiResponseSeries`: the activity of imaged cells, frame by frame.

use std::rc::Rc;

use super::columns::Group;
use crate::io::read::activity::{Activity, FrameClock, Stored, Take};
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::formats::suite2p;
use crate::io::read::hdf5::Hdf5;
use crate::io::read::metadata;
use crate::io::read::options::Axis;
use crate::io::read::reader::{Reader, damaged};
use crate::{Result, Signal, Unit};

pub(super) fn activity(file: &Rc<Hdf5>, reader: &mut Reader) -> Result<Option<Activity>> {
    let mut choice = Choice::new("series of imaged cells", "--array NAME");
    for name in file.groups_with("rois") {
        if file.has(&format!("{name}/data")) {
            choice.offer(name.clone(), fit(&name), name);
        }
    }
    let Some(name) = choice.settle(file.path(), reader.options.array.as_deref(), reader)? else {
        return Ok(None);
    };
    let data = format!("{name}/data");
    file.count_as_input(&data, reader)?;
    let mut shape = file.describe_readable(&data)?.shape;
    if shape.len() == 1 {
        shape.push(1);
    }
    let units = units(file, &name, reader)?;
    // Some writers put the cells first, against the standard. The number of cells shows that.
    let is_standard = shape.get(1) == Some(&units.len()) || shape.first() != Some(&units.len());
    Ok(Some(Activity {
        path: file.path().into(),
        axes: is_standard.then(|| vec![Axis::Time, Axis::Units]),
        signal: Some(Signal::Continuous),
        units: Some(units),
        unwanted: &["noise"],
        frames: frames(file, &name)?,
        array: Stored {
            name,
            shape,
            is_column_major: false,
        },
        ..Activity::default()
    }))
}

/// Deconvolved activity follows the spikes most closely, and neuropil is no cell's.
fn fit(path: &str) -> Fit {
    let path = path.to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| path.contains(word));
    if says(&["neuropil", "background"]) {
        Fit::Possible
    } else if says(&["deconv", "event", "spk"]) {
        Fit::Stated
    } else if says(&["dfoverf", "dff", "df_over_f"]) {
        Fit::Likely
    } else {
        Fit::Fallback
    }
}

fn frames(file: &Hdf5, series: &str) -> Result<Option<FrameClock>> {
    let (stamps, start) = (
        format!("{series}/timestamps"),
        format!("{series}/starting_time"),
    );
    if file.has(&stamps) {
        return Ok(Some(FrameClock::Stamped(file.numbers(&stamps)?)));
    }
    let Some(rate) = number(file, &start, "rate").filter(|&rate| rate > 0.0) else {
        return Ok(None);
    };
    let start = file.numbers(&start)?.first().copied().unwrap_or(f64::NAN);
    Ok(Some(FrameClock::Regular { start, rate }))
}

fn number(file: &Hdf5, path: &str, attribute: &str) -> Option<f64> {
    file.attribute(path, attribute)?.parse().ok()
}

/// The rows of the segmentation that the series points to.
fn units(file: &Rc<Hdf5>, series: &str, reader: &mut Reader) -> Result<Vec<Unit>> {
    let rois = format!("{series}/rois");
    let rows = file.numbers(&rois)?;
    let table = file
        .referred(&rois, "table")
        .and_then(|table| Group::with_ids(file, &table));
    let Some(table) = table else {
        return Ok(rows
            .iter()
            .map(|row| Unit::new(row.to_string(), Vec::new()))
            .collect());
    };
    if let Some(row) = rows
        .iter()
        .find(|row| !(0.0..table.rows as f64).contains(row))
    {
        return Err(damaged(
            file.path(),
            format!("{rois} points to row {row} of {}", table.rows),
        ));
    }
    let own =
        |values: Vec<String>| Vec::from_iter(rows.iter().map(|&row| values[row as usize].clone()));
    let names = own(table.values("id")?.texts()?);
    let mut units: Vec<Unit> = names
        .into_iter()
        .map(|name| Unit::new(name, Vec::new()))
        .collect();
    for name in table
        .names()
        .iter()
        .filter(|name| *name != "id" && table.is_simple(name))
    {
        if let Some(values) =
            reader.optional("A column of the cells", |_| table.values(name)?.texts())
        {
            metadata::set_column(&mut units, name, own(values));
        }
    }
    if table.has("iscell") {
        let (verdicts, spans) = (
            file.numbers(&table.path_of("iscell"))?,
            table.spans("iscell")?,
        );
        let label = |span| {
            suite2p::label(
                verdicts
                    .get(span)
                    .and_then(<[f64]>::first)
                    .copied()
                    .unwrap_or(1.0),
            )
        };
        metadata::set_column(
            &mut units,
            "label",
            own(spans.into_iter().map(label).map(String::from).collect()),
        );
    }
    Ok(units)
}

/// The values in the series' own unit.
pub(super) fn pour(file: &Hdf5, series: &str, take: Take) -> Result<()> {
    let data = format!("{series}/data");
    let scale = number(file, &data, "conversion").unwrap_or(1.0);
    let offset = number(file, &data, "offset").unwrap_or(0.0);
    file.pour(&data, &mut |block| {
        take(&Vec::from_iter(
            block.iter().map(|value| value * scale + offset),
        ))
    })
}
