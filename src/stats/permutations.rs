//! The permutations of a shuffle test, and the strata within which they may move rows.

use std::ops::Range;

use super::random::{Generator, shuffle};

/// The rows of all permutations in one batch. They stay in the cache, and bound the memory at any number of shuffles.
const BATCH_ROWS: usize = 1 << 18;

/// Permutations of the same rows. They are made a batch at a time.
#[derive(Debug, Clone)]
pub(crate) struct Shuffles {
    strata: Vec<Vec<usize>>,
    rows: usize,
    count: usize,
    /// Whether these are all that there are, but for the one that moves nothing. A p from them is then exact.
    pub(super) is_complete: bool,
}

/// Some permutations, one after the other. Each gives every row the row that it takes its value from.
pub(crate) struct Orders {
    pub(super) rows: usize,
    pub(super) sources: Vec<u32>,
}

/// Rows that are means of similar numbers of samples, and so can take each other's places.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Exchangeable {
    pub(crate) strata: Vec<Vec<usize>>,
    /// They are so only if no row has more samples than this.
    pub(crate) most_samples: Option<usize>,
}

impl Exchangeable {
    /// Strata within `classes` that allow a p as low as `alpha`. `None` if not even equal sizes would.
    ///
    /// Where the sizes are too unequal for that, the largest rows give up as few samples as will do.
    pub(crate) fn find(classes: &[Vec<usize>], sizes: &[usize], alpha: f64) -> Option<Self> {
        let mut limits = sizes.to_vec();
        limits.sort_unstable();
        limits.dedup();
        let largest = *limits.last()?;
        let with_limit = |limit: usize| {
            let split = |rows: &Vec<usize>| alike_in_size(rows, |row| sizes[row].min(limit));
            Self {
                strata: classes.iter().flat_map(split).collect(),
                most_samples: (limit < largest).then_some(limit),
            }
        };
        let mut candidates = limits.into_iter().rev().map(with_limit);
        candidates.find(|candidate| can_reach(&candidate.strata, alpha))
    }
}

/// Splits `rows` into strata within which the number of samples behind a row varies by a factor of 2 at most.
///
/// A mean of few samples is noisy. Shuffled among means of many, it makes chance look narrower than it is.
pub(crate) fn alike_in_size(rows: &[usize], size: impl Fn(usize) -> usize) -> Vec<Vec<usize>> {
    let mut strata = Vec::new();
    let mut left = rows.to_vec();
    while let Some(smallest) = left.iter().map(|&row| size(row)).min() {
        let (alike, larger) = left.into_iter().partition(|&row| size(row) <= 2 * smallest);
        strata.push(alike);
        left = larger;
    }
    strata
}

/// The orders in which each row stays in its stratum. It may be infinite.
pub(crate) fn n_orders(strata: &[Vec<usize>]) -> f64 {
    let factors = strata.iter().flat_map(|stratum| 1..=stratum.len());
    factors.map(|factor| factor as f64).product()
}

/// Whether the best of those orders has a p as low as `alpha`.
pub(crate) fn can_reach(strata: &[Vec<usize>], alpha: f64) -> bool {
    1.0 / n_orders(strata) <= alpha
}

impl Shuffles {
    /// `count` permutations of `rows` rows, each of which moves only within its stratum. If there are no more than
    /// that, each is taken once, so that the seed cannot matter.
    pub(crate) fn within(strata: &[Vec<usize>], rows: usize, count: usize) -> Self {
        Self::every(strata, rows, count).unwrap_or_else(|| Self {
            strata: strata.to_vec(),
            rows,
            count,
            is_complete: false,
        })
    }

    /// All permutations that move something, if there are at most `most`.
    pub(crate) fn every(strata: &[Vec<usize>], rows: usize, most: usize) -> Option<Self> {
        let count = n_orders(strata) - 1.0;
        (count <= most as f64).then(|| Self {
            strata: strata.to_vec(),
            rows,
            count: count as usize,
            is_complete: true,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(crate) fn batches(&self, generator: &mut Generator) -> impl Iterator<Item = Orders> {
        /// Fewer would not repay setting up the kernel for them.
        const FEWEST: usize = 64;
        const MOST: usize = 1024;
        let per_batch = (BATCH_ROWS / self.rows.max(1)).clamp(FEWEST, MOST);

        (0..self.count).step_by(per_batch).map(move |first| {
            let indices = first..self.count.min(first + per_batch);
            self.orders(indices, generator)
        })
    }

    fn orders(&self, indices: Range<usize>, generator: &mut Generator) -> Orders {
        let mut sources: Vec<u32> = Vec::from_iter(0..self.rows as u32).repeat(indices.len());
        let mut moved = Vec::new();
        for (index, order) in indices.zip(sources.chunks_mut(self.rows)) {
            let mut digits = index + 1;
            for stratum in &self.strata {
                moved.clone_from(stratum);
                if self.is_complete {
                    reorder_by_digits(&mut moved, &mut digits);
                } else {
                    shuffle(&mut moved, generator);
                }
                for (&row, &source) in stratum.iter().zip(&moved) {
                    order[row] = source as u32;
                }
            }
        }
        Orders {
            rows: self.rows,
            sources,
        }
    }
}

/// The digits of a number, in a base that falls with each swap, name the swaps of a Fisher-Yates shuffle.
fn reorder_by_digits(stratum: &mut [usize], digits: &mut usize) {
    for place in 0..stratum.len() {
        let base = stratum.len() - place;
        stratum.swap(place, place + *digits % base);
        *digits /= base;
    }
}

impl Orders {
    pub(super) fn inverted(&self) -> Self {
        let mut sources = vec![0; self.sources.len()];
        for (inverse, order) in sources.chunks_mut(self.rows).zip(self.iter()) {
            for (row, &source) in order.iter().enumerate() {
                inverse[source as usize] = row as u32;
            }
        }
        Self { sources, ..*self }
    }

    pub(crate) fn iter(&self) -> std::slice::Chunks<'_, u32> {
        self.sources.chunks(self.rows)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn rare_rows_are_shuffled_apart_unless_that_leaves_too_few_orders() {
        let find = |sizes: &[usize], alpha| {
            let found = Exchangeable::find(&[Vec::from_iter(0..sizes.len())], sizes, alpha)?;
            Some((found.strata, found.most_samples))
        };
        assert_eq!(
            find(&[33, 2, 40, 20, 30], 0.05),
            Some((vec![vec![1], vec![0, 2, 3, 4]], None))
        );
        assert_eq!(
            find(&[90, 20, 30, 20], 0.05),
            Some((vec![vec![0, 1, 2, 3]], Some(30)))
        );
        assert_eq!(find(&[20; 4], 0.01), None);
    }

    #[test]
    fn few_orders_are_each_taken_once_and_the_inverse_undoes_them() {
        let strata = [vec![0, 2, 4], vec![1, 3]];
        for (count, is_complete) in [(10, false), (11, true), (50, true)] {
            let shuffles = Shuffles::within(&strata, 5, count)
                .batches(&mut stream(0, "test", 0))
                .next()
                .unwrap();
            for (order, inverse) in shuffles.iter().zip(shuffles.inverted().iter()) {
                assert!((0..5).all(|row| order[row] % 2 == row as u32 % 2));
                assert!((0..5).all(|row| inverse[order[row] as usize] == row as u32));
            }
            let all: BTreeSet<&[u32]> = shuffles.iter().chain([&[0, 1, 2, 3, 4][..]]).collect();
            assert_eq!(
                (shuffles.iter().len(), all.len() == 12),
                (count.min(11), is_complete)
            );
        }
    }
}
