//! Which column of a tracking table belongs to which session.

use super::tracking::{Day, Tracking};
use crate::Result;
use crate::parse::listed;
use crate::parse::names::words;
use crate::parse::number::is_missing;

/// A heading of these words alone is that of the neurons' own names. So is an empty one, which pandas writes.
const NAME_WORDS: [&str; 17] = [
    "neuron", "cell", "unit", "roi", "cluster", "id", "uid", "ucid", "name", "number", "index",
    "row", "global", "unique", "track", "tracked", "label",
];

pub(super) struct Layout<'a> {
    pub(super) rows: Vec<&'a [String]>,
    /// The column of each session.
    pub(super) sessions: Vec<usize>,
    /// That of the neurons' own names.
    pub(super) names: Option<usize>,
    /// How the columns were read.
    pub(super) assumption: String,
}

/// Columns that are headed with the sessions' names go by those, and any others go by their order.
pub(super) fn layout<'a>(days: &[Day], tracking: &'a Tracking) -> Result<Layout<'a>> {
    let (header, rows) = header_and_rows(days, tracking);
    let width = header.or(rows.first().copied()).map_or(0, <[String]>::len);
    if rows.is_empty() || rows.iter().any(|row| row.len() != width) {
        let cause = "it has no rows, or rows of different lengths";
        return Err((tracking.fault(cause)).remedy("give each neuron a cell for each session"));
    }
    let headings = header.unwrap_or_default();
    let column_of = |day: &Day| {
        let is_its = |&column: &usize| is_heading_of(&headings[column], day);
        let mut columns = (0..headings.len()).filter(is_its);
        columns.next().filter(|_| columns.next().is_none())
    };
    let by_name: Vec<Option<usize>> = days.iter().map(column_of).collect();
    let is_names = |column: usize| headings.get(column).is_some_and(|own| heads_names(own));
    let sessions = match by_name.iter().copied().collect::<Option<Vec<usize>>>() {
        Some(sessions) => sessions,
        None => (0..width).filter(|&column| !is_names(column)).collect(),
    };

    if sessions.len() != days.len() {
        let which = match header {
            Some(_) => format!(" ({})", listed(sessions.iter().map(|&at| &headings[at]))),
            None => String::new(),
        };
        let (n_columns, n_days) = (sessions.len(), days.len());
        let cause = format!(
            "there are {n_days} sessions, but its columns of units number {n_columns}{which}"
        );
        return Err(tracking.fault(cause).remedy(format!(
            "give it a column for each session, in order, or head the columns {}\n\
             a column of the neurons' own names must be headed \"neuron\"",
            listed(days.iter().map(|day| &day.name))
        )));
    }
    let is_out_of_order =
        |(named, &column): (&Option<usize>, &usize)| named.is_some_and(|own| own != column);
    if by_name.iter().zip(&sessions).any(is_out_of_order) {
        let cause = format!(
            "its columns are {}, but the sessions are {}",
            listed(headings),
            listed(days.iter().map(|day| &day.name))
        );
        return Err((tracking.fault(cause)).remedy("head each column with its session's name"));
    }
    let pairs = sessions
        .iter()
        .zip(days)
        .map(|(&column, day)| match header {
            Some(_) => format!("{} is {}", headings[column], day.name),
            None => format!("{} is {}", column + 1, day.name),
        });
    Ok(Layout {
        assumption: format!(
            "Columns of the tracking table: {}.",
            Vec::from_iter(pairs).join(", ")
        ),
        names: (0..width).rfind(|&column| is_names(column) && !sessions.contains(&column)),
        rows,
        sessions,
    })
}

/// Units may have words for names, and sessions numbers, so a reader cannot always tell a header from a row.
fn header_and_rows<'a>(
    days: &[Day],
    tracking: &'a Tracking,
) -> (Option<&'a [String]>, Vec<&'a [String]>) {
    let mut rows: Vec<&[String]> = tracking.rows.iter().map(Vec::as_slice).collect();
    if let Some(header) = tracking.header.as_deref() {
        let is_unit = |(cell, day): (&String, &Day)| {
            is_missing(cell) || day.recording.units().iter().any(|unit| unit.name() == cell)
        };
        if header.len() != days.len() || !header.iter().zip(days).all(is_unit) {
            return (Some(header), rows);
        }
        rows.insert(0, header);
    } else if let [first, rest @ ..] = &rows[..]
        && tracking.source.is_some()
        && is_numeric_header(first, rest, days)
    {
        return (Some(first), rest.to_vec());
    }
    (None, rows)
}

/// Whether a first row such as `1,2,3` numbers the sessions. It does if it cannot be a neuron.
fn is_numeric_header(first: &[String], rest: &[&[String]], days: &[Day]) -> bool {
    // pandas begins with an empty heading.
    let skipped = usize::from(first.len() == days.len() + 1 && first[0].is_empty());
    let cells = &first[skipped..];
    let counts_from = |start: usize| (start..).zip(cells).all(|(n, cell)| *cell == n.to_string());
    let are_names = cells.iter().zip(days).all(|(cell, day)| *cell == day.name);
    let is_no_neuron = (skipped..)
        .zip(cells)
        .zip(days)
        .any(|((column, cell), day)| {
            rest.iter().any(|row| row.get(column) == Some(cell))
                || day.recording.units().iter().all(|unit| unit.name() != cell)
        });
    (counts_from(0) || counts_from(1) || are_names) && (skipped == 1 || is_no_neuron)
}

fn is_heading_of(heading: &str, day: &Day) -> bool {
    let heading = heading.strip_prefix("unit_in_").unwrap_or(heading);
    let plain = |text: &str| text.to_lowercase().replace([' ', '_', '\u{a0}'], "");
    // Headings such as 1, 2 and 3 may count the sessions, or count from 0, so they go by their order.
    plain(heading) == plain(&day.name) && day.name.parse::<u8>().is_err()
}

fn heads_names(heading: &str) -> bool {
    heading.starts_with("Unnamed:")
        || (words(heading).iter()).all(|word| NAME_WORDS.contains(&word.as_str()))
}
