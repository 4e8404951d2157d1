//! What the checks say, of faulty recordings and of sound ones.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::checks::{self, Kind};
use spikecast::synth::{Activity, World, synthesize};
use spikecast::{Columns, Event, Recording, Time, Unit};

use super::plant::{self, Plant};
use super::{design, small};

fn kinds(recording: &Recording) -> Vec<Kind> {
    let faults = checks::run(recording).into_iter();
    faults.map(|fault| fault.kind).collect()
}

fn seconds(seconds: f64) -> Time {
    Time::from_seconds(seconds).unwrap()
}

#[test]
fn each_planted_fault_is_measured_and_no_other_is_named() {
    for seed in 0..2 {
        let clean = small(World::Surprise, seed);
        for plant in plant::ALL {
            let planted = plant.plant(&clean, seed);
            let found = kinds(&planted.recording);
            let is_right = |kind| planted.is_named_by(kind) && planted.is_measured_by(kind);
            assert!(
                matches!(&found[..], [kind] if is_right(kind)),
                "{} gave {found:?}",
                planted.describe()
            );
        }
    }
}

#[test]
fn real_changes_are_no_faults() {
    for (seed, &world) in (0..).zip(World::ALL) {
        if world != World::LatencySlide {
            assert_eq!(kinds(&small(world, seed)), [], "{world:?}");
        }
    }
}

#[test]
fn two_lost_pulses_are_both_found() {
    let clean = small(World::Static, 0);
    let mut pulses = clean.events().to_vec();
    pulses.remove(200);
    pulses.remove(90);
    let pair =
        |(pulse, line): (&Event, &Event)| Event::new(pulse.onset, pulse.offset, &line.stimulus);
    let events = pulses.iter().zip(clean.events()).map(pair).collect();
    let found = kinds(&Recording::new(clean.units().to_vec(), events, None).unwrap());
    let [
        Kind::LabelShift {
            from_event,
            shift: 1,
            again_from,
            ..
        },
    ] = &found[..]
    else {
        panic!("{found:?}");
    };
    assert!(from_event.abs_diff(90) <= 3, "{found:?}");
    assert!(
        matches!(again_from[..], [row] if row.abs_diff(199) <= 3),
        "{found:?}"
    );
}

#[test]
fn shifted_labels_are_found_in_counts_and_in_calcium() {
    for activity in [Activity::Counts, Activity::Calcium] {
        let mut design = design(World::Static);
        design.activity = activity;
        let clean = synthesize(&design, 0).unwrap().recording;
        assert_eq!(kinds(&clean), []);
        let mut trials = clean.events().to_vec();
        trials[120..].rotate_left(1);
        let binned = clean.binned().unwrap().clone();
        let faulty =
            Recording::from_binned(binned, clean.units().to_vec(), trials, Columns::default());
        let found = kinds(&faulty.unwrap());
        let is_right = matches!(found[..], [Kind::LabelShift { from_event, shift: -1, .. }] if from_event.abs_diff(120) <= 3);
        assert!(is_right, "{activity:?}: {found:?}");
    }
}

#[test]
fn a_zero_that_is_minutes_away_is_found() {
    let clean = small(World::Static, 1);
    // Uneven gaps between the events keep any nearer lag from fitting.
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let pauses: Vec<f64> = (0..=301)
        .scan(0.0, |sum, _| {
            *sum += random.gen_range(0.0..1.0);
            Some(*sum)
        })
        .collect();
    let stretched = |time: Time| time + seconds(pauses[((time.seconds() + 1.1) / 2.0) as usize]);
    let unit = |unit: &Unit| {
        Unit::new(
            unit.name(),
            unit.spikes().iter().map(|&time| stretched(time)).collect(),
        )
    };
    let early = |event: &Event| {
        Event::new(
            stretched(event.onset) - seconds(200.0),
            None,
            &event.stimulus,
        )
    };
    let (units, events) = (
        clean.units().iter().map(unit),
        clean.events().iter().map(early),
    );
    let found = kinds(&Recording::new(units.collect(), events.collect(), None).unwrap());
    let is_right = |kind: &Kind| matches!(kind, Kind::EventLag { seconds, .. } if (seconds - 200.0).abs() < 0.02);
    assert!(found.iter().any(is_right), "{found:?}");
}

/// The responses fold into a comb at the lengths of Kilosort's batches.
#[test]
fn regular_stimuli_are_no_dropouts() {
    for (seed, period) in (0..12).zip([1.0, 1.5, 2.0].into_iter().cycle()) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut unit = |name: usize| {
            let mut spikes = Vec::from_iter((0..1_500).map(|_| random.gen_range(0.0..300.0)));
            for trial in 0..(300.0 / period) as u32 {
                let onset = period * f64::from(trial);
                spikes.extend(
                    [0.012..0.026, 0.028..0.044].map(|volley| onset + random.gen_range(volley)),
                );
            }
            Unit::new(name.to_string(), spikes.into_iter().map(seconds).collect())
        };
        let units = (0..30).map(&mut unit).collect();
        assert_eq!(
            kinds(&Recording::new(units, Vec::new(), None).unwrap()),
            [],
            "{period} s"
        );
    }
}

#[test]
fn the_order_of_the_units_changes_no_repair() {
    let faulty = Plant::Drift.plant(&small(World::Static, 2), 2).recording;
    let units = faulty.units().iter().rev().cloned().collect();
    let reversed = Recording::new(
        units,
        faulty.events().to_vec(),
        Some(faulty.observed().clone()),
    );
    let (faults, again) = (checks::run(&faulty), checks::run(&reversed.unwrap()));
    assert_eq!((faults.len(), &faults[0].repair), (1, &again[0].repair));
}

#[test]
fn next_to_nothing_raises_nothing() {
    let at = |millis: i32| Event::new(Time::from_millis(millis), None, (millis % 3).to_string());
    let lists = [
        Vec::new(),
        vec![at(5)],
        vec![at(5); 100],
        (0..100).map(at).collect(),
    ];
    for events in lists {
        for spikes in [
            Vec::new(),
            vec![Time::ZERO],
            vec![Time::ZERO, Time::from_millis(500)],
        ] {
            let recording = Recording::new(vec![Unit::new("a", spikes)], events.clone(), None);
            assert_eq!(kinds(&recording.unwrap()), []);
        }
    }
}
