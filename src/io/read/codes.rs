//! Unit ids that are codes and no neurons. Blackrock keeps an electrode's unsorted spikes as unit 0 and its noise as 255,
//! Plexon and Neuralynx use 0 likewise, and other sorters use -1.

use super::metadata::{self, LABEL_COLUMNS, Place};
use super::population::Population;
use super::reader::{Reader, listed};
use crate::Unit;
use crate::parse::names::words;

/// Blackrock sorts at most this many units on an electrode.
const MOST_SORTED: i64 = 16;

/// Labels the units whose ids are surely codes, so that they are left out by default, and warns of those that may be.
/// A file that has labels of its own is taken at its word.
pub(super) fn label(population: &mut Population, reader: &mut Reader) {
    let units = &mut population.units;
    let columns = metadata::columns(units);
    if LABEL_COLUMNS
        .iter()
        .any(|name| metadata::find(&columns, name).is_some())
    {
        return;
    }
    let is_electrode = |name: &&str| {
        let is_tetrode = Place::of(name) == Some(Place::Shank)
            && !words(name).iter().any(|word| word.starts_with("sh"));
        Place::of(name) == Some(Place::Channel) || is_tetrode
    };
    let is_numbered_anew = (columns.contains(&"cluster") && columns.iter().any(is_electrode))
        || units.iter().all(|unit| unit.name.contains('#'));
    let mut numbers: Vec<i64> = units
        .iter()
        .filter_map(|unit| id(unit).parse().ok())
        .collect();
    numbers.sort_unstable();
    numbers.dedup();
    let is_blackrock = match numbers[..] {
        // Without electrodes, 255 may be one of a few clusters that were picked from many.
        [.., highest, 255] => {
            highest <= MOST_SORTED && (is_numbered_anew || highest < numbers.len() as i64)
        }
        _ => false,
    };
    let has_minus_one = matches!(numbers[..], [-1, _, ..]);
    let verdict = |unit: &Unit| match id(unit).to_lowercase().as_str() {
        "255" if is_blackrock => "noise",
        "0" if is_blackrock => "unsorted",
        "-1" if has_minus_one => "unsorted",
        "unsorted" | "unclassified" => "unsorted",
        "noise" => "noise",
        _ if is_plexons_unsorted(&unit.name) => "unsorted",
        _ => "good",
    };
    let verdicts: Vec<&str> = units.iter().map(verdict).collect();
    let coded = units
        .iter()
        .zip(&verdicts)
        .filter(|(_, verdict)| **verdict != "good");
    let coded: Vec<&str> = coded.map(|(unit, _)| unit.name()).collect();
    let is_open = reader.options.units.is_none();
    if !coded.is_empty() && coded.len() < units.len() {
        let sentence = format!(
            "The ids of these units are codes for unsorted spikes or noise: {}. They are labelled so, and the others good; see --units.",
            listed(coded)
        );
        if is_open {
            reader.warn(sentence)
        } else {
            reader.assume(sentence)
        }
        metadata::set_column(units, "label", verdicts.into_iter().map(String::from));
        population.unwanted = &["noise", "unsorted"];
    } else if is_open
        && is_numbered_anew
        && matches!(numbers[..], [0, _, ..])
        && !filters_clusters(reader)
    {
        let remedy = match metadata::columns(units).contains(&"cluster") {
            true => "--unit-filter 'cluster!=0'",
            false => "their names to --unit-filter 'unit!=A,B'",
        };
        reader.warn(format!("Some electrodes have a unit 0, which is kept. Blackrock, Plexon and Neuralynx put their unsorted spikes \
             there. To leave those out, pass {remedy}."));
    }
}

/// The unit's number on its electrode, or else its name. Neo calls Blackrock's units `ch1#0` and so on.
fn id(unit: &Unit) -> &str {
    let id = unit.metadata.get("cluster").unwrap_or(&unit.name);
    id.rsplit_once('#').map_or(id, |(_, number)| number)
}

/// Plexon gives the units of the channel `SPK01` a small letter each, and its unsorted spikes a `U`.
fn is_plexons_unsorted(name: &str) -> bool {
    let channel = name.strip_suffix('U').unwrap_or_default();
    let kind = channel.trim_end_matches(|letter: char| letter.is_ascii_digit());
    kind != channel && ["SPK", "SPKC", "sig"].contains(&kind)
}

fn filters_clusters(reader: &Reader) -> bool {
    reader
        .options
        .unit_filter
        .iter()
        .any(|condition| condition.starts_with("cluster"))
}
