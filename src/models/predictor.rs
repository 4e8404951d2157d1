//! Each unit's own prediction of its final activity from its early activity (Luczak et al. 2022, Eq. 8).
//!
//! Successive steps of one unit are almost collinear, and plain normal equations would lose every digit. So the fit is
//! made on second differences in time, of the departure from the first example. They span the same space, `f64` holds
//! them exactly, and they are far less alike. One unit lies in each vector lane, and only sums of products are kept, so
//! memory does not grow with the number of examples.

// An index here addresses several arrays at once, and iterator adaptors are not reliably inlined.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;
use rayon::prelude::*;

use super::kernels::{LINE, Lanes, Matrix, Real, prefetch, vectorised};

/// The units that are fitted side by side: one cache line of `f64`.
const BUNDLE: usize = 8;
/// The examples taken in at one time, few enough for the first-level cache.
pub(crate) const BLOCK: usize = 30;
/// The bundles in one task. Narrower layers use no thread.
const BUNDLES_PER_TASK: usize = 8;
/// The share of its own sum of squares that is added to each column. It is just above the rounding of that sum, and
/// makes a column that repeats another harmless.
const RIDGE: f64 = 2e-14;
/// The same for a column that never varies.
const FLOOR: f64 = 1e-24;

/// One number for each unit of a bundle.
type Bundle = [f64; BUNDLE];

/// A least-squares fit for every unit, in progress.
pub(crate) struct Fit {
    units: usize,
    /// The constant, and the early steps.
    terms: usize,
    /// The terms and the final activity, rounded up to an even number.
    columns: usize,
    /// A row for each bundle, with the sums of products of its columns. Only the upper triangle is read.
    sums: Matrix<f64>,
    /// The first example's trace.
    origin: Option<Matrix<f64>>,
    /// Whether the target is the change since the last early step, rather than the final activity.
    fits_change: bool,
}

impl Fit {
    /// A fit from `early` values of each of `units` units.
    pub(crate) fn new(units: usize, early: usize) -> Self {
        let (terms, columns) = (early + 1, (early + 2).next_multiple_of(2));
        let sums = Matrix::zeros(units.div_ceil(BUNDLE), columns * columns * BUNDLE);
        Self {
            units,
            terms,
            columns,
            sums,
            origin: None,
            fits_change: false,
        }
    }

    /// The same fit wherever the examples determine it. Where they do not, as for a unit that is silent in all of them,
    /// the unit expects to stay at its last early activity, rather than to fall silent.
    pub(crate) fn expecting_no_change(self) -> Self {
        Self {
            fits_change: true,
            ..self
        }
    }

    /// Takes in examples. Each has a row of `traces` for every early step, and then one for its final activity.
    pub(crate) fn absorb<T: Real>(&mut self, traces: &Matrix<T>) {
        let (terms, columns, stride) = (self.terms, self.columns, self.sums.stride());
        let (examples, fits_change) = (traces.rows() / terms, self.fits_change);
        let first_trace = || {
            Matrix::from_fn(terms, self.units, |step, unit| {
                traces.row(step)[unit].wide()
            })
        };
        let origin = &*self.origin.get_or_insert_with(first_trace);
        let task = |(task, sums): (usize, &mut [f64])| {
            let mut block = Matrix::zeros(BLOCK, columns * BUNDLE);
            for first in (0..examples).step_by(BLOCK) {
                block.set_rows(BLOCK.min(examples - first));
                for (bundle, sums) in (task * BUNDLES_PER_TASK..).zip(sums.chunks_mut(stride)) {
                    vectorised!(|simd| {
                        gather((traces, first), (origin, fits_change), bundle, &mut block);
                        add_products(simd, block.all(), columns, sums);
                    });
                }
            }
        };
        if self.sums.rows() <= 2 * BUNDLES_PER_TASK {
            task((0, self.sums.all_mut()));
        } else {
            self.sums
                .all_mut()
                .par_chunks_mut(BUNDLES_PER_TASK * stride)
                .enumerate()
                .for_each(task);
        }
    }

    /// The fitted predictor. It keeps its predictions between 0 and `ceiling`.
    pub(crate) fn solve(mut self, ceiling: f64) -> Predictor {
        let (terms, columns, stride) = (self.terms, self.columns, self.sums.stride());
        let task = |sums: &mut [f64]| {
            vectorised!(|_simd| eliminate(sums.as_chunks_mut().0, terms, columns))
        };
        if self.sums.rows() <= 2 * BUNDLES_PER_TASK {
            self.sums.all_mut().chunks_mut(stride).for_each(task);
        } else {
            self.sums
                .all_mut()
                .par_chunks_mut(stride)
                .with_min_len(BUNDLES_PER_TASK)
                .for_each(task);
        }

        // Back from differences and departures to the activities themselves.
        let origin = self
            .origin
            .unwrap_or_else(|| Matrix::zeros(terms, self.units));
        let mut coefficients = Matrix::zeros(terms, self.units);
        for bundle in 0..self.sums.rows() {
            let sums = self.sums.row(bundle).as_chunks::<BUNDLE>().0;
            let solved = |term: usize| {
                if term < terms {
                    sums[term * columns + terms]
                } else {
                    [0.0; BUNDLE]
                }
            };
            let start = |row: usize| origin.padded_row(row).as_chunks::<BUNDLE>().0[bundle];
            let (mut constant, last) = (solved(0), start(terms - 1));
            for term in 1..terms {
                let (own, next, after, start) = (
                    solved(term),
                    solved(term + 1),
                    solved(term + 2),
                    start(term - 1),
                );
                let coefficient = &mut coefficients
                    .padded_row_mut(term)
                    .as_chunks_mut::<BUNDLE>()
                    .0[bundle];
                let carried = f64::from(self.fits_change && term == terms - 1);
                for lane in 0..BUNDLE {
                    coefficient[lane] = own[lane] - 2.0 * next[lane] + after[lane] + carried;
                    constant[lane] -= coefficient[lane] * start[lane];
                }
            }
            coefficients.padded_row_mut(0).as_chunks_mut::<BUNDLE>().0[bundle] =
                std::array::from_fn(|lane| constant[lane] + last[lane]);
        }
        Predictor {
            coefficients,
            ceiling,
        }
    }
}

/// Gives each row of `block` one example's columns for a bundle: ones, the second differences, the target.
#[inline(always)]
fn gather<T: Real>(
    (traces, first): (&Matrix<T>, usize),
    (origin, fits_change): (&Matrix<f64>, bool),
    bundle: usize,
    block: &mut Matrix<f64>,
) {
    let (terms, apart, origins_apart) = (
        origin.rows(),
        traces.stride() / BUNDLE,
        origin.stride() / BUNDLE,
    );
    let (traces, origin) = (
        traces.all().as_chunks::<BUNDLE>().0,
        origin.all().as_chunks::<BUNDLE>().0,
    );
    for slot in 0..block.rows() {
        let (top, to) = (
            (first + slot) * terms,
            block.padded_row_mut(slot).as_chunks_mut::<BUNDLE>().0,
        );
        let (mut level, mut slope) = ([0.0; BUNDLE], [0.0; BUNDLE]);
        to[0] = [1.0; BUNDLE];
        for step in 0..terms {
            let (from, origin) = (
                traces[(top + step) * apart + bundle],
                origin[step * origins_apart + bundle],
            );
            // The rows lie too far apart for the processor to see what comes next.
            prefetch(traces, (top + step) * apart + bundle + 2);
            let mut bend = [0.0; BUNDLE];
            for lane in 0..BUNDLE {
                let departure = from[lane].wide() - origin[lane];
                let rise = departure - level[lane];
                (bend[lane], slope[lane], level[lane]) = (rise - slope[lane], rise, departure);
            }
            to[step + 1] = bend;
        }
        to[terms] = if fits_change { slope } else { level };
    }
}

/// Adds the products of the columns of `block` to the upper triangle of `sums`, two rows at a time.
#[inline(always)]
fn add_products<S: Simd>(simd: S, block: &[f64], columns: usize, sums: &mut [f64]) {
    for part in 0..BUNDLE / Lanes::<S, f64>::WIDTH {
        for top in (0..columns).step_by(2) {
            let mut left = top;
            while left < columns {
                left += match columns - left {
                    4.. => add_tile::<S, 4>(simd, block, columns, [top, left, part], sums),
                    _ => add_tile::<S, 2>(simd, block, columns, [top, left, part], sums),
                };
            }
        }
    }
}

#[inline(always)]
fn add_tile<S: Simd, const WIDE: usize>(
    simd: S,
    block: &[f64],
    columns: usize,
    [top, left, part]: [usize; 3],
    sums: &mut [f64],
) -> usize {
    let parts = BUNDLE / Lanes::<S, f64>::WIDTH;
    let (part, mut tile) = (part % parts, [[Lanes::zero(simd); WIDE]; 2]);
    for example in block.chunks_exact(columns * BUNDLE) {
        let (down, across) = (
            &example[top * BUNDLE..][..2 * BUNDLE],
            &example[left * BUNDLE..][..WIDE * BUNDLE],
        );
        for row in 0..2 {
            let factor = Lanes::load(simd, down, row * parts + part);
            for column in 0..WIDE {
                tile[row][column] = factor.mul_add(
                    Lanes::load(simd, across, column * parts + part),
                    tile[row][column],
                );
            }
        }
    }
    for row in 0..2 {
        let sums = &mut sums[((top + row) * columns + left) * BUNDLE..][..WIDE * BUNDLE];
        for column in 0..WIDE {
            (Lanes::load(simd, sums, column * parts + part) + tile[row][column])
                .store(sums, column * parts + part);
        }
    }
    WIDE
}

/// Solves the normal equations in place, by Cholesky's method without roots. The answer replaces column `terms`.
#[inline(always)]
fn eliminate(sums: &mut [Bundle], terms: usize, columns: usize) {
    let at = |row: usize, column: usize| row * columns + column;
    for term in 0..terms {
        sums[at(term, term)] = sums[at(term, term)].map(|square| square * (1.0 + RIDGE) + FLOOR);
    }
    for term in 0..terms {
        // Should rounding ever leave nothing of a column, it is dropped.
        let inverse = sums[at(term, term)].map(|pivot| if pivot > 0.0 { 1.0 / pivot } else { 0.0 });
        for later in term + 1..=terms {
            let share: Bundle =
                std::array::from_fn(|lane| sums[at(term, later)][lane] * inverse[lane]);
            for column in later..=terms {
                let (above, entry) = (sums[at(term, column)], &mut sums[at(later, column)]);
                for lane in 0..BUNDLE {
                    entry[lane] -= share[lane] * above[lane];
                }
            }
            sums[at(term, later)] = share;
        }
    }
    for term in (0..terms).rev() {
        for later in term + 1..terms {
            let (share, known) = (sums[at(term, later)], sums[at(later, terms)]);
            for lane in 0..BUNDLE {
                sums[at(term, terms)][lane] -= share[lane] * known[lane];
            }
        }
    }
}

/// A fitted linear model for every unit.
#[derive(Debug, Clone)]
pub(crate) struct Predictor {
    /// The constant's row, then a row for each early step.
    coefficients: Matrix<f64>,
    ceiling: f64,
}

impl Predictor {
    /// Predicts every unit from the rows of `early` that start at `first_row`.
    pub(crate) fn predict<T: Real>(
        &self,
        early: &Matrix<T>,
        first_row: usize,
        predicted: &mut [T],
    ) {
        for (line, predicted) in predicted.chunks_mut(LINE).enumerate() {
            let mut sums = self.coefficients.padded_row(0).as_chunks::<LINE>().0[line];
            for step in 1..self.coefficients.rows() {
                let coefficients = &self.coefficients.padded_row(step)[line * LINE..][..LINE];
                let activity = &early.padded_row(first_row + step - 1)[line * LINE..][..LINE];
                for lane in 0..LINE {
                    sums[lane] += coefficients[lane] * activity[lane].wide();
                }
            }
            for (predicted, sum) in predicted.iter_mut().zip(sums) {
                *predicted = T::of(sum.clamp(0.0, self.ceiling));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;
    use crate::testing::seeded_cases;

    fn predictions(traces: &Matrix<f64>, early: usize) -> Vec<Vec<f64>> {
        let examples = traces.rows() / (early + 1);
        let mut fit = Fit::new(traces.columns(), early);
        fit.absorb(traces);
        let predictor = fit.solve(f64::INFINITY);
        let predict = |example| {
            let mut predicted = vec![0.0; traces.columns()];
            predictor.predict(traces, example * (early + 1), &mut predicted);
            predicted
        };
        (0..examples).map(predict).collect()
    }

    proptest! {
        #![proptest_config(seeded_cases(20))]

        /// That is what makes a fit the least-squares one.
        #[test]
        fn residuals_are_orthogonal_to_every_column(units in 1..200usize, early in 1..6usize, n in 20..60usize, seed: u64) {
            let mut random = stream(seed, "test", 0);
            let traces = Matrix::<f64>::from_fn(n * (early + 1), units, |_, _| random.gen_range(5.0..6.0));
            let predicted = predictions(&traces, early);
            for unit in 0..units {
                let value = |example: usize, step: usize| traces.row(example * (early + 1) + step)[unit];
                let residual = |example: usize| value(example, early) - predicted[example][unit];
                prop_assert!((0..n).map(residual).sum::<f64>().abs() < 1e-9);
                for step in 0..early {
                    prop_assert!((0..n).map(|example| residual(example) * value(example, step)).sum::<f64>().abs() < 1e-9);
                }
            }
        }
    }

    /// The least-squares fit of the last column to the others, by Gram-Schmidt made twice over.
    fn obvious_fit(mut columns: Vec<Vec<f64>>) -> Vec<f64> {
        let (dot, target) = (
            |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>(),
            columns.len() - 1,
        );
        let actual = columns[target].clone();
        for later in 1..=target {
            for earlier in (0..later).chain(0..later) {
                let basis = columns[earlier].clone();
                let share = dot(&basis, &columns[later]) / dot(&basis, &basis);
                columns[later]
                    .iter_mut()
                    .zip(basis)
                    .for_each(|(value, basis)| *value -= share * basis);
            }
        }
        actual
            .iter()
            .zip(&columns[target])
            .map(|(actual, residual)| actual - residual)
            .collect()
    }

    /// Single-precision traces of a unit with weak feedback, whose steps differ by little more than their rounding.
    #[test]
    fn almost_collinear_steps_get_the_fit_of_an_orthogonal_method() {
        let (mut random, mut traces) = (stream(1, "test", 0), Matrix::<f64>::zeros(490 * 13, 1));
        for example in 0..490 {
            let (drive, pull, mut activity) = (
                random.gen_range(-3.0..3.0),
                random.gen_range(-0.3..0.3),
                0.0f32,
            );
            for step in 0..120 {
                let input: f32 = drive + pull * (1.0 - 0.9f32.powi(step));
                activity += 0.1 * (1.0 / (1.0 + (-input).exp()) - activity);
                traces.row_mut(example * 13 + 12.min(step as usize))[0] = activity.into();
            }
        }
        let column = |step: usize| {
            (0..490)
                .map(|example| traces.row(example * 13 + step)[0])
                .collect::<Vec<_>>()
        };
        let obvious = obvious_fit(
            [vec![1.0; 490]]
                .into_iter()
                .chain((0..13).map(column))
                .collect(),
        );
        let distance = |a: &[f64], b: &[f64]| {
            a.iter()
                .zip(b)
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let (apart, residual) = (
            distance(&predictions(&traces, 12).concat(), &obvious),
            distance(&column(12), &obvious),
        );
        assert!(
            apart < 0.02 * residual,
            "{apart} from the exact fit, whose residual is {residual}"
        );
    }

    #[test]
    fn expecting_no_change_alters_only_what_the_examples_leave_open() {
        let random = &mut stream(0, "test", 0);
        // The second unit is silent in every example.
        let traces = Matrix::<f64>::from_fn(24 * 4, 2, |_, unit| {
            if unit == 0 {
                random.gen_range(0.0..1.0)
            } else {
                0.0
            }
        });
        let predict = |mut fit: Fit| {
            let mut predicted = [0.0f64; 2];
            fit.absorb(&traces);
            fit.solve(1.0).predict(
                &Matrix::from_fn(3, 2, |step, _| [0.1, 0.2, 0.3][step]),
                0,
                &mut predicted,
            );
            predicted
        };
        let (plain, steady) = (
            predict(Fit::new(2, 3)),
            predict(Fit::new(2, 3).expecting_no_change()),
        );
        assert!(plain[0] > 0.0 && (plain[0] - steady[0]).abs() < 1e-10);
        assert_eq!((plain[1], steady[1]), (0.0, 0.3));
    }

    #[test]
    fn constant_silent_and_repeated_steps_do_no_harm() {
        let x = |example: usize| (example as f64).sin();
        let traces = Matrix::from_fn(40 * 5, 1, |row, _| {
            [0.05, 0.0, x(row / 5), x(row / 5), 3.0 + 2.0 * x(row / 5)][row % 5]
        });
        for (example, predicted) in predictions(&traces, 4).iter().enumerate() {
            assert!((predicted[0] - 3.0 - 2.0 * x(example)).abs() < 1e-10);
        }
    }
}
