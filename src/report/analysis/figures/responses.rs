//! The population's response, with the windows of the paper's analyses.

use super::{banded, bin_centres, rate_axis, shading, timing};
use crate::analysis::Analysis;
use crate::analysis::responses::{Edge, Responses};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{count, window, with_unit};

const START_MS: f64 = -50.0;

pub(in crate::report::analysis) fn population(analysis: &Analysis) -> Option<Figure> {
    let responses = analysis.stages.responses.ok()?;
    let windows = responses.windows();
    let activity = analysis.explorer.activity.as_ref()?;
    let whose = if analysis.stages.forecast.ok().is_some() {
        ", and the windows of the best forecast"
    } else {
        ""
    };
    let mut panels = vec![
        mean_response(analysis, &with_unit("Rate per unit", analysis.signal))?,
        rates(responses, activity.baseline()),
    ];
    let mut caption = format!(
        "(a) The mean of all units over {} trials, with its standard error over units{whose}. (b) The same in {} bins, with the windows of the paper's analyses. The early \
         one ({}) should lie on the response, and the late one ({}) after it. Unobserved time is blank.",
        count(activity.sample.trials.len()),
        if analysis.is_binned {
            "the given"
        } else {
            "1 ms"
        },
        window(windows.early.shifted(responses.latency)),
        window(windows.late.shifted(responses.latency))
    );
    if let Some(timing) = analysis.stages.timing.ok() {
        panels.push(timing::energy(timing));
        caption += " (c) The energy from which the response's onset is read: each unit's squared departure \
                    from its resting rate, summed over units.";
    }
    Some(Figure::new("population-response", caption, panels))
}

fn rates(responses: &Responses, baseline: Option<f64>) -> Panel {
    let windows = responses.windows();
    let span = responses.population[0].span();
    let start_ms = if responses.given_bins.is_some() {
        span.start.millis()
    } else {
        START_MS
    };
    let curves = responses.population.iter().map(|response| {
        let colour = if response.edge == Edge::Onset {
            Colour::INK
        } else {
            Colour::GREEN
        };
        let points = response.curve().filter(|point| point.time_ms >= start_ms);
        Layer::line(points.map(|point| (point.time_ms, point.rate_hz)), colour)
            .size(1.0)
            .label(response.edge.name())
    });
    let label = if responses.trials.has_offsets() {
        "Time from onset or offset (ms)"
    } else {
        "Time from stimulus onset (ms)"
    };
    let x = Axis::new(label).limits(start_ms, span.end.millis());
    Panel::new(
        "The paper's windows",
        x,
        rate_axis("Rate per unit", responses.signal),
    )
    .with_all(shading(
        windows.early.shifted(responses.latency),
        windows.late.shifted(responses.latency),
    ))
    .with(Layer::vertical(0.0, Colour::GREY))
    .with_all(baseline.map(|rate| {
        Layer::horizontal(rate, Colour::GREY)
            .dashed()
            .label("baseline")
    }))
    .with_all(curves)
}

/// The mean unit's response to all stimuli.
pub(super) fn mean_response(analysis: &Analysis, y_label: &str) -> Option<Panel> {
    let activity = analysis.explorer.activity.as_ref()?;
    let (sample, span) = (&activity.sample, activity.sample.bins.span());
    let x = Axis::new("Time from stimulus (ms)").limits(span.start.millis(), span.end.millis());
    let baseline = activity.baseline().map(|rate| {
        Layer::horizontal(rate, Colour::GREY)
            .dashed()
            .label("baseline")
    });
    let panel = Panel::new("Response", x, Axis::new(y_label))
        .with_all(banded(
            &bin_centres(sample.bins.windows()),
            &activity.population(),
            Colour::INK,
            "mean",
        ))
        .with_all(baseline)
        .with_all(
            sample
                .windows
                .into_iter()
                .flat_map(|[early, late]| shading(early, late)),
        )
        .with(Layer::vertical(0.0, Colour::GREY));
    Some(panel)
}
