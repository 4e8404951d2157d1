//! The commands, flags and defaults of each release, and the config keys, columns and JSON keys that it wrote.
//!
//! A release's listing is fixtures/released/<version>.txt. Today's program must give every line of it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::desk::{Desk, succeed};

/// Facts, each in a line of its own, under the command that they are about.
type Listing = BTreeMap<String, BTreeSet<String>>;

/// Begins the heading of a command that is only asked for its help. Any other heading is run.
const HELP: &str = "help";
/// The command lines that a new release's listing runs, one to a line.
const RUNS: &str = include_str!("../../fixtures/released/runs.txt");

/// Released values that were corrected, each with a part of its heading.
const CORRECTED: [(&str, &str); 10] = [
    // So few simulations gave weights that moved with the seed.
    ("", "--simulations defaults to 100"),
    // These presets stand for the panels of Fig. S4, and did not have the authors' values.
    ("--preset no-noise", "config.toml.initial_weight = 0.1"),
    ("--preset no-noise", "config.toml.onset_ms = 202.0"),
    ("--preset jitter-only", "config.toml.initial_weight = 0.1"),
    ("--preset jitter-only", "config.toml.onset_ms = 202.0"),
    (
        "--preset background-only",
        "config.toml.initial_weight = 0.1",
    ),
    ("--preset background-only", "config.toml.onset_ms = 202.0"),
    ("--preset background-only", "config.toml.distractor_hz = 0"),
    (
        "--preset distractors-only",
        "config.toml.initial_weight = 0.1",
    ),
    ("--preset distractors-only", "config.toml.onset_ms = 202.0"),
];

struct Program {
    path: PathBuf,
    desk: Desk,
}

impl Program {
    fn new(path: impl AsRef<Path>) -> Self {
        let desk = Desk::with_digits(500);
        // A t-test over animals needs them to differ, so the second lacks a unit.
        let rows = [
            "a,rat1,synth,drug,",
            "b,rat2,synth,drug,unit!=24",
            "c,rat1,synth,control,",
            "d,rat2,synth,control,unit!=24",
        ];
        desk.write(
            "manifest.csv",
            format!(
                "id,animal,recording,group,unit_filter\n{}\n",
                rows.join("\n")
            ),
        );
        let areas = (1..=24).map(|unit| format!("{unit},{}\n", ["A1", "V1"][unit % 2]));
        desk.write(
            "areas.csv",
            format!("unit,area\n{}", String::from_iter(areas)),
        );
        Self {
            path: std::path::absolute(path).unwrap(),
            desk,
        }
    }

    fn run(&self, words: &str) -> String {
        let mut command = Command::new(&self.path);
        command
            .args(words.split_whitespace())
            .current_dir(self.desk.path(""));
        succeed(&mut command)
    }

    fn facts(&self, heading: &str) -> BTreeSet<String> {
        if let Some(command) = heading.strip_prefix(HELP) {
            return facts_of_help(&self.run(&format!("{command} --help")));
        }
        let printed = self.run(heading);
        let mut facts = BTreeSet::new();
        // `compare` adds to the folder that it reads.
        let compared = heading
            .strip_prefix("compare ")
            .and_then(|rest| rest.split(' ').next());
        match compared.or(heading.rsplit_once(" -o ").map(|(_, output)| output)) {
            Some(output) => add_files(&self.desk.path(output), output, &mut facts),
            None => add_json(
                "output",
                &serde_json::from_str(&printed).unwrap(),
                &mut facts,
            ),
        }
        facts
    }

    /// The help of `command` and of every command under it.
    fn add_help(&self, heading: String, listing: &mut Listing) {
        let facts = self.facts(&heading);
        for name in facts
            .iter()
            .filter_map(|fact| fact.strip_prefix("command "))
        {
            self.add_help(format!("{heading} {name}"), listing);
        }
        listing.insert(heading, facts);
    }
}

/// The subcommands, arguments and flags in a help text, with their defaults and legal values.
fn facts_of_help(help: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for section in help.split("\n\n") {
        let (title, body) = section.split_once('\n').unwrap_or_default();
        if ["Commands:", "Experiments:"].contains(&title) {
            let entries = body.lines().filter(|line| !line.starts_with("   "));
            let names = entries.filter_map(|line| line.split_whitespace().next());
            facts.extend(
                names
                    .filter(|&name| name != "help")
                    .map(|name| format!("command {name}")),
            );
        }
    }
    // An entry begins near the margin, and its text goes on further in.
    let mut entries: Vec<Vec<&str>> = Vec::new();
    for line in help.lines() {
        let text = line.trim_start();
        if !text.is_empty() && line.len() - text.len() <= 6 {
            entries.push(Vec::new());
        }
        if let Some(entry) = entries.last_mut() {
            entry.extend(text.split_whitespace());
        }
    }
    for words in entries {
        if words[0].starts_with(['-', '<', '[']) {
            add_flag(&words, &mut facts);
        }
    }
    facts
}

fn add_flag(words: &[&str], facts: &mut BTreeSet<String>) {
    let (short, words) = match words[0].strip_suffix(',') {
        Some(short) => (Some(short), &words[1..]),
        None => (None, words),
    };
    let name = words[0];
    let takes_value =
        name.starts_with('-') && words.get(1).is_some_and(|word| word.ends_with(['>', ']']));
    facts.insert(format!("{name}{}", if takes_value { " VALUE" } else { "" }));
    facts.extend(short.map(|short| format!("{name} is also {short}")));

    let text = words.join(" ");
    let bracketed = |opening: &str| Some(text.split_once(opening)?.1.split_once(']')?.0);
    if let Some(default) = bracketed("[default: ") {
        facts.insert(format!("{name} defaults to {default}"));
    }
    if let Some(values) = bracketed("[possible values: ") {
        facts.extend(
            values
                .split(", ")
                .map(|value| format!("{name} accepts {value}")),
        );
    }
}

/// The columns of each table, the keys and types of each JSON file, and the keys and values of each config.
fn add_files(path: &Path, name: &str, facts: &mut BTreeSet<String>) {
    let file = name.split_once('/').map_or(name, |(_folder, file)| file);
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            let inner = entry.unwrap().file_name().into_string().unwrap();
            // A study's recordings, and the groups of a split, are ordinary results.
            if !inner.starts_with('.') && !["recordings", "groups"].contains(&inner.as_str()) {
                add_files(&path.join(&inner), &format!("{name}/{inner}"), facts);
            }
        }
    } else if name.ends_with(".csv") {
        let mut table = csv::Reader::from_path(path).unwrap();
        let columns = table.headers().unwrap().iter();
        facts.extend(columns.map(|column| format!("{file} has column {column}")));
    } else if name.ends_with(".json") {
        add_json(
            file,
            &serde_json::from_slice(&fs::read(path).unwrap()).unwrap(),
            facts,
        );
    } else if name.ends_with(".toml") {
        add_config(
            file,
            &toml::from_slice(&fs::read(path).unwrap()).unwrap(),
            facts,
        );
    }
}

fn add_json(path: &str, value: &Value, facts: &mut BTreeSet<String>) {
    facts.insert(path.into());
    let kind = match value {
        Value::Object(fields) => {
            for (key, value) in fields {
                add_json(&format!("{path}.{key}"), value, facts);
            }
            return;
        }
        Value::Array(items) => {
            for item in items {
                add_json(&format!("{path}[]"), item, facts);
            }
            return;
        }
        Value::Null => return,
        Value::Bool(_) => "a flag",
        Value::Number(_) => "a number",
        Value::String(_) => "text",
    };
    facts.insert(format!("{path} is {kind}"));
}

fn is_path(value: &toml::Value) -> bool {
    value
        .as_str()
        .is_some_and(|text| Path::new(text).is_absolute())
}

fn add_config(path: &str, value: &toml::Value, facts: &mut BTreeSet<String>) {
    match value {
        toml::Value::Table(table) => {
            for (key, value) in table.iter().filter(|(key, _)| *key != "relative_paths") {
                add_config(&format!("{path}.{key}"), value, facts);
            }
        }
        _ if is_path(value) => {
            facts.insert(format!("{path} is a path"));
        }
        toml::Value::Array(values) if values.iter().any(is_path) => {
            facts.insert(format!("{path} is a list of paths"));
        }
        _ => {
            facts.insert(format!("{path} = {value}"));
        }
    }
}

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/released")
}

/// Writes the listing of the released program at `path`. It never replaces one.
fn record(path: &Path) {
    let program = Program::new(path);
    let mut helps = Listing::new();
    program.add_help(HELP.into(), &mut helps);
    let runs = RUNS
        .lines()
        .map(|run| (run.to_string(), program.facts(run)));
    let mut text = String::new();
    for (heading, mut facts) in helps.into_iter().chain(runs) {
        // That a key has a type says already that it is there.
        let typed: Vec<String> = facts
            .iter()
            .filter_map(|fact| Some(fact.split_once(" is ")?.0.into()))
            .collect();
        facts.retain(|fact| fact.starts_with('-') || !typed.contains(fact));
        text += &format!("{heading}\n");
        text.extend(facts.iter().map(|fact| format!("  {fact}\n")));
    }
    let version = program.run("--version");
    let name = format!("{}.txt", version.split_whitespace().last().unwrap());
    let mut file = fs::File::create_new(releases().join(name)).unwrap();
    std::io::Write::write_all(&mut file, text.as_bytes()).unwrap();
}

fn was_corrected(heading: &str, fact: &str) -> bool {
    (CORRECTED.iter()).any(|&(part, corrected)| heading.contains(part) && fact == corrected)
}

/// The lines of a listing that today's program does not give.
fn broken_promises(listing: &str) -> Vec<String> {
    let program = Program::new(env!("CARGO_BIN_EXE_spikecast"));
    let mut broken = Vec::new();
    let mut heading = "";
    let mut facts = BTreeSet::new();
    for line in listing.lines() {
        match line.strip_prefix("  ") {
            None => {
                heading = line;
                facts = program.facts(heading);
            }
            Some(fact) if facts.contains(fact) || was_corrected(heading, fact) => {}
            Some(fact) => broken.push(format!("{heading}: {fact}")),
        }
    }
    broken
}

#[test]
fn every_released_flag_default_key_and_column_is_still_there() {
    if let Some(program) = std::env::var_os("SPIKECAST_RECORD") {
        record(program.as_ref());
    }
    let mut n_releases = 0;
    for entry in fs::read_dir(releases()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.starts_with(|first: char| first.is_ascii_digit()) && name.ends_with(".txt") {
            let broken = broken_promises(&fs::read_to_string(releases().join(&name)).unwrap());
            assert!(broken.is_empty(), "{name} promised:\n{}", broken.join("\n"));
            n_releases += 1;
        }
    }
    assert!(n_releases > 0);
}

#[test]
fn each_kind_of_change_is_noticed() {
    let kept = [
        "help",
        "  command analyze",
        "help analyze",
        "  --late VALUE",
        "  --late defaults to 30:40",
        "  --output is also -o",
        "  --align accepts onset",
        "simulate energy --levels 3 --neurons 1 -o out",
        "  config.toml.seed = 0",
        "  exponents.csv has column beta_1",
        "  summary.json.checks[].measured is a number",
    ];
    assert_eq!(broken_promises(&kept.join("\n")), [""; 0]);
    let changes = [
        ("command analyze", "command analyse"),
        ("--late VALUE", "--later VALUE"),
        ("30:40", "30:50"),
        ("also -o", "also -d"),
        ("accepts onset", "accepts offset"),
        ("seed = 0", "seed = 1"),
        ("beta_1", "beta_one"),
        ("measured is a number", "measured is text"),
    ];
    let mut changed = kept.join("\n");
    for (from, to) in changes {
        changed = changed.replace(from, to);
    }
    assert_eq!(broken_promises(&changed).len(), changes.len());
}
