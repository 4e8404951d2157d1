//! The two ways of predicting a unit's late responses, each with the plain baselines that it has to beat.

use ndarray::Array2;

use crate::analysis::Windows;
use crate::analysis::epochs::{MeanRates, Raster};
use crate::analysis::predictor::Modelled;
use crate::analysis::responses::UnitResponse;
use crate::stats::{Predictor as HeldOutFit, dot};

/// How one unit's late rates are predicted.
pub(in crate::analysis) trait Method: Sync {
    /// Names the progress stage, and keeps the random numbers of the methods apart.
    const STAGE: &str;

    fn conditions_needed(windows: Windows) -> usize;
    fn raster(&self) -> &Raster;
    fn fit(&self, early: &Array2<f64>) -> HeldOutFit;

    /// The method on which the test on disjoint trials rests.
    fn controlled(&self) -> Self;

    /// What two plain rules predict for `late`, when they are fitted to the same data as the model.
    fn baselines(&self, rates: &MeanRates, late: &[f64]) -> Baselines;
}

pub(in crate::analysis) struct Baselines {
    /// The mean late rate of the training data.
    pub(super) mean: Vec<f64>,
    /// A fixed multiple of the early rate.
    pub(super) scaled_early: Vec<f64>,
}

/// Each condition from a fit to the others.
pub(in crate::analysis) struct LeaveOneOut<'a>(pub(in crate::analysis) &'a UnitResponse);

impl Method for LeaveOneOut<'_> {
    const STAGE: &'static str = "Testing prediction";

    fn conditions_needed(windows: Windows) -> usize {
        windows.n_features() + 3
    }

    fn raster(&self) -> &Raster {
        &self.0.raster
    }

    fn controlled(&self) -> Self {
        Self(self.0)
    }

    fn fit(&self, early: &Array2<f64>) -> HeldOutFit {
        HeldOutFit::leave_one_out(early.view())
    }

    fn baselines(&self, rates: &MeanRates, late: &[f64]) -> Baselines {
        let early = rates.summed_early();
        let total: f64 = late.iter().sum();
        let products = dot(&early, late);
        let squares = dot(&early, &early);
        let mean_of_others = |y: &f64| (total - y) / (late.len() - 1) as f64;
        let scaled_by_others =
            |(x, y): (&f64, &f64)| x * slope_through_origin(products - x * y, squares - x * x);
        Baselines {
            mean: late.iter().map(mean_of_others).collect(),
            scaled_early: early.iter().zip(late).map(scaled_by_others).collect(),
        }
    }
}

/// Each condition from a model that was fitted elsewhere.
impl Method for Modelled<'_> {
    const STAGE: &'static str = "Testing transfer";

    fn conditions_needed(_: Windows) -> usize {
        4
    }

    fn raster(&self) -> &Raster {
        &self.unit.raster
    }

    fn controlled(&self) -> Self {
        Self {
            model: self.model.steady(),
            ..*self
        }
    }

    fn fit(&self, early: &Array2<f64>) -> HeldOutFit {
        HeldOutFit::fixed(self.model.line.predict(early.view()))
    }

    fn baselines(&self, rates: &MeanRates, late: &[f64]) -> Baselines {
        let training = &self.model.training;
        let training_early = training.summed_early();
        let slope = slope_through_origin(
            dot(&training_early, &training.late),
            dot(&training_early, &training_early),
        );
        let mean = training.late.iter().sum::<f64>() / training.late.len() as f64;
        Baselines {
            mean: vec![mean; late.len()],
            scaled_early: rates
                .summed_early()
                .iter()
                .map(|early| early * slope)
                .collect(),
        }
    }
}

/// Σxy / Σx², or zero if the early rate is zero throughout.
fn slope_through_origin(products: f64, squares: f64) -> f64 {
    if squares > 1e-9 {
        products / squares
    } else {
        0.0
    }
}
