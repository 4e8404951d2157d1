//! A unit is its id together with its place, and its area is that of its peak electrode.

use super::*;
use crate::{names, refused};

#[test]
fn units_that_are_numbered_anew_are_kept_apart() {
    for (name, expected) in [
        ("channels.csv", ["5.1", "5.2", "6.1"]),
        ("shanks.csv", ["A.0.0", "A.1.0", "B.2.0"]),
    ] {
        let recording = open(&format!("identity/{name}"), "");
        assert_eq!(names(&recording), expected);
        assert_true_spikes(&recording);
    }
    let areas = format!("unit_table = {:?}", file("identity/areas.csv"));
    assert_eq!(
        column(&open("identity/channels.csv", &areas), "area"),
        ["CA1", "CA3", "DG"]
    );
}

#[test]
fn a_neuron_whose_peak_drifts_stays_whole_unless_the_user_splits_it() {
    let recording = open("identity/drift.csv", "");
    assert_true_spikes(&recording);
    assert_warns(&recording, &["several values of \"channel\""]);
    assert_eq!(
        open("identity/drift.csv", "unit_column = 'channel,unit'")
            .units()
            .len(),
        6
    );
}

#[test]
fn an_area_is_that_of_the_peak_electrode() {
    assert_eq!(
        column(&open("identity/peak-id.nwb", ""), "location"),
        ["VISp", "CA1", "VISp"]
    );
    assert_eq!(
        column(&open("identity/waveforms.nwb", "units = 'all'"), "location"),
        ["VISp", "CA1", "VISp"]
    );
    assert_warns(
        &open("identity/no-peak.nwb", "spikes = 'a'"),
        &["several areas"],
    );
}

#[test]
fn probes_are_read_whole_or_by_choice() {
    let whole = open("identity/run_g0", "");
    assert_eq!(names(&whole)[2..4], ["imec0.2", "imec1.0"]);
    assert_eq!(column(&whole, "probe")[2..4], ["imec0", "imec1"]);
    assert_warns(&whole, &["drift apart"]);
    assert_true_spikes(&open("identity/run_g0", "spikes = 'imec1'"));
    assert_eq!(
        names(&open("identity/no-peak.nwb", "spikes = 'all'"))[2..4],
        ["a.2", "b.0"]
    );
    refused(
        &file("identity/resorted"),
        "",
        &["\"first\", \"second\"", "--spikes"],
    );
}

#[test]
fn a_wanted_column_is_there_under_the_wanted_name() {
    let mut options = spikecast::io::ReadOptions::default();
    options.unit_columns = vec!["Area".into()];
    let read = |name| spikecast::io::read_recording(file(name), &options);
    assert_eq!(
        column(&read("identity/peak-id.nwb").unwrap(), "Area"),
        ["VISp", "CA1", "VISp"]
    );
    assert!(
        read("truth/spikes.csv")
            .unwrap_err()
            .cause()
            .contains("no column \"Area\"")
    );
}
