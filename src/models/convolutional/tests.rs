use rand::Rng;

use super::learning::NUDGE;
use super::*;
use crate::stats::random::stream;

const SIDE: usize = 15;
const TARGET: [f64; 3] = [0.0, 1.0, 0.0];

/// Its biases keep most units off the flat ends of the hard sigmoid.
fn small() -> (Network<f64>, Vec<f64>) {
    let random = &mut stream(1, "test", 0);
    let mut network = Network::<f64>::new(SIDE, [3, 4], 3, random);
    network
        .parameters()
        .into_iter()
        .skip(1)
        .step_by(2)
        .for_each(|bias| bias.row_mut(0).iter_mut().for_each(|bias| *bias += 0.4));
    (
        network,
        (0..SIDE * SIDE * COLOURS)
            .map(|_| random.gen_range(-1.0..1.0))
            .collect(),
    )
}

#[test]
fn a_pooled_convolution_is_the_obvious_loop_and_sending_back_is_its_transpose() {
    let (layer, random) = (small().0.second, &mut stream(2, "test", 0));
    let mut draw = |length| {
        (0..length)
            .map(|_| random.gen_range(-1.0..1.0))
            .collect::<Vec<f64>>()
    };
    let (input, other, mut pooled, mut winners) = (
        draw(6 * 6 * LINE),
        draw(4 * LINE),
        draw(4 * LINE),
        draw(4 * LINE),
    );
    layer.pool(&input, &mut layer.scratch(), &mut pooled, &mut winners);
    for (window, map) in (0..4).flat_map(|window| (0..4).map(move |map| (window, map))) {
        let at_corner = |corner: usize| -> f64 {
            let (y, x) = (2 * (window / 2) + corner / 2, 2 * (window % 2) + corner % 2);
            let term = |at: usize| {
                layer.kernels.row(map)[at]
                    * input[((y + at / LINE / 3) * 6 + x + at / LINE % 3) * LINE + at % LINE]
            };
            (0..9 * LINE).map(term).sum()
        };
        let expected = (0..4).map(at_corner).fold(f64::MIN, f64::max) + layer.bias.row(0)[map];
        assert!((pooled[window * LINE + map] - expected).abs() < 1e-12);
    }

    let mut sent_back = vec![0.0; input.len()];
    layer.pick(&input, &winners, &mut layer.scratch(), &mut pooled);
    layer.send_back(&other, &winners, &mut layer.scratch(), &mut sent_back);
    assert!((dot(&pooled, &other) - dot(&sent_back, &input)).abs() < 1e-12);
}

#[test]
fn backpropagation_through_time_agrees_with_finite_differences() {
    const LENGTH: usize = 7;
    let (network, image) = small();
    let (mut episode, mut gradient) = (Episode::new(&network), Gradient::zero(&network));
    episode.begin(&image);
    episode.backpropagate(&image, &TARGET, LENGTH, &mut gradient);
    let loss = |network: &Network<f64>| {
        let mut episode = Episode::new(network);
        episode.begin(&image);
        episode.run_free(LENGTH);
        network
            .outputs_of(episode.activity())
            .iter()
            .zip(TARGET)
            .map(|(output, target)| (output - target).powi(2) / 2.0)
            .sum::<f64>()
    };
    for (index, gradient) in gradient.0.iter().enumerate() {
        assert!(gradient.all().iter().any(|value| value.abs() > 1e-5));
        for (row, column) in (0..gradient.rows())
            .flat_map(|row| (0..gradient.columns()).map(move |column| (row, column)))
        {
            // The second and third matrices of weights have padding between their positions.
            if index > 1 && column % LINE >= 3 {
                continue;
            }
            let [above, below] = [1e-6, -1e-6].map(|nudge| {
                let mut nudged = network.clone();
                nudged.parameters()[index].row_mut(row)[column] += nudge;
                nudged.refresh();
                loss(&nudged)
            });
            assert!(
                (gradient.row(row)[column] + (above - below) / 2e-6).abs() < 1e-8,
                "matrix {index}, ({row}, {column})"
            );
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn the_predictive_signal_points_the_way_of_backpropagation() {
    let (network, image) = small();
    let mut episode = Episode::new(&network);
    let mut predictive = Gradient::zero(&network);
    let mut exact = Gradient::zero(&network);
    let surprise =
        episode.add_predictive(&image, &TARGET, None, ExpectedCorner::Free, &mut predictive);
    assert!(surprise > 0.0);
    episode.add_backpropagated(&image, &TARGET, &mut exact);
    for (a, b) in predictive.0.iter().zip(&exact.0) {
        let (a, b) = (a.all(), b.all());
        assert!(dot(a, b) / (dot(a, a) * dot(b, b)).sqrt() > 0.95);
    }
}

#[test]
fn layers_that_move_in_turn_rest_at_the_same_point_and_learn_the_same() {
    let (together, image) = small();
    let in_turn = Network {
        moves_in_turn: true,
        ..together.clone()
    };
    let [one, other] = [together, in_turn].map(|network| {
        let mut signal = Gradient::zero(&network);
        let mut episode = Episode::new(&network);
        episode.add_predictive(&image, &TARGET, None, ExpectedCorner::Nudged, &mut signal);
        [episode.activity(), signal.0[0].all(), signal.0[2].all()].concat()
    });
    assert!(one.iter().zip(&other).all(|(a, b)| (a - b).abs() < 1e-6));
}

/// A signal that is each unit's surprise times its nudged patch has, along the kernels, the size of that surprise times
/// the unit's nudged input. Returns how far the second layer's signal is from that.
fn gap_from_surprise_times_input(
    network: &Network<f64>,
    image: &[f64],
    corner: ExpectedCorner,
) -> f64 {
    let mut free = Episode::new(network);
    free.begin(image);
    free.run_free(STEPS);
    let mut nudged = Episode::new(network);
    let mut signal = Gradient::zero(network);
    nudged.add_predictive(image, &TARGET, None, corner, &mut signal);

    let [below, actual, _] = network.split(nudged.activity());
    let [_, expected, _] = network.split(free.activity());
    let layer = &network.second;
    let mut input = vec![0.0; actual.len()];
    layer.pick(
        below,
        nudged.now.winners.all(),
        &mut layer.scratch(),
        &mut input,
    );
    let by_the_rule = (dot(actual, &input) - dot(expected, &input)) / NUDGE;
    (dot(signal.0[2].all(), layer.kernels.all()) - by_the_rule).abs()
}

#[test]
fn through_one_corner_the_signal_is_surprise_times_input_even_where_a_winner_moves() {
    let (mut network, _) = small();
    network.tolerance = 1e-9;
    let random = &mut stream(3, "test", 0);
    let mut n_moved = 0;
    for _ in 0..1000 {
        // In a faint image the corners of a window are nearly tied.
        let image: Vec<f64> = (0..SIDE * SIDE * COLOURS)
            .map(|_| random.gen_range(-0.1..0.1))
            .collect();
        let gap = |corner| gap_from_surprise_times_input(&network, &image, corner);
        assert!(gap(ExpectedCorner::Nudged) < 1e-10);
        n_moved += usize::from(gap(ExpectedCorner::Free) > 1e-6);
    }
    assert!(n_moved > 0);
}
