//! The stages, used alone from the library.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use spikecast::analysis::groups::Groups;
use spikecast::analysis::packets::Packets;
use spikecast::analysis::predictor::Predictor;
use spikecast::analysis::{
    Settings, analyze, groups, packets, plasticity, prediction, responses, transfer,
};
use spikecast::synth::{Design, synthesize};
use spikecast::{ErrorKind, Progress, Recording, Silent, Time, Unit, Window};

use crate::support::Sandbox;

fn recording() -> Recording {
    let mut design = Design::default();
    design.n_units = 30;
    design.n_trials = 24;
    synthesize(&design, 0).unwrap().recording
}

fn quick() -> Settings {
    let mut settings = Settings::default();
    settings.shuffles = 99;
    settings.surrogates = 19;
    settings.sensitivity = false;
    settings
}

#[test]
fn the_stages_give_the_numbers_of_the_whole_analysis() {
    let (recording, settings) = (recording(), quick());
    let analysis = analyze(&recording, &settings, 7, &Silent).unwrap();
    let whole = analysis.summary();

    let responses = responses::measure(&recording, &Default::default(), &Silent).unwrap();
    let packets = packets::detect(&recording, &settings.packets(Time::ZERO), 7, &Silent).unwrap();
    let groups = groups::cluster(&packets, &Default::default(), 7, &Silent).unwrap();
    let model =
        Predictor::fit_to_packets(&recording, &packets, &groups, &Default::default()).unwrap();
    let tests = settings.tests();
    let prediction = prediction::cross_validate(&responses, &tests, 7, &Silent).unwrap();
    let transfer = transfer::test(&model, &responses, &tests, 7, &Silent).unwrap();
    let plasticity = plasticity::test(&responses, Some(&model), &tests, 7, &Silent).unwrap();
    assert_eq!(Some(prediction.summary()), whole.prediction.ok());
    assert_eq!(Some(transfer.summary()), whole.transfer.ok());
    assert!(whole.plasticity.across_units.ok().is_some());
    assert_eq!(
        plasticity.summary().across_units,
        whole.plasticity.across_units
    );
    assert!(groups.table().equals_missing(&analysis.tables()["packets"]));

    // Onsets and groups that are brought in lead to the same model.
    let onsets: Vec<Time> = packets
        .list()
        .iter()
        .rev()
        .map(|packet| packet.onset)
        .collect();
    let given = Packets::from_onsets(&recording, &onsets, &Default::default()).unwrap();
    assert_eq!(given.table()["n_spikes"], packets.table()["n_spikes"]);
    let labels = Groups::from_labels(&given, groups.labels(), &Default::default()).unwrap();
    let same = Predictor::fit_to_packets(&recording, &given, &labels, &Default::default()).unwrap();
    let bits = |model: &Predictor| model.predict(&responses).unwrap().mapv(f64::to_bits);
    assert_eq!(bits(&same), bits(&model));
}

#[test]
fn a_predictor_finds_its_units_by_name_in_another_recording() {
    let first = recording();
    let mut units: Vec<Unit> = first.units().iter().rev().cloned().collect();
    units.push(Unit::new("new", first.units()[0].spikes().to_vec()));
    let second = Recording::new(
        units,
        first.events().to_vec(),
        Some(first.observed().clone()),
    )
    .unwrap();
    let measure = |recording| responses::measure(recording, &Default::default(), &Silent).unwrap();
    let predictor = Predictor::fit(&measure(&first)).unwrap();
    let [there, here] =
        [&first, &second].map(|recording| predictor.predict(&measure(recording)).unwrap());
    assert!(there.row(0).iter().all(|rate| rate.is_finite()));
    assert_eq!(there.row(0), here.row(29));
    assert!(here.row(30).iter().all(|rate| rate.is_nan()));

    let mut later = responses::Settings::default();
    later.windows.late = Window::from_millis(30, 60);
    let refusal = predictor
        .predict(&responses::measure(&first, &later, &Silent).unwrap())
        .unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Settings);
}

#[test]
fn errors_have_kinds() {
    let recording = recording();
    let spontaneous = Recording::new(recording.units().to_vec(), Vec::new(), None).unwrap();
    let error = responses::measure(&spontaneous, &Default::default(), &Silent).unwrap_err();
    assert_eq!(
        (error.kind(), error.advice()),
        (
            ErrorKind::NotApplicable,
            Some("give their times with --events")
        )
    );
    let outside = Packets::from_onsets(&recording, &[Time::from_millis(-500)], &Default::default());
    assert_eq!(outside.unwrap_err().kind(), ErrorKind::Input);
    let cancelled = analyze(&recording, &quick(), 0, &AtomicBool::new(true));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
}

/// Cancels the work as soon as a number of stages have begun.
struct CancelAt {
    stage: usize,
    begun: AtomicUsize,
}

impl Progress for CancelAt {
    fn stage(&self, _: &str, _: u64) {
        self.begun.fetch_add(1, Ordering::Relaxed);
    }

    fn advance(&self, _: u64) {}

    fn is_cancelled(&self) -> bool {
        self.begun.load(Ordering::Relaxed) >= self.stage
    }
}

#[test]
fn every_stage_stops_when_it_is_cancelled() {
    let recording = recording();
    let run = |stage| {
        let progress = CancelAt {
            stage,
            begun: AtomicUsize::new(0),
        };
        let result = analyze(&recording, &quick(), 0, &progress);
        (
            result.err().map(|error| error.kind()),
            progress.begun.into_inner(),
        )
    };
    let (_, n_stages) = run(usize::MAX);
    assert!(n_stages >= 10, "{n_stages}");
    for stage in 1..=n_stages {
        assert_eq!(run(stage), (Some(ErrorKind::Cancelled), stage));
    }
}

#[test]
fn only_a_synthetic_recording_is_called_one() {
    let synthetic = recording();
    let real = Recording::new(
        synthetic.units().to_vec(),
        synthetic.events().to_vec(),
        None,
    )
    .unwrap();
    let sandbox = Sandbox::new();
    let is_called_synthetic = [synthetic, real].map(|recording| {
        let analysis = analyze(&recording, &quick(), 0, &Silent).unwrap();
        spikecast::report::write_analysis(&analysis, "x", sandbox.path("out")).unwrap();
        sandbox.read("out/report.html").contains("Synthetic data")
    });
    assert_eq!(is_called_synthetic, [true, false]);
}
