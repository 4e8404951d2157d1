//! The tables that can be seen in MATLAB values.

use std::collections::BTreeMap;
use std::path::Path;

use crate::io::parse::mat::{Fields, Value};
use crate::io::parse::names::Name;
use crate::io::read::reader::SECONDS;
use crate::io::read::table::{Purpose, Table, Values};

pub(super) fn all(path: &Path, root: &Value) -> Vec<Table> {
    let mut tables = Vec::new();
    visit(path, "", root, &mut tables);
    // buzcode's scorer keeps its first attempt beside the checked states.
    tables
        .iter_mut()
        .filter(|table| table.name.contains("AutoScoreInts"))
        .for_each(|table| table.purpose = Purpose::Unlikely);
    let is_buzcode = [
        ".events.mat",
        ".states.mat",
        ".manipulation.mat",
        ".cellinfo.mat",
    ]
    .iter()
    .any(|end| path.to_string_lossy().ends_with(end));
    tables
        .into_iter()
        .map(|table| {
            if is_buzcode {
                table.with_unit(SECONDS)
            } else {
                table
            }
        })
        .collect()
}

fn visit(path: &Path, name: &str, value: &Value, tables: &mut Vec<Table>) {
    match value {
        Value::Struct(elements) if elements.len() == 1 => {
            tables.extend(parallel_fields(path, name, &elements[0]));
            elements[0]
                .iter()
                .for_each(|(field, value)| visit(path, &join(name, field), value, tables));
        }
        Value::Struct(elements) => tables.extend(row_for_each_element(path, name, elements)),
        Value::Cell(cells) if cells.len() == 1 && cells[0].vector().is_none() => {
            visit(path, &format!("{name}{{1}}"), &cells[0], tables)
        }
        Value::Cell(cells) => tables.extend(list_for_each_stimulus(path, name, cells)),
        Value::Numbers { rows, values }
            if value.vector().is_none()
                && values.len() / rows <= 10_000
                && !name.ends_with(".timestamps") =>
        {
            tables.push(match intervals(value) {
                Some(columns) => Table::of(path, name, columns),
                None => Table::bare(
                    path,
                    name,
                    values.chunks(*rows).map(<[f64]>::to_vec).collect(),
                )
                .with_purpose(Purpose::Unlikely),
            });
        }
        // A single interval is a row of two.
        Value::Numbers { values, .. } if name.contains(".ints.") && values.len() == 2 => {
            tables.push(Table::of(
                path,
                name,
                start_and_stop(&values[..1], &values[1..]),
            ));
        }
        _ => {}
    }
}

fn join(name: &str, field: &str) -> String {
    if name.is_empty() {
        field.into()
    } else {
        format!("{name}.{field}")
    }
}

fn start_and_stop(starts: &[f64], stops: &[f64]) -> Vec<(String, Values)> {
    vec![
        ("start".into(), Values::Numbers(starts.to_vec())),
        ("stop".into(), Values::Numbers(stops.to_vec())),
    ]
}

/// Two columns, of which the first rises and the second follows it closely.
fn intervals(value: &Value) -> Option<Vec<(String, Values)>> {
    let Value::Numbers { rows, values } = value else {
        return None;
    };
    let (starts, stops) = values
        .split_at_checked(*rows)
        .filter(|(starts, stops)| starts.len() == stops.len())?;
    let follows = starts.iter().zip(stops).all(|(start, stop)| start <= stop)
        && starts.is_sorted_by(|a, b| a < b)
        && stops.is_sorted();
    follows.then(|| start_and_stop(starts, stops))
}

fn offered_if_timed(table: Table) -> Table {
    let purpose = if table.time_columns().next().is_some() {
        Purpose::Candidate
    } else {
        Purpose::Unlikely
    };
    table.with_purpose(purpose)
}

/// A table for each set of equally long fields.
fn parallel_fields(path: &Path, name: &str, fields: &Fields) -> Vec<Table> {
    let mut by_length: BTreeMap<usize, Vec<(String, Values)>> = BTreeMap::new();
    for (field, value) in fields {
        let columns = match (value, value.vector()) {
            (_, Some(values)) => vec![(field.to_string(), Values::Numbers(values.to_vec()))],
            (Value::Cell(cells), _) => Vec::from_iter(
                cells
                    .iter()
                    .map(Value::label)
                    .collect::<Option<_>>()
                    .map(|texts| (field.to_string(), Values::Texts(texts))),
            ),
            (Value::Numbers { rows, values }, _)
                if **field == *"timestamps" && values.len() == 2 * rows =>
            {
                start_and_stop(&values[..*rows], &values[*rows..])
            }
            _ => Vec::new(),
        };
        if let Some(length @ 2..) = columns.first().and_then(|(_, values)| values.len()) {
            by_length.entry(length).or_default().extend(columns);
        }
    }
    let is_only = by_length.len() == 1 && !name.is_empty();
    let table = |columns: Vec<(String, Values)>| {
        let timed = columns.iter().find(|(name, _)| Name::of(name).is_time());
        let own_name = if is_only {
            name.into()
        } else {
            join(name, &timed.unwrap_or(&columns[0]).0)
        };
        let is_bare_list = name.is_empty()
            && matches!(&columns[..], [(_, Values::Numbers(values))] if values.is_sorted_by(|a, b| a < b));
        let table = Table::of(path, &own_name, columns);
        if is_bare_list {
            table
        } else {
            offered_if_timed(table)
        }
    };
    by_length.into_values().map(table).collect()
}

/// As in `trials(i).onset`.
fn row_for_each_element(path: &Path, name: &str, elements: &[Fields]) -> Option<Table> {
    let column = |(at, (field, _)): (usize, &(std::rc::Rc<str>, Value))| {
        let texts = elements
            .iter()
            .map(|fields| fields.get(at).filter(|(own, _)| own == field)?.1.label())
            .collect::<Option<_>>()?;
        Some((field.to_string(), Values::Texts(texts)))
    };
    let columns: Vec<_> = elements
        .first()?
        .iter()
        .enumerate()
        .filter_map(column)
        .collect();
    (!columns.is_empty()).then(|| offered_if_timed(Table::of(path, name, columns)))
}

/// As in `onsets{stimulus}`.
fn list_for_each_stimulus(path: &Path, name: &str, cells: &[Value]) -> Option<Table> {
    let own = Name::of(name.rsplit('.').next()?);
    let lists = cells
        .iter()
        .map(Value::vector)
        .collect::<Option<Vec<_>>>()
        .filter(|lists| lists.iter().map(|list| list.len()).sum::<usize>() <= 1_000_000)?;
    let stimuli = lists
        .iter()
        .zip(1..)
        .flat_map(|(list, number)| std::iter::repeat_n(f64::from(number), list.len()))
        .collect();
    // The cell's own name is kept where it states the unit.
    let times = if own.unit.is_some() && own.is_time() {
        name.rsplit('.').next()?
    } else {
        "onset"
    };
    let table = Table::of(
        path,
        name,
        vec![
            (times.into(), Values::Numbers(lists.concat())),
            ("stimulus".into(), Values::Numbers(stimuli)),
        ],
    );
    Some(table.with_purpose(if own.is_time() {
        Purpose::Candidate
    } else {
        Purpose::Unlikely
    }))
}
