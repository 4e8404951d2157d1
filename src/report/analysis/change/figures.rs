//! The learning curve, the response at the start and at the end, and which units and stimuli changed.

use super::phrases::unit;
use crate::analysis::change::{Curve, Point, Profile, Rate, ResponseChange, Span, UnitChange};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{capitalised, count, counted};
use crate::stats::{mean, quantile};

/// The heat map averages neighbouring units to have at most this many rows.
const MOST_ROWS: usize = 80;
const MOST_CURVES: usize = 6;
const MOST_SMALL_CURVES: usize = 3;
/// A heat map is darkest from this quantile of its magnitudes on.
const DARKEST: f64 = 0.98;

pub(super) fn course(change: &ResponseChange) -> Figure {
    let rows = unit_rows(change);
    let rows_are = match rows.len() < change.unit_curves.len() {
        true => format!(
            " Each row is the mean of {} or fewer.",
            counted(change.unit_curves.len().div_ceil(MOST_ROWS), "unit")
        ),
        false => String::new(),
    };
    let fit = if change.curve.span == Span::Phases {
        ""
    } else {
        ", and the fitted course"
    };
    let caption = format!(
        "(a) The mean unit's evoked response at each repeat of the stimuli, with its standard error over trials{fit}. \
         (b) Its activity around the stimulus at the start and at the end, with standard errors. \
         (c) Each unit's evoked response, in standard deviations of its trials. Units are ordered by their mean response, \
         and not by their change.{rows_are} (d) Each unit's fitted start and end."
    );
    let panels = vec![
        learning_curve(change),
        start_and_end(change),
        heat_map(change, rows),
        units(change),
    ];
    Figure::new("change", caption, panels)
}

fn repeats_label(span: Span) -> &'static str {
    match span {
        Span::Session => "Repeat of each stimulus",
        Span::Blocks => "Repeat within a block",
        Span::Phases => "Repeat of each stimulus, phase after phase",
    }
}

fn response_axis(change: &ResponseChange) -> Axis {
    let name = if change.summary.whole.baseline_ms.is_some() {
        "Evoked response"
    } else {
        "Response"
    };
    Axis::new(format!("{name} ({})", unit(&change.summary)))
}

/// A line with a band of one standard error, from each point's x, mean and error.
fn banded(
    points: impl Iterator<Item = (f64, f64, Option<f64>)> + Clone,
    colour: Colour,
) -> [Layer; 2] {
    let band = points
        .clone()
        .filter_map(|(x, mean, sem)| Some([x, mean - sem?, mean + sem?]));
    [
        Layer::band(band, colour.faded(0.2)),
        Layer::line(points.map(|(x, mean, _)| (x, mean)), colour),
    ]
}

fn with_errors(points: &[Point]) -> impl Iterator<Item = (f64, f64, Option<f64>)> + Clone {
    points
        .iter()
        .map(|point| (point.repeat(), point.mean, point.sem))
}

fn learning_curve(change: &ResponseChange) -> Panel {
    let Curve { span, points } = &change.curve;
    let mut panel = Panel::new(
        "Learning curve",
        Axis::whole(repeats_label(*span)),
        response_axis(change).including(0.0),
    );
    for (index, points) in points.chunk_by(|a, b| a.phase == b.phase).enumerate() {
        let colour = Colour::series(index);
        let name = change
            .summary
            .phases
            .get(points[0].phase)
            .map_or("mean", String::as_str);
        let dots = Layer::points(
            points.iter().map(|point| (point.repeat(), point.mean)),
            colour,
        );
        panel = panel
            .with_all(banded(with_errors(points), colour))
            .with(dots.label(name));
    }
    panel.with_all(fitted_course(points))
}

fn fitted_course(points: &[Point]) -> Option<Layer> {
    let fitted: Vec<(f64, f64)> = points
        .iter()
        .filter_map(|point| Some((point.repeat(), point.fitted?)))
        .collect();
    (!fitted.is_empty()).then(|| {
        Layer::line(fitted, Colour::INK)
            .dashed()
            .label("fitted course")
    })
}

/// The learning curve without its dots and with short labels. Only phases need a legend.
pub(super) fn small_curve(change: &ResponseChange) -> Panel {
    let Curve { span, points } = &change.curve;
    let x = Axis::whole(if *span == Span::Phases {
        "Repeat, phase after phase"
    } else {
        repeats_label(*span)
    });
    let y = Axis::new(capitalised(unit(&change.summary))).including(0.0);
    let mut panel = Panel::new("Learning curve", x, y);
    let summary = &change.summary;
    let is_by_stimulus = summary.whole.overall.p > summary.alpha && summary.p_any <= summary.alpha;
    if is_by_stimulus && change.stimuli.len() > 1 {
        // The mean of all would be flat beside a sentence that says that responses changed.
        return panel.with_all(stimulus_curves(change, MOST_SMALL_CURVES));
    }
    for (index, points) in points.chunk_by(|a, b| a.phase == b.phase).enumerate() {
        let [band, line] = banded(with_errors(points), Colour::series(index));
        let name = change.summary.phases.get(points[0].phase);
        // A phase of one repeat has no line.
        let dots = Layer::points(
            points.iter().map(|point| (point.repeat(), point.mean)),
            Colour::series(index),
        );
        panel = panel
            .with(band)
            .with(line.label(name.map_or("mean response", String::as_str)))
            .with(dots.size(1.5));
    }
    panel.with_all(fitted_course(points))
}

fn start_and_end(change: &ResponseChange) -> Panel {
    let (profiles, summary) = (&change.start_and_end, &change.summary);
    let layers = |profile: &Profile, end: &str, phase: Option<&String>, colour: Colour| {
        let bins = profiles.bins.iter().zip(&profile.rates);
        let rates = bins.filter_map(|(bin, rate)| {
            rate.map(|Rate { mean, sem }| ([bin.start.millis(), bin.end.millis()], mean, sem))
        });
        let steps = rates.flat_map(|(edges, mean, sem)| edges.map(|edge| (edge, mean, sem)));
        let name = match profile.n_repeats {
            Some(1) => format!("{end} repeat"),
            Some(n_repeats) => format!("{end} {} repeats", count(n_repeats)),
            None => phase.cloned().unwrap_or_default(),
        };
        let [band, line] = banded(steps, colour);
        [band, line.label(name)]
    };
    let drawn_from = profiles.bins.first().map_or(0.0, |bin| bin.start.millis());
    let [from, to] = summary.whole.window_ms;
    let y = Axis::new(format!("Mean unit ({})", unit(summary)));
    Panel::new(
        "The response at the start and at the end",
        Axis::new("Time from stimulus (ms)"),
        y,
    )
    .with(Layer::spans([(from, to)], Colour::GREY.faded(0.12)).label("measured"))
    .with_all(summary.whole.baseline_ms.map(|[from, to]| {
        Layer::spans([(from.max(drawn_from), to)], Colour::GREEN.faded(0.1)).label("baseline")
    }))
    .with_all(layers(
        &profiles.start,
        "first",
        summary.phases.first(),
        Colour::BLUE,
    ))
    .with_all(layers(
        &profiles.end,
        "last",
        summary.phases.last(),
        Colour::VERMILION,
    ))
}

/// From the most suppressed units to the most excited.
fn unit_rows(change: &ResponseChange) -> Vec<Vec<f64>> {
    let mut units: Vec<&Vec<f64>> = change.unit_curves.iter().collect();
    units.sort_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()));
    let row = |units: &[&Vec<f64>]| {
        let at = |step: usize| {
            mean(&units.iter().map(|unit| unit[step]).collect::<Vec<_>>()).unwrap_or(f64::NAN)
        };
        (0..change.curve.points.len()).map(at).collect()
    };
    units
        .chunks(units.len().div_ceil(MOST_ROWS).max(1))
        .map(row)
        .collect()
}

fn darkest(rows: &[Vec<f64>]) -> f64 {
    let magnitudes = rows
        .iter()
        .flatten()
        .filter(|value| value.is_finite())
        .map(|value| value.abs());
    quantile(&magnitudes.collect::<Vec<_>>(), DARKEST)
        .filter(|&full| full > 0.0)
        .unwrap_or(1.0)
}

fn heat_map(change: &ResponseChange, rows: Vec<Vec<f64>>) -> Panel {
    let repeats = change
        .curve
        .points
        .iter()
        .map(|point| point.repeats[0].to_string());
    let x = Axis::categories(repeats_label(change.curve.span), repeats.collect());
    let label = format!(
        "{}, strongest on top",
        counted(change.unit_curves.len(), "unit")
    );
    let y = Axis::categories(label, Vec::new()).limits(-0.5, rows.len() as f64 - 0.5);
    let full = darkest(&rows);
    Panel::new("Units by repeats", x, y)
        .with(Layer::grid(rows, full))
        .colour_bar("Response (SD)")
}

fn units(change: &ResponseChange) -> Panel {
    let (alpha, unit) = (change.summary.alpha, unit(&change.summary));
    let points = |changed: bool| {
        let units = change.units.iter().enumerate();
        let units = units.filter(move |(_, unit)| unit.has_changed(alpha) == changed);
        units.filter_map(|(index, unit)| unit.ends().map(|[start, end]| (index, (start, end))))
    };
    let ends = change.units.iter().filter_map(UnitChange::ends).flatten();
    let (low, high) = ends.fold((0.0, 0.0), |(low, high), end| (end.min(low), end.max(high)));
    Panel::new(
        "Each unit's response",
        Axis::new(format!("At the start ({unit})")),
        Axis::new(format!("At the end ({unit})")),
    )
    .with(
        Layer::line([(low, low), (high, high)], Colour::GREY)
            .dashed()
            .label("no change"),
    )
    .with(
        Layer::units(points(false), Colour::GREY.faded(0.5))
            .size(2.2)
            .label("not shown to change"),
    )
    .with(
        Layer::units(points(true), Colour::VERMILION.faded(0.8))
            .label(format!("changed (q ≤ {alpha})")),
    )
}

/// The learning curves of at most `most` stimuli, whose change is surest.
fn stimulus_curves(change: &ResponseChange, most: usize) -> impl Iterator<Item = Layer> {
    let mut shown: Vec<usize> = (0..change.stimuli.len()).collect();
    shown.sort_by(|&a, &b| {
        change.stimuli[a]
            .lowest_q()
            .total_cmp(&change.stimuli[b].lowest_q())
    });
    // Those that the finding names come first.
    shown.sort_by_key(|&stimulus| {
        change.stimuli[stimulus]
            .q
            .is_none_or(|q| q > change.summary.alpha)
    });
    shown.truncate(most);
    shown.sort_unstable();
    shown.into_iter().enumerate().flat_map(|(index, stimulus)| {
        let curve = &change.stimulus_curves[stimulus];
        let name = &change.stimuli[stimulus].stimulus;
        let [band, line] = banded(with_errors(&curve.points), Colour::series(index));
        let name = if curve.span == change.curve.span {
            name.clone()
        } else {
            format!("{name} ({})", curve.span.name())
        };
        [band, line.label(name)]
    })
}

pub(super) fn by_stimulus(change: &ResponseChange) -> Option<Figure> {
    if change.stimuli.len() < 2 {
        return None;
    }
    let which = match MOST_CURVES < change.stimuli.len() {
        true => format!(
            "the {MOST_CURVES} stimuli whose change is surest, of {}",
            count(change.stimuli.len())
        ),
        false => "each stimulus".into(),
    };
    let panel = Panel::new(
        "Each stimulus's learning curve",
        Axis::whole(repeats_label(change.curve.span)),
        response_axis(change),
    )
    .with_all(stimulus_curves(change, MOST_CURVES));
    let mut caption = format!("The mean unit's evoked response to {which}, with standard errors.");
    let mut panels = vec![panel];
    if let Some(likeness) = &change.likeness {
        let cell = |(j, l): (usize, usize)| if j == l { f64::NAN } else { likeness[[j, l]] };
        let stretches = 0..likeness.nrows();
        let rows: Vec<Vec<f64>> = stretches
            .clone()
            .map(|j| stretches.clone().map(|l| cell((j, l))).collect())
            .collect();
        let axis = || {
            Axis::categories(
                "Stretch of trials, in order",
                stretches.clone().map(|j| (j + 1).to_string()).collect(),
            )
        };
        let full = darkest(&rows);
        let rows = rows
            .iter()
            .map(|row| row.iter().map(|value| value / full).collect())
            .collect();
        panels.push(
            Panel::new("When the tuning changed", axis(), axis())
                .with(Layer::grid(rows, 1.0))
                .colour_bar("Likeness"),
        );
        caption = format!(
            "(a) {caption} (b) How alike the units' tuning is in each two stretches of trials, with their gains taken out. \
             Blue stretches are more alike than usual, and orange ones less, so orange corners show a change from start to end."
        );
    }
    Some(Figure::new("change-by-stimulus", caption, panels))
}
