//! The size of learning beside what could have been shown.

use crate::analysis::Analysis;
use crate::analysis::learning::{Basis, Effect, Sensitivity};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::fixed;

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
