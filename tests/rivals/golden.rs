//! Against an independent implementation of the predictive spiking neuron.

use serde_json::Value;

use crate::support::{Desk, outside};
use crate::{column, column_if_any};

const RESETS: [&str; 2] = ["delayed", "immediate"];

fn golden(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(outside(&format!("golden/{name}.json"))).unwrap())
        .unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap()],
        |values| values.iter().flat_map(numbers).collect(),
    )
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], relative: f64) {
    let close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= relative * b.abs());
    assert!(
        close && found.len() == expected.len(),
        "found {found:?}\nexpected {expected:?}"
    );
}

/// The reference has a few seeds, so the median of ours must lie in their range, widened by 15% at each end.
#[track_caller]
fn assert_in_line(what: &str, mut ours: Vec<f64>, theirs: impl Iterator<Item = f64>) {
    ours.sort_by(f64::total_cmp);
    let median = f64::midpoint(ours[(ours.len() - 1) / 2], ours[ours.len() / 2]);
    let (low, high) = theirs.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    println!("{what}: {median:.4} beside {low} to {high}");
    assert!(
        (low - 0.15 * low.abs()..=high + 0.15 * high.abs()).contains(&median),
        "{what}"
    );
}

fn runs_of<'a>(reference: &'a Value, variant: &'a str) -> impl Iterator<Item = &'a Value> + Clone {
    reference["runs"]
        .as_array()
        .unwrap()
        .iter()
        .filter(move |run| run["variant"] == variant)
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn figs_1_and_s1() {
    let (desk, reference, flow) = (Desk::new(), golden("sv_fig1"), golden("sv_fig1d_flow"));
    for reset in RESETS {
        let mut expected = reference[reset].as_array().unwrap().iter();
        for (preset, starts) in [
            ("", 3),
            ("--preset strong", 2),
            ("--preset strong-second", 1),
        ] {
            desk.run(&format!("anticipation {preset} --reset {reset} -o out"));
            for (number, run) in (1..=starts).zip(&mut expected) {
                let start = format!("{}, {}", run["w0"][0], run["w0"][1]);
                for (epoch, state) in run["after_epoch"].as_object().unwrap() {
                    let keys = [("start", start.as_str()), ("epoch", epoch)];
                    let weights =
                        ["w1", "w2"].map(|name| column(&desk, "out/weights.csv", name, &keys)[0]);
                    assert_close(&weights, &numbers(&state["w"]), 1e-6);
                    let steps = column_if_any(&desk, "out/spikes.csv", "time_ms", &keys)
                        .into_iter()
                        .map(|ms| (20.0 * ms).round());
                    assert_eq!(steps.collect::<Vec<_>>(), numbers(&state["test_spikes"]));
                }
                // The reference does not look before the first epoch.
                let ahead = desk
                    .measured("out", &format!("first_epoch_ahead_{number}"))
                    .max(1.0);
                assert_eq!(
                    ahead,
                    run["first_epoch_spike_before_input2"].as_f64().unwrap()
                );
                let firing =
                    column(&desk, "out/spikes.csv", "epoch", &[("start", &start)])[0].max(1.0);
                assert_eq!(firing, run["first_epoch_with_spike"].as_f64().unwrap());
            }
        }
        for row in numbers(&flow[reset]).chunks(4) {
            let (w1, w2) = (row[0].to_string(), row[1].to_string());
            let change = |name| column(&desk, "out/flow.csv", name, &[("w1", &w1), ("w2", &w2)])[0];
            assert_close(&["w1_change", "w2_change"].map(change), &row[2..], 1e-6);
        }
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn fig_4a() {
    let desk = Desk::new();
    desk.run("asymmetry -o out");
    for (epoch, expected) in golden("sv_fig4a")["index"].as_object().unwrap() {
        assert_close(
            &column(&desk, "out/asymmetry.csv", "index", &[("epoch", epoch)]),
            &numbers(expected),
            1e-5,
        );
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn figs_4b_s9_and_s10() {
    let (desk, window, supplement) = (Desk::new(), golden("sv_fig4b"), golden("sv_supp"));
    let assert_window = |tau_m: &str, delays: &Value, expected: &Value| {
        for (side, sign) in [("weak_first", -1.0), ("weak_second", 1.0)] {
            let ratio = |delay: f64| {
                let keys = [
                    ("tau_m_ms", tau_m),
                    ("delay_ms", &(sign * delay).to_string()),
                ];
                column(&desk, "out/window.csv", "weight_ratio", &keys)[0]
            };
            assert_close(
                &Vec::from_iter(numbers(delays).into_iter().map(ratio)),
                &numbers(&expected[side]),
                1e-6,
            );
        }
    };
    for reset in RESETS {
        desk.run(&format!("stdp-window --reset {reset} -o out"));
        for (tau_m, expected) in window[reset].as_object().unwrap() {
            assert_window(tau_m, &window["delay_ms"], expected);
        }
        desk.run(&format!(
            "stdp-window --preset symmetric --reset {reset} -o out"
        ));
        assert_window(
            "5",
            &supplement[reset]["S9"]["delay_ms"],
            &supplement[reset]["S9"],
        );
        desk.run(&format!("stdp-initial-weight --reset {reset} -o out"));
        let ratios = column(&desk, "out/ratios.csv", "weight_ratio", &[]);
        assert_close(&ratios, &numbers(&supplement[reset]["S10"]["ratio"]), 1e-6);
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn figs_4c_to_e() {
    let (desk, reference) = (Desk::new(), golden("sv_fig4cde"));
    for reset in RESETS {
        desk.run(&format!("stdp-protocols --reset {reset} -o out"));
        let names = [
            "pre_post_burst",
            "post_pre_burst",
            "spike_count",
            "pairing_frequency",
        ];
        for (ours, theirs) in names
            .into_iter()
            .zip(["c_pre_post", "c_post_pre", "d", "e"])
        {
            let read = |name| column(&desk, "out/protocols.csv", name, &[("protocol", ours)]);
            assert_close(&read("model"), &numbers(&reference[reset][theirs]), 1e-6);
            assert_eq!(
                read("experiment"),
                numbers(&reference["experiment"][theirs])
            );
            assert_eq!(
                read("error_bar"),
                numbers(&reference["experiment"][format!("{theirs}_err")])
            );
            let burst = [
                ("_rms", "_matched"),
                ("_rms_reversed", "_order_reversed_as_published"),
            ];
            for (our_end, their_end) in if ours.ends_with("burst") {
                &burst[..]
            } else {
                &[("_rms", "")]
            } {
                let expected = numbers(&reference[reset]["rms"][format!("{theirs}{their_end}")]);
                assert_close(
                    &[desk.measured("out", &format!("{ours}{our_end}"))],
                    &expected,
                    1e-6,
                );
            }
        }
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn fig_2_over_20_seeds() {
    let (desk, reference) = (Desk::new(), golden("sv_fig2_stats"));
    for (variant, preset) in [("2023", ""), ("2022", "--preset code-2022")] {
        desk.run(&format!("sequence {preset} --seeds 20 -o out"));
        let theirs = |epoch: &'static str, key: &'static str| {
            runs_of(&reference, variant)
                .map(move |run| run["after_epoch"][epoch][key].as_f64().unwrap())
        };
        for epoch in ["1", "100", "300", "1000"] {
            let ours = column(
                &desk,
                "out/learning.csv",
                "median_spikes",
                &[("epoch", epoch)],
            );
            assert_in_line(
                &format!("{variant}, spikes at {epoch}"),
                ours,
                theirs(epoch, "n_spikes"),
            );
        }
        for (ours, key) in [
            ("latency_ms", "first_spike_ms_after_onset"),
            ("strongest_weight", "w_max"),
        ] {
            assert_in_line(
                &format!("{variant}, {ours}"),
                column(&desk, "out/runs.csv", ours, &[]),
                theirs("1000", key),
            );
        }
        let strongest = column(&desk, "out/runs.csv", "strongest_input", &[]);
        assert_in_line(
            &format!("{variant}, strongest input"),
            strongest,
            theirs("1000", "argmax_w").map(|at| at + 1.0),
        );
    }
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn fig_3_over_20_seeds() {
    let (desk, reference, spread) = (
        Desk::new(),
        golden("sv_fig3_stats"),
        golden("sv_fig3_recall_spread"),
    );
    let variants = [
        ("2023", "", "2023_fresh"),
        (
            "2023_single_trace_update",
            "--single-trace",
            "single_trace_fresh",
        ),
    ];
    for (variant, flags, spread_key) in variants {
        desk.run(&format!(
            "recall {flags} --seeds 20 --score-every 500 -o out"
        ));
        let ours = |name, epoch, cue| {
            column(
                &desk,
                "out/scores.csv",
                name,
                &[("epoch", epoch), ("cue", cue)],
            )
        };
        for epoch in ["0", "500", "1000", "2000"] {
            let keys = [
                ("duration_ms", "10", "duration_ms"),
                ("spikes", "10", "spikes"),
                ("active_neurons", "1", "active_cue1"),
            ];
            for (name, cue, key) in keys
                .into_iter()
                .chain([("active_neurons", "2", "active_cue2")])
            {
                let theirs = runs_of(&reference, variant)
                    .map(|run| run["after_epoch"][epoch][key].as_f64().unwrap());
                assert_in_line(
                    &format!("{variant}, {key} at {epoch}"),
                    ours(name, epoch, cue),
                    theirs,
                );
            }
        }
        for (at, epoch) in ["1000", "1500", "2000"].into_iter().enumerate() {
            let theirs = numbers(&spread[spread_key]).into_iter().skip(at).step_by(3);
            assert_in_line(
                &format!("{variant}, spread at {epoch}"),
                ours("active_neurons", epoch, "2"),
                theirs,
            );
        }
        for (name, key) in [
            ("weight_from_previous", "w_from_prev_mean"),
            ("weight_from_next", "w_from_next_mean"),
        ] {
            let theirs = runs_of(&reference, variant).map(|run| run[key].as_f64().unwrap());
            assert_in_line(
                &format!("{variant}, {name}"),
                vec![desk.measured("out", name)],
                theirs,
            );
        }
    }
    // With the values of the 2022 code, the reference falls silent.
    desk.run("recall --preset code-2022 --seeds 20 --epochs 500 -o out");
    let theirs = runs_of(&reference, "2022")
        .map(|run| run["after_epoch"]["500"]["spikes"].as_f64().unwrap());
    assert_in_line(
        "2022, spikes at 500",
        column(
            &desk,
            "out/scores.csv",
            "spikes",
            &[("epoch", "500"), ("cue", "10")],
        ),
        theirs,
    );
}
