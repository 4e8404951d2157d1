//! From each rule's log likelihood to weights, and how far those depend on the virtual recordings that were drawn.
//!
//! Lists of rules are in the order of [`Rule::ALL`], and lists of families in that of [`Family::ALL`].

use ndarray::{Array1, ArrayView1};

use crate::stats::inference::t_interval;
use crate::stats::standard_error;
use crate::synth::{Family, Rule};

/// Learning and no learning are equally likely beforehand, and so are the three families of learning. A family gains
/// nothing by having more rules.
fn prior(rule: Rule) -> f64 {
    let of_family = match rule.family() {
        Family::NoLearning => 1.0 / 2.0,
        _ => 1.0 / 6.0,
    };
    of_family / rule.family().rules().count() as f64
}

/// Bayes' rule.
pub(super) fn posterior(log_likelihoods: ArrayView1<f64>) -> Vec<f64> {
    let logs: Vec<f64> = (Rule::ALL.iter().zip(log_likelihoods))
        .map(|(&rule, log)| log + prior(rule).ln())
        .collect();
    let total = log_of_sum(logs.iter().copied());
    logs.iter().map(|log| (log - total).exp()).collect()
}

pub(super) fn by_family(rule_weights: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; Family::ALL.len()];
    for (rule, weight) in Rule::ALL.iter().zip(rule_weights) {
        weights[rule.family().index()] += weight;
    }
    weights
}

/// The mean of several members' log likelihoods.
pub(super) fn consensus(opinions: &[Array1<f64>]) -> Array1<f64> {
    let zero = Array1::zeros(Rule::ALL.len());
    opinions.iter().fold(zero, |sum, opinion| sum + opinion) / opinions.len() as f64
}

/// The 95% interval of a family's weight: Student's, on its log odds. The members learnt from different virtual
/// recordings, so their `opinions` are independent.
pub(super) fn interval(family: Family, opinions: &[Array1<f64>]) -> Option<[f64; 2]> {
    let odds: Vec<f64> = opinions.iter().map(|logs| log_odds(family, logs)).collect();
    let centre = log_odds(family, &consensus(opinions));
    let ends = t_interval(centre, standard_error(&odds)?, opinions.len() - 1)?;
    Some(ends.map(|odds| 1.0 / (1.0 + (-odds).exp())))
}

fn log_odds(family: Family, log_likelihoods: &Array1<f64>) -> f64 {
    let log_weight = |inside: bool| {
        let rules = Rule::ALL.iter().zip(log_likelihoods);
        let rules = rules.filter(|(rule, _)| (rule.family() == family) == inside);
        log_of_sum(rules.map(|(&rule, log)| log + prior(rule).ln()))
    };
    log_weight(true) - log_weight(false)
}

pub(super) fn log_of_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let highest = logs.clone().fold(f64::MIN, f64::max);
    highest + logs.map(|log| (log - highest).exp()).sum::<f64>().ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_evidence_leaves_the_prior_however_unlikely_it_is() {
        let families = by_family(&posterior(Array1::from_elem(8, -5000.0).view()));
        for (weight, sixths) in families.iter().zip([3.0, 1.0, 1.0, 1.0]) {
            assert!((6.0 * weight - sixths).abs() < 1e-9, "{families:?}");
        }
    }

    #[test]
    fn a_family_of_one_rule_gets_the_interval_of_its_mean_log_likelihood() {
        // Their mean is 1 and its standard error 0.7071. The prior odds are 1 to 5.
        let opinions = [-1.0, 0.0, 1.0, 2.0, 3.0].map(|log| {
            let is_it = |rule: &Rule| f64::from(rule.family() == Family::Anticipating);
            Rule::ALL.iter().map(|rule| log * is_it(rule)).collect()
        });
        let found = interval(Family::Anticipating, &opinions).unwrap();
        for (found, t) in found.into_iter().zip([-2.776_445, 2.776_445]) {
            let ratio = (1.0 + t * 0.5f64.sqrt()).exp();
            assert!((found - ratio / (ratio + 5.0)).abs() < 1e-4, "{found}");
        }
    }
}
