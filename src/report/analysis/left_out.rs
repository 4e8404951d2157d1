//! Everything that the analysis left out or took for granted.

use std::ops::Range;

use crate::analysis::{Analysis, Outcome, Skip, UnitResult};
use crate::report::words::{capitalised, count, counted};

pub(super) fn all(analysis: &Analysis) -> Vec<String> {
    let mut entries = skipped(analysis);
    entries.extend(units(&analysis.units));
    entries.extend(counts(analysis));
    entries.extend(analysis.summary.recording.assumptions.iter().cloned());
    if entries.is_empty() {
        vec!["Nothing.".into()]
    } else {
        entries
    }
}

fn counts(analysis: &Analysis) -> Vec<String> {
    let summary = &analysis.summary;
    let n_events = summary.recording.n_events;
    let responses = summary.responses.ok();
    let forecast = summary.forecast.ok();
    let counts = [
        (
            "Trials too short or too rare for the best forecast",
            forecast.map(|forecast| n_events - forecast.best.n_trials),
        ),
        (
            "Trials whose windows were not wholly observed",
            responses.map(|responses| responses.n_trials_unobserved),
        ),
        (
            "Trials that repeat the time and condition of another",
            responses.map(|responses| responses.n_trials_repeated),
        ),
        (
            "Onsets without an observed baseline",
            responses.map(|responses| n_events - responses.n_baselines),
        ),
        (
            "Packets whose late window is not spontaneous, left out of the models",
            summary.packets.ok().map(|packets| packets.n_cut_short),
        ),
        (
            "Samples thinned out of single-trial prediction",
            summary
                .single_trial
                .ok()
                .map(|single| single.n_available - single.n_samples),
        ),
        (
            "Conditions with one trial, left out of the controlled tests",
            conditions_with(analysis, 1..2),
        ),
        (
            "Conditions with two to seven trials, left out of controlled plasticity",
            conditions_with(analysis, 2..8),
        ),
    ];
    let sentence = |(what, number): (&str, Option<usize>)| {
        Some(format!("{what}: {}.", count(number.filter(|&n| n > 0)?)))
    };
    counts.into_iter().filter_map(sentence).collect()
}

fn conditions_with(analysis: &Analysis, n_trials: Range<usize>) -> Option<usize> {
    let conditions = &analysis.stages.responses.ok()?.trials.conditions;
    Some(
        conditions
            .iter()
            .filter(|condition| n_trials.contains(&condition.n_trials))
            .count(),
    )
}

fn units(units: &[UnitResult]) -> Vec<String> {
    const NAMED: usize = 20;
    let mut reasons = Vec::new();
    for unit in units {
        let of_forecast = unit
            .why_no_forecast
            .filter(|_| units.iter().any(|unit| unit.forecast.is_some()));
        let own_reasons = unit
            .left_out
            .iter()
            .cloned()
            .chain(of_forecast.map(|reason| format!("{reason} (forecast)")));
        reasons.extend(own_reasons.map(|reason| (reason, unit.name.as_str())));
    }
    let sentence = |(reason, names): (String, Vec<&str>)| {
        let more = if names.len() > NAMED { ", …" } else { "" };
        let named = names[..names.len().min(NAMED)].join(", ");
        format!(
            "{}: {} ({named}{more}).",
            capitalised(&reason),
            counted(names.len(), "unit")
        )
    };
    by_reason(reasons.into_iter())
        .into_iter()
        .map(sentence)
        .collect()
}

fn skipped(analysis: &Analysis) -> Vec<String> {
    fn skip<T>(outcome: &Outcome<T>) -> Option<&Skip> {
        outcome.as_result().err()
    }
    let (summary, plasticity) = (&analysis.summary, &analysis.summary.plasticity);
    let skips = [
        ("the forecast", skip(&summary.forecast)),
        ("prediction across conditions", skip(&summary.prediction)),
        ("single-trial prediction", skip(&summary.single_trial)),
        ("packet detection", skip(&summary.packets)),
        (
            "packet groups",
            summary
                .packets
                .ok()
                .and_then(|packets| skip(&packets.groups)),
        ),
        (
            "firing order",
            summary
                .packets
                .ok()
                .and_then(|packets| skip(&packets.order)),
        ),
        ("transfer", skip(&summary.transfer)),
        ("published plasticity", skip(&plasticity.published)),
        ("plasticity across units", skip(&plasticity.across_units)),
        ("plasticity within units", skip(&plasticity.within_units)),
        ("the size of learning", skip(&plasticity.learning.effect)),
        (
            "the test of specificity",
            skip(&plasticity.learning.specific),
        ),
        ("sensitivity", skip(&plasticity.learning.sensitivity)),
    ];
    let grouped = by_reason(
        skips
            .into_iter()
            .filter_map(|(name, skip)| Some((skip?, name))),
    );
    let sentence = |(skip, names): (&Skip, Vec<&str>)| {
        format!(
            "Not run: {}. {}. {}.",
            names.join(", "),
            capitalised(&skip.reason),
            capitalised(&skip.remedy)
        )
    };
    grouped.into_iter().map(sentence).collect()
}

/// Each reason once, in order of appearance, with all that it applies to.
fn by_reason<'a, R: PartialEq>(
    entries: impl Iterator<Item = (R, &'a str)>,
) -> Vec<(R, Vec<&'a str>)> {
    let mut grouped: Vec<(R, Vec<&str>)> = Vec::new();
    for (reason, name) in entries {
        match grouped.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, names)) => names.push(name),
            None => grouped.push((reason, vec![name])),
        }
    }
    grouped
}
