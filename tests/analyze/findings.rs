//! The report, the terminal, the JSON and the library give the same findings.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use spikecast::analysis::{Caveat, Standing, Summary};

use crate::support::Sandbox;

const QUICK: &str =
    "--shuffles 99 --surrogates 19 --min-packets 30 --robustness false --sensitivity false";

/// The standing and the topic of each finding of a report.
fn shown(html: &str) -> Vec<(&str, String)> {
    let sections = html.split("<section class=\"finding ").skip(1);
    sections
        .map(|section| {
            let (standing, rest) = section.split_once('"').unwrap();
            let topic = rest.split_once("class=\"topic\">").unwrap().1;
            (
                standing,
                topic.split_once('<').unwrap().0.replace("&#x27;", "'"),
            )
        })
        .collect()
}

fn text<'a>(finding: &'a Value, key: &str) -> &'a str {
    finding[key].as_str().unwrap()
}

#[test]
fn every_standing_in_the_report_is_that_of_the_json_and_of_the_library() {
    let sandbox = Sandbox::new();
    let mut seen = BTreeSet::new();
    for (design, flags) in [
        ("--n-units 20 --world surprise", ""),
        ("--n-units 20 --world no-link --packet-hz 0", "--auto"),
        ("--n-units 20 --world bursty --n-stimuli 1", ""),
        ("--n-units 20 --world static --n-stimuli 0", ""),
        ("--n-units 2 --world static", ""),
        (
            "--n-units 20 --world gain",
            "--early 45:55 --packet-early 45:55 --late 55:90",
        ),
    ] {
        sandbox.succeeds(&format!("synth --n-trials 40 {design} -o data"));
        let run = sandbox.succeeds(&format!("analyze data {QUICK} {flags} -o out"));
        let written = sandbox.json("out/summary.json");
        let listed = written["findings"].as_array().unwrap();

        let in_json = listed
            .iter()
            .map(|own| (text(own, "standing"), text(own, "topic").to_string()));
        assert_eq!(
            shown(&sandbox.read("out/report.html")),
            Vec::from_iter(in_json),
            "{design}"
        );

        let summary: Summary = serde_json::from_value(written.clone()).unwrap();
        assert_eq!(summary.findings().len(), listed.len(), "{design}");
        for (decided, listed) in summary.findings().iter().zip(listed) {
            for key in ["key", "standing", "caveats"] {
                assert_eq!(json!(decided)[key], listed[key], "{design}");
            }
            let sentence = text(listed, "sentence").replace('\u{a0}', " ");
            assert!(run.stdout.contains(&sentence), "{sentence}");
            let gives_no_answer = ["Not tested", "No answer", "No verdict", "Too "]
                .iter()
                .any(|opening| sentence.starts_with(opening));
            assert_eq!(
                gives_no_answer,
                decided.standing == Standing::NotTested,
                "{sentence}"
            );
            seen.insert(decided.standing);
        }
    }
    assert_eq!(seen.len(), 4, "{seen:?}");
}

#[test]
fn an_untested_verdict_has_no_standing_and_no_p() {
    let sandbox = Sandbox::with_fixture();
    let mut written = sandbox.analyze(&format!(". {QUICK}"));
    written["forecast"]["verdict"] = "untested".into();
    let summary: Summary = serde_json::from_value(written).unwrap();
    let finding = summary.finding("forecast").unwrap();
    assert_eq!((finding.standing, finding.p), (Standing::NotTested, None));
    assert!(finding.has(Caveat::Untestable) && summary.finding("beyond_persistence").is_none());
}

#[test]
fn a_rerun_from_the_config_is_worded_as_the_first_run() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --n-units 20 --n-trials 30 -o data");
    let first = sandbox.analyze(&format!("data {QUICK} --auto --recovery 300"));
    assert_eq!(
        sandbox.analyze_into("--config out/config.toml", "again"),
        first
    );
    for name in ["report.html", "config.toml"] {
        assert!(
            sandbox.read(&format!("out/{name}")) == sandbox.read(&format!("again/{name}")),
            "{name}"
        );
    }

    // What is changed by hand was not fitted, and the rest still was.
    let changed = sandbox.analyze_into("--config out/config.toml --late 50:90", "again");
    let chosen = &changed["auto"]["chosen"];
    assert!(chosen.get("late").is_none() && chosen["early"] == first["auto"]["chosen"]["early"]);
    assert!(
        sandbox
            .read("again/report.html")
            .contains("the late window was given")
    );

    let by_hand = sandbox.succeeds(&format!(
        "analyze data {QUICK} --responsiveness modulation -o again"
    ));
    assert!(
        by_hand.stdout.contains("Responsive: "),
        "{}",
        by_hand.stdout
    );
}
