//! Which columns of a table name the stimuli, and what `inspect` shows of each table.

use super::kept::converted_stimulus;
use super::onset::{levels, repeats};
use super::vocabulary::{Part, Timed};
use crate::Result;
use crate::io::read::reader::{Reader, listed};
use crate::io::read::table::{Labels, Table};
use crate::parse::names::{Name, Role, Stated};
use crate::parse::quote;

/// A table that events could come from.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) table: String,
    pub(crate) is_used: bool,
    pub(crate) rows: usize,
    /// With the smallest and largest value of each: in seconds if a unit is stated, or else as written.
    pub(crate) times: Vec<(String, f64, f64)>,
    /// With the number of distinct values in each.
    pub(crate) labels: Vec<(String, usize)>,
}

pub(in crate::io::read) fn candidate(table: &Table, is_used: bool) -> Candidate {
    let mut found = Candidate {
        table: table.name.clone(),
        is_used,
        rows: 0,
        times: Vec::new(),
        labels: Vec::new(),
    };
    for (column, name) in table.names.iter().enumerate().take(200) {
        if (Name::of(name).is_time() || !table.has_header)
            && let Ok(values) = table.numbers(column)
        {
            let scale = if let Some(Stated::Nanos(nanos)) = table.stated_unit(column).or(table.unit)
            {
                nanos / 1e9
            } else {
                1.0
            };
            let extreme =
                |pick: fn(f64, f64) -> f64| scale * values.iter().copied().fold(f64::NAN, pick);
            found
                .times
                .push((name.clone(), extreme(f64::min), extreme(f64::max)));
            found.rows = values.len();
        } else if let Ok(labels) = table.labels(column) {
            found.rows = labels.codes.len();
            if could_be_stimulus(table, column) && levels(&labels) > 1 && repeats(&labels) {
                found.labels.push((name.clone(), levels(&labels)));
            }
        }
    }
    found
}

/// The stimulus of each row, which is empty where it is missing. `used` are the columns that hold times.
pub(in crate::io::read) fn stimuli(
    table: &Table,
    used: &[Option<usize>],
    rows: usize,
    fallback: &str,
    reader: &mut Reader,
) -> Result<Vec<String>> {
    const FLAG: &str = "--stimulus-column";
    let columns = match reader.options.stimulus_column.as_deref() {
        Some(names) if names.contains(',') && table.find(names).is_none() => names
            .split(',')
            .map(|name| table.named(name.trim(), FLAG))
            .collect::<Result<_>>()?,
        None if let Some(column) = converted_stimulus(table) => vec![column],
        None if !table.has(Role::Stimulus) => {
            guess_stimulus(table, used, reader).into_iter().collect()
        }
        given => Vec::from_iter(table.choose(given, &[Role::Stimulus], FLAG)?),
    };
    let labels = columns
        .iter()
        .map(|&column| table.labels(column))
        .collect::<Result<Vec<_>>>()?;
    let of_row = |row: usize| match &labels[..] {
        [] => fallback.to_string(),
        [only] => only.get(row).into(),
        _ => {
            let parts = columns
                .iter()
                .zip(&labels)
                .filter(|(_, labels)| !labels.get(row).is_empty());
            parts
                .map(|(&column, labels)| format!("{}={}", table.names[column], labels.get(row)))
                .collect::<Vec<_>>()
                .join(" ")
        }
    };
    Ok((0..rows).map(of_row).collect())
}

/// The only column that could name the stimulus. If several could, that is the user's to say.
fn guess_stimulus(table: &Table, used: &[Option<usize>], reader: &mut Reader) -> Option<usize> {
    let unused = (0..table.names.len())
        .filter(|&column| !used.contains(&Some(column)) && could_be_stimulus(table, column));
    let mut varying: Vec<(usize, Labels)> = Vec::new();
    for column in unused {
        let what = format!(
            "The column {} of {}",
            quote(&table.names[column]),
            table.name
        );
        varying.extend(
            reader
                .optional(&what, |_| table.labels(column))
                .map(|labels| (column, labels)),
        );
    }
    varying.retain(|(column, labels)| match table.role(*column) {
        Some(Role::Label) => levels(labels) > 0,
        _ => levels(labels) > 1 && repeats(labels),
    });
    if varying.iter().any(|(_, labels)| levels(labels) > 1) {
        varying.retain(|(_, labels)| levels(labels) > 1);
    }
    match varying[..] {
        [] => {
            reader.assume(format!(
                "No column of {} names a stimulus, so its events count as one stimulus.",
                table.name
            ));
            None
        }
        [(only, _), ..] if varying.len() == 1 || levels(&varying[0].1) <= 1 => {
            reader.assume(format!(
                "The stimulus is taken from {} of {}.",
                quote(&table.names[only]),
                table.name
            ));
            Some(only)
        }
        _ => {
            let names = listed(varying.iter().map(|(column, _)| &table.names[*column]));
            let error = table.fail(format!(
                "it is ambiguous which column names the stimulus: {names}"
            ));
            let well_repeated = varying
                .iter()
                .filter(|(_, labels)| levels(labels) * 8 <= labels.codes.len());
            let likely = well_repeated
                .min_by_key(|(column, labels)| {
                    (
                        table.role(*column) != Some(Role::Label),
                        std::cmp::Reverse(levels(labels)),
                    )
                })
                .unwrap_or(&varying[0]);
            reader.problem(
                error.remedy("choose with --stimulus-column NAME; give several with commas to combine them, or none for one stimulus"),
                Some(("stimulus-column", table.names[likely.0].clone())),
            );
            None
        }
    }
}

fn could_be_stimulus(table: &Table, column: usize) -> bool {
    let is_end = Timed::of(&table.names[column])
        .is_some_and(|timed| timed.part == Part::End && timed.is_stimulus());
    !is_end
        && !table.index.contains(&column)
        && !Name::of(&table.names[column]).is_time()
        && !matches!(
            table.role(column),
            Some(Role::Trial | Role::Id | Role::Duration)
        )
}
