//! A folder to work in, with synthetic images in the layouts of MNIST and CIFAR-10.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

pub const TRAIN_IMAGES: &str = "digits/train-images-idx3-ubyte";
pub const TRAIN_LABELS: &str = "digits/train-labels-idx1-ubyte";
/// A network that learns the synthetic digits in a moment.
pub const SMALL_MNIST: &str = "mnist --data digits --hidden 24 --fit-examples 30";
pub const SMALL_CIFAR: &str =
    "cifar --data photos --width 2 --fit-examples 8 --most-updates 1 --most-scored 10";

pub struct Desk(tempfile::TempDir);

impl Desk {
    /// It holds the folders `digits` and `photos`. In both, each class lights up a band of its own.
    pub fn new() -> Self {
        Self::with_digits(400)
    }

    /// The same, with this many digits to train on.
    pub fn with_digits(n_training: usize) -> Self {
        let (desk, mut random) = (
            Self(tempfile::tempdir().unwrap()),
            Xoshiro256PlusPlus::seed_from_u64(1),
        );
        let mut image = |index: usize, side: usize| -> Vec<u8> {
            let is_lit = |at: usize| (at / side).wrapping_sub(4) / 2 == index % 10;
            (0..side * side)
                .map(|at| {
                    if random.gen_bool(if is_lit(at) { 0.7 } else { 0.03 }) {
                        200
                    } else {
                        0
                    }
                })
                .collect()
        };
        for (part, count) in [("train", n_training), ("t10k", 50)] {
            let header = |sizes: &[usize]| {
                sizes
                    .iter()
                    .flat_map(|&size| (size as u32).to_be_bytes())
                    .collect::<Vec<_>>()
            };
            let (mut images, mut labels) =
                (header(&[0x803, count, 28, 28]), header(&[0x801, count]));
            images.extend((0..count).flat_map(|index| image(index, 28)));
            labels.extend((0..count).map(|index| (index % 10) as u8));
            desk.write(&format!("digits/{part}-images-idx3-ubyte"), images);
            desk.write(&format!("digits/{part}-labels-idx1-ubyte"), labels);
        }
        for (name, count) in [("data_batch_1", 60), ("test_batch", 10)] {
            let record =
                |index: usize| [vec![(index % 10) as u8], image(index, 32).repeat(3)].concat();
            desk.write(
                &format!("photos/{name}.bin"),
                (0..count).flat_map(record).collect::<Vec<_>>(),
            );
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// `spikecast simulate` with these words, a cache of its own, and no proxy between it and a local server.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spikecast"));
        command.arg("simulate").args(words.split_whitespace());
        command
            .current_dir(self.path(""))
            .env("SPIKECAST_CACHE", self.path("cache"))
            .env("NO_PROXY", "127.0.0.1");
        command
    }

    /// Expects success, and returns standard output.
    #[track_caller]
    pub fn run(&self, words: &str) -> String {
        succeed(&mut self.command(words))
    }

    /// Expects that exit status, and a message that holds each of `phrases`.
    #[track_caller]
    pub fn refuses(&self, words: &str, status: i32, phrases: &[&str]) {
        let output = self.command(words).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{words}: {message}");
        assert!(
            phrases.iter().all(|phrase| message.contains(phrase)),
            "{words}: {message}"
        );
    }

    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_slice(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    #[track_caller]
    pub fn measured(&self, folder: &str, name: &str) -> f64 {
        self.summary(folder)[name]
            .as_f64()
            .unwrap_or_else(|| panic!("{folder} has no {name}"))
    }

    /// The summary and every table of a result.
    pub fn numbers(&self, folder: &str) -> BTreeMap<String, String> {
        let names = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let names = names.filter(|name| name.ends_with(".csv") || name == "summary.json");
        names
            .map(|name| {
                (
                    name.clone(),
                    String::from_utf8(self.read(&format!("{folder}/{name}"))).unwrap(),
                )
            })
            .collect()
    }
}

#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

pub fn zipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// A path under `SPIKECAST_TEST_DATA`.
pub fn outside(name: &str) -> PathBuf {
    Path::new(&std::env::var("SPIKECAST_TEST_DATA").expect("set SPIKECAST_TEST_DATA")).join(name)
}
