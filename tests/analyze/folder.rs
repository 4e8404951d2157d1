//! The result folder: what it holds, that it can be rerun, and that it harms nothing.

use crate::support::{Sandbox, number};

const FIXTURE: &str = "spikes.csv --events events.csv --observed observed.csv --shuffles 199";
const TABLES: [&str; 7] = [
    "units.csv",
    "packets.csv",
    "trials.csv",
    "responses.csv",
    "population.csv",
    "plasticity.csv",
    "robustness.csv",
];

#[test]
fn the_demo_finds_what_was_planted_and_its_config_reruns_it() {
    let sandbox = Sandbox::new();
    assert!(sandbox.succeeds("demo").stdout.contains("report.html"));
    let summary = sandbox.json("spikecast-demo/summary.json");
    for analysis in ["prediction", "transfer", "plasticity"] {
        assert_eq!(summary[analysis]["verdict"], "above_chance", "{analysis}");
    }
    assert_eq!(summary["warnings"], serde_json::json!([]));
    let report = sandbox.read("spikecast-demo/report.html");
    assert!(
        [
            "Synthetic",
            "r = 0.36 ± 0.05",
            "r = 0.20 ± 0.05",
            "r = 0.58 (Luczak"
        ]
        .iter()
        .all(|text| report.contains(text))
    );
    // Scripts and their packed data may spell anything. The browser test sees that they fetch nothing.
    let parts = report
        .split("<script")
        .map(|part| part.rsplit("</script>").next().unwrap());
    let markup: String = parts.collect();
    assert!(
        !["src=", "href=\"http", "NaN"]
            .iter()
            .any(|text| markup.contains(text))
    );
    for figure in std::fs::read_dir(sandbox.path("spikecast-demo/figures")).unwrap() {
        roxmltree::Document::parse(&std::fs::read_to_string(figure.unwrap().path()).unwrap())
            .unwrap();
    }
    sandbox.analyze("--config spikecast-demo/config.toml");
    assert_eq!(
        sandbox.read("out/units.csv"),
        sandbox.read("spikecast-demo/units.csv")
    );
}

#[test]
fn the_config_reruns_every_setting_on_any_thread_count_and_flags_override_it() {
    let sandbox = Sandbox::with_fixture();
    let first = sandbox.analyze(&format!(
        "{FIXTURE} --late 30:50 --groups 6 --single-trial always --seed 7 --threads 1"
    ));
    sandbox.succeeds("analyze --config out/config.toml --threads 3 -o again");
    for name in TABLES
        .iter()
        .chain(&["summary.json", "config.toml", "report.html"])
    {
        assert_eq!(
            sandbox.read(&format!("out/{name}")),
            sandbox.read(&format!("again/{name}")),
            "{name}"
        );
    }
    let changed = sandbox.analyze("--config again/config.toml --groups 4 --seed 8");
    assert_eq!(
        changed["packets"]["groups"]["sizes"]
            .as_array()
            .unwrap()
            .len(),
        4
    );
    assert_eq!(
        number(&changed["prediction"]["mean_r"]),
        number(&first["prediction"]["mean_r"])
    );
    assert_ne!(
        changed["prediction"]["null_mean_r"],
        first["prediction"]["null_mean_r"]
    );
    assert_eq!(
        (&first["seed"], &first["format_version"]),
        (&7.into(), &1.into())
    );
}

#[test]
fn tables_agree_with_the_summary_and_say_why_a_value_is_empty() {
    let sandbox = Sandbox::with_fixture();
    sandbox.write("spikes.csv", sandbox.read("spikes.csv") + "quiet,5.5\n");
    let summary = sandbox.analyze(FIXTURE);
    let units = sandbox.table("out/units.csv");
    let r: Vec<f64> = units
        .iter()
        .filter_map(|unit| unit["prediction_r"].parse().ok())
        .collect();
    assert!(
        (r.iter().sum::<f64>() / r.len() as f64 - number(&summary["prediction"]["mean_r"])).abs()
            < 1e-12
    );
    assert!(units.last().unwrap()["why_empty"].starts_with("too few spikes"));
    assert_eq!(
        summary["packets"]["count"],
        sandbox.table("out/packets.csv").len()
    );
    assert_eq!(
        summary["packets"]["count"],
        sandbox.read("out/packets.pkt.evt").lines().count()
    );
    assert_eq!(
        summary["prediction"]["n_trials"],
        sandbox.table("out/trials.csv").len()
    );
    let hash = format!(
        "{:x}",
        <sha2::Sha256 as sha2::Digest>::digest(sandbox.read("events.csv"))
    );
    assert!(
        summary["inputs"]
            .as_array()
            .unwrap()
            .iter()
            .any(|input| input["sha256"] == hash)
    );
}

#[test]
fn groups_from_an_earlier_result_give_the_same_transfer() {
    let sandbox = Sandbox::with_fixture();
    let first = sandbox.analyze(FIXTURE);
    sandbox.write("mine.csv", sandbox.read("out/packets.csv"));
    sandbox.succeeds(&format!(
        "analyze {FIXTURE} --groups 3 --groups-from mine.csv -o given"
    ));
    assert_eq!(
        number(&sandbox.analyze("--config given/config.toml")["transfer"]["mean_r"]),
        number(&first["transfer"]["mean_r"])
    );
    sandbox.fails(
        &format!("analyze {FIXTURE} --activity 60:40 --groups-from mine.csv -o out"),
        1,
        &["given packet groups"],
    );
}

#[test]
fn labels_stay_text_everywhere() {
    let sandbox = Sandbox::with_fixture();
    sandbox.write(
        "events.csv",
        sandbox
            .read("events.csv")
            .replace("tone1", "=1+1")
            .replace("tone2", "<b>x</b>"),
    );
    let spikes = sandbox.read("spikes.csv");
    let renamed = spikes.lines().skip(1).map(|line| format!("=<b>{line}\n"));
    sandbox.write(
        "spikes.csv",
        renamed.fold("unit,time\n".to_string(), |all, line| all + &line),
    );
    sandbox.analyze(FIXTURE);
    assert!(
        sandbox
            .read("out/figures/example-units.svg")
            .contains("=&lt;b&gt;")
    );
    assert!(!sandbox.read("out/report.html").contains("<b>"));
    for name in TABLES {
        assert!(
            sandbox
                .table(&format!("out/{name}"))
                .iter()
                .flatten()
                .all(|(_, cell)| !cell.starts_with('=')),
            "{name}"
        );
    }
}

#[test]
fn a_failed_run_keeps_the_earlier_result_and_a_foreign_folder_is_never_replaced() {
    let sandbox = Sandbox::with_fixture();
    let first = sandbox.analyze(FIXTURE);
    sandbox.write("spikes.csv", "");
    sandbox.fails(
        &format!("analyze {FIXTURE} -o out"),
        1,
        &["spikes.csv", "empty"],
    );
    assert_eq!(sandbox.json("out/summary.json"), first);
    sandbox.write("thesis/summary.json", "mine");
    sandbox.fails("demo -o thesis", 1, &["will not replace", "summary.json"]);
    assert_eq!(sandbox.read("thesis/summary.json"), "mine");
}

#[test]
fn the_report_of_500_units_stays_under_5_megabytes() {
    let sandbox = Sandbox::new();
    sandbox
        .succeeds("synth --n-units 500 --n-stimuli 12 --n-trials 10 --background-hz 0.5 -o data");
    let summary = sandbox.analyze(
        "data --shuffles 99 --packet-rule scaled --single-trial always --trial-shuffles 99",
    );
    assert_eq!(summary["transfer"]["status"], "ok");
    assert!(sandbox.read("out/report.html").len() < 5_000_000);
}
