//! The ways in which labs store a recording that invite a silent misreading. `fixtures/write_kinds` writes the files.

mod arrays;
mod binned;
mod clocks;
mod columns;
mod containers;
mod curation;
mod dropped;
mod frames;
mod identity;
mod meanings;
mod onset;
mod open_ephys;
mod typed;

use std::path::{Path, PathBuf};

use spikecast::Recording;

use crate::{read, trains};

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures/kinds")
        .join(name)
}

#[track_caller]
fn open(name: &str, options: &str) -> Recording {
    read(&file(name), options)
}

fn events_option(name: &str, more: &str) -> String {
    format!("events = {:?}; {more}", file(name))
}

/// The true spikes, with the events of the file `name`.
#[track_caller]
fn with_events(name: &str, more: &str) -> Recording {
    open("truth/spikes.csv", &events_option(name, more))
}

fn truth() -> Recording {
    with_events("truth/events.csv", "")
}

#[track_caller]
fn assert_true_spikes(recording: &Recording) {
    assert_eq!(trains(recording), trains(&truth()));
}

/// The onsets and offsets, to a microsecond.
#[track_caller]
fn assert_true_times(recording: &Recording) {
    let times = |recording: &Recording| {
        let micros = |time: spikecast::Time| (time.seconds() * 1e6).round() as i64;
        let events = recording.events().iter();
        events
            .map(|event| (micros(event.onset), event.offset.map(micros)))
            .collect::<Vec<_>>()
    };
    assert_eq!(times(recording), times(&truth()));
}

/// The stimuli of the first three events, after which they repeat.
fn first_stimuli(recording: &Recording) -> Vec<&str> {
    recording.events()[..3]
        .iter()
        .map(|event| event.stimulus.as_str())
        .collect()
}

fn column<'a>(recording: &'a Recording, name: &str) -> Vec<&'a str> {
    recording
        .units()
        .iter()
        .map(|unit| unit.metadata()[name].as_str())
        .collect()
}

#[track_caller]
fn assert_warns(recording: &Recording, phrases: &[&str]) {
    let says_all = |warning: &String| phrases.iter().all(|phrase| warning.contains(phrase));
    assert!(
        recording.warnings().iter().any(says_all),
        "{:?}",
        recording.warnings()
    );
}

#[track_caller]
fn assert_quiet(recording: &Recording) {
    assert_eq!(recording.warnings(), [""; 0]);
}
