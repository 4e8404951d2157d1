//! SpikeInterface, wave_clus, Klusters' other naming, Parquet's types and Zarr.

use super::*;
use crate::support::Sandbox;
use crate::{names, refused, try_read};

#[test]
fn every_container_gives_the_true_spikes() {
    for (name, options) in [
        ("sorter", "unit_filter = ['unit!=silent']"),
        (
            "segments.npz",
            "spikes = 'segment0'; unit_filter = ['unit!=silent']",
        ),
        ("analyzer", "units = 'all'"),
        ("wave_clus/times_CSC1.mat", "units = 'all'"),
        ("klusters", ""),
        ("duration.parquet", ""),
        ("decimal.parquet", ""),
        ("index.parquet", ""),
    ] {
        println!("{name}");
        assert_true_spikes(&open(&format!("containers/{name}"), options));
    }
}

#[test]
fn a_sorting_keeps_its_names_silent_units_properties_and_metrics() {
    assert_eq!(
        names(&open("containers/sorter", "")),
        ["a", "b", "c", "silent"]
    );
    assert_eq!(
        column(&open("containers/analyzer", ""), "snr"),
        ["8.5", "4"]
    );
    assert_eq!(
        names(&open("containers/wave_clus", "")),
        ["CSC1.1", "CSC1.2", "CSC2.1", "CSC2.2"]
    );
    refused(
        &file("containers/segments.npz"),
        "",
        &["segment0", "segment1", "--spikes"],
    );
}

#[test]
fn parquets_rarer_types_keep_the_values_that_were_written() {
    let with = |options| with_events("containers/events.parquet", options);
    assert_true_times(&with("stimulus_column = 'level'; stimulus_duration = 250"));
    assert_eq!(
        first_stimuli(&with("stimulus_column = 'level'")),
        ["-1.5", "2", "-1.5"]
    );
    let faint = with("stimulus_column = 'contrast'; event_filter = ['contrast=0.1']");
    assert_eq!((faint.events().len(), faint.events()[0].offset), (6, None));
}

#[test]
fn zarr_is_pointed_to_python() {
    let sandbox = Sandbox::new();
    sandbox.write("sorting.zarr/.zgroup", "{}");
    refused(
        &sandbox.path("sorting.zarr"),
        "",
        &["Zarr", "import spikecast", "spikeinterface.load"],
    );
}

#[test]
fn a_damaged_container_is_an_error_or_a_reading_and_never_a_panic() {
    let sandbox = Sandbox::new();
    for name in [
        "containers/segments.npz",
        "containers/analyzer/sorting/spikes.npy",
        "containers/duration.parquet",
        "arrays/fieldtrip.mat",
        "dropped/strings.mat",
        "dropped/seed.mat",
        "identity/waveforms.nwb",
    ] {
        let whole = std::fs::read(file(name)).unwrap();
        for at in (0..whole.len()).step_by(whole.len() / 60) {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x55;
            sandbox.write("damaged", damaged);
            if let Err(error) = try_read(&sandbox.path("damaged"), "") {
                assert!(
                    error.to_string().contains("damaged"),
                    "{name} at {at}: {error}"
                );
            }
        }
    }
}
