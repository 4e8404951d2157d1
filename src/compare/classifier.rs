//! From a signature to the log likelihood of each rule, as learnt from virtual recordings.
//!
//! The virtual recordings are dealt into five groups, and each group trains one member of a committee. The members'
//! mean is the answer, and their spread is its simulation error. Each virtual recording is judged by the four members
//! that never saw it. Those held-out judgements choose the method and set how bold it may be.

use ndarray::{Array1, Array2, ArrayView2, Axis};
use rayon::prelude::*;

use super::results::{Method, MethodScore};
use super::weights::log_of_sum;
use crate::stats::cloud::Cloud;
use crate::stats::network::Network;
use crate::stats::random::stream;
use crate::{Progress, Result};

pub(super) const MEMBERS: usize = 5;

/// Signatures, and what made them. Each class needs [`MEMBERS`] rows in succession.
pub(super) struct Examples<'a> {
    pub(super) rows: ArrayView2<'a, f64>,
    pub(super) classes: &'a [usize],
    pub(super) n_classes: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Classifier {
    members: Vec<Member>,
    /// The factor on all scores at which held-out recordings are predicted best.
    boldness: f64,
    /// The log likelihoods of the examples: a row for each, and a column for each class.
    pub(super) held_out: Array2<f64>,
    /// Best first. The first is the method in use.
    pub(super) methods: Vec<MethodScore>,
}

#[derive(Debug, Clone)]
enum Member {
    /// A cloud for each class.
    SyntheticLikelihood(Vec<Cloud>),
    Network(Box<Network>),
}

impl Classifier {
    /// Trains both methods, and keeps the one with the lower held-out log loss.
    ///
    /// At the paper's size, with 3,000 simulations, the network wins by 1.19 against 1.31. Guessing gives 2.08.
    pub(super) fn train(examples: &Examples, seed: u64, progress: &dyn Progress) -> Result<Self> {
        let mut best = Self::train_by(Method::Network, examples, seed, progress)?;
        let mut other = Self::train_by(Method::SyntheticLikelihood, examples, seed, progress)?;
        if other.methods[0].log_loss < best.methods[0].log_loss {
            std::mem::swap(&mut best, &mut other);
        }
        best.methods.append(&mut other.methods);
        Ok(best)
    }

    fn train_by(
        method: Method,
        examples: &Examples,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let train = |group: usize| {
            progress.check()?;
            let member = Member::train(method, examples, group, seed);
            let scores = member.scores(examples.rows);
            Ok((member, scores))
        };
        let (members, scores): (Vec<Member>, Vec<Array2<f64>>) = (0..MEMBERS)
            .into_par_iter()
            .map(train)
            .collect::<Result<_>>()?;
        let held_out = Array2::from_shape_fn(scores[0].dim(), |(row, class)| {
            let others = (0..MEMBERS).filter(|&group| group != row % MEMBERS);
            others.map(|group| scores[group][[row, class]]).sum::<f64>() / (MEMBERS - 1) as f64
        });
        let loss_at = |boldness: f64| log_loss(&held_out, boldness, examples.classes);
        let boldness = minimum(loss_at, 0.0, 2.0);
        Ok(Self {
            members,
            boldness,
            methods: vec![MethodScore {
                name: method,
                log_loss: loss_at(boldness),
            }],
            held_out: held_out * boldness,
        })
    }

    /// For one signature, each member's log likelihood of each class.
    pub(super) fn opinions(&self, row: ArrayView2<f64>) -> Vec<Array1<f64>> {
        let opinion = |member: &Member| &member.scores(row).row(0) * self.boldness;
        self.members.iter().map(opinion).collect()
    }
}

impl Member {
    fn train(method: Method, examples: &Examples, group: usize, seed: u64) -> Self {
        let rows: Vec<usize> = (group..examples.classes.len()).step_by(MEMBERS).collect();
        match method {
            Method::SyntheticLikelihood => {
                let cloud = |class: usize| {
                    let mut rows = rows.clone();
                    rows.retain(|&row| examples.classes[row] == class);
                    Cloud::fit(examples.rows.select(Axis(0), &rows).view())
                };
                Self::SyntheticLikelihood((0..examples.n_classes).map(cloud).collect())
            }
            Method::Network => {
                let classes: Vec<usize> = rows.iter().map(|&row| examples.classes[row]).collect();
                Self::Network(Box::new(Network::train(
                    examples.rows.select(Axis(0), &rows).view(),
                    &classes,
                    examples.n_classes,
                    &mut stream(seed, "classifier", group as u64),
                )))
            }
        }
    }

    fn scores(&self, rows: ArrayView2<f64>) -> Array2<f64> {
        match self {
            Self::Network(network) => network.scores(rows),
            Self::SyntheticLikelihood(clouds) => {
                let mut scores = Array2::zeros((rows.nrows(), clouds.len()));
                for (mut column, cloud) in scores.columns_mut().into_iter().zip(clouds) {
                    column.assign(&cloud.log_densities(rows));
                }
                scores
            }
        }
    }
}

/// The mean of minus the log probability of the true class, if all classes are equally likely beforehand.
fn log_loss(scores: &Array2<f64>, boldness: f64, classes: &[usize]) -> f64 {
    let mut total = 0.0;
    for (scores, &class) in scores.rows().into_iter().zip(classes) {
        total += log_of_sum(scores.iter().map(|score| boldness * score)) - boldness * scores[class];
    }
    total / classes.len() as f64
}

/// Where a convex function is least, to a thousandth of the range, by bisection on its slope.
fn minimum(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..10 {
        let middle = f64::midpoint(low, high);
        if function(middle + 1e-6) > function(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    f64::midpoint(low, high)
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand_distr::StandardNormal;

    use super::*;
    use crate::Silent;

    /// Two classes of 200 points in 10 dimensions, whose means are `gap` apart in the first.
    fn trained(gap: f64) -> Classifier {
        let generator = &mut stream(0, "test", 0);
        let classes: Vec<usize> = (0..400).map(|row| row / 200).collect();
        let rows = Array2::from_shape_fn((400, 10), |(row, column)| {
            let shift = gap * (classes[row] as f64 - 0.5) * f64::from(column == 0);
            shift + generator.sample::<f64, _>(StandardNormal)
        });
        let examples = Examples {
            rows: rows.view(),
            classes: &classes,
            n_classes: 2,
        };
        Classifier::train(&examples, 0, &Silent).unwrap()
    }

    #[test]
    fn classes_that_do_not_differ_leave_chance_and_ones_that_do_are_learnt() {
        let chance = 2f64.ln();
        assert!((trained(0.0).methods[0].log_loss - chance).abs() < 0.02);
        // The least possible loss at this gap is 0.356.
        let methods = trained(2.0).methods;
        assert!((0.28..0.44).contains(&methods[0].log_loss), "{methods:?}");
        assert!(methods[0].log_loss <= methods[1].log_loss);
    }
}
