//! The report's part on learning: the plain answer, its figures and its methods.

mod figures;
mod finding;
mod rule;

pub(super) use figures::size_figure;
pub(super) use finding::words;
pub(super) use rule::rule_figure;

use crate::analysis::Analysis;
use crate::analysis::learning::{Basis, Course, Learning};
use crate::report::words::fixed;

/// The sentences of the methods paragraph.
pub(super) fn methods(analysis: &Analysis) -> Option<String> {
    let learning = &analysis.summary.plasticity.learning;
    let effect = learning.effect.ok()?;
    let course = match effect.course {
        Course::Named => "against the phases",
        _ => "against the order of each condition's trials",
    };
    let mut sentences = vec![format!(
        "The size k, the share of the starting surprise that became change, came from straight lines fitted {course}."
    )];
    match effect.basis {
        Basis::WithinUnits => sentences.extend(within_units(learning)),
        Basis::AcrossUnits => sentences.push(
            "Surprise was each unit's late response less its packet model's prediction, with common gain removed. Products \
             were taken between interleaved folds of trials, and the interval is Fieller's, from a jackknife over units."
                .into(),
        ),
    }
    if let Some(sensitivity) = learning
        .sensitivity
        .ok()
        .filter(|sensitivity| sensitivity.n_plantings > 0)
    {
        let scrambling = match sensitivity.basis {
            Basis::WithinUnits => "giving each trial's residuals a random sign",
            Basis::AcrossUnits => "giving each unit's change a random sign",
        };
        sentences.push(format!(
            "Sensitivity was measured by planting effects {} times, after {scrambling}.",
            sensitivity.n_plantings
        ));
    }
    Some(sentences.join(" ").replace(" \n", "\n"))
}

fn within_units(learning: &Learning) -> Vec<String> {
    let mut sentences = vec![
        "Surprise was each unit's late tuning less its linear prediction from the early tuning, with the unit's gain removed. \
         Responses were weighted by precision and reliability, and shared noise was removed by Stein's identity. The interval \
         is Fieller's, from the largest of the variances over trials, units and conditions, and a positive upper end was raised \
         by a fifth."
            .to_string(),
        "\nChange was called specific to surprise if it rose with surprise, and fell with the early response when the late one was \
         held fixed, linearly and along a power curve, for the mean tuning and for that at the start, and if growth of the late \
         window on the early one did not account for it (the largest of seven one-sided p-values)."
            .to_string(),
    ];
    sentences.extend(learning.whole_ms.map(|[start, end]| {
        format!("This was done for the late window and for the whole response ({start}–{end} ms), and the smaller p was doubled.")
    }));
    sentences.extend(
        learning
            .latency_slide
            .filter(|slide| slide.is_followed)
            .map(|slide| {
                format!(
                    "The windows followed a change of latency of {} ms.",
                    fixed(slide.ms, 1)
                )
            }),
    );
    sentences
}
