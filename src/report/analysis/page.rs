//! The order of the report: findings first, then the evidence, then what was left out and the methods.

use super::{Origin, figures, findings, methods};
use crate::analysis::{Analysis, Outcome, Skip, UnitResult};
use crate::report::comparison::{FINDING_SLOT, SECTION_SLOT};
use crate::report::figure::Figure;
use crate::report::page::Page;
use crate::report::words::{capitalised, count, counted, fixed, p_value};

pub(super) fn build(analysis: &Analysis, origin: &Origin) -> Page {
    let (summary, recording) = (&analysis.summary, &analysis.summary.recording);
    let responsive = summary
        .responses
        .ok()
        .map(|responses| format!(" ({} responsive)", responses.n_responsive));
    let subtitle = format!(
        "{}{}{}, {} and {} in {} minutes of observed time.",
        if analysis.is_synthetic {
            "Synthetic data with planted effects, not a real recording. "
        } else {
            ""
        },
        counted(recording.n_units, "unit"),
        responsive.unwrap_or_default(),
        counted(recording.n_spikes, "spike"),
        counted(recording.n_events, "event"),
        fixed(recording.observed_s / 60.0, 1)
    );
    let mut page = Page::new(
        format!("Prediction and surprise in {}", origin.name),
        subtitle,
    );
    page.heading("Findings");
    findings::all(analysis)
        .into_iter()
        .for_each(|finding| page.finding(finding));
    page.slot(FINDING_SLOT, "");
    page.warnings(summary.warnings.clone());
    page.paragraph(
        "These findings describe one recording. Predictable dynamics are what the predictive learning rule needs; they \
         do not show that neurons use it. A result that is not above chance is no proof that there is no effect.",
    );
    for (heading, figures) in figures::sections(analysis) {
        let figures: Vec<Figure> = figures.into_iter().flatten().collect();
        if !figures.is_empty() {
            page.heading(heading);
            figures.into_iter().for_each(|figure| page.figure(figure));
        }
    }
    page.heading("Learning rules");
    page.slot(
        SECTION_SLOT,
        "To see which learning rule this recording resembles, run spikecast compare on this folder.",
    );
    page.heading("Units");
    page.paragraph("Click a column's name to sort; units.csv has every value.");
    units_table(&mut page, &analysis.units);
    page.heading("Left out and assumed");
    page.list(left_out(analysis));
    page.heading("Methods");
    page.quotation(methods::paragraph(analysis));
    page.paragraph(
        "Luczak A, McNaughton BL, Kubo Y (2022). Neurons learn by predicting future activity. Nature Machine \
         Intelligence 4, 62–72. Every setting is in config.toml.",
    );
    page
}

fn units_table(page: &mut Page, units: &[UnitResult]) {
    type Column = (&'static str, fn(&UnitResult) -> Option<String>);
    let columns: [Column; 15] = [
        ("Unit", |unit| Some(unit.name.clone())),
        ("Spikes", |unit| Some(count(unit.n_spikes))),
        ("Response (spikes/s)", |unit| {
            Some(fixed(unit.response_hz?, 1))
        }),
        ("Prediction r, as published", |unit| {
            Some(fixed(unit.prediction_r?, 2))
        }),
        ("Prediction r, controlled", |unit| {
            Some(fixed(unit.prediction_disjoint?.r, 2))
        }),
        ("Prediction q, controlled", |unit| {
            Some(p_value(unit.prediction_disjoint?.q))
        }),
        ("Single-trial r", |unit| {
            Some(fixed(unit.single_trial?.r, 2))
        }),
        ("Single-trial q", |unit| Some(p_value(unit.single_trial?.q))),
        ("Transfer r, as published", |unit| {
            Some(fixed(unit.transfer_r?, 2))
        }),
        ("Transfer r, controlled", |unit| {
            Some(fixed(unit.transfer_disjoint?.r, 2))
        }),
        ("Transfer q, controlled", |unit| {
            Some(p_value(unit.transfer_disjoint?.q))
        }),
        ("Surprise (spikes/s)", |unit| {
            Some(fixed(unit.surprise_hz?, 1))
        }),
        ("Change (spikes/s)", |unit| Some(fixed(unit.change_hz?, 1))),
        ("Within-unit r", |unit| Some(fixed(unit.within_unit_r?, 2))),
        ("Responsive", |unit| {
            unit.response_hz
                .map(|_| if unit.responsive { "yes" } else { "no" }.into())
        }),
    ];
    let filled: Vec<Column> = columns
        .into_iter()
        .filter(|(_, cell)| units.iter().any(|unit| cell(unit).is_some()))
        .collect();
    let rows = units.iter().map(|unit| {
        filled
            .iter()
            .map(|(_, cell)| cell(unit).unwrap_or_default())
            .collect()
    });
    page.table(
        &filled.iter().map(|column| column.0).collect::<Vec<_>>(),
        rows.collect(),
    );
}

fn left_out(analysis: &Analysis) -> Vec<String> {
    let summary = &analysis.summary;
    let (responses, packets, single) = (
        summary.responses.ok(),
        summary.packets.ok(),
        summary.single_trial.ok(),
    );
    let counts = [
        (
            "Trials whose windows were not wholly observed",
            responses.map(|own| own.n_trials_unobserved),
        ),
        (
            "Trials that repeat the time and condition of another",
            responses.map(|own| own.n_trials_repeated),
        ),
        (
            "Onsets without an observed baseline",
            responses.map(|own| summary.recording.n_events - own.n_baselines),
        ),
        (
            "Packets whose late window is not spontaneous, left out of the models",
            packets.map(|own| own.n_cut_short),
        ),
        (
            "Samples thinned out of single-trial prediction",
            single.map(|own| own.n_available - own.n_samples),
        ),
        (
            "Conditions with one trial, left out of the controlled tests",
            sparse_conditions(analysis, 1..2),
        ),
        (
            "Conditions with two to seven trials, left out of controlled plasticity",
            sparse_conditions(analysis, 2..8),
        ),
    ];
    let counts = counts
        .into_iter()
        .filter_map(|(what, n)| Some(format!("{what}: {}.", count(n.filter(|&n| n > 0)?))));
    let entries: Vec<String> = (skipped(analysis).into_iter())
        .chain(units_left_out(&analysis.units))
        .chain(counts)
        .chain(summary.recording.assumptions.iter().cloned())
        .collect();
    if entries.is_empty() {
        vec!["Nothing.".into()]
    } else {
        entries
    }
}

fn sparse_conditions(analysis: &Analysis, trials: std::ops::Range<usize>) -> Option<usize> {
    Some(
        analysis
            .stages
            .responses
            .ok()?
            .trials
            .conditions
            .iter()
            .filter(|own| trials.contains(&own.n_trials))
            .count(),
    )
}

fn skipped(analysis: &Analysis) -> Vec<String> {
    fn skip<T>(outcome: &Outcome<T>) -> Option<&Skip> {
        outcome.as_result().err()
    }
    let (summary, plasticity) = (&analysis.summary, &analysis.summary.plasticity);
    let skips = [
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

fn units_left_out(units: &[UnitResult]) -> Vec<String> {
    const NAMED: usize = 20;
    let reasons = units.iter().flat_map(|unit| {
        unit.left_out
            .iter()
            .map(|reason| (reason, unit.name.as_str()))
    });
    let sentence = |(reason, names): (&String, Vec<&str>)| {
        let more = if names.len() > NAMED { ", …" } else { "" };
        format!(
            "{}: {} ({}{more}).",
            capitalised(reason),
            counted(names.len(), "unit"),
            names[..names.len().min(NAMED)].join(", ")
        )
    };
    by_reason(reasons).into_iter().map(sentence).collect()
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
