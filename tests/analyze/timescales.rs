//! The forecast, `--auto` and `--split-by`, on synthetic responses unlike the paper's.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::forecast::{Answer, Outlier, Target};
use spikecast::analysis::{Latency, Settings, Summary, Verdict, analyze, auto};
use spikecast::{Event, Recording, Silent, Time, Unit, Window};

use crate::support::{Sandbox, number};

const N_UNITS: usize = 24;
const RESTING_HZ: f64 = 10.0;
const PERIOD_MS: i32 = 1_500;

/// What a unit's rate may depend on.
#[derive(Clone, Copy)]
struct Moment {
    unit: usize,
    stimulus: usize,
    ms: i32,
}

impl Moment {
    /// A fixed number from 0 to 1 for this unit and stimulus. Each `draw` gives an independent one.
    fn tuning(self, draw: usize) -> f64 {
        Xoshiro256PlusPlus::seed_from_u64(
            (1_000_000 * draw + 1_000 * self.unit + self.stimulus) as u64,
        )
        .r#gen()
    }

    fn during(self, span: std::ops::Range<i32>, extra_hz: f64) -> f64 {
        if span.contains(&self.ms) {
            extra_hz
        } else {
            0.0
        }
    }
}

/// Poisson units whose rate departs from rest by `extra_hz`, which is read every 10 ms.
fn record(n_stimuli: usize, n_trials: usize, extra_hz: impl Fn(Moment) -> f64) -> Recording {
    let generator = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let mut stimuli: Vec<usize> = (0..n_stimuli * n_trials)
        .map(|trial| trial % n_stimuli)
        .collect();
    stimuli.shuffle(generator);
    let onset = |trial: usize| Time::from_millis(300 + trial as i32 * PERIOD_MS);
    let unit = |unit: usize| {
        let mut spikes = Vec::new();
        let mut until_spike: f64 = generator.sample(Exp1);
        for (trial, &stimulus) in stimuli.iter().enumerate() {
            for ms in (-300..PERIOD_MS - 300).step_by(10) {
                let expected = (RESTING_HZ + extra_hz(Moment { unit, stimulus, ms })) / 100.0;
                while until_spike < expected {
                    let lag = (f64::from(ms) + 10.0 * until_spike / expected) / 1e3;
                    spikes.push(onset(trial) + Time::from_seconds(lag).unwrap());
                    until_spike += generator.sample::<f64, _>(Exp1);
                }
                until_spike -= expected;
            }
        }
        Unit::new(unit.to_string(), spikes)
    };
    let units = (0..N_UNITS).map(unit).collect();
    let events = stimuli.iter().enumerate().map(|(trial, stimulus)| {
        Event::new(
            onset(trial),
            Some(onset(trial) + Time::from_millis(600)),
            stimulus.to_string(),
        )
    });
    let observed = Window::from_millis(0, stimuli.len() as i32 * PERIOD_MS);
    Recording::new(
        units,
        events.collect(),
        Some([observed].into_iter().collect()),
    )
    .unwrap()
}

/// A response from 120 to 520 ms, whose tuning lasts.
fn slow(moment: Moment) -> f64 {
    moment.during(120..520, 30.0 * moment.tuning(0))
}

fn quick(auto: bool) -> Settings {
    let mut settings = Settings::default();
    settings.auto = auto;
    settings.shuffles = 199;
    settings.surrogates = 19;
    settings.robustness = false;
    settings.sensitivity = false;
    settings
}

fn summary(recording: &Recording, auto: bool) -> Summary {
    analyze(recording, &quick(auto), 0, &Silent)
        .unwrap()
        .summary()
        .clone()
}

fn warns(summary: &Summary, phrase: &str) -> bool {
    summary
        .warnings
        .iter()
        .any(|warning| warning.contains(phrase))
}

fn map_spikes(recording: &Recording, change: impl Fn(Time) -> Time) -> Recording {
    let unit = |unit: &Unit| {
        Unit::new(
            unit.name(),
            unit.spikes().iter().map(|&spike| change(spike)).collect(),
        )
    };
    let units = recording.units().iter().map(unit).collect();
    Recording::new(
        units,
        recording.events().to_vec(),
        Some(recording.observed().clone()),
    )
    .unwrap()
}

#[test]
fn a_slow_response_is_forecast_where_the_papers_windows_miss_it() {
    let recording = record(8, 16, slow);
    let plain = summary(&recording, false);
    let forecast = plain.forecast.ok().unwrap();
    assert_eq!(
        (forecast.answer, forecast.onset_ms, forecast.best.width_ms),
        (Answer::Forecast, 120.0, 160.0)
    );
    assert!(forecast.best.r2 > 0.5 && forecast.best.r2 < forecast.best.ceiling.unwrap());
    assert_eq!(forecast.beyond_persistence.verdict, Verdict::NotAboveChance);
    assert!(plain.responses.ok().unwrap().windows_miss_response && warns(&plain, "Try --auto"));
    assert!(!warns(&plain, "clock"));

    let fitted = summary(&recording, true);
    assert_eq!(fitted.forecast, plain.forecast);
    assert_eq!(fitted.responses.ok().unwrap().n_responsive, N_UNITS);
    assert_eq!(
        fitted.prediction.ok().unwrap().verdict,
        Verdict::AboveChance
    );
    assert_eq!(fitted.warnings, [""; 0]);
}

#[test]
fn tuning_that_turns_over_in_some_units_is_more_than_persistence() {
    let turning = |moment: Moment| match moment.unit % 2 {
        0 if moment.ms >= 280 => moment.during(120..520, 30.0) - slow(moment),
        _ => slow(moment),
    };
    let summary = summary(&record(12, 24, turning), false);
    assert_eq!(
        summary.forecast.ok().unwrap().beyond_persistence.verdict,
        Verdict::AboveChance
    );
}

#[test]
fn each_kind_of_no_is_named() {
    let answer = |recording: Recording| summary(&recording, false).forecast.ok().unwrap().answer;
    assert_eq!(answer(record(12, 20, |_| 0.0)), Answer::NoResponse);
    assert_eq!(
        answer(record(12, 20, |moment| moment.during(50..300, 20.0))),
        Answer::NoTuning
    );
    let afresh = |moment: Moment| {
        moment.during(
            50..500,
            80.0 * moment.tuning(moment.ms.unsigned_abs() as usize),
        )
    };
    assert_eq!(answer(record(12, 20, afresh)), Answer::NotPredicted);
    assert_eq!(
        answer(record(4, 4, |moment| moment.during(50..300, 20.0))),
        Answer::TooLittleData
    );
}

#[test]
fn a_forecast_that_rests_on_one_unit_or_stimulus_says_so() {
    let rests_on = |recording: Recording| {
        summary(&recording, false)
            .forecast
            .ok()
            .unwrap()
            .rests_on
            .clone()
    };
    let one_unit = |moment: Moment| {
        if moment.unit == 5 {
            6.0 * slow(moment)
        } else {
            0.0
        }
    };
    assert_eq!(
        rests_on(record(12, 30, one_unit)),
        Some(Outlier::Unit("5".into()))
    );
    let one_stimulus =
        |moment: Moment| moment.during(10..300, if moment.stimulus == 3 { 120.0 } else { 30.0 });
    let recording = record(12, 20, one_stimulus);
    assert_eq!(
        rests_on(recording.clone()),
        Some(Outlier::Stimulus("3".into()))
    );
    let reliability = summary(&recording, false)
        .prediction
        .ok()
        .unwrap()
        .disjoint
        .ok()
        .unwrap()
        .reliability
        .clone();
    assert!(reliability.late.unwrap() > 0.5 && reliability.late_without_outlier.unwrap() < 0.3);
}

#[test]
fn telling_onsets_from_offsets_is_not_useful() {
    let untuned = |moment: Moment| moment.during(10..600, 150.0);
    let summary = summary(
        &record(8, 30, |moment| {
            untuned(moment) + moment.during(600..700, 10.0)
        }),
        false,
    );
    let disjoint = summary.prediction.ok().unwrap().disjoint.ok().unwrap();
    assert!(disjoint.correlation.mean_r > 0.7 && disjoint.within_edges_r.unwrap() < 0.1);
    assert!(!disjoint.useful);
}

#[test]
fn suppression_is_a_response_and_one_stimulus_is_forecast_trial_by_trial() {
    let recording = record(1, 480, |moment| moment.during(80..400, -8.0));
    let summary = summary(&recording, true);
    assert_eq!(summary.timing.ok().unwrap().onset_ms, Some(80.0));
    assert_eq!(summary.responses.ok().unwrap().n_responsive, N_UNITS);
    let forecast = summary.forecast.ok().unwrap();
    assert_eq!(
        (forecast.target, forecast.answer),
        (Target::SingleTrials, Answer::NotPredicted)
    );
    assert!(!warns(&summary, "clock"));
}

#[test]
fn binned_spike_times_get_bins_on_their_grid_and_no_false_packets() {
    let step = Time::from_millis(10);
    let binned = map_spikes(&record(8, 16, slow), |spike| {
        step * (spike.nanos() / step.nanos())
    });
    let summary = summary(&binned, true);
    let timing = summary.timing.ok().unwrap();
    assert_eq!((timing.bin_ms, timing.onset_ms), (10.0, Some(120.0)));
    assert!(
        !summary
            .packets
            .ok()
            .unwrap()
            .chance
            .ok()
            .unwrap()
            .above_chance
    );
    assert_eq!(summary.warnings.len(), 1, "{:?}", summary.warnings);
    assert!(warns(&summary, "steps of 10 ms"));
}

#[test]
fn auto_is_blind_to_labels_and_to_the_order_of_trials() {
    let recording = record(8, 16, slow);
    let choices =
        |recording: &Recording| auto::fit(recording, &quick(true), &Silent).unwrap().choices;
    // The trials in reverse order, under the labels of the original order.
    let period = Time::from_millis(PERIOD_MS);
    let reversed = map_spikes(&recording, |spike| {
        spike + period * (127 - 2 * (spike.nanos() / period.nanos()))
    });
    assert_eq!(choices(&reversed), choices(&recording));
    assert_eq!(choices(&recording).chosen["latency"], "110");
}

#[test]
fn auto_fits_itself_around_whatever_is_given() {
    let recording = record(8, 16, slow);
    let fit = |change: &dyn Fn(&mut Settings)| {
        let mut settings = quick(true);
        change(&mut settings);
        auto::fit(&recording, &settings, &Silent).unwrap().settings
    };
    let from_stimulus = Latency::Fixed(Time::ZERO);
    let early = fit(&|settings| settings.early = Window::from_millis(100, 200));
    assert_eq!(
        (early.latency, early.late),
        (from_stimulus, Window::from_millis(250, 350))
    );
    let late = fit(&|settings| settings.late = Window::from_millis(200, 300));
    assert_eq!(
        (late.latency, late.early),
        (from_stimulus, Window::from_millis(120, 200))
    );
    let bin = fit(&|settings| settings.bin = Time::from_millis(30));
    assert_eq!(bin.early, Window::from_millis(10, 160));
}

/// The synthetic recording as tables, with the odd units in an area that does not respond.
fn two_areas() -> Sandbox {
    let recording = record(8, 16, |moment| {
        if moment.unit.is_multiple_of(2) {
            slow(moment)
        } else {
            0.0
        }
    });
    let mut spikes = String::from("unit,time,area\n");
    for (index, unit) in recording.units().iter().enumerate() {
        let area = ["V1", "../<b>CA1"][index % 2];
        spikes.extend(
            unit.spikes()
                .iter()
                .map(|spike| format!("{index},{},{area}\n", spike.seconds())),
        );
    }
    let rows = recording
        .events()
        .iter()
        .map(|event| format!("{},{}\n", event.onset.seconds(), event.stimulus));
    let sandbox = Sandbox::new();
    sandbox.write("spikes.csv", spikes);
    sandbox.write(
        "events.csv",
        "onset,stimulus\n".to_string() + &rows.collect::<String>(),
    );
    sandbox
}

const TABLES: &str =
    "spikes.csv --events events.csv --shuffles 199 --surrogates 19 --sensitivity false";

#[test]
fn auto_yields_to_a_flag_at_its_default_and_writes_a_config_that_reruns() {
    let sandbox = two_areas();
    let run = sandbox.succeeds(&format!("analyze {TABLES} --auto --recovery 200 -o out"));
    assert!(
        run.stdout.contains("--latency 110") && !run.stdout.contains("--recovery"),
        "{}",
        run.stdout
    );
    assert!(
        run.stderr.contains("unknown duration") && run.stderr.contains("still respond"),
        "{}",
        run.stderr
    );
    let report = sandbox
        .read("out/report.html")
        .replace('\u{a0}', " ")
        .replace("&#x27;", "'");
    let forecast = run
        .stdout
        .lines()
        .find_map(|line| line.strip_prefix("Forecast: "))
        .unwrap();
    assert!(report.contains(forecast), "{forecast}");

    let first = sandbox.json("out/summary.json");
    assert_eq!(first["auto"]["kept"], serde_json::json!(["recovery"]));
    let again = sandbox.analyze_into("--config out/config.toml", "again");
    for key in [
        "forecast",
        "responses",
        "prediction",
        "packets",
        "plasticity",
    ] {
        assert!(first[key].is_object() && first[key] == again[key], "{key}");
    }
}

#[test]
fn a_wide_window_in_narrow_bins_gets_a_warning() {
    let run = two_areas().succeeds(&format!(
        "analyze {TABLES} --early 120:145 --late 200:300 -o out"
    ));
    assert!(
        run.stderr.contains("overfits") && run.stderr.contains("--bin 12.5"),
        "{}",
        run.stderr
    );
}

#[test]
fn each_group_of_units_gets_the_result_that_it_would_get_alone() {
    let sandbox = two_areas();
    sandbox.succeeds(&format!("analyze {TABLES} --auto --split-by area -o out"));
    let groups = sandbox.table("out/groups.csv");
    let column = |name: &str| Vec::from_iter(groups.iter().map(|group| group[name].as_str()));
    assert_eq!(column("group"), ["../<b>CA1", "V1"]);
    assert_eq!(column("folder"), ["groups/____b_CA1", "groups/V1"]);
    assert_eq!(column("forecast_answer"), ["no_response", "forecast"]);
    assert!(!sandbox.read("out/report.html").contains("<b>CA1"));

    let split = sandbox.json("out/groups/V1/summary.json");
    let alone = sandbox.analyze_into(&format!("{TABLES} --auto --unit-filter area=V1"), "alone");
    let rerun = sandbox.analyze_into("--config out/groups/V1/config.toml", "rerun");
    assert!(number(&split["forecast"]["r2"]) > 0.5);
    for key in ["forecast", "prediction", "plasticity"] {
        assert!(
            split[key].is_object() && split[key] == alone[key] && split[key] == rerun[key],
            "{key}"
        );
    }
    sandbox.fails(
        &format!("analyze {TABLES} --split-by layer -o out"),
        1,
        &["no column", "layer"],
    );
}
