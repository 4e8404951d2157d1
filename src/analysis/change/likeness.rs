//! How alike each two stretches are, and whether that follows a course (Mantel's test, 1967).
//!
//! Only products between different stretches are used. A stretch's noise never meets itself, so stretches that are
//! noisier than the rest, as the first are under habituation, do not pass for change.

use ndarray::{Array1, Array2, ArrayView1, Axis};
use rand::seq::SliceRandom;

use super::fit::TINY;
use super::shuffles::{Tried, inverse_norm};
use super::stretches::Stretches;
use crate::stats::random::stream;

/// A stretch's measured noise is averaged with its expected noise, which counts for this many degrees of freedom.
const EXPECTED_NOISE_DEGREES: f64 = 8.0;
/// The test of one unit or stimulus stops after this many shuffles that score as high (Besag & Clifford 1991).
const ENOUGH_AS_HIGH: usize = 20;
/// Scores this close together are equal but for rounding.
pub(super) const TIE: f64 = 1e-9;

/// For each two of `curves` (stretch × stimulus), the product of the parts that no gain of one tuning curve explains,
/// times that curve's squared length.
///
/// With `K` the products of the curves, it is the mean over all other stretches `k ≠ m` of
///
/// ```text
/// K(j, l) · K(k, m) − K(j, m) · K(k, l)
/// ```
///
/// If every curve is a multiple of the same one, plus noise of its own, this has a mean of exactly zero, whatever the
/// multiples and the noise. Subtracting a fitted gain would not: the error of the fitted tuning stays in every stretch.
pub(super) fn beyond_gain(curves: &Array2<f64>) -> Array2<f64> {
    let n = curves.nrows();
    let mut products = curves.dot(&curves.t());
    products.diag_mut().fill(0.0);
    let rows = products.sum_axis(Axis(1));
    let total = rows.sum();
    let chained = products.dot(&products);
    let n_others = ((n - 2) * (n - 3)) as f64;
    let mut likeness = Array2::from_shape_fn((n, n), |(j, l)| {
        let own = products[[j, l]];
        let among_others = total - 2.0 * (rows[j] + rows[l] - own);
        let with_others = (rows[j] - own) * (rows[l] - own) - chained[[j, l]];
        (own * among_others - with_others) / n_others
    });
    likeness.diag_mut().fill(0.0);
    likeness
}

/// What is left of each of `curves` once its multiple of their mean is taken out.
pub(super) fn residuals(curves: &Array2<f64>) -> Array2<f64> {
    let mean = curves.sum_axis(Axis(0)) / curves.nrows() as f64;
    let gains = curves.dot(&mean) / mean.dot(&mean).max(TINY);
    Array2::from_shape_fn(curves.dim(), |(stretch, column)| {
        curves[[stretch, column]] - gains[stretch] * mean[column]
    })
}

/// The courses over the stretches, and the orders in which the stretches are shuffled.
pub(super) struct Orders {
    /// Course × stretch, with mean 0 and length 1.
    pub(super) profiles: Array2<f64>,
    /// For each course, the likeness that it would give.
    kernels: Vec<Array2<f64>>,
    /// The true order comes first.
    pub(super) orders: Vec<Vec<usize>>,
    /// Each stretch's noise if all trials were alike. The mean is 1.
    expected_noise: Array1<f64>,
}

impl Orders {
    /// There are at least four stretches.
    pub(super) fn new(
        stretches: &Stretches,
        tried: &[&Tried],
        n_shuffles: usize,
        seed: u64,
    ) -> Self {
        let mut profiles = Array2::zeros((tried.len(), stretches.len()));
        for (mut profile, tried) in profiles.outer_iter_mut().zip(tried) {
            let means = stretches.means(&tried.centred);
            let centred = &means - means.sum() / means.len() as f64;
            profile.assign(&(&centred * inverse_norm(&centred.to_vec())));
        }
        let kernel = |profile: ArrayView1<f64>| normalised(&outer(profile));
        let mut generator = stream(seed, "change: order of stretches", 0);
        let mut orders = vec![(0..stretches.len()).collect::<Vec<usize>>(); n_shuffles + 1];
        orders[1..]
            .iter_mut()
            .for_each(|order| order.shuffle(&mut generator));
        let noise: Array1<f64> = stretches
            .trials
            .iter()
            .map(|trials| 1.0 / trials.len() as f64)
            .collect();
        Self {
            kernels: profiles.outer_iter().map(kernel).collect(),
            profiles,
            orders,
            expected_noise: &noise * (noise.len() as f64 / noise.sum()),
        }
    }

    /// The standard deviation of each stretch's noise, from its sum of `squares` with so many `degrees` of freedom.
    pub(super) fn noise(&self, squares: ArrayView1<f64>, degrees: usize) -> Array1<f64> {
        let measured = &squares * (squares.len() as f64 / squares.sum().max(TINY));
        let trust = degrees as f64 / (degrees as f64 + EXPECTED_NOISE_DEGREES);
        (measured * trust + &self.expected_noise * (1.0 - trust)).mapv(f64::sqrt)
    }

    /// How well `likeness` follows each course in the true order, and its best course in each of the orders.
    pub(super) fn scores(
        &self,
        likeness: &Array2<f64>,
        noise: &Array1<f64>,
    ) -> (Vec<f64>, Vec<f64>) {
        let likeness = &normalised(&(likeness / &outer(noise.view())));
        let by_course = |order: &[usize]| -> Vec<f64> {
            self.kernels
                .iter()
                .map(|kernel| agreement(kernel, likeness, order))
                .collect()
        };
        let best = |order: &Vec<usize>| {
            by_course(order)
                .into_iter()
                .fold(f64::NEG_INFINITY, f64::max)
        };
        (
            by_course(&self.orders[0]),
            self.orders.iter().map(best).collect(),
        )
    }

    /// The p of one course, for the `products` of the stretches of one unit or stimulus, with their diagonal.
    pub(super) fn p(&self, course: usize, products: &Array2<f64>, degrees: usize) -> f64 {
        let noise = self.noise(products.diag(), degrees);
        let likeness = normalised(&(products / &outer(noise.view())));
        let score = |order: &[usize]| agreement(&self.kernels[course], &likeness, order);
        let observed = score(&self.orders[0]);
        let mut n_as_high = 0;
        for (n_drawn, order) in self.orders.iter().enumerate().skip(1) {
            n_as_high += usize::from(score(order) >= observed - TIE);
            if n_as_high == ENOUGH_AS_HIGH {
                return n_as_high as f64 / n_drawn as f64;
            }
        }
        (n_as_high + 1) as f64 / self.orders.len() as f64
    }
}

/// The slope of `likeness` on the products of a course's `values` in the stretches: the squared change per unit of it.
pub(super) fn squared_slope(likeness: &Array2<f64>, values: &Array1<f64>) -> f64 {
    let kernel = u_centred(&outer(values.view()));
    (&kernel * likeness).sum() / (&kernel * &kernel).sum().max(TINY)
}

fn outer(values: ArrayView1<f64>) -> Array2<f64> {
    Array2::from_shape_fn((values.len(), values.len()), |(j, l)| values[j] * values[l])
}

/// Without the diagonal, and with rows and columns that sum to zero (Székely & Rizzo 2014).
pub(super) fn u_centred(matrix: &Array2<f64>) -> Array2<f64> {
    let n = matrix.nrows() as f64;
    let rows = (matrix.sum_axis(Axis(1)) - matrix.diag()) / (n - 2.0);
    let all = rows.sum() / (n - 1.0);
    let mut centred = Array2::from_shape_fn(matrix.dim(), |(j, l)| {
        matrix[[j, l]] - rows[j] - rows[l] + all
    });
    centred.diag_mut().fill(0.0);
    centred
}

/// U-centred and of length 1, or all zero if nothing but rounding is left.
fn normalised(matrix: &Array2<f64>) -> Array2<f64> {
    let centred = u_centred(matrix);
    let squares = (&centred * &centred).sum();
    let is_left = squares > TINY * (matrix * matrix).sum();
    centred * if is_left { squares.sqrt().recip() } else { 0.0 }
}

fn agreement(kernel: &Array2<f64>, likeness: &Array2<f64>, order: &[usize]) -> f64 {
    let of_row = |j: usize| {
        let (kernel, likeness) = (kernel.row(j), likeness.row(order[j]));
        (0..j).map(|l| kernel[l] * likeness[order[l]]).sum::<f64>()
    };
    2.0 * (0..order.len()).map(of_row).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn likeness_beyond_gain_is_the_mean_over_all_other_pairs() {
        let mut generator = stream(0, "curves", 0);
        let curves = Array2::from_shape_simple_fn((6, 3), || generator.gen_range(-1.0..2.0));
        let product = |a: usize, b: usize| curves.row(a).dot(&curves.row(b));
        for ((j, l), &fast) in beyond_gain(&curves)
            .indexed_iter()
            .filter(|((j, l), _)| j != l)
        {
            let others = || (0..6).filter(|&other| other != j && other != l);
            let pairs =
                others().flat_map(|k| others().filter(move |&m| m != k).map(move |m| (k, m)));
            let terms =
                pairs.map(|(k, m)| product(j, l) * product(k, m) - product(j, m) * product(k, l));
            assert!((fast - terms.sum::<f64>() / 12.0).abs() < 1e-12);
        }
    }
}
