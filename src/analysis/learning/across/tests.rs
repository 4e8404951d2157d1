//! The size across units, on counts whose truth is known.

use rand::Rng;
use rand_distr::{Poisson, StandardNormal};

use super::lines::Folds;
use super::*;
use crate::analysis::learning::within::Pace;
use crate::stats::random::stream;

const TRIALS: usize = 96;

/// The mean k of some recordings. `late` is the mean count, from the starting one, the expected one and the time.
fn mean_k(pace: Pace, late: impl Fn(f64, f64, f64) -> f64) -> f64 {
    let folds = Folds::deal(&[&Vec::from_iter(0..TRIALS)], TRIALS, pace).unwrap();
    let recording = |seed: u64| {
        let generator = &mut stream(seed, "test", 0);
        let unit = |_| {
            let [drive, surprise] =
                [0.45, 0.3].map(|sd| (sd * generator.sample::<f64, _>(StandardNormal)).exp());
            let expected = 6.0 * drive;
            let mean = |trial: usize| {
                late(
                    expected * surprise,
                    expected,
                    (trial as f64 + 0.5) / TRIALS as f64,
                )
            };
            let count = |trial| generator.sample(Poisson::new(mean(trial).max(1e-9)).unwrap());
            folds.unit_change(
                &(0..TRIALS).map(count).collect::<Vec<_>>(),
                &[expected; TRIALS],
                0.0,
            )
        };
        effect(
            &(0..120).filter_map(unit).collect::<Vec<_>>(),
            1,
            Course::Steady,
        )
        .k
        .unwrap()
    };
    (0..10).map(recording).sum::<f64>() / 10.0
}

#[test]
fn a_planted_size_is_recovered_and_a_common_gain_is_none() {
    let steady = mean_k(Pace::Steady, |start, expected, time| {
        start + 0.6 * time * (start - expected)
    });
    assert!((steady - 0.6).abs() < 0.06, "{steady}");
    assert!(mean_k(Pace::Steady, |start, _, time| start * (1.0 + time)).abs() < 0.06);
    let phases: Vec<Option<f64>> = (0..TRIALS)
        .map(|trial| Some(f64::from(trial >= TRIALS / 2)))
        .collect();
    let step = |start: f64, expected: f64, time: f64| {
        start + 0.6 * f64::from(time > 0.5) * (start - expected)
    };
    assert!((mean_k(Pace::Named(&phases), step) - 0.6).abs() < 0.06);
}
