//! Tables as people save them.

use std::io::Write;

use crate::support::Sandbox;
use crate::{clean, fixture, names, read, refused, trains};

fn text(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

fn variants(clean: &str) -> Vec<Vec<u8>> {
    let (header, body) = clean.split_once('\n').unwrap();
    let quote = |line: &str| format!("\"{}\"\r\n", line.replace(',', "\",\""));
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(clean.as_bytes()).unwrap();
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace(',', "\t"),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', " , ").replace('\n', ",,\n\n"),
        clean.lines().map(quote).collect(),
        format!("Rat 3, day 2\n\n{}\n{body}", header.to_uppercase()),
        format!(
            "{header}\n{}\n",
            body.lines().rev().collect::<Vec<_>>().join("\n")
        ),
    ];
    let utf16 = format!("\u{feff}{clean}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let legacy = [b"M\xfcller lab\r\n", clean.as_bytes()].concat();
    texts
        .into_iter()
        .map(String::into_bytes)
        .chain([utf16, legacy, zipped.finish().unwrap()])
        .collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_recording() {
    let (sandbox, clean) = (Sandbox::new(), clean());
    for (at, (spikes, events)) in variants(&text("spikes.csv"))
        .into_iter()
        .zip(variants(&text("events.csv")))
        .enumerate()
    {
        sandbox.write("spikes.dat", spikes);
        sandbox.write("events.dat", events);
        let found = read(
            &sandbox.path("spikes.dat"),
            &format!("events = {:?}", sandbox.path("events.dat")),
        );
        assert_eq!(
            (found.units(), found.events()),
            (clean.units(), clean.events()),
            "variant {at}"
        );
    }
    sandbox.write(
        "spaced.txt",
        format!("# {}", text("spikes.csv").replace(',', "   ")),
    );
    sandbox.write("bare.txt", text("spikes.csv").split_once('\n').unwrap().1);
    for name in ["spaced.txt", "bare.txt"] {
        assert_eq!(read(&sandbox.path(name), "").units(), clean.units());
    }
}

#[test]
fn a_row_a_column_or_a_file_for_each_unit_gives_the_same_spikes() {
    let (sandbox, clean) = (Sandbox::new(), clean());
    let times: Vec<Vec<String>> = clean
        .units()
        .iter()
        .map(|unit| {
            unit.spikes()
                .iter()
                .map(|time| time.seconds().to_string())
                .collect()
        })
        .collect();
    let rows = |prefix: fn(usize) -> String| {
        times
            .iter()
            .enumerate()
            .map(|(at, own)| prefix(at) + &own.join(",") + "\n")
            .collect::<String>()
    };
    let columns = |padding: &str| {
        let row = |row: usize| {
            times
                .iter()
                .map(|own| own.get(row).map_or(padding, String::as_str))
                .collect::<Vec<_>>()
                .join(",")
                + "\n"
        };
        (0..times.iter().map(Vec::len).max().unwrap())
            .map(row)
            .collect::<String>()
    };
    let tables = [
        rows(|_| String::new()),
        rows(|at| format!("cell{at},")),
        rows(|at| format!("{at},")),
        columns(""),
        columns("0"),
        "a,b,c,d,e,f\n".to_string() + &columns("NaN"),
        "2,3,4,5,6,7\n".to_string() + &columns(""),
    ];
    for (at, table) in tables.iter().enumerate() {
        sandbox.write("wide.csv", table);
        assert_eq!(
            trains(&read(&sandbox.path("wide.csv"), "")),
            trains(&clean),
            "table {at}"
        );
    }
    for (at, own) in times.iter().enumerate() {
        sandbox.write(
            &format!("units/ch{}.txt", at + 8),
            [
                own.join(","),
                format!("time\n{}\n", own.join("\n")),
                own.join("\n").replace('.', ","),
            ][at % 3]
                .clone(),
        );
    }
    sandbox.write("units/README.txt", "Not a unit.");
    assert_eq!(trains(&read(&sandbox.path("units"), "")), trains(&clean));
}

#[test]
fn a_header_states_the_unit_of_time_and_a_flag_fills_in_for_the_rest() {
    let sandbox = Sandbox::new();
    for (header, value, options) in [
        ("time_ms", "1500", "time_unit = 'us'"),
        ("Time (µs)", "1500000", ""),
        ("SpikeTimes", "1500", "time_unit = 'ms'"),
        ("sample", "45000", "sample_rate = 30000"),
    ] {
        sandbox.write("spikes.csv", format!("Neuron,{header}\n1,{value}\n"));
        assert_eq!(
            trains(&read(&sandbox.path("spikes.csv"), options)),
            [[1_500_000_000]]
        );
    }
    refused(&sandbox.path("spikes.csv"), "", &["--sample-rate"]);
}

#[test]
fn missing_values_are_dropped_and_counted() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spikes.csv",
        "unit,time\n1,2.5\n1,NaN\n1.0,0.5\n2,\n,1.5\n1,-1\n",
    );
    let recording = read(&sandbox.path("spikes.csv"), "");
    assert_eq!(
        trains(&recording),
        [vec![500_000_000, 2_500_000_000], vec![]]
    );
    let counts: Vec<&str> = recording
        .warnings()
        .iter()
        .map(|warning| warning.rsplit_once(": ").unwrap().1)
        .collect();
    assert_eq!(counts, ["2.", "1.", "1."]);
}

#[test]
fn trials_are_laid_out_in_order_with_unobserved_time_between_them() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spikes.csv",
        "trial,unit,time_ms\n10,a,15\n2,a,-100\n2,b,499\n",
    );
    sandbox.write(
        "trials.csv",
        "trial,stimulus,start,stop\n10,x,-0.2,0.5\n2,y,-0.2,0.5\n3,x,-0.2,0.5\n",
    );
    let recording = read(
        &sandbox.path("spikes.csv"),
        &format!("events = {:?}", sandbox.path("trials.csv")),
    );
    let events: Vec<_> = recording
        .events()
        .iter()
        .map(|event| (event.onset.seconds(), event.stimulus.as_str()))
        .collect();
    assert_eq!(events, [(1.0, "y"), (3.0, "x"), (5.0, "x")]);
    assert_eq!(
        trains(&recording),
        [vec![900_000_000, 5_015_000_000], vec![1_499_000_000]]
    );
    assert_eq!(
        (
            recording.observed().windows().len(),
            recording.observed().duration().seconds()
        ),
        (3, 2.1)
    );

    let alone = read(&sandbox.path("spikes.csv"), "");
    assert_eq!((alone.events().len(), alone.warnings().len()), (2, 2));
    sandbox.write(
        "trials.csv",
        "trial,stimulus,start,stop\n2,y,100,101\n10,x,200,201\n",
    );
    refused(
        &sandbox.path("spikes.csv"),
        &format!("events = {:?}", sandbox.path("trials.csv")),
        &["outside their trial"],
    );
}

#[test]
fn a_trial_column_beside_continuous_times_moves_nothing() {
    let sandbox = Sandbox::new();
    let rows = text("spikes.csv")
        .lines()
        .skip(1)
        .map(|row| format!("{row},{}\n", row.split([',', '.']).nth(1).unwrap()))
        .collect::<String>();
    sandbox.write("spikes.csv", format!("unit,time,trial\n{rows}"));
    assert_eq!(
        read(&sandbox.path("spikes.csv"), "").units(),
        clean().units()
    );
}

#[test]
fn labels_stay_text_in_pages_figures_tables_and_commands() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spikes.csv",
        text("spikes.csv")
            .replace("\n2,", "\n<b>x</b>,")
            .replace("\n3,", "\n=1+1,"),
    );
    let events = text("events.csv")
        .lines()
        .skip(1)
        .enumerate()
        .map(|(at, row)| {
            format!(
                "{},{},{}\n",
                row.split(',').next().unwrap(),
                ["<b>y</b>", "@z", "w"][at % 3],
                at % 2
            )
        })
        .collect::<String>();
    sandbox.write("events.csv", format!("onset,$(touch it),other\n{events}"));
    let command = sandbox
        .succeeds("inspect spikes.csv --events events.csv")
        .stdout
        .lines()
        .last()
        .unwrap()
        .trim()
        .to_string();
    assert!(
        command.contains("--stimulus-column '$(touch it)'"),
        "{command}"
    );
    sandbox.succeeds(&format!(
        "{} --min-spikes 1 --stimulus-duration 1000 --shuffles 39",
        command.strip_prefix("spikecast ").unwrap()
    ));
    let figures = std::fs::read_dir(sandbox.path("result/figures"))
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    assert!(
        figures
            .chain([sandbox.read("result/report.html")])
            .all(|page| !page.contains("<b>x") && !page.contains("<b>y"))
    );
    assert!(
        sandbox.read("result/report.html").contains("&lt;b&gt;x")
            && sandbox.read("result/units.csv").contains("\n'=1+1,")
    );
    sandbox.succeeds("convert spikes.csv -o tables");
    assert_eq!(
        names(&read(&sandbox.path("tables"), ""))[4..],
        ["<b>x</b>", "=1+1"]
    );
}
