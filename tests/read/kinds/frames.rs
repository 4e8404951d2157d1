//! Units by frames are cut around events, and never pass for spike times.

use spikecast::{Signal, Window};

use super::*;
use crate::support::Sandbox;
use crate::{names, refused};

fn with_frame_events(more: &str) -> String {
    events_option("frames/events.csv", more)
}

/// The frames' numbers in one trial of the last unit, with 0 where nothing was observed.
fn frames_of(recording: &Recording, trial: usize) -> Vec<i32> {
    let series = recording
        .binned()
        .unwrap()
        .series(trial, recording.units().len() - 1);
    series
        .iter()
        .map(|value| value.abs() as i32 % 1000)
        .collect()
}

#[test]
fn every_format_gives_the_frames_around_each_event() {
    let around = "around = '-200:300'";
    let by_flags = format!("{around}; axes = 'units,frames'; frame_rate = 10");
    for (name, options, units) in [
        ("suite2p", with_frame_events(around), &["0", "2"][..]),
        (
            "suite2p/plane0/spks.npy",
            with_frame_events(around),
            &["0", "2"],
        ),
        ("Fall.mat", with_frame_events(around), &["0", "2"]),
        ("imaging.nwb", around.into(), &["10", "7", "8"]),
        (
            "lone/amplitudes.npy",
            with_frame_events(&by_flags),
            &["1", "2", "3"],
        ),
        (
            "lone/traces.csv",
            with_frame_events(&format!("{around}; axes = 'frames,units'")),
            &["c", "a", "b"],
        ),
        (
            "lone/tsdframe.npz",
            with_frame_events(around),
            &["c", "a", "b"],
        ),
    ] {
        let recording = open(&format!("frames/{name}"), &options);
        let binned = recording.binned().expect(name);
        assert_eq!(names(&recording), units, "{name}");
        assert_eq!(
            binned.series(1, units.len() - 1),
            [2058.0, -2059.0, 2060.0, -2061.0, 2062.0],
            "{name}"
        );
        assert_eq!(binned.bins()[2], Window::from_millis(0, 100), "{name}");
        assert_eq!(binned.signal(), Signal::Continuous);
        assert_eq!(first_stimuli(&recording), ["low", "high", "high"], "{name}");
        assert_quiet(&recording);
    }
}

#[test]
fn a_trial_has_no_frame_that_is_lost_or_follows_the_next_onset() {
    let gapped = open(
        "frames/lone/tsdframe.npz",
        &with_frame_events("around = '-100:300'"),
    );
    assert_eq!(frames_of(&gapped, 0), [19, 20, 0, 22]);
    let long = open("frames/suite2p", &with_frame_events("around = '3800:4200'"));
    assert_eq!(frames_of(&long, 0), [58, 59, 0, 0]);
    let between = open(
        "frames/suite2p",
        &with_frame_events("around = '-100:100'; event_shift = 0.03"),
    );
    assert_eq!(frames_of(&between, 0), [20, 21]);
    let by_default = open("frames/suite2p", &with_frame_events(""));
    assert_eq!(
        by_default.binned().unwrap().span(),
        Window::from_millis(-1000, 3000)
    );
}

#[test]
fn frames_without_a_clock_or_an_order_are_refused() {
    let (lone, suite2p) = (file("frames/lone/amplitudes.npy"), file("frames/suite2p"));
    refused(&suite2p, "", &["no events", "--events"]);
    refused(
        &suite2p,
        &with_frame_events("frame_rate = 100"),
        &["5 of 6 events miss"],
    );
    refused(
        &lone,
        &with_frame_events("axes = 'units,frames'"),
        &["--frame-rate"],
    );
    refused(
        &lone,
        &with_frame_events("frame_rate = 10"),
        &["ambiguous", "--axes frames,units"],
    );
    refused(
        &lone,
        &with_frame_events("axes = 'frames,units'; frame_rate = 0.1; around = '-1e9:1e9'"),
        &["--around"],
    );
}

#[test]
fn no_option_makes_spike_times_of_amplitudes() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("cells")).unwrap();
    for cell in 1..4 {
        let values = (0..60).map(|frame| format!("{}\n", f64::from(frame * cell % 7) / 3.0));
        std::fs::write(
            sandbox.path(&format!("cells/cell{cell}.txt")),
            String::from_iter(values),
        )
        .unwrap();
    }
    let rows = (0..90).map(|row| format!("{},{},{}\n", row % 3, row / 3, row % 7));
    sandbox.write(
        "long.csv",
        String::from("unit,time,dff\n") + &String::from_iter(rows),
    );
    for (path, options) in [
        (sandbox.path("long.csv"), ""),
        (file("frames/lone/amplitudes.npy"), ""),
        (file("frames/lone/amplitudes.npy"), "layout = 'rows'"),
        (file("frames/lone/traces.csv"), "layout = 'columns'"),
        (file("frames/Fall.mat"), "spikes = 'F'; layout = 'rows'"),
        (sandbox.path("cells"), "layout = 'columns'"),
    ] {
        refused(&path, options, &["not spike times", "--axes"]);
    }
    let forced = open(
        "frames/suite2p/plane0/F.npy",
        &with_frame_events("layout = 'rows'"),
    );
    assert_eq!(
        (forced.n_spikes(), forced.binned().unwrap().series(0, 0)[0]),
        (0, 20.0)
    );
}
