//! Events and spikes end up on one clock, and a pulse is one event.

use super::*;
use crate::refused;

#[test]
fn open_ephys_pulses_count_from_the_first_sample_in_every_layout() {
    let samples = "clocks/new/recording1/events/Board-100.Rhythm/TTL/sample_numbers.npy";
    for (name, options) in [
        ("clocks/new", ""),
        (
            "clocks/new/recording1/structure.oebin",
            "event_filter = ['line=2']",
        ),
        (samples, "event_time_unit = 'samples'"),
        (samples, "event_shift = -3; event_table = 'line2'"),
        ("clocks/old", "event_table = 'line3'"),
        ("clocks/streams", ""),
        ("clocks/legacy/all_channels.events", ""),
        ("clocks/copied/TTL", "sample_rate = 30000; event_shift = -3"),
    ] {
        println!("{name} {options}");
        assert_true_times(&with_events(name, options));
    }
}

#[test]
fn an_open_question_about_pulses_is_put_to_the_user() {
    let spikes = file("truth/spikes.csv");
    refused(
        &spikes,
        &events_option("clocks/old", ""),
        &["\"line1\", \"line3\"", "lock best to \"line3\""],
    );
    refused(
        &spikes,
        &events_option("clocks/copied/TTL", "sample_rate = 30000"),
        &["first sample", "--event-shift"],
    );
}

#[test]
fn catgt_edges_are_events_and_the_sync_wave_is_not() {
    assert_true_times(&with_events("clocks/catgt", ""));
    let coded = with_events("clocks/field/run_g0_tcat.nidq.bfv_8_2_3.txt", "");
    assert_true_times(&coded);
    assert_eq!(first_stimuli(&coded), ["1", "2", "2"]);
    assert_warns(
        &with_events("clocks/catgt/run_g0_tcat.nidq.xd_8_0_500.txt", ""),
        &["sync wave"],
    );
    refused(&file("clocks/catgt"), "", &["no units", "--events"]);
}

#[test]
fn kilosort_takes_the_measured_rate_and_the_adjusted_times() {
    let last = |recording: Recording| recording.units()[0].spikes().last().unwrap().seconds();
    let nominal = last(truth());
    let is = |name, options, expected: f64| (last(open(name, options)) - expected).abs() < 1e-8;
    assert!(is("clocks/measured", "", nominal * 30_000.0 / 30_003.0));
    assert!(is("clocks/measured", "sample_rate = 30000", nominal));
    assert!(is("clocks/tprime", "", nominal + 0.08));
    assert!(is("clocks/tprime", "spikes = 'spike_times.npy'", nominal));
}

#[test]
fn nwb_series_give_one_event_for_each_stimulus() {
    let intervals = open("clocks/series.nwb", "");
    assert_true_times(&intervals);
    assert_eq!(first_stimuli(&intervals), ["1", "2", "2"]);
    assert_true_times(&open(
        "clocks/series.nwb",
        "event_table = 'tones'; stimulus_duration = 250",
    ));
    assert_true_times(&open("clocks/series.nwb", "event_table = 'line'"));
}

#[test]
fn a_lost_line_does_not_shift_the_bouts_after_it() {
    let recording = open(
        "truth/spikes.csv",
        &format!(
            "state = 'sleep'; state_file = {:?}",
            file("clocks/rat.slp.evt")
        ),
    );
    let [first, second] = recording.observed().windows() else {
        panic!("{:?}", recording.observed())
    };
    assert_eq!(
        [first.end, second.start, second.end].map(spikecast::Time::seconds),
        [3.0, 10.0, 12.0]
    );
    assert_warns(&recording, &["Unpaired", ": 2."]);
}
