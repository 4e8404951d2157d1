//! Which columns of a table hold the onsets, the offsets and the stimuli.

use crate::Result;
use crate::io::parse::names::{Name, Role, Stated};
use crate::io::parse::quote;
use crate::io::read::reader::{Reader, listed};
use crate::io::read::table::{Labels, Table};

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
            let scale = if let Some(Stated::Nanos(nanos)) = Name::of(name).unit.or(table.unit) {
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

/// How a table says when its events end.
#[derive(Clone, Copy)]
pub(super) enum End {
    Unknown,
    At(usize),
    After(usize),
}

impl End {
    pub(super) fn column(self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::At(column) | Self::After(column) => Some(column),
        }
    }
}

pub(super) fn times(table: &Table, reader: &mut Reader) -> Result<(usize, End)> {
    let options = reader.options;
    let onset = table.choose(
        options.onset_column.as_deref(),
        &[Role::Onset, Role::Start, Role::Time],
        "--onset-column",
    )?;
    let only_time = || {
        Some(table.time_columns().collect::<Vec<_>>())
            .filter(|found| found.len() == 1)
            .map(|found| found[0])
    };
    let onset = onset.or_else(only_time).or_else(|| unnamed_onset(table));
    let onset =
        onset.ok_or_else(|| table.lacks("no column is named as the onsets", "--onset-column"))?;
    // Where there is a start that is not the onset, stop and duration are the trial's and not the stimulus's.
    let spans_trial = table.has(Role::Start) && table.role(onset) != Some(Role::Start);
    let roles: &[Role] = match table.role(onset) {
        Some(Role::Onset) if spans_trial => &[Role::Offset],
        _ if spans_trial => &[],
        _ => &[Role::Offset, Role::Stop, Role::Duration],
    };
    let end = match table.choose(options.offset_column.as_deref(), roles, "--offset-column")? {
        found
            if let Some(millis) = options.stimulus_duration
                && options.offset_column.is_none()
                && table.has_header =>
        {
            // A value this small was most likely meant as seconds.
            if let Some(column) = found.filter(|_| millis < 10.0) {
                reader.warn(format!(
                    "--stimulus-duration is in milliseconds, so every stimulus lasts {millis} ms, whatever {} says.",
                    quote(&table.names[column])
                ));
            }
            End::Unknown
        }
        Some(column) if table.role(column) == Some(Role::Duration) => End::After(column),
        Some(column) => End::At(column),
        None if table.has_header || options.offset_column.is_some() => End::Unknown,
        None => (0..table.names.len())
            .find(|&column| follows(table, column, onset))
            .map_or(End::Unknown, End::At),
    };
    if table.role(onset) != Some(Role::Onset) || spans_trial {
        let offsets = end.column().map_or(String::new(), |column| {
            format!(", and end with {}", quote(&table.names[column]))
        });
        reader.assume(format!(
            "Stimuli begin at {} of {}{offsets}.",
            quote(&table.names[onset]),
            table.name
        ));
    }
    Ok((onset, end))
}

/// Without a header: the one column, or the one that holds distinct fractions and follows no other.
fn unnamed_onset(table: &Table) -> Option<usize> {
    let is_times = |&column: &usize| {
        table.numbers(column).is_ok_and(|values| {
            !repeats(&values.iter().copied().collect())
                && values.iter().any(|value| value.fract().abs() > 0.0)
        })
    };
    let times: Vec<usize> = (0..table.names.len().min(20)).filter(is_times).collect();
    match times[..] {
        _ if table.names.len() == 1 => Some(0),
        _ if table.has_header => None,
        [only] => Some(only),
        [first, second] if follows(table, second, first) => Some(first),
        _ if table.names.len() == 2 && follows(table, 1, 0) => Some(0),
        _ => None,
    }
}

/// Whether each value of `column` lies between its row's onset and the next.
fn follows(table: &Table, column: usize, onset: usize) -> bool {
    let (Ok(ends), Ok(onsets)) = (table.numbers(column), table.numbers(onset)) else {
        return false;
    };
    let mut spans: Vec<(f64, f64)> = onsets.into_iter().zip(ends).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    column != onset
        && spans.iter().all(|(onset, end)| onset <= end)
        && spans.windows(2).all(|pair| pair[0].1 <= pair[1].0)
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
    let mut varying: Vec<(usize, Labels)> = unused
        .filter_map(|column| Some((column, table.labels(column).ok()?)))
        .collect();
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
    !Name::of(&table.names[column]).is_time()
        && !matches!(
            table.role(column),
            Some(Role::Trial | Role::Id | Role::Duration)
        )
}

fn levels(labels: &Labels) -> usize {
    labels.names.iter().filter(|name| !name.is_empty()).count()
}

/// A column whose values hardly repeat is a measurement, and cannot make conditions.
fn repeats(labels: &Labels) -> bool {
    levels(labels) * 2 <= labels.codes.len()
}
