//! Tables that hold nothing but times, with a row or a column for each unit.

use crate::Result;
use crate::io::read::options::Layout;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader};
use crate::io::read::signals;
use crate::io::read::table::{Grid, Table, transposed};
use crate::io::read::trains::Trains;
use crate::parse::names::Role;
use crate::parse::number::label_of;

/// One way to see the grid as units.
struct Reading {
    names: Option<Vec<String>>,
    trains: Vec<Vec<f64>>,
    zeros: usize,
}

impl Reading {
    fn new(mut trains: Vec<Vec<f64>>, names: Option<Vec<String>>) -> Self {
        let names = names.or_else(|| take_numbers_as_names(&mut trains));
        let mut zeros = 0;
        for train in &mut trains {
            while train.pop_if(|value| value.is_nan()).is_some() {}
            // MATLAB pads with zeros. A single one may be a spike, if it comes first.
            let kept = train
                .iter()
                .rposition(|&value| value != 0.0)
                .map_or(usize::from(train.len() == 1), |last| last + 1);
            if kept == 0 || train[kept - 1] > 0.0 {
                zeros += train.drain(kept..).len();
            }
        }
        Self {
            names,
            trains,
            zeros,
        }
    }

    /// Spike times rise, and rarely repeat.
    fn is_plausible(&self) -> bool {
        let rises = |train: &Vec<f64>| {
            let times: Vec<f64> = train
                .iter()
                .copied()
                .filter(|value| !value.is_nan())
                .collect();
            times.is_sorted()
                && times.windows(2).filter(|pair| pair[0] == pair[1]).count() * 10 <= times.len()
        };
        self.trains.iter().all(rises)
    }
}

/// Distinct whole numbers in front of fractions are the units' ids.
fn take_numbers_as_names(trains: &mut [Vec<f64>]) -> Option<Vec<String>> {
    let firsts: Vec<f64> = trains
        .iter()
        .filter_map(|train| train.first().copied())
        .collect();
    let rest = || {
        trains
            .iter()
            .flat_map(|train| train.iter().skip(1))
            .filter(|value| !value.is_nan() && **value != 0.0)
    };
    let is_distinct = firsts
        .iter()
        .map(|value| value.to_bits())
        .collect::<std::collections::HashSet<_>>()
        .len()
        == firsts.len();
    let are_names = firsts.len() > 1
        && is_distinct
        && firsts.iter().all(|value| value.fract() == 0.0)
        && rest().filter(|value| value.fract() != 0.0).count() * 2 > rest().count();
    are_names.then(|| {
        trains
            .iter_mut()
            .map(|train| {
                if train.is_empty() {
                    String::new()
                } else {
                    label_of(train.remove(0))
                }
            })
            .collect()
    })
}

pub(super) fn read(
    table: &Table,
    layout: Option<Layout>,
    reader: &mut Reader,
) -> Result<Population> {
    let has_unit_names = layout == Some(Layout::Rows) && table.index.len() == 1;
    let index_names = has_unit_names
        .then(|| table.labels(table.index[0]))
        .transpose()?;
    let table = &match table.index[..] {
        [] => table.clone(),
        _ => table.keeping((0..table.names.len()).filter(|column| !table.index.contains(column))),
    };
    let no_times = || {
        let error = table.lacks(
            "no column is named as the spike times, and neither rows nor columns are rising times",
            "",
        );
        error.remedy(
            "pass --unit-column NAME and --time-column NAME, or --layout rows or --layout columns",
        )
    };
    let Grid { rows, row_names } = table.grid().map_err(|error| {
        if table.has_header && layout.is_none() {
            no_times()
        } else {
            error
        }
    })?;
    let row_names = index_names
        .map(|names| names.iter().map(String::from).collect())
        .or(row_names);
    // Where the user does not say, frames would run the longer way.
    let is_tall = rows.len() > rows.iter().map(Vec::len).max().unwrap_or(0);
    let as_signals = if layout == Some(Layout::Columns) || (layout.is_none() && is_tall) {
        refuse_signals(table, &transposed(&rows))
    } else {
        refuse_signals(table, &rows)
    };
    if layout.is_some() {
        as_signals.clone()?;
    }
    let is_one_column = row_names.is_none() && rows.iter().all(|row| row.len() <= 1);
    let by_column = (row_names.is_none() && layout != Some(Layout::Rows))
        .then(|| columns(table, &rows))
        .flatten();
    let by_row = (layout != Some(Layout::Columns) && (layout.is_some() || !is_one_column))
        .then(|| Reading::new(rows, row_names));
    let is_one_row = by_row.as_ref().is_some_and(|own| own.trains.len() == 1) && !table.has_header;
    let usable = |reading: Option<Reading>| {
        reading.filter(|own| layout.is_some() || is_one_column || own.is_plausible())
    };
    let (reading, line) = match (usable(by_row), usable(by_column)) {
        (Some(by_row), Some(_)) if is_one_row => (by_row, "row"),
        (Some(_), Some(by_column)) if table.has_header => (by_column, "column"),
        (Some(by_row), None) if !table.has_header || layout.is_some() => (by_row, "row"),
        (None, Some(by_column)) => (by_column, "column"),
        (Some(_), Some(_)) => {
            return Err(table.fail("it has no header, and times rise both along its rows and down its columns").remedy(
                "pass --layout rows or --layout columns, or --unit-column 1 --time-column 2; a table of events goes after --events",
            ));
        }
        _ => return Err(as_signals.err().unwrap_or_else(no_times)),
    };
    reader.assume(format!(
        "Each {line} of {} is taken as the spike times of one unit.",
        table.name
    ));
    reader.dropped(
        "Zeros at the end of a unit's times, which look like padding,",
        reading.zeros,
    );
    if reading.names.is_some() && !table.has_header {
        reader.assume(format!(
            "The first value in each {line} is taken as the unit's name."
        ));
    }
    let stated: Vec<_> = (0..table.names.len())
        .filter_map(|column| table.stated_unit(column))
        .collect();
    let unit = stated.first().copied().filter(|first| {
        stated.iter().all(|other| other == first) && stated.len() + 1 >= table.names.len()
    });
    let mut trains = Trains::new(
        &table.path,
        reader.clock(&table.path, Of::Spikes, unit, table.unit)?,
    );
    for (index, train) in reading.trains.iter().enumerate() {
        trains.add_whole(
            reading
                .names
                .as_ref()
                .map_or_else(|| (index + 1).to_string(), |names| names[index].clone()),
            train,
        )?;
    }
    Ok(trains.finish(reader))
}

fn refuse_signals(table: &Table, lines: &[Vec<f64>]) -> Result<()> {
    let outcome = signals::refuse(
        &table.path,
        &Vec::from_iter(lines.iter().map(Vec::as_slice)),
    );
    let n_rising = lines
        .iter()
        .filter(|line| line.is_sorted() && line.first() < line.last())
        .count();
    if outcome.is_err() && !table.has_header && lines.len() <= 4 && n_rising == 1 {
        let cause =
            "one of its few lines holds times and the others do not, as in MountainSort's firings";
        return Err(table.fail(cause).remedy(
            "give it a row for each spike, transposed if need be, and pass --unit-column N and --time-column N",
        ));
    }
    outcome
}

/// `None` if rows are wider than the header.
fn columns(table: &Table, rows: &[Vec<f64>]) -> Option<Reading> {
    let mut trains = transposed(rows);
    if !table.has_header {
        return Some(Reading::new(trains, None));
    }
    (trains.len() <= table.names.len()).then(|| trains.resize(table.names.len(), Vec::new()))?;
    // pandas writes the row numbers first.
    let skipped = usize::from(table.names.len() > 1 && table.role(0) == Some(Role::Id));
    Some(Reading::new(
        trains.split_off(skipped),
        Some(table.names[skipped..].to_vec()),
    ))
}
