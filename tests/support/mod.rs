//! Runs the program in a scratch folder, and reads what it wrote.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the tables of the small synthetic recording in it.
    pub fn with_fixture() -> Self {
        let sandbox = Self::new();
        for name in ["spikes.csv", "events.csv", "observed.csv"] {
            let fixture = Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("fixtures/synthetic")
                .join(name);
            std::fs::copy(fixture, sandbox.path(name)).unwrap();
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spikecast"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, Some(0), "{arguments}\n{}", run.stderr);
        run
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, phrases: &[&str]) {
        let run = self.run(arguments);
        assert_eq!(run.status, Some(status), "{arguments}\n{}", run.stderr);
        assert!(
            phrases.iter().all(|phrase| run.stderr.contains(phrase)),
            "{arguments}\n{}",
            run.stderr
        );
    }

    /// Analyses into `out`, and returns the summary.
    #[track_caller]
    pub fn analyze(&self, arguments: &str) -> Value {
        self.analyze_into(arguments, "out")
    }

    #[track_caller]
    pub fn analyze_into(&self, arguments: &str, folder: &str) -> Value {
        self.succeeds(&format!("analyze {arguments} -o {folder}"));
        self.json(&format!("{folder}/summary.json"))
    }

    /// The content of every file under `folder`.
    pub fn snapshot(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for entry in std::fs::read_dir(self.path(folder))
            .unwrap()
            .map(Result::unwrap)
        {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                let inner = self.snapshot(&format!("{folder}/{name}"));
                files.extend(
                    inner
                        .into_iter()
                        .map(|(own, content)| (format!("{name}/{own}"), content)),
                );
            } else {
                files.insert(name, std::fs::read(entry.path()).unwrap());
            }
        }
        files
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn table(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }
}

/// A file or folder of the outside data.
pub fn test_data(name: &str) -> PathBuf {
    let root = std::env::var_os("SPIKECAST_TEST_DATA")
        .expect("set SPIKECAST_TEST_DATA to the folder of test data");
    std::path::absolute(root).unwrap().join(name)
}

pub fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into()
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}
