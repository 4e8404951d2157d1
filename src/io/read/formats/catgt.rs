//! The text files in which CatGT lists the edges of SpikeGLX's digital and analog lines, in seconds.
//!
//! Their names say what they hold: `run_g0_tcat.nidq.xd_8_1_0.txt` has the rising edges of word 8, bit 1, for pulses of
//! any length, and `xid` the falling ones. A bit field has its times in `bft` and its values in `bfv`.

use std::path::{Path, PathBuf};

use super::source::{Pulses, is_sync_wave, next_stops};
use crate::Result;
use crate::io::read::files::{files_in, folders_above, folders_under, parent};
use crate::io::read::reader::{Reader, Remark, SECONDS, file_name, unreadable};
use crate::io::read::table::{Purpose, Table, Values, text};
use crate::io::read::zero::Zero;

const FORMAT: &str = "CatGT files";
const KINDS: [&str; 10] = [
    "xd", "xid", "xa", "xia", "bft", "bfv", "sy", "isy", "ixd", "ixa",
];

/// The name of a file of edges.
#[derive(Clone, PartialEq)]
struct Name {
    /// As in `run_g0_tcat.nidq`.
    stream: String,
    kind: String,
    /// As in `_8_1_0`, with whatever TPrime's caller has added.
    rest: String,
}

impl Name {
    fn of(name: &str) -> Option<Self> {
        let stem = name.strip_suffix(".txt")?;
        stem.match_indices('.').find_map(|(dot, _)| {
            let (kind, rest) = stem[dot + 1..].split_at(stem[dot + 1..].find('_')?);
            let is_known = KINDS.contains(&kind.to_lowercase().as_str())
                && rest[1..].starts_with(|first: char| first.is_ascii_digit());
            is_known.then(|| Self {
                stream: stem[..dot].into(),
                kind: kind.into(),
                rest: rest.into(),
            })
        })
    }

    fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind)
    }

    /// The numbers that say which line it is, and how long its pulses are.
    fn line(&self) -> &str {
        let end = self
            .rest
            .find(|letter: char| letter.is_ascii_alphabetic() && letter != 'p' || letter == '.');
        self.rest[..end.unwrap_or(self.rest.len())].trim_end_matches('_')
    }

    fn is_adjusted(&self) -> bool {
        self.line() != self.rest
    }
}

pub(super) fn is_named_so(name: &str) -> bool {
    Name::of(name).is_some()
}

/// One file that the user has named.
pub(super) fn of_file(path: &Path, reader: &mut Reader) -> Result<Pulses> {
    let neighbours = named_files(parent(path));
    let mut name = Name::of(&file_name(path))
        .ok_or_else(|| unreadable(path, "it is not named as CatGT's files are"))?;
    let mut path = path.to_path_buf();
    if name.is("bfv") {
        let times = neighbours.iter().find(|(_, other)| {
            other.is("bft") && other.stream == name.stream && other.line() == name.line()
        });
        (path, name) = times.cloned().ok_or_else(|| {
            unreadable(
                &path,
                "it holds the values of a bit field, and their times are not beside it",
            )
            .remedy("give the bft file too")
        })?;
    }
    let mut table = table(&path, &name, &neighbours, false, reader)?;
    if let Some((adjusted, _)) = adjusted_twin(&name, &neighbours) {
        let sentence = format!(
            "{} lies beside {} and seems adjusted by TPrime. Give that if the spikes are on another stream's clock.",
            file_name(adjusted),
            file_name(&path)
        );
        table = table.with_remark(Remark::Warning(sentence));
    }
    table.name = file_name(&path);
    Ok(Pulses {
        format: FORMAT,
        tables: vec![table.with_purpose(Purpose::Candidate)],
    })
}

/// Every line in a folder and just below it, if there are any.
pub(super) fn in_folder(folder: &Path, reader: &mut Reader) -> Result<Option<Pulses>> {
    let files: Vec<(PathBuf, Name)> = folders_under(folder, 1)
        .iter()
        .flat_map(|folder| named_files(folder))
        .collect();
    let mut tables = Vec::new();
    for (path, name) in files.iter().filter(|(_, name)| !name.is("bfv")) {
        let ends_pulses = files.iter().any(|(_, rising)| falls_with(rising, name));
        let table = table(path, name, &files, true, reader)?;
        let is_superseded = ends_pulses || adjusted_twin(name, &files).is_some();
        tables.push(table.with_purpose_if(is_superseded.then_some(Purpose::Unlikely)));
    }
    Ok((!files.is_empty()).then_some(Pulses {
        format: FORMAT,
        tables,
    }))
}

fn named_files(folder: &Path) -> Vec<(PathBuf, Name)> {
    let named = |path: PathBuf| Name::of(&file_name(&path)).map(|name| (path, name));
    files_in(folder, is_named_so)
        .into_iter()
        .filter_map(named)
        .collect()
}

fn adjusted_twin<'a>(name: &Name, files: &'a [(PathBuf, Name)]) -> Option<&'a (PathBuf, Name)> {
    let is_twin = |other: &Name| {
        other.is_adjusted()
            && other.stream == name.stream
            && other.kind == name.kind
            && other.line() == name.line()
    };
    files
        .iter()
        .find(|(_, other)| !name.is_adjusted() && is_twin(other))
}

/// Whether `falling` ends the pulses of `rising`. Only lists of pulses of any length hold every edge.
fn falls_with(rising: &Name, falling: &Name) -> bool {
    let kinds = [("xd", "xid"), ("xa", "xia"), ("xd", "ixd"), ("xa", "ixa")];
    let is_inverse = kinds
        .iter()
        .any(|(up, down)| rising.is(up) && falling.is(down));
    is_inverse
        && rising.stream == falling.stream
        && rising.rest == falling.rest
        && rising.line().ends_with("_0")
}

fn table(
    path: &Path,
    name: &Name,
    files: &[(PathBuf, Name)],
    with_offsets: bool,
    reader: &mut Reader,
) -> Result<Table> {
    let onsets = numbers(path, reader)?;
    let is_half_second = name.line().ends_with("_500");
    // CatGT always extracts bit 6 of a probe's SY word.
    let is_of_probe = name.stream.contains(".imec") && name.line().ends_with("_6_500");
    let is_sync = name.is("sy")
        || is_of_probe
        || (is_half_second && is_sync_wave(&onsets))
        || is_listed_as_sync(path, reader);
    let values = files.iter().find(|(_, other)| {
        name.is("bft")
            && other.is("bfv")
            && other.stream == name.stream
            && other.line() == name.line()
    });
    let falling = files
        .iter()
        .find(|(_, other)| with_offsets && falls_with(name, other));
    let columns = match (values, falling) {
        (Some((values_path, _)), _) => {
            let values = numbers(values_path, reader)?;
            if values.len() != onsets.len() {
                return Err(unreadable(
                    values_path,
                    format!("it has {} values for {} times", values.len(), onsets.len()),
                )
                .remedy("run CatGT again"));
            }
            codes(&onsets, &values)
        }
        (None, Some((falling_path, _))) => {
            let offsets = next_stops(&onsets, &numbers(falling_path, reader)?);
            vec![
                ("onset", Values::Numbers(onsets)),
                ("offset", Values::Numbers(offsets)),
            ]
        }
        (None, None) => vec![("onset", Values::Numbers(onsets))],
    };
    let stem = file_name(path).trim_end_matches(".txt").to_string();
    let mut table = Table::of(path, &stem, columns)
        .with_unit(SECONDS)
        .with_zero(Zero::FirstSample);
    if is_sync {
        let remark = Remark::Warning(format!(
            "{stem} looks like SpikeGLX's 1 Hz sync wave, and not like stimuli."
        ));
        table = table.with_purpose(Purpose::Unlikely).with_remark(remark);
    }
    if !name.is_adjusted() && !name.stream.contains(".imec") {
        let sentence = format!(
            "The events are the edges in {stem}, on that stream's clock. A probe's drifts from it, unless TPrime has aligned the two."
        );
        table = table.with_remark(Remark::Assumption(sentence));
    }
    Ok(table)
}

/// Whether the `_fyi.txt` of the run names the file, as in `sync_ni=D:/run_g0/run_g0_tcat.nidq.xd_8_0_500.txt`.
fn is_listed_as_sync(path: &Path, reader: &Reader) -> bool {
    let folders = folders_above(parent(path), 2);
    let logs = folders
        .iter()
        .flat_map(|folder| files_in(folder, |name| name.ends_with("_fyi.txt")));
    let names_it =
        |line: &str| line.starts_with("sync_") && line.trim_end().ends_with(&file_name(path));
    logs.filter_map(|log| reader.aside().text(&log).ok())
        .any(|text| text.lines().any(names_it))
}

/// A bit field's value holds until the next change, and 0 is no stimulus.
fn codes(times: &[f64], values: &[f64]) -> Vec<(&'static str, Values)> {
    let rows: Vec<usize> = (0..times.len()).filter(|&row| values[row] != 0.0).collect();
    let column = |of_row: &dyn Fn(usize) -> f64| {
        Values::Numbers(rows.iter().map(|&row| of_row(row)).collect())
    };
    vec![
        ("onset", column(&|row| times[row])),
        (
            "offset",
            column(&|row| times.get(row + 1).copied().unwrap_or(f64::NAN)),
        ),
        ("stimulus", column(&|row| values[row])),
    ]
}

/// A line that never changed leaves an empty file.
fn numbers(path: &Path, reader: &mut Reader) -> Result<Vec<f64>> {
    let content = reader.text(path)?;
    if content.trim().is_empty() {
        return Ok(Vec::new());
    }
    text::from_text(path, &file_name(path), content, None, reader).numbers(0)
}
