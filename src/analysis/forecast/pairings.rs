//! The samples of a source and of its target at one scale. The population model is the case in which both are all units.

use super::added::{Arrow, MOST_FOLDS, Samples};
use super::results::{Added, SourceForecast, Target};
use super::samples::{Design, FEWEST_CONDITIONS, Tuning, Tunings};
use super::scales::Scale;
use crate::Window;
use crate::stats::permutations::alike_in_size;

/// The samples of the source and of the target at one scale.
pub(super) struct Pairings {
    scale: Scale,
    target: Target,
    /// The source's and the target's units, for each way in which early and late are paired.
    pairings: Vec<[Vec<Samples>; 2]>,
    folds: Vec<Vec<usize>>,
}

impl Pairings {
    /// Early responses of each set with late responses of the other. `None` with too few stimuli that are alike in trials.
    ///
    /// Only the most such stimuli count. Among unequal ones, a pattern would gain merely by telling the noisy from the rest.
    pub(super) fn of_conditions(
        scale: Scale,
        [source, target]: [&[[Tuning; 2]]; 2],
        design: &Design,
    ) -> Option<Self> {
        let sizes = design.sizes();
        let alike = alike_in_size(&Vec::from_iter(0..sizes.len()), |condition| {
            sizes[condition]
        });
        let mut conditions = alike
            .into_iter()
            .max_by_key(Vec::len)
            .filter(|most| most.len() >= FEWEST_CONDITIONS)?;
        conditions.sort_unstable();
        let n_conditions = conditions.len();
        let n_folds = n_conditions.min(MOST_FOLDS);
        let in_set = |set| [source, target].map(|units| Tunings(units).samples(set, &conditions));
        Some(Self {
            scale,
            target: Target::Conditions,
            pairings: vec![in_set(0), in_set(1)],
            folds: (0..n_folds)
                .map(|fold| (fold..n_conditions).step_by(n_folds).collect())
                .collect(),
        })
    }

    /// `sides` has the source's and the target's units.
    pub(super) fn of_single_trials(
        scale: Scale,
        sides: [Vec<Samples>; 2],
        design: &Design,
    ) -> Self {
        Self {
            scale,
            target: Target::SingleTrials,
            pairings: vec![sides],
            folds: design.blocks_of_single_trials(),
        }
    }

    pub(super) fn added(&self, arrow: Arrow) -> Added {
        let pairings = self
            .pairings
            .iter()
            .map(|[source, target]| [&source[..], target]);
        Added::of(&Vec::from_iter(pairings), &self.folds, arrow, self.target)
    }

    /// `added` is that of these pairings, forwards.
    pub(super) fn result(&self, added: Added) -> SourceForecast {
        let millis = |window: Window| [window.start.millis(), window.end.millis()];
        let [source, target] = &self.pairings[0];
        SourceForecast {
            added,
            target: self.target,
            early_ms: millis(self.scale.early()),
            late_ms: millis(self.scale.late()),
            n_samples: self.folds.iter().map(Vec::len).sum(),
            n_source_units: source.len(),
            n_target_units: target.len(),
            reversed: self.added(Arrow::Backwards),
        }
    }
}
