//! Weighted sums, over units and conditions, of the products that the size and the test of specificity are made of.

use multiversion::multiversion;

use super::counts::TrialCounts;
use super::folded::Folded;
use super::jackknife::Jackknife;
use super::trends::Trends;
use super::tuning::Tuning;
use crate::stats::{mean, standard_error};
use crate::{Error, Result};

/// With fewer units, a jackknife over them says little.
pub(crate) const FEWEST_UNITS: usize = 8;
/// A unit's mean and its link from early to late use up two conditions, and surprise is what is left.
pub(crate) const FEWEST_CONDITIONS: usize = 3;

/// The ways to take two of four quarters.
const N_HALVES: usize = 6;

/// Products between different folds. Each field names its two factors:
///
/// - `late` is the late tuning at mid-session, and `change` its change over the session;
/// - `early` is the early tuning as the session began;
/// - `surprise` is the late tuning less its prediction from the early one, at mid-session;
/// - `curve` is the absolute value of the late tuning, which stands for any bend in what depends on it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Products {
    pub(super) late_late: f64,
    pub(super) late_early: f64,
    pub(super) late_change: f64,
    pub(super) early_early: f64,
    pub(super) early_change: f64,
    pub(super) change_change: f64,
    pub(super) surprise_surprise: f64,
    pub(super) surprise_change: f64,
    /// What `surprise_surprise` lacks because each unit's slope was fitted to these same conditions.
    pub(super) surprise_fitted: f64,
    pub(super) curve_curve: f64,
    pub(super) curve_late: f64,
    pub(super) curve_early: f64,
    pub(super) curve_change: f64,
    /// The sum of the weights.
    pub(super) weight: f64,
}

impl Products {
    fn add(&mut self, other: &Self, factor: f64) {
        self.late_late += factor * other.late_late;
        self.late_early += factor * other.late_early;
        self.late_change += factor * other.late_change;
        self.early_early += factor * other.early_early;
        self.early_change += factor * other.early_change;
        self.change_change += factor * other.change_change;
        self.surprise_surprise += factor * other.surprise_surprise;
        self.surprise_change += factor * other.surprise_change;
        self.surprise_fitted += factor * other.surprise_fitted;
        self.curve_curve += factor * other.curve_curve;
        self.curve_late += factor * other.curve_late;
        self.curve_early += factor * other.curve_early;
        self.curve_change += factor * other.curve_change;
        self.weight += factor * other.weight;
    }

    /// The product of change with the late tuning as the session began, which is `late - change / 2`.
    pub(super) fn starting_late_change(&self) -> f64 {
        self.late_change - self.change_change / 2.0
    }
}

/// The products of a recording, with each unit and each condition left out in turn.
#[derive(Debug, Clone)]
pub(crate) struct Moments {
    pub(super) products: Jackknife<Products>,
    /// Units with spikes in both windows.
    pub(super) n_units: usize,
    pub(super) n_conditions: usize,
}

impl Moments {
    pub(super) fn of(counts: &TrialCounts) -> Result<Self> {
        Self::of_trends(&Trends::fit(counts)?)
    }

    pub(crate) fn of_trends(trends: &Trends) -> Result<Self> {
        let usable = trends
            .edges
            .iter()
            .filter(|edge| edge.trends.ncols() >= FEWEST_CONDITIONS);
        let edges: Vec<Vec<Tuning>> = usable.map(Tuning::of_edge).collect();
        if edges.is_empty() {
            let reason = format!(
                "it needs {FEWEST_CONDITIONS} stimuli with enough trials, to set them against each other"
            );
            return Err(Error::not_applicable(
                reason,
                "present more stimuli, interleaved",
            ));
        }
        let early_trust = trust_in_early_change(&edges);
        let mut by_unit = vec![Products::default(); trends.n_units()];
        let mut by_condition = Vec::new();
        for units in &edges {
            let mut conditions = Vec::new();
            for (unit, unit_sum) in units.iter().zip(&mut by_unit) {
                conditions.resize(unit.late.len(), Products::default());
                for (products, condition_sum) in
                    unit_products(unit, early_trust).iter().zip(&mut conditions)
                {
                    unit_sum.add(products, unit.weight);
                    condition_sum.add(products, unit.weight);
                }
            }
            by_condition.extend(conditions);
        }
        by_unit.retain(|unit| unit.weight > 0.0);
        require_units(by_unit.len())?;

        let mut whole = Products::default();
        by_unit.iter().for_each(|unit| whole.add(unit, 1.0));
        let without = |part: &Products| {
            let mut rest = whole;
            rest.add(part, -1.0);
            rest
        };
        let cuts = [&by_unit, &by_condition].map(|parts| parts.iter().map(without).collect());
        Ok(Self {
            products: Jackknife {
                whole,
                cuts: cuts.into(),
            },
            n_units: by_unit.len(),
            n_conditions: by_condition.len(),
        })
    }
}

pub(super) fn require_units(found: usize) -> Result<()> {
    if found >= FEWEST_UNITS {
        return Ok(());
    }
    let reason = format!(
        "it needs {FEWEST_UNITS} responsive units with early and late spikes, and has {found}"
    );
    Err(Error::not_applicable(
        reason,
        "include more units, or widen --early and --late",
    ))
}

/// How far to follow the early tuning's lines back to the start of the session, from 0 to 1.
///
/// A line's start has four times the variance of its middle, which costs power. So the middle stands for the start
/// until the early tuning is seen to change: from 1 standard error, and fully at 3. An unseen change that goes along
/// with the late one counts against the finding.
fn trust_in_early_change(edges: &[Vec<Tuning>]) -> f64 {
    let mut squares = vec![0.0; edges[0].len()];
    for units in edges {
        for (unit, square) in units.iter().zip(&mut squares) {
            let changes = unit.early.iter().map(|line| line.slope.cross(&line.slope));
            *square += unit.weight * changes.sum::<f64>();
        }
    }
    match (mean(&squares), standard_error(&squares)) {
        (Some(mean), Some(error)) if error > 0.0 => ((mean / error - 1.0) / 2.0).clamp(0.0, 1.0),
        _ => 0.0,
    }
}

/// One unit's products in each condition.
#[multiversion(targets("x86_64+avx2"))]
fn unit_products(unit: &Tuning, early_trust: f64) -> Vec<Products> {
    let mut products = Vec::with_capacity(unit.late.len());
    for (condition, curve) in Curve::of_unit(unit).iter().enumerate() {
        let late = &unit.late[condition].level;
        let change = &unit.late[condition].slope;
        let early = &unit.early[condition];
        let early = &(early.level - early.slope * (early_trust / 2.0));
        let surprise = &unit.surprise(condition);
        products.push(Products {
            late_late: late.cross(late),
            late_early: late.cross(early),
            late_change: late.cross(change),
            early_early: early.cross(early),
            early_change: early.cross(change),
            change_change: change.cross(change),
            surprise_surprise: surprise.cross(surprise),
            surprise_change: surprise.cross(change),
            surprise_fitted: surprise.mean().powi(2) * unit.link_cost
                / (unit.late.len() - 2) as f64,
            curve_curve: curve.cross(curve.0),
            curve_late: curve.cross(halves(late)),
            curve_early: curve.cross(halves(early)),
            curve_change: curve.cross(halves(change)),
            weight: 1.0,
        });
    }
    products
}

/// The mean of each way to take half of the folds. Read backwards, they are each other's complements.
#[inline(always)]
fn halves(value: &Folded) -> [f64; N_HALVES] {
    let [a, b, c, d] = value.quarters().map(|quarter| quarter / 2.0);
    [a + b, a + c, a + d, b + c, b + d, c + d]
}

/// The absolute late tuning in each half of the folds, centred over the unit's conditions.
struct Curve([f64; N_HALVES]);

impl Curve {
    fn of_unit(unit: &Tuning) -> Vec<Self> {
        let absolute = unit
            .late
            .iter()
            .map(|line| Self(halves(&line.level).map(f64::abs)));
        let mut curves: Vec<Self> = absolute.collect();
        for half in 0..N_HALVES {
            let centre =
                curves.iter().map(|curve| curve.0[half]).sum::<f64>() / curves.len() as f64;
            curves.iter_mut().for_each(|curve| curve.0[half] -= centre);
        }
        curves
    }

    /// The mean product of each half with the other half of `other`.
    #[inline(always)]
    fn cross(&self, other: [f64; N_HALVES]) -> f64 {
        let products = self.0.iter().zip(other.iter().rev()).map(|(a, b)| a * b);
        products.sum::<f64>() / N_HALVES as f64
    }
}
