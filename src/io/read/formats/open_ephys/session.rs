//! A `recordingN` folder of the binary format: its streams, which of them times a folder of events, and which was sorted.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::saved::Saved;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::files::{entries, folders_above, parent};
use crate::io::read::formats::npy::Npy;
use crate::io::read::reader::{Reader, file_name};
use crate::parse::acquisition::{StreamStart, stream_starts};
use crate::parse::limits::RATES;

pub(super) const STRUCTURE: &str = "structure.oebin";
/// In Hz. A slower stream holds no spikes.
const SLOWEST_SORTED: f64 = 10_000.0;

pub(super) struct Session {
    pub(super) folder: PathBuf,
    structure: Value,
    starts: Vec<StreamStart>,
}

pub(super) fn is_recording(folder: &Path) -> bool {
    [STRUCTURE, "sync_messages.txt", "continuous"]
        .iter()
        .any(|name| folder.join(name).exists())
}

/// Whether the path of the sorting, or of the data that it was made from, has this part.
pub(super) fn is_sorted_from(part: &str, reader: &Reader) -> bool {
    let has_part = |path: &String| {
        let ends_word =
            |(at, _): (usize, &str)| !path[at + part.len()..].starts_with(char::is_alphanumeric);
        path.match_indices(part).any(ends_word)
    };
    reader.sorted_paths.iter().any(has_part)
}

impl Session {
    /// The recording that a folder of events belongs to, as far as its files are there.
    pub(super) fn around(events: &Path, reader: &mut Reader) -> Self {
        let folder = folders_above(events, 4)
            .into_iter()
            .find(|folder| is_recording(folder));
        let folder = folder.unwrap_or(events.into());
        let folder = std::fs::canonicalize(&folder).unwrap_or(folder);
        let mut text = |name: &str| reader.text(&folder.join(name)).unwrap_or_default();
        Self {
            structure: serde_json::from_str(&text(STRUCTURE)).unwrap_or_default(),
            starts: stream_starts(&text("sync_messages.txt")),
            folder,
        }
    }

    /// As in `experiment1/recording2`.
    pub(super) fn name(&self) -> String {
        format!(
            "{}/{}",
            file_name(parent(&self.folder)),
            file_name(&self.folder)
        )
    }

    /// The entries of one kind in the structure, each with the first part of its folder's name.
    fn listed(&self, kind: &str) -> impl Iterator<Item = (&str, &Value)> {
        let entries = self.structure[kind].as_array().into_iter().flatten();
        entries.filter_map(|entry| Some((entry["folder_name"].as_str()?.split('/').next()?, entry)))
    }

    fn entry(&self, folder: &str) -> Option<&Value> {
        let mut entries = self.listed("continuous").chain(self.listed("events"));
        entries
            .find(|(name, _)| *name == folder)
            .map(|(_, entry)| entry)
    }

    fn start(&self, stream: &str) -> Option<&StreamStart> {
        self.starts
            .iter()
            .find(|start| stream.ends_with(&start.folder_ending))
    }

    pub(super) fn rate(&self, stream: &str) -> Option<f64> {
        let listed = self
            .entry(stream)
            .and_then(|entry| entry["sample_rate"].as_f64());
        listed
            .filter(|rate| RATES.contains(rate))
            .or(self.start(stream).map(|start| start.rate))
    }

    fn array(&self, stream: &str, name: &str) -> Option<Npy> {
        Npy::glance(&self.folder.join("continuous").join(stream).join(name))
    }

    /// Before version 0.6, `timestamps.npy` held the sample numbers.
    pub(super) fn saved(&self, stream: &str) -> Option<Saved> {
        let numbers = self.array(stream, "sample_numbers.npy");
        let numbers =
            numbers.or_else(|| self.array(stream, "timestamps.npy").filter(Npy::is_integer));
        let searched =
            numbers.and_then(|mut numbers| Saved::search(numbers.len(), 1, |at| numbers.at(at)));
        searched.or(self
            .start(stream)
            .map(|start| Saved::from_first(start.first_sample)))
    }

    /// The timestamps of a stream, which the GUI has put on one clock with those of the others.
    pub(super) fn stamps(&self, stream: &str) -> Option<Npy> {
        self.array(stream, "timestamps.npy")
            .filter(|stamps| !stamps.is_integer())
    }

    /// The streams that were saved, in the order of the signal chain if the structure gives it.
    fn streams(&self) -> Vec<String> {
        let mut streams: Vec<String> = self
            .listed("continuous")
            .map(|(name, _)| name.into())
            .collect();
        for folder in entries(&self.folder.join("continuous")).unwrap_or_default() {
            if folder.is_dir() && !streams.contains(&file_name(&folder)) {
                streams.push(file_name(&folder));
            }
        }
        streams
    }

    /// The stream whose samples number the events in `folder`. A plugin's folder has only the stream's short name,
    /// messages go by the main stream, and a folder that was copied out has lost its stream's name.
    pub(super) fn stream_of(&self, folder: &Path, is_messages: bool) -> String {
        let whole = std::fs::canonicalize(folder).unwrap_or(folder.into());
        let own = match file_name(parent(&whole)) {
            above if above == "events" => file_name(&whole),
            above => above,
        };
        let streams = self.streams();
        if streams.contains(&own) || self.start(&own).is_some() {
            return own;
        }
        let short_name = |folder: &str| {
            let stated = self
                .entry(folder)
                .and_then(|entry| entry["stream_name"].as_str());
            let ending = folder.split_once('.').map(|(_, ending)| ending);
            // Before version 0.6 the ending was a number that every source used.
            stated
                .or(ending.filter(|ending| ending.parse::<u32>().is_err()))
                .map(String::from)
        };
        let named = short_name(&own).and_then(|name| {
            streams
                .iter()
                .find(|stream| short_name(stream).as_ref() == Some(&name))
        });
        let main = streams
            .first()
            .filter(|_| is_messages || streams.len() == 1);
        named.or(main).cloned().unwrap_or(own)
    }

    /// The streams that the spikes most likely come from. There are several if nothing tells them apart.
    pub(super) fn sorted_streams(&self, reader: &Reader) -> Vec<String> {
        let mut streams = self.streams();
        streams.retain(|stream| self.rate(stream) > Some(SLOWEST_SORTED));
        let has_their_rate = |stream: &String| {
            let rates = self.rate(stream).zip(reader.sample_rate);
            rates.is_some_and(|(own, theirs)| (own / theirs - 1.0).abs() < 0.01)
        };
        if streams.iter().any(has_their_rate) {
            streams.retain(has_their_rate);
        }
        let mut choice = Choice::new("streams", "");
        for stream in streams {
            let says = |words: &[&str]| words.iter().any(|word| stream.contains(word));
            let probe = stream
                .find("Probe")
                .and_then(|at| stream.get(at..at + "ProbeA".len()));
            let fit = if is_sorted_from(probe.unwrap_or(&stream), reader) {
                Fit::Stated
            } else if says(&["DAQ", "ADC", "Analog"]) {
                Fit::Possible
            } else if says(&["Probe", "Neuropix"]) {
                Fit::Likely
            } else {
                Fit::Fallback
            };
            choice.offer(stream.clone(), fit, stream);
        }
        let best = choice.best_fit().map(|fit| choice.at_least(fit));
        best.into_iter().flatten().cloned().collect()
    }

    /// The seconds that a sorter counts in it.
    pub(super) fn duration(&self, reader: &Reader) -> Option<f64> {
        let stream = self.sorted_streams(reader).into_iter().next()?;
        Some(self.saved(&stream)?.len? / self.rate(&stream)?)
    }
}
