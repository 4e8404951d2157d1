//! Each experiment runs, learns where it should, and writes a whole folder.

use serde_json::Value;

use crate::support::{Desk, SMALL_CIFAR, SMALL_MNIST, succeed, zipped};

#[test]
fn every_listed_experiment_has_help() {
    let desk = Desk::new();
    let listing = desk.run("");
    let table = listing.split("\n\n").next().unwrap();
    let listed = table.lines().filter(|line| !line.starts_with(' '));
    let listed: Vec<&str> = listed.map(|line| line.split(' ').next().unwrap()).collect();
    let experiments = spikecast::simulate::experiments();
    assert_eq!(
        listed,
        Vec::from_iter(experiments.iter().map(|experiment| experiment.name))
    );
    for experiment in experiments {
        let help = desk.run(&format!("{} --help", experiment.name));
        let help = Vec::from_iter(help.split_whitespace()).join(" ");
        for setting in &experiment.settings {
            assert!(
                help.contains(&format!("--{} ", setting.key.replace('_', "-"))),
                "{help}"
            );
            assert!(
                help.contains(&format!("{} [default: ", setting.help)),
                "{help}"
            );
        }
    }
}

#[test]
fn energy_needs_no_data_and_finds_the_gradient_exact() {
    let desk = Desk::new();
    desk.run("energy --quick -o out");
    for name in [
        "gradient_error",
        "future_gradient_error",
        "rectified_gradient_error",
    ] {
        assert!(desk.measured("out", name) < 1e-6, "{name}");
    }
    for name in [
        "report.html",
        "config.toml",
        "exponents.csv",
        "figures/linearisation.svg",
    ] {
        assert!(!desk.read(&format!("out/{name}")).is_empty());
    }
    // With both exponents at 2, the linear rule is the gradient itself.
    assert!(
        desk.numbers("out")["exponents.csv"]
            .lines()
            .any(|line| line == "2,2,1,100,0")
    );
    assert!(!desk.path("cache").exists());
}

#[test]
fn every_variant_learns_and_stands_beside_its_published_error() {
    let desk = Desk::new();
    for (variant, published) in [
        ("standard", 1.9),
        ("dale", 2.66),
        ("asymmetric", 1.96),
        ("spiking", 2.46),
    ] {
        desk.run(&format!("{SMALL_MNIST} --variant {variant} --epochs 10 --rate-scale 3 --score-every 0 -o {variant}"));
        let summary = desk.summary(variant);
        let check = &summary["checks"][0];
        assert_eq!(
            (check["name"].as_str(), check["published"].as_f64()),
            (Some("test_error_percent"), Some(published))
        );
        assert!(
            check["measured"].as_f64().unwrap() <= 30.0,
            "{variant}: {check}"
        );
        assert!(
            summary["warnings"]
                .to_string()
                .contains("400 training and 50 test images")
        );
    }
    assert!(desk.measured("standard", "prediction_r") > 0.999);
}

#[test]
fn rules_that_compare_two_phases_learn_and_hebbs_does_not() {
    let desk = Desk::new();
    for rule in [
        "contrastive",
        "contrastive-predicted",
        "backpropagation",
        "hebbian",
    ] {
        desk.run(&format!(
            "{SMALL_MNIST} --rule {rule} --epochs 10 --rate-scale 3 --score-every 0 -o {rule}"
        ));
        let error = desk.measured(rule, "test_error_percent");
        assert_eq!(error <= 30.0, rule != "hebbian", "{rule}: {error}");
        assert_eq!(
            desk.summary(rule)["checks"][0].get("published"),
            Some(&Value::Null)
        );
    }
}

#[test]
fn feedback_that_takes_the_forward_updates_comes_to_mirror_them() {
    let desk = Desk::new();
    let cosine = |preset: &str| {
        let flags = "--perfect-prediction --epochs 10 --rate-scale 3 --score-every 0";
        desk.run(&format!("{SMALL_MNIST} --preset {preset} {flags} -o out"));
        desk.measured("out", "feedback_cosine")
    };
    let learnt = cosine("asymmetric-learnt");
    assert!(
        learnt > 0.5 && learnt > cosine("fixed-feedback"),
        "{learnt}"
    );
}

#[test]
fn each_seed_of_several_is_the_run_that_mnist_makes_alone() {
    let desk = Desk::new();
    desk.run("mnist-seeds --data digits --hidden 24 --fit-examples 30 --quick -o both");
    let alone = [0, 1].map(|seed| {
        let flags = format!("--perfect-prediction --epochs 2 --seed {seed}");
        desk.run(&format!("{SMALL_MNIST} {flags} -o alone"));
        desk.measured("alone", "test_error_percent")
    });
    let last = desk.measured("both", "last_error_standard");
    assert_eq!(last, (alone[0] + alone[1]) / 2.0);
    assert!(desk.measured("both", "best_error_standard") <= last);
}

#[test]
fn every_control_changes_what_is_learnt() {
    let desk = Desk::new();
    let learnt = |flags: &str| {
        desk.run(&format!("{SMALL_MNIST} --epochs 1 {flags} -o out"));
        desk.numbers("out")["predictions.csv"].clone()
    };
    let standard = learnt("");
    for flags in [
        "--rule mean-activity",
        "--fit-on-noise",
        "--step 0.2",
        "--feedback-gain 0.1",
    ] {
        assert!(learnt(flags) != standard, "{flags}");
    }
    desk.refuses(
        &format!("{SMALL_MNIST} --fit-on-noise --perfect-prediction -o out"),
        2,
        &["without fitting any predictor"],
    );
}

#[test]
fn deeper_and_lateral_networks_learn() {
    let desk = Desk::new();
    let small = "mnist-layers --data digits --hidden 24 --fit-examples 20 --depths 1,2";
    desk.run(&format!("{small} --quick --epochs 15 -o out"));
    let summary = desk.summary("out");
    let checks = summary["checks"].as_array().unwrap();
    assert_eq!(checks.len(), 6);
    for check in &checks[..3] {
        assert!(check["measured"].as_f64().unwrap() <= 50.0, "{check}");
    }

    // Longer readings leave a smaller error of prediction.
    desk.run(&format!(
        "{small} --preset later-clamp --quick --epochs 15 -o later"
    ));
    let ratio = |folder| desk.measured(folder, "error_over_signal_depth_2");
    assert!(ratio("later") < ratio("out"));
}

#[test]
fn a_preset_has_its_own_subtitle_and_leads_with_its_rows() {
    let desk = Desk::new();
    let printed = desk.run("recall --preset all-to-all --seeds 1 --epochs 2 -o out");
    assert!(
        printed.contains("Fig. S7)\nPreset all-to-all: each neuron"),
        "{printed}"
    );
    assert_eq!(
        desk.summary("out")["checks"][0]["name"],
        "duration_ms_before"
    );
}

#[test]
fn shortcuts_and_narrower_vectors_end_in_the_same_place() {
    let desk = Desk::new();
    let words = |flags: &str| format!("{SMALL_MNIST} --epochs 2 --score-every 0 {flags}");
    desk.run(&words("--every-step -o stepped"));
    desk.run(&words("-o skipped"));
    desk.run(&words("--perfect-prediction -o perfect"));
    succeed(
        desk.command(&words("-o portable"))
            .env("SPIKECAST_SIMD", "portable"),
    );
    assert_eq!(desk.summary("portable")["instruction_set"], "portable");
    let activity = |folder: &str| -> Vec<f64> {
        let last_field = |line: &str| line.rsplit(',').next().unwrap().parse().unwrap();
        desk.numbers(folder)["predictions.csv"]
            .lines()
            .skip(1)
            .map(last_field)
            .collect()
    };
    for other in ["skipped", "perfect", "portable"] {
        let largest = activity("stepped")
            .iter()
            .zip(activity(other))
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        assert!(largest < 0.02, "{other}: {largest}");
    }
}

#[test]
fn a_held_out_score_is_never_called_a_test_score() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL_MNIST} --epochs 1 --holdout 40 -o out"));
    let summary = desk.summary("out");
    assert!(
        summary["holdout_error_percent"].is_number() && summary.get("test_error_percent").is_none()
    );
}

#[test]
fn surprise_foretells_the_change_in_activity() {
    let desk = Desk::new();
    // A cycle of this experiment takes 500 images.
    desk.refuses(
        "surprise-change --data digits --images 50 -o out",
        2,
        &["only 400"],
    );
    let (images, labels) = (
        desk.read(crate::support::TRAIN_IMAGES),
        desk.read(crate::support::TRAIN_LABELS),
    );
    let twice = |file: &[u8], header: usize| {
        [
            &file[..4],
            &800u32.to_be_bytes(),
            &file[8..],
            &file[header..],
        ]
        .concat()
    };
    desk.write(crate::support::TRAIN_IMAGES, twice(&images, 16));
    desk.write(crate::support::TRAIN_LABELS, twice(&labels, 8));
    desk.run("surprise-change --data digits --images 50 --hidden 40 --epoch 3 -o out");
    assert!(desk.measured("out", "r") > 0.0);
    assert_eq!(desk.numbers("out")["units.csv"].lines().count(), 41);
}

#[test]
fn adaptation_reports_last_and_best_and_says_which_run_diverged() {
    let desk = Desk::new();
    desk.run("adaptation --data digits --updates 50 --strengths 0.7 --rates 0.6,1000 --surprise-updates 2 --surprise-runs 1 -o out");
    let summary = desk.summary("out");
    assert!(desk.measured("out", "last_accuracy_strength_0.7_rate_0.6") > 70.0);
    assert!(desk.measured("out", "best_accuracy_strength_0.7_rate_0.6") > 70.0);
    assert_eq!(
        summary.get("last_accuracy_strength_0.7_rate_1000"),
        Some(&Value::Null)
    );
    assert!(
        summary["warnings"]
            .to_string()
            .contains("rate 1000: training had diverged")
    );
}

#[test]
fn cifar_reads_the_archive_as_it_reads_loose_files_and_disclaims_the_published_error() {
    let (desk, mut archive) = (Desk::new(), tar::Builder::new(Vec::new()));
    archive
        .append_dir_all("cifar-10-batches-bin", desk.path("photos"))
        .unwrap();
    desk.write(
        "packed/cifar-10-binary.tar.gz",
        zipped(&archive.into_inner().unwrap()),
    );
    desk.run(&format!("{SMALL_CIFAR} --epochs 1 -o loose"));
    desk.run(&format!(
        "{} --epochs 1 -o archived",
        SMALL_CIFAR.replace("photos", "packed")
    ));
    assert_eq!(desk.numbers("loose"), desk.numbers("archived"));
    assert!(
        desk.summary("loose")["warnings"]
            .to_string()
            .contains("does not reproduce")
    );
}
