//! One set of units as the source of a forecast for another, at each scale. The population model is the case in which both
//! are all units.

use serde::{Deserialize, Serialize};

use super::added::{Added, Arrow, MOST_FOLDS, Samples};
use super::results::Target;
use super::samples::{Design, Tuning, Tunings};
use super::scales::Scale;
use super::sweep::{FEWEST_UNITS, Inputs};
use crate::{Result, Window};

/// What a source adds, at the scale where that is surest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SourceForecast {
    /// Its p is corrected for the scales that were tried.
    #[serde(flatten)]
    pub added: Added,
    /// What was forecast.
    pub target: Target,
    /// The window that predicts, from stimulus onset.
    pub early_ms: [f64; 2],
    /// The window that is predicted.
    pub late_ms: [f64; 2],
    /// The units of the source that have enough spikes in both.
    pub n_source_units: usize,
    /// The same of the target.
    pub n_target_units: usize,
    /// The control: the same with time reversed, from the late window to the early one. Shared tuning and shared
    /// fluctuations add as much backwards as forwards.
    pub reversed: Added,
}

/// The samples of the source and of the target at one scale.
pub(super) struct Pairings {
    scale: Scale,
    target: Target,
    /// The source's and the target's units, for each way in which early and late are paired.
    pairings: Vec<[Vec<Samples>; 2]>,
    folds: Vec<Vec<usize>>,
}

impl Pairings {
    /// Early responses of each set with late responses of the other.
    pub(super) fn of_conditions(
        scale: Scale,
        source: &[[Tuning; 2]],
        target: &[[Tuning; 2]],
    ) -> Self {
        let n_conditions = source[0][0].late.len();
        let n_folds = n_conditions.min(MOST_FOLDS);
        let in_set = |set| [source, target].map(|units| Tunings(units).samples(set));
        Self {
            scale,
            target: Target::Conditions,
            pairings: vec![in_set(0), in_set(1)],
            folds: (0..n_folds)
                .map(|fold| (fold..n_conditions).step_by(n_folds).collect())
                .collect(),
        }
    }

    pub(super) fn added(&self, arrow: Arrow) -> Added {
        let pairings = self
            .pairings
            .iter()
            .map(|[source, target]| [&source[..], target]);
        Added::of(&Vec::from_iter(pairings), &self.folds, arrow)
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
            n_source_units: source.len(),
            n_target_units: target.len(),
            reversed: self.added(Arrow::Backwards),
        }
    }
}

impl Inputs<'_> {
    /// What the units marked in `is_source` add for the others, at the surest of the `scales`. `None` if there is no scale
    /// with enough trials and units for that `target`.
    pub(super) fn surest_source(
        &self,
        scales: &[Scale],
        is_source: &[bool],
        target: Target,
    ) -> Result<Option<SourceForecast>> {
        let mut surest: Option<(Pairings, Added)> = None;
        let mut n_scales = 0;
        // A scale at a time, since single trials take much memory.
        for &scale in scales {
            let Some(pairings) = self.pairings(scale, is_source, target)? else {
                continue;
            };
            n_scales += 1;
            let added = pairings.added(Arrow::Forwards);
            if surest.as_ref().is_none_or(|(_, best)| added.p < best.p) {
                surest = Some((pairings, added));
            }
        }
        Ok(surest.map(|(pairings, added)| pairings.result(added.among(n_scales))))
    }

    fn pairings(
        &self,
        scale: Scale,
        is_source: &[bool],
        target: Target,
    ) -> Result<Option<Pairings>> {
        let mut candidates = self.candidates([scale], usize::MAX);
        candidates.retain(|candidate| candidate.design.suits(target));
        let Some(design) = candidates.first().map(|candidate| candidate.design.clone()) else {
            return Ok(None);
        };
        Ok(match target {
            Target::Conditions => {
                let units = self.of_units(&candidates, Design::tuning)?;
                sides(units, is_source)
                    .map(|[source, target]| Pairings::of_conditions(scale, &source, &target))
            }
            Target::SingleTrials => {
                let units = self.of_units(&candidates, Design::single_trials)?;
                sides(units, is_source).map(|sides| Pairings {
                    scale,
                    target,
                    pairings: vec![sides],
                    folds: design.blocks_of_single_trials(),
                })
            }
        })
    }
}

/// The source's units that count, and the target's. `None` unless both are enough. `units` has one scale for each unit.
fn sides<T, Why>(units: Vec<Vec<Result<T, Why>>>, is_source: &[bool]) -> Option<[Vec<T>; 2]> {
    let mut sides = [Vec::new(), Vec::new()];
    for (unit, &is_source) in units.into_iter().zip(is_source) {
        sides[usize::from(!is_source)].extend(unit.into_iter().flatten());
    }
    sides
        .iter()
        .all(|side| side.len() >= FEWEST_UNITS)
        .then_some(sides)
}
