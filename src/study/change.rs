//! Change over animals.
//!
//! The overall change has a size and a sign, so Student's t-test takes one value from each animal. A change by stimulus
//! has neither in common between animals, so the animals that show one are counted, against those that chance would give.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::member::Member;
use super::results::{AnimalChange, Conclusion, FEWEST_ANIMALS, PooledChange, Prevalence, Test};
use crate::analysis::change::ResponseChangeSummary;
use crate::analysis::{Caveat, Finding};
use crate::recording::natural_order;
use crate::stats::mean;
use crate::stats::means::{Estimate, holm};

/// `None` if change was measured in no recording.
pub(super) fn over_animals(members: &[&Member], alpha: f64) -> Option<PooledChange> {
    let mut members = members.to_vec();
    members.sort_by(|a, b| natural_order(&a.animal, &b.animal));
    let of_animals = members.chunk_by(|a, b| a.animal == b.animal);
    let animals: Vec<AnimalChange> = of_animals.filter_map(AnimalChange::of).collect();
    if animals.is_empty() {
        return None;
    }
    let sizes: Option<Vec<f64>> = animals.iter().map(|animal| animal.size).collect();
    let is_share = sizes.is_some();
    let values = sizes.unwrap_or_else(|| animals.iter().map(|animal| animal.difference).collect());
    let estimate = Estimate::of_mean(&values);

    let tested: Vec<f64> = animals
        .iter()
        .filter_map(|animal| animal.p_by_stimulus)
        .collect();
    let n_shown = tested.iter().filter(|&&p| p <= alpha).count();
    let chance = Binomial::new(alpha, tested.len() as u64)
        .ok()
        .filter(|_| !tested.is_empty());
    let p_so_many = chance.map(|chance| {
        n_shown
            .checked_sub(1)
            .map_or(1.0, |fewer| chance.sf(fewer as u64))
    });

    let adjusted = holm(&[estimate.map(|estimate| estimate.p), p_so_many]);
    let conclusion = |n_animals: usize, p: Option<f64>, is_negative: bool| match p {
        _ if n_animals < FEWEST_ANIMALS => Conclusion::TooFewAnimals,
        Some(p) if p <= alpha && is_negative => Conclusion::Negative,
        Some(p) if p <= alpha => Conclusion::Positive,
        _ => Conclusion::NotShown,
    };
    let falls = estimate.is_some_and(|estimate| estimate.value < 0.0);
    Some(PooledChange {
        is_share,
        overall: Test {
            estimate,
            p_adjusted: adjusted[0],
            conclusion: conclusion(animals.len(), adjusted[0], falls),
        },
        by_stimulus: adjusted[1].map(|p| Prevalence {
            n_animals: tested.len(),
            n_shown,
            p,
            conclusion: conclusion(tested.len(), Some(p), false),
        }),
        animals,
    })
}

impl AnimalChange {
    fn of(members: &[&Member]) -> Option<Self> {
        let changes: Vec<&ResponseChangeSummary> = members
            .iter()
            .filter_map(|member| member.summary.change.ok())
            .collect();
        let overall = || changes.iter().map(|change| &change.whole.overall);
        let sizes: Option<Vec<f64>> = overall().map(|trend| trend.size).collect();
        let tests = changes
            .iter()
            .filter_map(|change| change.whole.by_stimulus.ok());
        let p: Vec<f64> = tests
            .filter(|test| !test.blocked)
            .map(|test| test.p)
            .collect();
        Some(Self {
            animal: members[0].animal.clone(),
            n_recordings: changes.len(),
            size: sizes.and_then(|sizes| mean(&sizes)),
            difference: mean(&overall().map(|trend| trend.difference).collect::<Vec<_>>())?,
            p_by_stimulus: p
                .iter()
                .map(|own| (own * p.len() as f64).min(1.0))
                .reduce(f64::min),
        })
    }
}

impl PooledChange {
    pub(crate) fn has_overall(&self) -> bool {
        matches!(
            self.overall.conclusion,
            Conclusion::Positive | Conclusion::Negative
        )
    }

    pub(super) fn finding(&self) -> Finding {
        let by_stimulus = self.by_stimulus.as_ref();
        let has_by_stimulus =
            by_stimulus.is_some_and(|test| test.conclusion == Conclusion::Positive);
        let counted = by_stimulus.filter(|test| test.conclusion != Conclusion::TooFewAnimals);
        let size = self.overall.estimate.filter(|_| self.is_share);
        let mut finding = Finding::found_if(self.has_overall() || has_by_stimulus);
        finding.p = (self.overall.p_adjusted.into_iter())
            .chain(counted.map(|test| test.p))
            .reduce(f64::min);
        finding
            .sized(size.map(|size| size.value), size.map(|size| size.ci))
            .limited(Caveat::FewAnimals, self.animals.len() < FEWEST_ANIMALS)
    }
}
