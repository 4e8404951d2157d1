//! The correlations of several series with their held-out predictions, side by side in vector lanes, for many shuffles.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use super::inference::TIE;
use super::{Predictor, mean};

/// How many series go through the kernel side by side.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];
/// So many shuffles pass over the rows together. They share each row's weights, and their sums do not wait for each other.
const TOGETHER: usize = 4;
type Together<'a> = [&'a [u32]; TOGETHER];

/// Pairings side by side, one to a lane. Targets and offsets are centred, which changes no correlation.
pub(super) struct Packed<'a> {
    folds: &'a [Range<usize>],
    basis: Vec<Lanes>,
    weights: Vec<Lanes>,
    offset: Vec<Lanes>,
    target: Vec<Lanes>,
    /// For each row, the weight that takes its own target out of the sums over all rows.
    own_weights: Vec<Lanes>,
    target_squares: Lanes,
    /// Of predictions that are the offsets alone.
    of_offsets: Moments,
}

impl<'a> Packed<'a> {
    /// Each of `pairings` is a predictor and its target.
    pub(super) fn new(pairings: impl Iterator<Item = (&'a Predictor, &'a [f64])>) -> Self {
        fn fill<'v>(
            rows: &mut Vec<Lanes>,
            lane: usize,
            values: impl ExactSizeIterator<Item = &'v f64>,
            less: f64,
        ) {
            rows.resize(values.len(), [0.0; LANES]);
            rows.iter_mut()
                .zip(values)
                .for_each(|(row, value)| row[lane] = value - less);
        }
        let mut packed = Self {
            folds: &[],
            basis: vec![],
            weights: vec![],
            offset: vec![],
            target: vec![],
            own_weights: vec![],
            target_squares: [0.0; LANES],
            of_offsets: Moments::default(),
        };
        for (lane, (predictor, target)) in pairings.enumerate() {
            packed.folds = &predictor.folds;
            fill(&mut packed.basis, lane, predictor.basis.iter(), 0.0);
            fill(&mut packed.weights, lane, predictor.weights.iter(), 0.0);
            fill(
                &mut packed.offset,
                lane,
                predictor.offset.iter(),
                mean(&predictor.offset).unwrap_or(0.0),
            );
            fill(
                &mut packed.target,
                lane,
                target.iter(),
                mean(target).unwrap_or(0.0),
            );
        }
        let n_rows = packed.target.len();
        packed.own_weights = vec![[0.0; LANES]; n_rows];
        for (cell, (weight, basis)) in packed.weights.iter().zip(&packed.basis).enumerate() {
            let negated = basis.map(|value| -value);
            add_product(&mut packed.own_weights[cell % n_rows], weight, &negated);
        }
        for (target, offset) in packed.target.iter().zip(&packed.offset) {
            add_product(&mut packed.target_squares, target, target);
            add_product(&mut packed.of_offsets.total, offset, &[1.0; LANES]);
            add_product(&mut packed.of_offsets.squares, offset, offset);
        }
        packed
    }
}

#[inline(always)]
fn add_product(sum: &mut Lanes, a: &Lanes, b: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += a[lane] * b[lane];
    }
}

/// The sums over rows from which a correlation with a centred target follows.
#[derive(Clone, Copy, Default)]
struct Moments {
    total: Lanes,
    squares: Lanes,
    products: Lanes,
}

impl Moments {
    /// NaN where the predictions are constant.
    #[inline(always)]
    fn correlations(&self, rows: usize, target_squares: &Lanes) -> Lanes {
        let mut correlations = [0.0; LANES];
        for lane in 0..LANES {
            let spread = self.squares[lane] - self.total[lane] * self.total[lane] / rows as f64;
            let varies = spread > 1e-12 * self.squares[lane] + TIE * TIE * target_squares[lane];
            let r = self.products[lane] / (spread * target_squares[lane]).sqrt();
            correlations[lane] = if varies { r } else { f64::NAN };
        }
        correlations
    }
}

/// Adds each shuffle's correlations to its row of `sums`. No operation is fused, so all processors give the same sums.
pub(super) fn add_correlations(packed: &Packed, orders: &[u32], sums: &mut [Lanes]) {
    Arch::new().dispatch(Job {
        packed,
        orders,
        sums,
    });
}

struct Job<'a> {
    packed: &'a Packed<'a>,
    orders: &'a [u32],
    sums: &'a mut [Lanes],
}

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            packed,
            orders,
            sums,
        } = self;
        let n_rows = packed.target.len();
        let n_features = (packed.basis.len() / n_rows).saturating_sub(1);
        let n_folds = if packed.folds.len() < n_rows {
            packed.folds.len()
        } else {
            0
        };
        let n_sums = n_features.max(n_folds * (n_features + 1));
        let mut outside = vec![[simd.splat_f64s(0.0); TOGETHER]; n_sums];
        for (orders, sums) in orders
            .chunks(TOGETHER * n_rows)
            .zip(sums.chunks_mut(TOGETHER))
        {
            // The first order stands in for any that the last few lack.
            let mut together = [&orders[..n_rows]; TOGETHER];
            for shuffle in 0..sums.len() {
                together[shuffle] = &orders[shuffle * n_rows..][..n_rows];
            }
            let mut moments = [packed.of_offsets; TOGETHER];
            for part in 0..LANES / S::F64_LANES {
                let pass = Pass {
                    simd,
                    part,
                    packed,
                    orders: together,
                };
                if packed.basis.is_empty() {
                    pass.of_offsets(&mut moments);
                } else if n_folds > 0 {
                    pass.by_blocks(&mut outside, &mut moments);
                } else {
                    pass.by_rows(&mut outside, &mut moments);
                }
            }
            for (sum, moments) in sums.iter_mut().zip(&moments) {
                let correlations = moments.correlations(n_rows, &packed.target_squares);
                add_product(sum, &correlations, &[1.0; LANES]);
            }
        }
    }
}

/// A vector for each of the shuffles that go together.
type Vectors<S> = [<S as Simd>::f64s; TOGETHER];

/// Some shuffles of as many lanes as one vector holds.
#[derive(Clone, Copy)]
struct Pass<'a, S> {
    simd: S,
    /// Which vector of the lanes.
    part: usize,
    packed: &'a Packed<'a>,
    orders: Together<'a>,
}

/// [`Moments`] while they are summed.
struct Running<S: Simd> {
    total: Vectors<S>,
    squares: Vectors<S>,
    products: Vectors<S>,
}

impl<S: Simd> Pass<'_, S> {
    #[inline(always)]
    fn zeros(self) -> Vectors<S> {
        [self.simd.splat_f64s(0.0); TOGETHER]
    }

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> Vectors<S> {
        [S::as_simd_f64s(lanes).0[self.part]; TOGETHER]
    }

    #[inline(always)]
    fn store(self, vector: S::f64s, lanes: &mut Lanes) {
        S::as_mut_simd_f64s(lanes).0[self.part] = vector;
    }

    #[inline(always)]
    fn targets(self, row: usize) -> Vectors<S> {
        let mut targets = self.zeros();
        for (target, order) in targets.iter_mut().zip(self.orders) {
            *target = self.load(&self.packed.target[order[row] as usize])[0];
        }
        targets
    }

    #[inline(always)]
    fn add(self, sums: &mut Vectors<S>, terms: Vectors<S>) {
        for shuffle in 0..TOGETHER {
            sums[shuffle] = self.simd.add_f64s(sums[shuffle], terms[shuffle]);
        }
    }

    #[inline(always)]
    fn times(self, mut a: Vectors<S>, b: Vectors<S>) -> Vectors<S> {
        for shuffle in 0..TOGETHER {
            a[shuffle] = self.simd.mul_f64s(a[shuffle], b[shuffle]);
        }
        a
    }

    /// The summed products of `values` with the shuffled targets, over these rows.
    #[inline(always)]
    fn with_targets(self, values: &[Lanes], rows: Range<usize>) -> Vectors<S> {
        let mut totals = self.zeros();
        for row in rows {
            self.add(
                &mut totals,
                self.times(self.load(&values[row]), self.targets(row)),
            );
        }
        totals
    }

    /// Nothing is fitted, so a shuffle changes only the products.
    #[inline(always)]
    fn of_offsets(self, moments: &mut [Moments; TOGETHER]) {
        let offsets = &self.packed.offset;
        for (moments, products) in moments
            .iter_mut()
            .zip(self.with_targets(offsets, 0..offsets.len()))
        {
            self.store(products, &mut moments.products);
        }
    }

    /// A fold is one row. `sums` has room for each feature; the intercept needs none, since the target is centred.
    #[inline(always)]
    fn by_rows(self, sums: &mut [Vectors<S>], moments: &mut [Moments; TOGETHER]) {
        let (packed, n) = (self.packed, self.packed.target.len());
        for (sum, basis) in sums.iter_mut().zip(packed.basis.chunks_exact(n)) {
            *sum = self.with_targets(basis, 0..n);
        }
        let mut running = self.begin();
        for row in 0..n {
            let targets = self.targets(row);
            let mut predicted = self.load(&packed.offset[row]);
            self.add(
                &mut predicted,
                self.times(self.load(&packed.own_weights[row]), targets),
            );
            self.add_fitted(&mut predicted, row, sums);
            self.count(&mut running, predicted, targets);
        }
        self.finish(running, moments);
    }

    /// `sums` has room for each fold, and in it for each feature and the intercept.
    #[inline(always)]
    fn by_blocks(self, sums: &mut [Vectors<S>], moments: &mut [Moments; TOGETHER]) {
        let (packed, n) = (self.packed, self.packed.target.len());
        let width = packed.basis.len() / n;
        for (feature, basis) in packed.basis.chunks_exact(n).enumerate() {
            let mut total = self.zeros();
            for (fold, sums) in packed.folds.iter().zip(sums.chunks_mut(width)) {
                sums[feature] = self.with_targets(basis, fold.clone());
                self.add(&mut total, sums[feature]);
            }
            for sums in sums.chunks_mut(width) {
                let taken = self.times(sums[feature], self.load(&[-1.0; LANES]));
                sums[feature] = total;
                self.add(&mut sums[feature], taken);
            }
        }
        let mut running = self.begin();
        for (fold, outside) in packed.folds.iter().zip(sums.chunks(width)) {
            for row in fold.clone() {
                let mut predicted = self.load(&packed.offset[row]);
                self.add_fitted(&mut predicted, row, outside);
                self.count(&mut running, predicted, self.targets(row));
            }
        }
        self.finish(running, moments);
    }

    #[inline(always)]
    fn add_fitted(self, predicted: &mut Vectors<S>, row: usize, sums: &[Vectors<S>]) {
        for (feature, &sum) in sums.iter().enumerate() {
            let weight = &self.packed.weights[feature * self.packed.target.len() + row];
            self.add(predicted, self.times(self.load(weight), sum));
        }
    }

    #[inline(always)]
    fn begin(self) -> Running<S> {
        Running {
            total: self.zeros(),
            squares: self.zeros(),
            products: self.zeros(),
        }
    }

    #[inline(always)]
    fn count(self, running: &mut Running<S>, predicted: Vectors<S>, targets: Vectors<S>) {
        self.add(&mut running.total, predicted);
        self.add(&mut running.squares, self.times(predicted, predicted));
        self.add(&mut running.products, self.times(predicted, targets));
    }

    #[inline(always)]
    fn finish(self, running: Running<S>, moments: &mut [Moments; TOGETHER]) {
        for (shuffle, moments) in moments.iter_mut().enumerate() {
            self.store(running.total[shuffle], &mut moments.total);
            self.store(running.squares[shuffle], &mut moments.squares);
            self.store(running.products[shuffle], &mut moments.products);
        }
    }
}
