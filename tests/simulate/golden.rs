//! The full-size network against an independent implementation. The authors' own numbers for a 4-3-2 network are
//! matched in the library's tests, which can set its weights.

use crate::support::{Desk, outside, succeed};

/// Trains on MNIST, and returns the test error at each scored epoch.
fn curve(desk: &Desk, flags: &str) -> Vec<(String, f64)> {
    succeed(
        desk.command(&format!("mnist {flags} -o out"))
            .arg("--data")
            .arg(outside("mnist")),
    );
    let point = |line: &str| {
        let fields: Vec<_> = line.split(',').collect();
        (fields[0].to_string(), fields[2].parse().unwrap())
    };
    desk.numbers("out")["learning.csv"]
        .lines()
        .skip(1)
        .map(point)
        .collect()
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn early_learning_follows_the_reference_with_and_without_the_predictor() {
    let reference = std::fs::read(outside("golden/luczak_mnist_early.json")).unwrap();
    let (desk, reference) = (
        Desk::new(),
        serde_json::from_slice::<serde_json::Value>(&reference).unwrap(),
    );
    let perfect = curve(&desk, "--epochs 10 --perfect-prediction");
    assert_eq!(perfect.len(), 5);
    // The reference is one run with other random numbers, and early errors swing widely from epoch to epoch.
    for (epoch, error) in &perfect {
        let expected = reference["true_free_state_instead_of_predictor"][epoch]
            .as_f64()
            .unwrap();
        assert!(
            (0.5..1.5).contains(&(error / expected)),
            "epoch {epoch}: {error} for {expected}"
        );
    }

    let predicted = curve(&desk, "--epochs 1 --score-every 0");
    assert!(
        (predicted[0].1 - perfect[0].1).abs() < 0.5,
        "{predicted:?} and {perfect:?}"
    );
    assert!(desk.measured("out", "prediction_r") > 0.999);
    assert!(
        desk.measured("out", "prediction_error")
            < 5.0
                * reference["mean_abs_prediction_error_epoch1"]
                    .as_f64()
                    .unwrap()
    );
}
