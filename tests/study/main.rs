//! `spikecast batch`, `merge` and `manifest`.

mod folders;
mod manifests;
mod reruns;
#[cfg(unix)]
mod slurm;
mod statistics;
#[path = "../support/mod.rs"]
mod support;

use support::Sandbox;

const BATCH: &str =
    "batch manifest.csv --shuffles 199 --surrogates 19 --min-packets 30 --robustness false";

/// `n` small synthetic recordings in data/r0, data/r1 and so on, each of its own animal.
fn study(n: usize) -> Sandbox {
    let (sandbox, mut manifest) = (Sandbox::new(), "id,animal,recording\n".to_string());
    for at in 0..n {
        sandbox.succeeds(&format!(
            "synth --n-units 24 --n-stimuli 4 --n-trials 24 --background-hz 0.5 --seed {at} -o data/r{at}"
        ));
        manifest += &format!("r{at},a{at},data/r{at}\n");
    }
    sandbox.write("manifest.csv", manifest);
    sandbox
}

/// Every table and summary of a study, by name.
fn tables(sandbox: &Sandbox, folder: &str) -> Vec<(String, String)> {
    let files = sandbox
        .snapshot(folder)
        .into_iter()
        .filter(|(name, _)| name.ends_with(".csv") || name.ends_with(".json"))
        // The report has the folder's name in its title.
        .filter(|(name, _)| name != "report.json");
    files
        .map(|(name, content)| (name, String::from_utf8(content).unwrap()))
        .collect()
}
