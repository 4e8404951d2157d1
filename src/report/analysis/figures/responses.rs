//! The population's response, and the responses of example units.

use super::{identity_plot, profile, shading};
use crate::analysis::Analysis;
use crate::analysis::evoked::Edge;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{fixed, window};

const MOST_CONDITIONS: usize = 5;

pub(super) fn population(analysis: &Analysis) -> Option<Figure> {
    let (responses, settings) = (analysis.responses.as_ref()?, &analysis.settings);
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

pub(super) fn examples(analysis: &Analysis) -> Option<Figure> {
    let (responses, settings) = (analysis.responses.as_ref()?, &analysis.settings);
    let [early, late] =
        [settings.early, settings.late].map(|window| window.shifted(responses.latency));
    let n_conditions = responses.trials.conditions.len();
    let shown = n_conditions.min(MOST_CONDITIONS);
    let (mut profiles, mut fits) = (Vec::new(), Vec::new());
    for example in &responses.examples {
        let (unit, rates) = (
            &analysis.units[example.unit],
            &responses.rates[example.unit],
        );
        let mut ranked: Vec<usize> = (0..n_conditions).collect();
        ranked.sort_by(|&a, &b| rates[b].1.total_cmp(&rates[a].1));
        let lines = (0..shown).map(|line| {
            let condition = ranked[line * (n_conditions - 1) / (shown - 1).max(1)];
            Layer::line(
                profile(&example.profiles, condition, responses.latency.millis()),
                Colour::series(line),
            )
        });
        let title = format!("Unit {} ({}th percentile)", unit.name, example.percentile);
        let panel = Panel::new(
            title,
            Axis::new("Time from stimulus (ms)"),
            Axis::new("Rate (spikes/s)").including(0.0),
        );
        profiles.push(panel.with_all(shading(early, late)).with_all(lines));
        if let Some(Ok(fit)) = analysis
            .prediction
            .as_ref()
            .map(|prediction| &prediction.fits[example.unit])
        {
            let points = fit
                .predicted
                .iter()
                .copied()
                .zip(fit.actual.iter().copied())
                .collect();
            let title = format!("Unit {}, r = {}", unit.name, fixed(fit.r, 2));
            fits.push(identity_plot(
                title,
                ["Predicted (spikes/s)", "Actual (spikes/s)"],
                points,
            ));
        }
    }
    let caption = format!(
        "Example units, chosen by their rank in r rather than by eye. Each line is the mean response in one condition{}.{}",
        if shown < n_conditions {
            format!(", {shown} of {n_conditions}, spread from the highest late rate to the lowest")
        } else {
            String::new()
        },
        if fits.is_empty() {
            ""
        } else {
            " Below: the late rate of every condition against its leave-one-out prediction."
        }
    );
    let columns = profiles.len();
    profiles.append(&mut fits);
    (columns > 0).then(|| {
        Figure::new("example-units", caption, profiles)
            .columns(columns)
            .row_height(270.0)
    })
}
