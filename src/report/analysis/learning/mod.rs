//! The report's part on learning: the plain answer, its figures and its methods.

mod figures;
mod finding;

pub(super) use figures::size_figure;
pub(super) use finding::words;

use crate::analysis::Analysis;
use crate::analysis::learning::Basis;

/// The sentences of the methods paragraph.
pub(super) fn methods(analysis: &Analysis) -> Option<String> {
    let learning = &analysis.summary.plasticity.learning;
    let surprise = match learning.effect.ok()?.basis {
        Basis::WithinUnits => {
            "each unit's late tuning less its linear prediction from the early tuning, with the unit's gain removed"
        }
        Basis::AcrossUnits => {
            "each unit's late response less its packet model's prediction, with common gain removed"
        }
    };
    let mut sentences = vec![format!(
        "The size k, the share of the starting surprise that became change over the session, came from straight lines \
         fitted to interleaved folds of trials, with products taken between different folds; surprise was {surprise}. \
         Its interval is Fieller's, from jackknife variances."
    )];
    if learning.specific.ok().is_some() {
        sentences.push(
            "Change was called specific to surprise if early and late tuning were linked, change rose with the starting \
             surprise, and it fell with the early response when the late one was held fixed, both linearly and with a \
             curvature term (the largest of four one-sided p-values)."
                .into(),
        );
    }
    if let Some(sensitivity) = learning
        .sensitivity
        .ok()
        .filter(|sensitivity| sensitivity.n_plantings > 0)
    {
        let scrambling = match sensitivity.basis {
            Basis::WithinUnits => "shuffling the order of trials within conditions",
            Basis::AcrossUnits => "giving each unit's change a random sign",
        };
        sentences.push(format!(
            "Sensitivity was measured by planting effects {} times, after {scrambling}.",
            sensitivity.n_plantings
        ));
    }
    Some(sentences.join(" "))
}
