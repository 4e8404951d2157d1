//! An analysis that does not apply is skipped with its reason, and the rest still run.

use serde_json::Value;

use crate::support::Sandbox;

fn statuses(summary: &Value) -> [bool; 5] {
    [
        "prediction",
        "single_trial",
        "packets",
        "transfer",
        "plasticity",
    ]
    .map(|name| {
        let analysis = &summary[name];
        assert_eq!(
            analysis["status"] == "skipped",
            analysis["reason"].is_string() && analysis["remedy"].is_string()
        );
        analysis["status"] == "ok"
    })
}

#[test]
fn without_events_single_packets_are_predicted() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --n-stimuli 0 --n-trials 100 -o data");
    let summary = sandbox.analyze("data");
    assert_eq!(statuses(&summary), [false, true, true, false, false]);
    assert_eq!(summary["single_trial"]["source"], "packets");
    assert_eq!(summary["plasticity"]["published"]["status"], "skipped");
}

#[test]
fn with_one_stimulus_single_trials_are_predicted_and_plasticity_is_tested_across_units() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --n-stimuli 1 --n-units 25 -o data");
    let summary = sandbox.analyze("data");
    assert_eq!(statuses(&summary), [false, true, true, false, true]);
    assert_eq!(
        (
            &summary["single_trial"]["source"],
            &summary["plasticity"]["n_tests"]
        ),
        (&"trials".into(), &1.into())
    );
}

#[test]
fn with_too_few_packets_or_no_responsive_unit_the_rest_still_runs() {
    let sandbox = Sandbox::with_fixture();
    let few = sandbox.analyze("spikes.csv --events events.csv --min-packets 1000");
    assert_eq!(statuses(&few), [true, false, true, false, true]);
    let unresponsive = sandbox.analyze("spikes.csv --events events.csv --threshold-sd 1000");
    assert_eq!(statuses(&unresponsive), [false, true, true, false, false]);
    assert!(
        sandbox
            .read("out/report.html")
            .contains("no unit is responsive")
    );
}

#[test]
fn bursts_at_chance_level_are_not_called_packets_and_carry_no_verdict() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --packet-hz 0 --background-hz 3.5 --n-trials 40 -o data");
    let summary = sandbox.analyze("data --shuffles 199 --threshold-sd 0");
    assert_eq!(
        (
            &summary["transfer"]["status"],
            &summary["transfer"]["verdict"]
        ),
        (&"ok".into(), &"untested".into())
    );
    assert_eq!(summary["plasticity"]["n_tests"], 1);
    assert!(
        sandbox
            .read("out/report.html")
            .contains("No packets were found")
    );
}

#[test]
fn the_smallest_recordings_give_a_report() {
    let sandbox = Sandbox::new();
    sandbox.write("spikes.csv", "unit,time\na,1.0\na,1.5\nb,2.1\n");
    sandbox.write("events.csv", "onset,stimulus\n1.2,x\n");
    for arguments in [
        "spikes.csv",
        "spikes.csv --events events.csv --min-spikes 1 --latency auto --packet-rule scaled",
    ] {
        assert_eq!(
            statuses(&sandbox.analyze(arguments)),
            [false, false, true, false, false]
        );
    }
}

#[test]
fn analyses_that_are_turned_off_say_so_and_change_no_other() {
    let sandbox = Sandbox::with_fixture();
    let whole = sandbox.analyze("spikes.csv --events events.csv");
    let core = sandbox.analyze(
        "spikes.csv --events events.csv --forecast false --transfer false --plasticity false",
    );
    for name in ["forecast", "transfer", "plasticity"] {
        assert_eq!(whole[name]["status"], "ok");
        assert_eq!(core[name]["remedy"], format!("set --{name} true"));
    }
    for name in ["packets", "prediction"] {
        assert_eq!(core[name], whole[name]);
    }
    assert!(!sandbox.read("out/report.html").contains("Too little data"));
    sandbox.succeeds("compare out");
    assert_eq!(
        sandbox.json("out/comparison.json")["reason"],
        "plasticity was turned off"
    );
}
