//! A recording's units in groups, such as areas, probes or cell types, so that each can be analysed as a population.
//!
//! ```
//! use spikecast::analysis::split;
//! use spikecast::{Recording, Time, Unit};
//!
//! let unit = |name: &str, area: &str| Unit::new(name, vec![Time::ZERO]).with_metadata([("area", area)]);
//! let recording = Recording::new(vec![unit("1", "V1"), unit("2", "CA1"), unit("3", "V1")], Vec::new(), None)?;
//! let groups = split::by(&recording, "area")?;
//! assert_eq!((groups[1].name.as_deref(), groups[1].recording(&recording).units().len()), (Some("V1"), 2));
//! # Ok::<(), spikecast::Error>(())
//! ```

use std::collections::{BTreeMap, BTreeSet};

use crate::recording::natural_order;
use crate::{Error, Recording, Result};

/// More groups than this come from a column such as depth, which is no grouping.
const MOST_GROUPS: usize = 100;

/// The units that share a value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitGroup {
    /// That value. `None` for the units that have none.
    pub name: Option<String>,
    /// Their places in the recording.
    pub units: Vec<usize>,
}

impl UnitGroup {
    /// These units of `whole`, with all its events and observed time.
    pub fn recording(&self, whole: &Recording) -> Recording {
        whole.with_only(&self.units)
    }
}

/// Groups the units by their metadata in `column`, in order of name. Units without a value come last.
///
/// # Errors
/// If no unit has a value there, or it has over 100 different ones.
pub fn by(recording: &Recording, column: &str) -> Result<Vec<UnitGroup>> {
    let task = format!("cannot split the units by {column:?}");
    let mut groups: BTreeMap<Option<&String>, Vec<usize>> = BTreeMap::new();
    for (index, unit) in recording.units().iter().enumerate() {
        let value = unit
            .metadata()
            .get(column)
            .filter(|value| !value.is_empty());
        groups.entry(value).or_default().push(index);
    }
    if groups.keys().all(Option::is_none) {
        let columns: BTreeSet<&String> = recording
            .units()
            .iter()
            .flat_map(|unit| unit.metadata().keys())
            .collect();
        let cause = format!(
            "no unit has a value in that column; the units' columns are {:?}",
            Vec::from_iter(columns)
        );
        return Err(
            Error::new(task, cause).remedy("choose one of those, or add the column to the units")
        );
    }
    if groups.len() > MOST_GROUPS {
        let cause = format!(
            "it has {} different values, and the limit is {MOST_GROUPS}",
            groups.len()
        );
        return Err(
            Error::new(task, cause).remedy("choose a column that names groups, such as an area")
        );
    }
    let mut groups: Vec<_> = groups
        .into_iter()
        .map(|(name, units)| UnitGroup {
            name: name.cloned(),
            units,
        })
        .collect();
    groups.sort_by(|a, b| match (&a.name, &b.name) {
        (Some(a), Some(b)) => natural_order(a, b),
        (a, b) => b.cmp(a),
    });
    Ok(groups)
}
