//! The responses of a few units, chosen by a rule.

use super::{banded, bin_centres, identity_plot, rate_axis, shading};
use crate::analysis::Analysis;
use crate::analysis::epochs::{Bins, Deal};
use crate::analysis::explorer::mean_rates;
use crate::analysis::responses::Responses;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{fixed, with_unit};
use crate::{Time, Window};

const MOST_CONDITIONS: usize = 5;
const PERCENTILES: [usize; 3] = [90, 50, 10];

/// A unit that stands for a percentile of the prediction statistic.
struct Example {
    unit: usize,
    percentile: usize,
}

pub(in crate::report::analysis) fn figure(analysis: &Analysis) -> Option<Figure> {
    let responses = analysis.stages.responses.ok()?;
    let examples = choose(analysis);
    let mut panels: Vec<Panel> = examples
        .iter()
        .map(|example| profiles(analysis, responses, example))
        .collect();
    panels.extend(
        examples
            .iter()
            .filter_map(|example| fit(analysis, example.unit)),
    );

    let mut caption = String::from(
        "Example units, chosen by their rank in r rather than by eye. Each line is the mean response in one condition",
    );
    let n_conditions = responses.trials.conditions.len();
    if n_conditions > MOST_CONDITIONS {
        caption += &format!(
            ", {MOST_CONDITIONS} of {n_conditions}, spread from the highest late rate to the lowest"
        );
    }
    caption += ". Bands are standard errors over trials.";
    if panels.len() > examples.len() {
        caption += " Dots are the predicted late rates. Below: the late rate of every condition against its leave-one-out prediction.";
    }
    let figure = Figure::new("example-units", caption, panels);
    (!examples.is_empty()).then(|| figure.columns(examples.len()).row_height(310.0))
}

fn choose(analysis: &Analysis) -> Vec<Example> {
    let r_of = |unit: usize| {
        let unit = &analysis.units[unit];
        match analysis.stages.prediction.ok() {
            Some(_) => unit.prediction_r,
            None => Some(unit.single_trial.filter(|_| unit.responsive)?.r),
        }
    };
    let mut ranked: Vec<usize> = (0..analysis.units.len())
        .filter(|&unit| r_of(unit).is_some())
        .collect();
    ranked.sort_by(|&a, &b| {
        r_of(a)
            .partial_cmp(&r_of(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let example = |percentile| {
        Some(Example {
            unit: *ranked.get(ranked.len() * percentile / 100)?,
            percentile,
        })
    };
    let mut examples: Vec<Example> = PERCENTILES.into_iter().filter_map(example).collect();
    examples.dedup_by_key(|example| example.unit);
    examples
}

fn profiles(analysis: &Analysis, responses: &Responses, example: &Example) -> Panel {
    let unit = &responses.units[example.unit];
    let windows = responses.windows();
    let kept = responses.settings.kept_until();
    let end = if responses.are_all_observed(kept) {
        kept
    } else {
        windows.late.end
    };
    let n_bins = windows.bins_in(Window::new(Time::ZERO, end)).max(1);
    let conditions = responses.trials.deal(Deal::WHOLE);
    let span = Window::new(Time::ZERO, windows.bin * n_bins as i64);
    let bins = match &responses.given_bins {
        Some(bins) => Bins::of(bins.iter().copied().filter(|bin| bin.end <= end).collect()),
        None => Bins::equal(span, windows.bin),
    };
    let late = unit.raster.rates(windows.late, &conditions);
    let mut ranked: Vec<usize> = (0..late.len()).collect();
    ranked.sort_by(|&a, &b| late[b].total_cmp(&late[a]));
    let n_shown = ranked.len().min(MOST_CONDITIONS);
    let shown = Vec::from_iter(
        (0..n_shown).map(|line| ranked[line * (ranked.len() - 1) / (n_shown - 1).max(1)]),
    );
    let trials = Vec::from_iter(
        shown
            .iter()
            .map(|&condition| conditions.members()[condition].clone()),
    );
    let counts_in = |bin: usize| unit.raster.per_anchor(bins.windows()[bin]);
    let rates = mean_rates(counts_in, bins.windows(), &trials);
    let times = Vec::from_iter(
        bin_centres(bins.windows())
            .iter()
            .map(|millis| millis + responses.latency.millis()),
    );
    let late_window = windows.late.shifted(responses.latency);
    let fit = analysis
        .stages
        .prediction
        .ok()
        .and_then(|prediction| prediction.fits[example.unit].as_ref().ok());
    let lines = shown
        .iter()
        .zip(&rates)
        .enumerate()
        .flat_map(|(line, (&condition, rates))| {
            let own = &responses.trials.conditions[condition];
            let name = if responses.trials.has_offsets() {
                own.name()
            } else {
                own.stimulus.clone()
            };
            let predicted =
                fit.map(|fit| (bin_centres(&[late_window])[0], fit.predicted[condition]));
            let [band, line_of_means] = banded(&times, rates, Colour::series(line), &name);
            [
                band,
                line_of_means,
                Layer::points(predicted, Colour::series(line)).size(3.6),
            ]
        });
    let baseline = unit.baseline_hz.map(|rate| {
        Layer::horizontal(rate, Colour::GREY)
            .dashed()
            .label("baseline")
    });
    let title = format!("Unit {} ({}th percentile)", unit.name, example.percentile);
    Panel::new(
        title,
        Axis::new("Time from stimulus (ms)"),
        rate_axis("Rate", responses.signal),
    )
    .with_all(shading(
        windows.early.shifted(responses.latency),
        windows.late.shifted(responses.latency),
    ))
    .with_all(baseline)
    .with_all(lines)
    .keyed(if example.percentile == 50 {
        "median"
    } else {
        "example"
    })
}

fn fit(analysis: &Analysis, unit: usize) -> Option<Panel> {
    let fit = analysis.stages.prediction.ok()?.fits[unit].as_ref().ok()?;
    let points = fit
        .predicted
        .iter()
        .copied()
        .zip(fit.actual.iter().copied())
        .map(|point| (unit, point))
        .collect();
    let title = format!(
        "Unit {}, r = {}",
        analysis.units[unit].name,
        fixed(fit.r, 2)
    );
    Some(identity_plot(
        title,
        ["Predicted", "Actual"].map(|label| with_unit(label, analysis.signal)),
        points,
    ))
}
