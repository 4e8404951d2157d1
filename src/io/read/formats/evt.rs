//! NeuroScope's event files: a time in milliseconds and a label on each line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::source::{Source, next_stops};
use crate::Result;
use crate::io::read::reader::{Reader, Remark, faulty, file_name};
use crate::io::read::table::{Purpose, Table, Values};
use crate::parse::klusters;
use crate::parse::names::Stated;

const STARTS: [&str; 5] = ["start", "begin", "beginning", "on", "onset"];
const STOPS: [&str; 4] = ["stop", "end", "off", "offset"];

pub(super) struct Evt(pub(super) PathBuf);

/// Nothing in the content says milliseconds, so here the name decides: `base.xxx.evt` or `base.evt.xxx`.
pub(super) fn is_named_so(name: &str) -> bool {
    name.split('.').skip(1).any(|part| part == "evt")
        && ![".csv", ".tsv"].iter().any(|end| name.ends_with(end))
}

impl Source for Evt {
    fn format(&self) -> &'static str {
        "NeuroScope events"
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        tables(&self.0, reader)
    }
}

/// The lines as they are, or their intervals where they pair up; the lines are then offered as `NAME.lines`.
pub(super) fn tables(path: &Path, reader: &mut Reader) -> Result<Vec<Table>> {
    let text = reader.text(path)?;
    let (lines, name) = (
        klusters::events(&text).map_err(faulty(path))?,
        file_name(path),
    );
    let table = |name: &str, columns: Vec<(&str, Values)>| {
        Table::of(path, name, columns).with_unit(Stated::Nanos(1e6))
    };
    let (times, labels) = lines
        .iter()
        .map(|&(time, label)| (time, label.to_string()))
        .unzip();
    let plain = vec![
        ("time", Values::Numbers(times)),
        ("label", Values::Texts(labels)),
    ];
    let Some(Bouts {
        starts,
        stops,
        labels,
        unpaired,
    }) = pair(&lines)
    else {
        return Ok(vec![table(&name, plain)]);
    };
    let mut paired = table(
        &name,
        vec![
            ("start", Values::Numbers(starts)),
            ("stop", Values::Numbers(stops)),
            ("label", Values::Texts(labels)),
        ],
    );
    if unpaired > 0 {
        paired = paired.with_remark(Remark::Warning(format!(
            "Unpaired lines in {name}, which start without a stop or stop without a start: {unpaired}. They make no interval."
        )));
    }
    Ok(vec![
        paired,
        table(&format!("{name}.lines"), plain).with_purpose(Purpose::Unlikely),
    ])
}

#[derive(Default)]
struct Bouts {
    starts: Vec<f64>,
    /// NaN where a start has no stop.
    stops: Vec<f64>,
    labels: Vec<String>,
    unpaired: usize,
}

/// Starts and stops that share the rest of their label, if every line but the peaks is one of those.
fn pair(lines: &[(f64, &str)]) -> Option<Bouts> {
    let mut by_label: BTreeMap<String, [Vec<f64>; 2]> = BTreeMap::new();
    for &(time, label) in lines {
        let mut words: Vec<&str> = label.split([' ', '\t', '_']).collect();
        let find = |wanted: &[&str]| {
            words
                .iter()
                .rposition(|word| wanted.contains(&word.to_lowercase().as_str()))
        };
        let (side, at) = match (find(&STARTS), find(&STOPS), find(&["peak"])) {
            (Some(at), None, _) => (0, at),
            (None, Some(at), _) => (1, at),
            (None, None, Some(_)) => continue,
            _ => return None,
        };
        words.remove(at);
        by_label.entry(words.join(" ")).or_default()[side].push(time);
    }
    let mut bouts = Bouts::default();
    for (label, [mut starts, mut stops]) in by_label {
        starts.sort_by(f64::total_cmp);
        stops.sort_by(f64::total_cmp);
        let ends = if pair_in_order(&starts, &stops) {
            stops.clone()
        } else {
            next_stops(&starts, &stops)
        };
        let n_whole = ends.iter().filter(|end| !end.is_nan()).count();
        bouts.unpaired += starts.len() + stops.len() - 2 * n_whole;
        let label = if label.is_empty() {
            "event".into()
        } else {
            label
        };
        bouts
            .labels
            .extend(std::iter::repeat_n(label, starts.len()));
        bouts.starts.extend(starts);
        bouts.stops.extend(ends);
    }
    bouts
        .stops
        .iter()
        .any(|stop| !stop.is_nan())
        .then_some(bouts)
}

/// Whether the nth stop ends the nth start. Bouts may overlap only if they last about equally long, since lost lines
/// look like overlaps too.
fn pair_in_order(starts: &[f64], stops: &[f64]) -> bool {
    let lengths = || starts.iter().zip(stops).map(|(start, stop)| stop - start);
    let (shortest, longest) = (
        lengths().fold(f64::INFINITY, f64::min),
        lengths().fold(0.0, f64::max),
    );
    let take_turns = stops
        .iter()
        .zip(starts.iter().skip(1))
        .all(|(stop, next)| stop <= next);
    starts.len() == stops.len() && shortest >= 0.0 && (take_turns || longest <= 1.5 * shortest)
}
