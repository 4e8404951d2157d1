//! What is planted in synthetic recordings is found again.

use std::collections::HashMap;

use spikecast::analysis::{Analysis, Latency, Settings, Verdict, analyze};
use spikecast::synth::{Design, World, synthesize};
use spikecast::{Event, Recording, Silent, Time, Unit, Window};

fn quick() -> Settings {
    let mut settings = Settings::default();
    (settings.shuffles, settings.surrogates, settings.robustness) = (199, 0, false);
    settings
}

fn run(recording: &Recording, settings: &Settings) -> Analysis {
    analyze(recording, settings, 0, &Silent).unwrap()
}

fn with_events(recording: &Recording, events: impl Iterator<Item = Event>) -> Recording {
    Recording::new(
        recording.units().to_vec(),
        events.collect(),
        Some(recording.observed().clone()),
    )
    .unwrap()
}

/// From the definition, over all pairs of items.
fn adjusted_rand_index(labels: &[(usize, usize)]) -> f64 {
    let mut pairs: HashMap<(bool, bool), f64> = HashMap::new();
    for (index, a) in labels.iter().enumerate() {
        labels[..index]
            .iter()
            .for_each(|b| *pairs.entry((a.0 == b.0, a.1 == b.1)).or_default() += 1.0);
    }
    let [both, first, second, neither] =
        [(true, true), (true, false), (false, true), (false, false)]
            .map(|key| pairs.get(&key).copied().unwrap_or(0.0));
    2.0 * (both * neither - first * second)
        / ((both + first) * (first + neither) + (both + second) * (second + neither))
}

/// Run with `--nocapture`, this prints the figures in docs/calibration.md.
#[test]
fn packets_and_well_separated_groups_are_recovered() {
    for (n_groups, components) in [(4, 3), (10, 9)] {
        let mut worst = [1.0f64; 3];
        for seed in 0..10 {
            let (mut design, mut settings) = (Design::new(World::Static), quick());
            (design.n_groups, design.separation) = (n_groups, 1.2);
            (
                settings.groups,
                settings.components,
                settings.stability_splits,
            ) = (n_groups, components, 0);
            let truth = synthesize(&design, seed).unwrap();
            let analysis = run(&truth.recording, &settings);
            let found = analysis.packets();
            let matched: Vec<(usize, usize)> = (found.iter())
                .filter_map(|packet| {
                    let planted = truth
                        .packets
                        .iter()
                        .find(|planted| (planted.onset - packet.onset).millis().abs() <= 5.0)?;
                    Some((planted.group, packet.group?))
                })
                .collect();
            let share = |of: usize| matched.len() as f64 / of as f64;
            let scores = [
                share(found.len()),
                share(truth.packets.len()),
                adjusted_rand_index(&matched),
            ];
            worst = std::array::from_fn(|index| worst[index].min(scores[index]));
        }
        println!(
            "{n_groups} groups, worst of 10 recordings: precision, recall and adjusted Rand index {worst:.3?}"
        );
        assert!(
            worst[0] >= 0.95 && worst[1] >= 0.95 && worst[2] >= 0.8,
            "{worst:?}"
        );
    }
}

#[test]
fn a_late_response_is_noticed_and_a_latency_moves_only_the_evoked_windows() {
    let recording = synthesize(&Design::new(World::Static), 0)
        .unwrap()
        .recording;
    let lead = Time::from_millis(60);
    let early_clock = recording
        .events()
        .iter()
        .map(|e| Event::new(e.onset - lead, e.offset.map(|t| t - lead), &e.stimulus));
    let (slow, mut settings) = (with_events(&recording, early_clock), quick());
    assert!(
        run(&slow, &settings)
            .summary()
            .warnings
            .iter()
            .any(|warning| warning.contains("--auto"))
    );

    settings.latency = Latency::Fixed(lead);
    let r = |analysis: Analysis| {
        analysis
            .summary()
            .prediction
            .ok()
            .unwrap()
            .same_trials
            .mean_r
    };
    assert_eq!(r(run(&slow, &settings)), r(run(&recording, &quick())));

    settings.latency = Latency::Auto;
    let responses = |recording| {
        run(recording, &settings)
            .summary()
            .responses
            .ok()
            .unwrap()
            .clone()
    };
    assert!(
        (50.0..=60.0).contains(&responses(&slow).latency_ms)
            && !responses(&slow).windows_miss_response
    );
    assert_eq!(responses(&recording).latency_ms, 0.0);
}

#[test]
fn drift_with_blocked_stimuli_is_called_confounded() {
    let mut design = Design::new(World::Drift);
    (design.n_stimuli, design.n_trials, design.effect) = (1, 600, 2.0);
    let recording = synthesize(&design, 0).unwrap().recording;
    let blocks = recording
        .events()
        .iter()
        .enumerate()
        .map(|(i, e)| Event::new(e.onset, None, (i / 60).to_string()));
    let analysis = run(&with_events(&recording, blocks), &quick());
    assert_eq!(
        analysis.summary().prediction.ok().unwrap().verdict,
        Verdict::Confounded
    );
}

#[test]
fn spikes_in_unobserved_time_change_nothing() {
    let full = synthesize(&Design::new(World::Surprise), 0)
        .unwrap()
        .recording;
    // Holes that fall in baselines, responses and packets alike.
    let windows: Vec<Window> = (0..900)
        .map(|i| Window::from_millis(1_333 * i, 1_333 * i + 1_200))
        .collect();
    let inside =
        |spike: &Time| spike.nanos() % 1_333_000_000 < 1_200_000_000 && *spike < windows[899].end;
    let trimmed = full.units().iter().map(|unit| {
        Unit::new(
            unit.name(),
            unit.spikes().iter().copied().filter(inside).collect(),
        )
    });
    let mut settings = quick();
    settings.surrogates = 19;
    let [with, without] = [full.units().to_vec(), trimmed.collect()].map(|units| {
        let recording = Recording::new(
            units,
            full.events().to_vec(),
            Some(windows.iter().copied().collect()),
        )
        .unwrap();
        let mut summary = serde_json::json!(run(&recording, &settings).summary());
        (summary["recording"], summary["warnings"]) = Default::default();
        summary
    });
    assert!(with["responses"]["n_trials_unobserved"].as_u64() > Some(100));
    assert_eq!(with, without);
}
