//! Sets of samples that lie close in time and hold both sides, and the stretches over which errors are taken.
//!
//! Each run of the rarer side gets the samples of the other side that are nearest to it, before and after, so that a
//! steady drift cancels within a set.

use std::collections::BTreeMap;

/// The fewest samples of a side, and the fewest sets that make the sides interleaved.
pub(super) const FEWEST: usize = 5;
/// Neighbouring sets are joined until they hold about so many samples, since tiny ones waste data.
const SAMPLES_IN_A_SET: usize = 10;
const MOST_SETS: usize = 200;
const MOST_STRETCHES: usize = 30;
/// Where the sides are separate in time, each is cut into at most so many stretches.
const STRETCHES_OF_A_SIDE: usize = 10;
/// The sides count as interleaved only if matching them keeps this share of the information.
const KEPT_INFORMATION: f64 = 0.5;

/// A trial, or a parcel of spontaneous time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub(super) side: usize,
    /// Numbered from 0.
    pub(super) stimulus: usize,
}

/// The samples that have all this in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub(super) stretch: usize,
    pub(super) set: usize,
    pub(super) stimulus: usize,
    pub(super) side: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Matching {
    pub(super) cells: Vec<Cell>,
    /// For each sample, its place among the cells.
    pub(super) cell_of: Vec<usize>,
    pub(super) n_stretches: usize,
    /// Of an error that is taken over the stretches.
    pub(super) degrees_of_freedom: usize,
    pub(super) is_interleaved: bool,
}

impl Matching {
    /// `samples` are in time order, with [`FEWEST`] or more on each side.
    pub(super) fn new(samples: &[Sample]) -> Self {
        let sides = Vec::from_iter(samples.iter().map(|sample| sample.side));
        let one_set = vec![0; sides.len()];
        let sets = sets(&sides);
        let n_sets = sets[sets.len() - 1] + 1;
        let is_interleaved = n_sets >= FEWEST
            && information(&sides, &sets) >= KEPT_INFORMATION * information(&sides, &one_set);
        if is_interleaved {
            let n_stretches = n_sets.min(MOST_STRETCHES);
            let stretches = Vec::from_iter(sets.iter().map(|set| set * n_stretches / n_sets));
            return Self::of(samples, &sets, &stretches, n_stretches - 1);
        }

        let sizes = sizes(&sides);
        let of_a_side = sizes[0].min(sizes[1]).min(STRETCHES_OF_A_SIDE);
        let mut n_before = [0; 2];
        let stretches = sides.iter().map(|&side| {
            n_before[side] += 1;
            side * of_a_side + (n_before[side] - 1) * of_a_side / sizes[side]
        });
        Self::of(samples, &one_set, &Vec::from_iter(stretches), of_a_side - 1)
    }

    fn of(
        samples: &[Sample],
        sets: &[usize],
        stretches: &[usize],
        degrees_of_freedom: usize,
    ) -> Self {
        let mut places = BTreeMap::new();
        let mut cells = Vec::new();
        let mut cell_of = Vec::new();
        for ((&Sample { side, stimulus }, &set), &stretch) in
            samples.iter().zip(sets).zip(stretches)
        {
            let cell = Cell {
                stretch,
                set,
                stimulus,
                side,
            };
            cell_of.push(*places.entry(cell).or_insert_with(|| {
                cells.push(cell);
                cells.len() - 1
            }));
        }
        Self {
            n_stretches: stretches.iter().max().map_or(0, |last| last + 1),
            is_interleaved: sets.iter().any(|&set| set > 0),
            degrees_of_freedom,
            cells,
            cell_of,
        }
    }
}

fn sizes(sides: &[usize]) -> [usize; 2] {
    let n_second = sides.iter().sum();
    [sides.len() - n_second, n_second]
}

/// The set of each sample, rising from 0.
fn sets(sides: &[usize]) -> Vec<usize> {
    let [n_first, n_second] = sizes(sides);
    let rarer = usize::from(n_second < n_first);
    // The middle of each stretch of the commoner side that lies between two runs of the rarer.
    let mut borders = Vec::new();
    let mut start = 0;
    for run in sides.chunk_by(|a, b| a == b) {
        if run[0] != rarer && start > 0 && start + run.len() < sides.len() {
            // An odd sample goes to the earlier and to the later set in turn.
            borders.push(start + (run.len() + borders.len() % 2) / 2);
        }
        start += run.len();
    }
    let n_runs = borders.len() + 1;
    let n_sets = (sides.len() / SAMPLES_IN_A_SET)
        .clamp(FEWEST, MOST_SETS)
        .min(n_runs);
    let run_of = |sample: usize| borders.partition_point(|&border| border <= sample);
    (0..sides.len())
        .map(|sample| run_of(sample) * n_sets / n_runs)
        .collect()
}

/// Σ sets A × B / (A + B), where A and B count a set's samples of each side.
fn information(sides: &[usize], sets: &[usize]) -> f64 {
    let mut counts = vec![[0.0; 2]; sets[sets.len() - 1] + 1];
    for (&side, &set) in sides.iter().zip(sets) {
        counts[set][side] += 1.0;
    }
    counts.iter().map(|[a, b]| a * b / (a + b)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_interleaved(side_of: impl Fn(usize) -> bool) -> bool {
        let samples = (0..300).map(|at| Sample {
            side: side_of(at).into(),
            stimulus: 0,
        });
        Matching::new(&Vec::from_iter(samples)).is_interleaved
    }

    #[test]
    fn sides_are_interleaved_only_if_they_take_turns_throughout() {
        assert!(
            is_interleaved(|at| at % 2 == 0)
                && is_interleaved(|at| at % 11 == 0)
                && is_interleaved(|at| at / 25 % 2 == 0)
        );
        assert!(!is_interleaved(|at| at < 150) && !is_interleaved(|at| at / 75 % 2 == 0));
        // A ragged border between two halves.
        assert!(!is_interleaved(|at| at < 140 || at < 160 && at % 2 == 0));
    }
}
