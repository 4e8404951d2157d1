//! How likely a point is under the distribution that some others came from.
//!
//! This is the synthetic likelihood of Wood (2010), with two changes for points that are few or have outliers: the
//! covariance is shrunk toward the identity, and the density is Student's t.

use linfa_linalg::cholesky::Cholesky;
use linfa_linalg::triangular::{SolveTriangular, UPLO};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use statrs::function::gamma::ln_gamma;

const DEGREES_OF_FREEDOM: f64 = 10.0;

#[derive(Debug, Clone)]
pub(crate) struct Cloud {
    mean: Array1<f64>,
    /// The inverse of the lower Cholesky factor of the covariance.
    whitening: Array2<f64>,
}

impl Cloud {
    /// `points` has a row for each point, and columns of about unit variance. With n rows, d columns and scatter S:
    ///
    /// ```text
    /// covariance = (S + d I) / (n - 1 + d)
    /// ```
    ///
    /// # Panics
    /// If there is no point, or one is not finite.
    pub(crate) fn fit(points: ArrayView2<f64>) -> Self {
        let (n, dimensions) = points.dim();
        let mean = points.mean_axis(Axis(0)).expect("there is a point");
        let centred = &points - &mean;
        let identity = Array2::<f64>::eye(dimensions);
        let scatter = centred.t().dot(&centred) + &identity * dimensions as f64;
        let covariance = scatter / (n - 1 + dimensions) as f64;
        let whitening = (covariance.cholesky())
            .and_then(|factor| factor.solve_triangular(&identity, UPLO::Lower))
            .expect("a shrunk covariance is positive definite");
        Self { mean, whitening }
    }

    /// The squared Mahalanobis distance of each row.
    pub(crate) fn distances(&self, points: ArrayView2<f64>) -> Array1<f64> {
        let whitened = (&points - &self.mean).dot(&self.whitening.t());
        whitened.map_axis(Axis(1), |point| point.dot(&point))
    }

    pub(crate) fn log_densities(&self, points: ArrayView2<f64>) -> Array1<f64> {
        let dimensions = self.mean.len() as f64;
        let exponent = f64::midpoint(DEGREES_OF_FREEDOM, dimensions);
        let at_centre = ln_gamma(exponent)
            - ln_gamma(DEGREES_OF_FREEDOM / 2.0)
            - dimensions / 2.0 * (DEGREES_OF_FREEDOM * std::f64::consts::PI).ln()
            + self.whitening.diag().mapv(f64::ln).sum();
        let falloff = |distance: f64| exponent * (distance / DEGREES_OF_FREEDOM).ln_1p();
        at_centre - self.distances(points).mapv_into(falloff)
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;
    use statrs::distribution::{Continuous, StudentsT};

    use super::*;

    #[test]
    fn in_one_dimension_it_is_a_t_distribution_with_the_shrunk_variance() {
        let cloud = Cloud::fit(array![[-1.0], [1.0], [3.0]].view());
        let t = StudentsT::new(1.0, 3f64.sqrt(), DEGREES_OF_FREEDOM).unwrap();
        let found = cloud.log_densities(array![[2.5]].view())[0];
        assert!((found - t.ln_pdf(2.5)).abs() < 1e-12);
    }

    #[test]
    fn points_on_a_line_still_give_distances_which_are_larger_across_it() {
        // The covariance is [[10, 8], [8, 10]] / 4, whose variances along and across the line are 4.5 and 0.5.
        let cloud = Cloud::fit(array![[-2.0, -2.0], [0.0, 0.0], [2.0, 2.0]].view());
        let distances = cloud.distances(array![[1.0, 1.0], [1.0, -1.0]].view());
        assert!((distances[0] - 2.0 / 4.5).abs() < 1e-12 && (distances[1] - 4.0).abs() < 1e-12);
    }
}
