//! The tables that can be seen in MATLAB values.

use std::collections::BTreeMap;
use std::path::Path;

use crate::io::read::reader::{SECONDS, unreadable};
use crate::io::read::table::{Purpose, Table, Values};
use crate::parse::mat::{Fields, Value, field};
use crate::parse::names::{Name, Role};
use crate::parse::number::label_of;

/// More numbers than this in a row are data, and no label.
const MAX_JOINED: usize = 16;

pub(super) fn all(path: &Path, root: &Value) -> Vec<Table> {
    let mut tables = Vec::new();
    visit(path, "", root, &mut tables);
    // buzcode's scorer keeps its first attempt beside the checked states.
    tables
        .iter_mut()
        .filter(|table| table.name.contains("AutoScoreInts"))
        .for_each(|table| table.purpose = Purpose::Unlikely);
    tables
        .into_iter()
        .map(|table| {
            if is_buzcode(path) {
                table.with_unit(SECONDS)
            } else {
                table
            }
        })
        .collect()
}

fn visit(path: &Path, name: &str, value: &Value, tables: &mut Vec<Table>) {
    match value.plain() {
        Value::Struct(elements) if elements.len() == 1 => {
            let is_trials = matches!(value, Value::Table(_))
                && ["trials", "events"].contains(&name.to_lowercase().as_str());
            let purpose = |table: &Table| {
                (is_trials && table.purpose == Purpose::Candidate).then_some(Purpose::Events)
            };
            for table in parallel_fields(path, name, &elements[0]) {
                let purpose = purpose(&table);
                tables.push(table.with_purpose_if(purpose));
            }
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
    let single = single_interval(path, fields);
    let mut by_length: BTreeMap<usize, Vec<(String, Values)>> = BTreeMap::new();
    for (field, value) in fields {
        let columns = match single {
            Some(&[start, stop]) if **field == *"timestamps" => start_and_stop(&[start], &[stop]),
            _ => columns_of(field, value),
        };
        let length = columns.first().and_then(|(_, values)| values.len());
        if let Some(length) = length.filter(|&length| {
            if single.is_some() {
                length == 1
            } else {
                length >= 2
            }
        }) {
            by_length.entry(length).or_default().extend(columns);
        }
    }
    let objects = fields
        .iter()
        .filter_map(|(field, value)| unread_column(path, field, value));
    for columns in by_length.values_mut().filter(|_| !name.is_empty()) {
        columns.extend(objects.clone());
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

/// CellExplorer's `timestamps` have a row for each interval. Two of them alone are one row, unless `peaks` has two.
fn single_interval<'a>(path: &Path, fields: &'a Fields) -> Option<&'a [f64]> {
    let times = field(fields, "timestamps")?
        .vector()
        .filter(|times| times.len() == 2 && times[0] <= times[1])?;
    let counts = ["peaks", "duration", "center", "amplitude", "eventID"]
        .map(|name| Some(field(fields, name)?.vector()?.len()));
    let is_single = counts.contains(&Some(1)) || is_buzcode(path);
    (is_single && !counts.contains(&Some(2))).then_some(times)
}

fn is_buzcode(path: &Path) -> bool {
    let endings = [
        ".events.mat",
        ".states.mat",
        ".manipulation.mat",
        ".cellinfo.mat",
    ];
    endings
        .iter()
        .any(|end| path.to_string_lossy().ends_with(end))
}

/// The columns that a field makes. A stimulus that takes several numbers is named by all of them.
pub(super) fn columns_of(field: &str, value: &Value) -> Vec<(String, Values)> {
    let values = match (value, value.vector()) {
        (_, Some(values)) => Some(Values::Numbers(values.to_vec())),
        (Value::Cell(cells), _) => of_cells(field, cells.iter()),
        (Value::Numbers { rows, values }, _)
            if field == "timestamps" && values.len() == 2 * rows =>
        {
            return start_and_stop(&values[..*rows], &values[*rows..]);
        }
        (Value::Numbers { rows, values }, _)
            if Name::of(field).role() == Some(Role::Stimulus)
                && values.len() <= MAX_JOINED * rows =>
        {
            Some(Values::Texts(
                (0..*rows)
                    .map(|row| joined(values.iter().skip(row).step_by(*rows)))
                    .collect(),
            ))
        }
        _ => None,
    };
    Vec::from_iter(values.map(|values| (field.to_string(), values)))
}

fn of_cells<'a>(field: &str, cells: impl Iterator<Item = &'a Value> + Clone) -> Option<Values> {
    let number = |cell: &Value| match cell.vector()? {
        [] => Some(f64::NAN),
        [only] => Some(*only),
        _ => None,
    };
    let is_stimulus = Name::of(field).role() == Some(Role::Stimulus);
    let several = |cell: &Value| {
        cell.vector()
            .filter(|values| is_stimulus && values.len() <= MAX_JOINED)
            .map(|values| joined(values.iter()))
    };
    let texts = || {
        cells
            .clone()
            .map(|cell| cell.label().or_else(|| several(cell)))
            .collect::<Option<_>>()
    };
    cells
        .clone()
        .map(number)
        .collect::<Option<_>>()
        .map(Values::Numbers)
        .or_else(|| texts().map(Values::Texts))
}

fn joined<'a>(values: impl Iterator<Item = &'a f64>) -> String {
    values
        .map(|&value| label_of(value))
        .collect::<Vec<_>>()
        .join(", ")
}

/// An object that is not read stays as a column, so that it is named if the table is used.
fn unread_column(path: &Path, field: &str, value: &Value) -> Option<(String, Values)> {
    let Value::Object(class) = value else {
        return None;
    };
    let error = unreadable(
        path,
        format!("{field} is a MATLAB object of the class {class}, which is not read"),
    );
    Some((
        field.into(),
        Values::Unreadable(error.remedy("save it as numbers or text")),
    ))
}

/// As in `trials(i).onset`.
fn row_for_each_element(path: &Path, name: &str, elements: &[Fields]) -> Option<Table> {
    let mut columns = element_columns(elements);
    columns.extend(
        elements
            .first()?
            .iter()
            .filter_map(|(name, value)| unread_column(path, name, value)),
    );
    (!columns.is_empty()).then(|| offered_if_timed(Table::of(path, name, columns)))
}

/// The columns of a struct of lists, or of an array of structs.
pub(super) fn struct_columns(value: &Value) -> Vec<(String, Values)> {
    match value {
        Value::Struct(elements) if elements.len() == 1 => elements[0]
            .iter()
            .flat_map(|(name, value)| columns_of(name, value))
            .collect(),
        Value::Struct(elements) => element_columns(elements),
        _ => Vec::new(),
    }
}

fn element_columns(elements: &[Fields]) -> Vec<(String, Values)> {
    let column = |(at, (name, _)): (usize, &(std::rc::Rc<str>, Value))| {
        let cells: Vec<&Value> = elements
            .iter()
            .map(|fields| Some(&fields.get(at).filter(|(other, _)| other == name)?.1))
            .collect::<Option<_>>()?;
        Some((name.to_string(), of_cells(name, cells.into_iter())?))
    };
    elements
        .first()
        .into_iter()
        .flatten()
        .enumerate()
        .filter_map(column)
        .collect()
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
            (times, Values::Numbers(lists.concat())),
            ("stimulus", Values::Numbers(stimuli)),
        ],
    );
    Some(table.with_purpose(if own.is_time() {
        Purpose::Candidate
    } else {
        Purpose::Unlikely
    }))
}
