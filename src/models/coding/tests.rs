use rand::Rng;

use super::*;
use crate::models::Matrix;
use crate::models::optimiser::{Method, Step};
use crate::stats::random::stream;

const SIZES: [usize; 5] = [3, 18, 5, 4, 2];
const ACTIVATIONS: [Activation; 3] = [Activation::Linear, Activation::Logistic, Activation::Tanh];
const CONVERGED: Inference = Inference {
    step_size: 0.2,
    most_steps: 100_000,
    tolerance: 1e-9,
    halving: Halving::WhenObjectiveFalls,
};

struct Case {
    network: Network<f64>,
    inputs: Matrix<f64>,
    targets: Matrix<f64>,
}

impl Case {
    fn new(activation: Activation, examples: usize, variances: [f64; 4]) -> Self {
        let random = &mut stream(1, "test", 0);
        let mut network = Network::new(&SIZES, activation, random);
        let mut draw =
            |rows, columns| Matrix::from_fn(rows, columns, |_, _| random.gen_range(-1.0..1.0));
        for layer in 1..SIZES.len() {
            network.links[layer - 1].biases = draw(1, SIZES[layer]);
            network.set_variances(layer, |_| variances[layer - 1]);
        }
        Self {
            network,
            inputs: draw(examples, 3),
            targets: draw(examples, 2),
        }
    }

    fn begun(&self) -> State<f64> {
        let mut state = State::new(&self.network);
        state.begin(&self.network, self.inputs.view());
        state
    }

    fn settled(&self) -> State<f64> {
        let mut state = self.begun();
        state.clamp(&self.network, 4, 0..2, self.targets.view());
        assert!(state.relax(&self.network, CONVERGED));
        state
    }

    fn backpropagated(&self) -> State<f64> {
        let mut state = self.begun();
        state.backpropagate(&self.network, self.targets.view());
        state
    }

    /// Compares the change of a corner weight of each link with the slope of `objective`.
    fn assert_climbs(&mut self, state: &State<f64>, objective: impl Fn(&Self) -> f64) {
        for link in 0..4 {
            let mut nudged = |by: f64| {
                self.network.links[link].weights.row_mut(2)[1] += by;
                objective(self)
            };
            let slope = (nudged(1e-5) - nudged(-2e-5)) / 2e-5;
            nudged(1e-5);
            let change = state.weight_change(link).row(2)[1];
            assert!(
                slope.abs() > 1e-5 && (change - slope).abs() < 1e-7,
                "link {link}: {change} for {slope}"
            );
        }
    }
}

/// `F` straight from its definition.
fn objective(network: &Network<f64>, activities: &[Vec<f64>]) -> f64 {
    let rate = |x: f64| match network.activation {
        Activation::Linear => x,
        Activation::Logistic => 1.0 / (1.0 + (-x).exp()),
        Activation::Tanh => x.tanh(),
    };
    let mut total = 0.0;
    for (link, [from, to]) in network.links.iter().zip(activities.array_windows()) {
        for (node, x) in to.iter().enumerate() {
            let drive: f64 = from
                .iter()
                .enumerate()
                .map(|(row, &x)| rate(x) * link.weights.row(row)[node])
                .sum();
            total -=
                link.precisions.row(0)[node] * (x - drive - link.biases.row(0)[node]).powi(2) / 2.0;
        }
    }
    total
}

#[test]
fn each_step_moves_the_free_nodes_up_the_gradient_of_the_objective_and_no_others() {
    for activation in ACTIVATIONS {
        let case = Case::new(activation, 1, [1.0, 2.0, 0.5, 4.0]);
        let (network, mut state) = (&case.network, case.begun());
        state.release(0);
        state.clamp(network, 4, [1], case.targets.view());
        state.clamp(network, 2, [0, 2], case.inputs.view());
        let read = |state: &State<f64>| -> Vec<Vec<f64>> {
            (0..5)
                .map(|layer| {
                    (0..SIZES[layer])
                        .map(|node| state.activity(layer, 0, node))
                        .collect()
                })
                .collect()
        };
        for _ in 0..6 {
            let before = read(&state);
            assert!((state.objective() - objective(network, &before)).abs() < 1e-12);
            assert!(state.step(
                network,
                Inference {
                    step_size: 0.01,
                    ..CONVERGED
                }
            ));
            for (layer, node) in
                (0..5).flat_map(|layer| (0..SIZES[layer]).map(move |node| (layer, node)))
            {
                let nudged = |by: f64| {
                    let mut activities = before.clone();
                    activities[layer][node] += by;
                    objective(network, &activities)
                };
                let is_clamped = [(4, 1), (2, 0), (2, 2)].contains(&(layer, node));
                let slope = if is_clamped {
                    0.0
                } else {
                    (nudged(1e-5) - nudged(-1e-5)) / 2e-5
                };
                assert!(
                    (state.activity(layer, 0, node) - before[layer][node] - 0.01 * slope).abs()
                        < 1e-10
                );
            }
        }
    }
}

#[test]
fn the_weight_change_is_the_gradient_of_the_objective_at_the_fixed_point() {
    for activation in ACTIVATIONS {
        let mut case = Case::new(activation, 3, [1.0, 2.0, 0.5, 4.0]);
        case.assert_climbs(&case.settled(), |case| case.settled().objective());
    }
}

#[test]
fn backpropagation_descends_the_squared_error() {
    for activation in ACTIVATIONS {
        let mut case = Case::new(activation, 3, [1.0; 4]);
        case.assert_climbs(&case.backpropagated(), |case| {
            let state = case.begun();
            let miss =
                |at: usize| state.activity(4, at / 2, at % 2) - case.targets.row(at / 2)[at % 2];
            -(0..6).map(|at| miss(at).powi(2)).sum::<f64>() / 2.0
        });
    }
}

#[test]
fn a_large_output_variance_gives_the_change_of_backpropagation() {
    let distance = |variance: f64| {
        let case = Case::new(Activation::Tanh, 3, [1.0, 1.0, 1.0, variance]);
        let (coding, exact) = (
            case.settled().weight_change(0),
            case.backpropagated().weight_change(0),
        );
        coding
            .all()
            .iter()
            .zip(exact.all())
            .map(|(a, b)| (variance * a - b).abs())
            .fold(0.0, f64::max)
    };
    assert!(
        distance(1.0) > 0.05 && distance(1e4) < 2e-3,
        "{} and {}",
        distance(1.0),
        distance(1e4)
    );
}

#[test]
fn a_step_that_is_too_long_is_halved_until_inference_converges() {
    let case = Case::new(Activation::Linear, 2, [1.0, 0.01, 1.0, 1.0]);
    let (settled, mut careful) = (case.settled(), case.begun());
    careful.clamp(&case.network, 4, 0..2, case.targets.view());
    assert!(careful.relax(
        &case.network,
        Inference {
            step_size: 0.002,
            ..CONVERGED
        }
    ));
    assert!((settled.objective() - careful.objective()).abs() < 1e-12);
}

#[test]
fn the_largest_change_never_grows_however_stiff_the_network() {
    let case = Case::new(Activation::Linear, 1, [1.0, 0.001, 1.0, 1.0]);
    let inference = Inference {
        halving: Halving::WhenChangeGrows,
        ..CONVERGED
    };
    let mut state = case.begun();
    state.clamp(&case.network, 4, 0..2, case.targets.view());
    let mut last_change = f64::INFINITY;
    for _ in 0..20 {
        let before = state.clone();
        assert!(state.step(&case.network, inference));
        let nodes = (1..4).flat_map(|layer| (0..SIZES[layer]).map(move |node| (layer, node)));
        let change = nodes
            .map(|(layer, node)| {
                (state.activity(layer, 0, node) - before.activity(layer, 0, node)).abs()
            })
            .fold(0.0, f64::max);
        assert!(change <= last_change + 1e-12);
        last_change = change;
    }
}

#[test]
fn long_steps_do_not_inflate_the_hidden_errors_under_a_large_output_variance() {
    let random = &mut stream(1, "test", 0);
    let mut network = Network::<f32>::new(&[3, 18, 18, 2], Activation::Linear, random);
    // As after long training, the weights between the hidden layers are too strong for steps of 0.2.
    network.links[1]
        .weights
        .all_mut()
        .iter_mut()
        .for_each(|weight| *weight *= 6.0);
    network.set_variances(3, |_| 1e9);
    // Nodes that start at zero lose none of their tiny shifts to rounding.
    let inputs = Matrix::zeros(1, 3);
    let targets = Matrix::from_fn(1, 2, |_, _| 1.0);
    let largest_error = |step_size, most_steps, halving| {
        let mut state = State::new(&network);
        state.begin(&network, inputs.view());
        state.clamp(&network, 3, 0..2, targets.view());
        state.relax(
            &network,
            Inference {
                step_size,
                most_steps,
                tolerance: 0.0,
                halving,
            },
        );
        state
            .errors(2)
            .row(0)
            .iter()
            .map(|error| error.abs())
            .fold(0.0, f32::max)
    };
    let careful = largest_error(0.01, 400, Halving::WhenObjectiveFalls);
    let ratio = largest_error(0.2, 20, Halving::WhenChangeGrows) / careful;
    // Halved steps do not get as far.
    assert!((0.25..2.0).contains(&ratio), "{ratio}");
    assert!(largest_error(0.2, 20, Halving::WhenObjectiveFalls) > 10.0 * careful);
}

#[test]
fn learning_from_a_batch_is_relaxation_followed_by_an_update() {
    let (mut case, step) = (
        Case::new(Activation::Tanh, 7, [1.0; 4]),
        Step {
            scale: 1.0,
            rate: 0.05,
            number: 1,
        },
    );
    let [mut whole, mut in_parts] =
        [(); 2].map(|()| Learner::new(case.network.clone(), Method::Plain));
    for _ in 0..2 {
        whole.learn(
            (case.inputs.view(), case.targets.view()),
            Teaching::Inference(CONVERGED),
            step,
        );
        in_parts.update(&[case.settled()], step);
        case.network = in_parts.network.clone();
    }
    for (found, expected) in whole.state().iter().zip(in_parts.state()) {
        assert!(
            found
                .all()
                .iter()
                .zip(expected.all())
                .all(|(a, b)| (a - b).abs() < 1e-8)
        );
    }
}

#[test]
fn the_thread_count_changes_no_weight() {
    let weights = |threads| {
        let case = Case::new(Activation::Logistic, 17, [1.0; 4]);
        let mut learner = Learner::new(case.network, Method::Adam);
        let teaching = Teaching::Inference(Inference {
            step_size: 0.9,
            most_steps: 30,
            tolerance: 1e-3,
            halving: Halving::WhenChangeGrows,
        });
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| {
                for number in 1..4 {
                    let step = Step {
                        scale: 1.0,
                        rate: 0.01,
                        number,
                    };
                    learner.learn((case.inputs.view(), case.targets.view()), teaching, step);
                }
            });
        learner
            .state()
            .iter()
            .flat_map(|matrix| matrix.all().to_vec())
            .collect::<Vec<_>>()
    };
    assert_eq!(weights(1), weights(3));
}
