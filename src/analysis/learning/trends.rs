//! A straight line over the session, through each unit's counts in each condition and fold of trials.

use ndarray::Array2;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::counts::{FEWEST_TRIALS, Place, Sums, Tallies, Tally, TrialCounts};
use super::folded::{Folded, folds_for};
use crate::stats::random::Generator;
use crate::{Error, Result};

/// Spikes per trial as `level + slope * t`, where t runs from -1/2 to 1/2 over the condition's trials.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub(crate) level: Folded,
    pub(crate) slope: Folded,
}

/// One unit's lines in one condition.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trend {
    pub(crate) early: Line,
    pub(crate) late: Line,
}

/// The trends of the onsets, or of the offsets.
#[derive(Debug, Clone)]
pub(crate) struct EdgeTrends {
    /// A row for each unit, and a column for each condition.
    pub(crate) trends: Array2<Trend>,
    /// The mean number of trials of these conditions.
    pub(crate) n_trials: f64,
}

/// The trends of a whole recording. There is at least one edge, and each has at least one condition.
#[derive(Debug, Clone)]
pub(crate) struct Trends {
    pub(crate) edges: Vec<EdgeTrends>,
}

impl Trends {
    pub(super) fn fit(counts: &TrialCounts) -> Result<Self> {
        Ok(Deal::new(counts, |_| {})?.fit(counts))
    }

    /// As if each condition's trials had come in a random order, the same for all units.
    ///
    /// That removes every change over the session, and keeps the tuning and the noise that units share.
    pub(super) fn fit_shuffled(counts: &TrialCounts, generator: &mut Generator) -> Result<Self> {
        Ok(Deal::new(counts, |trials| trials.shuffle(generator))?.fit(counts))
    }

    /// Each trend replaced by what `change` makes of its edge, its place among units and conditions, and itself.
    pub(super) fn map(&self, change: impl Fn(usize, (usize, usize), &Trend) -> Trend) -> Self {
        let of_edge = |(index, edge): (usize, &EdgeTrends)| EdgeTrends {
            trends: Array2::from_shape_fn(edge.trends.dim(), |place| {
                change(index, place, &edge.trends[place])
            }),
            n_trials: edge.n_trials,
        };
        Self {
            edges: self.edges.iter().enumerate().map(of_edge).collect(),
        }
    }

    /// One unit's trends in the conditions of all edges.
    pub(super) fn of_unit(&self, unit: usize) -> Vec<Trend> {
        self.edges
            .iter()
            .flat_map(|edge| edge.trends.row(unit))
            .copied()
            .collect()
    }

    /// The trials of all conditions together.
    pub(super) fn n_trials(&self) -> f64 {
        self.edges
            .iter()
            .map(|edge| edge.n_trials * edge.trends.ncols() as f64)
            .sum()
    }

    pub(super) fn n_units(&self) -> usize {
        self.edges[0].trends.nrows()
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.edges.iter().map(|edge| edge.trends.ncols()).sum()
    }
}

/// The trials of each condition that has enough, dealt in turn into folds.
struct Deal {
    /// For each trial. Those of other conditions share one cell past the last.
    places: Vec<Place>,
    /// The conditions of each edge that has any.
    edges: Vec<Vec<Folds>>,
    n_cells: usize,
}

/// The folds of one condition.
struct Folds {
    first_cell: usize,
    n_trials: usize,
    n_folds: usize,
}

impl Deal {
    /// `reorder` may change the order of a condition's trials before they are dealt.
    fn new(counts: &TrialCounts, mut reorder: impl FnMut(&mut [usize])) -> Result<Self> {
        let fewest = counts.fewest_trials();
        let used = || counts.sizes().filter(|&n| n >= fewest);
        let Some(smallest) = used().min() else {
            let reason = format!("no condition has {FEWEST_TRIALS} trials");
            return Err(Error::not_applicable(
                reason,
                "pool similar stimuli into one",
            ));
        };
        let n_folds = folds_for(smallest);
        let spare_cell = used().count() * n_folds;
        let unused = Place {
            cell: spare_cell as u32,
            round: 0.0,
        };
        let mut places = vec![unused; counts.sizes().sum()];
        let mut edges = Vec::new();
        let mut first_cell = 0;
        for edge in &counts.edges {
            let mut conditions = Vec::new();
            for mut trials in edge.iter().filter(|trials| trials.len() >= fewest).cloned() {
                reorder(&mut trials);
                for (rank, &trial) in trials.iter().enumerate() {
                    places[trial] = Place {
                        cell: (first_cell + rank % n_folds) as u32,
                        round: (rank / n_folds) as f32,
                    };
                }
                conditions.push(Folds {
                    first_cell,
                    n_trials: trials.len(),
                    n_folds,
                });
                first_cell += n_folds;
            }
            edges.push(conditions);
        }
        edges.retain(|conditions| !conditions.is_empty());
        Ok(Self {
            places,
            edges,
            n_cells: spare_cell + 1,
        })
    }

    fn fit(&self, counts: &TrialCounts) -> Trends {
        let empty = Tally {
            places: &self.places,
            cells: vec![Sums::default(); self.n_cells],
        };
        let of_unit = |unit: usize| {
            let mut tallies = Tallies {
                early: empty.clone(),
                late: empty.clone(),
            };
            (counts.add_unit)(unit, &mut tallies);
            tallies
        };
        let units: Vec<Tallies> = (0..counts.n_units).into_par_iter().map(of_unit).collect();
        let of_edge = |conditions: &Vec<Folds>| {
            let shape = (units.len(), conditions.len());
            let all_trials: usize = conditions.iter().map(|folds| folds.n_trials).sum();
            EdgeTrends {
                trends: Array2::from_shape_fn(shape, |(unit, condition)| Trend {
                    early: conditions[condition].line(&units[unit].early),
                    late: conditions[condition].line(&units[unit].late),
                }),
                n_trials: all_trials as f64 / conditions.len() as f64,
            }
        };
        Trends {
            edges: self.edges.iter().map(of_edge).collect(),
        }
    }
}

impl Folds {
    /// Least squares in each fold.
    fn line(&self, tally: &Tally) -> Line {
        let sums = &tally.cells[self.first_cell..][..self.n_folds];
        let (n_trials, n_folds) = (self.n_trials as f64, self.n_folds as f64);
        let (whole_rounds, left_over) =
            (self.n_trials / self.n_folds, self.n_trials % self.n_folds);
        let rounds = |fold: usize| (whole_rounds + usize::from(fold < left_over)) as f64;
        let slope = Folded::from_fn(self.n_folds, |fold| {
            let n = rounds(fold);
            let centred = sums[fold].moments - sums[fold].counts * (n - 1.0) / 2.0;
            let per_round = centred * 12.0 / (n * (n * n - 1.0));
            per_round * (n_trials / n_folds)
        });
        let level = Folded::from_fn(self.n_folds, |fold| {
            let middle_place = fold as f64 + n_folds * (rounds(fold) - 1.0) / 2.0;
            let middle_time = (middle_place + 0.5) / n_trials - 0.5;
            sums[fold].counts / rounds(fold) - slope.get(fold) * middle_time
        });
        Line { level, slope }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every third trial belongs to a condition of the offsets, and the last two to one that is too small.
    #[test]
    fn every_fold_recovers_an_exact_line() {
        for (n_trials, n_folds) in [(8, 4), (23, 4), (45, 8), (101, 12)] {
            let (offsets, onsets) = (0..3 * n_trials).partition(|trial| trial % 3 == 0);
            let time = |trial: usize| ((trial / 3) as f64 + 0.5) / n_trials as f64 - 0.5;
            let counts = TrialCounts {
                edges: vec![
                    vec![onsets, vec![3 * n_trials, 3 * n_trials + 1]],
                    vec![offsets],
                ],
                n_units: 1,
                add_unit: Box::new(|_, tallies| {
                    let trials = 0..3 * n_trials + 2;
                    tallies
                        .late
                        .add_counts(trials.map(|trial| 3.0 - 2.0 * time(trial)));
                }),
            };
            let trends = Trends::fit(&counts).unwrap();
            assert_eq!(trends.n_conditions(), 2);
            let line = trends.edges[1].trends[[0, 0]].late;
            for fold in 0..n_folds {
                assert!((line.level.get(fold) - 3.0).abs() < 1e-9);
                assert!((line.slope.get(fold) + 2.0).abs() < 1e-9);
            }
        }
    }
}
