//! How the units fire, and how deeply they are tuned: what a plan needs to know of a pilot.

use super::unit::Fitted;
use crate::analysis::learning::evidence::{Score, scatter};

/// One unit, over both edges. Products are per condition, free of noise, and weighted.
#[derive(Debug, Clone, Default)]
pub(in crate::analysis::learning) struct UnitFiring {
    /// Its mean early and late value at each edge.
    pub(in crate::analysis::learning) means: Vec<[f64; 2]>,
    /// The late variance from trial to trial, summed over edges, in the units of the values.
    pub(in crate::analysis::learning) trial_variance: f64,
    pub(in crate::analysis::learning) early_early: f64,
    pub(in crate::analysis::learning) late_late: f64,
    pub(in crate::analysis::learning) late_early: f64,
    pub(in crate::analysis::learning) late_change: f64,
    pub(in crate::analysis::learning) early_change: f64,
    pub(in crate::analysis::learning) change_change: f64,
    weight: f64,
    /// In the late window, and in the sum of all parts of the response.
    pub(in crate::analysis::learning) clarity: [Clarity; 2],
}

/// How far the surprise stands out from the late noise, as weighted sums.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::analysis::learning) struct Clarity {
    early: f64,
    late: f64,
    shared: f64,
    noise: f64,
}

impl Clarity {
    fn add(&mut self, fitted: &Fitted) {
        let (tuning, weight) = (fitted.tuning, fitted.tuning.spread().weight);
        self.early += weight * tuning.own.early;
        self.late += weight * tuning.own.late;
        self.shared += weight * tuning.own.shared;
        self.noise += weight * tuning.noise.late;
    }
}

impl UnitFiring {
    pub(super) fn add_late(&mut self, fitted: &Fitted) {
        let cells = &fitted.tuning.cells;
        let weight = fitted.tuning.spread().weight;
        let share = weight / cells.len() as f64;
        for cell in cells {
            self.early_early += share * (cell.early * cell.early - cell.n_ee);
            self.late_late += share * (cell.late * cell.late - cell.n_xx);
            self.late_early += share * (cell.late * cell.early - cell.n_xe);
            self.late_change += share * (cell.late * cell.change - cell.n_xd);
            self.early_change += share * (cell.early * cell.change - cell.n_ed);
            self.change_change += share * (cell.change * cell.change - cell.n_dd);
        }
        self.weight += weight;
        self.means.push([fitted.early.mean, fitted.late.mean]);
        let variance: f64 = fitted.late.lines.iter().map(|line| line.variance).sum();
        self.trial_variance += variance / cells.len() as f64 * fitted.late.mean.powi(2);
        self.clarity[0].add(fitted);
    }

    pub(super) fn add_whole(&mut self, fitted: &Fitted) {
        self.clarity[1].add(fitted);
    }
}

/// The units that respond enough in the late window.
#[derive(Debug, Clone)]
pub(in crate::analysis::learning) struct Firing {
    pub(in crate::analysis::learning) units: Vec<UnitFiring>,
}

impl Firing {
    pub(super) fn new(mut units: Vec<UnitFiring>) -> Self {
        units.retain(|unit| unit.weight > 0.0);
        Self { units }
    }

    /// The weighted mean of a product, with its variance over units.
    pub(in crate::analysis::learning) fn mean(&self, product: fn(&UnitFiring) -> f64) -> Score {
        let weight: f64 = self.units.iter().map(|unit| unit.weight).sum();
        let terms = self
            .units
            .iter()
            .map(|unit| (product(unit) / weight, unit.weight));
        Score::new(terms.clone().map(|(term, _)| term).sum(), scatter(terms))
    }

    /// The variance of the surprise over that of the late noise: in the late window, and in the whole response.
    pub(in crate::analysis::learning) fn clarity(&self) -> [f64; 2] {
        [0, 1].map(|window| {
            let sum = |value: fn(&Clarity) -> f64| -> f64 {
                self.units
                    .iter()
                    .map(|unit| value(&unit.clarity[window]))
                    .sum()
            };
            let predicted = sum(|unit| unit.shared).powi(2) / sum(|unit| unit.early);
            (sum(|unit| unit.late) - predicted) / sum(|unit| unit.noise)
        })
    }
}
