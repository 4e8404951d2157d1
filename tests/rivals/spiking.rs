use crate::column;
use crate::support::Desk;

#[test]
fn the_neuron_comes_to_fire_before_its_second_input() {
    let desk = Desk::new();
    desk.run("anticipation --first-weights 0.05 --second-weights 0.05 --epochs 60 --duration-ms 50 -o out");
    assert!(column(&desk, "out/spikes.csv", "time_ms", &[("epoch", "0")])[0] > 6.0);
    assert!(desk.measured("out", "first_spike_ms_1") < 6.0);
    assert!(
        desk.measured("out", "first_weight_1") > 0.05
            && desk.measured("out", "second_weight_1") < 0.05
    );
}

#[test]
fn the_window_is_antisymmetric_unless_the_preset_is_symmetric() {
    let desk = Desk::new();
    for (flags, is_depressed) in [
        ("--tau-m 10", true),
        ("--preset held-strong", true),
        ("--preset symmetric", false),
    ] {
        desk.run(&format!(
            "stdp-window {flags} --shortest-ms 5 --longest-ms 5 -o out"
        ));
        assert!(
            desk.read("out/window.csv")
                .starts_with(b"tau_m_ms,delay_ms,weight_ratio")
        );
        let ratio = |delay| {
            column(
                &desk,
                "out/window.csv",
                "weight_ratio",
                &[("delay_ms", delay)],
            )[0]
        };
        assert!(
            ratio("-5") > 1.1 && (ratio("5") < 1.0) == is_depressed,
            "{flags}"
        );
    }
}

#[test]
fn the_published_errors_of_fig_4c_need_the_frequencies_reversed() {
    let desk = Desk::new();
    desk.run("stdp-protocols -o out");
    for (protocol, published) in [("pre_post_burst", 0.868), ("post_pre_burst", 0.206)] {
        assert!(
            (desk.measured("out", &format!("{protocol}_rms_reversed")) - published).abs() < 5e-4
        );
        assert!(desk.measured("out", &format!("{protocol}_rms")) < 0.6 * published);
    }
}

#[test]
fn the_first_input_of_a_clean_sequence_wins_only_by_learning() {
    let desk = Desk::new();
    let command = "sequence --preset no-noise --initial-weight 0.1 --length 10 --distractors 0";
    for (rate, success) in [("5e-4", 100.0), ("0", 0.0)] {
        desk.run(&format!(
            "{command} --duration-ms 60 --seeds 1 --epochs 500 --rate {rate} -o out"
        ));
        assert_eq!(desk.measured("out", "success_percent"), success);
    }
}

#[test]
fn adam_lowers_the_loss_and_the_depolarisation() {
    let desk = Desk::new();
    desk.run("sequence-adam --lengths 25 --seeds 2 --epochs 200 -o out");
    assert!(
        desk.measured("out", "loss_25") < 0.9 && desk.measured("out", "depolarisation_25") < 0.9
    );
}

#[test]
fn the_chain_learns_to_pass_activity_forwards() {
    let desk = Desk::new();
    desk.run("recall --seeds 1 --epochs 1000 --neurons 5 --duration-ms 80 -o out");
    assert!(
        desk.measured("out", "cued_active_after")
            > desk.measured("out", "cued_active_before") + 1.0
    );
    assert!(
        desk.measured("out", "weight_from_previous") > 0.03
            && desk.measured("out", "weight_from_next") < 0.0
    );
}

#[test]
fn impossible_parameters_are_refused_with_the_legal_range() {
    let desk = Desk::new();
    for experiment in [
        "anticipation",
        "sequence",
        "recall",
        "asymmetry",
        "stdp-window",
        "stdp-initial-weight",
    ] {
        desk.refuses(
            &format!("{experiment} --tau-m -10 -o out"),
            2,
            &["tau_m = -10", "from 0.01 to 1000"],
        );
        desk.refuses(
            &format!("{experiment} --tau-m 0.5 --step-ms 1 -o out"),
            2,
            &["step_ms = 1", "from 0.005 to 0.5"],
        );
        desk.refuses(
            &format!("{experiment} --duration-ms 5 -o out"),
            2,
            &["duration_ms = 5", "at least"],
        );
        desk.refuses(
            &format!("{experiment} --rate 1 --update plain -o out"),
            1,
            &["diverged", "--rate"],
        );
    }
    desk.refuses(
        "stdp-window --reset never -o out",
        2,
        &["immediate", "delayed"],
    );
    desk.refuses(
        "anticipation --first-weights 0.1 -o out",
        2,
        &["as many values"],
    );
    assert!(!desk.path("out").exists());
}

#[test]
fn without_noise_the_first_weight_ends_where_the_authors_plot_has_it() {
    let desk = Desk::new();
    desk.run("sequence --preset no-noise --seeds 1 -o out");
    assert_eq!(desk.measured("out", "success_percent"), 100.0);
    assert!((desk.measured("out", "largest_weight") - 0.19).abs() < 0.02);
}

#[test]
fn random_networks_that_diverge_are_counted_and_the_others_reported() {
    let desk = Desk::new();
    desk.run("recall --preset random --seeds 10 -o out");
    assert!((1.0..10.0).contains(&desk.measured("out", "diverged_runs")));
}

#[test]
fn the_claims_for_the_chain_stand_beside_no_other_network() {
    let desk = Desk::new();
    for (flags, is_claimed) in [("", true), ("--preset all-to-all", false)] {
        desk.run(&format!("recall {flags} --seeds 1 --epochs 1 -o out"));
        let summary = desk.summary("out").to_string();
        assert_eq!(summary.contains("by epoch 800"), is_claimed, "{flags}");
    }
}

#[test]
fn with_the_whole_sequence_fewer_neurons_fire_as_they_hear_more_groups() {
    let desk = Desk::new();
    desk.run("recall-groups --groups 1,7 --seeds 4 -o out");
    assert!((desk.measured("out", "whole_spikes_1") - 1.0).abs() < 0.15);
    assert!((desk.measured("out", "whole_spikes_7") - 0.5).abs() < 0.25);
    assert!(desk.measured("out", "spikes_1") < desk.measured("out", "whole_spikes_1"));
}
