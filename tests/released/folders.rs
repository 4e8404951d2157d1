//! What a release wrote must open in every later version, and its columns and keys must still be written.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::support::Sandbox;

const RESULT: &str = "study/recordings/day1";

/// A sandbox for each archive of fixtures/released.
fn releases() -> Vec<Sandbox> {
    let folder =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/released")).unwrap();
    let archives = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|e| e == "gz"));
    let sandboxes: Vec<_> = archives.map(|path| unpack(&path)).collect();
    assert!(!sandboxes.is_empty());
    sandboxes
}

fn unpack(archive: &Path) -> Sandbox {
    let sandbox = Sandbox::new();
    let file = flate2::read::GzDecoder::new(std::fs::File::open(archive).unwrap());
    tar::Archive::new(file).unpack(sandbox.path("")).unwrap();
    let here = sandbox.path("").to_str().unwrap().replace('\\', "/");
    for (name, content) in sandbox.snapshot(".") {
        if let Some(text) = String::from_utf8(content)
            .ok()
            .filter(|text| text.contains("@FOLDER@"))
        {
            sandbox.write(&name, text.replace("@FOLDER@/", &here));
        }
    }
    sandbox
}

/// Every column, JSON key and config key in a folder, with its file.
fn names(sandbox: &Sandbox, folder: &str) -> BTreeSet<String> {
    fn add_keys(path: String, value: &Value, names: &mut BTreeSet<String>) {
        match value {
            Value::Object(map) => map
                .iter()
                .for_each(|(key, value)| add_keys(format!("{path}.{key}"), value, names)),
            Value::Array(values) => values
                .iter()
                .for_each(|value| add_keys(path.clone(), value, names)),
            _ => {}
        }
        names.insert(path);
    }
    let mut names = BTreeSet::new();
    for (name, content) in sandbox.snapshot(folder) {
        let value: Value = match name.rsplit('.').next() {
            Some("json") => serde_json::from_slice(&content).unwrap(),
            Some("toml") => toml::from_slice(&content).unwrap(),
            Some("csv") => {
                let header = csv::Reader::from_reader(&content[..])
                    .headers()
                    .unwrap()
                    .clone();
                header.iter().map(|column| (column, Value::Null)).collect()
            }
            _ => continue,
        };
        add_keys(name, &value, &mut names);
    }
    names
}

#[test]
fn a_released_result_can_be_merged_and_compared() {
    for sandbox in releases() {
        let effects = sandbox.json("study/study.json")["effects"].clone();
        assert!(!effects.as_array().unwrap().is_empty());
        sandbox.succeeds("merge manifest.csv -o study");
        assert_eq!(sandbox.table("study/recordings.csv")[0]["status"], "ok");
        assert_eq!(
            sandbox.table("study/recordings.csv")[0]["packets_standing"],
            "found"
        );
        assert_eq!(sandbox.json("study/study.json")["effects"], effects);

        sandbox.succeeds(&format!("compare {RESULT} --simulations 21 --larger false"));
        assert!(
            sandbox
                .table(&format!("{RESULT}/virtual_recordings.csv"))
                .len()
                > 8 * 20
        );
    }
}

#[test]
fn a_released_config_runs_and_gives_the_same_columns_and_keys() {
    for sandbox in releases() {
        for (folder, command) in [
            (
                "recording",
                "synth --config recording/config.toml".to_string(),
            ),
            (
                "study",
                format!("batch manifest.csv --config {RESULT}/config.toml"),
            ),
            (
                "simulation",
                "simulate --config simulation/config.toml".to_string(),
            ),
        ] {
            sandbox.succeeds(&format!("{command} -o new-{folder}"));
            let (old, new) = (
                names(&sandbox, folder),
                names(&sandbox, &format!("new-{folder}")),
            );
            assert!(
                old.len() > 10 && old.is_subset(&new),
                "{:?}",
                old.difference(&new)
            );
        }
    }
}

#[test]
fn a_released_checkpoint_is_resumed() {
    for sandbox in releases() {
        let first_epoch = sandbox.table("simulation/learning.csv").remove(0);
        let run = sandbox
            .succeeds("simulate mnist --config simulation/config.toml --epochs 2 -o simulation");
        assert!(run.stdout.contains("Resumed after epoch 1."));
        assert_eq!(sandbox.table("simulation/learning.csv")[0], first_epoch);
    }
}
