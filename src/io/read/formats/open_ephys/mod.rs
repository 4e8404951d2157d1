//! The events of the Open Ephys GUI: TTL lines and messages in the binary format of any version, and `.events` files.

mod clock;

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::npy::Npy;
use super::source::{Pulses, is_sync_wave};
use crate::Result;
use crate::io::read::files::{files_in, folders_under, parent, relative};
use crate::io::read::reader::{Reader, Remark, damaged, file_name, listed, unreadable};
use crate::io::read::table::{Purpose, Table, Values};
use crate::parse::acquisition::{self, Edge, LEGACY_HEADER_BYTES};
use clock::Session;

const FORMAT: &str = "Open Ephys events";
/// As in `Record Node 101/experiment1/recording1/events/STREAM/TTL`.
const MAX_DEPTH: usize = 6;
const STATES: [&str; 2] = ["states.npy", "channel_states.npy"];
const MESSAGES: &str = "text.npy";

fn holds_events(folder: &Path) -> bool {
    let holds = |name: &&str| folder.join(name).is_file();
    (STATES.iter().any(holds) || holds(&MESSAGES))
        && ["timestamps.npy", "sample_numbers.npy"].iter().any(holds)
}

/// Whether the file is one of those in a folder of events.
pub(super) fn is_part(path: &Path) -> bool {
    const PARTS: [&str; 7] = [
        "timestamps.npy",
        "sample_numbers.npy",
        "full_words.npy",
        "channels.npy",
        STATES[0],
        STATES[1],
        MESSAGES,
    ];
    PARTS.contains(&file_name(path).as_str()) && holds_events(parent(path))
}

/// The events that `path` is a part of, if it is.
pub(super) fn of_file(path: &Path, reader: &mut Reader) -> Result<Option<Pulses>> {
    let (name, folder) = (file_name(path), parent(path));
    if name == clock::STRUCTURE {
        return in_folder(folder, reader);
    }
    if !is_part(path) {
        return Ok(None);
    }
    // Whoever names the bare array and gives a shift has already taken the first sample off.
    let is_shifted = reader.options.event_shift.is_some();
    Ok(Some(pulses(
        tables(folder, "", is_shifted, reader)?,
        reader,
    )))
}

/// All events at and under `root`, if there are any.
pub(super) fn in_folder(root: &Path, reader: &mut Reader) -> Result<Option<Pulses>> {
    let mut folders = folders_under(root, MAX_DEPTH);
    folders.retain(|folder| holds_events(folder));
    let mut all = Vec::new();
    for folder in &folders {
        let prefix = if folders.len() > 1 {
            relative(folder, root).replace("events/", "") + "/"
        } else {
            String::new()
        };
        all.extend(tables(folder, &prefix, false, reader)?);
    }
    if folders.is_empty() {
        let legacy = files_in(root, |name| {
            name.ends_with(".events") && !name.starts_with("messages")
        });
        return legacy
            .first()
            .map(|path| of_legacy_file(path, reader))
            .transpose();
    }
    Ok(Some(pulses(all, reader)))
}

/// Messages and sync waves are offered only where there is nothing else.
fn pulses(mut tables: Vec<Table>, reader: &mut Reader) -> Pulses {
    let passed_over = tables
        .iter()
        .filter(|table| table.purpose == Purpose::Unlikely)
        .map(|table| &table.name);
    let names = listed(passed_over.clone());
    if tables
        .iter()
        .all(|table| table.purpose == Purpose::Unlikely)
    {
        tables
            .iter_mut()
            .for_each(|table| table.purpose = Purpose::Candidate);
    } else if passed_over.count() > 0 {
        reader.assume(format!(
            "Messages and 1 Hz sync waves are no stimuli unless --event-table names them: {names}."
        ));
    }
    Pulses {
        format: FORMAT,
        tables,
    }
}

/// Seconds from the first saved sample, and what has to be said of them.
struct Timed {
    seconds: Vec<f64>,
    remarks: Vec<Remark>,
}

fn tables(
    folder: &Path,
    prefix: &str,
    is_shifted: bool,
    reader: &mut Reader,
) -> Result<Vec<Table>> {
    let states = STATES
        .iter()
        .map(|name| folder.join(name))
        .find(|path| path.is_file());
    let path = states.clone().unwrap_or(folder.join(MESSAGES));
    let array = Npy::vector(&path, reader);
    if array
        .as_ref()
        .map_or(states.is_none(), |array| array.len() == 0)
    {
        return Ok(Vec::new());
    }
    let values = array?.values()?;
    let Timed { seconds, remarks } = times(folder, states.is_none(), is_shifted, reader)?;
    if values.len() != Some(seconds.len()) {
        return Err(damaged(
            &path,
            format!(
                "it does not have a value for each of the {} times beside it",
                seconds.len()
            ),
        ));
    }
    let tables = match values {
        // A state is the line's number, with a minus where it falls.
        Values::Numbers(states) => {
            let edge = |(&time, state): (&f64, f64)| Edge {
                time,
                line: state.abs() as u32,
                is_rising: state > 0.0,
            };
            lines(
                folder,
                prefix,
                seconds.iter().zip(states).map(edge).collect(),
                reader,
            )
        }
        texts => {
            let table = Table::of(
                folder,
                &format!("{prefix}messages"),
                vec![("onset_s", Values::Numbers(seconds)), ("stimulus", texts)],
            );
            vec![table.with_purpose(Purpose::Unlikely)]
        }
    };
    Ok(tables
        .into_iter()
        .map(|table| remarks.iter().cloned().fold(table, Table::with_remark))
        .collect())
}

fn times(folder: &Path, is_messages: bool, is_shifted: bool, reader: &mut Reader) -> Result<Timed> {
    let session = Session::around(folder, reader);
    let whole = std::fs::canonicalize(folder).unwrap_or(folder.into());
    let (streams, probes) = (session.streams(), session.probe_streams());
    let mut stream = file_name(parent(&whole));
    // Messages are stamped by the main stream, and a folder that was copied out has lost its stream's name.
    if session.first_sample(&stream).is_none() && (is_messages || streams.len() == 1) {
        stream = streams.first().cloned().unwrap_or(stream);
    }
    let (numbers, stamps) = (
        folder.join("sample_numbers.npy"),
        folder.join("timestamps.npy"),
    );
    let mut remarks = Vec::new();

    if !probes.is_empty() && !probes.contains(&stream) && !is_shifted {
        let seconds = if numbers.is_file() && stamps.is_file() {
            Npy::vector(&stamps, reader)?.numbers()?
        } else {
            vec![-1.0]
        };
        let probe = session
            .synchronised(&probes[0])
            .filter(|_| seconds.iter().all(|&time| time >= 0.0));
        if probe.is_none() || probes.len() > 1 {
            let used = probe.as_ref().map_or(&stream, |probe| &probe.name);
            remarks.push(Remark::Warning(format!(
                "The events are on the clock of {used}. Spikes from another stream drift from it; see --event-scale and --event-shift."
            )));
        }
        if let Some(probe) = probe {
            let scale = probe.duration / (probe.ends[1] - probe.ends[0]);
            remarks.push(Remark::Assumption(format!(
                "The events are moved to the samples of {} by the GUI's synchronised timestamps.",
                probe.name
            )));
            return Ok(Timed {
                seconds: seconds
                    .iter()
                    .map(|time| (time - probe.ends[0]) * scale)
                    .collect(),
                remarks,
            });
        }
    }

    let array = Npy::vector(if numbers.is_file() { &numbers } else { &stamps }, reader)?;
    let is_samples = numbers.is_file() || array.is_integer();
    let rate = session.rate(&stream).or(reader.sample_rate);
    let first = session.first_sample(&stream).filter(|_| !is_shifted);
    let rate = rate
        .or((!is_samples && first.is_none()).then_some(1.0))
        .ok_or_else(|| {
            unreadable(
                folder,
                "its times are in samples, and no structure.oebin above it states the sample rate",
            )
            .remedy("pass --sample-rate HZ")
        })?;
    remarks.push(origin_remark(
        folder,
        first.map(|first| first / rate),
        reader,
    ));
    let per_value = if is_samples { 1.0 } else { rate };
    let seconds = array
        .numbers()?
        .iter()
        .map(|value| (value * per_value - first.unwrap_or(0.0)) / rate)
        .collect();
    Ok(Timed { seconds, remarks })
}

/// `start` is how long after the start of acquisition the recording began, if that is taken off.
fn origin_remark(path: &Path, start: Option<f64>, reader: &Reader) -> Remark {
    match start {
        Some(start) => Remark::Assumption(format!("The events count from the recording's first sample, {start:.6} s after the start of acquisition.")),
        None if reader.options.event_shift.is_some() => {
            Remark::Assumption("The events count from the start of acquisition, before --event-shift.".into())
        }
        None => Remark::Problem(
            unreadable(path, "its times count from the start of acquisition, and neither continuous data nor sync_messages.txt gives the recording's first sample")
                .remedy("keep it within its recording folder, or pass --event-shift with minus the seconds before the recording began, or 0"),
        ),
    }
}

/// A table for each line, with a row for each pulse. If the options speak of a column `line`, one table for all.
fn lines(path: &Path, prefix: &str, edges: Vec<Edge>, reader: &Reader) -> Vec<Table> {
    let mut by_line: BTreeMap<u32, Vec<[f64; 2]>> = BTreeMap::new();
    for edge in edges {
        let pulses = by_line.entry(edge.line).or_default();
        match pulses.last_mut() {
            _ if edge.is_rising => pulses.push([edge.time, f64::NAN]),
            Some([_, end]) if end.is_nan() => *end = edge.time,
            _ => {}
        }
    }
    by_line.retain(|_, pulses| !pulses.is_empty());
    let table = |name: &str, pulses: &[[f64; 2]]| {
        let side = |side: usize| Values::Numbers(pulses.iter().map(|pulse| pulse[side]).collect());
        let remark = Remark::Assumption(format!(
            "Each pulse of {prefix}{name} is an event, from its rising edge to its falling edge."
        ));
        Table::of(
            path,
            &format!("{prefix}{name}"),
            vec![("onset_s", side(0)), ("offset_s", side(1))],
        )
        .with_remark(remark)
    };
    let options = reader.options;
    if options
        .event_filter
        .iter()
        .chain(&options.stimulus_column)
        .any(|text| text.starts_with("line"))
    {
        let numbers = by_line
            .iter()
            .flat_map(|(&line, pulses)| std::iter::repeat_n(f64::from(line), pulses.len()));
        let numbers = Table::of(
            path,
            "lines",
            vec![("line", Values::Numbers(numbers.collect()))],
        );
        return vec![
            table(
                "lines",
                &by_line.into_values().flatten().collect::<Vec<_>>(),
            )
            .beside(&numbers),
        ];
    }
    let of_line = |(line, pulses): (u32, Vec<[f64; 2]>)| {
        let table = table(&format!("line{line}"), &pulses);
        let is_half_high = pulses
            .first()
            .is_some_and(|[onset, offset]| (offset - onset - 0.5).abs() < 0.01);
        if !is_half_high || !is_sync_wave(&pulses.iter().map(|pulse| pulse[0]).collect::<Vec<_>>())
        {
            return table;
        }
        let remark = Remark::Warning(format!(
            "{} looks like a 1 Hz sync wave, and not like stimuli.",
            table.name
        ));
        table.with_purpose(Purpose::Unlikely).with_remark(remark)
    };
    by_line.into_iter().map(of_line).collect()
}

/// An `.events` file of the original format. The first sample leads the first record of each `.continuous` file.
pub(super) fn of_legacy_file(path: &Path, reader: &mut Reader) -> Result<Pulses> {
    let bytes = reader.bytes(path)?;
    let (mut edges, n_recordings) = acquisition::legacy_edges(&bytes);
    let start_of = |path: &PathBuf| {
        let mut start = [0; LEGACY_HEADER_BYTES + 8];
        std::fs::File::open(path)
            .ok()?
            .read_exact(&mut start)
            .ok()
            .map(|()| start)
    };
    let signal = files_in(parent(path), |name| name.ends_with(".continuous"))
        .first()
        .and_then(start_of);
    let rate_in = |file: &[u8]| {
        acquisition::rate(
            &String::from_utf8_lossy(file.get(..LEGACY_HEADER_BYTES)?),
            "header.sampleRate",
        )
    };
    let rate = signal
        .and_then(|signal| rate_in(&signal))
        .or(rate_in(&bytes))
        .or(reader.sample_rate);
    let rate = rate.ok_or_else(|| {
        unreadable(
            path,
            "its times are in samples, and nothing states the sample rate",
        )
        .remedy("pass --sample-rate HZ")
    })?;
    let first = signal.and_then(|signal| {
        signal
            .last_chunk()
            .map(|&sample| i64::from_le_bytes(sample) as f64)
    });
    edges
        .iter_mut()
        .for_each(|edge| edge.time = (edge.time - first.unwrap_or(0.0)) / rate);
    let mut remarks = vec![origin_remark(path, first.map(|first| first / rate), reader)];
    if n_recordings > 1 {
        let error = unreadable(
            path,
            format!(
                "it joins {n_recordings} recordings, and the pauses between them are missing from the sorter's clock"
            ),
        );
        remarks.push(Remark::Problem(
            error.remedy("give the onsets in a table, on the clock of the spikes"),
        ));
    }
    let tables = lines(path, "", edges, reader)
        .into_iter()
        .map(|table| remarks.iter().cloned().fold(table, Table::with_remark));
    Ok(pulses(tables.collect(), reader))
}
