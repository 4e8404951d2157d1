//! One synthetic recording, written by each format's usual library.

use crate::support::{Sandbox, quoted};
use crate::{clean, fixture, names, read, refused, trains};

/// Each recording with the flags that give it the events of the clean tables.
fn cases() -> Vec<(&'static str, String)> {
    let events = |name| format!("--events {}", quoted(&fixture(name)));
    vec![
        ("spikes.csv", events("events.csv")),
        ("spikes.parquet", events("book.xlsx")),
        ("book.xlsx", String::new()),
        ("session.nwb", String::new()),
        ("phy", events("session.nwb")),
        ("phy/params.py", events("klusters/synthetic.ton.evt")),
        ("alf", String::new()),
        ("klusters", "--event-table synthetic.ton.evt".into()),
        (
            "session.nex",
            "--event-table marks --stimulus-duration 1000".into(),
        ),
        (
            "long.nex5",
            "--event-table marks --stimulus-duration 1000".into(),
        ),
        (
            "session.nex5",
            format!("--event-table {}", quoted(stimuli().as_ref())),
        ),
        ("session.spikes.cellinfo.mat", events("structs.mat")),
        ("structs.mat", "--event-table stimuli".into()),
        ("vectors.mat", events("alf/_ibl_trials.table.pqt")),
        ("two-probes.mat", events("events.csv") + " --spikes left"),
        ("v73.mat", events("events.csv") + " --unit-filter 'unit!=7'"),
    ]
}

fn stimuli() -> String {
    let names: std::collections::BTreeSet<String> = clean()
        .events()
        .iter()
        .map(|event| event.stimulus.clone())
        .collect();
    Vec::from_iter(names).join(",")
}

#[test]
fn every_format_gives_the_same_results() {
    let sandbox = Sandbox::new();
    let results = |(name, flags): &(&str, String)| {
        let mut summary = sandbox.analyze(&format!(
            "{} {flags} --shuffles 99 --activity 60:4 --min-packets 20 --groups 4 --min-spikes 5",
            quoted(&fixture(name))
        ));
        summary["recording"]["assumptions"].take();
        for key in ["inputs", "name"] {
            summary[key].take();
        }
        (summary, sandbox.read("out/packets.csv"))
    };
    let expected = results(&cases()[0]);
    assert!(
        ["prediction", "packets", "transfer"]
            .iter()
            .all(|name| expected.0[name]["status"] == "ok"),
        "{:#}",
        expected.0
    );
    for case in &cases()[1..] {
        assert_eq!(results(case), expected, "{case:?}");
    }
}

#[test]
fn converting_keeps_every_nanosecond_and_every_label() {
    let (sandbox, clean) = (Sandbox::new(), clean());
    for (name, flags) in cases() {
        sandbox.succeeds(&format!(
            "convert {} {flags} -o tables",
            quoted(&fixture(name))
        ));
        let converted = read(&sandbox.path("tables"), "");
        assert_eq!(
            (trains(&converted), converted.events()),
            (trains(&clean), clean.events()),
            "{name}"
        );
    }
    sandbox.succeeds(&format!(
        "convert {} -o tables",
        quoted(&fixture("v73.mat"))
    ));
    let with_silent = read(&sandbox.path("tables"), "unit_filter = ['area=µA1']");
    assert_eq!(
        (names(&with_silent).len(), trains(&with_silent).pop()),
        (7, Some(vec![]))
    );
    sandbox.fails("convert tables -o tables", 1, &["holds the input"]);
}

#[test]
fn nwb_units_are_used_only_while_all_were_observed_and_the_time_was_valid() {
    let recording = read(&fixture("gaps.nwb"), "");
    let seconds: Vec<_> = recording
        .observed()
        .windows()
        .iter()
        .map(|own| (own.start.seconds(), own.end.seconds()))
        .collect();
    assert_eq!(seconds, [(5.0, 10.0), (12.0, 30.0), (40.0, 60.0)]);
    assert!(
        recording
            .warnings()
            .iter()
            .any(|warning| warning.contains("different times"))
    );
    assert_eq!(
        read(&fixture("gaps.nwb"), "unit_filter = ['unit!=7']")
            .observed()
            .duration()
            .seconds(),
        48.0
    );
}

#[test]
fn a_choice_of_spikes_is_listed_and_made_by_path() {
    let path = fixture("two-probes.mat");
    refused(&path, "", &["left{:}", "right{:}", "--spikes"]);
    refused(&path, "spikes = 'middle'", &["middle", "left{:}"]);
    assert_eq!(
        trains(&read(&path, "spikes = 'right{2}'")),
        trains(&clean())[1..2]
    );
    assert_eq!(
        trains(&read(&fixture("structs.mat"), "spikes = 'neurons(:).st'")),
        trains(&clean())
    );
}

#[test]
fn alf_spikes_never_take_the_trials_of_a_neighbouring_folder() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "alf/other/_ibl_trials.table.pqt",
        std::fs::read(fixture("alf/_ibl_trials.table.pqt")).unwrap(),
    );
    for name in ["spikes.times.npy", "spikes.clusters.0a1b.npy"] {
        sandbox.write(
            &format!("alf/own/{name}"),
            std::fs::read(fixture("alf/probe00/#2021-01-01#").join(name)).unwrap(),
        );
    }
    assert_eq!(read(&sandbox.path("alf/own"), "").events(), []);
    assert_eq!(read(&fixture("alf/probe00"), "").events(), clean().events());
}
