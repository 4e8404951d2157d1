//! Surprise against change.

use super::histogram_of_r;
use crate::analysis::Analysis;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::fixed;

pub(in crate::report::analysis) fn figure(analysis: &Analysis) -> Option<Figure> {
    let (learning, summary) = (&analysis.stages.plasticity, &analysis.summary.plasticity);
    let crosshair = || {
        [
            Layer::horizontal(0.0, Colour::GREY.faded(0.6)),
            Layer::vertical(0.0, Colour::GREY.faded(0.6)),
        ]
    };
    let mut panels: Vec<(Panel, &str)> = Vec::new();
    if let Some(published) = summary.published.ok() {
        let title = format!("As published, r = {}", fixed(published.r, 2));
        let panel = Panel::new(
            title,
            Axis::new("Surprise (spikes/s)"),
            Axis::new("Change (spikes/s)"),
        )
        .with_all(crosshair())
        .keyed("published")
        .with(Layer::units(
            (learning.published.iter().enumerate()).filter_map(|(unit, point)| {
                point
                    .ok()
                    .map(|point| (unit, (point.surprise, point.change)))
            }),
            Colour::BLUE.faded(0.8),
        ));
        panels.push((panel, "One point for each unit: its late rate in the first half less the packet model's prediction, against the change by the second half."));
    }
    if let Some(across) = summary.across_units.ok() {
        let direction = |set: usize, label: &str| {
            let points = learning
                .across
                .iter()
                .filter(|point| point.set == set)
                .map(|point| (point.unit, (point.surprise, point.change)));
            Layer::units(points, Colour::series(set).faded(0.75))
                .size(2.5)
                .label(label)
        };
        let title = format!("Across units, r = {}", fixed(across.r, 2));
        let panel = Panel::new(
            title,
            Axis::new("Relative surprise"),
            Axis::new("Relative change"),
        )
        .with_all(crosshair())
        .with_all([direction(0, "surprise from A"), direction(1, "from B")]);
        panels.push((panel, "Surprise from one set of trials against change from the other, as shares of the unit's rate, with common gain taken out. Sets A and B are drawn; r is the mean over six such sets, and gives sparse units less weight."));
    }
    if let Some(within) = summary.within_units.ok() {
        let r: Vec<f64> = learning.within.iter().flatten().copied().collect();
        let panel = histogram_of_r(
            &format!("Within units, r = {}", fixed(within.r, 2)),
            "r of each unit",
            &r,
            Some(0.0),
            1.0,
        );
        panels.push((panel, "Each unit's correlation of surprise with change over its conditions, from different trials, with its own gain taken out."));
    }
    let lettered = |(letter, (_, text)): (char, &(Panel, &str))| {
        if panels.len() > 1 {
            format!("({letter}) {text}")
        } else {
            text.to_string()
        }
    };
    let caption = ('a'..)
        .zip(&panels)
        .map(lettered)
        .collect::<Vec<_>>()
        .join(" ");
    (!panels.is_empty()).then(|| {
        Figure::new(
            "plasticity",
            caption,
            panels.into_iter().map(|panel| panel.0).collect(),
        )
    })
}
