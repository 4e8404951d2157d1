//! Units from chosen arrays, named and described by what lies beside them.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::leaves::{Leaf, Selection, Step};
use crate::Result;
use crate::io::read::formats::loose;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, listed};
use crate::io::read::trains::Trains;
use crate::parse::limits::RATES;
use crate::parse::mat::{Value, field};
use crate::parse::names::Stated;

/// Where CellExplorer and buzcode keep spike times, in seconds.
pub(super) const KNOWN: [&str; 2] = ["spikes.times", "cell_metrics.spikes.times"];

pub(super) fn read(path: &Path, chosen: &Selection, reader: &mut Reader) -> Result<Population> {
    let varying: Vec<usize> = (0..chosen.0[0].steps.len())
        .filter(|&depth| chosen.varies(depth))
        .collect();
    let metadata: Vec<BTreeMap<String, String>> =
        chosen.0.iter().map(|leaf| beside(leaf)).collect();
    let ids: HashSet<&String> = metadata.iter().filter_map(|own| own.get("UID")).collect();
    let (has_ids, is_known) = (
        ids.len() == metadata.len(),
        KNOWN
            .iter()
            .any(|known| chosen.pattern().split('{').next() == Some(known)),
    );
    if reader.sample_rate.is_none() {
        reader.sample_rate = chosen.0[0].steps.iter().find_map(|step| match step {
            Step::Field(_, fields) => fields
                .iter()
                .find(|(name, _)| **name == *"sr")?
                .1
                .vector()?
                .first()
                .copied()
                .filter(|rate| *rate >= 1.0),
            Step::Index { .. } => None,
        });
    }
    let mut trains = Trains::new(
        path,
        reader.clock(
            path,
            Of::Spikes,
            chosen.stated_unit(),
            (is_known && has_ids)
                .then_some(SECONDS)
                .or_else(|| fieldtrip_ticks(chosen, reader)),
        )?,
    );
    for (leaf, metadata) in chosen.0.iter().zip(&metadata) {
        let parts = varying.iter().map(|&depth| match leaf.steps[depth] {
            Step::Field(name, _) => name.to_string(),
            Step::Index { at, .. } => (at + 1).to_string(),
        });
        let name = match parts.collect::<Vec<_>>().join(".") {
            _ if has_ids => metadata["UID"].clone(),
            name if name.is_empty() => "1".into(),
            name => name,
        };
        trains
            .add_whole(name, leaf.value.vector().unwrap_or_default())?
            .metadata = metadata.clone();
    }
    let is_suspect =
        |leaf: &&&Leaf| loose::objection(leaf.value.vector().unwrap_or_default()).is_some();
    let suspects: Vec<String> = chosen
        .0
        .iter()
        .filter(is_suspect)
        .map(|leaf| leaf.place())
        .collect();
    if !suspects.is_empty() {
        reader.warn(format!("These neither rise nor fall, so they may not be spike times, but are kept as units: {}.", listed(suspects)));
    }
    Ok(trains.finish(reader))
}

/// FieldTrip's `timestamp` counts the ticks of the recording system, which its header gives.
fn fieldtrip_ticks(chosen: &Selection, reader: &Reader) -> Option<Stated> {
    let header =
        field(chosen.structs().next()?, "hdr").filter(|_| chosen.last_name() == "timestamp")?;
    let number = |within: &Value, name: &str| within.field(name)?.vector()?.first().copied();
    let per_sample = number(header, "Fs").zip(number(header, "TimeStampPerSample"));
    let rate = per_sample
        .map(|(rate, ticks)| rate * ticks)
        .or_else(|| number(header.field("FileHeader")?, "Frequency"));
    rate.filter(|rate| RATES.contains(rate) && reader.options.time_unit.is_none())
        .map(|rate| Stated::Nanos(1e9 / rate))
}

/// The other fields of the leaf's own struct or, for a cell, its entry in each list of the same length on the way to it.
fn beside(leaf: &Leaf) -> BTreeMap<String, String> {
    let is_own = |value: &Value| std::ptr::eq(value, leaf.value);
    let mut found = BTreeMap::new();
    match leaf.steps[..] {
        [.., Step::Field(_, fields)] if leaf.steps.len() > 2 => {
            found.extend(
                fields
                    .iter()
                    .filter(|(_, value)| !is_own(value))
                    .filter_map(|(name, value)| Some((name.to_string(), value.label()?))),
            );
        }
        [ref above @ .., Step::Index { at, of, .. }] => {
            let fields = above.iter().filter_map(|step| {
                if let Step::Field(_, fields) = step {
                    Some(fields.iter())
                } else {
                    None
                }
            });
            for (name, value) in fields.flatten() {
                let entry = match (value, value.vector()) {
                    (Value::Cell(cells), _) if cells.len() == of && !is_own(&cells[at]) => {
                        cells[at].label()
                    }
                    (_, Some(values)) if values.len() == of => {
                        Some(crate::parse::number::label_of(values[at]))
                    }
                    _ => None,
                };
                found.extend(entry.map(|entry| (name.to_string(), entry)));
            }
        }
        _ => {}
    }
    found.retain(|_, value| !value.is_empty());
    found
}
