//! Open Ephys's streams, experiments, pauses, restarts and lost samples. Where a layout needs the numbers of all
//! samples, it is too large to keep, so these tests write their synthetic files themselves.

use std::ops::Range;

use serde_json::json;

use super::*;
use crate::refused;
use crate::support::Sandbox;

/// The slowest that passes for a stream of spikes, and has the events on its grid.
const RATE: i64 = 12_000;
const BOARD: &str = "Acquisition_Board-100.board";
const CARD: &str = "NI-DAQmx-104.card";

/// The true events' edges, as samples of the sorted file. Every second one falls.
fn edges() -> Vec<i64> {
    let onsets = (0..12).map(|trial| (4 + 3 * trial) * RATE);
    onsets.flat_map(|onset| [onset, onset + RATE / 4]).collect()
}

fn later(samples: &[i64], by: i64) -> Vec<i64> {
    samples.iter().map(|sample| sample + by).collect()
}

fn in_seconds(samples: &[i64]) -> Vec<f64> {
    samples
        .iter()
        .map(|&sample| sample as f64 / RATE as f64)
        .collect()
}

struct Rig(Sandbox);

impl Rig {
    fn new() -> Self {
        Self(Sandbox::new())
    }

    fn bytes(&self, name: &str, bytes: &[u8]) {
        self.0.write(name, bytes);
    }

    fn array<const N: usize>(&self, name: &str, kind: &str, items: Vec<[u8; N]>) {
        let header = format!(
            "{{'descr': '{kind}', 'fortran_order': False, 'shape': ({},), }}",
            items.len()
        );
        let header = format!("{header:117}\n");
        self.bytes(
            name,
            &[
                b"\x93NUMPY\x01\x00\x76\x00",
                header.as_bytes(),
                items.as_flattened(),
            ]
            .concat(),
        );
    }

    fn times(&self, folder: &str, numbers: &[i64], stamps: &[f64]) {
        self.array(
            &format!("{folder}/sample_numbers.npy"),
            "<i8",
            numbers.iter().map(|x| x.to_le_bytes()).collect(),
        );
        self.array(
            &format!("{folder}/timestamps.npy"),
            "<f8",
            stamps.iter().map(|x| x.to_le_bytes()).collect(),
        );
    }

    fn structure(&self, recording: &str, streams: &[&str]) {
        let entry = |name: &&str| json!({"folder_name": format!("{name}/"), "sample_rate": RATE});
        let structure = json!({"continuous": Vec::from_iter(streams.iter().map(entry))});
        self.0.write(
            &format!("{recording}/structure.oebin"),
            structure.to_string(),
        );
    }

    /// A stream that has saved the samples with these numbers.
    fn stream(&self, recording: &str, name: &str, runs: &[Range<i64>]) {
        let numbers: Vec<i64> = runs.iter().cloned().flatten().collect();
        self.times(
            &format!("{recording}/continuous/{name}"),
            &numbers,
            &in_seconds(&numbers),
        );
    }

    fn pulses(&self, recording: &str, source: &str, numbers: &[i64], stamps: &[f64]) {
        let folder = format!("{recording}/events/{source}/TTL");
        self.times(&folder, numbers, stamps);
        let states = [1i16, -1].into_iter().cycle().take(numbers.len());
        self.array(
            &format!("{folder}/states.npy"),
            "<i2",
            states.map(i16::to_le_bytes).collect(),
        );
    }

    /// A whole recording of the board alone.
    fn recording(&self, name: &str, runs: &[Range<i64>], edges: &[i64]) {
        self.structure(name, &[BOARD]);
        self.stream(name, BOARD, runs);
        self.pulses(name, BOARD, edges, &in_seconds(edges));
    }

    /// A `.continuous` file of the original format, whose records begin with these numbers.
    fn signal(&self, name: &str, firsts: impl Iterator<Item = i64>) {
        let records = firsts.flat_map(|first| [&first.to_le_bytes()[..], &[0; 2062]].concat());
        self.bytes(name, &[legacy_header(), records.collect()].concat());
    }

    fn legacy_pulses(&self, name: &str, edges: &[i64]) {
        let record = |(edge, state): (&i64, u8)| {
            [edge.to_le_bytes(), [0, 0, 3, 100, state, 0, 0, 0]].concat()
        };
        let records = edges
            .iter()
            .zip([1, 0].into_iter().cycle())
            .flat_map(record);
        self.bytes(name, &[legacy_header(), records.collect()].concat());
    }

    fn options(&self, events: &str, more: &str) -> String {
        format!("events = {:?}; {more}", self.0.path(events))
    }

    #[track_caller]
    fn read(&self, events: &str, more: &str) -> Recording {
        open("truth/spikes.csv", &self.options(events, more))
    }
}

fn legacy_header() -> Vec<u8> {
    let header =
        format!("header.format = 'Open Ephys Data Format';\nheader.sampleRate = {RATE};\n");
    format!("{header:1024}").into()
}

/// A few samples, from this number on.
fn from(first: i64) -> [Range<i64>; 1] {
    [Range {
        start: first,
        end: first + 100,
    }]
}

#[test]
fn lost_samples_move_the_later_pulses() {
    let rig = Rig::new();
    let edges = edges();
    let numbers = [later(&edges[..2], 500), later(&edges[2..], 1700)].concat();
    rig.recording("recording1", &[500..60_500, 61_700..61_800], &numbers);
    let recording = rig.read("recording1", "");
    assert_true_times(&recording);
    assert_warns(&recording, &["lost samples", "from 5.000 s on, of 0.100 s"]);
}

#[test]
fn a_counter_that_restarts_is_refused() {
    let rig = Rig::new();
    let edges = edges();
    rig.recording(
        "recording1",
        &from(0),
        &[&edges[..12], &later(&edges[12..], -20 * RATE)].concat(),
    );
    refused(
        &file("truth/spikes.csv"),
        &rig.options("recording1", ""),
        &["jump back from 19.250 to 2.000 s"],
    );
    rig.recording("recording1", &[900..1000, 0..100], &edges);
    refused(
        &file("truth/spikes.csv"),
        &rig.options("recording1", ""),
        &["saved samples jump back"],
    );
}

#[test]
fn a_cards_pulses_go_to_the_boards_samples_even_if_their_stamps_restart() {
    let rig = Rig::new();
    rig.structure("recording1", &[CARD, BOARD]);
    rig.stream("recording1", BOARD, &from(RATE));
    rig.stream("recording1", CARD, &from(77));
    let (numbers, mut stamps) = (later(&edges(), 5000), in_seconds(&later(&edges(), RATE)));
    rig.pulses("recording1", CARD, &numbers, &stamps);
    assert_true_times(&rig.read("recording1", ""));
    assert_quiet(&rig.read("recording1", ""));

    stamps[0] = -1.0;
    stamps[15..].iter_mut().for_each(|stamp| *stamp -= 25.0);
    rig.pulses("recording1", CARD, &numbers, &stamps);
    assert_true_times(&rig.read("recording1", ""));
    assert_warns(&rig.read("recording1", ""), &["jump back: 10 of 24"]);

    rig.pulses("recording1", CARD, &numbers, &[-1.0; 24]);
    assert_warns(
        &rig.read("recording1", ""),
        &["on the clock of NI-DAQmx", "another zero"],
    );
}

#[test]
fn a_plugins_pulses_and_the_messages_find_their_stream() {
    let rig = Rig::new();
    rig.structure("recording1", &["Rhythm-100.board", CARD]);
    rig.stream("recording1", "Rhythm-100.board", &from(900));
    rig.stream("recording1", CARD, &from(0));
    let numbers = later(&edges(), 900);
    rig.pulses(
        "recording1",
        "Network_Events-108.board",
        &numbers,
        &[-1.0; 24],
    );
    let onsets: Vec<i64> = numbers.into_iter().step_by(2).collect();
    rig.times("recording1/events/MessageCenter", &onsets, &[-1.0; 12]);
    rig.array(
        "recording1/events/MessageCenter/text.npy",
        "|S4",
        vec![*b"tone"; 12],
    );
    for options in ["", "event_table = 'messages'; stimulus_duration = 250"] {
        assert_true_times(&rig.read("recording1", options));
        assert_quiet(&rig.read("recording1", options));
    }
}

#[test]
fn edges_that_are_listed_twice_count_once() {
    let rig = Rig::new();
    rig.recording("recording1", &from(0), &edges().repeat(2));
    assert_true_times(&rig.read("recording1", ""));
    assert_warns(&rig.read("recording1", ""), &["twice", ": 12."]);
}

#[test]
fn recordings_are_joined_only_where_the_spikes_fit_them_end_to_end() {
    let rig = Rig::new();
    let edges = edges();
    let seconds = |start: i64, end: i64| {
        [Range {
            start: start * RATE,
            end: end * RATE,
        }]
    };
    rig.recording("experiment1/recording1", &seconds(1, 3), &[]);
    rig.recording(
        "experiment1/recording2",
        &seconds(5, 23),
        &later(&edges[..12], 3 * RATE),
    );
    rig.recording(
        "experiment1/recording3",
        &seconds(30, 51),
        &later(&edges[12..], 10 * RATE),
    );
    assert_true_times(&rig.read("experiment1", ""));
    assert_warns(
        &rig.read("experiment1", ""),
        &["3 recordings", "end to end"],
    );
    assert_warns(
        &rig.read("experiment1/recording3", ""),
        &["--event-shift 20,"],
    );

    rig.recording(
        "experiment1/recording3",
        &seconds(30, 35),
        &later(&edges[..2], 30 * RATE),
    );
    assert_warns(
        &rig.read("experiment1/recording3", ""),
        &["which lasts 5.000 s", "other recordings"],
    );

    rig.recording(
        "experiment1/recording3",
        &seconds(30, 71),
        &later(&edges, 30 * RATE),
    );
    refused(
        &file("truth/spikes.csv"),
        &rig.options("experiment1", "event_table = 'all'"),
        &["several recordings"],
    );
    assert_true_times(&rig.read("experiment1/recording3", ""));
    assert_quiet(&rig.read("experiment1/recording3", ""));
}

#[test]
fn the_original_format_has_experiments_pauses_and_messages() {
    let rig = Rig::new();
    rig.signal("node/100_2.continuous", [100].into_iter());
    rig.legacy_pulses("node/all_channels.events", &later(&edges(), 100));
    // The second experiment was paused for 3,000 samples before its first pulse.
    rig.signal(
        "node/100_2_2.continuous",
        [700, 1724, 5748, 6772].into_iter(),
    );
    rig.legacy_pulses("node/all_channels_2.events", &later(&edges(), 3700));
    let messages = later(&edges(), 3700)
        .into_iter()
        .step_by(2)
        .map(|sample| format!("{sample}, a tone\n"));
    let start = "1714953600000, Software Time (milliseconds)\n700, Start Time for Board (100) - Data @ 12000 Hz\n";
    rig.0.write(
        "node/messages_2.events",
        &(start.to_string() + &messages.collect::<String>()),
    );

    assert_true_times(&rig.read("node/all_channels.events", ""));
    assert_true_times(&rig.read("node/all_channels_2.events", ""));
    assert_true_times(&rig.read("node", "event_table = 'messages'; stimulus_duration = 250"));
    assert_eq!(
        first_stimuli(&rig.read("node/messages_2.events", "")),
        ["a tone"; 3]
    );
    refused(
        &file("truth/spikes.csv"),
        &rig.options("node", ""),
        &["all_channels/line1", "all_channels_2/line1"],
    );
}
