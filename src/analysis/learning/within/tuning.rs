//! A unit's tuning and its change, with the unit's overall gain taken out.
//!
//! ```text
//! e = early level - 1        d = late slope - g_late (1 + x)        g = a window's mean slope
//! x = late level - 1         f = early slope - g_early (1 + e)
//! ```

use super::lines::{Line, Noise};

/// One unit's response to one condition. `n_ab` is the covariance that trial noise gives to a and b.
#[derive(Debug, Clone, Copy)]
pub(in crate::analysis::learning) struct Cell {
    /// e
    pub(in crate::analysis::learning) early: f64,
    /// x
    pub(in crate::analysis::learning) late: f64,
    /// d
    pub(in crate::analysis::learning) change: f64,
    /// f
    pub(super) early_change: f64,
    pub(super) n_ee: f64,
    pub(super) n_xx: f64,
    pub(super) n_xe: f64,
    pub(super) n_xd: f64,
    pub(super) n_ed: f64,
    pub(super) n_dd: f64,
    pub(super) n_ff: f64,
    pub(super) n_fd: f64,
    /// The variance of d at the unit's mean rate.
    pub(super) change_noise: f64,
}

/// One unit's cells in one late window, for the conditions of one edge.
#[derive(Debug, Clone)]
pub(crate) struct Tuning {
    pub(in crate::analysis::learning) cells: Vec<Cell>,
    /// The unit's late gain less its early gain.
    pub(super) imbalance: f64,
    /// The variances over conditions of the true tuning.
    pub(super) own: Covariance,
    /// What noise adds to them.
    pub(super) noise: Covariance,
}

/// The variances of early and of late tuning, and their covariance.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Covariance {
    pub(super) early: f64,
    pub(super) late: f64,
    pub(super) shared: f64,
}

/// Keeps the noise of a signal without any from being a divisor of zero.
const LEAST_NOISE: f64 = 1e-6;

impl Tuning {
    /// Each list has an entry for each condition. `shared` is the noise that the early and the late line share.
    pub(crate) fn new(early: &[Line], late: &[Line], shared: &[Noise]) -> Self {
        let per_condition = 1.0 / late.len() as f64;
        let mean = |lines: &[Line], value: fn(&Line) -> f64| {
            lines.iter().map(value).sum::<f64>() * per_condition
        };
        let (early_gain, gain) = (
            mean(early, |line| line.slope),
            mean(late, |line| line.slope),
        );
        let trial_variance = mean(late, |line| line.variance);

        let uncentred = |((early, late), shared): ((&Line, &Line), &Noise)| Cell {
            early: early.level - 1.0,
            late: late.level - 1.0,
            change: late.slope - gain * late.level,
            early_change: early.slope - early_gain * early.level,
            n_ee: early.noise.levels,
            n_xx: late.noise.levels,
            n_xe: shared.levels,
            n_xd: late.noise.of_level_with_change(gain),
            n_ed: shared.of_level_with_change(gain),
            n_dd: late.noise.of_changes(gain, gain),
            n_ff: early.noise.of_changes(early_gain, early_gain),
            n_fd: shared.of_changes(early_gain, gain),
            change_noise: trial_variance * late.slope_cost,
        };
        let mut cells: Vec<Cell> = early.iter().zip(late).zip(shared).map(uncentred).collect();
        centre_noise(&mut cells);

        let per_degree = |value: fn(&Cell) -> f64| {
            cells.iter().map(value).sum::<f64>() / (cells.len() - 1) as f64
        };
        let noise = Covariance {
            early: per_degree(|cell| cell.n_ee) + LEAST_NOISE,
            late: per_degree(|cell| cell.n_xx) + LEAST_NOISE,
            shared: per_degree(|cell| cell.n_xe),
        };
        let own = Covariance {
            early: per_degree(|cell| cell.early * cell.early) - noise.early,
            late: per_degree(|cell| cell.late * cell.late) - noise.late,
            shared: per_degree(|cell| cell.late * cell.early) - noise.shared,
        };
        Self {
            cells,
            imbalance: gain - early_gain,
            own,
            noise,
        }
    }
}

impl Noise {
    /// Of a level with `slope - gain × level`.
    fn of_level_with_change(self, gain: f64) -> f64 {
        self.level_slope - gain * self.levels
    }

    /// Of two such changes.
    fn of_changes(self, first_gain: f64, second_gain: f64) -> f64 {
        self.slopes - (first_gain + second_gain) * self.level_slope
            + first_gain * second_gain * self.levels
    }
}

/// Dividing by the unit's mean, and taking out its gain, spread each cell's noise over all C of them. For the levels l
/// and l' of the two windows, a covariance N becomes `N (1 - (l + l') / C) + l l' mean(N) / C`.
fn centre_noise(cells: &mut [Cell]) {
    let per_condition = 1.0 / cells.len() as f64;
    let mut means = [0.0; 8];
    for cell in cells.iter_mut() {
        for (mean, (noise, _)) in means.iter_mut().zip(cell.noises()) {
            *mean += *noise * per_condition;
        }
    }
    for cell in cells {
        for (mean, (noise, [first, second])) in means.iter().zip(cell.noises()) {
            *noise += (first * second * mean - (first + second) * *noise) * per_condition;
        }
    }
}

impl Cell {
    /// Each covariance, with the levels of its two windows.
    #[inline(always)]
    fn noises(&mut self) -> [(&mut f64, [f64; 2]); 8] {
        let (early, late) = (1.0 + self.early, 1.0 + self.late);
        [
            (&mut self.n_ee, [early, early]),
            (&mut self.n_ff, [early, early]),
            (&mut self.n_xx, [late, late]),
            (&mut self.n_xd, [late, late]),
            (&mut self.n_dd, [late, late]),
            (&mut self.n_xe, [late, early]),
            (&mut self.n_ed, [late, early]),
            (&mut self.n_fd, [late, early]),
        ]
    }
}
