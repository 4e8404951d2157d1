//! The one figure that answers at a glance: the response, the forecast, and the plasticity effect.

use super::forecast::by_timescale;
use super::{banded, bin_centres, shading, small};
use crate::analysis::Analysis;

use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::with_unit;

pub(in crate::report::analysis) fn figure(analysis: &Analysis) -> Option<Figure> {
    analysis.stages.timing.ok()?;
    let unmeasured = || {
        Panel::new(
            "Plasticity",
            Axis::new("k"),
            Axis::categories("", Vec::new()),
        )
        .with(Layer::note("not bounded"))
    };
    let panels = vec![
        response(analysis, &with_unit("Rate per unit", analysis.signal))?,
        by_timescale(analysis.stages.forecast.ok()),
        small::plasticity(analysis).unwrap_or_else(unmeasured),
    ];
    let caption = "(a) The mean rate of all units, with its standard error over units and the windows of the best forecast. \
                   (b) How much of the late response is forecast at each window width, with its 95% interval. The ceiling is \
                   what noise allows. (c) The share of surprise that became change, steadily or between the phases.";
    Some(Figure::new("overview", caption, panels).row_height(262.0))
}

/// The mean unit's response to all stimuli.
pub(super) fn response(analysis: &Analysis, y_label: &str) -> Option<Panel> {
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
