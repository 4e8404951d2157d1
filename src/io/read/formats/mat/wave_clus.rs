//! A result of wave_clus. Each row of `cluster_class` is a cluster and a time in milliseconds.

use std::path::Path;

use crate::Result;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader};
use crate::io::read::table::Labels;
use crate::io::read::trains::Trains;
use crate::parse::limits::RATES;
use crate::parse::mat::Value;
use crate::parse::names::Stated;

pub(super) const VARIABLE: &str = "cluster_class";

pub(super) fn read(path: &Path, root: &Value, reader: &mut Reader) -> Result<Option<Population>> {
    let Some(Value::Numbers { rows, values }) = root.field(VARIABLE) else {
        return Ok(None);
    };
    if values.len() != 2 * rows && values.len() != 2 {
        return Ok(None);
    }
    let rate = root
        .field("par")
        .and_then(|settings| settings.field("sr")?.vector()?.first().copied());
    reader.sample_rate = reader
        .sample_rate
        .or(rate.filter(|rate| RATES.contains(rate)));
    let (clusters, times) = values.split_at(values.len() / 2);
    let clusters: Labels = clusters.iter().copied().collect();
    let clock = reader.clock(path, Of::Spikes, None, Some(Stated::Nanos(1e6)))?;
    let mut trains = Trains::of(&clusters, path, clock)?;
    trains.deal(&clusters.codes, times)?;
    let mut population = trains.finish(reader);
    for unit in &mut population.units {
        unit.metadata.insert(
            "label".into(),
            if unit.name == "0" { "unsorted" } else { "good" }.into(),
        );
    }
    reader.assume("The spikes are wave_clus's cluster_class, in milliseconds. Cluster 0 is labelled unsorted, and the rest good.");
    Ok(Some(Population {
        unwanted: &["unsorted"],
        ..population
    }))
}
