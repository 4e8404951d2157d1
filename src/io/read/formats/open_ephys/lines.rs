//! Edges and messages as tables of events.

use std::collections::BTreeMap;
use std::path::Path;

use crate::io::read::formats::source::is_sync_wave;
use crate::io::read::reader::{Reader, Remark};
use crate::io::read::table::{Purpose, Table, Values};
use crate::io::read::zero::Zero;
use crate::parse::acquisition::Edge;

/// What one folder or file has logged, in seconds.
#[derive(Clone, Default)]
pub(super) struct Log {
    pub(super) edges: Vec<Edge>,
    pub(super) messages: Vec<(f64, String)>,
    pub(super) remarks: Vec<Remark>,
}

impl Log {
    /// Adds what a later recording has logged, which begins at `start`.
    pub(super) fn append(&mut self, later: &Self, start: f64) {
        self.edges.extend(later.edges.iter().map(|&edge| Edge {
            time: start + edge.time,
            ..edge
        }));
        self.messages.extend(
            later
                .messages
                .iter()
                .map(|(time, text)| (start + time, text.clone())),
        );
        self.remarks.extend(later.remarks.iter().cloned());
    }

    /// A table for each line, and one of messages. `prefix` leads their names.
    pub(super) fn tables(
        self,
        path: &Path,
        prefix: &str,
        zero: &Zero,
        reader: &Reader,
    ) -> Vec<Table> {
        let mut tables = lines(path, prefix, self.edges, reader);
        if !self.messages.is_empty() {
            let (onsets, texts) = self.messages.into_iter().unzip();
            let columns = vec![
                ("onset_s", Values::Numbers(onsets)),
                ("stimulus", Values::Texts(texts)),
            ];
            tables.push(
                Table::of(path, &format!("{prefix}messages"), columns)
                    .with_purpose(Purpose::Unlikely),
            );
        }
        let finish = |table: Table| {
            self.remarks
                .iter()
                .cloned()
                .fold(table.with_zero(zero.clone()), Table::with_remark)
        };
        tables.into_iter().map(finish).collect()
    }
}

#[derive(Default)]
struct Line {
    /// The onset and the offset of each, which is NaN if it has no falling edge.
    pulses: Vec<[f64; 2]>,
    n_repeated: usize,
}

/// Where two paths of the signal chain merge, each edge is listed twice, and not always side by side.
fn by_line(mut edges: Vec<Edge>) -> BTreeMap<u32, Line> {
    edges.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut lines: BTreeMap<u32, Line> = BTreeMap::new();
    for edge in edges {
        let line = lines.entry(edge.line).or_default();
        match line.pulses.last_mut() {
            Some([onset, _]) if edge.is_rising && *onset == edge.time => line.n_repeated += 1,
            _ if edge.is_rising => line.pulses.push([edge.time, f64::NAN]),
            Some([onset, end]) if end.is_nan() && *onset < edge.time => *end = edge.time,
            _ => {}
        }
    }
    lines.retain(|_, line| !line.pulses.is_empty());
    lines
}

/// A table for each line, with a row for each pulse. If the options speak of a column `line`, one table for all.
fn lines(path: &Path, prefix: &str, edges: Vec<Edge>, reader: &Reader) -> Vec<Table> {
    let lines = by_line(edges);
    let table = |name: &str, line: &Line| {
        let name = format!("{prefix}{name}");
        let side =
            |side: usize| Values::Numbers(line.pulses.iter().map(|pulse| pulse[side]).collect());
        let table = Table::of(
            path,
            &name,
            vec![("onset_s", side(0)), ("offset_s", side(1))],
        )
        .with_remark(Remark::Assumption(format!(
            "Each pulse of {name} is an event, from its rising edge to its falling edge."
        )));
        match line.n_repeated {
            0 => table,
            count => table.with_remark(Remark::Warning(format!(
                "Rising edges of {name} that are listed twice, and count once: {count}."
            ))),
        }
    };
    let options = reader.options;
    let mut columns = options.event_filter.iter().chain(&options.stimulus_column);
    if !lines.is_empty() && columns.any(|text| text.starts_with("line")) {
        let (mut all, mut numbers) = (Line::default(), Vec::new());
        for (number, line) in lines {
            all.n_repeated += line.n_repeated;
            all.pulses.extend(line.pulses);
            numbers.resize(all.pulses.len(), f64::from(number));
        }
        let numbers = Table::of(path, "lines", vec![("line", Values::Numbers(numbers))]);
        return vec![table("lines", &all).beside(&numbers)];
    }
    let of_line = |(number, line): (u32, Line)| {
        let table = table(&format!("line{number}"), &line);
        let [onset, offset] = line.pulses[0];
        let is_half_high = (offset - onset - 0.5).abs() < 0.01;
        if !is_half_high || !is_sync_wave(&Vec::from_iter(line.pulses.iter().map(|pulse| pulse[0])))
        {
            return table;
        }
        let remark = Remark::Warning(format!(
            "{} looks like a 1 Hz sync wave, and not like stimuli.",
            table.name
        ));
        table.with_purpose(Purpose::Unlikely).with_remark(remark)
    };
    lines.into_iter().map(of_line).collect()
}
