//! Reference numbers from outside the project, for the tests that are ignored by default.

use serde_json::Value;

/// Reads `golden/NAME.json` from the folder in `SPIKECAST_TEST_DATA`.
pub(crate) fn read(name: &str) -> Value {
    let folder = std::env::var("SPIKECAST_TEST_DATA").expect("set SPIKECAST_TEST_DATA");
    serde_json::from_slice(&std::fs::read(format!("{folder}/golden/{name}.json")).unwrap()).unwrap()
}

/// The numbers in a value, however deeply its lists are nested.
pub(crate) fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap()],
        |values| values.iter().flat_map(numbers).collect(),
    )
}

/// Fails unless each number is within `absolute + relative * |expected|` of the expected one.
#[track_caller]
pub(crate) fn assert_close(found: &[f64], expected: &Value, absolute: f64, relative: f64) {
    let expected = numbers(expected);
    let close = found
        .iter()
        .zip(&expected)
        .all(|(a, b)| (a - b).abs() <= absolute + relative * b.abs());
    assert!(
        close && found.len() == expected.len(),
        "found {found:?}\nexpected {expected:?}"
    );
}
