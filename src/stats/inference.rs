//! p-values and confidence intervals. An undefined statistic never gives a small p.

use rand::Rng;
use rand_distr::StandardNormal;
use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use super::describe::is_flat;
use super::random::Generator;
use super::{mean, pearson, standard_error};

/// Statistics this close together are equal but for rounding.
pub(super) const TIE: f64 = 1e-9;

/// The one-sided p of a shuffle test. Only a shuffle that is clearly lower counts for the observed value, so ties and
/// NaN on either side count against it.
pub(crate) fn shuffle_p(observed: f64, null: impl Iterator<Item = f64>) -> f64 {
    let (all, lower) = null.fold((1, 0), |(all, lower), value| {
        (all + 1, lower + usize::from(value < observed - TIE))
    });
    (all - lower) as f64 / all as f64
}

/// Whether the sum of `terms` is above zero, if each is as likely to have had the other sign.
///
/// `spread` scales the flipped sums, and `extra_variance` adds normal noise that the terms have in common.
pub(crate) fn sign_flip_p(
    terms: &[f64],
    spread: f64,
    extra_variance: f64,
    flips: usize,
    generator: &mut Generator,
) -> f64 {
    let null = (0..flips).map(|_| {
        let mut sum = 0.0;
        for chunk in terms.chunks(64) {
            let signs: u64 = generator.r#gen();
            for (bit, term) in chunk.iter().enumerate() {
                sum += f64::from_bits(term.to_bits() ^ ((signs >> bit) << 63));
            }
        }
        spread * sum + extra_variance.sqrt() * generator.sample::<f64, _>(StandardNormal)
    });
    shuffle_p(terms.iter().sum(), null)
}

fn student(degrees: usize) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, degrees as f64).ok()
}

/// The two-sided p of the t-test that the mean is zero.
pub(crate) fn t_test_p(values: &[f64]) -> Option<f64> {
    let (centre, error, n) = (mean(values)?, standard_error(values)?, values.len());
    if !error.is_finite() || is_flat(error * error * (n * (n - 1)) as f64, centre, n) {
        return None;
    }
    Some(2.0 * student(n - 1)?.sf((centre / error).abs()))
}

/// The 95% interval around an estimate with this standard error.
pub(crate) fn t_interval(estimate: f64, error: f64, degrees: usize) -> Option<[f64; 2]> {
    let reach = error * student(degrees)?.inverse_cdf(0.975);
    Some([estimate - reach, estimate + reach])
}

/// The two-sided p of a correlation over `n` independent pairs.
pub(crate) fn correlation_p(r: f64, n: usize) -> Option<f64> {
    let degrees = n.checked_sub(2)?;
    let t = r.abs() * (degrees as f64 / (1.0 - r * r).max(f64::EPSILON)).sqrt();
    Some(2.0 * student(degrees).filter(|_| t.is_finite())?.sf(t))
}

/// Spearman's rank correlation.
pub(crate) fn spearman(x: &[f64], y: &[f64]) -> Option<f64> {
    let ranks = |values: &[f64]| -> Vec<f64> {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let rank = |value: &f64| {
            sorted.partition_point(|v| v < value) + sorted.partition_point(|v| v <= value)
        };
        values.iter().map(|value| rank(value) as f64).collect()
    };
    pearson(&ranks(x), &ranks(y))
}

/// Benjamini and Hochberg's adjusted p: the lowest false discovery rate at which each test is a discovery.
pub(crate) fn false_discovery_q(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut q, mut lowest) = (vec![1.0; p.len()], 1.0f64);
    for (rank, &index) in order.iter().enumerate().rev() {
        lowest = lowest.min(p[index] * p.len() as f64 / (rank + 1) as f64);
        q[index] = lowest;
    }
    q
}

/// One-way analysis of variance: the share of the variance that lies between the groups, and its p.
pub(crate) fn between_groups(groups: &[Vec<f64>]) -> Option<(f64, f64)> {
    let all = groups.concat();
    let centre = mean(&all)?;
    let total: f64 = all.iter().map(|value| (value - centre).powi(2)).sum();
    let between: Option<f64> = groups
        .iter()
        .map(|g| Some(g.len() as f64 * (mean(g)? - centre).powi(2)))
        .sum();
    let (share, k, n) = (between? / total, groups.len() as f64, all.len() as f64);
    let f = share / (k - 1.0) / ((1.0 - share).max(f64::EPSILON) / (n - k));
    Some((
        share,
        FisherSnedecor::new(k - 1.0, n - k)
            .ok()
            .filter(|_| f.is_finite())?
            .sf(f),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn what_is_undefined_is_never_significant() {
        assert_eq!(shuffle_p(f64::NAN, [0.0; 99].into_iter()), 1.0);
        assert_eq!(shuffle_p(1.0, [f64::NAN; 99].into_iter()), 1.0);
        assert_eq!(shuffle_p(0.1 + 0.2, [0.3; 99].into_iter()), 1.0);
        assert_eq!(
            sign_flip_p(&[1.0, f64::NAN], 1.0, 0.0, 99, &mut stream(0, "test", 0)),
            1.0
        );
        assert_eq!(t_test_p(&[-1.0, -1.0, -1.0 + 1e-16]), None);
        assert_eq!(t_test_p(&[0.5]), None);
        assert_eq!(correlation_p(1.0, 2), None);
        assert_eq!(correlation_p(f64::NAN, 20), None);
    }

    #[test]
    fn closed_forms_are_matched() {
        // With one degree of freedom t is Cauchy, and with two the p of r is 1 - |r|.
        assert!((t_test_p(&[0.0, 2.0]).unwrap() - 0.5).abs() < 1e-12);
        assert!((correlation_p(-0.8, 4).unwrap() - 0.2).abs() < 1e-12);
        assert!(
            (t_interval(0.0, 1.0, 1).unwrap()[1] - (0.475 * std::f64::consts::PI).tan()).abs()
                < 1e-6
        );
        assert!(
            (sign_flip_p(
                &[1.0, 2.0, 4.0],
                1.0,
                0.0,
                99_999,
                &mut stream(0, "test", 0)
            ) - 0.125)
                .abs()
                < 0.005
        );
        assert_eq!(
            false_discovery_q(&[0.5, 0.125, 0.0625, 0.375]),
            [0.5, 0.25, 0.25, 0.5]
        );
        assert_eq!(
            spearman(&[1.0, 5.0, 5.0, 90.0], &[0.0, 1.0, 1.0, 2.0]),
            Some(1.0)
        );
    }
}
