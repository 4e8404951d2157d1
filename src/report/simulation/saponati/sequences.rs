//! The figures of sequences, in one neuron and in a network.

use crate::experiments::{Outcome, Table, Value};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::simulation::whittington::{error_bars, map};
use crate::report::simulation::{curve, lines};

/// A mean over the epochs, with one SD either side.
fn mean_and_sd(rows: &Table, (mean, sd): (&str, &str), colour: Colour) -> [Layer; 2] {
    let means = rows.points("epoch", mean);
    let slices = rows
        .points("epoch", sd)
        .into_iter()
        .zip(rows.points(mean, sd));
    [
        Layer::band(
            slices.map(|((x, _), (y, sd))| [x, y - sd, y + sd]),
            colour.faded(0.2),
        ),
        curve(means, colour),
    ]
}

pub(crate) fn sequence(outcome: &Outcome) -> Vec<Figure> {
    let (learning, first) = (
        outcome.table("learning"),
        outcome.table("weights").filter("run", 1),
    );
    let spikes = outcome
        .table("first_run_spikes")
        .points("time_from_onset_ms", "epoch");
    let raster = Panel::new(
        "Output spikes, first run",
        Axis::new("Time from onset (ms)"),
        Axis::whole("Epoch"),
    )
    .with(Layer::vertical(0.0, Colour::GREY).dashed())
    .with(Layer::points(spikes, Colour::BLUE.faded(0.6)).size(1.2));
    let last = first
        .filter("epoch", first.last("epoch"))
        .points("input", "weight");
    let weights = Panel::new(
        "Final weights, first run",
        Axis::whole("Input"),
        Axis::new("Weight").including(0.0),
    )
    .with(Layer::points(last, Colour::BLUE).size(2.2));
    let counts = Panel::new(
        "Firing, all runs",
        Axis::whole("Epoch"),
        Axis::new("Spikes in a presentation").including(0.0),
    )
    .with_all(mean_and_sd(
        learning,
        ("mean_spikes", "sd_spikes"),
        Colour::BLUE,
    ));
    let success = Panel::new(
        "Success, all runs",
        Axis::whole("Epoch"),
        Axis::new("Runs (%)").including(0.0).including(100.0),
    )
    .with(curve(
        learning.points("epoch", "success_percent"),
        Colour::BLUE,
    ));
    let caption = "(b) Inputs are numbered in the order of the sequence, with the distractors last. (c) The mean and SD. (d) The \
                   runs in which the first input has the largest weight and the latency is under 20 ms.";
    vec![Figure::new(
        "sequence",
        caption,
        vec![raster, weights, counts, success],
    )]
}

pub(crate) fn sequence_adam(outcome: &Outcome) -> Vec<Figure> {
    let panel = |title, column: &str| {
        let layers = |(index, (length, rows)): (usize, (Value, Table))| {
            let [band, line] = mean_and_sd(
                &rows,
                (column, &format!("{column}_sd")),
                Colour::series(index),
            );
            [band, line.label(format!("{length} in sequence"))]
        };
        Panel::new(
            title,
            Axis::whole("Epoch"),
            Axis::new("Relative to epoch 0"),
        )
        .with_all(
            outcome
                .table("learning")
                .groups("length")
                .into_iter()
                .enumerate()
                .flat_map(layers),
        )
    };
    let panels = vec![
        panel("Prediction error", "loss"),
        panel("Depolarisation", "depolarisation"),
    ];
    vec![Figure::new(
        "adam",
        "The mean and SD over the runs.",
        panels,
    )]
}

pub(crate) fn recall(outcome: &Outcome) -> Vec<Figure> {
    let (examples, mut learning) = (outcome.table("examples"), outcome.table("learning").clone());
    let highest = |table: &Table, column| table.numbers(column).into_iter().fold(0.0, f64::max);
    let (neurons, end) = (highest(&learning, "cue"), highest(examples, "time_ms"));
    let raster = |(case, title): (&str, &str)| {
        let ticks = examples
            .filter("case", case)
            .points("time_ms", "neuron")
            .into_iter();
        Panel::new(
            title,
            Axis::new("Time (ms)").limits(0.0, end + 5.0),
            Axis::whole("Neuron").limits(0.3, neurons + 0.7),
        )
        .with(Layer::segments(
            ticks.map(|(ms, neuron)| [(ms, neuron - 0.35), (ms, neuron + 0.35)]),
            Colour::BLUE,
        ))
    };
    let cases = [
        ("before", "Before: cue of two"),
        ("learning", "Before: whole input"),
        ("after", "After: cue of two"),
        ("uncued", "After: no cue"),
    ];
    let chosen = "Chosen examples: the first run in which recall works, or the first run if none does. (d) is the uncued pass in \
                  which most neurons fired. The next figure has all runs.";

    learning.rows.retain(|row| row[1] != 0.into());
    let duration = Panel::new(
        "With the whole input",
        Axis::whole("Epoch"),
        Axis::new("Duration (ms)").including(0.0),
    )
    .with_all(mean_and_sd(
        &learning.filter("cue", neurons),
        ("mean_duration_ms", "sd_duration_ms"),
        Colour::BLUE,
    ));
    let recalled = Panel::new(
        "Recall",
        Axis::whole("Epoch"),
        Axis::new("Runs (%)").including(0.0).including(100.0),
    )
    .with_all(lines(
        &learning,
        "cue",
        ("epoch", "recall_percent"),
        |cue| format!("cue {cue}"),
    ));
    let first = outcome
        .table("weights")
        .filter("run", examples.last("run").unwrap_or(1.0));
    let full = first
        .numbers("weight")
        .iter()
        .fold(f64::MIN_POSITIVE, |most, weight| weight.abs().max(most));
    let weights = map(
        "Final weights, example run".into(),
        &first,
        [("neuron", "Neuron"), ("synapse", "Synapse")],
        ("weight", full),
    );
    let smallest = smallest_cue(outcome.table("smallest_cue"));
    let caption = format!(
        "(a) The mean and SD over the runs. (b) The runs in which a cue of that many groups makes nearly all neurons fire. \
         (c) The inputs' synapses come first, then those from other neurons in order. The darkest blue is {full:.3}, and orange \
         is negative. (d) The median and the quartiles, over the runs that recall from any cue."
    );
    vec![
        Figure::new("examples", chosen, cases.map(raster).into()).row_height(240.0),
        Figure::new(
            "recall",
            caption,
            vec![duration, recalled, weights, smallest],
        ),
    ]
}

fn smallest_cue(rows: &Table) -> Panel {
    let lower = rows.points("epoch", "lower_quartile");
    let slices = lower.into_iter().zip(rows.numbers("upper_quartile"));
    Panel::new(
        "The smallest cue that recalls",
        Axis::whole("Epoch"),
        Axis::whole("Groups").including(0.0),
    )
    .with(Layer::band(
        slices.map(|((epoch, low), high)| [epoch, low, high]),
        Colour::BLUE.faded(0.2),
    ))
    .with(curve(rows.points("epoch", "median_cue"), Colour::BLUE))
}

pub(crate) fn recall_groups(outcome: &Outcome) -> Vec<Figure> {
    let groups = outcome.table("groups");
    let mut varied = groups.clone();
    varied.rows.retain(|row| !row.contains(&Value::Empty));
    let panel = |title: &str, score: &str| {
        let mean = format!("mean_{score}");
        let means = groups.points("groups", &mean);
        let spread = error_bars(
            &varied.points("groups", &mean),
            &varied.numbers(&format!("sd_{score}")),
            Colour::BLUE,
        );
        // One range for both panels, unless a score leaves it.
        let spikes = Axis::new("Spikes of a neuron")
            .including(-0.1)
            .including(1.2);
        Panel::new(title, Axis::whole("Groups that a neuron draws"), spikes).with_all([
            spread,
            curve(means.clone(), Colour::BLUE),
            Layer::points(means, Colour::BLUE).size(3.6),
        ])
    };
    let panels = vec![
        panel("With the whole sequence", "whole_spikes"),
        panel("After a cue of two", "spikes"),
    ];
    let caption = "The mean and SD over the runs. The authors' script gives the score on the left.";
    vec![Figure::new("groups", caption, panels)]
}

pub(crate) fn sequence_sweep(outcome: &Outcome) -> Vec<Figure> {
    let panel = |(varied, rows): (Value, Table)| {
        let name = varied.to_string();
        let (title, axis) = match name.as_str() {
            "tau-m" => ("Membrane", Axis::new("τm (ms)")),
            "threshold" => ("Threshold", Axis::new("Voltage")),
            "initial-weight" => ("Start", Axis::log("Initial weight")),
            "length" => ("Length", Axis::whole("Inputs in the sequence")),
            "jitter" => ("Jitter alone", Axis::new("Largest shift (ms)")),
            "background" => ("Background alone", Axis::new("Rates below (Hz)")),
            _ => ("Distractors", Axis::whole("Inputs")),
        };
        let points = rows.points("value", "success_percent");
        Panel::new(title, axis, Axis::new("Success (%)").limits(-4.0, 104.0))
            .with(curve(points.clone(), Colour::BLUE))
            .with(Layer::points(points, Colour::BLUE).size(3.6))
    };
    let panels = outcome
        .table("sweep")
        .groups("varied")
        .into_iter()
        .map(panel);
    let caption =
        "The runs in which the first input has the largest weight and the latency is under 20 ms.";
    vec![Figure::new("sweep", caption, panels.collect()).row_height(240.0)]
}
