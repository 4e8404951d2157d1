//! How much learning a recording implies under each family, and how much it excludes.
//!
//! Both are read off the virtual recordings, whose sizes are known.

use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

use super::results::FamilySize;
use crate::stats::{LinearModel, quantile};
use crate::synth::Family;

/// A size is excluded if at most this share of recordings with that much learning look as still as this one.
const EXCLUDED_SHARE: f64 = 0.05;
/// The fewest virtual recordings that can show a share below that.
const FEWEST_NEIGHBOURS: usize = 20;
/// The shares of a family's virtual recordings that count as alike: in their signature, and in their size.
const ALIKE_IN_SIGNATURE: f64 = 0.05;
const ALIKE_IN_SIZE: f64 = 0.1;

/// A virtual recording of one family.
pub(super) struct SizedRun<'a> {
    pub(super) size: f64,
    /// Its scaled signature.
    pub(super) row: ArrayView1<'a, f64>,
    pub(super) family_weights: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct SizeModel {
    family: Family,
    /// Of log size on the signature, from every other virtual recording.
    regression: LinearModel,
    /// The rest of them.
    checks: Vec<Check>,
    /// All of them, smallest first.
    stillness: Vec<Stillness>,
}

#[derive(Debug, Clone, Copy)]
struct Check {
    predicted: f64,
    size: f64,
}

#[derive(Debug, Clone, Copy)]
struct Stillness {
    size: f64,
    no_learning_weight: f64,
}

impl SizeModel {
    pub(super) fn new(family: Family, runs: Vec<SizedRun>) -> Self {
        let fitted: Vec<&SizedRun> = runs.iter().step_by(2).collect();
        let log_sizes: Vec<f64> = fitted.iter().map(|run| run.size.max(1e-3).ln()).collect();
        let regression = LinearModel::fit(regressors(&fitted).view(), &log_sizes);

        let checked: Vec<&SizedRun> = runs.iter().skip(1).step_by(2).collect();
        let predictions = regression.predict(regressors(&checked).view());
        let check = |(run, predicted): (&&SizedRun, f64)| Check {
            predicted,
            size: run.size,
        };
        let mut stillness: Vec<Stillness> = (runs.iter())
            .map(|run| Stillness {
                size: run.size,
                no_learning_weight: run.family_weights[Family::NoLearning.index()],
            })
            .collect();
        stillness.sort_by(|a, b| a.size.total_cmp(&b.size));
        Self {
            family,
            regression,
            checks: checked.iter().zip(predictions).map(check).collect(),
            stillness,
        }
    }

    /// The implied size is the median over the virtual recordings whose predicted size is nearest to the recording's:
    /// approximate Bayesian computation on a regressed summary (Fearnhead & Prangle 2012).
    pub(super) fn estimate(&self, row: ArrayView2<f64>, family_weights: &[f64]) -> FamilySize {
        let recording = SizedRun {
            size: f64::NAN,
            row: row.index_axis(Axis(0), 0),
            family_weights: family_weights.to_vec(),
        };
        let predicted = self.regression.predict(regressors(&[&recording]).view())[0];
        let mut checks = self.checks.clone();
        let distance = |check: &Check| (check.predicted - predicted).abs();
        checks.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        checks.truncate(neighbours(checks.len(), ALIKE_IN_SIGNATURE));
        let sizes: Vec<f64> = checks.iter().map(|check| check.size).collect();
        let at = |share: f64| quantile(&sizes, share).expect("the family was simulated");
        FamilySize {
            family: self.family,
            size: at(0.5),
            ci_size: [at(0.025), at(0.975)],
            excluded_size: excluded(&self.stillness, family_weights[Family::NoLearning.index()]),
        }
    }
}

fn neighbours(n_runs: usize, share: f64) -> usize {
    ((share * n_runs as f64) as usize).max(FEWEST_NEIGHBOURS)
}

/// The signature, and the log odds of learning, which hold what the classifier found that no line can.
fn regressors(runs: &[&SizedRun]) -> Array2<f64> {
    let n_parts = runs[0].row.len();
    Array2::from_shape_fn((runs.len(), n_parts + 1), |(row, column)| {
        if column < n_parts {
            return runs[row].row[column];
        }
        let still = runs[row].family_weights[Family::NoLearning.index()].clamp(1e-6, 1.0 - 1e-6);
        ((1.0 - still) / still).ln().asinh()
    })
}

/// Goes down from the largest learning, for as long as it seldom gives "no learning" as high a weight as `observed`.
/// Each size is judged by the runs just below it, which hide more easily than it does.
fn excluded(runs: &[Stillness], observed: f64) -> Option<f64> {
    let width = neighbours(runs.len(), ALIKE_IN_SIZE);
    let is_excluded = |alike: &&[Stillness]| {
        let hidden = alike
            .iter()
            .filter(|run| run.no_learning_weight >= observed);
        (hidden.count() + 1) as f64 / (width + 1) as f64 <= EXCLUDED_SHARE
    };
    let smallest = runs.windows(width).rev().take_while(is_excluded).last()?;
    Some(smallest[width - 1].size)
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    /// Sizes from 0.1 to 1, which the one part measures exactly. Below 0.4, learning cannot be seen.
    fn estimate(part: f64, no_learning_weight: f64) -> FamilySize {
        let sizes: Vec<f64> = (0..=900).map(|step| 0.1 + f64::from(step) / 1e3).collect();
        let rows = Array2::from_shape_fn((sizes.len(), 1), |(row, _)| sizes[row].ln());
        let run = |(&size, row)| SizedRun {
            size,
            row,
            family_weights: vec![if size < 0.4 { 0.95 } else { 0.01 }],
        };
        let runs = sizes.iter().zip(rows.rows()).map(run).collect();
        SizeModel::new(Family::ErrorDriven, runs)
            .estimate(array![[part]].view(), &[no_learning_weight])
    }

    #[test]
    fn the_implied_size_is_that_of_the_virtual_recordings_that_look_alike() {
        let found = estimate(0.6f64.ln(), 0.01);
        assert!((found.size - 0.6).abs() < 0.005, "{found:?}");
        assert!(found.ci_size[0] < 0.6 && 0.6 < found.ci_size[1]);
        assert_eq!(found.excluded_size, None);
    }

    #[test]
    fn no_size_that_could_hide_is_excluded() {
        let excluded = estimate(0.1f64.ln(), 0.9).excluded_size.unwrap();
        assert!((0.4..0.5).contains(&excluded), "{excluded}");
    }
}
