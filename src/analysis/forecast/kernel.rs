//! The model's held-out R² for shuffled late responses, with the units side by side in vector lanes.
//!
//! The early responses stay where they are, so every matrix is inverted once. For that the ridge penalty must not
//! depend on the shuffle: it takes the variance of the late responses in place of the residual variance. The observed
//! data go through the same code as the shuffles, so the test stays exact.

use multiversion::multiversion;
use ndarray::Axis;

use super::linear::{Gram, Pair};
use super::model::{Folds, SLOPE_SPREAD, total};

const LANES: usize = 8;
/// A value for each of eight units. Single precision is plenty for ranking shuffles.
pub(super) type Lanes = [f32; LANES];

/// `value` for each unit and fold, as blocks of `LANES` units with the folds of each block in a row.
pub(super) fn pack(
    n_units: usize,
    n_folds: usize,
    value: impl Fn(usize, usize) -> f64,
) -> Vec<Lanes> {
    let mut packed = vec![[0.0; LANES]; n_units.div_ceil(LANES) * n_folds];
    for unit in 0..n_units {
        for fold in 0..n_folds {
            packed[unit / LANES * n_folds + fold][unit % LANES] = value(unit, fold) as f32;
        }
    }
    packed
}

/// A symmetric 2 × 2 matrix for each unit and fold.
struct PackedGrams {
    first: Vec<Lanes>,
    second: Vec<Lanes>,
    both: Vec<Lanes>,
}

impl PackedGrams {
    fn new(folds: &Folds, gram: impl Fn(usize, usize) -> Gram) -> Self {
        let part = |of: fn(Gram) -> f64| {
            pack(folds.n_units(), folds.n_folds(), |unit, fold| {
                of(gram(unit, fold))
            })
        };
        Self {
            first: part(|gram| gram.first),
            second: part(|gram| gram.second),
            both: part(|gram| gram.both),
        }
    }

    #[inline(always)]
    fn times(&self, cell: usize, vector: &[Lanes; 2]) -> [Lanes; 2] {
        let both = &self.both[cell];
        [
            add(
                &multiply(&self.first[cell], &vector[0]),
                &multiply(both, &vector[1]),
            ),
            add(
                &multiply(both, &vector[0]),
                &multiply(&self.second[cell], &vector[1]),
            ),
        ]
    }
}

/// Everything about some folds that a shuffle leaves as it is.
pub(super) struct Kernel {
    n_folds: usize,
    penalty: f64,
    /// Turns what all folds take away into the sum over all samples; see [`Folds::recentring`].
    to_total: f64,
    /// For each fold, the inverse that gives the shared slopes.
    shared_inverses: Vec<Gram>,
    /// Those that give each unit's slopes.
    inverses: PackedGrams,
    held_out: PackedGrams,
    /// Σ late², over all units and folds.
    pub(super) total_squares: f64,
}

/// Σ early × late in each fold, for each early bin, packed.
pub(super) type Products = Vec<[Lanes; 2]>;

impl Kernel {
    pub(super) fn new(folds: &Folds) -> Self {
        let training = folds.training();
        let pooled = training.map_axis(Axis(0), total);
        let mean_squares = pooled.iter().map(|fold| fold.yy).sum::<f64>() / folds.n_folds() as f64;
        let penalty =
            mean_squares / (folds.n_training * folds.n_units() as f64) / SLOPE_SPREAD.powi(2);
        Self {
            n_folds: folds.n_folds(),
            penalty,
            to_total: folds.recentring.recip(),
            shared_inverses: pooled.iter().map(|fold| fold.xx.inverse(0.0)).collect(),
            inverses: PackedGrams::new(folds, |unit, fold| {
                training[[unit, fold]].xx.inverse(penalty)
            }),
            held_out: PackedGrams::new(folds, |unit, fold| folds.moments[[unit, fold]].xx),
            total_squares: folds.moments.iter().map(|moments| moments.yy).sum(),
        }
    }

    /// How much of `total_squares` the model's held-out predictions remove.
    pub(super) fn explained(&self, products: &Products) -> f64 {
        explained(self, products)
    }

    /// For each fold, the shared slopes from the other folds, times the penalty.
    #[inline(always)]
    fn pulls(&self, products: &Products) -> Vec<[f32; 2]> {
        let mut by_fold = vec![[[0.0; LANES]; 2]; self.n_folds];
        for block in products.chunks(self.n_folds) {
            for (sum, cell) in by_fold.iter_mut().zip(block) {
                *sum = add_pairs(sum, cell);
            }
        }
        let by_fold: Vec<Pair> = by_fold
            .iter()
            .map(|sum| [sum_of(&sum[0]), sum_of(&sum[1])])
            .collect();
        let taken = [0, 1].map(|bin| by_fold.iter().map(|fold| fold[bin]).sum::<f64>());
        let all = taken.map(|sum| sum * self.to_total);
        let pull = |(fold, inverse): (&Pair, &Gram)| {
            let shared = inverse.times([all[0] - fold[0], all[1] - fold[1]]);
            shared.map(|slope| (slope * self.penalty) as f32)
        };
        by_fold
            .iter()
            .zip(&self.shared_inverses)
            .map(pull)
            .collect()
    }
}

/// With w a unit's slopes from the other folds, a fold's squared error falls by w·(2 Σxy - Σxx w).
#[multiversion(targets("x86_64+avx2"))]
fn explained(kernel: &Kernel, products: &Products) -> f64 {
    let pulls = kernel.pulls(products);
    let mut explained = 0.0;
    for (index, block) in products.chunks(kernel.n_folds).enumerate() {
        let mut taken = [[0.0; LANES]; 2];
        for cell in block {
            taken = add_pairs(&taken, cell);
        }
        let to_total = kernel.to_total as f32;
        let all = [scale(&taken[0], to_total), scale(&taken[1], to_total)];
        let mut sum = [0.0; LANES];
        for (fold, (xy, pull)) in block.iter().zip(&pulls).enumerate() {
            let cell = index * kernel.n_folds + fold;
            let training = [subtract(&all[0], &xy[0]), subtract(&all[1], &xy[1])];
            let slopes = kernel.inverses.times(
                cell,
                &add_pairs(&training, &[[pull[0]; LANES], [pull[1]; LANES]]),
            );
            let fitted = kernel.held_out.times(cell, &slopes);
            for bin in 0..2 {
                let gain = subtract(&add(&xy[bin], &xy[bin]), &fitted[bin]);
                sum = add(&sum, &multiply(&slopes[bin], &gain));
            }
        }
        explained += sum_of(&sum);
    }
    explained
}

#[inline(always)]
fn lanewise(a: &Lanes, b: &Lanes, operation: impl Fn(f32, f32) -> f32) -> Lanes {
    let mut result = [0.0; LANES];
    for lane in 0..LANES {
        result[lane] = operation(a[lane], b[lane]);
    }
    result
}

#[inline(always)]
pub(super) fn add(a: &Lanes, b: &Lanes) -> Lanes {
    lanewise(a, b, |a, b| a + b)
}

#[inline(always)]
pub(super) fn subtract(a: &Lanes, b: &Lanes) -> Lanes {
    lanewise(a, b, |a, b| a - b)
}

#[inline(always)]
pub(super) fn multiply(a: &Lanes, b: &Lanes) -> Lanes {
    lanewise(a, b, |a, b| a * b)
}

#[inline(always)]
pub(super) fn scale(lanes: &Lanes, factor: f32) -> Lanes {
    multiply(lanes, &[factor; LANES])
}

#[inline(always)]
fn add_pairs(a: &[Lanes; 2], b: &[Lanes; 2]) -> [Lanes; 2] {
    [add(&a[0], &b[0]), add(&a[1], &b[1])]
}

#[inline(always)]
pub(super) fn sum_of(lanes: &Lanes) -> f64 {
    lanes.iter().map(|&value| f64::from(value)).sum()
}
