//! Settings that cannot work are refused by name, before anything is read or written.

use crate::support::Sandbox;

#[test]
fn impossible_settings_are_usage_errors() {
    let sandbox = Sandbox::new();
    for (flags, phrase) in [
        ("--early 25:15", "does not end after it starts"),
        ("--early 15:35", "does not end before the late window"),
        ("--late 20:40 --early 5:10", "--packet-early"),
        ("--early -5:25", "out of range"),
        ("--early 15", "START:END"),
        ("--late 30:inf", "not a number"),
        ("--bin 0", "--bin"),
        ("--latency soon", "auto"),
        ("--latency -5", "out of range"),
        ("--activity 60:0", "--activity"),
        ("--shuffles 0", "--shuffles"),
        ("--shuffles 38", "--shuffles 39 or more"),
        ("--alpha 0.005", "--surrogates 199 or more"),
        ("--trial-shuffles 18", "--trial-shuffles 19 or more"),
        ("--alpha nan", "--alpha"),
        ("--groups 200", "--min-packets"),
    ] {
        sandbox.fails(&format!("analyze absent.csv -o out {flags}"), 2, &[phrase]);
    }
    // Binned activity could have bins that suit it, so this window is refused only once the recording is known.
    let flags = "analyze spikes.csv --events events.csv -o out --early 15:22";
    Sandbox::with_fixture().fails(flags, 2, &["whole number of 5 ms bins"]);
    sandbox.fails("synth --n-units 0 -o out", 2, &["--n-units"]);
    sandbox.fails(
        "synth --n-units 100000 --n-trials 1000000 -o out",
        2,
        &["limit"],
    );
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_faulty_config_is_named_with_its_fault() {
    let sandbox = Sandbox::with_fixture();
    for (text, phrase) in [
        ("[analysis]\nerly = '15:25'", "erly"),
        ("[analysis]\nearly = 15", "START:END"),
        ("early = '15:25'", "early"),
        ("format_version = 99", "upgrade"),
        ("[analysis", "line 1"),
    ] {
        sandbox.write("mine.toml", text);
        sandbox.fails(
            "analyze spikes.csv --config mine.toml -o out",
            2,
            &["mine.toml", phrase],
        );
    }
}
