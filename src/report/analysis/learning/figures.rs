//! The size of learning beside what could have been shown.

use crate::analysis::Analysis;
use crate::analysis::learning::{Basis, Course, Limit, Reach, Sensitivity};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::limits::none_and_all;
use crate::report::words::fixed;

pub(in crate::report::analysis) fn size_figure(analysis: &Analysis) -> Option<Figure> {
    let learning = &analysis.summary.plasticity.learning;
    let basis = learning.effect.ok()?.basis;
    let mut rows: Vec<(String, Limit)> = learning
        .limits
        .iter()
        .map(|&limit| (row_name(&limit, basis), limit))
        .collect();
    if let Some(across) = learning
        .effect_across_units
        .ok()
        .filter(|_| basis == Basis::WithinUnits)
    {
        rows.push((
            row_name(&across.limit(), Basis::AcrossUnits),
            across.limit(),
        ));
    }
    rows.retain(|(_, limit)| limit.ci_k.is_some());
    rows.reverse();
    let mut panels = Vec::new();
    if !rows.is_empty() {
        let caption = "The share k of the starting surprise that became change, for each window and time course that bounds it; \
                       0 is none and 1 is all of it. A line is the two-sided 95% interval. Its tick is the one-sided 95% limit, \
                       which lies inside it. Drift and adaptation also move k from zero, so it is no test of learning.";
        panels.push((size_panel(&rows), caption));
    }
    if let Some(sensitivity) = learning
        .sensitivity
        .ok()
        .filter(|sensitivity| sensitivity.power.len() > 1)
    {
        let caption = "How often an effect is found when it is planted in this recording, after its real change is made random.";
        panels.push((power_panel(sensitivity), caption));
    }
    lettered("learning", panels).map(|figure| figure.row_height(280.0))
}

fn row_name(limit: &Limit, basis: Basis) -> String {
    let window = match (basis, limit.window) {
        (Basis::AcrossUnits, _) => "Across units",
        (_, Reach::Late) => "Late window",
        (_, Reach::Whole) => "Whole response",
    };
    let course = match limit.course {
        Course::Steady => "steady",
        Course::Fast => "fast",
        Course::Named => "by phase",
    };
    format!("{window}, {course}")
}

fn size_panel(named: &[(String, Limit)]) -> Panel {
    /// Intervals are cut off here, so that a very wide one does not flatten the rest.
    const WIDEST: [f64; 2] = [-1.5, 3.0];
    let is_shown = |k: &f64| (WIDEST[0]..=WIDEST[1]).contains(k);
    let rows = || {
        named
            .iter()
            .map(|(_, limit)| limit)
            .zip((0..).map(f64::from))
    };
    let intervals = rows()
        .filter_map(|(limit, y)| Some(limit.ci_k?.map(|k| (k.clamp(WIDEST[0], WIDEST[1]), y))));
    let limits = rows().filter_map(|(limit, y)| {
        limit
            .upper_k
            .filter(is_shown)
            .map(|k| [(k, y - 0.15), (k, y + 0.15)])
    });
    let estimates = rows().filter_map(|(limit, y)| Some((limit.k.filter(is_shown)?, y)));
    let is_cut = rows().any(|(limit, _)| !limit.ci_k.iter().flatten().all(is_shown));
    let label = if is_cut {
        "k (cut off at −1.5 and 3)"
    } else {
        "k"
    };
    Panel::new(
        "Size of the effect",
        Axis::new(label).including(-0.1).including(1.1),
        Axis::categories("", named.iter().map(|(name, _)| name.clone()).collect()),
    )
    .with_all(none_and_all())
    .with(
        Layer::segments(intervals, Colour::BLUE)
            .size(2.0)
            .label("95% CI"),
    )
    .with(
        Layer::segments(limits, Colour::VERMILION)
            .size(2.0)
            .label("one-sided limit"),
    )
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
    .with(Layer::horizontal(80.0, Colour::GREY).dashed().label("80%"))
    .with(Layer::line(points(), Colour::BLUE).label("this recording"))
    .with(Layer::points(points(), Colour::BLUE))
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
