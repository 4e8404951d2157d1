//! The results over a grid of windows.

use crate::Window;
use crate::analysis::Analysis;
use crate::analysis::robustness::WindowResult;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};

pub(in crate::report::analysis) fn figure(analysis: &Analysis) -> Option<Figure> {
    let (grid, latency, settings) = (
        analysis.stages.robustness.as_ref()?,
        analysis.stages.responses.ok()?.latency,
        &analysis.settings,
    );
    let axis = |label: &str, windows: &[Window]| {
        let name = |window: &Window| {
            format!(
                "{}–{}",
                (window.start + latency).millis(),
                (window.end + latency).millis()
            )
        };
        Axis::categories(label, windows.iter().map(name).collect())
    };
    let x = grid
        .early
        .iter()
        .position(|&early| early == settings.early)? as f64;
    let y = grid.late.iter().position(|&late| late == settings.late)? as f64;
    let outline = [
        (-0.5, -0.5),
        (0.5, -0.5),
        (0.5, 0.5),
        (-0.5, 0.5),
        (-0.5, -0.5),
    ]
    .map(|(dx, dy)| (x + dx, y + dy));
    let panel = |title: &str, value: fn(&WindowResult) -> Option<f64>| {
        let at = |early: &Window, late: &Window| {
            grid.results
                .iter()
                .find(|cell| (cell.windows.early, cell.windows.late) == (*early, *late))
        };
        let row = |late| {
            grid.early
                .iter()
                .map(|early| at(early, late).and_then(value).unwrap_or(f64::NAN))
                .collect()
        };
        // A floor on the scale keeps a grid of noise pale.
        let full = grid
            .results
            .iter()
            .filter_map(value)
            .map(f64::abs)
            .reduce(f64::max)?
            .max(0.25);
        let panel = Panel::new(
            title,
            axis("Early window (ms)", &grid.early),
            axis("Late window (ms)", &grid.late),
        );
        Some(
            panel
                .with(Layer::grid(grid.late.iter().map(row).collect(), full))
                .colour_bar("r")
                .with(
                    Layer::line(outline, Colour::INK)
                        .size(2.0)
                        .label("main analysis"),
                ),
        )
    };
    let title = if grid.single_trial {
        "Exploratory: single-trial r above chance"
    } else {
        "Exploratory: disjoint-trial r above chance"
    };
    let prediction = panel(title, |cell| {
        cell.prediction
            .map(|score| score.mean_r - score.null_mean_r)
    });
    let plasticity = panel("Exploratory: plasticity within units, r", |cell| {
        cell.within_units_r
    });
    let panels: Vec<Panel> = prediction.into_iter().chain(plasticity).collect();
    let caption = "Exploratory. The controlled statistics with the windows moved, for the same units and trials; the outlined \
                   cell is the main analysis. Grey cells overlap or were not observed. No p-values are given: choosing the \
                   best cell and testing it on the same data would overstate the result.";
    (!panels.is_empty()).then(|| Figure::new("robustness", caption, panels))
}
