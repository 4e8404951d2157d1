//! How the units' tuning changed, and what the change followed.
//!
//! For one unit and condition, with all values as shares of the unit's mean response:
//!
//! ```text
//! e, x    the early and the late response at mid-session
//! a, d    their change over the session, so that they began at e - a/2 and x - d/2
//! r       the surprise x - b e, where b is the unit's slope of x on e
//! q       the curvature |x|
//! ```
//!
//! Every part is a function of sums of their products, such as `xd`. The size and the specificity follow the formulas
//! of `learning::within`, on quarters of the session in place of single trials.

use super::folds::{Folds, signed_root};
use super::part::Part;
use super::profile::Profile;
use crate::stats::inference::jackknife_covariance;

/// Beyond these, a slope or a correlation only says that its denominator was lost in noise.
const STEEPEST_SLOPE: f64 = 3.0;
const STRONGEST_LINK: f64 = 1.5;
/// Keeps ratios tame where there is hardly any tuning: the mean square of a 5% modulation.
const FAINTEST_TUNING: f64 = 0.0025;

/// Defines sums of products that can be added and scaled together.
macro_rules! sums {
    ($($name:ident),*) => {
        /// Sums of products over conditions. `n` is the sum of 1, and `bad` and `baa` are `ad` and `aa` times b.
        #[derive(Debug, Clone, Copy, Default)]
        struct Sums { $($name: f64),* }

        impl Sums {
            fn plus(self, other: Self, weight: f64) -> Self {
                Self { $($name: self.$name + weight * other.$name),* }
            }
        }
    };
}
sums!(
    n, ee, xe, xx, ea, xa, aa, ed, xd, ad, dd, rr, ra, rd, baa, bad, qe, qx, qd, qq
);

/// `units` holds each unit's profile for each edge.
pub(super) fn measure(units: &[Vec<Profile>]) -> Vec<(Part, f64)> {
    let by_unit = sums_by_unit(units);
    let total = (by_unit.iter()).fold(Sums::default(), |total, &unit| total.plus(unit, 1.0));
    let mut parts = Vec::from(total.sizes());
    parts.push((Part::SharedTuningChange, shared_change(units)));
    parts.extend(scores(total, &by_unit));
    parts
}

fn sums_by_unit(units: &[Vec<Profile>]) -> Vec<Sums> {
    let mut pooled = Sums::default();
    let mut plain = Vec::new();
    for profile in units.iter().flatten() {
        let sums = Sums::of(profile);
        pooled = pooled.plus(sums, profile.weight.into());
        plain.push(sums);
    }
    let pooled_slope = pooled.xe / pooled.tame(pooled.ee);
    let of_unit = |(profiles, plain): (&Vec<Profile>, &[Sums])| {
        let mut unit = Sums::default();
        for (profile, sums) in profiles.iter().zip(plain) {
            let slope = shrunk_slope(profile, sums, pooled_slope);
            unit = unit.plus(sums.with_surprise(slope), profile.weight.into());
        }
        unit
    };
    let n_edges = units[0].len();
    units
        .iter()
        .zip(plain.chunks(n_edges))
        .map(of_unit)
        .collect()
}

/// The unit's slope of x on e, drawn toward that of all units as far as its early tuning is noise.
fn shrunk_slope(profile: &Profile, sums: &Sums, pooled_slope: f64) -> f64 {
    let with_noise: f32 = profile.early.tuning.iter().map(|e| e.mean().powi(2)).sum();
    let noise = f64::from(with_noise) - sums.ee;
    (sums.xe + noise * pooled_slope) / (sums.ee.max(0.0) + noise).max(1e-12)
}

impl Sums {
    /// All but those that depend on b.
    fn of(Profile { early, late, .. }: &Profile) -> Self {
        let n = late.tuning.len();
        let [e, a, x, d] =
            [&early.tuning, &early.change, &late.tuning, &late.change].map(|own| &own[..n]);
        // |x| is not linear, so it comes from two folds and meets the mean of the other two.
        let mean_bends = mean_bends(x);
        let mut products = [Folds::default(); 13];
        let mut qq = 0.0;
        for at in 0..n {
            let (e, a, x, d) = (e[at], a[at], x[at], d[at]);
            let mut q = x.pairs();
            for pair in 0..6 {
                q[pair] = q[pair].abs() - mean_bends[pair];
            }
            qq += (q[0] * q[5] + q[1] * q[4] + q[2] * q[3]) / 3.0;
            let q = Folds::outside(q) * (1.0 / 3.0);
            let [by_e, by_a, by_x, by_d] =
                [e.of_others(), a.of_others(), x.of_others(), d.of_others()];
            let terms = [
                e * by_e,
                x * by_e,
                x * by_x,
                e * by_a,
                x * by_a,
                a * by_a,
                e * by_d,
                x * by_d,
                a * by_d,
                d * by_d,
                q * e,
                q * x,
                q * d,
            ];
            for term in 0..terms.len() {
                products[term] = products[term] + terms[term];
            }
        }
        let [ee, xe, xx, ea, xa, aa, ed, xd, ad, dd, qe, qx, qd] =
            products.map(|sum| f64::from(sum.mean()));
        Self {
            n: n as f64,
            ee,
            xe,
            xx,
            ea,
            xa,
            aa,
            ed,
            xd,
            ad,
            dd,
            qe,
            qx,
            qd,
            qq: qq.into(),
            ..Self::default()
        }
    }

    fn with_surprise(self, b: f64) -> Self {
        Self {
            rr: self.xx - 2.0 * b * self.xe + b * b * self.ee,
            ra: self.xa - b * self.ea,
            rd: self.xd - b * self.ed,
            baa: b * self.aa,
            bad: b * self.ad,
            ..self
        }
    }

    /// A sum of squares that is safe to divide by.
    fn tame(&self, squares: f64) -> f64 {
        squares.max(FAINTEST_TUNING * self.n)
    }

    fn sizes(&self) -> [(Part, f64); 7] {
        let root = |squares: f64| signed_root(squares / self.n);
        let slope = |product: f64, squares: f64| {
            (product / self.tame(squares)).clamp(-STEEPEST_SLOPE, STEEPEST_SLOPE)
        };
        let starting_ee = self.ee - self.ea + self.aa / 4.0;
        let starting_xx = self.xx - self.xd + self.dd / 4.0;
        let starting_xe = self.xe - (self.xa + self.ed) / 2.0 + self.ad / 4.0;
        let link = starting_xe / (self.tame(starting_ee) * self.tame(starting_xx)).sqrt();
        [
            (Part::SurpriseSlope, slope(self.rd, self.rr)),
            (Part::SharpeningSlope, slope(self.xd, self.xx)),
            (Part::LateTuningChange, root(self.dd)),
            (Part::EarlyTuningChange, root(self.aa)),
            (Part::EarlyTuning, root(starting_ee)),
            (Part::LateTuning, root(starting_xx)),
            (
                Part::EarlyLateLink,
                link.clamp(-STRONGEST_LINK, STRONGEST_LINK),
            ),
        ]
    }

    /// What the scores test against zero.
    ///
    /// A response that drifts at random is, by mid-session, displaced in the direction of its change. So change is set
    /// against the responses as they began. The parts at mid-session are less noisy, and help where nothing drifts.
    fn contrasts(&self) -> [(Part, f64); 13] {
        let with_late = self.xd - self.dd / 2.0;
        let with_early = self.ed - self.ad / 2.0;
        let in_both = self.xd + self.xa + self.ed + self.ea;
        let xx = self.tame(self.xx);
        let specificity = with_late * self.xe / xx - with_early;
        // q, with its part along x taken out.
        let curved_e = self.qe - self.qx * self.xe / xx;
        let curved_d = self.qd - self.qx * self.xd / xx;
        let curved_q = self.tame(self.qq - self.qx * self.qx / xx);
        [
            (
                Part::ChangeWithSurprise,
                self.rd - (self.dd - self.bad) / 2.0,
            ),
            (Part::ChangeWithMidSurprise, self.rd),
            (Part::ChangeWithLate, with_late),
            (Part::ChangeWithEarly, with_early),
            (Part::ChangeWithCurvature, curved_d),
            (Part::Specificity, specificity),
            (Part::MidSpecificity, self.xd * self.xe / xx - self.ed),
            (
                Part::CurvedSpecificity,
                specificity + curved_e * curved_d / curved_q,
            ),
            (
                Part::EarlyChangeWithSurprise,
                self.ra - (self.ad - self.baa) / 2.0,
            ),
            (Part::EarlyChangeWithEarly, self.ea - self.aa / 2.0),
            (Part::EarlyChangeWithLateChange, self.ad),
            (
                Part::Sharpening,
                in_both - (self.dd + self.aa) / 2.0 - self.ad,
            ),
            (Part::MidSharpening, in_both),
        ]
    }
}

/// |x| in each pair of folds, averaged over conditions.
fn mean_bends(late: &[Folds]) -> [f32; 6] {
    let mut sums = [0.0; 6];
    for x in late {
        for (sum, pair) in sums.iter_mut().zip(x.pairs()) {
            *sum += pair.abs();
        }
    }
    sums.map(|sum| sum / late.len() as f32)
}

/// Each contrast over its standard error, from a jackknife over units.
fn scores(total: Sums, by_unit: &[Sums]) -> Vec<(Part, f64)> {
    let without_each: Vec<_> = (by_unit.iter())
        .map(|&unit| total.plus(unit, -1.0).contrasts())
        .collect();

    let score = |(index, (part, value)): (usize, (Part, f64))| {
        let replicates = Vec::from_iter(without_each.iter().map(|contrasts| contrasts[index].1));
        (
            part,
            value / jackknife_covariance(&replicates, &replicates).sqrt(),
        )
    };
    total
        .contrasts()
        .into_iter()
        .enumerate()
        .map(score)
        .collect()
}

/// The root mean square over conditions of the mean late change over units.
fn shared_change(units: &[Vec<Profile>]) -> f64 {
    let (mut squares, mut weights) = (0.0, 0.0);
    for edge in 0..units[0].len() {
        let profiles = || units.iter().map(|profiles| &profiles[edge]);
        let weight: f32 = profiles().map(|profile| profile.weight).sum();
        for condition in 0..units[0][edge].late.change.len() {
            let terms = profiles().map(|unit| unit.late.change[condition] * unit.weight);
            let sum = terms.fold(Folds::default(), |sum, term| sum + term);
            squares += sum.cross(sum) / weight.max(1e-12);
            weights += weight;
        }
    }
    signed_root(f64::from(squares / weights))
}
