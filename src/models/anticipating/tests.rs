use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::models::golden;
use crate::stats::random::{Generator, stream};
use crate::testing::seeded_cases;

/// The equations as they are printed.
#[derive(Clone)]
struct Obvious {
    parameters: Parameters,
    w: Vec<f64>,
    p: Vec<f64>,
    v: f64,
    fired: bool,
    loss: f64,
}

impl Obvious {
    fn new(parameters: Parameters, w: Vec<f64>) -> Self {
        Self {
            parameters,
            p: vec![0.0; w.len()],
            w,
            v: 0.0,
            fired: false,
            loss: 0.0,
        }
    }

    /// Learns from the traces `x`, and is then driven by `driving`.
    fn step(&mut self, x: &[f64], driving: &[f64]) {
        let Parameters {
            rate,
            threshold,
            update,
            reset,
            step_ms,
            tau_m,
            ..
        } = self.parameters;
        let (alpha, dot) = (1.0 - step_ms / tau_m, |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>()
        });
        let e: Vec<f64> = x.iter().zip(&self.w).map(|(x, w)| x - self.v * w).collect();
        let global = dot(&e, &self.w);
        self.loss += dot(&e, &e) / 2.0;
        for i in 0..x.len() {
            let scale = if update == Update::Scaled {
                self.w[i]
            } else {
                1.0
            };
            self.w[i] += rate * scale * (self.v * e[i] + global * self.p[i]);
            self.p[i] = alpha * self.p[i] + x[i];
        }
        self.v = alpha * self.v + dot(&self.w, driving);
        self.v -= threshold * f64::from(self.fired && reset == Reset::Delayed);
        self.fired = self.v > threshold;
        self.v -= threshold * f64::from(self.fired && reset == Reset::Immediate);
    }
}

fn advance_traces(traces: &mut [f64], parameters: Parameters, input: &Input, step: usize) {
    traces
        .iter_mut()
        .for_each(|x| *x *= (-parameters.step_ms / parameters.tau_x).exp());
    input
        .spikes()
        .iter()
        .filter(|spike| spike.step == step)
        .for_each(|spike| traces[spike.source] += 1.0);
}

fn draw(random: &mut Generator, inputs: usize) -> (Parameters, Input) {
    let parameters = Parameters {
        tau_m: [0.05, 2.0, 10.0, 26.0][random.gen_range(0..4)],
        threshold: random.gen_range(0.3..2.0),
        rate: 2e-5,
        update: if random.r#gen() {
            Update::Plain
        } else {
            Update::Scaled
        },
        reset: if random.r#gen() {
            Reset::Immediate
        } else {
            Reset::Delayed
        },
        ..Parameters::FIG_1
    };
    let spikes = (0..25).map(|_| Spike {
        step: 3 * random.gen_range(0..210),
        source: random.gen_range(0..inputs),
    });
    (parameters, Input::new(600, spikes.collect()))
}

fn is_close(found: &[f64], expected: &[f64]) -> bool {
    found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 1e-9 * b.abs().max(1e-2))
}

proptest! {
    #![proptest_config(seeded_cases(32))]

    #[test]
    fn the_neuron_follows_the_equations_learning_or_not(inputs in 1..40usize, seed: u64) {
        let random = &mut stream(seed, "test", 0);
        let (parameters, input) = draw(random, inputs);
        let weights: Vec<f64> = (0..inputs).map(|_| random.gen_range(0.0..0.1)).collect();
        let mut neuron = Neuron::new(parameters, &weights);
        let (frozen, mut voltages) = ((neuron.respond(&input), neuron.voltages(&input)), Vec::new());
        let learning = (neuron.learn_watching(&input, |voltage| voltages.push(voltage)), voltages);
        for (rate, (response, voltages)) in [(0.0, frozen), (parameters.rate, learning)] {
            let (mut obvious, mut x) = (Obvious::new(Parameters { rate, ..parameters }, weights.clone()), vec![0.0; inputs]);
            for (step, &voltage) in voltages.iter().enumerate() {
                advance_traces(&mut x, parameters, &input, step);
                obvious.step(&x, &x);
                prop_assert!(is_close(&[voltage], &[obvious.v]));
                prop_assert_eq!(response.spikes.contains(&step), obvious.fired);
            }
            prop_assert!(is_close(&[response.loss, response.depolarisation], &[obvious.loss, voltages.iter().sum()]));
            prop_assert!(rate == 0.0 || is_close(neuron.weights(), &obvious.w));
        }
    }

    #[test]
    fn the_network_follows_the_equations_learning_or_not(neurons in 1..19usize, twice: bool, seed: u64) {
        let random = &mut stream(seed, "test", 0);
        let (parameters, input) = draw(random, 9);
        let afferent = (0..neurons).map(|_| (0..3).map(|_| random.gen_range(0..9)).collect()).collect();
        let recurrent = (0..neurons).map(|n| vec![n.checked_sub(1), Some(random.gen_range(0..neurons))]).collect();
        let wiring = Wiring { inputs: 9, afferent, recurrent };
        let mut network = Network::new(parameters, &wiring, || random.gen_range(0.0..0.1), 0.002);
        network.advances_twice = twice;
        let column = |network: &Network, n: usize| (0..5).map(|row| network.weights.row(row)[n]).collect::<Vec<_>>();
        let start: Vec<_> = (0..neurons).map(|n| column(&network, n)).collect();
        for (rate, spikes) in [(0.0, network.respond(&input)), (parameters.rate, network.learn(&input))] {
            let mut cells: Vec<_> = start.iter().map(|w| Obvious::new(Parameters { rate, ..parameters }, w.clone())).collect();
            let (mut x, mut r, mut expected) = ([0.0; 9], vec![0.0; neurons], Vec::new());
            for step in 0..600 {
                advance_traces(&mut x, parameters, &input, step);
                let advanced = |r: &[f64]| r.iter().zip(&cells).map(|(r, cell)| 0.975 * r + f64::from(cell.fired)).collect();
                let first: Vec<f64> = advanced(&r);
                r = if twice && rate > 0.0 { advanced(&first) } else { first.clone() };
                for (source, cell) in cells.iter_mut().enumerate() {
                    let gather = |r: &[f64]| -> Vec<f64> {
                        let recurrent = wiring.recurrent[source].iter().map(|from| from.map_or(0.0, |from| r[from]));
                        wiring.afferent[source].iter().map(|&from| x[from]).chain(recurrent).collect()
                    };
                    cell.step(&gather(&first), &gather(&r));
                    expected.extend(cell.fired.then_some(Spike { step, source }));
                }
            }
            // A neuron that excites itself can run away.
            prop_assume!(cells.iter().all(|cell| cell.w.iter().all(|weight| weight.abs() < 10.0)));
            prop_assert_eq!(spikes, expected);
            for (n, cell) in cells.iter().enumerate().filter(|_| rate > 0.0) {
                prop_assert!(is_close(&column(&network, n), &cell.w), "{:?} is not {:?}", column(&network, n), cell.w);
            }
        }
    }

    #[test]
    fn the_whole_pass_gradient_and_the_slow_online_rule_match_finite_differences(seed: u64) {
        let random = &mut stream(seed, "test", 0);
        let (parameters, input) = draw(random, 5);
        let weights: Vec<f64> = (0..5).map(|_| random.gen_range(0.01..0.1)).collect();
        let mut neuron = Neuron::new(Parameters { rate: 1e-13, ..parameters }, &weights);
        let descent = neuron.descent(&input);
        neuron.learn(&input);
        for (index, weight) in weights.iter().enumerate() {
            let nudged = |by: f64| {
                let mut weights = weights.clone();
                weights[index] += by;
                Neuron::new(parameters, &weights).respond(&input)
            };
            let (below, above) = (nudged(-1e-7), nudged(1e-7));
            prop_assume!(below.spikes == above.spikes);
            let slope = (below.loss - above.loss) / 2e-7;
            prop_assert!((descent.row(0)[index] - slope).abs() < 1e-4 + 1e-6 * slope.abs());
            let scale = if parameters.update == Update::Scaled { *weight } else { 1.0 };
            let online = (neuron.weights()[index] - weight) / (1e-13 * scale);
            // The change is so small that its rounding shows.
            prop_assert!((online - slope).abs() < 0.3 + 1e-3 * slope.abs(), "{} for {}", online, slope);
        }
    }
}

fn pair(steps: usize) -> Input {
    Input::new(
        steps,
        vec![
            Spike {
                step: 40,
                source: 0,
            },
            Spike {
                step: 120,
                source: 1,
            },
        ],
    )
}

#[test]
fn a_held_weight_stays_while_the_other_learns() {
    let mut neuron = Neuron::new(Parameters::FIG_1, &[0.05, 0.05]);
    neuron.hold(1);
    neuron.learn(&pair(2000));
    assert!(neuron.weights()[0] > 0.051 && neuron.weights()[1] == 0.05);
}

#[test]
fn a_long_silence_ends_at_zero_without_passing_through_denormal_numbers() {
    let (mut neuron, input) = (Neuron::new(Parameters::FIG_1, &[0.05, 0.05]), pair(200_000));
    let mut voltages = neuron.voltages(&input);
    neuron.learn_watching(&input, |voltage| voltages.push(voltage));
    assert!(
        voltages
            .iter()
            .all(|voltage| !(voltage * voltage).is_subnormal())
    );
    assert_eq!((voltages[199_999], voltages[399_999]), (0.0, 0.0));
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn one_epoch_matches_the_reference() {
    for (name, reset) in [("delayed", Reset::Delayed), ("immediate", Reset::Immediate)] {
        let expected = &golden::read("sv_one_epoch")[name];
        let (mut neuron, mut voltages) = (
            Neuron::new(
                Parameters {
                    reset,
                    ..Parameters::FIG_1
                },
                &[0.05; 2],
            ),
            vec![],
        );
        let response = neuron.learn_watching(&pair(2000), |voltage| voltages.push(voltage));
        for (step, voltage) in expected["v_after_step"].as_object().unwrap() {
            golden::assert_close(
                &[voltages[step.parse::<usize>().unwrap()]],
                voltage,
                0.0,
                1e-10,
            );
        }
        assert_eq!(serde_json::json!(response.spikes), expected["spikes"]);
        golden::assert_close(neuron.weights(), &expected["w_end"], 0.0, 1e-10);
        golden::assert_close(&[response.loss], &expected["sum_half_sq_error"], 0.0, 1e-10);
    }
}
