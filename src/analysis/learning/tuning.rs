//! A unit's tuning and its change, relative to the unit's mean response and with its overall gain taken out.

use ndarray::ArrayView1;

use super::folded::Folded;
use super::trends::{EdgeTrends, Line, Trend};

/// A unit with this many spikes in each condition has a quarter of the full weight.
const SPARSE_SPIKES: f64 = 80.0;

/// One unit's early and late tuning to the conditions of one edge.
///
/// A line's level is the response over the unit's mean response, less one. Its slope is the change in that over the
/// session, beyond what a plain gain would give. Both sum to zero over the conditions.
pub(super) struct Tuning {
    pub(super) early: Vec<Line>,
    pub(super) late: Vec<Line>,
    /// `(n / (n + 80))²`, for n spikes per condition in the sparser window. Noise enters a product twice.
    pub(super) weight: f64,
    /// The slope of its late on its early tuning: its own, shrunk towards that of all units.
    pub(super) link: f64,
    /// How much of one degree of freedom the fit of that slope takes from the surprise.
    pub(super) link_cost: f64,
}

impl Tuning {
    /// The tuning of every unit.
    pub(super) fn of_edge(edge: &EdgeTrends) -> Vec<Self> {
        let rows = edge.trends.rows().into_iter();
        let mut units: Vec<Self> = rows.map(|row| Self::new(row, edge.n_trials)).collect();
        let fits: Vec<LinkFit> = units.iter().map(LinkFit::new).collect();
        let (mut late_early, mut early_early) = (0.0, 0.0);
        for (unit, fit) in units.iter().zip(&fits) {
            late_early += unit.weight * fit.late_early;
            early_early += unit.weight * fit.early_early;
        }
        let pooled = if early_early > 0.0 {
            late_early / early_early
        } else {
            0.0
        };
        for (unit, fit) in units.iter_mut().zip(&fits) {
            unit.link = fit.shrunk_towards(pooled);
            unit.link_cost = fit.cost();
        }
        units
    }

    fn new(trends: ArrayView1<Trend>, n_trials: f64) -> Self {
        let early = Relative::new(trends.iter().map(|trend| &trend.early));
        let late = Relative::new(trends.iter().map(|trend| &trend.late));
        let spikes = n_trials * early.mean_count.min(late.mean_count);
        Self {
            early: early.lines,
            late: late.lines,
            weight: (spikes / (spikes + SPARSE_SPIKES)).powi(2),
            link: 0.0,
            link_cost: 0.0,
        }
    }

    /// Surprise at mid-session: the late tuning less its prediction from the early one.
    #[inline(always)]
    pub(super) fn surprise(&self, condition: usize) -> Folded {
        self.late[condition].level - self.early[condition].level * self.link
    }
}

/// The lines of one window, as [`Tuning`] holds them.
struct Relative {
    lines: Vec<Line>,
    /// Spikes per trial.
    mean_count: f64,
}

impl Relative {
    fn new<'a>(lines: impl ExactSizeIterator<Item = &'a Line> + Clone) -> Self {
        let mean_level = Folded::average(lines.clone().map(|line| line.level));
        let mean_count = mean_level.mean().max(0.0);
        let scale = if mean_count > 1e-9 {
            1.0 / mean_count
        } else {
            0.0
        };
        let gain = Folded::average(lines.clone().map(|line| line.slope)) * scale;
        let common_gain = gain.mean();
        let gain_noise = gain.plus(-common_gain);
        let relative = |line: &Line| {
            let level = (line.level - mean_level) * scale;
            let slope = line.slope * scale - gain;
            // Each fold loses its own gain. With the mean gain alone, the folds would share noise, and a unit with few
            // conditions would seem to change towards its surprise.
            let from_gain = level * common_gain + gain_noise * level.mean();
            Line {
                level,
                slope: slope - from_gain,
            }
        };
        Self {
            lines: lines.map(relative).collect(),
            mean_count,
        }
    }
}

/// The sums over conditions behind one unit's regression of late on early tuning.
struct LinkFit {
    late_early: f64,
    early_early: f64,
    early_noise: f64,
}

impl LinkFit {
    fn new(unit: &Tuning) -> Self {
        let pairs = unit.early.iter().zip(&unit.late);
        let early = || unit.early.iter().map(|line| line.level);
        Self {
            late_early: pairs
                .map(|(early, late)| late.level.cross(&early.level))
                .sum(),
            early_early: early().map(|level| level.cross(&level)).sum(),
            early_noise: early().map(|level| level.noise()).sum(),
        }
    }

    /// A fit that goes the share h of the way to the least-squares slope removes `1 - (1 - h)²` of what that would.
    fn cost(&self) -> f64 {
        let variance = self.early_early.max(0.0) + self.early_noise;
        1.0 - (self.early_noise / variance.max(1e-12)).powi(2)
    }

    /// The less of the early tuning is signal, the more the pooled slope counts.
    fn shrunk_towards(&self, pooled: f64) -> f64 {
        let variance = self.early_early.max(0.0) + self.early_noise;
        (self.late_early + self.early_noise * pooled) / variance.max(1e-12)
    }
}
