//! The figures of Luczak et al. (2022) and Luczak & Kubo (2021).

use super::{curve, lines};
use crate::experiments::{Outcome, Table, Value};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};

pub(crate) fn mnist(outcome: &Outcome) -> Vec<Figure> {
    let (learning, epochs) = (
        outcome.table("learning"),
        outcome.table("traces").groups("epoch"),
    );
    let mut panels: Vec<Panel> = epochs
        .iter()
        .map(|(epoch, rows)| {
            traces(
                format!("Outputs after epoch {epoch}"),
                &rows.filter("layer", "output"),
                "unit",
            )
        })
        .collect();
    panels.extend(epochs.last().map(|(_, rows)| {
        traces(
            "A hidden unit, five images".into(),
            &rows.filter("layer", "hidden"),
            "image",
        )
    }));
    let caption = "Activity during one presentation of an image that the network never trained on. Solid lines are the \
                   free phase and dashed lines the clamped phase. Each dot is a unit's prediction, from its first steps, \
                   of where its free phase ends.";

    let scatter = Panel::new(
        "Predicted against actual",
        Axis::new("Actual final activity"),
        Axis::new("Predicted final activity"),
    )
    .with(
        Layer::line([(0.0, 0.0), (1.0, 1.0)], Colour::GREY)
            .dashed()
            .label("equal"),
    )
    .with(
        Layer::points(
            outcome.table("predictions").points("actual", "predicted"),
            Colour::BLUE.faded(0.35),
        )
        .size(1.6),
    );
    let scored = &learning.columns[2];
    let errors = Panel::new("Learning", Axis::whole("Epoch"), Axis::log("Error (%)"))
        .with(
            curve(
                learning.points("epoch", "train_error_percent"),
                Colour::BLUE,
            )
            .label("train"),
        )
        .with(
            curve(learning.points("epoch", scored), Colour::ORANGE)
                .label(scored.trim_end_matches("_error_percent")),
        );
    let learned = "(a) The first hidden units on unseen images after the last epoch; units.csv has the correlation of every \
                   unit. (b) The error over training.";
    vec![
        Figure::new("traces", caption, panels),
        Figure::new("learning", learned, vec![scatter, errors]),
    ]
}

pub(crate) fn mnist_seeds(outcome: &Outcome) -> Vec<Figure> {
    let curves = errors_by_network(outcome.table("learning"), "mean_test_error_percent");
    let networks = outcome.table("runs").groups("network");
    let names = networks.iter().map(|(name, _)| name.to_string()).collect();
    let dots = |column: &str, shift: f64, colour: Colour| {
        let mut points = Vec::new();
        for (index, (_, runs)) in networks.iter().enumerate() {
            points.extend(
                runs.numbers(column)
                    .into_iter()
                    .map(|error| (error, index as f64 + shift)),
            );
        }
        Layer::points(points, colour.faded(0.7)).size(3.6)
    };
    let runs = Panel::new(
        "Each run",
        Axis::new("Test error (%)"),
        Axis::categories("", names),
    )
    .with(dots("last_test_error_percent", 0.1, Colour::BLUE).label("last"))
    .with(dots("best_test_error_percent", -0.1, Colour::ORANGE).label("best of the last epochs"));
    let caption = "(a) The mean over the seeds. (b) A best score is chosen on the test set, and so is too good.";
    vec![Figure::new("seeds", caption, vec![curves, runs]).row_height(360.0)]
}

pub(crate) fn mnist_layers(outcome: &Outcome) -> Vec<Figure> {
    let learning = outcome.table("learning");
    let curves = errors_by_network(learning, &learning.columns[2]);
    let caption = "All networks see the same images in the same order.";
    vec![Figure::new("layers", caption, vec![curves]).row_height(360.0)]
}

fn errors_by_network(learning: &Table, column: &str) -> Panel {
    Panel::new(
        "Learning",
        Axis::whole("Epoch"),
        Axis::log("Error on unseen images (%)"),
    )
    .with_all(lines(
        learning,
        "network",
        ("epoch", column),
        Value::to_string,
    ))
}

fn traces(title: String, rows: &Table, by: &str) -> Panel {
    let layers = rows
        .groups(by)
        .into_iter()
        .enumerate()
        .flat_map(|(index, (_, rows))| {
            let colour = Colour::series(index);
            [
                Layer::line(rows.points("step", "clamped"), colour.faded(0.7))
                    .size(1.0)
                    .dashed(),
                Layer::line(rows.points("step", "free"), colour),
                Layer::points(rows.points("step", "predicted").pop(), colour).size(3.6),
            ]
        });
    Panel::new(title, Axis::whole("Step"), Axis::new("Activity"))
        .with_all(layers)
        .with(Layer::line([], Colour::INK).label("free"))
        .with(
            Layer::line([], Colour::INK)
                .size(1.0)
                .dashed()
                .label("clamped"),
        )
        .with(Layer::points([], Colour::INK).label("predicted"))
}

pub(crate) fn surprise_change(outcome: &Outcome) -> Vec<Figure> {
    let (units, epochs) = (outcome.table("units"), outcome.table("epochs"));
    let scatter = Panel::new(
        "Hidden units",
        Axis::new("Surprise (clamped − predicted)"),
        Axis::new("Change in clamped activity"),
    )
    .with_all([
        Layer::horizontal(0.0, Colour::GREY),
        Layer::vertical(0.0, Colour::GREY),
    ])
    .with(Layer::points(units.points("surprise", "change"), Colour::BLUE.faded(0.5)).size(2.0));
    let over_time = Panel::new(
        "Each pair of epochs",
        Axis::whole("Earlier epoch"),
        Axis::new("Correlation").including(0.0),
    )
    .with(
        Layer::horizontal(0.35, Colour::GREY)
            .dashed()
            .label("published"),
    )
    .with(curve(epochs.points("epoch", "r"), Colour::BLUE).label("same images"))
    .with(
        curve(
            epochs.points("epoch", "r_on_separate_images"),
            Colour::ORANGE,
        )
        .label("separate images"),
    );
    let caption = "(a) Each hidden unit's mean surprise after one epoch, and its change by the end of the next. (b) That \
                   correlation for every pair of epochs up to it.";
    vec![Figure::new(
        "surprise-change",
        caption,
        vec![scatter, over_time],
    )]
}

pub(crate) fn adaptation(outcome: &Outcome) -> Vec<Figure> {
    let at_rate = |(rate, rows): (Value, Table)| {
        Panel::new(
            format!("Learning rate {rate}"),
            Axis::whole("Update").including(0.0),
            Axis::new("Test accuracy (%)").limits(0.0, 100.0),
        )
        .with_all(lines(
            &rows,
            "strength",
            ("update", "test_accuracy_percent"),
            |strength| format!("adaptation {strength}"),
        ))
    };
    let comparison = outcome
        .table("accuracy")
        .groups("rate")
        .into_iter()
        .map(at_rate)
        .collect();
    let caption = "Accuracy with and without adaptation at matched learning rates. A run that diverged ends early.";
    let surprise = outcome.table("surprise");
    let accuracy = surprise.points("update", "train_accuracy_percent");
    vec![
        Figure::new("adaptation", caption, comparison),
        surprise_figure("Update", accuracy, surprise.points("update", "surprise")),
    ]
}

fn surprise_figure(time: &str, accuracy: Vec<(f64, f64)>, surprise: Vec<(f64, f64)>) -> Figure {
    let (accuracy_axis, surprise_axis) = (
        Axis::new("Accuracy (%)"),
        Axis::new("Mean surprise").including(0.0),
    );
    let both: Vec<_> = accuracy
        .iter()
        .zip(&surprise)
        .map(|(accuracy, surprise)| (accuracy.1, surprise.1))
        .collect();
    let panels = vec![
        Panel::new("Accuracy", Axis::whole(time), accuracy_axis.clone())
            .with(curve(accuracy, Colour::BLUE)),
        Panel::new("Surprise", Axis::whole(time), surprise_axis.clone())
            .with(curve(surprise, Colour::BLUE)),
        Panel::new("One against the other", accuracy_axis, surprise_axis)
            .with(Layer::points(both, Colour::BLUE.faded(0.6))),
    ];
    Figure::new(
        "surprise",
        "Surprise is the absolute difference between clamped and predicted activity, over all units.",
        panels,
    )
}

pub(crate) fn cifar(outcome: &Outcome) -> Vec<Figure> {
    let learning = outcome.table("learning");
    let (scored, predictive) = (
        learning.columns[2].as_str(),
        learning.filter("method", "predictive"),
    );
    let errors = Panel::new(
        "Learning",
        Axis::whole("Epoch"),
        Axis::new("Error (%)").limits(0.0, 100.0),
    )
    .with_all(lines(
        learning,
        "method",
        ("epoch", scored),
        Value::to_string,
    ))
    .with(
        Layer::horizontal(90.0, Colour::GREY)
            .dashed()
            .label("chance"),
    );
    let mut figures = vec![Figure::new(
        "learning",
        "The error on unseen images after each epoch.",
        vec![errors],
    )];
    if !predictive.rows.is_empty() {
        let accuracy = predictive
            .points("epoch", scored)
            .into_iter()
            .map(|(epoch, error)| (epoch, 100.0 - error))
            .collect();
        figures.push(surprise_figure(
            "Epoch",
            accuracy,
            predictive.points("epoch", "surprise"),
        ));
    }
    figures
}

pub(crate) fn energy(outcome: &Outcome) -> Vec<Figure> {
    let mut shown = outcome.table("exponents").clone();
    shown.rows.retain(|row| {
        row[1]
            .number()
            .is_some_and(|beta| [1.7, 2.0, 2.7].contains(&beta))
    });
    let panel = |title, column, label| {
        Panel::new(
            title,
            Axis::new("Exponent of the cost, β1"),
            Axis::new(label),
        )
        .with_all(lines(&shown, "beta_2", ("beta_1", column), |beta| {
            format!("β2 = {beta}")
        }))
    };
    let panels = vec![
        panel("Correlation", "r", "r"),
        panel("Direction", "same_sign_percent", "Same sign (%)"),
    ];
    let caption = "The linear rule (Eq. 7) against the gradient (Eq. 6), over the exponents that the paper allows.";
    vec![Figure::new("linearisation", caption, panels)]
}
