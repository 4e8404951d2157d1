//! Recordings from frames and arrays are checked as files are, and reading can be cancelled.

use std::sync::atomic::AtomicBool;

use spikecast::io::{
    Arrays, ReadOptions, UnitArray, read_recording_with_progress, recording_from_arrays,
    recording_from_frames,
};
use spikecast::polars::df;
use spikecast::{ErrorKind, Recording, Silent};

use crate::{clean, fixture};

fn seconds(recording: &Recording) -> Vec<Vec<f64>> {
    let of_unit =
        |unit: &spikecast::Unit| unit.spikes().iter().map(|time| time.seconds()).collect();
    recording.units().iter().map(of_unit).collect()
}

#[test]
fn frames_and_arrays_give_the_recording_of_the_files() {
    let clean = clean();
    let times = seconds(&clean);
    let events = clean.events().iter();
    let onsets: Vec<f64> = events.clone().map(|event| event.onset.seconds()).collect();
    let offsets: Vec<f64> = events
        .clone()
        .map(|event| event.offset.unwrap().seconds())
        .collect();
    let stimuli: Vec<String> = events.map(|event| event.stimulus.clone()).collect();

    let units: Vec<i32> = times
        .iter()
        .zip(2..)
        .flat_map(|(train, unit)| vec![unit; train.len()])
        .collect();
    let spikes = df!("cluster_id" => units, "time" => times.concat()).unwrap();
    let table = df!("onset" => &onsets, "offset" => &offsets, "stimulus" => &stimuli).unwrap();
    let from_frames = recording_from_frames(&spikes, Some(&table), None, &ReadOptions::default());

    let mut arrays = Arrays::default();
    arrays.units = times
        .iter()
        .zip(2..)
        .map(|(train, unit)| UnitArray::new(format!("{unit}"), train))
        .collect();
    arrays.onsets = Some(onsets);
    arrays.offsets = Some(offsets);
    arrays.stimuli = Some(stimuli);
    let from_arrays = recording_from_arrays(&arrays, &ReadOptions::default(), &Silent);

    for found in [from_frames.unwrap(), from_arrays.unwrap()] {
        assert_eq!(
            (found.units(), found.events(), found.observed()),
            (clean.units(), clean.events(), clean.observed())
        );
    }
}

#[test]
fn arrays_keep_metadata_and_observed_time_and_refuse_what_files_do() {
    let read = |arrays: &Arrays| recording_from_arrays(arrays, &ReadOptions::default(), &Silent);
    let mut arrays = Arrays::default();
    arrays.units = vec![UnitArray::new("a", &[3.0, 1.0, 5.0])];
    arrays.units[0].metadata.insert("area".into(), "CA1".into());
    arrays.units[0].observed = Some(vec![[0.0, 6.0]]);
    arrays.observed = Some(vec![[0.5, 9.0]]);
    let recording = read(&arrays).unwrap();
    assert_eq!(seconds(&recording), [[1.0, 3.0, 5.0]]);
    assert_eq!(recording.units()[0].metadata()["area"], "CA1");
    assert_eq!(recording.observed().duration().seconds(), 5.5);

    arrays.onsets = Some(vec![1.0, 2.0]);
    arrays.stimuli = Some(vec!["tone".into()]);
    assert!(
        read(&arrays)
            .unwrap_err()
            .cause()
            .contains("2 onsets and 1 values")
    );

    let samples: Vec<f64> = (1..200).map(|at| f64::from(at) * 3000.0).collect();
    let mut arrays = Arrays::default();
    arrays.units = vec![UnitArray::new("a", &samples)];
    assert!(
        read(&arrays)
            .unwrap_err()
            .cause()
            .contains("probably not seconds")
    );
}

#[test]
fn reading_stops_when_it_is_cancelled() {
    for name in [
        "spikes.csv",
        "spikes.parquet",
        "session.nwb",
        "phy",
        "alf",
        "v73.mat",
    ] {
        let outcome = read_recording_with_progress(
            fixture(name),
            &ReadOptions::default(),
            &AtomicBool::new(true),
        );
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled, "{name}");
    }
}
