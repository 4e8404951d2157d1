//! NeuroScope's event files: a time in milliseconds and a label on each line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Source;
use crate::Result;
use crate::io::parse::klusters;
use crate::io::parse::names::Stated;
use crate::io::read::reader::{Reader, faulty, file_name};
use crate::io::read::table::{Purpose, Table, Values};

const STARTS: [&str; 5] = ["start", "begin", "beginning", "on", "onset"];
const STOPS: [&str; 4] = ["stop", "end", "off", "offset"];

pub(in crate::io::read) struct Evt(pub(in crate::io::read) PathBuf);

/// Nothing in the content says milliseconds, so here the name decides: `base.xxx.evt` or `base.evt.xxx`.
pub(in crate::io::read) fn is_named_so(name: &str) -> bool {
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
        Table::of(
            path,
            name,
            columns
                .into_iter()
                .map(|(name, values)| (name.into(), values))
                .collect(),
        )
        .with_unit(Stated::Nanos(1e6))
    };
    let (times, labels) = lines
        .iter()
        .map(|&(time, label)| (time, label.to_string()))
        .unzip();
    let plain = vec![
        ("time", Values::Numbers(times)),
        ("label", Values::Texts(labels)),
    ];
    let Some((starts, stops, labels)) = pair(&lines) else {
        return Ok(vec![table(&name, plain)]);
    };
    let paired = vec![
        ("start", Values::Numbers(starts)),
        ("stop", Values::Numbers(stops)),
        ("label", Values::Texts(labels)),
    ];
    Ok(vec![
        table(&name, paired),
        table(&format!("{name}.lines"), plain).with_purpose(Purpose::Unlikely),
    ])
}

/// Starts and stops that share the rest of their label, if every line but the peaks is one of those.
fn pair(lines: &[(f64, &str)]) -> Option<(Vec<f64>, Vec<f64>, Vec<String>)> {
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
    let (mut starts, mut stops, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for (label, mut sides) in by_label {
        sides
            .iter_mut()
            .for_each(|side| side.sort_by(f64::total_cmp));
        let [from, to] = sides;
        (from.len() == to.len() && from.iter().zip(&to).all(|(from, to)| from <= to))
            .then_some(())?;
        labels.extend(std::iter::repeat_n(
            if label.is_empty() {
                "event".into()
            } else {
                label
            },
            from.len(),
        ));
        starts.extend(from);
        stops.extend(to);
    }
    (!starts.is_empty()).then_some((starts, stops, labels))
}
