//! The experiment that needs a recording. The others are tested through the command line.

use rand::Rng;

use super::FavouredUnits;
use crate::experiments::{Context, Experiment, Outcome, Value};
use crate::io::datasets::Source;
use crate::stats::random::stream;
use crate::{Event, Recording, Result, Silent, Time, Unit, Window};

const SECONDS: i32 = 20;

/// Synthetic. Units 0 to 3 fire in that order after each event, and units 4 to 7 as often at random.
fn planted(with_events: bool, observed: &[Window]) -> Recording {
    let random = &mut stream(1, "test", 0);
    let onsets: Vec<i32> = (0..5 * SECONDS)
        .map(|trial| 200 * trial + random.gen_range(0..100))
        .collect();
    let unit = |unit: i32| {
        let time = |&onset: &i32| {
            if unit < 4 {
                onset + 1 + 2 * unit
            } else {
                random.gen_range(0..1000 * SECONDS)
            }
        };
        Unit::new(
            format!("u{unit}"),
            onsets.iter().map(time).map(Time::from_millis).collect(),
        )
    };
    let units = (0..8)
        .map(unit)
        .chain([Unit::new("silent", Vec::new())])
        .collect();
    let events = onsets
        .iter()
        .filter(|_| with_events)
        .map(|&ms| Event::new(Time::from_millis(ms), None, "tone"));
    Recording::new(
        units,
        events.collect(),
        Some(observed.iter().copied().collect()),
    )
    .unwrap()
}

fn run(settings: &FavouredUnits, recording: Option<&Recording>) -> Result<Outcome> {
    let data = Source::Cache { mirror: None };
    settings.run(&Context {
        seed: 0,
        data: &data,
        recording,
        checkpoint: None,
        started_after: std::sync::OnceLock::new(),
        progress: &Silent,
    })
}

fn brief() -> FavouredUnits {
    FavouredUnits {
        shuffles: 3,
        ..FavouredUnits::default()
    }
}

#[test]
fn the_unit_that_leads_a_sequence_is_favoured_and_the_last_is_not() {
    let outcome = run(
        &brief(),
        Some(&planted(false, &[Window::from_millis(0, 1000 * SECONDS)])),
    )
    .unwrap();
    let units = outcome.table("units");
    let (weights, shifted) = (units.numbers("weight"), units.numbers("shifted_median"));
    assert!(
        weights[1..].iter().all(|&weight| weight < weights[0]),
        "{weights:?}"
    );
    assert!(weights[3] < shifted[3], "{weights:?} and {shifted:?}");
    let favoured = units.filter("above_all_shifted", true);
    assert_eq!(favoured.rows[0][0], Value::from("u0"));
    assert!(
        favoured.filter("unit", "silent").rows.is_empty()
            && outcome.warnings[0].contains("no spike")
    );
    let svg = crate::report::simulation::saponati::favoured_units(&outcome)[0]
        .draw()
        .svg;
    assert!(svg.matches("<circle").count() >= 18);
}

#[test]
fn only_observed_time_after_the_onsets_is_used_up_to_the_limit() {
    let recording = planted(
        true,
        &[
            Window::from_millis(0, 2000),
            Window::from_millis(10_000, 12_000),
        ],
    );
    let used = |most_seconds| {
        let outcome = run(
            &FavouredUnits {
                after_onset_ms: 50.0,
                most_seconds,
                ..brief()
            },
            Some(&recording),
        )
        .unwrap();
        assert!((outcome.table("units").numbers("rate_hz")[0] - 20.0).abs() < 1e-9);
        let was_cut = outcome
            .warnings
            .iter()
            .any(|warning| warning.contains("Only the first"));
        (
            (outcome.checks[0].measured.unwrap() * 1000.0).round(),
            was_cut,
        )
    };
    assert_eq!((used(300.0), used(0.5)), ((1000.0, false), (500.0, true)));
}

#[test]
fn a_recording_that_cannot_drive_the_neuron_is_refused() {
    let refusal = |settings, recording| run(&settings, recording).unwrap_err().to_string();
    let (unobserved, eventless) = (
        planted(true, &[]),
        planted(false, &[Window::from_millis(0, 1000)]),
    );
    assert!(refusal(brief(), None).contains("none is named"));
    assert!(refusal(brief(), Some(&unobserved)).contains("two units"));
    assert!(
        refusal(
            FavouredUnits {
                after_onset_ms: 50.0,
                ..brief()
            },
            Some(&eventless)
        )
        .contains("no stimulus onsets")
    );
}
