//! The forecast at each timescale, and in each unit.

use super::thinned;
use crate::analysis::Analysis;
use crate::analysis::forecast::{Forecast, ScaleResult, UnitForecast};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{count, with_unit};

/// An R² below this is just as bad as any other, and would squash the rest of the plot.
const LOWEST_R2: f64 = -0.3;

pub(super) fn by_timescale(forecast: Option<&Forecast>) -> Panel {
    let scales = forecast.map_or(&[][..], |forecast| &forecast.scales);
    let name = |scale: &ScaleResult| {
        format!(
            "{}{}",
            scale.width_ms,
            if scale.spans_offset { "*" } else { "" }
        )
    };
    let label = if scales.iter().any(|scale| scale.spans_offset) {
        "Window (ms; * spans offset)"
    } else {
        "Window width (ms)"
    };
    let x = Axis::categories(label, scales.iter().map(name).collect());
    let Some(forecast) = forecast else {
        return Panel::new("Forecast", x, Axis::new("Held-out R²")).with(Layer::note("not tested"));
    };

    let points = |value: fn(&ScaleResult) -> Option<f64>| -> Vec<(f64, f64)> {
        let values = scales.iter().enumerate();
        values
            .filter_map(|(place, scale)| Some((place as f64, value(scale)?.max(LOWEST_R2))))
            .collect()
    };
    let intervals = scales.iter().enumerate().filter_map(|(place, scale)| {
        Some(scale.ci_r2?.map(|end| (place as f64, end.max(LOWEST_R2))))
    });
    let best = scales
        .iter()
        .position(|scale| *scale == forecast.summary.best)
        .map(|place| (place as f64, scales[place].r2));
    let ceilings = points(|scale| scale.ceiling);
    let ceiling = (!ceilings.is_empty()).then(|| {
        Layer::line(ceilings, Colour::INK)
            .size(1.2)
            .dashed()
            .label("ceiling")
    });
    Panel::new("Forecast", x, Axis::new("Held-out R²"))
        .with(Layer::horizontal(0.0, Colour::GREY.faded(0.6)))
        .with(Layer::segments(intervals, Colour::BLUE.faded(0.3)).size(5.0))
        .with(
            Layer::line(points(|scale| Some(scale.r2)), Colour::BLUE)
                .size(2.0)
                .label("model"),
        )
        .with(
            Layer::line(points(|scale| Some(scale.persistence_r2)), Colour::ORANGE)
                .label("persistence"),
        )
        .with_all(ceiling)
        .with(Layer::points(points(|scale| Some(scale.r2)), Colour::BLUE))
        .with(Layer::points(best, Colour::BLUE).size(5.5))
}

pub(in crate::report::analysis) fn units(analysis: &Analysis) -> Option<Figure> {
    let forecast = analysis.stages.forecast.ok()?;
    let (units, thinning) = thinned(
        forecast
            .units
            .iter()
            .enumerate()
            .filter_map(|(index, unit)| Some((index, unit.as_ref().ok()?)))
            .collect(),
    );
    let against = |title: &str, label: &str, rival: fn(&UnitForecast) -> Option<f64>| {
        let points = units.iter().filter_map(|&(index, unit)| {
            Some((index, (rival(unit)?.max(-1.0), unit.r2.max(-1.0))))
        });
        let points: Vec<_> = points.collect();
        (!points.is_empty())
            .then(|| super::identity_plot(title, [label, "R² of the model"], points))
    };
    let panels = [
        against("Against persistence", "R² of persistence", |unit| {
            Some(unit.persistence_r2)
        }),
        against("Against the ceiling", "R² that noise allows", |unit| {
            unit.ceiling
        }),
    ];
    let caption = format!(
        "Each point is one unit, at the best width ({} ms). Above the dashed line the model scores more than the other \
         axis. Single units are noisy, so the verdict rests on all of them together. Values below −1 are drawn at −1.{thinning}",
        forecast.summary.best.width_ms
    );
    Some(Figure::new(
        "forecast-units",
        caption,
        panels.into_iter().flatten().collect(),
    ))
}

/// The held-out predictions, and what each unit and each stimulus adds to R².
pub(in crate::report::analysis) fn carriers(analysis: &Analysis) -> Option<Figure> {
    let forecast = analysis.stages.forecast.ok()?;
    let carriers = forecast.summary.carriers.as_ref()?;
    let (mut panels, mut caption) = (Vec::new(), String::new());
    let mut units: Vec<(usize, f64)> = (forecast.units.iter().enumerate())
        .filter_map(|(index, unit)| Some((index, unit.ok()?.share_r2)))
        .collect();
    units.sort_by(|a, b| b.1.total_cmp(&a.1));
    let ranked = units
        .iter()
        .zip((1..).map(f64::from))
        .map(|(&(unit, share), rank)| (unit, (rank, share)));
    let shares = || Axis::new("Share of R²").including(0.0);
    panels.push(
        Panel::new(
            "What each unit adds",
            Axis::whole("Units, largest share first"),
            shares(),
        )
        .with(Layer::horizontal(0.0, Colour::GREY.faded(0.6)))
        .with(Layer::units(ranked, Colour::BLUE.faded(0.8))),
    );
    caption += "The shares add up to the whole R², in which strongly tuned units weigh most. Click a point to see its unit.";
    if !forecast.stimuli.is_empty() {
        let names = forecast
            .stimuli
            .iter()
            .map(|stimulus| stimulus.name.clone());
        let tops = (0..)
            .map(f64::from)
            .zip(forecast.stimuli.iter().map(|stimulus| stimulus.share_r2));
        panels.push(
            Panel::new(
                "What each stimulus adds",
                Axis::categories("Stimulus", names.collect()),
                shares(),
            )
            .with(Layer::bars(tops, 0.8, Colour::BLUE.faded(0.8))),
        );
        let departures = forecast.held_out.iter().map(|own| {
            (
                own.unit,
                (own.predicted_hz - own.mean_hz, own.late_hz - own.mean_hz),
            )
        });
        let (points, thinning) = thinned(departures.collect());
        let labels = ["Predicted", "Actual"].map(|label| with_unit(label, analysis.signal));
        panels.push(super::identity_plot(
            "Late response, held out",
            labels,
            points,
        ));
        if let Some(n_stimuli) = carriers.n_stimuli_for_half {
            caption += &format!(
                " Half of R² comes from {} of the {} stimuli.",
                count(n_stimuli),
                count(forecast.stimuli.len())
            );
        }
        caption += &format!(
            " In (c), a point is one unit and stimulus in half of the trials, less the unit's mean over the other stimuli.{thinning} \
             The values are in units.csv, forecast_stimuli.csv and forecast_predictions.csv."
        );
    }
    Some(Figure::new("forecast-shares", caption, panels))
}
