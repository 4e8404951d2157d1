//! The population's response, with the windows of the paper's analyses.

use super::{shading, timing};
use crate::analysis::Analysis;
use crate::analysis::responses::{Edge, Responses};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::window;

const START_MS: f64 = -50.0;

pub(super) fn population(analysis: &Analysis) -> Option<Figure> {
    let responses = analysis.stages.responses.ok()?;
    let windows = responses.windows();
    let mut panels = vec![rates(responses)];
    let mut caption = format!(
        "The mean rate of all units over all stimuli, in 1 ms bins, with the windows of the paper's analyses. The early \
         one ({}) should lie on the response, and the late one ({}) after it. Unobserved time is blank.",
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
    let curves = responses.population.iter().map(|response| {
        let colour = if response.edge == Edge::Onset {
            Colour::INK
        } else {
            Colour::GREEN
        };
        let points = response.curve().filter(|point| point.time_ms >= START_MS);
        Layer::line(points.map(|point| (point.time_ms, point.rate_hz)), colour)
            .size(1.0)
            .label(response.edge.name())
    });
    let label = if responses.trials.has_offsets() {
        "Time from stimulus onset or offset (ms)"
    } else {
        "Time from stimulus onset (ms)"
    };
    let x = Axis::new(label).limits(START_MS, responses.population[0].end().millis());
    Panel::new(
        "Population response",
        x,
        Axis::new("Rate per unit (spikes/s)").including(0.0),
    )
    .with_all(shading(
        windows.early.shifted(responses.latency),
        windows.late.shifted(responses.latency),
    ))
    .with(Layer::vertical(0.0, Colour::GREY).dashed())
    .with_all(curves)
}
