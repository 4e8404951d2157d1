//! From each rule's log likelihood to weights, and how far those depend on the virtual recordings that were drawn.
//!
//! Lists of rules are in the order of [`Candidates::rules`], and lists of families in that of [`Candidates::families`].

use ndarray::{Array1, ArrayView1};

use crate::stats::inference::t_interval;
use crate::stats::standard_error;
use crate::synth::{Family, Rule};

/// The rules that are weighed, and their families. The default is the built-in ones alone.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Candidates {
    /// The family of the user's own rule, if there is one.
    pub(super) own_family: Option<Family>,
}

impl Candidates {
    pub(crate) fn rules(self) -> impl Iterator<Item = Rule> + Clone {
        Rule::ALL
            .iter()
            .copied()
            .chain(self.own_family.map(|_| Rule::Own))
    }

    pub(crate) fn families(self) -> impl DoubleEndedIterator<Item = Family> + Clone {
        let own = self.own_family.filter(|&family| family == Family::Own);
        Family::ALL.iter().copied().chain(own)
    }

    pub(crate) fn family_of(self, rule: Rule) -> Family {
        self.own_family
            .filter(|_| rule == Rule::Own)
            .unwrap_or(rule.family())
    }

    pub(crate) fn rules_of(self, family: Family) -> impl Iterator<Item = Rule> {
        self.rules()
            .filter(move |&rule| self.family_of(rule) == family)
    }

    /// Learning and no learning are equally likely beforehand, and so are the families of learning. A family gains
    /// nothing by having more rules.
    fn log_prior(self, rule: Rule) -> f64 {
        let family = self.family_of(rule);
        let of_family = match family {
            Family::NoLearning => 0.5,
            _ => 0.5 / (self.families().count() - 1) as f64,
        };
        (of_family / self.rules_of(family).count() as f64).ln()
    }

    /// Bayes' rule.
    pub(super) fn posterior(self, log_likelihoods: ArrayView1<f64>) -> Vec<f64> {
        let logs: Vec<f64> = (self.rules().zip(log_likelihoods))
            .map(|(rule, log)| log + self.log_prior(rule))
            .collect();
        let total = log_of_sum(logs.iter().copied());
        logs.iter().map(|log| (log - total).exp()).collect()
    }

    pub(super) fn by_family(self, rule_weights: &[f64]) -> Vec<f64> {
        let mut weights = vec![0.0; self.families().count()];
        for (rule, weight) in self.rules().zip(rule_weights) {
            weights[self.family_of(rule).index()] += weight;
        }
        weights
    }

    /// The 95% interval of a family's weight: Student's, on its log odds. The members learnt from different virtual
    /// recordings, so their `opinions` are independent.
    pub(super) fn interval(self, family: Family, opinions: &[Array1<f64>]) -> Option<[f64; 2]> {
        let odds: Vec<f64> = opinions
            .iter()
            .map(|logs| self.log_odds(family, logs))
            .collect();
        let centre = self.log_odds(family, &consensus(opinions));
        let ends = t_interval(centre, standard_error(&odds)?, opinions.len() - 1)?;
        Some(ends.map(|odds| 1.0 / (1.0 + (-odds).exp())))
    }

    fn log_odds(self, family: Family, log_likelihoods: &Array1<f64>) -> f64 {
        let log_weight = |inside: bool| {
            let rules = self.rules().zip(log_likelihoods);
            let rules = rules.filter(|&(rule, _)| (self.family_of(rule) == family) == inside);
            log_of_sum(rules.map(|(rule, log)| log + self.log_prior(rule)))
        };
        log_weight(true) - log_weight(false)
    }
}

/// The mean of several members' log likelihoods.
pub(super) fn consensus(opinions: &[Array1<f64>]) -> Array1<f64> {
    let zero = Array1::zeros(opinions[0].len());
    opinions.iter().fold(zero, |sum, opinion| sum + opinion) / opinions.len() as f64
}

pub(super) fn log_of_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let highest = logs.clone().fold(f64::MIN, f64::max);
    highest + logs.map(|log| (log - highest).exp()).sum::<f64>().ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_a_place_among_the_candidates() {
        let all = Candidates {
            own_family: Some(Family::Own),
        };
        assert!(all.rules().map(Rule::index).eq(0..9));
        assert!(all.families().map(Family::index).eq(0..5));
    }

    #[test]
    fn equal_evidence_leaves_the_prior_however_unlikely_it_is() {
        let cases: [(_, &[f64]); 3] = [
            (None, &[12.0, 4.0, 4.0, 4.0]),
            (Some(Family::ErrorDriven), &[12.0, 4.0, 4.0, 4.0]),
            (Some(Family::Own), &[12.0, 3.0, 3.0, 3.0, 3.0]),
        ];
        for (own_family, in_24) in cases {
            let candidates = Candidates { own_family };
            let evidence = Array1::from_elem(candidates.rules().count(), -5000.0);
            let families = candidates.by_family(&candidates.posterior(evidence.view()));
            assert_eq!(families.len(), in_24.len());
            for (weight, in_24) in families.iter().zip(in_24) {
                assert!((24.0 * weight - in_24).abs() < 1e-9, "{families:?}");
            }
        }
    }

    #[test]
    fn a_family_of_one_rule_gets_the_interval_of_its_mean_log_likelihood() {
        // Their mean is 1 and its standard error 0.7071. The prior odds are 1 to 5.
        let opinions = [-1.0, 0.0, 1.0, 2.0, 3.0].map(|log| {
            let is_it = |rule: &Rule| f64::from(rule.family() == Family::Anticipating);
            Rule::ALL.iter().map(|rule| log * is_it(rule)).collect()
        });
        let found = Candidates::default()
            .interval(Family::Anticipating, &opinions)
            .unwrap();
        for (found, t) in found.into_iter().zip([-2.776_445, 2.776_445]) {
            let ratio = (1.0 + t * 0.5f64.sqrt()).exp();
            assert!((found - ratio / (ratio + 5.0)).abs() < 1e-4, "{found}");
        }
    }
}
