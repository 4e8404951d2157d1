//! The correlations of several series with their held-out predictions, side by side in vector lanes, for many shuffles.

use multiversion::multiversion;

use super::inference::TIE;
use super::{Predictor, mean};

/// How many series go through the kernel side by side.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// Pairings side by side, one to a lane. Targets and offsets are centred, which changes no correlation.
pub(super) struct Packed<'a> {
    folds: &'a [std::ops::Range<usize>],
    basis: Vec<Lanes>,
    weights: Vec<Lanes>,
    offset: Vec<Lanes>,
    target: Vec<Lanes>,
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
        packed
    }

    /// The summed products of `values` with the target in this order.
    #[inline(always)]
    fn with_target(&self, values: &[Lanes], order: &[u32]) -> Lanes {
        let mut total = [0.0; LANES];
        for (value, &source) in values.iter().zip(order) {
            add_product(&mut total, value, &self.target[source as usize]);
        }
        total
    }
}

#[inline(always)]
fn add_product(sum: &mut Lanes, a: &Lanes, b: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += a[lane] * b[lane];
    }
}

/// The sums over rows from which a correlation with a centred target follows.
#[derive(Default)]
struct Moments {
    total: Lanes,
    squares: Lanes,
    products: Lanes,
}

impl Moments {
    #[inline(always)]
    fn add(&mut self, predicted: &Lanes, target: &Lanes) {
        add_product(&mut self.total, predicted, &[1.0; LANES]);
        add_product(&mut self.squares, predicted, predicted);
        add_product(&mut self.products, predicted, target);
    }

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

/// Adds each shuffle's correlations to its row of `sums`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn add_correlations(packed: &Packed, orders: &[u32], sums: &mut [Lanes]) {
    let mut target_squares = [0.0; LANES];
    packed
        .target
        .iter()
        .for_each(|y| add_product(&mut target_squares, y, y));
    let mut scratch = Scratch::new(packed);
    let holds_out_blocks = packed.folds.iter().any(|fold| fold.len() > 1);
    let mut of_offsets = Moments::default();
    for offset in &packed.offset {
        of_offsets.add(offset, &[0.0; LANES]);
    }
    for (order, sum) in orders.chunks(packed.target.len()).zip(sums) {
        let moments = if packed.basis.is_empty() {
            // Nothing is fitted, so a shuffle changes only the products.
            let products = packed.with_target(&packed.offset, order);
            Moments {
                products,
                ..of_offsets
            }
        } else if holds_out_blocks {
            scratch.by_blocks(packed, order)
        } else {
            scratch.by_rows(packed, order)
        };
        add_product(
            sum,
            &moments.correlations(order.len(), &target_squares),
            &[1.0; LANES],
        );
    }
}

/// Room for refitting, which all shuffles share.
struct Scratch {
    target: Vec<Lanes>,
    predicted: Vec<Lanes>,
    fold_sums: Vec<Lanes>,
    /// One for each feature. The intercept needs none, since the target is centred.
    feature_sums: Vec<Lanes>,
    /// For each row, the weight that takes its own target out of those sums.
    own_weights: Vec<Lanes>,
}

impl Scratch {
    fn new(packed: &Packed) -> Self {
        let rows = packed.target.len();
        let zeros = |length| vec![[0.0; LANES]; length];
        let mut own_weights = zeros(rows);
        for (cell, (weight, basis)) in packed.weights.iter().zip(&packed.basis).enumerate() {
            add_product(
                &mut own_weights[cell % rows],
                weight,
                &basis.map(|value| -value),
            );
        }
        Self {
            target: zeros(rows),
            predicted: zeros(rows),
            fold_sums: zeros(packed.folds.len()),
            feature_sums: zeros((packed.basis.len() / rows).saturating_sub(1)),
            own_weights,
        }
    }

    /// Where a fold is one row, a prediction can stay in registers.
    #[inline(always)]
    fn by_rows(&mut self, packed: &Packed, order: &[u32]) -> Moments {
        let n = order.len();
        for (sum, basis) in self
            .feature_sums
            .iter_mut()
            .zip(packed.basis.chunks_exact(n))
        {
            *sum = packed.with_target(basis, order);
        }
        let mut moments = Moments::default();
        let rows = order.iter().zip(&packed.offset).zip(&self.own_weights);
        for (row, ((&source, offset), own_weight)) in rows.enumerate() {
            let target = &packed.target[source as usize];
            let mut predicted = *offset;
            add_product(&mut predicted, own_weight, target);
            for (feature, total) in self.feature_sums.iter().enumerate() {
                add_product(&mut predicted, &packed.weights[feature * n + row], total);
            }
            moments.add(&predicted, target);
        }
        moments
    }

    #[inline(always)]
    fn by_blocks(&mut self, packed: &Packed, order: &[u32]) -> Moments {
        let (n, mut moments) = (order.len(), Moments::default());
        for (y, &source) in self.target.iter_mut().zip(order) {
            *y = packed.target[source as usize];
        }
        self.predicted.copy_from_slice(&packed.offset);
        for (basis, weights) in packed.basis.chunks(n).zip(packed.weights.chunks(n)) {
            let mut total = [0.0; LANES];
            for (fold, fold_sum) in packed.folds.iter().zip(&mut self.fold_sums) {
                let mut in_fold = [0.0; LANES];
                for row in fold.clone() {
                    add_product(&mut in_fold, &basis[row], &self.target[row]);
                }
                add_product(&mut total, &in_fold, &[1.0; LANES]);
                *fold_sum = in_fold;
            }
            for (fold, fold_sum) in packed.folds.iter().zip(&self.fold_sums) {
                let mut training = total;
                add_product(&mut training, fold_sum, &[-1.0; LANES]);
                for row in fold.clone() {
                    add_product(&mut self.predicted[row], &weights[row], &training);
                }
            }
        }
        for (predicted, target) in self.predicted.iter().zip(&self.target) {
            moments.add(predicted, target);
        }
        moments
    }
}
