//! The arithmetic on values whose truth is known.

use rand::Rng;
use rand_distr::{Poisson, StandardNormal};

use super::*;
use crate::Silent;
use crate::analysis::learning::evidence::Over;
use crate::stats::mean;
use crate::stats::random::{Generator, stream};

const RUNS: u64 = 12;

/// One response's mean counts as the session begins. The early one is what is expected of the late one.
#[derive(Clone, Copy)]
struct Start {
    early: f64,
    late: f64,
}

#[derive(Clone, Copy)]
struct Size {
    units: usize,
    conditions: usize,
    trials: usize,
    spikes: f64,
}

const AMPLE: Size = Size {
    units: 30,
    conditions: 8,
    trials: 48,
    spikes: 6.0,
};

/// Poisson counts, condition after condition. `at` gives a response's early and late mean at a share of its trials.
fn counts(size: Size, seed: u64, at: impl Fn(Start, f64) -> [f64; 2]) -> Vec<Vec<Vec<f64>>> {
    let generator = &mut stream(seed, "test", 0);
    let factor = |generator: &mut Generator, spread: f64| {
        (spread * generator.sample::<f64, _>(StandardNormal) - spread * spread / 2.0).exp()
    };
    let mut units = vec![vec![Vec::new(); 2]; size.units];
    for windows in &mut units {
        for _ in 0..size.conditions {
            let early = size.spikes * factor(generator, 0.45);
            let start = Start {
                early,
                late: early * factor(generator, 0.3),
            };
            for trial in 0..size.trials {
                let means = at(start, (trial as f64 + 0.5) / size.trials as f64);
                for (counts, mean) in windows.iter_mut().zip(means) {
                    counts.push(generator.sample(Poisson::new(mean.max(1e-9)).unwrap()));
                }
            }
        }
    }
    units
}

fn measured(size: Size, units: &[Vec<Vec<f64>>], pace: Pace, is_counted: bool) -> Measured {
    let trials = Vec::from_iter(0..size.conditions * size.trials);
    let edges = [trials.chunks(size.trials).map(Vec::from).collect()];
    let activity = Activity {
        n_units: units.len(),
        n_parts: 1,
        late: 0,
        is_counted,
        of_unit: Box::new(|unit| units[unit].clone()),
    };
    measure(&activity, Schedule::all(&edges, pace), &Silent).unwrap()
}

fn read(size: Size, seed: u64, pace: Pace, at: impl Fn(Start, f64) -> [f64; 2]) -> Reading {
    measured(size, &counts(size, seed, at), pace, true).late
}

fn learning(k: f64, course: fn(f64) -> f64) -> impl Fn(Start, f64) -> [f64; 2] + Copy {
    move |start, time| {
        [
            start.early,
            start.late + k * course(time) * (start.late - start.early),
        ]
    }
}

fn steadily(k: f64) -> impl Fn(Start, f64) -> [f64; 2] + Copy {
    learning(k, |time| time)
}

fn step(time: f64) -> f64 {
    f64::from(time > 0.5)
}

fn sharpening(start: Start, time: f64) -> [f64; 2] {
    [
        start.early,
        start.late * (start.late / AMPLE.spikes).powf(0.5 * time),
    ]
}

/// Together the runs give `k` within their error, and their own intervals mostly hold it.
fn assert_recovers(k: f64, runs: impl Fn(u64) -> Evidence) {
    let runs: Vec<Evidence> = (0..RUNS).map(runs).collect();
    let estimates: Vec<f64> = runs.iter().map(|run| run.k().unwrap()).collect();
    let together = Evidence::pooled(&runs, Over::Recordings);
    let error = together.sem_k().unwrap();
    assert!(
        error < 0.08 && (together.k().unwrap() - k).abs() < 2.5 * error,
        "{together:?}"
    );
    let holds = |run: &&Evidence| run.ci_k().is_some_and(|[low, high]| low < k && k < high);
    assert!(
        runs.iter().filter(holds).count() as u64 >= RUNS - 2,
        "{estimates:?}"
    );
}

#[test]
fn a_planted_size_is_recovered_on_its_own_course() {
    let phase = |trial: usize| Some(f64::from(trial % AMPLE.trials >= AMPLE.trials / 2));
    let phases: Vec<Option<f64>> = (0..AMPLE.conditions * AMPLE.trials).map(phase).collect();
    let fast = learning(0.5, |time| 1.0 - (-time / 0.05).exp());
    assert_recovers(0.5, |seed| {
        read(AMPLE, seed, Pace::Steady, steadily(0.5)).evidence
    });
    assert_recovers(0.5, |seed| read(AMPLE, seed, Pace::Fast, fast).evidence);
    assert_recovers(0.5, |seed| {
        read(AMPLE, seed, Pace::Named(&phases), learning(0.5, step)).evidence
    });
    let two_stimuli = Size {
        conditions: 2,
        units: 100,
        ..AMPLE
    };
    assert_recovers(0.5, |seed| {
        read(two_stimuli, seed, Pace::Steady, steadily(0.5)).evidence
    });
}

#[test]
fn a_step_is_told_from_a_steady_change() {
    let stepped = read(AMPLE, 0, Pace::Steady, learning(0.8, step))
        .step
        .unwrap();
    assert!(stepped.p < 0.001 && stepped.at == 0.5, "{stepped:?}");
    assert!(
        read(AMPLE, 0, Pace::Steady, steadily(0.8))
            .step
            .is_none_or(|step| step.p > 0.05)
    );
}

#[test]
fn only_surprise_passes_every_part() {
    let parts =
        |at: &dyn Fn(Start, f64) -> [f64; 2]| read(AMPLE, 2, Pace::Steady, at).evidence.parts;
    assert!(parts(&steadily(0.5)).p() < 0.01);
    let hebbian = |start: Start, time: f64| {
        [start.early, start.late].map(|count| count * (1.0 + time * start.late / AMPLE.spikes))
    };
    for rival in [parts(&sharpening), parts(&hebbian)] {
        assert!(rival.rises.p() < 0.01 && rival.p() > 0.05, "{rival:?}");
    }
    // The late response has an input of its own, which grows.
    let late_input = parts(&|start, time| {
        let own = AMPLE.spikes * start.late / start.early;
        [start.early, start.early + own * (1.0 + time)]
    });
    assert!(
        late_input.falls.p() < 0.01 && late_input.balance.p() > 0.05,
        "{late_input:?}"
    );
}

#[test]
fn noise_that_grows_with_a_gain_leaves_no_bias() {
    let many_sparse_units = Size {
        units: 1_500,
        conditions: 3,
        trials: 16,
        spikes: 1.5,
    };
    let growing =
        |start: Start, time: f64| [start.early, start.late].map(|count| count * (0.5 + time));
    let evidence = read(many_sparse_units, 4, Pace::Steady, growing).evidence;
    assert!(
        evidence.bottom.z() > 4.0 && evidence.top.z().abs() < 2.5,
        "{evidence:?}"
    );
}

#[test]
fn untuned_units_rule_nothing_out_and_silent_ones_do_not_count() {
    let evidence = read(AMPLE, 5, Pace::Steady, |_, _| [2.0, 2.0]).evidence;
    assert_eq!(
        (evidence.ci_k(), evidence.upper_k(), evidence.sem_k()),
        (None, None, None)
    );
    assert_eq!(read(AMPLE, 5, Pace::Steady, |_, _| [2.0, 0.0]).n_units, 0);
}

#[test]
fn a_continuous_signal_counts_at_any_scale_but_not_around_zero() {
    let counts = counts(AMPLE, 6, steadily(0.5));
    let changed = |change: &dyn Fn(f64, f64) -> f64| {
        let of_window = |values: &Vec<f64>| {
            let centre = mean(values).unwrap();
            values.iter().map(|&value| change(value, centre)).collect()
        };
        let units: Vec<Vec<Vec<f64>>> = counts
            .iter()
            .map(|unit| unit.iter().map(of_window).collect())
            .collect();
        measured(AMPLE, &units, Pace::Steady, false).late
    };
    let as_counted = measured(AMPLE, &counts, Pace::Steady, true)
        .late
        .evidence
        .k()
        .unwrap();
    assert!((changed(&|value, _| value * 1e-4).evidence.k().unwrap() - as_counted).abs() < 1e-9);
    assert_eq!(changed(&|value, centre| value - 0.99 * centre).n_units, 0);
    assert_eq!(changed(&|value, _| -value).n_units, 0);
}

#[test]
fn the_order_of_the_units_changes_nothing() {
    let mut units = counts(AMPLE, 7, steadily(0.5));
    let forwards = measured(AMPLE, &units, Pace::Steady, true).late.evidence;
    units.reverse();
    let backwards = measured(AMPLE, &units, Pace::Steady, true).late.evidence;
    assert!((forwards.upper_k().unwrap() - backwards.upper_k().unwrap()).abs() < 1e-9);
    assert!((forwards.parts.p() / backwards.parts.p() - 1.0).abs() < 1e-6);
}

#[test]
fn recordings_that_bound_nothing_alone_give_an_interval_together() {
    let small = Size {
        units: 10,
        conditions: 4,
        trials: 12,
        spikes: 1.0,
    };
    let recordings: Vec<Evidence> = (0..60)
        .map(|seed| read(small, seed, Pace::Steady, steadily(0.5)).evidence)
        .collect();
    let unbounded: Vec<Evidence> = recordings
        .iter()
        .copied()
        .filter(|one| one.ci_k().is_none())
        .collect();
    assert!(unbounded.len() > 30);
    let [low, high] = Evidence::pooled(&recordings, Over::Animals).ci_k().unwrap();
    assert!(low < 0.5 && 0.5 < high && high < 2.0, "{low} {high}");
}

#[test]
fn the_detectable_size_is_found_in_most_fresh_recordings_and_a_third_of_it_in_few() {
    let size = Size {
        units: 20,
        trials: 40,
        ..AMPLE
    };
    let pilot = measured(size, &counts(size, 7, steadily(0.0)), Pace::Steady, true);
    let planting = |index| smallest_shown(&pilot, 0.05, &mut stream(0, "planting", index));
    let thresholds: Vec<f64> = (0..40).map(planting).collect();
    let detectable = crate::stats::quantile(&thresholds, 0.8).unwrap();
    let found = |k: f64| {
        (10..30)
            .filter(|&seed| {
                read(size, seed, Pace::Steady, steadily(k))
                    .evidence
                    .parts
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
fn the_shape_splits_by_the_early_response_only_under_surprise() {
    let size = Size {
        units: 300,
        spikes: 2.0,
        ..AMPLE
    };
    // How far the middle third's weak-early change lies above the line of the strong-early ones, in standard errors.
    let gap = |at: &dyn Fn(Start, f64) -> [f64; 2]| {
        let Shape {
            weak_early,
            strong_early: [low, _, high],
        } = read(size, 8, Pace::Steady, at).shape.unwrap();
        let (weak, slope) = (
            weak_early[1],
            (high.change - low.change) / (high.late - low.late),
        );
        assert!(slope > 0.0);
        (weak.change - low.change - slope * (weak.late - low.late)) / weak.sem_change
    };
    assert!(gap(&steadily(1.0)) > 8.0);
    assert!(
        gap(&|start, time| [
            start.early,
            start.late + 0.5 * time * (start.late - size.spikes)
        ])
        .abs()
            < 3.0
    );
}
