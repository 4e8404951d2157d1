//! The size of learning across units, over animals.
//!
//! Sizes are pooled as κ = k / (1 + k/2), the slope that is measured, whose error does not grow with the effect. An
//! animal's recordings are weighted by their precision. Animals are pooled with random effects (DerSimonian & Laird),
//! and the interval is Hartung and Knapp's, which suits few animals.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{by_animal, unpooled};
use crate::analysis::learning::{Basis, Effect, Limit, Reach, k_from_kappa};
use crate::study::member::Member;
use crate::study::results::{AnimalLearning, PooledLearning};

/// κ and the variance of its error.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slope {
    pub(super) kappa: f64,
    pub(super) variance: f64,
}

impl Slope {
    pub(super) fn of(effect: &Effect) -> Option<Self> {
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

pub(super) fn pooled(members: &[&Member]) -> PooledLearning {
    let recordings = by_animal(members, |member| {
        Slope::of(member.learning(Basis::AcrossUnits)?)
    });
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
    let mut pooled = unpooled(members, Basis::AcrossUnits);
    pooled.animals = recordings.iter().zip(&slopes).map(animal).collect();
    pooled.n_unbounded = members.len() - n_bounded;
    if let Ok(student) = StudentsT::new(0.0, 1.0, slopes.len() as f64 - 1.0) {
        let mean = Slope::over_animals(&slopes);
        pooled.limits.push(Limit {
            window: Reach::Late,
            course: pooled.course,
            k: mean.k_at(0.0),
            ci_k: mean.interval(student.inverse_cdf(0.975)),
            upper_k: mean.k_at(student.inverse_cdf(0.95)),
        });
    }
    pooled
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
