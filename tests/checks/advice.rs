//! The commands report each fault, and following their advice removes it.

use serde_json::Value;
use spikecast::synth::World;
use spikecast::{Recording, Time, Unit, Window};

use super::follow::write_tables;
use super::plant::{self, Plant};
use super::small;
use crate::support::{Sandbox, number};

const QUICK: &str = "--shuffles 199 --surrogates 19 --robustness false --sensitivity false";

fn with_tables(recording: &Recording) -> Sandbox {
    let sandbox = Sandbox::new();
    write_tables(recording, &sandbox.path("data"));
    sandbox
}

fn checks(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let printed = sandbox
        .succeeds(&format!("inspect {arguments} --json"))
        .stdout;
    let summary: Value = serde_json::from_str(&printed).unwrap();
    summary["checks"].as_array().unwrap().clone()
}

fn finding<'a>(summary: &'a Value, key: &str) -> &'a Value {
    let mut findings = summary["findings"].as_array().unwrap().iter();
    findings.find(|finding| finding["key"] == key).unwrap()
}

fn is_in_doubt(finding: &Value) -> bool {
    finding["caveats"]
        .as_array()
        .unwrap()
        .contains(&"fault".into())
}

#[test]
fn the_repaired_config_leaves_no_fault() {
    let clean = small(World::Static, 3);
    for plant in plant::ALL {
        let sandbox = with_tables(&plant.plant(&clean, 3).recording);
        let before = sandbox.snapshot("data");
        let summary = sandbox.analyze_into(&format!("data {QUICK}"), "result");
        let kind = summary["checks"][0]["kind"].as_str().unwrap();
        assert!(
            sandbox
                .path(&format!("result/figures/check_{kind}.svg"))
                .exists()
        );
        assert_eq!(
            checks(&sandbox, "--config result/repaired.toml"),
            [] as [Value; 0],
            "{plant:?}"
        );
        assert!(sandbox.snapshot("data") == before);
    }
}

#[test]
fn a_lost_pulse_puts_findings_in_doubt_and_the_printed_command_gives_them_back() {
    let clean = small(World::Surprise, 4);
    let truth = with_tables(&clean).analyze(&format!("data --auto {QUICK}"));
    let sandbox = with_tables(&Plant::LostPulse.plant(&clean, 4).recording);
    let printed = sandbox
        .succeeds(&format!("analyze data --auto {QUICK} -o 'my result'"))
        .stdout;
    let faulty = sandbox.json("my result/summary.json");
    assert!(
        is_in_doubt(finding(&faulty, "plasticity")) && !is_in_doubt(finding(&faulty, "packets"))
    );
    assert!(
        printed.contains("In doubt: the checks found shifted labels."),
        "{printed}"
    );

    let (_, command) = printed.rsplit_once("repaired: spikecast ").unwrap();
    sandbox.succeeds(command.trim());
    let repaired = sandbox.json("my result-repaired/summary.json");
    for key in ["forecast", "change", "plasticity", "prediction"] {
        let [clean, repaired] = [&truth, &repaired].map(|summary| finding(summary, key));
        assert_eq!(clean["standing"], repaired["standing"], "{key}");
        assert!(!is_in_doubt(repaired));
    }
    let [clean, repaired] =
        [&truth, &repaired].map(|summary| number(&finding(summary, "plasticity")["estimate"]));
    assert!((clean - repaired).abs() < 0.1, "{clean} {repaired}");
}

#[test]
fn advice_takes_in_the_shift_and_the_scale_that_were_given() {
    let sandbox = with_tables(&small(World::Static, 5));
    let faults = checks(&sandbox, "data --event-shift 7.3 --event-scale 1.00005");
    let kinds = Vec::from_iter(faults.iter().map(|fault| &fault["kind"]));
    assert_eq!(kinds, ["event_lag", "latency"]);
    assert_eq!(faults[0]["repair"], faults[1]["repair"]);
    let value = |at: usize| {
        let (_, value) = faults[0]["repair"][at]
            .as_str()
            .unwrap()
            .split_once('=')
            .unwrap();
        value.parse::<f64>().unwrap()
    };
    assert!(
        (value(0) - 1.0).abs() < 5e-6 && value(1).abs() < 0.01,
        "{faults:?}"
    );
}

#[test]
fn names_stay_text_in_the_advice() {
    let clean = small(World::Static, 6);
    let mut units = clean.units().to_vec();
    let half = units[0].spikes().iter().copied().step_by(2).collect();
    units.push(Unit::new("it's $(a copy)", half));
    let sandbox = with_tables(&Recording::new(units, clean.events().to_vec(), None).unwrap());
    let faults = checks(&sandbox, "data");
    let (_, flags) = faults[0]["message"]
        .as_str()
        .unwrap()
        .rsplit_once("pass ")
        .unwrap();
    let flags = flags.strip_suffix('.').unwrap();
    assert_eq!(
        shlex::split(flags).unwrap(),
        ["--unit-filter=unit!=it's $(a copy)"]
    );
    assert!(checks(&sandbox, &format!("data {flags}")).is_empty());
}

#[test]
fn gaps_and_noise_are_listed_and_left_out() {
    let clean = small(World::Static, 7);
    let spoilt = |unit: &Unit| {
        let is_kept = |time: &Time| !(100.0..103.0).contains(&time.seconds());
        let noise = (1..=12).map(|at| Time::from_millis(150_500 + 14_013 * at));
        let spikes = unit.spikes().iter().copied().filter(is_kept);
        Unit::new(unit.name(), spikes.chain(noise).collect())
    };
    let observed = [Window::from_millis(0, 601_000)].into_iter().collect();
    let units = clean.units().iter().map(spoilt).collect();
    let sandbox =
        with_tables(&Recording::new(units, clean.events().to_vec(), Some(observed)).unwrap());
    sandbox.analyze_into(&format!("data {QUICK}"), "result");
    let [gaps, noise] =
        ["gaps", "noise"].map(|name| sandbox.table(&format!("result/checks/{name}.csv")));
    assert_eq!((gaps.len(), noise.len()), (1, 12));
    assert!(checks(&sandbox, "--config result/repaired.toml").is_empty());
}

#[test]
fn shifted_labels_of_cut_trials_are_repaired() {
    let clean = small(World::Static, 8);
    let events = clean.events();
    let mut spikes = String::from("unit,trial,time\n");
    let mut trials = String::from("trial,sound,start_ms,stop_ms\n");
    for (trial, event) in events.iter().enumerate() {
        let label = &events[if trial < 150 { trial } else { trial - 1 }].stimulus;
        trials += &format!("{trial},{label},-200,400\n");
        for unit in clean.units() {
            let lags = unit
                .spikes()
                .iter()
                .map(|&spike| (spike - event.onset).seconds());
            for lag in lags.filter(|lag| (-0.2..0.4).contains(lag)) {
                spikes += &format!("{},{trial},{lag:.5}\n", unit.name());
            }
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("spikes.csv", spikes);
    sandbox.write("trials.csv", trials);
    let arguments = format!("spikes.csv --events trials.csv --stimulus-column sound {QUICK}");
    assert_eq!(
        sandbox.analyze_into(&arguments, "result")["checks"][0]["shift"],
        1
    );
    assert!(checks(&sandbox, "--config result/repaired.toml").is_empty());
    let rows = sandbox.table("result/checks/events.csv");
    let used = Vec::from_iter(
        rows.iter()
            .zip(events)
            .filter(|(row, _)| row["analysed"] == "true"),
    );
    assert!(
        used.len() >= 290
            && used
                .iter()
                .all(|(row, event)| row["stimulus"] == event.stimulus)
    );
}

#[test]
fn a_study_lists_the_recording_with_a_fault() {
    let sandbox = with_tables(&Plant::Jump.plant(&small(World::Static, 9), 9).recording);
    write_tables(&small(World::Static, 10), &sandbox.path("sound"));
    sandbox.write(
        "manifest.csv",
        "id,animal,recording\nr1,a,data\nr2,b,sound\n",
    );
    let said = sandbox
        .succeeds(&format!("batch manifest.csv {QUICK} -o study"))
        .stderr;
    assert!(
        said.contains("In r1, the checks found a moving latency") && !said.contains("In r2"),
        "{said}"
    );
}
