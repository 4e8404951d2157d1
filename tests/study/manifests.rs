use crate::support::Sandbox;
use crate::{BATCH, study};

#[test]
fn every_problem_of_a_manifest_is_listed_before_anything_runs() {
    let sandbox = Sandbox::with_fixture();
    let rows = [
        "a,x,spikes.csv,,",
        "A,x,spikes.csv,,",
        "../up,x,spikes.csv,,",
        "b,,gone.csv,lost.csv,",
        "c,x,spikes.csv,,days",
    ];
    sandbox.write(
        "manifest.csv",
        format!(
            "id,animal,recording,events,time-unit\n{}\n",
            rows.join("\n")
        ),
    );
    let problems = [
        "row 1 has the same id",
        "row 3 (\"../up\")",
        "no animal",
        "gone.csv",
        "lost.csv",
        "time_unit cannot be \"days\"",
    ];
    sandbox.fails("batch manifest.csv -o out", 1, &problems);
    assert!(!sandbox.path("out").exists());
    sandbox.write("manifest.csv", "id,recording\na,spikes.csv\n");
    sandbox.fails("batch manifest.csv -o out", 1, &["no column \"animal\""]);
}

#[test]
fn a_row_sets_its_own_reading_options_and_its_text_stays_text() {
    let sandbox = Sandbox::with_fixture();
    let rows = [
        "007,=1+1,../spikes.csv,../events.csv,unit!=1; unit!=2,0.0,TRUE,<b>x</b>,n",
        "1.50,<b>y</b>,../spikes.csv,,,,,@g,",
    ];
    let header = "ID,Animal,Recording,events,unit_filter,Event shift,drop_repeats,group,notes";
    sandbox.write(
        "lists/manifest.csv",
        format!("{header}\n{}\n", rows.join("\n")),
    );
    assert!(
        sandbox
            .succeeds("batch lists/manifest.csv -o out")
            .stderr
            .contains("ignored: \"notes\"")
    );
    let rows = sandbox.table("out/recordings.csv");
    let cells =
        |row: usize| ["id", "animal", "n_units", "n_trials"].map(|name| rows[row][name].clone());
    assert_eq!(
        (cells(0), cells(1)),
        (
            ["1.50", "<b>y</b>", "20", ""].map(String::from),
            ["007", "'=1+1", "18", "168"].map(String::from)
        )
    );
    assert!(!sandbox.read("out/report.html").contains("<b>"));
    sandbox.fails("batch lists/manifest.csv -o out --only 7", 2, &["007"]);
    sandbox.fails(
        "batch lists/manifest.csv -o lists",
        1,
        &["spikecast did not write"],
    );
}

#[test]
fn a_folder_with_a_file_for_each_unit_is_drafted_as_one_recording() {
    let sandbox = study(0);
    std::fs::remove_file(sandbox.path("manifest.csv")).unwrap();
    for name in ["a", "b"] {
        sandbox.write(&format!("data/rat1/{name}_spikes.txt"), "0.1\n0.25\n0.7\n");
        sandbox.write(
            &format!("data/rat2/{name}_spikes.csv"),
            "unit,time\n1,0.1\n2,0.25\n",
        );
    }
    sandbox.succeeds("manifest data");
    let rows = sandbox.table("manifest.csv");
    assert_eq!(
        rows.iter().map(|row| &*row["id"]).collect::<Vec<_>>(),
        ["rat1", "rat2-a", "rat2-b"]
    );
}

#[test]
fn a_drafted_manifest_runs() {
    let sandbox = study(2);
    for name in ["spikes", "events"] {
        sandbox.write(
            &format!("data/rat 9/day2_{name}.csv"),
            sandbox.read(&format!("data/r0/{name}.csv")),
        );
    }
    sandbox.fails("manifest data", 1, &["manifest.csv", "exists"]);
    std::fs::remove_file(sandbox.path("manifest.csv")).unwrap();
    sandbox.succeeds("manifest data");
    sandbox.succeeds(&format!("{BATCH} -o out"));
    let rows = sandbox.table("out/recordings.csv");
    let cells: Vec<_> = rows
        .iter()
        .map(|row| [&*row["id"], &row["animal"], &row["n_trials"]])
        .collect();
    assert_eq!(
        cells,
        [
            ["r0", "r0", "192"],
            ["r1", "r1", "192"],
            ["rat-9-day2", "rat 9", "192"]
        ]
    );
}
