//! Files from real tools, against the counts of their reference readers.

use std::path::PathBuf;

use serde_json::Value;

use crate::support::{Sandbox, number, quoted, test_data};
use crate::{read, refused, trains};

/// Each case, with the options that select what its reference counted. `.` is the folder itself.
const CASES: [(&str, &str, &str); 21] = [
    (
        "alf/ibl-trials-cortexlab",
        ".",
        "--onset-column intervals_0",
    ),
    ("alf/slidingrp-unit", ".", ""),
    ("klusters/a2929", ".", "--event-table lines"),
    ("klusters/evt-only-buzcode", ".", "--event-table lines"),
    (
        "mat/buzcode-sleep-states",
        ".mat",
        "--event-table NREMstate,REMstate,WAKEstate",
    ),
    ("mat/cellexplorer-v5-twin", ".", ""),
    ("mat/cellexplorer-v73-twin", ".mat", ""),
    ("mat/nested-cells-matclust", ".mat", ""),
    ("mat/plain-cell-array", ".mat", ""),
    ("mat/struct-array-gratings", ".mat", "--event-table sStim"),
    ("nex/chronux-test", ".nex", "--event-table marker1"),
    (
        "nex/neo-1",
        ".nex",
        "--event-table Event04,Event05,Event06,FrameEnd,FrameStart,SyncForContChan01",
    ),
    ("nwb/dandi140-mc-maze-test", ".nwb", ""),
    (
        "nwb/dandi207-human-matnwb",
        ".nwb",
        "--event-table encoding_table,recognition_table,timediscrimination_table",
    ),
    ("nwb/pynwb-intervals-no-units", ".nwb", ""),
    ("phy/curated-no-params", ".", ""),
    (
        "phy/ks1-visual-stimuli",
        ".",
        "--events FOLDER/stimInfo.mat",
    ),
    ("phy/ks4-ibl-mini", ".", ""),
    ("phy/phy-data-template", ".", ""),
    ("table/event-csvs", ".csv", ""),
    ("table/ragged-rows", ".csv", ""),
];
const REFUSED: &str = "nwb/matnwb-2.0b-region-index";

fn inputs(case: &str, ending: &str) -> Vec<PathBuf> {
    let folder = test_data("formats").join(case);
    let files = std::fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    if ending == "." {
        vec![folder]
    } else {
        files
            .filter(|path| path.to_str().unwrap().ends_with(ending))
            .collect()
    }
}

fn inspect(arguments: &str) -> Value {
    serde_json::from_str(
        &Sandbox::new()
            .succeeds(&format!("inspect --json {arguments}"))
            .stdout,
    )
    .unwrap()
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn every_case_gives_its_counts_and_times() {
    let on_disk = std::fs::read_dir(test_data("formats"))
        .unwrap()
        .map(|kind| std::fs::read_dir(kind.unwrap().path()).map_or(0, Iterator::count));
    assert_eq!(on_disk.sum::<usize>(), CASES.len() + 1);
    refused(&inputs(REFUSED, ".nwb")[0], "", &["beta version of NWB"]);
    for (case, ending, flags) in CASES {
        let folder = test_data("formats").join(case);
        let expected: Value =
            serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        let flags = format!(
            "{} {}",
            expected["arguments"].as_str().unwrap_or_default(),
            flags.replace("FOLDER", &quoted(&folder))
        );
        let inputs = inputs(case, ending);
        let found: Vec<Value> = inputs
            .iter()
            .map(|path| inspect(&format!("{} {flags}", quoted(path))))
            .collect();
        for key in ["n_units", "n_spikes", "n_events"] {
            assert_eq!(
                found.iter().map(|own| number(&own[key])).sum::<f64>(),
                number(&expected[key]),
                "{case} {key}"
            );
        }
        for key in ["first_spike_s", "last_spike_s"] {
            let (found, expected) = (found[0][key].as_f64(), expected[key].as_f64());
            assert!(
                found == expected || (found.unwrap() - expected.unwrap()).abs() <= 1e-9,
                "{case} {key}"
            );
        }
        if let Some(counts) = expected["spikes_per_unit"].as_object() {
            let is_phy = case.starts_with("phy");
            let options = [
                "event_table = 'none'",
                if is_phy { "units = 'all'" } else { "" },
                if case.contains("no-params") {
                    "sample_rate = 30000"
                } else {
                    ""
                },
            ];
            for (unit, place) in read(&inputs[0], &options.join("\n"))
                .units()
                .iter()
                .zip(1..)
            {
                // Rows are numbered from 1 here, and from 0 there.
                let name = if case.starts_with("table") {
                    (unit.name().parse::<usize>().unwrap() - 1).to_string()
                } else if case == "mat/struct-array-gratings" {
                    // These go by their cluster here, and by their place there.
                    assert_eq!(unit.name(), unit.metadata()["Cluster"]);
                    format!("{place}")
                } else {
                    unit.name().into()
                };
                assert_eq!(counts[&name], unit.spikes().len(), "{case} {name}");
            }
        }
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn the_known_faults_of_real_files_are_found_and_sound_files_raise_none() {
    let warnings = |name: &str, flags: &str| {
        inspect(&format!("{} {flags}", quoted(&test_data(name))))["warnings"].to_string()
    };
    let curated = warnings(
        "formats/phy/curated-no-params",
        "--sample-rate 30000 --units all",
    );
    assert!(
        curated.contains("every 2.19 s") && curated.contains("same unit: 91"),
        "{curated}"
    );
    let stimuli = format!(
        "--events {}",
        quoted(&test_data("formats/phy/ks1-visual-stimuli/stimInfo.mat"))
    );
    let first = warnings("formats/phy/ks1-visual-stimuli", &stimuli);
    assert!(
        first.contains("every 1.09 s") && first.contains("miss the spikes"),
        "{first}"
    );
    assert!(!warnings("formats/phy/ks4-ibl-mini", "").contains("batches"));
    assert!(warnings("recordings/ferret-tones/units", "").contains("electrical noise"));
    assert!(warnings("recordings/rat-clicks/spikes.csv", "").contains("No unit fires in 6"));
    assert_eq!(warnings("recordings/rat-sounds", ""), "[]");
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn ferret_tones_gives_the_same_results_from_text_as_from_nwb() {
    let (sandbox, folder) = (Sandbox::new(), test_data("recordings/ferret-tones"));
    let [nwb, units, events] =
        ["ferret-tones.nwb", "units", "stimulus_metadata.csv"].map(|name| folder.join(name));
    assert_eq!(
        trains(&read(&units, "")),
        trains(&read(&nwb, "event_table = 'none'"))
    );
    let flags = "--stimulus-column frequency --shuffles 99";
    let from_nwb = sandbox.analyze(&format!("{} {flags}", quoted(&nwb)));
    let from_text = sandbox.analyze(&format!(
        "{} --events {} {flags}",
        quoted(&units),
        quoted(&events)
    ));
    for key in [
        "responses",
        "prediction",
        "packets",
        "transfer",
        "plasticity",
    ] {
        assert_eq!(from_text[key], from_nwb[key], "{key}");
    }
}
