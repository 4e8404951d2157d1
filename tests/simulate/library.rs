//! The simulations, run from the library.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use serde_json::json;
use spikecast::simulate::{
    Checkpoint, Experiment, Mnist, Options, Request, StdpWindow, experiments, run,
};
use spikecast::synth::{Design, synthesize};
use spikecast::{ErrorKind, Progress, Silent};

use crate::support::{Desk, SMALL_MNIST};

/// Cancels once it has been asked this many times, or has been told of this many steps.
struct CancelAfter {
    most_questions: u64,
    most_steps: u64,
    questions: AtomicU64,
    steps: AtomicU64,
}

impl CancelAfter {
    fn new(most_questions: u64, most_steps: u64) -> Self {
        Self {
            most_questions,
            most_steps,
            questions: 0.into(),
            steps: 0.into(),
        }
    }
}

impl Progress for CancelAfter {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.questions.fetch_add(1, Relaxed) >= self.most_questions
            || self.steps.load(Relaxed) >= self.most_steps
    }
}

fn request(json: serde_json::Value) -> Request {
    serde_json::from_value(json).unwrap()
}

#[test]
fn typed_settings_a_request_and_the_command_write_the_same_folder() {
    let desk = Desk::new();
    desk.run("stdp-window --preset symmetric --tau-m 6 --longest-ms 3 --epochs 2 -o command");

    let mut settings = StdpWindow::preset("symmetric").unwrap();
    settings.tau_m = vec![6.0];
    settings.longest_ms = 3;
    settings.epochs = 2;
    let typed = run(&settings, &Options::default(), &Silent).unwrap();
    typed.save(desk.path("typed")).unwrap();

    let by_name = request(json!({
        "experiment": "stdp-window", "preset": "symmetric", "tau_m": 6, "longest_ms": 3, "epochs": 2
    }));
    let named = by_name.run(&Options::default(), &Silent).unwrap();
    named.save(desk.path("named")).unwrap();

    for name in ["window.csv", "summary.json", "config.toml", "report.html"] {
        let expected = desk.read(&format!("command/{name}"));
        assert!(desk.read(&format!("typed/{name}")) == expected, "{name}");
        assert!(desk.read(&format!("named/{name}")) == expected, "{name}");
    }
    assert_eq!(json!(typed), desk.summary("command"));
    let figure = typed.figure_names()[0];
    assert!(
        typed.figure(figure).unwrap().as_bytes()
            == desk.read(&format!("command/figures/{figure}.svg"))
    );
}

#[test]
fn a_table_has_columns_of_text_numbers_and_flags() {
    let anticipation =
        request(json!({"experiment": "anticipation", "epochs": 1, "duration_ms": 7}));
    let simulation = anticipation.run(&Options::default(), &Silent).unwrap();
    let weights = simulation.table("weights").unwrap();
    assert_eq!(weights["start"].str().unwrap().get(0), Some("0.005, 0.005"));
    assert_eq!(weights["w1"].f64().unwrap().get(0), Some(0.005));
    let flow = simulation.table("flow").unwrap();
    assert_eq!(flow["ahead"].bool().unwrap().get(0), Some(false));
    assert!(simulation.table("wieghts").is_none());
}

#[test]
fn a_wrong_name_or_value_is_an_error_in_the_settings() {
    for (json, phrase) in [
        (
            json!({"experiment": "enregy"}),
            "no experiment has that name",
        ),
        (json!({"experiment": "energy", "levles": 3}), "levles"),
        (
            json!({"experiment": "energy", "levles": 3, "quick": true}),
            "levles",
        ),
        (
            json!({"experiment": "energy", "levels": 1}),
            "from 2 to 300",
        ),
        (json!({"experiment": "energy", "levels": 2.5}), "levels"),
        (
            json!({"experiment": "recall", "preset": "best"}),
            "all-to-all",
        ),
        (json!({"experiment": "favoured-units"}), "none is named"),
    ] {
        let error = request(json).run(&Options::default(), &Silent).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Settings, "{error}");
        assert!(error.to_string().contains(phrase), "{error}");
    }
    let mut settings = StdpWindow::default();
    settings.tau_m.clear();
    assert!(
        run(&settings, &Options::default(), &Silent)
            .unwrap_err()
            .is_usage()
    );
}

/// Each run is made so long that it ends only by asking, from within its innermost task, whether it is cancelled.
#[test]
fn every_experiment_can_be_cancelled() {
    let desk = Desk::with_digits(500);
    let recording = synthesize(&Design::default(), 0).unwrap().recording;
    let small = json!({"hidden": 8, "fit_examples": 20, "images": 20, "width": 1});
    for experiment in experiments() {
        let mut request = Request::new(experiment.name);
        for setting in &experiment.settings {
            if ["epochs", "epoch", "updates"].contains(&setting.key) {
                request = request
                    .with(setting.key, setting.range.unwrap().1 as u32)
                    .unwrap();
            } else if let Some(value) = small.get(setting.key) {
                request = request.with(setting.key, value).unwrap();
            }
        }
        let mut options = Options::default();
        options.recording = Some(&recording);
        options.data = Some(desk.path(if experiment.name == "cifar" {
            "photos"
        } else {
            "digits"
        }));
        let error = request
            .run(&options, &CancelAfter::new(15, u64::MAX))
            .unwrap_err();
        assert_eq!(
            error.kind(),
            ErrorKind::Cancelled,
            "{}: {error}",
            experiment.name
        );
    }
}

#[test]
fn cancelled_training_resumes_from_its_last_whole_epoch_to_the_uninterrupted_result() {
    const CYCLES_PER_EPOCH: u64 = 10;
    let desk = Desk::new();
    desk.run(&format!("{SMALL_MNIST} --epochs 3 -o whole"));
    let mut settings = Mnist::default();
    settings.hidden = 24;
    settings.fit_examples = 30;
    settings.epochs = 3;
    let mut checkpoint = Checkpoint::new(desk.path("saved"));
    checkpoint.interval = Duration::ZERO;
    let mut options = Options::default();
    options.data = Some(desk.path("digits"));
    options.checkpoint = Some(checkpoint);

    let in_second_epoch = CancelAfter::new(u64::MAX, CYCLES_PER_EPOCH + 4);
    let error = run(&settings, &options, &in_second_epoch).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(in_second_epoch.steps.load(Relaxed), CYCLES_PER_EPOCH + 4);

    let resumed = run(&settings, &options, &Silent).unwrap();
    assert_eq!(resumed.resumed_after(), Some(1));
    resumed.save(desk.path("resumed")).unwrap();
    assert!(desk.numbers("resumed") == desk.numbers("whole"));
    assert!(!desk.path("saved").exists());
}
