//! The original format. All experiments share a folder, and the recordings of one share their files.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::clock::restart;
use super::lines::Log;
use super::saved::{GIVE_A_TABLE, Saved, without_first_sample};
use crate::Result;
use crate::io::read::files::{files_in, parent, split_name};
use crate::io::read::reader::{Reader, Remark, file_name, unreadable};
use crate::io::read::table::Table;
use crate::io::read::zero::Zero;
use crate::parse::acquisition::{self, LEGACY_HEADER_BYTES};

/// A record of a `.continuous` file begins with the number of its first sample.
const RECORD_BYTES: u64 = 2070;
const RECORD_SAMPLES: usize = 1024;

pub(super) fn is_messages(path: &Path) -> bool {
    let name = file_name(path);
    name.starts_with("messages") && name.ends_with(".events")
}

/// A file's name without its experiment, and that. The second experiment's files end in `_2`, but so does
/// `100_2.continuous`, which is the first experiment's second channel.
fn experiment(path: &Path) -> (String, u32) {
    let (stem, extension) = split_name(path);
    let numbered = stem
        .rsplit_once('_')
        .and_then(|(rest, number)| Some((rest.to_string(), number.parse().ok()?)));
    let is_experiment = |(rest, number): &(String, u32)| {
        *number >= 2 && (extension == "events" || rest.contains('_'))
    };
    numbered.filter(is_experiment).unwrap_or((stem, 1))
}

/// The tables of these `.events` files. Their names lead with the file's where that is needed to tell them apart.
pub(super) fn tables(paths: &[PathBuf], reader: &mut Reader) -> Result<Vec<Table>> {
    let has_experiments = paths
        .iter()
        .any(|path| experiment(path).1 != experiment(&paths[0]).1);
    let mut tables = Vec::new();
    for path in paths {
        let n_alike = paths
            .iter()
            .filter(|other| is_messages(other) == is_messages(path))
            .count();
        let prefix = if n_alike > 1 {
            split_name(path).0 + "/"
        } else {
            String::new()
        };
        let zero = match has_experiments {
            true => Zero::FirstSampleOf(format!("experiment {}", experiment(path).1)),
            false => Zero::FirstSample,
        };
        let log = match is_messages(path) && paths.len() > 1 {
            true => reader
                .optional("A file of messages", |reader| log(path, reader))
                .unwrap_or_default(),
            false => log(path, reader)?,
        };
        tables.extend(log.tables(path, &prefix, &zero, reader));
    }
    Ok(tables)
}

fn log(path: &Path, reader: &mut Reader) -> Result<Log> {
    let bytes = reader.bytes(path)?;
    let (mut log, mut start) = (Log::default(), None);
    let n_recordings;
    if is_messages(path) {
        let found = acquisition::legacy_messages(&String::from_utf8_lossy(&bytes));
        (log.messages, n_recordings, start) = (found.messages, found.n_recordings, found.start);
    } else {
        (log.edges, n_recordings) = acquisition::legacy_edges(&bytes);
    }
    let signal = Signal::beside(path);
    let rate = signal.as_ref().and_then(|signal| signal.rate);
    let rate = rate
        .or(rate_in(&bytes))
        .or(start.as_ref().map(|start| start.rate))
        .or(reader.sample_rate);
    let rate = rate.ok_or_else(|| {
        unreadable(
            path,
            "its times are in samples, and nothing states the sample rate",
        )
        .remedy("pass --sample-rate HZ")
    })?;
    if signal.is_none() && n_recordings > 1 {
        let cause = format!(
            "it joins {n_recordings} recordings, and no .continuous file beside it gives the pauses between them"
        );
        log.remarks.push(Remark::Problem(
            unreadable(path, cause).remedy(GIVE_A_TABLE),
        ));
    }
    let saved = signal
        .map(|signal| signal.saved)
        .or(start.map(|start| Saved::from_first(start.first_sample)));
    match &saved {
        Some(saved) => log.remarks.extend(saved.remarks(rate, path)),
        None => log.remarks.push(without_first_sample(path, reader)),
    }
    log.remarks.extend(restart(
        &Vec::from_iter(log.edges.iter().map(|edge| edge.time)),
        rate,
        path,
    ));
    let of_edges = log.edges.iter_mut().map(|edge| &mut edge.time);
    for time in of_edges.chain(log.messages.iter_mut().map(|(time, _)| time)) {
        *time = saved.as_ref().map_or(*time, |saved| saved.place(*time)) / rate;
    }
    Ok(log)
}

fn rate_in(file: &[u8]) -> Option<f64> {
    acquisition::rate(
        &String::from_utf8_lossy(file.get(..LEGACY_HEADER_BYTES)?),
        "header.sampleRate",
    )
}

/// What a `.continuous` file says of the samples that were saved.
struct Signal {
    rate: Option<f64>,
    saved: Saved,
}

impl Signal {
    /// One of the same experiment as the file `events`, and of the same stream if their names say.
    fn beside(events: &Path) -> Option<Self> {
        let (stream, number) = experiment(events);
        let mut paths = files_in(parent(events), |name| name.ends_with(".continuous"));
        paths.retain(|path| experiment(path).1 == number);
        let own = paths
            .iter()
            .find(|path| file_name(path).starts_with(&format!("{stream}_")));
        let mut file = File::open(own.or(paths.first())?).ok()?;
        let mut header = [0; LEGACY_HEADER_BYTES];
        file.read_exact(&mut header).ok()?;
        // A record that was cut short still counts, if its number is whole.
        let body = file
            .metadata()
            .ok()?
            .len()
            .checked_sub(LEGACY_HEADER_BYTES as u64 + 8)?;
        let number_of = |record: usize| {
            let mut number = [0; 8];
            file.seek(SeekFrom::Start(
                LEGACY_HEADER_BYTES as u64 + record as u64 * RECORD_BYTES,
            ))
            .ok()?;
            file.read_exact(&mut number).ok()?;
            Some(i64::from_le_bytes(number) as f64)
        };
        let saved = Saved::search(
            (body / RECORD_BYTES + 1) as usize,
            RECORD_SAMPLES,
            number_of,
        )?;
        Some(Self {
            rate: rate_in(&header),
            saved,
        })
    }
}
