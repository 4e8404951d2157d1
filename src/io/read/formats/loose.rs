//! Arrays that come with no format, in a folder or an archive. Each has to show that it is a spike train.

use std::collections::BTreeMap;
use std::path::Path;

use super::npy::Npy;
use crate::Result;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, listed, unreadable};
use crate::io::read::table::{Table, Values};
use crate::io::read::trains::Trains;
use crate::io::read::{signals, spikes};
use crate::parse::names::{Name, Role, Stated, words};
use crate::parse::quote;

/// What labs keep beside their spike trains.
const OTHER_THINGS: &str = "event events stim stimuli stimulus trials onset onsets offset offsets ttl ttls trigger triggers \
    sync pulse pulses edges lick licks reward rewards frame frames camera laser tone tones position positions speed \
    velocity lfp eeg rate frequency fs amplitude amplitudes amps waveform waveforms template templates depth depths map \
    labels ids states psth counts";

pub(super) struct Array {
    pub(super) name: String,
    pub(super) values: Values,
    /// The unit of time that its header or type states.
    pub(super) unit: Option<Stated>,
}

impl Array {
    pub(super) fn of(name: &str, array: Result<Npy>) -> Self {
        let unit = array.as_ref().ok().and_then(Npy::unit);
        let values = array.and_then(Npy::into_vector).and_then(Npy::values);
        Self {
            name: name.into(),
            values: values.unwrap_or_else(Values::Unreadable),
            unit,
        }
    }

    /// Whether it is called something like `unit3` or `spike_times`.
    pub(super) fn names_spikes(&self) -> bool {
        let is_numbered = self.name.ends_with(|last: char| last.is_ascii_digit());
        is_numbered
            || nouns(&self.name)
                .iter()
                .any(|noun| noun.starts_with("spike") || noun == "spk")
    }

    fn role(&self) -> Option<Role> {
        Name::of(&self.name).role()
    }
}

/// The words of a name that say what it is, without numbers and without "times".
fn nouns(name: &str) -> Vec<String> {
    let stem = |word: String| {
        word.trim_end_matches(|letter: char| letter.is_ascii_digit())
            .to_string()
    };
    let mut nouns: Vec<String> = words(name).into_iter().map(stem).collect();
    nouns.retain(|noun| !["", "time", "times", "ts", "timestamps"].contains(&noun.as_str()));
    nouns
}

fn is_other_thing(noun: &String) -> bool {
    OTHER_THINGS.split_whitespace().any(|listed| listed == noun)
}

/// Whether a name ends in something other than spikes, as `lick_times` does and `tone_responses` does not.
pub(super) fn ends_in_other_thing(name: &str) -> bool {
    nouns(name).last().is_some_and(is_other_thing)
}

/// Whether a file of this name holds other things than spike times. `shared` are words that its neighbours have too,
/// and that describe the session.
pub(super) fn names_other_thing(name: &str, shared: &[String]) -> bool {
    const UNITS: [&str; 9] = [
        "unit", "units", "cell", "neuron", "cluster", "spike", "spikes", "spk", "tt",
    ];
    let mut nouns = nouns(name);
    let says_unit = nouns.iter().any(|noun| UNITS.contains(&noun.as_str()));
    nouns.retain(|noun| !shared.contains(noun));
    nouns
        .iter()
        .rev()
        .take(if says_unit { 1 } else { usize::MAX })
        .any(is_other_thing)
}

/// The words that every one of several names has.
fn shared_nouns(arrays: &[Array]) -> Vec<String> {
    let [first, _, ..] = arrays else {
        return Vec::new();
    };
    let mut shared = nouns(&first.name);
    shared.retain(|noun| arrays.iter().all(|array| nouns(&array.name).contains(noun)));
    shared
}

/// Why the values cannot be spike times. Those come in order, but for a slip or a reset, and rarely repeat.
pub(super) fn objection(values: &[f64]) -> Option<&'static str> {
    // Padding does not count.
    let times: Vec<f64> = values
        .iter()
        .copied()
        .filter(|&value| value.is_finite() && value != 0.0 && value != -1.0)
        .collect();
    let count = |is_so: fn(f64, f64) -> bool| {
        times
            .windows(2)
            .filter(|pair| is_so(pair[0], pair[1]))
            .count()
    };
    let (rises, falls, ties) = (
        count(|a, b| a < b),
        count(|a, b| a > b),
        count(|a, b| a == b),
    );
    match times.len() {
        0..10 => None,
        len if ties * 3 > len * 2 => Some("its values repeat"),
        len if rises.min(falls) * 4 > len => Some("its values do not rise"),
        _ => None,
    }
}

/// Whether the values are evenly spaced, as those of a clock or a stimulus are, and a neuron's never.
pub(super) fn is_clockwork(values: &[f64]) -> bool {
    let step = |pair: &[f64]| pair[1] - pair[0];
    values.len() >= 10
        && values
            .windows(2)
            .all(|pair| (step(pair) / step(values) - 1.0).abs() < 0.01)
}

/// Whether the values step through samples: by one, or by a millisecond at most.
fn is_sample_clock(values: &[f64]) -> bool {
    is_clockwork(values)
        && (values[1] - values[0] <= 0.00101
            || (values[1] - values[0] == 1.0 && values[0].fract() == 0.0))
}

/// Takes the units out of `arrays`, each of which is a `noun`. `None` if there are only events.
pub(super) fn read(
    path: &Path,
    noun: &str,
    arrays: &mut Vec<Array>,
    reader: &mut Reader,
) -> Result<Option<Population>> {
    if let Some(table) = parallel(path, arrays) {
        if !arrays.is_empty() {
            reader.assume(format!(
                "Not taken as spikes: {}.",
                listed(arrays.iter().map(|array| &array.name))
            ));
        }
        return spikes::read(&table, reader);
    }
    let is_forced = reader.options.layout.is_some();
    let shared = shared_nouns(arrays);
    let mut objections = Vec::new();
    let is_train = |array: &mut Array| {
        let why = match &array.values {
            Values::Numbers(_) if is_forced => None,
            Values::Numbers(_) if names_other_thing(&array.name, &shared) => Some("by its name"),
            Values::Numbers(values) if is_sample_clock(values) => Some("it counts samples"),
            Values::Numbers(values) => objection(values),
            _ => Some("it is not one row or column of numbers"),
        };
        objections.extend(why.map(|why| format!("{} ({why})", quote(&array.name))));
        why.is_none()
    };
    let found: Vec<Array> = arrays.extract_if(.., is_train).collect();
    let is_single_value = |array: &Array| array.values.len() <= Some(1);
    let is_parallel = |array: &Array| {
        array.values.len() >= Some(10)
            && found
                .iter()
                .all(|train| train.values.len() == array.values.len())
    };
    if !objections.is_empty() {
        objections.truncate(12);
        let sentence = format!("not spike trains: {}", objections.join(", "));
        if found.iter().all(is_single_value) || arrays.iter().any(is_parallel) {
            reader.warn(format!("No {noun} is taken as a unit, since some or all are {sentence}. If each is one, pass --layout columns."));
            arrays.splice(..0, found);
            return Ok(None);
        }
        reader.warn(format!(
            "Left out, since they are {sentence}. To take them as units, pass --layout columns."
        ));
    }
    if shared.last().is_some_and(is_other_thing) && !is_forced {
        reader.warn(format!(
            "By their names these may be events, not spikes, but they are kept as units: {}.",
            listed(found.iter().map(|array| &array.name))
        ));
    }
    let rows = found.iter().filter_map(|array| match &array.values {
        Values::Numbers(values) => Some(values.as_slice()),
        _ => None,
    });
    signals::refuse(path, &Vec::from_iter(rows))?;
    point_out_strangers(&found, reader);
    trains(path, noun, &found, reader).map(Some)
}

/// An array of times and an equally long one of units are two columns of a table.
fn parallel(path: &Path, arrays: &mut Vec<Array>) -> Option<Table> {
    let length = arrays
        .iter()
        .find(|array| array.role() == Some(Role::Time))?
        .values
        .len()?;
    let is_column = |array: &Array| array.values.len() == Some(length);
    let names_units = |array: &Array| matches!(array.role(), Some(Role::Unit | Role::Channel));
    if !arrays
        .iter()
        .any(|array| is_column(array) && names_units(array))
    {
        let ids = arrays
            .iter_mut()
            .find(|array| is_column(array) && matches!(array.role(), Some(Role::Id)))?;
        ids.name = "unit".into();
    }
    let columns = arrays
        .extract_if(.., |array| is_column(array))
        .map(|array| (array.name, array.values));
    Some(Table::of(path, "its arrays", columns.collect()))
}

/// Warns of trains that tick like a clock, or whose name is unlike the others'.
fn point_out_strangers(trains: &[Array], reader: &mut Reader) {
    let ticks =
        |array: &&Array| matches!(&array.values, Values::Numbers(values) if is_clockwork(values));
    let regular: Vec<&String> = trains
        .iter()
        .filter(ticks)
        .map(|array| &array.name)
        .collect();
    if !regular.is_empty() {
        reader.warn(format!(
            "These are evenly spaced, like pulses and not spike trains, but are kept as units: {}.",
            listed(regular)
        ));
    }
    let mut families: BTreeMap<String, Vec<&String>> = BTreeMap::new();
    for array in trains {
        let stem = array
            .name
            .split(|letter: char| letter.is_ascii_digit())
            .next()
            .unwrap_or_default();
        families
            .entry(stem.to_lowercase())
            .or_default()
            .push(&array.name);
    }
    let is_stranger = |names: &&Vec<&String>| {
        names.len() == 1 && !names[0].contains(|letter: char| letter.is_ascii_digit())
    };
    let strangers: Vec<&String> = families
        .values()
        .filter(is_stranger)
        .map(|names| names[0])
        .collect();
    if !strangers.is_empty() && families.values().any(|names| names.len() >= 2) {
        reader.warn(format!("These are named unlike the rest and may be events, not spikes, but are kept as units: {}.", listed(strangers)));
    }
}

fn trains(path: &Path, noun: &str, arrays: &[Array], reader: &mut Reader) -> Result<Population> {
    let stated = arrays.iter().find_map(|array| array.unit);
    if let Some(other) = arrays
        .iter()
        .find(|array| array.values.len() > Some(0) && array.unit != stated)
    {
        return Err(unreadable(
            &path.join(&other.name),
            "its header does not give the same unit of time as the others",
        )
        .remedy("use one unit in all files"));
    }
    let mut trains = Trains::new(path, reader.clock(path, Of::Spikes, stated, None)?);
    for array in arrays {
        if let Values::Numbers(values) = &array.values {
            trains.add_whole(&array.name, values)?;
        }
    }
    reader.assume(format!(
        "Each of {} {noun}s is taken as the spike times of one unit.",
        arrays.len()
    ));
    Ok(trains.finish(reader))
}
