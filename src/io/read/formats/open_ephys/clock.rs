//! Open Ephys counts samples from the start of acquisition, and a sorter from the first sample that was saved.

use std::path::{Path, PathBuf};

use crate::io::read::files::{entries, folders_above};
use crate::io::read::formats::npy::Npy;
use crate::io::read::reader::{Reader, file_name};
use crate::parse::acquisition::{StreamStart, stream_starts};
use crate::parse::limits::RATES;

pub(super) const STRUCTURE: &str = "structure.oebin";

/// A `recordingN` folder.
pub(super) struct Session {
    folder: PathBuf,
    structure: serde_json::Value,
    starts: Vec<StreamStart>,
}

/// A probe's samples on the clock that the GUI gives all streams.
pub(super) struct Probe {
    pub(super) name: String,
    /// The times of its first and last sample.
    pub(super) ends: [f64; 2],
    /// The time between the two, as a sorter counts it.
    pub(super) duration: f64,
}

impl Session {
    /// The recording that a folder of events belongs to, as far as its files are there.
    pub(super) fn around(events: &Path, reader: &mut Reader) -> Self {
        let is_recording = |folder: &PathBuf| {
            [STRUCTURE, "sync_messages.txt", "continuous"]
                .iter()
                .any(|name| folder.join(name).exists())
        };
        let folder = folders_above(events, 4)
            .into_iter()
            .find(is_recording)
            .unwrap_or(events.into());
        let mut text = |name: &str| reader.text(&folder.join(name)).unwrap_or_default();
        Self {
            structure: serde_json::from_str(&text(STRUCTURE)).unwrap_or_default(),
            starts: stream_starts(&text("sync_messages.txt")),
            folder,
        }
    }

    fn start(&self, stream: &str) -> Option<&StreamStart> {
        self.starts
            .iter()
            .find(|start| stream.ends_with(&start.folder_ending))
    }

    pub(super) fn rate(&self, stream: &str) -> Option<f64> {
        let listed = ["continuous", "events"]
            .into_iter()
            .filter_map(|kind| self.structure[kind].as_array())
            .flatten();
        let mut of_stream = listed.filter(|entry| {
            entry["folder_name"]
                .as_str()
                .is_some_and(|name| name.split('/').next() == Some(stream))
        });
        let rate = of_stream
            .find_map(|entry| entry["sample_rate"].as_f64())
            .filter(|rate| RATES.contains(rate));
        rate.or(self.start(stream).map(|start| start.rate))
    }

    /// Before version 0.6, `timestamps.npy` held the sample numbers.
    pub(super) fn first_sample(&self, stream: &str) -> Option<f64> {
        let folder = self.folder.join("continuous").join(stream);
        let numbers = Npy::glance(&folder.join("sample_numbers.npy"));
        let numbers =
            numbers.or_else(|| Npy::glance(&folder.join("timestamps.npy")).filter(Npy::is_integer));
        numbers
            .and_then(Npy::ends)
            .map(|[first, _]| first)
            .or(self.start(stream).map(|start| start.first_sample))
    }

    /// The streams that were saved.
    pub(super) fn streams(&self) -> Vec<String> {
        entries(&self.folder.join("continuous"))
            .unwrap_or_default()
            .iter()
            .map(|folder| file_name(folder))
            .collect()
    }

    /// The streams that hold a Neuropixels probe's spike band.
    pub(super) fn probe_streams(&self) -> Vec<String> {
        let mut streams = self.streams();
        streams.retain(|stream| {
            (stream.contains("Probe") || stream.contains("Neuropix"))
                && self.rate(stream) > Some(10_000.0)
        });
        streams
    }

    /// `None` if the GUI has not synchronised the stream.
    pub(super) fn synchronised(&self, stream: &str) -> Option<Probe> {
        let times = Npy::glance(
            &self
                .folder
                .join("continuous")
                .join(stream)
                .join("timestamps.npy"),
        )?;
        let duration = times.len().checked_sub(1).filter(|_| !times.is_integer())? as f64
            / self.rate(stream)?;
        let ends = times.ends()?;
        let is_sound = ends[0] >= 0.0 && ((ends[1] - ends[0]) / duration - 1.0).abs() < 1e-3;
        is_sound.then(|| Probe {
            name: stream.into(),
            ends,
            duration,
        })
    }
}
