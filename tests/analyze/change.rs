//! Whether responses changed: on small planted sessions, and on real experiments in which they are known to.

use ndarray::Array3;
use rand::{Rng, SeedableRng};
use rand_distr::Poisson;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use spikecast::analysis::change::{self, CourseKind, ResponseChangeSummary, Settings, Span};
use spikecast::analysis::learning::{self, Change};
use spikecast::analysis::{self, Standing, Verdict, responses};
use spikecast::study::{Conclusion, Member, pool};
use spikecast::synth::{Design, World, synthesize};
use spikecast::{Binned, Columns, ErrorKind, Event, Recording, Silent, Time, Unit, Window};

use crate::support::{Sandbox, number, quoted, test_data};

const N_UNITS: usize = 12;
const RESTING: f64 = 20.0;

/// Synthetic counts in a baseline, an early and a late bin. `evoked` takes a trial and a unit.
fn session(stimuli: &[usize], seed: u64, evoked: impl Fn(usize, usize) -> f64) -> Recording {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let counts = Array3::from_shape_fn((stimuli.len(), N_UNITS, 3), |(trial, unit, bin)| {
        let rate = RESTING + if bin > 0 { evoked(trial, unit) } else { 0.0 };
        random.sample::<f64, _>(Poisson::new(rate).unwrap()) as f32
    });
    let bins = [-1_000, 0, 1_000].map(|start| Window::from_millis(start, start + 1_000));
    let units = (0..N_UNITS).map(|unit| Unit::new(format!("u{unit}"), Vec::new()));
    let events = stimuli
        .iter()
        .map(|stimulus| Event::new(Time::ZERO, None, format!("s{stimulus}")));
    let third = |trial: usize| ["pre", "pairing", "post"][3 * trial / stimuli.len()];
    let columns = Columns::new(stimuli.len())
        .with("phase", (0..stimuli.len()).map(third))
        .unwrap();
    let binned = Binned::new(counts, bins.into(), None).unwrap();
    Recording::from_binned(binned, units.collect(), events.collect(), columns).unwrap()
}

fn in_turn(n_stimuli: usize, n_trials: usize) -> Vec<usize> {
    (0..n_trials).map(|trial| trial % n_stimuli).collect()
}

fn measure(
    recording: &Recording,
    phases: Option<&str>,
) -> spikecast::Result<ResponseChangeSummary> {
    let mut settings = Settings::default();
    settings.phases = phases.map(Into::into);
    Ok(
        change::measure(recording, None, None, &settings, 0, &Silent)?
            .summary()
            .clone(),
    )
}

fn habituated(repeat: usize) -> f64 {
    20.0 + 30.0 * (-(repeat as f64) / 2.0).exp()
}

#[test]
fn one_stimulus_has_a_size_and_a_pace() {
    let change = measure(&session(&[0; 17], 0, |trial, _| habituated(trial)), None).unwrap();
    let overall = &change.whole.overall;
    assert_eq!((overall.p, overall.course), (0.001, CourseKind::Saturating));
    assert!((overall.size.unwrap() + 0.6).abs() < 0.07, "{overall:?}");
    assert!((overall.start - 50.0).abs() < 4.0 && (overall.end - 20.0).abs() < 2.0);
    assert!((overall.half_repeats.unwrap() - 2.0 * 2f64.ln()).abs() < 0.6);
    assert!(change.whole.by_stimulus.ok().is_none());
}

#[test]
fn a_start_of_nothing_has_no_share() {
    let recording = session(&[0; 40], 0, |trial, _| if trial < 20 { 0.0 } else { 10.0 });
    let overall = measure(&recording, None).unwrap().whole.overall;
    assert_eq!(
        (overall.size, overall.ci, overall.course),
        (None, None, CourseKind::Step)
    );
    assert!((overall.difference - 10.0).abs() < 1.5 && overall.half_repeats == Some(19.5));
}

#[test]
fn a_continuous_signal_without_a_baseline_has_no_share() {
    let level =
        |(trial, _, _): (usize, usize, usize)| 9.5 - 0.2 * trial as f32 + 0.1 * (trial % 3) as f32;
    let bins = vec![Window::from_millis(0, 500)];
    let binned = Binned::new(Array3::from_shape_fn((20, 1, 1), level), bins, None).unwrap();
    let events = (0..20)
        .map(|_| Event::new(Time::ZERO, None, "odour"))
        .collect();
    let units = vec![Unit::new("cell", Vec::new())];
    let recording = Recording::from_binned(binned, units, events, Columns::default()).unwrap();
    let overall = measure(&recording, None).unwrap().whole.overall;
    assert!(overall.p < 0.01 && (overall.difference + 3.8).abs() < 0.3);
    assert_eq!((overall.size, overall.ci), (None, None));
}

#[test]
fn the_stimulus_and_the_units_that_changed_are_named() {
    let evoked = |trial: usize, unit: usize| {
        30.0 + if trial % 4 == 2 && unit < 5 {
            trial as f64 / 2.0
        } else {
            0.0
        }
    };
    let recording = session(&in_turn(4, 120), 0, evoked);
    let change = change::measure(&recording, None, None, &Settings::default(), 0, &Silent).unwrap();
    let summary = change.summary();
    assert_eq!(
        summary.whole.by_stimulus.ok().unwrap().verdict,
        Verdict::AboveChance
    );
    let rose = summary.stimuli.iter().filter(|own| own.q <= Some(0.05));
    assert_eq!(
        Vec::from_iter(rose.map(|own| own.stimulus.as_str())),
        ["s2"]
    );
    let units = change.units_frame();
    let q = units["q_by_stimulus"].f64().unwrap();
    let is_named: Vec<bool> = (0..N_UNITS)
        .map(|unit| q.get(unit).unwrap() <= 0.01)
        .collect();
    assert_eq!(is_named, Vec::from_iter((0..N_UNITS).map(|unit| unit < 5)));
}

#[test]
fn excited_and_suppressed_units_do_not_cancel_in_the_strength() {
    let evoked = |trial, unit: usize| habituated(trial) * [0.3, -0.3][unit % 2];
    let change = measure(&session(&[0; 30], 0, evoked), None).unwrap();
    assert!(change.whole.overall.p > 0.05 && change.p_any < 0.01);
    assert!(change.strength.unwrap().size < Some(-0.4));
}

#[test]
fn a_course_restarts_with_each_block_and_shifting_shares_are_no_blocks() {
    let blocks: Vec<usize> = (0..60).map(|trial| trial / 10 % 3).collect();
    let change = measure(
        &session(&blocks, 0, |trial, _| habituated(trial % 10)),
        None,
    )
    .unwrap();
    let overall = &change.whole.overall;
    assert_eq!((overall.span, overall.n_repeats), (Span::Blocks, 10));
    assert!((overall.size.unwrap() + 0.6).abs() < 0.05);
    assert!(change.whole.by_stimulus.ok().unwrap().blocked);

    let growing = |trial: usize, _| habituated(trial % 10) + (8 * (trial / 10)) as f64;
    let whole = measure(&session(&blocks, 0, growing), None).unwrap().whole;
    assert!(whole.overall.span == Span::Blocks && whole.overall.difference < -25.0);
    assert!(whole.over_session.unwrap().difference > 0.0);

    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let choices: Vec<usize> = (0..100)
        .map(|trial| random.gen_bool(0.1 + 0.008 * f64::from(trial)).into())
        .collect();
    let change = measure(&session(&choices, 0, |_, _| 30.0), None).unwrap();
    assert_eq!(change.whole.overall.span, Span::Session);
    assert!(!change.whole.by_stimulus.ok().unwrap().blocked);
}

#[test]
fn phases_measure_from_the_first_to_the_last_whatever_lies_between() {
    let recording = session(&in_turn(2, 90), 0, |trial, _| {
        [20.0, 80.0, 30.0][trial / 30]
    });
    for (phases, n_trials, size) in [
        ("phase=pre:post", 60, 0.5),
        ("phase", 90, 0.5),
        ("phase=post:pre", 60, -1.0 / 3.0),
    ] {
        let whole = measure(&recording, Some(phases)).unwrap().whole;
        assert_eq!(
            (whole.n_trials, whole.overall.half_repeats),
            (n_trials, None)
        );
        assert!(
            (whole.overall.size.unwrap() - size).abs() < 0.08,
            "{phases}: {whole:?}"
        );
    }
}

#[test]
fn stimuli_that_are_shown_once_count_as_one_and_too_few_trials_are_not_tested() {
    let change = measure(
        &session(&in_turn(30, 30), 0, |trial, _| habituated(trial)),
        None,
    )
    .unwrap();
    assert!(change.stimuli_are_pooled && change.whole.overall.p < 0.01);
    for (n_trials, phases) in [(1, None), (4, None), (3, Some("phase=pre:post"))] {
        let refusal = measure(&session(&in_turn(1, n_trials), 0, |_, _| 9.0), phases).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::NotApplicable);
    }
}

#[test]
fn the_kinds_of_change_the_finding_and_a_study_all_follow_the_stage() {
    let mut settings = analysis::Settings::default();
    (settings.shuffles, settings.forecast, settings.sensitivity) = (199, false, false);
    let evoked = |trial: usize, _| habituated(trial / 2) - 0.2 * (trial % 2 * trial) as f64;
    let mut members = Vec::new();
    for seed in 0..5 {
        let analysis = analysis::analyze(
            &session(&in_turn(2, 60), seed, evoked),
            &settings,
            seed,
            &Silent,
        )
        .unwrap();
        let summary = analysis.summary();
        assert_eq!(summary.finding("change").unwrap().standing, Standing::Found);
        assert!(summary.change.ok().unwrap().late.ok().unwrap().overall.size < Some(-0.5));
        assert_eq!(
            summary.plasticity.learning.changes.ok().unwrap().seen[0],
            Change::Adaptation
        );
        members.push(Member::new(seed.to_string(), seed.to_string(), &analysis));
    }
    let pooled = pool(&members, 0.05).unwrap().change.unwrap();
    assert_eq!(pooled.overall.conclusion, Conclusion::Negative);
    assert_eq!(pooled.by_stimulus.unwrap().n_shown, 5);
    assert_eq!(
        pool(&members[..4], 0.05)
            .unwrap()
            .change
            .unwrap()
            .overall
            .conclusion,
        Conclusion::TooFewAnimals
    );
}

#[test]
fn a_kind_of_change_is_named_only_where_it_was_planted() {
    let seen = |world| {
        let mut design = Design::new(world);
        (design.packet_hz, design.background_hz) = (0.0, 0.5);
        let recording = synthesize(&design, 0).unwrap().recording;
        let responses = responses::measure(&recording, &Default::default(), &Silent).unwrap();
        learning::changes(&responses, &Default::default())
            .unwrap()
            .summary()
            .seen
            .clone()
    };
    assert_eq!(seen(World::Static), []);
    let planted = [
        (World::Gain, Change::Gain),
        (World::Habituation, Change::Adaptation),
        (World::BellSharpening, Change::Sharpening),
        (World::RandomWalk, Change::TuningDrift),
        (World::ElectrodeDrift, Change::UnitDrift),
    ];
    for (world, kind) in planted {
        assert!(seen(world).contains(&kind), "{world:?}");
    }
}

fn of_experiment(name: &str) -> Value {
    let folder = quoted(&test_data("experiments").join(name));
    Sandbox::new().analyze(&format!("{folder} --auto --sensitivity false"))["change"].clone()
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn the_mouse_habituates_within_five_repeats() {
    let overall = &of_experiment("mouse-habituation")["overall"];
    assert!(number(&overall["p"]) < 0.01 && number(&overall["ci"][1]) < -0.4);
    assert!(number(&overall["half_repeats_ci"][1]) < 5.0);
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn the_fly_and_the_monkey_change_by_stimulus() {
    for name in ["fly-conditioning", "monkey-bci"] {
        assert_eq!(
            of_experiment(name)["by_stimulus"]["verdict"],
            "above_chance",
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn the_locust_habituates_within_its_blocks_of_one_odour() {
    let change = of_experiment("locust-odours");
    let mut stimuli = change["stimuli"].as_array().unwrap().iter();
    let trend = &stimuli.find(|own| own["stimulus"] == "C3H").unwrap()["trend"];
    assert!(trend["span"] == "blocks" && number(&trend["ci"][1]) < 0.0);
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn all_five_sated_rats_change_by_stimulus() {
    let sandbox = Sandbox::new();
    let manifest = quoted(&test_data("experiments").join("rat-satiety/manifest.csv"));
    sandbox.succeeds(&format!(
        "batch {manifest} --early 0:750 --late 750:1950 -o study"
    ));
    assert_eq!(
        sandbox.json("study/study.json")["change"]["by_stimulus"]["n_shown"],
        5
    );
    assert!(
        sandbox
            .read("study/report.html")
            .contains("All 5 animals have a change by stimulus")
    );
}
