//! The fast route, which draws counts, against the slow one, which makes spikes and analyses them.

use std::collections::BTreeMap;

use rand_distr::{Distribution, Exp1};

use super::*;
use crate::analysis::epochs;
use crate::analysis::portrait::Portrait;
use crate::analysis::signature::Part;
use crate::analysis::signature::counts::{DEAL, QUARTERS, by_condition};
use crate::analysis::{Analysis, Settings, analyze};
use crate::stats::random::stream;
use crate::stats::{mean, sample_sd};
use crate::synth::{Design, synthesize};
use crate::{Event, Recording, Silent, Time, Window};

const EVERYTHING: Measures = Measures {
    lines: true,
    halves: true,
};

fn analyse(recording: &Recording) -> Analysis {
    analyze(recording, &settings(), 0, &Silent).unwrap()
}

/// Counts hold the early window as one bin, so their predictability is that of an analysis with one bin.
fn predictability_from_one_bin(recording: &Recording) -> f64 {
    let mut settings = settings();
    settings.bin = Time::from_seconds(0.010).unwrap();
    let analysis = analyze(recording, &settings, 0, &Silent).unwrap();
    analysis.portrait.ok().unwrap().signature.parts[&Part::Predictability]
}

fn settings() -> Settings {
    Settings {
        shuffles: 39,
        surrogates: 0,
        stability_splits: 0,
        robustness: false,
        sensitivity: false,
        threshold_sd: 0.0,
        ..Settings::default()
    }
}

fn experiment_of(portrait: &Portrait) -> Experiment {
    Experiment::new(
        &portrait.template,
        portrait.windows(),
        &portrait.mean_counts(),
        Some(1.0),
    )
}

/// Poisson spikes at the session's rates, trial by trial, for a design of whole rounds of onsets and offsets.
fn spikes_of(session: &Session, n_stimuli: usize, n_trials: usize, seed: u64) -> Recording {
    let generator = &mut stream(seed, "slow route", 0);
    let onset_of = |round: usize, stimulus: usize| (round * n_stimuli + stimulus) as f64 + 0.25;
    let at = |seconds: f64| Time::from_seconds(seconds).unwrap();
    let mut units = Vec::new();
    for (index, rates) in session.units.iter().enumerate() {
        let mut spikes = Vec::new();
        let mut fire = |from: f64, seconds: f64, rate: f32| {
            let mut wait = || Distribution::<f64>::sample(&Exp1, generator) / f64::from(rate);
            let mut time = wait();
            while time < seconds {
                spikes.push(at(from + time));
                time += wait();
            }
        };
        for round in 0..n_trials {
            let quarter = round * QUARTERS / n_trials;
            for stimulus in 0..n_stimuli {
                let onset = onset_of(round, stimulus);
                fire(onset - 0.2, 0.2, rates.resting_hz[quarter]);
                for (edge, anchor) in [onset, onset + 0.3].into_iter().enumerate() {
                    let [early, late] = rates.spikes[edge * n_stimuli + stimulus];
                    fire(anchor + 0.015, 0.010, 100.0 * early[quarter]);
                    fire(anchor + 0.025, 0.015, 100.0 * late[quarter]);
                }
            }
        }
        units.push(crate::Unit::new(index.to_string(), spikes));
    }
    let events = (0..n_trials * n_stimuli).map(|shown| {
        let onset = onset_of(shown / n_stimuli, shown % n_stimuli);
        Event::new(
            at(onset),
            Some(at(onset + 0.3)),
            (shown % n_stimuli).to_string(),
        )
    });
    let whole = Window::new(Time::ZERO, at(onset_of(n_trials, 0)));
    Recording::new(units, events.collect(), Some([whole].into_iter().collect())).unwrap()
}

/// For each part and session, how many SDs of the fast route the slow one lies from its mean.
fn departures(design: &Design, n_sessions: usize, n_draws: usize) -> BTreeMap<Part, Vec<f64>> {
    let like = analyse(&synthesize(design, 0).unwrap().recording);
    let experiment = Experiment {
        n_packets: 0,
        ..experiment_of(like.portrait.ok().unwrap())
    };
    let mut departures = BTreeMap::<Part, Vec<f64>>::new();
    for (seed, &rule) in (0..).zip(Rule::ALL.iter().cycle().take(n_sessions)) {
        let mut session =
            Session::draw(&experiment, rule, None, None, stream(seed, "test", 0)).unwrap();
        session.dispersion = 1.0;
        session.shared_noise = 0.0;
        let recording = spikes_of(&session, design.n_stimuli, design.n_trials, seed);
        let mut slow = analyse(&recording)
            .portrait
            .ok()
            .unwrap()
            .signature
            .parts
            .clone();
        slow.insert(
            Part::Predictability,
            predictability_from_one_bin(&recording),
        );
        let fast: Vec<Signature> = (0..n_draws)
            .map(|_| session.signature(EVERYTHING))
            .collect();
        for part in fast[0].parts.keys() {
            let values: Vec<f64> = fast.iter().map(|signature| signature.parts[part]).collect();
            let sd = sample_sd(&values).unwrap().max(1e-6);
            let departure = (slow[part] - mean(&values).unwrap()) / sd;
            departures.entry(*part).or_default().push(departure);
        }
    }
    departures
}

fn root_mean_square(values: &[f64]) -> f64 {
    (crate::stats::dot(values, values) / values.len() as f64).sqrt()
}

#[test]
fn counts_give_the_signature_that_spikes_give() {
    let design = Design {
        n_units: 14,
        n_stimuli: 4,
        n_trials: 48,
        ..Design::default()
    };
    let departures = departures(&design, 16, 16);
    assert_eq!(departures.len(), 33);
    for (part, departures) in departures {
        let (bias, spread) = (mean(&departures).unwrap(), root_mean_square(&departures));
        assert!(
            bias.abs() < 1.0 && (0.4..2.0).contains(&spread),
            "{part:?}: {bias}, {spread}"
        );
    }
}

#[test]
#[ignore = "takes a minute"]
fn counts_give_the_signature_that_spikes_give_at_the_papers_size() {
    for (part, departures) in departures(&Design::default(), 160, 30) {
        let (bias, spread) = (mean(&departures).unwrap(), root_mean_square(&departures));
        println!(
            "{:32} mean {bias:5.2}, root mean square {spread:.2}",
            part.name()
        );
        assert!(part.is_from_halves() || (bias.abs() < 0.3 && (0.8..1.3).contains(&spread)));
    }
}

#[test]
fn surprise_across_units_from_counts_is_that_of_the_analysis() {
    let design = Design {
        n_units: 30,
        n_stimuli: 1,
        n_trials: 400,
        ..Design::default()
    };
    let recording = synthesize(&design, 0).unwrap().recording;
    let analysis = analyse(&recording);
    let portrait = analysis.portrait.ok().unwrap();
    let experiment = experiment_of(portrait);
    let events = recording.events().iter();
    let anchors: Vec<Time> = events.flat_map(|e| [e.onset, e.offset.unwrap()]).collect();

    let (mut counts, mut expected) = (Vec::new(), Vec::new());
    for (unit, result) in recording.units().iter().zip(analysis.units()) {
        let in_trial = |trial: usize| {
            portrait
                .settings
                .late
                .shifted(anchors[trial])
                .slice(unit.spikes())
                .len()
        };
        let cells = epochs::Cells::deal((0..anchors.len()).map(|trial| Some(trial % 2)), DEAL);
        let late = cells.sums((0..anchors.len()).map(|trial| in_trial(trial) as f64));
        let first_half = (0..400).map(in_trial).sum::<usize>() as f64 / 400.0;
        expected.push((first_half - 0.01 * result.surprise_hz.unwrap()) as f32);
        counts.push(UnitCounts {
            early: Vec::new(),
            late: by_condition(&late),
            resting_hz: [result.baseline_hz.unwrap() as f32; 2],
        });
    }
    let found = halves::across_units(&experiment, &counts, expected)
        .unwrap()
        .r();
    let analysed = portrait.signature.parts[&Part::SurpriseAcrossUnits];
    assert!(
        analysed > 0.3 && (found - analysed).abs() < 0.08,
        "{found} against {analysed}"
    );
}

#[test]
fn learning_has_about_the_size_that_was_asked_for_and_leaves_the_mean_rates() {
    let design = Design {
        n_units: 20,
        n_trials: 40,
        ..Design::default()
    };
    let analysis = analyse(&synthesize(&design, 0).unwrap().recording);
    let portrait = analysis.portrait.ok().unwrap();
    let experiment = experiment_of(portrait);
    let recorded: f32 = portrait.mean_counts()[0].late.iter().sum();
    for &rule in &Rule::ALL[2..] {
        let draw = |index| {
            Session::draw(&experiment, rule, None, Some(0.3), stream(0, "test", index)).unwrap()
        };
        let sessions: Vec<Session> = (0..15).map(draw).collect();
        let sizes: Vec<f64> = sessions.iter().map(|session| session.size).collect();
        assert!(
            (crate::stats::median(&sizes).unwrap() - 0.3).abs() < 0.05,
            "{rule:?}: {sizes:?}"
        );
        let late = sessions[0].units[0]
            .spikes
            .iter()
            .flat_map(|response| response[LATE]);
        assert!((late.sum::<f32>() / QUARTERS as f32 / recorded - 1.0).abs() < 0.02);
    }
}
