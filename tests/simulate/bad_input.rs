//! Bad settings, data and checkpoints end in a message, and harm no earlier result.

use crate::support::{Desk, SMALL_CIFAR, SMALL_MNIST, TRAIN_IMAGES, TRAIN_LABELS, zipped};

#[test]
fn impossible_settings_are_bad_usage() {
    let desk = Desk::new();
    desk.write("unknown.toml", "experiment = 'energy'\nlevles = 3");
    for (words, phrase) in [
        ("mnist --data digits --epochs 0", "from 1 to"),
        ("mnist --data digits --epochs -1", "whole number"),
        ("mnist --data digits --rate-scale nan", "rate_scale"),
        ("mnist --data digits --variant quantum", "dale"),
        (
            "mnist --data digits --rule backpropagation --variant spiking",
            "standard network only",
        ),
        ("mnist --data digits --holdout 400", "only 400"),
        ("mnist --data digits", "a cycle takes 500 images"),
        ("cifar --data photos --methods bptt,bptt", "twice"),
        ("adaptation --data digits --strengths 0,1", "from 0 to 0.99"),
        ("--config unknown.toml", "levles"),
        (
            "mnist --data digits --config unknown.toml",
            "they are for energy",
        ),
        ("nonsense", "nonsense"),
    ] {
        desk.refuses(&format!("{words} -o out"), 2, &[phrase]);
        assert!(!desk.path("out").exists());
    }
    desk.refuses("energy", 2, &["-o DIR"]);
}

#[test]
fn damaged_data_is_named_with_its_fault() {
    let desk = Desk::new();
    let (images, labels, photos) = (
        desk.read(TRAIN_IMAGES),
        desk.read(TRAIN_LABELS),
        desk.read("photos/test_batch.bin"),
    );
    let changed =
        |file: &[u8], at: usize, byte: u8| [&file[..at], &[byte], &file[at + 1..]].concat();
    for (name, content, fault) in [
        (TRAIN_IMAGES, Vec::new(), "does not begin like"),
        (TRAIN_IMAGES, labels.clone(), "does not begin like"),
        (TRAIN_IMAGES, images[..5000].to_vec(), "holds 4984"),
        (TRAIN_IMAGES, changed(&images, 11, 29), "29 by 28"),
        (TRAIN_IMAGES, zipped(&images)[..5000].to_vec(), "fresh copy"),
        (
            TRAIN_LABELS,
            changed(&labels, 10, 12),
            "image 3 has the label 12",
        ),
        (
            TRAIN_LABELS,
            desk.read("digits/t10k-labels-idx1-ubyte"),
            "50 labels for the 400 images",
        ),
        (
            "photos/test_batch.bin",
            photos[..4000].to_vec(),
            "middle of image 2",
        ),
    ] {
        let whole = desk.read(name);
        desk.write(name, content);
        let words = if name.starts_with("photos") {
            SMALL_CIFAR
        } else {
            SMALL_MNIST
        };
        desk.refuses(&format!("{words} --epochs 1 -o out"), 1, &[name, fault]);
        desk.write(name, whole);
    }
    desk.refuses("mnist --data photos -o out", 1, &["holds no train-images"]);
    desk.refuses(
        "cifar --data digits -o out",
        1,
        &["holds no test_batch.bin"],
    );
    desk.refuses(
        "mnist --data nowhere -o out",
        1,
        &["nowhere", "check the path"],
    );
}

#[test]
fn a_diverging_run_stops_and_leaves_the_earlier_result() {
    let desk = Desk::new();
    desk.run("energy -o out");
    let earlier = desk.numbers("out");
    for words in [SMALL_MNIST, SMALL_CIFAR] {
        desk.refuses(
            &format!("{words} --rate-scale 1e9 -o out"),
            1,
            &["diverged in epoch 1", "lower the learning rate"],
        );
    }
    assert!(desk.numbers("out") == earlier);
}

#[test]
fn a_checkpoint_from_another_run_or_a_damaged_one_is_refused() {
    let desk = Desk::new();
    let words = |flags: &str| format!("{SMALL_MNIST} {flags} -o out");
    desk.run(&words("--epochs 2 --keep-checkpoint"));
    desk.refuses(
        &words("--epochs 3 --seed 1"),
        1,
        &["out.checkpoint", "seed = 0"],
    );
    desk.refuses(
        &words("--epochs 3 --variant dale"),
        1,
        &["variant = \"standard\""],
    );
    desk.refuses(&words("--epochs 3 --holdout 10"), 1, &["data = "]);
    desk.refuses(&words("--epochs 1"), 1, &["at epoch 2"]);
    let whole = desk.read("out.checkpoint");
    desk.write("out.checkpoint", &whole[..whole.len() - 100]);
    desk.refuses(&words("--epochs 3"), 1, &["damaged", "delete that file"]);
    desk.write("out.checkpoint", "my notes");
    desk.refuses(&words("--epochs 3"), 1, &["not a spikecast checkpoint"]);
    assert_eq!(desk.read("out.checkpoint"), b"my notes");
}
