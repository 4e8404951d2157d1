//! Tables that say which units of several sessions are the same neuron: plain ones, UnitMatch's and CellReg's.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::formats::detect;
use super::options::ReadOptions;
use super::reader::{Reader, file_name, unreadable};
use super::table::Table;
use crate::days::Tracking;
use crate::parse::{listed, quote};
use crate::recording::natural_order;
use crate::{Result, Silent};

/// The variable of CellReg's `cellRegistered*.mat`.
const CELLREG: &str = "cell_to_index_map";
/// UnitMatch's names for a unit, its session and its neuron: in `MatchTable`, and in `UniqueIDConversion`. Where a
/// table has several kinds of unique id, the first of these is the intermediate one, which is UnitMatch's default.
const UNITMATCH: [&[&str]; 3] = [
    &["id1", "originalclusid"],
    &["recses1", "recsesall"],
    &["uidint1", "uid1", "uniqueid"],
];

/// Reads a table with a row for each neuron and a column for each session, UnitMatch's `MatchTable.csv` or
/// `UnitMatch.mat`, or CellReg's `cellRegistered*.mat`.
///
/// # Errors
/// If the file is none of those.
pub fn read_tracking(path: impl AsRef<Path>) -> Result<Tracking> {
    let path = path.as_ref();
    if path.is_dir() {
        return Err(
            unreadable(path, "it is a folder").remedy("name the file of the tracking table")
        );
    }
    let options = ReadOptions::default();
    let mut reader = Reader::new(&options, &Silent);
    let tables = detect::tables(path, &mut reader)?;
    let unitmatch = tables
        .iter()
        .find_map(|table| Some((table, unitmatch_columns(table)?)));
    let cellreg = tables.iter().find(|table| table.name.ends_with(CELLREG));
    let mut tracking = match (unitmatch, cellreg, &tables[..]) {
        (Some((table, columns)), ..) => of_unitmatch(table, columns, &mut reader)?,
        // Two rising columns of a matrix get the names of an interval.
        (_, Some(table), _) => Tracking {
            header: None,
            ..plain(table)?
        }
        .by_position(),
        (.., [table]) if column(table, UNITMATCH[1]).is_some() => {
            return Err(unreadable(path, "it is a match table without unique ids")
                .remedy("let UnitMatch assign them, and save the table again"));
        }
        (.., [table]) => plain(table)?,
        _ => {
            let cause = format!("it should hold one table, and holds {}", tables.len());
            return Err(
                unreadable(path, cause).remedy("save the tracking table on its own, as CSV")
            );
        }
    };
    tracking.source = Some(path.display().to_string());
    tracking.warnings = reader.warnings;
    tracking.assumptions = reader.assumptions;
    Ok(tracking)
}

fn plain(table: &Table) -> Result<Tracking> {
    let columns = (0..table.names.len()).map(|column| table.labels(column));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let n_rows = columns.first().map_or(0, |column| column.codes.len());
    let row = |row| {
        columns
            .iter()
            .map(|column| column.get(row).into())
            .collect()
    };
    Ok(Tracking {
        header: table.has_header.then(|| table.names.clone()),
        rows: (0..n_rows).map(row).collect(),
        ..Tracking::default()
    })
}

/// The column with the first of these names that the table has. Python's have spaces that MATLAB's lack.
fn column(table: &Table, names: &[&str]) -> Option<usize> {
    let plain = |name: &String| name.to_lowercase().replace([' ', '_'], "");
    let find = |wanted: &&str| table.names.iter().position(|name| plain(name) == *wanted);
    names.iter().find_map(find)
}

fn unitmatch_columns(table: &Table) -> Option<[usize; 3]> {
    let [unit, session, neuron] = UNITMATCH.map(|names| column(table, names));
    Some([unit?, session?, neuron?])
}

/// A match table has a row for each pair of units, so its first unit runs through all of them.
fn of_unitmatch(
    table: &Table,
    [unit, session, neuron]: [usize; 3],
    reader: &mut Reader,
) -> Result<Tracking> {
    let (units, sessions, neurons) = (
        table.labels(unit)?,
        table.labels(session)?,
        table.labels(neuron)?,
    );
    let mut found: BTreeMap<&str, BTreeMap<usize, BTreeSet<&str>>> = BTreeMap::new();
    let mut n_sessions = 0;
    for (row, ((unit, session), neuron)) in units
        .iter()
        .zip(sessions.iter())
        .zip(neurons.iter())
        .enumerate()
    {
        let Some(number) = session.parse::<u8>().ok().filter(|&number| number > 0) else {
            let cause = format!("{} has the session {}", table.place(row), quote(session));
            return Err(table
                .fail(cause)
                .remedy("number the sessions from 1, as UnitMatch does"));
        };
        n_sessions = n_sessions.max(usize::from(number));
        if !neuron.is_empty() {
            let of_session = found.entry(neuron).or_default().entry(number.into());
            of_session.or_default().insert(unit);
        }
    }

    let mut found = Vec::from_iter(found);
    found.sort_by(|a, b| natural_order(a.0, b.0));
    let mut split = BTreeSet::new();
    let mut rows = Vec::new();
    for (neuron, sessions) in found {
        let mut row = vec![String::new(); n_sessions];
        for (number, units) in sessions {
            match Vec::from_iter(units)[..] {
                [unit] => row[number - 1] = unit.into(),
                _ => drop(split.insert(neuron)),
            }
        }
        rows.push(row);
    }
    reader.assume(format!(
        "Units are the same neuron if they share their {} in {}.",
        table.names[neuron],
        file_name(&table.path)
    ));
    if !split.is_empty() {
        reader.warn(format!(
            "Neurons that are several units in one session, and count as not found in it: {} (unique ids {}). Merge \
             those units in the sorting to keep them.",
            split.len(),
            listed(&split)
        ));
    }
    Ok(Tracking {
        rows,
        ..Tracking::default()
    })
}
