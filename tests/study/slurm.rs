//! The Slurm array script, against a stand-in for `sbatch`.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::Sandbox;
use crate::{BATCH, study, tables};

/// Logs its options, and runs the job at once: of an array, the first and the last task.
const SBATCH: &str = r#"#!/usr/bin/env bash
set -eu
options=() last=1
while [ "$1" != /dev/stdin ]; do
    case "$1" in --array=*) last="${1##*-}" ;; esac
    options+=("$1")
    shift
done
[ -z "${SBATCH_MEM_PER_NODE:-}" ] || [ -z "${SBATCH_MEM_PER_CPU:-}" ] || { echo "two memory limits" >&2; exit 1; }
echo "${options[*]} memory=${SBATCH_MEM_PER_NODE:-}" >> sbatch.log
job="$(cat)"
for task in $(printf '1\n%s\n' "$last" | uniq); do
    SLURM_ARRAY_TASK_ID="$task" bash -c "$job" "$@" >&2
done
echo "$(grep -c . sbatch.log);cluster"
"#;

/// Has 2,500 recordings, and logs what it is asked to do with them.
const LARGE_STUDY: &str = r#"#!/usr/bin/env bash
if [ "${!#}" = --list ]; then seq -f 'r%g' 2500; else echo "$*" >> program.log; fi
"#;

fn install(sandbox: &Sandbox, name: &str, script: &str) {
    sandbox.write(name, script);
    std::fs::set_permissions(sandbox.path(name), Permissions::from_mode(0o755)).unwrap();
}

/// Returns the options of each call of `sbatch`.
fn submit(
    sandbox: &Sandbox,
    program: &str,
    flags: &str,
    variables: &[(&str, &str)],
) -> Vec<String> {
    install(sandbox, "bin/sbatch", SBATCH);
    let path = format!(
        "{}:{}",
        sandbox.path("bin").display(),
        std::env::var("PATH").unwrap()
    );
    let output = Command::new("bash")
        .arg(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/workflow/slurm-array.sh"
        ))
        .args(["manifest.csv", "array"])
        .args(flags.split_whitespace())
        .env("PATH", path)
        .env("SPIKECAST", program)
        .env_remove("SPIKECAST_ARRAY_SIZE")
        .env_remove("SBATCH_MEM_PER_NODE")
        .env_remove("SBATCH_MEM_PER_CPU")
        .envs(variables.iter().copied())
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    sandbox
        .read("sbatch.log")
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn the_threads_flag_sets_the_cores_of_each_task_and_changes_no_table() {
    let sandbox = study(2);
    sandbox.succeeds(&format!("{BATCH} -o plain"));
    let flags = BATCH.replace("batch manifest.csv", "--threads 3");
    let calls = submit(&sandbox, env!("CARGO_BIN_EXE_spikecast"), &flags, &[]);
    assert!(
        calls[0].contains("--array=1-2 --cpus-per-task=3 "),
        "{calls:?}"
    );
    assert_eq!(tables(&sandbox, "array"), tables(&sandbox, "plain"));
}

#[test]
fn more_recordings_than_an_array_holds_are_split_and_the_merge_waits_for_all() {
    let sandbox = Sandbox::new();
    install(&sandbox, "bin/large", LARGE_STUDY);
    let calls = submit(&sandbox, "large", "--threads=4", &[]);
    let expected = [
        "=1-1000 ",
        "=1-1000 ",
        "=1-500 ",
        "--dependency=afterany:1:2:3 ",
    ];
    assert_eq!(calls.len(), expected.len());
    for (call, option) in calls.iter().zip(expected) {
        assert!(call.contains(option), "{call}");
    }
    let task = |number| format!("batch manifest.csv -o array --threads 4 --only r{number}\n");
    let tasks = [1, 1000, 1001, 2000, 2001, 2500].map(task).concat();
    assert_eq!(
        sandbox.read("program.log"),
        tasks + "merge manifest.csv -o array\n"
    );
}

#[test]
fn the_default_memory_yields_to_the_users_memory_per_cpu() {
    for (variables, ending) in [
        (&[][..], "memory=4G"),
        (&[("SBATCH_MEM_PER_CPU", "2G")], "memory="),
    ] {
        let sandbox = Sandbox::new();
        install(&sandbox, "bin/large", LARGE_STUDY);
        let calls = submit(&sandbox, "large", "", variables);
        assert!(calls.iter().all(|call| call.ends_with(ending)), "{calls:?}");
    }
}
