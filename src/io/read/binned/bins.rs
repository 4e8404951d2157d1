//! Where each bin of an array lies, from the stimulus.

use super::axes::Known;
use super::tables::{Tables, is_among};
use crate::io::read::activity::Activity;
use crate::io::read::formats::detect;
use crate::io::read::options::Axis;
use crate::io::read::reader::{Of, Reader, unreadable};
use crate::io::read::table::Table;
use crate::parse::names::Role;
use crate::parse::quote;
use crate::{Binned, Result, Signal, Time, Window};

const EDGES: &str = "bin_edges edges time_edges";
const CENTRES: &str = "bin_centers bin_centres centers centres bin_center bin_centre center centre";
const STARTS: &str = "bin_starts bin_start";
const STOPS: &str = "bin_stops bin_stop bin_ends bin_end";
/// These may be edges, starts or centres.
const TIMES: &str = "bins bin_times time_bins time times t time_axis timebase";
/// Bins that reach further from the stimulus, in a unit that nothing states, are probably not in seconds.
const FURTHEST_S: f64 = 100.0;

/// Whether a column of this name describes bins.
pub(super) fn names_bins(name: &str) -> bool {
    [EDGES, CENTRES, STARTS, STOPS, TIMES]
        .iter()
        .any(|names| is_among(name, names))
}

/// What is said of the bins, before the array's axes are known.
pub(super) enum Stated {
    Equal {
        first: Time,
        width_ms: f64,
    },
    /// A start and a stop for each.
    Spans(Table, [usize; 2]),
    /// One time for each, or their edges.
    Times(Table, usize),
}

impl Stated {
    pub(super) fn find(activity: &Activity, tables: &Tables, reader: &mut Reader) -> Result<Self> {
        let options = reader.options;
        if let Some((width_ms, first)) = options.bin_width.zip(options.first_bin) {
            let first = Time::from_scaled(first, 1e6).unwrap_or_default();
            return Ok(Self::Equal { first, width_ms });
        }
        if let Some(path) = &options.bins {
            return Self::of_table(detect::only_table(path, reader)?);
        }
        if let Some(own) = Self::in_own_file(tables) {
            return Ok(own);
        }
        match tables.beside(&["bins"], reader)? {
            Some(table) => Self::of_table(table),
            None => {
                let shape = activity.array.spelt_shape();
                let cause = format!(
                    "its array is {shape}, and nothing says when its bins are: there is no bins.csv"
                );
                Err(unreadable(&activity.path, cause).remedy(
                    "pass --bin-width MS and --first-bin MS, or --bins FILE with the columns start_ms and stop_ms",
                ))
            }
        }
    }

    fn in_own_file(tables: &Tables) -> Option<Self> {
        let column =
            |table: &Table, names| table.names.iter().position(|name| is_among(name, names));
        for table in tables.own {
            let is_bins = table.name == "bins" || !table.has(Role::Stimulus);
            let exact = |wanted: &str| {
                table
                    .names
                    .iter()
                    .position(|name| name == wanted)
                    .filter(|_| is_bins)
            };
            let start = column(table, STARTS).or(exact("start_ms"));
            if let Some((start, stop)) = start.zip(column(table, STOPS).or(exact("stop_ms"))) {
                return Some(Self::Spans(table.clone(), [start, stop]));
            }
        }
        let mut lists = [EDGES, STARTS, CENTRES, TIMES].into_iter();
        let (table, column) = lists.find_map(|names| tables.own_columns(names).next())?;
        Some(Self::Times(table.clone(), column))
    }

    fn of_table(table: Table) -> Result<Self> {
        let column = |roles: [Role; 2], names| {
            let by_role = roles
                .into_iter()
                .find_map(|role| table.with_role(role).next());
            by_role.or(table.names.iter().position(|name| is_among(name, names)))
        };
        let start = column([Role::Start, Role::Onset], STARTS);
        let stop = column([Role::Stop, Role::Offset], STOPS);
        let times = table.names.iter().position(|name| names_bins(name));
        match (start, stop, table.names.len()) {
            (Some(start), Some(stop), _) => Ok(Self::Spans(table, [start, stop])),
            (_, _, 2) if !table.has_header => Ok(Self::Spans(table, [0, 1])),
            (_, None, 1) if !table.has_header => Ok(Self::Times(table, 0)),
            (_, None, _) if let Some(column) = start.or(times) => Ok(Self::Times(table, column)),
            _ => Err(table.lacks("bins need columns called start_ms and stop_ms", "")),
        }
    }

    pub(super) fn add_to(&self, known: &mut Known) {
        match self {
            Self::Equal { .. } => {}
            Self::Spans(table, _) => known.add(Axis::Time, vec![table.n_rows()], &table.name),
            Self::Times(table, column) => {
                let (name, count) = (&table.names[*column], table.n_rows());
                let possible = match Anchor::of(name) {
                    Some(Anchor::Edges) => vec![count.saturating_sub(1)],
                    Some(_) => vec![count],
                    None => vec![count, count.saturating_sub(1)],
                };
                let source = if table.has_header { name } else { &table.name };
                known.add(Axis::Time, possible, source);
            }
        }
    }

    /// `convert` adds a column `signal` where the values alone would mislead.
    pub(super) fn signal(&self) -> Result<Option<Signal>> {
        let Self::Spans(table, _) = self else {
            return Ok(None);
        };
        let Some(column) = table.find("signal") else {
            return Ok(None);
        };
        match Vec::from_iter(table.labels(column)?.names.iter().map(String::as_str))[..] {
            ["counts"] => Ok(Some(Signal::Counts)),
            ["continuous"] => Ok(Some(Signal::Continuous)),
            _ => Err(table
                .fail("the column \"signal\" does not say counts or continuous in every row")
                .remedy("correct or remove it")),
        }
    }

    pub(super) fn windows(&self, n_bins: usize, reader: &mut Reader) -> Result<Vec<Window>> {
        let (table, mut bins) = match self {
            Self::Equal { first, width_ms } => {
                let edge = |at: usize| {
                    *first + Time::from_scaled(at as f64 * width_ms, 1e6).unwrap_or(Time::LIMIT)
                };
                return Ok((0..n_bins)
                    .map(|at| Window::new(edge(at), edge(at + 1)))
                    .collect());
            }
            Self::Spans(table, [start, stop]) => {
                let spans = times(table, *start, reader)?
                    .into_iter()
                    .zip(times(table, *stop, reader)?);
                (
                    table,
                    spans
                        .map(|(start, stop)| Window::new(start, stop))
                        .collect(),
                )
            }
            Self::Times(table, column) => (table, around_times(table, *column, n_bins, reader)?),
        };
        table.report(reader);
        close_seams(&mut bins);
        Binned::check_bins(&bins).map_err(|error| {
            table
                .fail(error.cause())
                .remedy(error.advice().unwrap_or_default())
        })?;
        Ok(bins)
    }
}

/// The part of a bin that a list of times gives.
#[derive(Clone, Copy, PartialEq)]
enum Anchor {
    Edges,
    Starts,
    Centres,
}

impl Anchor {
    fn of(name: &str) -> Option<Self> {
        let anchors = [
            (EDGES, Self::Edges),
            (STARTS, Self::Starts),
            ("start", Self::Starts),
            (CENTRES, Self::Centres),
        ];
        let found = anchors.into_iter().find(|(names, _)| is_among(name, names));
        found.map(|(_, anchor)| anchor)
    }
}

fn times(table: &Table, column: usize, reader: &mut Reader) -> Result<Vec<Time>> {
    let name = quote(&table.names[column]);
    let times = table.times(column, Of::Intervals, reader)?;
    if let Some(row) = times.iter().position(Option::is_none) {
        let cause = format!("{} has no time in the column {name}", table.place(row));
        return Err(table.fail(cause).remedy("give every bin its time"));
    }
    let times: Vec<Time> = times.into_iter().flatten().collect();
    let is_assumed =
        table.stated_unit(column).or(table.unit).is_none() && reader.options.time_unit.is_none();
    match times.iter().find(|time| time.seconds().abs() >= FURTHEST_S) {
        Some(far) if is_assumed => Err(table
            .fail(format!(
                "{name} has a bin at {}, which is probably not in seconds",
                far.seconds()
            ))
            .remedy(
                "end the name with _ms, or pass --time-unit ms, or --time-unit s if it really is",
            )),
        _ => Ok(times),
    }
}

/// Bins from their edges, or from one evenly spaced time for each.
fn around_times(
    table: &Table,
    column: usize,
    n_bins: usize,
    reader: &mut Reader,
) -> Result<Vec<Window>> {
    let (name, times) = (&table.names[column], times(table, column, reader)?);
    if times.len() == n_bins + 1 {
        return Ok(times
            .windows(2)
            .map(|pair| Window::new(pair[0], pair[1]))
            .collect());
    }
    let width = (times[n_bins - 1] - times[0]) / (n_bins as i64 - 1).max(1);
    let is_even = |pair: &[Time]| (pair[1] - pair[0] - width).nanos().abs() * 50 <= width.nanos();
    if width <= Time::ZERO || !times.windows(2).all(is_even) {
        let cause = format!(
            "the times in {} do not rise evenly, so the bins' widths are unknown",
            quote(name)
        );
        return Err(table
            .fail(cause)
            .remedy("pass --bins FILE with the columns start_ms and stop_ms"));
    }
    let anchor = Anchor::of(name).unwrap_or_else(|| {
        // A bin's edge nearly always lies at the stimulus.
        let phase = (times[0].seconds() / width.seconds()).rem_euclid(1.0);
        let (anchor, part) = if (phase - 0.5).abs() < 0.02 {
            (Anchor::Centres, "centre")
        } else {
            (Anchor::Starts, "start")
        };
        reader.assume(format!(
            "{} is taken as each bin's {part}; see --bins.",
            quote(name)
        ));
        anchor
    });
    let lead = if anchor == Anchor::Centres {
        width / 2
    } else {
        Time::ZERO
    };
    let stops = times[1..]
        .iter()
        .copied()
        .chain([times[n_bins - 1] + width]);
    let bins = times
        .iter()
        .zip(stops)
        .map(|(&start, stop)| Window::new(start, stop).shifted(-lead));
    Ok(bins.collect())
}

/// Joins neighbours whose stop and start differ only by rounding.
fn close_seams(bins: &mut [Window]) {
    for at in 1..bins.len() {
        let seam = (bins[at].start - bins[at - 1].end).nanos().abs();
        if seam <= bins[at - 1].duration().nanos() / 1000 {
            bins[at - 1].end = bins[at].start;
        }
    }
}
