//! CellExplorer's `cell_metrics`: a value for each cell in most fields, and in `tags` the cells that have each tag.

use std::collections::BTreeMap;

use super::tables::columns_of;
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
use crate::parse::mat::Value;

/// The tags that judge a cell. The first that it has is its label.
const VERDICTS: [&str; 3] = ["noise", "bad", "good"];

pub(super) fn describe(metrics: &Value, population: &mut Population, reader: &mut Reader) {
    let Value::Struct(elements) = metrics else {
        return;
    };
    let texts = |name: &str, value: &Value| columns_of(name, value).pop()?.1.texts().ok();
    let ids = metrics.field("UID").and_then(|ids| texts("UID", ids));
    let ids = ids.unwrap_or_else(|| {
        population
            .units
            .iter()
            .map(|unit| unit.name.clone())
            .collect()
    });
    let tags = tags(metrics, ids.len());
    if population
        .units
        .iter()
        .any(|unit| !ids.contains(&unit.name))
    {
        return reader.warn("CellExplorer's cell_metrics lists other cells than the spikes do, so its tags and metrics are not used.");
    }
    let fields = elements
        .iter()
        .flatten()
        .filter_map(|(name, value)| Some((name, texts(name, value)?)));
    let columns: Vec<_> = fields
        .filter(|(_, values)| values.len() == ids.len())
        .collect();
    let is_curated = tags
        .iter()
        .flatten()
        .any(|tag| VERDICTS.contains(&tag.to_lowercase().as_str()));
    let rows: BTreeMap<&String, usize> = ids.iter().zip(0..).collect();
    for unit in &mut population.units {
        let row = rows[&unit.name];
        for (name, values) in columns.iter().filter(|(_, values)| !values[row].is_empty()) {
            unit.metadata.insert(name.to_string(), values[row].clone());
        }
        if !tags[row].is_empty() {
            unit.metadata.insert("tags".into(), tags[row].join(", "));
        }
        if is_curated {
            let verdict = VERDICTS.into_iter().find(|verdict| {
                tags[row]
                    .iter()
                    .any(|tag| tag.eq_ignore_ascii_case(verdict))
            });
            unit.metadata
                .insert("label".into(), verdict.unwrap_or("unsorted").into());
        }
    }
    if is_curated {
        reader.assume("Labels come from CellExplorer's tags. Cells tagged Noise or Bad are left out unless --units asks for them.");
        population.unwanted = &["noise", "bad"];
    }
}

/// Each cell's tags. A tag lists its cells by their place, from 1.
fn tags(metrics: &Value, n_cells: usize) -> Vec<Vec<&str>> {
    let mut tags = vec![Vec::new(); n_cells];
    let Some(Value::Struct(elements)) = metrics.field("tags") else {
        return tags;
    };
    for (name, cells) in elements.iter().flatten() {
        for &place in cells.vector().unwrap_or_default() {
            if let Some(of_cell) = (place as usize)
                .checked_sub(1)
                .and_then(|row| tags.get_mut(row))
            {
                of_cell.push(name);
            }
        }
    }
    tags
}
