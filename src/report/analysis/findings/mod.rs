//! The findings in plain sentences. Verdicts come from the analysis; this only words them.
//!
//! Each headline is one line that says what was found, how large it is and how sure. The details follow further down.

mod forecast;
mod packets;
mod prediction;
mod response;

pub(in crate::report) use forecast::{range_ms, short_answer};

use crate::analysis::{Analysis, Skip};
use crate::report::page::{Finding, Tone};
use crate::report::words::fixed;

pub(in crate::report) fn all(analysis: &Analysis) -> Vec<Finding> {
    let findings = [
        response::finding(analysis),
        Some(forecast::finding(analysis)),
        forecast::beyond_persistence(analysis),
        Some(plasticity(analysis)),
        Some(packets::finding(analysis)),
        Some(prediction::across_conditions(analysis)),
        prediction::single_trial(analysis),
        Some(prediction::transfer(analysis)),
    ];
    findings.into_iter().flatten().collect()
}

fn plasticity(analysis: &Analysis) -> Finding {
    let finding = super::learning::finding(analysis);
    if windows_miss(analysis) {
        missed(finding, analysis)
    } else {
        finding
    }
}

fn windows_miss(analysis: &Analysis) -> bool {
    analysis
        .summary
        .responses
        .ok()
        .is_some_and(|responses| responses.windows_miss_response)
}

/// Whatever was found in windows that miss the response is not about the response.
fn missed(finding: Finding, analysis: &Analysis) -> Finding {
    let headline = match analysis.summary.auto {
        Some(_) => "No answer: the given windows miss this recording's response.",
        None => "No answer: the paper's windows miss this recording's response. Try --auto.",
    };
    Finding {
        tone: Tone::NotTested,
        headline: headline.into(),
        ..finding
    }
}

fn not_tested(topic: &str, skip: &Skip) -> Finding {
    Finding::new(
        topic,
        Tone::NotTested,
        format!("Not tested: {}.", skip.reason),
    )
    .with(advice(skip))
}

fn advice(skip: &Skip) -> String {
    format!("What to try: {}.", skip.remedy)
}

/// "0.34 (95% CI 0.21 to 0.47)".
fn with_interval(value: f64, interval: Option<[f64; 2]>) -> String {
    // Single trials give small values with narrow intervals.
    let decimals = if interval.is_some_and(|[low, high]| high - low < 0.05) {
        3
    } else {
        2
    };
    let interval = interval.map(|ends| {
        format!(
            " (95% CI {})",
            ends.map(|end| fixed(end, decimals)).join(" to ")
        )
    });
    fixed(value, decimals) + &interval.unwrap_or_default()
}

fn or_undefined(value: Option<f64>) -> String {
    value.map_or("undefined".into(), |value| fixed(value, 2))
}
