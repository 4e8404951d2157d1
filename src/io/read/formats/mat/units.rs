//! Units from chosen arrays, named and described by what lies beside them.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::electrodes;
use super::leaves::{Leaf, Selection, Step};
use crate::Result;
use crate::io::read::formats::loose;
use crate::io::read::metadata::Place;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, listed};
use crate::io::read::trains::Trains;
use crate::parse::limits::RATES;
use crate::parse::mat::{Value, field};
use crate::parse::names::{Name, Role, Stated};

/// Where CellExplorer and buzcode keep spike times, in seconds.
pub(super) const KNOWN: [&str; 2] = ["spikes.times", "cell_metrics.spikes.times"];

pub(super) fn read(path: &Path, chosen: &Selection, reader: &mut Reader) -> Result<Population> {
    let varying: Vec<usize> = (0..chosen.0[0].steps.len())
        .filter(|&depth| chosen.varies(depth))
        .collect();
    let mut metadata: Vec<BTreeMap<String, String>> =
        chosen.0.iter().map(|leaf| beside(leaf)).collect();
    let is_known = KNOWN
        .iter()
        .any(|known| chosen.pattern().split('{').next() == Some(known));
    let has_ids = distinct(&metadata, &["UID"]).is_some();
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
    let by_place = |leaf: &&Leaf| {
        let parts = varying.iter().map(|&depth| match leaf.steps[depth] {
            Step::Field(name, _) => name.to_string(),
            Step::Index { at, .. } => (at + 1).to_string(),
        });
        Some(parts.collect::<Vec<_>>().join("."))
            .filter(|name| !name.is_empty())
            .unwrap_or("1".into())
    };
    let names = own_names(&mut metadata, is_known, reader)
        .unwrap_or_else(|| chosen.0.iter().map(by_place).collect());
    let parts = electrodes::Parts::of(chosen, names, reader);
    for part in &parts.0 {
        let times = part.pick(chosen.0[part.array].value.vector().unwrap_or_default());
        trains.add_whole(&part.name, &times)?.metadata = metadata[part.array].clone();
    }
    let is_axis = |leaf: &&Leaf| leaf.value.vector().is_some_and(loose::is_clockwork);
    if chosen.0.iter().all(is_axis) {
        reader.warn(format!("The values of {} are evenly spaced, like time axes and unlike spikes, but are kept as units.", chosen.pattern()));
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
    let mut population = trains.finish(reader);
    parts.describe(&mut population.units);
    Ok(population)
}

/// The units' own ids, with their probe or tetrode if they are numbered anew on each. CellExplorer goes by `UID` or else
/// by place, and never by the sorter's `cluID`.
fn own_names(
    metadata: &mut [BTreeMap<String, String>],
    is_known: bool,
    reader: &mut Reader,
) -> Option<Vec<String>> {
    if let Some(names) = distinct(metadata, &["UID"]) {
        return Some(names);
    }
    let first = metadata[0].clone();
    let fields = || first.keys().map(String::as_str);
    let with_role = |role| fields().filter(move |name| Name::of(name).role() == Some(role));
    // A field called `units` may also give the unit of time.
    let could_be_id = |name: &str| {
        let varies = metadata
            .iter()
            .any(|own| own.get(name) != metadata[0].get(name));
        (varies || metadata[0][name].parse::<u64>().is_ok()) && !(is_known && name == "cluID")
    };
    let id = with_role(Role::Unit)
        .chain(with_role(Role::Id))
        .find(|name| could_be_id(name))?;
    let mut places: Vec<&str> = fields().filter(|name| Place::of(name).is_some()).collect();
    places.sort_by_key(|name| Place::of(name));
    for n_places in 0..=places.len() {
        let fields = [&places[..n_places], &[id]].concat();
        if let Some(names) = distinct(metadata, &fields) {
            for own in metadata.iter_mut().filter(|_| n_places > 0) {
                own.insert("cluster".into(), own[id].clone());
            }
            reader.assume(format!("Units are named by their {}.", listed(fields)));
            return Some(names);
        }
    }
    reader.warn(format!(
        "The units' {id} repeats or is missing, so they are named by their place, from 1."
    ));
    None
}

/// Each unit's values of these fields as a name, if all have them and no two are alike.
fn distinct(metadata: &[BTreeMap<String, String>], fields: &[&str]) -> Option<Vec<String>> {
    let name = |own: &BTreeMap<String, String>| {
        let values: Option<Vec<&str>> = fields
            .iter()
            .map(|&field| own.get(field).map(String::as_str))
            .collect();
        Some(values?.join("."))
    };
    let names: Vec<String> = metadata.iter().map(name).collect::<Option<_>>()?;
    (names.iter().collect::<HashSet<_>>().len() == names.len()).then_some(names)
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
