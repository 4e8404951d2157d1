//! Whether a series of trials changed at all: its best course, against the best course of each shuffle.
//!
//! Trials are shuffled within stimuli, which keeps each stimulus's responses and destroys their order.

use ndarray::linalg::general_mat_vec_mul;
use ndarray::{Array2, ArrayView1, Axis};
use rayon::prelude::*;

use super::course::Course;
use super::design::{Design, Span};
use super::fit::TINY;
use crate::stats::dot;
use crate::stats::inference::shuffle_p;
use crate::stats::random::{shuffle, stream};
use crate::{Progress, Result};

/// The stimuli whose shuffles are in memory at once have about this many products in all.
const PRODUCTS_AT_ONCE: usize = 1 << 20;

/// A course, less the mean of each series.
pub(super) struct Tried {
    pub(super) span: Span,
    pub(super) course: Course,
    pub(super) centred: Vec<f64>,
}

impl Tried {
    /// The courses of the tests, on each of the design's clocks.
    pub(super) fn all(design: &Design) -> Vec<Self> {
        let mut tried = Vec::new();
        for clock in std::iter::once(&design.session).chain(&design.blocks) {
            tried.extend(
                Course::for_tests(clock, design.n_phases)
                    .into_iter()
                    .map(|course| Self {
                        span: clock.span,
                        course,
                        centred: clock.centred(&course.values(clock)),
                    }),
            );
        }
        tried
    }

    /// `|c · y| / |c|`, for the centred course `c`.
    pub(super) fn score(&self, values: &[f64]) -> f64 {
        dot(&self.centred, values).abs() * inverse_norm(&self.centred)
    }
}

/// The test of one series.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tested {
    pub(super) p: f64,
    /// Where its best course runs.
    pub(super) span: Span,
}

/// The tests of all stimuli together, and of each alone.
pub(super) struct Shuffled {
    pub(super) together: Tested,
    /// By the courses that restart with each block, where there are others too.
    pub(super) within_blocks: Option<Tested>,
    pub(super) stimuli: Vec<Tested>,
}

impl Shuffled {
    pub(super) fn new(
        design: &Design,
        tried: &[Tried],
        values: &[f64],
        n_shuffles: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let values = design.session.centred(values);
        let mut sums = Array2::zeros((n_shuffles + 1, tried.len()));
        let mut stimuli = Vec::new();
        let at_once = (PRODUCTS_AT_ONCE / sums.len().max(1)).max(2);
        for chunk in design.stimuli().chunks(at_once) {
            let of_stimulus = |trials: &Vec<usize>| {
                shuffle_stimulus(trials, tried, &values, n_shuffles, seed, progress)
            };
            for (products, tested) in chunk
                .par_iter()
                .map(of_stimulus)
                .collect::<Result<Vec<_>>>()?
            {
                sums += &products;
                stimuli.push(tested);
            }
        }
        let scales = |keep: fn(&Tried) -> bool| -> Vec<f64> {
            let scale = |tried: &Tried| f64::from(keep(tried)) * inverse_norm(&tried.centred);
            tried.iter().map(scale).collect()
        };
        let in_blocks = |_| test(&sums, &scales(|tried| tried.span == Span::Blocks), tried);
        Ok(Self {
            together: test(&sums, &scales(|_| true), tried),
            within_blocks: design.blocks.as_ref().map(in_blocks),
            stimuli,
        })
    }
}

/// The products of one stimulus's trials with each course, in their true order and then shuffled, and its own test.
fn shuffle_stimulus(
    trials: &[usize],
    tried: &[Tried],
    values: &[f64],
    n_shuffles: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<(Array2<f64>, Tested)> {
    let shape = (tried.len(), trials.len());
    let courses = Array2::from_shape_fn(shape, |(course, repeat)| {
        tried[course].centred[trials[repeat]]
    });
    let mut values: Vec<f64> = trials.iter().map(|&trial| values[trial]).collect();
    let mut generator = stream(seed, "change: order of trials", trials[0] as u64);
    let mut products = Array2::zeros((n_shuffles + 1, tried.len()));
    for mut row in products.rows_mut() {
        progress.check()?;
        general_mat_vec_mul(1.0, &courses, &ArrayView1::from(&values), 0.0, &mut row);
        shuffle(&mut values, &mut generator);
    }
    let scales: Vec<f64> = courses
        .outer_iter()
        .map(|course| inverse_norm(&course.to_vec()))
        .collect();
    let tested = test(&products, &scales, tried);
    Ok((products, tested))
}

/// The first row of `products` is the data. Each row is scored by its own best course.
fn test(products: &Array2<f64>, scales: &[f64], tried: &[Tried]) -> Tested {
    let best = |row: ArrayView1<f64>| {
        let scores = row
            .iter()
            .zip(scales)
            .map(|(product, scale)| product.abs() * scale);
        scores.enumerate().fold(
            (0, 0.0),
            |best, next| if next.1 > best.1 { next } else { best },
        )
    };
    let (course, score) = best(products.row(0));
    // Scores are relative, so that what counts as a tie does not depend on the signal's units.
    let unit = score.max(f64::MIN_POSITIVE);
    let null = products
        .axis_iter(Axis(0))
        .skip(1)
        .map(|row| best(row).1 / unit);
    Tested {
        p: shuffle_p(score / unit, null),
        span: tried[course].span,
    }
}

/// 0 for a course that is flat.
pub(super) fn inverse_norm(values: &[f64]) -> f64 {
    let squares = dot(values, values);
    if squares > TINY {
        squares.sqrt().recip()
    } else {
        0.0
    }
}
