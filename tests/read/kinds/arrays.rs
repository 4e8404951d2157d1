//! Arrays have to show that they are spike trains, and trial-cut data is trial-aligned.

use super::*;
use crate::refused;

#[test]
fn only_spike_trains_become_units() {
    let mixed = open("arrays/mixed", "");
    assert_true_spikes(&mixed);
    assert_warns(
        &mixed,
        &[
            "\"extra1\" (its values do not rise)",
            "lick_times",
            "sampling_rate",
        ],
    );
    assert_true_spikes(&open("arrays/parallel", ""));
    refused(&file("arrays/unnamed"), "", &["no units"]);
    let archives = open("arrays/trains.npz", &events_option("arrays/events.npz", ""));
    assert_true_spikes(&archives);
    assert_eq!(archives.events(), truth().events());
}

/// For each unit and each event, the nanoseconds from the onset of its spikes within half a second.
fn aligned(recording: &Recording) -> Vec<Vec<i64>> {
    let mut trials = Vec::new();
    for train in trains(recording) {
        for event in recording.events() {
            let delays = train.iter().map(|time| time - event.onset.nanos());
            trials.push(delays.filter(|delay| delay.abs() < 500_000_000).collect());
        }
    }
    trials
}

#[test]
fn units_by_trials_are_trial_aligned_whichever_way_they_lie() {
    for (name, options, stimuli) in [
        ("grid.mat", String::new(), ["low", "high", "high"]),
        ("fieldtrip.mat", String::new(), ["1", "2", "2"]),
        ("nested.mat", String::new(), ["event"; 3]),
        ("transposed.mat", "layout = 'columns'".into(), ["event"; 3]),
        (
            "transposed.mat",
            events_option("typed/book.xlsx", ""),
            ["low", "high", "high"],
        ),
    ] {
        let recording = open(&format!("arrays/{name}"), &options);
        assert_eq!(aligned(&recording), aligned(&truth()), "{name}");
        assert_eq!(first_stimuli(&recording), stimuli, "{name}");
    }
    assert_warns(&open("arrays/transposed.mat", ""), &["12 x 3", "--layout"]);
}

#[test]
fn a_grid_of_whole_trains_stays_one_unit_for_each_entry() {
    let recording = open("arrays/tetrodes.mat", "");
    assert_eq!(
        (recording.units().len(), recording.n_spikes()),
        (4, truth().n_spikes())
    );
    assert_quiet(&recording);
}
