//! The config with which an analysis runs again, once the faults are repaired.

use std::path::Path;

use toml::{Table, Value};

use crate::analysis::checks::{EVENTS_FILE, REPAIRED_CONFIG, quoted};

/// What a repaired table of events already has in it, or no longer needs.
const IN_EVENTS_FILE: [&str; 3] = ["event_table", "stimulus_column", "event_filter"];
/// The same for one that has the events' times.
const IN_TIMED_EVENTS_FILE: [&str; 4] = [
    "onset_column",
    "offset_column",
    "event_scale",
    "event_shift",
];

/// The text of a result's `config` with the `flags` in it. `None` without flags, or if it names no recording.
pub(super) fn config(config: &str, flags: &[&String]) -> Option<String> {
    let mut config: Table = config.parse().ok()?;
    if flags.is_empty() || !config.contains_key("recording") {
        return None;
    }
    let reading = config.entry("reading").or_insert(Table::new().into());
    repair(reading.as_table_mut()?, flags);
    if let Some(analysis) = config.get_mut("analysis").and_then(Value::as_table_mut) {
        choose_anew(analysis);
    }
    let text = toml::to_string(&config).ok()?;
    Some(format!(
        "# The analysis of config.toml, with the faults that the checks found repaired.\n{text}"
    ))
}

fn repair(reading: &mut Table, flags: &[&String]) {
    let has = |start: &str| flags.iter().any(|flag| flag.starts_with(start));
    if has(&format!("--events={EVENTS_FILE}")) {
        reading.retain(|key, _| !IN_EVENTS_FILE.contains(&key));
    }
    if has("--event-time-unit") {
        reading.retain(|key, _| !IN_TIMED_EVENTS_FILE.contains(&key));
    }
    for (name, value) in flags.iter().filter_map(|flag| flag.split_once('=')) {
        let key = name.trim_start_matches('-').replace('-', "_");
        if ["unit_filter", "blank"].contains(&key.as_str()) {
            let list = reading.entry(key).or_insert(Value::Array(Vec::new()));
            (list.as_array_mut().into_iter()).for_each(|list| list.push(value.into()));
        } else {
            reading.insert(
                key,
                value.parse().map_or_else(|_| value.into(), Value::Float),
            );
        }
    }
}

/// What `--auto` chose, it chose for the faulty data.
fn choose_anew(analysis: &mut Table) {
    let Some(Value::Array(fitted)) = analysis.remove("fitted") else {
        return;
    };
    analysis.retain(|key, _| !fitted.iter().any(|fitted| fitted.as_str() == Some(key)));
    analysis.insert("auto".into(), true.into());
}

/// The command that analyses the repaired recording into a folder beside `result`, if that has such a config.
pub(crate) fn command(result: &Path) -> Option<String> {
    let config = Some(result.join(REPAIRED_CONFIG)).filter(|config| config.is_file())?;
    let whole = std::fs::canonicalize(result).ok()?;
    let named = if result.file_name().is_some() {
        result
    } else {
        &whole
    };
    let output = named.with_file_name(format!("{}-repaired", named.file_name()?.display()));
    let [config, output] = [("config", config), ("output", output)]
        .map(|(flag, path)| quoted(&format!("--{flag}={}", path.display())));
    Some(format!("spikecast analyze {config} {output}"))
}
