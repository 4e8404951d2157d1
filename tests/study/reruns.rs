use std::path::PathBuf;
use std::process::Stdio;

use spikecast::jobs::{BatchSettings, batch, merge};
use spikecast::{ErrorKind, Progress, Silent};

use crate::{BATCH, study, tables};

#[test]
fn a_killed_batch_resumes_to_the_same_bytes() {
    let sandbox = study(8);
    sandbox.succeeds(&format!("{BATCH} -o whole"));
    // The last recording is held, so the batch cannot finish before the kill, however fast it is.
    sandbox.write("killed/recordings/.state/r7.lock", "");
    let held = std::fs::File::open(sandbox.path("killed/recordings/.state/r7.lock")).unwrap();
    held.lock().unwrap();
    let mut child = sandbox
        .command(&format!("{BATCH} --threads 1 -o killed"))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while !sandbox.path("killed/recordings/r1").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    drop(held);
    assert!(!sandbox.path("killed/study.json").exists());
    sandbox.write(
        "killed/recordings/.spikecast-partial-r7~left/new/units.csv",
        "half",
    );
    let rerun = sandbox.succeeds(&format!("{BATCH} -o killed")).stdout;
    assert!(
        !rerun.contains(" 0 unchanged") && !rerun.contains(" 0 analysed"),
        "{rerun}"
    );
    assert_eq!(tables(&sandbox, "killed"), tables(&sandbox, "whole"));
}

#[test]
fn separate_processes_in_any_order_give_the_same_study() {
    let sandbox = study(4);
    sandbox.succeeds(&format!("{BATCH} --memory 0.001 -o whole"));
    let children = [0, 1].map(|_| {
        sandbox
            .command(&format!("{BATCH} -o shared"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    });
    let analysed = children.map(|child| {
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stdout)
            .unwrap()
            .split(' ')
            .nth(1)
            .unwrap()
            .parse::<usize>()
            .unwrap()
    });
    assert_eq!(analysed.iter().sum::<usize>(), 4);
    assert_eq!(tables(&sandbox, "shared"), tables(&sandbox, "whole"));

    let text = sandbox.read("manifest.csv");
    let (header, rows) = text.split_once('\n').unwrap();
    sandbox.write(
        "manifest.csv",
        format!(
            "{header}\n{}\n",
            rows.lines().rev().collect::<Vec<_>>().join("\n")
        ),
    );
    for id in sandbox
        .succeeds("batch manifest.csv -o parts --list")
        .stdout
        .lines()
    {
        sandbox.succeeds(&format!("{BATCH} --only {id} -o parts"));
    }
    std::fs::remove_dir_all(sandbox.path("data")).unwrap();
    sandbox.succeeds("merge manifest.csv -o parts");
    assert_eq!(tables(&sandbox, "parts"), tables(&sandbox, "whole"));
}

#[test]
fn a_rerun_redoes_just_what_changed() {
    let sandbox = study(3);
    let rerun = |flags: &str, counts: &str| {
        let output = sandbox.succeeds(&format!("{BATCH} {flags} -o out")).stdout;
        assert!(output.contains(counts), "{output}");
    };
    rerun("", "3 analysed");
    sandbox.write("out/notes.txt", "mine");
    rerun("--threads 1", "0 analysed, 3 unchanged");
    sandbox.write(
        "data/r0/spikes.csv",
        sandbox
            .read("data/r0/spikes.csv")
            .replacen("\n1,", "\n2,", 1),
    );
    rerun("", "1 analysed");
    std::fs::remove_file(sandbox.path("out/recordings/r1/packets.csv")).unwrap();
    rerun("", "1 analysed");
    std::fs::rename(
        sandbox.path("data/r2/observed.csv"),
        sandbox.path("observed.csv"),
    )
    .unwrap();
    rerun("", "1 analysed");
    std::fs::rename(
        sandbox.path("observed.csv"),
        sandbox.path("data/r2/observed.csv"),
    )
    .unwrap();
    rerun("", "1 analysed");
    rerun("--late 30:50 --only r1", "1 analysed");
    sandbox.fails(
        "merge manifest.csv -o out",
        1,
        &["late is \"30:40\" in r0, and \"30:50\" in r1"],
    );
    rerun("--late 30:50", "2 analysed, 1 unchanged");
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
}

#[test]
fn a_bad_recording_stops_no_other_and_its_outdated_result_is_kept_but_not_used() {
    let sandbox = study(3);
    sandbox.succeeds(&format!("{BATCH} -o out"));
    let (good, earlier) = (
        sandbox.read("data/r1/spikes.csv"),
        sandbox.snapshot("out/recordings/r1"),
    );
    sandbox.write("data/r1/spikes.csv", "unit,time\n1,soon\n");
    for command in [BATCH, "merge manifest.csv"] {
        sandbox.fails(
            &format!("{command} -o out"),
            1,
            &["1 recording failed", "r1: "],
        );
        let rows = sandbox.table("out/recordings.csv");
        assert_eq!(
            rows.iter().map(|row| &*row["status"]).collect::<Vec<_>>(),
            ["ok", "failed", "ok"]
        );
        assert!(
            rows[1]["error"].contains("spikes.csv")
                && sandbox.read("out/report.html").contains("r1 failed")
        );
        assert_eq!(sandbox.table("out/units.csv").len(), 48);
    }
    assert_eq!(sandbox.snapshot("out/recordings/r1"), earlier);
    sandbox.write("data/r1/spikes.csv", good);
    assert!(
        sandbox
            .succeeds(&format!("{BATCH} -o out"))
            .stdout
            .contains("3 unchanged")
    );
}

/// A limit on file size makes writes fail as a full disk does.
#[test]
#[cfg(unix)]
fn writes_that_fail_lose_nothing_finished_and_leave_nothing_half_written() {
    let sandbox = study(2);
    sandbox.succeeds(&format!("{BATCH} -o whole"));
    sandbox.succeeds(&format!("{BATCH} --only r0 -o full"));
    let script = format!("trap '' XFSZ; ulimit -f 20; exec \"$0\" {BATCH} -o full");
    let mut limited = std::process::Command::new("sh");
    let output = limited
        .args(["-c", &script, env!("CARGO_BIN_EXE_spikecast")])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(!sandbox.path("full/recordings/r1").exists());
    assert!(
        sandbox
            .succeeds(&format!("{BATCH} -o full"))
            .stdout
            .contains("1 analysed, 1 unchanged")
    );
    assert_eq!(tables(&sandbox, "full"), tables(&sandbox, "whole"));
}

/// Cancels a batch as soon as the first recording's analysis has begun.
struct CancelOnStart(PathBuf);

impl Progress for CancelOnStart {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, _steps: u64) {}

    fn is_cancelled(&self) -> bool {
        self.0.exists()
    }
}

#[test]
fn a_cancelled_batch_keeps_the_earlier_results_and_report() {
    let sandbox = study(2);
    sandbox.succeeds(&format!("{BATCH} -o out"));
    let before = tables(&sandbox, "out");
    let cancel = CancelOnStart(sandbox.path("out/recordings/.state/r0.failed"));
    let mut settings = BatchSettings::default();
    settings.only = vec!["r0".into()];
    let manifest = sandbox.path("manifest.csv");
    let error = batch(manifest, sandbox.path("out"), &settings, &cancel).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(tables(&sandbox, "out"), before);
    let rerun = sandbox.succeeds(&format!("{BATCH} -o out"));
    assert!(rerun.stdout.contains("0 analysed, 2 unchanged, 0 failed"));
}

/// The rerun asks for so many surrogates that it cannot finish before the kill.
#[test]
#[cfg(unix)]
fn after_a_killed_rerun_the_outdated_result_is_not_merged() {
    let sandbox = study(2);
    sandbox.succeeds(&format!("{BATCH} -o out"));
    let mut rerun =
        sandbox.command("batch manifest.csv --surrogates 99999 --min-packets 30 --only r1 -o out");
    let mut child = rerun.spawn().unwrap();
    // The note of a start exists a moment before it is written.
    let note = sandbox.path("out/recordings/.state/r1.failed");
    while !note.metadata().is_ok_and(|note| note.len() > 0) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox.fails("merge manifest.csv -o out", 1, &["r1: ", "killed"]);
    let rows = sandbox.table("out/recordings.csv");
    assert_eq!([&rows[0]["status"], &rows[1]["status"]], ["ok", "failed"]);
}

#[test]
fn the_library_gives_the_tables_of_the_folder_as_typed_frames() {
    let sandbox = study(2);
    sandbox.succeeds(&format!("{BATCH} -o out"));
    let merged = merge(sandbox.path("manifest.csv"), sandbox.path("out"), &Silent).unwrap();
    let frames = [
        ("recordings", "prediction_r", merged.recordings_frame()),
        ("units", "prediction_r", merged.units_frame()),
        ("animals", "effect", merged.study.animals_frame()),
    ];
    for (name, column, frame) in frames {
        let rows = sandbox.table(&format!("out/{name}.csv"));
        let in_file: Vec<Option<f64>> = rows.iter().map(|row| row[column].parse().ok()).collect();
        let in_frame: Vec<Option<f64>> = frame[column].f64().unwrap().iter().collect();
        assert_eq!(in_frame, in_file, "{name}");
        assert_eq!(frame.width(), rows[0].len(), "{name}");
    }
    let units = merged.units_frame();
    assert!(units["unit"].dtype().is_string() && units["responsive"].dtype().is_bool());
    let first_effect = merged.study.effects[0].test.estimate.unwrap().value;
    let effects = merged.study.effects_frame();
    assert_eq!(effects["value"].f64().unwrap().get(0), Some(first_effect));
}
