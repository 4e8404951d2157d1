//! The published statistic (Luczak et al. 2022, Fig. 5b): Pearson's r over units between
//!
//! ```text
//! surprise = L1 - P
//! change   = L2 - L1
//! ```
//!
//! L1 and L2 are a unit's late rates in the two halves of the session. P is the late rate that its packet model expects
//! from the first half's early rates. All are averaged over conditions.

use ndarray::Array2;
use rayon::prelude::*;

use crate::analysis::outcome::ForUnit;
use crate::analysis::predictor::{Modelled, UnitModel};
use crate::analysis::responses::Responses;
use crate::analysis::{Correlation, Windows};
use crate::stats::inference::correlation_p;
use crate::stats::{mean, pearson};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Point {
    pub(crate) surprise: f64,
    pub(crate) change: f64,
}

pub(super) fn points(
    units: &[ForUnit<Modelled>],
    responses: &Responses,
    windows: Windows,
) -> Result<Vec<ForUnit<Point>>> {
    let halves = responses.trials.deal_by_half(1, 1);
    if halves.n_conditions() == 0 {
        return Err(Error::not_applicable(
            "no condition has two trials",
            "check --stimulus-column: each stimulus has to repeat",
        ));
    }
    let point = |Modelled { unit, model }| {
        let [first, second] = unit.raster.mean_rates(windows, &halves).split();
        let first_rate = average(&first.late);
        Point {
            surprise: first_rate - expected_rate(model, &first.early),
            change: average(&second.late) - first_rate,
        }
    };
    Ok(units.par_iter().map(|unit| unit.map(point)).collect())
}

pub(super) fn correlate(points: &[ForUnit<Point>]) -> Result<Correlation> {
    let surprise: Vec<f64> = points
        .iter()
        .flatten()
        .map(|point| point.surprise)
        .collect();
    let change: Vec<f64> = points.iter().flatten().map(|point| point.change).collect();
    let undefined = || {
        Error::not_applicable(
            "it needs 3 units that have a packet model and differ",
            "include more units",
        )
    };
    let n_units = surprise.len();
    let r = pearson(&surprise, &change).ok_or_else(undefined)?;
    let p = correlation_p(r, n_units).ok_or_else(undefined)?;
    Ok(Correlation { n_units, r, p })
}

/// P: the late rate that the model expects, floored at zero in each condition and averaged over them.
pub(super) fn expected_rate(model: &UnitModel, early: &Array2<f64>) -> f64 {
    let predicted = model.line.predict(early.view());
    average(
        &predicted
            .iter()
            .map(|rate| rate.max(0.0))
            .collect::<Vec<_>>(),
    )
}

/// The mean over conditions, of which there is at least one.
pub(super) fn average(rates: &[f64]) -> f64 {
    mean(rates).unwrap_or_default()
}
