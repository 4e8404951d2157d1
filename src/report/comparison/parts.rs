//! The parts of a signature in words, and in `comparison.json`.

use serde::Serialize;

use crate::analysis::signature::Part;
use crate::compare::Comparison;
use crate::stats::{mean, sample_sd};
use crate::synth::Rule;

pub(super) struct Description {
    pub(super) title: &'static str,
    pub(super) unit: &'static str,
}

pub(super) fn describe(part: Part) -> Description {
    const SHARE: &str = "share of the mean response";
    let (title, unit) = match part {
        Part::Predictability => ("Predictability", "mean r"),
        Part::SurpriseWithinUnits => ("Change with surprise, within units", "r"),
        Part::SurpriseAcrossUnits => ("Change with surprise, across units", "r"),
        Part::EarlyRateWithinUnits => ("Change with the early rate", "r"),
        Part::RateChange => ("Change in mean rate", "share of the rate"),
        Part::SelectivityChange => ("Change in selectivity", "share of the selectivity"),
        Part::LatencyChange => ("Change in mean spike time", "ms"),
        Part::SurpriseSlope => ("Change on mid-session surprise", "slope"),
        Part::SharpeningSlope => ("Change on late tuning", "slope"),
        Part::LateTuningChange => ("Change in late tuning", SHARE),
        Part::EarlyTuningChange => ("Change in early tuning", SHARE),
        Part::SharedTuningChange => ("Change that units share", SHARE),
        Part::ChangeWithSurprise => ("Change follows surprise", "score"),
        Part::ChangeWithMidSurprise => ("Change follows mid-session surprise", "score"),
        Part::ChangeWithLate => ("Change follows the late response", "score"),
        Part::ChangeWithEarly => ("Change follows the early response", "score"),
        Part::ChangeWithCurvature => ("Change is curved in the late response", "score"),
        Part::Specificity => ("Specificity", "score"),
        Part::MidSpecificity => ("Specificity at mid-session", "score"),
        Part::CurvedSpecificity => ("Specificity, allowing for a curve", "score"),
        Part::EarlyChangeWithSurprise => ("Early change follows surprise", "score"),
        Part::EarlyChangeWithEarly => ("Early tuning sharpens", "score"),
        Part::EarlyChangeWithLateChange => ("Early and late change together", "score"),
        Part::Sharpening => ("Both windows sharpen", "score"),
        Part::MidSharpening => ("Both sharpen, from mid-session", "score"),
        Part::EarlyTuning => ("Early tuning at the start", SHARE),
        Part::LateTuning => ("Late tuning at the start", SHARE),
        Part::EarlyLateLink => ("Early against late, at the start", "r"),
        Part::EarlyGain => ("Early gain", SHARE),
        Part::LateGain => ("Late gain", SHARE),
        Part::GainImbalance => ("Early less late gain", SHARE),
        Part::RestingGain => ("Change in resting rate", "share of the rate"),
        Part::GainSpread => ("SD of gain over units", SHARE),
        Part::BalanceSpread => ("SD of early less late gain", SHARE),
    };
    Description { title, unit }
}

/// One part of the signature, in the recording and under each rule.
#[derive(Serialize)]
pub(super) struct PartSummary {
    name: Part,
    recorded: f64,
    /// Whether the weights rest on it.
    weighed: bool,
    rules: Vec<UnderRule>,
}

#[derive(Serialize)]
struct UnderRule {
    name: Rule,
    mean: Option<f64>,
    sd: Option<f64>,
    share_below: Option<f64>,
}

pub(super) fn summaries(comparison: &Comparison) -> Vec<PartSummary> {
    let summarise = |(&part, &recorded): (&Part, &f64)| {
        let under = |rule: Rule| {
            let values = comparison.reference.values(rule, part);
            let below: Vec<f64> = values.iter().map(|&v| f64::from(v < recorded)).collect();
            UnderRule {
                name: rule,
                mean: mean(&values),
                sd: sample_sd(&values),
                share_below: mean(&below),
            }
        };
        PartSummary {
            name: part,
            recorded,
            weighed: comparison.reference.weighed.contains(&part),
            rules: comparison.reference.candidates.rules().map(under).collect(),
        }
    };
    comparison.recorded.parts.iter().map(summarise).collect()
}
