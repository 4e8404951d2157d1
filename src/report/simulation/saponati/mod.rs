//! The figures of Saponati & Vinck (2023).

mod sequences;

pub(crate) use sequences::{recall, recall_groups, sequence, sequence_adam, sequence_sweep};

use super::whittington::{error_bars, map};
use super::{curve, lines};
use crate::experiments::{Outcome, Table, Value};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};

const RATIO: &str = "Final / initial weight";

pub(crate) fn anticipation(outcome: &Outcome) -> Vec<Figure> {
    let (inputs, starts) = (
        outcome.table("inputs").numbers("time_ms"),
        outcome.table("weights").groups("start"),
    );
    let voltage = Panel::new(
        "Voltage, middle start",
        Axis::new("Time (ms)"),
        Axis::new("Voltage"),
    )
    .with_all(
        inputs
            .iter()
            .map(|&ms| Layer::vertical(ms, Colour::GREY).dashed()),
    )
    .with_all(lines(
        outcome.table("voltage"),
        "epoch",
        ("time_ms", "voltage"),
        |epoch| format!("epoch {epoch}"),
    ));
    let mut weights = Panel::new(
        "Weights",
        Axis::whole("Epoch"),
        Axis::new("Weight").including(0.0),
    );
    let mut spikes = Panel::new(
        "Output spikes",
        Axis::whole("Epoch").including(0.0),
        Axis::new("Time (ms)").including(0.0),
    )
    .with_all(
        inputs
            .iter()
            .map(|&ms| Layer::horizontal(ms, Colour::GREY).dashed()),
    );
    let mut flow = flow_field(outcome.table("flow"));
    for (index, (start, rows)) in starts.iter().enumerate() {
        let (colour, fired) = (
            Colour::series(index),
            outcome.table("spikes").filter("start", start.clone()),
        );
        weights = weights
            .with(Layer::line(rows.points("epoch", "w1"), colour).label(format!("from {start}")));
        weights = weights.with(Layer::line(rows.points("epoch", "w2"), colour).dashed());
        spikes = spikes.with(Layer::points(fired.points("epoch", "time_ms"), colour).size(1.4));
        flow =
            flow.with(Layer::line(rows.points("w1", "w2"), colour).label(format!("from {start}")));
    }
    let caption = "Dashed grey lines mark the two inputs. (b) Solid lines are the first input's weight, and dashed lines the \
                   second's. (d) Each stroke leaves its dot in the direction that those weights move. Coloured lines are the \
                   runs of (b).";
    vec![
        Figure::new(
            "anticipation",
            caption,
            vec![voltage, weights, spikes, flow],
        )
        .row_height(360.0),
    ]
}

fn flow_field(flow: &Table) -> Panel {
    let stroke = |((x, y), (dx, dy)): ((f64, f64), (f64, f64))| {
        let scale = 0.006 / dx.hypot(dy);
        [(x, y), (x + scale * dx, y + scale * dy)]
    };
    let strokes = flow
        .points("w1", "w2")
        .into_iter()
        .zip(flow.points("w1_change", "w2_change"))
        .map(stroke);
    let dots = |ahead: bool, colour| {
        Layer::points(flow.filter("ahead", ahead).points("w1", "w2"), colour).size(2.0)
    };
    Panel::new(
        "Flow field",
        Axis::new("First weight").including(0.0),
        Axis::new("Second weight").including(0.0),
    )
    .with(Layer::segments(strokes, Colour::GREY).size(1.0))
    .with_all([
        dots(false, Colour::GREY),
        dots(true, Colour::INK).label("fires before the second input"),
    ])
}

pub(crate) fn asymmetry(outcome: &Outcome) -> Vec<Figure> {
    let table = outcome.table("asymmetry");
    let full = table
        .numbers("index")
        .iter()
        .fold(f64::MIN_POSITIVE, |most, index| index.abs().max(most));
    let axes = [
        ("w1", "Initial first weight"),
        ("w2", "Initial second weight"),
    ];
    let panel = |(epoch, rows): (Value, Table)| {
        map(
            format!("After {epoch} epochs"),
            &rows,
            axes,
            ("index", full),
        )
    };
    let caption = format!(
        "The asymmetry index. White is 0, the darkest blue is {full:.3}, and orange is negative."
    );
    vec![
        Figure::new(
            "asymmetry",
            caption,
            table.groups("epoch").into_iter().map(panel).collect(),
        )
        .row_height(380.0),
    ]
}

pub(crate) fn window(outcome: &Outcome) -> Vec<Figure> {
    let sides = |(index, (tau_m, rows)): (usize, (Value, Table))| {
        let (before, after) = rows
            .points("delay_ms", "weight_ratio")
            .into_iter()
            .partition(|&(delay, _)| delay < 0.0);
        [
            curve(before, Colour::series(index)).label(format!("τm = {tau_m} ms")),
            curve(after, Colour::series(index)),
        ]
    };
    let panel = Panel::new(
        "The weak input's change",
        Axis::new("Delay of the weak input (ms)"),
        Axis::new(RATIO),
    )
    .with_all([
        Layer::horizontal(1.0, Colour::GREY).dashed(),
        Layer::vertical(0.0, Colour::GREY).dashed(),
    ])
    .with_all(
        outcome
            .table("window")
            .groups("tau_m_ms")
            .into_iter()
            .enumerate()
            .flat_map(sides),
    );
    let caption = "At negative delays the weak input comes before the strong one.";
    vec![Figure::new("window", caption, vec![panel]).row_height(380.0)]
}

pub(crate) fn protocols(outcome: &Outcome) -> Vec<Figure> {
    let layers = |protocol: &str, label: &str, colour: Colour| {
        let rows = outcome.table("protocols").filter("protocol", protocol);
        let measured = rows.points("hz_or_spikes", "experiment");
        [
            Layer::line(rows.points("hz_or_spikes", "model"), colour).label(label),
            error_bars(&measured, &rows.numbers("error_bar"), colour),
            Layer::points(measured, colour).size(3.6),
        ]
    };
    let panel = |title, x| {
        Panel::new(title, Axis::whole(x), Axis::new(RATIO))
            .with(Layer::horizontal(1.0, Colour::GREY).dashed())
    };
    let panels = vec![
        panel("A burst of three", "Frequency in the burst (Hz)")
            .with_all(layers("pre_post_burst", "pre-post", Colour::BLUE))
            .with_all(layers("post_pre_burst", "post-pre", Colour::ORANGE)),
        panel("Post-pre-post", "Strong spikes").with_all(layers(
            "spike_count",
            "model",
            Colour::BLUE,
        )),
        panel("Five post-pre pairs", "Frequency (Hz)").with_all(layers(
            "pairing_frequency",
            "model",
            Colour::BLUE,
        )),
    ];
    let caption = "Lines are the model. Dots and bars are published measurements in slices: Nevian & Sakmann 2006 in (a), and \
                   Froemke et al. 2006 in (b) and (c).";
    vec![Figure::new("protocols", caption, panels)]
}

pub(crate) fn initial_weight(outcome: &Outcome) -> Vec<Figure> {
    let points = outcome
        .table("ratios")
        .points("initial_weight", "weight_ratio");
    let panel = Panel::new(
        "The weak input's change",
        Axis::new("Initial weight"),
        Axis::new(RATIO),
    )
    .with(Layer::horizontal(1.0, Colour::GREY).dashed())
    .with_all([
        Layer::line(points.clone(), Colour::BLUE),
        Layer::points(points, Colour::BLUE).size(3.6),
    ]);
    vec![Figure::new(
        "initial-weight",
        "The weak input comes 4 ms before the strong one.",
        vec![panel],
    )]
}

pub(crate) fn favoured_units(outcome: &Outcome) -> Vec<Figure> {
    let units = outcome.table("units");
    let panel = |title, column, label| {
        let dots = |above: bool, colour| {
            Layer::points(
                units
                    .filter("above_all_shifted", above)
                    .points(column, "weight"),
                colour,
            )
        };
        Panel::new(
            title,
            Axis::new(label).including(0.0),
            Axis::new("Learned weight").including(0.0),
        )
        .with_all([
            dots(false, Colour::GREY).label("other units"),
            dots(true, Colour::BLUE).label("above all shifted runs"),
        ])
    };
    let top = units
        .numbers("shifted_median")
        .into_iter()
        .fold(0.0, f64::max);
    let control = panel(
        "Against the control",
        "shifted_median",
        "Median weight with shifted spikes",
    )
    .with(
        Layer::line([(0.0, 0.0), (top, top)], Colour::GREY)
            .dashed()
            .label("equal"),
    );
    let caption = "Each dot is a unit. On the dashed line, its timing relative to the other units makes no difference.";
    vec![Figure::new(
        "units",
        caption,
        vec![
            control,
            panel("Against firing rate", "rate_hz", "Rate (spikes/s)"),
        ],
    )]
}
