//! What each unit adds to the statistics of the change by stimulus.

use ndarray::{Array1, Array2, Axis};

use super::fit::TINY;
use super::likeness::{beyond_gain, residuals};

/// One unit's tuning in each stretch, in units of its own noise.
pub(super) struct Curves {
    /// Stretch × stimulus.
    pub(super) values: Array2<f64>,
    /// The mean squared length of a curve.
    pub(super) energy: f64,
    /// The share of that which the mean curve has. A unit without a response counts little.
    pub(super) weight: f64,
}

/// Sums over units.
pub(super) struct Sums {
    pub(super) n_units: usize,
    pub(super) likeness: Array2<f64>,
    /// The squared length of the tuning, on the scale of `likeness`.
    pub(super) tuning: f64,
    /// Of the residuals in each stretch.
    pub(super) squares: Array1<f64>,
    /// How far each stimulus's pattern stands above its usual share of the units' responses: stretch × stimulus.
    pub(super) excess: Array2<f64>,
    /// For each stimulus, the variance that `excess` would have if all cells were equally noisy, up to a factor.
    pub(super) excess_variance: Array1<f64>,
    /// The gain of all responses in each stretch, up to a factor.
    pub(super) gains: Array1<f64>,
}

impl Curves {
    /// `None` if they do not vary.
    pub(super) fn new(values: Array2<f64>) -> Option<Self> {
        let n_stretches = values.nrows() as f64;
        let mean = values.sum_axis(Axis(0)) / n_stretches;
        let energy = values.iter().map(|value| value * value).sum::<f64>() / n_stretches;
        let noise = energy - mean.dot(&mean);
        (noise > 1e-9 * energy && noise > TINY).then(|| Self {
            values: values / noise.sqrt(),
            energy: energy / noise,
            weight: 1.0 - noise / energy,
        })
    }
}

impl Sums {
    pub(super) fn new((n_stretches, n_stimuli): (usize, usize)) -> Self {
        Self {
            n_units: 0,
            likeness: Array2::zeros((n_stretches, n_stretches)),
            tuning: 0.0,
            squares: Array1::zeros(n_stretches),
            excess: Array2::zeros((n_stretches, n_stimuli)),
            excess_variance: Array1::zeros(n_stimuli),
            gains: Array1::zeros(n_stretches),
        }
    }

    pub(super) fn merged(self, other: Self) -> Self {
        Self {
            n_units: self.n_units + other.n_units,
            likeness: self.likeness + other.likeness,
            tuning: self.tuning + other.tuning,
            squares: self.squares + other.squares,
            excess: self.excess + other.excess,
            excess_variance: self.excess_variance + other.excess_variance,
            gains: self.gains + other.gains,
        }
    }

    pub(super) fn add(&mut self, curves: &Curves, is_relative: bool) {
        let n_stretches = curves.values.nrows() as f64;
        self.n_units += 1;
        self.likeness
            .scaled_add(curves.energy.recip(), &beyond_gain(&curves.values));
        // The mean product of two different curves, whose noise has a squared length of 1.
        let squared_length = curves.energy - n_stretches / (n_stretches - 1.0);
        self.tuning += squared_length.max(0.0).powi(2) / curves.energy;
        let left = residuals(&curves.values);
        self.squares
            .scaled_add(curves.weight, &(&left * &left).sum_axis(Axis(1)));
        if !is_relative {
            self.add_excess(&curves.values);
        }
    }

    /// With `v` the response to a stimulus and `m` that to all of them, the excess in stretch `j` is the sum over all
    /// other stretches `k ≠ l` of `(v(j) · m(k) − v(k) · m(j)) · v(l)`. Under any gain its mean is zero.
    fn add_excess(&mut self, curves: &Array2<f64>) {
        let totals = curves.sum_axis(Axis(1));
        let total = totals.sum();
        let weight = total / totals.dot(&totals).max(TINY);
        let sums = curves.sum_axis(Axis(0));
        let by_totals = totals.dot(curves);
        let squares = (curves * curves).sum_axis(Axis(0));
        for ((stretch, column), excess) in self.excess.indexed_iter_mut() {
            let (own, own_total, sum) = (curves[[stretch, column]], totals[stretch], sums[column]);
            let with_all = (sum - own) * (own * total - sum * own_total);
            *excess += weight * (with_all - own * by_totals[column] + own_total * squares[column]);
        }
        self.excess_variance
            .scaled_add((weight * total).powi(2), &(&sums * &sums + squares));
        self.gains.scaled_add(total, &totals);
    }
}
