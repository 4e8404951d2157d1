//! What a report says, word for word, and what its figures must have.
//!
//! Numbers are masked in the snapshots, since other tests hold them. After a change of wording that is meant, run
//! `SPIKECAST_RECORD=1 cargo test --release --test report`, and read the difference as a new user would.

#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;
use support::Sandbox;

const QUICK: &str = "--shuffles 99 --surrogates 19 --min-packets 30 --sensitivity false";

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn n_words(text: &str) -> usize {
    text.split_whitespace().count()
}

/// Each number becomes `#`.
fn masked(text: &str) -> String {
    let is_digit = |letter: char| letter.is_ascii_digit() || letter == '−';
    let mut masked = String::new();
    for letter in text.replace('\u{a0}', " ").chars() {
        if !is_digit(letter) {
            masked.push(letter);
        } else if masked.ends_with("#.") || masked.ends_with("#,") {
            masked.pop();
        } else if !masked.ends_with('#') {
            masked.push('#');
        }
    }
    masked
}

/// The findings of `summary` and the methods, as text.
fn wording(summary: &Value, report: &Value) -> String {
    let mut lines = Vec::new();
    for finding in items(&summary["findings"]) {
        let text = |key: &str| finding[key].as_str().unwrap_or_default();
        assert!(n_words(text("sentence")) <= 45, "{}", text("sentence"));
        lines.push(format!(
            "\n## {} ({}) {}",
            text("topic"),
            text("standing"),
            text("question")
        ));
        lines.push(text("sentence").into());
        lines.extend(
            finding["next_step"]
                .as_str()
                .map(|step| format!("Next: {step}")),
        );
        lines.extend(
            items(&finding["details"])
                .iter()
                .map(|detail| format!("- {}", detail.as_str().unwrap())),
        );
    }
    lines.push("\n## Methods".into());
    for paragraph in items(&report["methods"]).iter().filter_map(Value::as_str) {
        assert!(n_words(paragraph) <= 130, "{paragraph}");
        lines.push(format!("- {paragraph}"));
    }
    masked(&String::from_iter(
        lines.iter().map(|line| format!("{}\n", line.trim_end())),
    ))
}

#[track_caller]
fn assert_snapshot(name: &str, text: &str) {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/report/snapshots/{name}.txt"));
    if std::env::var_os("SPIKECAST_RECORD").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let recorded = std::fs::read_to_string(path).unwrap();
    for (line, recorded) in text.lines().zip(recorded.lines()) {
        assert_eq!(line, recorded, "{name}");
    }
    assert_eq!(text.lines().count(), recorded.lines().count(), "{name}");
}

fn assert_nothing_is_said_twice(html: &str) {
    let mut seen = BTreeSet::new();
    for class in ["sentence", "next"] {
        for rest in html.split(&format!("<p class=\"{class}\">")).skip(1) {
            let text = rest.split_once('<').unwrap().0;
            assert!(text.starts_with("As for") || seen.insert(text), "{text}");
        }
    }
}

fn assert_figures_can_be_read(report: &Value) {
    for figure in items(&report["figures"]) {
        for panel in items(&figure["panels"]) {
            let place = format!("{}, {}", figure["name"], panel["title"]);
            let of_kind = |kind: &'static str| {
                items(&panel["layers"])
                    .iter()
                    .filter(move |layer| layer["kind"] == kind)
            };
            let named: Vec<&Value> = items(&panel["layers"])
                .iter()
                .filter(|layer| layer["label"].is_string())
                .collect();
            let hue = |layer: &Value| layer["colour"].as_str().unwrap()[..7].to_string();
            // A curve has more than the two points of an error bar.
            for curve in of_kind("lines").filter(|layer| items(&layer["data"][0]).len() > 2) {
                assert!(
                    named.iter().any(|layer| hue(layer) == hue(curve)),
                    "a line has no legend: {place}"
                );
            }
            if of_kind("grid").next().is_some() {
                let label = panel["colour_bar"]["label"].as_str();
                assert!(
                    label.is_some_and(|label| !label.is_empty()),
                    "no colour bar: {place}"
                );
            }
            let [low, high] = [0, 1].map(|end| support::number(&panel["x"]["limits"][end]));
            for edge in of_kind("spans")
                .flat_map(|layer| items(&layer["data"]))
                .flat_map(items)
            {
                assert!(
                    (low..=high).contains(&support::number(edge)),
                    "a window is off the axis: {place}"
                );
            }
        }
    }
}

fn check(sandbox: &Sandbox, name: &str, summary: &str) {
    let report = sandbox.json("out/report.json");
    assert_snapshot(name, &wording(&sandbox.json(summary), &report));
    assert_nothing_is_said_twice(&sandbox.read("out/report.html"));
    assert_figures_can_be_read(&report);
}

fn check_recording(name: &str, design: &str, flags: &str) {
    let sandbox = Sandbox::new();
    sandbox.succeeds(&format!(
        "synth --n-units 24 --n-trials 60 {design} -o data"
    ));
    sandbox.analyze(&format!("data {QUICK} {flags}"));
    check(&sandbox, name, "out/summary.json");
}

#[test]
fn a_recording_that_learns() {
    check_recording("learning", "--world surprise", "");
}

#[test]
fn a_recording_without_a_link_or_packets() {
    check_recording("no-link", "--world no-link --packet-hz 0", "--auto");
}

#[test]
fn binned_responses_that_habituate() {
    check_recording(
        "binned",
        "--world habituation --activity counts --bin 10",
        "",
    );
}

#[test]
fn windows_that_miss_the_response() {
    check_recording(
        "missed",
        "--world static",
        "--early 55:65 --packet-early 55:65 --late 70:110",
    );
}

#[test]
fn a_study() {
    let sandbox = Sandbox::new();
    let mut manifest = "id,animal,recording\n".to_string();
    for seed in 1..=5 {
        sandbox.succeeds(&format!(
            "synth --world static --n-units 12 --n-trials 24 --seed {seed} -o rat{seed}"
        ));
        manifest += &format!("rat{seed},rat{seed},rat{seed}\n");
    }
    sandbox.write("manifest.csv", manifest);
    sandbox.succeeds(&format!(
        "batch manifest.csv {QUICK} --robustness false -o out"
    ));
    check(&sandbox, "study", "out/study.json");
}

#[test]
fn a_long_recording_is_sampled_and_says_so() {
    let sandbox = Sandbox::new();
    sandbox.succeeds(
        "synth --world static --n-units 3 --n-stimuli 2 --n-trials 2500 --packet-hz 0 -o data",
    );
    sandbox.analyze(&format!(
        "data {QUICK} --robustness false --plasticity false --change false --forecast false"
    ));
    let explorer = sandbox.json("out/explorer.json");
    let caption = explorer["figure"]["caption"].as_str().unwrap();
    assert!(
        caption.contains("sample of 1,000 of the 5,000 trials")
            && caption.contains("sample of 4,000 of the 5,000 trials"),
        "{caption}"
    );
}
