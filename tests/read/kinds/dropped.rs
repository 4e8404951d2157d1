//! Nothing is dropped in silence, and no file takes more memory than its size warrants.

use super::*;

#[test]
fn matlab_tables_strings_categoricals_and_durations_are_read() {
    for name in ["dropped/table-v7.mat", "dropped/table-v73.mat"] {
        let recording = open(name, "");
        assert_true_spikes(&recording);
        assert_eq!(recording.events(), truth().events(), "{name}");
    }
    assert_eq!(
        with_events("dropped/strings.mat", "").events(),
        truth().events()
    );
    assert_warns(
        &with_events("dropped/datetime.mat", ""),
        &["when", "datetime", "not read"],
    );
}

#[test]
fn nwb_links_are_followed_or_named() {
    let recording = open("dropped/linked.nwb", "");
    assert_eq!(recording.events(), truth().events());
    assert_warns(&recording, &["intervals/epochs", "link"]);
    let shared = open(
        "dropped/linked.nwb",
        "event_table = 'tones'; stimulus_duration = 250",
    );
    assert_eq!(shared.events(), truth().events());
}

#[test]
fn every_sort_of_nwb_column_can_name_the_stimulus() {
    for (name, expected) in [
        ("kind", ["low", "high", "high"]),
        ("chord", ["1, 2", "3", "1, 2"]),
        ("side", ["0", "1", "0"]),
        ("side_index", ["3", "4", "5"]),
        ("contrast", ["0.1", "0.8", "0.1"]),
    ] {
        assert_eq!(
            first_stimuli(&open(
                "dropped/linked.nwb",
                &format!("stimulus_column = '{name}'")
            )),
            expected
        );
    }
}

#[test]
fn each_alf_dataset_has_its_own_revision_and_all_its_parts() {
    for name in ["dropped/alf", "dropped/alf/probe00"] {
        let recording = open(name, "");
        assert_true_spikes(&recording);
        assert_eq!(recording.events(), truth().events());
    }
    let first = |recording: Recording| recording.units()[0].spikes()[0].seconds();
    let unrevised = first(open("dropped/alf", "spikes = 'probe00/#2020-01-01#'"));
    assert!((unrevised - first(truth()) - 1.0).abs() < 1e-8);
}

#[test]
fn padding_that_unpacks_to_far_more_than_the_file_is_passed_over() {
    let padded = open("limits/padded.mat", "");
    assert_true_spikes(&padded);
    assert_warns(&padded, &["padding1", "unpacks"]);
    assert_eq!(open("limits/padded.nwb", "").events(), truth().events());
    crate::refused(
        &file("limits/padded.nwb"),
        "event_table = 'log'",
        &["200 times"],
    );
}
