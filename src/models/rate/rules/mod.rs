//! The learning rules. To add one, write a file with an `add_terms` function and name it in [`Rule`].
//!
//! A rule is a sum of terms. In each, a synapse changes by its sender's `pre` times its receiver's `post`, and a bias
//! by `post`. The inputs' `pre` is always the stimulus.

mod backpropagation;
mod bcm;
mod contrastive;
mod hebbian;
mod mean_activity;
mod predictive;

use serde::{Deserialize, Serialize};

use super::{Expectation, Network};
use crate::models::kernels::{Matrix, Real};
use crate::models::predictor::Predictor;

/// No rule has more terms than this for one example.
const MOST_TERMS: usize = 2;

/// A learning rule of the rate network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// Eq. 3 of Luczak et al. (2022).
    Predictive,
    /// Eq. 1.
    Contrastive,
    /// Eq. 2: the contrastive rule, with predictions in place of the free phase.
    ContrastivePredicted,
    /// Hebb's rule.
    Hebbian,
    /// The rule of Bienenstock, Cooper and Munro.
    Bcm,
    /// Needs logistic units, and a feedback gain of zero.
    Backpropagation,
    /// Eq. 3 with the simplest predictor: a unit always expects its average activity.
    MeanActivity,
}

impl Rule {
    pub(crate) fn uses_predictions(self) -> bool {
        matches!(self, Self::Predictive | Self::ContrastivePredicted)
    }

    /// What a trial has to supply. Without a predictor, predictions are perfect.
    pub(crate) fn expectation(self, predictor: Option<&Predictor>) -> Expectation<'_> {
        match (self, predictor) {
            (Self::Hebbian | Self::Bcm | Self::MeanActivity, _) => Expectation::Nothing,
            (_, Some(predictor)) if self.uses_predictions() => Expectation::Predicted(predictor),
            _ => Expectation::FreePhase,
        }
    }

    pub(super) fn add_terms<T: Real>(self, experience: &Experience<T>, terms: &mut Terms<T>) {
        match self {
            Self::Predictive => predictive::add_terms(experience, terms),
            Self::Contrastive | Self::ContrastivePredicted => {
                contrastive::add_terms(experience, terms)
            }
            Self::Hebbian => hebbian::add_terms(experience, terms),
            Self::Bcm => bcm::add_terms(experience, terms),
            Self::MeanActivity => mean_activity::add_terms(experience, terms),
            Self::Backpropagation => backpropagation::add_terms(experience, terms),
        }
    }
}

/// What a rule may know of one example. Each slice is a row of activity.
pub(super) struct Experience<'a, T: Real> {
    pub(super) network: &'a Network<T>,
    pub(super) expected: &'a [T],
    pub(super) clamped: &'a [T],
    /// Each unit's running mean over recent examples.
    pub(super) average: &'a [T],
}

/// The terms of one update.
pub(super) struct Terms<T> {
    current_example: usize,
    examples: Vec<usize>,
    pre: Matrix<T>,
    post: Matrix<T>,
}

impl<T: Real> Terms<T> {
    pub(super) fn new(row_length: usize) -> Self {
        let rows = || Matrix::zeros(0, row_length);
        Self {
            current_example: 0,
            examples: Vec::new(),
            pre: rows(),
            post: rows(),
        }
    }

    pub(super) fn clear(&mut self, examples: usize) {
        self.examples.clear();
        self.pre.set_rows(MOST_TERMS * examples);
        self.post.set_rows(MOST_TERMS * examples);
    }

    pub(super) fn begin_example(&mut self, example: usize) {
        self.current_example = example;
    }

    /// Adds a term. `post` is asked for each place in a row of activity.
    fn add(&mut self, pre: &[T], post: impl Fn(usize) -> T) {
        let row = self.examples.len();
        self.examples.push(self.current_example);
        self.pre.row_mut(row).copy_from_slice(pre);
        self.post
            .row_mut(row)
            .iter_mut()
            .enumerate()
            .for_each(|(unit, slot)| *slot = post(unit));
    }

    /// Each term's example, `pre` and `post`.
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, &[T], &[T])> {
        self.examples
            .iter()
            .enumerate()
            .map(|(row, &example)| (example, self.pre.row(row), self.post.row(row)))
    }
}
