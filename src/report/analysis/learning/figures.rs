//! The size of learning beside what could have been shown, and what changed over the session.

use super::finding::what_changed;
use crate::analysis::Analysis;
use crate::analysis::learning::{
    Basis, Changes, Effect, FEWEST_CONDITIONS, Sensitivity, TuningPoint,
};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::fixed;

/// The maps of tuning show at most this many units, the most active ones, and this many conditions.
const MOST_UNITS: usize = 80;
const MOST_CONDITIONS: usize = 40;
const START: usize = 0;
const MIDDLE: usize = 1;
const END: usize = 2;

pub(in crate::report::analysis) fn size_figure(analysis: &Analysis) -> Option<Figure> {
    let learning = &analysis.summary.plasticity.learning;
    let mut effects: Vec<&Effect> = learning
        .effect_across_units
        .ok()
        .into_iter()
        .chain(learning.effect.ok())
        .collect();
    effects.dedup_by_key(|effect| effect.basis);
    effects.retain(|effect| effect.ci_k.is_some());
    let mut panels = Vec::new();
    if !effects.is_empty() {
        let caption = "The share k of the starting surprise that became change, with its 95% interval; 0 is none and 1 is all of \
                       it. The tick is the one-sided 95% upper limit.";
        panels.push((size_panel(&effects), caption));
    }
    if let Some(sensitivity) = learning
        .sensitivity
        .ok()
        .filter(|sensitivity| sensitivity.power.len() > 1)
    {
        let caption = "How often an effect is found when it is planted in this recording, after its real change is made random.";
        panels.push((power_panel(sensitivity), caption));
    }
    lettered("learning", panels).map(|figure| figure.row_height(250.0))
}

fn size_panel(effects: &[&Effect]) -> Panel {
    let name = |effect: &&Effect| match effect.basis {
        Basis::WithinUnits => "Within units".to_string(),
        Basis::AcrossUnits => "Across units".to_string(),
    };
    let rows = || effects.iter().zip((0..).map(f64::from));
    let intervals = rows().filter_map(|(effect, y)| Some(effect.ci_k?.map(|k| (k, y))));
    let limits =
        rows().filter_map(|(effect, y)| effect.upper_k.map(|k| [(k, y - 0.12), (k, y + 0.12)]));
    let estimates = rows().filter_map(|(effect, y)| Some((effect.k?, y)));
    let k_axis = Axis::new("k").including(-0.1).including(1.1);
    Panel::new(
        "Size of the effect",
        k_axis,
        Axis::categories("", effects.iter().map(name).collect()),
    )
    .with_all([0.0, 1.0].map(|k| Layer::vertical(k, Colour::GREY).dashed()))
    .with(Layer::segments(intervals, Colour::BLUE).size(2.0))
    .with(Layer::segments(limits, Colour::VERMILION).size(2.0))
    .with(Layer::points(estimates, Colour::BLUE).size(4.6))
}

fn power_panel(sensitivity: &Sensitivity) -> Panel {
    let title = match sensitivity.detectable_k {
        Some(k) => format!("Sensitivity: k = {} is found 8 times in 10", fixed(k, 2)),
        None => "Sensitivity: no k is found 8 times in 10".into(),
    };
    let points = || {
        sensitivity
            .power
            .iter()
            .map(|[k, share]| (*k, 100.0 * share))
    };
    Panel::new(
        title,
        Axis::new("Planted k").including(0.0),
        Axis::new("Found (%)").limits(0.0, 100.0),
    )
    .with(Layer::horizontal(80.0, Colour::GREY).dashed())
    .with(Layer::line(points(), Colour::BLUE))
    .with(Layer::points(points(), Colour::BLUE))
}

pub(in crate::report::analysis) fn changes_figure(analysis: &Analysis) -> Option<Figure> {
    let changes = analysis.stages.changes.ok()?;
    let units: Vec<&[TuningPoint]> = changes.tuning.chunks(changes.conditions.len()).collect();
    let mut panels = vec![(
        time_course(changes),
        "The mean responsive unit's rates in successive parts of each condition's trials.",
    )];
    if changes.conditions.len() < FEWEST_CONDITIONS {
        panels.push((
            start_against_end(&units),
            "Each unit's late rate in the last third of the trials against that in the first.",
        ));
    } else {
        let ranked = ranked_tuning(units);
        panels.extend([
            (
                mean_tuning(&ranked),
                "The late tuning in the first and the last third of the trials, over the unit's mean. Each unit's \
                 conditions are ranked on the middle third, so the ranking favours neither.",
            ),
            (
                tuning_map("Each unit's late tuning at the start", &ranked, START),
                "The same for each unit, the most active at the top: blue is above the unit's mean, up to twice it, and orange is below, down to silence.",
            ),
            (tuning_map("And at the end", &ranked, END), "The same units at the end, on the same scale."),
        ]);
    }
    let mut figure = lettered("changes", panels)?;
    figure.caption = format!("{} {}", what_changed(changes.summary()), figure.caption);
    Some(figure)
}

fn time_course(changes: &Changes) -> Panel {
    let steps = || {
        changes
            .course
            .iter()
            .map(|step| (100.0 * step.progress, step))
    };
    let resting: Vec<(f64, f64)> = steps()
        .filter_map(|(x, step)| Some((x, step.resting_hz?)))
        .collect();
    let session = Axis::new("Trials of each condition so far (%)").limits(0.0, 100.0);
    Panel::new(
        "Rates through the session",
        session,
        Axis::new("Spikes/s").including(0.0),
    )
    .with(Layer::line(steps().map(|(x, step)| (x, step.early_hz)), Colour::BLUE).label("early"))
    .with(
        Layer::line(
            steps().map(|(x, step)| (x, step.late_hz)),
            Colour::VERMILION,
        )
        .label("late"),
    )
    .with_all(
        (!resting.is_empty())
            .then(|| Layer::line(resting, Colour::GREY).label("before the stimulus")),
    )
}

fn mean_late_hz(unit: &[TuningPoint], third: usize) -> f64 {
    unit.iter().map(|point| point.late_hz[third]).sum::<f64>() / unit.len() as f64
}

fn start_against_end(units: &[&[TuningPoint]]) -> Panel {
    let points: Vec<(f64, f64)> = units
        .iter()
        .map(|unit| (mean_late_hz(unit, START), mean_late_hz(unit, END)))
        .collect();
    let highest = points
        .iter()
        .fold(0.0, |highest, (start, end)| start.max(*end).max(highest));
    Panel::new(
        "Each unit's late response",
        Axis::new("At the start (spikes/s)"),
        Axis::new("At the end (spikes/s)"),
    )
    .with(Layer::line([(0.0, 0.0), (highest, highest)], Colour::GREY).dashed())
    .with(Layer::points(points, Colour::BLUE.faded(0.8)))
}

/// For each unit with late spikes, the least active first: its late rates over their mean for the session, in each
/// third, with the conditions in order of their rate in the middle third.
fn ranked_tuning(mut units: Vec<&[TuningPoint]>) -> Vec<Vec<[f64; 3]>> {
    let session_mean = |unit: &[TuningPoint]| {
        (START..=END)
            .map(|third| mean_late_hz(unit, third))
            .sum::<f64>()
            / 3.0
    };
    units.retain(|unit| session_mean(unit) > 0.0);
    units.sort_by(|a, b| session_mean(a).total_cmp(&session_mean(b)));
    let ranked = |unit: &[TuningPoint]| {
        let mean = session_mean(unit);
        let mut rates: Vec<[f64; 3]> = unit
            .iter()
            .map(|point| point.late_hz.map(|rate| rate / mean))
            .collect();
        rates.sort_by(|a, b| b[MIDDLE].total_cmp(&a[MIDDLE]));
        rates
    };
    units.into_iter().map(ranked).collect()
}

fn mean_tuning(ranked: &[Vec<[f64; 3]>]) -> Panel {
    let n_conditions = ranked.first().map_or(0, Vec::len);
    let curve = |third: usize| {
        let mean = move |rank: usize| {
            ranked.iter().map(|unit| unit[rank][third]).sum::<f64>() / ranked.len() as f64
        };
        (0..n_conditions).map(move |rank| ((rank + 1) as f64, mean(rank)))
    };
    Panel::new(
        "The mean unit's late tuning",
        Axis::whole("Conditions, best first"),
        Axis::new("Late rate over the unit's mean").including(0.0),
    )
    .with(Layer::line(curve(START), Colour::GREY).label("at the start"))
    .with(Layer::line(curve(END), Colour::VERMILION).label("at the end"))
}

fn tuning_map(title: &str, ranked: &[Vec<[f64; 3]>], third: usize) -> Panel {
    let shown = &ranked[ranked.len().saturating_sub(MOST_UNITS)..];
    let n_conditions = shown.first().map_or(0, Vec::len);
    let stride = n_conditions.div_ceil(MOST_CONDITIONS).max(1);
    let row = |unit: &Vec<[f64; 3]>| {
        unit.iter()
            .step_by(stride)
            .map(|rates| rates[third] - 1.0)
            .collect()
    };
    let ranks = (1..=n_conditions)
        .step_by(stride)
        .map(|rank| rank.to_string())
        .collect();
    let units = Axis::whole("Units").limits(-0.5, shown.len() as f64 - 0.5);
    Panel::new(
        title,
        Axis::categories("Conditions, best first", ranks),
        units,
    )
    .with(Layer::grid(shown.iter().map(row).collect(), 1.0))
}

/// A figure whose caption gives each panel's text under its letter.
fn lettered(name: &str, panels: Vec<(Panel, &str)>) -> Option<Figure> {
    let caption = match &panels[..] {
        [] => return None,
        [(_, only)] => only.to_string(),
        several => {
            let texts = ('a'..)
                .zip(several)
                .map(|(letter, (_, text))| format!("({letter}) {text}"));
            texts.collect::<Vec<_>>().join(" ")
        }
    };
    Some(Figure::new(
        name,
        caption,
        panels.into_iter().map(|(panel, _)| panel).collect(),
    ))
}
