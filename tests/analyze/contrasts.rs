//! One thing against another: kinds of trial, states, areas, stimuli and groups.

#[path = "../../examples/calibrate_contrast/worlds.rs"]
mod worlds;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::{Analysis, Caveat, Settings, Standing, analyze, auto, packets, timing};
use spikecast::study::{Conclusion, Measure, Member, pool};
use spikecast::{Columns, Event, Recording, Silent, Time, Unit, Window};
use worlds::{PLAIN, Schedule, World};

use crate::support::{Sandbox, number, quoted, test_data};

fn lean() -> Settings {
    let mut settings = Settings::default();
    (settings.robustness, settings.plasticity, settings.change) = (false, false, false);
    (
        settings.shuffles,
        settings.trial_shuffles,
        settings.surrogates,
    ) = (199, 19, 19);
    settings.threshold_sd = -1_000.0;
    settings
}

fn contrasted(recording: &Recording, sides: &str) -> Analysis {
    let mut settings = lean();
    settings.contrast = Some(sides.into());
    analyze(recording, &settings, 0, &Silent).unwrap()
}

fn caveats(analysis: &Analysis, key: &str) -> Vec<Caveat> {
    let finding = analysis.summary().finding(key).unwrap();
    assert!(finding.standing <= Standing::Qualified, "{finding:?}");
    finding.caveats
}

#[test]
fn a_larger_late_response_is_surprise_and_a_gain_of_both_windows_is_not() {
    let oddball = World {
        n_stimuli: 2,
        schedule: Schedule::FlipFlop,
        drift: 0.5,
        ..PLAIN
    };
    let made = World {
        late_gain: 1.4,
        ..oddball
    }
    .make(0)
    .unwrap();
    let analysis = contrasted(&made.recording, "side=a:b");
    let contrast = analysis.summary().contrast.as_ref().unwrap().ok().unwrap();
    let truth = 0.4 * made.late_hz;
    for own in [&contrast.late, &contrast.surprise].map(|own| own.ok().unwrap()) {
        assert!(
            own.p < 0.001 && (own.difference / truth - 1.0).abs() < 0.35,
            "{own:?} against {truth}"
        );
    }
    assert_eq!(caveats(&analysis, "contrast"), []);
    // The history finds the same trials without being told.
    assert_eq!(
        caveats(&contrasted(&made.recording, "rare=true:false"), "contrast").first(),
        Some(&Caveat::OtherColumns)
    );

    for world in [
        World {
            response_gain: 1.6,
            ..oddball
        },
        World {
            whole_gain: 1.6,
            ..oddball
        },
    ] {
        let analysis = contrasted(&world.make(1).unwrap().recording, "side=a:b");
        let contrast = analysis.summary().contrast.as_ref().unwrap().ok().unwrap();
        assert!(
            contrast.late.ok().unwrap().p < 0.001 && contrast.surprise.ok().unwrap().p > 0.01,
            "{contrast:?}"
        );
    }
}

#[test]
fn a_design_that_cannot_match_says_what_else_could_be_the_cause() {
    let halves = World {
        schedule: Schedule::Blocks(300),
        drift: 0.5,
        ..PLAIN
    };
    assert_eq!(
        caveats(
            &contrasted(&halves.make(0).unwrap().recording, "side=a:b"),
            "contrast"
        ),
        [Caveat::SeparateTimes]
    );
    let recording = World {
        late_gain: 1.5,
        ..PLAIN
    }
    .make(0)
    .unwrap()
    .recording;
    assert_eq!(
        caveats(&contrasted(&recording, "stimulus=0:1"), "contrast"),
        [Caveat::OtherStimuli]
    );

    let sides = recording.event_columns().get("side").unwrap();
    let sides = Vec::from_iter(sides.into_iter().flatten());
    let running = sides
        .iter()
        .enumerate()
        .map(|(trial, &side)| (side == "a" || trial % 3 == 0).to_string());
    let columns = Columns::new(sides.len())
        .with("side", &sides)
        .unwrap()
        .with("alias", &sides)
        .unwrap()
        .with("running", running)
        .unwrap();
    let columns = columns
        .with(
            "unrelated",
            (0..sides.len()).map(|trial| (trial * 7 % 5).to_string()),
        )
        .unwrap();
    let described = Recording::with_columns(
        recording.units().to_vec(),
        recording.events().to_vec(),
        columns,
        None,
    )
    .unwrap();
    let analysis = contrasted(&described, "side=a:b");
    let contrast = analysis.summary().contrast.as_ref().unwrap().ok().unwrap();
    assert_eq!(contrast.trials.as_ref().unwrap().other_columns, ["running"]);
}

#[test]
fn a_bad_contrast_or_source_is_refused_with_its_remedy() {
    let sandbox = Sandbox::with_fixture();
    let refused = |flags: &str, phrases: &[&str]| {
        sandbox.fails(&format!("analyze . {flags} -o out"), 2, phrases)
    };
    refused(
        "--contrast stimulus",
        &["--contrast", "role=deviant:standard"],
    );
    refused("--contrast repeat=1..5:5..9", &["on both sides"]);
    refused(
        "--contrast rare=maybe:false",
        &["no trial meets rare=maybe"],
    );
    refused("--contrast state=a:b", &["--state-file"]);
    refused("--source 'unit<4'", &["needs a target"]);
    refused(
        "--source 'unit<4' --target 'unit>2'",
        &["in the source too"],
    );
    sandbox.fails(
        "analyze . --contrast role=a:b -o out",
        1,
        &["no such column"],
    );
}

/// Bursts of some 55 spikes of 30 units on a sparse background: one a second, and twice as many after 200 s.
fn sleep() -> Recording {
    let generator = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let onsets = Vec::from_iter(
        (1..200)
            .chain(400..799)
            .map(|count| f64::from(count) / if count < 200 { 1.0 } else { 2.0 }),
    );
    let unit = |name: usize| {
        let mut seconds = Vec::from_iter((0..400).map(|_| generator.gen_range(0.0..400.0)));
        for onset in &onsets {
            let n_spikes = generator.gen_range(0..=4);
            seconds.extend((0..n_spikes).map(|_| onset + generator.gen_range(0.0..0.07)));
        }
        Unit::new(
            name.to_string(),
            seconds.into_iter().filter_map(Time::from_seconds).collect(),
        )
    };
    let state = |start, end| [Window::from_millis(start, end)].into_iter().collect();
    let recording = Recording::new((0..30).map(unit).collect(), Vec::<Event>::new(), None).unwrap();
    recording
        .with_state("before", state(0, 200_000))
        .with_state("after", state(200_000, 400_000))
}

#[test]
fn large_packets_on_a_sparse_background_are_found_and_states_are_contrasted() {
    let recording = sleep();
    let mut settings = auto::fit(&recording, &lean(), &Silent).unwrap().settings;
    let found = packets::detect(&recording, &settings.packets(Time::ZERO), 0, &Silent).unwrap();
    assert!(
        (570..=598).contains(&found.list().len()),
        "{}",
        found.list().len()
    );

    settings.contrast = Some("state=after:before".into());
    let analysis = analyze(&recording, &settings, 0, &Silent).unwrap();
    let rate = analysis
        .summary()
        .contrast
        .as_ref()
        .unwrap()
        .ok()
        .unwrap()
        .packet_rate
        .ok()
        .unwrap();
    assert!(
        (rate.a - 120.0).abs() < 6.0 && (rate.b - 60.0).abs() < 3.0,
        "{rate:?}"
    );
    assert_eq!(caveats(&analysis, "contrast"), [Caveat::SeparateTimes]);
}

#[test]
fn fitted_windows_stay_within_the_response_to_a_short_stimulus() {
    let recording = PLAIN.make(0).unwrap().recording;
    let pip = |event: &Event| {
        Event::new(
            event.onset,
            Some(event.onset + Time::from_millis(20)),
            &event.stimulus,
        )
    };
    let recording = Recording::new(
        recording.units().to_vec(),
        recording.events().iter().map(pip).collect(),
        None,
    )
    .unwrap();
    let settings = auto::fit(&recording, &lean(), &Silent).unwrap().settings;
    assert_eq!(
        (settings.early, settings.late),
        (Window::from_millis(10, 20), Window::from_millis(25, 35))
    );

    let end_ms = timing::measure(&recording, &Silent)
        .unwrap()
        .summary()
        .end_ms
        .unwrap();
    let analysis = analyze(&recording, &settings, 0, &Silent).unwrap();
    assert!(
        analysis
            .stages()
            .forecast
            .ok()
            .unwrap()
            .by_scale()
            .iter()
            .all(|scale| scale.late_ms[0] < end_ms)
    );
}

#[test]
fn a_source_forecasts_its_target_one_way_and_a_shared_gain_does_not() {
    let between = |world: World| {
        let mut settings = lean();
        (settings.source, settings.target) = (Some("unit<20".into()), Some("unit>=20".into()));
        analyze(&world.make(0).unwrap().recording, &settings, 0, &Silent).unwrap()
    };
    let driven = between(World {
        trial_drive: 0.3,
        density: 5.0,
        n_trials: 800,
        ..PLAIN
    });
    let found = driven.summary().between.as_ref().unwrap().ok().unwrap();
    assert!(
        found.forecast.added.p < 0.01 && found.swapped.added.p > 0.05,
        "{found:?}"
    );
    assert_eq!(caveats(&driven, "between"), []);

    let shared = between(World {
        trial_gain_sd: 0.6,
        ..PLAIN
    });
    let found = shared.summary().between.as_ref().unwrap().ok().unwrap();
    assert!(
        found.single_trials.as_ref().unwrap().added.gain_r2 > 0.01 && found.forecast.added.p > 0.05,
        "{found:?}"
    );
}

#[test]
fn a_tuned_minority_is_counted_and_the_predictions_give_the_r2() {
    let minority = World {
        n_units: 100,
        n_stimuli: 12,
        n_trials: 360,
        tuned: 0.1,
        tuning_sd: 0.8,
        ..PLAIN
    };
    let analysis = analyze(&minority.make(0).unwrap().recording, &lean(), 0, &Silent).unwrap();
    let is_tuned = |unit: &&spikecast::analysis::UnitResult| {
        unit.tuning.as_ref().is_some_and(|own| own.q <= 0.05)
    };
    let (tuned, others) = analysis.units().split_at(10);
    assert!(
        tuned.iter().filter(is_tuned).count() >= 8 && others.iter().filter(is_tuned).count() <= 2
    );

    let forecast = analysis.stages().forecast.ok().unwrap();
    let table = forecast.predictions();
    let column = |name| {
        Vec::from_iter(
            table
                .column(name)
                .unwrap()
                .f64()
                .unwrap()
                .into_no_null_iter(),
        )
    };
    let (late, sd) = (column("late_hz"), column("sd_hz"));
    let error = |name| {
        (column(name).iter().enumerate())
            .map(|(row, guess)| ((late[row] - guess) / sd[row]).powi(2))
            .sum::<f64>()
    };
    assert!(
        (1.0 - error("predicted_hz") / error("mean_hz") - forecast.summary().best.r2).abs() < 1e-9
    );
    let shares = analysis
        .units()
        .iter()
        .filter_map(|unit| Some(unit.forecast?.share_r2));
    assert!((shares.sum::<f64>() - forecast.summary().best.r2).abs() < 1e-9);
}

#[test]
fn a_study_contrasts_its_groups_in_every_finding_and_names_an_animal_apart() {
    let member = |animal: u64| {
        let (group, persists, late_gain) = match animal {
            0 => ("control", true, 4.0),
            1..7 => ("control", true, 1.5),
            _ => ("drug", false, 1.1),
        };
        let world = World {
            n_trials: 240,
            schedule: Schedule::OneIn(2),
            persists,
            late_gain,
            ..PLAIN
        };
        let analysis = contrasted(&world.make(animal).unwrap().recording, "side=a:b");
        let mut member = Member::new(format!("r{animal}"), format!("a{animal}"), &analysis);
        member.group = Some(group.into());
        member
    };
    let members = Vec::from_iter((0..13).map(member));
    let study = pool(&members, 0.05).unwrap();
    assert!(
        study.apart.iter().all(|own| own.animal == "a0"),
        "{:?}",
        study.apart
    );
    assert!(
        study
            .apart
            .iter()
            .any(|own| own.measure == Measure::ContrastLate)
    );
    assert_eq!(
        Vec::from_iter(study.groups.iter().map(|own| &own.group)),
        ["control", "drug"]
    );

    let study = pool(&members[1..], 0.05).unwrap();
    for measure in [Measure::Forecast, Measure::ContrastSurprise] {
        let contrast = study
            .contrasts
            .iter()
            .find(|own| own.measure == measure)
            .unwrap();
        assert_eq!(
            contrast.test.conclusion,
            Conclusion::Negative,
            "{contrast:?}"
        );
    }
    assert_eq!(
        (&*study.findings()[0].key, study.findings()[0].standing),
        ("contrast", Standing::Found)
    );
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn real_recordings_get_their_contrasts_and_their_tuning() {
    let sandbox = Sandbox::new();
    let analyzed = |recording: &str, flags: &str| {
        let lean = "--auto --robustness false --plasticity false --change false --transfer false --surrogates 0 --shuffles 199";
        sandbox.analyze(&format!("{} {lean} {flags}", quoted(&test_data(recording))))
    };
    let turtle = analyzed(
        "recordings/turtle-visual",
        "--contrast stimulus=deviant:standard",
    );
    assert_eq!(turtle["contrast"]["trials"]["matched_by_stimulus"], false);
    assert!(number(&turtle["forecast"]["late_ms"][0]) < number(&turtle["timing"]["end_ms"]));
    let monkey = analyzed(
        "experiments/monkey-rewards",
        "--contrast previous_reward=2:0",
    );
    assert!(number(&monkey["contrast"]["p"]) < 0.05);
    assert!(
        monkey["contrast"]["trials"]["other_columns"]
            .as_array()
            .unwrap()
            .contains(&"reward".into())
    );
    assert!(number(&analyzed("recordings/mouse-contrasts", "")["tuning"]["n_tuned"]) >= 19.0);
}
