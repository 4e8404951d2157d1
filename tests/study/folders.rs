//! Results that are moved, and output that is lost.

use std::fs;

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
