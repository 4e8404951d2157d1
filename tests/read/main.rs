//! Every format, the ways in which people save tables, and what is refused.

mod bad_input;
mod choosing;
mod formats;
mod kinds;
mod memory;
mod real_files;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use std::path::{Path, PathBuf};

use spikecast::Recording;
use spikecast::io::{ReadOptions, read_recording};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures/formats")
        .join(name)
}

/// Reads with options that are written as in a config file, with semicolons between them.
fn try_read(path: &Path, options: &str) -> spikecast::Result<Recording> {
    let options: ReadOptions = toml::from_str(&options.replace("; ", "\n")).unwrap();
    read_recording(path, &options)
}

#[track_caller]
fn read(path: &Path, options: &str) -> Recording {
    try_read(path, options).unwrap_or_else(|error| panic!("{options}: {error}"))
}

#[track_caller]
fn refused(path: &Path, options: &str, phrases: &[&str]) {
    let error = try_read(path, options)
        .err()
        .unwrap_or_else(|| panic!("{path:?} was read with {options}"))
        .to_string();
    assert!(
        phrases.iter().all(|phrase| error.contains(phrase)),
        "{error}"
    );
}

fn trains(recording: &Recording) -> Vec<Vec<i64>> {
    recording
        .units()
        .iter()
        .map(|unit| unit.spikes().iter().map(|time| time.nanos()).collect())
        .collect()
}

fn names(recording: &Recording) -> Vec<&str> {
    recording.units().iter().map(|unit| unit.name()).collect()
}

/// The synthetic recording that every file in `fixtures/formats` holds.
fn clean() -> Recording {
    read(
        &fixture("spikes.csv"),
        &format!("events = {:?}", fixture("events.csv")),
    )
}
