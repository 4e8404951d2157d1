//! Tables and settings as people type them.

use super::*;
use crate::names;
use crate::support::{Sandbox, quoted};

#[test]
fn totals_are_left_out_and_thousands_separators_are_read() {
    let recording = open("typed/spikes.csv", "sample_rate = 30000");
    assert_true_spikes(&recording);
    assert_warns(&recording, &["\"Total\""]);

    let options = format!(
        "unit_table = {:?}; unit_filter = ['depth>=800']",
        file("typed/depths.csv")
    );
    let deep = open("truth/spikes.csv", &options);
    assert_eq!(names(&deep), ["1"]);
    assert_warns(&deep, &["\"1,250\"", "thousands"]);
    assert_warns(&deep, &["\"deep\"", "not numbers"]);
}

#[test]
fn invisible_characters_make_no_new_stimulus() {
    assert_eq!(
        first_stimuli(&with_events("typed/events.csv", "")),
        ["4 kHz", "4 kHz", "8 kHz"]
    );
}

#[test]
fn a_read_me_sheet_is_no_table() {
    assert_eq!(
        with_events("typed/book.xlsx", "").events(),
        truth().events()
    );
}

#[test]
fn a_quoted_version_is_that_version() {
    let sandbox = Sandbox::new();
    let command = format!(
        "inspect {} --config settings.toml",
        quoted(&file("truth/spikes.csv"))
    );
    sandbox.write("settings.toml", "format_version = \"1\"\n");
    sandbox.succeeds(&command);
    sandbox.write("settings.toml", "format_version = \"one\"\n");
    sandbox.fails(&command, 2, &["not a whole number"]);
}

#[test]
fn a_group_in_capitals_is_the_same_group() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spikes.csv",
        std::fs::read(file("truth/spikes.csv")).unwrap(),
    );
    sandbox.write(
        "manifest.csv",
        "id,animal,recording,group\na,a,spikes.csv,drug\nb,b,spikes.csv,DRUG\n",
    );
    let run = sandbox.succeeds("batch manifest.csv -o study");
    assert!(run.stderr.contains("letter case"), "{}", run.stderr);
    assert!(
        sandbox
            .table("study/recordings.csv")
            .iter()
            .all(|row| row["group"] == "drug")
    );
}

#[test]
fn a_row_of_units_and_a_header_in_capitals_are_understood() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "events.csv",
        "TRIAL_START,TONEON,TONEOFF\n(s),ms,ms\n3.4,4000,4250\n6.1,7000,7250\n",
    );
    let recording = open(
        "truth/spikes.csv",
        &format!("events = {:?}", sandbox.path("events.csv")),
    );
    let (found, expected) = (&recording.events()[1], &truth().events()[1].clone());
    assert_eq!(
        (found.onset, found.offset),
        (expected.onset, expected.offset)
    );
}
