//! The figures of one recording. Each is `None` if the analysis behind it did not run.

mod examples;
mod forecast;
mod overview;
mod packets;
mod plasticity;
mod prediction;
mod responses;
mod robustness;
mod timing;

use ndarray::ArrayView1;

pub(super) use forecast::units as forecast_units;
pub(super) use overview::figure as overview;

use crate::analysis::Analysis;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::with_unit;
use crate::{Signal, Time, Window};

/// More points than this add bytes and no information.
const MOST_POINTS: usize = 3_000;

pub(super) fn sections(analysis: &Analysis) -> [(&'static str, Vec<Option<Figure>>); 6] {
    [
        ("Responses", vec![responses::population(analysis)]),
        (
            "Packets",
            vec![
                packets::raster(analysis),
                packets::character(analysis),
                packets::groups(analysis),
            ],
        ),
        (
            "Paper's predictor",
            vec![
                examples::figure(analysis),
                prediction::across_conditions(analysis),
                prediction::single_trial(analysis),
            ],
        ),
        ("Transfer", vec![prediction::transfer(analysis)]),
        (
            "Plasticity",
            vec![
                super::learning::size_figure(analysis),
                super::learning::rule_figure(analysis),
                plasticity::figure(analysis),
            ],
        ),
        ("Robustness", vec![robustness::figure(analysis)]),
    ]
}

/// At most `MOST_POINTS` of the items, taken evenly, and a sentence for the caption if any were dropped.
fn thinned<T>(items: Vec<T>) -> (Vec<T>, String) {
    match items.len().div_ceil(MOST_POINTS) {
        0 | 1 => (items, String::new()),
        step => {
            // A prime step cannot fall in with the number of conditions and show only some of them.
            let step = (step..)
                .find(|n| (2..*n).all(|divisor| n % divisor != 0) && *n > 3)
                .unwrap_or(step);
            (
                items.into_iter().step_by(step).collect(),
                format!(" One point in {step} is drawn."),
            )
        }
    }
}

/// A rate begins at zero. A continuous signal has no zero of its own.
fn rate_axis(label: &str, signal: Signal) -> Axis {
    let axis = Axis::new(with_unit(label, signal));
    match signal {
        Signal::Counts => axis.including(0.0),
        Signal::Continuous => axis,
    }
}

fn shading(early: Window, late: Window) -> [Layer; 2] {
    let span = |window: Window, colour: Colour| {
        Layer::spans(
            [(window.start.millis(), window.end.millis())],
            colour.faded(0.25),
        )
    };
    [
        span(early, Colour::SKY).label("early"),
        span(late, Colour::ORANGE).label("late"),
    ]
}

/// Rates in bins from `start`, as points at the bins' centres.
fn profile(rates: ArrayView1<f64>, bins: &[Window], start: Time) -> Vec<(f64, f64)> {
    let centres = bins
        .iter()
        .map(|bin| (start + bin.start + bin.duration() / 2).millis());
    centres.zip(rates.iter().copied()).collect()
}

fn limits(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
            (low.min(value), high.max(value))
        })
}

/// The distribution of a statistic under its null, with the observed value.
fn against_null(title: &str, axis: Axis, noun: &str, null: &[f64], observed: f64) -> Panel {
    let (low, high) = limits(null.iter().copied().chain([observed]));
    let margin = if high > low { 0.02 * (high - low) } else { 0.5 };
    Panel::new(
        title,
        axis,
        Axis::whole(format!("Number of {noun}")).including(0.0),
    )
    .with(Layer::histogram(null, (low - margin, high + margin), 45, Colour::GREY).label(noun))
    .with(
        Layer::vertical(observed, Colour::VERMILION)
            .size(2.0)
            .label("observed"),
    )
}

/// Each unit's correlation, with their mean and its chance level.
fn histogram_of_r(title: &str, label: &str, r: &[f64], chance: Option<f64>, reach: f64) -> Panel {
    Panel::new(
        title,
        Axis::new(label).limits(-reach, reach),
        Axis::whole("Number of units").including(0.0),
    )
    .with(Layer::histogram(
        r,
        (-reach, reach),
        20,
        Colour::BLUE.faded(0.8),
    ))
    .with_all(crate::stats::mean(r).map(|mean| {
        Layer::vertical(mean, Colour::VERMILION)
            .size(2.0)
            .label("mean")
    }))
    .with_all(chance.map(|chance| {
        Layer::vertical(chance, Colour::INK)
            .size(1.4)
            .dashed()
            .label("chance")
    }))
}

/// Points on two equal axes, with the line on which they would be equal.
fn identity_plot(
    title: impl Into<String>,
    [x, y]: [impl Into<String>; 2],
    points: Vec<(f64, f64)>,
) -> Panel {
    let (low, high) = limits(points.iter().flat_map(|&(x, y)| [x, y]));
    let (opacity, radius) = if points.len() > 200 {
        (0.4, 2.0)
    } else {
        (0.8, 3.0)
    };
    Panel::new(title, Axis::new(x), Axis::new(y))
        .with(
            Layer::line([(low, low), (high, high)], Colour::GREY)
                .size(1.0)
                .dashed(),
        )
        .with(Layer::points(points, Colour::BLUE.faded(opacity)).size(radius))
}
