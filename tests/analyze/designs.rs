//! Designs at the edge of what a shuffle can test, and what a result must not depend on. All data are synthetic.

use serde_json::Value;
use spikecast::analysis::forecast::Answer;
use spikecast::analysis::{Outcome, Settings, Summary, Verdict, analyze};
use spikecast::synth::{Design, World, synthesize};
use spikecast::{Event, Recording, Silent, Time, Unit, Window};

use crate::support::{Sandbox, number, quoted, test_data};

fn synthetic(world: World, n_stimuli: usize, n_trials: usize) -> Recording {
    let mut design = Design::new(world);
    design.n_units = 30;
    design.n_stimuli = n_stimuli;
    design.n_trials = n_trials;
    synthesize(&design, 0).unwrap().recording
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.shuffles = 199;
    settings.surrogates = 19;
    settings.robustness = false;
    settings.sensitivity = false;
    settings.align = spikecast::analysis::Align::Onset;
    settings
}

fn summary(recording: &Recording, settings: &Settings, seed: u64) -> Summary {
    let analysis = analyze(recording, settings, seed, &Silent).unwrap();
    analysis.summary().clone()
}

fn rebuilt(like: &Recording, units: Vec<Unit>, events: Vec<Event>) -> Recording {
    Recording::new(units, events, Some(like.observed().clone())).unwrap()
}

fn reason<T>(outcome: &Outcome<T>) -> &str {
    match outcome {
        Outcome::Skipped(skip) => &skip.reason,
        Outcome::Ok(_) => panic!("it was tested"),
    }
}

#[test]
fn four_stimuli_get_an_exact_p_whatever_the_seed_and_their_trials() {
    let equal = synthetic(World::Static, 4, 150);
    let events = equal.events().iter().enumerate();
    let kept = events.filter(|(index, event)| event.stimulus == "tone1" || index % 3 == 0);
    let kept = kept.map(|(_, event)| event.clone()).collect();
    let unequal = rebuilt(&equal, equal.units().to_vec(), kept);
    for (recording, is_thinned) in [(equal, false), (unequal, true)] {
        let transfer_p = [0, 1].map(|seed| {
            let summary = summary(&recording, &settings(), seed);
            let forecast = summary.forecast.ok().unwrap();
            assert_eq!(
                (forecast.p, forecast.answer),
                (1.0 / 24.0, Answer::Forecast)
            );
            assert_eq!(forecast.thinned_to.is_some(), is_thinned);
            let transfer = summary.transfer.ok().unwrap().disjoint.ok().unwrap();
            assert_eq!(transfer.thinned_to.is_some(), is_thinned);
            transfer.correlation.p
        });
        assert_eq!(transfer_p[0], transfer_p[1]);
        assert!(
            (1..24).any(|rank| transfer_p[0] == f64::from(rank) / 24.0),
            "{transfer_p:?}"
        );
    }
}

#[test]
fn a_design_that_no_data_could_pass_is_named_as_the_cause() {
    let mut settings = settings();
    settings.alpha = 0.02;
    settings.surrogates = 0;
    let summary = summary(&synthetic(World::Static, 4, 60), &settings, 0);
    let transfer = summary.transfer.ok().unwrap();
    assert_eq!(transfer.verdict, Verdict::Untested);
    for reason in [reason(&summary.forecast), reason(&transfer.disjoint)] {
        assert!(
            reason.contains("4 conditions can be labelled in only 24 ways"),
            "{reason}"
        );
    }
}

#[test]
fn stimuli_that_are_each_shown_once_are_not_tested() {
    let recording = synthetic(World::Static, 1, 60);
    let events = recording.events().iter().enumerate();
    let events =
        events.map(|(index, event)| Event::new(event.onset, event.offset, index.to_string()));
    let recording = rebuilt(&recording, recording.units().to_vec(), events.collect());
    let summary = summary(&recording, &settings(), 0);
    assert!(reason(&summary.single_trial).contains("too few stimuli are repeated"));
    assert_eq!(summary.prediction.ok().unwrap().verdict, Verdict::Untested);
}

#[test]
fn the_controlled_transfer_does_not_follow_the_seed_of_k_means() {
    let recording = synthetic(World::Static, 6, 100);
    let [first, second] = [0, 1].map(|seed| {
        summary(&recording, &settings(), seed)
            .transfer
            .ok()
            .unwrap()
            .clone()
    });
    assert_ne!(first.same_trials.mean_r, second.same_trials.mean_r);
    let [first, second] =
        [first, second].map(|transfer| transfer.disjoint.ok().unwrap().correlation.mean_r);
    assert!(first == second && first > 0.2, "{first} and {second}");
}

#[test]
#[ignore = "needs outside data"]
fn transfer_in_the_ferret_has_one_verdict_for_every_seed() {
    let recording = quoted(&test_data("recordings/ferret-tones/ferret-tones.nwb"));
    let quick = "--auto --forecast false --plasticity false --robustness false --shuffles 999 --surrogates 19";
    for units in ["", "--unit-filter unit!=12,13,14"] {
        for seed in 0..10 {
            let flags = format!("--stimulus-column frequency {quick} {units} --seed {seed}");
            let summary = Sandbox::new().analyze(&format!("{recording} {flags}"));
            assert_eq!(summary["transfer"]["verdict"], "above_chance", "{flags}");
        }
    }
}

fn differences(path: &str, a: &Value, b: &Value, found: &mut Vec<String>) {
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => {
            for (key, value) in a.iter().filter(|(key, _)| *key != "warnings") {
                differences(&format!("{path}.{key}"), value, &b[key], found);
            }
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            a.iter()
                .zip(b)
                .for_each(|(a, b)| differences(path, a, b, found));
        }
        (Value::Number(_), Value::Number(_)) if (number(a) - number(b)).abs() < 1e-5 => {}
        _ if a == b => {}
        _ => found.push(format!("{path}: {a} and {b}")),
    }
}

#[test]
fn the_order_of_the_units_changes_no_number_even_with_mains_hum_among_them() {
    let recording = synthetic(World::Surprise, 6, 40);
    let seconds = recording.observed().duration().seconds() as i64;
    let hum = (0..60 * seconds).map(|cycle| Time::from_millis(1_000) * cycle / 60);
    let mut units = vec![Unit::new("hum", hum.collect())];
    units.extend_from_slice(recording.units());
    let mut settings = settings();
    settings.auto = true;
    let [first, last] = [units.clone(), units.into_iter().rev().collect()].map(|units| {
        let recording = rebuilt(&recording, units, recording.events().to_vec());
        serde_json::to_value(summary(&recording, &settings, 0)).unwrap()
    });
    assert_eq!(first["timing"]["bin_ms"], 5.0);
    let mut found = Vec::new();
    differences("", &first, &last, &mut found);
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn responses_to_trials_that_are_left_out_are_not_packets() {
    let mut design = Design::new(World::Static);
    design.n_trials = 40;
    design.packet_hz = 0.0;
    let all = synthesize(&design, 0).unwrap().recording;
    let selected = all.select_trials("stimulus=tone1").unwrap();
    let deleted = rebuilt(&all, all.units().to_vec(), selected.events().to_vec());
    let [all, selected, deleted] = [all, selected, deleted].map(|recording| {
        let packets =
            spikecast::analysis::packets::detect(&recording, &Default::default(), 0, &Silent);
        packets.unwrap().list().len()
    });
    assert_eq!(selected, all);
    assert!(deleted > all + 100, "{deleted} and {all}");
}

#[test]
fn a_trial_ends_at_the_next_stimulus_even_if_that_is_left_out() {
    let units = vec![Unit::new("1", vec![Time::ZERO])];
    let event = |index: i32| {
        Event::new(
            Time::from_millis(200 * index),
            None,
            ["a", "b"][index as usize % 2],
        )
    };
    let observed = [Window::from_millis(0, 9_000)].into_iter().collect();
    let recording = Recording::new(units, (1..40).map(event).collect(), Some(observed)).unwrap();
    let selected = recording.select_trials("stimulus=a").unwrap();
    let timing = spikecast::analysis::timing::measure(&selected, &Silent).unwrap();
    assert_eq!(timing.summary().followed_ms, 200.0);
}

#[test]
fn the_table_of_trials_keeps_their_columns() {
    let sandbox = Sandbox::with_fixture();
    let events = sandbox.read("events.csv");
    let cells = (0..).map(|row| {
        if row == 0 {
            "row".into()
        } else {
            format!("r{row}")
        }
    });
    let lines = events
        .lines()
        .zip(cells)
        .map(|(line, cell)| format!("{line},{cell}\n"));
    sandbox.write("events.csv", lines.collect::<String>());
    sandbox.analyze("spikes.csv --events events.csv --observed observed.csv --align onset --event-filter row!=r2");
    let trials = sandbox.table("out/trials.csv");
    assert_eq!([&trials[0]["row"], &trials[1]["row"]], ["r1", "r3"]);
}

#[test]
#[ignore = "needs outside data"]
fn filtered_trials_and_unequal_stimuli_in_outside_files() {
    let analyze = |case: &str, flags: &str| {
        let file = |name: &str| quoted(&test_data(&format!("more-cases/analysis-{case}/{name}")));
        let (spikes, events) = (file("spikes.parquet"), file("events.csv"));
        Sandbox::new().analyze(&format!(
            "{spikes} --events {events} --shuffles 999 {flags}"
        ))
    };
    let filtered = analyze(
        "filtered-trials-are-not-rest",
        "--event-filter phase!=pairing",
    );
    assert!(number(&filtered["packets"]["count"]) <= 5.0);
    assert_eq!(
        analyze("four-unequal-stimuli", "")["forecast"]["answer"],
        "forecast"
    );
}
