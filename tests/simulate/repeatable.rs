//! The same settings and seed give the same numbers, however the run is carried out.

use std::process::Stdio;
use std::time::Duration;

use crate::support::{Desk, SMALL_CIFAR, SMALL_MNIST, TRAIN_IMAGES, zipped};

#[test]
fn the_thread_count_changes_no_number() {
    let desk = Desk::new();
    // Wide enough for the free phase, the fit, the trials and the update each to be split among threads.
    let mnist =
        "mnist --data digits --hidden 200 --batch 40 --fit-examples 90 --epochs 1 --score-every 0";
    let adaptation = "adaptation --data digits --updates 2 --surprise-updates 2 --surprise-runs 2";
    for words in [mnist, adaptation, &format!("{SMALL_CIFAR} --epochs 1")] {
        desk.run(&format!("{words} --threads 1 -o one"));
        desk.run(&format!("{words} --threads 3 -o three"));
        assert!(desk.numbers("one") == desk.numbers("three"), "{words}");
    }
}

#[test]
fn the_saved_config_and_zipped_data_repeat_a_run_and_another_seed_does_not() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL_MNIST} --epochs 1 --seed 5 -o first"));
    desk.write(
        &format!("{TRAIN_IMAGES}.gz"),
        zipped(&desk.read(TRAIN_IMAGES)),
    );
    std::fs::remove_file(desk.path(TRAIN_IMAGES)).unwrap();
    desk.run("--config first/config.toml -o again");
    desk.run("--config first/config.toml --seed 6 -o other");
    assert!(desk.numbers("first") == desk.numbers("again"));
    assert!(desk.numbers("first")["units.csv"] != desk.numbers("other")["units.csv"]);
}

#[test]
fn going_on_from_a_checkpoint_gives_the_uninterrupted_result() {
    let desk = Desk::new();
    let variants = ["--variant dale", "--variant asymmetric", "--rule bcm"]
        .map(|flag| format!("{SMALL_MNIST} {flag}"));
    let layers = "mnist-layers --data digits --hidden 8 --fit-examples 20";
    for words in variants
        .iter()
        .map(String::as_str)
        .chain([SMALL_CIFAR, layers])
    {
        desk.run(&format!("{words} --epochs 2 -o whole"));
        desk.run(&format!("{words} --epochs 1 --keep-checkpoint -o parts"));
        assert!(
            desk.run(&format!("{words} --epochs 2 -o parts"))
                .contains("Resumed after epoch 1.")
        );
        assert!(desk.numbers("whole") == desk.numbers("parts"), "{words}");
        assert!(!desk.path("parts.checkpoint").exists());
    }
}

#[test]
fn a_killed_run_resumes_to_the_uninterrupted_result() {
    let desk = Desk::new();
    let endless = format!("{SMALL_MNIST} --epochs 1000000 --checkpoint-every 0 -o killed");
    let mut child = desk
        .command(&endless)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while !desk.path("killed.checkpoint").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!desk.path("killed").exists());

    let checkpoint = desk.read("killed.checkpoint");
    let header: serde_json::Value =
        serde_json::from_slice(checkpoint.split(|&byte| byte == b'\n').nth(1).unwrap()).unwrap();
    let words = format!(
        "{SMALL_MNIST} --epochs {}",
        header["epoch"].as_u64().unwrap() + 2
    );
    assert!(
        desk.run(&format!("{words} -o killed"))
            .contains("Resumed after epoch")
    );
    desk.run(&format!("{words} -o whole"));
    assert!(desk.numbers("whole") == desk.numbers("killed"));
}

#[test]
fn a_result_that_moved_with_its_data_can_be_rerun() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL_MNIST} --epochs 1 -o first"));
    std::fs::create_dir(desk.path("archive")).unwrap();
    for name in ["digits", "first"] {
        std::fs::rename(desk.path(name), desk.path("archive").join(name)).unwrap();
    }
    desk.run("--config archive/first/config.toml -o again");
    assert!(desk.numbers("archive/first") == desk.numbers("again"));
}
