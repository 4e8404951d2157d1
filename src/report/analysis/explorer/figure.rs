//! The figure of a unit, with places for its marks.

use crate::Window;
use crate::analysis::Analysis;
use crate::analysis::explorer::{Activity, Mean, Sample};
use crate::report::analysis::figures::{banded, bin_centres, rate_axis, shading};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{capitalised, count, rate_unit, window, with_unit};

pub(super) const STIMULUS_CURVES: [&str; 6] = [
    "stimulus 1",
    "stimulus 2",
    "stimulus 3",
    "stimulus 4",
    "stimulus 5",
    "stimulus 6",
];
pub(super) const COURSES: [&str; 6] = [
    "course 1", "course 2", "course 3", "course 4", "course 5", "course 6",
];
/// The small picture shows rows until it has this many spikes.
const MOST_SMALL_SPIKES: usize = 1_200;
const MOST_DIVIDERS: usize = 50;

pub(super) fn of_any_unit(analysis: &Analysis, sample: &Sample) -> Figure {
    let mut panels = vec![raster(analysis, sample), response(analysis, sample)];
    panels.extend(tuning(analysis, sample));
    panels.extend(fit(analysis));
    panels.push(course(analysis, sample));
    Figure::new("unit", caption(analysis, sample), panels)
}

fn noun(sample: &Sample) -> &'static str {
    if sample.is_of_packets {
        "packet"
    } else {
        "trial"
    }
}

fn time_axis(sample: &Sample) -> Axis {
    let span = sample.bins.span();
    let anchor = if sample.is_of_packets {
        "packet onset"
    } else {
        "stimulus"
    };
    Axis::new(format!("Time from {anchor} (ms)")).limits(span.start.millis(), span.end.millis())
}

fn windows(sample: &Sample) -> impl Iterator<Item = Layer> {
    sample
        .windows
        .into_iter()
        .flat_map(|[early, late]| shading(early, late))
}

fn baseline() -> Layer {
    Layer::of_unit("baseline", Vec::new(), Colour::GREY)
        .dashed()
        .label("baseline")
}

fn raster(analysis: &Analysis, sample: &Sample) -> Panel {
    let span = sample.bins.span();
    let [start, end] = [span.start.millis(), span.end.millis()];
    let trials: Vec<_> = sample
        .rows
        .iter()
        .map(|&trial| sample.trials[trial])
        .collect();
    let (mut names, mut dividers, mut row) = (Vec::new(), Vec::new(), 0.0);
    for own in trials.chunk_by(|a, b| a.stimulus == b.stimulus) {
        let middle = row + own.len() as f64 / 2.0;
        names.extend(
            own[0]
                .stimulus
                .map(|stimulus| (middle, sample.stimuli[stimulus].clone())),
        );
        row += own.len() as f64;
        dividers.push([(start, row), (end, row)]);
    }
    let y = match sample.stimuli.len() {
        1 => Axis::whole(format!("{}s, in order", capitalised(noun(sample)))),
        _ => Axis::named("Trials, by stimulus", names),
    };
    dividers.pop();
    if dividers.len() > MOST_DIVIDERS {
        dividers.clear();
    }
    let gaps = trials
        .iter()
        .zip((0..).map(f64::from))
        .flat_map(|(trial, row)| {
            let outside = [
                Window::new(span.start, trial.observed.start),
                Window::new(trial.observed.end, span.end),
            ];
            let outside = outside
                .into_iter()
                .filter(|gap| !gap.is_empty() && !analysis.is_binned);
            outside.map(move |gap| [(gap.start.millis(), row), (gap.end.millis(), row + 1.0)])
        });
    let gaps: Vec<_> = gaps.collect();
    let edges = sample
        .bins
        .windows()
        .iter()
        .flat_map(|bin| [bin.start.millis(), bin.end.millis()]);
    let marks = Layer::of_unit("trials", edges.collect(), Colour::INK);
    let panel = Panel::new(
        format!("Single {}s", noun(sample)),
        time_axis(sample),
        y.limits(0.0, row),
    )
    .keyed("raster");
    let panel = match analysis.is_binned {
        true => panel
            .with(marks)
            .colour_bar(with_unit("Rate", analysis.signal)),
        false => panel.with_all(windows(sample)).with(marks),
    };
    panel
        .with_all(
            (!gaps.is_empty())
                .then(|| Layer::boxes(gaps, Colour::GREY.faded(0.3)).label("not observed")),
        )
        .with(Layer::segments(dividers, Colour::GREY.faded(0.5)).size(0.6))
        .with(Layer::vertical(0.0, Colour::GREY))
}

fn response(analysis: &Analysis, sample: &Sample) -> Panel {
    let centres = bin_centres(sample.bins.windows());
    let curves = (STIMULUS_CURVES.iter().enumerate())
        .map(|(index, name)| Layer::of_unit(name, centres.clone(), stimulus_colour(index)));
    Panel::new(
        "Mean response",
        time_axis(sample),
        rate_axis("Rate", analysis.signal),
    )
    .keyed("response")
    .with_all(windows(sample))
    .with(Layer::vertical(0.0, Colour::GREY))
    .with(baseline())
    .with_all(curves)
    .with(
        Layer::of_unit("all", centres.clone(), Colour::INK).label(format!("all {}s", noun(sample))),
    )
}

fn tuning(analysis: &Analysis, sample: &Sample) -> Option<Panel> {
    let [early, late] = sample.windows.filter(|_| sample.stimuli.len() > 1)?;
    let places: Vec<f64> = (0..sample.stimuli.len())
        .map(|place| place as f64)
        .collect();
    let x = Axis::categories("Stimulus", sample.stimuli.clone());
    let panel = Panel::new(
        "Response by stimulus",
        x,
        rate_axis("Rate", analysis.signal),
    )
    .keyed("tuning")
    .with(Layer::of_unit("early", places.clone(), Colour::BLUE).label(window(early)))
    .with(Layer::of_unit("late", places, Colour::ORANGE).label(window(late)))
    .with(baseline());
    Some(panel)
}

/// The unit's predicted and actual late responses: by the forecast, or else by the paper's predictor.
pub(super) fn predictions(analysis: &Analysis, unit: usize) -> Option<Vec<(f64, f64)>> {
    if let Some(forecast) = analysis.stages.forecast.ok() {
        let from_unit =
            &forecast.held_out[forecast.held_out.partition_point(|own| own.unit < unit)..];
        let own = from_unit.iter().take_while(|own| own.unit == unit);
        return Some(Vec::from_iter(
            own.map(|own| (own.predicted_hz, own.late_hz)),
        ))
        .filter(|points| !points.is_empty());
    }
    let fit = analysis.stages.prediction.ok()?.fits[unit].as_ref().ok()?;
    Some(
        fit.predicted
            .iter()
            .copied()
            .zip(fit.actual.iter().copied())
            .collect(),
    )
}

fn fit(analysis: &Analysis) -> Option<Panel> {
    (0..analysis.units.len()).find_map(|unit| predictions(analysis, unit))?;
    let [x, y] = ["Predicted", "Actual"].map(|label| Axis::new(with_unit(label, analysis.signal)));
    let panel = Panel::new("Late response, held out", x, y)
        .keyed("prediction")
        .with(
            Layer::of_unit("equal", Vec::new(), Colour::GREY)
                .size(1.0)
                .dashed()
                .label("equal"),
        )
        .with(Layer::of_unit("fit", Vec::new(), Colour::BLUE.faded(0.8)).size(3.0));
    Some(panel)
}

fn course(analysis: &Analysis, sample: &Sample) -> Panel {
    let middles = |stimulus: Option<usize>| {
        let middle = |trials: Vec<usize>| {
            Mean::of(
                trials
                    .iter()
                    .map(|&trial| 1.0 + sample.trials[trial].number as f64),
            )
            .mean
        };
        Vec::from_iter(sample.stretches(stimulus).into_iter().map(middle))
    };
    let courses =
        sample
            .courses()
            .into_iter()
            .zip(COURSES)
            .map(|(stimulus, name)| match stimulus {
                Some(index) => Layer::of_unit(name, middles(stimulus), stimulus_colour(index))
                    .label(&sample.stimuli[index]),
                None => Layer::of_unit(name, middles(None), Colour::INK).label("response"),
            });
    let title = format!("Over the session, at {}", window(sample.response));
    Panel::new(
        title,
        Axis::whole(capitalised(noun(sample))),
        rate_axis("Rate", analysis.signal),
    )
    .keyed("course")
    .with(Layer::of_unit("resting", middles(None), Colour::GREY).label("baseline"))
    .with_all(courses)
}

/// Blue and orange come last, since they stand for the early and the late window.
fn stimulus_colour(index: usize) -> Colour {
    Colour::series([2, 3, 4, 9, 0, 1][index])
}

fn caption(analysis: &Analysis, sample: &Sample) -> String {
    let noun = noun(sample);
    let mut text = format!(
        "In the raster, later {noun}s lie higher. Bands are one standard error over {noun}s."
    );
    if sample.windows.is_some() {
        let whose = if analysis.stages.forecast.ok().is_some() {
            "the best forecast"
        } else {
            "the paper's analyses"
        };
        text += &format!(" The windows are those of {whose}.");
    }
    if analysis
        .stages
        .forecast
        .ok()
        .is_some_and(|forecast| !forecast.held_out.is_empty())
    {
        text += " Each stimulus is predicted twice: its odd trials from its even ones, and the reverse.";
    }
    if sample.stimuli.len() > STIMULUS_CURVES.len() {
        text += " The strongest and the weakest stimulus are chosen on these same trials, so they differ even without tuning.";
    }
    if analysis.is_binned {
        text += " Any grey cell was not observed.";
    }
    for (what, n_shown) in [
        ("The raster shows", sample.rows.len()),
        ("Means are from", sample.trials.len()),
    ] {
        if n_shown < sample.n_trials {
            text += &format!(
                " {what} an even sample of {} of the {} {noun}s.",
                count(n_shown),
                count(sample.n_trials)
            );
        }
    }
    if sample.stimuli.len() < sample.n_stimuli {
        text += &format!(
            " Of {} stimuli, an even sample of {} is named.",
            count(sample.n_stimuli),
            count(sample.stimuli.len())
        );
    }
    text
}

/// One unit's raster, or its mean response if it has no spike times.
pub(super) fn small(analysis: &Analysis, activity: &Activity, unit: usize) -> Panel {
    let (sample, raster) = (&activity.sample, &activity.rasters[unit]);
    let onset = Layer::vertical(0.0, Colour::GREY);
    if analysis.is_binned {
        let means = &activity.means[unit];
        return Panel::new("", time_axis(sample), Axis::new(rate_unit(analysis.signal)))
            .with(onset)
            .with_all(means.baseline.map(|level| {
                Layer::horizontal(level, Colour::GREY)
                    .dashed()
                    .label("baseline")
            }))
            .with_all(banded(
                &bin_centres(sample.bins.windows()),
                &means.response,
                Colour::INK,
                "mean",
            ));
    }
    let spikes = || raster.spikes(sample.bins.span());
    let stride = raster.stride * spikes().count().div_ceil(MOST_SMALL_SPIKES).max(1);
    let shown = spikes().filter(|(row, _)| row.is_multiple_of(stride));
    let n_rows = sample.rows.len().div_ceil(stride);
    let y = Axis::named(format!("{} {}s", count(n_rows), noun(sample)), Vec::new());
    let dots = shown.map(|(row, millis)| (millis, (row / stride) as f64));
    Panel::new("", time_axis(sample), y.limits(-1.0, n_rows as f64))
        .with(onset)
        .with(Layer::points(dots, Colour::INK).size(0.7))
}
