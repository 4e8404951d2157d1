//! The small files of SpikeGLX and Open Ephys that say when, and how fast, a stream was sampled.

use super::limits::RATES;

/// The header of a file in Open Ephys's original format.
pub(crate) const LEGACY_HEADER_BYTES: usize = 1024;
pub(crate) const LEGACY_MAGIC: &[u8] = b"header.format = 'Open Ephys Data Format'";

/// The value in the last `key=value` of a SpikeGLX `.meta` file, a `params.py` or an Open Ephys header.
pub(crate) fn setting<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let pairs = text
        .split(['\n', ';'])
        .filter_map(|line| line.split_once('='));
    pairs
        .filter(|(name, _)| name.trim() == key)
        .map(|(_, value)| value.trim())
        .next_back()
}

pub(crate) fn rate(text: &str, key: &str) -> Option<f64> {
    setting(text, key)?
        .parse()
        .ok()
        .filter(|rate| RATES.contains(rate))
}

/// A line of `sync_messages.txt`.
#[derive(Debug, PartialEq)]
pub(crate) struct StreamStart {
    /// The stream's folder, as far as the line gives it: `100.Rhythm Data`, or `100.0` before version 0.6.
    pub(crate) folder_ending: String,
    /// Counted from the start of acquisition.
    pub(crate) first_sample: f64,
    pub(crate) rate: f64,
}

pub(crate) fn stream_starts(sync_messages: &str) -> Vec<StreamStart> {
    let start = |line| new_start(line).or_else(|| old_start(line));
    sync_messages
        .lines()
        .filter_map(start)
        .filter(|start| RATES.contains(&start.rate))
        .collect()
}

/// `Start Time for Acquisition Board (100) - Rhythm Data @ 30000 Hz: 90000`
fn new_start(line: &str) -> Option<StreamStart> {
    let (source, rest) = line.strip_prefix("Start Time for ")?.split_once(") - ")?;
    let (stream, rest) = rest.rsplit_once(" @ ")?;
    let (rate, sample) = rest.split_once(" Hz:")?;
    Some(StreamStart {
        folder_ending: format!("{}.{stream}", source.rsplit_once('(')?.1),
        first_sample: sample.trim().parse().ok()?,
        rate: rate.trim().parse().ok()?,
    })
}

/// `Processor: Rhythm FPGA Id: 100 subProcessor: 0 start time: 90000@30000Hz`
fn old_start(line: &str) -> Option<StreamStart> {
    let (id, rest) = line.split_once(" Id: ")?.1.split_once(" subProcessor: ")?;
    let (part, rest) = rest.split_once(" start time: ")?;
    let (sample, rate) = rest.split_once('@')?;
    Some(StreamStart {
        folder_ending: format!("{id}.{part}"),
        first_sample: sample.parse().ok()?,
        rate: rate.split_once("Hz")?.0.parse().ok()?,
    })
}

/// A change of a digital line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edge {
    pub(crate) time: f64,
    /// Counted from 1.
    pub(crate) line: u32,
    pub(crate) is_rising: bool,
}

/// The TTL records of an `.events` file, timed in samples, and the number of recordings that they come from.
pub(crate) fn legacy_edges(bytes: &[u8]) -> (Vec<Edge>, usize) {
    const TTL: u8 = 3;
    let records = bytes
        .get(LEGACY_HEADER_BYTES..)
        .unwrap_or_default()
        .as_chunks::<16>()
        .0;
    let mut recordings = std::collections::BTreeSet::new();
    let mut edges = Vec::new();
    for &[sample @ .., _, _, kind, _, state, channel, low, high] in records {
        if kind == TTL {
            recordings.insert([low, high]);
            edges.push(Edge {
                time: i64::from_le_bytes(sample) as f64,
                line: u32::from(channel) + 1,
                is_rising: state != 0,
            });
        }
    }
    (edges, recordings.len())
}

/// A `messages.events` file.
#[derive(Default)]
pub(crate) struct LegacyMessages {
    /// Each with its sample number.
    pub(crate) messages: Vec<(f64, String)>,
    /// Of the first stream in the first recording.
    pub(crate) start: Option<StreamStart>,
    pub(crate) n_recordings: usize,
}

/// Reads lines such as `12250, tone`. Those that the GUI writes at the start of each recording are no messages.
pub(crate) fn legacy_messages(text: &str) -> LegacyMessages {
    let mut found = LegacyMessages::default();
    for line in text.lines() {
        let line = line.trim_matches(|letter: char| letter == '\0' || letter.is_whitespace());
        let Some((sample, message)) = line.split_once([',', ' ']) else {
            continue;
        };
        let (Ok(sample), message) = (sample.parse::<i64>(), message.trim()) else {
            continue;
        };
        let start = new_start(&format!("{message}: {sample}")).or_else(|| old_start(message));
        if message.to_lowercase().starts_with("software time") {
            found.n_recordings += 1;
        } else if start.is_some() || message.starts_with("Processor: ") {
            found.start = found
                .start
                .or(start.filter(|start| RATES.contains(&start.rate)));
        } else {
            found.messages.push((sample as f64, message.into()));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_of_a_streams_start_are_read() {
        let text = "Software time: 15@1000000Hz\n\
                    Processor: Rhythm FPGA Id: 100 subProcessor: 0 start time: 900@20000Hz\n\
                    Start Time for NI-DAQmx (102) - PXI-6133 @ 2500 Hz: 7\r\n";
        let start = |ending: &str, first_sample, rate| StreamStart {
            folder_ending: ending.into(),
            first_sample,
            rate,
        };
        assert_eq!(
            stream_starts(text),
            [
                start("100.0", 900.0, 20000.0),
                start("102.PXI-6133", 7.0, 2500.0)
            ]
        );
    }
}
