mod authors;

use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::models::optimiser::Method;
use crate::models::{Matrix, Real};
use crate::stats::random::stream;
use crate::testing::seeded_cases;

const SMALL: Shape = Shape {
    inputs: 4,
    hidden: 3,
    outputs: 2,
};

fn random_network<T: Real>(shape: Shape, dynamics: Dynamics, seed: u64) -> Network<T> {
    let random = &mut stream(seed, "test", 0);
    Network::drawn(
        shape,
        dynamics,
        random,
        |random, a, _| random.gen_range(-1.0..1.0) / (a as f64).sqrt(),
        |random| random.gen_range(-0.3..0.5),
    )
}

/// Inputs of which about half are zero, and one-hot targets.
fn examples<T: Real>(shape: Shape, count: usize, seed: u64) -> (Matrix<T>, Matrix<T>) {
    let mut random = stream(seed, "test", 1);
    let inputs = Matrix::from_fn(count, shape.inputs, |_, _| {
        random.gen_range(-0.8..1.0f64).max(0.0)
    });
    (
        inputs,
        Matrix::from_fn(count, shape.outputs, |row, output| {
            f64::from(row % shape.outputs == output)
        }),
    )
}

fn units<T: Real>(network: &Network<T>, row: &[T]) -> Vec<f64> {
    network
        .hidden_of(row)
        .iter()
        .chain(network.outputs_of(row))
        .map(|value| value.wide())
        .collect()
}

/// Each unit's weighted input without its bias, hidden units first.
fn weighted(network: &Network<f64>, input: &[f64], sent: &[f64]) -> Vec<f64> {
    let (hidden, outputs) = sent.split_at(network.shape().hidden);
    let column = |weights: &Matrix<f64>, values: &[f64], unit| {
        values
            .iter()
            .enumerate()
            .map(|(row, value)| value * weights.row(row)[unit])
            .sum::<f64>()
    };
    let to_hidden = |unit| {
        column(&network.input_weights, input, unit)
            + network.feedback_gain * column(network.feedback_weights(), outputs, unit)
    };
    let to_output = |output| {
        hidden
            .iter()
            .zip(network.output_weights.row(output))
            .map(|(a, b)| a * b)
            .sum()
    };
    (0..hidden.len())
        .map(to_hidden)
        .chain((0..outputs.len()).map(to_output))
        .collect()
}

fn biases(network: &Network<f64>) -> Vec<f64> {
    [network.hidden_bias.row(0), network.output_bias.row(0)].concat()
}

/// The equations as they are written, for one example.
fn obvious_settle(network: &Network<f64>, input: &[f64], steps: usize) -> Vec<f64> {
    const LAMBDA: f64 = 0.591_908_745_5;
    let encode = |remainder: &mut f64, new: f64, old: f64| {
        *remainder += (new - (1.0 - LAMBDA) * old) / LAMBDA;
        let spike = f64::from(*remainder > 0.5);
        *remainder -= spike;
        spike
    };
    let bias = biases(network);
    let (mut state, mut spikes, mut inner) = (
        vec![0.0; bias.len()],
        vec![0.0; bias.len()],
        vec![[0.0; 6]; bias.len()],
    );
    let (mut input_spikes, mut input_remainders, mut nu) =
        (vec![0.0; input.len()], vec![0.0; input.len()], 1.0);
    for time in 0..steps {
        let is_spiking = network.dynamics == Dynamics::Spiking;
        let sums = if is_spiking {
            weighted(network, &input_spikes, &spikes)
        } else {
            weighted(network, input, &state)
        };
        nu /= 1.0 + nu - 0.001;
        for (unit, x) in state.iter_mut().enumerate() {
            let u = sums[unit] + bias[unit];
            *x = match network.dynamics {
                Dynamics::Logistic { step } => *x + step * (1.0 / (1.0 + (-u).exp()) - *x),
                Dynamics::Rectified { step } => (*x + step * (u - *x)).max(0.0),
                Dynamics::Spiking => {
                    let [remainder, r, m, b, q, big_lambda] = &mut inner[unit];
                    *r = (1.0 - LAMBDA) * *r + LAMBDA * sums[unit];
                    let u = *r + bias[unit];
                    (*b, *q) = (
                        (1.0 - nu) * *b + nu * (u - *m),
                        (1.0 - nu) * *q + nu * (u - *m).powi(2),
                    );
                    let a = if time == 0 {
                        1.0
                    } else {
                        1.0 - ((*q - *b * *b) / (1.0 + *big_lambda) + 1e-15) / (*q + 1e-15)
                    };
                    (*big_lambda, *m) = (
                        (1.0 - a).powi(2) * *big_lambda + a * a,
                        (1.0 - a) * *m + a * u,
                    );
                    let new = ((1.0 - a) * *x + a * u).clamp(0.0, 1.0);
                    spikes[unit] = encode(remainder, new, *x);
                    new
                }
            };
        }
        for (at, &value) in input.iter().enumerate() {
            input_spikes[at] = encode(
                &mut input_remainders[at],
                value,
                if time == 0 { 0.0 } else { value },
            );
        }
    }
    state
}

proptest! {
    #![proptest_config(seeded_cases(30))]

    #[test]
    fn the_kernels_follow_the_equations(hidden in 1..90usize, outputs in 1..20usize, count in 1..13usize, kind in 0..3usize, seed: u64) {
        let (shape, protocol) = (Shape { inputs: 9, hidden, outputs }, Protocol { steps: 25, ..Protocol::published() });
        let dynamics = [Dynamics::Logistic { step: 0.1 }, Dynamics::Rectified { step: 0.8 }, Dynamics::Spiking][kind];
        let (network, inputs) = (random_network::<f64>(shape, dynamics, seed), examples::<f64>(shape, count, seed).0);
        let double = protocol.settle(&network, inputs.view());
        let narrow = random_network::<f32>(shape, dynamics, seed);
        let single = protocol.settle(&narrow, examples(shape, count, seed).0.view());
        for example in 0..count {
            let (double, single) = (units(&network, double.row(example)), units(&narrow, single.row(example)));
            for (unit, expected) in obvious_settle(&network, inputs.row(example), 25).into_iter().enumerate() {
                prop_assert!((double[unit] - expected).abs() < 1e-9 * expected.max(1.0));
                // Rounding can move a spike by a step.
                prop_assert!(dynamics == Dynamics::Spiking || (single[unit] - expected).abs() < 1e-4 * expected.max(1.0));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded_cases(40))]

    #[test]
    fn skipping_ends_where_stepping_does(hidden in 30..300usize, outputs in 1..20usize, power in -2.0..2.0, seed: u64) {
        // The strongest feedback is far beyond what the expansion can follow.
        let (shape, gain) = (Shape { inputs: 9, hidden, outputs }, 10f64.powf(power));
        let mut network = Network { feedback_gain: gain, ..random_network::<f64>(shape, Dynamics::Logistic { step: 0.1 }, seed) };
        if seed.is_multiple_of(2) {
            network.feedback = Feedback::Separate(random_network(shape, network.dynamics, !seed).output_weights);
        }
        let (inputs, targets) = examples(shape, 3, seed);
        let [stepped, skipped] = [false, true].map(|skips| {
            let (mut trial, protocol) = (Trial::new(&network), Protocol { skips, ..Protocol::published() });
            trial.run(&network, &protocol, (inputs.view(), targets.view()), Expectation::FreePhase, None);
            [units(&network, trial.expected().row(2)), units(&network, trial.clamped().row(2))].concat()
        });
        prop_assert!(stepped.iter().zip(&skipped).all(|(a, b)| (a - b).abs() < 1e-4));
    }
}

/// Long enough to reach the fixed points.
fn patient() -> Protocol {
    Protocol {
        steps: 300,
        ..Protocol::published()
    }
}

fn phases(network: &Network<f64>) -> Vec<Trial<f64>> {
    let ((inputs, targets), mut trials) = (examples(SMALL, 7, 3), Vec::new());
    Trial::run_all(
        &mut trials,
        network,
        &patient(),
        (inputs.view(), targets.view()),
        Expectation::FreePhase,
    );
    trials
}

/// The network after one plain step of size 1.
fn after_update(network: &Network<f64>, rule: Rule) -> Network<f64> {
    let plasticity = Plasticity {
        rule,
        method: Method::Plain,
        hidden_rate: 1.0,
        output_rate: 1.0,
        biases: BiasLearning::Mean,
    };
    let mut learner = Learner::new(network.clone(), plasticity);
    learner.learn(examples(SMALL, 7, 3).0.view(), &phases(network));
    learner.network
}

/// `cost` takes the network, an input, and that input's free and clamped activity.
fn assert_descends(
    mut network: Network<f64>,
    rule: Rule,
    cost: impl Fn(&Network<f64>, &[f64], &[f64], &[f64]) -> f64,
) {
    let (mut updated, inputs) = (after_update(&network, rule), examples::<f64>(SMALL, 7, 3).0);
    let mean_cost = |network: &Network<f64>| {
        let of_example = |(row, (free, clamped))| {
            cost(
                network,
                inputs.row(row),
                &units(network, free),
                &units(network, clamped),
            )
        };
        Trial::outcomes(&phases(network))
            .enumerate()
            .map(of_example)
            .sum::<f64>()
            / 7.0
    };
    for (index, after) in updated.parameters().into_iter().enumerate() {
        for (row, column) in
            (0..after.rows()).flat_map(|row| (0..after.columns()).map(move |column| (row, column)))
        {
            let [above, below] = [1e-5, -1e-5].map(|nudge| {
                let mut nudged = network.clone();
                nudged.parameters()[index].row_mut(row)[column] += nudge;
                mean_cost(&nudged)
            });
            let change = after.row(row)[column] - network.parameters()[index].row(row)[column];
            assert!(
                (change + (above - below) / 2e-5).abs() < 1e-8,
                "{rule:?}, matrix {index}, ({row}, {column})"
            );
        }
    }
}

#[test]
fn the_contrastive_rule_descends_the_gap_in_energy_between_the_phases() {
    let energy = |network: &Network<f64>, input: &[f64], state: &[f64]| {
        let entropy = |x: f64| {
            [x, 1.0 - x]
                .map(|p| if p > 0.0 { p * p.ln() } else { 0.0 })
                .iter()
                .sum::<f64>()
        };
        let (external, recurrent) = (
            weighted(network, input, &[0.0; 5]),
            weighted(network, &[0.0; 4], state),
        );
        let field = |unit: usize| external[unit] + recurrent[unit] / 2.0 + biases(network)[unit];
        state
            .iter()
            .enumerate()
            .map(|(unit, &x)| entropy(x) - x * field(unit))
            .sum::<f64>()
    };
    let network = random_network(SMALL, Dynamics::Logistic { step: 0.5 }, 1);
    assert_descends(
        network,
        Rule::Contrastive,
        |network, input, free, clamped| {
            energy(network, input, clamped) - energy(network, input, free)
        },
    );
}

#[test]
fn backpropagation_descends_the_cross_entropy() {
    let network = Network {
        feedback_gain: 0.0,
        ..random_network(SMALL, Dynamics::Logistic { step: 0.5 }, 1)
    };
    assert_descends(network, Rule::Backpropagation, |_, _, free, clamped| {
        (3..5)
            .map(|unit| {
                -(if clamped[unit] == 1.0 {
                    free[unit]
                } else {
                    1.0 - free[unit]
                })
                .ln()
            })
            .sum()
    });
}

#[test]
fn each_local_rule_changes_a_synapse_by_its_formula() {
    let mut network = random_network(SMALL, Dynamics::Logistic { step: 0.5 }, 1);
    network.feedback =
        Feedback::Separate(random_network(SMALL, network.dynamics, 2).output_weights);
    let trials = phases(&network);
    let rows: Vec<_> = Trial::outcomes(&trials)
        .map(|(free, clamped)| (units(&network, free), units(&network, clamped)))
        .collect();
    let average = |unit: usize| rows.iter().map(|(_, clamped)| clamped[unit]).sum::<f64>() / 7.0;
    for rule in [Rule::Predictive, Rule::Hebbian, Rule::Bcm] {
        let formula = |from: usize, to: usize| {
            let term = |(free, clamped): &(Vec<f64>, Vec<f64>)| match rule {
                Rule::Predictive => clamped[from] * (clamped[to] - free[to]),
                Rule::Hebbian => clamped[from] * clamped[to],
                _ => clamped[from] * clamped[to] * (clamped[to] - average(to)),
            };
            rows.iter().map(term).sum::<f64>() / 7.0
        };
        let updated = after_update(&network, rule);
        // Between hidden unit 2 and output 1, which is unit 4.
        let forward = updated.output_weights.row(1)[2] - network.output_weights.row(1)[2];
        let backward = updated.feedback_weights().row(1)[2] - network.feedback_weights().row(1)[2];
        assert!(
            (forward - formula(2, 4)).abs() < 1e-12 && (backward - formula(4, 2)).abs() < 1e-12,
            "{rule:?}"
        );
    }
}

#[test]
fn under_dales_law_no_outgoing_weight_has_the_wrong_sign() {
    let network = Network {
        excitatory: Some(vec![true, false, true]),
        ..random_network(SMALL, Dynamics::Logistic { step: 0.5 }, 1)
    };
    let is_lawful = |network: &Network<f64>| {
        (0..2)
            .map(|output| network.output_weights.row(output))
            .all(|w| w[0] >= 0.0 && w[1] <= 0.0 && w[2] >= 0.0)
    };
    assert!(!is_lawful(&network) && is_lawful(&after_update(&network, Rule::Predictive)));
}

#[test]
fn a_restart_repeats_the_presentation() {
    let (network, (inputs, targets)) = (
        random_network::<f32>(SMALL, Dynamics::Spiking, 1),
        examples(SMALL, 2, 3),
    );
    let [fresh, restarted] = [Expectation::Nothing, Expectation::FreePhase].map(|expectation| {
        let mut trial = Trial::new(&network);
        trial.run(
            &network,
            &Protocol::published(),
            (inputs.view(), targets.view()),
            expectation,
            None,
        );
        units(&network, trial.clamped().row(1))
    });
    assert_eq!(fresh, restarted);
}
