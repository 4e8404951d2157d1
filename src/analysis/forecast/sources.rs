//! One set of units as the source of a forecast for another, at each scale.

use super::added::Arrow;
use super::pairings::Pairings;
use super::results::{Added, SourceForecast, Target};
use super::samples::{Design, FEWEST_UNITS};
use super::scales::Scale;
use super::sweep::Inputs;
use crate::Result;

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
                sides(units, is_source).and_then(|[source, target]| {
                    Pairings::of_conditions(scale, [&source, &target], &design)
                })
            }
            Target::SingleTrials => {
                let units = self.of_units(&candidates, Design::single_trials)?;
                sides(units, is_source)
                    .map(|sides| Pairings::of_single_trials(scale, sides, &design))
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
