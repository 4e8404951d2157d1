//! Arrays that each hold an electrode's spikes, with the sorted unit of every spike beside them, as FieldTrip reads the
//! files of Plexon, Blackrock and Neuralynx.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use super::leaves::{Leaf, Selection, Step};
use super::tables::columns_of;
use crate::Unit;
use crate::io::read::reader::Reader;
use crate::parse::mat::{Fields, Value, field};
use crate::parse::names::{Name, Role, words};
use crate::parse::number::label_of;

/// For each chosen array, the equally long one in a field beside it whose name passes `is_wanted`.
pub(super) fn beside_each<'a>(
    chosen: &Selection<'a>,
    is_wanted: impl Fn(&str) -> bool,
) -> Option<Vec<&'a [f64]>> {
    let named = |own: &str, fields: &'a Fields| {
        let found = fields
            .iter()
            .find(|(name, _)| **name != *own && is_wanted(name));
        found.map(|(_, value)| value)
    };
    let beside = |leaf: &&Leaf<'a>| {
        let values = match leaf.steps[..] {
            [.., Step::Field(own, fields), Step::Index { at, .. }] => {
                match named(own, fields)?.plain() {
                    Value::Cell(cells) => cells.get(at)?,
                    _ => return None,
                }
            }
            [.., Step::Field(own, fields)] => named(own, fields)?,
            _ => return None,
        };
        values
            .vector()
            .filter(|values| values.len() == leaf.value.vector().unwrap_or_default().len())
    };
    chosen.0.iter().map(beside).collect()
}

/// FieldTrip's `label`, if it has a name of its own for each of `count` channels.
pub(super) fn labels(chosen: &Selection, count: usize) -> Option<Vec<String>> {
    let labels = chosen.structs().find_map(|fields| field(fields, "label"))?;
    let labels = columns_of("label", labels).pop()?.1.texts().ok()?;
    (labels.len() == count && labels.iter().collect::<HashSet<_>>().len() == count)
        .then_some(labels)
}

/// The units in the chosen arrays.
pub(super) struct Parts(pub(super) Vec<Part>);

pub(super) struct Part {
    pub(super) name: String,
    /// Its place among the chosen arrays.
    pub(super) array: usize,
    /// `None` if it is the whole array.
    sorted: Option<Sorted>,
}

struct Sorted {
    electrode: String,
    cluster: String,
    /// Where its spikes are in the array.
    places: Vec<usize>,
}

impl Parts {
    /// Each array is one unit with its name from `names`, unless some array holds several.
    pub(super) fn of(chosen: &Selection, names: Vec<String>, reader: &mut Reader) -> Self {
        let names_units = |name: &str| {
            Name::of(name).role() == Some(Role::Unit)
                || ["sortcode", "sortcodes"].contains(&words(name).concat().as_str())
        };
        let clusters = beside_each(chosen, names_units).unwrap_or_default();
        let clusters: Vec<BTreeMap<String, Vec<usize>>> =
            clusters.into_iter().map(by_cluster).collect();
        if clusters.iter().all(|own| own.len() <= 1) {
            let whole = |(array, name)| Part {
                name,
                array,
                sorted: None,
            };
            return Self(names.into_iter().enumerate().map(whole).collect());
        }
        reader.assume(format!(
            "Each of {} is an electrode, and is split into the sorted units that the field beside it gives.",
            chosen.pattern()
        ));
        let electrodes = labels(chosen, names.len()).unwrap_or(names);
        let mut parts = Vec::new();
        for (array, (electrode, own)) in electrodes.into_iter().zip(clusters).enumerate() {
            parts.extend(own.into_iter().map(|(cluster, places)| Part {
                name: format!("{electrode}.{cluster}"),
                array,
                sorted: Some(Sorted {
                    electrode: electrode.clone(),
                    cluster,
                    places,
                }),
            }));
        }
        Self(parts)
    }

    /// Gives the `units` that were made of the parts their electrode and their number on it.
    pub(super) fn describe(&self, units: &mut [Unit]) {
        for (unit, part) in units.iter_mut().zip(&self.0) {
            if let Some(sorted) = &part.sorted {
                unit.metadata
                    .insert("electrode".into(), sorted.electrode.clone());
                unit.metadata
                    .insert("cluster".into(), sorted.cluster.clone());
            }
        }
    }
}

/// The places of each cluster's spikes. FieldTrip gives NaN to a spike that was not sorted.
fn by_cluster(codes: &[f64]) -> BTreeMap<String, Vec<usize>> {
    let mut places: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (place, &code) in codes.iter().enumerate() {
        let cluster = if code.is_nan() {
            "unsorted".into()
        } else {
            label_of(code)
        };
        places.entry(cluster).or_default().push(place);
    }
    places
}

impl Part {
    /// Its share of `values`, which has one for each spike of its array.
    pub(super) fn pick<'a>(&self, values: &'a [f64]) -> Cow<'a, [f64]> {
        match &self.sorted {
            Some(sorted) => sorted.places.iter().map(|&place| values[place]).collect(),
            None => values.into(),
        }
    }
}
