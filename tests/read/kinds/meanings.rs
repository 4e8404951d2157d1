//! Values that mean something else than they seem to: another zero, a level, a code, an axis or an electrode.

use spikecast::Time;

use super::*;
use crate::support::Sandbox;
use crate::{names, refused};

/// The true spikes, with events from a table that has a header and these rows.
fn with_rows(header: &str, rows: impl IntoIterator<Item = String>, more: &str) -> Recording {
    let sandbox = Sandbox::new();
    let lines: Vec<String> = std::iter::once(header.into()).chain(rows).collect();
    sandbox.write("events.csv", lines.join("\n") + "\n");
    open(
        "truth/spikes.csv",
        &format!("events = {:?}; {more}", sandbox.path("events.csv")),
    )
}

fn onsets() -> impl Iterator<Item = f64> {
    (0..12).map(|trial| 4.0 + 3.0 * f64::from(trial))
}

fn pulse(onset: f64, length: f64) -> String {
    format!("{onset},{}", onset + length)
}

#[test]
fn another_nwb_files_times_count_from_its_own_reference_time() {
    let moved = open(
        "meanings/spikes.nwb",
        &events_option("meanings/task.nwb", ""),
    );
    assert_true_times(&moved);
    assert_warns(&moved, &["moved by 1.5 s", "--event-shift=-1.5"]);
    let asleep = open(
        "meanings/spikes.nwb",
        &format!("state_file = {:?}", file("meanings/task.nwb")),
    );
    assert_eq!(
        asleep.states()["sleep"].windows(),
        [spikecast::Window::from_millis(2000, 10_000)]
    );
}

#[test]
fn zeros_that_nothing_ties_together_are_pointed_out_until_a_shift_settles_it() {
    let read = |more| {
        open(
            "meanings/exported",
            &events_option("meanings/task.nwb", more),
        )
    };
    assert_warns(&read(""), &["another zero", "reference time"]);
    assert_quiet(&read("event_shift = 1.5"));
}

#[test]
fn presentations_that_name_the_stimuli_beat_bare_trials_at_the_same_moments() {
    assert_eq!(
        first_stimuli(&open("meanings/spikes.nwb", "")),
        ["low", "high", "high"]
    );
}

#[test]
fn a_light_is_one_stimulus_for_as_long_as_it_is_on() {
    assert_true_times(&open("meanings/spikes.nwb", "event_table = 'laser'"));
}

#[test]
fn a_psychopy_component_beats_the_trials_start() {
    let rows = onsets().map(|onset| format!("{},{}", onset - 0.8, pulse(onset, 0.25)));
    assert_true_times(&with_rows(
        "trialStart,grating.started,grating.stopped",
        rows,
        "",
    ));
}

#[test]
fn rounded_onsets_are_named_only_where_another_column_shows_it() {
    let rows = |error: f64| {
        let exact = move |onset: f64| onset + error * (onset % 5.0 - 2.0);
        onsets().map(move |onset| format!("{onset},{:.0}", 30_000.0 * exact(onset)))
    };
    assert_warns(
        &with_rows("onset,sample", rows(0.2), ""),
        &["rounded", "1000 ms", "\"sample\""],
    );
    assert_quiet(&with_rows("onset,sample", rows(0.0), ""));
}

#[test]
fn rows_that_are_there_twice_count_once() {
    let rows = onsets()
        .map(|onset| format!("{onset},"))
        .chain(onsets().map(|onset| pulse(onset, 0.25)));
    let recording = with_rows("onset,offset", rows, "");
    assert_true_times(&recording);
    assert_warns(&recording, &["repeat the onset", ": 12."]);

    // A few rows at one moment may be different things.
    let few = || onsets().chain([7.0]).map(|onset| onset.to_string());
    assert_warns(
        &with_rows("onset", few(), ""),
        &["are kept: 1.", "--join-pulses 0"],
    );
    assert_eq!(
        with_rows("onset", few(), "join_pulses = 0").events().len(),
        12
    );
}

#[test]
fn bursts_are_named_with_the_flag_that_joins_them() {
    let rows = || {
        onsets().flat_map(|onset| (0..13).map(move |at| pulse(onset + 0.02 * f64::from(at), 0.01)))
    };
    assert_warns(
        &with_rows("onset,offset", rows(), ""),
        &["144 of 156", "--join-pulses 40."],
    );
    let joined = with_rows("onset,offset", rows(), "join_pulses = 40");
    assert_true_times(&joined);
    assert_quiet(&joined);

    let bounced = onsets().chain([7.0004]).map(|onset| onset.to_string());
    assert_warns(
        &with_rows("onset", bounced, ""),
        &["1 of 13", "--join-pulses 1."],
    );
}

#[test]
fn a_pulse_that_hides_the_next_is_named() {
    let length = |onset| if onset == 10.0 { 3.25 } else { 0.25 };
    let rows = onsets()
        .filter(|&onset| onset != 13.0)
        .map(|onset| pulse(onset, length(onset)));
    assert_warns(
        &with_rows("onset,offset", rows, ""),
        &["3.250 s at 10.000 s", "stuck"],
    );
}

#[test]
fn a_sync_wave_is_known_across_a_skipped_beat_and_by_catgts_own_list() {
    let sandbox = Sandbox::new();
    let list = |times: Vec<f64>| {
        times
            .iter()
            .map(|time| format!("{time}\n"))
            .collect::<String>()
    };
    let beats = (0..38).map(|beat| f64::from(beat) + if beat < 20 { 0.3 } else { 0.7 });
    sandbox.write("run/run_g0_tcat.nidq.xd_8_0_500.txt", list(beats.collect()));
    sandbox.write(
        "run/run_g0_tcat.obx0.obx.xa_1_500.txt",
        list(vec![2.0, 3.0, 4.0]),
    );
    sandbox.write(
        "run/run_g0_fyi.txt",
        "sync_obx0=D:/run/run_g0_tcat.obx0.obx.xa_1_500.txt\r\n",
    );
    sandbox.write(
        "run/run_g0_tcat.nidq.xd_8_1_0.txt",
        list(onsets().collect()),
    );
    let options = format!(
        "events = {:?}; event_table = 'all'; stimulus_duration = 250",
        sandbox.path("run")
    );
    assert_true_times(&open("truth/spikes.csv", &options));
}

#[test]
fn matlab_units_are_told_apart_within_an_electrode_and_named_by_their_own_ids() {
    let split = open("meanings/electrodes.mat", "");
    assert_eq!(names(&split), ["sig1.1", "sig1.2", "sig2.1"]);
    let counts = |recording: &Recording| Vec::from_iter(trains(recording).iter().map(Vec::len));
    assert_eq!(counts(&split), counts(&truth()));
    assert_eq!(names(&open("meanings/ids.mat", "")), ["1.3", "1.7", "2.3"]);
}

#[test]
fn a_raw_fieldtrip_structure_gives_its_counts_and_never_its_axes() {
    let (raw, cut) = (
        open("meanings/raw.mat", ""),
        open("arrays/fieldtrip.mat", ""),
    );
    assert_eq!(
        (names(&raw), raw.n_spikes(), raw.events().len()),
        (names(&cut), cut.n_spikes(), 12)
    );
    assert_warns(&raw, &["left out", "\"lfp\""]);
    refused(&file("meanings/lfp.mat"), "", &["time axes", "FieldTrip"]);
}

#[test]
fn codes_for_unsorted_spikes_and_noise_are_no_neurons() {
    let sandbox = Sandbox::new();
    let read_ids = |ids: &[i32], options| {
        let rows = (0..120).map(|row: usize| {
            format!(
                "{},{},{}\n",
                row % 2 + 1,
                ids[row / 2 % ids.len()],
                row as f64 / 10.0
            )
        });
        sandbox.write(
            "spikes.csv",
            format!("electrode,unit,time\n{}", rows.collect::<String>()),
        );
        read(&sandbox.path("spikes.csv"), options)
    };
    assert_eq!(names(&read_ids(&[0, 1, 255], "")), ["1.1", "2.1"]);
    assert_eq!(names(&read_ids(&[0, 1, 255], "units = 'all'")).len(), 6);
    assert_eq!(names(&read_ids(&[-1, 0], "")), ["1.0", "2.0"]);
    assert_eq!(names(&read_ids(&[254, 255], "")).len(), 4);
    for (ids, kept) in [
        (["ch1#0", "ch1#1", "ch1#255"], "ch1#1"),
        (["SPK01U", "SPK01a", "noise"], "SPK01a"),
    ] {
        let rows: String = ids
            .iter()
            .zip(1..)
            .map(|(id, time)| format!("{id},{time}.5\n"))
            .collect();
        sandbox.write("named.csv", format!("unit,time\n{rows}"));
        assert_eq!(names(&read(&sandbox.path("named.csv"), "")), [kept]);
    }
    let unsure = read_ids(&[0, 1], "");
    assert_eq!(names(&unsure).len(), 4);
    assert_warns(&unsure, &["unit 0", "'cluster!=0'"]);
    assert_eq!(
        names(&read_ids(&[0, 1], "unit_filter = ['cluster!=0']")),
        ["1.1", "2.1"]
    );
}

#[test]
fn mountainsorts_firings_are_samples_and_units() {
    assert_true_spikes(&open("meanings/firings.npy", "sample_rate = 30000"));
}

#[test]
fn labels_survive_spikeinterfaces_export_and_its_pickled_properties() {
    assert_eq!(
        names(&open("meanings/exported", "units = 'good'")),
        ["0", "2"]
    );
    let sorting = open("meanings/sorting", "");
    assert_eq!(
        (names(&sorting), column(&sorting, "depth")),
        (vec!["0", "2"], vec!["300", "1.5"])
    );
    assert!(
        sorting
            .assumptions()
            .iter()
            .any(|said| said.contains("notes is left out"))
    );
}

#[test]
fn times_since_1970_keep_their_digits() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spikes.csv",
        "unit,time\n1,1700000000.123\n1,1700000000.138001\n",
    );
    let spikes = trains(&read(&sandbox.path("spikes.csv"), ""));
    assert_eq!(
        spikes,
        [[1_700_000_000_123_000_000, 1_700_000_000_138_001_000]]
    );
}

#[test]
fn states_come_from_a_file_and_survive_convert() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scoring.csv",
        "start,stop,state\n0,3,sleep\n3,9,wake\n9,10,sleep\n",
    );
    let options = format!("state_file = {:?}", sandbox.path("scoring.csv"));
    let recording = open("truth/spikes.csv", &options);
    assert_eq!(
        recording.states()["sleep"].duration(),
        Time::from_millis(4000)
    );
    assert_eq!(recording.observed(), truth().observed());
    spikecast::jobs::Session::new("", recording.clone())
        .convert(sandbox.path("tidy"))
        .unwrap();
    assert_eq!(read(&sandbox.path("tidy"), "").states(), recording.states());
}

#[test]
fn a_filter_may_name_a_column_that_the_order_of_the_events_gives() {
    let recording = with_events("truth/events.csv", "event_filter = ['repeat=1..2']");
    assert_eq!(
        (recording.events().len(), recording.presented().len()),
        (4, 12)
    );
}
