use rand::Rng;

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
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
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

#[test]
fn the_predictive_signal_points_the_way_of_backpropagation() {
    let (network, image) = small();
    let (mut episode, mut predictive, mut exact) = (
        Episode::new(&network),
        Gradient::zero(&network),
        Gradient::zero(&network),
    );
    let surprise = episode.add_predictive(&image, &TARGET, None, f64::INFINITY, &mut predictive);
    assert!(surprise.mean > 0.0 && !surprise.was_limited);
    episode.add_backpropagated(&image, &TARGET, &mut exact);
    for (a, b) in predictive.0.iter().zip(&exact.0) {
        let dot = |a: &Matrix<f64>, b: &Matrix<f64>| {
            a.all().iter().zip(b.all()).map(|(a, b)| a * b).sum::<f64>()
        };
        assert!(dot(a, b) / (dot(a, a) * dot(b, b)).sqrt() > 0.95);
    }
}

#[test]
fn a_limit_on_surprise_scales_the_whole_signal() {
    let (network, image) = small();
    let signal = |limit: f64| {
        let mut gradient = Gradient::zero(&network);
        let surprise =
            Episode::new(&network).add_predictive(&image, &TARGET, None, limit, &mut gradient);
        let values = gradient.0.iter().flat_map(|matrix| matrix.all().to_vec());
        (surprise, values.collect::<Vec<f64>>())
    };
    let (whole, unlimited) = signal(f64::INFINITY);
    assert_eq!(signal(1.0).1, unlimited);
    let ((surprise, limited), (_, halved)) = (signal(2e-4), signal(1e-4));
    assert!(surprise.was_limited && (surprise.mean / whole.mean - 1.0).abs() < 1e-9);
    assert!(limited != unlimited);
    assert!(
        limited
            .iter()
            .zip(halved)
            .all(|(limited, halved)| (limited - 2.0 * halved).abs() < 1e-12)
    );
}
