//! The few numbers by which real and virtual recordings are compared.

pub(crate) mod counts;
mod folds;
pub(crate) mod halves;
pub(crate) mod lines;
mod part;
mod profile;
mod tuning;

use serde::{Deserialize, Serialize};

use super::plasticity::AcrossPoint;
pub(crate) use part::{Part, Parts};

/// The scatter plot keeps at most this many points.
const MOST_POINTS: usize = 700;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) parts: Parts,
    /// Controlled surprise against change: across units if that is a part, and otherwise within them.
    pub(crate) points: Vec<(f64, f64)>,
}

impl Signature {
    pub(crate) fn add_across_units(&mut self, r: f64, points: &[AcrossPoint]) {
        self.parts.insert(Part::SurpriseAcrossUnits, r);
        let points = points.iter().take(MOST_POINTS);
        self.points = points.map(|point| (point.surprise, point.change)).collect();
    }
}
