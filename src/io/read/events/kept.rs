//! The columns that stay with the events, and the tables that `convert` writes them to.

use crate::io::read::reader::{Reader, listed};
use crate::io::read::table::Table;
use crate::recording::is_same_value;
use crate::{Columns, Result};

/// In a table that `convert` wrote, it follows `stimulus`, and says which events are analysed.
pub(crate) const ANALYSED: &str = "analysed";

/// The column of stimuli, if `convert` wrote the table. The user's own columns beside it are then no candidates.
pub(in crate::io::read) fn converted_stimulus(table: &Table) -> Option<usize> {
    let begins = |names: &[&str]| table.names.iter().take(names.len()).eq(names);
    if begins(&["onset", "offset", "stimulus", ANALYSED]) {
        Some(2)
    } else {
        begins(&["stimulus", ANALYSED, "duration_ms"]).then_some(0)
    }
}

/// Which rows are analysed, in a table that `convert` wrote.
pub(super) fn marked_rows(table: &Table) -> Result<Option<Vec<bool>>> {
    let Some(stimulus) = converted_stimulus(table) else {
        return Ok(None);
    };
    let marks = table.labels(stimulus + 1)?;
    let is_marked = |(row, mark): (usize, &str)| {
        let value = ["false", "true"]
            .iter()
            .position(|word| is_same_value(mark, word));
        value.map(|value| value == 1).ok_or_else(|| {
            let place = table.place(row);
            let cause = format!("{place} has {mark:?} in the column {ANALYSED:?}");
            table.fail(cause).remedy("write true or false")
        })
    };
    marks
        .iter()
        .enumerate()
        .map(is_marked)
        .collect::<Result<_>>()
        .map(Some)
}

/// Every column of `table` but those that only repeat its events' `stimuli`, or their times in the columns `timed`.
pub(in crate::io::read) fn kept_columns(
    table: &Table,
    timed: &[Option<usize>],
    stimuli: &[String],
    reader: &mut Reader,
) -> Result<Columns> {
    let mut columns = Columns::new(stimuli.len());
    let mut unread = Vec::new();
    let mark = converted_stimulus(table).map(|stimulus| stimulus + 1);
    for (column, name) in table.names.iter().enumerate() {
        reader.progress.check()?;
        let is_called = |word: &str| name.eq_ignore_ascii_case(word);
        let is_row_number = table.index.contains(&column) && name.is_empty();
        let is_timed = timed.contains(&Some(column))
            && (is_called("onset") || is_called("offset") || !table.has_header);
        if is_row_number || is_timed || mark == Some(column) {
            continue;
        }
        let labels = match table.labels(column) {
            Ok(labels) if labels.codes.len() == stimuli.len() => labels,
            _ => {
                unread.push(name);
                continue;
            }
        };
        let repeats_stimuli = labels.iter().eq(stimuli);
        let is_blank = labels.names.iter().all(String::is_empty);
        if (repeats_stimuli && (is_called("stimulus") || !table.has_header))
            || (is_blank && (name.is_empty() || timed.contains(&Some(column))))
        {
            continue;
        }
        let name = match name.as_str() {
            "" => format!("column_{}", column + 1),
            name if columns.names().any(|known| known == name) => format!("{name}_{}", column + 1),
            name => name.into(),
        };
        columns = columns.with(&name, labels.iter())?;
    }
    if !unread.is_empty() {
        reader.assume(format!(
            "Columns of {} without one plain value in each row are not kept: {}.",
            table.name,
            listed(unread)
        ));
    }
    Ok(columns)
}
