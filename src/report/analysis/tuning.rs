//! How many units are tuned: its words, figures and methods.

use crate::analysis::{Analysis, Caveat, Finding, Standing};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::finding::Words;
use crate::report::page::Page;
use crate::report::words::{count, counted, p_equals, percent, range_ms};

pub(super) fn words(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    let tuning = analysis.summary.tuning.ok()?;
    let (window, units) = (
        range_ms(tuning.response_ms),
        counted(tuning.n_units, "unit"),
    );
    let claim = match tuning.n_tuned {
        0 => format!(
            "At {window}, the {units} together tell the stimuli apart, though none does on its own"
        ),
        1 => format!("At {window}, 1 of {units} tells the stimuli apart"),
        n_tuned => format!(
            "At {window}, {} of {units} tell the stimuli apart",
            count(n_tuned)
        ),
    };
    let p = p_equals(tuning.p);
    let sentence = match finding.standing {
        Standing::Found => format!("Yes. {claim}; {p}."),
        Standing::Qualified if finding.has(Caveat::Blocks) => {
            format!(
                "Perhaps. {claim}; {p}. The stimuli came in blocks, so slow drift could be the cause."
            )
        }
        Standing::Qualified => format!("Perhaps. {claim}; {p}."),
        _ => format!("Not shown for any of {units} at {window}; {p}."),
    };
    let strength = tuning.median_explained.map(|share| {
        format!(
            "In the median tuned unit, the stimulus explains {} of the variance between trials.",
            percent(share)
        )
    });
    let detail = format!(
        "Units count as tuned at a false discovery rate of {}, among those that fire enough to be tested. units.csv has each \
         unit's test and preferred stimulus.",
        percent(tuning.alpha)
    );
    Some(
        Words::new("Tuning", sentence)
            .asking("Do units tell the stimuli apart?")
            .with(detail)
            .with_all(strength),
    )
}

/// Each unit's share of explained variance, from the highest.
fn ranked(analysis: &Analysis, x: &str, y: &str) -> Option<Panel> {
    let tuning = analysis.stages.tuning.ok()?;
    let tested = tuning
        .units
        .iter()
        .enumerate()
        .filter_map(|(unit, own)| Some((unit, own.as_ref().ok()?)));
    let mut tested = Vec::from_iter(tested);
    tested.sort_by(|(_, a), (_, b)| b.explained.total_cmp(&a.explained));
    let points = |is_tuned: bool| {
        let ranks = tested.iter().zip((1..).map(f64::from));
        let chosen =
            ranks.filter(move |((_, own), _)| (own.q <= tuning.summary().alpha) == is_tuned);
        chosen.map(|((unit, own), rank)| (*unit, (rank, 100.0 * own.explained)))
    };
    let panel = Panel::new(
        "Tuning of each unit",
        Axis::whole(x),
        Axis::new(y).including(0.0),
    );
    Some(
        panel
            .with(Layer::units(points(false), Colour::GREY).label("not shown"))
            .with(Layer::units(points(true), Colour::BLUE).label("tuned")),
    )
}

pub(super) fn picture(analysis: &Analysis) -> Option<Panel> {
    ranked(analysis, "Units, by rank", "Explained (%)")
}

pub(super) fn section(page: &mut Page, analysis: &Analysis) {
    let caption = "The share of each unit's variance between trials that the stimulus explains (ω²), in its best window.";
    let panel = ranked(
        analysis,
        "Units, from the most tuned",
        "Variance explained (%)",
    );
    page.figures(panel.map(|panel| Figure::new("tuning", caption, vec![panel])));
}

pub(super) fn methods(analysis: &Analysis) -> Option<String> {
    let tuning = analysis.summary.tuning.ok()?;
    Some(format!(
        "Each unit's tuning was scored by a one-way analysis of variance over {} stimuli, in the response ({}), its first quarter \
         and the rest. Its best score was tested against those of all units in {} of the stimuli, and the false discovery rate \
         was controlled by the method of Benjamini and Hochberg.",
        tuning.n_stimuli,
        range_ms(tuning.response_ms),
        counted(tuning.n_shuffles, "shuffle")
    ))
}
