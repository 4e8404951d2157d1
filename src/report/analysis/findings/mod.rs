//! The findings in plain sentences. Their standings and caveats come from the analysis; this only words them.
//!
//! Each sentence is one line that says what was found, how large it is and how sure. The details follow further down.

mod forecast;
mod guidance;
mod packets;
mod prediction;
mod response;

pub(in crate::report) use forecast::short_answer;
pub(in crate::report) use guidance::question;

use crate::analysis::{Analysis, Caveat, Finding, Settings, Skip};
use crate::report::finding::{Worded, Words};
use crate::report::words::{fixed, p_equals, with_interval};

pub(in crate::report) fn all(analysis: &Analysis) -> Vec<Worded> {
    let findings = analysis.summary.findings().into_iter();
    let worded = findings.filter_map(|finding| Some(words(analysis, &finding)?.of(finding)));
    worded.collect()
}

/// `None` only if the summary lacks the result that the finding was made from.
fn words(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    let mut words = match finding.key.as_str() {
        "timing" => response::words(analysis)?,
        "contrast" => super::contrast::words(analysis, finding)?,
        "tuning" => super::tuning::words(analysis, finding)?,
        "population" => super::between::population_words(analysis, finding)?,
        "between" => super::between::words(analysis, finding)?,
        "forecast" => forecast::words(analysis, finding),
        "beyond_persistence" => forecast::beyond_persistence(analysis, finding)?,
        "change" => super::change::words(analysis, finding),
        "plasticity" => super::learning::words(analysis),
        "packets" => packets::words(analysis, finding),
        "prediction" => prediction::across_conditions(analysis, finding),
        "single_trial" => prediction::single_trial(analysis, finding)?,
        "transfer" => prediction::transfer(analysis, finding),
        key => unreachable!("the finding {key} has no words"),
    };
    if finding.has(Caveat::WindowsMiss) {
        words.sentence = missed(analysis);
        words.next_step = None;
    }
    if let Some(doubt) = crate::report::checks::doubt(&analysis.summary, finding) {
        words = words
            .doubted(&doubt)
            .then("Open the faults above, repair them, and run again.");
    }
    if let (None, Some(question)) = (&words.question, question(&finding.key)) {
        words = words.asking(question);
    }
    if let (None, Some(next_step)) = (&words.next_step, guidance::next_step(analysis, finding)) {
        words = words.then(next_step);
    }
    Some(words)
}

/// Whatever was found in windows that miss the response is not about the response.
fn missed(analysis: &Analysis) -> String {
    let windows = |settings: &Settings| (settings.early, settings.late, settings.latency);
    let whose = if windows(&analysis.settings) == windows(&Settings::default()) {
        "paper's"
    } else {
        "given"
    };
    let remedy = try_auto(analysis);
    format!("No answer: the {whose} windows miss this recording's response.{remedy}")
}

/// Nobody is told to fit settings that have been fitted.
fn try_auto(analysis: &Analysis) -> &'static str {
    match analysis.summary.auto {
        Some(_) => "",
        None => " Try --auto.",
    }
}

fn not_tested(topic: &str, skip: &Skip) -> Words {
    Words::skipped(topic, skip)
}

/// "; p = 0.41", or nothing for a finding that was not tested.
fn and_p(finding: &Finding) -> String {
    (finding.p).map_or(String::new(), |p| format!("; {}", p_equals(p)))
}

fn advice(skip: &Skip) -> String {
    format!("What to try: {}.", skip.remedy)
}

fn or_undefined(value: Option<f64>) -> String {
    value.map_or("undefined".into(), |value| fixed(value, 2))
}
