//! The network against the output of the authors' own functions.

use super::*;
use crate::models::golden::{self, assert_close, numbers};

/// Two whole cycles on a 4-3-2 network.
fn match_golden_cycles<T: Real>(dynamics_tolerance: f64, tolerance: f64) {
    let golden = golden::read("luczak_tiny");
    let read = |key: &str, rows, columns, at: fn(usize, usize) -> usize| {
        Matrix::<T>::from_fn(rows, columns, |row, column| {
            numbers(&golden[key])[at(row, column)]
        })
    };
    let network = Network {
        input_weights: read("W1_0", 4, 3, |row, column| 3 * row + column),
        output_weights: read("W2_0", 2, 3, |row, column| 2 * column + row),
        hidden_bias: read("b1_0", 1, 3, |_, column| column),
        output_bias: read("b2_0", 1, 2, |_, column| column),
        ..random_network(SMALL, Dynamics::Logistic { step: 0.1 }, 0)
    };
    let inputs = Matrix::<T>::from_fn(60, 4, |k, i| {
        ((k + 1) * [7, 11, 13, 17][i] % 61) as f64 / 60.0
    });
    let targets = Matrix::<T>::from_fn(4, 2, |k, class| {
        f64::from(usize::from(inputs.row(k)[0] > inputs.row(k)[1]) == class)
    });
    let biases = BiasLearning::FirstExample(0.25);
    let plasticity = Plasticity {
        rule: Rule::Predictive,
        method: Method::AdaGrad,
        hidden_rate: 0.03,
        output_rate: 0.02,
        biases,
    };
    let (mut learner, protocol, learning) = (
        Learner::new(network, plasticity),
        Protocol::published(),
        inputs.view().range(0..4),
    );
    let part = |matrix: &Matrix<T>, from: usize, count: usize| -> Vec<f64> {
        (0..matrix.rows())
            .flat_map(|row| {
                matrix.row(row)[from..][..count]
                    .iter()
                    .map(|value| value.wide())
            })
            .collect()
    };

    for (cycle, dynamics_tolerance) in [("cycle1", dynamics_tolerance), ("cycle2", tolerance)] {
        let (expected, network) = (&golden[cycle], &learner.network);
        let predictor = protocol.fit_predictor(
            network,
            inputs.view().range(4..60),
            &mut Matrix::zeros(0, 0),
        );
        let (mut trial, mut early, free) = (
            Trial::new(network),
            Vec::new(),
            protocol.settle(network, learning),
        );
        trial.run(
            network,
            &protocol,
            (learning, targets.view()),
            Expectation::Predicted(&predictor),
            Some(&mut |step, activity| {
                if [1, 2, 12].contains(&step) {
                    early.extend(&part(activity, 0, 3)[..3]);
                }
            }),
        );
        assert_close(
            &early,
            &expected["example0_hidden_after_updates_1_2_12"],
            dynamics_tolerance,
            0.0,
        );
        assert_close(
            &part(&free, 0, 3),
            &expected["free_hidden"],
            dynamics_tolerance,
            0.0,
        );
        assert_close(
            &part(&free, 16, 2),
            &expected["free_output"],
            dynamics_tolerance,
            0.0,
        );
        assert_close(
            &part(trial.clamped(), 0, 3),
            &expected["clamped_hidden"],
            dynamics_tolerance,
            0.0,
        );
        assert_close(
            &part(trial.expected(), 0, 3),
            &expected["predicted_hidden"],
            tolerance,
            0.0,
        );
        assert_close(
            &part(trial.expected(), 16, 2),
            &expected["predicted_output"],
            tolerance,
            0.0,
        );

        learner.learn(learning, &[trial]);
        let network = &learner.network;
        let output_weights: Vec<f64> = (0..3)
            .flat_map(|unit| part(&network.output_weights, unit, 1))
            .collect();
        assert_close(
            &part(&network.input_weights, 0, 3),
            &expected["W1"],
            tolerance,
            0.0,
        );
        assert_close(&output_weights, &expected["W2"], tolerance, 0.0);
        assert_close(
            &part(&network.hidden_bias, 0, 3),
            &expected["b1"],
            tolerance,
            0.0,
        );
        assert_close(
            &part(&network.output_bias, 0, 2),
            &expected["b2"],
            tolerance,
            0.0,
        );
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn double_precision_matches_the_authors_functions() {
    match_golden_cycles::<f64>(1e-9, 1e-5);
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn single_precision_stays_close_to_the_authors_functions() {
    match_golden_cycles::<f32>(1e-6, 1e-3);
}
