//! The events of the Open Ephys GUI: TTL lines and messages in the binary format of any version, and `.events` files.

mod clock;
mod legacy;
mod lines;
mod recordings;
mod saved;
mod session;

use std::path::{Path, PathBuf};

use super::npy::Npy;
use super::source::Pulses;
use crate::Result;
use crate::io::read::files::{files_in, folders_under, parent, relative};
use crate::io::read::reader::{Reader, damaged, file_name, listed};
use crate::io::read::table::{Purpose, Table, Values};
use crate::io::read::zero::Zero;
use crate::parse::acquisition::Edge;
use clock::{Events, Timed};
use lines::Log;
use recordings::Folder;
use session::Session;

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
    let folder = parent(path);
    if file_name(path) == session::STRUCTURE {
        return in_folder(folder, reader);
    }
    if legacy::is_messages(path) {
        return of_legacy_file(path, reader).map(Some);
    }
    if !is_part(path) {
        return Ok(None);
    }
    // Whoever names the bare array and gives a shift has already taken the first sample off.
    let is_shifted = reader.options.event_shift.is_some();
    of_folders(&[folder.into()], folder, is_shifted, reader).map(Some)
}

/// An `.events` file of the original format.
pub(super) fn of_legacy_file(path: &Path, reader: &mut Reader) -> Result<Pulses> {
    let tables = legacy::tables(&[path.into()], reader)?;
    Ok(pulses(tables, reader))
}

/// All events at and under `root`, if there are any.
pub(super) fn in_folder(root: &Path, reader: &mut Reader) -> Result<Option<Pulses>> {
    let mut folders = folders_under(root, MAX_DEPTH);
    folders.retain(|folder| holds_events(folder));
    if !folders.is_empty() {
        return of_folders(&folders, root, false, reader).map(Some);
    }
    let files = files_in(root, |name| name.ends_with(".events"));
    if files.is_empty() {
        return Ok(None);
    }
    let tables = legacy::tables(&files, reader)?;
    Ok(Some(pulses(tables, reader)))
}

fn of_folders(
    paths: &[PathBuf],
    root: &Path,
    is_shifted: bool,
    reader: &mut Reader,
) -> Result<Pulses> {
    let mut folders = Vec::new();
    for path in paths {
        let session = Session::around(path, reader);
        folders.push(Folder {
            path: path.clone(),
            prefix: if paths.len() > 1 {
                relative(path, root).replace("events/", "") + "/"
            } else {
                String::new()
            },
            log: log(path, &session, is_shifted, reader)?,
            session,
        });
    }
    let mut tables = recordings::tables(folders, root, reader);
    if is_shifted {
        tables
            .iter_mut()
            .for_each(|table| table.zero = Zero::Unstated);
    }
    Ok(pulses(tables, reader))
}

/// Messages and sync waves are offered only where there is nothing else.
fn pulses(mut tables: Vec<Table>, reader: &mut Reader) -> Pulses {
    let passed_over = tables
        .iter()
        .filter(|table| table.purpose == Purpose::Unlikely);
    let names: Vec<String> = passed_over.map(|table| table.name.clone()).collect();
    if names.len() == tables.len() {
        tables
            .iter_mut()
            .for_each(|table| table.purpose = Purpose::Candidate);
    } else if !names.is_empty() {
        reader.assume(format!(
"Messages, 1 Hz sync waves and other recordings than the sorted one are no stimuli unless --event-table names them: {}.", listed(names)
));
    }
    Pulses {
        format: FORMAT,
        tables,
    }
}

/// The edges or the messages in one folder.
fn log(folder: &Path, session: &Session, is_shifted: bool, reader: &mut Reader) -> Result<Log> {
    let states = STATES
        .iter()
        .map(|name| folder.join(name))
        .find(|path| path.is_file());
    let is_messages = states.is_none();
    let path = states.unwrap_or(folder.join(MESSAGES));
    let array = Npy::vector(&path, reader);
    if array.as_ref().map_or(is_messages, |array| array.len() == 0) {
        return Ok(Log::default());
    }
    let values = array?.values()?;
    let events = Events {
        folder,
        session,
        stream: session.stream_of(folder, is_messages),
        is_shifted,
    };
    let Timed { seconds, remarks } = events.times(reader)?;
    if values.len() != Some(seconds.len()) {
        let cause = format!(
            "it does not have a value for each of the {} times beside it",
            seconds.len()
        );
        return Err(damaged(&path, cause));
    }
    let mut log = Log {
        remarks,
        ..Log::default()
    };
    match values {
        // A state is the line's number, with a minus where it falls.
        Values::Numbers(states) => {
            let edge = |(time, state): (f64, f64)| Edge {
                time,
                line: state.abs() as u32,
                is_rising: state > 0.0,
            };
            log.edges = seconds.into_iter().zip(states).map(edge).collect();
        }
        texts => log.messages = seconds.into_iter().zip(texts.texts()?).collect(),
    }
    Ok(log)
}
