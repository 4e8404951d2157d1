//! From each rule's log density to weights, and how far those depend on the virtual recordings that happened to be drawn.
//!
//! Lists of rules are in the order of [`Rule::ALL`].

use crate::models::arg_max;
use crate::synth::{Family, Rule};

/// The standard errors on each side of a 95% interval.
const REACH: f64 = 1.96;

/// Learning and no learning are equally likely beforehand, and so are the three families of learning. A family gains
/// nothing by having more rules.
fn prior(rule: Rule) -> f64 {
    (if rule.family() == Family::NoLearning {
        1.0 / 2.0
    } else {
        1.0 / 6.0
    }) / rule.family().rules().count() as f64
}

fn with_priors(log_densities: impl Iterator<Item = f64>) -> impl Iterator<Item = (Rule, f64)> {
    Rule::ALL
        .iter()
        .zip(log_densities)
        .map(|(&rule, log)| (rule, log + prior(rule).ln()))
}

pub(super) fn posterior(log_densities: impl Iterator<Item = f64>) -> Vec<f64> {
    let logs: Vec<f64> = with_priors(log_densities).map(|own| own.1).collect();
    let total = log_of_sum(&logs);
    logs.iter().map(|log| (log - total).exp()).collect()
}

pub(super) fn by_family(weights: &[f64]) -> Vec<f64> {
    let sum = |&family: &Family| {
        Rule::ALL
            .iter()
            .zip(weights)
            .filter(|own| own.0.family() == family)
            .map(|own| own.1)
            .sum()
    };
    Family::ALL.iter().map(sum).collect()
}

/// The 95% jackknife interval of a family's weight. A rule's `replicates` are its log densities without each of its
/// virtual recordings in turn. Rules are simulated independently, so their variances add.
pub(super) fn interval(family: Family, log_densities: &[f64], replicates: &[Vec<f64>]) -> [f64; 2] {
    let variance = |(rule, replicates): (usize, &Vec<f64>)| {
        let mut changed = log_densities.to_vec();
        let replace = |&replicate: &f64| {
            changed[rule] = replicate;
            log_odds(family, &changed)
        };
        let odds: Vec<f64> = replicates.iter().map(replace).collect();
        let n = odds.len() as f64;
        let mean = odds.iter().sum::<f64>() / n;
        (n - 1.0) / n * odds.iter().map(|own| (own - mean).powi(2)).sum::<f64>()
    };
    let error = replicates
        .iter()
        .enumerate()
        .map(variance)
        .sum::<f64>()
        .sqrt();
    let centre = log_odds(family, log_densities);
    [-REACH, REACH].map(|reach| 1.0 / (1.0 + (-centre - reach * error).exp()))
}

fn log_odds(family: Family, log_densities: &[f64]) -> f64 {
    let [within, outside] = [true, false].map(|within| {
        let rules = with_priors(log_densities.iter().copied())
            .filter(|own| (own.0.family() == family) == within);
        log_of_sum(&rules.map(|own| own.1).collect::<Vec<_>>())
    });
    within - outside
}

fn log_of_sum(logs: &[f64]) -> f64 {
    let highest = logs[arg_max(logs)];
    highest
        + logs
            .iter()
            .map(|log| (log - highest).exp())
            .sum::<f64>()
            .ln()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{mean, sample_sd};

    #[test]
    fn equal_evidence_leaves_the_prior_however_unlikely_it_is() {
        let families = by_family(&posterior(std::iter::repeat(-5000.0)));
        assert!(
            families
                .iter()
                .zip([3.0, 1.0, 1.0, 1.0])
                .all(|(weight, sixths)| (6.0 * weight - sixths).abs() < 1e-9),
            "{families:?}"
        );
    }

    #[test]
    fn a_log_density_that_is_a_mean_gets_the_interval_of_a_mean() {
        let values = [0.3, -1.2, 2.0, 0.9, 0.1, 1.4];
        let (centre, error) = (
            mean(&values).unwrap(),
            sample_sd(&values).unwrap() / 6f64.sqrt(),
        );
        // This family has one rule, and prior odds of 1 to 5.
        let varies = |rule: &Rule| rule.family() == Family::Anticipating;
        let densities: Vec<f64> = Rule::ALL
            .iter()
            .map(|rule| if varies(rule) { centre } else { 0.0 })
            .collect();
        let without_each = |rule| {
            values
                .map(|own| {
                    if varies(rule) {
                        (6.0 * centre - own) / 5.0
                    } else {
                        0.0
                    }
                })
                .to_vec()
        };
        let replicates: Vec<Vec<f64>> = Rule::ALL.iter().map(without_each).collect();
        for (found, side) in interval(Family::Anticipating, &densities, &replicates)
            .into_iter()
            .zip([-1.96, 1.96])
        {
            let ratio = (centre + side * error).exp();
            assert!((found - ratio / (ratio + 5.0)).abs() < 1e-12, "{found}");
        }
    }
}
