//! The size of learning, and its specificity, over animals.
//!
//! Sizes are pooled as κ = k / (1 + k/2), the slope that is measured, whose error does not grow with the effect. An
//! animal's recordings are weighted by their precision. Animals are pooled with random effects (DerSimonian & Laird),
//! and the interval is Hartung and Knapp's, which suits few animals.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::measure::Measure;
use super::member::Member;
use super::results::{
    AnimalLearning, Conclusion, FEWEST_ANIMALS, PooledLearning, PooledSpecificity,
};
use crate::analysis::learning::{Basis, Effect, k_from_kappa, p_over_animals};
use crate::recording::natural_order;

/// κ and the variance of its error.
#[derive(Debug, Clone, Copy)]
struct Slope {
    kappa: f64,
    variance: f64,
}

impl Slope {
    fn of(effect: &Effect) -> Option<Self> {
        let stretch = 1.0 + effect.k? / 2.0;
        let variance = (effect.sem_k? / (stretch * stretch)).powi(2);
        (variance > 0.0).then_some(Self {
            kappa: effect.k? / stretch,
            variance,
        })
    }

    /// The mean weighted by precision, when the true values vary by the variance `between`.
    fn mean(slopes: &[Self], between: f64) -> Self {
        let weight = |slope: &Self| 1.0 / (slope.variance + between);
        let total: f64 = slopes.iter().map(weight).sum();
        let sum: f64 = slopes.iter().map(|slope| weight(slope) * slope.kappa).sum();
        Self {
            kappa: sum / total,
            variance: 1.0 / total,
        }
    }

    /// Cochran's Q: the weighted squared distance of the slopes from their mean.
    fn scatter(slopes: &[Self], between: f64) -> f64 {
        let centre = Self::mean(slopes, between).kappa;
        slopes
            .iter()
            .map(|slope| (slope.kappa - centre).powi(2) / (slope.variance + between))
            .sum()
    }

    /// The random-effects mean of two slopes or more. Its variance is never less than their errors imply.
    fn over_animals(slopes: &[Self]) -> Self {
        let degrees = slopes.len() as f64 - 1.0;
        let weights: f64 = slopes.iter().map(|slope| slope.variance.powi(-1)).sum();
        let squares: f64 = slopes.iter().map(|slope| slope.variance.powi(-2)).sum();
        let between =
            ((Self::scatter(slopes, 0.0) - degrees) / (weights - squares / weights)).max(0.0);
        let mean = Self::mean(slopes, between);
        let inflation = (Self::scatter(slopes, between) / degrees).max(1.0);
        Self {
            variance: mean.variance * inflation,
            ..mean
        }
    }

    /// k, that many standard errors from the estimate.
    fn k_at(self, errors: f64) -> Option<f64> {
        k_from_kappa(self.kappa + errors * self.variance.sqrt())
    }

    fn interval(self, errors: f64) -> Option<[f64; 2]> {
        Some([self.k_at(-errors)?, self.k_at(errors)?])
    }
}

/// One for each basis that any recording has.
pub(super) fn over_animals(members: &[&Member], alpha: f64) -> Vec<PooledLearning> {
    let bases = [Basis::WithinUnits, Basis::AcrossUnits];
    bases
        .into_iter()
        .filter_map(|basis| on_basis(members, basis, alpha))
        .collect()
}

impl Member {
    /// The recording's k on `basis`, unless it has none or cannot be trusted.
    fn learning(&self, basis: Basis) -> Option<&Effect> {
        let learning = &self.summary.plasticity.learning;
        let (effect, measure) = match basis {
            Basis::WithinUnits => (&learning.effect, Measure::PlasticityWithinUnits),
            Basis::AcrossUnits => (
                &learning.effect_across_units,
                Measure::PlasticityAcrossUnits,
            ),
        };
        effect
            .ok()
            .filter(|effect| effect.basis == basis && self.reason_to_exclude(measure).is_none())
    }
}

fn on_basis(members: &[&Member], basis: Basis, alpha: f64) -> Option<PooledLearning> {
    let members: Vec<&Member> = members
        .iter()
        .copied()
        .filter(|member| member.learning(basis).is_some())
        .collect();
    if members.is_empty() {
        return None;
    }
    let recordings = by_animal(&members, |member| Slope::of(member.learning(basis)?));
    let n_bounded: usize = recordings.iter().map(|(_, slopes)| slopes.len()).sum();
    let slopes: Vec<Slope> = recordings
        .iter()
        .map(|(_, slopes)| Slope::mean(slopes, 0.0))
        .collect();
    let animal = |((name, recordings), slope): (&(&str, Vec<Slope>), &Slope)| AnimalLearning {
        animal: name.to_string(),
        n_recordings: recordings.len(),
        k: slope.k_at(0.0),
        ci_k: slope.interval(1.96),
    };
    let mut pooled = PooledLearning {
        basis,
        animals: recordings.iter().zip(&slopes).map(animal).collect(),
        n_unbounded: members.len() - n_bounded,
        order_is_assumed: members
            .iter()
            .any(|member| member.summary.plasticity.learning.order_is_assumed),
        k: None,
        ci_k: None,
        upper_k: None,
        specific: (basis == Basis::WithinUnits).then(|| specificity(&members, alpha)),
    };
    if let Ok(student) = StudentsT::new(0.0, 1.0, slopes.len() as f64 - 1.0) {
        let mean = Slope::over_animals(&slopes);
        pooled.k = mean.k_at(0.0);
        pooled.ci_k = mean.interval(student.inverse_cdf(0.975));
        pooled.upper_k = mean.k_at(student.inverse_cdf(0.95));
    }
    Some(pooled)
}

fn specificity(members: &[&Member], alpha: f64) -> PooledSpecificity {
    let recordings = by_animal(members, |member| {
        Some(member.summary.plasticity.learning.specific.ok()?.z_scores())
    });
    let mean_scores = |(_, scores): &(&str, Vec<[f64; 4]>)| {
        std::array::from_fn(|part| {
            scores.iter().map(|z| z[part]).sum::<f64>() / scores.len() as f64
        })
    };
    let animals: Vec<[f64; 4]> = recordings.iter().map(mean_scores).collect();
    let p = p_over_animals(&animals);
    let conclusion = if animals.len() < FEWEST_ANIMALS {
        Conclusion::TooFewAnimals
    } else if p.is_some_and(|p| p <= alpha) {
        Conclusion::Positive
    } else {
        Conclusion::NotShown
    };
    PooledSpecificity {
        n_animals: animals.len(),
        p,
        conclusion,
    }
}

/// Each animal that has any `value`, with those of its recordings.
fn by_animal<'a, T>(
    members: &[&'a Member],
    value: impl Fn(&Member) -> Option<T>,
) -> Vec<(&'a str, Vec<T>)> {
    let mut animals: BTreeMap<&str, Vec<T>> = BTreeMap::new();
    for member in members {
        if let Some(value) = value(member) {
            animals.entry(&member.animal).or_default().push(value);
        }
    }
    let mut animals: Vec<_> = animals.into_iter().collect();
    animals.sort_by(|a, b| natural_order(a.0, b.0));
    animals
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slopes(kappas: &[f64], variance: f64) -> Vec<Slope> {
        kappas
            .iter()
            .map(|&kappa| Slope { kappa, variance })
            .collect()
    }

    #[test]
    fn equally_precise_animals_give_the_t_interval_but_never_less_than_their_errors() {
        let apart = Slope::over_animals(&slopes(&[0.0, 0.3, 0.6], 0.001));
        assert!((apart.kappa - 0.3).abs() < 1e-12 && (apart.variance - 0.09 / 3.0).abs() < 1e-12);
        let alike = Slope::over_animals(&slopes(&[0.29, 0.3, 0.31], 0.06));
        assert!((alike.variance - 0.06 / 3.0).abs() < 1e-12);
    }

    #[test]
    fn a_precise_animal_counts_for_more() {
        let mixed = [slopes(&[0.0, 0.0], 0.01), slopes(&[0.5], 1.0)].concat();
        assert!((Slope::over_animals(&mixed).kappa - 0.5 / 201.0).abs() < 1e-12);
    }
}
