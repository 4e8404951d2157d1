//! The report's part on change: its finding, its figures and tables, and its methods.

mod figures;
mod finding;
mod kinds;
pub(in crate::report) mod phrases;

pub(super) use finding::words;

use crate::analysis::Analysis;
use crate::analysis::change::{ResponseChange, Span, StimulusChange, WindowSource};
use crate::report::figure::Panel;
use crate::report::page::Page;
use crate::report::words::{count, counted, listed, p_value, percent, significant};

/// The table of stimuli has at most this many rows.
const MOST_STIMULI: usize = 30;

pub(super) fn picture(analysis: &Analysis) -> Option<Panel> {
    analysis.stages.change.ok().map(figures::small_curve)
}

pub(super) fn section(page: &mut Page, analysis: &Analysis) {
    let Some(change) = analysis.stages.change.ok() else {
        return;
    };

    page.figure(figures::course(change));
    page.figures(figures::by_stimulus(change));
    if change.stimuli.len() > 1 {
        stimuli_table(page, change);
    }
    page.figures(kinds::figure(analysis));
}

fn stimuli_table(page: &mut Page, change: &ResponseChange) {
    let mut stimuli: Vec<&StimulusChange> = change.stimuli.iter().collect();
    let mut sample = String::new();
    if stimuli.len() > MOST_STIMULI {
        stimuli.sort_by(|a, b| a.lowest_q().total_cmp(&b.lowest_q()));
        stimuli.truncate(MOST_STIMULI);
        sample = format!(" These are the {MOST_STIMULI} surest; change_stimuli.csv has all.");
    }
    page.paragraph(format!(
        "The mean unit's evoked response to each stimulus, in {}. A q of {} or less is a change at that false discovery \
         rate. The last column tests the stimulus's pattern over the units against those of the others.{sample}",
        phrases::unit(&change.summary),
        change.summary.alpha
    ));
    page.table_of(
        &stimuli,
        &[
            ("Stimulus", |own| Some(own.stimulus.clone())),
            ("Trials", |own| Some(count(own.n_trials))),
            ("Over", |own| {
                Some(match own.trend.as_ref()?.span {
                    Span::Session => "the session".into(),
                    Span::Blocks => "a block".into(),
                    Span::Phases => "the phases".into(),
                })
            }),
            ("Start", |own| Some(significant(own.trend.as_ref()?.start))),
            ("End", |own| Some(significant(own.trend.as_ref()?.end))),
            ("Change", |own| Some(percent(own.trend.as_ref()?.size?))),
            ("95% CI", |own| {
                Some(own.trend.as_ref()?.ci?.map(percent).join(" to "))
            }),
            ("Half over by repeat", |own| {
                Some(count(phrases::half_repeat(
                    own.trend.as_ref()?.half_repeats?,
                )))
            }),
            ("q", |own| Some(p_value(own.q?))),
            ("q, against the others", |own| {
                Some(p_value(own.q_by_stimulus?))
            }),
        ],
    );
}

/// The sentences of the methods paragraph.
pub(super) fn methods(analysis: &Analysis) -> Option<String> {
    let change = analysis.summary.change.ok()?;
    let source = match change.window_source {
        WindowSource::Given => "",
        WindowSource::Timing => " (from the onset of the population's response to its end)",
        WindowSource::Assumed => " (no clear response was found)",
    };
    let baseline = change.whole.baseline_ms.map_or(String::new(), |baseline| {
        format!(", less that from {}", phrases::range(baseline))
    });
    let courses = match &change.phases[..] {
        [] if change.whole.within_blocks.is_some() => {
            "a ramp, saturating courses and steps, over the session and restarting with each block"
                .into()
        }
        [] => "a ramp, saturating courses and steps".into(),
        phases => format!("the phases {}", listed(phases)),
    };
    let by_stimulus = change.whole.by_stimulus.ok().map_or(String::new(), |test| {
        format!(
            "Change by stimulus was tested on each unit's tuning in {} successive stretches of trials, leaving its gain \
             free in each, against shuffles of the stretches. ",
            test.n_stretches
        )
    });
    Some(format!(
        "Change was measured on the activity of all units from {}{source}{baseline}. Its mean over units was fitted with \
         {courses}, and the best fit was tested, two-sided, against the best in each of {} of the trials within stimuli. \
         Intervals are from the profile likelihood over all courses.\n{by_stimulus}Stimuli and units were named at a false \
         discovery rate of {} (Benjamini-Hochberg).",
        phrases::range(change.whole.window_ms),
        counted(change.n_shuffles, "shuffle"),
        change.alpha
    ))
}
