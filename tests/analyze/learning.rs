//! The three answers on learning, and plans made from a result.

use spikecast::analysis::learning::{self, Answer, Basis, Course, Learning, Reach};
use spikecast::analysis::{Align, Settings, analyze, epochs, responses};
use spikecast::synth::{Design, World, synthesize};
use spikecast::{Binned, Columns, Event, Recording, Silent, Time, Unit, Window};

use crate::support::{Sandbox, number};

fn recording(world: World, change: impl FnOnce(&mut Design)) -> Recording {
    let mut design = Design::new(world);
    (design.n_stimuli, design.packet_hz, design.background_hz) = (10, 0.0, 0.5);
    change(&mut design);
    synthesize(&design, 0).unwrap().recording
}

fn learning(recording: &Recording) -> Learning {
    let mut settings = Settings::default();
    (settings.shuffles, settings.surrogates) = (199, 0);
    (settings.robustness, settings.sensitivity) = (false, false);
    let analysis = analyze(recording, &settings, 0, &Silent).unwrap();
    analysis.summary().plasticity.learning.clone()
}

#[test]
fn surprise_sharpening_and_stillness_each_get_their_answer() {
    let answer = |world| learning(&recording(world, |_| {})).answer;
    assert_eq!(answer(World::Surprise), Some(Answer::FollowsSurprise));
    assert_eq!(
        answer(World::BellSharpening),
        Some(Answer::GoesWithSurprise)
    );
    let still = learning(&recording(World::Static, |_| {}));
    assert_eq!(still.answer, Some(Answer::NoLink));
    assert!(still.effect.ok().unwrap().upper_k.unwrap() < 0.6);
    let limits: Vec<_> = still
        .limits
        .iter()
        .map(|limit| (limit.course, limit.window))
        .collect();
    let expected = [Course::Steady, Course::Fast]
        .map(|course| [Reach::Late, Reach::Whole].map(|window| (course, window)));
    assert_eq!(limits, expected.concat());
    assert_eq!(still.whole_ms, Some([25.0, 80.0]));
    assert!(!still.order_is_assumed && still.sensitivity.ok().is_none());
}

/// The spikes in `window` after the onsets of the session's last fifth, over those of its first fifth.
fn growth(recording: &Recording, units: &[Unit], window: Window) -> f64 {
    let count = |events: &[Event]| {
        let lags = units.iter().flat_map(Unit::spikes).flat_map(|&spike| {
            let before = events.partition_point(|event| event.onset <= spike);
            events[..before].last().map(|event| spike - event.onset)
        });
        lags.filter(|lag| (window.start..window.end).contains(lag))
            .count() as f64
    };
    let (events, fifth) = (recording.events(), recording.events().len() / 5);
    count(&events[4 * fifth..]) / count(&events[..fifth])
}

#[test]
fn the_rival_worlds_change_what_they_say() {
    let growths = |world| {
        let recording = recording(world, |_| {});
        [(0, 8), (15, 25), (40, 100)].map(|(start, end)| {
            growth(
                &recording,
                recording.units(),
                Window::from_millis(start, end),
            )
        })
    };
    let [foot, _, _] = growths(World::LatencySlide);
    assert!(foot > 3.0, "{foot}");
    let [_, early, late] = growths(World::StateChange);
    assert!((early - 1.0).abs() < 0.1 && late > 1.15, "{early} {late}");
    let [_, early, late] = growths(World::UnequalAdaptation);
    assert!(early < 0.75 && late > early + 0.05, "{early} {late}");

    let turnover = recording(World::Turnover, |_| {});
    let of_unit = |unit| growth(&turnover, unit, Window::from_millis(0, 100));
    let growths: Vec<f64> = turnover.units().chunks(1).map(of_unit).collect();
    assert!(growths.contains(&0.0) && growths.contains(&f64::INFINITY));
}

#[test]
fn a_slide_of_latency_is_measured_and_is_no_learning() {
    let sliding = learning(&recording(World::LatencySlide, |_| {}));
    let slide = sliding.latency_slide.unwrap();
    assert!(
        slide.is_followed && (slide.ms + 5.0).abs() < 0.4,
        "{slide:?}"
    );
    let [low, high] = sliding.effect.ok().unwrap().ci_k.unwrap();
    assert!(low < 0.0 && 0.0 < high && sliding.answer != Some(Answer::FollowsSurprise));
    assert!(
        learning(&recording(World::Static, |_| {}))
            .latency_slide
            .unwrap()
            .ms
            .abs()
            < 0.4
    );
}

#[test]
fn phases_give_the_change_from_the_first_to_the_last() {
    let whole = recording(World::Surprise, |design| {
        (design.k, design.n_trials) = (Some(1.0), 200)
    });
    let n_events = whole.events().len();
    let phases =
        (0..n_events).map(|event| ["pre", "pairing", "pairing", "post"][4 * event / n_events]);
    let columns = Columns::new(n_events).with("phase", phases).unwrap();
    let phased = Recording::with_columns(
        whole.units().to_vec(),
        whole.events().to_vec(),
        columns,
        None,
    )
    .unwrap();
    let mut settings = Settings::default();
    settings.phases = Some("phase=pre:post".into());
    let responses = responses::measure(&phased, &settings.responses(), &Silent).unwrap();
    let found = learning::estimate(&responses, &Default::default(), &Silent).unwrap();
    assert_eq!(found.limits.len(), 2);
    for limit in found.limits {
        // The surprise grows from 1 1/8 times that at the start to 1 7/8 times.
        let [low, high] = limit.ci_k.unwrap();
        assert!(
            limit.course == Course::Named && 0.3 < low && low < 2.0 / 3.0 && 2.0 / 3.0 < high,
            "{limit:?}"
        );
    }
}

#[test]
fn counts_in_bins_give_the_k_of_their_spikes() {
    let spikes = recording(World::Surprise, |_| {});
    let counts = epochs::counts(
        &spikes,
        Window::from_millis(-200, 100),
        Time::from_millis(5),
    )
    .unwrap();
    let bins = (-40..20).map(|bin| Window::from_millis(5 * bin, 5 * bin + 5));
    let units = spikes
        .units()
        .iter()
        .map(|unit| Unit::new(unit.name(), Vec::new()));
    let binned = Binned::new(counts, bins.collect(), None).unwrap();
    let binned = Recording::from_binned(
        binned,
        units.collect(),
        spikes.events().to_vec(),
        Columns::default(),
    )
    .unwrap();
    let mut settings = responses::Settings::default();
    settings.align = Align::Onset;
    let [of_spikes, of_bins] = [spikes, binned].map(|recording| {
        let responses = responses::measure(&recording, &settings, &Silent).unwrap();
        learning::estimate(&responses, &Default::default(), &Silent).unwrap()
    });
    assert!(!of_spikes.latency_slide.unwrap().is_clear());
    assert_eq!(of_bins.limits, of_spikes.limits);
}

#[test]
fn a_pilot_gives_back_how_its_units_fire() {
    let still = learning(&recording(World::Static, |design| design.n_units = 100));
    let population = &still.pilot.ok().unwrap().population;
    // Ten responses whose logarithms have an SD of 0.6 and a correlation of 0.78 vary by 0.61 of their own mean.
    let measured = [
        population.early_tuning,
        population.late_tuning,
        population.link,
        population.fano,
    ];
    for (measured, planted) in measured.into_iter().zip([0.61, 0.61, 0.75, 1.0]) {
        assert!((measured / planted - 1.0).abs() < 0.1, "{population:?}");
    }
    assert!(
        (1.5..3.0).contains(&population.whole_ratio),
        "{population:?}"
    );
}

#[test]
fn one_stimulus_gets_a_size_across_units() {
    let one_stimulus = recording(World::Surprise, |design| {
        (design.n_stimuli, design.n_trials) = (1, 500);
        (design.packet_hz, design.k) = (2.5, Some(0.5));
    });
    let learning = learning(&one_stimulus);
    let effect = learning.effect.ok().unwrap();
    assert_eq!(effect.basis, Basis::AcrossUnits);
    assert!(effect.ci_k.unwrap()[0] > 0.0 && learning.specific.ok().is_none());
}

#[test]
fn blocks_and_trials_without_a_clock_are_told_as_such() {
    let whole = recording(World::Surprise, |_| {});
    let rebuilt = |events: Vec<Event>, observed| {
        Recording::new(whole.units().to_vec(), events, Some(observed)).unwrap()
    };

    // Half of the stimuli keep the first two thirds of their trials, and the others the last two thirds.
    let n_events = whole.events().len();
    let is_kept = |(index, event): &(usize, &Event)| {
        let comes_first = *event.stimulus < *"tone5";
        if comes_first {
            3 * index < 2 * n_events
        } else {
            3 * index >= n_events
        }
    };
    let events = whole.events().iter().enumerate().filter(is_kept);
    let blocked = rebuilt(
        events.map(|(_, event)| event.clone()).collect(),
        whole.observed().clone(),
    );
    let of_blocks = learning(&blocked);
    assert!(of_blocks.specific.ok().unwrap().blocked);
    assert_eq!(of_blocks.answer, Some(Answer::FollowsSurprise));

    let trial = |event: &Event| {
        Window::new(
            event.onset - Time::from_millis(200),
            event.onset + Time::from_millis(200),
        )
    };
    let cut_out = rebuilt(
        whole.events().to_vec(),
        whole.events().iter().map(trial).collect(),
    );
    assert!(learning(&cut_out).order_is_assumed);
}

#[test]
fn a_plan_takes_its_units_from_a_pilot_and_can_be_rerun() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --world static --n-units 20 --packet-hz 0 -o data");
    sandbox.succeeds("analyze data --shuffles 199 --robustness false --sensitivity false -o pilot");
    sandbox.succeeds("plan pilot --k 1 --units 20 --stimuli 6 --runs 10 --fano 2 -o plan");
    let pilot = sandbox.json("pilot/summary.json")["plasticity"]["pilot"].clone();
    let population = sandbox.json("plan/plan.json")["settings"]["population"].clone();
    assert_eq!(
        number(&population["late_hz"]),
        number(&pilot["population"]["late_hz"])
    );
    assert_eq!(number(&population["fano"]), 2.0);

    sandbox.succeeds("plan --config plan/config.toml -o again");
    assert_eq!(sandbox.snapshot("again"), sandbox.snapshot("plan"));
    sandbox.fails("plan --units 3", 2, &["--units", "from 8"]);
    sandbox.fails("plan data", 1, &["summary.json"]);
}
