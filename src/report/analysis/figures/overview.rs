//! The one figure that answers at a glance: the response, the forecast, and the plasticity effect.

use super::forecast::by_timescale;
use super::{shading, timing};
use crate::analysis::Analysis;
use crate::analysis::forecast::ScaleResult;
use crate::analysis::learning::{Answer, Learning};
use crate::analysis::timing::Timing;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::with_unit;
use crate::{Signal, Time, Window};

/// The axis of k spans at least none to all of the surprise, and at most this.
const WIDEST_K: [f64; 2] = [-2.0, 3.0];

pub(in crate::report::analysis) fn figure(analysis: &Analysis) -> Option<Figure> {
    let timing = analysis.stages.timing.ok()?;
    let forecast = analysis.stages.forecast.ok();
    let panels = vec![
        response(
            timing,
            forecast.map(|forecast| &forecast.summary.best),
            analysis.signal,
        ),
        by_timescale(forecast),
        plasticity(&analysis.summary.plasticity.learning),
    ];
    let caption = "(a) The mean rate of all units, with the windows of the best forecast. (b) How much of the late \
                   response is forecast at each window width, with its 95% interval. The ceiling is what noise allows. \
                   (c) The share of surprise that became change in the late window, steadily or between the phases, with its 95% interval.";
    Some(Figure::new("overview", caption, panels).row_height(262.0))
}

fn response(timing: &Timing, best: Option<&ScaleResult>, signal: Signal) -> Panel {
    let as_window = |ms: [f64; 2]| {
        let [start, end] = ms.map(|ms| Time::from_seconds(ms / 1e3).unwrap_or_default());
        Window::new(start, end)
    };
    let span = timing::shown_span(
        timing,
        best.map_or(Time::ZERO, |best| as_window(best.late_ms).end),
    );
    let x = Axis::new("Time from stimulus (ms)").limits(span.start.millis(), span.end.millis());
    Panel::new("Response", x, Axis::new(with_unit("Rate per unit", signal)))
        .with_all(
            best.into_iter()
                .flat_map(|best| shading(as_window(best.early_ms), as_window(best.late_ms))),
        )
        .with(Layer::vertical(0.0, Colour::GREY).dashed())
        .with(Layer::line(
            timing::curve(timing, span, |bin| bin.rate_hz),
            Colour::INK,
        ))
}

fn plasticity(learning: &Learning) -> Panel {
    let effect = learning.effect.ok();
    let estimate = effect.and_then(|effect| effect.k.zip(effect.ci_k));
    let [low, high] = estimate.map_or([0.0, 1.0], |(_, interval)| interval);
    let y = Axis::new("Share of surprise (k)").limits(
        (low.min(0.0) - 0.15).max(WIDEST_K[0]),
        (high.max(1.0) + 0.15).min(WIDEST_K[1]),
    );
    let panel = Panel::new(
        "Plasticity",
        Axis::categories("", vec!["this recording".into()]),
        y,
    )
    .with(Layer::horizontal(0.0, Colour::INK).label("none learnt"))
    .with(
        Layer::horizontal(1.0, Colour::GREY)
            .dashed()
            .label("all learnt"),
    );
    let Some((k, [low, high])) = estimate else {
        return panel.with(Layer::note(if effect.is_some() {
            "too noisy to measure"
        } else {
            "not measured"
        }));
    };
    let colour = match learning.answer {
        Some(Answer::FollowsSurprise) => Colour::BLUE,
        Some(Answer::GoesWithSurprise | Answer::Confounded) => Colour::ORANGE,
        _ => Colour::GREY,
    };
    let interval = [(0.0, low.max(WIDEST_K[0])), (0.0, high.min(WIDEST_K[1]))];
    panel
        .with(Layer::segments([interval], colour).size(3.0))
        .with(Layer::points([(0.0, k)], colour).size(6.0))
}
