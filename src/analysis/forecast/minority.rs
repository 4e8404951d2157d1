//! The forecast of a tuned minority, which the mean over all units would drown.
//!
//! Units are chosen by how much their *early* responses differ between stimuli within each set of trials. That sees no
//! late response, and no agreement between the sets, so it cannot lift the score, and the shuffles stay valid.

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

use super::samples::{Design, FEWEST_UNITS, Tuning};
use super::scales::Counts;

use crate::analysis::outcome::ForUnit;

/// The share of untuned units that is chosen by chance.
const LEVEL: f64 = 0.01;

impl Design {
    /// Like [`Self::tuning`], for a unit that is chosen.
    pub(super) fn tuning_if_chosen(
        &self,
        counts: &[Counts],
        min_spikes: f64,
    ) -> ForUnit<[Tuning; 2]> {
        let sets = self.tuning(counts, min_spikes)?;
        self.chooses(&sets)
            .then_some(sets)
            .ok_or("its early response is not tuned")
    }

    /// Without tuning, Σ trials × (mean − grand mean)² over the conditions of both sets is χ² with 2 (conditions − 1)
    /// degrees of freedom.
    fn chooses(&self, sets: &[Tuning; 2]) -> bool {
        let mut squares = 0.0;
        for (set, tuning) in sets.iter().enumerate() {
            let sizes = self.sets.part(self.sets.sizes(), set);
            let weighted = || {
                tuning
                    .early
                    .iter()
                    .map(|bins| bins[0] + bins[1])
                    .zip(&sizes)
            };
            let centre =
                weighted().map(|(mean, size)| mean * size).sum::<f64>() / sizes.iter().sum::<f64>();
            squares += weighted()
                .map(|(mean, size)| size * (mean - centre).powi(2))
                .sum::<f64>();
        }
        let degrees = 2.0 * (self.sets.n_conditions() - 1) as f64;
        ChiSquared::new(degrees).is_ok_and(|chance| chance.sf(squares) <= LEVEL)
    }

    /// Whether clearly more units are chosen than by chance, but at most half.
    pub(super) fn has_tuned_minority(&self, tunings: &[[Tuning; 2]]) -> bool {
        let n_units = tunings.len();
        let n_chosen = tunings.iter().filter(|sets| self.chooses(sets)).count();
        let is_beyond_chance = |chance: Binomial| chance.sf(n_chosen as u64 - 1) <= LEVEL;
        (FEWEST_UNITS..=n_units / 2).contains(&n_chosen)
            && Binomial::new(LEVEL, n_units as u64).is_ok_and(is_beyond_chance)
    }
}
