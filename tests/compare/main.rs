//! `spikecast compare`, and the virtual recordings behind it.

mod own;
#[path = "../support/mod.rs"]
mod support;

use std::sync::atomic::AtomicBool;

use spikecast::analysis::{Analysis, Settings, analyze};
use spikecast::compare::{self, Answer, Comparison, virtual_recording};
use spikecast::synth::{Design, Family, Rule, World, synthesize};
use spikecast::{ErrorKind, Recording, Silent};
use support::{Sandbox, number, quoted, test_data};

const QUICK: &str = "--simulations 20 --larger false";

fn analyse(recording: &Recording) -> Analysis {
    let mut settings = Settings::default();
    settings.shuffles = 39;
    settings.surrogates = 0;
    settings.robustness = false;
    settings.sensitivity = false;
    analyze(recording, &settings, 0, &Silent).unwrap()
}

fn world(world: World, seed: u64) -> Analysis {
    analyse(&synthesize(&Design::new(world), seed).unwrap().recording)
}

#[test]
fn a_virtual_recording_has_the_stimuli_units_and_rates_of_the_real_one() {
    let real = synthesize(&Design::new(World::Habituation), 0)
        .unwrap()
        .recording;
    let like = analyse(&real);
    for &rule in Rule::ALL {
        let made = virtual_recording(&like, rule, 1).unwrap();
        assert!(
            made.events()
                .iter()
                .map(|own| &own.stimulus)
                .eq(real.events().iter().map(|own| &own.stimulus))
        );
        let analysis = analyse(&made);
        let sizes = |own: &Analysis| {
            own.summary()
                .responses
                .ok()
                .map(|own| (own.n_conditions, own.n_trials, own.n_baselines))
        };
        assert_eq!(
            (sizes(&analysis), analysis.units().len()),
            (sizes(&like), 55)
        );
        for (ours, theirs) in analysis.units().iter().zip(like.units()) {
            // Five standard deviations of a Poisson count, over the seconds that each rate is taken from.
            for (rates, seconds) in [
                ([ours.response_hz, theirs.response_hz], 30.0),
                ([ours.baseline_hz, theirs.baseline_hz], 120.0),
            ] {
                let [made, real] = rates.map(Option::unwrap);
                assert!(
                    (made - real).abs() < 5.0 * (real / seconds).sqrt(),
                    "{rule:?}: {made} against {real}"
                );
            }
        }
        let packets = analysis.packets().len() as f64 / like.packets().len() as f64;
        assert!((0.8..1.2).contains(&packets), "{rule:?}: {packets}");
    }
}

fn compared(analysis: &Analysis, simulations: usize) -> Comparison {
    let mut settings = compare::Settings::default();
    settings.simulations = simulations;
    settings.larger = false;
    let outcome = compare::compare(analysis, &settings, 0, &Silent).unwrap();
    outcome.ok().unwrap().clone()
}

/// The small version of the `recover_rules` example.
#[test]
fn families_and_sizes_are_recovered_in_recordings_that_the_simulations_did_not_make() {
    let like = world(World::Static, 0);
    let comparison = compared(&like, 400);
    let weigh = |analysis: &Analysis| comparison.weigh(analysis).unwrap();
    let worlds = [
        (World::Surprise, Family::ErrorDriven),
        (World::BellSharpening, Family::CorrelationDriven),
        (World::Habituation, Family::NoLearning),
        (World::StateSwitch, Family::NoLearning),
    ];
    for (kind, family) in worlds {
        assert_eq!(weigh(&world(kind, 1)).families[0].name, family, "{kind:?}");
    }
    let is_recovered = |&(&rule, seed): &(&Rule, u64)| {
        let made = analyse(&virtual_recording(&like, rule, seed).unwrap());
        weigh(&made).families[0].name == rule.family()
    };
    assert!(Rule::ALL.iter().zip(0..).filter(is_recovered).count() >= 6);

    let implied_at = |k: f64| {
        let mut design = Design::new(World::Surprise);
        design.k = Some(k);
        let weights = weigh(&analyse(&synthesize(&design, 2).unwrap().recording));
        weights.size_under(Family::ErrorDriven).unwrap().size
    };
    assert!(implied_at(2.0) > 1.5 * implied_at(0.5));
    assert_eq!(comparison.families[0].name, Family::NoLearning);
    let excluded = comparison
        .size_under(Family::ErrorDriven)
        .unwrap()
        .excluded_size;
    assert!(excluded.unwrap() < implied_at(1.0));

    assert_eq!(comparison.rules_frame().shape(), (8, 5));
    assert_eq!(comparison.families_frame()["size"].null_count(), 1);
    assert_eq!(comparison.virtual_recordings_frame().height(), 8 * 300);
}

#[test]
fn one_stimulus_is_compared_across_units_without_tuning() {
    let mut design = Design::new(World::Static);
    design.n_units = 20;
    design.n_stimuli = 1;
    let comparison = compared(&analyse(&synthesize(&design, 0).unwrap().recording), 100);
    assert_eq!(comparison.answer, Answer::Undecided);
    let frame = comparison.virtual_recordings_frame();
    assert_eq!(frame["surprise_across_units"].null_count(), 0);
    assert!(frame.column("change_with_surprise").is_err());
}

#[test]
fn a_comparison_can_be_cancelled() {
    let settings = compare::Settings::default();
    let cancelled = AtomicBool::new(true);
    let error = compare::compare(&world(World::Static, 0), &settings, 0, &cancelled).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn a_conflict_with_the_plasticity_test_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --world static --n-units 30 -o still");
    sandbox.analyze("still --shuffles 99 --sensitivity false");
    let mut summary = sandbox.json("out/summary.json");
    let mut printed_for = |verdict: &str, answer: &str| {
        summary["plasticity"]["verdict"] = verdict.into();
        summary["plasticity"]["answer"] = answer.into();
        sandbox.write("out/summary.json", summary.to_string());
        sandbox
            .succeeds("compare out --simulations 60 --larger false")
            .stdout
    };
    assert!(!printed_for("not_above_chance", "no_link").contains("plasticity test"));
    let printed = printed_for("above_chance", "goes_with_surprise");
    assert!(printed.contains("No learning leads here all the same, because"));
}

#[test]
fn a_folder_alone_gives_what_analyze_gives_in_one_step_on_any_thread_count() {
    let sandbox = Sandbox::with_fixture();
    sandbox.succeeds(&format!(
        "analyze spikes.csv --events events.csv --seed 3 --threads 1 --compare {QUICK} -o both"
    ));
    sandbox.analyze("spikes.csv --events events.csv --seed 3");
    std::fs::remove_file(sandbox.path("spikes.csv")).unwrap();
    sandbox.write("out/notes.txt", "mine");
    sandbox.succeeds(&format!("compare out {QUICK} --seed 9"));
    sandbox.succeeds(&format!("compare out {QUICK} --threads 3"));
    for name in [
        "comparison.json",
        "virtual_recordings.csv",
        "report.html",
        "figures/rules-map.svg",
        "figures/rules-signatures.svg",
    ] {
        assert_eq!(
            sandbox.read(&format!("out/{name}")),
            sandbox.read(&format!("both/{name}")),
            "{name}"
        );
    }
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
    let comparison = sandbox.json("out/comparison.json");
    let weights: Vec<f64> = comparison["rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| number(&rule["weight"]))
        .collect();
    assert!(
        weights.len() == 8
            && weights.is_sorted_by(|a, b| a >= b)
            && (weights.iter().sum::<f64>() - 1.0).abs() < 1e-9
    );
    for family in comparison["families"].as_array().unwrap() {
        let [low, weight, high] = [
            &family["ci_weight"][0],
            &family["weight"],
            &family["ci_weight"][1],
        ]
        .map(number);
        assert!(
            0.0 <= low && low < weight && weight < high && high <= 1.0,
            "{family}"
        );
    }
    let instruction_set = format!(
        "instruction set {}",
        comparison["instruction_set"].as_str().unwrap()
    );
    assert!(sandbox.read("out/report.html").contains(&instruction_set));
    sandbox.succeeds("synth --rule bcm --like out -o bcm");
    assert_eq!(
        sandbox.analyze_into("bcm", "bcm-result")["recording"]["n_events"],
        84
    );
}

#[test]
fn a_recording_unlike_every_rule_is_said_to_fit_none() {
    let sandbox = Sandbox::with_fixture();
    sandbox.analyze("spikes.csv --events events.csv");
    let mut saved = sandbox.json("out/portrait.json");
    saved["portrait"]["signature"]["parts"]["latency_change"] = 9.0.into();
    sandbox.write("out/portrait.json", saved.to_string());
    assert!(
        sandbox
            .succeeds(&format!("compare out {QUICK}"))
            .stdout
            .contains("None of these rules fits")
    );
    assert_eq!(sandbox.json("out/comparison.json")["answer"], "none_fits");
}

#[test]
fn without_stimuli_the_comparison_is_skipped_with_its_reason() {
    let sandbox = Sandbox::with_fixture();
    sandbox.analyze("spikes.csv");
    assert!(
        sandbox
            .succeeds("compare out")
            .stdout
            .contains("no stimulus events")
    );
    assert_eq!(sandbox.json("out/comparison.json")["status"], "skipped");
}

#[test]
fn a_damaged_or_newer_folder_is_refused_and_left_as_it_was() {
    let sandbox = Sandbox::with_fixture();
    sandbox.analyze("spikes.csv --events events.csv");
    sandbox.fails("compare absent", 1, &["absent"]);
    type Spoil = fn(String) -> Option<String>;
    let cases: [(&str, Spoil, &str); 6] = [
        (
            "summary.json",
            |text| Some(text.replace("\"format_version\": 1", "\"format_version\": 2")),
            "upgrade",
        ),
        (
            "portrait.json",
            |text| Some(text[..900].into()),
            "portrait.json is damaged",
        ),
        (
            "portrait.json",
            |text| Some(text.replace("\"stimulus\":1", "\"stimulus\":77")),
            "impossible",
        ),
        (
            "portrait.json",
            |text| Some(text.replace("\"early\":[", "\"early\":[1.0,")),
            "impossible",
        ),
        ("report.html", |text| Some(text[..900].into()), "cut short"),
        ("units.csv", |_| None, "no units.csv"),
    ];
    for (name, spoil, phrase) in cases {
        let (name, whole) = (format!("out/{name}"), sandbox.read(&format!("out/{name}")));
        match spoil(whole.clone()) {
            Some(text) => sandbox.write(&name, text),
            None => std::fs::remove_file(sandbox.path(&name)).unwrap(),
        }
        let before = sandbox.snapshot("out");
        sandbox.fails("compare out", 1, &[phrase]);
        assert_eq!(sandbox.snapshot("out"), before);
        sandbox.write(&name, whole);
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn real_recordings_are_weighed_on_the_parts_that_they_support() {
    let (sandbox, path) = (Sandbox::new(), |name: &str| {
        quoted(&test_data("recordings").join(name))
    });
    let clicks = (
        path("rat-clicks"),
        "surprise_across_units",
        "change_with_surprise",
    );
    let ferret = (
        path("ferret-tones/ferret-tones.nwb") + " --stimulus-column frequency",
        clicks.2,
        clicks.1,
    );
    for (arguments, has, lacks) in [clicks, ferret] {
        sandbox.analyze(&format!("{arguments} {QUICK}"));
        let comparison = sandbox.json("out/comparison.json");
        let parts = comparison["signature"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|part| part["weighed"] == true);
        let parts: Vec<&str> = parts.map(|part| part["name"].as_str().unwrap()).collect();
        assert!(parts.contains(&has) && !parts.contains(&lacks), "{parts:?}");
    }
}

#[test]
fn an_instruction_set_that_cannot_be_had_is_refused() {
    let output = Sandbox::new()
        .command("compare out")
        .env("SPIKECAST_SIMD", "avx-2")
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(
        ["SPIKECAST_SIMD", "avx-2", "portable"]
            .iter()
            .all(|word| message.contains(word)),
        "{message}"
    );
}
