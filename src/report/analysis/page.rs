//! The order of the report: the overview and one line for each question, then the details and the evidence, then what
//! was left out and the methods.

use super::{Origin, figures, findings, left_out, methods};
use crate::Signal;
use crate::analysis::forecast::ScaleResult;
use crate::analysis::{Analysis, UnitResult};
use crate::report::comparison::{FINDING_SLOT, SECTION_SLOT};
use crate::report::figure::Figure;
use crate::report::page::Page;
use crate::report::words::{count, counted, fixed, p_value};

const SYNTHETIC: &str = "Synthetic data, not a real recording. ";

pub(super) fn build(analysis: &Analysis, origin: &Origin) -> Page {
    let mut page = Page::new(
        format!("Prediction and surprise in {}", origin.name),
        subtitle(analysis),
    );
    let findings = findings::all(analysis);
    page.figures(figures::overview(analysis));
    page.answers(findings.clone());
    page.slot(FINDING_SLOT, "");
    page.warnings(analysis.summary.warnings.clone());
    if let Some(flags) = super::chosen_flags(analysis) {
        page.flags(super::chosen_by(analysis), flags);
    }

    page.heading("Findings");
    page.paragraph(
        "These findings describe one recording. Predictable dynamics are what the predictive learning rule needs; they \
         do not show that neurons use it. A result that is not above chance is no proof that there is no effect.",
    );
    for finding in findings {
        page.finding(finding);
    }
    if let Some(forecast) = analysis.stages.forecast.ok() {
        page.heading("Forecast");
        scales_table(&mut page, &forecast.scales);
        page.figures(figures::forecast_units(analysis));
    }
    super::change::section(&mut page, analysis);
    for (heading, figures) in figures::sections(analysis) {
        let figures: Vec<Figure> = figures.into_iter().flatten().collect();
        if !figures.is_empty() {
            page.heading(heading);
            page.figures(figures);
        }
    }
    page.heading("Learning rules");
    page.slot(SECTION_SLOT, "To see which learning rule this recording resembles, run spikecast compare on this folder.");
    page.heading("Units");
    page.paragraph("Click a column's name to sort; units.csv has every value.");
    units_table(&mut page, &analysis.units, analysis.signal);
    page.heading("Left out and assumed");
    page.list(left_out::all(analysis));
    page.heading("Methods");
    page.quotation(methods::paragraph(analysis));
    page.paragraph(
        "Luczak A, McNaughton BL, Kubo Y (2022). Neurons learn by predicting future activity. Nature Machine \
         Intelligence 4, 62–72. Every setting is in config.toml.",
    );
    page
}

fn subtitle(analysis: &Analysis) -> String {
    let recording = &analysis.summary.recording;
    if analysis.is_binned {
        return format!(
            "{}{} of {} in {}, in bins.",
            if analysis.is_synthetic { SYNTHETIC } else { "" },
            if analysis.signal == Signal::Counts {
                "Spike counts"
            } else {
                "A continuous signal"
            },
            counted(recording.n_units, "unit"),
            counted(recording.n_events, "trial")
        );
    }
    format!(
        "{}{}, {} and {} in {} minutes of observed time.",
        if analysis.is_synthetic { SYNTHETIC } else { "" },
        counted(recording.n_units, "unit"),
        counted(recording.n_spikes, "spike"),
        counted(recording.n_events, "event"),
        fixed(recording.observed_s / 60.0, 1)
    )
}

fn scales_table(page: &mut Page, scales: &[ScaleResult]) {
    page.table_of(
        scales,
        &[
            ("Width (ms)", |scale| Some(scale.width_ms.to_string())),
            ("Early", |scale| Some(findings::range_ms(scale.early_ms))),
            ("Late", |scale| Some(findings::range_ms(scale.late_ms))),
            ("R²", |scale| Some(fixed(scale.r2, 3))),
            ("95% CI", |scale| {
                Some(scale.ci_r2?.map(|end| fixed(end, 3)).join(" to "))
            }),
            ("Ceiling", |scale| Some(fixed(scale.ceiling?, 3))),
            ("Persistence", |scale| Some(fixed(scale.persistence_r2, 3))),
            ("Population", |scale| Some(fixed(scale.population_r2?, 3))),
            ("Units", |scale| Some(count(scale.n_units))),
            ("Stimuli", |scale| Some(count(scale.n_conditions))),
            ("Spans offset", |scale| {
                scale.spans_offset.then(|| "yes".into())
            }),
        ],
    );
}

fn units_table(page: &mut Page, units: &[UnitResult], signal: Signal) {
    let response = match signal {
        Signal::Counts => "Response (spikes/s)",
        Signal::Continuous => "Response (signal)",
    };
    page.table_of(
        units,
        &[
            ("Unit", |unit| Some(unit.name.clone())),
            ("Spikes", |unit| {
                (unit.n_spikes > 0).then(|| count(unit.n_spikes))
            }),
            ("Forecast R²", |unit| Some(fixed(unit.forecast?.r2, 2))),
            (response, |unit| {
                let rate = unit.response_hz?;
                Some(fixed(rate, if rate.abs() < 1.0 { 3 } else { 1 }))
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
        ],
    );
}
