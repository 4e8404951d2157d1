//! Real recordings against the results of an independent NumPy implementation.

use serde_json::{Map, Value};

use crate::support::{Sandbox, number, quoted, test_data};

struct Case {
    sandbox: Sandbox,
    arguments: String,
    expected: Value,
}

impl Case {
    fn new(name: &str) -> Self {
        let folder = test_data("recordings").join(name);
        let expected: Value =
            serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        let resolve = |word: &str| {
            if folder.join(word).is_file() {
                quoted(&folder.join(word))
            } else {
                word.into()
            }
        };
        let arguments = expected["arguments"]
            .as_str()
            .unwrap()
            .split(' ')
            .map(resolve)
            .collect::<Vec<_>>()
            .join(" ");
        Self {
            sandbox: Sandbox::new(),
            arguments,
            expected,
        }
    }

    /// Checks every expected value, and returns the summary.
    fn reproduce(&self) -> Value {
        if let Some(given) = self.expected.get("given_these_packet_groups") {
            self.sandbox.write(
                "groups.csv",
                format!(
                    "group\n{}\n",
                    given["groups"].as_str().unwrap().replace(' ', "\n")
                ),
            );
            self.sandbox
                .analyze(&format!("{} --groups-from groups.csv", self.arguments));
            for (key, values) in given.as_object().unwrap() {
                match key.as_str() {
                    "groups" => {}
                    "transfer_r" => self.check_units(values, &["transfer_r"]),
                    "surprise_and_change_hz" => {
                        self.check_units(values, &["surprise_hz", "change_hz"])
                    }
                    other => panic!("{other} is not checked"),
                }
            }
        }
        let summary = self.sandbox.analyze(&self.arguments);
        for section in ["recording", "packets", "prediction"] {
            if let Some(expected) = self.expected.get(section) {
                self.check(expected.as_object().unwrap(), &summary[section]);
            }
        }
        summary
    }

    fn check(&self, expected: &Map<String, Value>, found: &Value) {
        for (key, value) in expected {
            match key.as_str() {
                "disjoint" => self.check(value.as_object().unwrap(), &found[key]),
                "r" => self.check_units(value, &["prediction_r"]),
                "p" => assert!(number(&found[key]) <= 0.002, "p is {}", found[key]),
                "null_mean_r" => {
                    assert!(
                        (number(&found[key]) - number(value)).abs() <= 0.01,
                        "{key} is {}",
                        found[key]
                    )
                }
                "kmeans_inertia" => {
                    assert!(number(&found["groups"]["inertia"]) <= 1.05 * number(value))
                }
                "first_onsets_s" => {
                    let onsets = self
                        .sandbox
                        .table("out/packets.csv")
                        .into_iter()
                        .take(numbers(value).len());
                    assert_close(
                        key,
                        &onsets
                            .map(|row| row["onset_s"].parse().unwrap())
                            .collect::<Vec<_>>(),
                        value,
                    );
                }
                _ => assert_close(key, &numbers(&found[key]), value),
            }
        }
    }

    /// Exactly the expected units have values in these columns, and the values agree.
    fn check_units(&self, expected: &Value, columns: &[&str]) {
        let filled: Vec<_> = self
            .sandbox
            .table("out/units.csv")
            .into_iter()
            .filter(|row| !row[columns[0]].is_empty())
            .collect();
        assert_eq!(
            filled.len(),
            expected.as_object().unwrap().len(),
            "{columns:?}"
        );
        for row in filled {
            let found: Vec<f64> = columns
                .iter()
                .map(|&column| row[column].parse().unwrap())
                .collect();
            assert_close(
                &format!("{columns:?} of unit {}", row["unit"]),
                &found,
                &expected[&row["unit"]],
            );
        }
    }
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![number(value)],
        |values| values.iter().map(number).collect(),
    )
}

fn assert_close(what: &str, found: &[f64], expected: &Value) {
    let expected = numbers(expected);
    let is_close = found.len() == expected.len()
        && found
            .iter()
            .zip(&expected)
            .all(|(a, b)| (a - b).abs() <= 1e-6);
    assert!(is_close, "{what}: {found:?}, not {expected:?}");
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn rat_sounds() {
    let summary = Case::new("rat-sounds").reproduce();
    assert_eq!(summary["responses"]["n_baselines"], 0);
    // Its trials seem to have been shuffled, so nothing can have changed between the halves.
    assert_eq!(summary["plasticity"]["verdict"], "not_above_chance");
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn rat_clicks() {
    let case = Case::new("rat-clicks");
    let summary = case.reproduce();
    assert_eq!(
        (
            &summary["prediction"]["status"],
            &summary["single_trial"]["status"]
        ),
        (&"skipped".into(), &"ok".into())
    );
    assert_eq!(summary["packets"]["chance"]["above_chance"], true);
    assert_eq!(
        case.sandbox
            .analyze(&format!("{} --packet-rule scaled", case.arguments))["packets"]["count"],
        3951
    );
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn ferret_tones() {
    let case = Case::new("ferret-tones");
    assert_eq!(
        case.reproduce()["responses"]["windows_miss_response"],
        false
    );
    assert_eq!(
        case.sandbox
            .analyze(&format!("{} --packet-rule scaled", case.arguments))["packets"]["count"],
        31
    );
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn monkey_gratings() {
    let case = Case::new("monkey-gratings");
    assert_eq!(case.reproduce()["prediction"]["disjoint"]["useful"], false);
    assert!(
        case.sandbox
            .read("out/report.html")
            .contains("fails to predict late responses")
    );

    let default_windows = case.arguments.split(" --early").next().unwrap();
    assert_eq!(
        case.sandbox.analyze(default_windows)["responses"]["windows_miss_response"],
        true
    );
    let shifted = case
        .sandbox
        .analyze(&format!("{default_windows} --latency auto"));
    assert_eq!(shifted["responses"]["windows_miss_response"], false);
    assert!((25.0..=40.0).contains(&number(&shifted["responses"]["latency_ms"])));
    case.sandbox.fails(
        &format!(
            "analyze {} -o out",
            case.arguments.replace("--time-unit ms", "")
        ),
        1,
        &["--time-unit ms"],
    );
}
