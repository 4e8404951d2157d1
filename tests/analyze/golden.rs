//! The numbers of six synthetic worlds, so that none of them changes by accident.
//!
//! When a change is meant, record them again and read the difference before you commit it:
//!
//! ```sh
//! SPIKECAST_RECORD=1 cargo test --release --test analyze golden && git diff fixtures/golden
//! ```

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;

use crate::support::Sandbox;

/// A longer list is recorded as its length and the sum of its numbers.
const LONGEST_LIST: usize = 8;
/// These say how a result was made and worded, not what it is.
const NOT_RESULTS: [&str; 9] = [
    "inputs",
    "version",
    "warnings",
    "findings",
    "reason",
    "remedy",
    "settings",
    "assumptions",
    "points",
];

type Numbers = BTreeMap<String, String>;

fn sum_of_numbers(value: &Value) -> f64 {
    match value {
        Value::Array(items) => items.iter().map(sum_of_numbers).sum(),
        Value::Object(fields) => fields.values().map(sum_of_numbers).sum(),
        other => other.as_f64().unwrap_or(0.0),
    }
}

fn add_json(numbers: &mut Numbers, path: &str, value: &Value) {
    match value {
        Value::Object(fields) => {
            for (key, field) in fields {
                if !NOT_RESULTS.contains(&key.as_str()) {
                    add_json(numbers, &format!("{path}.{key}"), field);
                }
            }
        }
        Value::Array(items) if items.len() > LONGEST_LIST => {
            numbers.insert(format!("{path}.length"), items.len().to_string());
            numbers.insert(format!("{path}.sum"), rounded(sum_of_numbers(value)));
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                add_json(numbers, &format!("{path}.{index}"), item);
            }
        }
        other => {
            let text = other.as_f64().map_or_else(|| other.to_string(), rounded);
            numbers.insert(path.into(), text);
        }
    }
}

fn rounded(value: f64) -> String {
    let digits: f64 = format!("{value:.7e}").parse().unwrap();
    digits.to_string()
}

/// The sum of each column of numbers. Later rows weigh a little more, so that their order counts too.
fn add_table(numbers: &mut Numbers, name: &str, rows: &[BTreeMap<String, String>]) {
    let mut sums = BTreeMap::<&String, f64>::new();
    for (index, row) in rows.iter().enumerate() {
        let weight = 1.0 + index as f64 / rows.len() as f64;
        for (column, cell) in row {
            if let Ok(value) = cell.parse::<f64>() {
                *sums.entry(column).or_default() += weight * value;
            }
        }
    }
    numbers.insert(format!("{name}.rows"), rows.len().to_string());
    for (column, sum) in sums {
        numbers.insert(format!("{name}.{column}"), rounded(sum));
    }
}

fn numbers_of(design: &str, flags: &str) -> Numbers {
    let sandbox = Sandbox::new();
    sandbox.succeeds(&format!("synth {design} -o recording"));
    sandbox.analyze(&format!("recording --shuffles 499 --surrogates 39 {flags}"));
    let mut numbers = Numbers::new();
    let files = sandbox.snapshot("out");
    for name in files.keys().filter(|name| !name.starts_with('.')) {
        let path = format!("out/{name}");
        match name.rsplit_once('.') {
            Some((stem, "json")) => add_json(&mut numbers, stem, &sandbox.json(&path)),
            Some((_, "csv")) => add_table(&mut numbers, name, &sandbox.table(&path)),
            _ => {}
        }
    }
    numbers
}

fn agree(recorded: &str, found: &str) -> bool {
    match (recorded.parse::<f64>(), found.parse::<f64>()) {
        (Ok(recorded), Ok(found)) => (recorded - found).abs() <= 1e-5 * recorded.abs().max(1e-3),
        _ => recorded == found,
    }
}

/// New numbers always pass.
fn check(world: &str, size: &str, flags: &str) {
    let found = numbers_of(&format!("--world {world} {size}"), flags);
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/golden/{world}.txt"));
    if std::env::var_os("SPIKECAST_RECORD").is_some() {
        let lines = found
            .iter()
            .map(|(key, value)| format!("{key} = {value}\n"));
        let title =
            format!("# Synthetic: the world {world}. Written by tests/analyze/golden.rs.\n");
        std::fs::write(&file, title + &lines.collect::<String>()).unwrap();
    }
    let recorded = std::fs::read_to_string(file).unwrap();
    let recorded: Vec<_> = recorded
        .lines()
        .filter_map(|line| line.split_once(" = "))
        .collect();
    assert!(recorded.len() > 50);
    let mut moved = Vec::new();
    for (key, value) in recorded {
        let now = found.get(key).map_or("nothing", String::as_str);
        if !agree(value, now) {
            moved.push(format!("{key}: {value} became {now}"));
        }
    }
    assert!(moved.is_empty(), "{}", moved.join("\n"));
}

#[test]
fn learning_from_surprise() {
    check("surprise", "--n-units 30 --n-trials 60", "");
}

#[test]
fn no_change_with_fitted_windows() {
    check(
        "static",
        "--n-units 20 --n-stimuli 9 --n-trials 21",
        "--auto",
    );
}

#[test]
fn one_stimulus_and_bursts() {
    check("bursty", "--n-units 20 --n-stimuli 1 --n-trials 150", "");
}

#[test]
fn four_stimuli_that_fade() {
    check(
        "habituation",
        "--n-units 20 --n-stimuli 4 --n-trials 50",
        "--align onset",
    );
}

#[test]
fn drift_without_packets() {
    let flags = "--single-trial always --latency auto --responsiveness modulation";
    check("drift", "--n-units 16 --n-trials 30 --packet-hz 0", flags);
}

#[test]
fn packets_without_stimuli() {
    check("gain", "--n-units 40 --n-stimuli 0 --n-trials 150", "");
}
