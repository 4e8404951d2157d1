//! Choosing units, time and events.

use crate::support::{Sandbox, quoted};
use crate::{clean, fixture, names, read, refused};

#[test]
fn units_are_chosen_by_label_or_by_any_column() {
    let chosen = |name, options| names(&read(&fixture(name), options)).join(" ");
    assert_eq!(chosen("phy", ""), "2 3 4 5 6 7");
    assert_eq!(chosen("phy", "units = 'all'"), "2 3 4 5 6 7 99");
    assert_eq!(
        chosen("phy", "units = 'Good,mua'; unit_filter = ['depth>=300']"),
        "3 4"
    );
    assert_eq!(chosen("klusters", "units = 'mua'"), "1.1");
    assert_eq!(
        chosen("session.nwb", "unit_filter = ['area=A1', 'stable=1']"),
        "2 4"
    );
    refused(
        &fixture("phy"),
        "unit_filter = ['area=A1']",
        &["no column", "depth"],
    );
    refused(&fixture("spikes.csv"), "units = 'good'", &["6 unsorted"]);

    let sandbox = Sandbox::new();
    sandbox.write("areas.csv", "unit;area\n2;V1\n5;V1\n6;V2\n");
    assert_eq!(
        chosen(
            "spikes.csv",
            &format!(
                "unit_table = {:?}; unit_filter = ['area=v1']",
                sandbox.path("areas.csv")
            )
        ),
        "2 5"
    );
}

#[test]
fn a_range_or_a_state_limits_the_observed_time() {
    let spans = |name, options: &str| {
        let recording = read(&fixture(name), options);
        assert!(recording.n_spikes() < clean().n_spikes() && recording.warnings().is_empty());
        recording
            .observed()
            .windows()
            .iter()
            .map(|own| (own.start.seconds(), own.end.seconds()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        spans("spikes.csv", "time_range = '10:20.5'"),
        [(10.0, 20.5)]
    );
    assert_eq!(spans("session.nwb", "state = 'sleep'"), [(20.0, 50.0)]);
    assert_eq!(
        spans(
            "phy",
            &format!(
                "state_file = {:?}; state = 'sleep'; time_range = '30:'",
                fixture("session.nwb")
            )
        ),
        [(30.0, 50.0)]
    );
    refused(
        &fixture("session.nwb"),
        "state = 'rem'",
        &["epochs", "awake"],
    );
    refused(
        &fixture("spikes.csv"),
        "time_range = '100:200'",
        &["no spike lies"],
    );
}

#[test]
fn a_stimulus_duration_that_seems_meant_as_seconds_is_pointed_out() {
    let with = |millis| {
        format!(
            "events = {:?}; stimulus_duration = {millis}",
            fixture("events.csv")
        )
    };
    let warnings = |millis| {
        read(&fixture("spikes.csv"), &with(millis))
            .warnings()
            .join(" ")
    };
    assert!(warnings(1).contains("lasts 1 ms, whatever \"offset\" says"));
    assert_eq!(warnings(1000), "");
}

#[test]
fn events_are_shifted_filtered_and_named_by_several_columns() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "events.csv",
        "StartTime,Duration,hz,db\n100,0.5,4.0,60\n102,0.5,8,60\n104,0.5,4,70\n106,0.5,8,70\nNaN,0.5,8,70\n",
    );
    let options = |more: &str| format!("events = {:?}; {more}", sandbox.path("events.csv"));
    let found = read(
        &fixture("spikes.csv"),
        &options("event_shift = -90; stimulus_column = 'hz,db'; event_filter = ['db>65']"),
    );
    let events: Vec<_> = found
        .events()
        .iter()
        .map(|own| {
            (
                own.onset.seconds(),
                own.offset.unwrap().seconds(),
                own.stimulus.as_str(),
            )
        })
        .collect();
    assert_eq!(
        events,
        [(14.0, 14.5, "hz=4 db=70"), (16.0, 16.5, "hz=8 db=70")]
    );
    assert_eq!(
        found.warnings(),
        ["Events without an onset were dropped: 1."]
    );
    refused(
        &fixture("spikes.csv"),
        &options("event_shift = -90"),
        &["ambiguous", "\"hz\", \"db\"", "--stimulus-column"],
    );
    refused(
        &fixture("spikes.csv"),
        &options("stimulus_column = 'hz'"),
        &[
            "miss the spikes",
            "from 100.000 to 106.000 s",
            "the spikes run from 0.",
        ],
    );
}

#[test]
fn inspect_prints_what_the_summary_holds_and_works_on_events_alone() {
    let (sandbox, nwb) = (Sandbox::new(), quoted(&fixture("session.nwb")));
    let json = |arguments: &str| {
        serde_json::from_str::<serde_json::Value>(
            &sandbox
                .succeeds(&format!("inspect --json {arguments}"))
                .stdout,
        )
        .unwrap()
    };
    assert_eq!(
        json(&nwb),
        sandbox.analyze(&format!("{nwb} --shuffles 39"))["recording"]
    );
    let events = json(&quoted(&fixture("events.csv")));
    assert_eq!(
        (
            &events["n_units"],
            &events["n_events"],
            events.get("first_spike_s")
        ),
        (
            &0.into(),
            &clean().events().len().into(),
            Some(&serde_json::Value::Null)
        )
    );
    sandbox.fails(
        &format!("analyze {} -o out", quoted(&fixture("events.csv"))),
        1,
        &["no units", "--events"],
    );
}
