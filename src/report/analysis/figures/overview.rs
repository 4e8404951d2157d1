//! The one figure that answers at a glance: the response, the forecast, and the plasticity effect.

use super::forecast::by_timescale;
use super::responses::mean_response;
use super::small;
use crate::analysis::Analysis;

use crate::report::figure::{Axis, Figure, Layer, Panel};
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
        mean_response(analysis, &with_unit("Rate per unit", analysis.signal))?,
        by_timescale(analysis.stages.forecast.ok()),
        small::plasticity(analysis).unwrap_or_else(unmeasured),
    ];
    let caption = "(a) The mean rate of all units, with its standard error over units and the windows of the best forecast. \
                   (b) How much of the late response is forecast at each window width, with its 95% interval. The ceiling is \
                   what noise allows. (c) The share of surprise that became change, steadily or between the phases.";
    Some(Figure::new("overview", caption, panels).row_height(262.0))
}
