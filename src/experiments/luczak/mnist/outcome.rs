//! The figures that stand beside the paper's, and how the run departs from it.

use super::{ASYMMETRIC_LEARNT, Mnist, PROBE_IMAGES, Variant};
use crate::experiments::Outcome;
use crate::experiments::batch::scored_on;
use crate::io::saved::variant_name;
use crate::models::rate::{FeedbackLearning, Rule};
use crate::stats::{mean, sample_sd};

impl Mnist {
    pub(super) fn add_checks(&self, outcome: &mut Outcome, scored: &str) {
        let (learning, units) = (
            outcome.table("learning").clone(),
            outcome.table("units").clone(),
        );
        let description = format!(
            "Error on the {} images after epoch {} (%)",
            scored_on(self.holdout),
            self.epochs
        );
        let published = self.published_error();
        outcome
            .check(scored, description, learning.last(scored))
            .published(published);
        outcome.check(
            "train_error_percent",
            "Error on training images (%)",
            learning.last("train_error_percent"),
        );

        let (r, is_fig_2) = (
            units.numbers("prediction_r"),
            published.is_some() && self.variant == Variant::Standard,
        );
        let description = "Predicted against actual activity: mean r over hidden units";
        outcome
            .check("prediction_r", description, mean(&r))
            .published(is_fig_2.then_some(1.0));
        outcome
            .check("prediction_r_sd", "Its SD over hidden units", sample_sd(&r))
            .published(is_fig_2.then_some(0.0001));
        outcome.check(
            "prediction_error",
            "Mean absolute error of the predictions",
            mean(&units.numbers("mean_absolute_error")),
        );
        if r.len() < self.hidden {
            let flat = self.hidden - r.len();
            outcome
                .warnings
                .push(format!("Hidden units left out of r, since their activity or prediction never varies: {flat}."));
        }
    }

    pub(super) fn add_notes(&self, outcome: &mut Outcome) {
        outcome.note(format!(
            "The {} network has {} hidden units and learns by the {} rule with AdaGrad. Each cycle learns from {} images. \
             Predictions are tested on the first {PROBE_IMAGES} scored images, with predictors fitted on {} training images.",
            variant_name(self.variant), self.hidden, variant_name(self.rule), self.batch, self.fit_examples
        ));
        let figure = match self.variant {
            Variant::Standard => None,
            Variant::Dale => Some("3a"),
            Variant::Asymmetric => Some("3b"),
            Variant::Spiking => Some("4"),
        };
        if let Some(figure) = figure {
            outcome.note(format!(
                "The paper gives this variant's error for its Supplementary Fig. {figure}."
            ));
        }
        if self.perfect_prediction && self.rule.uses_predictions() {
            outcome.note(
                "Departure: learning used the true free state in place of each unit's prediction.",
            );
        }
        outcome.note(match self.variant {
            _ if self.rule == Rule::Backpropagation => "The feedback is off, and the loss is the cross-entropy.",
            Variant::Standard => {
                "As in the authors' code, clamping begins at step 14 (the paper says 13), and only the first example of a \
                 cycle moves the biases."
            }
            Variant::Dale => {
                "Each hidden unit is excitatory with probability 0.8. The details follow an early version of the authors' \
                 code, which may not be the one behind the published figure."
            }
            Variant::Asymmetric if self.feedback_rate_scale == 0.0 => {
                "Assumed, since the paper's main text gives no details: the feedback weights are random, and never change."
            }
            Variant::Asymmetric if self.feedback_learning == FeedbackLearning::Forward => ASYMMETRIC_LEARNT,
            Variant::Asymmetric => {
                "Assumed, since the paper's main text gives no details: the feedback weights are a separate matrix, drawn \
                 like the forward one and trained by the same rule, at the rate that --feedback-rate-scale sets."
            }
            Variant::Spiking => "Departure: all training images are used, where the authors' code takes 55,000.",
        });
        if !self.every_step && self.variant != Variant::Spiking {
            outcome.note(
                "Departure: in training, the steps between the early ones and the last are passed by a local expansion, whose \
                 error is measured above. The last score, and the activity that predictions are tested against, take every step.",
            );
        }
        outcome.note(
            "Departure: each epoch has a fresh random order, where the authors' code applies one permutation again.",
        );
    }
}
