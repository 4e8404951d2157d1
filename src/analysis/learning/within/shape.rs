//! The rule as a picture: change against the late response, where the early one is weak and where it is strong.
//!
//! Cells are sorted by their measured tuning, whose noise would bend a plain average. So each belongs to the classes by
//! smooth shares, and Stein's identity takes the noise out of every mean, as it does for the instruments.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use super::instruments::DRIFT_SD;
use super::tuning::{Covariance, Tuning};
use crate::analysis::learning::evidence::scatter;

/// The edges between the thirds of a standard normal.
const THIRD: f64 = 0.43;
/// A share goes from one class to the next over about this many standard deviations.
const SOFTNESS: f64 = 0.35;
const N_CLASSES: usize = 6;

/// Mean change in six classes of response. Each list goes from the weakest third of late responses to the strongest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// Responses whose early part is weaker than is usual for their late part.
    pub weak_early: [ShapePoint; 3],
    /// Those whose early part is stronger.
    pub strong_early: [ShapePoint; 3],
}

/// The means of one class, as shares of a unit's mean response, and free of noise that they share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapePoint {
    /// The early response, less the unit's mean.
    pub early: f64,
    /// The late response, less the unit's mean.
    pub late: f64,
    /// The late response, less what the early one predicts in the typical unit.
    pub surprise: f64,
    /// The change of the late response, beyond the unit's gain.
    pub change: f64,
    /// Its standard error over units.
    pub sem_change: f64,
}

/// One unit's weighted sums in each class.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ShapeSums([ClassSums; N_CLASSES]);

#[derive(Debug, Clone, Copy, Default)]
struct ClassSums {
    weight: f64,
    early: f64,
    late: f64,
    surprise: f64,
    change: f64,
}

/// A share, and how it moves with what it is a function of.
#[derive(Clone, Copy)]
struct Share {
    value: f64,
    slope: f64,
}

impl Share {
    /// Rises smoothly from 0 to 1 as `value` passes `edge` standard deviations.
    fn above(value: f64, sd: f64, edge: f64) -> Self {
        let distance = (value / sd - edge) / SOFTNESS;
        let damping = 1.0 / (1.0 + distance * distance).sqrt();
        Self {
            value: 0.5 + 0.5 * distance * damping,
            slope: 0.5 * damping.powi(3) / (SOFTNESS * sd),
        }
    }

    fn less(self, other: Self) -> Self {
        Self {
            value: self.value - other.value,
            slope: self.slope - other.slope,
        }
    }
}

impl ShapeSums {
    pub(super) fn add_cells(&mut self, tuning: &Tuning, pooled: Covariance) {
        const ALL: Share = Share {
            value: 1.0,
            slope: 0.0,
        };
        let late_variance = pooled.late + tuning.noise.late;
        let beta = pooled.shared / late_variance;
        let late_sd = late_variance.sqrt();
        let excess_sd = (pooled.early + tuning.noise.early - beta * pooled.shared).sqrt();
        let link = pooled.shared / pooled.early;
        let reliability = pooled.late / late_variance;
        for cell in &tuning.cells {
            let weight = reliability / (cell.change_noise + DRIFT_SD * DRIFT_SD);
            let [lower, upper] = [-THIRD, THIRD].map(|edge| Share::above(cell.late, late_sd, edge));
            let thirds = [ALL.less(lower), lower.less(upper), upper];
            let strong = Share::above(cell.early - beta * cell.late, excess_sd, 0.0);
            for (class, sums) in self.0.iter_mut().enumerate() {
                let (third, side) = (thirds[class % 3], [ALL.less(strong), strong][class / 3]);
                let share = weight * third.value * side.value;
                let by_early = weight * third.value * side.slope;
                let by_late = weight * third.slope * side.value - beta * by_early;
                let early = share * cell.early - by_late * cell.n_xe - by_early * cell.n_ee;
                let late = share * cell.late - by_late * cell.n_xx - by_early * cell.n_xe;
                sums.add(&ClassSums {
                    weight: share,
                    early,
                    late,
                    surprise: late - link * early,
                    change: share * cell.change - by_late * cell.n_xd - by_early * cell.n_ed,
                });
            }
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(class, other)| class.add(other));
    }

    pub(super) fn has_cells(&self) -> bool {
        self.0.iter().any(|class| class.weight > 0.0)
    }
}

impl ClassSums {
    fn add(&mut self, other: &Self) {
        self.weight += other.weight;
        self.early += other.early;
        self.late += other.late;
        self.surprise += other.surprise;
        self.change += other.change;
    }
}

impl Shape {
    pub(super) fn of(units: &[ShapeSums]) -> Option<Self> {
        let mut whole = ShapeSums::default();
        units.iter().for_each(|unit| whole.add(unit));
        let point = |class: usize| {
            let sums = whole.0[class];
            let changes = units
                .iter()
                .map(|unit| (unit.0[class].change, unit.0[class].weight));
            ShapePoint {
                early: sums.early / sums.weight,
                late: sums.late / sums.weight,
                surprise: sums.surprise / sums.weight,
                change: sums.change / sums.weight,
                sem_change: scatter(changes).sqrt() / sums.weight,
            }
        };
        whole
            .0
            .iter()
            .all(|class| class.weight > 0.0)
            .then(|| Self {
                weak_early: from_fn(point),
                strong_early: from_fn(|third| point(3 + third)),
            })
    }
}
