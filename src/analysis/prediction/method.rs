//! The two ways of predicting a unit's late responses, each with the plain baselines that it has to beat.

use ndarray::Array2;

use super::Averages;
use crate::Window;
use crate::analysis::Settings;
use crate::analysis::evoked::UnitResponse;
use crate::analysis::packets::model::PacketModel;
use crate::analysis::raster::Grouping;
use crate::stats::{Predictor, dot};

/// How one unit's late rates are predicted.
pub(in crate::analysis) trait Method: Sync {
    /// Names the progress stage, and keeps the random numbers of the methods apart.
    const STAGE: &str;

    fn conditions_needed(settings: &Settings) -> usize;
    fn early(settings: &Settings) -> Window;
    fn unit(&self) -> &UnitResponse;
    fn predictor(&self, early: &Array2<f64>) -> Predictor;

    /// The predictions of the training mean and of a scaled early rate, fitted to the same data as the model.
    fn baselines(&self, early: &Array2<f64>, late: &[f64]) -> [Vec<f64>; 2];

    fn averages(&self, grouping: &Grouping, settings: &Settings) -> Averages {
        Averages::new(
            &self.unit().raster,
            Self::early(settings),
            grouping,
            settings,
        )
    }
}

/// Each condition from a fit to the others.
pub(in crate::analysis) struct AcrossConditions<'a>(pub(in crate::analysis) &'a UnitResponse);

impl Method for AcrossConditions<'_> {
    const STAGE: &'static str = "Testing prediction";

    fn conditions_needed(settings: &Settings) -> usize {
        settings.bins_in(settings.early) + 3
    }

    fn early(settings: &Settings) -> Window {
        settings.early
    }

    fn unit(&self) -> &UnitResponse {
        self.0
    }

    fn predictor(&self, early: &Array2<f64>) -> Predictor {
        Predictor::leave_one_out(early.view())
    }

    fn baselines(&self, early: &Array2<f64>, late: &[f64]) -> [Vec<f64>; 2] {
        let early = row_sums(early);
        let (total, products, squares) = (
            late.iter().sum::<f64>(),
            dot(&early, late),
            dot(&early, &early),
        );
        let mean_of_others = late
            .iter()
            .map(|own| (total - own) / (late.len() - 1) as f64);
        let scaled = early
            .iter()
            .zip(late)
            .map(|(x, y)| x * scale(products - x * y, squares - x * x));
        [mean_of_others.collect(), scaled.collect()]
    }
}

/// Each condition from the model of the unit's spontaneous packets.
pub(in crate::analysis) struct FromPackets<'a>(pub(in crate::analysis) &'a PacketModel<'a>);

impl Method for FromPackets<'_> {
    const STAGE: &'static str = "Testing transfer";

    fn conditions_needed(_: &Settings) -> usize {
        4
    }

    fn early(settings: &Settings) -> Window {
        settings.packet_early
    }

    fn unit(&self) -> &UnitResponse {
        self.0.unit
    }

    fn predictor(&self, early: &Array2<f64>) -> Predictor {
        Predictor::fixed(self.0.line.predict(early.view()))
    }

    fn baselines(&self, early: &Array2<f64>, late: &[f64]) -> [Vec<f64>; 2] {
        let (trained_early, trained_late) =
            (row_sums(&self.0.training.early), &self.0.training.late);
        let factor = scale(
            dot(&trained_early, trained_late),
            dot(&trained_early, &trained_early),
        );
        let mean = trained_late.iter().sum::<f64>() / trained_late.len() as f64;
        [
            vec![mean; late.len()],
            row_sums(early).iter().map(|x| x * factor).collect(),
        ]
    }
}

pub(super) fn row_sums(rates: &Array2<f64>) -> Vec<f64> {
    rates.rows().into_iter().map(|row| row.sum()).collect()
}

/// The least-squares slope through the origin; zero if the early rate is zero throughout.
fn scale(products: f64, squares: f64) -> f64 {
    if squares > 1e-9 {
        products / squares
    } else {
        0.0
    }
}
