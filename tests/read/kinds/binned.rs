//! Trials by units by bins, in every container, number type and order.

use spikecast::ndarray::{Array3, Axis};
use spikecast::{Signal, Window};

use super::*;
use crate::support::{Sandbox, quoted};
use crate::{names, refused};

fn counts() -> Array3<f32> {
    Array3::from_shape_fn((6, 3, 4), |(trial, unit, bin)| {
        (40 * trial + 10 * unit + bin) as f32
    })
}

fn in_folder(name: &str) -> String {
    format!("{:?}", file(&format!("binned/folder/{name}.csv")))
}

/// A copy of the folder in which one file is replaced.
fn spoilt(sandbox: &Sandbox, name: &str, content: &[u8]) -> PathBuf {
    let folder = sandbox.path("spoilt");
    std::fs::create_dir_all(&folder).unwrap();
    for own in ["activity.npy", "trials.csv", "bins.csv", "units.csv"] {
        std::fs::copy(file("binned/folder").join(own), folder.join(own)).unwrap();
    }
    std::fs::write(folder.join(name), content).unwrap();
    folder
}

fn npy(shape: &str, values: &[f32]) -> Vec<u8> {
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}\n");
    let mut bytes = [
        b"\x93NUMPY\x01\x00",
        &[header.len() as u8, 0][..],
        header.as_bytes(),
    ]
    .concat();
    bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    bytes
}

#[test]
fn every_container_gives_the_same_array() {
    let tables = format!(
        "events = {}; bins = {}",
        in_folder("trials"),
        in_folder("bins")
    );
    let by_flags = format!(
        "events = {}; bin_width = 100; first_bin = -100; axes = 'units,bins,trials'",
        in_folder("trials")
    );
    for (name, options) in [
        ("folder", ""),
        ("folder/activity.npy", ""),
        ("lone/fortran.npy", &tables),
        ("lone/halves.npy", &tables),
        ("lone/halves.npy", &by_flags),
        ("lone/lists.npz", ""),
        ("lone/plain.mat", ""),
        ("lone/struct.mat", ""),
        ("lone/v73.mat", ""),
    ] {
        let recording = open(&format!("binned/{name}"), options);
        let binned = recording.binned().expect(name);
        assert_eq!(binned.values(), counts(), "{name}");
        assert_eq!(
            binned.bins(),
            [-100, 0, 100, 200].map(|start| Window::from_millis(start, start + 100)),
            "{name}"
        );
        assert_eq!(binned.signal(), Signal::Counts);
        assert_eq!(first_stimuli(&recording), ["low", "high", "high"], "{name}");
        assert_eq!(
            recording.event_columns().get("phase").expect(name)[3],
            Some("after")
        );
        assert_quiet(&recording);
    }
    assert_eq!(names(&open("binned/lone/lists.npz", "")), ["c", "a", "b"]);
}

#[test]
fn axes_of_one_length_are_refused_until_they_are_named() {
    let square = file("binned/lone/square.npy");
    let bins = format!("bins = {}", in_folder("bins"));
    refused(
        &square,
        &bins,
        &["4 x 3 x 4", "ambiguous", "--axes trials,units,bins"],
    );
    let named = read(&square, &format!("{bins}; axes = 'trials,units,bins'"));
    assert_eq!(
        named.binned().unwrap().series(3, 1),
        [130.0, 131.0, 132.0, 133.0]
    );
    assert_warns(&named, &["no table of trials"]);
    refused(&square, "", &["--bin-width"]);
}

#[test]
fn a_conversion_keeps_the_selection_the_columns_and_the_signal() {
    let (sandbox, folder) = (Sandbox::new(), file("binned/folder"));
    let flags = "--unit-filter area=V1 --event-filter phase=after --signal continuous";
    sandbox.succeeds(&format!("convert {} {flags} -o tidy", quoted(&folder)));
    let direct = read(
        &folder,
        "unit_filter = ['area=V1']; event_filter = ['phase=after']; signal = 'continuous'",
    );
    assert_eq!(
        direct.binned().unwrap().values(),
        counts().select(Axis(1), &[0, 2])
    );
    assert_eq!((direct.events().len(), direct.presented().len()), (3, 6));
    let converted = read(&sandbox.path("tidy"), "");
    assert_eq!(converted.binned(), direct.binned());
    assert_eq!(converted.units(), direct.units());
    assert_eq!(converted.events(), direct.events());
    for name in ["phase", "duration_ms"] {
        let [after, before] =
            [&converted, &direct].map(|own| own.presented_columns().get(name).unwrap());
        assert_eq!(after, before);
    }
}

#[test]
fn a_bad_array_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    let mut infinite = [1.0; 72];
    infinite[17] = f32::INFINITY;
    let cases: [(&str, Vec<u8>, &[&str]); 10] = [
        (
            "activity.npy",
            npy("6, 3, 2, 2", &[1.0; 72]),
            &["the shape 6 x 3 x 2 x 2"],
        ),
        (
            "activity.npy",
            npy("3, 6, 4", &[1.0; 72]),
            &["3 x 6 x 4", "--axes units,trials,bins"],
        ),
        (
            "activity.npy",
            npy("6, 3, 4", &[f32::NAN; 72]),
            &["every value is NaN"],
        ),
        (
            "activity.npy",
            npy("6, 3, 4", &infinite),
            &["infinite", "trial 2, unit 2 and bin 2"],
        ),
        (
            "activity.npy",
            npy("6, 3, 400000000000", &[1.0; 72]),
            &["holds 72"],
        ),
        (
            "trials.csv",
            "stimulus\nlow\nhigh\n".into(),
            &["6 trials", "trials.csv has 2"],
        ),
        (
            "units.csv",
            "unit\na\nb\na\n".into(),
            &["both called \"a\""],
        ),
        (
            "bins.csv",
            "start_ms,stop_ms\n0,20\n10,30\n20,40\n30,50\n".into(),
            &["bins.csv", "bin 2 (10 to 30 ms) overlaps"],
        ),
        (
            "bins.csv",
            "start_ms,stop_ms\n0,10\n10,\n20,30\n30,40\n".into(),
            &["bins.csv", "no time"],
        ),
        (
            "bins.csv",
            "start,stop\n0,100\n100,200\n200,300\n300,400\n".into(),
            &["not in seconds"],
        ),
    ];
    for (name, content, phrases) in cases {
        refused(&spoilt(&sandbox, name, &content), "", phrases);
    }
}

#[test]
fn what_is_suspect_in_an_array_is_named() {
    let sandbox = Sandbox::new();
    let mut values = Array3::from_shape_fn((6, 3, 40), |(trial, unit, bin)| {
        (10 * ((trial * trial + 3 * (unit % 2) + bin * bin * (trial + 1)) % 7)) as f32
    });
    values.index_axis_mut(Axis(0), 4).fill(0.0);
    values[[0, 1, 0]] = f32::NAN;
    let folder = spoilt(
        &sandbox,
        "activity.npy",
        &npy("6, 3, 40", values.as_slice().unwrap()),
    );
    let options = toml::from_str("bin_width = 100\nfirst_bin = 0").unwrap();
    let text = spikecast::jobs::inspect(folder, &options, &spikecast::Silent)
        .unwrap()
        .text;
    for phrase in [
        "40 of 100 ms, from 0 to 4000 ms",
        "1 value not observed",
        "others were observed: 1, such as \"a\"",
        "same values as another: 2, such as \"b\", \"c\"",
        "every value is zero: 1, the first being trial 5",
        "as if they were rates",
    ] {
        assert!(text.contains(phrase), "{phrase}: {text}");
    }
}
