//! The recording beside the models.

use crate::analysis::signature::{Part, Signature};
use crate::compare::Comparison;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::fixed;
use crate::stats::{median, quantile};
use crate::synth::{Family, Rule};

/// The paper's Fig. 5: surprise against change, in cortex and in a model.
pub(super) fn side_by_side(comparison: &Comparison) -> Figure {
    let (recorded, across) = (&comparison.recorded, Part::SurpriseAcrossUnits);
    let (part, labels, points) = match recorded.parts.contains_key(&across) {
        true => (
            across,
            ["Relative surprise", "Relative change"],
            "a unit in one of two sets of trials",
        ),
        false => (
            Part::SurpriseWithinUnits,
            ["Surprise (SD)", "Change (SD)"],
            "a unit in one condition",
        ),
    };
    let panel = |name: &str, signature: &Signature, colour: Colour| {
        let r = signature
            .parts
            .get(&part)
            .map_or("undefined".into(), |&r| fixed(r, 2));
        Panel::new(
            format!("{name}, r = {r}"),
            Axis::new(labels[0]),
            Axis::new(labels[1]),
        )
        .with_all([
            Layer::horizontal(0.0, Colour::GREY.faded(0.6)),
            Layer::vertical(0.0, Colour::GREY.faded(0.6)),
        ])
        .with(Layer::points(signature.points.iter().copied(), colour.faded(0.6)).size(2.3))
    };
    let typical = |rule: Rule| {
        let sample = comparison.reference.sample(rule);
        let middle = median(&sample.values(part))?;
        let offset = |own: &Signature| {
            own.parts
                .get(&part)
                .map_or(f64::INFINITY, |r| (r - middle).abs())
        };
        let nearest = sample
            .signatures
            .iter()
            .min_by(|a, b| offset(a).total_cmp(&offset(b)))?;
        Some(panel(rule.name(), nearest, colour_of(rule.family())))
    };
    let best_other = comparison
        .rules
        .iter()
        .map(|rule| rule.name)
        .find(|rule| rule.family() != Family::ErrorDriven);
    let models = [Rule::Predictive]
        .into_iter()
        .chain(best_other)
        .filter_map(typical);
    let caption = format!(
        "Controlled surprise against change, as the paper's Fig. 5 sets cortex beside a network: in the recording, under \
         the paper's rule, and under the best rule of another family. Each model shows its virtual recording with the \
         median r. A point is {points}."
    );
    Figure::new(
        "rules-side-by-side",
        caption,
        [panel("Recording", recorded, Colour::INK)]
            .into_iter()
            .chain(models)
            .collect(),
    )
}

pub(super) fn distributions(comparison: &Comparison) -> Figure {
    let samples = || comparison.reference.samples.iter().rev();
    let panel = |(&part, &recorded): (&Part, &f64)| {
        let (title, label) = describe(part);
        let title = if comparison.reference.parts.contains_key(&part) {
            title.into()
        } else {
            format!("{title} (not weighed)")
        };
        let rules = Axis::categories(
            "",
            samples().map(|sample| sample.rule.name().into()).collect(),
        );
        let marks = samples().zip(0..).flat_map(|(sample, row)| {
            let (values, colour) = (sample.values(part), colour_of(sample.rule.family()));
            let at = |share: f64| (quantile(&values, share).unwrap_or(f64::NAN), f64::from(row));
            let span = |from: f64, width: f64| {
                Layer::segments([[at(from), at(1.0 - from)]], colour).size(width)
            };
            [
                span(0.025, 1.3),
                span(0.25, 6.0),
                Layer::points([at(0.5)], Colour::INK).size(2.0),
            ]
        });
        Panel::new(title, Axis::new(label), rules)
            .with_all(marks)
            .with(Layer::vertical(recorded, Colour::INK).size(1.6).dashed())
    };
    let caption = "Each part of the signature under each rule, coloured by family: the median, the middle half and the middle \
                   95% of its virtual recordings. The dashed line is the recording. virtual_recordings.csv has every value.";
    Figure::new(
        "rules-signatures",
        caption,
        comparison.recorded.parts.iter().map(panel).collect(),
    )
    .columns(2)
    .row_height(235.0)
}

fn describe(part: Part) -> (&'static str, &'static str) {
    match part {
        Part::Predictability => ("Predictability", "Mean r, disjoint trials"),
        Part::SurpriseWithinUnits => ("Surprise against change, within units", "r"),
        Part::SurpriseAcrossUnits => ("Surprise against change, across units", "r"),
        Part::EarlyRateWithinUnits => ("Early rate against change, within units", "r"),
        Part::RateChange => ("Change in mean rate", "Share of the rate"),
        Part::SelectivityChange => ("Change in selectivity", "Share of the selectivity"),
        Part::LatencyChange => ("Change in latency", "Shift of mean spike time (ms)"),
    }
}

fn colour_of(family: Family) -> Colour {
    match family {
        Family::NoLearning => Colour::GREY,
        Family::ErrorDriven => Colour::BLUE,
        Family::CorrelationDriven => Colour::ORANGE,
        Family::Anticipating => Colour::GREEN,
    }
}
