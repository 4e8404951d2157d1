//! Which rows of a table are one neuron. Sorters number their units anew on each probe, shank, tetrode or channel, so
//! a unit is its id together with its place.

use std::collections::HashMap;

use crate::Result;
use crate::io::read::metadata::Place;
use crate::io::read::reader::{Clock, Reader, listed};
use crate::io::read::table::{Labels, Table};
use crate::parse::names::Role;
use crate::parse::quote;

/// No neuron fires twice within this many nanoseconds.
const REFRACTORY: f64 = 1e6;

pub(super) struct Identity {
    pub(super) units: Labels,
    /// Where names are put together from several columns: each of those, with its value for each unit.
    pub(super) parts: Vec<(String, Vec<String>)>,
}

/// `given` are the columns that name the unit, of which the last is its id.
pub(super) fn of(
    table: &Table,
    given: &[usize],
    time: usize,
    clock: Clock,
    reader: &mut Reader,
) -> Result<Identity> {
    let Some((&id, above)) = given.split_last() else {
        let units = Labels {
            codes: vec![0; table.numbers(time)?.len()],
            names: vec!["1".into()],
        };
        return Ok(Identity {
            units,
            parts: Vec::new(),
        });
    };
    let mut identity = Identity {
        units: table.labels(id)?,
        parts: Vec::new(),
    };
    if table.role(id) == Some(Role::Channel) {
        reader.assume(format!(
            "Each value of {} is taken as one unit.",
            quote(&table.names[id])
        ));
    }
    let mut places = Vec::new();
    let mut refined = None;
    for &column in above {
        places.push((column, table.labels(column)?));
    }
    for (place, column) in Place::columns(table)
        .into_iter()
        .filter(|_| above.is_empty())
    {
        reader.progress.check()?;
        let Some(values) = table.labels(column).ok().filter(|_| column != id) else {
            continue;
        };
        let units = refined.as_ref().unwrap_or(&identity.units);
        let is_stimulus = reader
            .options
            .stimulus_column
            .iter()
            .flat_map(|names| names.split(','))
            .any(|name| table.find(name) == Some(column));
        if is_stimulus || units.constant(&values).is_some() {
            continue;
        }
        let is_separate = match place {
            _ if values.names.iter().any(String::is_empty) => false,
            Place::Channel => {
                reader.options.unit_column.is_none()
                    && is_numbered_anew(units, &values)
                    && !share_refractory_period(units, &values, &table.numbers(time)?, clock)
            }
            Place::Area => reader.options.unit_column.is_none(),
            Place::Unclear => false,
            _ => true,
        };
        if !is_separate {
            let name = &table.names[column];
            reader.warn(format!(
                "Some units appear with several values of {}. If units are numbered anew on each, different neurons are merged here.",
                quote(name)
            ));
            reader.assume(format!(
                "A unit is its id alone. To tell them apart, pass --unit-column '{name},{}'.",
                table.names[id]
            ));
            // A spike's area goes with its channel.
            break;
        }
        // These two can also vary from spike to spike, so the split is a judgement.
        if matches!(place, Place::Channel | Place::Area) {
            reader.warn(format!(
                "The same ids appear with several values of {}, and are taken as different neurons. If they are not, pass --unit-column {}.",
                quote(&table.names[column]), quote(&table.names[id])
            ));
        }
        refined = Some(paired(&values, units));
        places.push((column, values));
    }
    if !places.is_empty() {
        let names = listed(places.iter().map(|(column, _)| &table.names[*column]));
        reader.assume(format!(
            "A unit is its {} together with its {names}, and is named by all of them.",
            quote(&table.names[id])
        ));
        identity = named_by_all(table, identity.units, places);
    }
    Ok(identity)
}

fn named_by_all(table: &Table, ids: Labels, places: Vec<(usize, Labels)>) -> Identity {
    let units = places
        .iter()
        .rev()
        .fold(ids.clone(), |units, (_, place)| paired(place, &units));
    let columns = places
        .iter()
        .map(|(column, values)| (table.names[*column].as_str(), values));
    let part = |(name, values): (&str, &Labels)| {
        let codes = units.constant(values)?;
        Some((
            name.to_string(),
            codes
                .iter()
                .map(|&code| values.names[code as usize].clone())
                .collect(),
        ))
    };
    let parts = columns
        .chain([("cluster", &ids)])
        .filter_map(part)
        .collect();
    Identity { units, parts }
}

/// A label for each pair of a place and an id. A row without an id stays without a unit.
fn paired(places: &Labels, ids: &Labels) -> Labels {
    let mut pairs = Labels::default();
    let mut known = HashMap::new();
    for (&place, &id) in places.codes.iter().zip(&ids.codes) {
        let add = || {
            let (place, id) = (&places.names[place as usize], &ids.names[id as usize]);
            pairs.names.push(if id.is_empty() {
                String::new()
            } else {
                format!("{place}.{id}")
            });
            pairs.names.len() as u32 - 1
        };
        let code = *known.entry((place, id)).or_insert_with(add);
        pairs.codes.push(code);
    }
    pairs
}

/// Whether some id turns up on most channels. A drifting neuron's peak visits only a few neighbours.
fn is_numbered_anew(units: &Labels, channels: &Labels) -> bool {
    let pairs = paired(channels, units);
    let mut n_channels = vec![0; units.names.len()];
    for unit in pairs.constant(units).unwrap_or_default() {
        n_channels[unit as usize] += 1;
    }
    n_channels
        .into_iter()
        .any(|count: usize| count * 4 >= channels.names.len() * 3)
}

/// Whether spikes of one id on different channels keep clear of each other, as only those of one neuron do.
///
/// Between independent neurons, intervals under the refractory period are as common as those in each of the next
/// nine such periods, which give the expected count.
fn share_refractory_period(units: &Labels, channels: &Labels, times: &[f64], clock: Clock) -> bool {
    let mut last: Vec<Option<usize>> = vec![None; units.names.len()];
    let (mut within, mut beyond) = (0, 0);
    for (row, &unit) in units.codes.iter().enumerate() {
        let before = last[unit as usize].replace(row);
        let Some(before) = before.filter(|&before| channels.codes[before] != channels.codes[row])
        else {
            continue;
        };
        let periods = (times[row] - times[before]).abs() * clock.nanos_per_unit / REFRACTORY;
        within += usize::from(periods < 1.0);
        beyond += usize::from((1.0..10.0).contains(&periods));
    }
    let expected = beyond / 9;
    expected >= 10 && within * 5 < expected
}
