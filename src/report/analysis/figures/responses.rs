//! The population's response.

use super::shading;
use crate::analysis::Analysis;
use crate::analysis::responses::Edge;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::window;

pub(super) fn population(analysis: &Analysis) -> Option<Figure> {
    let (responses, settings) = (analysis.stages.responses.ok()?, &analysis.settings);
    let [early, late] =
        [settings.early, settings.late].map(|window| window.shifted(responses.latency));
    let until = f64::max(150.0, late.end.millis() + 20.0);
    let curves = responses.population.iter().map(|own| {
        let colour = if own.edge == Edge::Onset {
            Colour::INK
        } else {
            Colour::GREEN
        };
        Layer::line(
            own.curve()
                .map(|point| (point.time_ms, point.rate_hz))
                .filter(|point| (-50.0..until).contains(&point.0)),
            colour,
        )
        .label(own.edge.name())
    });
    let x = Axis::new(if responses.population.len() > 1 {
        "Time from stimulus onset or offset (ms)"
    } else {
        "Time from stimulus onset (ms)"
    });
    let panel = Panel::new(
        "Population response",
        x.limits(-50.0, until),
        Axis::new("Rate per unit (spikes/s)").including(0.0),
    )
    .with_all(shading(early, late))
    .with(Layer::vertical(0.0, Colour::GREY).dashed())
    .with_all(curves);
    let caption = format!(
        "The mean rate of all units over all stimuli, in 1 ms bins. The early window ({}) should lie on the response, and \
         the late one ({}) after it. Unobserved time is blank.",
        window(early),
        window(late)
    );
    Some(Figure::new("population-response", caption, vec![panel]))
}
