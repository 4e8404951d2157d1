//! The size of learning, and its specificity, over animals.

mod across;
mod within;

use std::collections::BTreeMap;

use super::measure::Measure;
use super::member::Member;
use super::results::PooledLearning;
use crate::analysis::learning::{Basis, Course, Effect};
use crate::recording::natural_order;

/// One for each basis that any recording has.
pub(super) fn over_animals(members: &[&Member], alpha: f64) -> Vec<PooledLearning> {
    let on_basis = |basis: Basis| {
        let mut members = members.to_vec();
        members.retain(|member| member.learning(basis).is_some());
        if members.is_empty() {
            return None;
        }
        let mut pooled = match basis {
            Basis::WithinUnits => within::pooled(&members, alpha),
            Basis::AcrossUnits => across::pooled(&members),
        };
        if let Some(late) = pooled.limits.first() {
            (pooled.k, pooled.ci_k, pooled.upper_k) = (late.k, late.ci_k, late.upper_k);
        }
        Some(pooled)
    };
    [Basis::WithinUnits, Basis::AcrossUnits]
        .into_iter()
        .filter_map(on_basis)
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

/// What holds of the `members` before anything is pooled.
fn unpooled(members: &[&Member], basis: Basis) -> PooledLearning {
    let has_phases = |member: &&Member| {
        member
            .learning(basis)
            .is_some_and(|effect| effect.course == Course::Named)
    };
    PooledLearning {
        basis,
        animals: Vec::new(),
        course: if members.iter().all(has_phases) {
            Course::Named
        } else {
            Course::Steady
        },
        n_unbounded: 0,
        n_earlier: 0,
        n_steps: 0,
        order_is_assumed: members
            .iter()
            .any(|member| member.summary.plasticity.learning.order_is_assumed),
        k: None,
        ci_k: None,
        upper_k: None,
        limits: Vec::new(),
        specific: None,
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
