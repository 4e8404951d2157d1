//! What change is multiplied by. An instrument z is a residual of the tuning, times its reliability, times the precision
//! w of the cell's change. It rests on levels alone, so it is blind to the order of the trials.
//!
//! With S the unit's covariance of true tuning, shrunk towards that of all units, and N its noise:
//!
//! ```text
//! link = S_xe / S_ee      r = x - link e      S_r = S_xx - link S_xe
//! β = c / S_xx                                S_s = S_ee - β c             c is a more cautious S_xe
//! R = S_xx / (S_xx + N_x)      h = 1 + R x      m = (h + 1.5) / 2.5      w = 1 / (m var(d) + (0.15 m)²)
//!
//! surprise = w max(r, -2h) S_r / (S_r + 3 N_x + link² N_e - 2 link N_xe)
//! specific = w (β x - e) (c / S_ee) S_s / (S_s + N_e + 3 β² N_x - 2 β N_xe)
//! late     = w R x
//! early    = w e link S_ee / (S_ee + N_e)
//! ```

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};

use super::tuning::{Cell, Covariance, Tuning};

/// The change that a response may show by drift, as a share of it. It keeps one dense unit from taking over.
pub(super) const DRIFT_SD: f64 = 0.15;
/// Late noise counts this many times in a reliability: between what is best for a line's middle (1) and its start (7).
const NOISE_MARGIN: f64 = 3.0;
/// A cell's noise is taken to grow with its response plus this many of the unit's mean.
const RATE_FLOOR: f64 = 1.5;
/// The test needs this many times the usual evidence to believe that a unit's link differs from the others'.
const LINK_CAUTION: f64 = 20.0;

pub(super) const SURPRISE: usize = 0;
pub(super) const SPECIFIC: usize = 1;
pub(super) const LATE: usize = 2;
pub(super) const EARLY: usize = 3;

/// A value for each instrument. Read backwards, they are each other's controls.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Four(pub(super) [f64; 4]);

/// A cell's instruments.
#[derive(Debug, Clone, Copy)]
pub(super) struct Instruments {
    pub(super) z: Four,
    /// How z moves with the cell's own late tuning, and with its early tuning.
    pub(super) by_late: Four,
    pub(super) by_early: Four,
    /// 1 / w
    pub(super) change_variance: f64,
}

/// What the instruments of a unit's cells have in common.
pub(super) struct Shrinkage {
    own: Covariance,
    noise: Covariance,
    pooled: Covariance,
    pooled_correlation: f64,
    /// λ, the share of the unit's own covariance in S.
    trust: f64,
    /// μ, the share of S_xe in c. The rest has the correlation of all units.
    trust_in_link: f64,
    per_degree: f64,
    /// The steps of the central differences: one standard deviation of the noise.
    late_step: f64,
    early_step: f64,
}

impl Shrinkage {
    pub(super) fn new(tuning: &Tuning, pooled: Covariance) -> Self {
        let noise = tuning.noise;
        // Few conditions say little about a unit's own link, and two say nothing.
        let spare = tuning.cells.len() as f64 - 2.0;
        let degrees = spare * (spare / 10.0).min(1.0);
        let blur = (1.0 + noise.early / pooled.early) * (1.0 + noise.late / pooled.late);
        Self {
            own: tuning.own,
            noise,
            pooled,
            pooled_correlation: pooled.shared / (pooled.early * pooled.late).sqrt(),
            trust: degrees / (degrees + blur),
            trust_in_link: (degrees + blur) / (degrees + LINK_CAUTION * blur),
            per_degree: 1.0 / (spare + 1.0),
            late_step: noise.late.sqrt(),
            early_step: noise.early.sqrt(),
        }
    }

    /// S, if the unit's own covariance had moved by this much.
    #[inline(always)]
    pub(super) fn shrunk(&self, moved: Covariance) -> Covariance {
        let early = larger(self.own.early + moved.early, 0.0);
        let late = larger(self.own.late + moved.late, 0.0);
        let most = (early * late).sqrt();
        let shared = -larger(-larger(self.own.shared + moved.shared, -most), -most);
        let mix = |own: f64, pooled: f64| pooled + self.trust * (own - pooled);
        Covariance {
            early: mix(early, self.pooled.early),
            late: mix(late, self.pooled.late),
            shared: mix(shared, self.pooled.shared),
        }
    }

    #[inline(always)]
    pub(super) fn instruments(&self, cell: &Cell) -> Instruments {
        let early_steps = [0.0, 0.0, self.early_step, -self.early_step];
        let late_steps = [self.late_step, -self.late_step, 0.0, 0.0];
        // Laid out instrument by instrument, so that the four steps are taken side by side.
        let mut moved = [[0.0; 4]; 4];
        for step in 0..4 {
            let (z, _) = self.after_moving(cell, early_steps[step], late_steps[step]);
            for (instrument, z) in moved.iter_mut().zip(z) {
                instrument[step] = z;
            }
        }
        let (z, change_variance) = self.after_moving(cell, 0.0, 0.0);
        Instruments {
            z: Four(z),
            by_late: Four(moved.map(|z| z[0] - z[1])) * (0.5 / self.late_step),
            by_early: Four(moved.map(|z| z[2] - z[3])) * (0.5 / self.early_step),
            change_variance,
        }
    }

    /// The cell's instruments and 1 / w, if it alone had moved by these steps.
    #[inline(always)]
    fn after_moving(&self, cell: &Cell, early_step: f64, late_step: f64) -> ([f64; 4], f64) {
        let noise = self.noise;
        let tuning = self.shrunk(Covariance {
            early: 2.0 * cell.early * early_step * self.per_degree,
            late: 2.0 * cell.late * late_step * self.per_degree,
            shared: (cell.early * late_step + cell.late * early_step) * self.per_degree,
        });
        let (early, late) = (cell.early + early_step, cell.late + late_step);
        let late_noise = NOISE_MARGIN * noise.late;

        let late_reliability = tuning.late / (tuning.late + noise.late);
        let height = 1.0 + late_reliability * larger(late, -1.0);
        let rate = (height + RATE_FLOOR) * (1.0 / (1.0 + RATE_FLOOR));
        let change_variance = cell.change_noise * rate + (DRIFT_SD * rate).powi(2);
        let weight = 1.0 / change_variance;

        let per_early = 1.0 / tuning.early;
        let link = tuning.shared * per_early;
        // A silent response cannot fall.
        let surprise = larger(late - link * early, -2.0 * height);
        let signal = tuning.late - link * tuning.shared;
        let blurred = signal + late_noise + link * (link * noise.early - 2.0 * noise.shared);
        let surprise = surprise * signal / blurred;

        let typical = self.pooled_correlation * (tuning.early * tuning.late).sqrt();
        let cautious = typical + self.trust_in_link * (tuning.shared - typical);
        let beta = cautious / tuning.late;
        let signal = tuning.early - beta * cautious;
        let blurred = signal + noise.early + beta * (beta * late_noise - 2.0 * noise.shared);
        let specific = (beta * late - early) * cautious * per_early * signal / blurred;

        let predicted = early * tuning.shared / (tuning.early + noise.early);
        let z = [
            weight * surprise,
            weight * specific,
            weight * late_reliability * late,
            weight * predicted,
        ];
        (z, change_variance)
    }
}

/// `f64::max` without its care for NaN, which would keep the steps from being vectorised.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Instruments {
    /// `z v`, less what the noise that v shares with x and e adds to it (Stein's identity).
    #[inline(always)]
    pub(super) fn times(&self, value: f64, noise_with_late: f64, noise_with_early: f64) -> Four {
        self.z * value - self.by_late * noise_with_late - self.by_early * noise_with_early
    }
}

impl Add for Four {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|at| self.0[at] + other.0[at]))
    }
}

impl AddAssign for Four {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Four {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|at| self.0[at] - other.0[at]))
    }
}

impl Mul<f64> for Four {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|at| self.0[at] * factor))
    }
}
