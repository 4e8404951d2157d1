//! The simulations of predictive coding and of the predictive spiking neuron, run as a user would run them.

mod coding;
mod golden;
mod spiking;
#[allow(dead_code)]
#[path = "../simulate/support.rs"]
mod support;

use spikecast::simulate::Needs;
use support::Desk;

/// The numbers of a column in a result's table, from the rows in which each of `keys` has its value.
fn column(desk: &Desk, table: &str, name: &str, keys: &[(&str, &str)]) -> Vec<f64> {
    let numbers = column_if_any(desk, table, name, keys);
    assert!(!numbers.is_empty(), "{table} has no {name} for {keys:?}");
    numbers
}

/// The same, where no such row is an answer too.
fn column_if_any(desk: &Desk, table: &str, name: &str, keys: &[(&str, &str)]) -> Vec<f64> {
    let mut reader = csv::Reader::from_path(desk.path(table)).unwrap();
    let header = reader.headers().unwrap().clone();
    let at = |name: &str| header.iter().position(|column| column == name).unwrap();
    let rows = reader
        .records()
        .map(Result::unwrap)
        .filter(|row| keys.iter().all(|&(key, value)| &row[at(key)] == value));
    rows.filter_map(|row| row[at(name)].parse().ok()).collect()
}

#[test]
fn every_experiment_and_preset_gives_the_same_numbers_on_any_thread_count_and_from_its_config() {
    let desk = Desk::new();
    let presets = |experiment: &str, names: &[&str], flags: &str| {
        let others = names
            .iter()
            .map(|name| format!("{experiment} --preset {name} {flags}"));
        others
            .chain([format!("{experiment} {flags}")])
            .collect::<Vec<_>>()
    };
    let noises = [
        "no-noise",
        "onset-only",
        "jitter-only",
        "background-only",
        "distractors-only",
        "sub-sequences",
        "sub-sequences-2022",
        "code-2022",
    ];
    let commands = [
        presets("coding-angle", &[], "--grid 3 --samples 7"),
        presets(
            "coding-directions",
            &["slow"],
            "--seeds 2 --samples 20 --variance 4",
        ),
        presets(
            "coding-mnist",
            &["short"],
            "--data digits --hidden 8 --epochs 1 --images 50",
        ),
        presets(
            "anticipation",
            &["strong", "strong-second"],
            "--epochs 2 --duration-ms 10",
        ),
        presets(
            "sequence",
            &noises,
            "--seeds 2 --epochs 1 --length 5 --distractors 3",
        ),
        presets("sequence-adam", &[], "--seeds 2 --epochs 2 --lengths 4"),
        presets(
            "recall",
            &["tuned", "all-to-all", "random", "code-2022"],
            "--seeds 2 --epochs 1 --neurons 3 --duration-ms 30",
        ),
        presets("sequence-sweep", &[], "--quick --epochs 1"),
        presets("recall-groups", &[], "--quick --epochs 1"),
        presets("asymmetry", &[], "--grid 2 --epochs 2"),
        presets(
            "stdp-window",
            &["symmetric", "depression-only", "held-strong"],
            "--longest-ms 3 --epochs 1",
        ),
        presets("stdp-protocols", &[], ""),
        presets("stdp-initial-weight", &[], "--epochs 1"),
    ];
    let commands = commands.concat();
    for experiment in spikecast::simulate::experiments() {
        // The others are in tests/simulate, or need a recording.
        if experiment.source.starts_with("Luczak") || experiment.needs == Needs::Recording {
            continue;
        }
        let is_run = |start: String| commands.iter().any(|command| command.starts_with(&start));
        assert!(
            is_run(format!("{} ", experiment.name)),
            "{}",
            experiment.name
        );
        for preset in experiment.presets {
            assert!(
                is_run(format!("{} --preset {preset} ", experiment.name)),
                "{preset}"
            );
        }
    }
    for command in commands {
        desk.run(&format!("{command} --seed 3 --threads 1 -o one"));
        desk.run("--config one/config.toml --threads 3 -o three");
        assert_eq!(desk.numbers("one"), desk.numbers("three"), "{command}");
        assert!(
            String::from_utf8(desk.read("one/report.html"))
                .unwrap()
                .contains("<svg"),
            "{command}"
        );
    }
}
