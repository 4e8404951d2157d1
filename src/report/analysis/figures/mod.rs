//! The figures of one recording. Each is `None` if the analysis behind it did not run.

mod examples;
mod forecast;
mod overview;
mod packets;
mod plasticity;
mod prediction;
mod responses;
mod robustness;
pub(super) mod small;
mod timing;

pub(super) use examples::figure as examples;
pub(super) use forecast::{carriers as forecast_shares, units as forecast_units};
pub(super) use overview::figure as overview;
pub(super) use plasticity::figure as surprise_and_change;
pub(super) use prediction::{across_conditions, single_trial, transfer};
pub(super) use responses::population;
pub(super) use robustness::figure as robustness;

use crate::analysis::Analysis;

use crate::analysis::explorer::Mean;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{capitalised, with_unit};
use crate::{Signal, Window};

/// More points than this add bytes and no information.
const MOST_POINTS: usize = 3_000;

pub(super) fn of_packets(analysis: &Analysis) -> impl Iterator<Item = Figure> {
    let figures = [packets::raster, packets::character, packets::groups];
    figures.into_iter().filter_map(|figure| figure(analysis))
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
pub(super) fn rate_axis(label: &str, signal: Signal) -> Axis {
    let axis = Axis::new(with_unit(label, signal));
    match signal {
        Signal::Counts => axis.including(0.0),
        Signal::Continuous => axis,
    }
}

pub(super) fn shading(early: Window, late: Window) -> [Layer; 2] {
    let span = |window: Window, colour: Colour| {
        Layer::spans(
            [(window.start.millis(), window.end.millis())],
            colour.faded(0.18),
        )
    };
    [
        span(early, Colour::SKY).label("early"),
        span(late, Colour::ORANGE).label("late"),
    ]
}

/// In milliseconds.
pub(super) fn bin_centres(bins: &[Window]) -> Vec<f64> {
    bins.iter()
        .map(|bin| f64::midpoint(bin.start.millis(), bin.end.millis()))
        .collect()
}

/// A named line through the means at `x`, with a band of one standard error.
pub(super) fn banded(x: &[f64], means: &[Mean], colour: Colour, label: &str) -> [Layer; 2] {
    let points = || x.iter().copied().zip(means);
    let band = points().map(|(x, own)| [x, own.mean - own.sem, own.mean + own.sem]);
    let line = points().map(|(x, own)| (x, own.mean));
    [
        Layer::band(band, colour.faded(0.2)),
        Layer::line(line, colour).label(label),
    ]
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
    Panel::new(title, axis, Axis::whole(capitalised(noun)).including(0.0))
        .with(
            Layer::histogram(null, (low - margin, high + margin), 45, Colour::GREY).label("chance"),
        )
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

/// Points on two equal axes, with the line on which they would be equal. Each comes with the unit that it belongs to.
fn identity_plot(
    title: impl Into<String>,
    [x, y]: [impl Into<String>; 2],
    points: Vec<(usize, (f64, f64))>,
) -> Panel {
    let (low, high) = limits(points.iter().flat_map(|&(_, (x, y))| [x, y]));
    let (opacity, radius) = if points.len() > 200 {
        (0.4, 2.0)
    } else {
        (0.8, 3.0)
    };
    Panel::new(title, Axis::new(x), Axis::new(y))
        .with(
            Layer::line([(low, low), (high, high)], Colour::GREY)
                .size(1.0)
                .dashed()
                .label("equal"),
        )
        .with(Layer::units(points, Colour::BLUE.faded(opacity)).size(radius))
}
