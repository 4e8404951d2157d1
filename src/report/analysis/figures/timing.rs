//! The time course of the response, for as long as it lasts.

use crate::analysis::timing::{Bin, Timing};
use crate::report::figure::{Axis, Colour, Layer, Panel};
use crate::{Time, Window};

const SHORTEST: Time = Time::from_millis(150);
/// Longer spans are drawn in wider bins.
const MOST_POINTS: usize = 70;

/// From before the stimulus until well after the peak and after `at_least`, as far as the response was followed.
pub(super) fn shown_span(timing: &Timing, at_least: Time) -> Window {
    let past_peak = timing
        .response
        .map_or(Time::ZERO, |response| response.peak * 5 / 2);
    let end = SHORTEST
        .max(past_peak)
        .min(timing.followed())
        .max(at_least + at_least / 10);
    let first = timing
        .bins()
        .first()
        .map_or(Time::ZERO, |bin| bin.window.start);
    // Whoever cut the bins chose what is worth seeing.
    match timing.given_bins() {
        Some(_) => Window::new(first, timing.followed()),
        None => Window::new(first.max(-end / 4), end),
    }
}

pub(super) fn curve(timing: &Timing, span: Window, value: fn(&Bin) -> f64) -> Vec<(f64, f64)> {
    let shown: Vec<&Bin> = timing
        .bins()
        .iter()
        .filter(|bin| span.contains(bin.centre))
        .collect();
    let mean = |bins: &[&Bin], of: &dyn Fn(&Bin) -> f64| {
        bins.iter().map(|bin| of(bin)).sum::<f64>() / bins.len() as f64
    };
    let joined = shown.chunks_exact(shown.len().div_ceil(MOST_POINTS).max(1));
    joined
        .map(|bins| (mean(bins, &|bin| bin.centre.millis()), mean(bins, &value)))
        .collect()
}

pub(super) fn energy(timing: &Timing) -> Panel {
    let span = shown_span(
        timing,
        timing
            .response
            .and_then(|response| response.end)
            .unwrap_or_default(),
    );
    let x =
        Axis::new("Time from stimulus onset (ms)").limits(span.start.millis(), span.end.millis());
    let onset = timing
        .response
        .map(|response| Layer::vertical(response.onset.millis(), Colour::VERMILION).label("onset"));
    Panel::new(
        "Departure from rest, up or down",
        x,
        Axis::new("Energy").including(0.0),
    )
    .with(Layer::horizontal(0.0, Colour::GREY.faded(0.6)))
    .with_all(onset)
    .with(Layer::line(curve(timing, span, |bin| bin.energy), Colour::INK).label("all units"))
}
