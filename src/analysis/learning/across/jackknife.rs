//! Errors by leaving out one unit at a time, for a statistic and for a quotient.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::stats::inference::jackknife_covariance;

/// A value from all the units, and the same value with each left out. There are at least two.
#[derive(Debug, Clone)]
pub(super) struct Jackknife<T> {
    pub(super) whole: T,
    without: Vec<T>,
}

/// κ as a quotient: the product of surprise with change, over that of surprise with itself.
#[derive(Debug, Clone, Copy)]
pub(super) struct Quotient {
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl<T> Jackknife<T> {
    pub(super) fn map<U>(&self, statistic: impl Fn(&T) -> U) -> Jackknife<U> {
        Jackknife {
            whole: statistic(&self.whole),
            without: self.without.iter().map(statistic).collect(),
        }
    }

    fn student(&self) -> StudentsT {
        StudentsT::new(0.0, 1.0, (self.without.len() - 1) as f64)
            .expect("there are at least two units")
    }
}

impl<const N: usize> Jackknife<[f64; N]> {
    /// The sums of the `parts`, entry by entry.
    pub(super) fn of_sums(parts: &[[f64; N]]) -> Self {
        let whole: [f64; N] = std::array::from_fn(|at| parts.iter().map(|part| part[at]).sum());
        let without = |part: &[f64; N]| std::array::from_fn(|at| whole[at] - part[at]);
        Self {
            whole,
            without: parts.iter().map(without).collect(),
        }
    }
}

impl Jackknife<f64> {
    /// One-sided, that it is above zero; 1 where that is undefined.
    pub(super) fn p(&self) -> f64 {
        let t = self.whole / self.covariance(self).sqrt();
        if t.is_finite() {
            self.student().sf(t)
        } else {
            1.0
        }
    }

    fn deviations(&self) -> impl Iterator<Item = f64> {
        let centre = self.without.iter().sum::<f64>() / self.without.len() as f64;
        self.without.iter().map(move |value| value - centre)
    }

    fn covariance(&self, other: &Self) -> f64 {
        jackknife_covariance(&self.without, &other.without)
    }

    /// Student's distribution with fewer degrees of freedom where a few units make most of the variance.
    ///
    /// For deviations d they are `3 (Σd²)² / Σd⁴`, after Satterthwaite, which is about their number if they are normal.
    fn cautious_student(&self) -> StudentsT {
        let power_sum = |power: i32| {
            self.deviations()
                .map(|deviation| deviation.powi(power))
                .sum::<f64>()
        };
        let degrees =
            (3.0 * power_sum(2).powi(2) / power_sum(4)).min(self.without.len() as f64 - 1.0);
        StudentsT::new(0.0, 1.0, degrees).unwrap_or_else(|_| self.student())
    }
}

impl Jackknife<Quotient> {
    pub(super) fn kappa(&self) -> Option<f64> {
        (self.whole.bottom > 0.0).then(|| self.whole.top / self.whole.bottom)
    }

    /// `top - κ bottom`, at the κ of all units.
    fn misfit(&self) -> Jackknife<f64> {
        self.map(|part| part.top - part.bottom * self.whole.top / self.whole.bottom)
    }

    pub(super) fn standard_error(&self) -> f64 {
        let misfit = self.misfit();
        misfit.covariance(&misfit).sqrt() / self.whole.bottom
    }

    /// Fieller's interval: every κ at which `top - κ bottom` is within t standard errors of zero, where t is Student's
    /// `quantile`. It is unbounded unless the bottom is itself more than t standard errors above zero.
    pub(super) fn fieller(&self, quantile: f64) -> Option<[f64; 2]> {
        let (top, bottom) = (self.map(|part| part.top), self.map(|part| part.bottom));
        let t_squared = self
            .misfit()
            .cautious_student()
            .inverse_cdf(quantile)
            .powi(2);
        // The ends are the roots of a κ² - 2 b κ + c.
        let [a, b, c] =
            [(&bottom, &bottom), (&top, &bottom), (&top, &top)].map(|(first, second)| {
                first.whole * second.whole - t_squared * first.covariance(second)
            });
        let root = (b * b - a * c).max(0.0).sqrt();
        (bottom.whole > 0.0 && a > 0.0).then(|| [(b - root) / a, (b + root) / a])
    }
}
