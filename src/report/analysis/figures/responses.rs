//! The population's response, with the windows of the paper's analyses.

use super::{rate_axis, shading, timing};
use crate::analysis::Analysis;
use crate::analysis::responses::{Edge, Responses};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::window;

const START_MS: f64 = -50.0;

pub(in crate::report::analysis) fn population(analysis: &Analysis) -> Option<Figure> {
    let responses = analysis.stages.responses.ok()?;
    let windows = responses.windows();
    let mut panels = vec![rates(responses)];
    let mut caption = format!(
        "The mean rate of all units over all stimuli, in {} bins, with the windows of the paper's analyses. The early \
         one ({}) should lie on the response, and the late one ({}) after it. Unobserved time is blank.",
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
        caption += " On the right is the energy from which the response's onset is read: each unit's squared departure \
                    from its resting rate, summed over units.";
    }
    Some(Figure::new("population-response", caption, panels))
}

fn rates(responses: &Responses) -> Panel {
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
        "Time from stimulus onset or offset (ms)"
    } else {
        "Time from stimulus onset (ms)"
    };
    let x = Axis::new(label).limits(start_ms, span.end.millis());
    Panel::new(
        "Population response",
        x,
        rate_axis("Rate per unit", responses.signal),
    )
    .with_all(shading(
        windows.early.shifted(responses.latency),
        windows.late.shifted(responses.latency),
    ))
    .with(Layer::vertical(0.0, Colour::GREY).dashed())
    .with_all(curves)
}
