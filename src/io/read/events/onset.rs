//! Which columns of a table say when the stimuli begin and end. A stimulus's own column beats the trial's start.

use super::locking::{Locking, score};
use super::vocabulary::{Part, Timed};
use crate::io::read::choice::{Choice, Fit, Verdict};
use crate::io::read::reader::{Of, Reader, listed};
use crate::io::read::table::{Labels, Table};
use crate::parse::names::Role;
use crate::parse::quote;
use crate::{Result, Time, Unit};

const FLAG: &str = "--onset-column";

/// The times of a table's events, row by row.
pub(super) struct Timing {
    pub(super) onsets: Vec<Option<Time>>,
    pub(super) offsets: Vec<Option<Time>>,
    /// The columns that they come from.
    pub(super) used: [Option<usize>; 2],
}

/// How a table says when its events end.
#[derive(Clone, Copy)]
enum End {
    Unknown,
    At(usize),
    After(usize),
}

impl End {
    fn column(self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::At(column) | Self::After(column) => Some(column),
        }
    }
}

pub(super) fn timing(table: &Table, units: &[Unit], reader: &mut Reader) -> Result<Timing> {
    let onset = match reader.options.onset_column.as_deref() {
        None => choose_onset(table, units, reader)?,
        given => table.choose(given, &[], FLAG)?,
    };
    let onset = onset
        .or_else(|| only_time(table))
        .or_else(|| unnamed_onset(table));
    let onset = onset.ok_or_else(|| table.lacks("no column is named as the onsets", FLAG))?;
    let end = choose_end(table, onset, reader)?;
    if table.role(onset) != Some(Role::Onset) || table.has(Role::Start) {
        let offsets = end.column().map_or(String::new(), |column| {
            format!(", and end with {}", quote(&table.names[column]))
        });
        reader.assume(format!(
            "Stimuli begin at {} of {}{offsets}.",
            quote(&table.names[onset]),
            table.name
        ));
    }
    let onsets = on_session_clock(table, onset, reader)?;
    let offsets = match end {
        End::Unknown => vec![None; onsets.len()],
        End::At(column) => on_session_clock(table, column, reader)?,
        End::After(column) => sums(&onsets, &table.times(column, Of::Events, reader)?),
    };
    let shift = table.shift(Of::Events, reader);
    let shifted =
        |times: Vec<Option<Time>>| times.into_iter().map(|time| Some(time? + shift)).collect();
    Ok(Timing {
        onsets: shifted(onsets),
        offsets: shifted(offsets),
        used: [Some(onset), end.column()],
    })
}

/// Whether the table says no more than when its trials start.
pub(super) fn has_only_starts(table: &Table, reader: &Reader) -> bool {
    candidates(table, reader).best_fit() < Some(Fit::Likely)
}

/// The onsets that the table would give, without a word to the user.
pub(super) fn preview(table: &Table, reader: &Reader) -> Vec<Time> {
    let choice = candidates(table, reader);
    let column = choice
        .at_least(Fit::Possible)
        .first()
        .map(|&&column| column)
        .or_else(|| unnamed_onset(table));
    column
        .map(|column| moments(table, column, reader))
        .unwrap_or_default()
}

/// Every column that could hold the onsets.
fn candidates(table: &Table, reader: &Reader) -> Choice<usize> {
    let mut choice = Choice::new("columns that could hold the onsets", "--onset-column NAME");
    let fallback = if table.has(Role::Start) {
        Role::Start
    } else {
        Role::Time
    };
    for (column, name) in table.names.iter().enumerate() {
        let fit = match (table.role(column), Timed::of(name)) {
            (Some(Role::Onset), _) => Fit::Stated,
            (Some(role), _) if role == fallback => Fit::Fallback,
            (None, Some(timed)) if matches!(timed.part, Part::Beginning | Part::Moment) => {
                let is_suggestive = timed.is_stimulus()
                    || (timed.part == Part::Beginning && !timed.is_other_event());
                if !holds_moments(table, column) {
                    continue;
                } else if is_suggestive && lies_in_trials(table, column, reader) {
                    Fit::Likely
                } else {
                    Fit::Possible
                }
            }
            _ => continue,
        };
        choice.offer(name, fit, column);
    }
    choice
}

fn choose_onset(table: &Table, units: &[Unit], reader: &mut Reader) -> Result<Option<usize>> {
    let choice = candidates(table, reader);
    let locking = |columns: &[usize], reader: &Reader| {
        let scored = |&column: &usize| {
            (
                table.names[column].as_str(),
                score(units, &moments(table, column, reader)),
            )
        };
        Locking(columns.iter().map(scored).collect())
    };
    let chosen = match (choice.verdict(), choice.best_fit()) {
        (Verdict::Nothing, _) | (_, Some(Fit::Possible)) => return Ok(None),
        (Verdict::Clear(&column), _) => column,
        (Verdict::Tied(tied), fit) => {
            let tied: Vec<usize> = tied.into_iter().copied().collect();
            let locking = locking(&tied, reader);
            if fit != Some(Fit::Likely) {
                let names = listed(tied.iter().map(|&column| &table.names[column]));
                return Err(table.lacks(
                    &format!(
                        "it is ambiguous which of {names} to use (the {})",
                        locking.finding()
                    ),
                    FLAG,
                ));
            }
            tied[locking.best().unwrap_or(0)]
        }
    };
    let chosen_moments = moments(table, chosen, reader);
    let mut columns = vec![chosen];
    let others = choice.at_least(Fit::Possible).into_iter().copied();
    columns.extend(
        others.filter(|&column| !coincide(&chosen_moments, &moments(table, column, reader))),
    );
    if columns.len() == 1 {
        return Ok(Some(chosen));
    }
    let locking = locking(&columns, reader);
    let is_guess = table.role(chosen) != Some(Role::Onset) && !is_stimulus(table, chosen);
    let is_rival = |at: usize| {
        let is_other_event =
            Timed::of(&table.names[columns[at]]).is_some_and(|timed| timed.is_other_event());
        let is_unexplained = !is_other_event && lies_in_trials(table, columns[at], reader);
        let is_trial_start = table.role(columns[at]) == Some(Role::Start);
        is_stimulus(table, columns[at])
            || locking.beats_first() == Some(at)
            || (is_guess && (is_trial_start || is_unexplained))
    };
    let rivals: Vec<&str> = (1..columns.len())
        .filter(|&at| is_rival(at))
        .map(|at| table.names[columns[at]].as_str())
        .collect();
    if !rivals.is_empty() {
        reader.warn(choice.doubt(
            &table.names[chosen],
            &rivals,
            &format!("The {}.", locking.finding()),
        ));
    }
    Ok(Some(chosen))
}

fn is_stimulus(table: &Table, column: usize) -> bool {
    Timed::of(&table.names[column]).is_some_and(|timed| timed.is_stimulus())
}

/// Whether the two are the same moments, to a millisecond.
pub(super) fn coincide(some: &[Time], others: &[Time]) -> bool {
    some.len() == others.len()
        && some
            .iter()
            .zip(others)
            .all(|(&a, &b)| (a - b).millis().abs() <= 1.0)
}

/// A column such as `laser_on` may hold flags, and no times.
fn holds_moments(table: &Table, column: usize) -> bool {
    let is_moment = |value: &f64| value.is_finite() && *value != 0.0 && *value != 1.0;
    // Several times in each row cannot be used, but have to be named.
    let is_list = |text: &String| {
        text.contains(", ") && text.starts_with(|first: char| first.is_ascii_digit())
    };
    match table.numbers(column) {
        Ok(values) => values.iter().any(is_moment),
        Err(_) => {
            is_stimulus(table, column)
                && table
                    .labels(column)
                    .is_ok_and(|labels| labels.names.iter().any(is_list))
        }
    }
}

/// The column's times, where it has them, without a word to the user.
fn moments(table: &Table, column: usize, reader: &Reader) -> Vec<Time> {
    let times = on_session_clock(table, column, &mut reader.aside());
    let shift = table.shift(Of::Events, &mut reader.aside());
    times
        .unwrap_or_default()
        .into_iter()
        .flatten()
        .map(|time| time + shift)
        .collect()
}

/// The start of each row's trial, unless `column` is that start or the table has none.
fn trial_starts(table: &Table, column: usize, reader: &Reader) -> Option<Vec<Option<Time>>> {
    let start = table
        .with_role(Role::Start)
        .next()
        .filter(|&start| start != column)?;
    table.times(start, Of::Events, &mut reader.aside()).ok()
}

/// Whether most rows have a time in the column that falls within their trial. Without trials, whether the times differ.
fn lies_in_trials(table: &Table, column: usize, reader: &Reader) -> bool {
    let Ok(times) = on_session_clock(table, column, &mut reader.aside()) else {
        return false;
    };
    let Some(starts) = trial_starts(table, column, reader) else {
        return !repeats(&times.iter().flatten().map(|time| time.seconds()).collect());
    };
    let stop = table.with_role(Role::Stop).next();
    let stops = stop.and_then(|stop| table.times(stop, Of::Events, &mut reader.aside()).ok());
    let is_inside = |row: usize| {
        let stop = stops
            .as_ref()
            .map_or(starts.get(row + 1).copied().flatten(), |stops| stops[row]);
        let slack = Time::from_millis(100);
        times[row].zip(starts[row]).is_some_and(|(time, start)| {
            time >= start - slack && stop.is_none_or(|stop| time <= stop.max(start) + slack)
        })
    };
    (0..times.len()).filter(|&row| is_inside(row)).count() * 2 >= times.len()
}

/// A column's times. If they are short delays where the trials start ever later, they count from each trial's start.
fn on_session_clock(
    table: &Table,
    column: usize,
    reader: &mut Reader,
) -> Result<Vec<Option<Time>>> {
    let times = table.times(column, Of::Events, reader)?;
    let Some(starts) = trial_starts(table, column, reader) else {
        return Ok(times);
    };
    let mut known: Vec<Time> = starts.iter().flatten().copied().collect();
    known.sort_unstable();
    let longest_trial = known
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .max()
        .unwrap_or_default();
    let pairs: Vec<(Time, Time)> = times
        .iter()
        .zip(&starts)
        .filter_map(|(time, start)| time.zip(*start))
        .collect();
    let are_short = pairs
        .iter()
        .all(|&(time, _)| time >= Time::ZERO && time < longest_trial);
    let n_before_start = pairs.iter().filter(|(time, start)| time < start).count();
    if pairs.len() < 4 || !are_short || n_before_start * 4 < pairs.len() * 3 {
        return Ok(times);
    }
    reader.warn(format!(
        "The times in {} of {} are too small for the session's clock, so they are taken to count from each trial's start.",
        quote(&table.names[column]), table.name
    ));
    Ok(sums(&starts, &times))
}

fn sums(some: &[Option<Time>], others: &[Option<Time>]) -> Vec<Option<Time>> {
    some.iter()
        .zip(others)
        .map(|(a, b)| Some((*a)? + (*b)?))
        .collect()
}

fn choose_end(table: &Table, onset: usize, reader: &mut Reader) -> Result<End> {
    let given = reader.options.offset_column.as_deref();
    // Where there is a start that is not the onset, stop and duration are the trial's and not the stimulus's.
    let spans_trial = table.has(Role::Start) && table.role(onset) != Some(Role::Start);
    let roles: &[Role] = match table.role(onset) {
        Some(Role::Onset) if spans_trial => &[Role::Offset],
        _ if spans_trial => &[],
        _ => &[Role::Offset, Role::Stop, Role::Duration],
    };
    let partner = partner(table, onset).filter(|_| given.is_none());
    let found = match partner {
        Some(partner) if table.role(onset).is_none() => Some(partner),
        _ => table.choose(given, roles, "--offset-column")?.or(partner),
    };
    if let Some(millis) = reader
        .options
        .stimulus_duration
        .filter(|_| given.is_none() && table.has_header)
    {
        // A value this small was most likely meant as seconds.
        if let Some(column) = found.filter(|_| millis < 10.0) {
            reader.warn(format!(
                "--stimulus-duration is in milliseconds, so every stimulus lasts {millis} ms, whatever {} says.",
                quote(&table.names[column])
            ));
        }
        return Ok(End::Unknown);
    }
    let is_length = |column: usize| {
        Timed::of(&table.names[column]).is_some_and(|timed| timed.part == Part::Length)
    };
    Ok(match found {
        Some(column) if table.role(column) == Some(Role::Duration) || is_length(column) => {
            End::After(column)
        }
        Some(column) => End::At(column),
        None if table.has_header || given.is_some() => End::Unknown,
        None => (0..table.names.len())
            .find(|&column| follows(table, column, onset))
            .map_or(End::Unknown, End::At),
    })
}

/// The column that ends what `onset` begins, as `tone_offset` does `tone_onset`.
fn partner(table: &Table, onset: usize) -> Option<usize> {
    let subject = Timed::of(&table.names[onset])
        .filter(|_| table.role(onset).is_none())?
        .subject;
    let with = |part: Part| {
        let fits = |name: &String| {
            Timed::of(name).is_some_and(|timed| timed.part == part && timed.subject == subject)
        };
        table.names.iter().position(fits)
    };
    with(Part::End).or_else(|| with(Part::Length))
}

fn only_time(table: &Table) -> Option<usize> {
    let mut columns = table.time_columns();
    columns.next().filter(|_| columns.next().is_none())
}

/// A column whose values hardly repeat is a measurement, and cannot make conditions.
pub(super) fn repeats(labels: &Labels) -> bool {
    levels(labels) * 2 <= labels.codes.len()
}

pub(super) fn levels(labels: &Labels) -> usize {
    labels.names.iter().filter(|name| !name.is_empty()).count()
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
