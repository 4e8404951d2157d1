//! Files that are wrong, damaged or ambiguous are named for what they are.

use crate::support::Sandbox;
use crate::{clean, fixture, read, refused, trains, try_read};

#[test]
fn a_faulty_table_gets_the_place_the_cause_and_the_remedy() {
    let sandbox = Sandbox::new();
    let in_millis: String = (1..200).map(|at| format!("1,{}.5\n", at * 150)).collect();
    for (contents, phrases) in [
        ("", &["empty"][..]),
        ("unit,time\n", &["empty"]),
        (
            "unit,depth\n1,3\n",
            &["spike times", "\"unit\", \"depth\"", "--time-column"],
        ),
        ("unit,time,t\n1,3,4\n", &["ambiguous", "--time-column"]),
        ("what,time\n1,3\n", &["which unit", "--unit-column"]),
        ("unit,time\n1,0.5\n\n2", &["line 4", "truncated"]),
        ("unit,time\n1,0,5\n", &["line 2", "3 of 2"]),
        ("unit,time\n1,0.5\n2,soon\n", &["line 3", "\"soon\""]),
        ("unit\ttime\n1\t1,234\n", &["line 2", "--decimal-comma"]),
        ("unit,time\n1,1e30\n", &["73 years", "--time-unit"]),
        ("0.1,0.2\n0.3,0.4\n", &["--layout"]),
        (
            &format!("unit,time\n{in_millis}"),
            &["probably not seconds", "--time-unit ms"],
        ),
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:0\n",
            &["Git LFS pointer"],
        ),
        ("\u{1}\u{0}\u{2}\u{3}\u{0}\u{0}\u{7}", &["neither text"]),
    ] {
        sandbox.write("mine.nwb", contents);
        refused(
            &sandbox.path("mine.nwb"),
            "",
            &[phrases, &["mine.nwb"]].concat(),
        );
    }
}

#[test]
fn wrong_folders_and_missing_parts_are_named() {
    let sandbox = Sandbox::new();
    let copy = |from: &str| sandbox.write(from, std::fs::read(fixture(from)).unwrap());
    sandbox.write("x.nwb/.zgroup", "{}");
    refused(&sandbox.path("x.nwb"), "", &["Zarr"]);
    [
        "phy/spike_times.npy",
        "phy/spike_clusters.npy",
        "klusters/synthetic.res.1",
        "klusters/synthetic.xml",
    ]
    .into_iter()
    .for_each(copy);
    refused(&sandbox.path("phy"), "", &["--sample-rate"]);
    assert_eq!(
        read(&sandbox.path("phy"), "sample_rate = 20000").units()[..6].len(),
        6
    );
    sandbox.write("klusters/synthetic.clu.1", "2\n2\n");
    refused(&sandbox.path("klusters"), "", &["synthetic.clu.1", "1 ids"]);
    refused(
        &sandbox.path("absent.csv"),
        "",
        &["absent.csv", "check the path"],
    );
    #[cfg(not(feature = "libhdf5"))]
    refused(&fixture("lzf.nwb"), "", &["spike_times", "LZF"]);
}

#[test]
fn a_header_that_claims_more_than_the_file_holds_is_refused() {
    let sandbox = Sandbox::new();
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (900000000000,), }\n";
    sandbox.write(
        "huge.npy",
        [
            b"\x93NUMPY\x01\x00",
            &[header.len() as u8, 0][..],
            header.as_bytes(),
            &[0; 16],
        ]
        .concat(),
    );
    refused(
        &sandbox.path("huge.npy"),
        "",
        &["claims 900000000000 values"],
    );
    let mut nex = std::fs::read(fixture("session.nex")).unwrap();
    nex[544 + 76..544 + 80].fill(0x7f);
    sandbox.write("huge.nex", nex);
    refused(&sandbox.path("huge.nex"), "", &["more than the file holds"]);
}

#[test]
fn a_clock_reset_stops_a_format_that_promises_order() {
    let sandbox = Sandbox::new();
    let session: String = (0..50).map(|at| format!("{at}.25\n")).collect();
    ["units/a.txt", "units/b.txt"]
        .into_iter()
        .for_each(|name| sandbox.write(name, session.repeat(2)));
    refused(
        &sandbox.path("units"),
        "",
        &["clock reset", "--allow-resets"],
    );
    assert!(
        read(&sandbox.path("units"), "allow_resets = true").warnings()[0].contains("clock reset")
    );
    assert_eq!(
        read(
            &sandbox.path("units"),
            "allow_resets = true; drop_repeats = true"
        )
        .n_spikes(),
        100
    );
}

#[test]
fn no_binary_file_is_misread_when_cut_and_none_panics_when_scrambled() {
    let (sandbox, clean) = (Sandbox::new(), trains(&clean()));
    for name in [
        "session.nwb",
        "session.nex",
        "session.nex5",
        "structs.mat",
        "v73.mat",
        "book.xlsx",
        "spikes.parquet",
    ] {
        let whole = std::fs::read(fixture(name)).unwrap();
        for part in 1..24 {
            let at = whole.len() * part / 24;
            sandbox.write(name, &whole[..at]);
            match try_read(&sandbox.path(name), "") {
                Ok(found) => assert_eq!(trains(&found)[..6], clean, "{name} cut at {at}"),
                Err(error) => assert!(error.to_string().contains(name), "{error}"),
            }
            let mut scrambled = whole.clone();
            scrambled[at..at + 8].fill(0xf7);
            sandbox.write(name, scrambled);
            let run = sandbox.run(&format!("inspect {name}"));
            assert!(
                matches!(run.status, Some(0 | 1)) && !run.stderr.contains("panicked"),
                "{name} at {at}: {}",
                run.stderr
            );
        }
    }
}
