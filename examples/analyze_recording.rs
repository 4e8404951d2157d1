//! Reads a recording, analyses it, prints the main numbers and writes the report.
//!
//! ```text
//! cargo run --release --example analyze_recording -- fixtures/synthetic result
//! ```

use spikecast::analysis::{Outcome, Settings, analyze};
use spikecast::io::{ReadOptions, read_recording};
use spikecast::report::write_analysis;
use spikecast::{Silent, Window};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, output] = arguments.as_slice() else {
        return Err("give a recording and a result folder".into());
    };
    let recording = read_recording(input, &ReadOptions::default())?;

    let mut settings = Settings::default();
    settings.late = Window::from_millis(30, 50);
    let analysis = analyze(&recording, &settings, 0, &Silent)?;

    match &analysis.summary().prediction {
        Outcome::Ok(prediction) => println!(
            "mean r = {:.2}: {:?}",
            prediction.same_trials.mean_r, prediction.verdict
        ),
        Outcome::Skipped(skip) => println!("no prediction: {}", skip.reason),
    }
    for unit in analysis
        .units()
        .iter()
        .filter(|unit| unit.prediction_disjoint.is_some_and(|test| test.q <= 0.05))
    {
        println!("unit {} is predictable on its own", unit.name);
    }
    Ok(write_analysis(&analysis, input, output)?)
}
