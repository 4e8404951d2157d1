//! Which units are kept.

use std::collections::BTreeMap;
use std::path::Path;

use super::choice::{Choice, Fit};
use super::metadata::{self, LABEL_COLUMNS};
use super::population::Population;
use super::reader::{Reader, unreadable};
use crate::parse::{number, quote};
use crate::recording::Filter;
use crate::{Error, Result, Unit};

/// Values that show a column to hold curation, and not names or numbers of shanks.
const VERDICTS: [&str; 9] = [
    "good", "mua", "noise", "unsorted", "sua", "single", "multi", "bad", "non-soma",
];

pub(super) fn choose_units(
    population: &mut Population,
    path: &Path,
    reader: &mut Reader,
) -> Result<()> {
    let options = reader.options;
    for name in &options.unit_columns {
        let values = values(&population.units, name, path)?;
        metadata::set_column(&mut population.units, name, values);
    }
    choose_by_label(population, path, reader)?;
    for filter in Filter::all(&options.unit_filter, "--unit-filter")? {
        choose_by_filter(&mut population.units, &filter, path, reader)?;
    }
    if options.units.is_none() {
        point_out_noise(&population.units, reader);
    }
    Ok(())
}

/// The column that holds the curation. Where others hold verdicts too, that is said.
fn label_column(units: &[Unit], reader: &mut Reader) -> Option<String> {
    let columns = metadata::columns(units);
    let mut choice = Choice::new("columns of labels", "--unit-filter");
    for name in LABEL_COLUMNS
        .iter()
        .filter_map(|name| metadata::find(&columns, name))
    {
        let mut values = units.iter().filter_map(|unit| unit.metadata.get(name));
        let has_verdicts = values.any(|value| VERDICTS.contains(&value.to_lowercase().as_str()));
        choice.offer(
            name,
            if has_verdicts {
                Fit::Stated
            } else {
                Fit::Possible
            },
            name,
        );
    }
    // Among equals, the order of preference decides.
    let best = **choice.at_least(Fit::Possible).first()?;
    let rivals: Vec<&str> = choice
        .at_least(Fit::Stated)
        .into_iter()
        .skip(1)
        .copied()
        .collect();
    // A format that fills in `label` has said where it comes from.
    if best != "label" && !rivals.is_empty() {
        reader.assume(choice.doubt(best, &rivals, ""));
    }
    Some(best.into())
}

fn choose_by_label(population: &mut Population, path: &Path, reader: &mut Reader) -> Result<()> {
    let units = &mut population.units;
    let column = label_column(units, reader);
    let label = |unit: &Unit| {
        let stated = column.as_ref().and_then(|name| unit.metadata.get(name));
        stated.map_or("unsorted".into(), |label| {
            number::plain_spelling(label).to_lowercase()
        })
    };
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for unit in units.iter() {
        *counts.entry(label(unit)).or_default() += 1;
    }
    let tally: Vec<String> = counts
        .iter()
        .take(12)
        .map(|(label, count)| format!("{count} {label}"))
        .collect();
    let tally = tally.join(", ");

    let all = units.len();
    match reader
        .options
        .units
        .as_deref()
        .map(str::to_lowercase)
        .as_deref()
    {
        Some("all") => {}
        Some(wanted) => {
            units.retain(|unit| wanted.split(',').any(|wanted| wanted.trim() == label(unit)));
            if units.is_empty() {
                return Err(none_left(
                    path,
                    format!("no unit is labelled {wanted}; there are {tally}"),
                ));
            }
        }
        None => {
            units.retain(|unit| !population.unwanted.contains(&label(unit).as_str()));
        }
    }
    if units.len() < all {
        reader.assume(format!(
            "Of {all} clusters ({tally}), {} are left out for their label; see --units.",
            all - units.len()
        ));
    }
    Ok(())
}

/// Warns of units that are kept although a column calls them noise. A sorter's first guess does not count, and the
/// reader of Phy's folders speaks for Bombcell.
fn point_out_noise(units: &[Unit], reader: &mut Reader) {
    let columns = metadata::columns(units);
    let verdicts = LABEL_COLUMNS
        .iter()
        .filter(|name| !["KSLabel", "ks2_label", "bc_unitType"].contains(name));
    for name in verdicts.filter_map(|name| metadata::find(&columns, name)) {
        let is_noise = |unit: &&Unit| {
            unit.metadata
                .get(name)
                .is_some_and(|label| label.eq_ignore_ascii_case("noise"))
        };
        let count = units.iter().filter(is_noise).count();
        if count > 0 {
            reader.warn(format!("Units that {} calls noise are kept: {count}. To leave them out, pass --unit-filter '{name}!=noise'.", quote(name)));
        }
    }
}

fn choose_by_filter(
    units: &mut Vec<Unit>,
    filter: &Filter,
    path: &Path,
    reader: &mut Reader,
) -> Result<()> {
    let values = values(units, &filter.column, path)?;
    let cells: Vec<&str> = values.iter().map(String::as_str).collect();
    let verdict = filter
        .apply(&cells, "unit")
        .map_err(|cause| none_left(path, cause))?;
    let mut accepted = verdict.accepted.iter();
    units.retain(|_| accepted.next() == Some(&true));
    reader.assume(verdict.tally("Units", filter));
    for warning in verdict.warnings {
        reader.warn(warning);
    }
    Ok(())
}

fn values(units: &[Unit], wanted: &str, path: &Path) -> Result<Vec<String>> {
    let values = metadata::values(units, wanted).map_err(|error| {
        unreadable(path, error.cause()).remedy(
            "check the spelling: a column of the spike table will do too, and --unit-table FILE brings more",
        )
    })?;
    Ok(values.into_iter().map(String::from).collect())
}

fn none_left(path: &Path, cause: String) -> Error {
    unreadable(path, cause)
        .remedy("loosen --units or --unit-filter; `spikecast inspect` lists the columns")
}
