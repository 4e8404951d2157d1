//! How likely a point is under the normal distribution that some others came from.
//!
//! This is the synthetic likelihood of Wood (2010). The density is the Student t that allows for the mean and the
//! covariance being estimates, so a small sample is not taken at its word.

use linfa_linalg::cholesky::Cholesky;
use linfa_linalg::triangular::{SolveTriangular, UPLO};
use ndarray::{Array1, Array2, Axis, aview1};
use statrs::function::gamma::ln_gamma;

#[derive(Debug)]
pub(crate) struct Cloud {
    mean: Array1<f64>,
    /// The lower Cholesky factor of the t distribution's scale.
    factor: Array2<f64>,
    degrees: f64,
}

impl Cloud {
    /// `None` if the points are too few, or do not vary in every direction.
    pub(crate) fn fit<'a>(points: impl Iterator<Item = &'a [f64]>) -> Option<Self> {
        let points: Vec<&[f64]> = points.collect();
        let dimensions = points
            .first()
            .map(|point| point.len())
            .filter(|length| length + 2 < points.len())?;
        let points = Array2::from_shape_fn((points.len(), dimensions), |(row, column)| {
            points[row][column]
        });
        let (mean, n) = (points.mean_axis(Axis(0))?, points.nrows() as f64);
        let (centred, degrees) = (points - &mean, n - dimensions as f64);
        let factor = (centred.t().dot(&centred) * ((n + 1.0) / (n * degrees)))
            .cholesky()
            .ok()?;
        Some(Self {
            mean,
            factor,
            degrees,
        })
    }

    /// The squared Mahalanobis distance.
    pub(crate) fn distance(&self, point: &[f64]) -> f64 {
        let offset = (&aview1(point) - &self.mean).insert_axis(Axis(1));
        let whitened = self.factor.solve_triangular(&offset, UPLO::Lower);
        whitened.map_or(f64::INFINITY, |whitened| {
            whitened.iter().map(|value| value * value).sum()
        })
    }

    pub(crate) fn log_density(&self, point: &[f64]) -> f64 {
        let (degrees, dimensions) = (self.degrees, self.mean.len() as f64);
        ln_gamma(f64::midpoint(degrees, dimensions))
            - ln_gamma(degrees / 2.0)
            - dimensions / 2.0 * (degrees * std::f64::consts::PI).ln()
            - self
                .factor
                .diag()
                .iter()
                .map(|value| value.ln())
                .sum::<f64>()
            - f64::midpoint(degrees, dimensions) * (self.distance(point) / degrees).ln_1p()
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Continuous, StudentsT};

    use super::*;
    use crate::stats::{mean, sample_sd};

    const VALUES: [f64; 6] = [0.3, -1.2, 2.0, 0.9, 0.1, 1.4];

    #[test]
    fn in_one_dimension_it_is_the_t_distribution_of_a_new_observation() {
        let cloud = Cloud::fit(VALUES.chunks(1)).unwrap();
        let t = StudentsT::new(
            mean(&VALUES).unwrap(),
            sample_sd(&VALUES).unwrap() * (7.0f64 / 6.0).sqrt(),
            5.0,
        )
        .unwrap();
        assert!((cloud.log_density(&[2.5]) - t.ln_pdf(2.5)).abs() < 1e-12);
    }

    #[test]
    fn a_shear_changes_no_density_and_a_flat_cloud_has_none() {
        let points = |shear: f64| VALUES.map(|x| [x, x * x + shear * x]);
        let density = |shear: f64| {
            Cloud::fit(points(shear).iter().map(|point| &point[..]))
                .unwrap()
                .log_density(&[1.0, 0.5 + shear])
        };
        assert!((density(0.0) - density(3.0)).abs() < 1e-10);
        assert!(Cloud::fit(VALUES.map(|x| [x, 1.0]).iter().map(|point| &point[..])).is_none());
    }
}
