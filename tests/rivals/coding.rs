use crate::support::Desk;

#[test]
fn the_angle_to_backpropagation_falls_towards_zero() {
    let desk = Desk::new();
    desk.run("coding-angle --grid 6 --samples 30 -o out");
    let [low, middle, high] =
        [1, 8, 256].map(|variance| desk.measured("out", &format!("mean_angle_{variance}")));
    assert!(
        low > 2.0 * middle && middle > 10.0 * high && high < 1.0,
        "{low}, {middle}, {high}"
    );
}

#[test]
fn each_noise_setting_approaches_its_own_line() {
    let desk = Desk::new();
    desk.run("coding-directions --seeds 12 --samples 1000 -o out");
    // With the default noise, the variances are 10/9 and the covariance is 8/9.
    for (setting, slope) in [("equal", 1.0), ("noisy_output", 0.8), ("noisy_input", 1.25)] {
        assert!(
            (desk.measured("out", &format!("{setting}_reference_slope")) - slope).abs() < 0.02,
            "{setting}"
        );
        assert!(
            (desk.measured("out", &format!("{setting}_slope")) - slope).abs() < 0.09,
            "{setting}"
        );
    }
    let error = |name: &str| desk.measured("out", name);
    assert!(error("noisy_output_output_rmse") < error("noisy_input_output_rmse"));
    assert!(error("noisy_input_input_rmse") < error("noisy_output_input_rmse"));
}

#[test]
fn every_network_learns_the_digits_and_a_resumed_run_ends_the_same() {
    let (desk, command) = (
        Desk::new(),
        "coding-mnist --data digits --hidden 24 --rate 0.01",
    );
    desk.run(&format!("{command} --epochs 8 -o whole"));
    for method in ["variance_1", "variance_100", "backpropagation"] {
        assert!(
            desk.measured("whole", &format!("test_error_percent_{method}")) <= 10.0,
            "{method}"
        );
    }
    desk.run(&format!(
        "{command} --epochs 2 --keep-checkpoint -o resumed"
    ));
    assert!(
        desk.run(&format!("{command} --epochs 8 -o resumed"))
            .contains("Resumed after epoch 2")
    );
    assert_eq!(desk.numbers("whole"), desk.numbers("resumed"));
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let desk = Desk::new();
    desk.refuses(
        "coding-angle --variances 1,-8 -o out",
        2,
        &["variances = -8", "from 0.01 to"],
    );
    desk.refuses(
        "coding-mnist --data digits --depth 3 --steps 2 -o out",
        2,
        &["steps = 2", "from 3 to"],
    );
    desk.refuses(
        "coding-mnist --data digits --coding=false --backpropagation=false -o out",
        2,
        &["nothing to train"],
    );
    desk.refuses(
        "coding-mnist --data digits --hidden 8 --rate 1e9 -o out",
        1,
        &["diverged"],
    );
    assert!(!desk.path("out").exists());
}
