//! Follows the checks' advice as a user would: from files, through a result folder, and with its flags.

use std::fmt::Write;
use std::path::Path;

use spikecast::analysis::{Analysis, Settings, analyze};
use spikecast::io::{ReadOptions, read_recording};
use spikecast::report::write_analysis;
use spikecast::{Recording, Result, Silent};

/// With `--auto` and few shuffles.
pub fn analysed(recording: &Recording) -> Result<Analysis> {
    let mut settings = Settings::default();
    (settings.auto, settings.shuffles) = (true, 499);
    (settings.robustness, settings.sensitivity) = (false, false);
    analyze(recording, &settings, 0, &Silent)
}

/// Writes the spikes, the events and the observed time as tables.
pub fn write_tables(recording: &Recording, folder: &Path) {
    let mut spikes = String::from("unit,time\n");
    for unit in recording.units() {
        for spike in unit.spikes() {
            let _ = writeln!(spikes, "{},{:.6}", unit.name(), spike.seconds());
        }
    }
    let mut events = String::from("onset,offset,stimulus\n");
    for event in recording.events() {
        let offset = event
            .offset
            .map_or(String::new(), |offset| offset.seconds().to_string());
        let _ = writeln!(
            events,
            "{},{offset},{}",
            event.onset.seconds(),
            event.stimulus
        );
    }
    let mut observed = String::from("start,stop\n");
    for window in recording.observed().windows() {
        let _ = writeln!(
            observed,
            "{},{}",
            window.start.seconds(),
            window.end.seconds()
        );
    }
    std::fs::create_dir_all(folder).expect("the folder can be made");
    for (name, text) in [
        ("spikes.csv", spikes),
        ("events.csv", events),
        ("observed.csv", observed),
    ] {
        std::fs::write(folder.join(name), text).expect("the table can be written");
    }
}

/// The `faulty` recording, read again with the flags that its `analysis` advises.
pub fn repaired(faulty: &Recording, analysis: &Analysis) -> Result<Recording> {
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let (tables, result) = (scratch.path().join("tables"), scratch.path().join("result"));
    write_tables(faulty, &tables);
    write_analysis(analysis, "faulty", &result)?;
    let mut options = ReadOptions::default();
    let faults = &analysis.summary().recording.checks;
    for flag in faults.iter().flat_map(|fault| &fault.repair) {
        match flag.split_once('=').expect("a flag has a value") {
            ("--events", file) => options.events = Some(result.join(file)),
            ("--observed", file) => options.observed = Some(result.join(file)),
            ("--event-time-unit", _) => {
                options.event_time_unit = Some(spikecast::io::TimeUnit::Seconds)
            }
            ("--event-scale", factor) => options.event_scale = factor.parse().ok(),
            ("--event-shift", seconds) => options.event_shift = seconds.parse().ok(),
            ("--unit-filter", filter) => options.unit_filter.push(filter.into()),
            ("--blank", moment) => options.blank.push(moment.into()),
            (name, _) => panic!("{name} is no flag of a repair"),
        }
    }
    read_recording(tables, &options)
}
