//! The figures of Whittington & Bogacz (2017).

use super::curve;
use crate::experiments::{Outcome, Table, Value};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::capitalised;

/// A column as a map over two others. The rows must run through every `x` for each `y` in turn.
pub(super) fn map(
    title: String,
    rows: &Table,
    [x, y]: [(&str, &str); 2],
    (column, full): (&str, f64),
) -> Panel {
    let axis = |(column, label): (&str, &str)| {
        let name = |(value, _): (Value, Table)| {
            format!("{}", (value.number().unwrap_or(0.0) * 1e3).round() / 1e3)
        };
        Axis::categories(label, rows.groups(column).into_iter().map(name).collect())
    };
    let line = |(_, rows): (Value, Table)| {
        rows.groups(x.0)
            .iter()
            .map(|(_, cell)| cell.last(column).unwrap_or(f64::NAN))
            .collect()
    };
    Panel::new(title, axis(x), axis(y))
        .with(Layer::grid(
            rows.groups(y.0).into_iter().map(line).collect(),
            full,
        ))
        .colour_bar(capitalised(&column.replace('_', " ")))
}

/// A stroke from `y − error` to `y + error` at each point.
pub(super) fn error_bars(points: &[(f64, f64)], errors: &[f64], colour: Colour) -> Layer {
    Layer::segments(
        points
            .iter()
            .zip(errors)
            .map(|(&(x, y), error)| [(x, y - error), (x, y + error)]),
        colour,
    )
}

pub(crate) fn angle(outcome: &Outcome) -> Vec<Figure> {
    let variances = outcome.table("angles").groups("variance");
    let axes = [
        ("hidden_weight", "Weight into the hidden node"),
        ("output_weight", "Weight into the output"),
    ];
    let maps = variances.iter().map(|(variance, rows)| {
        map(
            format!("Output variance {variance}"),
            rows,
            axes,
            ("angle_degrees", 45.0),
        )
    });
    let spread = |(index, (variance, rows)): (usize, &(Value, Table))| {
        let mut angles = rows.numbers("angle_degrees");
        angles.sort_unstable_by(f64::total_cmp);
        let shares = (1..)
            .zip(&angles)
            .map(|(rank, &angle)| (angle, 100.0 * f64::from(rank) / angles.len() as f64));
        Layer::line(shares, Colour::series(index)).label(format!("variance {variance}"))
    };
    let spreads = Panel::new(
        "All pairs of weights",
        Axis::log("Angle (degrees)"),
        Axis::new("Pairs at or below (%)"),
    )
    .with_all(variances.iter().enumerate().map(spread));
    let caption = "The angle between the weight changes of predictive coding and of backpropagation. White is 0, and the \
                   darkest blue is 45 degrees or more.";
    vec![
        Figure::new("angles", caption, maps.collect()),
        Figure::new(
            "spread",
            "The same angles, in order of size.",
            vec![spreads],
        ),
    ]
}

pub(crate) fn mnist(outcome: &Outcome) -> Vec<Figure> {
    let learning = outcome.table("learning");
    let panel = |title: &str, column: &str, axis: Axis| {
        let line = |(index, (method, rows)): (usize, (Value, Table))| {
            curve(rows.points("epoch", column), Colour::series(index)).label(method.to_string())
        };
        Panel::new(title, Axis::whole("Epoch"), axis)
            .with_all(learning.groups("method").into_iter().enumerate().map(line))
    };
    let unseen = panel(
        "Unseen images",
        &learning.columns[3],
        Axis::new("Error (%)").including(0.0),
    )
    .with(
        Layer::horizontal(1.75, Colour::GREY)
            .dashed()
            .label("published"),
    );
    let training = panel(
        "Training images",
        "train_error_percent",
        Axis::new("Error (%)").including(0.0),
    );
    let caption = "The error after each epoch, for predictive coding with each output variance and for backpropagation. The \
                   dashed line is the middle of the published final range.";
    vec![Figure::new("learning", caption, vec![unseen, training])]
}

pub(crate) fn directions(outcome: &Outcome) -> Vec<Figure> {
    let settings = outcome.table("means").groups("setting");
    let names: Vec<String> = settings
        .iter()
        .map(|(name, _)| name.to_string().replace('_', " "))
        .collect();
    let samples = outcome.table("first_run_samples").points("input", "output");
    let mut lines = Panel::new(
        "Learned lines",
        Axis::new("Input").limits(-4.0, 4.0),
        Axis::new("Output").limits(-4.0, 4.0),
    )
    .with(Layer::points(samples, Colour::GREY.faded(0.3)).size(1.3));
    for (index, (_, means)) in settings.iter().enumerate() {
        let line = |column, colour| {
            Layer::line(
                [-3.0, 3.0].map(|x| (x, x * means.last(column).unwrap_or(f64::NAN))),
                colour,
            )
        };
        lines = lines.with(line("slope", Colour::series(index)).label(&names[index]));
        lines = lines.with(line("reference_slope", Colour::INK).size(1.0).dashed());
    }
    let errors = |title: &str, column: &str| {
        let bar = |(index, (_, means)): (usize, &(Value, Table))| {
            let top = [(index as f64, means.last(column).unwrap_or(f64::NAN))];
            [
                Layer::bars(top, 0.6, Colour::series(index)),
                error_bars(&top, &means.numbers(&format!("{column}_sem")), Colour::INK),
            ]
        };
        let short = names
            .iter()
            .map(|name| name.trim_start_matches("noisy ").into())
            .collect();
        Panel::new(
            title,
            Axis::categories("Noisier node", short),
            Axis::new("RMSE").including(0.0),
        )
        .with_all(settings.iter().enumerate().flat_map(bar))
    };
    let panels = vec![
        lines,
        errors("Input predicts output", "output_rmse"),
        errors("Output predicts input", "input_rmse"),
    ];
    let caption = "(a) One run's samples, and each setting's mean line over the runs. Dashed, from shallow to steep: regression, \
                   the first principal component and inverse regression. (b, c) The test error, with its standard error.";
    vec![Figure::new("directions", caption, panels)]
}
