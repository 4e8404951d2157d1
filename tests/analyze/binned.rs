//! The stages on binned activity, and in phases. All data are synthetic.

use spikecast::analysis::{
    Align, Analysis, Outcome, Responsiveness, Settings, Verdict, analyze, epochs,
};
use spikecast::ndarray::{Array3, s};
use spikecast::synth::{Design, World, synthesize};
use spikecast::{Binned, Columns, Recording, Silent, Time, Unit, Window};

fn spikes(world: World) -> Recording {
    let mut design = Design::new(world);
    design.n_units = 24;
    design.n_stimuli = 8;
    design.n_trials = 40;
    synthesize(&design, 0).unwrap().recording
}

/// From 200 ms before each onset to 400 ms after it, with the counts changed by `alter`.
fn binned(spikes: &Recording, width_ms: i32, alter: impl Fn(&mut Array3<f32>)) -> Recording {
    let starts = (-200..400).step_by(width_ms as usize);
    let bins = starts.map(|start| Window::from_millis(start, start + width_ms));
    let mut values = epochs::counts(
        spikes,
        Window::from_millis(-200, 400),
        Time::from_millis(width_ms),
    )
    .unwrap();
    alter(&mut values);
    with_bins(spikes, values, bins.collect())
}

fn with_bins(spikes: &Recording, values: Array3<f32>, bins: Vec<Window>) -> Recording {
    let units = spikes
        .units()
        .iter()
        .map(|unit| Unit::new(unit.name(), Vec::new()));
    let binned = Binned::new(values, bins, None).unwrap();
    Recording::from_binned(
        binned,
        units.collect(),
        spikes.events().to_vec(),
        Columns::default(),
    )
    .unwrap()
}

fn analysis(recording: &Recording, set: impl Fn(&mut Settings)) -> Analysis {
    let mut settings = Settings::default();
    settings.shuffles = 199;
    settings.surrogates = 0;
    settings.sensitivity = false;
    settings.align = Align::Onset;
    set(&mut settings);
    analyze(recording, &settings, 0, &Silent).unwrap()
}

fn warns(analysis: &Analysis, phrase: &str) -> bool {
    analysis
        .summary()
        .warnings
        .iter()
        .any(|warning| warning.contains(phrase))
}

/// The forecast's R², the predictor's r on disjoint trials, and the link of surprise with change.
fn headline(analysis: &Analysis) -> [f64; 3] {
    let summary = analysis.summary();
    let prediction = summary.prediction.ok().unwrap();
    [
        analysis.stages().forecast.ok().unwrap().by_scale()[0].r2,
        prediction.disjoint.ok().unwrap().correlation.mean_r,
        summary.plasticity.within_units.ok().unwrap().r,
    ]
}

fn assert_near<const N: usize>(a: [f64; N], b: [f64; N], tolerance: f64) {
    assert!(
        a.iter().zip(b).all(|(a, b)| (a - b).abs() < tolerance),
        "{a:?} and {b:?}"
    );
}

fn fixed_onset(settings: &mut Settings) {
    settings.forecast_onset = spikecast::analysis::Latency::Fixed(Time::from_millis(10));
}

#[test]
fn fine_bins_give_what_their_spikes_give() {
    let spikes = spikes(World::Surprise);
    let from_spikes = analysis(&spikes, fixed_onset);
    let from_bins = analysis(&binned(&spikes, 5, |_| {}), fixed_onset);
    assert_near(headline(&from_spikes), headline(&from_bins), 1e-9);
    assert_eq!(
        from_spikes.tables()["responses"].height(),
        from_bins.tables()["responses"].height()
    );
    let Outcome::Skipped(skip) = &from_bins.summary().packets else {
        panic!("bins hold no packets");
    };
    assert!(skip.reason.contains("spike times"));
}

#[test]
fn a_continuous_signal_has_no_scale_and_no_zero() {
    let spikes = spikes(World::Static);
    let [plain, moved] = [[1.0, 0.5], [1e-3, -0.01]].map(|[scale, offset]| {
        let recording = binned(&spikes, 10, |values| {
            values.mapv_inplace(|count| scale * count + offset)
        });
        analysis(&recording, fixed_onset)
    });
    let [[r2, r, _], [moved_r2, moved_r, _]] = [&plain, &moved].map(headline);
    assert_near([r2, r], [moved_r2, moved_r], 1e-3);
    assert_eq!(
        moved.summary().forecast.ok().unwrap().verdict,
        Verdict::AboveChance
    );
    assert_eq!(plain.summary().timing, moved.summary().timing);
}

#[test]
fn windows_move_to_the_bins_and_never_share_one() {
    let analysis = analysis(&binned(&spikes(World::Static), 20, |_| {}), |settings| {
        settings.early = Window::from_millis(5, 33);
        settings.late = Window::from_millis(33, 44);
    });
    let settings = analysis.settings();
    assert_eq!(
        [settings.early, settings.late],
        [Window::from_millis(0, 40), Window::from_millis(40, 60)]
    );
    assert!(warns(&analysis, "The early window, 5:33 ms, was moved"));
}

#[test]
fn three_unequal_bins_give_rates_in_spikes_per_second() {
    let spikes = spikes(World::Static);
    let bins = [[-200, 0], [0, 25], [25, 400]].map(|[start, end]| Window::from_millis(start, end));
    let shape = (spikes.events().len(), spikes.units().len(), 3);
    let mut values = Array3::zeros(shape);
    for (index, &bin) in bins.iter().enumerate() {
        let counts = epochs::counts(&spikes, bin, bin.duration()).unwrap();
        values.slice_mut(s![.., .., index..=index]).assign(&counts);
    }
    let from_bins = analysis(&with_bins(&spikes, values, bins.into()), |_| {});
    let from_spikes = analysis(&spikes, |settings| {
        [settings.early, settings.late] = [bins[1], bins[2]];
        settings.bin = bins[1].duration();
        settings.packet_early = bins[1];
        settings.responsiveness = Responsiveness::Modulation;
    });
    for (a, b) in from_bins.units().iter().zip(from_spikes.units()) {
        let [a, b] = [a, b].map(|unit| {
            [
                unit.baseline_hz.unwrap(),
                unit.response_hz.unwrap(),
                unit.prediction_r.unwrap_or(0.0),
            ]
        });
        assert_near(a, b, 1e-9);
    }
    assert!(from_bins.summary().timing.ok().unwrap().onset_ms == Some(0.0));
}

#[test]
fn what_was_not_observed_is_never_taken_for_silence() {
    let recording = binned(&spikes(World::Static), 10, |values| {
        values.slice_mut(s![200.., 0, ..]).fill(f32::NAN);
        values[[3, 1, 22]] = f32::NAN;
        values.slice_mut(s![7, .., 21..]).fill(f32::NAN);
    });
    let analysis = analysis(&recording, |_| {});
    assert!(analysis.units()[0].left_out[0].contains("not observed"));
    assert!(analysis.units()[0].forecast.is_none() && analysis.units()[1].forecast.is_some());
    assert!(
        warns(&analysis, "a part of the session: 1") && warns(&analysis, "only some units: 1.")
    );
    assert_eq!(
        analysis
            .summary()
            .responses
            .ok()
            .unwrap()
            .n_trials_unobserved,
        1
    );
    let counts = epochs::counts(
        &recording,
        Window::from_millis(0, 40),
        Time::from_millis(20),
    )
    .unwrap();
    assert!(
        counts[[3, 1, 1]].is_nan() && counts[[200, 0, 0]].is_nan() && !counts[[3, 1, 0]].is_nan()
    );
}

#[test]
fn the_halves_follow_the_phases() {
    let spikes = spikes(World::Surprise);
    let n_events = spikes.events().len();
    let phases =
        (0..n_events).map(|event| ["pre", "pairing", "pairing", "post"][4 * event / n_events]);
    let columns = Columns::new(n_events).with("phase", phases).unwrap();
    let (units, events) = (spikes.units().to_vec(), spikes.events().to_vec());
    let recording =
        Recording::with_columns(units, events, columns, Some(spikes.observed().clone())).unwrap();
    let change = |phases: &str| {
        let analysis = analysis(&recording, |settings| settings.phases = Some(phases.into()));
        assert_eq!(
            analysis.tables()["trials"]["half"].null_count(),
            n_events / 2
        );
        analysis
            .units()
            .iter()
            .find_map(|unit| unit.change_hz)
            .unwrap()
    };
    assert_eq!(change("phase=pre:post"), -change("phase=post:pre"));

    for (phases, cause) in [
        ("phase=pre:after", "\"after\""),
        ("phase=pre", "two phases"),
        ("phase=pre:pre", "twice"),
        ("day", "day"),
    ] {
        let mut settings = Settings::default();
        settings.phases = Some(phases.into());
        let error = analyze(&recording, &settings, 0, &Silent).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
