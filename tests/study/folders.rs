//! Results that are moved, and output that is lost.

use std::fs;

use spikecast::Progress;
use spikecast::jobs::add_comparison;

use crate::support::Sandbox;

const QUICK: &str = "--shuffles 99 --surrogates 0 --robustness false";

/// A project folder with data in `data`, and their result in `out`.
fn project() -> Sandbox {
    let sandbox = Sandbox::with_fixture();
    for name in ["spikes.csv", "events.csv"] {
        sandbox.write(&format!("project/data/{name}"), sandbox.read(name));
    }
    let inputs = "project/data/spikes.csv --events project/data/events.csv";
    sandbox.succeeds(&format!("analyze {inputs} {QUICK} -o project/out"));
    sandbox
}

#[test]
fn a_result_that_moved_with_its_data_can_be_rerun() {
    let sandbox = project();
    fs::rename(sandbox.path("project"), sandbox.path("archive")).unwrap();
    sandbox.succeeds("analyze --config archive/out/config.toml -o again");
    assert_eq!(
        sandbox.read("again/units.csv"),
        sandbox.read("archive/out/units.csv")
    );
}

#[test]
fn a_result_that_moved_alone_still_reads_its_own_data() {
    let sandbox = project();
    sandbox.write("other/data/spikes.csv", "unit,time\n1,0.5\n");
    fs::rename(sandbox.path("project/out"), sandbox.path("other/out")).unwrap();
    sandbox.succeeds("analyze --config other/out/config.toml -o again");
    assert_eq!(
        sandbox.read("again/units.csv"),
        sandbox.read("other/out/units.csv")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_is_lost_on_a_full_disk_is_a_failure() {
    let sandbox = Sandbox::with_fixture();
    for arguments in [
        "inspect spikes.csv --json",
        "simulate",
        "completions bash",
        "--help",
    ] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let output = sandbox.command(arguments).stdout(full).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{arguments}");
        assert!(
            message.contains("cannot write to standard output"),
            "{message}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = Sandbox::new().command("simulate").stdout(writer).status();
    assert!(status.unwrap().success());
}

const COMPARE: &str = "--simulations 200 --larger false";

/// Moves `other` into the place of `result` as soon as the work begins.
struct Replacing<'a>(&'a Sandbox);

impl Progress for Replacing<'_> {
    fn stage(&self, _: &str, _: u64) {
        if self.0.path("other").exists() {
            fs::remove_dir_all(self.0.path("result")).unwrap();
            fs::rename(self.0.path("other"), self.0.path("result")).unwrap();
        }
    }

    fn advance(&self, _: u64) {}
}

#[test]
fn a_comparison_never_lands_in_a_result_that_replaced_its_own() {
    let sandbox = Sandbox::with_fixture();
    let analyze = format!("analyze spikes.csv --events events.csv {QUICK}");
    sandbox.succeeds(&format!("{analyze} -o result"));
    sandbox.succeeds(&format!("{analyze} --unit-filter unit!=1 -o other"));
    let other = sandbox.snapshot("other");
    let settings = toml::from_str("simulations = 200\nlarger = false").unwrap();
    let outcome = add_comparison(sandbox.path("result"), &settings, 0, &Replacing(&sandbox));
    assert!(outcome.unwrap_err().to_string().contains("replaced"));
    assert_eq!(sandbox.snapshot("result"), other);
}

#[test]
fn a_group_of_a_split_is_a_result_of_its_own_and_the_whole_is_not_called_damaged() {
    let sandbox = Sandbox::with_fixture();
    let rows: String = (1..=20)
        .map(|unit| format!("{unit},{}\n", ["A", "B"][unit % 2]))
        .collect();
    sandbox.write("areas.csv", format!("unit,area\n{rows}"));
    let analyze = format!("analyze spikes.csv --events events.csv --unit-table areas.csv {QUICK}");
    sandbox.succeeds(&format!("{analyze} --split-by area -o result"));
    for command in ["compare result", "plan result"] {
        sandbox.fails(command, 1, &["a result for each group"]);
    }
    sandbox.fails(
        &format!("{analyze} -o result/groups/A"),
        1,
        &["one group of a larger result"],
    );
    sandbox.succeeds(&format!("compare result/groups/A {COMPARE}"));
    assert!(sandbox.path("result/groups/A/comparison.json").exists());
    sandbox.succeeds(&format!("{analyze} --split-by area -o result"));
    assert!(!sandbox.path("result/groups/A/comparison.json").exists());
}
