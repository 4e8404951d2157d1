//! The recording among the simulations.

use super::parts::describe;
use crate::analysis::signature::{Part, Parts, Signature};
use crate::compare::{Comparison, Shown};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::fixed;
use crate::stats::{median, quantile};
use crate::synth::{Family, Rule};

/// The virtual recordings of each family that a map shows.
const POINTS_PER_FAMILY: usize = 180;
/// The pairs of parts that a map can show, best first.
const MAP_AXES: [[Part; 2]; 4] = [
    [Part::MidSharpening, Part::MidSpecificity],
    [Part::SurpriseWithinUnits, Part::EarlyRateWithinUnits],
    [Part::SurpriseAcrossUnits, Part::GainImbalance],
    [Part::SurpriseAcrossUnits, Part::LatencyChange],
];

/// The weight of each family, with the heaviest on top.
pub(super) fn weights(comparison: &Comparison) -> Panel {
    let families = || comparison.families.iter().rev();
    let names = families().map(|family| family.name.name().into());
    let bars = families().zip((0..).map(f64::from)).map(|(family, row)| {
        Layer::boxes(
            [[(0.0, row - 0.35), (family.weight, row + 0.35)]],
            colour_of(family.name),
        )
    });
    Panel::new(
        "Families",
        Axis::new("Weight").limits(0.0, 1.0),
        Axis::categories("", names.collect()),
    )
    .with_all(bars)
}

/// Two maps: by the two parts that say most, and by the evidence of all parts together.
pub(super) fn maps(comparison: &Comparison) -> Figure {
    let recorded = &comparison.recorded.parts;
    let mut panels = Vec::new();
    let is_weighed = |part: &Part| comparison.reference.weighed.contains(part);
    if let Some(axes) = MAP_AXES.iter().find(|axes| axes.iter().all(is_weighed)) {
        let place = |parts: &Parts| (parts[&axes[0]], parts[&axes[1]]);
        let [x, y] = axes.map(|part| {
            let words = describe(part);
            Axis::new(format!("{} ({})", words.title, words.unit))
        });
        let panel = Panel::new("Two parts of the signature", x, y);
        let virtual_place = |shown: &Shown| place(&shown.signature.parts);
        panels.push(scatter(panel, comparison, virtual_place, place(recorded)));
    }

    let mut weights = vec![0.0; comparison.families.len()];
    for family in &comparison.families {
        weights[family.name.index()] = family.weight;
    }
    let panel = Panel::new(
        "All parts together",
        Axis::new("Learning against none (log10 odds)"),
        Axis::new("Error-driven against the rest (log10 odds)"),
    );
    let virtual_place = |shown: &Shown| evidence(&shown.family_weights);
    panels.push(scatter(
        panel,
        comparison,
        virtual_place,
        evidence(&weights),
    ));
    let caption = "The recording among its virtual recordings, coloured by the family that made them. They hold \
                   learning of every size, so the families meet where it is too small to see. In the last panel, \
                   error-driven learning is set against the other families of learning.";
    Figure::new("rules-map", caption, panels).row_height(400.0)
}

/// The log odds of learning against none, and of error-driven learning against the other kinds.
fn evidence(family_weights: &[f64]) -> (f64, f64) {
    let weight = |family: Family| family_weights[family.index()].max(1e-12);
    let error_driven = weight(Family::ErrorDriven);
    let others = family_weights[Family::CorrelationDriven.index()..].iter();
    let others: f64 = others.map(|weight| weight.max(1e-12)).sum();
    let learning = (error_driven + others) / weight(Family::NoLearning);
    (learning.log10(), (error_driven / others).log10())
}

fn scatter(
    panel: Panel,
    comparison: &Comparison,
    place: impl Fn(&Shown) -> (f64, f64),
    recording: (f64, f64),
) -> Panel {
    let candidates = comparison.reference.candidates;
    let family_layer = |family: Family| {
        let per_rule = POINTS_PER_FAMILY / candidates.rules_of(family).count();
        let points = candidates.rules_of(family).flat_map(|rule| {
            let shown = comparison.reference.shown.iter();
            shown.filter(move |shown| shown.rule == rule).take(per_rule)
        });
        Layer::points(points.map(&place), colour_of(family).faded(0.5))
            .size(2.3)
            .label(family.name())
    };
    panel
        .with_all(zero_lines())
        .with_all(candidates.families().rev().map(family_layer))
        .with(Layer::points([recording], Colour::INK).size(8.0))
        .with(
            Layer::points([recording], Colour::VERMILION)
                .size(5.5)
                .label("the recording"),
        )
}

fn zero_lines() -> [Layer; 2] {
    let colour = Colour::GREY.faded(0.6);
    [Layer::horizontal(0.0, colour), Layer::vertical(0.0, colour)]
}

/// The paper's Fig. 5: surprise against change, in cortex and in a model.
pub(super) fn side_by_side(comparison: &Comparison) -> Figure {
    let is_across = (comparison.recorded.parts).contains_key(&Part::SurpriseAcrossUnits);
    let (part, labels, point) = if is_across {
        let labels = ["Relative surprise", "Relative change"];
        (
            Part::SurpriseAcrossUnits,
            labels,
            "a unit in one of two sets of trials",
        )
    } else {
        let labels = ["Surprise (SD)", "Change (SD)"];
        (Part::SurpriseWithinUnits, labels, "a unit in one condition")
    };
    let panel = |name: &str, signature: &Signature, colour: Colour| {
        let r = (signature.parts.get(&part)).map_or("undefined".into(), |&r| fixed(r, 2));
        let [x, y] = labels.map(Axis::new);
        Panel::new(format!("{name}, r = {r}"), x, y)
            .with_all(zero_lines())
            .with(Layer::points(signature.points.iter().copied(), colour.faded(0.6)).size(2.3))
    };
    let rival = comparison
        .rules
        .iter()
        .find(|rule| rule.family != Family::ErrorDriven)
        .map(|rule| rule.name);
    let mut panels = vec![panel("Recording", &comparison.recorded, Colour::INK)];
    for rule in [Rule::Predictive].into_iter().chain(rival) {
        if let Some(signature) = typical(comparison, rule, part) {
            panels.push(panel(rule.name(), signature, colour_of(rule.family())));
        }
    }
    let caption = format!(
        "Controlled surprise against change, as the paper's Fig. 5 sets cortex beside a network: in the recording, under \
         the paper's rule, and under the best rule of another family. Each rule shows a virtual recording near its \
         median r. A point is {point}."
    );
    Figure::new("rules-side-by-side", caption, panels)
}

/// Of the rule's virtual recordings that kept their points, the one nearest to its median.
fn typical(comparison: &Comparison, rule: Rule, part: Part) -> Option<&Signature> {
    let middle = median(&comparison.reference.values(rule, part))?;
    let offset = |signature: &Signature| {
        (signature.parts.get(&part)).map_or(f64::INFINITY, |r| (r - middle).abs())
    };
    (comparison.reference.shown.iter())
        .filter(|shown| shown.rule == rule && !shown.signature.points.is_empty())
        .map(|shown| &shown.signature)
        .min_by(|a, b| offset(a).total_cmp(&offset(b)))
}

/// Each weighed part under each family.
pub(super) fn distributions(comparison: &Comparison) -> Figure {
    let reference = &comparison.reference;
    let panel = |&part: &Part| {
        let words = describe(part);
        let families = reference.candidates.families().rev();
        let names = families.clone().map(|family| family.name().into());
        let rows = Axis::categories("", names.collect());
        let mut panel = Panel::new(words.title, Axis::new(words.unit), rows);
        for (family, row) in families.zip(0..) {
            let values: Vec<f64> = (reference
                .candidates
                .rules_of(family)
                .flat_map(|rule| reference.values(rule, part)))
            .collect();
            let at = |share: f64| (quantile(&values, share).unwrap_or(f64::NAN), f64::from(row));
            let span = |from: f64| Layer::segments([[at(from), at(1.0 - from)]], colour_of(family));
            panel = panel.with_all([
                span(0.025).size(1.3),
                span(0.25).size(6.0),
                Layer::points([at(0.5)], Colour::INK).size(2.0),
            ]);
        }
        let recorded = comparison.recorded.parts[&part];
        panel.with(
            Layer::vertical(recorded, Colour::VERMILION)
                .size(1.8)
                .label("the recording"),
        )
    };
    let caption = "Each weighed part of the signature: the median, the middle half and the middle 95% of the virtual \
                   recordings. A score is a t \
                   statistic over units.";
    let panels = reference.weighed.iter().map(panel).collect();
    Figure::new("rules-signatures", caption, panels)
        .columns(3)
        .row_height(175.0)
}

fn colour_of(family: Family) -> Colour {
    match family {
        Family::NoLearning => Colour::GREY,
        Family::ErrorDriven => Colour::BLUE,
        Family::CorrelationDriven => Colour::ORANGE,
        Family::Anticipating => Colour::GREEN,
        Family::Own => Colour::PURPLE,
    }
}
