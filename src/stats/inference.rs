//! p-values and confidence intervals. An undefined statistic never gives a small p.

use rand::Rng;
use rand_distr::StandardNormal;
use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use super::describe::{is_flat, sum_of_squares};
use super::random::Generator;
use super::{mean, pearson, standard_error};

/// Statistics this close together are equal but for rounding.
pub(super) const TIE: f64 = 1e-9;

/// The one-sided p of a shuffle test, `p = (1 + shuffles that are not lower) / (1 + shuffles)` (Phipson & Smyth 2010).
///
/// Only a shuffle that is clearly lower counts for the observed value, so ties and NaN on either side count against it.
pub(crate) fn shuffle_p(observed: f64, null: impl Iterator<Item = f64>) -> f64 {
    let mut n_shuffles = 0;
    let mut n_lower = 0;
    for value in null {
        n_shuffles += 1;
        n_lower += usize::from(is_lower(value, observed));
    }
    p_of_rank(n_lower, n_shuffles)
}

#[inline]
pub(super) fn is_lower(shuffled: f64, observed: f64) -> bool {
    shuffled < observed - TIE
}

/// The observed arrangement is one of all those possible, which keeps p above zero.
pub(super) fn p_of_rank(n_lower: usize, n_shuffles: usize) -> f64 {
    (1 + n_shuffles - n_lower) as f64 / (1 + n_shuffles) as f64
}

/// Fisher's sign-flip test: whether the sum of `terms` is above zero, if each is as likely to have had the other sign.
///
/// Each of the `flips` null values is `spread · Σ ±term + √extra_variance · z`. The standard normal `z` stands for noise
/// that the terms have in common.
pub(crate) fn sign_flip_p(
    terms: &[f64],
    spread: f64,
    extra_variance: f64,
    flips: usize,
    generator: &mut Generator,
) -> f64 {
    // Sorted, so that the order in which the terms come cannot change which of them get a sign.
    let mut terms = terms.to_vec();
    terms.sort_unstable_by(f64::total_cmp);
    let null = (0..flips).map(|_| {
        let sum = sum_with_random_signs(&terms, generator);
        let z: f64 = generator.sample(StandardNormal);
        spread * sum + extra_variance.sqrt() * z
    });
    shuffle_p(terms.iter().sum(), null)
}

fn sum_with_random_signs(terms: &[f64], generator: &mut Generator) -> f64 {
    let mut sum = 0.0;
    // One random number serves 64 terms: each of its bits in turn flips the sign bit of one.
    for chunk in terms.chunks(64) {
        let signs: u64 = generator.r#gen();
        for (bit, term) in chunk.iter().enumerate() {
            let flip = (signs >> bit) << 63;
            sum += f64::from_bits(term.to_bits() ^ flip);
        }
    }
    sum
}

/// The covariance of two statistics, from their values with each of n samples left out in turn: `(n − 1) / n` times the
/// summed products of their deviations.
pub(crate) fn jackknife_covariance(first: &[f64], second: &[f64]) -> f64 {
    let n = first.len() as f64;
    let [centre_first, centre_second] =
        [first, second].map(|values| values.iter().sum::<f64>() / n);
    let products = first
        .iter()
        .zip(second)
        .map(|(a, b)| (a - centre_first) * (b - centre_second));
    products.sum::<f64>() * (n - 1.0) / n
}

fn student(degrees: usize) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, degrees as f64).ok()
}

/// The two-sided p of Student's test that the mean is zero: `t = x̄ / sem`, with `n − 1` degrees of freedom.
pub(crate) fn t_test_p(values: &[f64]) -> Option<f64> {
    let n = values.len();
    let centre = mean(values)?;
    let sem = standard_error(values)?;
    let squares = sem * sem * (n * (n - 1)) as f64;
    if !sem.is_finite() || is_flat(squares, centre, n) {
        return None;
    }
    let t = centre / sem;
    Some(2.0 * student(n - 1)?.sf(t.abs()))
}

/// The 95% interval `estimate ± t · error`, where `t` is the 97.5th percentile of Student's distribution.
pub(crate) fn t_interval(estimate: f64, error: f64, degrees: usize) -> Option<[f64; 2]> {
    let margin = error * student(degrees)?.inverse_cdf(0.975);
    Some([estimate - margin, estimate + margin])
}

/// The two-sided p of a correlation over `n` independent pairs: `t = r · √((n − 2) / (1 − r²))`, with `n − 2` degrees
/// of freedom.
pub(crate) fn correlation_p(r: f64, n: usize) -> Option<f64> {
    let degrees = n.checked_sub(2)?;
    let unexplained = (1.0 - r * r).max(f64::EPSILON);
    let t = r.abs() * (degrees as f64 / unexplained).sqrt();
    if !t.is_finite() {
        return None;
    }
    Some(2.0 * student(degrees)?.sf(t))
}

/// Spearman's correlation: Pearson's, of the ranks.
pub(crate) fn spearman(x: &[f64], y: &[f64]) -> Option<f64> {
    pearson(&doubled_ranks(x), &doubled_ranks(y))
}

/// Twice each value's rank, less one, which no correlation can tell from the rank. Ties share their mean rank.
fn doubled_ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let rank = |value: &f64| {
        let n_below = sorted.partition_point(|other| other < value);
        let n_up_to = sorted.partition_point(|other| other <= value);
        (n_below + n_up_to) as f64
    };
    values.iter().map(rank).collect()
}

/// The lowest false discovery rate at which each test is a discovery (Benjamini & Hochberg 1995).
///
/// With the `m` values of p in rising order, `q(i) = min over j ≥ i of m · p(j) / j`.
pub(crate) fn false_discovery_q(p: &[f64]) -> Vec<f64> {
    let mut rising: Vec<usize> = (0..p.len()).collect();
    rising.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let mut q = vec![1.0; p.len()];
    let mut lowest = 1.0f64;
    for (n_before, &test) in rising.iter().enumerate().rev() {
        let rank = n_before + 1;
        lowest = lowest.min(p[test] * p.len() as f64 / rank as f64);
        q[test] = lowest;
    }
    q
}

/// One-way analysis of variance of `n` values in `k` groups. Returns the share `η²` of the variance that lies between
/// the groups, and its p:
///
/// `η² = Σ n_group · (x̄_group − x̄)² / Σ (x − x̄)²`, and `F = (η² / (k − 1)) / ((1 − η²) / (n − k))`.
pub(crate) fn between_groups(groups: &[Vec<f64>]) -> Option<(f64, f64)> {
    let all = groups.concat();
    let grand_mean = mean(&all)?;
    let mut between = 0.0;
    for group in groups {
        between += group.len() as f64 * (mean(group)? - grand_mean).powi(2);
    }
    let share = between / sum_of_squares(&all, grand_mean);

    let degrees_between = groups.len() as f64 - 1.0;
    let degrees_within = all.len() as f64 - groups.len() as f64;
    let unexplained = (1.0 - share).max(f64::EPSILON);
    let f = share / degrees_between / (unexplained / degrees_within);
    if !f.is_finite() {
        return None;
    }
    let distribution = FisherSnedecor::new(degrees_between, degrees_within).ok()?;
    Some((share, distribution.sf(f)))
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

    /// With two groups, F is the square of the two-sample t, which is that of the correlation with the group.
    #[test]
    fn an_analysis_of_two_groups_is_a_correlation() {
        let (share, p) = between_groups(&[vec![1.0, 2.0, 4.0], vec![3.0, 7.0]]).unwrap();
        let r = pearson(&[1.0, 2.0, 4.0, 3.0, 7.0], &[0.0, 0.0, 0.0, 1.0, 1.0]).unwrap();
        assert!((share - r * r).abs() < 1e-12);
        assert!((p - correlation_p(r, 5).unwrap()).abs() < 1e-9);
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
