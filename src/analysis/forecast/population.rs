//! The population model: each unit's late response from the early responses of all units.
//!
//! It is kernel ridge regression over conditions. With X the centred early responses, K = X Xᵀ, λ the mean of K's
//! diagonal and n the number of conditions, the fitted values are H y, and the error of a condition that is left out
//! follows without refitting (Hastie, Tibshirani & Friedman 2009, Eq. 7.64):
//!
//! ```text
//! H = 1/n + K (K + λ)⁻¹            error = (y - H y) / (1 - H's diagonal)
//! ```

use linfa_linalg::cholesky::InverseC;
use ndarray::Array2;

use super::samples::Tunings;

/// The cost grows with the cube of the conditions, so beyond this many the model is left out.
const MOST_CONDITIONS: usize = 500;

/// The squared error of late responses from the other set, summed over both directions.
pub(super) fn squared_error(tunings: &Tunings) -> Option<f64> {
    let in_direction = |set: usize| {
        let residual_maker = residual_maker(&tunings.early(set))?;
        let errors = tunings.late(1 - set).dot(&residual_maker) / residual_maker.diag();
        Some(errors.iter().map(|error| error * error).sum::<f64>())
    };
    Some(in_direction(0)? + in_direction(1)?)
}

/// 1 - H, which is λ (K + λ)⁻¹ - 1/n.
fn residual_maker(early: &Array2<f64>) -> Option<Array2<f64>> {
    let n_conditions = early.nrows();
    if n_conditions > MOST_CONDITIONS {
        return None;
    }
    let kernel = early.dot(&early.t());
    let penalty = kernel.diag().mean().filter(|&penalty| penalty > 1e-12)?;
    let inverse = (kernel + penalty * Array2::<f64>::eye(n_conditions))
        .invc()
        .ok()?;
    Some(penalty * inverse - 1.0 / n_conditions as f64)
}

#[cfg(test)]
mod tests {
    use ndarray::{Array1, Axis};
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn the_shortcut_agrees_with_refitting_without_each_condition() {
        let generator = &mut stream(0, "test", 0);
        let early = Array2::from_shape_fn((6, 10), |_| generator.r#gen::<f64>());
        let early = &early - early.mean_axis(Axis(0)).unwrap();
        let late = Array1::from_shape_fn(6, |_| generator.r#gen::<f64>());
        let penalty = early.dot(&early.t()).diag().mean().unwrap();
        let residual_maker = residual_maker(&early).unwrap();
        let fast = late.dot(&residual_maker) / residual_maker.diag();

        for left_out in 0..6 {
            let others = Vec::from_iter((0..6).filter(|&other| other != left_out));
            let x = early.select(Axis(0), &others);
            let y = late.select(Axis(0), &others);
            let centre = x.mean_axis(Axis(0)).unwrap();
            let x = x - &centre;
            let gram = x.t().dot(&x) + penalty * Array2::<f64>::eye(10);
            let slopes = gram.invc().unwrap().dot(&x.t().dot(&y));
            let predicted = y.mean().unwrap() + (&early.row(left_out) - &centre).dot(&slopes);
            assert!((late[left_out] - predicted - fast[left_out]).abs() < 1e-9);
        }
    }
}
