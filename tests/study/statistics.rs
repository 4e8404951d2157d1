use serde_json::json;

use crate::support::{Sandbox, number, quoted, test_data};
use crate::{BATCH, study};

/// Windows that open only as the response fades.
const MISSING: &str = "--early 45:55 --packet-early 45:55 --late 55:90 --sensitivity false";

#[test]
fn the_test_counts_animals_and_not_recordings() {
    let sandbox = study(6);
    sandbox.succeeds(&format!("{BATCH} -o out"));
    let effect = sandbox.json("out/study.json")["effects"][0].clone();
    assert_eq!(
        (&effect["measure"], &effect["conclusion"]),
        (&"prediction".into(), &"positive".into())
    );
    let rows = sandbox.table("out/recordings.csv");
    let cell = |row: usize, name: &str| rows[row][name].parse::<f64>().unwrap();
    let effects: Vec<f64> = (0..6)
        .map(|row| cell(row, "prediction_controlled_r") - cell(row, "prediction_controlled_null_r"))
        .collect();
    let mean = effects.iter().sum::<f64>() / 6.0;
    let sem = (effects.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / 30.0).sqrt();
    assert!(
        (number(&effect["estimate"]["value"]) - mean).abs() < 1e-12
            && (number(&effect["estimate"]["sem"]) - sem).abs() < 1e-12
    );

    let rows: String = (0..6)
        .map(|at| {
            format!(
                "r{at},a{},data/r{at},{}\n",
                at / 2,
                ["control", "drug"][at % 2]
            )
        })
        .collect();
    sandbox.write("manifest.csv", format!("id,animal,recording,group\n{rows}"));
    assert!(
        sandbox
            .succeeds("merge manifest.csv -o out")
            .stderr
            .contains("too few animals")
    );
    let study = sandbox.json("out/study.json");
    let (effect, contrast) = (&study["effects"][0], &study["contrasts"][0]);
    assert_eq!(
        (&effect["conclusion"], number(&effect["estimate"]["df"])),
        (&"too_few_animals".into(), 2.0)
    );
    let drug_less_control = effects.chunks(2).map(|pair| pair[1] - pair[0]).sum::<f64>() / 3.0;
    assert_eq!(
        (&contrast["paired"], &contrast["groups"][0]),
        (&true.into(), &"drug".into())
    );
    assert!((number(&contrast["estimate"]["value"]) - drug_less_control).abs() < 1e-12);
}

#[test]
fn recordings_whose_windows_miss_make_no_finding_of_a_study() {
    let sandbox = study(6);
    let run = sandbox.succeeds(&format!("{BATCH} {MISSING} -o out"));
    for row in sandbox.table("out/recordings.csv") {
        assert_eq!(row["prediction_standing"], "not_tested");
        assert!(!row["prediction_controlled_r"].is_empty());
    }
    assert!(!run.stdout.contains("predict late ones"), "{}", run.stdout);
    let study = sandbox.json("out/study.json");
    assert_eq!(
        (&study["effects"], &study["learning"]),
        (&json!([]), &json!([]))
    );
    let findings = study["findings"].as_array().unwrap();
    let prediction = findings
        .iter()
        .find(|own| own["key"] == "prediction")
        .unwrap();
    assert_eq!(prediction["standing"], "not_tested");
    assert_eq!(prediction["caveats"], json!(["windows_miss"]));
}

#[test]
fn a_comparison_in_windows_that_miss_is_no_finding_and_is_not_pooled() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --n-units 30 --n-trials 24 -o data");
    sandbox.write("manifest.csv", "id,animal,recording\nr0,a0,data\n");
    sandbox.succeeds(&format!(
        "{BATCH} {MISSING} --threshold-sd 0 --compare --simulations 20 --larger false -o out"
    ));
    let finding = &sandbox.json("out/recordings/r0/comparison.json")["findings"][0];
    assert_eq!(finding["standing"], "not_tested");
    assert_eq!(finding["caveats"], json!(["windows_miss"]));
    assert_eq!(
        sandbox.json("out/study.json").get("rules"),
        Some(&json!(null))
    );
}

#[test]
fn rules_are_pooled_where_they_were_compared() {
    let sandbox = study(2);
    sandbox.succeeds(&format!("{BATCH} -o out"));
    assert_eq!(
        sandbox.json("out/study.json").get("rules"),
        Some(&serde_json::Value::Null)
    );
    sandbox.succeeds(&format!(
        "{BATCH} --only r1 --compare --simulations 20 --larger false -o out"
    ));
    sandbox.succeeds("merge manifest.csv -o out");
    let (pooled, mut own) = (
        sandbox.json("out/study.json")["rules"].clone(),
        sandbox.json("out/recordings/r1/comparison.json"),
    );
    // A mean over recordings has no interval.
    for family in own["families"].as_array_mut().unwrap() {
        assert!(
            family
                .as_object_mut()
                .unwrap()
                .remove("ci_weight")
                .is_some()
        );
    }
    assert_eq!(
        (&pooled["n_recordings"], &pooled["families"]),
        (&1.into(), &own["families"])
    );
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn five_rats_give_a_study_report() {
    let sandbox = Sandbox::new();
    sandbox.succeeds(&format!(
        "batch {} -o out",
        quoted(&test_data("recordings/rat-clicks-group/manifest.csv"))
    ));
    let (study, rows) = (
        sandbox.json("out/study.json"),
        sandbox.table("out/recordings.csv"),
    );
    assert_eq!(
        (
            &study["n_animals"],
            &study["effects"][0]["measure"],
            &*rows[4]["n_packets"]
        ),
        (&5.into(), &"single_trial".into(), "3951")
    );
    assert_eq!(
        sandbox.table("out/units.csv").len(),
        number(&study["n_units"]) as usize
    );
    assert!(
        sandbox
            .read("out/report.html")
            .contains("report.html\">rat5</a>")
            && sandbox.path("out/figures/forest.svg").exists()
    );
}

#[test]
fn learning_is_added_up_over_animals_and_over_versions() {
    let sandbox = Sandbox::new();
    let mut manifest = String::from("id,animal,recording\n");
    for at in 0..6 {
        sandbox.succeeds(&format!(
            "synth --k 1 --n-units 20 --packet-hz 0 --seed {at} -o data/r{at}"
        ));
        manifest += &format!("r{at},a{at},data/r{at}\n");
    }
    sandbox.write("manifest.csv", manifest);
    sandbox.succeeds("batch manifest.csv --shuffles 199 --surrogates 0 --robustness false --forecast false -o out");
    let pooled = || sandbox.json("out/study.json")["learning"][0].clone();
    let current = pooled();
    assert_eq!(current["specific"]["conclusion"], "positive");
    assert_eq!(current["limits"].as_array().unwrap().len(), 4);
    assert!(
        number(&current["ci_k"][0]) > 0.5 && number(&current["upper_k"]) > 1.0,
        "{current}"
    );

    // Version 0.2.0 kept no sums.
    let path = "out/recordings/r0/summary.json";
    let mut summary = sandbox.json(path);
    summary["plasticity"]
        .as_object_mut()
        .unwrap()
        .remove("sums");
    sandbox.write(path, summary.to_string());
    sandbox.succeeds("merge manifest.csv -o out");
    let mixed = pooled();
    assert_eq!(
        (&mixed["n_earlier"], &mixed["specific"]["n_animals"]),
        (&json!(1), &json!(6))
    );
    assert!((number(&mixed["k"]) - number(&current["k"])).abs() < 0.05);
}
