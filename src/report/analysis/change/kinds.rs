//! What kind of change the late responses show, in words and as tuning curves.

use crate::analysis::Analysis;
use crate::analysis::explorer::Mean;
use crate::analysis::learning::{Change, ChangeSummary, Measured, TuningPoint};
use crate::report::analysis::figures::banded;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::percent;

/// The maps of tuning show at most this many units, the most active ones, and this many conditions.
const MOST_UNITS: usize = 80;
const MOST_CONDITIONS: usize = 40;
const START: usize = 0;
const MIDDLE: usize = 1;
const END: usize = 2;

/// The kinds that a test saw, with their sizes. Gain and adaptation are the overall change, which is worded already.
pub(super) fn sentence(changes: &ChangeSummary) -> Option<String> {
    let share =
        |measured: Option<Measured>| percent(measured.map_or(0.0, |measured| measured.size.abs()));
    let phrase = |change: &Change| match change {
        Change::Gain | Change::Adaptation => None,
        Change::Sharpening => Some(format!(
            "tuning grew {} deeper (by a test of depth alone)",
            share(changes.depth)
        )),
        Change::Flattening => Some(format!(
            "tuning lost {} of its depth (by a test of depth alone)",
            share(changes.depth)
        )),
        Change::TuningDrift => Some(format!(
            "tuning changed its shape by {} of a unit's mean rate",
            share(changes.tuning_drift)
        )),
        Change::UnitDrift => Some(format!(
            "units differ in their change (SD {} of their rate)",
            share(Some(changes.unit_drift))
        )),
    };
    let phrases: Vec<String> = changes.seen.iter().filter_map(phrase).collect();
    (!phrases.is_empty()).then(|| format!("In the late window, {}.", phrases.join(", and ")))
}

/// `None` unless the depth or the shape of the late tuning changed.
pub(super) fn figure(analysis: &Analysis) -> Option<Figure> {
    let changes = analysis.stages.changes.ok()?;
    let of_tuning = [Change::Sharpening, Change::Flattening, Change::TuningDrift];
    changes
        .summary()
        .seen
        .iter()
        .find(|kind| of_tuning.contains(kind))?;
    let ranked = ranked_tuning(changes.tuning.chunks(changes.conditions.len()).collect());
    let caption = "(a) The late tuning in the first and the last third of the trials, over the unit's mean, with standard errors over units. Each unit's \
                   conditions are ranked on the middle third, so the ranking favours neither. (b, c) The same for each \
                   unit, less 1, with the most active at the top.";
    let panels = vec![
        mean_tuning(&ranked),
        tuning_map("Each unit at the start", &ranked, START),
        tuning_map("And at the end", &ranked, END),
    ];
    Some(Figure::new("changes", caption, panels))
}

fn mean_late_hz(unit: &[TuningPoint], third: usize) -> f64 {
    unit.iter().map(|point| point.late_hz[third]).sum::<f64>() / unit.len() as f64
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
    let ranks: Vec<f64> = (1..=n_conditions).map(|rank| rank as f64).collect();
    let curve = |third: usize, colour: Colour, label: &str| {
        let mean = |rank: usize| Mean::of(ranked.iter().map(|unit| unit[rank][third]));
        banded(
            &ranks,
            &Vec::from_iter((0..n_conditions).map(mean)),
            colour,
            label,
        )
    };
    Panel::new(
        "The mean unit's late tuning",
        Axis::whole("Conditions, best first"),
        Axis::new("Late rate over the unit's mean").including(0.0),
    )
    .with_all(curve(START, Colour::GREY, "at the start"))
    .with_all(curve(END, Colour::VERMILION, "at the end"))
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
    .colour_bar("Above the mean")
}
