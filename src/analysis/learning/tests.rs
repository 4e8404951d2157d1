//! The estimators on counts whose truth is known.

use ndarray::Array2;
use rand::Rng;
use rand_distr::{Poisson, StandardNormal};

use super::across::{self, UnitChange};
use super::counts::TrialCounts;
use super::trends::Trends;
use super::*;
use crate::Silent;
use crate::stats::random::{Generator, stream};

/// One response's mean counts as the session begins, and the late count that its early one leads one to expect.
#[derive(Clone, Copy)]
struct Start {
    early: f64,
    late: f64,
    expected: f64,
}

struct Size {
    units: usize,
    conditions: usize,
    trials: usize,
    spikes: f64,
}

const RUNS: u64 = 12;
const AMPLE: Size = Size {
    units: 30,
    conditions: 8,
    trials: 48,
    spikes: 6.0,
};

/// Poisson counts. `at` gives a response's early and late mean at a share of the session.
fn counts(size: &Size, seed: u64, at: impl Fn(Start, f64) -> [f64; 2]) -> TrialCounts<'static> {
    let generator = &mut stream(seed, "test", 0);
    let factor = |generator: &mut Generator, spread: f64| {
        (spread * generator.sample::<f64, _>(StandardNormal) - spread * spread / 2.0).exp()
    };
    let mut condition = || {
        let start = |_| {
            let early = size.spikes * factor(generator, 0.45);
            Start {
                early,
                late: early * factor(generator, 0.3),
                expected: early,
            }
        };
        let starts: Vec<Start> = (0..size.units).map(start).collect();
        [0, 1].map(|window| {
            Array2::from_shape_fn((size.units, size.trials), |(unit, trial)| {
                let mean = at(starts[unit], (trial as f64 + 0.5) / size.trials as f64)[window];
                generator.sample(Poisson::new(mean.max(1e-9)).unwrap())
            })
        })
    };
    let conditions: Vec<[Array2<f64>; 2]> = (0..size.conditions).map(|_| condition()).collect();
    let trials = Vec::from_iter(0..size.conditions * size.trials);
    TrialCounts {
        edges: vec![trials.chunks(size.trials).map(Vec::from).collect()],
        n_units: size.units,
        add_unit: Box::new(move |unit, tallies| {
            for (window, tally) in [&mut tallies.early, &mut tallies.late]
                .into_iter()
                .enumerate()
            {
                let rows = conditions
                    .iter()
                    .flat_map(|windows| windows[window].row(unit));
                tally.add_counts(rows.copied());
            }
        }),
    }
}

fn learning(k: f64) -> impl Fn(Start, f64) -> [f64; 2] {
    move |start, time| {
        [
            start.early,
            start.late + k * time * (start.late - start.expected),
        ]
    }
}

fn sharpening(start: Start, time: f64) -> [f64; 2] {
    [
        start.early,
        start.late * (start.late / AMPLE.spikes).powf(0.5 * time),
    ]
}

/// The estimates centre on `k`, and their intervals mostly hold it.
fn assert_recovers(k: f64, effects: Vec<Effect>) {
    let estimates: Vec<f64> = effects.iter().map(|effect| effect.k.unwrap()).collect();
    let centre = crate::stats::mean(&estimates).unwrap();
    assert!((centre - k).abs() < 0.06, "{estimates:?}");
    let holds = |effect: &&Effect| effect.ci_k.is_some_and(|[low, high]| low < k && k < high);
    assert!(
        effects.iter().filter(holds).count() as u64 >= RUNS - 3,
        "{effects:?}"
    );
    assert!(
        effects.iter().all(|effect| effect.k < effect.upper_k
            && effect.upper_k < effect.ci_k.map(|[_, high]| high))
    );
}

#[test]
fn a_planted_size_is_recovered_and_found_specific() {
    for k in [0.5, 1.0] {
        let moments = |seed| Moments::of(&counts(&AMPLE, seed, learning(k))).unwrap();
        let runs: Vec<Moments> = (0..RUNS).map(moments).collect();
        assert_recovers(k, runs.iter().map(Moments::effect).collect());
        assert!(runs.iter().all(|run| run.scores().p() < 0.05));
    }
}

#[test]
fn sharpening_goes_with_surprise_but_is_not_specific() {
    let counts = counts(&AMPLE, 2, sharpening);
    let scores = Moments::of(&counts).unwrap().scores();
    assert!(scores.rises.p < 0.01 && scores.p() > 0.05, "{scores:?}");
}

#[test]
fn hebbian_growth_of_both_windows_is_not_specific() {
    let hebbian = |start: Start, time: f64| {
        [start.early, start.late].map(|count| count * (1.0 + time * start.late / AMPLE.spikes))
    };
    let scores = Moments::of(&counts(&AMPLE, 3, hebbian)).unwrap().scores();
    assert!(scores.rises.p < 0.01 && scores.p() > 0.05, "{scores:?}");
}

#[test]
fn taking_out_the_gain_of_few_conditions_leaves_no_bias() {
    let many_sparse_units = Size {
        units: 1_500,
        conditions: 3,
        trials: 16,
        spikes: 1.5,
    };
    let moments = Moments::of(&counts(&many_sparse_units, 4, learning(0.0))).unwrap();
    let by_units = &moments.products.map(|sums| sums.change_change);
    let error = jackknife::covariance(&by_units.cuts[0], &by_units.cuts[0]).sqrt();
    assert!(
        by_units.whole.abs() < 2.0 * error,
        "{} ± {error}",
        by_units.whole
    );
}

#[test]
fn untuned_units_rule_nothing_out_and_could_show_nothing() {
    let counts = counts(&AMPLE, 5, |_, _| [2.0, 2.0]);
    let effect = Moments::of(&counts).unwrap().effect();
    assert_eq!(
        (effect.ci_k, effect.upper_k, effect.sem_k),
        (None, None, None)
    );
    let sensitivity = sensitivity::within_units(&counts, &Settings::default(), 0, &Silent).unwrap();
    assert_eq!(sensitivity.detectable_k, None);
}

#[test]
fn silent_units_and_single_stimuli_do_not_apply() {
    let silent = counts(&AMPLE, 6, |_, _| [0.0, 0.0]);
    assert!(Moments::of(&silent).unwrap_err().cause().contains("has 0"));
    let one_stimulus = counts(
        &Size {
            conditions: 1,
            ..AMPLE
        },
        6,
        learning(0.0),
    );
    assert!(
        Moments::of(&one_stimulus)
            .unwrap_err()
            .cause()
            .contains("3 stimuli")
    );
}

#[test]
fn the_detectable_size_is_found_in_most_fresh_recordings_and_a_third_of_it_in_few() {
    let settings = Settings {
        plantings: 20,
        ..Settings::default()
    };
    let size = Size {
        units: 20,
        trials: 40,
        ..AMPLE
    };
    let pilot = counts(&size, 7, learning(0.0));
    let detectable = sensitivity::within_units(&pilot, &settings, 0, &Silent)
        .unwrap()
        .detectable_k
        .unwrap();
    let found = |k: f64| {
        (10..30)
            .filter(|&seed| {
                Moments::of(&counts(&size, seed, learning(k)))
                    .unwrap()
                    .scores()
                    .p()
                    <= 0.05
            })
            .count()
    };
    assert!(
        found(detectable) >= 11 && found(detectable / 3.0) <= 9,
        "{detectable}"
    );
}

#[test]
fn across_units_a_planted_size_is_recovered_and_a_common_gain_is_none() {
    let one_stimulus = Size {
        units: 120,
        conditions: 1,
        trials: 96,
        spikes: 6.0,
    };
    let effects = |at: &dyn Fn(Start, f64) -> [f64; 2]| {
        let effect = |seed| {
            let trends = Trends::fit(&counts(&one_stimulus, seed, at)).unwrap();
            across::effect(
                &UnitChange::of_all(&trends, &vec![0.0; one_stimulus.units]).unwrap(),
                1,
            )
        };
        (0..RUNS).map(effect).collect()
    };
    assert_recovers(0.6, effects(&learning(0.6)));
    assert_recovers(
        0.0,
        effects(&|start, time| [start.early, start.late * (1.0 + time)]),
    );
}

#[test]
fn a_pilot_gives_back_how_its_units_fire() {
    let trends = Trends::fit(&counts(
        &Size {
            units: 100,
            ..AMPLE
        },
        10,
        learning(0.0),
    ))
    .unwrap();
    let windows = crate::analysis::responses::Settings::default().windows;
    let population = Pilot::new(&trends, windows).unwrap().population;
    // Log-normal with the spreads 0.45, and 0.45 with 0.3.
    let planted = [600.0, 0.474, 0.583, 0.813, 1.0];
    let measured = [
        population.late_hz,
        population.early_tuning,
        population.late_tuning,
        population.link,
        population.fano,
    ];
    for (measured, planted) in measured.into_iter().zip(planted) {
        assert!((measured / planted - 1.0).abs() < 0.1, "{population:?}");
    }
}
