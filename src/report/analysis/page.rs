//! The order of the report: one answer for each question, then the units, what was left out and the methods.

use super::{Origin, findings, left_out, methods, questions};
use crate::Signal;

use crate::analysis::{Analysis, Standing};
use crate::report::comparison::FINDING_SLOT;

use crate::report::page::Page;
use crate::report::words::{counted, fixed};

const SYNTHETIC: &str = "Synthetic data, not a real recording. ";

/// `units` is the explorer's description.
pub(super) fn build(analysis: &Analysis, origin: &Origin, units: &str) -> Page {
    let mut page = Page::new(
        format!("Prediction and surprise in {}", origin.name),
        subtitle(analysis),
    );
    page.warnings(analysis.summary.warnings.clone());
    page.fold("Faults in the data: evidence and repairs", |page| {
        crate::report::checks::section(page, &analysis.summary.recording.checks)
    });
    if let Some(overview) = super::figures::overview(analysis) {
        page.file_figure(overview);
    }
    for finding in findings::all(analysis) {
        let evidence = questions::evidence(&finding.finding.key);
        let picture = (evidence.picture)(analysis)
            .filter(|_| finding.finding.standing != Standing::NotTested);
        page.answer(finding, picture, |page| (evidence.details)(page, analysis));
    }
    page.slot(FINDING_SLOT, "To see which learning rule this recording resembles, run spikecast compare on this folder.");
    super::explorer::add(&mut page, analysis, units);
    page.fold("Other windows", |page| {
        page.figures(super::figures::robustness(analysis))
    });
    page.fold("Left out and assumed", |page| {
        page.list(left_out::all(analysis));
        if let Some(flags) = super::chosen_flags(analysis) {
            page.flags(super::chosen_by(analysis), flags);
        }
    });
    page.fold("Methods", |page| {
page.methods(methods::paragraphs(analysis));
page.paragraph(
"Luczak A, McNaughton BL, Kubo Y (2022). Neurons learn by predicting future activity. Nature Machine \
             Intelligence 4, 62–72. Every setting is in config.toml.",
);
});
    page.paragraph(
"All of this describes one recording. Predictable activity does not show that neurons use predictions, and \
         “not found” is no proof of absence.",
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
